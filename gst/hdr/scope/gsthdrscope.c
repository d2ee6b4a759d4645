/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrscope
 * @title: hdrscope
 *
 * Takes HLG, PQ or SDR video and draws an SDR picture for a multiviewer: a brightness meter, a
 * waveform, a parade, a vectorscope, a CIE diagram, false colour, zebras, or four views together.
 * Every mode shows a label, the timecode, the signal, the main readings and the alarms, which are
 * those of hdrmeter. The size comes from the caps, and is 1280x720 by default. When a live
 * feed is lost, it goes on putting out frames, which say so.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars ! hdrscope mode=quad label="CAM 1" ! videoconvert ! autovideosink
 * ]|
 */
#include <math.h>

#include "hdr/buffers/gsthdrmetas.h"
#include "hdr/scope/gsthdrscope-properties.h"
#include "hdr/scope/gsthdrscopecaps.h"
#include "hdr/scope/gsthdrscopeslate.h"
#include "hdr/scope/screen.h"

GST_DEBUG_CATEGORY_STATIC (gst_hdr_scope_debug);
#define GST_CAT_DEFAULT gst_hdr_scope_debug

/* A jump lasts one frame, and is shown for long enough to be seen. */
#define JUMP_HOLD (2 * HDR_SECOND)

static const ScopeViewClass *const views[] = {
  [GST_HDR_SCOPE_BRIGHTNESS] = &scope_brightness_view,
  [GST_HDR_SCOPE_WAVEFORM] = &scope_waveform_view,
  [GST_HDR_SCOPE_FALSE_COLOR] = &scope_false_color_view,
  [GST_HDR_SCOPE_ZEBRA] = &scope_zebra_view,
  [GST_HDR_SCOPE_PARADE] = &scope_parade_view,
  [GST_HDR_SCOPE_VECTORSCOPE] = &scope_vectorscope_view,
  [GST_HDR_SCOPE_CIE] = &scope_cie_view,
  [GST_HDR_SCOPE_QUAD] = &scope_quad_view,
};

static const struct {
  const HdrPrimaries *primaries;
  const gchar *name;
} gamuts[] = {
  [GST_HDR_SCOPE_GAMUT_P3] = { &hdr_primaries_p3, "P3" },
  [GST_HDR_SCOPE_GAMUT_BT709] = { &hdr_primaries_bt709, "BT.709" },
  [GST_HDR_SCOPE_GAMUT_BT2020] = { &hdr_primaries_bt2020, "BT.2020" },
};

#define GST_TYPE_HDR_SCOPE (gst_hdr_scope_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrScope, gst_hdr_scope, GST, HDR_SCOPE, GstHdrMonitor)

/* All guarded by the sink pad's stream lock. */
struct _GstHdrScope {
  GstHdrMonitor parent;

  GstHdrScopeSlate slate;
  HdrHistory *history; /* while it is started */
  gint64 jump_shown_until;
  ScopeScreen *screen; /* for the caps and settings in force; made when a frame needs it */
};

G_DEFINE_TYPE_WITH_CODE (GstHdrScope, gst_hdr_scope, GST_TYPE_HDR_MONITOR,
    GST_DEBUG_CATEGORY_INIT (gst_hdr_scope_debug, "hdrscope", 0, "HDR scope"))
GST_ELEMENT_REGISTER_DECLARE (hdrscope);
GST_ELEMENT_REGISTER_DEFINE (hdrscope, "hdrscope", GST_RANK_NONE, GST_TYPE_HDR_SCOPE)

static gboolean
gst_hdr_scope_configure (GstHdrFilter *filter)
{
  g_clear_pointer (&GST_HDR_SCOPE (filter)->screen, scope_screen_free);
  return GST_HDR_FILTER_CLASS (gst_hdr_scope_parent_class)->configure (filter);
}

