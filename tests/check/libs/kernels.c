/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Compares every kernel of every back end with the C kernel, on random input rich in extremes.
 * With GST_HDR_TIME_KERNELS=1 it also prints the time that each takes. */
#include <gst/check/gstcheck.h>
#include <math.h>

#include "color/encoding.h"
#include "common/kernel-timer.h"
#include "convert/plan.h"
#include "rows/packing.h"

#define SEED 2408
#define MAX_WIDTH 200
#define GUARD 64
#define TABLE_SIZE 7

static const HdrKernels *reference;
static GRand *rng;

static void
setup (void)
{
  reference = hdr_kernels_get (HDR_BACKEND_C);
  rng = g_rand_new_with_seed (SEED);
}

static void
teardown (void)
{
  g_rand_free (rng);
}

static const HdrKernels *
backend_or_skip (HdrBackend backend)
{
  const HdrKernels *kernels = hdr_kernels_get (backend);

  if (!kernels)
    g_print ("SKIPPED: this machine cannot run %s\n", hdr_backend_name (backend));
  return kernels;
}

static uint16_t
random_code (int depth)
{
  const int last = (1 << depth) - 1, kind = g_rand_int_range (rng, 0, 8);

  return kind == 0 ? 0 : kind == 1 ? last : g_rand_int_range (rng, 0, last + 1);
}

static float
random_value (double max)
{
  const double sign = g_rand_int_range (rng, 0, 5) == 0 ? -0.2 : 1;

  switch (g_rand_int_range (rng, 0, 10)) {
    case 0:
      return 0;
    case 1:
      return (float) (sign * max);
    case 2:
      return (float) (g_rand_int_range (rng, 0, 13) / 12.0);
    case 3:
    case 4:
      return (float) (sign * max * exp2 (g_rand_double_range (rng, -24, 0)));
    default:
      return (float) (sign * g_rand_double_range (rng, 0, max));
  }
}

/* One row, at an odd address, with guard bytes after it. */
static HdrFrame
new_row_frame (const HdrFormat *format, int width, size_t guard)
{
  HdrFrame frame = { format, width, 1 };

  for (int plane = 0; plane < hdr_format_n_planes (format); plane++) {
    frame.stride[plane] = (ptrdiff_t) (hdr_format_row_bytes (format, plane, width) + guard);
    frame.data[plane] = (uint8_t *) g_malloc0 (frame.stride[plane] + 1) + 1;
  }
  return frame;
}

static void
free_row_frame (HdrFrame *frame)
{
  for (int plane = 0; plane < hdr_format_n_planes (frame->format); plane++)
    g_free (frame->data[plane] - 1);
}

static void
check_row (const HdrKernels *kernels, const HdrFormat *format, int width, HdrRow rows[2])
{
  /* No guard here, so that the sanitizer sees a read past the end. */
  HdrFrame source = new_row_frame (format, width, 0);
  HdrFrame packed[2] = { new_row_frame (format, width, GUARD),
    new_row_frame (format, width, GUARD) };
  const int n_planes = hdr_format_n_planes (format);

  for (int plane = 0; plane < n_planes; plane++)
    for (ptrdiff_t i = 0; i < source.stride[plane]; i++)
      source.data[plane][i] = (uint8_t) random_code (8);
  for (int i = 0; i < 2; i++) {
    hdr_row_unpack (i ? kernels : reference, &source, 0, HDR_ROW_COLOR, &rows[i]);
    hdr_row_pack (i ? kernels : reference, &packed[i], 0, HDR_ROW_COLOR, &rows[0]);
  }
  for (int c = 0; c < 3; c++) {
    const size_t n = c ? hdr_format_chroma_width (format, width) : width;

    fail_unless (memcmp (rows[0].codes[c], rows[1].codes[c], n * sizeof (uint16_t)) == 0,
        "%s unpacks %d pixels of %s differently", kernels->name, width, format->name);
  }
  for (int plane = 0; plane < n_planes; plane++)
    fail_unless (
        memcmp (packed[0].data[plane], packed[1].data[plane], packed[0].stride[plane]) == 0,
        "%s packs %d pixels of %s differently", kernels->name, width, format->name);
  free_row_frame (&source);
  free_row_frame (&packed[0]);
  free_row_frame (&packed[1]);
}

