/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The row pipeline: slices, and random chains of stages in one pass. */
#include "config.h"

#include <fenv.h>
#include <float.h>
#include <gst/check/gstcheck.h>

#include "blend/blender.h"
#include "common/frames.h"
#include "common/heap.h"
#include "convert/convert.h"
#include "interlace/deinterlace.h"
#include "interlace/fields.h"
#include "interlace/prefilter.h"
#include "measure/r103.h"
#include "methods/map.h"
#include "rows/crop.h"
#include "rows/orient.h"
#include "rows/upsample.h"
#include "scale/scaler.h"

#define SEED 2408
#define N_CHAINS 250
#define MAX_LINKS 4

typedef enum {
  CONVERT,
  PREFILTER,
  BLEND,
  ORIENT,
  CROP,
  UPSAMPLE,
  DEINTERLACE,
  SCALE,
} Kind;

typedef struct {
  Kind kind;
  HdrPlan *plan;
  HdrScaler *scaler;
  HdrLayer *layer;
  HdrFrame graphic;
  HdrLayerPlacement placement;
  HdrOrientation orientation;
  HdrRect part;
  HdrFormat *format; /* of `out`, if a stage makes its own */
  HdrFrame out;      /* holds the result when the links run one by one */
} Link;

typedef struct {
  const HdrKernels *kernels;
  HdrFrame in;
  int n_links;
  Link links[MAX_LINKS];
} Chain;

static void
fill_with_noise (const HdrKernels *kernels, const HdrFrame *frame, GRand *rng)
{
  HdrRow row = hdr_row_alloc (frame->width);

  for (int y = 0; y < frame->height; y++) {
    for (int c = 0; c < 4; c++)
      for (int x = 0; x < frame->width; x++)
        row.codes[c][x] = g_rand_int_range (rng, 1, 1 << (c < 3 ? frame->format->depth : 16));
    hdr_row_pack (kernels, frame, y, hdr_parts_with (frame->format, HDR_ROW_LUMA), &row);
    if (frame->format->y_sub && y % 2 == 0)
      hdr_row_pack (kernels, frame, y / 2, HDR_ROW_CHROMA, &row);
  }
  hdr_row_free (&row);
}

static bool
are_equal (const HdrFrame *a, const HdrFrame *b)
{
  for (int plane = 0; plane < hdr_format_n_planes (a->format); plane++)
    if (memcmp (a->data[plane], b->data[plane],
            a->stride[plane] * hdr_frame_plane_height (a, plane)) != 0)
      return false;
  return true;
}

/* A chain hands on alpha in 16 bits, so only formats that keep as many compare exactly. */
static const HdrFormat *
random_format (GRand *rng)
{
  static const char *const names[] = { "I422_10LE", "v210", "UYVY", "I420_10LE", "P010_10LE",
    "NV12", "Y444_12LE", "AYUV64" };

  return hdr_format_from_name (names[g_rand_int_range (rng, 0, G_N_ELEMENTS (names))]);
}

static int
random_width (GRand *rng)
{
  return g_rand_boolean (rng) ? 32 * g_rand_int_range (rng, 1, 5) : g_rand_int_range (rng, 2, 140);
}

static HdrRecipe
random_recipe (GRand *rng, bool may_legalize)
{
  const HdrColorimetry from = hdr_colorimetry_standard (HDR_TRANSFER_HLG);
  const HdrColorimetry to = hdr_colorimetry_standard (HDR_TRANSFER_SDR);
  HdrRecipe recipe = HDR_RECIPE_INIT;

  if (g_rand_int_range (rng, 0, 4) > 0)
    hdr_map_recipe (&recipe, &hdr_map_defaults, &from, &to);
  if (may_legalize && g_rand_boolean (rng))
    hdr_recipe_add_stage (&recipe,
        &(HdrStage){ HDR_STAGE_LEGALIZE, .legal = { to.encoding, to.range, -0.05, 1.05 } });
  return recipe;
}

