/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs plans over pictures, in slices, on a pool of threads that the whole process shares.
 *
 * Each call returns when the picture is done, allocates nothing, and gives the same result on any
 * number of threads. One engine serves one caller at a time. */
#pragma once

#include "convert/plan.h"

#define HDR_MAX_THREADS 32
#define HDR_SLICE_ROWS 32
#define HDR_MAX_SLICES (HDR_MAX_DIMENSION / HDR_SLICE_ROWS + 2)

typedef struct HdrEngine HdrEngine;

/* For pictures up to `max_width` wide. With n_threads 0 it uses every core. */
HdrEngine *hdr_engine_new (int max_width, int n_threads);
void hdr_engine_free (HdrEngine *engine);
int hdr_engine_n_threads (const HdrEngine *engine);
/* The bytes that the engine holds. */
size_t hdr_engine_memory (const HdrEngine *engine);

/* The two frames have the same size and scan, and the formats that the plan was made for. */
void hdr_engine_convert (
    HdrEngine *engine, const HdrPlan *plan, const HdrFrame *in, const HdrFrame *out);

/* Part of one row after a plan has run. Pixel x + 2i is even[c][i], and the next is odd[c][i]. */
typedef struct {
  const float *even[3], *odd[3];
  int n_even, n_odd;
  int x, y;
  int slice;  /* below HDR_MAX_SLICES: sum by slice, then in order, for a repeatable total */
  int thread; /* below hdr_engine_n_threads () */
} HdrSpan;

typedef void (*HdrSpanFunc) (const HdrSpan *span, void *user_data);

/* Shows every `row_step`th row (of each field) to `visit`, from several threads at once. The plan's
 * output coding has no format. */
void hdr_engine_scan (HdrEngine *engine, const HdrPlan *plan, const HdrFrame *frame, int row_step,
    HdrSpanFunc visit, void *user_data);

typedef void (*HdrTaskFunc) (int task, int thread, void *user_data);

/* Runs tasks 0..n_tasks-1 on the engine's threads, with denormals flushed. For work that is not a
 * plan. */
void hdr_engine_run (HdrEngine *engine, int n_tasks, HdrTaskFunc run, void *user_data);
