/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Follows the labels of a parsed stream: when each one starts to apply, and when it expires. */
#pragma once

#include "hdr/parse/gsthdrheaders.h"

G_BEGIN_DECLS

/* Set `framing.codec`, and the rest to zero. It owns no memory. */
typedef struct {
  GstHdrFraming framing;
  GstHdrLabels labels;  /* of the latest picture */
  GstHdrLabels opening; /* of the first picture since the input's codec_data */
  GstHdrHeaders config; /* from the input's codec_data */
  GstHdrHeaders next;   /* those since the latest picture */
  guint input_length_size;
  gboolean decoder_has_config, has_opened, is_running, repeats_messages, is_dolby_vision_5;
} GstHdrTracker;

/* The codec_data that the parser is given. It may hold messages that the parser leaves out. */
void gst_hdr_tracker_set_input_config (GstHdrTracker *tracker, const guint8 *data, gsize size);
/* The stream-format of the buffers, and any codec_data in their caps. */
void gst_hdr_tracker_set_format (
    GstHdrTracker *tracker, const gchar *stream_format, const guint8 *config, gsize size);
/* Reads the next buffer, and returns whether it has a picture, to which `labels` then apply. */
gboolean gst_hdr_tracker_read (GstHdrTracker *tracker, const guint8 *data, gsize size);
/* For a seek: the next picture may be from anywhere in the stream. */
void gst_hdr_tracker_flush (GstHdrTracker *tracker);

G_END_DECLS
