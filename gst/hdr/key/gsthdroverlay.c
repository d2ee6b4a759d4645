/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdroverlay
 * @title: hdroverlay
 *
 * Burns in what textoverlay, timeoverlay, subtitleoverlay and their like attach to a picture, with
 * white at graphics white (BT.2408 section 9). By themselves they draw it at the top of the signal,
 * which on PQ is 10,000 cd/m2.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars signal=pq ! timeoverlay ! hdroverlay ! fakesink
 * ]|
 *
 * Since: 0.2
 */
#include "hdr/base/gsthdrfilter.h"
#include "hdr/key/gsthdrblend.h"
#include "hdr/key/gsthdrkeyedcaps.h"
#include "hdr/key/gsthdroverlaychain.h"
#include "hdr/key/gsthdrpalette.h"

GST_DEBUG_CATEGORY_STATIC (overlay_debug);
#define GST_CAT_DEFAULT overlay_debug

#define FEATURE GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION
#define META_API GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE

G_DECLARE_FINAL_TYPE (GstHdrOverlay, gst_hdr_overlay, GST, HDR_OVERLAY, GstHdrFilter)

struct _GstHdrOverlay {
  GstHdrFilter parent;

  /* Streaming thread. */
  GstHdrBlend blend;
  GPtrArray *graphics; /* a Graphic for each rectangle of the last frame */
  gboolean follows_dvdspu, has_warned_of_rectangle;
};

typedef struct {
  GstHdrGraphic graphic;
  GstBuffer *argb, *restored; /* with a palette: the last picture, and the same in its colours */
} Graphic;

typedef struct {
  GstHdrFilterSettings filter;
  gdouble reference_white;
  GstHdrSignal overlay_signal;
} Settings;

G_DEFINE_TYPE (GstHdrOverlay, gst_hdr_overlay, GST_TYPE_HDR_FILTER)
GST_ELEMENT_REGISTER_DECLARE (hdroverlay);
GST_ELEMENT_REGISTER_DEFINE (hdroverlay, "hdroverlay", GST_RANK_NONE, gst_hdr_overlay_get_type ());
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (gst_hdr_overlay_parent_class)

static GstCaps *
set_feature (const GstCaps *caps, gboolean is_wanted)
{
  GstCaps *result = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstCapsFeatures *features = gst_caps_features_copy (gst_caps_get_features (caps, i));

    if (!gst_caps_features_is_any (features)) {
      gst_caps_features_remove (features, FEATURE);
      if (is_wanted)
        gst_caps_features_add (features, FEATURE);
    }
    result = gst_caps_merge_structure_full (
        result, gst_structure_copy (gst_caps_get_structure (caps, i)), features);
  }
  return result;
}

/* Some overlays name system memory beside the feature, and some leave it to be understood. */
static GstCaps *
make_sink_caps (const GstCaps *caps)
{
  GstCaps *named = set_feature (caps, TRUE), *bare = gst_caps_copy (named);

  for (guint i = 0; i < gst_caps_get_size (bare); i++)
    gst_caps_features_remove (
        gst_caps_get_features (bare, i), GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY);
  return gst_caps_merge (gst_caps_merge (named, bare), set_feature (caps, FALSE));
}

static GstCaps *
gst_hdr_overlay_transform_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  g_autoptr (GstCaps) keyed = gst_hdr_caps_without_light (caps);

  return gst_hdr_caps_filter (
      direction == GST_PAD_SINK ? set_feature (keyed, FALSE) : make_sink_caps (keyed), filter);
}

static GstCaps *
gst_hdr_overlay_fixate_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *other_caps)
{
  g_autoptr (GstCaps) fixed = gst_caps_fixate (other_caps);
  g_autoptr (GstCaps) programme = gst_hdr_caps_without_levels (fixed);
  const GstHdrMetadata metadata = gst_hdr_metadata_from_caps (caps);

  gst_hdr_metadata_to_caps (&metadata, programme);
  return gst_hdr_keyed_caps (trans->srcpad, programme);
}

