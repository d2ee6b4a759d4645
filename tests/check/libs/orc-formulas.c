/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where the ORC back end has formulas and cases of its own, against double precision. */
#include <float.h>

#include "common/cases.h"
#include "common/environment.h"
#include "kernels/denormals.h"
#include "convert/plan.h"

static const HdrKernels *orc;
static HdrPlan plan;
static HdrTile tile;

static void
make_plan (const HdrRecipe *recipe)
{
  hdr_plan_init (&plan, orc, recipe, (HdrCoding){ NULL }, (HdrCoding){ NULL });
}

static void
run_plan (void)
{
  const HdrFloatMode mode = hdr_flush_denormals ();

  for (int i = 0; i < plan.n_steps; i++)
    orc->steps[plan.steps[i].op](&plan.steps[i], &tile, HDR_TILE_PIXELS);
  hdr_restore_float_mode (mode);
}

static void
plan_curve (HdrCurve curve)
{
  HdrRecipe recipe = HDR_RECIPE_INIT;

  hdr_recipe_add_curve (&recipe, curve);
  make_plan (&recipe);
}

static const struct {
  HdrCurveKind kind;
  double exponent;
  double
      spacing; /* inputs are this power of a 16-bit ramp, so that linear light is even to the eye */
  double relative, absolute;
} curves[] = {
  { HDR_CURVE_HLG_DECODE, 0, 1, 1.5e-5, 0 },
  { HDR_CURVE_HLG_ENCODE, 0, 2, 0, 1.5e-5 },
  { HDR_CURVE_PQ_DECODE, 0, 1, 3e-5, 1.5e-9 },
  { HDR_CURVE_PQ_ENCODE, 0, 4, 0, 2e-5 },
  { HDR_CURVE_POWER, 2.4, 1, 4e-5, 0 },
  { HDR_CURVE_POWER, 1 / 2.4, 2.4, 4e-5, 0 },
  { HDR_CURVE_POWER, 1.2, 1, 4e-5, 0 },
  { HDR_CURVE_POWER, 2, 1, 5e-7, 0 },
  { HDR_CURVE_POWER, 0.5, 2, 5e-7, 0 },
};

static HdrCurve
nth_curve (int index)
{
  HdrCurve curve = hdr_curve_standard (curves[index].kind);

  curve.args[0] = curves[index].exponent;
  curve.in_scale = 0.37;
  curve.out_scale = 219;
  return curve;
}

GST_START_TEST (test_curves_are_close_mirrored_and_rising)
{
  const HdrCurve curve = nth_curve (__i__);
  const double top = fmin (curve.top, 6), spacing = curves[__i__].spacing;
  float inputs[HDR_TILE_PIXELS], previous = 0;

  plan_curve (curve);
  for (int start = 0; start < UINT16_MAX + HDR_TILE_PIXELS; start += HDR_TILE_PIXELS) {
    for (int i = 0; i < HDR_TILE_PIXELS; i++) {
      inputs[i] = (float) (top * pow ((double) (start + i) / UINT16_MAX, spacing) / curve.in_scale);
      tile.plane[0][i] = tile.plane[2][i] = inputs[i];
      tile.plane[1][i] = -inputs[i];
    }
    run_plan ();
    for (int i = 0; i < HDR_TILE_PIXELS; i++) {
      const float y = tile.plane[0][i];
      const double exact = hdr_curve_evaluate (&curve, inputs[i]);
      const double bound =
          exact * curves[__i__].relative + curve.out_scale * curves[__i__].absolute;

      if (!(fabs (y - exact) <= bound) || y < previous || (inputs[i] == 0 && y != 0) ||
          tile.plane[1][i] != -y || tile.plane[2][i] != y)
        fail ("f (%.9g) is %.9g, %.9g, %.9g after %.9g; the true value is %.9g", inputs[i], y,
            tile.plane[1][i], tile.plane[2][i], previous, exact);
      previous = y;
    }
  }
}
GST_END_TEST

