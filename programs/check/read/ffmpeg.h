/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* FFmpeg's libraries with GLib's automatic cleanup, and what differs between their releases. */
#pragma once

#include <gst/gst.h>
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

#include "measure/timeline.h"

/* Times in the reader are signed nanoseconds. */
#define NO_TIME AV_NOPTS_VALUE

/* A time of over thirty years is taken for damage, so that sums do not overflow. */
static inline gint64
ffmpeg_time (gint64 ticks, AVRational time_base)
{
  const gint64 limit = HDR_SECOND * HDR_SECOND;
  const gint64 time =
      ticks == NO_TIME ? NO_TIME : av_rescale_q (ticks, time_base, (AVRational){ 1, HDR_SECOND });

  return time > -limit && time < limit ? time : NO_TIME;
}

static inline void
ffmpeg_packet_free (AVPacket *packet)
{
  av_packet_free (&packet);
}

static inline void
ffmpeg_frame_free (AVFrame *frame)
{
  av_frame_free (&frame);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (AVPacket, ffmpeg_packet_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AVFrame, ffmpeg_frame_free)

/* These two return NULL if there is none of that type. */
static inline gconstpointer
ffmpeg_frame_data (const AVFrame *frame, enum AVFrameSideDataType type)
{
  const AVFrameSideData *found = av_frame_get_side_data (frame, type);

  return found ? found->data : NULL;
}

static inline gconstpointer
ffmpeg_stream_data (const AVStream *stream, enum AVPacketSideDataType type)
{
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
  const AVPacketSideData *found = av_packet_side_data_get (
      stream->codecpar->coded_side_data, stream->codecpar->nb_coded_side_data, type);

  return found ? found->data : NULL;
#else
  return av_stream_get_side_data (stream, type, NULL);
#endif
}

static inline enum AVFieldOrder
ffmpeg_field_order (const AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_INTERLACED
  const gboolean is_interlaced = frame->flags & AV_FRAME_FLAG_INTERLACED;
  const gboolean is_top_first = frame->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST;
#else
  const gboolean is_interlaced = frame->interlaced_frame, is_top_first = frame->top_field_first;
#endif

  return !is_interlaced ? AV_FIELD_PROGRESSIVE : is_top_first ? AV_FIELD_TT : AV_FIELD_BB;
}