/* The buffers go on downstream, which is asked in its own caps. Its wish for the meta would carry
 * the size of a window, for which the overlays would then draw. */
static gboolean
gst_hdr_overlay_propose_allocation (
    GstBaseTransform *trans, GstQuery *decide_query, GstQuery *query)
{
  GstCaps *caps;
  guint index;

  gst_query_parse_allocation (query, &caps, NULL);
  if (caps) {
    g_autoptr (GstCaps) asked = gst_caps_ref (caps), plain = set_feature (caps, FALSE);

    gst_structure_set (gst_query_writable_structure (query), "caps", GST_TYPE_CAPS, plain, NULL);
    PARENT_CLASS->propose_allocation (trans, decide_query, query);
    gst_structure_set (gst_query_writable_structure (query), "caps", GST_TYPE_CAPS, asked, NULL);
  }
  while (gst_query_find_allocation_meta (query, META_API, &index))
    gst_query_remove_nth_allocation_meta (query, index);
  gst_query_add_allocation_meta (query, META_API, NULL);
  return TRUE;
}

static gboolean
gst_hdr_overlay_configure (GstHdrFilter *filter)
{
  GstHdrOverlay *overlay = GST_HDR_OVERLAY (filter);
  const Settings *settings = gst_hdr_filter_settings (filter);

  overlay->blend.worker = &filter->worker;
  GST_DEBUG_OBJECT (overlay, "white is at %g cd/m2%s", settings->reference_white,
      filter->input.color.transfer == HDR_TRANSFER_SDR ? ", which has no effect on SDR" : "");
  return TRUE;
}

static GstFlowReturn
gst_hdr_overlay_prepare_output_buffer (
    GstBaseTransform *trans, GstBuffer *input, GstBuffer **output)
{
  *output = gst_buffer_get_meta (input, META_API)
      ? gst_hdr_blend_copy_if_shared (&GST_HDR_OVERLAY (trans)->blend, input)
      : NULL;
  return *output ? GST_FLOW_OK : PARENT_CLASS->prepare_output_buffer (trans, input, output);
}

static gboolean
is_copy_of (gconstpointer a, gconstpointer b)
{
  GstVideoOverlayRectangle *const pair[2] = { (gpointer) a, (gpointer) b };
  const GstBuffer *pixels[2];
  gint x[2], y[2];

  for (int i = 0; i < 2; i++) {
    gst_video_overlay_rectangle_get_render_rectangle (pair[i], &x[i], &y[i], NULL, NULL);
    pixels[i] = gst_video_overlay_rectangle_get_pixels_unscaled_raw (
        pair[i], gst_video_overlay_rectangle_get_flags (pair[i]));
  }
  return pixels[0] == pixels[1] && x[0] == x[1] && y[0] == y[1];
}

/* An overlay that follows another attaches copies of that one's rectangles with its own. */
static gboolean
take_rectangles (GstBuffer *buffer, GstMeta **meta, gpointer rectangles)
{
  if ((*meta)->info->api != META_API)
    return TRUE;

  GstVideoOverlayComposition *composition = ((GstVideoOverlayCompositionMeta *) *meta)->overlay;

  for (guint i = 0; i < gst_video_overlay_composition_n_rectangles (composition); i++) {
    GstVideoOverlayRectangle *rectangle =
        gst_video_overlay_composition_get_rectangle (composition, i);

    if (!g_ptr_array_find_with_equal_func (rectangles, rectangle, is_copy_of, NULL))
      g_ptr_array_add (rectangles, gst_video_overlay_rectangle_ref (rectangle));
  }
  GST_META_FLAG_UNSET (*meta, GST_META_FLAG_LOCKED);
  *meta = NULL;
  return TRUE;
}

static gboolean
is_ycbcr (GstVideoOverlayRectangle *rectangle)
{
  GstBuffer *pixels = gst_video_overlay_rectangle_get_pixels_unscaled_raw (
      rectangle, gst_video_overlay_rectangle_get_flags (rectangle));

  return gst_buffer_get_video_meta (pixels)->format == GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_YUV;
}

