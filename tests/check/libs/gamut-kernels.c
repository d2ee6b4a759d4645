/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Compares the kernels that depend on rounding, and so have no formula in a recipe, with C's. */
#include <gst/check/gstcheck.h>
#include <math.h>

#include "common/kernel-timer.h"
#include "convert/plan.h"
#include "rows/packing.h"

static HdrTile input, tiles[2];

/* A quarter of the pixels are nearly grey. */
static void
fill_tiles (float chroma_zero)
{
  g_autoptr (GRand) rng = g_rand_new_with_seed (103);

  for (int i = 0; i < HDR_TILE_PIXELS; i++) {
    input.plane[0][i] = (float) g_rand_int_range (rng, 0, 1024);
    for (int c = 1; c < 3; c++)
      input.plane[c][i] = i % 4
          ? (float) g_rand_int_range (rng, 0, 1024) - chroma_zero
          : (float) g_rand_int_range (rng, -1, 2) + (chroma_zero > 0 ? 0 : input.plane[0][i]);
  }
  tiles[0] = tiles[1] = input;
}

static void
assert_tiles_alike (const HdrKernels *kernels, const char *what, float tolerance)
{
  int n_changed = 0;

  for (int c = 0; c < 3; c++)
    for (int i = 0; i < HDR_TILE_PIXELS; i++) {
      fail_unless (fabsf (tiles[1].plane[c][i] - tiles[0].plane[c][i]) <= tolerance,
          "%s, %s: %g gave %g; C gives %g", kernels->name, what, input.plane[c][i],
          tiles[1].plane[c][i], tiles[0].plane[c][i]);
      n_changed += tiles[0].plane[c][i] != input.plane[c][i];
    }
  fail_unless (n_changed > 0);
}

static HdrLegalCodes
r103_codes (void)
{
  const HdrLegalRange range = { HDR_ENCODING_BT709, HDR_RANGE_NARROW, HDR_R103_MIN, HDR_R103_MAX };
  const HdrCoding coding = { hdr_format_from_name ("Y444_10LE"), range.coding };
  HdrRecipe recipe = HDR_RECIPE_INIT;
  static HdrPlan plan;

  hdr_recipe_add_stage (&recipe, &(HdrStage){ HDR_STAGE_LEGALIZE, .legal = range });
  hdr_plan_init (&plan, hdr_kernels_get (HDR_BACKEND_C), &recipe, coding, coding);
  return plan.legal;
}

static void
check_legal (const HdrKernels *kernels, const char *what, HdrLegalFunc func, HdrLegalFunc reference,
    float chroma_zero)
{
  const HdrLegalCodes legal = r103_codes ();

  fill_tiles (chroma_zero);
  reference (&legal, &tiles[0], HDR_TILE_PIXELS);
  func (&legal, &tiles[1], HDR_TILE_PIXELS);
  assert_tiles_alike (kernels, what, 1e-3f);
  TIME_KERNEL (kernels, "%s", what)
    func (&legal, &tiles[1], HDR_TILE_PIXELS);
}

/* elements/legalize.c compares these with the tile kernels' results. */
static void
time_row_kernels (const HdrKernels *kernels)
{
  const HdrLegalCodes legal = r103_codes ();
  HdrRow row = hdr_row_alloc (HDR_TILE_PIXELS);
  const HdrLegalRow line = { { row.codes[0], row.codes[1], row.codes[2] }, { 1, 1, 1 },
    { 0, 512, 512 } };

  TIME_KERNEL (kernels, "legal row chroma")
    kernels->legal.row_chroma (&legal, &line, HDR_TILE_PIXELS / 2);
  TIME_KERNEL (kernels, "legal row luma")
    kernels->legal.row_luma (&legal, &line, HDR_TILE_PIXELS / 2);
  hdr_row_free (&row);
}

GST_START_TEST (limits_agree_with_c)
{
  const HdrKernels *reference = hdr_kernels_get (HDR_BACKEND_C), *kernels = hdr_kernels_get (__i__);
  const HdrStep clamp = { HDR_OP_COLOUR_CLAMP, .colour_clamp = { 20, 900, 984 } };

  if (!kernels) {
    g_print ("SKIPPED: this machine cannot run %s\n", hdr_backend_name (__i__));
    return;
  }
  check_legal (kernels, "legal chroma", kernels->legal.chroma, reference->legal.chroma, 512);
  check_legal (kernels, "legal luma", kernels->legal.luma, reference->legal.luma, 512);
  check_legal (kernels, "legal rgb", kernels->legal.rgb, reference->legal.rgb, 0);

  fill_tiles (0);
  reference->steps[clamp.op](&clamp, &tiles[0], HDR_TILE_PIXELS);
  kernels->steps[clamp.op](&clamp, &tiles[1], HDR_TILE_PIXELS);
  assert_tiles_alike (kernels, "colour clamp", 0);
  time_step (kernels, &clamp, &input);
  if (kernels->legal.row_chroma)
    time_row_kernels (kernels);
}
GST_END_TEST

static Suite *
limits_suite (void)
{
  Suite *suite = suite_create ("gamut-kernels");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_loop_test (cases, limits_agree_with_c, HDR_BACKEND_ORC, HDR_N_BACKENDS);
  return suite;
}

GST_CHECK_MAIN (limits)
