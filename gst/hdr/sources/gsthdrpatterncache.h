/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Painted pictures, kept for reuse. A pattern that stands still is painted once and every buffer
 * shares its memory. One that changes has only its changed rows painted again, in a picture that
 * downstream has let go of. */
#pragma once

#include "hdr/caps/gsthdrstream.h"
#include "patterns/pattern.h"

G_BEGIN_DECLS

typedef struct GstHdrPatternCache GstHdrPatternCache;

GstHdrPatternCache *gst_hdr_pattern_cache_new (const GstHdrStream *stream);
void gst_hdr_pattern_cache_free (GstHdrPatternCache *cache);

/* A new buffer that shows the pattern. On failure it posts an error on `element`. */
GstBuffer *gst_hdr_pattern_cache_get (
    GstHdrPatternCache *cache, GstElement *element, const HdrPattern *pattern);

G_END_DECLS
