/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The ancillary packets of SMPTE ST 291-1 in a GstAncillaryMeta, as bytes. Before GStreamer 1.24 no
 * meta is such a packet. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

typedef struct {
  guint8 data[255];
  gsize size;
  guint16 line; /* 0 in a second field */
} GstHdrPacket;

/* FALSE if the meta is not a packet. */
gboolean gst_hdr_packet_read (GstHdrPacket *packet, const GstMeta *meta);
/* Adds a packet of up to 255 bytes. A `line` of 0 is any line. */
void gst_hdr_packet_add (GstBuffer *buffer, guint id, guint16 line, const guint8 *data, gsize size);

G_END_DECLS
