/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "container.h"

#include <libavutil/opt.h>
#include <math.h>
#include <string.h>

/* A stated duration may count a last packet that has none. A short clip is allowed a quarter. */
#define SLACK HDR_SECOND
#define ROUNDING (HDR_SECOND / 20)
/* FFmpeg's stand-in for the length of an AVI file that it writes to a pipe. */
#define UNKNOWN_AVI_LENGTH (1 << 30)
#define MAX_ZEROS 4096
#define BOX_HEADER_SIZE 8
#define BOX_TYPE_SIZE 4

/* clang-format off */
static const Container containers[] = {
  /* demuxer                   name                   length            steady recording zeros */
  { "mov,mp4,m4a,3gp,3g2,mj2", "MP4 file",            LENGTH_OF_INDEX },
  { "mxf",                     "MXF file",            LENGTH_IN_FRAMES, TRUE },
  { "avi",                     "AVI file",            LENGTH_IN_FRAMES },
  { "matroska,webm",           "Matroska file",       LENGTH_OF_FILE },
  { "flv",                     "FLV file",            LENGTH_OF_FILE },
  { "asf",                     "ASF file",            LENGTH_OF_FILE,   TRUE },
  { "mpegts",                  "transport stream",    LENGTH_NONE,      TRUE,  TRUE,     256 },
  { "mpeg",                    "programme stream",    LENGTH_NONE,      TRUE,  TRUE,     MAX_ZEROS },
};
static const Container bare =
  { "",                        "bare stream",         LENGTH_NONE,      FALSE, TRUE,     MAX_ZEROS };
static const Container other =
  { "",                        "kind of file",        LENGTH_NONE,      TRUE,  FALSE,    MAX_ZEROS };
/* clang-format on */

void
extent_add (Extent *extent, const AVStream *stream, const AVPacket *packet)
{
  const gint64 time =
      ffmpeg_time (packet->pts != NO_TIME ? packet->pts : packet->dts, stream->time_base);
  const gint64 duration = MAX (ffmpeg_time (packet->duration, stream->time_base), 0);

  if (time != NO_TIME) {
    extent->start = extent->n_packets == 0 ? time : MIN (extent->start, time);
    extent->end = MAX (extent->end, time + duration);
  }
  extent->total_duration += MIN (duration, G_MAXINT64 - extent->total_duration);
  if (extent->n_packets == 0) {
    extent->start_byte = packet->pos;
  } else if (packet->pos - extent->last_byte > extent->longest_stride) {
    extent->longest_stride = packet->pos - extent->last_byte;
    extent->time_after_stride = time;
  }
  extent->last_byte = packet->pos;
  extent->end_byte = MAX (extent->end_byte, packet->pos + packet->size);
  extent->n_packets++;
}

const Container *
container_of (const AVFormatContext *format)
{
  for (gsize i = 0; i < G_N_ELEMENTS (containers); i++)
    if (g_str_equal (format->iformat->name, containers[i].demuxer))
      return &containers[i];
  return format->iformat->flags & AVFMT_NOTIMESTAMPS ? &bare : &other;
}

gint64
container_start (const AVFormatContext *format)
{
  const Container *container = container_of (format);
  const gint64 start = ffmpeg_time (format->start_time, AV_TIME_BASE_Q);

  if (container->length == LENGTH_IN_FRAMES)
    return 0;
  return container->is_recording || start == NO_TIME ? NO_TIME : MAX (start, 0);
}

/* NO_TIME if the header has none, as in a file that was written to a pipe. */
static gint64
stated_length (const AVFormatContext *format, const AVStream *stream)
{
  const Length length = container_of (format)->length;
  /* The demuxer shortens an AVI stream's duration to fit a file that is cut. */
  const gboolean is_avi = g_str_equal (format->iformat->name, "avi");
  const gint64 ticks = is_avi ? stream->nb_frames % UNKNOWN_AVI_LENGTH : stream->duration;
  const gint64 time = length == LENGTH_OF_FILE ? ffmpeg_time (format->duration, AV_TIME_BASE_Q)
                                               : ffmpeg_time (ticks, stream->time_base);

  if (length == LENGTH_NONE || time <= 0)
    return NO_TIME;
  return is_avi || format->duration_estimation_method == AVFMT_DURATION_FROM_STREAM ? time
                                                                                    : NO_TIME;
}

/* Muxers count a duration from zero or from the first packet, so either will do. */
static gboolean
falls_short (const Extent *extent, gint64 length)
{
  return extent->end - MIN (extent->start, 0) < length - MIN (SLACK, length / 4);
}

/* Once the demuxer has found damage, any shortfall is real. */
static gint64
promised_end_of_file (const Source *source, const Extent *extent, gint64 length)
{
  const gint64 end = length + ROUNDING >= extent->end ? length : extent->start + length;
  const gboolean is_short = complaint_is_made (&source->complaint) ? extent->end + ROUNDING < end
                                                                   : falls_short (extent, length);

  return is_short ? end : NO_TIME;
}

static gint64
promised_end (
    const Source *source, AVStream *stream, const Extent *of_stream, const Extent *of_file)
{
  const gint64 length = stated_length (source->format, stream);

  if (length == NO_TIME)
    return NO_TIME;
  switch (container_of (source->format)->length) {
    case LENGTH_OF_FILE:
      return promised_end_of_file (source, of_file, length);
    case LENGTH_OF_INDEX:
      if (of_stream->n_packets >= avformat_index_get_entries_count (stream) &&
          (!falls_short (of_stream, length) || of_stream->total_duration >= length))
        return NO_TIME;
      return length + MAX (ffmpeg_time (stream->start_time, stream->time_base), 0);
    default:
      return ffmpeg_time (of_stream->n_packets, stream->time_base) < length ? length : NO_TIME;
  }
}

