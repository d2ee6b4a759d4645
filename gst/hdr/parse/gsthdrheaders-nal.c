/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* H.264 and HEVC. GStreamer's library reads the sequence parameter sets. The SEI messages are read
 * here, because it drops HEVC's alternative transfer characteristics. */
#include "hdr/parse/gsthdrheaders.h"

#include <gst/codecparsers/gsth264parser.h>
#include <gst/codecparsers/gsth265parser.h>

/* The two standards share these payload types and their syntax (H.264 D.1, H.265 D.2). */
enum {
  SEI_RECOVERY_POINT = 6,
  SEI_MASTERING_DISPLAY = 137,
  SEI_CONTENT_LIGHT_LEVEL = 144,
  SEI_ALTERNATIVE_TRANSFER = 147,
};

#define MASTERING_DISPLAY_SIZE 24
#define H265_NAL_DOLBY_VISION 62

typedef struct {
  const guint8 *data;
  gsize size;
} Bytes;

static void
skip (Bytes *bytes, gsize n)
{
  n = MIN (n, bytes->size);
  if (n == 0)
    return; /* the data may be NULL */
  bytes->data += n;
  bytes->size -= n;
}

/* Takes a big-endian number from the front. Bytes past the end count as zero. */
static guint
take_number (Bytes *bytes, guint n_bytes)
{
  guint number = 0;

  for (guint i = 0; i < n_bytes; i++, skip (bytes, 1))
    number = number << 8 | (bytes->size > 0 ? bytes->data[0] : 0);
  return number;
}

/* The number of bytes before the next start code, or all of them. */
static gsize
find_start_code (Bytes bytes)
{
  for (gsize i = 2; i < bytes.size; i++) {
    const guint8 *one = memchr (bytes.data + i, 1, bytes.size - i);

    if (!one)
      break;
    i = one - bytes.data;
    if (one[-1] == 0 && one[-2] == 0)
      return i - 2;
  }
  return bytes.size;
}

/* The next NAL unit. Between start codes, it runs on to the end of the data until it is trimmed,
 * so that nobody searches a slice for its end. */
static Bytes
take_nal (Bytes *rest, guint length_size)
{
  if (length_size == 0) {
    skip (rest, find_start_code (*rest) + 3);
    return *rest;
  }

  const gsize length = take_number (rest, length_size);
  const Bytes nal = { rest->data, MIN (length, rest->size) };

  skip (rest, length);
  return nal;
}

/* A NAL unit's payload, read without the bytes that prevent start codes (H.265 7.3.1.1). */
typedef struct {
  Bytes bytes;
  guint n_zeros;
} Payload;

static guint8
take_byte (Payload *payload)
{
  if (payload->n_zeros >= 2 && payload->bytes.size > 0 && payload->bytes.data[0] == 3) {
    skip (&payload->bytes, 1);
    payload->n_zeros = 0;
  }

  const guint8 byte = take_number (&payload->bytes, 1);

  payload->n_zeros = byte == 0 ? payload->n_zeros + 1 : 0;
  return byte;
}

/* Takes `n` bytes, and keeps as many as fit in `start`. FALSE if the payload ends with them or
 * before, where it should at least have its stop bit left. */
static gboolean
take_bytes (Payload *payload, guint64 n, guint8 *start, gsize capacity)
{
  for (guint64 i = 0; i < n && payload->bytes.size > 0; i++) {
    const guint8 byte = take_byte (payload);

    if (i < capacity)
      start[i] = byte;
  }
  return payload->bytes.size > 0;
}

static guint64
take_sei_number (Payload *payload)
{
  guint64 number = 0;
  guint8 byte;

  do
    number += byte = take_byte (payload);
  while (byte == 0xff);
  return number;
}

static void
take_chromaticity (Bytes *bytes, GstVideoMasteringDisplayInfoCoordinates *point)
{
  point->x = take_number (bytes, 2);
  point->y = take_number (bytes, 2);
}

static void
take_mastering (Bytes *bytes, GstVideoMasteringDisplayInfo *mastering)
{
  /* The message has green, blue and red. */
  for (gsize i = 0; i < 3; i++)
    take_chromaticity (bytes, &mastering->display_primaries[(i + 1) % 3]);
  take_chromaticity (bytes, &mastering->white_point);
  mastering->max_display_mastering_luminance = take_number (bytes, 4);
  mastering->min_display_mastering_luminance = take_number (bytes, 4);
}

