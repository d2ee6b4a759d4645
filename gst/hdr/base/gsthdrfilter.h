/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The base of every element that reads pictures.
 *
 * It has the input properties, checks the caps, keeps the engine, and puts new settings in force
 * between two frames. A subclass keeps its properties in a struct that starts with its parent's;
 * see gsthdrsettings.h. Gaps, faults and late frames are dealt with here: a subclass sees only
 * whole pictures.
 *
 * Both pads take any raw video, unless a subclass replaces their templates. A subclass implements
 * transform_frame (), or GstBaseTransform's transform or transform_ip. If it overrides any other
 * function, it chains up. For video output, this class deals with buffer sizes, pools and metas. */
#pragma once

#include <gst/base/gstbasetransform.h>

#include "hdr/base/gsthdrfault.h"
#include "hdr/base/gsthdrqos.h"
#include "hdr/base/gsthdrstandin.h"
#include "hdr/caps/gsthdrguesses.h"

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
  GstHdrOnFault on_fault;
} GstHdrFilterSettings;

typedef struct {
  GstBaseTransform parent;

  /* For the streaming thread; valid from the first configure () on. */
  GstHdrWorker worker;
  GstHdrStream input; /* these two are written with the object lock */
  GstCaps *input_caps;

  /* A subclass sets these in set_caps () or configure (). */
  GstHdrStream output;     /* for transform_frame () */
  gboolean is_identity;    /* buffers go on as they are, if downstream can read their layout */
  gboolean may_pass_input; /* they may go on at some time, so upstream must allow for that */
  gboolean feeds_fields;   /* each two frames will become one interlaced frame */
  gboolean next_is_second_field; /* with feeds_fields; it alternates by itself */
  gboolean needs_configure;      /* a subclass may set it, to have configure () called again */

  /*< private >*/
  GstHdrActiveSettings active;
  GstHdrGuesses warned;
  GstClockTime work_started;
  GstHdrQos qos;

  GstHdrOnFault on_fault; /* the latest value, even if the other settings were refused */
  gint is_running;        /* atomic; a good frame has come */
  GError *caps_fault;     /* why no picture with the present caps can be used */
  GstCaps *failed_caps;   /* the subject of the latest error */
  GstHdrFault fault;
  GstHdrStandIn stand_in;
  GstCaps *stand_in_caps;

  guint n_held_downstream, n_held_told;
  gboolean downstream_has_video_meta, has_proposed, has_spare_buffer;
} GstHdrFilter;

typedef struct {
  GstBaseTransformClass parent_class;

  /* What the element does not depend on, and so need not warn of. */
  GstHdrGuesses harmless_guesses;
  /* Otherwise input=slog3 is refused. */
  gboolean reads_slog3;
  /* The output's caps are true, whatever the input's overrides. */
  gboolean labels_output;

  /* Optional. Whether these settings can work on this input. A refusal is an error at first; on
   * air it is a warning, and the settings that worked stay in force. It changes nothing, and any
   * thread may call it. */
  gboolean (*check) (GstHdrFilter *filter, gconstpointer settings, GstCaps *caps,
      const GstHdrStream *input, GError **error);
  /* Called before a frame when the caps or the settings have changed. Make plans here. FALSE means
   * that the output could not be negotiated. */
  gboolean (*configure) (GstHdrFilter *filter);
  /* Fills `out`, which is mapped as `output`. */
  GstFlowReturn (*transform_frame) (GstHdrFilter *filter, const GstHdrFrame *in, GstHdrFrame *out);
  /* Pushes what goes out for a buffer that has no usable picture; `cause` is NULL for a gap. It
   * does not take the buffer, and may come before the first configure (). By default a gap goes on,
   * as does any buffer in pass-through, and otherwise the output is black or the last good frame.
   */
  GstFlowReturn (*replace_frame) (GstHdrFilter *filter, GstBuffer *buffer, const GError *cause);
  /* Optional. Called after configure (), in place of transform_frame (), for a good buffer that is
   * too late to go out. It does not take the buffer. */
  GstFlowReturn (*skip_frame) (GstHdrFilter *filter, GstBuffer *buffer);
} GstHdrFilterClass;

GType gst_hdr_filter_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrFilter, gst_object_unref)

/* The settings in force for this frame. Streaming thread only. */
static inline gconstpointer
gst_hdr_filter_settings (const GstHdrFilter *filter)
{
  return &filter->active.values;
}

/* What `caps` mean under the input properties in `settings`. Any thread. */
gboolean gst_hdr_filter_read_input (GstHdrFilter *filter, gconstpointer settings,
    const GstCaps *caps, GstHdrStream *input, GError **error);
/* The GstHdrValidateFunc of every filter. */
gboolean gst_hdr_filter_validate (
    gpointer filter, gpointer settings, GstCaps *caps, GError **error);
/* Takes new input caps without negotiating; configure () follows before the next frame. FALSE if
 * the stream must stop. Streaming thread only. */
gboolean gst_hdr_filter_set_input (GstHdrFilter *filter, GstCaps *caps);

/* Whether this value of on-fault has the element go on after a fault now. Any thread. */
gboolean gst_hdr_filter_tolerates_faults (GstHdrFilter *filter, GstHdrOnFault on_fault);
/* For replace_frame (): counts a bad frame, and warns of its cause and `effect`. If on-fault does
 * not allow that, it posts an error and returns FALSE. */
gboolean gst_hdr_filter_report_fault (
    GstHdrFilter *filter, const GError *cause, const gchar *effect);
/* For replace_frame (): reports the fault, and gives the frame that stands in for the buffer. With
 * NULL, `flow` is what to return. */
GstBuffer *gst_hdr_filter_make_stand_in (
    GstHdrFilter *filter, GstBuffer *buffer, const GError *cause, GstFlowReturn *flow);
/* For replace_frame (): pushes a gap event for the buffer's time. */
GstFlowReturn gst_hdr_filter_push_gap (GstHdrFilter *filter, GstBuffer *buffer);

/* For a subclass that pushes its own frames: whether the input may go on as it is laid out, and a
 * call for each good frame, which on-fault=hold keeps. */
gboolean gst_hdr_filter_may_forward (GstHdrFilter *filter, GstBuffer *input);
void gst_hdr_filter_note_output (GstHdrFilter *filter, GstBuffer *output);
/* For a subclass that holds frames back. Upstream has answered the latency query. */
void gst_hdr_query_add_latency (GstQuery *query, GstClockTime delay);

G_END_DECLS
