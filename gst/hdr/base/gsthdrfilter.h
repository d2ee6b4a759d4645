/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The base of every element that reads pictures.
 *
 * It has the input properties, checks the caps, keeps the engine, and hands property changes to
 * the streaming thread between two frames, all of one g_object_set () together. A subclass keeps
 * its properties in a struct of plain data that starts with its parent's, and declares each with
 * gst_hdr_filter_class_add_setting ().
 *
 * A subclass adds its own pad templates, and implements GstBaseTransform's transform or
 * transform_ip. If it overrides set_caps, start, stop or sink_event, it chains up. For video
 * output, this class deals with buffer sizes, pools and metas. */
#pragma once

#include <gst/base/gstbasetransform.h>

#include "engine/engine.h"
#include "hdr/base/gsthdrframe.h"
#include "hdr/base/gsthdrsettings.h"

G_BEGIN_DECLS

#define GST_TYPE_HDR_FILTER (gst_hdr_filter_get_type ())
#define GST_HDR_FILTER(obj) (G_TYPE_CHECK_INSTANCE_CAST ((obj), GST_TYPE_HDR_FILTER, GstHdrFilter))
#define GST_HDR_FILTER_CLASS(klass)                                                                \
  (G_TYPE_CHECK_CLASS_CAST ((klass), GST_TYPE_HDR_FILTER, GstHdrFilterClass))
#define GST_HDR_FILTER_GET_CLASS(obj)                                                              \
  (G_TYPE_INSTANCE_GET_CLASS ((obj), GST_TYPE_HDR_FILTER, GstHdrFilterClass))

typedef struct {
  GstHdrOverrides input;
  guint n_threads;
} GstHdrFilterSettings;

typedef struct {
  GstBaseTransform parent;

  const HdrKernels *kernels;

  /* For the streaming thread; valid from the first configure () on. */
  GstHdrStream input;
  HdrEngine *engine;
  gboolean downstream_has_video_meta;

  /*< private >*/
  GstHdrSettings active;
  gboolean has_input, has_refused, needs_configure;
  guint engine_threads;
  gint engine_width;
  GstHdrGuesses warned;
  gchar *refused_backend;
  gchar *refusal;       /* the text of the latest warning */
  GstCaps *failed_caps; /* the subject of the latest error */
} GstHdrFilter;

typedef struct {
  GstBaseTransformClass parent_class;

  /* The element deals with the SDR curve that the caps name, so linear input needs no warning. */
  gboolean reads_sdr_curve;

  /* Optional. Whether these settings can work on this input. A refusal is an error at first; on
   * air it is a warning, and the settings that worked stay in force. */
  gboolean (*check) (GstHdrFilter *filter, gconstpointer settings, const GstCaps *caps,
      const GstHdrStream *input, GError **error);
  /* Called before a frame when the caps or the settings have changed. Make plans here. */
  void (*configure) (GstHdrFilter *filter);
  /* Optional. Whether the caps that check () has just passed leave the buffers as they are on both
   * sides, so that configure () deals with them and the pool is kept. */
  gboolean (*skips_negotiation) (GstHdrFilter *filter);
} GstHdrFilterClass;

GType gst_hdr_filter_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrFilter, gst_object_unref)

#define gst_hdr_filter_class_add_setting gst_hdr_class_add_setting
#define gst_hdr_filter_set_setting gst_hdr_set_setting
#define gst_hdr_filter_get_setting gst_hdr_get_setting

/* The settings in force for this frame. Streaming thread only. */
gconstpointer gst_hdr_filter_settings (GstHdrFilter *filter);

G_END_DECLS
