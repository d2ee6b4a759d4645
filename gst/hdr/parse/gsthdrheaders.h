/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The syntax of the headers before a coded picture. These functions take any bytes. */
#pragma once

#include "hdr/caps/gsthdrlabels.h"

G_BEGIN_DECLS

typedef enum {
  GST_HDR_CODEC_H264,
  GST_HDR_CODEC_H265,
  GST_HDR_CODEC_AV1,
} GstHdrCodec;

typedef struct {
  GstHdrCodec codec;
  guint length_size;   /* the bytes of each NAL unit's length, or 0 for start codes */
  gboolean is_annex_b; /* AV1's format with lengths */
} GstHdrFraming;

typedef enum {
  GST_HDR_PICTURE_NONE,
  GST_HDR_PICTURE_DEPENDENT, /* or any slice but a picture's first */
  GST_HDR_PICTURE_OPEN,      /* decoding can start here, and the sequence goes on */
  GST_HDR_PICTURE_CLOSED,    /* it starts a sequence */
} GstHdrPictureKind;

/* The readers add to this, so the headers may come in several buffers. All zero is none. */
typedef struct {
  GstHdrLabels labels;
  gboolean has_sequence_header, has_recovery_point, is_dolby_vision_5;
  GstHdrPictureKind picture;
} GstHdrHeaders;

/* These stop at the first slice or frame. */
void gst_hdr_headers_read_nals (
    GstHdrHeaders *headers, const GstHdrFraming *framing, const guint8 *data, gsize size);
void gst_hdr_headers_read_obus (
    GstHdrHeaders *headers, gboolean is_annex_b, const guint8 *data, gsize size);

/* These read codec_data. The first returns the `length_size` in it, or 0. */
guint gst_hdr_headers_read_nal_config (
    GstHdrHeaders *headers, GstHdrCodec codec, const guint8 *data, gsize size);
void gst_hdr_headers_read_av1_config (GstHdrHeaders *headers, const guint8 *data, gsize size);

/* Goes through a whole HEVC access unit, because Dolby Vision's data follows the slices. */
gboolean gst_hdr_is_dolby_vision_5 (const GstHdrFraming *framing, const guint8 *data, gsize size);

G_END_DECLS