/* Every power of two, from zero up to infinity, and then NaN. */
GST_START_TEST (test_curves_never_give_nan)
{
  const HdrCurve curve = nth_curve (__i__);
  const int n_finite = 280;

  plan_curve (curve);
  for (int i = 0; i < HDR_TILE_PIXELS; i++)
    tile.plane[0][i] = i > n_finite ? NAN : ldexpf (1, i - 152);
  run_plan ();
  for (int i = 0; i < HDR_TILE_PIXELS; i++) {
    const float y = tile.plane[0][i];
    const double exact = hdr_curve_evaluate (&curve, ldexp (1, MIN (i, n_finite) - 152));

    if (curve.kind == HDR_CURVE_POWER && i > n_finite)
      break;
    fail_unless (y >= 0, "input %d gives %g", i, y);
    if (exact < 1e30 && (i < n_finite || curve.kind != HDR_CURVE_POWER))
      assert_near (y, exact, 1e-4 * exact + 2e-5 * curve.out_scale);
    else
      fail_unless (y > fmin (exact, 1e30) / 2, "input %d wraps round to %g", i, y);
  }
}
GST_END_TEST

static const double luminance_weights[3] = { 0.2627, 0.6780, 0.0593 };

GST_START_TEST (test_gamma_from_black_to_far_above_white)
{
  static const double gammas[] = { 1.2, 1 / 1.2, 1.15, 0.5, 2, 2.5 };
  HdrRecipe recipe = HDR_RECIPE_INIT;
  float greys[HDR_TILE_PIXELS];

  hdr_recipe_add_gamma (&recipe, luminance_weights, gammas[__i__]);
  hdr_recipe_add_scale (&recipe, 1000);
  make_plan (&recipe);
  for (int i = 0; i < HDR_TILE_PIXELS; i++) {
    greys[i] = i == 0 ? 0 : (float) exp2 (30 - i / 13.0);
    tile.plane[0][i] = tile.plane[1][i] = tile.plane[2][i] = greys[i];
  }
  run_plan ();
  for (int i = 0; i < HDR_TILE_PIXELS; i++) {
    const double exact = 1000 * pow (greys[i], gammas[__i__]);

    /* The plan's polynomial is at its worst for the lowest gamma. */
    assert_near (tile.plane[0][i], exact, (gammas[__i__] < 0.8 ? 1.5e-4 : 4e-5) * exact);
    fail_unless (tile.plane[1][i] == tile.plane[0][i] && tile.plane[2][i] == tile.plane[0][i]);
  }
}
GST_END_TEST

/* One of each shape that has a program of its own, and near misses of them. */
static const HdrMatrix matrices[] = {
  { { { 1, 0, 1.4746 }, { 1, -0.1646, -0.5714 }, { 1, 1.8814, 0 } } },
  { { { 1, 0.0086, 0.111 }, { 1, -0.0086, -0.111 }, { 1, 0.56, -0.3206 } } },
  { { { 1, 0, 1.4746 }, { 1, -0.1646, -0.5714 }, { 1, 1.8814, 1e-4 } } },
  { { { 0.2627, 0.678, 0.0593 }, { -0.1396, -0.3604, 0.5 }, { 0.5, -0.4598, -0.0402 } } },
  { { { 0.2627, 0.678, 0.0593 }, { -0.1396, -0.3604, 0.5 }, { 0.5, -0.4598, -0.0401 } } },
  { { { 1.6605, -0.5876, -0.0729 }, { -0.1246, 1.1329, -0.0083 }, { -0.0182, -0.1006, 1.1188 } } },
  { { { 0.4124, 0.3576, 0.1805 }, { 0.2126, 0.7152, 0.0722 }, { 0.0193, 0.1192, 0.9505 } } },
  { { { 2, 0, 0 }, { 0, 0.5, 0 }, { 0, 0, -1 } } },
  { { { 0, 1, 0 }, { 0, 0, 1 }, { 1, 0, 0 } } },
};

GST_START_TEST (test_every_shape_of_matrix)
{
  static const double offsets[2][3] = { { 0, 0, 0 }, { 0, 0.25, -0.5 } };
  static const HdrStage clamps[2] = {
    { HDR_STAGE_CLAMP, .clamp = { { -0.25, -0.25, -0.25 }, { 0.9, 0.9, 0.9 } } },
    { HDR_STAGE_CLAMP, .clamp = { { 0, -0.5, -0.4 }, { 1, 0.5, 0.4 } } },
  };
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  static double pixels[HDR_TILE_PIXELS][3];

  for (int variant = 0; variant < 6; variant++) {
    HdrRecipe recipe = HDR_RECIPE_INIT;

    test_set_context ("variant %d", variant);
    hdr_recipe_add_affine (&recipe, matrices[__i__], offsets[variant % 2]);
    if (variant >= 2)
      hdr_recipe_add_stage (&recipe, &clamps[variant / 2 - 1]);
    make_plan (&recipe);
    for (int i = 0; i < HDR_TILE_PIXELS; i++)
      for (int c = 0; c < 3; c++)
        pixels[i][c] = tile.plane[c][i] = (float) g_rand_double_range (random, -1, 1);
    run_plan ();
    for (int i = 0; i < HDR_TILE_PIXELS; i += 7) {
      hdr_recipe_evaluate (&recipe, pixels[i]);
      for (int c = 0; c < 3; c++)
        assert_near (tile.plane[c][i], pixels[i][c], 1e-6);
    }
  }
}
GST_END_TEST

