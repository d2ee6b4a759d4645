/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrfilter-properties.h"

#include <string.h>

enum {
  PROP_BACKEND = 1,
  PROP_FIRST_SETTING = 0x1000, /* plus the setting's offset */
};

static GQuark
setting_id_quark (void)
{
  return g_quark_from_static_string ("gst-hdr-setting-id");
}

void
gst_hdr_filter_class_add_setting (gpointer klass, gsize offset, GParamSpec *pspec)
{
  GObjectClass *object_class = klass;

  g_assert (offset + gst_hdr_setting_size (pspec) <= sizeof (GstHdrSettings));
  if (!object_class->set_property)
    object_class->set_property = gst_hdr_filter_set_setting;
  if (!object_class->get_property)
    object_class->get_property = gst_hdr_filter_get_setting;
  g_param_spec_set_qdata (
      pspec, setting_id_quark (), GSIZE_TO_POINTER (PROP_FIRST_SETTING + offset));
  g_object_class_install_property (object_class, PROP_FIRST_SETTING + offset, pspec);
}

void
gst_hdr_filter_set_setting (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstHdrFilter *filter = GST_HDR_FILTER (object);

  if (id < PROP_FIRST_SETTING) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    return;
  }
  GST_OBJECT_LOCK (filter);
  gst_hdr_settings_set (&filter->mailbox.staged, id - PROP_FIRST_SETTING, value);
  /* A controller's value is for this very frame, whatever batch another thread has open. */
  if (filter->syncing_thread == g_thread_self ())
    gst_hdr_mailbox_commit (
        &filter->mailbox, id - PROP_FIRST_SETTING, gst_hdr_setting_size (pspec));
  GST_OBJECT_UNLOCK (filter);
}

void
gst_hdr_filter_get_setting (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstHdrFilter *filter = GST_HDR_FILTER (object);

  if (id < PROP_FIRST_SETTING) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    return;
  }
  GST_OBJECT_LOCK (filter);
  gst_hdr_settings_get (&filter->mailbox.staged, id - PROP_FIRST_SETTING, value);
  GST_OBJECT_UNLOCK (filter);
}

void
gst_hdr_filter_write_settings (GstHdrFilter *filter, gsize offset, gconstpointer data, gsize size)
{
  g_return_if_fail (offset + size <= sizeof (GstHdrSettings));

  GST_OBJECT_LOCK (filter);
  memcpy (filter->mailbox.staged.bytes + offset, data, size);
  gst_hdr_mailbox_commit (&filter->mailbox, offset, size);
  GST_OBJECT_UNLOCK (filter);
}

void
gst_hdr_filter_commit_all (GstHdrFilter *filter)
{
  GST_OBJECT_LOCK (filter);
  gst_hdr_mailbox_commit (&filter->mailbox, 0, sizeof (GstHdrSettings));
  GST_OBJECT_UNLOCK (filter);
}

static void
set_syncing_thread (GstHdrFilter *filter, GThread *thread)
{
  GST_OBJECT_LOCK (filter);
  filter->syncing_thread = thread;
  GST_OBJECT_UNLOCK (filter);
}

void
gst_hdr_filter_sync_values (GstHdrFilter *filter, GstClockTime time)
{
  set_syncing_thread (filter, g_thread_self ());
  gst_object_sync_values (GST_OBJECT (filter), time);
  set_syncing_thread (filter, NULL);
}

/* This runs once for all that one g_object_set () changes, or all between g_object_freeze_notify ()
 * and g_object_thaw_notify (), so no frame gets a part of it. */
static void
dispatch_properties_changed (GObject *object, guint n_pspecs, GParamSpec **pspecs)
{
  GstHdrFilter *filter = GST_HDR_FILTER (object);
  const GObjectClass *parent_class = g_type_class_peek_static (GST_TYPE_BASE_TRANSFORM);

  GST_OBJECT_LOCK (filter);
  for (guint i = 0; i < n_pspecs; i++) {
    const gsize id = GPOINTER_TO_SIZE (g_param_spec_get_qdata (pspecs[i], setting_id_quark ()));

    if (id)
      gst_hdr_mailbox_commit (
          &filter->mailbox, id - PROP_FIRST_SETTING, gst_hdr_setting_size (pspecs[i]));
  }
  GST_OBJECT_UNLOCK (filter);
  parent_class->dispatch_properties_changed (object, n_pspecs, pspecs);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_BACKEND)
    g_value_set_string (value, GST_HDR_FILTER (object)->kernels->name);
  else
    gst_hdr_filter_get_setting (object, id, value, pspec);
}

void
gst_hdr_filter_install_properties (GstHdrFilterClass *klass)
{
  const GParamFlags uncontrolled = GST_HDR_SETTING_FLAGS & ~GST_PARAM_CONTROLLABLE;

  G_OBJECT_CLASS (klass)->get_property = get_property;
  G_OBJECT_CLASS (klass)->dispatch_properties_changed = dispatch_properties_changed;
  gst_hdr_filter_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.signal),
      g_param_spec_enum ("input", "Input", "The input's signal, for caps that are wrong or silent",
          GST_TYPE_HDR_SIGNAL, GST_HDR_SIGNAL_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.range),
      g_param_spec_enum ("input-range", "Input range", "The input's range, in place of the caps'",
          GST_TYPE_HDR_RANGE, GST_HDR_RANGE_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.matrix),
      g_param_spec_enum ("input-matrix", "Input matrix",
          "The input's matrix, in place of the caps'; no effect on RGB formats",
          GST_TYPE_HDR_MATRIX, GST_HDR_MATRIX_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.primaries),
      g_param_spec_string ("input-primaries", "Input primaries",
          "The input's primaries, in place of the caps': bt709, bt2020, p3, another of GStreamer's "
          "names, or \"rx,ry,gx,gy,bx,by\" in CIE 1931 with a D65 white",
          NULL, uncontrolled));
  gst_hdr_filter_class_add_setting (klass, offsetof (GstHdrFilterSettings, n_threads),
      g_param_spec_uint ("n-threads", "Threads",
          "Threads that work on each picture, of which 32 at most are used (0 = all cores)", 0,
          G_MAXINT, 0, uncontrolled));
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_BACKEND,
      g_param_spec_string ("backend", "Back end",
          "The code in use: c, orc, avx2 or avx512. The variable GST_HDR_BACKEND forces one", NULL,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}
