/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Why the next element takes nothing that this one can put out. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* The cause and its cure, in static sentences, or NULL if no one field explains the refusal.
 * `offered` is all that the element can make of its input. This queries the pad's peer. */
const gchar *gst_hdr_find_refusal (GstPad *srcpad, const GstCaps *offered);
/* The same, but it falls back on general advice. */
const gchar *gst_hdr_explain_refusal (GstPad *srcpad, const GstCaps *offered);

G_END_DECLS
