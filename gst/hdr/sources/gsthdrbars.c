/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrbars
 * @title: hdrbars
 *
 * The colour bars of ITU-R BT.2111 and other line-up patterns, in HLG, PQ or SDR.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars is-live=true motion=true ! hdrmap ! videoconvert ! autovideosink
 * ]|
 */
#include "hdr/settings/gsthdrsettings.h"
#include "hdr/sources/gsthdrpatternsrc.h"
#include "patterns/bt2111.h"
#include "patterns/conversion.h"
#include "patterns/greys.h"

typedef enum {
  GST_HDR_BARS_BT2111,
  GST_HDR_BARS_LEVELS,
  GST_HDR_BARS_WINDOW,
  GST_HDR_BARS_FLAT,
  GST_HDR_BARS_RAMP,
  GST_HDR_BARS_CONVERSION,
} GstHdrBarsPattern;

static GST_HDR_DEFINE_ENUM (pattern_get_type, "GstHdrBarsPattern",
    { GST_HDR_BARS_BT2111, "BT.2111 colour bars", "bt2111" },
    { GST_HDR_BARS_LEVELS, "The greys of BT.2408 Table 1 and the ranges of Table 2", "levels" },
    { GST_HDR_BARS_WINDOW, "A grey window on black", "window" },
    { GST_HDR_BARS_FLAT, "One grey", "flat" },
    { GST_HDR_BARS_RAMP, "Greys from the lowest code to the highest", "ramp" },
    { GST_HDR_BARS_CONVERSION, "A row for each of three down-mappings, which makes it 75% bars",
        "conversion" });

typedef struct {
  GstHdrPatternSrcSettings source;
  GstHdrBarsPattern pattern;
  gdouble level, area; /* percent */
  gboolean motion, sync_flash;
} Settings;

#define GST_TYPE_HDR_BARS (gst_hdr_bars_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrBars, gst_hdr_bars, GST, HDR_BARS, GstHdrPatternSrc)

struct _GstHdrBars {
  GstHdrPatternSrc parent;
};

G_DEFINE_TYPE (GstHdrBars, gst_hdr_bars, GST_TYPE_HDR_PATTERN_SRC)
GST_ELEMENT_REGISTER_DECLARE (hdrbars);
GST_ELEMENT_REGISTER_DEFINE (hdrbars, "hdrbars", GST_RANK_NONE, GST_TYPE_HDR_BARS);

static gboolean
holds_whole_second (const GstHdrPatternTime *time)
{
  return time->start % GST_SECOND == 0 || (time->start / GST_SECOND + 1) * GST_SECOND < time->end;
}

static void
gst_hdr_bars_describe (gconstpointer data, HdrPattern *pattern, const GstHdrPatternTime *time)
{
  const Settings *settings = data;

  switch (settings->pattern) {
    case GST_HDR_BARS_BT2111:
      hdr_pattern_add_bt2111 (pattern);
      break;
    case GST_HDR_BARS_LEVELS:
      hdr_pattern_add_levels (pattern);
      break;
    case GST_HDR_BARS_WINDOW:
      hdr_pattern_add_window (pattern, settings->level / 100, settings->area / 100);
      break;
    case GST_HDR_BARS_FLAT:
      hdr_pattern_add_window (pattern, settings->level / 100, 1);
      break;
    case GST_HDR_BARS_RAMP:
      hdr_pattern_add_full_ramp (pattern);
      break;
    case GST_HDR_BARS_CONVERSION:
      hdr_pattern_add_conversion (pattern);
      break;
  }
  if (settings->sync_flash)
    hdr_pattern_add_flash (pattern, holds_whole_second (time));
  if (settings->motion)
    hdr_pattern_add_marker (pattern, time->number);
}

static void
gst_hdr_bars_class_init (GstHdrBarsClass *klass)
{
  GST_DEBUG_CATEGORY_INIT (GST_HDR_PATTERN_SRC_CLASS (klass)->debug, "hdrbars", 0, "Colour bars");
  GST_HDR_PATTERN_SRC_CLASS (klass)->describe = gst_hdr_bars_describe;

  gst_hdr_class_add_setting (klass, offsetof (Settings, pattern),
      g_param_spec_enum ("pattern", "Pattern", "What to draw", pattern_get_type (),
          GST_HDR_BARS_BT2111, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, level),
      g_param_spec_double ("level", "Level",
          "Signal level in percent, held to 0..100 in full range; only for window and flat", -7,
          109, 75, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, area),
      g_param_spec_double ("area", "Area", "Percent of the picture's area; only for window", 0, 100,
          1, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, motion),
      g_param_spec_boolean ("motion", "Motion",
          "Add a marker that moves in every frame, to show a frozen feed", FALSE,
          GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrBars:sync-flash:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, offsetof (Settings, sync_flash),
      g_param_spec_boolean ("sync-flash", "Sync flash",
          "Add a patch that is lit for one frame on each second, when audiotestsrc wave=ticks "
          "sounds",
          FALSE, GST_HDR_SETTING_FLAGS));

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "HDR colour bars",
      "Source/Video", "Draws BT.2111 colour bars and other line-up patterns",
      "The gst-hdr project");
}

static void
gst_hdr_bars_init (GstHdrBars *self)
{
}
