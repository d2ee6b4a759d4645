/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/survey.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#define UNITS_PER_BIN 64
#define N_UNITS (HDR_SURVEY_BINS * UNITS_PER_BIN)
#define UNITS_PER_LEVEL ((double) N_UNITS / HDR_SURVEY_TOP)
#define SAMPLED_ROWS 128
#define BLACK_LEVEL 0.02
/* Added to a block's level before dividing by it, so that noise in the dark is no great change. */
#define DARK_LEVEL 0.1

typedef struct {
  HdrSurvey *by_thread;
  int width, height;
} Scan;

/* A pixel's level is midway between its luma and its largest component. The largest alone, which
 * the knee acts on, would take BT.2020 colour bars for over-exposure. */
static void
measure_levels (int32_t *restrict units, const float *const rgb[3], int n)
{
  for (int i = 0; i < n; i++) {
    const float r = rgb[0][i], g = rgb[1][i], b = rgb[2][i];
    const float luma = 0.2126f * r + 0.7152f * g + 0.0722f * b, red_or_green = MAX (r, g);
    const float level = (luma + MAX (red_or_green, b)) * (float) (UNITS_PER_LEVEL / 2);

    units[i] = (int32_t) CLAMP (level, 0.0f, N_UNITS - 1.0f);
  }
}

static void
tally_span (const HdrSpan *span, void *user_data)
{
  const Scan *scan = user_data;
  HdrSurvey *survey = &scan->by_thread[span->slice->thread];
  const int row = span->y * HDR_SURVEY_ROWS / scan->height;
  int32_t units[HDR_TILE_PIXELS];

  measure_levels (units, span->even, span->n_even);
  for (int i = 0; i < span->n_even;) {
    const int column = (span->x + 2 * i) * HDR_SURVEY_COLUMNS / scan->width;
    const int next_x = ((column + 1) * scan->width + HDR_SURVEY_COLUMNS - 1) / HDR_SURVEY_COLUMNS;
    const int end = MIN ((next_x - span->x + 1) / 2, span->n_even);
    HdrTally *block = &survey->blocks[row * HDR_SURVEY_COLUMNS + column];
    uint64_t sum = 0;

    block->count += end - i;
    for (; i < end; i++) {
      /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): end <= n_even */
      HdrTally *bin = &survey->bins[units[i] / UNITS_PER_BIN];

      bin->count++;
      bin->sum += units[i];
      sum += units[i];
    }
    block->sum += sum;
  }
}

static void
add_tallies (HdrTally *total, const HdrTally *part, int n)
{
  for (int i = 0; i < n; i++) {
    total[i].count += part[i].count;
    total[i].sum += part[i].sum;
  }
}

void
hdr_survey_take (HdrSurvey *survey, HdrSurveyor *surveyor, HdrEngine *engine, const HdrFrame *frame)
{
  const int n_threads = hdr_engine_n_threads (engine);
  /* Odd, so that it does not lock on to patterns that repeat every 2, 4 or 8 rows. */
  const int row_step = MAX (frame->height / SAMPLED_ROWS - 1, 0) | 1;
  Scan scan = { surveyor->by_thread, frame->width, frame->height };

  memset (surveyor->by_thread, 0, n_threads * sizeof (HdrSurvey));
  hdr_scan_picture (engine, frame, &(HdrScanner){ &surveyor->plan, row_step, tally_span, &scan });

  memset (survey, 0, sizeof *survey);
  for (int thread = 0; thread < n_threads; thread++) {
    add_tallies (survey->bins, surveyor->by_thread[thread].bins, HDR_SURVEY_BINS);
    add_tallies (survey->blocks, surveyor->by_thread[thread].blocks, HDR_SURVEY_BLOCKS);
  }
}

static double
mean_level (const HdrTally *tally)
{
  return tally->count > 0 ? (double) tally->sum / (double) tally->count / UNITS_PER_LEVEL : 0;
}

static double
count_samples (const HdrSurvey *survey)
{
  uint64_t count = 0;

  for (int i = 0; i < HDR_SURVEY_BINS; i++)
    count += survey->bins[i].count;
  return (double) MAX (count, 1);
}

double
hdr_survey_excess (const HdrSurvey *survey, double floor, double skip, double share)
{
  const double n_samples = count_samples (survey);
  double brighter = 0, sum = 0;

  for (int i = HDR_SURVEY_BINS - 1; i >= 0; i--) {
    const double part = (double) survey->bins[i].count / n_samples;
    const double counted = fmin (brighter + part, skip + share) - fmax (brighter, skip);
    const double level = mean_level (&survey->bins[i]);

    if (counted > 0 && level > floor)
      sum += counted * log (level / floor);
    brighter += part;
  }
  return sum / share;
}

double
hdr_survey_change (const HdrSurvey *a, const HdrSurvey *b, double share)
{
  double changes[HDR_SURVEY_BLOCKS]; /* largest first */
  int n = 0;

  for (int i = 0; i < HDR_SURVEY_BLOCKS; i++) {
    const double before = mean_level (&a->blocks[i]), after = mean_level (&b->blocks[i]);
    const double change = fabs (after - before) / (fmax (before, after) + DARK_LEVEL);

    if (fmax (before, after) < BLACK_LEVEL)
      continue;

    int place = n++;

    for (; place > 0 && changes[place - 1] < change; place--)
      changes[place] = changes[place - 1];
    changes[place] = change;
  }

  const int index = (int) (share * n);

  return index >= 0 && index < n ? changes[index] : 0;
}

double
hdr_survey_shift (const HdrSurvey *a, const HdrSurvey *b)
{
  const double n_a = count_samples (a), n_b = count_samples (b);
  double surplus = 0, moved = 0;

  for (int i = 0; i < HDR_SURVEY_BINS; i++) {
    surplus += (double) a->bins[i].count / n_a - (double) b->bins[i].count / n_b;
    moved += fabs (surplus);
  }
  return moved * HDR_SURVEY_TOP / HDR_SURVEY_BINS;
}