static GstBuffer *
restore_palette (Graphic *own, GstBuffer *argb)
{
  if (gst_buffer_replace (&own->argb, argb)) {
    gst_clear_buffer (&own->restored);
    own->restored = gst_hdr_palette_restore (argb);
  }
  return own->restored;
}

/* GStreamer scales the rectangle, if it must, and keeps the result. */
static gboolean
load (GstHdrOverlay *overlay, Graphic *own, GstVideoOverlayRectangle *rectangle, GError **error)
{
  const Settings *settings = gst_hdr_filter_settings (GST_HDR_FILTER (overlay));
  const gboolean has_palette = overlay->follows_dvdspu || is_ycbcr (rectangle);
  const GstVideoOverlayFormatFlags flags = gst_video_overlay_rectangle_get_flags (rectangle) &
      ~(has_palette ? GST_VIDEO_OVERLAY_FORMAT_FLAG_PREMULTIPLIED_ALPHA : 0);
  const GstHdrOverrides overrides = {
    .signal = settings->overlay_signal,
    .alpha = flags & GST_VIDEO_OVERLAY_FORMAT_FLAG_PREMULTIPLIED_ALPHA ? GST_HDR_ALPHA_PREMULTIPLIED
                                                                       : GST_HDR_ALPHA_STRAIGHT,
  };
  GstHdrGraphic *graphic = &own->graphic;
  guint width, height;
  GstHdrStream stream;

  gst_video_overlay_rectangle_get_render_rectangle (
      rectangle, &graphic->placement.x, &graphic->placement.y, &width, &height);
  graphic->placement.opacity = gst_video_overlay_rectangle_get_global_alpha (rectangle);
  graphic->method = hdr_map_defaults.method;
  graphic->reference_white = settings->reference_white;

  g_autoptr (GstCaps) caps = gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING,
      gst_video_format_to_string (has_palette ? GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_YUV
                                              : GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB),
      "width", G_TYPE_INT, (gint) MIN (width, G_MAXINT), "height", G_TYPE_INT,
      (gint) MIN (height, G_MAXINT), "colorimetry", G_TYPE_STRING,
      has_palette ? GST_VIDEO_COLORIMETRY_BT709 : GST_VIDEO_COLORIMETRY_SRGB, NULL);

  if (!gst_hdr_stream_from_caps (&stream, caps, &overrides, error))
    return FALSE;
  graphic->width = stream.info.width;
  graphic->height = stream.info.height;

  GstBuffer *argb = gst_video_overlay_rectangle_get_pixels_argb (rectangle, flags);
  GstBuffer *pixels = has_palette ? restore_palette (own, argb) : argb;

  if (!pixels)
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT, "Its pixels cannot be read.");
  return pixels && gst_hdr_graphic_set (graphic, pixels, &stream, NULL, NULL, error);
}

static void
load_all (GstHdrOverlay *overlay, const GPtrArray *rectangles)
{
  if (overlay->graphics->len != rectangles->len)
    GST_DEBUG_OBJECT (overlay, "has %u rectangles to burn in", rectangles->len);
  while (overlay->graphics->len < rectangles->len)
    g_ptr_array_add (overlay->graphics, g_new0 (Graphic, 1));
  g_ptr_array_set_size (overlay->graphics, (gint) rectangles->len);

  for (guint i = 0; i < rectangles->len; i++) {
    Graphic *own = overlay->graphics->pdata[i];
    g_autoptr (GError) error = NULL;

    if (load (overlay, own, rectangles->pdata[i], &error))
      continue;
    gst_hdr_graphic_clear (&own->graphic);
    if (!overlay->has_warned_of_rectangle)
      GST_ELEMENT_WARNING (overlay, STREAM, FORMAT,
          ("A rectangle of the overlay is left out. %s", error->message), (NULL));
    overlay->has_warned_of_rectangle = TRUE;
  }
}

