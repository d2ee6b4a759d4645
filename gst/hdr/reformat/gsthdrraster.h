/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrconvert's choice of a raster: the size, pixel shape, scan and rate of its output. */
#pragma once

#include "hdr/caps/gsthdrnegotiation.h"

G_BEGIN_DECLS

#define GST_HDR_MODE_AUTO 0
#define GST_TYPE_HDR_MODE (gst_hdr_mode_get_type ())
GType gst_hdr_mode_get_type (void);

/* All that can be put out in a mode. */
GstCaps *gst_hdr_mode_caps (gint mode);
/* Such as "1080i25", or "640x480p12.5". */
void gst_hdr_raster_describe (const GstVideoInfo *info, GString *text);
/* The field, 0 for the top, that usually comes first in pictures of this height. */
gint gst_hdr_usual_first_field (gint height);

/* Makes `stream` describe the picture as it would go out if nothing asked for a change, and gives
 * caps for that. `first_field` is HDR_NO_FIELD for a progressive picture. */
GstCaps *gst_hdr_raster_model (
    GstHdrStream *stream, const GstCaps *caps, gboolean is_transposed, gint first_field);
/* GstHdrConverterClass's negotiate (), for such a model. */
GstCaps *gst_hdr_raster_negotiate (const GstHdrRequest *request, const GstCaps *model_caps,
    const GstHdrStream *model, GstCaps *downstream, gboolean *relabelled, GError **error);

G_END_DECLS
