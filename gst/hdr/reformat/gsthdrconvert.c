/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrconvert
 * @title: hdrconvert
 *
 * Turns any feed into one house format. It deinterlaces, turns, scales, maps the signal as hdrmap
 * does, interlaces and changes the rate, in one pass. Its output's caps do not follow the input's.
 *
 * |[
 * gst-launch-1.0 hdrbars ! hdrconvert mode=1080i25 @preset=sdr-live ! fakesink
 * ]|
 *
 * Since: 0.3
 */
#include "hdr/reformat/gsthdrconvert.h"

#include "hdr/reformat/gsthdrpresets.h"
#include "hdr/reformat/gsthdrraster.h"
#include "hdr/scale/gsthdrscalemethod.h"

GST_DEBUG_CATEGORY (gst_hdr_convert_debug);

G_DEFINE_TYPE_WITH_CODE (GstHdrConvert, gst_hdr_convert, GST_TYPE_HDR_MAP,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_hdr_inherit_presets))
GST_ELEMENT_REGISTER_DECLARE (hdrconvert);
GST_ELEMENT_REGISTER_DEFINE (hdrconvert, "hdrconvert", GST_RANK_NONE, GST_TYPE_HDR_CONVERT);

/* clang-format off */
static GST_HDR_DEFINE_ENUM (fit_get_type, "GstHdrConvertFit",
    { GST_HDR_FIT_BORDERS, "Show all of the picture, with black borders", "borders" },
    { GST_HDR_FIT_CROP, "Fill the frame, and cut off the picture's edges", "crop" },
    { GST_HDR_FIT_STRETCH, "Fill the frame, and distort the picture", "stretch" });

static GST_HDR_DEFINE_ENUM (deinterlace_get_type, "GstHdrDeinterlace",
    { GST_HDR_DEINTERLACE_ADAPTIVE, "Motion-adaptive, and exact on a still; delays by one frame", "adaptive" },
    { GST_HDR_DEINTERLACE_SPATIAL, "From each field alone: softer, with no delay", "spatial" });
/* clang-format on */

static void
add_properties (gpointer klass)
{
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConvertSettings, mode),
      g_param_spec_enum ("mode", "Mode",
          "The output's size, scan and rate; the rate counts frames, not fields", GST_TYPE_HDR_MODE,
          GST_HDR_MODE_AUTO, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConvertSettings, peak),
      g_param_spec_double ("peak", "Peak",
          "The house peak in cd/m2, which PQ output is labelled with and limited to; no effect on "
          "other output",
          HDR_SDR_PEAK, HDR_PQ_PEAK, HDR_HLG_PEAK, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConvertSettings, fit),
      g_param_spec_enum ("fit", "Fit", "How a picture of another shape is put in the frame",
          fit_get_type (), GST_HDR_FIT_BORDERS, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConvertSettings, scale_method),
      g_param_spec_enum ("scale-method", "Scale method", "The filter that changes the size",
          GST_TYPE_HDR_SCALE_METHOD, HDR_SCALE_LANCZOS, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConvertSettings, deinterlace),
      g_param_spec_enum ("deinterlace", "Deinterlace",
          "How a field is made a frame; no effect where the fields are kept",
          deinterlace_get_type (), GST_HDR_DEINTERLACE_ADAPTIVE, GST_HDR_SETTING_FLAGS));
}

static void
gst_hdr_convert_class_init (GstHdrConvertClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_hdr_mode_caps (GST_HDR_MODE_AUTO);

  GST_DEBUG_CATEGORY_INIT (gst_hdr_convert_debug, "hdrconvert", 0, "Format converter");
  gst_element_class_set_static_metadata (element_class, "HDR format converter",
      "Filter/Converter/Video/Scaler/Deinterlace",
      "Turns any feed into one size, scan, rate and signal", "The gst-hdr project");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  add_properties (klass);
  gst_hdr_convert_install_plan (klass);
  gst_hdr_convert_install_stream (klass);
}

static void
gst_hdr_convert_init (GstHdrConvert *self)
{
}
