/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The output caps of hdrscope, which share nothing with the input's but the frame rate. */
#pragma once

#include <gst/base/gstbasetransform.h>

G_BEGIN_DECLS

GstCaps *gst_hdr_scope_src_caps (void);
/* GstBaseTransformClass's functions of these names. */
GstCaps *gst_hdr_scope_transform_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *filter);
GstCaps *gst_hdr_scope_fixate_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *other_caps);

G_END_DECLS