static void
init_blend (Link *link, const HdrKernels *kernels, HdrEngine *engine, GRand *rng)
{
  const HdrFrame *out = &link->out;
  const HdrRecipe recipe = random_recipe (rng, false);

  link->graphic = test_frame_new ((HdrFrame){ hdr_format_from_name ("AYUV64"),
      g_rand_int_range (rng, 1, out->width + 1), g_rand_int_range (rng, 1, out->height + 1) });
  link->placement =
      (HdrLayerPlacement){ g_rand_int_range (rng, 0, out->width - link->graphic.width + 1),
        g_rand_int_range (rng, -4, out->height), 0.8 };
  fill_with_noise (kernels, &link->graphic, rng);
  link->layer = hdr_layer_new ();
  hdr_layer_configure (link->layer, kernels, &recipe, (HdrCoding){ link->graphic.format },
      (HdrCoding){ out->format });
  hdr_layer_set_picture (link->layer, engine, &link->graphic, NULL);
  hdr_layer_survey (link->layer, engine);
}

/* The even or the odd rows of a progressive source. */
static void
field_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  hdr_pull_row (stage->source, parts, 2 * y + (stage->frame.scan == HDR_SCAN_BOTTOM_FIELD), row);
}

/* Motion comes from taking the last field from the mirrored picture. */
static HdrRowStage *
add_deinterlacer (HdrRowStage *rows)
{
  HdrRowStage *mirrored = hdr_orient_stage (rows, (HdrOrientation){ .flips_x = true });
  HdrRowStage *fields[HDR_DEINTERLACE_FIELDS];

  for (int i = 0; i < HDR_DEINTERLACE_FIELDS; i++) {
    const HdrFrame shape = hdr_field_shape (&rows->frame, i % 2);

    fields[i] = hdr_row_stage_new (
        i == HDR_DEINTERLACE_FIELDS - 1 ? mirrored : rows, sizeof *rows, field_pull, &shape);
  }
  return hdr_deinterlace_stage (fields, &rows->frame, HDR_RANGE_NARROW);
}

static HdrRowStage *
add_stage (HdrRowStage *rows, const Link *link)
{
  switch (link->kind) {
    case CONVERT:
      return hdr_convert_stage (rows, link->plan, &link->out);
    case PREFILTER:
      return hdr_prefilter_stage (
          (HdrRowStage *[HDR_TAPS_FRAMES]){ rows }, HDR_INTERLACE_VERTICAL, HDR_RANGE_NARROW);
    case BLEND:
      return hdr_blend_stage (rows, link->layer, link->placement, 0, link->graphic.width);
    case ORIENT:
      return hdr_orient_stage (rows, link->orientation);
    case CROP:
      return hdr_crop_stage (rows, link->part);
    case UPSAMPLE:
      return hdr_upsample_stage (rows);
    case DEINTERLACE:
      return add_deinterlacer (rows);
    case SCALE:
#if HAVE_ZIMG
      return hdr_scale_stage (rows, link->scaler);
#endif
      break;
  }
  g_assert_not_reached ();
}

static HdrRowStage *
build_stages (const Chain *chain, HdrSlice *slice)
{
  HdrRowStage *rows = hdr_unpack_stage (slice, chain->kernels, &chain->in);

  for (int i = 0; i < chain->n_links; i++)
    rows = add_stage (rows, &chain->links[i]);
  return rows;
}

typedef struct {
  const Chain *chain;
  HdrFrame out;
  const HdrR103 *r103;
  gint n_out_of_range;
} Pass;

static void
pack_slice (HdrSlice *slice, void *user_data)
{
  const Pass *pass = user_data;

  hdr_pack_rows (build_stages (pass->chain, slice), &pass->out);
}

/* Every height in a chain is a multiple of four. */
static void
choose_shape (Link *link, const HdrFrame *in, GRand *rng)
{
  if (link->kind == CONVERT) {
    link->out.format = random_format (rng);
    link->out.siting = (HdrSiting){ g_rand_boolean (rng), g_rand_boolean (rng) };
  } else if (link->kind == SCALE) {
    link->out.width = random_width (rng);
    link->out.height = 4 * g_rand_int_range (rng, 1, 30);
  } else if (link->kind == ORIENT) {
    link->orientation =
        (HdrOrientation){ in->width % 4 == 0, g_rand_boolean (rng), g_rand_boolean (rng) };
    link->format = g_new (HdrFormat, 1);
    link->out = hdr_orient_shape (in, link->orientation, link->format);
  } else if (link->kind == CROP) {
    link->part.x = 2 * g_rand_int_range (rng, 0, in->width / 2);
    link->part.y = 4 * g_rand_int_range (rng, 0, in->height / 4);
    link->out.width = link->part.width = g_rand_int_range (rng, 2, in->width - link->part.x + 1);
    link->out.height = link->part.height = in->height - link->part.y;
  } else if (link->kind == UPSAMPLE && in->format->y_sub) {
    link->out.format = link->format = g_new (HdrFormat, 1);
    *link->format = hdr_format_planar (in->format, 1, 0);
  }
}