static ScopeScreen *
make_screen (GstHdrScope *self)
{
  GstHdrFilter *filter = GST_HDR_FILTER (self);
  const GstHdrMonitor *monitor = GST_HDR_MONITOR (self);
  const GstHdrScopeSettings *settings = gst_hdr_filter_settings (filter);
  const GstVideoInfo *out = &filter->output.info;
  const ScopeSetup setup = {
    .kernels = filter->worker.kernels,
    .input = filter->input,
    .display = monitor->display,
    .gamut = *gamuts[settings->gamut].primaries,
    .gamut_name = gamuts[settings->gamut].name,
    .limits = monitor->options.limits,
    .window = monitor->options.window,
    .history = self->history,
    .zoom = settings->zoom,
    .false_color_scale = settings->false_color_scale,
    .zebra_level = settings->zebra_level,
    .label = settings->label,
  };
  g_autofree gchar *mode = g_enum_to_string (gst_hdr_scope_mode_get_type (), settings->mode);

  GST_DEBUG_OBJECT (self, "%s of %dx%d %s, for a %g cd/m2 display, drawn at %dx%d in %s", mode,
      setup.input.info.width, setup.input.info.height, setup.input.format->name, setup.display.peak,
      out->width, out->height, filter->output.format->name);
  return scope_screen_new (
      &setup, views[settings->mode], &filter->output, hdr_engine_n_threads (filter->worker.engine));
}

static void
gst_hdr_scope_frame_added (GstHdrMonitor *monitor, const HdrStatus *status)
{
  GstHdrScope *self = GST_HDR_SCOPE (monitor);

  if (status->alarms & 1u << HDR_ALARM_JUMP)
    self->jump_shown_until = status->place.start + JUMP_HOLD;
  hdr_history_add (self->history, status);
}

static void
draw (GstHdrScope *self, GstBuffer *buffer, const HdrFrame *picture)
{
  GstHdrMonitor *monitor = GST_HDR_MONITOR (self);
  const GstVideoTimeCodeMeta *meta = gst_buffer_get_video_time_code_meta (buffer);
  g_autofree gchar *timecode = meta ? gst_video_time_code_to_string (&meta->tc) : NULL;

  if (!self->screen)
    self->screen = make_screen (self);

  const HdrStatus status = gst_hdr_monitor_measure (
      monitor, buffer, picture, scope_screen_observe (self->screen, picture));
  const HdrLimits *limits = &monitor->options.limits;
  /* The range alarm lasts a while after the mean is back inside, so the nearer limit names it. */
  const ScopeTopStrip strip = { timecode, picture->scan != HDR_SCAN_PROGRESSIVE,
    status.alarms | (status.place.start < self->jump_shown_until ? 1u << HDR_ALARM_JUMP : 0),
    .is_too_dark = status.short_term < sqrt (limits->extended_low * limits->extended_high) };

  scope_screen_draw (self->screen, picture, &status, &strip);
}

static GstFlowReturn
gst_hdr_scope_transform_frame (GstHdrFilter *filter, const GstHdrFrame *in, GstHdrFrame *out)
{
  GstHdrScope *self = GST_HDR_SCOPE (filter);

  draw (self, in->video.buffer, &in->picture);
  scope_screen_write (self->screen, &out->picture);
  GST_BUFFER_FLAG_UNSET (out->video.buffer, GST_HDR_SCOPE_FIELD_FLAGS);
  gst_hdr_scope_slate_follow (&self->slate, out->video.buffer);
  return GST_FLOW_OK;
}

/* A held frame would pass old readings for new ones, and a source's gap buffer is not in the
 * scope's caps. */
static GstFlowReturn
gst_hdr_scope_replace_frame (GstHdrFilter *filter, GstBuffer *buffer, const GError *cause)
{
  GstHdrMonitor *monitor = GST_HDR_MONITOR (filter);

  if (cause &&
      !gst_hdr_filter_report_fault (
          filter, cause, "Until that ends, the output says that there is no picture"))
    return GST_FLOW_ERROR;
  gst_hdr_monitor_note_gap (monitor);
  if (gst_pad_has_current_caps (GST_BASE_TRANSFORM_SRC_PAD (filter)) &&
      (cause || !gst_hdr_buffer_is_gap (buffer)))
    return gst_hdr_scope_slate_replace (&GST_HDR_SCOPE (filter)->slate, buffer);
  return gst_hdr_monitor_has_signal (monitor) ? gst_hdr_filter_push_gap (filter, buffer)
                                              : GST_FLOW_OK;
}

static GstClockTime
gst_hdr_scope_no_signal (GstHdrMonitor *monitor, GstClockTime now, GstClockTime latency)
{
  return gst_hdr_scope_slate_tick (&GST_HDR_SCOPE (monitor)->slate, now, latency);
}

