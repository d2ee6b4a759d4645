/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tags.h"

#include <libavutil/dovi_meta.h>
#include <libavutil/mastering_display_metadata.h>
#include <libavutil/pixdesc.h>
#include <string.h>

static gboolean
is_rgb (gint format)
{
  const AVPixFmtDescriptor *pixels = av_pix_fmt_desc_get (format);

  return pixels && pixels->flags & AV_PIX_FMT_FLAG_RGB;
}

static GstHdrColor
color_of (gint range, gint primaries, gint transfer, gint matrix, gint site, gint format)
{
  static const GstVideoChromaSite sites[AVCHROMA_LOC_NB] = {
    [AVCHROMA_LOC_LEFT] = GST_VIDEO_CHROMA_SITE_H_COSITED,
    [AVCHROMA_LOC_CENTER] = GST_VIDEO_CHROMA_SITE_NONE,
    [AVCHROMA_LOC_TOPLEFT] = GST_VIDEO_CHROMA_SITE_COSITED,
    [AVCHROMA_LOC_TOP] = GST_VIDEO_CHROMA_SITE_V_COSITED,
  };
  GstHdrColor color = { .site = site >= 0 && site < AVCHROMA_LOC_NB ? sites[site] : 0 };

  if (range == AVCOL_RANGE_MPEG || range == AVCOL_RANGE_JPEG)
    color.tag.range =
        range == AVCOL_RANGE_JPEG ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235;
  /* FFmpeg's numbers are H.273's. */
  gst_hdr_color_set_codes (
      &color, (guint) primaries, (guint) transfer, (guint) matrix, is_rgb (format));
  return color;
}

static GstHdrMessages
messages_of (const AVContentLightMetadata *light)
{
  GstHdrMessages messages = { 0 };

  if (light) {
    messages.light.max_content_light_level = (guint16) MIN (light->MaxCLL, G_MAXUINT16);
    messages.light.max_frame_average_light_level = (guint16) MIN (light->MaxFALL, G_MAXUINT16);
  }
  return messages;
}

/* The matrix is that of an ISO track header. */
static GstVideoOrientationMethod
orientation_of (const gint32 *matrix)
{
  /* By whether it swaps the axes, and by the signs of the two terms that are not zero. */
  static const GstVideoOrientationMethod methods[2][2][2] = {
    { { GST_VIDEO_ORIENTATION_IDENTITY, GST_VIDEO_ORIENTATION_VERT },
        { GST_VIDEO_ORIENTATION_HORIZ, GST_VIDEO_ORIENTATION_180 } },
    { { GST_VIDEO_ORIENTATION_UL_LR, GST_VIDEO_ORIENTATION_90R },
        { GST_VIDEO_ORIENTATION_90L, GST_VIDEO_ORIENTATION_UR_LL } },
  };

  if (!matrix)
    return GST_VIDEO_ORIENTATION_IDENTITY;
  return matrix[0] == 0 ? methods[1][matrix[1] < 0][matrix[3] < 0]
                        : methods[0][matrix[0] < 0][matrix[4] < 0];
}

/* It is on the video stream, on the file, or on a stream of its own. */
static const gchar *
find_timecode (const AVFormatContext *format, const AVStream *stream)
{
  const AVDictionaryEntry *found = av_dict_get (stream->metadata, "timecode", NULL, 0);

  if (!found)
    found = av_dict_get (format->metadata, "timecode", NULL, 0);
  for (guint i = 0; !found && i < format->nb_streams; i++)
    found = av_dict_get (format->streams[i]->metadata, "timecode", NULL, 0);
  return found ? found->value : NULL;
}

void
tags_settle_format (AVStream *stream, const AVPacket *packet, Findings *findings)
{
  static const guint8 start_of_codestream[] = { 0xff, 0x4f };
  AVCodecParameters *codec = stream->codecpar;

  /* Bare JPEG 2000 does not name its components, and FFmpeg takes any 4:4:4 for R'G'B'. */
  if (codec->codec_id == AV_CODEC_ID_JPEG2000 && is_rgb (codec->format) &&
      codec->color_space != AVCOL_SPC_RGB && codec->color_space != AVCOL_SPC_UNSPECIFIED &&
      packet->size > 2 && memcmp (packet->data, start_of_codestream, 2) == 0) {
    g_autofree gchar *name = g_strdup_printf ("yuv444p%dle", codec->bits_per_raw_sample);

    codec->format = codec->bits_per_raw_sample > 8 ? av_get_pix_fmt (name) : AV_PIX_FMT_YUV444P;
  }
  /* GStreamer's MXF muxer leaves out the subsampling. */
  if (codec->codec_id == AV_CODEC_ID_RAWVIDEO && codec->format == AV_PIX_FMT_NONE &&
      packet->size == 2 * (gint64) codec->width * codec->height) {
    codec->format = AV_PIX_FMT_UYVY422;
    findings_add_warning (findings, "It does not state its pixel format, so UYVY was taken.");
  }
}

