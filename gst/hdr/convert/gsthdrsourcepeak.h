/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The source-peak property of hdrmap and hdrtranscode. */
#pragma once

#include "hdr/caps/gsthdrstream.h"
#include "methods/transcode.h"

G_BEGIN_DECLS

/* The property if it is set, else the input's metadata, else 0. In cd/m2. */
gdouble gst_hdr_source_peak (gdouble property, const GstHdrStream *input);
/* Posts a warning when the property becomes too low to be meant. `warned` is the caller's memory of
 * that, and starts FALSE. */
void gst_hdr_source_peak_check (gpointer element, gdouble property, gboolean *warned);
/* GstHdrConverterClass's unasked_clip (), for a conversion with the properties in `options`. */
gdouble gst_hdr_unasked_clip (
    HdrTranscodeOptions options, const GstHdrStream *input, const GstHdrStream *output);

G_END_DECLS
