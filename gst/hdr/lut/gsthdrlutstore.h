/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps hdrlut's tables, and loads and frees them on a thread of its own.
 *
 * Settings name a table by its serial. The store keeps the one that loaded last and the one in
 * force, and all others only while the streaming thread chooses. Callers hold `lock` for every call
 * but init and clear. */
#pragma once

#include <gst/gst.h>

#include "cube/cube.h"

G_BEGIN_DECLS

typedef struct {
  gchar *location;
  gboolean extrapolate;
  guint64 serial; /* later requests have larger ones */
  HdrCube *cube;
  guint warned; /* the kinds of misuse that were reported, as bits */

  /*< private >*/
  gint is_cancelled;
} GstHdrLutFile;

/* Called on the store's thread, with the lock held, when the latest request has ended; `error` is
 * NULL if the file has loaded. The function releases the lock. */
typedef void (*GstHdrLutLoadedFunc) (const GError *error, gpointer user_data);

typedef struct {
  GMutex lock;
  GstHdrLutFile *requested;

  /*< private >*/
  GThreadPool *worker;
  GQueue files; /* oldest first */
  guint64 last_serial, serial_in_force;
  gboolean is_choosing;
  GstHdrLutLoadedFunc loaded;
  gpointer user_data;
} GstHdrLutStore;

void gst_hdr_lut_store_init (GstHdrLutStore *store, GstHdrLutLoadedFunc loaded, gpointer user_data);
void gst_hdr_lut_store_clear (GstHdrLutStore *store);

/* Loads the first file on the caller's thread. Start and stop release the lock while they wait. */
gboolean gst_hdr_lut_store_start (
    GstHdrLutStore *store, const gchar *location, gboolean extrapolate, GError **error);
void gst_hdr_lut_store_stop (GstHdrLutStore *store);
gboolean gst_hdr_lut_store_is_started (const GstHdrLutStore *store);

/* Returns at once, and abandons any earlier request. */
void gst_hdr_lut_store_request (GstHdrLutStore *store, const gchar *location, gboolean extrapolate);
/* The file that loaded last, or NULL. */
GstHdrLutFile *gst_hdr_lut_store_latest (const GstHdrLutStore *store);
GstHdrLutFile *gst_hdr_lut_store_find (const GstHdrLutStore *store, guint64 serial);

/* The streaming thread calls these around all that may put new settings in force. In between, it
 * may hold a copy of any settings that were published, so no file is freed. */
void gst_hdr_lut_store_begin_choosing (GstHdrLutStore *store);
void gst_hdr_lut_store_end_choosing (GstHdrLutStore *store, guint64 serial_in_force);

G_END_DECLS
