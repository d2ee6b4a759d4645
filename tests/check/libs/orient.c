/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The stages that turn, crop and upsample, against a model that knows only where samples lie. */
#include "config.h"

#include <gst/check/gstcheck.h>
#include <math.h>

#include "common/frames.h"
#include "rows/crop.h"
#include "rows/orient.h"
#include "rows/upsample.h"

#define N_CASES 600

typedef struct {
  HdrFrame frame;
  TestPlanes planes;
  HdrRowStage *rows;
} Source;

/* Tiny, or large enough for several strips of columns. */
static int
random_size (GRand *rng)
{
  static const int limits[] = { 4, 20, 20, 300 };

  return g_rand_int_range (rng, 1, limits[g_rand_int_range (rng, 0, G_N_ELEMENTS (limits))]);
}

static Source
new_source (HdrSlice *slice, const HdrKernels *kernels, HdrScan scan, GRand *rng)
{
  HdrFrame shape = { test_random_format (rng), .scan = scan };

  shape.width = random_size (rng);
  shape.height = random_size (rng);
  shape.siting.x_centered = g_rand_boolean (rng);
  shape.siting.y_centered = g_rand_boolean (rng);

  Source source = { test_frame_new (shape) };
  const TestPlanes noise = test_planes_new (&shape);

  for (int c = 0; c < 4; c++)
    for (int i = 0; i < noise.width[c] * noise.height[c]; i++)
      noise.codes[c][i] = g_rand_int_range (rng, 0, 1 << (c < 3 ? shape.format->depth : 16));
  test_planes_pack (&noise, &source.frame);
  test_planes_free (&noise);
  source.planes = test_planes_pull (hdr_unpack_stage (slice, kernels, &source.frame), rng);
  source.rows = test_source_stage (slice, kernels, &source.frame, rng);
  return source;
}

/* Sample i is at pixel `first + i * step`. */
typedef struct {
  double first, step;
} Grid;

static Grid
grid_x (const HdrFrame *frame, int c)
{
  if (c == 0 || c == HDR_ALPHA || !frame->format->x_sub)
    return (Grid){ 0, 1 };
  return (Grid){ frame->siting.x_centered ? 0.5 : 0, 2 };
}

/* A field has every other row of the frame's chroma, and its own rows are two lines apart. */
static Grid
grid_y (const HdrFrame *frame, int c)
{
  const double first = frame->siting.y_centered ? 0.5 : 0;
  const int field = frame->scan == HDR_SCAN_BOTTOM_FIELD;

  if (c == 0 || c == HDR_ALPHA || !frame->format->y_sub)
    return (Grid){ 0, 1 };
  return (Grid){ frame->scan == HDR_SCAN_PROGRESSIVE ? first : (first + field) / 2, 2 };
}

/* Interpolates linearly at the position of a pixel. */
static double
value_at (const Source *source, int c, double x, double y)
{
  const Grid across = grid_x (&source->frame, c), down = grid_y (&source->frame, c);
  const double u = (x - across.first) / across.step, v = (y - down.first) / down.step;
  double sum = 0;

  for (int j = (int) floor (v); j < v + 1; j++)
    for (int i = (int) floor (u); i < u + 1; i++)
      sum += (1 - fabs (u - i)) * (1 - fabs (v - j)) * *test_planes_at (&source->planes, c, i, j);
  return sum;
}

/* Chroma may be rounded `n_roundings` times. It frees the source. */
static void
check (Source *source, HdrRowStage *rows, HdrOrientation turn, HdrRect part, int n_roundings,
    GRand *rng)
{
  const HdrFrame *out = &rows->frame;
  const TestPlanes planes = test_planes_pull (rows, rng);

  for (int c = 0; c < 4; c++) {
    const Grid across = grid_x (out, c), down = grid_y (out, c);

    for (int j = 0; j < planes.height[c]; j++) {
      for (int i = 0; i < planes.width[c]; i++) {
        const double u = across.first + i * across.step, v = down.first + j * down.step;
        const double x = part.x + (turn.flips_x ? out->width - 1 - u : u);
        const double y = part.y + (turn.flips_y ? out->height - 1 - v : v);
        const double error = *test_planes_at (&planes, c, i, j) -
            (turn.transposes ? value_at (source, c, y, x) : value_at (source, c, x, y));

        if (error <= -0.5 || error > 0.5 * n_roundings)
          fail ("%s %dx%d: component %d is out by %g at %d, %d", source->frame.format->name,
              source->frame.width, source->frame.height, c, error, i, j);
      }
    }
  }
  test_planes_free (&planes);
  test_planes_free (&source->planes);
  test_frame_free (&source->frame);
}

