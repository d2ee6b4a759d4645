/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/conversion.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "methods/map.h"
#include "patterns/label.h"

#define LEVEL 0.75
#define GOOD_ENOUGH 0.003 /* of SDR's signal */
#define N_BARS 8
#define BAR_WIDTH (HDR_LAYOUT_WIDTH / N_BARS)
#define LABEL_HEIGHT 72
#define DOT 6

static const HdrMethod methods[] = { HDR_METHOD_HYBRID_LINEAR, HDR_METHOD_GAMMA_ADJUSTED,
  HDR_METHOD_SCENE_LIGHT };
static const bool bars[N_BARS][3] = { { 1, 1, 1 }, { 1, 1, 0 }, { 0, 1, 1 }, { 0, 1, 0 },
  { 1, 0, 1 }, { 1, 0, 0 }, { 0, 0, 1 }, { 0, 0, 0 } };

/* Between BT.709 R'G'B' and the canvas's components. */
typedef struct {
  HdrRecipe up, down;
} Mapping;

static double
error_after (const HdrRecipe *down, const double components[3], const double wanted[3])
{
  double rgb[3] = { components[0], components[1], components[2] }, error = 0;

  hdr_recipe_evaluate (down, rgb);
  for (int c = 0; c < 3; c++)
    error = fmax (error, fabs (rgb[c] - wanted[c]));
  return error;
}

/* Tries each component at the `n` codes nearest to `exact`. Returns the least error, and sets
 * `best` to the components that have it. */
static double
search (
    const HdrCanvas *canvas, const Mapping *mapping, const double wanted[3], int n, double best[3])
{
  double exact[3] = { wanted[0], wanted[1], wanted[2] }, lo = INFINITY;

  hdr_recipe_evaluate (&mapping->up, exact);
  for (int i = 0; i < n * n * n; i++) {
    const int steps[3] = { i % n, i / n % n, i / n / n };
    double tried[3];

    for (int c = 0; c < 3; c++) {
      const HdrQuantization codes = hdr_quantization (
          canvas->depth, canvas->color.range, c > 0 && canvas->color.encoding != HDR_ENCODING_RGB);
      /* The nudge is a little short of whole steps, so that black and no colour keep their own
       * codes. */
      const double nudge = 0.999 * (steps[c] - (n - 1) / 2.0) / codes.scale;

      tried[c] = hdr_dequantize (&codes, hdr_quantize (&codes, exact[c] + nudge));
    }

    const double error = error_after (&mapping->down, tried, wanted);

    if (error < lo) {
      lo = error;
      memcpy (best, tried, sizeof tried);
    }
  }
  return lo;
}

/* Plain rounding would not do. SDR's curve is vertical at zero, so half a code towards the inside
 * of the gamut lifts a bar's dark component by several percent. */
static HdrSignalColor
bar_color (const HdrCanvas *canvas, const Mapping *mapping, const bool is_lit[3])
{
  const HdrMatrix to_rgb = hdr_matrix_invert (hdr_ycbcr_from_rgb (canvas->color.encoding));
  const double wanted[3] = { LEVEL * is_lit[0], LEVEL * is_lit[1], LEVEL * is_lit[2] };
  HdrSignalColor color = { { 0 } };

  if (search (canvas, mapping, wanted, 2, color.rgb) > GOOD_ENOUGH)
    search (canvas, mapping, wanted, 4, color.rgb);
  hdr_matrix_apply (&to_rgb, color.rgb);
  return color;
}

static void
add_row (HdrPattern *pattern, HdrMethod method, int top, int bottom)
{
  const HdrCanvas *canvas = &pattern->canvas;
  HdrColorimetry sdr = hdr_colorimetry_standard (HDR_TRANSFER_SDR);
  HdrMapOptions options = hdr_map_defaults;
  Mapping mapping;

  sdr.encoding = HDR_ENCODING_RGB;
  options.method = method;
  mapping.up.n_stages = mapping.down.n_stages = 0;
  hdr_map_recipe (&mapping.up, &options, &sdr, &canvas->color);
  hdr_map_recipe (&mapping.down, &options, &canvas->color, &sdr);
  for (int i = 0; i < N_BARS; i++) {
    const HdrSignalColor color = bar_color (canvas, &mapping, bars[i]);

    hdr_pattern_add_scaled (
        pattern, (HdrBox){ i * BAR_WIDTH, top + LABEL_HEIGHT, (i + 1) * BAR_WIDTH, bottom }, color);
    if (i == 0)
      hdr_pattern_add_label (
          pattern, hdr_method_info (method)->name, BAR_WIDTH, top + 3 * DOT, DOT, color);
  }
}

void
hdr_pattern_add_conversion (HdrPattern *pattern)
{
  const int n = G_N_ELEMENTS (methods), height = HDR_LAYOUT_HEIGHT / n;

  for (int i = 0; i < n; i++)
    add_row (pattern, methods[i], i * height, (i + 1) * height);
}
