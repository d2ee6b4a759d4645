/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/sources/gsthdrpatterncaps.h"

#include "hdr/caps/gsthdrscore.h"
#include "patterns/pattern.h"

#define DEFAULT_FORMAT "I422_10LE"
#define DEFAULT_FRAME_RATE 50

#define REFUSE(error, ...)                                                                         \
  (g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION, __VA_ARGS__), FALSE)

GstCaps *
gst_hdr_pattern_template_caps (void)
{
  g_autoptr (GstCaps) all = gst_hdr_template_caps ();
  g_autoptr (GstCaps) whole_frames =
      gst_caps_from_string ("video/x-raw, interlace-mode = { progressive, interleaved }");

  return gst_caps_intersect_full (all, whole_frames, GST_CAPS_INTERSECT_FIRST);
}

static gboolean
check_colorimetry (const GstHdrPatternNeeds *needs, const gchar *text, GError **error)
{
  GstVideoColorimetry tag;
  HdrPrimaries primaries;

  if (!gst_hdr_tag_parse (&tag, text) || !gst_hdr_tag_primaries (&tag, &primaries))
    return REFUSE (error,
        "The caps ask for colorimetry %s, which is unknown. Ask for bt709, "
        "bt2020-10, bt2100-hlg or bt2100-pq.",
        text);
  if (tag.range == GST_VIDEO_COLOR_RANGE_UNKNOWN || tag.matrix == GST_VIDEO_COLOR_MATRIX_UNKNOWN)
    return REFUSE (error,
        "The caps ask for colorimetry %s, which leaves the range or the matrix unknown. Ask for "
        "bt709, bt2020-10, bt2100-hlg or bt2100-pq. For ICtCp, convert with hdrtranscode.",
        text);
  if (gst_hdr_tag_transfer (&tag) != HDR_TRANSFER_SDR &&
      !hdr_primaries_equal (&primaries, &hdr_primaries_bt2020))
    return REFUSE (error,
        "The caps ask for colorimetry %s, but the HLG and PQ patterns are defined on BT.2020 "
        "primaries only. Ask for bt2100-hlg or bt2100-pq.",
        text);
  if (needs->signal != GST_HDR_SIGNAL_AUTO && needs->signal != gst_hdr_signal_from_tag (&tag))
    return REFUSE (error,
        "The caps ask for colorimetry %s, but 'signal' is %s. Change one of them, or convert with "
        "hdrmap.",
        text, gst_hdr_signal_name (needs->signal));
  if (needs->needs_sub_black && tag.range == GST_VIDEO_COLOR_RANGE_0_255)
    return REFUSE (error,
        "PLUGE needs a level below black, and full range (colorimetry %s) has no sub-black. Ask "
        "for a narrow-range colorimetry, such as bt709, bt2100-hlg or bt2100-pq.",
        text);
  return TRUE;
}

static gboolean
is_hlg (const gchar *text)
{
  GstVideoColorimetry tag;

  return gst_hdr_tag_parse (&tag, text) && gst_hdr_tag_transfer (&tag) == HDR_TRANSFER_HLG;
}

/* Of a colorimetry or a list of them, the first usable HLG one, else the first usable one. */
static const gchar *
pick_colorimetry (const GstHdrPatternNeeds *needs, const GValue *offer, GError **error)
{
  const gchar *best = NULL, *first = gst_hdr_nth_string (offer, 0), *text;

  for (guint i = 0; (text = gst_hdr_nth_string (offer, i)); i++)
    if (check_colorimetry (needs, text, NULL) && (!best || (is_hlg (text) && !is_hlg (best))))
      best = text;
  if (!best)
    check_colorimetry (needs, first ? first : "(not a string)", error);
  return best;
}

/* Narrow range, which has every patch, except in 8-bit R'G'B': displays take that as full range
 * whatever its label. */
static gchar *
default_colorimetry (GstHdrSignal signal, const HdrFormat *format)
{
  GstVideoColorimetry tag = gst_hdr_signal_tag (signal, format->is_rgb);

  if (format->depth > 8)
    tag.range = GST_VIDEO_COLOR_RANGE_16_235;
  return gst_video_colorimetry_to_string (&tag);
}

static void
fixate_string (GstStructure *structure, const gchar *field, const gchar *preferred)
{
  if (gst_structure_has_field (structure, field))
    gst_structure_fixate_field_string (structure, field, preferred);
  else
    gst_structure_set (structure, field, G_TYPE_STRING, preferred, NULL);
}

/* 1080p50. If the caps give only one side, the other makes it 16:9. */
static void
fixate_raster (GstStructure *structure)
{
  gint width = HDR_LAYOUT_WIDTH, height;

  if (gst_structure_get_int (structure, "height", &height))
    width = hdr_scale_edge (HDR_LAYOUT_WIDTH, HDR_LAYOUT_HEIGHT, height);
  gst_structure_fixate_field_nearest_int (structure, "width", width);
  gst_structure_get_int (structure, "width", &width);
  gst_structure_fixate_field_nearest_int (
      structure, "height", hdr_scale_edge (HDR_LAYOUT_HEIGHT, HDR_LAYOUT_WIDTH, width));
  gst_structure_fixate_field_nearest_fraction (structure, "framerate", DEFAULT_FRAME_RATE, 1);

  if (gst_structure_has_field (structure, "pixel-aspect-ratio"))
    gst_structure_fixate_field_nearest_fraction (structure, "pixel-aspect-ratio", 1, 1);
  else
    gst_structure_set (structure, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, NULL);
  fixate_string (structure, "interlace-mode", "progressive");
  if (g_strcmp0 (gst_structure_get_string (structure, "interlace-mode"), "interleaved") == 0)
    fixate_string (structure, "field-order", "top-field-first");
}

