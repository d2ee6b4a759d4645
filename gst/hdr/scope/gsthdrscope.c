/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrscope
 * @title: hdrscope
 *
 * Takes HLG, PQ or SDR video and draws an SDR picture for a multiviewer: a brightness meter, a
 * waveform, false colour or zebras. Every mode shows the signal, the main readings and the alarms,
 * which are those of hdrmeter. The size comes from the caps, and is 1280x720 by default.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars ! hdrscope mode=waveform ! videoconvert ! autovideosink
 * ]|
 */
#include <string.h>

#include "hdr/meter/gsthdrmonitor.h"
#include "hdr/scope/banners.h"
#include "hdr/scope/gsthdrscopecaps.h"

GST_DEBUG_CATEGORY_STATIC (gst_hdr_scope_debug);
#define GST_CAT_DEFAULT gst_hdr_scope_debug

/* A jump lasts one frame, and is shown for long enough to be seen. */
#define JUMP_HOLD (2 * HDR_SECOND)

typedef enum {
  GST_HDR_SCOPE_BRIGHTNESS,
  GST_HDR_SCOPE_WAVEFORM,
  GST_HDR_SCOPE_FALSE_COLOR,
  GST_HDR_SCOPE_ZEBRA,
} GstHdrScopeMode;

typedef enum {
  GST_HDR_SCOPE_GAMUT_P3,
  GST_HDR_SCOPE_GAMUT_BT709,
  GST_HDR_SCOPE_GAMUT_BT2020,
} GstHdrScopeGamut;

static GST_HDR_DEFINE_ENUM (gst_hdr_scope_mode_get_type, "GstHdrScopeMode",
    { GST_HDR_SCOPE_BRIGHTNESS, "The picture, a bar and a history over the comfort zones",
        "brightness" },
    { GST_HDR_SCOPE_WAVEFORM, "The luma waveform, in percent and cd/m2", "waveform" },
    { GST_HDR_SCOPE_FALSE_COLOR, "The levels of BT.2408 Tables 1 and 2 in colour", "false-color" },
    { GST_HDR_SCOPE_ZEBRA, "Stripes beyond the display's peak or gamut", "zebra" });

static GST_HDR_DEFINE_ENUM (gst_hdr_scope_gamut_get_type, "GstHdrScopeGamut",
    { GST_HDR_SCOPE_GAMUT_P3, "P3 with a D65 white", "p3" },
    { GST_HDR_SCOPE_GAMUT_BT709, "BT.709", "bt709" },
    { GST_HDR_SCOPE_GAMUT_BT2020, "BT.2020", "bt2020" });

static const ScopeViewClass *const views[] = {
  [GST_HDR_SCOPE_BRIGHTNESS] = &scope_brightness_view,
  [GST_HDR_SCOPE_WAVEFORM] = &scope_waveform_view,
  [GST_HDR_SCOPE_FALSE_COLOR] = &scope_false_color_view,
  [GST_HDR_SCOPE_ZEBRA] = &scope_zebra_view,
};

static const struct {
  const HdrPrimaries *primaries;
  const gchar *name;
} gamuts[] = {
  [GST_HDR_SCOPE_GAMUT_P3] = { &hdr_primaries_p3, "P3" },
  [GST_HDR_SCOPE_GAMUT_BT709] = { &hdr_primaries_bt709, "BT.709" },
  [GST_HDR_SCOPE_GAMUT_BT2020] = { &hdr_primaries_bt2020, "BT.2020" },
};

typedef struct {
  GstHdrMonitorSettings monitor;
  GstHdrScopeMode mode;
  GstHdrScopeGamut gamut;
} GstHdrScopeSettings;

#define GST_TYPE_HDR_SCOPE (gst_hdr_scope_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrScope, gst_hdr_scope, GST, HDR_SCOPE, GstHdrMonitor)

/* All for the streaming thread. */
struct _GstHdrScope {
  GstHdrMonitor parent;

  GstHdrStream output;
  HdrHistory history;
  gint64 jump_shown_until;

  /* Made by configure (). */
  ScopeSetup setup;
  ScopeCanvas canvas;
  const ScopeViewClass *view_class;
  gpointer view;
  HdrPlan *to_output; /* NULL if the output has the canvas's format */
};

G_DEFINE_TYPE_WITH_CODE (GstHdrScope, gst_hdr_scope, GST_TYPE_HDR_MONITOR,
    GST_DEBUG_CATEGORY_INIT (gst_hdr_scope_debug, "hdrscope", 0, "HDR scope"))
