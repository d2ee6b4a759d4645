/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The attributes that say what an OpenEXR file's numbers mean. docs/stills.md lists them. */
#pragma once

#include "hdr/stills/exr/exr-context.h"
#include "hdr/stills/exr/exr-light.h"

G_BEGIN_DECLS

#define GST_TYPE_HDR_NORMALIZATION (gst_hdr_normalization_get_type ()) /* HdrNormalization */
GType gst_hdr_normalization_get_type (void);

typedef struct {
  GstHdrStill still;
  HdrLinearLight light;
} HdrExrHeader;

/* Reads everything except has_alpha and is_grey. `normalization` is for a file that records none.
 * The caller frees any warning. */
gboolean hdr_exr_read_header (const HdrExr *exr, int part, HdrNormalization normalization,
    HdrExrHeader *header, gchar **warning, GError **error);
/* Adds the one part, with its channels and attributes. */
exr_result_t hdr_exr_write_header (
    const HdrExr *exr, const HdrExrHeader *header, exr_compression_t compression);

G_END_DECLS
