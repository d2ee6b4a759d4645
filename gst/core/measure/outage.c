/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/outage.h"

#include <glib.h>
#include <string.h>

#include "measure/code-loops.h"

#define N_TASKS 9
#define TASK_ROWS 15
#define N_ROWS (N_TASKS * TASK_ROWS)

/* Levels are parts of the nominal range. A black picture may have noise, and a small logo. */
#define BLACK_LEVEL 0.05
#define BLACK_EXCEPTIONS 0.01
/* A frozen picture differs by less than a camera's noise, and nothing small moves in it. */
#define FROZEN_DIFFERENCE 0.001
#define MOTION_LEVEL 0.05
#define MOTION_SHARE 0.0001

/* The rows of the picture that began the present stillness. */
typedef struct {
  uint16_t *codes;
  bool is_valid;
} Reference;

struct HdrFreezeDetector {
  const HdrFormat *format;
  int width;
  HdrRect area;
  Reference references[2]; /* fields that come alone are compared with their own kind */
  uint16_t *latest;
};

typedef struct {
  const HdrCodes *picture;
  HdrRect area;
  const uint16_t *reference;
  uint16_t *copy;
  int64_t n_lit[N_TASKS][3];
  HdrCodeDifferences differences[N_TASKS][3];
} Job;

/* Where a component's samples lie in a row of the area. */
typedef struct {
  int first, count;
} Run;

static Run
run_of (const Job *job, int c)
{
  const int shift = c > 0 ? job->picture->frame.format->x_sub : 0;
  const int first = job->area.x >> shift, last = (job->area.x + job->area.width - 1) >> shift;

  return (Run){ first, last + 1 - first };
}

static int
count_rows (HdrRect area)
{
  return MIN (area.height, N_ROWS);
}

static double
count_samples (const Job *job, int c)
{
  return (double) count_rows (job->area) * run_of (job, c).count;
}

static HdrRow
read_nth_row (const Job *job, int i, int thread)
{
  const int y = job->area.y + (2 * i + 1) * job->area.height / (2 * count_rows (job->area));

  return hdr_codes_read (job->picture, y, HDR_ROW_ALL, thread);
}

static void
count_lit (int task, int thread, void *user_data)
{
  Job *job = user_data;
  const HdrCodeLoops *loops = hdr_code_loops_for (job->picture->kernels);

  for (int i = task * TASK_ROWS; i < MIN ((task + 1) * TASK_ROWS, count_rows (job->area)); i++) {
    const HdrRow row = read_nth_row (job, i, thread);

    for (int c = 0; c < 3; c++) {
      const HdrQuantization codes = hdr_codes_quantization (job->picture, c);
      const bool is_chroma = c > 0 && !job->picture->frame.format->is_rgb;
      const double reach = BLACK_LEVEL * codes.scale;
      const Run run = run_of (job, c);

      job->n_lit[task][c] += loops->count_outside (row.codes[c] + run.first,
          is_chroma ? (uint16_t) (codes.zero - reach) : 0, (uint16_t) (codes.zero + reach),
          run.count);
    }
  }
}

bool
hdr_picture_is_black (const HdrCodes *picture, HdrRect area)
{
  Job job = { picture, area };

  hdr_engine_run (picture->engine, N_TASKS, count_lit, &job);
  for (int c = 0; c < 3; c++) {
    int64_t n_lit = 0;

    for (int task = 0; task < N_TASKS; task++)
      n_lit += job.n_lit[task][c];
    if ((double) n_lit > BLACK_EXCEPTIONS * count_samples (&job, c))
      return false;
  }
  return true;
}

static void
compare_rows (int task, int thread, void *user_data)
{
  Job *job = user_data;
  const HdrCodeLoops *loops = hdr_code_loops_for (job->picture->kernels);

  for (int i = task * TASK_ROWS; i < MIN ((task + 1) * TASK_ROWS, count_rows (job->area)); i++) {
    const HdrRow row = read_nth_row (job, i, thread);

    for (int c = 0; c < 3; c++) {
      const size_t offset = (size_t) (3 * i + c) * job->area.width;
      const double limit = MOTION_LEVEL * hdr_codes_quantization (job->picture, c).scale;
      const Run run = run_of (job, c);
      const uint16_t *codes = row.codes[c] + run.first;

      loops->compare (
          &job->differences[task][c], codes, job->reference + offset, (uint16_t) limit, run.count);
      memcpy (job->copy + offset, codes, run.count * sizeof *codes);
    }
  }
}

static bool
is_unchanged (const Job *job)
{
  for (int c = 0; c < 3; c++) {
    const double n = count_samples (job, c), scale = hdr_codes_quantization (job->picture, c).scale;
    HdrCodeDifferences total = { 0 };

    for (int task = 0; task < N_TASKS; task++) {
      total.sum += job->differences[task][c].sum;
      total.n_large += job->differences[task][c].n_large;
    }
    if ((double) total.sum > FROZEN_DIFFERENCE * scale * n ||
        (double) total.n_large > MOTION_SHARE * n)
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
  g_free (self->references[0].codes);
  g_free (self->references[1].codes);
  g_free (self->latest);
}

void
hdr_freeze_detector_free (HdrFreezeDetector *self)
{
  free_rows (self);
  g_free (self);
}

static void
follow_layout (HdrFreezeDetector *self, const HdrFrame *frame, HdrRect area)
{
  if (self->format != frame->format || self->width != frame->width) {
    const size_t n = (size_t) 3 * N_ROWS * frame->width;

    free_rows (self);
    *self = (HdrFreezeDetector){ frame->format, frame->width,
      .references = { { g_new0 (uint16_t, n) }, { g_new0 (uint16_t, n) } },
      .latest = g_new0 (uint16_t, n) };
  }
  if (!hdr_rect_equal (self->area, area))
    self->references[0].is_valid = self->references[1].is_valid = false;
  self->area = area;
}

bool
hdr_freeze_detector_add (HdrFreezeDetector *self, const HdrCodes *picture, HdrRect area)
{
  Reference *reference = &self->references[picture->frame.scan == HDR_SCAN_BOTTOM_FIELD];
  Job job = { picture, area };

  follow_layout (self, &picture->frame, area);
  job.reference = reference->codes;
  job.copy = self->latest;
  hdr_engine_run (picture->engine, N_TASKS, compare_rows, &job);
  if (reference->is_valid && is_unchanged (&job))
    return true;

  self->latest = reference->codes;
  *reference = (Reference){ job.copy, true };
  return false;
}