GST_START_TEST (rows_are_unpacked_and_packed_alike)
{
  const HdrKernels *kernels = backend_or_skip (__i__);
  HdrRow rows[2] = { hdr_row_alloc (MAX_WIDTH), hdr_row_alloc (MAX_WIDTH) };

  for (int i = 0; kernels && hdr_format_nth (i); i++) {
    for (int width = 1; width <= MAX_WIDTH; width += width < 70 ? 1 : 13)
      check_row (kernels, hdr_format_nth (i), width, rows);
    time_format (kernels, hdr_format_nth (i));
  }
  hdr_row_free (&rows[0]);
  hdr_row_free (&rows[1]);
}
GST_END_TEST

GST_START_TEST (rows_are_blended_alike)
{
  const HdrKernels *kernels = backend_or_skip (__i__);
  HdrRow row = hdr_row_alloc (MAX_WIDTH);

  for (int n = 1; kernels && n <= MAX_WIDTH; n++) {
    for (int i = 0; i < n; i++) {
      row.codes[0][i] = random_code (13);
      row.codes[1][i] = random_code (13);
    }
    reference->row.blend (row.codes[2], row.codes[0], row.codes[1], n % 8, n);
    kernels->row.blend (row.codes[3], row.codes[0], row.codes[1], n % 8, n);
    fail_unless (memcmp (row.codes[2], row.codes[3], n * sizeof (uint16_t)) == 0);
  }
  hdr_row_free (&row);
}
GST_END_TEST

static HdrTile tiles[2];

static void
load_tile (const HdrTileKernels *kernels, HdrTile *tile, const uint16_t *codes, int n)
{
  const HdrLoadFunc loads[] = { kernels->load_full, kernels->load_cosited, kernels->load_centered };

  for (int c = 0; c < 3; c++)
    loads[c](tile->plane[c], tile->plane[c] + n, codes, n, &(HdrDequantizer){ 0.125f, -512 });
}

GST_START_TEST (tiles_are_loaded_and_stored_alike)
{
  const HdrKernels *kernels = backend_or_skip (__i__);
  const HdrQuantizer quantizers[] = { { 64.5f, 4, 1019 }, { 32768.5f, 0, 65535 } };
  HdrRow row = hdr_row_alloc (HDR_TILE_PIXELS);

  for (int n = HDR_LANES; kernels && 2 * n <= HDR_TILE_PIXELS; n += HDR_LANES) {
    const HdrQuantizer *quantizer = &quantizers[n / HDR_LANES % 2];
    float *values = tiles[0].plane[0];

    for (int i = -1; i <= 2 * n; i++)
      row.codes[0][i] = random_code (16);
    load_tile (&reference->tile, &tiles[0], row.codes[0], n);
    load_tile (&kernels->tile, &tiles[1], row.codes[0], n);
    for (int c = 0; c < 3; c++)
      for (int i = 0; i < 2 * n; i++)
        fail_if (tiles[0].plane[c][i] != tiles[1].plane[c][i], "load %d differs at %d", c, i);

    for (int i = 0; i < 2 * n; i++)
      values[i] = random_value (i % 16 ? 2 * quantizer->max : 1e30) * (i % 3 ? 1.0f : -1.0f);
    reference->tile.store_full (row.codes[0], values, values + n, n, quantizer);
    kernels->tile.store_full (row.codes[1], values, values + n, n, quantizer);
    fail_unless (memcmp (row.codes[0], row.codes[1], 2 * n * sizeof (uint16_t)) == 0);
    reference->tile.store_half (row.codes[0], values, n, quantizer);
    kernels->tile.store_half (row.codes[1], values, n, quantizer);
    fail_unless (memcmp (row.codes[0], row.codes[1], 2 * n * sizeof (uint16_t)) == 0);
  }
  hdr_row_free (&row);
  if (kernels)
    time_tile_kernels (kernels);
}
GST_END_TEST

