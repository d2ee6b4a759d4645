/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Cuts a picture into slices of rows, and runs them on a pool of threads that the whole process
 * shares. This is the only way in which work is spread over threads. */
#pragma once

#include <glib.h>

#include "rows/packing.h"
#include "rows/pool.h"

#define HDR_SLICE_ROWS 32
/* The most slices that hdr_frame_slicing () gives. */
#define HDR_MAX_SLICES (HDR_MAX_DIMENSION / HDR_SLICE_ROWS + 2)
#define HDR_NO_FIELD (-1)

/* One engine serves one caller at a time. */
typedef struct HdrEngine HdrEngine;

/* With `n_threads` 0 it uses every core. It never uses more than HDR_MAX_THREADS. */
HdrEngine *hdr_engine_new (int n_threads);
void hdr_engine_free (HdrEngine *engine);
int hdr_engine_n_threads (const HdrEngine *engine);

typedef struct {
  int height; /* in rows */
  int step;   /* every slice starts at a multiple of this many rows */
  /* With 0, a slice is one step high. Otherwise each thread gets about this many slices, which
   * suits a filter that must also read the rows around its slice. */
  int per_thread;
  bool by_field; /* the even and the odd rows are two pictures, which are cut separately */
} HdrSlicing;

/* Slices of HDR_SLICE_ROWS, field by field if the frame is interleaved. */
HdrSlicing hdr_frame_slicing (const HdrFrame *frame);

typedef struct {
  int first_row, end_row; /* counted in the field, if there is one */
  int field;              /* 0 for the top, 1 for the bottom, or HDR_NO_FIELD */
  int index;              /* add up by slice, then in this order, for a repeatable sum of floats */
  int thread;             /* below hdr_engine_n_threads () */
  HdrTile *tile;          /* all stages share it, so pulling a row may overwrite it */

  /*< private >*/
  GArray *blocks;
  guint n_blocks_used;
} HdrSlice;

typedef void (*HdrSliceFunc) (HdrSlice *slice, void *user_data);

/* Calls `func` once for each slice, from several threads at once and with denormals flushed to
 * zero. It returns when all are done. */
void hdr_engine_run (HdrEngine *engine, HdrSlicing slicing, HdrSliceFunc func, void *user_data);

/* Memory that lasts until the slice's function returns. It is aligned to HDR_ALIGN, and holds
 * whatever it last held. The engine keeps it for the thread's next slice, so the heap is used only
 * until each thread has seen the largest. Memory that is taken through a copy of the slice is
 * handed out again when that copy is no longer used. */
void *hdr_slice_alloc (HdrSlice *slice, size_t size);
/* The same, for `n` codes with HDR_ROW_MARGIN at either end. */
uint16_t *hdr_slice_alloc_codes (HdrSlice *slice, int n);
/* The same, for a row of the frame's format and width. It has alpha only if the format has. */
HdrRow hdr_slice_alloc_row (HdrSlice *slice, const HdrFrame *frame);
/* The same, for `n` floats with a margin of HDR_LANES before them and at least as many after. */
float *hdr_slice_alloc_floats (HdrSlice *slice, int n);

/* The slice's field of `frame`, if the slice has one and the frame is interleaved. Otherwise it is
 * the frame itself. */
HdrFrame hdr_slice_view (const HdrSlice *slice, const HdrFrame *frame);
