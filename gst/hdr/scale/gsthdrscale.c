/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrscale
 * @title: hdrscale
 *
 * Resizes pictures to the size that the caps after it ask for. It changes neither the signal nor
 * the pixel format, and scales interlaced pictures field by field.
 *
 * |[
 * gst-launch-1.0 hdrbars ! video/x-raw,width=3840,height=2160 ! hdrscale ! hdrmap target=sdr \
 *     ! video/x-raw,width=1920,height=1080 ! fakesink
 * ]|
 *
 * Since: 0.2
 */
#include "hdr/base/gsthdrfilter.h"
#include "hdr/buffers/gsthdrmetas.h"
#include "hdr/scale/gsthdrscalecaps.h"
#include "hdr/scale/gsthdrscalemetas.h"
#include "hdr/scale/gsthdrscalemethod.h"

GST_DEBUG_CATEGORY_STATIC (scale_debug);
#define GST_CAT_DEFAULT scale_debug

typedef struct {
  GstHdrFilterSettings filter;
  HdrScaleMethod method;
  gboolean add_borders;
} Settings;

#define GST_TYPE_HDR_SCALE (gst_hdr_scale_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrScale, gst_hdr_scale, GST, HDR_SCALE, GstHdrFilter)

struct _GstHdrScale {
  GstHdrFilter parent;

  /* For the streaming thread, which takes the object lock to write the geometry. */
  HdrScaleGeometry geometry;
  HdrScaler *scaler;
  GstHdrGuesses warned;
};

#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (gst_hdr_scale_parent_class)
G_DEFINE_TYPE (GstHdrScale, gst_hdr_scale, GST_TYPE_HDR_FILTER)
GST_ELEMENT_REGISTER_DECLARE (hdrscale);
GST_ELEMENT_REGISTER_DEFINE (hdrscale, "hdrscale", GST_RANK_NONE, GST_TYPE_HDR_SCALE);

/* A source that can make any size is offered the wanted one first, so that nothing is scaled. */
static GstCaps *
gst_hdr_scale_transform_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  GstCaps *open = gst_hdr_scale_caps_open (caps);

  return gst_hdr_caps_filter (
      direction == GST_PAD_SRC ? gst_caps_merge (gst_caps_ref (caps), open) : open, filter);
}

/* Caps with no colorimetry mean BT.601 up to 576 lines, and BT.709 above. A new size must not
 * change what they mean. */
static void
keep_implied_colorimetry (GstHdrFilter *filter, GstStructure *out)
{
  const GstVideoInfo *in = &filter->input.info;
  GstVideoInfo implied;
  gint height = 0;

  gst_structure_get_int (out, "height", &height);
  if (gst_structure_has_field (out, "colorimetry") ||
      !gst_video_info_set_format (&implied, GST_VIDEO_INFO_FORMAT (in), 2, height) ||
      gst_video_colorimetry_is_equal (&implied.colorimetry, &in->colorimetry))
    return;

  g_autofree gchar *text = gst_video_colorimetry_to_string (&filter->input.tag);

  /* The elements after this one will not know that it was a guess. */
  gst_hdr_warn_of_guesses (
      GST_BASE_TRANSFORM_SINK_PAD (filter), &filter->input, &GST_HDR_SCALE (filter)->warned);
  GST_DEBUG_OBJECT (filter, "naming colorimetry %s, as the new height implies another", text);
  gst_structure_set (out, "colorimetry", G_TYPE_STRING, text, NULL);
}

static void
copy_size (const GstStructure *from, GstStructure *to)
{
  static const gchar *const fields[] = { "width", "height", "pixel-aspect-ratio" };

  for (gsize i = 0; i < G_N_ELEMENTS (fields); i++)
    if (gst_structure_has_field (from, fields[i]))
      gst_structure_set_value (to, fields[i], gst_structure_get_value (from, fields[i]));
}

static gboolean
keeps_size (const GstVideoInfo *in, const GstCaps *caps)
{
  GstVideoInfo out;

  return gst_video_info_from_caps (&out, caps) && out.width == in->width &&
      out.height == in->height &&
      gst_util_fraction_compare (out.par_n, out.par_d, in->par_n, in->par_d) == 0;
}