static GstFlowReturn
gst_hdr_overlay_transform_ip (GstBaseTransform *trans, GstBuffer *buffer)
{
  GstHdrOverlay *overlay = GST_HDR_OVERLAY (trans);
  g_autoptr (GPtrArray) rectangles =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_mini_object_unref);
  g_autoptr (GError) error = NULL;

  overlay->follows_dvdspu = gst_hdr_overlay_chain_check (&overlay->parent, buffer);
  gst_hdr_buffer_without_light (buffer);
  gst_buffer_foreach_meta (buffer, take_rectangles, rectangles);
  load_all (overlay, rectangles);
  if (!gst_hdr_blend_prepare (&overlay->blend, overlay->graphics, &overlay->parent.input) ||
      gst_hdr_blend_apply (
          &overlay->blend, overlay->graphics, &overlay->parent.input, buffer, &error))
    return GST_FLOW_OK;
  GST_ELEMENT_ERROR (overlay, STREAM, FORMAT, ("%s", error->message), (NULL));
  return GST_FLOW_ERROR;
}

static gboolean
gst_hdr_overlay_stop (GstBaseTransform *trans)
{
  GstHdrOverlay *overlay = GST_HDR_OVERLAY (trans);

  g_ptr_array_set_size (overlay->graphics, 0);
  gst_hdr_blend_clear (&overlay->blend);
  overlay->has_warned_of_rectangle = FALSE;
  return PARENT_CLASS->stop (trans);
}

static void
gst_hdr_overlay_finalize (GObject *object)
{
  g_ptr_array_unref (GST_HDR_OVERLAY (object)->graphics);
  G_OBJECT_CLASS (gst_hdr_overlay_parent_class)->finalize (object);
}

static void
gst_hdr_overlay_class_init (GstHdrOverlayClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) src_caps = gst_hdr_template_caps (), sink_caps = make_sink_caps (src_caps);

  GST_DEBUG_CATEGORY_INIT (overlay_debug, "hdroverlay", 0, "HDR overlay");
  gst_element_class_set_static_metadata (element_class, "HDR overlay", "Filter/Editor/Video",
      "Burns in subtitles and other overlays, with white at graphics white (BT.2408)",
      "The gst-hdr project");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, sink_caps));
  gst_hdr_class_add_setting (klass, offsetof (Settings, reference_white),
      g_param_spec_double ("reference-white", "Reference white",
          "The luminance in cd/m2 of an SDR overlay's white; no effect on SDR", 10, HDR_HLG_PEAK,
          hdr_map_defaults.reference_white, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, overlay_signal),
      g_param_spec_enum ("overlay-signal", "Overlay signal",
          "The signal that the overlays were made in, such as pq for an HDR Blu-ray's subtitles; "
          "auto is sdr",
          GST_TYPE_HDR_SIGNAL, GST_HDR_SIGNAL_AUTO, GST_HDR_SETTING_FLAGS));
  G_OBJECT_CLASS (klass)->finalize = gst_hdr_overlay_finalize;
  GST_HDR_FILTER_CLASS (klass)->configure = gst_hdr_overlay_configure;
  transform_class->transform_caps = gst_hdr_overlay_transform_caps;
  transform_class->fixate_caps = gst_hdr_overlay_fixate_caps;
  transform_class->propose_allocation = gst_hdr_overlay_propose_allocation;
  transform_class->prepare_output_buffer = gst_hdr_overlay_prepare_output_buffer;
  transform_class->transform = NULL; /* so that it always works in place */
  transform_class->transform_ip = gst_hdr_overlay_transform_ip;
  transform_class->stop = gst_hdr_overlay_stop;
}

static void
free_graphic (gpointer data)
{
  Graphic *own = data;

  gst_hdr_graphic_clear (&own->graphic);
  gst_clear_buffer (&own->argb);
  gst_clear_buffer (&own->restored);
  g_free (own);
}

static void
gst_hdr_overlay_init (GstHdrOverlay *overlay)
{
  overlay->graphics = g_ptr_array_new_with_free_func (free_graphic);
}
