/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrstream.h"

#include "color/slog3.h"

/* The most lines that GStreamer takes for standard definition. */
#define SD_LINES 576

#define REFUSE(error, ...)                                                                         \
  (g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT, __VA_ARGS__), FALSE)

GstCaps *
gst_hdr_template_caps (void)
{
  GstCaps *caps = gst_caps_new_simple ("video/x-raw", "width", GST_TYPE_INT_RANGE, 1,
      HDR_MAX_DIMENSION, "height", GST_TYPE_INT_RANGE, 1, HDR_MAX_DIMENSION, "framerate",
      GST_TYPE_FRACTION_RANGE, 0, 1, G_MAXINT, 1, NULL);
  GValue formats = G_VALUE_INIT;

  g_value_init (&formats, GST_TYPE_LIST);
  for (guint i = 0; gst_hdr_format_nth (i); i++) {
    GValue name = G_VALUE_INIT;

    g_value_set_static_string (g_value_init (&name, G_TYPE_STRING), gst_hdr_format_nth (i)->name);
    gst_value_list_append_and_take_value (&formats, &name);
  }
  gst_structure_take_value (gst_caps_get_structure (caps, 0), "format", &formats);

  GstStructure *fields = gst_structure_copy (gst_caps_get_structure (caps, 0));

  gst_structure_set (fields, "interlace-mode", G_TYPE_STRING, "alternate", NULL);
  gst_caps_append_structure_full (
      caps, fields, gst_caps_features_from_string (GST_CAPS_FEATURE_FORMAT_INTERLACED));
  return caps;
}

GstCaps *
gst_hdr_caps_filter (GstCaps *caps, GstCaps *filter)
{
  if (filter)
    gst_caps_take (&caps, gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST));
  return caps;
}

gboolean
gst_hdr_format_supports_width (const HdrFormat *format, gint width)
{
  GstVideoInfo info;

  return format->packing != HDR_PACKING_UYVP ||
      (gst_video_info_set_format (&info, GST_VIDEO_FORMAT_UYVP, width, 1) &&
          (gsize) info.stride[0] >= hdr_format_row_bytes (format, 0, width));
}

static gboolean
read_geometry (GstHdrStream *stream, const GstCaps *caps, GError **error)
{
  g_autoptr (GstCaps) plain = gst_caps_copy (caps);
  GstStructure *structure = gst_caps_get_structure (plain, 0);

  /* GstVideoInfo trusts the numbers in it. */
  gst_structure_remove_field (structure, "colorimetry");
  stream->format = gst_hdr_format_from_name (gst_structure_get_string (structure, "format"));
  if (!stream->format)
    return REFUSE (error, "The pixel format is not supported. Put videoconvert before this.");
  if (!gst_video_info_from_caps (&stream->info, plain))
    return REFUSE (error, "The caps do not describe a picture: check its size and interlace-mode.");
  if (MIN (stream->info.width, stream->info.height) < 1 ||
      MAX (stream->info.width, stream->info.height) > HDR_MAX_DIMENSION)
    return REFUSE (error, "The picture is %dx%d. Scale it to between 1 and %d each way.",
        stream->info.width, stream->info.height, HDR_MAX_DIMENSION);
  if (stream->info.interlace_mode == GST_VIDEO_INTERLACE_MODE_FIELDS)
    return REFUSE (error, "interlace-mode=fields is not supported. Use interleaved or alternate.");
  return TRUE;
}

static gboolean
is_sd (const GstHdrStream *stream)
{
  return stream->info.height <= SD_LINES;
}

/* A source that has the signal wrong has its matrix and primaries wrong with it. */
static void
override_signal (GstVideoColorimetry *tag, GstHdrSignal signal)
{
  const GstVideoColorimetry standard = gst_hdr_signal_tag (signal, FALSE);
  HdrPrimaries primaries;

  if (tag->transfer == GST_VIDEO_TRANSFER_UNKNOWN || gst_hdr_signal_from_tag (tag) != signal) {
    tag->transfer = standard.transfer;
    tag->matrix = standard.matrix;
    tag->primaries = standard.primaries;
  } else if (!gst_hdr_tag_primaries (tag, &primaries)) {
    tag->primaries = standard.primaries;
  }
}