static void
check_orient (HdrSlice *slice, const HdrKernels *kernels, GRand *rng)
{
  const HdrOrientation turn = { slice->index & 1, slice->index & 2, slice->index & 4 };
  Source source = new_source (slice, kernels, HDR_SCAN_PROGRESSIVE, rng);
  const HdrFrame *in = &source.frame;
  HdrRowStage *rows = hdr_orient_stage (source.rows, turn);
  HdrFormat format;
  const HdrFrame shape = hdr_orient_shape (in, turn, &format), *out = &rows->frame;

  fail_unless ((rows == source.rows) == (slice->index % 8 == 0));
  fail_unless (shape.format == &format && !shape.data[0]);
  fail_unless_equals_int (shape.width, turn.transposes ? in->height : in->width);
  fail_unless_equals_int (shape.height, turn.transposes ? in->width : in->height);
  fail_unless_equals_int (format.x_sub, turn.transposes ? in->format->y_sub : in->format->x_sub);
  fail_unless_equals_int (format.y_sub, in->format->y_sub);
  fail_unless (format.depth == in->format->depth && format.has_alpha == in->format->has_alpha);
  fail_unless (out->width == shape.width && out->height == shape.height);
  fail_unless (out->format->x_sub == format.x_sub && out->format->y_sub == format.y_sub);
  fail_unless (memcmp (&out->siting, &shape.siting, sizeof shape.siting) == 0);
  check (&source, rows, turn, (HdrRect){ 0 }, turn.flips_x && turn.flips_y ? 2 : 1, rng);
}

static void
check_crop (HdrSlice *slice, const HdrKernels *kernels, GRand *rng)
{
  Source source = new_source (slice, kernels, HDR_SCAN_PROGRESSIVE, rng);
  const HdrFrame *in = &source.frame;
  HdrRect part;

  part.x = g_rand_int_range (rng, 0, in->width) & ~in->format->x_sub;
  part.y = g_rand_int_range (rng, 0, in->height) & ~in->format->y_sub;
  part.width = g_rand_int_range (rng, 0, in->width - part.x) + 1;
  part.height = g_rand_int_range (rng, 0, in->height - part.y) + 1;

  HdrRowStage *rows = hdr_crop_stage (source.rows, part);

  fail_unless (
      hdr_crop_stage (source.rows, (HdrRect){ 0, 0, in->width, in->height }) == source.rows);
  fail_unless (rows->frame.width == part.width && rows->frame.height == part.height);
  if (source.rows->frame.data[0] && in->format->packing != HDR_PACKING_V210)
    fail_unless (rows->frame.data[0] != NULL);
  check (&source, rows, (HdrOrientation){ 0 }, part, 0, rng);
}

static void
check_upsample (HdrSlice *slice, const HdrKernels *kernels, GRand *rng)
{
  static const HdrScan scans[] = { HDR_SCAN_PROGRESSIVE, HDR_SCAN_TOP_FIELD,
    HDR_SCAN_BOTTOM_FIELD };
  Source source = new_source (slice, kernels, scans[slice->index % G_N_ELEMENTS (scans)], rng);
  const HdrFormat *format = source.frame.format;
  HdrRowStage *rows = hdr_upsample_stage (source.rows);

  fail_unless ((rows == source.rows) == !format->y_sub);
  fail_unless (rows->frame.format->x_sub == format->x_sub && !rows->frame.format->y_sub);
  fail_unless_equals_int (rows->frame.format->depth, format->depth);
  check (&source, rows, (HdrOrientation){ 0 }, (HdrRect){ 0 }, 1, rng);
}

GST_START_TEST (turned_samples_lie_where_the_shape_says)
{
  test_run_slices (__i__, N_CASES, check_orient);
}
GST_END_TEST

GST_START_TEST (a_crop_is_exact_and_a_view_where_it_can_be)
{
  test_run_slices (__i__, N_CASES, check_crop);
}
GST_END_TEST

GST_START_TEST (upsampled_chroma_is_linear_between_its_sites)
{
  test_run_slices (__i__, N_CASES, check_upsample);
}
GST_END_TEST

static Suite *
orient_suite (void)
{
  Suite *suite = suite_create ("orient");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_loop_test (cases, turned_samples_lie_where_the_shape_says, 0, HDR_N_BACKENDS);
  tcase_add_loop_test (cases, a_crop_is_exact_and_a_view_where_it_can_be, 0, HDR_N_BACKENDS);
  tcase_add_loop_test (cases, upsampled_chroma_is_linear_between_its_sites, 0, HDR_N_BACKENDS);
  return suite;
}

GST_CHECK_MAIN (orient)
