/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which of a buffer's metas are still true after its picture has been worked on. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

typedef enum {
  GST_HDR_AFFECTS_PEAKS = 1 << 0,  /* a filter or a graphic may have made some pixels brighter */
  GST_HDR_AFFECTS_COLORS = 1 << 1, /* the signal, or the light all over */
  GST_HDR_AFFECTS_CODING = 1 << 2, /* the pixel format, the range or the colorimetry */
  GST_HDR_AFFECTS_SIZE = 1 << 3,
  GST_HDR_AFFECTS_RATE = 1 << 4,
  GST_HDR_AFFECTS_ALL = (1 << 5) - 1,
} GstHdrEffects;

/* Whether a meta's tags let it go to another buffer with the same geometry. */
gboolean gst_hdr_meta_survives (const GstMeta *meta);
/* An ancillary packet's DID and SDID, as in GstVideoAncillaryDID16. 0 for any other meta. */
guint gst_hdr_meta_packet_id (const GstMeta *meta);
/* Whether a meta states something that these effects make untrue, which its tags do not tell. */
gboolean gst_hdr_meta_is_outdated (const GstMeta *meta, GstHdrEffects effects);
/* Removes such metas from a writable buffer. */
void gst_hdr_buffer_remove_outdated (GstBuffer *buffer, GstHdrEffects effects);

/* Whether a meta says where the picture lies in its buffer. */
gboolean gst_hdr_meta_is_layout (const GstMeta *meta);
/* Whether a meta describes the picture, and so belongs on a repeat of it too. */
gboolean gst_hdr_meta_is_of_picture (const GstMeta *meta);
void gst_hdr_meta_copy (GstBuffer *to, GstMeta *meta, GstBuffer *from);
/* A new buffer with the memory and the layout of `picture`, and nothing else. */
GstBuffer *gst_hdr_buffer_share_picture (GstBuffer *picture);

G_END_DECLS
