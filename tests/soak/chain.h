/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A playing pipeline, and a thread that disturbs it. Anything wrong aborts the process. */
#pragma once

#include <gst/gst.h>

typedef struct SoakChain SoakChain;

typedef struct {
  guint frames, compared, property_changes, caps_changes, refusals, seeks, flushes, faults;
} SoakTotals;

/* `elements` go between hdrbars and a sink. */
SoakChain *soak_chain_start (const char *elements, guint32 seed);
guint soak_chain_n_frames (SoakChain *chain);
/* Frees the chain, and adds what it did to `totals`. */
void soak_chain_stop (SoakChain *chain, SoakTotals *totals);
