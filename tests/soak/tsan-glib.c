/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Shows ThreadSanitizer the ordering that the system's GLib and GStreamer provide.
 *
 * They are not instrumented, and GMutex, GCond and g_once use futexes, so TSan would take all that
 * they protect for races. Each function here stands in front of the library's own, and says what
 * that one guarantees. No report is suppressed. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <gst/gst.h>

#define EXPORT __attribute__ ((visibility ("default")))

void __tsan_acquire (void *address);
void __tsan_release (void *address);
void AnnotateIgnoreWritesBegin (const char *file, int line);
void AnnotateIgnoreWritesEnd (const char *file, int line);

static void *
find_real (void **cache, const char *name)
{
  void *function = __atomic_load_n (cache, __ATOMIC_RELAXED);

  if (!function) {
    function = dlsym (RTLD_NEXT, name);
    __atomic_store_n (cache, function, __ATOMIC_RELAXED);
  }
  return function;
}

#define REAL(name)                                                                                 \
  G_GNUC_EXTENSION ({                                                                              \
    static void *cache;                                                                            \
    (__typeof__ (&(name))) find_real (&cache, #name);                                              \
  })

EXPORT void
g_mutex_lock (GMutex *mutex)
{
  REAL (g_mutex_lock) (mutex);
  __tsan_acquire (mutex);
}

EXPORT gboolean
g_mutex_trylock (GMutex *mutex)
{
  const gboolean is_locked = REAL (g_mutex_trylock) (mutex);

  if (is_locked)
    __tsan_acquire (mutex);
  return is_locked;
}

EXPORT void
g_mutex_unlock (GMutex *mutex)
{
  __tsan_release (mutex);
  REAL (g_mutex_unlock) (mutex);
}

EXPORT void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  __tsan_release (mutex);
  REAL (g_cond_wait) (cond, mutex);
  __tsan_acquire (mutex);
}

EXPORT gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  __tsan_release (mutex);

  const gboolean is_signalled = REAL (g_cond_wait_until) (cond, mutex, end_time);

  __tsan_acquire (mutex);
  return is_signalled;
}

/* The parentheses keep GLib's macros of the same names out. Those macros read `location` with an
 * atomic load, which TSan sees. */
/* clang-format off */
EXPORT gboolean
(g_once_init_enter) (volatile void *location)
{
  const gboolean is_first = REAL (g_once_init_enter) (location);

  __tsan_acquire ((void *) location);
  return is_first;
}

EXPORT void
(g_once_init_leave) (volatile void *location, gsize result)
{
  __tsan_release ((void *) location);
  REAL (g_once_init_leave) (location, result);
}
/* clang-format on */

/* A thread pool's queue is locked inside GLib, where nothing can stand in front. So TSan is not
 * shown the list nodes that the three calls below allocate for it; they run none of our code. */
static void
run_pooled (gpointer data, gpointer call)
{
  const GThreadPool *original = call;

  __tsan_acquire (data);
  original->func (data, original->user_data);
  __tsan_release (call);
}

EXPORT GThreadPool *
g_thread_pool_new (
    GFunc func, gpointer user_data, gint max_threads, gboolean exclusive, GError **error)
{
  /* Never freed, because a pool's threads may outlive it. */
  GThreadPool *original = g_memdup2 (&(GThreadPool){ func, user_data }, sizeof *original);

  AnnotateIgnoreWritesBegin (__FILE__, __LINE__);
  GThreadPool *pool =
      REAL (g_thread_pool_new) (run_pooled, original, max_threads, exclusive, error);
  AnnotateIgnoreWritesEnd (__FILE__, __LINE__);
  return pool;
}

EXPORT gboolean
g_thread_pool_push (GThreadPool *pool, gpointer data, GError **error)
{
  __tsan_release (data);
  AnnotateIgnoreWritesBegin (__FILE__, __LINE__);
  const gboolean is_pushed = REAL (g_thread_pool_push) (pool, data, error);
  AnnotateIgnoreWritesEnd (__FILE__, __LINE__);
  return is_pushed;
}

