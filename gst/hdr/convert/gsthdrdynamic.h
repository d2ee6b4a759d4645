/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Measures a stream's pictures for dynamic highlights. Streaming thread only. */
#pragma once

#include "hdr/base/gsthdrfilter.h"
#include "methods/dynamic.h"

G_BEGIN_DECLS

typedef struct GstHdrDynamic GstHdrDynamic;

GstHdrDynamic *gst_hdr_dynamic_new (void);
void gst_hdr_dynamic_free (GstHdrDynamic *dynamic);
/* Forgets every picture so far. */
void gst_hdr_dynamic_reset (GstHdrDynamic *dynamic);
/* For new caps or settings. What has been seen is kept, so that the curve does not jump. */
void gst_hdr_dynamic_configure (GstHdrDynamic *dynamic, GstHdrFilter *filter,
    const HdrMapOptions *options, const HdrColorimetry *out);
/* The excess for this picture, for hdr_dynamic_recipe (). Call gst_hdr_dynamic_configure () first.
 */
gdouble gst_hdr_dynamic_measure (
    GstHdrDynamic *dynamic, GstHdrFilter *filter, const GstHdrFrame *frame);

G_END_DECLS
