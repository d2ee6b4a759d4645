/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Converters in a row, as one function from R'G'B' to R'G'B'. */
#pragma once

#include "hdr/base/gsthdrconverter.h"

typedef struct {
  GPtrArray *converters; /* they stay started, because a recipe may point to their tables */
  GArray *recipes;
  GstHdrSignal input, output;
} Chain;

/* With `input` at auto, the first converter's own `input` property must name the signal. The
 * converters' warnings are printed. */
Chain *chain_new (GPtrArray *converters, GstHdrSignal input, GError **error);
void chain_free (Chain *chain);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Chain, chain_free)

/* For an HdrConversion. */
void chain_convert (const void *chain, double rgb[3]);