GST_ELEMENT_REGISTER_DECLARE (hdrscope);
GST_ELEMENT_REGISTER_DEFINE (hdrscope, "hdrscope", GST_RANK_NONE, GST_TYPE_HDR_SCOPE)

static void
tear_down (GstHdrScope *self)
{
  if (self->view)
    self->view_class->free (g_steal_pointer (&self->view));
  scope_canvas_clear (&self->canvas);
  g_clear_pointer (&self->setup.engine, hdr_engine_free);
  g_clear_pointer (&self->to_output, hdr_plan_free);
}

static HdrPlan *
plan_output (const GstHdrScope *self)
{
  HdrPlan *plan = hdr_plan_new ();
  HdrRecipe recipe = HDR_RECIPE_INIT;

  hdr_stages_from_rgb (&recipe, &self->output.color);
  hdr_plan_init (plan, self->setup.kernels, &recipe,
      (HdrCoding){ self->canvas.frame.format, HDR_RANGE_FULL },
      (HdrCoding){ self->output.format, self->output.color.range });
  return plan;
}

static void
gst_hdr_scope_configure (GstHdrFilter *filter)
{
  GstHdrScope *self = GST_HDR_SCOPE (filter);
  const GstHdrMonitor *monitor = GST_HDR_MONITOR (filter);
  const GstHdrScopeSettings *settings = gst_hdr_filter_settings (filter);
  const GstVideoInfo *out = &self->output.info;

  GST_HDR_FILTER_CLASS (gst_hdr_scope_parent_class)->configure (filter);
  GST_DEBUG_OBJECT (self, "mode %d at %dx%d", settings->mode, out->width, out->height);
  tear_down (self);
  self->setup = (ScopeSetup){
    .kernels = filter->kernels,
    .engine = hdr_engine_new (
        MAX (filter->input.info.width, out->width), hdr_engine_n_threads (filter->engine)),
    .input = filter->input,
    .display = monitor->display,
    .gamut = *gamuts[settings->gamut].primaries,
    .gamut_name = gamuts[settings->gamut].name,
    .limits = monitor->options.limits,
    .window = monitor->options.window,
    .history = &self->history,
  };

  scope_canvas_init (&self->canvas, out->width, out->height, (double) out->par_n / out->par_d);
  self->view_class = views[settings->mode];
  self->view = self->view_class->create (
      &self->setup, &self->canvas, scope_banners_prepare (&self->canvas, &self->setup));
  scope_canvas_save_background (&self->canvas);
  if (self->output.format != self->canvas.frame.format)
    self->to_output = plan_output (self);
}

static HdrAlarmSet
alarms_to_show (GstHdrScope *self, const HdrStatus *status)
{
  const HdrAlarmSet jump = 1u << HDR_ALARM_JUMP;

  if (status->alarms & jump)
    self->jump_shown_until = status->place.start + JUMP_HOLD;
  return status->alarms | (status->place.start < self->jump_shown_until ? jump : 0);
}

static void
draw (GstHdrScope *self, GstBuffer *buffer, const HdrFrame *picture)
{
  const ScopeViewClass *klass = self->view_class;
  const HdrStatus status = gst_hdr_monitor_measure (GST_HDR_MONITOR (self), buffer, picture,
      klass->observe ? klass->observe (self->view, picture) : NULL);

  hdr_history_add (&self->history, &status);
  scope_canvas_restore_background (&self->canvas);
  klass->draw (self->view, &self->canvas, picture, &status);
  scope_banners_draw (&self->canvas, &status, alarms_to_show (self, &status));
}

static void
write_output (GstHdrScope *self, const HdrFrame *out)
{
  const HdrFrame *drawn = &self->canvas.frame;

  scope_canvas_lock (&self->canvas);
  if (self->to_output) {
    hdr_engine_convert (self->setup.engine, self->to_output, drawn, out);
  } else {
    for (gint y = 0; y < drawn->height; y++)
      memcpy (out->data[0] + y * out->stride[0], scope_region_row (drawn, y), drawn->stride[0]);
  }
  scope_canvas_unlock (&self->canvas);
}

