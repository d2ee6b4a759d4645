/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scaler's stages at exactly half and double, where they have kernels of their own. */
#include <gst/check/gstcheck.h>

#include "common/frames.h"
#include "interlace/fields.h"
#include "scale/scaler.h"

#define N_CASES 300
#define N_THREADS 3

typedef enum {
  SCALE,
  SCALE_FIELD,
  SCALE_THEN_INTERLACE,
} Chain;

typedef struct {
  const HdrKernels *kernels;
  HdrScalerSetup setup;
  HdrScaler *scaler;
  HdrFrame in, scaled;
  int field;

  /* Of one run. */
  Chain chain;
  bool is_disordered;
  HdrFrame out;
} Job;

/* In the middle half of the codes, where ringing is not clipped. */
static void
fill_with_noise (const HdrKernels *kernels, const HdrFrame *frame, GRand *rng)
{
  const int quarter = 1 << (frame->format->depth - 2);
  HdrRow row = hdr_row_alloc (frame->width);

  for (int y = 0; y < frame->height; y++) {
    for (int c = 0; c < 4; c++)
      for (int x = 0; x < frame->width; x++)
        row.codes[c][x] = g_rand_int_range (rng, quarter, 3 * quarter);
    hdr_row_pack (kernels, frame, y, hdr_parts_with (frame->format, HDR_ROW_LUMA), &row);
    if (frame->format->y_sub && y % 2 == 0)
      hdr_row_pack (kernels, frame, y / 2, HDR_ROW_CHROMA, &row);
  }
  hdr_row_free (&row);
}

static int
difference (const HdrKernels *kernels, const HdrFrame *a, const HdrFrame *b)
{
  HdrRow rows[2] = { hdr_row_alloc (a->width), hdr_row_alloc (a->width) };
  int largest = 0;

  for (int c = 0; c < 3; c++)
    for (int y = 0; y < hdr_frame_plane_height (a, c > 0); y++) {
      const HdrRowParts parts = hdr_parts_with (a->format, c ? HDR_ROW_CHROMA : HDR_ROW_LUMA);

      hdr_row_unpack (kernels, a, y, parts, &rows[0]);
      hdr_row_unpack (kernels, b, y, parts, &rows[1]);
      for (int x = 0; x < hdr_component_width (a, c); x++)
        largest = MAX (largest, ABS (rows[0].codes[c][x] - rows[1].codes[c][x]));
    }
  hdr_row_free (&rows[0]);
  hdr_row_free (&rows[1]);
  return largest;
}

/* Most are halved, and some have borders or are PQ. */
static Job
random_job (const HdrKernels *kernels, GRand *rng, int index)
{
  static const char *const names[] = { "I422_10LE", "v210", "UYVY", "I420_10LE", "P010_10LE",
    "NV12", "Y444_12LE", "I420_12LE", "GBR_10LE", "BGRx", "A422_10LE" };
  const HdrFormat *format = hdr_format_from_name (names[index % G_N_ELEMENTS (names)]);
  const int border = index % 7 == 0 ? 2 : 0, step = 1 + (border > 0), up = index % 4 == 0;
  const int width = step * g_rand_int_range (rng, 1, 80);
  const int height = step * g_rand_int_range (rng, 1, index % 3 ? 40 : 8);
  const HdrScaleGeometry geometry = { width << !up, height << !up, (width << up) + 2 * border,
    (height << up) + 2 * border, border, border, width << up, height << up };
  const HdrSiting siting = { g_rand_boolean (rng), g_rand_boolean (rng) };
  Job job = { kernels,
    { format, g_rand_boolean (rng) ? HDR_RANGE_FULL : HDR_RANGE_NARROW, false,
        g_rand_int_range (rng, 0, HDR_SCALE_BILINEAR + 1), geometry,
        index % 13 == 0 ? HDR_TRANSFER_PQ : HDR_TRANSFER_HLG,
        format->is_rgb ? HDR_ENCODING_RGB : HDR_ENCODING_BT2020 },
    .in = test_frame_new (
        (HdrFrame){ format, geometry.in_width, geometry.in_height, .siting = siting }),
    .scaled = { format, geometry.out_width, geometry.out_height, .siting = siting },
    .field = g_rand_boolean (rng) };

  fill_with_noise (kernels, &job.in, rng);
  job.scaler = hdr_scaler_new (kernels, &job.setup, N_THREADS);
  fail_unless (hdr_scaler_prepare (job.scaler, &job.in, &job.scaled));
  return job;
}

static void
run_slice (HdrSlice *slice, void *user_data)
{
  const Job *job = user_data;
  HdrRowStage *rows = hdr_unpack_stage (slice, job->kernels, &job->in);
  const HdrRow row = hdr_slice_alloc_row (slice, &job->out);

  rows = job->chain == SCALE_FIELD ? hdr_scale_field_stage (rows, job->scaler, job->field)
                                   : hdr_scale_stage (rows, job->scaler);
  if (job->chain == SCALE_THEN_INTERLACE)
    rows = hdr_interlace_stage (rows, job->field, job->setup.range);
  fail_unless (rows->frame.height == job->out.height && rows->frame.scan == job->out.scan);
  for (int i = 0; job->is_disordered && i < 5; i++)
    hdr_pull_pixels (rows, (slice->first_row + 11 * i) % job->out.height, &row);
  hdr_pack_rows (rows, &job->out);
}

/* In disorder, slices are short and start by pulling other rows. */
static HdrFrame
run (HdrEngine *engine, Job job, Chain chain, bool is_disordered)
{
  job.chain = chain;
  job.is_disordered = is_disordered;
  job.out = test_frame_new (chain == SCALE ? job.scaled : hdr_field_shape (&job.scaled, job.field));
  hdr_engine_run (
      engine, (HdrSlicing){ job.out.height, is_disordered ? 2 : job.out.height }, run_slice, &job);
  return job.out;
}

static void
compare (HdrBackend backend, Chain first, Chain second, int tolerance)
{
  const HdrKernels *kernels = hdr_kernels_get (backend);
  g_autoptr (GRand) rng = g_rand_new_with_seed (1080);
  HdrEngine *engine = hdr_engine_new (N_THREADS);

  for (int i = 0; kernels && i < N_CASES; i++) {
    const Job job = random_job (kernels, rng, i);
    const HdrFrame a = run (engine, job, first, false), b = run (engine, job, second, true);

    fail_unless (difference (kernels, &a, &b) <= tolerance, "%s, case %d: %s, %dx%d", kernels->name,
        i, a.format->name, a.width, a.height);
    test_frame_free (&a);
    test_frame_free (&b);
    test_frame_free (&job.in);
    hdr_scaler_free (job.scaler);
  }
  hdr_engine_free (engine);
}

GST_START_TEST (test_a_field_is_that_of_the_filtered_picture)
{
  compare (__i__, SCALE_FIELD, SCALE_THEN_INTERLACE, 1);
}
GST_END_TEST

GST_START_TEST (test_slices_and_order_change_nothing)
{
  compare (__i__, SCALE, SCALE, 0);
  compare (__i__, SCALE_FIELD, SCALE_FIELD, 0);
}
GST_END_TEST

static Suite *
scale_stages_suite (void)
{
  Suite *suite = suite_create ("scale-stages");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_a_field_is_that_of_the_filtered_picture, 0, HDR_N_BACKENDS);
  tcase_add_loop_test (tests, test_slices_and_order_change_nothing, 0, HDR_N_BACKENDS);
  return suite;
}

GST_CHECK_MAIN (scale_stages)
