/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The captions that a stream has in one form, from the metas that come in to those that go out. A
 * stream may have the same captions in two forms, so the forms are never mixed. */
#pragma once

#include "hdr/ancillary/gsthdrcdp.h"

G_BEGIN_DECLS

typedef enum {
  /* GstVideoCaptionMeta */
  GST_HDR_CAPTION_608,
  GST_HDR_CAPTION_S334,
  GST_HDR_CAPTION_CC_DATA,
  GST_HDR_CAPTION_CDP,
  /* GstAncillaryMeta, as in SMPTE ST 334-1 */
  GST_HDR_CAPTION_S334_PACKET,
  GST_HDR_CAPTION_CDP_PACKET,
  GST_HDR_N_CAPTION_FORMS,
  GST_HDR_CAPTION_NONE = GST_HDR_N_CAPTION_FORMS,
} GstHdrCaptionForm;

/* All zero is empty. */
typedef struct {
  GstHdrCaptionQueue queue;
  GstHdrCdp cdp;
  guint8 line_offsets[2]; /* of each field, in ST 334-1 Annex A */
  guint16 packet_line;    /* where a packet came in the first field, or 0 */
} GstHdrCaptionTrack;

GstHdrCaptionForm gst_hdr_caption_form (const GstMeta *meta);

/* Queues the captions of a meta in the track's form. FALSE if some were lost. */
gboolean gst_hdr_caption_track_read (GstHdrCaptionTrack *track, const GstMeta *meta);
/* Notes a meta that goes out unchanged. */
void gst_hdr_caption_track_follow (GstHdrCaptionTrack *track, const GstMeta *meta);
/* Adds one frame's captions. At a rate that a CDP cannot state, its cc_data goes out alone. */
void gst_hdr_caption_track_write (
    GstHdrCaptionTrack *track, GstHdrCaptionForm form, GstBuffer *output, const GstVideoInfo *info);

G_END_DECLS