GST_START_TEST (light_is_totalled_alike)
{
  const HdrKernels *kernels = backend_or_skip (__i__);
  const float weights[3] = { 0.2627f, 0.6780f, 0.0593f };
  const float *const rgb[3] = { tiles[0].plane[0], tiles[0].plane[1], tiles[0].plane[2] };
  HdrLightTotals expected = { 0 }, got = { 0 };

  for (int n = 0; kernels && n <= HDR_TILE_PIXELS; n += n < 40 ? 1 : 23) {
    for (int c = 0; c < 3; c++)
      for (int i = 0; i < HDR_TILE_PIXELS; i++)
        tiles[0].plane[c][i] = i < n ? fabsf (random_value (n + 1)) : 1e9f;
    reference->total_light (&expected, rgb, n, weights, 203.15f);
    kernels->total_light (&got, rgb, n, weights, 203.15f);
    fail_if (fabs (got.luminance_sum - expected.luminance_sum) > 1e-5 * expected.luminance_sum);
    fail_if (fabs (got.largest_sum - expected.largest_sum) > 1e-5 * expected.largest_sum);
    fail_if (fabsf (got.luminance_peak - expected.luminance_peak) > 1e-6 * expected.luminance_peak);
    fail_if (got.largest_peak != expected.largest_peak);
    fail_unless_equals_int64 (got.n_above, expected.n_above);
  }
}
GST_END_TEST

/* A quarter of a 12-bit code, on a signal; or that much of the value, on what is larger. */
#define TOLERANCE 7e-5

static void
run_plan (const HdrKernels *kernels, const HdrRecipe *recipe, HdrTile *tile, int n, guint *ops_seen)
{
  static HdrPlan plan;

  hdr_plan_init (&plan, kernels, recipe, (HdrCoding){ 0 }, (HdrCoding){ 0 });
  for (int i = 0; i < plan.n_steps; i++) {
    if (tile == &tiles[1] && n == HDR_TILE_PIXELS)
      time_step (kernels, &plan.steps[i], tile);
    plan.steps[i].run (&plan.steps[i], tile, n);
    fail_unless (hdr_op_name (plan.steps[i].op) != NULL);
    *ops_seen |= 1u << plan.steps[i].op;
  }
}

/* Checks against the C kernel and against double precision, on inputs up to `max`. */
static void
check_recipe (const HdrKernels *kernels, const HdrRecipe *recipe, double max, guint *ops_seen)
{
  static HdrTile input;

  for (int n = 2 * HDR_LANES; n <= HDR_TILE_PIXELS; n += HDR_TILE_PIXELS - 2 * HDR_LANES) {
    for (int c = 0; c < 3; c++)
      for (int i = 0; i < HDR_TILE_PIXELS; i++)
        input.plane[c][i] = random_value (max);
    tiles[0] = tiles[1] = input;
    run_plan (reference, recipe, &tiles[0], n, ops_seen);
    run_plan (kernels, recipe, &tiles[1], n, ops_seen);

    for (int i = 0; i < HDR_TILE_PIXELS; i++) {
      double exact[3] = { input.plane[0][i], input.plane[1][i], input.plane[2][i] };

      if (i < n)
        hdr_recipe_evaluate (recipe, exact);
      for (int c = 0; c < 3; c++) {
        const double got = tiles[1].plane[c][i], bound = TOLERANCE * fmax (fabs (exact[c]), 1);

        if (!(fabs (got - tiles[0].plane[c][i]) <= bound && fabs (got - exact[c]) <= bound))
          fail ("%s, stage %d: %g gave %.7g; C gives %.7g and the formula %.7g", kernels->name,
              recipe->stages[recipe->n_stages - 1].kind, input.plane[c][i], got,
              tiles[0].plane[c][i], exact[c]);
      }
    }
  }
}

/* Alone, and after a clamped matrix: a back end may have a narrower kernel for bounded input. */
static void
check_stage (const HdrKernels *kernels, HdrStage stage, double max, guint *ops_seen)
{
  check_recipe (kernels, &(HdrRecipe){ 1, { stage } }, max, ops_seen);
  for (int has_negatives = 0; has_negatives < 2; has_negatives++) {
    HdrRecipe recipe = HDR_RECIPE_INIT;

    hdr_recipe_add_matrix (&recipe, hdr_matrix_diagonal (1, 2, 1));
    hdr_recipe_add_clamp (&recipe, -0.2 * max * has_negatives, (has_negatives ? 1 : 0.75) * max);
    hdr_recipe_add_stage (&recipe, &stage);
    check_recipe (kernels, &recipe, max, ops_seen);
  }
}