static gboolean
read_signal (GstHdrStream *stream, const gchar *text, GstHdrSignal signal, GError **error)
{
  GstVideoColorimetry *tag = &stream->tag;

  if (!gst_hdr_tag_parse (tag, text)) {
    if (text && signal == GST_HDR_SIGNAL_AUTO)
      return REFUSE (error,
          "The caps' colorimetry \"%s\" is not one that GStreamer knows. Set the \"input\" "
          "property to sdr, sdr-2020, hlg or pq.",
          text);
    *tag = (GstVideoColorimetry){ 0 };
  }
  if (signal != GST_HDR_SIGNAL_AUTO) {
    const gboolean leaves_matrix_open = signal == GST_HDR_SIGNAL_SDR && is_sd (stream) &&
        tag->transfer == GST_VIDEO_TRANSFER_UNKNOWN;
    const GstVideoColorMatrix matrix = tag->matrix;

    override_signal (tag, signal);
    if (leaves_matrix_open)
      tag->matrix = matrix;
  } else if (tag->transfer == GST_VIDEO_TRANSFER_UNKNOWN) {
    stream->guesses |= GST_HDR_GUESSED_SIGNAL;
    tag->transfer = GST_VIDEO_TRANSFER_BT709;
  } else if (gst_hdr_tag_is_linear_or_log (tag)) {
    stream->guesses |= GST_HDR_GUESSED_CURVE;
  } else if (tag->transfer == GST_VIDEO_TRANSFER_BT2020_10 &&
      tag->primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020) {
    stream->guesses |= GST_HDR_GUESSED_NOT_HLG;
  }
  stream->color.transfer = gst_hdr_tag_transfer (tag);
  return TRUE;
}

static gboolean
read_primaries (GstHdrStream *stream, const gchar *override, GError **error)
{
  GstVideoColorimetry *tag = &stream->tag;

  if (*override) {
    if (gst_hdr_primaries_parse (override, &stream->color.primaries, tag))
      return TRUE;
    return REFUSE (error,
        "\"input-primaries\" is \"%s\". Give bt709, bt2020, p3, s-gamut3, s-gamut3-cine, or the "
        "x and y of red, green and blue around a D65 white, such as "
        "\"0.64,0.33,0.30,0.60,0.15,0.06\".",
        override);
  }
  if (tag->primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN) {
    const gboolean is_wide =
        stream->color.transfer != HDR_TRANSFER_SDR || tag->matrix == GST_VIDEO_COLOR_MATRIX_BT2020;

    tag->primaries = is_wide ? GST_VIDEO_COLOR_PRIMARIES_BT2020 : GST_VIDEO_COLOR_PRIMARIES_BT709;
    if (!(stream->guesses & GST_HDR_GUESSED_SIGNAL))
      stream->guesses |= GST_HDR_GUESSED_PRIMARIES;
  }
  return gst_hdr_tag_primaries (tag, &stream->color.primaries);
}

static HdrEncoding
encoding_of (GstVideoColorMatrix matrix)
{
  switch (matrix) {
    case GST_VIDEO_COLOR_MATRIX_RGB:
      return HDR_ENCODING_RGB;
    case GST_VIDEO_COLOR_MATRIX_FCC:
      return HDR_ENCODING_FCC;
    case GST_VIDEO_COLOR_MATRIX_BT709:
      return HDR_ENCODING_BT709;
    case GST_VIDEO_COLOR_MATRIX_BT601:
      return HDR_ENCODING_BT601;
    case GST_VIDEO_COLOR_MATRIX_SMPTE240M:
      return HDR_ENCODING_SMPTE240M;
    case GST_VIDEO_COLOR_MATRIX_BT2020:
      return HDR_ENCODING_BT2020;
    default:
      return HDR_ENCODING_ICTCP;
  }
}

static void
guess_matrix (GstHdrStream *stream)
{
  GstVideoColorimetry *tag = &stream->tag;
  const gboolean is_sd_sdr = is_sd (stream) && gst_hdr_signal_from_tag (tag) == GST_HDR_SIGNAL_SDR;

  tag->matrix = is_sd_sdr ? GST_VIDEO_COLOR_MATRIX_BT601 : gst_hdr_tag_usual_matrix (tag);
  if (gst_hdr_format_is_grey (stream->format))
    return;
  if (is_sd_sdr)
    stream->guesses |= GST_HDR_GUESSED_SD_MATRIX;
  else if (!(stream->guesses & GST_HDR_GUESSED_SIGNAL))
    stream->guesses |= GST_HDR_GUESSED_MATRIX;
}

