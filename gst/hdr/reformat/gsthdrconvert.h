/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files of hdrconvert share. */
#pragma once

#include "hdr/ancillary/gsthdrancillary.h"
#include "hdr/convert/gsthdrmap.h"
#include "hdr/reformat/gsthdrinputs.h"
#include "reformat/reformatter.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (gst_hdr_convert_debug);
#define GST_CAT_DEFAULT gst_hdr_convert_debug
#define PARENT_CLASS g_type_class_peek_static (GST_TYPE_HDR_MAP)

typedef enum {
  GST_HDR_FIT_BORDERS,
  GST_HDR_FIT_CROP,
  GST_HDR_FIT_STRETCH,
} GstHdrFit;

typedef enum {
  GST_HDR_DEINTERLACE_ADAPTIVE,
  GST_HDR_DEINTERLACE_SPATIAL,
} GstHdrDeinterlace;

typedef struct {
  GstHdrMapSettings map;
  gint mode;
  gdouble peak;
  GstHdrFit fit;
  HdrScaleMethod scale_method;
  GstHdrDeinterlace deinterlace;
} GstHdrConvertSettings;

#define GST_TYPE_HDR_CONVERT (gst_hdr_convert_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrConvert, gst_hdr_convert, GST, HDR_CONVERT, GstHdrMap)

/* All for the streaming thread, but the latency. */
struct _GstHdrConvert {
  GstHdrMap parent;

  /* The plan. */
  HdrOrientation orientation;
  HdrReformatSetup setup;
  HdrReformatter *reformatter;
  GstHdrEffects effects;
  gboolean looks_ahead; /* deinterlacing holds a frame back */

  /* The stream. */
  gboolean awaits_picture; /* the caps wait on the sink pad, with the events that follow them */
  gint64 time_base;        /* running time less timestamp */
  gboolean has_pull_down, warned_of_data;
  GstHdrInputs inputs;
  GQueue events; /* that came after the inputs that wait */
  GstHdrCadence cadence;
  GstHdrAncillary *ancillary;
  GstClockTime latency; /* object lock */

  /* The latest output frame, until it is whole and has its captions. */
  GstBuffer *frame;
  gboolean is_discont;
};

/* gsthdrconvert-plan.c */
void gst_hdr_convert_install_plan (GstHdrConvertClass *klass);
GstHdrPace gst_hdr_convert_pace (const GstVideoInfo *info);

/* gsthdrconvert-stream.c */
void gst_hdr_convert_install_stream (GstHdrConvertClass *klass);

/* gsthdrconvert-frames.c */
/* Sends the frames that the inputs which wait make. With `drains`, none is left waiting, and the
 * next input starts afresh. */
GstFlowReturn gst_hdr_convert_send (GstHdrConvert *self, gboolean drains);
/* Sends the frame that has been begun, with its first picture again if it has no second. */
GstFlowReturn gst_hdr_convert_finish_frame (GstHdrConvert *self);
/* Whether a frame waits for the captions of the inputs that are dropped during it. */
gboolean gst_hdr_convert_awaits_captions (GstHdrConvert *self);

/* gsthdrconvert-pictures.c */
/* Whether field `n` of the input can begin an output frame in the input's own memory. */
gboolean gst_hdr_convert_can_forward (GstHdrConvert *self, const GstHdrInput *input, gint n);
/* Makes the output's pictures `first` to `end` - 1 from field `n` of the input, in the order in
 * which they are shown. With no `*frame`, it takes one from the pool. */
GstFlowReturn gst_hdr_convert_render (
    GstHdrConvert *self, GstHdrInput *input, gint n, GstBuffer **frame, gint first, gint end);
/* Gives the frame its flags, and those of the input's metas that are still true. */
void gst_hdr_convert_describe_frame (GstHdrConvert *self, GstHdrInput *input, GstBuffer *frame);

G_END_DECLS
