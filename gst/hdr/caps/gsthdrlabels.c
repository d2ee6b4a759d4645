/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrlabels.h"

#include <math.h>

#include "hdr/caps/gsthdrmetadata.h"
#include "hdr/caps/gsthdrtag.h"

/* H.273, tables 2 to 4. Codes 0 and 3 are reserved, except that matrix 0 is R'G'B'. */
#define CODE_UNSPECIFIED 2
#define CODE_RESERVED 3

/* Containers round their light levels, so those within this ratio agree. */
#define LEVEL_TOLERANCE 0.01

static gboolean
is_stated (guint code)
{
  return code != 0 && code != CODE_UNSPECIFIED && code != CODE_RESERVED;
}

void
gst_hdr_color_set_codes (
    GstHdrColor *color, guint primaries, guint transfer, guint matrix, gboolean is_444)
{
  color->has_primaries = is_stated (primaries);
  color->has_transfer = is_stated (transfer);
  /* R'G'B' cannot be subsampled, so there a zero is a field that nobody filled in. */
  color->has_matrix = is_stated (matrix) || (matrix == 0 && is_444);
  color->tag.primaries = gst_video_color_primaries_from_iso (primaries);
  color->tag.transfer = gst_video_transfer_function_from_iso (transfer);
  color->tag.matrix =
      gst_video_color_matrix_from_iso (color->has_matrix ? matrix : CODE_UNSPECIFIED);
}

gboolean
gst_hdr_color_equal (const GstHdrColor *a, const GstHdrColor *b)
{
  return gst_video_colorimetry_is_equal (&a->tag, &b->tag) && a->has_matrix == b->has_matrix &&
      a->has_transfer == b->has_transfer && a->has_primaries == b->has_primaries &&
      a->site == b->site;
}

static gboolean
has_mastering (const GstHdrMessages *messages)
{
  return messages->mastering.max_display_mastering_luminance > 0;
}

/* A level of zero means that it is not known (H.265 D.3.35), and x265 writes that by default. */
static gboolean
has_light (const GstHdrMessages *messages)
{
  return messages->light.max_content_light_level > 0 ||
      messages->light.max_frame_average_light_level > 0;
}

gboolean
gst_hdr_messages_are_empty (const GstHdrMessages *messages)
{
  return !messages->preferred_transfer && !has_mastering (messages) && !has_light (messages);
}

void
gst_hdr_messages_update (GstHdrMessages *messages, const GstHdrMessages *newer)
{
  if (newer->preferred_transfer)
    messages->preferred_transfer = newer->preferred_transfer;
  if (has_mastering (newer))
    messages->mastering = newer->mastering;
  if (has_light (newer))
    messages->light = newer->light;
}

void
gst_hdr_messages_remove (GstHdrMessages *messages, const GstHdrMessages *other)
{
  if (other->preferred_transfer)
    messages->preferred_transfer = GST_VIDEO_TRANSFER_UNKNOWN;
  if (has_mastering (other))
    gst_video_mastering_display_info_init (&messages->mastering);
  if (has_light (other))
    gst_video_content_light_level_init (&messages->light);
}

gboolean
gst_hdr_labels_equal (const GstHdrLabels *a, const GstHdrLabels *b)
{
  return gst_hdr_color_equal (&a->color, &b->color) &&
      a->messages.preferred_transfer == b->messages.preferred_transfer &&
      gst_video_mastering_display_info_is_equal (&a->messages.mastering, &b->messages.mastering) &&
      gst_video_content_light_level_is_equal (&a->messages.light, &b->messages.light);
}

