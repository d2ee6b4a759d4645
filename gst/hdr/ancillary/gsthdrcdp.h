/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Caption distribution packets (SMPTE ST 334-2). */
#pragma once

#include "hdr/ancillary/gsthdrcaptionqueue.h"

G_BEGIN_DECLS

#define GST_HDR_MAX_CDP_SIZE 255

typedef struct {
  guint8 entries[16][7];
  guint length;
  gboolean has_changed;
} GstHdrCaptionServices;

/* What goes from one packet to the next, apart from the captions. It starts as all zero. */
typedef struct {
  guint16 sequence; /* of the next packet to go out */
  gboolean is_active;
  /* A list of services may be spread over several packets. Each that comes in whole goes out once,
   * unless a later one replaces it first. */
  GstHdrCaptionServices incoming, outgoing;
  guint n_sent; /* entries of `outgoing` */
  gboolean is_in_list, is_due;
} GstHdrCdp;

/* Finds the packet's `cc_count` triplets, which may be none. FALSE if the packet is malformed; what
 * came before the fault has still been found. */
gboolean gst_hdr_cdp_read (
    GstHdrCdp *cdp, const guint8 *data, gsize size, const guint8 **cc_data, guint *cc_count);
/* Notes a packet that goes out unchanged, so that the sequence continues from it. */
void gst_hdr_cdp_follow (GstHdrCdp *cdp, const guint8 *data, gsize size);
/* Makes a packet, and gives its size. It has no timecode section, which is optional. */
gsize gst_hdr_cdp_write (GstHdrCdp *cdp, const GstHdrCaptionRate *rate, const guint8 *cc_data,
    guint8 data[GST_HDR_MAX_CDP_SIZE]);

G_END_DECLS