/* Makes the link, and runs it alone on `in`. */
static Link
run_new_link (const HdrKernels *kernels, HdrEngine *engine, const HdrFrame *in, GRand *rng)
{
  Link link = { g_rand_int_range (rng, 0, SCALE + HAVE_ZIMG), .out = *in };

  if (in->scan != HDR_SCAN_PROGRESSIVE && link.kind != BLEND && link.kind != UPSAMPLE &&
      link.kind != SCALE)
    link.kind = CONVERT;
  choose_shape (&link, in, rng);
  link.out = test_frame_new (link.out);

  if (link.kind == CONVERT) {
    const HdrRecipe recipe = random_recipe (rng, true);

    link.plan = hdr_plan_new ();
    hdr_plan_init (
        link.plan, kernels, &recipe, (HdrCoding){ in->format }, (HdrCoding){ link.out.format });
    hdr_convert_picture (engine, link.plan, in, &link.out);
  } else if (link.kind == PREFILTER) {
    hdr_prefilter_picture (engine, kernels, &(HdrPrefilterJob){ .in = { in }, .out = &link.out });
  } else if (link.kind == BLEND) {
    for (int plane = 0; plane < hdr_format_n_planes (in->format); plane++)
      memcpy (link.out.data[plane], in->data[plane],
          in->stride[plane] * hdr_frame_plane_height (in, plane));
    init_blend (&link, kernels, engine, rng);
    hdr_blend_picture (engine, link.layer, link.placement, &link.out);
  } else if (link.kind != SCALE) {
    hdr_engine_run (engine, hdr_frame_slicing (&link.out), pack_slice,
        &(Pass){ &(Chain){ kernels, *in, 1, { link } }, link.out });
  } else {
#if HAVE_ZIMG
    HdrScalerSetup setup = { in->format,
      .geometry = { in->width, in->height, link.out.width, link.out.height },
      g_rand_boolean (rng) ? HDR_TRANSFER_PQ : HDR_TRANSFER_HLG,
      in->format->is_rgb ? HDR_ENCODING_RGB : HDR_ENCODING_BT2020 };

    hdr_scale_geometry_fit (&setup.geometry, g_rand_double_range (rng, 0.7, 1.4), in->format, true);
    link.scaler = hdr_scaler_new (kernels, &setup, hdr_engine_n_threads (engine));
    fail_unless (hdr_scale_picture (engine, link.scaler, in, &link.out));
#endif
  }
  return link;
}

static Chain
run_new_chain (const HdrKernels *kernels, HdrEngine *engine, GRand *rng)
{
  Chain chain = { kernels,
    test_frame_new ((HdrFrame){ random_format (rng), random_width (rng),
        4 * g_rand_int_range (rng, 1, 30), .scan = g_rand_int_range (rng, 0, 2),
        .siting = { g_rand_boolean (rng), g_rand_boolean (rng) } }),
    g_rand_int_range (rng, 2, MAX_LINKS + 1) };

  fill_with_noise (kernels, &chain.in, rng);
  for (int i = 0; i < chain.n_links; i++)
    chain.links[i] = run_new_link (kernels, engine, i ? &chain.links[i - 1].out : &chain.in, rng);
  return chain;
}

static void
free_chain (Chain *chain)
{
  for (Link *link = chain->links; link < chain->links + chain->n_links; link++) {
    hdr_plan_free (link->plan);
#if HAVE_ZIMG
    g_clear_pointer (&link->scaler, hdr_scaler_free);
#endif
    if (link->layer)
      test_frame_free (&link->graphic);
    hdr_layer_free (link->layer);
    test_frame_free (&link->out);
  }
  for (int i = 0; i < chain->n_links; i++)
    g_free (chain->links[i].format);
  test_frame_free (&chain->in);
}

