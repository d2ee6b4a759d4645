/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/gsthdrscopecaps.h"

#include "hdr/caps/gsthdrscore.h"
#include "hdr/caps/gsthdrstream.h"
#include "hdr/scope/canvas.h"

#define DEFAULT_FORMAT "BGRx"
/* Narrow-range Y'CbCr needs this many bits to keep every colour of 8-bit R'G'B'. */
#define YCBCR_DEPTH 10
#define DEFAULT_WIDTH 1280
#define DEFAULT_HEIGHT 720
#define DEFAULT_RATE 25
#define MIN_SIZE 16

static GstStructure *
describe_output (gboolean is_rgb)
{
  GstStructure *fields = gst_structure_new ("video/x-raw", "width", GST_TYPE_INT_RANGE, MIN_SIZE,
      SCOPE_MAX_SIZE, "height", GST_TYPE_INT_RANGE, MIN_SIZE, SCOPE_MAX_SIZE, "framerate",
      GST_TYPE_FRACTION_RANGE, 0, 1, G_MAXINT, 1, "pixel-aspect-ratio", GST_TYPE_FRACTION_RANGE, 1,
      4, 4, 1, "interlace-mode", G_TYPE_STRING, "progressive", "colorimetry", G_TYPE_STRING,
      is_rgb ? GST_VIDEO_COLORIMETRY_SRGB : GST_VIDEO_COLORIMETRY_BT709, NULL);
  GValue formats = G_VALUE_INIT;
  const HdrFormat *format;

  gst_value_list_init (&formats, 0);
  for (guint i = 0; (format = gst_hdr_format_nth (i)); i++) {
    GValue name = G_VALUE_INIT;

    if (format->is_rgb == is_rgb) {
      g_value_set_static_string (g_value_init (&name, G_TYPE_STRING), format->name);
      gst_value_list_append_and_take_value (&formats, &name);
    }
  }
  gst_structure_take_value (fields, "format", &formats);
  return fields;
}

GstCaps *
gst_hdr_scope_src_caps (void)
{
  return gst_caps_new_full (describe_output (TRUE), describe_output (FALSE), NULL);
}

static gboolean
has_single_fields (const GstCaps *caps, guint index)
{
  return gst_caps_features_contains (
      gst_caps_get_features (caps, index), GST_CAPS_FEATURE_FORMAT_INTERLACED);
}

/* Each field that comes alone gives a picture, at twice the frame rate. */
static GstCaps *
outputs_for (const GstCaps *inputs, guint index)
{
  const GstStructure *input = gst_caps_get_structure (inputs, index);
  GstCaps *outputs = gst_hdr_scope_src_caps ();
  gint n, d;

  if (!has_single_fields (inputs, index)) {
    if (gst_structure_has_field (input, "framerate"))
      gst_caps_set_value (outputs, "framerate", gst_structure_get_value (input, "framerate"));
  } else if (gst_structure_get_fraction (input, "framerate", &n, &d) &&
      gst_util_fraction_multiply (n, d, 2, 1, &n, &d)) {
    gst_caps_set_simple (outputs, "framerate", GST_TYPE_FRACTION, n, d, NULL);
  }
  return outputs;
}

static GstCaps *
inputs_for (const GstCaps *outputs, guint index)
{
  const GValue *rate =
      gst_structure_get_value (gst_caps_get_structure (outputs, index), "framerate");
  GstCaps *inputs = gst_caps_make_writable (gst_hdr_template_caps ());

  for (guint i = 0; rate && i < gst_caps_get_size (inputs); i++)
    if (!has_single_fields (inputs, i))
      gst_structure_set_value (gst_caps_get_structure (inputs, i), "framerate", rate);
  return inputs;
}

GstCaps *
gst_hdr_scope_transform_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  GstCaps *result = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++)
    result = gst_caps_merge (
        result, direction == GST_PAD_SINK ? outputs_for (caps, i) : inputs_for (caps, i));
  return gst_hdr_caps_filter (result, filter);
}

/* A size that is given in one direction alone keeps the default shape. */
static void
fixate_size (GstStructure *fields)
{
  gint width = DEFAULT_WIDTH, height;

  if (gst_structure_get_int (fields, "height", &height))
    width = GST_ROUND_UP_2 (height * DEFAULT_WIDTH / DEFAULT_HEIGHT);
  gst_structure_fixate_field_nearest_int (fields, "width", width);
  gst_structure_get_int (fields, "width", &width);
  gst_structure_fixate_field_nearest_int (
      fields, "height", GST_ROUND_UP_2 (width * DEFAULT_HEIGHT / DEFAULT_WIDTH));
  gst_structure_fixate_field_nearest_fraction (fields, "pixel-aspect-ratio", 1, 1);
}

GstCaps *
gst_hdr_scope_fixate_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *other_caps)
{
  const HdrFormat *best = NULL, *format;
  guint least = G_MAXUINT, index = 0;

  for (guint i = 0; direction == GST_PAD_SINK && i < gst_caps_get_size (other_caps); i++) {
    const GValue *names =
        gst_structure_get_value (gst_caps_get_structure (other_caps, i), "format");

    for (guint n = 0; (format = gst_hdr_format_from_name (gst_hdr_nth_string (names, n))); n++) {
      const guint cost = gst_hdr_format_cost (
          format, gst_hdr_format_from_name (DEFAULT_FORMAT), format->is_rgb ? 0 : YCBCR_DEPTH);

      if (cost < least) {
        best = format;
        least = cost;
        index = i;
      }
    }
  }
  if (!best)
    return gst_caps_fixate (other_caps);
  gst_caps_take (&other_caps, gst_caps_copy_nth (other_caps, index));

  GstStructure *fields = gst_caps_get_structure (other_caps, 0);

  gst_structure_set (fields, "format", G_TYPE_STRING, best->name, NULL);
  fixate_size (fields);
  if (best->x_sub && !gst_structure_has_field (fields, "chroma-site"))
    gst_structure_set (fields, "chroma-site", G_TYPE_STRING, "mpeg2", NULL);
  return gst_caps_fixate (other_caps);
}

GstCaps *
gst_hdr_scope_choose_caps_without_input (GstPad *srcpad)
{
  g_autoptr (GstCaps) caps = gst_pad_get_allowed_caps (srcpad);

  if (!caps || gst_caps_is_empty (caps))
    return NULL;
  caps = gst_caps_make_writable (caps);
  for (guint i = 0; i < gst_caps_get_size (caps); i++)
    gst_structure_fixate_field_nearest_fraction (
        gst_caps_get_structure (caps, i), "framerate", DEFAULT_RATE, 1);
  return gst_hdr_scope_fixate_caps (NULL, GST_PAD_SINK, NULL, g_steal_pointer (&caps));
}
