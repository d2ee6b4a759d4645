/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The deinterlacing stage, with every format and every set of missing fields. */
#include "config.h"

#include <gst/check/gstcheck.h>
#include <math.h>

#include "common/frames.h"
#include "interlace/deinterlace.h"

#define N_CASES 640
#define PRESENT HDR_DEINTERLACE_REACH

typedef enum {
  STILL,    /* noise, with reserved codes */
  RESTLESS, /* the same, and some samples change by a little or by a lot */
  EXTREMES, /* the least and the greatest legal code, which make the greatest sums */
  FLASH,    /* flat pictures, of which only the present one is bright */
} Content;

/* Field i is taken from progressive picture i. */
typedef struct {
  HdrFrame shape;
  HdrRange range;
  int parity; /* of the present field */
  bool has[HDR_DEINTERLACE_FIELDS];
  TestPlanes pictures[HDR_DEINTERLACE_FIELDS], out;
} Case;

static int
last_code (const Case *self, int c)
{
  return c == HDR_ALPHA ? UINT16_MAX : (1 << self->shape.format->depth) - 1;
}

/* At either end. */
static int
n_reserved (const Case *self, int c)
{
  return c == HDR_ALPHA || self->range == HDR_RANGE_FULL ? 0 : (last_code (self, c) + 1) / 256;
}

static int
make_code (const Case *self, Content content, int i, int c, int still, GRand *rng)
{
  const int last = last_code (self, c);

  if (content == FLASH)
    return i == PRESENT ? last * 3 / 4 : last / 4;
  if (content == EXTREMES)
    return g_rand_boolean (rng) ? n_reserved (self, c) : last - n_reserved (self, c);
  if (content == RESTLESS && g_rand_int_range (rng, 0, 4) == 0)
    return still ^ (g_rand_int_range (rng, 0, last + 1) >> g_rand_int_range (rng, 0, 12));
  return still;
}

static void
fill_pictures (Case *self, Content content, GRand *rng)
{
  const TestPlanes *first = &self->pictures[0];

  for (int i = 0; i < HDR_DEINTERLACE_FIELDS; i++)
    self->pictures[i] = test_planes_new (&self->shape);
  for (int c = 0; c < 4; c++) {
    for (int k = 0; k < first->width[c] * first->height[c]; k++) {
      const int still = g_rand_int_range (rng, 0, last_code (self, c) + 1);

      for (int i = 0; i < HDR_DEINTERLACE_FIELDS; i++)
        self->pictures[i].codes[c][k] = make_code (self, content, i, c, still, rng);
    }
  }
}

/* The slice's index chooses the missing fields. */
static Case
run_case (HdrSlice *slice, const HdrKernels *kernels, Content content, GRand *rng)
{
  Case self = { { test_random_format (rng) } };
  HdrFrame frames[HDR_DEINTERLACE_FIELDS];
  HdrRowStage *fields[HDR_DEINTERLACE_FIELDS];

  self.shape.width = g_rand_int_range (rng, 1, g_rand_boolean (rng) ? 4 : 150);
  self.shape.height = g_rand_int_range (rng, 1, g_rand_boolean (rng) ? 6 : 24);
  self.range = g_rand_boolean (rng) ? HDR_RANGE_FULL : HDR_RANGE_NARROW;
  self.parity = g_rand_boolean (rng);
  fill_pictures (&self, content, rng);
  for (int i = 0; i < HDR_DEINTERLACE_FIELDS; i++) {
    frames[i] = test_frame_new (self.shape);
    test_planes_pack (&self.pictures[i], &frames[i]);
    test_planes_free (&self.pictures[i]);
    /* Packing has rounded the alpha. */
    self.pictures[i] = test_planes_pull (hdr_unpack_stage (slice, kernels, &frames[i]), rng);
    self.has[i] = i == PRESENT || slice->index >> i & 1;

    const HdrFrame field = hdr_frame_field (&frames[i], (self.parity + i) % 2);

    fields[i] = self.has[i] ? test_source_stage (slice, kernels, &field, rng) : NULL;
  }
  self.out = test_planes_pull (hdr_deinterlace_stage (fields, &self.shape, self.range), rng);
  for (int i = 0; i < HDR_DEINTERLACE_FIELDS; i++)
    test_frame_free (&frames[i]);
  return self;
}

static bool
can_see_motion (const Case *self)
{
  return (self->has[1] && self->has[3]) ||
      ((self->has[1] || self->has[3]) && (self->has[0] || self->has[4]));
}

/* Field i at line y of the frame, or at the nearest line that it has. */
static int
sample (const Case *self, int i, int c, int x, int y)
{
  if (!self->has[i])
    i = i % 2 ? 4 - i : PRESENT;
  while (y >= self->out.height[c])
    y -= 2;
  while (y < 0)
    y += 2;
  return *test_planes_at (&self->pictures[i], c, x, y);
}

static int
model_motion (const Case *self, int c, int x, int y)
{
  int motion = abs (sample (self, 1, c, x, y) - sample (self, 3, c, x, y));

  for (int i = 0; i <= 4; i += 4) {
    const int above = sample (self, i, c, x, y - 1) - sample (self, PRESENT, c, x, y - 1);
    const int below = sample (self, i, c, x, y + 1) - sample (self, PRESENT, c, x, y + 1);

    motion = MAX (motion, (abs (above) + abs (below)) / 2);
  }
  return motion;
}

static int
model_estimate (const Case *self, int c, int x, int y, double outer_tap, double detail)
{
  const int near = sample (self, PRESENT, c, x, y - 1) + sample (self, PRESENT, c, x, y + 1);
  const int far = sample (self, PRESENT, c, x, y - 3) + sample (self, PRESENT, c, x, y + 3);
  const int code = (int) floor ((0.5 - outer_tap) * near + outer_tap * far + detail + 0.5);
  const int min = MIN (n_reserved (self, c), near / 2);
  const int max = MAX (last_code (self, c) - n_reserved (self, c), near / 2);

  return CLAMP (code, min, max);
}