/* Odd rows upwards and then even rows downwards, with each part on its own and chroma first. */
static void
pack_slice_in_disorder (HdrSlice *slice, void *user_data)
{
  const Pass *pass = user_data;
  HdrRowStage *rows = build_stages (pass->chain, slice);
  const HdrFrame view = hdr_slice_view (slice, &pass->out);
  const HdrRow row = hdr_slice_alloc_row (slice, &view);
  const int n = slice->end_row - slice->first_row;

  for (int i = 0; i < n; i++) {
    const int y = i < n / 2 ? slice->end_row - 1 - 2 * i : slice->first_row + 2 * (i - n / 2);
    const HdrRowParts parts = hdr_parts_with (view.format, HDR_ROW_LUMA);

    if (view.format->y_sub && y % 2 == 1) {
      hdr_pull_row (rows, HDR_ROW_CHROMA, y / 2, &row);
      hdr_row_pack (rows->kernels, &view, y / 2, HDR_ROW_CHROMA, &row);
    }
    if (view.format->has_alpha)
      hdr_pull_row (rows, HDR_ROW_ALPHA, y, &row);
    hdr_pull_row (rows, parts, y, &row);
    hdr_row_pack (rows->kernels, &view, y, parts, &row);
  }
}

static void
measure_slice (HdrSlice *slice, void *user_data)
{
  Pass *pass = user_data;
  const HdrRegion region = { { 0, 0, pass->out.width, pass->out.height }, 1 };

  g_atomic_int_add (&pass->n_out_of_range,
      (gint) hdr_r103_count (pass->r103, build_stages (pass->chain, slice), &region));
}

static HdrSlicing
random_slicing (const HdrFrame *frame, GRand *rng)
{
  return (HdrSlicing){ frame->height, 2 * g_rand_int_range (rng, 1, 20),
    g_rand_int_range (rng, 0, 3), frame->scan == HDR_SCAN_INTERLEAVED };
}

/* The C back end has no shortcuts that only a picture in memory can take, which round otherwise. */
GST_START_TEST (one_pass_gives_what_a_picture_after_each_stage_gives)
{
  const HdrKernels *kernels = hdr_kernels_get (HDR_BACKEND_C);
  g_autoptr (GRand) rng = g_rand_new_with_seed (SEED);
  HdrEngine *engine = hdr_engine_new (3);

  for (int i = 0; i < 4 * N_CHAINS; i++) {
    Chain chain = run_new_chain (kernels, engine, rng);
    const HdrFrame *last = &chain.links[chain.n_links - 1].out;
    HdrR103 *r103 =
        hdr_r103_new (kernels, last->format, hdr_colorimetry_standard (HDR_TRANSFER_SDR));
    Pass whole = { &chain, test_frame_new (*last), r103 };
    Pass from_picture = { &(Chain){ kernels, *last }, *last, r103 };

    hdr_engine_run (engine, random_slicing (last, rng), pack_slice, &whole);
    fail_unless (are_equal (&whole.out, last), "chain %d", i);
    hdr_engine_run (engine, random_slicing (last, rng), measure_slice, &whole);
    hdr_engine_run (engine, hdr_frame_slicing (last), measure_slice, &from_picture);
    fail_unless_equals_int (whole.n_out_of_range, from_picture.n_out_of_range);
    hdr_r103_free (r103);
    test_frame_free (&whole.out);
    free_chain (&chain);
  }
  hdr_engine_free (engine);
}
GST_END_TEST

/* Leaves NaN, and codes beyond any depth, wherever the next slice's stages will work. */
static void
spoil_memory (HdrSlice *slice, void *user_data)
{
  for (int i = 0; i < 500; i++)
    memset (hdr_slice_alloc (slice, 4096), UINT8_MAX, 4096);
}

