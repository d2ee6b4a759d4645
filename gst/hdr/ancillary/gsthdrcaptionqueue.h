/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Captions that wait for a frame. They go in and out as the triplets of CTA-708's cc_data: a marker
 * and a pair of bytes. Padding is dropped on the way in and made again on the way out. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

#define GST_HDR_MAX_CC_COUNT 31

/* The bits of a triplet's first byte. */
enum {
  GST_HDR_CC_FIELD_1 = 0,
  GST_HDR_CC_FIELD_2 = 1,
  GST_HDR_CC_DTVCC_DATA = 2,
  GST_HDR_CC_DTVCC_START = 3,
  GST_HDR_CC_TYPE = 3,
  GST_HDR_CC_VALID = 4,
  GST_HDR_CC_MARKER = 0xf8,
};

/* What a frame carries at one frame rate. */
typedef struct {
  guint cc_count; /* triplets */
  guint n_608;    /* how many of those are for CTA-608, in fields that take turns */
  guint cdp_code; /* 0 if SMPTE ST 334-2 has none for the rate */
} GstHdrCaptionRate;

/* Each queue holds about four seconds. */
typedef struct {
  guint16 pairs[120];
  guint length;
  guint16 last_in;
  guint16 last_out;  /* 0 after padding or a repeat */
  gboolean had_null; /* since `last_in` */
  gboolean has_waited;
} GstHdr608Queue;

typedef struct {
  guint8 triplets[2400][3];
  guint length;
  guint n_open, n_missing; /* the triplets that an unfinished packet has, and those that it lacks */
  guint n_waits;
} GstHdrDtvccQueue;

/* All zero is empty. */
typedef struct {
  GstHdr608Queue fields[2];
  guint next_field;
  GstHdrDtvccQueue dtvcc;
} GstHdrCaptionQueue;

GstHdrCaptionRate gst_hdr_caption_rate (const GstVideoInfo *info);

/* FALSE if a queue was full. It is then emptied, so that the captions are on time again. */
gboolean gst_hdr_caption_queue_push (GstHdrCaptionQueue *queue, const guint8 triplet[3]);
/* Fills `cc_data` with the `rate->cc_count` triplets of one frame. */
void gst_hdr_caption_queue_pop (
    GstHdrCaptionQueue *queue, const GstHdrCaptionRate *rate, guint8 *cc_data);
gboolean gst_hdr_caption_queue_is_empty (const GstHdrCaptionQueue *queue);

G_END_DECLS