static void
read_sei (GstHdrHeaders *headers, Bytes bytes)
{
  GstHdrMessages *messages = &headers->labels.messages;
  Payload payload = { bytes };

  for (;;) {
    const guint64 type = take_sei_number (&payload), size = take_sei_number (&payload);
    guint8 data[MASTERING_DISPLAY_SIZE] = { 0 };
    Bytes message = { data, sizeof data };

    if (!take_bytes (&payload, size, data, sizeof data))
      return;
    if (type == SEI_RECOVERY_POINT) {
      headers->has_recovery_point = TRUE;
    } else if (type == SEI_MASTERING_DISPLAY && size >= MASTERING_DISPLAY_SIZE) {
      take_mastering (&message, &messages->mastering);
    } else if (type == SEI_CONTENT_LIGHT_LEVEL && size >= 4) {
      messages->light.max_content_light_level = take_number (&message, 2);
      messages->light.max_frame_average_light_level = take_number (&message, 2);
    } else if (type == SEI_ALTERNATIVE_TRANSFER && size >= 1) {
      messages->preferred_transfer = gst_video_transfer_function_from_iso (data[0]);
    }
  }
}

/* The fields that the two standards' video usability information shares. */
typedef struct {
  guint chroma_format;
  gboolean has_range, is_full, has_codes;
  guint primaries, transfer, matrix;
  gboolean has_site;
  guint site;
} Usability;

#define USABILITY(sps, vui)                                                                        \
  ((Usability){ (sps)->chroma_format_idc, (vui)->video_signal_type_present_flag,                   \
      (vui)->video_full_range_flag, (vui)->colour_description_present_flag,                        \
      (vui)->colour_primaries, (vui)->transfer_characteristics, (vui)->matrix_coefficients,        \
      (vui)->chroma_loc_info_present_flag, (vui)->chroma_sample_loc_type_top_field })

static void
set_color (GstHdrHeaders *headers, Usability vui)
{
  /* H.265 figure E.1. GStreamer has no names for the last two, which lie a row lower. */
  static const GstVideoChromaSite sites[] = { GST_VIDEO_CHROMA_SITE_MPEG2,
    GST_VIDEO_CHROMA_SITE_JPEG, GST_VIDEO_CHROMA_SITE_COSITED, GST_VIDEO_CHROMA_SITE_V_COSITED,
    GST_VIDEO_CHROMA_SITE_MPEG2, GST_VIDEO_CHROMA_SITE_JPEG };
  GstHdrColor color = { 0 };

  if (vui.has_range)
    color.tag.range = vui.is_full ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235;
  if (vui.has_codes)
    gst_hdr_color_set_codes (
        &color, vui.primaries, vui.transfer, vui.matrix, vui.chroma_format == 3);
  if (vui.has_site && vui.chroma_format == 1 && vui.site < G_N_ELEMENTS (sites))
    color.site = sites[vui.site];
  headers->labels.color = color;
  headers->has_sequence_header = TRUE;
}

static void
read_h264_sps (GstHdrHeaders *headers, Bytes nal)
{
  GstH264NalUnit unit = {
    .type = GST_H264_NAL_SPS, .data = (guint8 *) nal.data, .size = nal.size, .header_bytes = 1
  };
  GstH264SPS sps;

  if (gst_h264_parse_sps (&unit, &sps) != GST_H264_PARSER_OK)
    return;
  set_color (headers, USABILITY (&sps, &sps.vui_parameters));
  gst_h264_sps_clear (&sps);
}

static void
read_h265_sps (GstHdrHeaders *headers, Bytes nal)
{
  GstH265NalUnit unit = {
    .type = GST_H265_NAL_SPS, .data = (guint8 *) nal.data, .size = nal.size, .header_bytes = 2
  };
  GstH265Parser *parser = gst_h265_parser_new ();
  g_autofree GstH265SPS *sps = g_new (GstH265SPS, 1);

  if (gst_h265_parse_sps (parser, &unit, sps, TRUE) == GST_H265_PARSER_OK)
    set_color (headers, USABILITY (sps, &sps->vui_params));
  gst_h265_parser_free (parser);
}

/* Dolby publishes no syntax for this header. By FFmpeg's dovi_rpu.c, its vdr_rpu_profile is 0 in
 * Dolby Vision's profile 5, and 1 in profiles 4, 7 and 8. */
static gboolean
is_profile_5_rpu (Bytes bytes)
{
  Payload payload = { bytes };
  guint8 start[4];

  if (!take_bytes (&payload, sizeof start, start, sizeof start))
    return FALSE;

  /* A prefix of 8 bits, a type of 6, a format of 11 and the profile of 4. */
  const guint32 bits = take_number (&(Bytes){ start, sizeof start }, sizeof start);

  return bits >> 24 == 25 && (bits >> 18 & 0x3f) == 2 && (bits >> 3 & 0xf) == 0;
}

typedef enum {
  NAL_OTHER,
  NAL_SPS,
  NAL_SEI,
  NAL_DOLBY_VISION,
  NAL_SLICE,
  NAL_OPEN_SLICE,
  NAL_CLOSED_SLICE,
} NalKind;

