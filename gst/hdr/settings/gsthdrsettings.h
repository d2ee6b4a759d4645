/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties of an element or a pad, kept in one struct of plain data.
 *
 * Any thread may set them. The streaming thread copies the struct between two frames, and gets a
 * batch whole or not at all. A batch is one g_object_set (), or all that is set between
 * g_object_freeze_notify () and g_object_thaw_notify (). A subclass's struct starts with its
 * parent's. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* The capacity of a setting that is text, and of one that names a file. */
#define GST_HDR_TEXT_SIZE 256
#define GST_HDR_PATH_SIZE 4096

/* Room for any object's settings struct. */
typedef struct {
  _Alignas(gdouble) guint8 bytes[2048 + GST_HDR_PATH_SIZE];
} GstHdrSettings;

#define GST_HDR_UNCONTROLLED_FLAGS                                                                 \
  (G_PARAM_READWRITE | G_PARAM_CONSTRUCT | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define GST_HDR_SETTING_FLAGS (GST_HDR_UNCONTROLLED_FLAGS | GST_PARAM_CONTROLLABLE)

/* Installs a property that lives at `offset` in the struct: a double, int, uint, uint64, boolean,
 * enum, flags, or text. Make the pspec with one of the flags above. A class that has other
 * properties too sets its own accessors first, and ends their switches in the two below. */
void gst_hdr_class_add_setting (gpointer klass, gsize offset, GParamSpec *pspec);
void gst_hdr_class_add_path_setting (gpointer klass, gsize offset, GParamSpec *pspec);
void gst_hdr_set_setting (GObject *object, guint id, const GValue *value, GParamSpec *pspec);
void gst_hdr_get_setting (GObject *object, guint id, GValue *value, GParamSpec *pspec);

/* These take a lock of their own, and may be called with the object lock held. */
void gst_hdr_settings_read (gpointer object, gpointer settings, gsize size);
/* Whether anything was set since the last gst_hdr_settings_take (). */
gboolean gst_hdr_settings_have_changed (gpointer object);
/* Reads the settings, and returns whether they have changed. If `amended` is not NULL, only the
 * fields that were set since the last call are written over it. */
gboolean gst_hdr_settings_take (gpointer object, GstHdrSettings *settings, GstHdrSettings *amended);
/* Ends a batch that is still open, for an element that is starting. */
void gst_hdr_settings_flush (gpointer object);

/* In place of gst_object_sync_values (): the values are for this frame, whatever batch another
 * thread has open. */
void gst_hdr_settings_sync (gpointer object, GstClockTime stream_time);

/* Writes the named properties over `settings`, and leaves the object as it is. */
gboolean gst_hdr_settings_amend (
    gpointer object, GstHdrSettings *settings, const GstStructure *properties, GError **error);

/* Sees each batch before the streaming thread can. `is_set` is not zero in the batch's fields. */
typedef void (*GstHdrSettingsFunc) (gpointer object, gconstpointer settings, gconstpointer is_set);

/* For an object that acts on a setting at once, as by opening a file; call it in the instance's
 * init. `lock` then guards the settings too, and is held while `func` runs. */
void gst_hdr_settings_watch (gpointer object, GMutex *lock, GstHdrSettingsFunc func);
/* With that lock held: the latest whole settings, and a change to a part of them. */
gconstpointer gst_hdr_settings_peek (gpointer object);
void gst_hdr_settings_write (gpointer object, gsize offset, gconstpointer data, gsize size);

G_END_DECLS
