/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/lut/gsthdrlutstore.h"

#include "cube/extrapolate.h"
#include "cube/reader.h"

static GstHdrLutFile *
file_new (GstHdrLutStore *store, const gchar *location, gboolean extrapolate)
{
  GstHdrLutFile *file = g_new0 (GstHdrLutFile, 1);

  file->location = g_strdup (location);
  file->extrapolate = extrapolate;
  file->serial = ++store->last_serial;
  return file;
}

static void
file_free (GstHdrLutFile *file)
{
  if (!file)
    return;
  hdr_cube_free (file->cube);
  g_free (file->location);
  g_free (file);
}

static gboolean
file_load (GstHdrLutFile *file, GError **error)
{
  if (!file->location || !*file->location) {
    g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_NOT_FOUND,
        "no file is named: set \"location\" to a .cube file");
    return FALSE;
  }
  file->cube = hdr_cube_load (file->location, &file->is_cancelled, error);
  return file->cube && (!file->extrapolate || hdr_cube_extrapolate (file->cube, error));
}

static void
discard (GstHdrLutStore *store, GstHdrLutFile *file)
{
  g_atomic_int_set (&file->is_cancelled, TRUE);
  g_thread_pool_push (store->worker, file, NULL);
}

static void
discard_unused (GstHdrLutStore *store)
{
  for (GList *link = store->files.head, *next; link != store->files.tail; link = next) {
    GstHdrLutFile *file = link->data;

    next = link->next;
    if (file->serial != store->serial_in_force) {
      g_queue_delete_link (&store->files, link);
      discard (store, file);
    }
  }
}

/* Loads a file that is wanted, and frees one that is not. */
static void
work (gpointer data, gpointer user_data)
{
  GstHdrLutStore *store = user_data;
  GstHdrLutFile *file = data;
  g_autoptr (GError) error = NULL;
  gboolean is_loaded = !g_atomic_int_get (&file->is_cancelled) && file_load (file, &error);

  g_mutex_lock (&store->lock);
  if (file == store->requested) {
    store->requested = NULL;
    if (is_loaded)
      g_queue_push_tail (&store->files, g_steal_pointer (&file));
    if (!store->is_choosing)
      discard_unused (store);
    store->loaded (error, store->user_data);
  } else {
    g_mutex_unlock (&store->lock);
  }
  file_free (file);
}

static void
cancel_request (GstHdrLutStore *store)
{
  if (store->requested)
    g_atomic_int_set (&store->requested->is_cancelled, TRUE);
  store->requested = NULL;
}

void
gst_hdr_lut_store_init (GstHdrLutStore *store, GstHdrLutLoadedFunc loaded, gpointer user_data)
{
  *store = (GstHdrLutStore){ .loaded = loaded, .user_data = user_data };
  g_mutex_init (&store->lock);
}

void
gst_hdr_lut_store_clear (GstHdrLutStore *store)
{
  g_mutex_lock (&store->lock);
  gst_hdr_lut_store_stop (store);
  g_mutex_unlock (&store->lock);
  g_mutex_clear (&store->lock);
}

gboolean
gst_hdr_lut_store_start (
    GstHdrLutStore *store, const gchar *location, gboolean extrapolate, GError **error)
{
  GstHdrLutFile *file = file_new (store, location, extrapolate);

  g_mutex_unlock (&store->lock);
  GThreadPool *worker =
      file_load (file, error) ? g_thread_pool_new (work, store, 1, TRUE, error) : NULL;
  if (!worker)
    g_clear_pointer (&file, file_free);
  g_mutex_lock (&store->lock);

  store->worker = worker;
  if (file)
    g_queue_push_tail (&store->files, file);
  return worker != NULL;
}

void
gst_hdr_lut_store_stop (GstHdrLutStore *store)
{
  if (!store->worker)
    return;
  cancel_request (store);
  while (!g_queue_is_empty (&store->files))
    discard (store, g_queue_pop_head (&store->files));

  GThreadPool *worker = g_steal_pointer (&store->worker);
  g_mutex_unlock (&store->lock);
  g_thread_pool_free (worker, FALSE, TRUE);
  g_mutex_lock (&store->lock);
}

gboolean
gst_hdr_lut_store_is_started (const GstHdrLutStore *store)
{
  return store->worker != NULL;
}

void
gst_hdr_lut_store_request (GstHdrLutStore *store, const gchar *location, gboolean extrapolate)
{
  cancel_request (store);
  store->requested = file_new (store, location, extrapolate);
  g_thread_pool_push (store->worker, store->requested, NULL);
}

GstHdrLutFile *
gst_hdr_lut_store_latest (const GstHdrLutStore *store)
{
  return store->files.tail ? store->files.tail->data : NULL;
}

GstHdrLutFile *
gst_hdr_lut_store_find (const GstHdrLutStore *store, guint64 serial)
{
  for (const GList *link = store->files.head; link; link = link->next) {
    if (((GstHdrLutFile *) link->data)->serial == serial)
      return link->data;
  }
  return NULL;
}

void
gst_hdr_lut_store_begin_choosing (GstHdrLutStore *store)
{
  store->is_choosing = TRUE;
}

void
gst_hdr_lut_store_end_choosing (GstHdrLutStore *store, guint64 serial_in_force)
{
  store->is_choosing = FALSE;
  store->serial_in_force = serial_in_force;
  discard_unused (store);
}
