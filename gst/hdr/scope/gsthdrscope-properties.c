/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/gsthdrscope-properties.h"

GST_HDR_DEFINE_ENUM (gst_hdr_scope_mode_get_type, "GstHdrScopeMode",
    { GST_HDR_SCOPE_BRIGHTNESS, "The picture, a bar and a history over the comfort zones",
        "brightness" },
    { GST_HDR_SCOPE_WAVEFORM, "The luma waveform, in percent and cd/m2", "waveform" },
    { GST_HDR_SCOPE_FALSE_COLOR, "The levels of BT.2408 Tables 1 and 2 in colour", "false-color" },
    { GST_HDR_SCOPE_ZEBRA, "Stripes beyond the display's peak or gamut", "zebra" },
    { GST_HDR_SCOPE_PARADE, "The waveforms of R', G' and B'", "parade" },
    { GST_HDR_SCOPE_VECTORSCOPE, "Cb and Cr, with targets for colour bars", "vectorscope" },
    { GST_HDR_SCOPE_CIE, "Colours in CIE u'v', and the share outside BT.709, P3 and BT.2020",
        "cie" },
    { GST_HDR_SCOPE_QUAD, "The picture, waveform, vectorscope and brightness together", "quad" });

static GST_HDR_DEFINE_ENUM (gst_hdr_scope_gamut_get_type, "GstHdrScopeGamut",
    { GST_HDR_SCOPE_GAMUT_P3, "P3 with a D65 white", "p3" },
    { GST_HDR_SCOPE_GAMUT_BT709, "BT.709", "bt709" },
    { GST_HDR_SCOPE_GAMUT_BT2020, "BT.2020", "bt2020" });

static GST_HDR_DEFINE_ENUM (gst_hdr_scope_zoom_get_type, "GstHdrScopeZoom",
    { SCOPE_ZOOM_FULL, "Every level, from -8% to 110%", "full" },
    { SCOPE_ZOOM_BLACK, "From -8% to 22%, for matching blacks", "black" },
    { SCOPE_ZOOM_WHITE, "From just below reference white to 110%", "white" });

static GST_HDR_DEFINE_ENUM (gst_hdr_scope_false_color_scale_get_type, "GstHdrScopeFalseColorScale",
    { SCOPE_FALSE_COLOR_COARSE, "Two colours above reference white", "coarse" },
    { SCOPE_FALSE_COLOR_FINE, "Seven colours above reference white", "fine" });

#define SETTING(member) G_STRUCT_OFFSET (GstHdrScopeSettings, member)

static void
add_enum (gpointer klass, gsize offset, const gchar *name, const gchar *nick, const gchar *blurb,
    GType type, gint preset)
{
  gst_hdr_class_add_setting (
      klass, offset, g_param_spec_enum (name, nick, blurb, type, preset, GST_HDR_SETTING_FLAGS));
}

void
gst_hdr_scope_install_properties (gpointer klass)
{
  add_enum (klass, SETTING (mode), "mode", "Mode", "What to draw", gst_hdr_scope_mode_get_type (),
      GST_HDR_SCOPE_BRIGHTNESS);
  add_enum (klass, SETTING (gamut), "display-gamut", "Display gamut",
      "Colours that the display can show. No effect but in zebra mode",
      gst_hdr_scope_gamut_get_type (), GST_HDR_SCOPE_GAMUT_P3);

  /**
   * GstHdrScope:zoom:
   *
   * Since: 0.2
   */
  add_enum (klass, SETTING (zoom), "zoom", "Zoom",
      "The signal levels that the waveform and the parade show, also in quad mode",
      gst_hdr_scope_zoom_get_type (), SCOPE_ZOOM_FULL);

  /**
   * GstHdrScope:false-color-scale:
   *
   * Since: 0.2
   */
  add_enum (klass, SETTING (false_color_scale), "false-color-scale", "False colour scale",
      "How finely false-color mode divides the highlights",
      gst_hdr_scope_false_color_scale_get_type (), SCOPE_FALSE_COLOR_COARSE);

  /**
   * GstHdrScope:zebra-level:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, SETTING (zebra_level),
      g_param_spec_double ("zebra-level", "Zebra level",
          "Stripe the picture where Y' is at this signal level or above, in percent (0 = off). For "
          "the zebra, brightness and quad modes",
          0.0, 109.0, 0.0, GST_HDR_SETTING_FLAGS));

  /**
   * GstHdrScope:label:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, SETTING (label),
      g_param_spec_string ("label", "Label",
          "A name for the feed, shown in the top strip as plain text", NULL,
          GST_HDR_UNCONTROLLED_FLAGS));
}
