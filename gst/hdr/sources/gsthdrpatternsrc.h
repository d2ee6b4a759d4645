/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The base of the pattern sources: it negotiates, keeps time and paints. A subclass lists the
 * patches. */
#pragma once

#include <gst/base/gstpushsrc.h>

#include "hdr/sources/gsthdrpatterncache.h"

G_BEGIN_DECLS

#define GST_TYPE_HDR_PATTERN_SRC (gst_hdr_pattern_src_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstHdrPatternSrc, gst_hdr_pattern_src, GST, HDR_PATTERN_SRC, GstPushSrc)

typedef struct {
  GstHdrSignal signal;
} GstHdrPatternSrcSettings;

/* A frame's place in the stream. */
typedef struct {
  guint64 number;
  GstClockTime start, end; /* in stream time; equal for a still picture */
} GstHdrPatternTime;

struct _GstHdrPatternSrcClass {
  GstPushSrcClass parent_class;

  GstDebugCategory *debug; /* the element's own */
  /* Full range is refused. */
  gboolean needs_sub_black;

  /* Adds a frame's patches to a black pattern. */
  void (*describe) (gconstpointer settings, HdrPattern *pattern, const GstHdrPatternTime *time);
};

G_END_DECLS
