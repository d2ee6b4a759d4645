/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "track.h"

#include <libavutil/cpu.h>
#include <libavutil/pixdesc.h>

#include "ledger.h"
#include "meter.h"
#include "picture.h"
#include "picture/format.h"
#include "tags.h"

#define DEFAULT_RATE ((AVRational){ 25, 1 })
#define MAX_RATE 1000
#define MAX_THREADS 16
/* The most bytes of a packet with no picture, such as one that MPEG-4 Part 2 marks as not coded. */
#define MAX_EMPTY_SIZE 19

#define DOLBY_VISION_5                                                                             \
  "It is Dolby Vision profile 5, whose pictures cannot be measured without Dolby's own "           \
  "processing. Check an HDR10, HLG or profile 8 version of it."

struct Track {
  const Source *source;
  AVStream *stream;
  Findings *findings;
  AVRational rate;
  Tags tags;
  Bitstream *bitstream;
  Ledger *ledger;
  Meter *meter;

  /* One or the other: the plugin's own decoder for stills gets the packets with these caps. */
  GstCaps *still_caps;
  AVCodecContext *decoder;

  struct SwsContext *scaler;
  gboolean was_interlaced;
  /* An error that the demuxer or the decoder gave, and that may belong to no one picture. */
  gchar *fault;
};

static gboolean
is_rate (AVRational rate)
{
  return rate.num > 0 && rate.den > 0 && av_q2d (rate) <= MAX_RATE &&
      av_q2d (rate) >= 1.0 / MAX_RATE;
}

/* The bitstream's rate can change. The slower of the two raises no false hole. */
static void
set_period (Track *self)
{
  const AVRational coded = self->decoder ? self->decoder->framerate : self->rate;
  const gboolean is_slower = is_rate (coded) && av_cmp_q (coded, self->rate) < 0;

  ledger_set_period (self->ledger, ffmpeg_time (1, av_inv_q (is_slower ? coded : self->rate)));
}

static gboolean
check_size (Track *self, gint width, gint height)
{
  return MAX (width, height) <= HDR_MAX_DIMENSION ||
      findings_set_error (self->findings,
          "Its pictures are %dx%d pixels, and the limit is %d pixels a side. Scale it down.", width,
          height, HDR_MAX_DIMENSION);
}

static void
note_fault (Track *self, const gchar *text)
{
  if (self->fault)
    return;

  g_autofree gchar *place =
      moment_describe (findings_moment (self->findings, ledger_position (self->ledger)));

  self->fault = g_strdup_printf ("%s, near %s", text, place);
}

/* FFmpeg 5.1 does not read PNG's cICP chunk, and OpenEXR has no signal to measure. */
static const gchar *
choose_still_decoder (Track *self)
{
  const gboolean is_exr = self->tags.codec == AV_CODEC_ID_EXR;
  const gchar *name = is_exr ? "hdrexrdec" : "hdrpngdec";

  if (!is_exr && (self->tags.codec != AV_CODEC_ID_PNG || self->tags.container.color.has_transfer))
    return NULL;
  if (!gst_registry_check_feature_version (gst_registry_get (), name, 0, 0, 0)) {
    if (is_exr)
      findings_set_error (self->findings, "It is OpenEXR. Build gst-hdr with the openexr option.");
    return NULL;
  }
  if (is_exr)
    self->findings->signal_warning =
        "OpenEXR holds light and no signal. It was measured as HLG, up to that signal's peak.";
  self->still_caps = gst_caps_new_simple (is_exr ? "image/x-exr" : "image/png", "framerate",
      GST_TYPE_FRACTION, self->rate.num, self->rate.den, NULL);
  return name;
}

static void
open_decoder (Track *self)
{
  const AVCodec *codec = avcodec_find_decoder (self->tags.codec);
  AVCodecContext *decoder = self->decoder = codec ? avcodec_alloc_context3 (codec) : NULL;
  gint code =
      decoder ? avcodec_parameters_to_context (decoder, self->stream->codecpar) : AVERROR (ENOMEM);

  if (!codec) {
    findings_set_error (self->findings,
        "This build of FFmpeg has no decoder for its video (%s). Install a fuller one.",
        avcodec_get_name (self->tags.codec));
    return;
  }
  if (code >= 0) {
    /* So that a frame's labels are the bitstream's alone. */
    decoder->color_range = AVCOL_RANGE_UNSPECIFIED;
    decoder->color_primaries = AVCOL_PRI_UNSPECIFIED;
    decoder->color_trc = AVCOL_TRC_UNSPECIFIED;
    decoder->colorspace = AVCOL_SPC_UNSPECIFIED;
    decoder->err_recognition = AV_EF_CRCCHECK;
    decoder->flags |= AV_CODEC_FLAG_UNALIGNED;
    /* FFmpeg's own choice, of one thread more, is slower beside the meter. */
    decoder->thread_count = MIN (av_cpu_count (), MAX_THREADS);
    /* Otherwise it guesses how far pictures are reordered, and drops one when it is wrong. */
    if (codec->id == AV_CODEC_ID_H264)
      decoder->strict_std_compliance = FF_COMPLIANCE_STRICT;
    code = avcodec_open2 (decoder, codec, NULL);
  }
  /* EAGAIN is a thread that could not be started. */
  if (complaints_show_no_memory (code) || code == AVERROR (EAGAIN))
    findings_set_error (self->findings, NO_MEMORY);
  else if (code < 0)
    findings_set_error (
        self->findings, "The %s decoder cannot start (%s). " AGAIN, codec->name, av_err2str (code));
}

