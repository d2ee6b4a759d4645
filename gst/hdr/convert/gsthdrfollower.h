/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Follows a stream's pictures for dynamic highlights. Streaming thread only. */
#pragma once

#include "hdr/base/gsthdrfilter.h"
#include "methods/dynamic.h"

G_BEGIN_DECLS

typedef struct GstHdrFollower GstHdrFollower;

GstHdrFollower *gst_hdr_follower_new (void);
void gst_hdr_follower_free (GstHdrFollower *follower);
/* Forgets every picture so far. */
void gst_hdr_follower_reset (GstHdrFollower *follower);
/* For new caps or settings. What has been seen is kept, so that the curve does not jump. */
void gst_hdr_follower_configure (GstHdrFollower *follower, GstHdrFilter *filter,
    const HdrMapOptions *options, const HdrColorimetry *out);
/* The excess for this picture, for hdr_dynamic_recipe (). */
gdouble gst_hdr_follower_see (
    GstHdrFollower *follower, GstHdrFilter *filter, const GstHdrFrame *frame);

G_END_DECLS
