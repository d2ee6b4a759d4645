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
/* Fixed caps for the source pad, or NULL if its peer takes none. */
GstCaps *gst_hdr_scope_choose_caps_without_input (GstPad *srcpad);

/* The output is progressive, so its buffers have none of these. */
#define GST_HDR_SCOPE_FIELD_FLAGS                                                                  \
  (GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF | GST_VIDEO_BUFFER_FLAG_RFF |      \
      GST_VIDEO_BUFFER_FLAG_ONEFIELD)

G_END_DECLS