static NalKind
h264_kind (const guint8 *header)
{
  switch (header[0] & 0x1f) {
    case GST_H264_NAL_SLICE:
    case GST_H264_NAL_SLICE_DPA:
      return NAL_SLICE;
    case GST_H264_NAL_SLICE_IDR:
      return NAL_CLOSED_SLICE;
    case GST_H264_NAL_SEI:
      return NAL_SEI;
    case GST_H264_NAL_SPS:
      return NAL_SPS;
    default:
      return NAL_OTHER;
  }
}

static NalKind
h265_kind (const guint8 *header)
{
  const guint type = header[0] >> 1 & 0x3f, layer = (header[0] & 1) << 5 | header[1] >> 3;

  /* Other layers, such as an alpha channel, have labels of their own. */
  if (layer != 0)
    return NAL_OTHER;
  switch (type) {
    case GST_H265_NAL_SLICE_CRA_NUT:
      return NAL_OPEN_SLICE;
    case GST_H265_NAL_SPS:
      return NAL_SPS;
    case GST_H265_NAL_PREFIX_SEI:
      return NAL_SEI;
    case H265_NAL_DOLBY_VISION:
      return NAL_DOLBY_VISION;
    default:
      if (GST_H265_IS_NAL_TYPE_IRAP (type))
        return NAL_CLOSED_SLICE;
      return type < GST_H265_NAL_VPS ? NAL_SLICE : NAL_OTHER;
  }
}

static GstHdrPictureKind
picture_kind (NalKind slice, guint8 first_byte, gboolean has_recovery_point)
{
  /* In both standards, the header of a picture's first slice starts with a 1. */
  if (!(first_byte & 0x80))
    return GST_HDR_PICTURE_DEPENDENT;
  if (slice == NAL_CLOSED_SLICE)
    return GST_HDR_PICTURE_CLOSED;
  return slice == NAL_OPEN_SLICE || has_recovery_point ? GST_HDR_PICTURE_OPEN
                                                       : GST_HDR_PICTURE_DEPENDENT;
}

static void
read_nal (GstHdrHeaders *headers, const GstHdrFraming *framing, Bytes nal)
{
  const gboolean is_h264 = framing->codec == GST_HDR_CODEC_H264;
  const gsize header_size = is_h264 ? 1 : 2;

  if (nal.size <= header_size)
    return;

  const NalKind kind = is_h264 ? h264_kind (nal.data) : h265_kind (nal.data);

  if (kind == NAL_OTHER)
    return;
  if (kind >= NAL_SLICE) {
    headers->picture = picture_kind (kind, nal.data[header_size], headers->has_recovery_point);
    return;
  }
  if (framing->length_size == 0)
    nal.size = find_start_code (nal);
  if (nal.size <= header_size)
    return;

  const Bytes payload = { nal.data + header_size, nal.size - header_size };

  if (kind == NAL_SEI)
    read_sei (headers, payload);
  else if (kind == NAL_DOLBY_VISION)
    headers->is_dolby_vision_5 |= is_profile_5_rpu (payload);
  else if (is_h264)
    read_h264_sps (headers, nal);
  else
    read_h265_sps (headers, nal);
}

void
gst_hdr_headers_read_nals (
    GstHdrHeaders *headers, const GstHdrFraming *framing, const guint8 *data, gsize size)
{
  for (Bytes rest = { data, size }; rest.size > 0 && !headers->picture;)
    read_nal (headers, framing, take_nal (&rest, framing->length_size));
}

gboolean
gst_hdr_is_dolby_vision_5 (const GstHdrFraming *framing, const guint8 *data, gsize size)
{
  GstHdrHeaders headers = { 0 };

  for (Bytes rest = { data, size }; rest.size > 0;)
    read_nal (&headers, framing, take_nal (&rest, framing->length_size));
  return headers.is_dolby_vision_5;
}

static void
read_config_nals (GstHdrHeaders *headers, GstHdrCodec codec, Bytes *rest, guint n_nals)
{
  const GstHdrFraming framing = { codec, .length_size = 2 };

  for (guint i = 0; i < n_nals && rest->size > 0; i++)
    read_nal (headers, &framing, take_nal (rest, framing.length_size));
}

/* The decoder configuration records of ISO/IEC 14496-15. */
guint
gst_hdr_headers_read_nal_config (
    GstHdrHeaders *headers, GstHdrCodec codec, const guint8 *data, gsize size)
{
  Bytes rest = { data, size };

  skip (&rest, codec == GST_HDR_CODEC_H264 ? 4 : 21);
  if (rest.size == 0)
    return 0;

  const guint length_size = (take_number (&rest, 1) & 3) + 1, count = take_number (&rest, 1);

  if (codec == GST_HDR_CODEC_H264) {
    read_config_nals (headers, codec, &rest, count & 0x1f);
  } else {
    for (guint i = 0; i < count; i++) {
      skip (&rest, 1); /* the type of this array's units */
      read_config_nals (headers, codec, &rest, take_number (&rest, 2));
    }
  }
  headers->picture = GST_HDR_PICTURE_NONE;
  return length_size;
}
