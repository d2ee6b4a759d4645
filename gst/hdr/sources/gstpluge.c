/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-pluge
 * @title: pluge
 *
 * The PLUGE of ITU-R BT.814, for setting a display's black level, in HLG, PQ or SDR.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 pluge signal=pq num-buffers=1 ! video/x-raw,format=v210 ! filesink location=p.v210
 * ]|
 */
#include "hdr/sources/gsthdrpatternsrc.h"
#include "patterns/bt814.h"

#define GST_TYPE_PLUGE (gst_pluge_get_type ())
G_DECLARE_FINAL_TYPE (GstPluge, gst_pluge, GST, PLUGE, GstHdrPatternSrc)

struct _GstPluge {
  GstHdrPatternSrc parent;
};

G_DEFINE_TYPE (GstPluge, gst_pluge, GST_TYPE_HDR_PATTERN_SRC)
GST_ELEMENT_REGISTER_DECLARE (pluge);
GST_ELEMENT_REGISTER_DEFINE (pluge, "pluge", GST_RANK_NONE, GST_TYPE_PLUGE);

static void
gst_pluge_describe (gconstpointer settings, HdrPattern *pattern, const GstHdrPatternTime *time)
{
  hdr_pattern_add_pluge (pattern);
}

static void
gst_pluge_class_init (GstPlugeClass *klass)
{
  GST_DEBUG_CATEGORY_INIT (GST_HDR_PATTERN_SRC_CLASS (klass)->debug, "hdrpluge", 0, "PLUGE");
  GST_HDR_PATTERN_SRC_CLASS (klass)->needs_sub_black = TRUE;
  GST_HDR_PATTERN_SRC_CLASS (klass)->describe = gst_pluge_describe;
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "PLUGE", "Source/Video",
      "Draws the BT.814 pattern for setting a display's black level", "The gst-hdr project");
}

static void
gst_pluge_init (GstPluge *self)
{
}
