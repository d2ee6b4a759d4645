/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What every element that works on pictures embeds: its back end, its threads and its statistics,
 * with the `backend`, `n-threads` and `stats` properties. */
#pragma once

#include "hdr/settings/gsthdrsettings.h"
#include "rows/engine.h"

G_BEGIN_DECLS

typedef struct {
  guint64 n_frames, n_faults, n_dropped, n_timed;
  GstClockTime total_time, worst_time;
} GstHdrStats;

typedef struct {
  const HdrKernels *kernels;
  HdrEngine *engine; /* streaming thread; NULL before gst_hdr_worker_prepare () */

  /*< private >*/
  GstElement *element;
  const gchar *refused_backend;
  guint n_threads;
  GstHdrStats stats; /* the element's object lock */
} GstHdrWorker;

/* The offsets, in bytes, are of the worker in the instance and of a guint in the settings. */
void gst_hdr_class_add_worker (gpointer klass, gsize worker_offset, gsize n_threads_offset);

void gst_hdr_worker_init (GstHdrWorker *worker, gpointer element);
/* Resets the statistics, and warns if GST_HDR_BACKEND named a back end that cannot run. */
void gst_hdr_worker_start (GstHdrWorker *worker);
/* Makes sure of an engine with that many threads. With 0 it uses every core. */
void gst_hdr_worker_prepare (GstHdrWorker *worker, guint n_threads);
void gst_hdr_worker_stop (GstHdrWorker *worker);

void gst_hdr_worker_count (GstHdrWorker *worker, guint n_frames, guint n_faults);
/* Counts a frame that came in and was too late to work on. Gives the statistics after it. */
GstHdrStats gst_hdr_worker_count_dropped (GstHdrWorker *worker);
/* Adds the time since `start`, which is from gst_util_get_timestamp (). */
void gst_hdr_worker_add_time (GstHdrWorker *worker, GstClockTime start);

G_END_DECLS
