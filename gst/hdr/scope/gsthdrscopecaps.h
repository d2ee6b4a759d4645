/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The output caps of hdrscope, which share nothing with the input's but the frame rate. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

GstCaps *gst_hdr_scope_src_caps (void);
/* What the pad opposite `direction` can have. */
GstCaps *gst_hdr_scope_transform_caps (GstPadDirection direction, GstCaps *caps, GstCaps *filter);
/* Takes `caps`. */
GstCaps *gst_hdr_scope_fixate_src_caps (GstCaps *caps);

G_END_DECLS