static GstCaps *
gst_hdr_scale_fixate_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *other_caps)
{
  g_autoptr (GstCaps) offered = gst_caps_make_writable (gst_caps_truncate (other_caps));
  g_autoptr (GstCaps) resized = gst_caps_copy (caps);
  GstStructure *size = gst_caps_get_structure (offered, 0);

  GST_DEBUG_OBJECT (trans, "downstream prefers %" GST_PTR_FORMAT, offered);
  gst_hdr_scale_fixate_size (&GST_HDR_FILTER (trans)->input.info, size);
  copy_size (size, gst_caps_get_structure (resized, 0));
  keep_implied_colorimetry (GST_HDR_FILTER (trans), gst_caps_get_structure (resized, 0));
  if (!keeps_size (&GST_HDR_FILTER (trans)->input.info, resized))
    gst_hdr_caps_drop_light_level (resized);
  /* Where the input has no label, the first of downstream's list must not become one. */
  if (gst_pad_peer_query_accept_caps (trans->srcpad, resized))
    return g_steal_pointer (&resized);
  return gst_caps_fixate (g_steal_pointer (&offered));
}

static HdrScaleGeometry
find_geometry (const GstHdrStream *input, const GstVideoInfo *out, gboolean add_borders)
{
  const GstVideoInfo *in = &input->info;
  const gdouble in_shape = gst_hdr_scale_shape (in), out_shape = gst_hdr_scale_shape (out);
  HdrScaleGeometry geometry = { in->width, in->height, out->width, out->height };

  hdr_scale_geometry_fit (&geometry, add_borders ? in_shape / out_shape : 1, input->format,
      GST_VIDEO_INFO_IS_INTERLACED (in));
  return geometry;
}

static gboolean
changes_nothing (const HdrScaleGeometry *geometry)
{
  return geometry->width == geometry->in_width && geometry->width == geometry->out_width &&
      geometry->height == geometry->in_height && geometry->height == geometry->out_height;
}

/* set_caps () calls this too, because the answer to the allocation query depends on it. */
static void
place_picture (GstHdrScale *self)
{
  GstHdrFilter *filter = GST_HDR_FILTER (self);
  const Settings *settings = gst_hdr_filter_settings (filter);
  const HdrScaleGeometry g =
      find_geometry (&filter->input, &filter->output.info, settings->add_borders);

  GST_DEBUG_OBJECT (self, "%dx%d becomes %dx%d at %d,%d in %dx%d", g.in_width, g.in_height, g.width,
      g.height, g.x, g.y, g.out_width, g.out_height);
  filter->is_identity = filter->may_pass_input = changes_nothing (&g);
  GST_OBJECT_LOCK (self);
  self->geometry = g;
  GST_OBJECT_UNLOCK (self);
}

static gboolean
gst_hdr_scale_configure (GstHdrFilter *filter)
{
  GstHdrScale *self = GST_HDR_SCALE (filter);
  const Settings *settings = gst_hdr_filter_settings (filter);

  place_picture (self);

  const HdrScalerSetup setup = { filter->input.format, filter->input.color.range,
    filter->input.is_premultiplied, settings->method, self->geometry, filter->input.color.transfer,
    filter->input.color.encoding };

  g_clear_pointer (&self->scaler, hdr_scaler_free);
  self->scaler =
      hdr_scaler_new (filter->worker.kernels, &setup, hdr_engine_n_threads (filter->worker.engine));
  return TRUE;
}

static gboolean
gst_hdr_scale_set_caps (GstBaseTransform *trans, GstCaps *in_caps, GstCaps *out_caps)
{
  GstHdrScale *self = GST_HDR_SCALE (trans);
  const Settings *settings = gst_hdr_filter_settings (GST_HDR_FILTER (trans));

  if (!gst_hdr_stream_from_caps (
          &GST_HDR_FILTER (self)->output, out_caps, &settings->filter.input, NULL))
    return FALSE;
  place_picture (self);
  return PARENT_CLASS->set_caps (trans, in_caps, out_caps);
}

