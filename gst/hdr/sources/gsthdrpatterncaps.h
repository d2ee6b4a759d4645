/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Chooses a pattern source's caps from what downstream takes. */
#pragma once

#include "hdr/caps/gsthdrstream.h"

G_BEGIN_DECLS

typedef struct {
  GstHdrSignal signal;
  gboolean needs_sub_black;
} GstHdrPatternNeeds;

GstCaps *gst_hdr_pattern_template_caps (void);

/* Fixed caps, or NULL and an error. With caps, `warning` is set if an element further on wants what
 * the source would refuse, and one in between, such as videoconvert, hides that. */
GstCaps *gst_hdr_pattern_choose_caps (
    const GstHdrPatternNeeds *needs, GstCaps *downstream, GError **warning, GError **error);

G_END_DECLS
