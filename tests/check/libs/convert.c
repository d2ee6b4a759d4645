/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Conversions: the shortcuts give what the long way gives. */
#include <gst/check/gstcheck.h>

#include "common/heap.h"
#include "convert/convert.h"
#include "convert/requantize.h"
#include "methods/map.h"

#define SEED 2100
#define HEIGHT 6

/* Each plane is an allocation of its exact size, so that the sanitizer sees any access beyond. */
static HdrFrame
new_frame (const char *format_name, int width, HdrSiting siting, GRand *rng)
{
  HdrFrame frame = { hdr_format_from_name (format_name), width, HEIGHT, .siting = siting };

  for (int plane = 0; plane < hdr_format_n_planes (frame.format); plane++) {
    frame.stride[plane] = (ptrdiff_t) hdr_format_row_bytes (frame.format, plane, width);

    const size_t size = frame.stride[plane] * hdr_frame_plane_height (&frame, plane);

    frame.data[plane] = g_malloc (size);
    for (size_t i = 0; i < size; i++)
      frame.data[plane][i] = (uint8_t) g_rand_int (rng);
  }
  return frame;
}

static void
free_frame (HdrFrame *frame)
{
  for (int plane = 0; plane < hdr_format_n_planes (frame->format); plane++)
    g_free (frame->data[plane]);
}

static void
convert (const HdrKernels *kernels, HdrTransfer target, const HdrFrame *in, const HdrFrame *out)
{
  static HdrPlan plan;
  const HdrColorimetry from = hdr_colorimetry_standard (HDR_TRANSFER_HLG);
  const HdrColorimetry to = hdr_colorimetry_standard (target);
  HdrEngine *engine = hdr_engine_new (1);
  HdrRecipe recipe = HDR_RECIPE_INIT;

  hdr_map_recipe (&recipe, &hdr_map_defaults, &from, &to);
  hdr_plan_init (&plan, kernels, &recipe, (HdrCoding){ in->format }, (HdrCoding){ out->format });
  hdr_convert_picture (engine, &plan, in, out);
  hdr_engine_free (engine);
}

/* The frames are planar words. Rounding may fall either way, but only now and then. */
static void
assert_alike (const HdrFrame *a, const HdrFrame *b, const char *source)
{
  int n_different = 0;

  for (int plane = 0; plane < hdr_format_n_planes (a->format); plane++) {
    const uint16_t *x = (const void *) a->data[plane], *y = (const void *) b->data[plane];
    const ptrdiff_t n = a->stride[plane] / 2 * hdr_frame_plane_height (a, plane);

    g_assert (x && y);
    for (ptrdiff_t i = 0; i < n; i++) {
      n_different += x[i] != y[i];
      if (ABS (x[i] - y[i]) > 1)
        fail ("%s to %s, %d wide, plane %d: sample %td is %d, not %d", source, a->format->name,
            a->width, plane, i, x[i], y[i]);
    }
  }
  fail_if (n_different > 1 + a->width * HEIGHT / 200, "%d samples differ", n_different);
}

GST_START_TEST (shortcuts_give_what_the_long_way_gives)
{
  static const char *const pairs[][2] = { { "I422_10LE", "I422_10LE" },
    { "I420_10LE", "I420_10LE" }, { "P010_10LE", "I422_10LE" }, { "P010_10LE", "I420_10LE" },
    { "v210", "I420_10LE" }, { "Y444_10LE", "Y444_10LE" } };
  const int widths[] = { 1, 2, 33, 128, 130, 191, 960, 962, 1920, 1922, 1990 };
  const HdrKernels *kernels = hdr_kernels_get (__i__);
  g_autoptr (GRand) rng = g_rand_new_with_seed (SEED);

  if (!kernels) {
    g_print ("SKIPPED: this machine cannot run %s\n", hdr_backend_name (__i__));
    return;
  }

  HdrKernels plain = *kernels;

  /* That one chooses other curves; kernels.c holds it to double precision. */
  plain.shortcuts = (HdrShortcuts){ .matrix_clips_gamut = kernels->shortcuts.matrix_clips_gamut };
  for (gsize i = 0; i < G_N_ELEMENTS (pairs) * G_N_ELEMENTS (widths) * 3; i++) {
    const char *const *pair = pairs[i % G_N_ELEMENTS (pairs)];
    const int width = widths[i / G_N_ELEMENTS (pairs) % G_N_ELEMENTS (widths)];
    const gsize round = i / G_N_ELEMENTS (pairs) / G_N_ELEMENTS (widths);
    const HdrSiting siting = { round == 2, round > 0 };
    HdrFrame in = new_frame (pair[0], width, siting, rng);
    HdrFrame out[2] = { new_frame (pair[1], width, siting, rng),
      new_frame (pair[1], width, siting, rng) };

    for (HdrTransfer target = HDR_TRANSFER_SDR; target <= HDR_TRANSFER_PQ; target++) {
      convert (kernels, target, &in, &out[0]);
      convert (&plain, target, &in, &out[1]);
      assert_alike (&out[0], &out[1], pair[0]);
    }
    free_frame (&in);
    free_frame (&out[0]);
    free_frame (&out[1]);
  }
}
GST_END_TEST