GST_START_TEST (slices_order_and_old_memory_change_nothing)
{
  const HdrKernels *kernels = hdr_kernels_get (__i__);
  g_autoptr (GRand) rng = g_rand_new_with_seed (SEED + __i__);
  HdrEngine *engine = hdr_engine_new (3), *one_thread = hdr_engine_new (1);

  if (!kernels)
    g_print ("SKIPPED: this machine cannot run %s\n", hdr_backend_name (__i__));
  for (int i = 0; kernels && i < N_CHAINS; i++) {
    Chain chain = run_new_chain (kernels, engine, rng);
    const HdrFrame *last = &chain.links[chain.n_links - 1].out;
    Pass first = { &chain, test_frame_new (*last) }, second = { &chain, test_frame_new (*last) };

    hdr_engine_run (engine, random_slicing (last, rng), pack_slice, &first);
    hdr_engine_run (one_thread, (HdrSlicing){ 1, 1 }, spoil_memory, NULL);
    hdr_engine_run (one_thread, random_slicing (last, rng), pack_slice_in_disorder, &second);
    fail_unless (are_equal (&first.out, &second.out), "chain %d", i);
    test_frame_free (&first.out);
    test_frame_free (&second.out);
    free_chain (&chain);
  }
  hdr_engine_free (one_thread);
  hdr_engine_free (engine);
}
GST_END_TEST

/* What a new thread takes from the heap to key into 4:2:0, in bytes. Its second
 * picture takes nothing more. */
static double
memory_at_8k (int height)
{
  const HdrKernels *kernels = hdr_kernels_choose (NULL);
  const HdrFrame in = test_frame_new ((HdrFrame){ hdr_format_from_name ("v210"), 7680, height });
  const HdrFrame out =
      test_frame_new ((HdrFrame){ hdr_format_from_name ("P010_10LE"), 7680, height });
  HdrRecipe recipe = HDR_RECIPE_INIT;
  HdrLayer *layer = hdr_layer_new ();
  double used[2];

  hdr_layer_configure (
      layer, kernels, &recipe, (HdrCoding){ in.format }, (HdrCoding){ out.format });
  hdr_layer_set_picture (layer, NULL, &in, NULL);
  hdr_layer_survey (layer, NULL);

  const double before = test_heap_bytes ();
  HdrEngine *engine = hdr_engine_new (1);

  for (int i = 0; i < 2; i++) {
    hdr_blend_picture (engine, layer, (HdrLayerPlacement){ .opacity = 1 }, &out);
    used[i] = test_heap_bytes () - before;
  }
  fail_unless_equals_float (used[1], used[0]);
  hdr_engine_free (engine);
  hdr_layer_free (layer);
  test_frame_free (&in);
  test_frame_free (&out);
  return used[0];
}

GST_START_TEST (keying_holds_a_few_rows_a_thread)
{
  const double used = memory_at_8k (64);

  /* An 8K frame of 4:2:2 is 133 MB. */
  fail_unless (used < 1200e3, "%.0f bytes", used);
  fail_unless (memory_at_8k (512) < used + 50e3);
}
GST_END_TEST

static void
count_rows (HdrSlice *slice, void *user_data)
{
  for (int y = slice->first_row; y < slice->end_row; y++)
    g_atomic_int_inc (
        (gint *) user_data + (slice->field == HDR_NO_FIELD ? y : 2 * y + slice->field));
}

GST_START_TEST (each_row_is_in_one_slice_and_the_float_mode_comes_back)
{
  HdrEngine *engine = hdr_engine_new (4);
  gint counts[100] = { 0 };
  volatile float tiny = FLT_MIN;

  fesetround (FE_UPWARD);
  for (int height = 0; height <= (int) G_N_ELEMENTS (counts); height++)
    hdr_engine_run (engine, (HdrSlicing){ height, 1 + height % 7, height % 3, height % 5 < 2 },
        count_rows, counts);
  tiny /= 4;
  fail_unless (tiny > 0, "denormals are still flushed");
  fail_unless_equals_int (fegetround (), FE_UPWARD);
  fesetround (FE_TONEAREST);
  for (int y = 0; y < (int) G_N_ELEMENTS (counts); y++)
    fail_unless_equals_int (counts[y], (int) G_N_ELEMENTS (counts) - y);
  hdr_engine_free (engine);
}
GST_END_TEST

static Suite *
rows_suite (void)
{
  Suite *suite = suite_create ("rows");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_test (cases, each_row_is_in_one_slice_and_the_float_mode_comes_back);
  tcase_add_test (cases, one_pass_gives_what_a_picture_after_each_stage_gives);
  tcase_add_loop_test (cases, slices_order_and_old_memory_change_nothing, 0, HDR_N_BACKENDS);
  tcase_add_test (cases, keying_holds_a_few_rows_a_thread);
  return suite;
}

GST_CHECK_MAIN (rows)