static gboolean
read_matrix (GstHdrStream *stream, GstHdrMatrix override, GError **error)
{
  GstVideoColorimetry *tag = &stream->tag;

  if (stream->format->is_rgb) {
    tag->matrix = GST_VIDEO_COLOR_MATRIX_RGB;
  } else if (override != GST_HDR_MATRIX_AUTO) {
    tag->matrix = gst_hdr_matrix_tag (override);
  } else if (tag->matrix == GST_VIDEO_COLOR_MATRIX_UNKNOWN ||
      tag->matrix == GST_VIDEO_COLOR_MATRIX_RGB) {
    guess_matrix (stream);
  }
  stream->color.encoding = encoding_of (tag->matrix);
  if (stream->color.encoding == HDR_ENCODING_ICTCP && stream->color.transfer == HDR_TRANSFER_SDR)
    return REFUSE (error,
        "ICtCp is for HLG and PQ, and the input is SDR. Set \"input\" to hlg or pq, or change "
        "\"input-matrix\".");
  return TRUE;
}

/* So far the stream has been read as HLG with the camera's primaries. */
static gboolean
read_slog3 (GstHdrStream *stream, const GstHdrOverrides *overrides, GError **error)
{
  HdrColorimetry *color = &stream->color;

  if (!overrides->allows_slog3)
    return REFUSE (error,
        "This element cannot read S-Log3; only hdrconvert, hdrmap, hdrmeter and hdrscope can. Put "
        "\"hdrmap input=slog3 target=hlg\" before it, and leave its \"input\" at auto.");
  if (color->encoding == HDR_ENCODING_ICTCP)
    return REFUSE (
        error, "ICtCp is for HLG and PQ, and the input is S-Log3. Change \"input-matrix\".");
  color->is_slog3 = true;
  color->camera_primaries = color->primaries;
  color->primaries = hdr_primaries_bt2020;
  stream->tag.primaries = GST_VIDEO_COLOR_PRIMARIES_BT2020;
  return TRUE;
}

/* The standards make Y'CbCr narrow, and 8-bit R'G'B' is full. Deeper R'G'B' is commonly either. */
static void
read_range (GstHdrStream *stream, GstHdrRange override)
{
  const HdrFormat *format = stream->format;
  gboolean is_full = stream->tag.range == GST_VIDEO_COLOR_RANGE_0_255;

  if (override != GST_HDR_RANGE_AUTO) {
    is_full = override == GST_HDR_RANGE_FULL;
  } else if (stream->tag.range == GST_VIDEO_COLOR_RANGE_UNKNOWN) {
    is_full = format->is_rgb || gst_hdr_format_is_grey (format);
    if (is_full && format->depth > 8)
      stream->guesses |= GST_HDR_GUESSED_RANGE;
  }
  stream->tag.range = is_full ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235;
  stream->color.range = is_full ? HDR_RANGE_FULL : HDR_RANGE_NARROW;
}

/* Tests the bits, because decoders report top-left siting as "dv". */
static HdrSiting
read_siting (const gchar *text, HdrTransfer transfer)
{
  const GstVideoChromaSite site =
      text ? gst_video_chroma_site_from_string (text) : GST_VIDEO_CHROMA_SITE_UNKNOWN;

  if (site == GST_VIDEO_CHROMA_SITE_UNKNOWN)
    return (HdrSiting){ .y_centered = transfer == HDR_TRANSFER_SDR };
  return (HdrSiting){ !(site & GST_VIDEO_CHROMA_SITE_H_COSITED),
    !(site & GST_VIDEO_CHROMA_SITE_V_COSITED) };
}

gboolean
gst_hdr_stream_from_caps (
    GstHdrStream *stream, const GstCaps *caps, const GstHdrOverrides *overrides, GError **error)
{
  static const GstHdrOverrides none;

  if (!gst_caps_is_fixed (caps))
    return REFUSE (error, "The caps are not fixed.");

  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  const gchar *colorimetry = gst_structure_get_string (structure, "colorimetry");

  overrides = overrides ? overrides : &none;
  *stream = (GstHdrStream){ 0 };
  if (!read_geometry (stream, caps, error) ||
      !read_signal (stream, colorimetry, overrides->signal, error) ||
      !read_primaries (stream, overrides->primaries, error) ||
      !read_matrix (stream, overrides->matrix, error) ||
      (overrides->signal == GST_HDR_SIGNAL_SLOG3 && !read_slog3 (stream, overrides, error)))
    return FALSE;
  read_range (stream, overrides->range);
  stream->is_premultiplied = stream->format->has_alpha &&
      (overrides->alpha == GST_HDR_ALPHA_AUTO
              ? GST_VIDEO_INFO_FLAG_IS_SET (&stream->info, GST_VIDEO_FLAG_PREMULTIPLIED_ALPHA)
              : overrides->alpha == GST_HDR_ALPHA_PREMULTIPLIED);
  stream->siting =
      read_siting (gst_structure_get_string (structure, "chroma-site"), stream->color.transfer);
  if (stream->color.transfer == HDR_TRANSFER_PQ)
    stream->metadata = gst_hdr_metadata_from_caps (caps);
  return TRUE;
}

