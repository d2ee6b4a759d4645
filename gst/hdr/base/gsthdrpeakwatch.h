/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A converter's two warnings about PQ that is brighter than it was taken to be: it is being
 * clipped, or it goes out under a lower MaxCLL that the caps downstream have fixed. */
#pragma once

#include "hdr/base/gsthdrfilter.h"
#include "measure/ceiling.h"

G_BEGIN_DECLS

typedef struct {
  HdrCeiling *ceiling; /* NULL while there is nothing to watch for */
  gdouble light;       /* cd/m2 */
  gboolean has_warned;
} GstHdrPeakLimit;

/* For the streaming thread. All zero is a watch that has not started. */
typedef struct {
  GstHdrPeakLimit clip, label;
} GstHdrPeakWatch;

/* `clip` is the input's light, in cd/m2, above which it is cut off although no property asks for
 * that, or 0. `own` is the metadata that the output would have if downstream fixed none. With
 * `keeps_light`, the output is as bright as the input. */
void gst_hdr_peak_watch_configure (GstHdrPeakWatch *watch, GstHdrFilter *filter, gdouble clip,
    const GstHdrMetadata *own, gboolean keeps_light);
/* For each input buffer, also one that passes untouched. */
void gst_hdr_peak_watch_look (GstHdrPeakWatch *watch, GstHdrFilter *filter, GstBuffer *input);
void gst_hdr_peak_watch_clear (GstHdrPeakWatch *watch);

G_END_DECLS