Track *
track_new (const Source *source, AVStream *stream, const Options *options, Findings *findings)
{
  const AVCodecParameters *header = source_header (source, stream);
  const AVRational rate = av_guess_frame_rate (source->format, stream, NULL);
  Track *self = g_new (Track, 1);

  *self = (Track){ source, stream, findings, is_rate (rate) ? rate : DEFAULT_RATE,
    .ledger =
        ledger_new (container_of (source->format), container_start (source->format), findings) };
  tags_init (&self->tags, source, stream, self->rate, findings);
  set_period (self);
  self->meter = meter_new (options, choose_still_decoder (self), findings);
  self->bitstream = bitstream_new (stream->codecpar);
  if (header)
    check_size (self, header->width, header->height);
  if (tags_need_dolby_vision (stream))
    findings_set_error (findings, DOLBY_VISION_5);
  if (stream->disposition & AV_DISPOSITION_DEPENDENT)
    findings_set_error (
        findings, "Its picture is stored in tiles or layers. Save it as one picture.");
  if (!self->still_caps && !findings->error)
    open_decoder (self);
  return self;
}

static void
measure (Track *self, GstCaps *caps, GstBuffer *buffer, const Place *place)
{
  GST_BUFFER_PTS (buffer) = place->start;
  GST_BUFFER_DURATION (buffer) = place->duration;
  meter_push (self->meter, caps, buffer, place->follows_hole);
  progress_step (self->source->progress);
  self->source->progress->position = place->start;
}

/* A stream that has had one interlaced frame stays mixed, so that its caps do not flicker. */
static GstCaps *
describe_frame (Track *self, AVFrame *frame, GstBuffer *buffer)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  const AVRational aspect =
      av_guess_sample_aspect_ratio (self->source->format, self->stream, frame);
  const enum AVFieldOrder order = ffmpeg_field_order (frame);

  if (order != AV_FIELD_PROGRESSIVE) {
    GST_BUFFER_FLAG_SET (buffer,
        GST_VIDEO_BUFFER_FLAG_INTERLACED | (order == AV_FIELD_TT ? GST_VIDEO_BUFFER_FLAG_TFF : 0));
    self->was_interlaced = TRUE;
  }

  GstCaps *caps = gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING,
      gst_video_format_to_string (meta->format), "width", G_TYPE_INT, frame->width, "height",
      G_TYPE_INT, frame->height, "framerate", GST_TYPE_FRACTION, self->rate.num, self->rate.den,
      "interlace-mode", G_TYPE_STRING, self->was_interlaced ? "mixed" : "progressive", NULL);

  if (aspect.num > 0)
    gst_caps_set_simple (
        caps, "pixel-aspect-ratio", GST_TYPE_FRACTION, aspect.num, aspect.den, NULL);
  tags_label (&self->tags, frame, self->bitstream, caps, self->findings);
  return caps;
}

static void
add_frame (Track *self, AVFrame *frame)
{
  const gboolean is_damaged = frame->flags & AV_FRAME_FLAG_CORRUPT || frame->decode_error_flags;
  const AVPixFmtDescriptor *pixels = av_pix_fmt_desc_get (frame->format);
  Place place;

  set_period (self);
  if (!ledger_add_picture (self->ledger, frame->pts, is_damaged, &place) ||
      !check_size (self, frame->width, frame->height))
    return;

  GstBuffer *buffer = picture_wrap (frame, &self->scaler);

  if (!buffer) {
    findings_set_error (
        self->findings, "Its %s pictures cannot be converted. " NO_MEMORY, pixels->name);
    return;
  }

  g_autoptr (GstCaps) caps = describe_frame (self, frame, buffer);

  if (self->findings->depth == 0)
    self->findings->depth = pixels->comp[0].depth;
  if (frame->colorspace == AVCOL_SPC_ICTCP)
    meter_use_ictcp (self->meter);
  tags_read_timecode (&self->tags, frame, self->rate, place.start, self->findings);
  measure (self, caps, buffer, &place);
}

/* Returns whether the decoder may have more to give. */
static gboolean
check_code (Track *self, gint code)
{
  if (complaints_show_no_memory (code))
    return findings_set_error (self->findings, NO_MEMORY);
  if (code == AVERROR (EAGAIN) || code == AVERROR_EOF)
    return FALSE;
  if (code < 0)
    note_fault (self, av_err2str (code));
  return !self->findings->error;
}