static const gchar *
primaries_name (GstVideoColorPrimaries primaries)
{
  switch (primaries) {
    case GST_VIDEO_COLOR_PRIMARIES_BT709:
      return "BT.709";
    case GST_VIDEO_COLOR_PRIMARIES_BT2020:
      return "BT.2020";
    case GST_VIDEO_COLOR_PRIMARIES_SMPTE170M:
    case GST_VIDEO_COLOR_PRIMARIES_BT470BG:
      return "BT.601";
    case GST_VIDEO_COLOR_PRIMARIES_SMPTEEG432:
      return "P3";
    case GST_VIDEO_COLOR_PRIMARIES_UNKNOWN:
      return "custom-primaries";
    default:
      return gst_hdr_enum_nick (GST_TYPE_VIDEO_COLOR_PRIMARIES, primaries);
  }
}

static const gchar *
camera_primaries_name (const HdrPrimaries *primaries)
{
  if (hdr_primaries_equal (primaries, &hdr_primaries_s_gamut3))
    return "S-Gamut3";
  if (hdr_primaries_equal (primaries, &hdr_primaries_s_gamut3_cine))
    return "S-Gamut3.Cine";
  return primaries_name (hdr_primaries_equal (primaries, &hdr_primaries_bt2020)
          ? GST_VIDEO_COLOR_PRIMARIES_BT2020
          : GST_VIDEO_COLOR_PRIMARIES_UNKNOWN);
}

void
gst_hdr_stream_describe (const GstHdrStream *stream, GString *text)
{
  static const gchar *const transfers[] = {
    [HDR_TRANSFER_SDR] = "SDR", [HDR_TRANSFER_HLG] = "HLG", [HDR_TRANSFER_PQ] = "PQ"
  };
  const HdrColorimetry *color = &stream->color;

  g_string_append_printf (text, "%s %s%s %s",
      color->is_slog3 ? "S-Log3" : transfers[color->transfer],
      color->is_slog3 ? camera_primaries_name (&color->camera_primaries)
                      : primaries_name (stream->tag.primaries),
      color->encoding == HDR_ENCODING_ICTCP ? " ICtCp" : "",
      color->range == HDR_RANGE_FULL ? "full" : "narrow");
}

GstStructure *
gst_hdr_stream_to_structure (const GstHdrStream *stream, const GstCaps *caps)
{
  const GstHdrSignal signal =
      stream->color.is_slog3 ? GST_HDR_SIGNAL_SLOG3 : gst_hdr_signal_from_tag (&stream->tag);
  g_autoptr (GString) description = g_string_new (NULL);
  GstVideoContentLightLevel declared = { 0 };
  GstStructure *status = gst_structure_new_empty ("application/x-hdr-input");

  if (!caps)
    return status;
  gst_hdr_stream_describe (stream, description);
  gst_video_content_light_level_from_caps (&declared, caps);
  gst_structure_set (status, "signal", G_TYPE_STRING, gst_hdr_signal_name (signal), "guessed",
      G_TYPE_BOOLEAN, (stream->guesses & GST_HDR_GUESSED_SIGNAL) != 0, "description", G_TYPE_STRING,
      description->str, "width", G_TYPE_INT, stream->info.width, "height", G_TYPE_INT,
      stream->info.height, "depth", G_TYPE_INT, GST_VIDEO_INFO_COMP_DEPTH (&stream->info, 0),
      "interlaced", G_TYPE_BOOLEAN, GST_VIDEO_INFO_IS_INTERLACED (&stream->info), "max-cll",
      G_TYPE_INT, declared.max_content_light_level, "max-fall", G_TYPE_INT,
      declared.max_frame_average_light_level, NULL);
  return status;
}