GST_START_TEST (test_quantizing_rounds_down_and_clamps)
{
  static const struct {
    float value;
    uint16_t code;
  } cases[HDR_LANES] = { { 0, 0 }, { 0.25f, 0 }, { 0x1.fffffep-1f, 0 }, { 1, 1 }, { 2, 2 },
    { 0x1.7ffffep+1f, 2 }, { 3, 3 }, { 32768, 32768 }, { 0x1.fffdfep+15f, 65534 }, { 65535, 65535 },
    { 1e30f, 65535 }, { INFINITY, 65535 }, { -1, 0 }, { -INFINITY, 0 }, { NAN, 0 }, { -NAN, 0 } };
  const HdrQuantizer full = { 0, 0, UINT16_MAX }, narrow = { 0, 2, 1019 };
  _Alignas(HDR_ALIGN) uint16_t half[HDR_LANES], pairs[2 * HDR_LANES + 1];

  for (int i = 0; i < HDR_LANES; i++)
    tile.plane[0][i] = tile.plane[1][HDR_LANES - 1 - i] = cases[i].value;
  orc->tile.store_half (half, tile.plane[0], HDR_LANES, &full);
  orc->tile.store_full (pairs + __i__, tile.plane[0], tile.plane[1], HDR_LANES, &narrow);
  for (int i = 0; i < HDR_LANES; i++) {
    assert_equals_int (half[i], cases[i].code);
    assert_equals_int (pairs[__i__ + 2 * i], CLAMP (cases[i].code, 2, 1019));
    assert_equals_int (pairs[__i__ + 2 * (HDR_LANES - i) - 1], CLAMP (cases[i].code, 2, 1019));
  }
}
GST_END_TEST

/* Whole numbers and quarters, so that every code is exact. */
GST_START_TEST (test_last_matrix_stores_codes)
{
  enum {
    N = 3 * HDR_LANES
  };
  const HdrMatrixStep p = { { { 0.25f, 1, 0.5f }, { -0.25f, 0, 0.5f }, { 0.5f, 0.25f, -1 } },
    { 1, 2, 3 }, true };
  const HdrQuantizer quantizers[3] = { { 64.5f, 4, 700 }, { 512.5f, 300, 800 },
    { 500.5f, 4, 1019 } };
  const int shift = __i__ % 2, n_components = __i__ < 2 ? 3 : 1;
  _Alignas(HDR_ALIGN) uint16_t rows[3][2 * N + 2] = { 0 };
  uint16_t *codes[3] = { NULL };

  for (int c = 0; c < 3; c++) {
    codes[c] = c < n_components ? rows[c] + shift : NULL;
    for (int i = 0; i < 2 * N; i++)
      tile.plane[c][i] = (float) (i * (37 + 60 * c) % 1009);
  }
  orc->shortcuts.store_ycbcr (codes, &tile, N, quantizers, &p);
  for (int c = 0; c < n_components; c++) {
    const int n = c == 0 ? 2 * N : N;

    for (int x = 0; x < n; x++) {
      const int i = c == 0 ? x % 2 * N + x / 2 : x;
      const float g = tile.plane[1][i];
      const float value = p.m[c][0] * (tile.plane[0][i] - g) + p.m[c][1] * g +
          p.m[c][2] * (tile.plane[2][i] - g) + p.offset[c] + quantizers[c].bias;

      assert_equals_int (codes[c][x], (int) CLAMP (value, quantizers[c].min, quantizers[c].max));
    }
    assert_equals_int (codes[c][n], 0);
  }
}
GST_END_TEST

