/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "choices.h"

#include <glib/gstdio.h>
#include <math.h>

static const char *const lut_texts[] = {
  "LUT_1D_SIZE 3\n0 0 0\n0.3 0.4 0.5\n1 1 1\n",
  "LUT_3D_SIZE 2\n0 0 0\n0.9 0.1 0\n0 0.8 0.1\n1 1 0\n0.1 0 1\n1 0 0.7\n0 1 1\n1 1 1\n",
};
static char *lut_folder, *lut_paths[G_N_ELEMENTS (lut_texts)];

/* Where not every value will do. The first match counts; NULL matches any element. */
static const struct {
  const char *element, *property, *values;
} limits[] = {
  { "to-hdr", "target", "hlg|pq" },
  { "to-sdr", "target", "sdr|sdr-2020" },
  { "house", "mode", "auto" },
  { "house", "peak", "600|1000" },
  { "interlace", "mode", "auto" },
  { "repeat", "mode", "auto" },
  { "transcode", "input", "auto|hlg|pq" },
  { "gamma", "input", "auto|sdr|sdr-2020" },
  { "to-hdr", "input", "auto|sdr|sdr-2020|hlg|pq|slog3" },
  { "to-sdr", "input", "auto|sdr|sdr-2020|hlg|pq|slog3" },
  { NULL, "input", "auto|sdr|sdr-2020|hlg|pq" },
  { "to-hdr", "input-primaries", "||bt709|bt2020|p3|s-gamut3|s-gamut3-cine" },
  { NULL, "input-matrix", "auto|auto|bt601|bt709|bt2020" },
  { NULL, "output-matrix", "auto|auto|bt601|bt709|bt2020" },
  { NULL, "input-primaries", "||bt709|bt2020|p3" },
  { NULL, "n-threads", "0|1|2|3|5" },
  { NULL, "source-gamma", "0|2.2|2.8|0.45" },
  { NULL, "target-gamma", "0|2.2|2.4|0.5" },
  { NULL, "source-curve", "||srgb|smpte240m" },
  { NULL, "target-curve", "||srgb|bt709" },
  { NULL, "window", "0|100000000|3000000000" },
  { NULL, "interval", "0|100000000|1000000000" },
  { NULL, "jump-ratio", "1|2|16" },
  { NULL, "display-peak", "0|100|600|10000" },
  { NULL, "display-black", "0|0.005|0.1" },
  { NULL, "low", "3|5|20" },
  { NULL, "high", "20|80|150" },
  { NULL, "extended-low", "0|2.5|3" },
  { NULL, "extended-high", "150|160|10000" },
  { NULL, "active-area", "full|auto|auto|0,0,8,8|1,3,5,2|7,7,1,1" },
  { NULL, "row-step", "1|1|2|4|64" },
  { NULL, "black-duration", "0|1|100000000" },
  { NULL, "freeze-duration", "0|1|100000000" },
  { NULL, "signal-timeout", "0|100000000|1000000000" },
  { NULL, "log-location", "|/dev/null" },
  { NULL, "label", "|CAM1|a-label-that-is-far-too-long-for-the-top-strip-of-the-scope" },
  { NULL, "signal", "auto" },
  { NULL, "on-fault", "black|hold" },
  { NULL, "allow-loss", "0|alpha|alpha+depth" },
};

void
soak_luts_create (void)
{
  g_autoptr (GError) error = NULL;

  lut_folder = g_dir_make_tmp ("gst-hdr-soak-XXXXXX", &error);
  for (guint i = 0; !error && i < G_N_ELEMENTS (lut_texts); i++) {
    lut_paths[i] = g_strdup_printf ("%s/%u.cube", lut_folder, i);
    g_file_set_contents (lut_paths[i], lut_texts[i], -1, &error);
  }
  if (error)
    g_error ("%s", error->message);
}

void
soak_luts_remove (void)
{
  for (guint i = 0; i < G_N_ELEMENTS (lut_paths); i++) {
    g_remove (lut_paths[i]);
    g_clear_pointer (&lut_paths[i], g_free);
  }
  g_rmdir (lut_folder);
  g_clear_pointer (&lut_folder, g_free);
}

const char *
soak_lut_path (guint index)
{
  return lut_paths[index % G_N_ELEMENTS (lut_paths)];
}

static char *
choose_word (GRand *rand, const char *words)
{
  g_auto (GStrv) list = g_strsplit (words, "|", -1);

  return g_strdup (list[g_rand_int_range (rand, 0, (gint) g_strv_length (list))]);
}

