/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The base of every element that reads pictures.
 *
 * It has the input properties, checks the caps, keeps the engine, and puts new settings in force
 * between two frames. A subclass keeps its properties in a struct that starts with its parent's;
 * see gsthdrsettings.h. Gaps and faults are dealt with here: a subclass sees only whole pictures.
 *
 * A subclass adds its own pad templates, and implements GstBaseTransform's transform or
 * transform_ip. If it overrides any other function, it chains up. For video output, this class
 * deals with buffer sizes, pools and metas. */
#pragma once

#include <gst/base/gstbasetransform.h>

#include "convert/engine.h"
#include "hdr/base/gsthdrfault.h"
#include "hdr/caps/gsthdrguesses.h"
#include "hdr/base/gsthdrstats.h"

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

/* A fault in the input that a subclass works around. */
typedef struct {
  const gchar *cause, *effect;
} GstHdrWorkaround;

typedef struct {
  GstBaseTransform parent;

  const HdrKernels *kernels;

  /* For the streaming thread; valid from the first configure () on. */
  GstHdrStream input;
  HdrEngine *engine;
  gboolean downstream_has_video_meta;

  /* A subclass may set these two in set_caps () or configure (). */
  gboolean may_pass_input; /* input buffers may go on as they are, though this is no pass-through */
  const GstHdrWorkaround *workaround;

  /*< private >*/
  GstHdrSettings active;
  gboolean has_active, has_refused, needs_configure;
  gchar *refusal; /* the text of the latest warning */
  GstHdrGuesses warned;
  guint engine_threads;
  gint engine_width;
  gchar *refused_backend;

  GstHdrOnFault on_fault;
  gint is_running;      /* atomic; a good frame has come */
  GError *caps_fault;   /* why no picture with the present caps can be used */
  GstCaps *failed_caps; /* the subject of the latest error */
  GstHdrFault fault, mended_fault;
  GstBuffer *last_output, *blank; /* both of kept_caps */
  GstCaps *kept_caps;

  guint n_held_downstream, n_held_told;
  gboolean has_proposed, has_room_to_hold;

  GstHdrStats stats;
  GstClockTime work_started;
} GstHdrFilter;

typedef struct {
  GstBaseTransformClass parent_class;

  /* The element deals with the SDR curve that the caps name, so linear input needs no warning. */
  gboolean reads_sdr_curve;
  /* What the element does not depend on, and so need not warn of. */
  GstHdrGuesses harmless_guesses;
  /* Otherwise input=slog3 is refused. */
  gboolean reads_slog3;
  /* The output's caps are true, whatever the input's overrides. */
  gboolean labels_output;
  /* How many input buffers the element may hold on to. */
  guint n_inputs_kept;

  /* Optional. Whether these settings can work on this input. A refusal is an error at first; on
   * air it is a warning, and the settings that worked stay in force. It changes nothing, and any
   * thread may call it. */
  gboolean (*check) (GstHdrFilter *filter, gconstpointer settings, const GstCaps *caps,
      const GstHdrStream *input, GError **error);
  /* Optional. The same question for the output, after check (). Unless this is a trial, the
   * settings are about to be in force. */
  gboolean (*choose_output) (GstHdrFilter *filter, gconstpointer settings, const GstCaps *caps,
      const GstHdrStream *input, gboolean is_trial, GError **error);
  /* Optional, for settings that wait before they count. Puts them in force in a trial's copy. */
  void (*prepare_trial) (gpointer settings);
  /* Called before a frame when the caps or the settings have changed. Make plans here. */
  void (*configure) (GstHdrFilter *filter);
  /* Optional. Whether the caps that check () has just passed leave the buffers as they are on both
   * sides, so that configure () deals with them and the pool is kept. */
  gboolean (*skips_negotiation) (GstHdrFilter *filter);
  /* Optional. Sends on what is held back, before a gap or a stand-in goes out. */
  GstFlowReturn (*drain) (GstHdrFilter *filter);
  /* Optional. Draws what goes out for the whole of a fault, in place of black or a held frame. It
   * may come before the first configure (), and returns FALSE to have black after all. */
  gboolean (*draw_fault) (GstHdrFilter *filter, const HdrFrame *output);
} GstHdrFilterClass;

GType gst_hdr_filter_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrFilter, gst_object_unref)

/* The settings in force for this frame. Streaming thread only. */
gconstpointer gst_hdr_filter_settings (GstHdrFilter *filter);
/* What `caps` mean under the input properties in `settings`. Any thread. */
gboolean gst_hdr_filter_read_input (GstHdrFilter *filter, gconstpointer settings,
    const GstCaps *caps, GstHdrStream *input, GError **error);
/* Whether on-fault, in these settings, has the element go on after a fault now. Any thread. */
gboolean gst_hdr_filter_outlasts_faults (GstHdrFilter *filter, gconstpointer settings);

G_END_DECLS