static double
bent (double x, const double *args)
{
  return x < 0.3 ? x : 0.3 + log1p (4 * (x - 0.3)) / 8;
}

static void
check_curves (const HdrKernels *kernels, guint *ops_seen)
{
  const double exponents[] = { 2.4, 1 / 2.4, 2, 0.5, 1.03 };
  HdrCurve spline = hdr_curve_spline (bent, NULL, 0, 1.1);

  hdr_curve_add_break (&spline, 0.3);
  for (gsize i = 0; i < 2 * G_N_ELEMENTS (exponents); i++)
    check_stage (kernels,
        (HdrStage){ HDR_STAGE_CURVE, .curve = hdr_curve_power (exponents[i / 2]) },
        i % 2 ? 10 : 1.25, ops_seen);
  for (HdrCurveKind kind = HDR_CURVE_HLG_DECODE; kind < HDR_CURVE_SPLINE; kind++)
    check_stage (kernels, (HdrStage){ HDR_STAGE_CURVE, .curve = hdr_curve_standard (kind) },
        kind == HDR_CURVE_HLG_ENCODE ? 6 : 1.25, ops_seen);
  for (HdrCurveKind kind = HDR_CURVE_HLG_DECODE; kind < HDR_CURVE_SPLINE; kind++)
    if (kind != HDR_CURVE_HLG_ENCODE)
      check_stage (
          kernels, (HdrStage){ HDR_STAGE_CURVE, .curve = hdr_curve_fine (kind) }, 1.25, ops_seen);
  check_stage (kernels, (HdrStage){ HDR_STAGE_CURVE, .curve = spline }, 1.25, ops_seen);
  for (int variant = 0; variant < 3; variant++) {
    const HdrGain gain = { variant == 0 ? HDR_NORM_LARGEST : HDR_NORM_WEIGHTED, { 0.3, 0.6, 0.1 },
      { variant == 2 ? hdr_curve_power (1.1) : spline }, 1, .shrink_chroma = variant == 2 };

    check_stage (kernels, (HdrStage){ HDR_STAGE_GAIN, .gain = gain }, 1.25, ops_seen);
  }
}

static void
check_tables (const HdrKernels *kernels, guint *ops_seen)
{
  static HdrTableNode nodes[TABLE_SIZE * TABLE_SIZE * TABLE_SIZE];

  for (gsize i = 0; i < G_N_ELEMENTS (nodes); i++)
    nodes[i] = (HdrTableNode){ { random_value (1), random_value (1), random_value (1) } };
  for (int size = 2; size <= TABLE_SIZE; size += TABLE_SIZE - 2) {
    const HdrTable table = { size, nodes };

    check_stage (kernels, (HdrStage){ HDR_STAGE_TABLE_1D, .lookup = { table } }, 1.25, ops_seen);
    for (HdrInterpolation how = 0; how <= HDR_INTERPOLATION_TRILINEAR; how++)
      check_stage (
          kernels, (HdrStage){ HDR_STAGE_TABLE_3D, .lookup = { table, how } }, 1.25, ops_seen);
  }
}

