/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What FFmpeg's decoders miss in H.264 and HEVC, read as hdrparse reads it. They keep HLG's
 * alternative transfer after a splice has ended it, and 5.1 has no light levels for H.264. */
#pragma once

#include "config.h"

#include "ffmpeg.h"
#include "hdr/caps/gsthdrlabels.h"

typedef struct Bitstream Bitstream;

typedef enum {
  BITSTREAM_OK,
  BITSTREAM_HAS_ZEROS, /* where the syntax allows none, though a decoder may not notice */
  BITSTREAM_DOLBY_VISION_5,
} BitstreamState;

#if HAVE_CODECPARSERS
/* NULL for another codec. The other functions take that, and find nothing. */
Bitstream *bitstream_new (const AVCodecParameters *codec);
void bitstream_free (Bitstream *bitstream);
BitstreamState bitstream_read (Bitstream *bitstream, const AVPacket *packet, gint64 serial);
/* Replaces `labels` with those of that packet's picture. Ask in the order of display. */
void bitstream_get_labels (Bitstream *bitstream, gint64 serial, GstHdrLabels *labels);
#else
#define bitstream_new(codec) NULL
#define bitstream_free(bitstream)
#define bitstream_read(bitstream, packet, serial) BITSTREAM_OK
#define bitstream_get_labels(bitstream, serial, labels)
#endif
