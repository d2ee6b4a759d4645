/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A graphic changes a picture's light, so MaxCLL, MaxFALL and dynamic metadata no longer hold. They
 * go even while no graphic shows, or the caps would change with every subtitle. The mastering
 * display stays, since it does not describe the content. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* A copy of any caps without those fields. */
GstCaps *gst_hdr_caps_without_light (const GstCaps *caps);
/* The output for a programme's fixed caps. It has a light level only if the peer of `srcpad`
 * insists on one of its own. */
GstCaps *gst_hdr_keyed_caps (GstPad *srcpad, const GstCaps *programme);
/* Takes a buffer, and gives it without its dynamic metadata. A writable one stays the same. */
GstBuffer *gst_hdr_buffer_without_light (GstBuffer *buffer);

G_END_DECLS
