/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the still-image formats have in common: limits, and what a file says of its picture. */
#pragma once

#include "hdr/caps/gsthdrstream.h"

G_BEGIN_DECLS

/* With HDR_MAX_DIMENSION, these bound the memory that a file can make a decoder take. */
#define GST_HDR_STILL_MAX_PIXELS (8192 * 8192)
#define GST_HDR_STILL_MAX_BYTES ((gsize) 1 << 30)

/* The co-sited chroma subsampling that an R'G'B' picture was made from. The pixels that had chroma
 * samples still hold them, so a decoder can give them back unfiltered. Files store these values. */
typedef enum {
  GST_HDR_SAMPLING_FULL = 0,
  GST_HDR_SAMPLING_422 = 1,
  GST_HDR_SAMPLING_420 = 2,
} GstHdrSampling;

typedef struct {
  gint width, height;
  gboolean has_alpha;
  gboolean is_grey;  /* when reading */
  gint par_n, par_d; /* 0 if the file does not say */
  gint fps_n, fps_d; /* likewise */
  GstHdrMetadata metadata;
  GstHdrSampling sampling;
} GstHdrStill;

/* Memory that is kept from one picture to the next. Starts as all zero. */
typedef struct {
  guint8 *data;
  gsize size;
} GstHdrScratch;

gboolean gst_hdr_still_check_size (gint64 width, gint64 height, GError **error);
/* Full, unless the stream's chroma samples lie exactly on pixels of a progressive picture. */
GstHdrSampling gst_hdr_stream_sampling (const GstHdrStream *stream);

/* Lays out a progressive picture, in a format with no subsampling. Its content is undefined. */
gboolean gst_hdr_scratch_frame (GstHdrScratch *scratch, const HdrFormat *format, gint width,
    gint height, HdrFrame *frame, GError **error);
void gst_hdr_scratch_clear (GstHdrScratch *scratch);

/* Sets a GST_STREAM_ERROR, named without its prefix, and gives FALSE. */
#define GST_HDR_STILL_FAIL(error, code, ...)                                                       \
  (g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_##code, __VA_ARGS__), FALSE)

G_END_DECLS
