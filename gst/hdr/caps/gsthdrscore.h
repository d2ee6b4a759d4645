/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one measure by which every element chooses a pixel format. */
#pragma once

#include "hdr/caps/gsthdrformats.h"

G_BEGIN_DECLS

/* What each difference costs: first what is lost, and then what is only slower or larger. */
enum {
  GST_HDR_COST_SHORT_STRIDE = 1000000,
  GST_HDR_COST_COARSE = 400000,
  GST_HDR_COST_LOST_ALPHA = 200000,
  GST_HDR_COST_COARSE_ALPHA = 100000,
  GST_HDR_COST_OTHER_PRIMARIES = 40000,
  GST_HDR_COST_LOST_BIT = 2000,
  GST_HDR_COST_LOST_CHROMA = 1800,
  GST_HDR_COST_REPACKED = 800,
  GST_HDR_COST_RGB_CHANGE = 400,
  GST_HDR_COST_MORE_CHROMA = 200,
  GST_HDR_COST_MORE_ALPHA = 100,
  GST_HDR_COST_MORE_BIT = 8,
  GST_HDR_COST_OTHER_LAYOUT = 4,
  GST_HDR_COST_OTHER = 2,
  GST_HDR_COST_NOT_PREFERRED = 1,
};

/* The cost of putting out `to` for a picture that is best kept in `from`, with at least `min_depth`
 * bits a sample. Less is better. */
guint gst_hdr_format_cost (const HdrFormat *to, const HdrFormat *from, int min_depth);

/* Amends the answer to a caps query, so that a source with a choice avoids the repacked formats
 * where that loses nothing. */
void gst_hdr_query_prefer_native_formats (GstQuery *query);

G_END_DECLS