/* ORC treats the elements before an aligned address, and those after the last vector, apart. */
GST_START_TEST (test_rows_at_every_alignment_and_length)
{
  enum {
    N = 70,
    SIZE = 4 * N + 64
  };
  const HdrRowKernels *both[2] = { &orc->row, &hdr_kernels_get (HDR_BACKEND_C)->row };
  _Alignas(HDR_ALIGN) uint16_t source[SIZE];

  for (int i = 0; i < SIZE; i++)
    source[i] = (uint16_t) (i * 40503);
  for (int offset = 0; offset < 32; offset++) {
    for (int n = 0; n <= N; n++) {
      _Alignas(HDR_ALIGN) uint8_t memory[2][3][SIZE] = { 0 };
      _Alignas(HDR_ALIGN) uint16_t codes[2][4][SIZE] = { 0 };
      const uint8_t *src = (const uint8_t *) source + offset;

      for (int k = 0; k < 2; k++) {
        both[k]->unpack_words (codes[k][0], src, n, offset % 7, 0x3ff);
        both[k]->unpack_word_pairs (codes[k][1], codes[k][2], src, n, offset % 7);
        both[k]->unpack_bytes (codes[k][3], src, n);
        both[k]->pack_words (memory[k][0] + offset, codes[k][0], n, offset % 7);
        both[k]->pack_word_pairs (memory[k][1] + offset, codes[k][1], codes[k][2], n, offset % 7);
        both[k]->pack_bytes (memory[k][2] + offset, codes[k][3], n);
      }
      if (memcmp (codes[0], codes[1], sizeof codes[0]) != 0)
        fail ("unpacking %d samples at offset %d", n, offset);
      if (memcmp (memory[0], memory[1], sizeof memory[0]) != 0)
        fail ("packing %d samples at offset %d", n, offset);
    }
  }
}
GST_END_TEST

GST_START_TEST (test_totals_of_any_number_of_pixels)
{
  const float weights[3] = { 0.25f, 0.5f, 0.25f };

  /* Small whole numbers, so that every sum is exact. */
  for (int c = 0; c < 3; c++)
    for (int i = 0; i < HDR_TILE_PIXELS; i++)
      tile.plane[c][i] = (float) (i * (37 + 6 * c) % 1009);
  for (int n = 0; n < HDR_TILE_PIXELS; n += n < 70 ? 1 : 89) {
    const float *const rgb[3] = { tile.plane[0] + n % 2, tile.plane[1], tile.plane[2] };
    const float threshold = (float) (n % 5 - 1) * 200;
    HdrLightTotals actual = { 1, 2, 3, 4, 5 }, expected = actual;

    test_set_context ("%d pixels", n);
    orc->total_light (&actual, rgb, n, weights, threshold);
    hdr_kernels_get (HDR_BACKEND_C)->total_light (&expected, rgb, n, weights, threshold);
    assert_near (actual.luminance_sum, expected.luminance_sum, 0);
    assert_near (actual.largest_sum, expected.largest_sum, 0);
    assert_near (actual.luminance_peak, expected.luminance_peak, 0);
    assert_near (actual.largest_peak, expected.largest_peak, 0);
    assert_near (actual.n_above, expected.n_above, 0);
  }
}
GST_END_TEST

static Suite *
formulas_suite (void)
{
  Suite *suite = suite_create ("orc-formulas");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  orc = hdr_kernels_get (HDR_BACKEND_ORC);
  if (!orc) {
    g_printerr ("SKIPPED: there is no ORC back end\n");
    return suite;
  }
  tcase_add_loop_test (tests, test_curves_are_close_mirrored_and_rising, 0, G_N_ELEMENTS (curves));
  tcase_add_loop_test (tests, test_curves_never_give_nan, 0, G_N_ELEMENTS (curves));
  tcase_add_loop_test (tests, test_gamma_from_black_to_far_above_white, 0, 6);
  tcase_add_loop_test (tests, test_every_shape_of_matrix, 0, G_N_ELEMENTS (matrices));
  tcase_add_loop_test (tests, test_quantizing_rounds_down_and_clamps, 0, 2);
  tcase_add_loop_test (tests, test_last_matrix_stores_codes, 0, 4);
  tcase_add_test (tests, test_rows_at_every_alignment_and_length);
  tcase_add_test (tests, test_totals_of_any_number_of_pixels);
  return suite;
}

GST_CHECK_MAIN (formulas)
