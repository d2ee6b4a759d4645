/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/outage.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "measure/code-loops.h"

#define N_TASKS 9
#define TASK_ROWS 15
#define N_ROWS (N_TASKS * TASK_ROWS)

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

struct HdrFreezeDetector {
  const HdrFormat *format;
  int width;
  HdrRect area;
  Stillness fields[2]; /* those that come alone are compared with their own kind */
};

typedef struct {
  const Tolerance *tolerance;
  const uint16_t *codes;
  HdrCodeDifferences differences[N_TASKS][3];
} Comparison;

typedef struct {
  const HdrCodes *picture;
  HdrRect area;
  int64_t n_lit[N_TASKS][3];
  Comparison comparisons[2];
  uint16_t *copy;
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
      const double scale = hdr_codes_quantization (job->picture, c).scale;
      const Run run = run_of (job, c);
      const uint16_t *codes = row.codes[c] + run.first;

      for (Comparison *other = job->comparisons; other < job->comparisons + 2; other++)
        loops->compare (&other->differences[task][c], codes, other->codes + offset,
            (uint16_t) (other->tolerance->motion_level * scale), run.count);
      memcpy (job->copy + offset, codes, run.count * sizeof *codes);
    }
  }
}

static bool
is_within_tolerance (const Job *job, const Comparison *comparison)
{
  const Tolerance *tolerance = comparison->tolerance;

  for (int c = 0; c < 3; c++) {
    const double n = count_samples (job, c), scale = hdr_codes_quantization (job->picture, c).scale;
    HdrCodeDifferences total = { 0 };

    for (int task = 0; task < N_TASKS; task++) {
      total.sum += comparison->differences[task][c].sum;
      total.net += comparison->differences[task][c].net;
      total.n_large += comparison->differences[task][c].n_large;
    }
    if ((double) total.sum > tolerance->mean * scale * n ||
        fabs ((double) total.net) > tolerance->net * scale * n ||
        (double) total.n_large > tolerance->share * n)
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

static void
follow_layout (HdrFreezeDetector *self, const HdrFrame *frame, HdrRect area)
{
  if (self->format != frame->format || self->width != frame->width) {
    const size_t n = (size_t) 3 * N_ROWS * frame->width;

    free_rows (self);
    *self = (HdrFreezeDetector){ frame->format, frame->width };
    for (int i = 0; i < 2; i++)
      self->fields[i] = (Stillness){ g_new0 (uint16_t, n), g_new0 (uint16_t, n) };
  }
  if (!hdr_rect_equal (self->area, area))
    self->fields[0].n_frames = self->fields[1].n_frames = 0;
  self->area = area;
}

bool
hdr_freeze_detector_add (HdrFreezeDetector *self, const HdrCodes *picture, HdrRect area)
{
  Stillness *still = &self->fields[picture->frame.scan == HDR_SCAN_BOTTOM_FIELD];

  follow_layout (self, &picture->frame, area);

  Job job = { picture, area,
    .comparisons = { { &at_rest, still->n_frames > 1 ? still->last : still->first },
        { &since_stopping, still->first } },
    .copy = still->last };

  hdr_engine_run (picture->engine, N_TASKS, compare_rows, &job);
  still->credit = is_within_tolerance (&job, &job.comparisons[0])
      ? MIN (still->credit + 1, MAX_CREDIT)
      : still->credit - REFRESH_COST;
  if (still->n_frames > 0 && still->credit >= 0 &&
      is_within_tolerance (&job, &job.comparisons[1])) {
    still->n_frames = 2;
    return true;
  }
  *still = (Stillness){ .first = still->last, .last = still->first, .n_frames = 1 };
  return false;
}