GstHdrLabels
gst_hdr_labels_from_caps (const GstCaps *caps)
{
  const GstStructure *fields = gst_caps_get_structure (caps, 0);
  const gchar *site = gst_structure_get_string (fields, "chroma-site");
  GstHdrLabels labels = { 0 };
  GstHdrColor *color = &labels.color;

  if (!gst_hdr_tag_parse (&color->tag, gst_structure_get_string (fields, "colorimetry")))
    color->tag = (GstVideoColorimetry){ 0 };
  color->has_matrix = color->tag.matrix != GST_VIDEO_COLOR_MATRIX_UNKNOWN;
  color->has_transfer = color->tag.transfer != GST_VIDEO_TRANSFER_UNKNOWN;
  color->has_primaries = color->tag.primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN;
  if (site)
    color->site = gst_video_chroma_site_from_string (site);
  gst_video_mastering_display_info_from_caps (&labels.messages.mastering, caps);
  gst_video_content_light_level_from_caps (&labels.messages.light, caps);
  return labels;
}

/* Takes the text, or removes the field if there is none. A field that stays keeps its place. */
static void
take_field (GstCaps *caps, const gchar *name, gchar *text)
{
  if (text)
    gst_caps_set_simple (caps, name, G_TYPE_STRING, text, NULL);
  else
    gst_structure_remove_field (gst_caps_get_structure (caps, 0), name);
  g_free (text);
}

void
gst_hdr_labels_to_caps (const GstHdrLabels *labels, GstCaps *caps)
{
  const GstHdrColor *color = &labels->color;
  const GstHdrMessages *messages = &labels->messages;
  /* Narrow range alone is no news, and a decoder fills in its defaults only for a missing field. */
  const gboolean has_tag = color->has_matrix || color->has_transfer || color->has_primaries ||
      color->tag.range == GST_VIDEO_COLOR_RANGE_0_255;

  take_field (caps, "colorimetry", has_tag ? gst_video_colorimetry_to_string (&color->tag) : NULL);
  take_field (
      caps, "chroma-site", color->site ? gst_video_chroma_site_to_string (color->site) : NULL);
  take_field (caps, GST_HDR_MASTERING_FIELD,
      has_mastering (messages) ? gst_video_mastering_display_info_to_string (&messages->mastering)
                               : NULL);
  take_field (caps, GST_HDR_LIGHT_LEVEL_FIELD,
      has_light (messages) ? gst_video_content_light_level_to_string (&messages->light) : NULL);
}

static GstHdrColor
preferred_color (const GstHdrLabels *labels)
{
  GstHdrColor color = labels->color;

  if (labels->messages.preferred_transfer) {
    color.tag.transfer = labels->messages.preferred_transfer;
    color.has_transfer = TRUE;
  }
  return color;
}

static gboolean
is_hdr (const GstHdrColor *color)
{
  return gst_hdr_tag_transfer (&color->tag) != HDR_TRANSFER_SDR;
}

/* BT.601, BT.709 and BT.2020 name one curve. */
static gboolean
is_same_curve (GstVideoTransferFunction a, GstVideoTransferFunction b)
{
  return gst_video_transfer_function_is_equivalent (a, 8, b, 8);
}

/* BT.709 is what a program writes when it was told nothing, and nobody writes HDR by accident. */
static gboolean
outranks (const GstHdrColor *color, const GstHdrColor *other)
{
  return is_hdr (color) &&
      (other->has_transfer ? is_same_curve (other->tag.transfer, GST_VIDEO_TRANSFER_BT709)
                           : other->tag.primaries == GST_VIDEO_COLOR_PRIMARIES_BT709);
}

/* The matrix, transfer and primaries of `first`, with those of `second` where it states none. */
static GstHdrColor
fill_in (GstHdrColor first, const GstHdrColor *second)
{
  /* The rest of a BT.709 label is as wrong as its transfer. */
  if (outranks (&first, second) && second->tag.primaries == GST_VIDEO_COLOR_PRIMARIES_BT709)
    return first;
  if (!first.has_matrix)
    first.tag.matrix = second->tag.matrix;
  if (!first.has_transfer)
    first.tag.transfer = second->tag.transfer;
  if (!first.has_primaries)
    first.tag.primaries = second->tag.primaries;
  first.has_matrix |= second->has_matrix;
  first.has_transfer |= second->has_transfer;
  first.has_primaries |= second->has_primaries;
  return first;
}