static GstFlowReturn
gst_hdr_scale_transform_frame (GstHdrFilter *filter, const GstHdrFrame *in, GstHdrFrame *out)
{
  out->picture.scan = in->picture.scan;
  if (hdr_scale_picture (
          filter->worker.engine, GST_HDR_SCALE (filter)->scaler, &in->picture, &out->picture))
    return GST_FLOW_OK;
  GST_ELEMENT_ERROR (filter, RESOURCE, NO_SPACE_LEFT,
      ("There is not enough memory for the filters of this size."), (NULL));
  return GST_FLOW_ERROR;
}

static gboolean
gst_hdr_scale_transform_meta (
    GstBaseTransform *trans, GstBuffer *output, GstMeta *meta, GstBuffer *input)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (trans);
  const GstHdrScaling scaling = { &filter->input.info, &filter->output.info,
    &GST_HDR_SCALE (trans)->geometry };
  const GstHdrEffects effects =
      filter->is_identity ? 0 : GST_HDR_AFFECTS_SIZE | GST_HDR_AFFECTS_PEAKS;

  /* Such a crop has already been applied. */
  return (gconstpointer) meta != gst_hdr_buffer_crop (input, &filter->input) &&
      !gst_hdr_meta_is_outdated (meta, effects) &&
      gst_hdr_scale_meta (output, meta, input, &scaling);
}

/* A pointer over the output is reported where it is in the input. */
static gboolean
gst_hdr_scale_src_event (GstBaseTransform *trans, GstEvent *event)
{
  gdouble x, y;

  GST_OBJECT_LOCK (trans);
  const HdrScaleGeometry g = GST_HDR_SCALE (trans)->geometry;
  GST_OBJECT_UNLOCK (trans);

  if (GST_EVENT_TYPE (event) == GST_EVENT_NAVIGATION && g.width > 0 &&
      gst_navigation_event_get_coordinates (event, &x, &y)) {
    event = gst_event_make_writable (event);
    gst_navigation_event_set_coordinates (
        event, (x - g.x) * g.in_width / g.width, (y - g.y) * g.in_height / g.height);
  }
  return PARENT_CLASS->src_event (trans, event);
}

static gboolean
gst_hdr_scale_stop (GstBaseTransform *trans)
{
  g_clear_pointer (&GST_HDR_SCALE (trans)->scaler, hdr_scaler_free);
  GST_HDR_SCALE (trans)->warned = 0;
  return PARENT_CLASS->stop (trans);
}

static void
gst_hdr_scale_class_init (GstHdrScaleClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (scale_debug, "hdrscale", 0, "Picture scaler");
  GST_HDR_FILTER_CLASS (klass)->configure = gst_hdr_scale_configure;
  GST_HDR_FILTER_CLASS (klass)->transform_frame = gst_hdr_scale_transform_frame;
  /* It works on the codes, and needs only to know where black and the reserved ones are. */
  GST_HDR_FILTER_CLASS (klass)->harmless_guesses = ~GST_HDR_GUESSED_RANGE;
  trans_class->transform_caps = gst_hdr_scale_transform_caps;
  trans_class->fixate_caps = gst_hdr_scale_fixate_caps;
  trans_class->set_caps = gst_hdr_scale_set_caps;
  trans_class->transform_meta = gst_hdr_scale_transform_meta;
  trans_class->src_event = gst_hdr_scale_src_event;
  trans_class->stop = gst_hdr_scale_stop;

  gst_hdr_class_add_setting (klass, G_STRUCT_OFFSET (Settings, method),
      g_param_spec_enum ("method", "Method", "The filter", GST_TYPE_HDR_SCALE_METHOD,
          HDR_SCALE_LANCZOS, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, G_STRUCT_OFFSET (Settings, add_borders),
      g_param_spec_boolean ("add-borders", "Add borders",
          "Keep the picture's shape with black borders, where the output has another", TRUE,
          GST_HDR_SETTING_FLAGS));

  gst_element_class_set_static_metadata (element_class, "HDR scaler",
      "Filter/Converter/Video/Scaler", "Resizes SDR, HLG and PQ pictures, and keeps their levels",
      "The gst-hdr project");
}

static void
gst_hdr_scale_init (GstHdrScale *self)
{
}