static gboolean
is_fragmented (const AVFormatContext *format, const AVStream *stream)
{
  return container_of (format)->length == LENGTH_OF_INDEX &&
      stream->nb_frames < avformat_index_get_entries_count (stream);
}

/* The demuxer's average rate comes from the durations that the fragments state. */
static gboolean
lacks_fragments (AVStream *stream)
{
  const gint count = avformat_index_get_entries_count (stream);
  const gint64 first =
      ffmpeg_time (avformat_index_get_entry (stream, 0)->timestamp, stream->time_base);
  const gint64 last =
      ffmpeg_time (avformat_index_get_entry (stream, count - 1)->timestamp, stream->time_base);

  return first != NO_TIME && last != NO_TIME && stream->avg_frame_rate.num > 0 &&
      last - first > ffmpeg_time (count, av_inv_q (stream->avg_frame_rate));
}

/* Where pictures are timed by counting, a hole makes the end come early. It shows as bytes that the
 * demuxer skipped, about as many as the lost pictures would fill. */
static gint64
find_hole (const Extent *extent, gint64 promised)
{
  if (extent->n_packets < 3 || extent->end <= extent->start)
    return NO_TIME;

  const gdouble count = (gdouble) extent->n_packets;
  const gdouble stride =
      (gdouble) (extent->last_byte - extent->start_byte - extent->longest_stride) / (count - 2);
  const gdouble n_lost =
      count * (gdouble) (promised - extent->end) / (gdouble) (extent->end - extent->start);
  const gdouble n_skipped = (gdouble) extent->longest_stride / stride - 1;

  return n_skipped > 0.5 && fabs (n_skipped - n_lost) < 0.5 + n_lost / 10
      ? extent->time_after_stride
      : NO_TIME;
}

Promise
container_promise (
    const Source *source, AVStream *stream, const Extent *of_stream, const Extent *of_file)
{
  const gint64 end = promised_end (source, stream, of_stream, of_file);
  const gboolean is_counted = container_of (source->format)->length == LENGTH_IN_FRAMES;

  return (Promise){ end, is_counted && end != NO_TIME ? find_hole (of_stream, end) : NO_TIME,
    is_fragmented (source->format, stream) && lacks_fragments (stream) };
}

static void
judge_ends (const Source *source, const Extent *of_file, Findings *findings)
{
  const gsize count = container_of (source->format)->max_zeros;
  guint8 bytes[MAX_ZEROS];
  const gint64 ends[] = { 0, source->size - (gint64) count };
  gint64 packet_size = 0;

  /* A still may end in black rows. */
  for (gsize i = 0; of_file->n_packets > 1 && i < G_N_ELEMENTS (ends); i++)
    if (source_peek (source, ends[i], bytes, count) && is_all_zeros (bytes, count))
      findings_set_error (findings,
          "It %s with zeros, so pictures are missing for a time that cannot be known. " AGAIN,
          i == 0 ? "starts" : "ends");
  /* Only a transport stream has packets of one size. */
  av_opt_get_int (source->format, "ts_packetsize", AV_OPT_SEARCH_CHILDREN, &packet_size);
  if (packet_size > 0 && source->size % packet_size != 0)
    findings_set_damage (findings, "it starts or ends inside a packet, and may be cut short");
}

/* The demuxer takes any bytes for the size of a box, and so may skip the rest of the file. */
static void
judge_last_fragment (const Source *source, const Extent *of_file, Findings *findings)
{
  gchar header[BOX_HEADER_SIZE + 1] = "";
  const gchar *type = header + BOX_HEADER_SIZE - BOX_TYPE_SIZE;
  g_autofree gchar *place = moment_describe (findings_moment (findings, findings->end));

  if (source_peek (source, of_file->end_byte, (guint8 *) header, BOX_HEADER_SIZE) &&
      (strspn (type, G_CSET_a_2_z) < BOX_TYPE_SIZE || g_str_equal (type, "moof")))
    findings_set_error (findings,
        "It is damaged or cut short after %s, and its last %" G_GINT64_FORMAT
        " bytes give no pictures. " AGAIN,
        place, source->size - of_file->end_byte);
}

void
container_judge (const Source *source, AVStream *stream, const Extent *of_file, Findings *findings)
{
  const Container *container = container_of (source->format);

  judge_ends (source, of_file, findings);
  if (is_fragmented (source->format, stream)) {
    judge_last_fragment (source, of_file, findings);
    findings_add_unknown (findings,
        "A fragmented MP4 file need not state its length, so it may be cut short between two "
        "fragments.");
  } else if (stated_length (source->format, stream) == NO_TIME && of_file->n_packets > 1) {
    findings_add_unknown (
        findings, "This %s states no length, so it may be cut short.", container->name);
  }
  if (container->length == LENGTH_OF_FILE && !container->is_steady)
    findings_add_unknown (findings,
        "This %s does not count its pictures, so a pause with no damage is read as a held picture.",
        container->name);
  if (container->length == LENGTH_IN_FRAMES && findings->is_cut_short)
    findings_add_unknown (findings,
        "This %s times its pictures by counting them, so those that are missing at the end may "
        "have been lost earlier.",
        container->name);
  if (source->format->iformat->flags & AVFMT_NOTIMESTAMPS && of_file->n_packets > 1)
    findings_add_unknown (
        findings, "It has no timestamps, so a hole shows only if it causes an error.");
}
