/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/outage.h"

#include <math.h>
#include <string.h>

#include "measure/code-loops.h"

/* The most rows that are sampled. */
#define N_ROWS 135

/* Levels are parts of the nominal range. A black picture may have noise, and a small logo. */
#define BLACK_LEVEL 0.05
#define BLACK_EXCEPTIONS 0.01

/* By how much two pictures may differ. */
typedef struct {
  double mean, net;           /* of the absolute differences, and of the signed ones */
  double motion_level, share; /* only this share of the samples may differ by more */
} Tolerance;

/* From one frame to the next: less than a camera's noise, and nothing small moves. */
static const Tolerance at_rest = { 0.001, 0.001, 0.05, 0.0001 };
/* Since the picture stopped: as much as a codec changes it when it codes it afresh. */
static const Tolerance since_stopping = { 0.01, 0.0015, 0.1, 0.0002 };

/* Each frame at rest earns a credit, and each other costs some. So a codec may refresh a frozen
 * picture, but a live one whose frames are each shown twice runs out. */
#define MAX_CREDIT 6
#define REFRESH_COST 2

/* Sampled rows. */
typedef struct {
  uint16_t *first, *last; /* of the present stillness; `last` only once it has a second frame */
  int n_frames;           /* up to 2 */
  int credit;
} Stillness;

typedef struct {
  const Tolerance *tolerance;
  const uint16_t *codes;
  HdrCodeDifferences differences[HDR_MAX_THREADS][3];
} Comparison;

struct HdrFreezeDetector {
  HdrCoding coding;
  int width;
  HdrRect area;
  Stillness fields[2]; /* those that come alone are compared with their own kind */

  /* Of the picture that is being read. */
  Stillness *still;
  Comparison comparisons[2];
};

/* Where a component's samples lie in a row of the area. */
typedef struct {
  int first, count;
} Run;

static Run
run_of (const HdrFormat *format, HdrRect area, int c)
{
  const int shift = c > 0 ? format->x_sub : 0;
  const int first = area.x >> shift, last = (area.x + area.width - 1) >> shift;

  return (Run){ first, last + 1 - first };
}

static int
count_rows (HdrRect area)
{
  return MIN (area.height, N_ROWS);
}

static double
count_samples (const HdrFormat *format, HdrRect area, int c)
{
  return (double) count_rows (area) * run_of (format, area, c).count;
}

/* Pulls the `i`th of the sampled rows. Returns false if that lies in another slice. */
static bool
pull_sampled_row (HdrRowStage *source, HdrRect area, int i, const HdrRow *row)
{
  const HdrSlice *slice = source->slice;
  const int in_frame = area.y + (2 * i + 1) * area.height / (2 * count_rows (area));
  const int y = slice->field == HDR_NO_FIELD ? in_frame : in_frame / 2;

  if (y < slice->first_row || y >= slice->end_row || slice->field == 1 - in_frame % 2)
    return false;
  hdr_pull_pixels (source, y, row);
  return true;
}

void
hdr_black_detector_add (HdrBlackDetector *self, HdrRowStage *source)
{
  const HdrCodeLoops *loops = hdr_code_loops_for (source->kernels);
  const HdrRow row = hdr_slice_alloc_row (source->slice, &source->frame);

  for (int i = 0; i < count_rows (self->area); i++) {
    if (!pull_sampled_row (source, self->area, i, &row))
      continue;
    for (int c = 0; c < 3; c++) {
      const HdrQuantization codes = hdr_coding_quantization (self->coding, c);
      const bool is_chroma = c > 0 && !self->coding.format->is_rgb;
      const double reach = BLACK_LEVEL * codes.scale;
      const Run run = run_of (self->coding.format, self->area, c);

      self->n_lit[source->slice->thread][c] += loops->count_outside (row.codes[c] + run.first,
          is_chroma ? (uint16_t) (codes.zero - reach) : 0, (uint16_t) (codes.zero + reach),
          run.count);
    }
  }
}

bool
hdr_black_detector_result (const HdrBlackDetector *self)
{
  for (int c = 0; c < 3; c++) {
    int64_t n_lit = 0;

    for (int thread = 0; thread < HDR_MAX_THREADS; thread++)
      n_lit += self->n_lit[thread][c];
    if ((double) n_lit > BLACK_EXCEPTIONS * count_samples (self->coding.format, self->area, c))
      return false;
  }
  return true;
}