GstCaps *
soak_choose_caps (GRand *rand)
{
  const gboolean is_rgb = g_rand_int_range (rand, 0, 4) == 0;
  g_autofree char *format = choose_word (rand,
      is_rgb ? "GBR_10LE|GBR_12LE|r210|RGBA64_LE|ARGB64|RGBA|BGRA|ARGB|BGRx|RGBx|RGB|GBRA_10LE|BGR"
             : "I422_10LE|v210|UYVP|Y210|I422_12LE|I420_10LE|P010_10LE|I420_12LE|Y444_10LE|"
               "Y444_12LE|Y444_16LE|AYUV64|Y42B|UYVY|YUY2|I420|NV12|Y444|v216|Y410|NV16|A420|A422_"
               "10LE|P016_LE|Y41B");
  g_autofree char *signal = choose_word (rand,
      is_rgb ? "sRGB|1:1:15:7|1:1:14:7"
             : "bt709|bt2020-10|bt2100-hlg|bt2100-pq|1:6:14:7|"
               "bt2100-pq,content-light-level=(string)4000:400");
  g_autofree char *scan = choose_word (rand, "progressive|progressive|interleaved");
  const gint width = g_rand_int_range (rand, 8, 40);
  g_autofree char *text = g_strdup_printf ("video/x-raw,format=%s,width=%d,height=%d,"
                                           "framerate=50/1,interlace-mode=%s,colorimetry=%s",
      format, g_str_equal (format, "UYVP") ? width & ~1 : width, g_rand_int_range (rand, 8, 48),
      scan, signal);

  return gst_caps_from_string (text);
}

static const char *
limit_for (GstElement *element, const GParamSpec *pspec)
{
  for (gsize i = 0; i < G_N_ELEMENTS (limits); i++)
    if (g_str_equal (limits[i].property, pspec->name) &&
        (!limits[i].element || g_str_equal (limits[i].element, GST_OBJECT_NAME (element))))
      return limits[i].values;
  return NULL;
}

/* The ends of the range come often, and small numbers more often than large. */
static gdouble
choose_double (GRand *rand, const GParamSpecDouble *range)
{
  const gdouble share = pow (g_rand_double_range (rand, 0, 1.05), 3);

  if (share < 0.001)
    return range->minimum;
  return fmin (range->minimum + share * (range->maximum - range->minimum), range->maximum);
}

static void
choose_value (GRand *rand, GstElement *element, GParamSpec *pspec, GValue *value)
{
  const char *words = limit_for (element, pspec);

  g_value_init (value, pspec->value_type);
  if (words) {
    g_autofree char *word = choose_word (rand, words);

    if (*word && !gst_value_deserialize (value, word))
      g_error ("%s cannot be %s", pspec->name, word);
  } else if (G_IS_PARAM_SPEC_ENUM (pspec)) {
    const GEnumClass *values = G_PARAM_SPEC_ENUM (pspec)->enum_class;

    g_value_set_enum (value, values->values[g_rand_int (rand) % values->n_values].value);
  } else if (G_IS_PARAM_SPEC_DOUBLE (pspec)) {
    g_value_set_double (value, choose_double (rand, G_PARAM_SPEC_DOUBLE (pspec)));
  } else if (G_IS_PARAM_SPEC_BOOLEAN (pspec)) {
    g_value_set_boolean (value, g_rand_boolean (rand));
  } else if (g_str_equal (pspec->name, "location")) {
    g_value_set_string (value, soak_lut_path (g_rand_int (rand)));
  } else {
    g_error ("Add values for %s to limits[] in %s", pspec->name, __FILE__);
  }
}

GstStructure *
soak_choose_properties (GRand *rand, GstElement *element)
{
  GstStructure *properties = gst_structure_new_empty ("properties");
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &n_pspecs);

  for (gint n_left = g_rand_int_range (rand, 1, 4); n_left > 0;) {
    GParamSpec *pspec = pspecs[g_rand_int (rand) % n_pspecs];
    GValue value = G_VALUE_INIT;

    if (!(pspec->flags & GST_PARAM_MUTABLE_PLAYING))
      continue;
    choose_value (rand, element, pspec, &value);
    gst_structure_take_value (properties, pspec->name, &value);
    n_left--;
  }
  /* The scope has so many properties that a short run would leave most of its modes out. */
  if (g_str_equal (G_OBJECT_TYPE_NAME (element), "GstHdrScope")) {
    GValue value = G_VALUE_INIT;

    choose_value (
        rand, element, g_object_class_find_property (G_OBJECT_GET_CLASS (element), "mode"), &value);
    gst_structure_take_value (properties, "mode", &value);
  }
  return properties;
}

void
soak_set_properties (GstElement *element, const GstStructure *properties)
{
  g_object_freeze_notify (G_OBJECT (element));
  for (gint i = 0; i < gst_structure_n_fields (properties); i++) {
    const char *name = gst_structure_nth_field_name (properties, i);

    g_object_set_property (G_OBJECT (element), name, gst_structure_get_value (properties, name));
  }
  g_object_thaw_notify (G_OBJECT (element));
}
