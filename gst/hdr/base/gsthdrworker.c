/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrworker.h"

#include "hdr/parse/gsthdrautoparse.h"

static void
get_backend (gconstpointer worker, GValue *value)
{
  g_value_set_string (value, ((const GstHdrWorker *) worker)->kernels->name);
}

static void
get_stats (gconstpointer worker, GValue *value)
{
  const GstHdrStats *stats = &((const GstHdrWorker *) worker)->stats;

  g_value_take_boxed (value,
      gst_structure_new ("application/x-hdr-stats", "frames", G_TYPE_UINT64, stats->n_frames,
          "faults", G_TYPE_UINT64, stats->n_faults, "mean-time", G_TYPE_UINT64,
          stats->total_time / MAX (stats->n_timed, 1), "worst-time", G_TYPE_UINT64,
          stats->worst_time, "total-time", G_TYPE_UINT64, stats->total_time, "dropped",
          G_TYPE_UINT64, stats->n_dropped, NULL));
}

void
gst_hdr_class_add_worker (gpointer klass, gsize worker_offset, gsize n_threads_offset)
{
  gst_hdr_class_add_setting (klass, n_threads_offset,
      g_param_spec_uint ("n-threads", "Threads",
          "Threads that work on each picture, of which 32 at most are used (0 = all cores)", 0,
          G_MAXINT, 0, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_status (klass, worker_offset, get_backend,
      g_param_spec_string ("backend", "Back end",
          "The code in use: c, orc, avx2 or avx512. The variable GST_HDR_BACKEND forces one", NULL,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  gst_hdr_class_add_status (klass, worker_offset, get_stats,
      g_param_spec_boxed ("stats", "Statistics",
          "Since the start: the frames that came in, the faults among them, those dropped for "
          "being late, and the mean-time and "
          "worst-time of the work on one and the total-time, in nanoseconds",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

void
gst_hdr_worker_init (GstHdrWorker *worker, gpointer element)
{
  const char *refused;

  worker->element = element;
  worker->kernels = hdr_kernels_choose (&refused);
  worker->refused_backend = g_intern_string (refused);
  /* This is done here because every element that reads pictures has a worker. */
  gst_hdr_auto_parse_enable ();
}

void
gst_hdr_worker_start (GstHdrWorker *worker)
{
  GST_OBJECT_LOCK (worker->element);
  worker->stats = (GstHdrStats){ 0 };
  GST_OBJECT_UNLOCK (worker->element);
  if (worker->refused_backend)
    GST_ELEMENT_WARNING (worker->element, LIBRARY, SETTINGS,
        ("GST_HDR_BACKEND is \"%s\", which cannot run here, so %s is used. The back ends are c, "
         "orc, avx2 and avx512.",
            worker->refused_backend, worker->kernels->name),
        (NULL));
}

void
gst_hdr_worker_prepare (GstHdrWorker *worker, guint n_threads)
{
  HdrEngine *old = worker->engine;

  if (old && worker->n_threads == n_threads)
    return;
  worker->n_threads = n_threads;
  /* The new one is made first, so that the shared threads live on. */
  worker->engine = hdr_engine_new ((int) n_threads);
  hdr_engine_free (old);
}

void
gst_hdr_worker_stop (GstHdrWorker *worker)
{
  g_clear_pointer (&worker->engine, hdr_engine_free);
}

void
gst_hdr_worker_count (GstHdrWorker *worker, guint n_frames, guint n_faults)
{
  GST_OBJECT_LOCK (worker->element);
  worker->stats.n_frames += n_frames;
  worker->stats.n_faults += n_faults;
  GST_OBJECT_UNLOCK (worker->element);
}

GstHdrStats
gst_hdr_worker_count_dropped (GstHdrWorker *worker)
{
  GST_OBJECT_LOCK (worker->element);
  worker->stats.n_frames++;
  worker->stats.n_dropped++;

  const GstHdrStats stats = worker->stats;

  GST_OBJECT_UNLOCK (worker->element);
  return stats;
}

void
gst_hdr_worker_add_time (GstHdrWorker *worker, GstClockTime start)
{
  const GstClockTime time = gst_util_get_timestamp () - start;

  GST_OBJECT_LOCK (worker->element);
  worker->stats.n_timed++;
  worker->stats.total_time += time;
  worker->stats.worst_time = MAX (worker->stats.worst_time, time);
  GST_OBJECT_UNLOCK (worker->element);
}
