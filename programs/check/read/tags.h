/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a stream and its container say of the pictures: colour, light levels, orientation, timecode.
 */
#pragma once

#include "bitstream.h"
#include "source.h"

typedef struct {
  GstHdrLabels container, opening; /* `opening` is the bitstream's, at its first picture */
  GstHdrMessages messages;         /* the bitstream's latest */
  enum AVCodecID codec;
  gboolean has_opened, has_container_timecode;
} Tags;

/* Corrects a pixel format that FFmpeg has had to guess, from the stream's first packet. */
void tags_settle_format (AVStream *stream, const AVPacket *packet, Findings *findings);
/* Also gives the findings their orientation, and any timecode of the container. */
void tags_init (
    Tags *tags, const Source *source, const AVStream *stream, AVRational rate, Findings *findings);
/* Puts the labels to believe into the caps. The frame's own must come from the bitstream alone. */
void tags_label (
    Tags *tags, const AVFrame *frame, Bitstream *bitstream, GstCaps *caps, Findings *findings);
/* Follows the bitstream's timecode, if the container has none. `time` is the frame's. */
void tags_read_timecode (
    const Tags *tags, const AVFrame *frame, AVRational rate, GstClockTime time, Findings *findings);
/* Whether the container says that the pictures are Dolby's own, with no base layer for others. */
gboolean tags_need_dolby_vision (const AVStream *stream);