static gboolean
gst_hdr_scope_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    gst_hdr_scope_slate_flush (&GST_HDR_SCOPE (trans)->slate);
  /* While there is no signal, the output has no gaps. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_GAP &&
      !gst_hdr_monitor_has_signal (GST_HDR_MONITOR (trans))) {
    gst_event_unref (event);
    return TRUE;
  }
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_scope_parent_class)->sink_event (trans, event);
}

static gboolean
gst_hdr_scope_src_event (GstBaseTransform *trans, GstEvent *event)
{
  if (gst_hdr_scope_slate_src_event (&GST_HDR_SCOPE (trans)->slate, event))
    return GST_BASE_TRANSFORM_CLASS (gst_hdr_scope_parent_class)->src_event (trans, event);
  gst_event_unref (event);
  return TRUE;
}

/* The output is another picture, so only metas that say nothing of the picture still hold. */
static gboolean
gst_hdr_scope_transform_meta (GstBaseTransform *trans, GstBuffer *out, GstMeta *meta, GstBuffer *in)
{
  const gchar *const *tags = gst_meta_api_type_get_tags (meta->info->api);

  return (!tags || !tags[0]) && !gst_hdr_meta_is_outdated (meta, GST_HDR_AFFECTS_ALL);
}

static gboolean
gst_hdr_scope_set_caps (GstBaseTransform *trans, GstCaps *in, GstCaps *out)
{
  return gst_hdr_stream_from_caps (&GST_HDR_FILTER (trans)->output, out, NULL, NULL) &&
      GST_BASE_TRANSFORM_CLASS (gst_hdr_scope_parent_class)->set_caps (trans, in, out);
}

static gboolean
gst_hdr_scope_start (GstBaseTransform *trans)
{
  GstHdrScope *self = GST_HDR_SCOPE (trans);

  self->history = g_new0 (HdrHistory, 1);
  self->jump_shown_until = 0;
  scope_canvas_load_fonts ();
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_scope_parent_class)->start (trans);
}

static gboolean
gst_hdr_scope_stop (GstBaseTransform *trans)
{
  g_clear_pointer (&GST_HDR_SCOPE (trans)->screen, scope_screen_free);
  g_clear_pointer (&GST_HDR_SCOPE (trans)->history, g_free);
  gst_hdr_scope_slate_reset (&GST_HDR_SCOPE (trans)->slate);
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_scope_parent_class)->stop (trans);
}

static void
gst_hdr_scope_class_init (GstHdrScopeClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) src_caps = gst_hdr_scope_src_caps ();

  gst_hdr_scope_install_properties (klass);
  gst_element_class_set_static_metadata (element_class, "HDR scope",
      "Filter/Analyzer/Visualization/Video",
      "Draws waveforms, a vectorscope, brightness, false colour or zebras for an SDR multiviewer",
      "The gst-hdr project");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, src_caps));

  trans_class->transform_caps = gst_hdr_scope_transform_caps;
  trans_class->fixate_caps = gst_hdr_scope_fixate_caps;
  trans_class->set_caps = gst_hdr_scope_set_caps;
  trans_class->transform_meta = gst_hdr_scope_transform_meta;
  trans_class->sink_event = gst_hdr_scope_sink_event;
  trans_class->src_event = gst_hdr_scope_src_event;
  trans_class->start = gst_hdr_scope_start;
  trans_class->stop = gst_hdr_scope_stop;
  GST_HDR_FILTER_CLASS (klass)->configure = gst_hdr_scope_configure;
  GST_HDR_FILTER_CLASS (klass)->transform_frame = gst_hdr_scope_transform_frame;
  GST_HDR_FILTER_CLASS (klass)->replace_frame = gst_hdr_scope_replace_frame;
  GST_HDR_FILTER_CLASS (klass)->labels_output = TRUE;
  GST_HDR_MONITOR_CLASS (klass)->frame_added = gst_hdr_scope_frame_added;
  GST_HDR_MONITOR_CLASS (klass)->no_signal = gst_hdr_scope_no_signal;
}

static void
gst_hdr_scope_init (GstHdrScope *self)
{
  gst_hdr_scope_slate_init (&self->slate, GST_HDR_MONITOR (self));
}