HdrFreezeDetector *
hdr_freeze_detector_new (void)
{
  return g_new0 (HdrFreezeDetector, 1);
}

static void
free_rows (HdrFreezeDetector *self)
{
  for (int i = 0; i < 2; i++) {
    g_free (self->fields[i].first);
    g_free (self->fields[i].last);
  }
}

void
hdr_freeze_detector_free (HdrFreezeDetector *self)
{
  free_rows (self);
  g_free (self);
}

void
hdr_freeze_detector_begin (
    HdrFreezeDetector *self, const HdrFrame *picture, HdrRange range, HdrRect area)
{
  Stillness *still = &self->fields[picture->scan == HDR_SCAN_BOTTOM_FIELD];

  if (self->coding.format != picture->format || self->width != picture->width) {
    const size_t n = (size_t) 3 * N_ROWS * picture->width;

    free_rows (self);
    for (int i = 0; i < 2; i++)
      self->fields[i] = (Stillness){ g_new0 (uint16_t, n), g_new0 (uint16_t, n) };
  }
  if (!hdr_rect_equal (self->area, area))
    self->fields[0].n_frames = self->fields[1].n_frames = 0;
  self->coding = (HdrCoding){ picture->format, range };
  self->width = picture->width;
  self->area = area;
  self->still = still;
  self->comparisons[0] = (Comparison){ &at_rest, still->n_frames > 1 ? still->last : still->first };
  self->comparisons[1] = (Comparison){ &since_stopping, still->first };
}

void
hdr_freeze_detector_add (HdrFreezeDetector *self, HdrRowStage *source)
{
  const HdrCodeLoops *loops = hdr_code_loops_for (source->kernels);
  const HdrRow row = hdr_slice_alloc_row (source->slice, &source->frame);

  for (int i = 0; i < count_rows (self->area); i++) {
    if (!pull_sampled_row (source, self->area, i, &row))
      continue;
    for (int c = 0; c < 3; c++) {
      const size_t offset = (size_t) (3 * i + c) * self->area.width;
      const double scale = hdr_coding_quantization (self->coding, c).scale;
      const Run run = run_of (self->coding.format, self->area, c);
      const uint16_t *codes = row.codes[c] + run.first;

      for (Comparison *other = self->comparisons; other < self->comparisons + 2; other++)
        loops->compare (&other->differences[source->slice->thread][c], codes, other->codes + offset,
            (uint16_t) (other->tolerance->motion_level * scale), run.count);
      memcpy (self->still->last + offset, codes, run.count * sizeof *codes);
    }
  }
}

static bool
is_within_tolerance (const HdrFreezeDetector *self, const Comparison *comparison)
{
  const Tolerance *tolerance = comparison->tolerance;

  for (int c = 0; c < 3; c++) {
    const double n = count_samples (self->coding.format, self->area, c);
    const double scale = hdr_coding_quantization (self->coding, c).scale;
    HdrCodeDifferences total = { 0 };

    for (int thread = 0; thread < HDR_MAX_THREADS; thread++) {
      total.sum += comparison->differences[thread][c].sum;
      total.net += comparison->differences[thread][c].net;
      total.n_large += comparison->differences[thread][c].n_large;
    }
    if ((double) total.sum > tolerance->mean * scale * n ||
        fabs ((double) total.net) > tolerance->net * scale * n ||
        (double) total.n_large > tolerance->share * n)
      return false;
  }
  return true;
}

bool
hdr_freeze_detector_result (HdrFreezeDetector *self)
{
  Stillness *still = self->still;

  still->credit = is_within_tolerance (self, &self->comparisons[0])
      ? MIN (still->credit + 1, MAX_CREDIT)
      : still->credit - REFRESH_COST;
  if (still->n_frames > 0 && still->credit >= 0 &&
      is_within_tolerance (self, &self->comparisons[1])) {
    still->n_frames = 2;
    return true;
  }
  *still = (Stillness){ .first = still->last, .last = still->first, .n_frames = 1 };
  return false;
}

void
hdr_freeze_detector_repeat (HdrFreezeDetector *self)
{
  for (int i = 0; i < 2; i++)
    self->fields[i].credit = MIN (self->fields[i].credit + 1, MAX_CREDIT);
}
