/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/meter/gsthdrmonitor-properties.h"

#define MAX_TIME (GST_SECOND * 3600 * 24)
#define MAX_ROW_STEP 64

#define SETTING(member) G_STRUCT_OFFSET (GstHdrMonitorSettings, member)

static void
add_display_and_zones (GstHdrMonitorClass *klass)
{
  static const struct {
    gsize offset;
    const gchar *name, *nick, *blurb;
    gdouble min, max, preset;
  } numbers[] = {
    { SETTING (display.peak), "display-peak", "Display peak",
        "Nominal peak of the display, in cd/m2 (0 = 1000 for HDR, 100 for SDR). No effect on the "
        "readings of PQ, which is absolute",
        0.0, HDR_PQ_PEAK, 0.0 },
    { SETTING (display.black), "display-black", "Display black",
        "Black level of the display, in cd/m2. No effect on PQ", 0.0, 100.0, 0.0 },
    { SETTING (display.surround), "surround", "Surround",
        "Luminance around the display, in cd/m2, which adjusts the HLG system gamma. No effect on "
        "PQ or SDR",
        0.001, HDR_PQ_PEAK, HDR_REFERENCE_SURROUND },
    { SETTING (limits.low), "low", "Low", "Bottom of the normal zone, in cd/m2", 0.0, HDR_PQ_PEAK,
        5.0 },
    { SETTING (limits.high), "high", "High", "Top of the normal zone, in cd/m2", 0.0, HDR_PQ_PEAK,
        80.0 },
    { SETTING (limits.extended_low), "extended-low", "Extended low",
        "Short-term mean below which the range alarm starts, in cd/m2", 0.0, HDR_PQ_PEAK, 2.5 },
    { SETTING (limits.extended_high), "extended-high", "Extended high",
        "Short-term mean above which the range alarm starts, in cd/m2", 0.0, HDR_PQ_PEAK, 160.0 },
    { SETTING (limits.jump_ratio), "jump-ratio", "Jump ratio",
        "Ratio between the means of two frames in a row that counts as a jump", 1.0, G_MAXDOUBLE,
        16.0 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    gst_hdr_class_add_setting (klass, numbers[i].offset,
        g_param_spec_double (numbers[i].name, numbers[i].nick, numbers[i].blurb, numbers[i].min,
            numbers[i].max, numbers[i].preset, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, SETTING (window),
      g_param_spec_uint64 ("window", "Window",
          "Time that the short-term mean covers, in nanoseconds (0 = one frame)", 0, MAX_TIME,
          3 * GST_SECOND, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, SETTING (r103),
      g_param_spec_boolean ("r103", "EBU R 103",
          "Measure how much of each picture is outside the preferred range of EBU R 103", FALSE,
          GST_HDR_SETTING_FLAGS));
}

static void
add_measures (GstHdrMonitorClass *klass)
{
  /**
   * GstHdrMonitor:flash:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, SETTING (flash),
      g_param_spec_boolean ("flash", "Flash",
          "Raise an alarm for harmful flashing (BT.1702). It is an aid, and no certificate", FALSE,
          GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrMonitor:active-area:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, SETTING (active_area),
      g_param_spec_string ("active-area", "Active area",
          "The part of the picture that is measured: full, auto to leave out letterbox and "
          "pillarbox bars, or \"x,y,width,height\" in pixels",
          "full", GST_HDR_UNCONTROLLED_FLAGS));
  /**
   * GstHdrMonitor:robust-peak:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, SETTING (robust_peak),
      g_param_spec_boolean ("robust-peak", "Robust peak",
          "Also measure each frame's 99.99th percentile, for a MaxCLL that stray pixels cannot set",
          FALSE, GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrMonitor:row-step:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, SETTING (row_step),
      g_param_spec_uint ("row-step", "Row step",
          "Measure only every Nth row, which is faster but can miss a small highlight", 1,
          MAX_ROW_STEP, 1, GST_HDR_SETTING_FLAGS));
}

static void
add_limits (GstHdrMonitorClass *klass)
{
  /**
   * GstHdrMonitor:peak-limit:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, SETTING (limits.peak),
      g_param_spec_double ("peak-limit", "Peak limit",
          "The MaxCLL allowed, in cd/m2, for the peak alarm (0 = off). With robust-peak, stray "
          "pixels do not count",
          0.0, HDR_PQ_PEAK, 0.0, GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrMonitor:fall-limit:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, SETTING (limits.fall),
      g_param_spec_double ("fall-limit", "FALL limit",
          "The MaxFALL allowed, in cd/m2, for the fall alarm (0 = off)", 0.0, HDR_PQ_PEAK, 0.0,
          GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrMonitor:black-duration:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, SETTING (limits.black_duration),
      g_param_spec_uint64 ("black-duration", "Black duration",
          "Time of black after which the black alarm starts, in nanoseconds (0 = off)", 0, MAX_TIME,
          0, GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrMonitor:freeze-duration:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, SETTING (limits.freeze_duration),
      g_param_spec_uint64 ("freeze-duration", "Freeze duration",
          "Time with no change in the picture after which the freeze alarm starts, in nanoseconds "
          "(0 = off)",
          0, MAX_TIME, 0, GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrMonitor:signal-timeout:
   *
   * Since: 0.4
   */
  gst_hdr_class_add_setting (klass, SETTING (signal_timeout),
      g_param_spec_uint64 ("signal-timeout", "Signal timeout",
          "Time without a picture from a live feed after which the no-signal alarm starts, in "
          "nanoseconds (0 = off)",
          0, MAX_TIME, GST_SECOND, GST_HDR_UNCONTROLLED_FLAGS));
}

void
gst_hdr_monitor_install_properties (GstHdrMonitorClass *klass)
{
  add_display_and_zones (klass);
  add_measures (klass);
  add_limits (klass);
}
