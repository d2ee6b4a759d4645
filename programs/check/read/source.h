/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One local file, read by libavformat, which may open nothing else. */
#pragma once

#include "../findings.h"
#include "../jobs.h"
#include "complaint.h"

typedef struct {
  gint fd;
  gint64 size; /* 0 for a pipe */
  gint64 n_bytes_read;
  gint read_errno;
  Progress *progress;

  AVIOContext *io;
  AVFormatContext *format;
  /* The AVCodecParameters of the first streams, before probing mixed the bitstream's into them. */
  GPtrArray *headers;
  Complaint complaint; /* of the demuxer, after the header */
} Source;

/* On failure, the findings have the error. The source must be cleared either way. */
gboolean source_open (Source *source, const gchar *path, Progress *progress, Findings *findings);
void source_clear (Source *source);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Source, source_clear)

/* Reads on past damage, which goes into the complaint. FALSE at the end, or with an error in the
 * findings. */
gboolean source_read (Source *source, AVPacket *packet, Findings *findings);
/* What the container itself says of a stream, or NULL for one that its header does not have. */
const AVCodecParameters *source_header (const Source *source, const AVStream *stream);
/* FALSE unless the file has all those bytes. A pipe has none. */
gboolean source_peek (const Source *source, gint64 offset, guint8 *bytes, gsize count);
gboolean is_all_zeros (const guint8 *bytes, gsize count);