static GstFlowReturn
gst_hdr_scope_transform (GstBaseTransform *trans, GstBuffer *in, GstBuffer *out)
{
  GstHdrScope *self = GST_HDR_SCOPE (trans);
  GstHdrFrame frame;

  if (GST_BUFFER_FLAG_IS_SET (in, GST_BUFFER_FLAG_GAP) && gst_buffer_get_size (in) == 0)
    return GST_BASE_TRANSFORM_FLOW_DROPPED;
  if (!gst_hdr_frame_map (&frame, GST_ELEMENT (self), &self->setup.input, in, GST_MAP_READ))
    return GST_FLOW_ERROR;
  draw (self, in, &frame.picture);
  gst_hdr_frame_unmap (&frame);

  GST_BUFFER_FLAG_UNSET (out,
      GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF | GST_VIDEO_BUFFER_FLAG_RFF |
          GST_VIDEO_BUFFER_FLAG_ONEFIELD);
  if (!gst_hdr_frame_map (&frame, GST_ELEMENT (self), &self->output, out, GST_MAP_WRITE))
    return GST_FLOW_ERROR;
  write_output (self, &frame.picture);
  gst_hdr_frame_unmap (&frame);
  return GST_FLOW_OK;
}

/* The output is another picture, so only metas that say nothing of the picture still hold. */
static gboolean
gst_hdr_scope_transform_meta (GstBaseTransform *trans, GstBuffer *out, GstMeta *meta, GstBuffer *in)
{
  const gchar *const *tags = gst_meta_api_type_get_tags (meta->info->api);

  return !tags || !tags[0];
}

static GstCaps *
gst_hdr_scope_other_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  return gst_hdr_scope_transform_caps (direction, caps, filter);
}

static GstCaps *
gst_hdr_scope_fixate_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *other)
{
  return direction == GST_PAD_SINK ? gst_hdr_scope_fixate_src_caps (other)
                                   : gst_caps_fixate (other);
}

static gboolean
gst_hdr_scope_set_caps (GstBaseTransform *trans, GstCaps *in, GstCaps *out)
{
  GstHdrStream output;

  if (!gst_hdr_stream_from_caps (&output, out, NULL, NULL) ||
      !GST_BASE_TRANSFORM_CLASS (gst_hdr_scope_parent_class)->set_caps (trans, in, out))
    return FALSE;
  GST_HDR_SCOPE (trans)->output = output;
  return TRUE;
}

static gboolean
gst_hdr_scope_start (GstBaseTransform *trans)
{
  GstHdrScope *self = GST_HDR_SCOPE (trans);

  self->history = (HdrHistory){ 0 };
  self->jump_shown_until = 0;
  scope_canvas_load_fonts ();
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_scope_parent_class)->start (trans);
}

static gboolean
gst_hdr_scope_stop (GstBaseTransform *trans)
{
  tear_down (GST_HDR_SCOPE (trans));
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_scope_parent_class)->stop (trans);
}

static void
gst_hdr_scope_class_init (GstHdrScopeClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) sink_caps = gst_hdr_template_caps ();
  g_autoptr (GstCaps) src_caps = gst_hdr_scope_src_caps ();

  gst_hdr_filter_class_add_setting (klass, G_STRUCT_OFFSET (GstHdrScopeSettings, mode),
      g_param_spec_enum ("mode", "Mode", "What to draw", gst_hdr_scope_mode_get_type (),
          GST_HDR_SCOPE_BRIGHTNESS, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, G_STRUCT_OFFSET (GstHdrScopeSettings, gamut),
      g_param_spec_enum ("display-gamut", "Display gamut",
          "Colours that the display can show. No effect but in zebra mode",
          gst_hdr_scope_gamut_get_type (), GST_HDR_SCOPE_GAMUT_P3, GST_HDR_SETTING_FLAGS));
  gst_type_mark_as_plugin_api (gst_hdr_scope_mode_get_type (), 0);
  gst_type_mark_as_plugin_api (gst_hdr_scope_gamut_get_type (), 0);

  gst_element_class_set_static_metadata (element_class, "HDR scope",
      "Filter/Analyzer/Visualization/Video",
      "Draws a brightness meter, a waveform, false colour or zebras for an SDR multiviewer",
      "The gst-hdr project");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, sink_caps));
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, src_caps));

  trans_class->transform_caps = gst_hdr_scope_other_caps;
  trans_class->fixate_caps = gst_hdr_scope_fixate_caps;
  trans_class->set_caps = gst_hdr_scope_set_caps;
  trans_class->transform = gst_hdr_scope_transform;
  trans_class->transform_meta = gst_hdr_scope_transform_meta;
  trans_class->start = gst_hdr_scope_start;
  trans_class->stop = gst_hdr_scope_stop;
  GST_HDR_FILTER_CLASS (klass)->configure = gst_hdr_scope_configure;
}

static void
gst_hdr_scope_init (GstHdrScope *self)
{
}