EXPORT void
g_thread_pool_free (GThreadPool *pool, gboolean immediate, gboolean waits)
{
  AnnotateIgnoreWritesBegin (__FILE__, __LINE__);
  gpointer original = pool->user_data;

  REAL (g_thread_pool_free) (pool, immediate, waits);
  AnnotateIgnoreWritesEnd (__FILE__, __LINE__);
  if (waits)
    __tsan_acquire (original);
}

/* The table of quarks is locked inside GLib too, so TSan is not shown a name being copied there. */
EXPORT GQuark
g_quark_from_string (const gchar *name)
{
  AnnotateIgnoreWritesBegin (__FILE__, __LINE__);
  const GQuark quark = REAL (g_quark_from_string) (name);
  AnnotateIgnoreWritesEnd (__FILE__, __LINE__);
  return quark;
}

EXPORT const gchar *
g_intern_string (const gchar *text)
{
  return g_quark_to_string (g_quark_from_string (text));
}

/* The first GError makes a lock that all others take, and publishes it out of sight. */
__attribute__ ((constructor)) static void
make_first_error (void)
{
  g_error_free (g_error_new_literal (G_FILE_ERROR, G_FILE_ERROR_FAILED, ""));
}

static _Thread_local GDestroyNotify clear_box;

static void
acquire_and_clear_box (gpointer box)
{
  __tsan_acquire (box);
  if (clear_box)
    clear_box (box);
}

/* Whoever drops the last reference sees what the other holders did. */
EXPORT void
g_atomic_rc_box_release_full (gpointer box, GDestroyNotify clear)
{
  __tsan_release (box);
  clear_box = clear;
  REAL (g_atomic_rc_box_release_full) (box, acquire_and_clear_box);
}

/* Pixels go from their last reader to their next writer by way of the memory's reference count,
 * which GStreamer lowers out of sight, and of a pool's lock-free queue. */
EXPORT void
gst_buffer_unmap (GstBuffer *buffer, GstMapInfo *info)
{
  if (info->memory)
    __tsan_release (&GST_MINI_OBJECT_REFCOUNT (info->memory));
  REAL (gst_buffer_unmap) (buffer, info);
}

EXPORT GstFlowReturn
gst_buffer_pool_acquire_buffer (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  const GstFlowReturn flow = REAL (gst_buffer_pool_acquire_buffer) (pool, buffer, params);

  if (flow != GST_FLOW_OK)
    return flow;
  __tsan_acquire (*buffer);
  for (guint i = 0; i < gst_buffer_n_memory (*buffer); i++)
    __tsan_acquire (&GST_MINI_OBJECT_REFCOUNT (gst_buffer_peek_memory (*buffer, i)));
  return flow;
}

/* Which thread drops the last reference cannot be known from outside, so TSan is not shown what
 * GStreamer then frees. ASan covers use after that. */
EXPORT void
gst_mini_object_unref (GstMiniObject *object)
{
  __tsan_release (object);
  AnnotateIgnoreWritesBegin (__FILE__, __LINE__);
  REAL (gst_mini_object_unref) (object);
  AnnotateIgnoreWritesEnd (__FILE__, __LINE__);
}

/* It drops the old object's reference without a call that could be stood in front of. */
EXPORT gboolean
gst_mini_object_replace (GstMiniObject **place, GstMiniObject *object)
{
  GstMiniObject *old = *place ? gst_mini_object_ref (*place) : NULL;
  const gboolean is_changed = REAL (gst_mini_object_replace) (place, object);

  if (old)
    gst_mini_object_unref (old);
  return is_changed;
}

/* Whoever finalizes an object sees what the other holders did. The count is lowered here, in
 * TSan's sight, which is safe because the soak makes no toggle references. */
EXPORT void
g_object_unref (gpointer object)
{
  guint *count = &((GObject *) object)->ref_count;

  for (guint n = __atomic_load_n (count, __ATOMIC_RELAXED); n > 1;)
    if (__atomic_compare_exchange_n (count, &n, n - 1, FALSE, __ATOMIC_RELEASE, __ATOMIC_RELAXED))
      return;
  __tsan_acquire (count);
  REAL (g_object_unref) (object);
}
