/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "reference.h"

#include <gst/check/gstcheck.h>

#include "environment.h"

const char *const ref_method_names[] = { "hybrid-linear", "gamma-adjusted", "scene-light",
  "simplified", "bt2446a", "bt2446c", "cmg", NULL };
const char *const ref_limit_names[] = { "auto", "clip", "max-rgb", "rgb", "yrgb", "ycbcr", "ictcp",
  NULL };

/* What follows " name=", or NULL. */
static const char *
find_value (const char *description, const char *name)
{
  g_autofree char *key = g_strdup_printf (" %s=", name);
  const char *found = strstr (description, key);

  return found ? found + strlen (key) : NULL;
}

static double
number (const char *description, const char *name, double fallback)
{
  const char *value = find_value (description, name);

  return value ? g_ascii_strtod (value, NULL) : fallback;
}

static gboolean
is_set_to (const char *description, const char *name, const char *word)
{
  const char *value = find_value (description, name);

  return value && g_str_has_prefix (value, word);
}

static int
choice (const char *description, const char *name, const char *const *words)
{
  for (int i = 0; words[i]; i++)
    if (is_set_to (description, name, words[i]))
      return i;
  return 0;
}

RefConversion
ref_conversion (const char *description, const char *in, const char *out)
{
  const gboolean is_paint = g_str_has_prefix (description, "hdrpaint");
  const gboolean is_r103 = is_set_to (description, "legalize", "r103");
  const double exchange_gamma = number (description, "exchange-gamma", 1.08);
  RefConversion conversion = {
    .in = ref_signal (in),
    .out = ref_signal (out),
    .clip_sub_blacks = is_set_to (description, "sub-blacks", "clip"),
    .source_peak = number (description, "source-peak", 0),
    .method = choice (description, "method", ref_method_names),
    .reference_white = number (description, "reference-white", 203),
    .sdr_white = number (description, "sdr-white", 95) / 100,
    .sdr_peak = number (description, "sdr-peak", 105) / 100,
    .highlight_desaturation = number (description, "highlight-desaturation", 0.25),
    .clip_highlights = is_set_to (description, "highlights", "clip"),
    .expand = is_set_to (description, "expand", "true"),
    .desaturate_gamut = is_set_to (description, "gamut", "desaturate"),
    .soft_gamut = is_set_to (description, "gamut", "soft"),
    .limit = choice (description, "limit", ref_limit_names),
    .peak = number (description, "peak", 1000),
    .source_black = number (description, "source-black", 0),
    .black = is_paint ? 0 : number (description, "black", 0),
    .gain = number (description, "gain", 1),
    .is_paint = is_paint,
    .exposure = number (description, "exposure", 0),
    .paint_black = is_paint ? number (description, "black", 0) / 100 : 0,
    .contrast = number (description, "contrast", 1),
    .saturation = number (description, "saturation", 1),
    .hue = number (description, "hue", 0),
    .gains = REF_COLOR (number (description, "red-gain", 1), number (description, "green-gain", 1),
        number (description, "blue-gain", 1)),
    .exchange_gamma = is_set_to (description, "exchange", "100-to-203") ? exchange_gamma
        : is_set_to (description, "exchange", "203-to-100")             ? 1 / exchange_gamma
                                                                        : 0,
    .exchange_on_max_rgb = is_set_to (description, "exchange-key", "max-rgb"),
    .legalizes = is_r103 || is_set_to (description, "legalize", "nominal"),
    .legal_min = is_r103 ? REF_R103_MIN : 0,
    .legal_max = is_r103 ? REF_R103_MAX : 1,
  };
  const char *primaries = find_value (description, "input-primaries");

  if (is_set_to (description, "input-primaries", "s-gamut3-cine")) {
    ref_signal_set_primaries (&conversion.in, (double[]){ .766, .275, .225, .8, .089, -.087 });
  } else if (is_set_to (description, "input-primaries", "s-gamut3")) {
    ref_signal_set_primaries (&conversion.in, (double[]){ .73, .28, .14, .855, .1, -.05 });
  } else if (primaries) {
    double xy[6];

    /* One character stands before each number: a quote, then separators. */
    for (int i = 0; i < 6; i++)
      xy[i] = g_ascii_strtod (primaries + 1, (char **) &primaries);
    ref_signal_set_primaries (&conversion.in, xy);
  }
  if (is_set_to (description, "input", "slog3")) {
    conversion.is_slog3 = TRUE;
    conversion.camera_to_2020 = conversion.in.to_2020;
    conversion.in.to_2020 = ref_signal (in).to_2020;
  }
  return conversion;
}

RefColor
ref_convert_rgb (const RefConversion *conversion, RefColor rgb)
{
  if (conversion->is_paint)
    return ref_paint (conversion, rgb);
  if (conversion->exchange_gamma > 0)
    return ref_exchange (conversion, rgb);
  if (conversion->is_slog3)
    rgb = ref_slog3_to_hlg (conversion, rgb);
  if (conversion->clip_sub_blacks)
    rgb = REF_EACH (fmax (rgb.v[i], 0));
  if (conversion->in.transfer == REF_SDR || conversion->out.transfer == REF_SDR)
    return ref_map (conversion, rgb);
  return ref_transcode (conversion, rgb);
}

TestPixel
ref_convert (const RefConversion *conversion, TestPixel pixel, int in_depth, int out_depth)
{
  const RefColor rgb = ref_convert_rgb (conversion, ref_decode (&conversion->in, pixel, in_depth));

  pixel = ref_encode (&conversion->out, ref_leave_room (conversion, rgb, out_depth), out_depth);
  return conversion->legalizes ? ref_legalize (conversion, pixel, out_depth) : pixel;
}

static const char *
colorimetry_of (const char *signal)
{
  return g_str_equal (signal, "sdr") ? "bt709"
      : g_str_equal (signal, "pq")   ? "bt2100-pq"
                                     : "bt2100-hlg";
}

GArray *
ref_read_vectors (void)
{
  GArray *vectors = g_array_new (FALSE, FALSE, sizeof (RefVector));
  g_autofree char *path = test_source_path ("tests/data/vectors.csv");
  g_autofree char *text = NULL;

  fail_unless (g_file_get_contents (path, &text, NULL, NULL), "cannot read %s", path);
  g_auto (GStrv) lines = g_strsplit (g_strchomp (text), "\n", -1);
  for (char **line = lines + 1; *line; line++) {
    g_auto (GStrv) cells = g_strsplit (*line, ",", -1);

    fail_unless (g_strv_length (cells) == 9, "bad row: %s", *line);
    RefVector vector = { .in = colorimetry_of (cells[0]), .out = colorimetry_of (cells[1]) };
    g_snprintf (vector.description, sizeof vector.description, "%s target=%s %s",
        *cells[2] ? "hdrmap" : "hdrtranscode", cells[1], cells[2]);
    for (int c = 0; c < 3; c++) {
      vector.input.c[c] = (int) g_ascii_strtoll (cells[3 + c], NULL, 10);
      vector.output.c[c] = (int) g_ascii_strtoll (cells[6 + c], NULL, 10);
    }
    g_array_append_val (vectors, vector);
  }
  fail_unless (vectors->len > 0);
  return vectors;
}