/* `signal` is for an offer that leaves the colorimetry open. */
static GstCaps *
fixate_offer (const GstHdrPatternNeeds *needs, GstHdrSignal signal, const GstStructure *offer,
    const HdrFormat *format, GError **error)
{
  g_autoptr (GstCaps) caps = gst_caps_new_full (gst_structure_copy (offer), NULL);
  GstStructure *structure = gst_caps_get_structure (caps, 0);
  g_autofree gchar *fallback = default_colorimetry (signal, format);
  const GValue *offered = gst_structure_get_value (offer, "colorimetry");
  const gchar *colorimetry = offered ? pick_colorimetry (needs, offered, error) : fallback;
  GstHdrStream stream;

  if (!colorimetry || !check_colorimetry (needs, colorimetry, error))
    return NULL;
  gst_structure_set (structure, "format", G_TYPE_STRING, format->name, "colorimetry", G_TYPE_STRING,
      colorimetry, NULL);
  fixate_raster (structure);
  if (format->x_sub) {
    GstVideoColorimetry tag;
    const gboolean is_hdr =
        gst_hdr_tag_parse (&tag, colorimetry) && gst_hdr_tag_transfer (&tag) != HDR_TRANSFER_SDR;

    fixate_string (structure, "chroma-site", format->y_sub && is_hdr ? "cosited" : "mpeg2");
  }
  caps = gst_caps_fixate (caps);

  if (!gst_hdr_stream_from_caps (&stream, caps, NULL, NULL) ||
      stream.guesses & ~GST_HDR_GUESSED_NOT_HLG) {
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "Cannot draw %s with colorimetry %s, whose matrix does not suit the format or whose curve "
        "is not a video curve. Ask for bt709, bt2020-10, bt2100-hlg or bt2100-pq.",
        format->name, colorimetry);
    return NULL;
  }
  return g_steal_pointer (&caps);
}

/* The offer in its best format that can be drawn. `refusal` keeps the first reason why one cannot.
 */
static GstCaps *
choose_format (const GstHdrPatternNeeds *needs, GstHdrSignal signal, const GstStructure *offer,
    GError **refusal)
{
  const GValue *names = gst_structure_get_value (offer, "format");
  GstCaps *best = NULL, *caps;
  guint least = G_MAXUINT;

  for (guint i = 0; gst_hdr_nth_string (names, i); i++) {
    const HdrFormat *format = gst_hdr_format_from_name (gst_hdr_nth_string (names, i));
    const guint cost = gst_hdr_format_cost (format, gst_hdr_format_from_name (DEFAULT_FORMAT), 0);

    if (cost < least &&
        (caps = fixate_offer (needs, signal, offer, format, *refusal ? NULL : refusal))) {
      gst_caps_take (&best, caps);
      least = cost;
    }
  }
  return best;
}

/* videoconvert lists what its own peer wants first, and then agrees to any colorimetry. So the
 * first that is named anywhere is what the picture will be taken for. */
static GstHdrSignal
choose_signal (const GstHdrPatternNeeds *needs, const GstCaps *downstream, GError **warning)
{
  for (guint i = 0; i < gst_caps_get_size (downstream); i++) {
    const GValue *offered =
        gst_structure_get_value (gst_caps_get_structure (downstream, i), "colorimetry");
    const gchar *text = offered ? pick_colorimetry (needs, offered, warning) : NULL;
    GstVideoColorimetry tag;

    if (text && gst_hdr_tag_parse (&tag, text))
      return gst_hdr_signal_from_tag (&tag);
    if (offered)
      break;
  }
  return needs->signal == GST_HDR_SIGNAL_AUTO ? GST_HDR_SIGNAL_HLG : needs->signal;
}

GstCaps *
gst_hdr_pattern_choose_caps (
    const GstHdrPatternNeeds *needs, GstCaps *downstream, GError **warning, GError **error)
{
  g_autoptr (GstCaps) possible = gst_hdr_pattern_template_caps ();
  g_autoptr (GstCaps) offers =
      gst_caps_intersect_full (downstream, possible, GST_CAPS_INTERSECT_FIRST);
  g_autoptr (GError) hidden = NULL, first_refusal = NULL;
  const GstHdrSignal signal = choose_signal (needs, downstream, &hidden);

  for (guint i = 0; i < gst_caps_get_size (offers); i++) {
    const GstStructure *offer = gst_caps_get_structure (offers, i);
    GstCaps *caps = choose_format (needs, signal, offer, &first_refusal);

    if (caps && hidden && !gst_structure_has_field (offer, "colorimetry"))
      g_propagate_error (warning, g_steal_pointer (&hidden));
    if (caps)
      return caps;
  }
  if (first_refusal)
    g_propagate_error (error, g_steal_pointer (&first_refusal));
  else
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "Downstream takes none of the formats, sizes and scans that this source draws. "
        "gst-inspect-1.0 lists them.");
  return NULL;
}