void
tags_init (
    Tags *self, const Source *source, const AVStream *stream, AVRational rate, Findings *findings)
{
  const AVCodecParameters *header = source_header (source, stream);
  GstHdrColor *color = &self->container.color;

  *self = (Tags){ .codec = stream->codecpar->codec_id };
  if (header)
    *color = color_of (header->color_range, header->color_primaries, header->color_trc,
        header->color_space, header->chroma_location, stream->codecpar->format);
  /* ffmpeg leaves the matrix and range of Y'CbCr on pictures that it has turned into R'G'B'. */
  if (is_rgb (stream->codecpar->format) && color->has_matrix &&
      color->tag.matrix != GST_VIDEO_COLOR_MATRIX_RGB) {
    color->tag.range = GST_VIDEO_COLOR_RANGE_UNKNOWN;
    color->tag.matrix = GST_VIDEO_COLOR_MATRIX_RGB;
  }
  self->container.messages =
      messages_of (ffmpeg_stream_data (stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL));
  findings->orientation = orientation_of (ffmpeg_stream_data (stream, AV_PKT_DATA_DISPLAYMATRIX));
  self->has_container_timecode =
      timecode_set (&findings->timecode, find_timecode (source->format, stream), rate, 0);
}

void
tags_label (
    Tags *self, const AVFrame *frame, Bitstream *bitstream, GstCaps *caps, Findings *findings)
{
  /* VC-3 has no code for an unknown matrix, and FFmpeg's encoder always writes BT.709's. */
  const gboolean has_default_matrix = self->codec == AV_CODEC_ID_DNXHD &&
      frame->colorspace == AVCOL_SPC_BT709 && self->container.color.has_matrix;
  const GstHdrMessages newer =
      messages_of (ffmpeg_frame_data (frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL));

  gst_hdr_messages_update (&self->messages, &newer);

  GstHdrLabels stream = { color_of (frame->color_range, frame->color_primaries, frame->color_trc,
                              has_default_matrix ? AVCOL_SPC_UNSPECIFIED : frame->colorspace,
                              frame->chroma_location, frame->format),
    self->messages };

  bitstream_get_labels (bitstream, frame->pts, &stream);
  if (!self->has_opened) {
    g_autofree gchar *conflict =
        gst_hdr_labels_describe_conflict (&stream, &self->container, "give --input");

    if (conflict)
      findings_add_warning (findings, "%s", conflict);
    self->opening = stream;
    self->has_opened = TRUE;
  }

  const GstHdrLabels merged = gst_hdr_labels_merge (
      &stream, &self->container, !gst_hdr_color_equal (&stream.color, &self->opening.color));

  gst_hdr_labels_to_caps (&merged, caps);
}

void
tags_read_timecode (
    const Tags *self, const AVFrame *frame, AVRational rate, GstClockTime time, Findings *findings)
{
  /* The first of these words is the number of timecodes that follow. */
  const guint32 *smpte = ffmpeg_frame_data (frame, AV_FRAME_DATA_S12M_TIMECODE);
  const gint64 *gop = ffmpeg_frame_data (frame, AV_FRAME_DATA_GOP_TIMECODE);
  gchar text[AV_TIMECODE_STR_SIZE];

  if (self->has_container_timecode)
    return;
  if (smpte && smpte[0] > 0)
    timecode_set (&findings->timecode,
        av_timecode_make_smpte_tc_string2 (text, rate, smpte[1], FALSE, FALSE), rate, time);
  /* The decoder gives a later group's timecode to the last picture of the group before. */
  else if (gop && !findings->timecode.is_set)
    timecode_set (
        &findings->timecode, av_timecode_make_mpeg_tc_string (text, (guint32) *gop), rate, time);
}

gboolean
tags_need_dolby_vision (const AVStream *stream)
{
  const AVDOVIDecoderConfigurationRecord *record =
      ffmpeg_stream_data (stream, AV_PKT_DATA_DOVI_CONF);

  /* Profile 10.0 is profile 5 in AV1. */
  return record &&
      (record->dv_profile == 5 ||
          (record->dv_profile >= 10 && record->dv_bl_signal_compatibility_id == 0));
}
