/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Buffer sizes, pools and metas for a transform between pictures. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* In bytes. FALSE for NULL, and for caps that are not fixed raw video. */
gboolean gst_hdr_picture_size (const GstCaps *caps, gsize *size);
/* Makes an allocation query for raw video name a pool of aligned pictures, if it names none. */
void gst_hdr_allocation_complete (GstQuery *query);
/* Tells whoever asks that `n` more of its buffers are held. */
void gst_hdr_allocation_add_buffers (GstQuery *query, guint n);
/* Whether a meta still holds when the colours change and the geometry does not. */
gboolean gst_hdr_meta_survives (const GstMeta *meta);
/* Whether a meta is HDR metadata for its frame, which a conversion makes untrue. */
gboolean gst_hdr_meta_describes_light (const GstMeta *meta);

G_END_DECLS
