/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Carries metas over to a picture of another size. */
#pragma once

#include <gst/video/video.h>

#include "scale/scaler.h"

G_BEGIN_DECLS

typedef struct {
  const GstVideoInfo *in, *out;
  const HdrScaleGeometry *geometry; /* a cropped picture reaches outside the output */
} GstHdrScaling;

/* If the meta has a place in the picture, this adds a moved copy to `output`, and returns FALSE. It
 * returns TRUE for one that can be copied as it is. */
gboolean gst_hdr_scale_meta (
    GstBuffer *output, GstMeta *meta, GstBuffer *input, const GstHdrScaling *scaling);

G_END_DECLS