/* A NULL packet drains the decoder. */
static void
decode (Track *self, const AVPacket *packet)
{
  g_autoptr (AVFrame) frame = av_frame_alloc ();
  gint sent;

  if (!frame) {
    findings_set_error (self->findings, NO_MEMORY);
    return;
  }
  do {
    sent = avcodec_send_packet (self->decoder, packet);
    for (gint code = sent == AVERROR (EAGAIN) ? 0 : sent; check_code (self, code);) {
      code = avcodec_receive_frame (self->decoder, frame);
      if (code >= 0)
        add_frame (self, frame);
    }
  } while (sent == AVERROR (EAGAIN) && !self->findings->error);
}

static void
decode_still (Track *self, const AVPacket *packet, gint64 serial)
{
  Place place;

  if (ledger_add_picture (self->ledger, serial, FALSE, &place))
    measure (
        self, self->still_caps, gst_buffer_new_memdup (packet->data, (gsize) packet->size), &place);
}

static gboolean
is_uncompressed (enum AVCodecID codec)
{
  static const gchar *const names[] = { "rawvideo", "v210", "v308", "v408", "v410", "r210", "r10k",
    NULL };

  return g_strv_contains (names, avcodec_get_name (codec));
}

/* A download that did not finish leaves zeros, which many decoders take without a word. They are a
 * picture only in uncompressed R'G'B' or grey. */
static gboolean
is_blank (const Track *self, const AVPacket *packet)
{
  const AVPixFmtDescriptor *pixels = av_pix_fmt_desc_get (self->stream->codecpar->format);
  const gboolean may_be_black = pixels &&
      (pixels->nb_components < 3 || pixels->flags & AV_PIX_FMT_FLAG_RGB) &&
      is_uncompressed (self->tags.codec);

  return !may_be_black && is_all_zeros (packet->data, (gsize) packet->size);
}

static void
note_demuxer_fault (Track *self)
{
  if (!complaint_is_made (&self->source->complaint))
    return;

  const Length length = container_of (self->source->format)->length;

  ledger_note_loss (self->ledger);
  /* Where pictures are counted, the count shows whether this mattered. */
  if (length != LENGTH_OF_INDEX && length != LENGTH_IN_FRAMES)
    note_fault (self, self->source->complaint.text);
}

void
track_add_packet (Track *self, AVPacket *packet)
{
  const AVRational time_base = self->stream->time_base;
  const PacketInfo info = { ffmpeg_time (packet->pts, time_base),
    ffmpeg_time (packet->dts, time_base), MAX (ffmpeg_time (packet->duration, time_base), 0),
    packet->flags & AV_PKT_FLAG_KEY,
    packet->size > 0 ? packet->size <= MAX_EMPTY_SIZE : self->tags.codec == AV_CODEC_ID_THEORA,
    packet->flags & AV_PKT_FLAG_DISCARD };
  gint64 serial;

  if (self->findings->error)
    return;
  note_demuxer_fault (self);

  Complaint *complaint = ledger_add_packet (self->ledger, &info, &serial);

  if (!complaint || packet->size == 0)
    return;
  if (packet->flags & AV_PKT_FLAG_CORRUPT) {
    complaint_make (complaint, "part of a picture's data is missing");
    ledger_note_loss (self->ledger);
  }

  const BitstreamState state = bitstream_read (self->bitstream, packet, serial);

  if (state == BITSTREAM_HAS_ZEROS)
    complaint_make (complaint, "part of a picture's data is zeros");
  if (state == BITSTREAM_DOLBY_VISION_5) {
    findings_set_error (self->findings, DOLBY_VISION_5);
  } else if (is_blank (self, packet)) {
    complaint_make (complaint, "a picture's data is all zeros");
  } else if (self->still_caps) {
    decode_still (self, packet, serial);
  } else {
    /* The decoder hands the pts on to the frame, which so names its packet. */
    packet->pts = serial;
    packet->dts = NO_TIME;
    packet->flags &= ~AV_PKT_FLAG_DISCARD;
    self->decoder->opaque = complaint;
    decode (self, packet);
  }
}

void
track_close (Track *self, Promise promise)
{
  Findings *findings = self->findings;

  if (self->decoder && !findings->error)
    decode (self, NULL);
  avcodec_free_context (&self->decoder);
  meter_close (self->meter);
  note_demuxer_fault (self);
  if (!findings->error)
    ledger_close (self->ledger, promise);
  if (self->fault)
    findings_set_damage (findings, self->fault);
  else if (complaint_is_made (&self->source->complaint) && findings->missing.count == 0)
    findings_add_warning (findings, "Its container has a fault: %s.", self->source->complaint.text);
  if (is_uncompressed (self->tags.codec))
    findings_add_unknown (
        findings, "Its pictures are not compressed, so wrong bytes in them cause no error.");

  ledger_free (self->ledger);
  bitstream_free (self->bitstream);
  sws_freeContext (self->scaler);
  gst_clear_caps (&self->still_caps);
  g_free (self->fault);
  g_free (self);
}