GST_START_TEST (steps_agree_with_c_and_with_their_formulas)
{
  const HdrKernels *kernels = backend_or_skip (__i__);
  const HdrMatrix to_ycbcr = hdr_ycbcr_from_rgb (HDR_ENCODING_BT2020);
  const HdrStage stages[] = {
    { HDR_STAGE_MATRIX, .affine = { to_ycbcr, { 0.1, 0.2, 0.3 } } },
    { HDR_STAGE_MATRIX, .affine = { hdr_matrix_invert (to_ycbcr) } },
    { HDR_STAGE_CLAMP, .clamp = { { -0.1, 0, -INFINITY }, { 1, INFINITY, 0.5 } } },
    { HDR_STAGE_GAMMA, .gamma = { { 0.2627, 0.6780, 0.0593 }, 1.2, 0.7 } },
    { HDR_STAGE_GAMMA, .gamma = { { 0.2627, 0.6780, 0.0593 }, 1 / 1.2, 1 } },
    { HDR_STAGE_GAMUT_CLIP },
    { HDR_STAGE_DESATURATE, .weights = { 0.2126, 0.7152, 0.0722 } },
    { HDR_STAGE_HINGE, .slope = -0.1 },
    { HDR_STAGE_KNEE, .knee = { hdr_knee_solve (0.95, 1.05, 2), 0.25 } },
    { HDR_STAGE_KNEE, .knee = { hdr_knee_solve (1, 1, 2), 1 } },
    { HDR_STAGE_SOFT_GAMUT, .soft_gamut = { 0.01, 0.15, 1, 2.5 } },
  };
  guint ops_seen = 0;

  if (!kernels)
    return;
  for (gsize i = 0; i < G_N_ELEMENTS (stages); i++)
    check_stage (kernels, stages[i], 3, &ops_seen);
  check_curves (kernels, &ops_seen);
  check_tables (kernels, &ops_seen);
  ops_seen |= 1u << HDR_OP_COLOUR_CLAMP; /* it has no stage; gamut-kernels.c checks it */
  fail_unless (ops_seen == (1u << HDR_N_OPS) - 1, "a kind of step has no case here");
}
GST_END_TEST

/* Steps that hand each other scales and gains. The matrix has no negative term, so that
 * no component is a small difference of large ones. */
GST_START_TEST (chains_agree_with_c_and_with_their_formulas)
{
  const HdrKernels *kernels = backend_or_skip (__i__);
  const HdrMatrix mix = { { { 0.8, 0.1, 0.1 }, { 0.05, 0.9, 0.05 }, { 0.1, 0.2, 0.7 } } };
  const double weights[3] = { 0.2627, 0.6780, 0.0593 };
  guint ops_seen = 0;

  for (int i = 0; kernels && i < 24; i++) {
    const double scale = g_rand_double_range (rng, 0.2, 5), gamma = 0.8 + floor (i / 3.0) * 0.1;
    HdrRecipe recipe = HDR_RECIPE_INIT;

    hdr_recipe_add_matrix (&recipe, hdr_matrix_diagonal (1, 0.9, 1.1));
    hdr_recipe_add_clamp (&recipe, i % 3 == 2 ? -0.25 : 0, 1.25);
    hdr_recipe_add_curve (&recipe, hdr_curve_standard (HDR_CURVE_HLG_DECODE));
    hdr_recipe_add_gamma (&recipe, weights, gamma);
    hdr_recipe_add_scale (&recipe, i % 3 ? scale / 10 : scale);
    if (i % 3 == 0) {
      hdr_recipe_add_matrix (&recipe, mix);
      hdr_recipe_add_gamut_clip (&recipe);
      hdr_recipe_add_curve (&recipe, hdr_curve_power (1 / 2.4));
    } else {
      hdr_recipe_add_curve (
          &recipe, hdr_curve_standard (i % 3 == 1 ? HDR_CURVE_HLG_ENCODE : HDR_CURVE_PQ_ENCODE));
    }
    check_recipe (kernels, &recipe, 1.25, &ops_seen);
  }
}
GST_END_TEST

static Suite *
kernels_suite (void)
{
  Suite *suite = suite_create ("kernels");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_checked_fixture (cases, setup, teardown);
  tcase_add_loop_test (cases, rows_are_unpacked_and_packed_alike, HDR_BACKEND_C, HDR_N_BACKENDS);
  tcase_add_loop_test (cases, rows_are_blended_alike, HDR_BACKEND_C, HDR_N_BACKENDS);
  tcase_add_loop_test (cases, tiles_are_loaded_and_stored_alike, HDR_BACKEND_C, HDR_N_BACKENDS);
  tcase_add_loop_test (cases, light_is_totalled_alike, HDR_BACKEND_C, HDR_N_BACKENDS);
  tcase_add_loop_test (
      cases, steps_agree_with_c_and_with_their_formulas, HDR_BACKEND_C, HDR_N_BACKENDS);
  tcase_add_loop_test (
      cases, chains_agree_with_c_and_with_their_formulas, HDR_BACKEND_C, HDR_N_BACKENDS);
  return suite;
}

GST_CHECK_MAIN (kernels)
