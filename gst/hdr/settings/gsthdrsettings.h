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

/* Large enough for any object's settings struct. */
typedef struct {
  _Alignas(gdouble) guint8 bytes[2048 + GST_HDR_PATH_SIZE];
} GstHdrSettings;

#define GST_HDR_UNCONTROLLED_FLAGS                                                                 \
  (G_PARAM_READWRITE | G_PARAM_CONSTRUCT | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define GST_HDR_SETTING_FLAGS (GST_HDR_UNCONTROLLED_FLAGS | GST_PARAM_CONTROLLABLE)

/* A set of one object's settings, with a bit for each. An object has 64 at most. */
typedef guint64 GstHdrChanges;

/* Installs a property that lives at `offset` bytes into the struct: a double, int, uint, uint64,
 * boolean, enum, flags, or text. Make the pspec with one of the flags above. A class that has other
 * properties too sets its own accessors first, and ends their switches in the two below. */
void gst_hdr_class_add_setting (gpointer klass, gsize offset, GParamSpec *pspec);
void gst_hdr_class_add_path_setting (gpointer klass, gsize offset, GParamSpec *pspec);
void gst_hdr_set_setting (GObject *object, guint id, const GValue *value, GParamSpec *pspec);
void gst_hdr_get_setting (GObject *object, guint id, GValue *value, GParamSpec *pspec);

/* Installs a read-only property. `get` is given the member at `offset` bytes into the instance,
 * with the object lock held. */
typedef void (*GstHdrStatusFunc) (gconstpointer member, GValue *value);
void gst_hdr_class_add_status (
    gpointer klass, gsize offset, GstHdrStatusFunc get, GParamSpec *pspec);

/* These take a lock of their own, and may be called with the object lock held. The first copies the
 * first `size` bytes of the latest whole settings. */
void gst_hdr_settings_read (gpointer object, gpointer settings, gsize size);
/* Whether anything was set since the last gst_hdr_settings_apply (). */
gboolean gst_hdr_settings_have_changed (gpointer object);
/* Ends a batch that is still open, for an element that is starting. */
void gst_hdr_settings_flush (gpointer object);

/* In place of gst_object_sync_values (): the values are for this frame, whatever batch another
 * thread has open. */
void gst_hdr_settings_sync (gpointer object, GstClockTime stream_time);

/* Whether `settings`, which are a copy, can work with `caps`. With NULL it uses the object's
 * present caps. It leaves the object as it is, and any thread may call it. */
typedef gboolean (*GstHdrValidateFunc) (
    gpointer object, gpointer settings, GstCaps *caps, GError **error);

/* Adds the check-properties signal, or replaces the parent class's function for it. */
void gst_hdr_class_add_check_signal (gpointer klass, GstHdrValidateFunc validate);

/* The settings that are in force on the streaming thread. All zero is none. */
typedef struct {
  GstHdrSettings values;
  gboolean is_valid;
  GstHdrChanges refused; /* the properties that hold values which are not in force */
  gchar *warning;        /* the text of the latest one */
} GstHdrActiveSettings;

/* Puts the latest settings in force. If `validate` refuses them, it posts a warning and falls back
 * on those that worked. FALSE, with `active` as it was, if none work with these caps. */
gboolean gst_hdr_settings_apply (gpointer object, GstHdrActiveSettings *active,
    GstHdrValidateFunc validate, GstCaps *caps, GError **error);
void gst_hdr_active_settings_clear (GstHdrActiveSettings *active);

/* Sees each batch before the streaming thread can. */
typedef void (*GstHdrSettingsFunc) (gpointer object, gconstpointer settings, GstHdrChanges batch);

/* For an object that acts on a setting at once, as by opening a file; call it in the instance's
 * init. `lock` then guards the settings too, and is held while `func` runs. */
void gst_hdr_settings_watch (gpointer object, GMutex *lock, GstHdrSettingsFunc func);
/* These need that lock to be held. They give the latest whole settings, tell whether a batch has
 * the setting at `offset`, and change a part of the settings. */
gconstpointer gst_hdr_settings_peek (gpointer object);
gboolean gst_hdr_settings_batch_has (gpointer object, GstHdrChanges batch, gsize offset);
void gst_hdr_settings_write (gpointer object, gsize offset, gconstpointer data, gsize size);

G_END_DECLS
