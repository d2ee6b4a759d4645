/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Buffer sizes and pools for a transform between pictures. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* In bytes. FALSE for NULL, and for caps that are not fixed raw video. */
gboolean gst_hdr_picture_size (const GstCaps *caps, gsize *size);
/* Makes an allocation query for raw video name a pool of aligned pictures, if it names none. */
void gst_hdr_allocation_complete (GstQuery *query);
/* Tells whoever asks that `n` more of its buffers are held. */
void gst_hdr_allocation_add_buffers (GstQuery *query, guint n);

G_END_DECLS