GstHdrLabels
gst_hdr_labels_merge (
    const GstHdrLabels *stream, const GstHdrLabels *container, gboolean has_changed)
{
  const GstHdrColor inner = preferred_color (stream), *outer = &container->color;
  GstHdrLabels merged = {
    .color = !has_changed && outranks (outer, &inner) ? fill_in (*outer, &inner)
                                                      : fill_in (inner, outer),
  };

  merged.color.tag.range = inner.tag.range ? inner.tag.range : outer->tag.range;
  merged.color.site = inner.site ? inner.site : outer->site;
  if (!has_changed)
    merged.messages = container->messages;
  gst_hdr_messages_update (&merged.messages, &stream->messages);
  return merged;
}

/* Each of these adds "WHAT (X in the stream, Y in the container)" to a list. */
static void
add_difference (GString *list, const gchar *what, const gchar *inner, const gchar *outer)
{
  g_string_append_printf (list, "%sthe %s (%s in the stream, %s in the container)",
      list->len ? ", " : "", what, inner, outer);
}

static void
add_names (GString *list, const gchar *what, GType type, gint inner, gint outer)
{
  add_difference (list, what, inner ? gst_hdr_enum_nick (type, inner) : "another",
      gst_hdr_enum_nick (type, outer));
}

static void
add_levels_if_different (GString *list, const gchar *what, gdouble inner, gdouble outer)
{
  if (inner == 0 || outer == 0 || fabs (inner - outer) <= LEVEL_TOLERANCE * inner)
    return;

  g_autofree gchar *inner_text = g_strdup_printf ("%.0f cd/m2", inner);
  g_autofree gchar *outer_text = g_strdup_printf ("%.0f", outer);

  add_difference (list, what, inner_text, outer_text);
}

gchar *
gst_hdr_labels_describe_conflict (
    const GstHdrLabels *stream, const GstHdrLabels *container, const gchar *cure)
{
  const GstHdrColor inner = preferred_color (stream), *outer = &container->color;
  g_autoptr (GString) list = g_string_new (NULL);

  /* A container may repeat either of the two transfers that DVB's HLG has. */
  if (inner.has_transfer && outer->has_transfer &&
      !is_same_curve (inner.tag.transfer, outer->tag.transfer) &&
      !is_same_curve (stream->color.tag.transfer, outer->tag.transfer))
    add_names (list, "transfer", GST_TYPE_VIDEO_TRANSFER_FUNCTION, inner.tag.transfer,
        outer->tag.transfer);
  if (inner.has_primaries && outer->has_primaries &&
      !gst_video_color_primaries_is_equivalent (inner.tag.primaries, outer->tag.primaries))
    add_names (list, "primaries", GST_TYPE_VIDEO_COLOR_PRIMARIES, inner.tag.primaries,
        outer->tag.primaries);
  if (inner.has_matrix && outer->has_matrix && inner.tag.matrix != outer->tag.matrix)
    add_names (list, "matrix", GST_TYPE_VIDEO_COLOR_MATRIX, inner.tag.matrix, outer->tag.matrix);
  /* The reverse is no conflict: MOV has no range, and qtdemux before 1.26 always says narrow. */
  if (inner.tag.range == GST_VIDEO_COLOR_RANGE_16_235 &&
      outer->tag.range == GST_VIDEO_COLOR_RANGE_0_255)
    add_difference (list, "range", "narrow", "full");
  add_levels_if_different (list, "mastering peak",
      stream->messages.mastering.max_display_mastering_luminance / GST_HDR_PER_CANDELA,
      container->messages.mastering.max_display_mastering_luminance / GST_HDR_PER_CANDELA);
  add_levels_if_different (list, "MaxCLL", stream->messages.light.max_content_light_level,
      container->messages.light.max_content_light_level);
  if (list->len == 0)
    return NULL;
  return g_strdup_printf ("The video stream and its container disagree on %s. %s If that is wrong, "
                          "tag the file again, or %s.",
      list->str,
      outranks (outer, &inner) ? "The container's HDR label is used."
                               : "The stream's labels are used.",
      cure);
}