static int
model_two_sided (const Case *self, int c, int x, int y)
{
  const int above = sample (self, PRESENT, c, x, y - 1),
            below = sample (self, PRESENT, c, x, y + 1);
  const int woven = (sample (self, 1, c, x, y) + sample (self, 3, c, x, y) + 1) / 2;
  const int motion = model_motion (self, c, x, y);
  int peaks[2];

  for (int i = 1; i <= 3; i += 2)
    peaks[i / 2] = 2 * sample (self, i, c, x, y) - sample (self, i, c, x, y - 2) -
        sample (self, i, c, x, y + 2);

  const int peak = peaks[0] + peaks[1];
  const int doubt = MAX (abs (peaks[0] - peaks[1]) + motion - abs (above - below), 0);
  const double detail = copysign (MAX (abs (peak) - doubt, 0), peak);
  const int tooth = (abs (woven - above) + abs (woven - below) - abs (above - below)) / 2;
  const int margin = CLAMP (motion + tooth * 3 / 2 - abs (peak) / 4, motion / 4, 16 * motion);
  const int code = model_estimate (self, c, x, y, -5 / 64.0, detail * 5 / 64);

  return CLAMP (code, woven - margin, woven + margin);
}

static int
model (const Case *self, int c, int x, int y)
{
  if (y % 2 == self->parity)
    return sample (self, PRESENT, c, x, y);
  if (self->has[1] && self->has[3])
    return model_two_sided (self, c, x, y);

  const int code = model_estimate (self, c, x, y, -1 / 16.0, 0), block = x / 32 * 32;
  int margin = 0;

  if (!can_see_motion (self))
    return code;
  for (int i = block - 32; i < block + 64; i++) {
    const int motion = model_motion (self, c, i, y);

    margin = MAX (margin, motion);
  }
  return CLAMP (code, sample (self, 1, c, x, y) - margin, sample (self, 1, c, x, y) + margin);
}

static int
original (const Case *self, int c, int x, int y)
{
  return *test_planes_at (&self->pictures[PRESENT], c, x, y);
}

static int
nearest_legal (const Case *self, int c, int x, int y)
{
  const int code = *test_planes_at (&self->out, c, x, y);

  return CLAMP (code, n_reserved (self, c), last_code (self, c) - n_reserved (self, c));
}

static void
check (const Case *self, int (*expect) (const Case *self, int c, int x, int y))
{
  for (int c = 0; c < 4; c++)
    for (int y = 0; y < self->out.height[c]; y++)
      for (int x = 0; x < self->out.width[c]; x++)
        if (*test_planes_at (&self->out, c, x, y) != expect (self, c, x, y))
          fail ("%s %dx%d: component %d is %d at %d, %d, and not %d", self->shape.format->name,
              self->shape.width, self->shape.height, c, *test_planes_at (&self->out, c, x, y), x, y,
              expect (self, c, x, y));
}

static void
free_case (const Case *self)
{
  for (int i = 0; i < HDR_DEINTERLACE_FIELDS; i++)
    test_planes_free (&self->pictures[i]);
  test_planes_free (&self->out);
}

static void
check_still (HdrSlice *slice, const HdrKernels *kernels, GRand *rng)
{
  const Case self = run_case (slice, kernels, STILL, rng);

  check (&self, can_see_motion (&self) ? original : model);
  free_case (&self);
}

static void
check_motion (HdrSlice *slice, const HdrKernels *kernels, GRand *rng)
{
  const Case self = run_case (slice, kernels, RESTLESS, rng);

  check (&self, model);
  free_case (&self);
}

static void
check_extremes (HdrSlice *slice, const HdrKernels *kernels, GRand *rng)
{
  const Case self = run_case (slice, kernels, EXTREMES, rng);

  check (&self, nearest_legal);
  check (&self, model);
  free_case (&self);
}

/* Only a field of the present one's parity can tell a flash from a still of thin lines. */
static void
check_flash (HdrSlice *slice, const HdrKernels *kernels, GRand *rng)
{
  const Case self = run_case (slice, kernels, FLASH, rng);

  if (self.has[0] || self.has[4] || !can_see_motion (&self))
    check (&self, original);
  free_case (&self);
}

GST_START_TEST (a_still_is_exact)
{
  test_run_slices (__i__, N_CASES, check_still);
}
GST_END_TEST

GST_START_TEST (moving_pictures_match_the_model)
{
  test_run_slices (__i__, N_CASES, check_motion);
}
GST_END_TEST

GST_START_TEST (extremes_neither_overflow_nor_reach_reserved_codes)
{
  test_run_slices (__i__, N_CASES, check_extremes);
}
GST_END_TEST

GST_START_TEST (a_flash_of_one_field_does_not_comb)
{
  test_run_slices (__i__, N_CASES, check_flash);
}
GST_END_TEST

static Suite *
deinterlace_suite (void)
{
  Suite *suite = suite_create ("deinterlace");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_loop_test (cases, a_still_is_exact, 0, HDR_N_BACKENDS);
  tcase_add_loop_test (cases, moving_pictures_match_the_model, 0, HDR_N_BACKENDS);
  tcase_add_loop_test (
      cases, extremes_neither_overflow_nor_reach_reserved_codes, 0, HDR_N_BACKENDS);
  tcase_add_loop_test (cases, a_flash_of_one_field_does_not_comb, 0, HDR_N_BACKENDS);
  return suite;
}

GST_CHECK_MAIN (deinterlace)