/* A clamp that holds nothing back sends the same change through the tiles. */
GST_START_TEST (requantizing_gives_what_the_long_way_gives)
{
  static const char *const pairs[][2] = { { "I422_10LE", "I422_10LE" }, { "v210", "I422_12LE" },
    { "P010_10LE", "I420_10LE" }, { "I420", "I420_12LE" }, { "Y444_12LE", "Y444_10LE" },
    { "A444_10LE", "A444_10LE" }, { "I422_10LE", "A422_10LE" } };
  const HdrKernels *kernels = hdr_kernels_get (__i__);
  g_autoptr (GRand) rng = g_rand_new_with_seed (SEED);
  static HdrPlan plan;

  for (gsize i = 0; kernels && i < 4 * G_N_ELEMENTS (pairs); i++) {
    const char *const *pair = pairs[i / 4];
    const int width = i % 2 ? 33 : 128;
    HdrEngine *engine = hdr_engine_new (1);
    HdrFrame in = new_frame (pair[0], width, (HdrSiting){ 0 }, rng), out[2];
    const HdrRecipe recipe = HDR_RECIPE_INIT;

    for (int way = 0; way < 2; way++) {
      out[way] = new_frame (pair[1], width, (HdrSiting){ 0 }, rng);
      hdr_plan_init (&plan, kernels, &recipe, (HdrCoding){ in.format, HDR_RANGE_NARROW },
          (HdrCoding){ out[way].format, i % 4 < 2 ? HDR_RANGE_FULL : HDR_RANGE_NARROW });
      if (way == 1)
        plan.steps[plan.n_steps++] = (HdrStep){ HDR_OP_CLAMP, kernels->steps[HDR_OP_CLAMP],
          .clamp = { { -1e6f, -1e6f, -1e6f }, { 1e6f, 1e6f, 1e6f } } };
      fail_unless (hdr_plan_only_requantizes (&plan, &in, &out[way]) == (way == 0));
      hdr_convert_picture (engine, &plan, &in, &out[way]);
    }
    assert_alike (&out[0], &out[1], pair[0]);
    free_frame (&in);
    free_frame (&out[0]);
    free_frame (&out[1]);
    hdr_engine_free (engine);
  }
}
GST_END_TEST

/* The largest working set of a conversion: 4:4:4 with alpha to legal 4:2:0. */
GST_START_TEST (memory_is_under_16_mb_at_8k_on_any_number_of_threads)
{
  static HdrPlan plan;
  g_autoptr (GRand) rng = g_rand_new_with_seed (SEED);
  HdrFrame in = new_frame ("AYUV64", 8192, (HdrSiting){ 0 }, rng);
  HdrFrame out = new_frame ("P010_10LE", 8192, (HdrSiting){ 0 }, rng);
  HdrEngine *engine = hdr_engine_new (1000);
  HdrRecipe recipe = HDR_RECIPE_INIT;

  hdr_recipe_add_stage (&recipe,
      &(HdrStage){
          HDR_STAGE_LEGALIZE, .legal = { HDR_ENCODING_BT709, HDR_RANGE_NARROW, -0.05, 1.05 } });
  fail_unless_equals_int (hdr_engine_n_threads (engine), HDR_MAX_THREADS);
  hdr_engine_free (engine);
  hdr_plan_init (&plan, hdr_kernels_choose (NULL), &recipe, (HdrCoding){ in.format },
      (HdrCoding){ out.format });

  const double before = test_heap_bytes ();

  engine = hdr_engine_new (1);
  hdr_convert_picture (engine, &plan, &in, &out);

  const double used = (test_heap_bytes () - before) * HDR_MAX_THREADS + sizeof plan;

  fail_unless (used < 16000000, "%.0f bytes", used);
  hdr_engine_free (engine);
  free_frame (&in);
  free_frame (&out);
}
GST_END_TEST

static Suite *
convert_suite (void)
{
  Suite *suite = suite_create ("convert");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_loop_test (
      cases, shortcuts_give_what_the_long_way_gives, HDR_BACKEND_AVX2, HDR_N_BACKENDS);
  tcase_add_test (cases, memory_is_under_16_mb_at_8k_on_any_number_of_threads);
  tcase_add_loop_test (cases, requantizing_gives_what_the_long_way_gives, 0, HDR_N_BACKENDS);
  return suite;
}

GST_CHECK_MAIN (convert)
