/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The warnings for what an output format cannot carry. */
#pragma once

#include "kernels/kernels.h"
#include "hdr/caps/gsthdrstream.h"

G_BEGIN_DECLS

typedef enum {
  GST_HDR_LOSS_ALPHA = 1 << 0,
  GST_HDR_LOSS_DEPTH = 1 << 1, /* HDR in 8 bits */
  GST_HDR_LOSS_COLOR = 1 << 2, /* a grey format */
} GstHdrLosses;

/* The allow-loss property, of GstHdrLosses. */
GParamSpec *gst_hdr_allow_loss_param_spec (void);
/* What is lost when a picture in `from`, which may be NULL, is written to `output`. */
GstHdrLosses gst_hdr_losses_between (const HdrFormat *from, const GstHdrStream *output);
/* Posts a warning for each loss that is not in `warned`, and adds it there. */
void gst_hdr_warn_of_losses (
    gpointer element, GstHdrLosses losses, const HdrFormat *to, GstHdrLosses *warned);

/* Whether every `step`th row, from `first` on, is opaque, so that dropping the key loses nothing.
 * The format must have alpha. */
gboolean gst_hdr_rows_are_opaque (
    const HdrKernels *kernels, const HdrFrame *picture, int first, int step);

G_END_DECLS
