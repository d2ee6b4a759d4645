/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Corrects the labels in the caps that leave one of GStreamer's parsers. */
#pragma once

#include "hdr/parse/gsthdrheaders.h"

G_BEGIN_DECLS

typedef struct {
  GstHdrCodec codec;
  const gchar *media_type, *parser;
} GstHdrCodecInfo;

/* Indexed by GstHdrCodec. */
extern const GstHdrCodecInfo gst_hdr_codecs[GST_HDR_CODEC_AV1 + 1];

/* Call it before the parser starts. It works through probes on the parser's pads, lasts as long as
 * they do, and posts its warnings and errors from the parser's bin. A second call does nothing. */
void gst_hdr_labeller_attach (GstElement *parser, GstHdrCodec codec);

G_END_DECLS
