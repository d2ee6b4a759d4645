/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Detail that moves changes every point too, but as many one way as the other. So a block's changes
 * count only in frames where most go the same way. Where they keep cancelling, a flash could hide
 * among them, and the block is judged by the mean light of its neighbourhood. */
#include "measure/flash.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "measure/flash-grid.h"
#include "measure/flash-loops.h"
#include "measure/timeline.h"

#define N_POINTS HDR_FLASH_POINTS

G_STATIC_ASSERT (HDR_GRID_BLOCK_POINTS == N_POINTS && HDR_GRID_BLOCKS <= N_POINTS);

/* Seven changes within a second. Leading edges 334 ms apart take longer, so BT.1702's rule on
 * spacing needs no test of its own. */
#define HARMFUL_CHANGES 7

/* Times are in microseconds from an epoch that is moved on before they overflow. The period is a
 * little short of a second, because containers round timestamps to a millisecond. */
#define PERIOD (1000000 - 1100)
#define LATEST_TIME (1 << 30)
#define LONG_AGO (-2 * PERIOD)

/* Changes count if they outnumber the opposite ones by this factor. */
#define MAJORITY 3
/* A block is in motion when about this many changes a second have cancelled, for each point. */
#define MOTION_RATE 1.0f

/* The changes of one kind that have counted. */
typedef struct {
  int32_t times[HARMFUL_CHANGES][N_POINTS]; /* the latest first */
  int32_t direction[N_POINTS];              /* of the latest */
} Record;

typedef struct {
  HdrFlashTracks tracks;
  Record records[HDR_N_FLASH_KINDS];
  float n_cancelled[HDR_N_FLASH_KINDS]; /* decays by e each second */
  float mean[3];
  float row_spread; /* 0 while nothing cancels */
  int n_flashing;   /* points in the area */
} Block;

struct HdrFlashDetector {
  const HdrFlashLoops *loops;
  HdrFlashGrid *grid;
  Block blocks[HDR_GRID_BLOCKS];
  Block neighbourhoods; /* a point for each block */
  bool has_past;
  int64_t epoch;
  int32_t now;
  float decay;
};

HdrFlashDetector *
hdr_flash_detector_new (void)
{
  HdrFlashDetector *self = g_new0 (HdrFlashDetector, 1);

  self->grid = hdr_flash_grid_new ();
  return self;
}

void
hdr_flash_detector_free (HdrFlashDetector *self)
{
  hdr_flash_grid_free (self->grid);
  g_free (self);
}

void
hdr_flash_detector_configure (HdrFlashDetector *self, const HdrKernels *kernels,
    const HdrFormat *format, const HdrColorimetry *signal, bool is_srgb)
{
  self->loops = hdr_flash_loops_for (kernels);
  hdr_flash_grid_configure (self->grid, kernels, format, signal, is_srgb);
}

void
hdr_flash_detector_restart (HdrFlashDetector *self)
{
  self->has_past = false;
}

/* Counts the changes in `direction`, at the points whose last one went the other way. */
static void
record_changes (
    Record *restrict record, const int32_t *restrict changes, int direction, int32_t now)
{
  int32_t counts[N_POINTS];

  for (int i = 0; i < N_POINTS; i++) {
    counts[i] = (changes[i] == direction) & (record->direction[i] != direction);
    record->direction[i] = counts[i] ? direction : record->direction[i];
  }
  for (int age = HARMFUL_CHANGES - 1; age >= 0; age--) {
    for (int i = 0; i < N_POINTS; i++) {
      const int32_t kept = record->times[age][i], newer = age > 0 ? record->times[age - 1][i] : now;

      record->times[age][i] = counts[i] ? newer : kept;
    }
  }
}

static bool
is_flashing (const Block *block, HdrFlashKind kind, int point, int32_t now)
{
  return block->records[kind].times[HARMFUL_CHANGES - 1][point] > now - PERIOD;
}

static void
weigh_changes (
    const HdrFlashDetector *self, Block *block, HdrFlashKind kind, const int32_t *changes)
{
  int n_up = 0, n_down = 0;

  for (int i = 0; i < N_POINTS; i++) {
    n_up += changes[i] > 0;
    n_down += changes[i] < 0;
  }
  block->n_cancelled[kind] *= self->decay;
  if (MAX (n_up, n_down) > MAJORITY * MIN (n_up, n_down))
    record_changes (&block->records[kind], changes, n_up > n_down ? 1 : -1, self->now);
  else
    block->n_cancelled[kind] += (float) (n_up + n_down);
}

static float
mean_of (const float *even, const float *odd)
{
  float lanes[8] = { 0 }, sum = 0.0f;

  for (int i = 0; i < N_POINTS / 2; i += 8)
    for (int k = 0; k < 8; k++)
      lanes[k] += even[i + k] + odd[i + k];
  for (int k = 0; k < 8; k++)
    sum += lanes[k];
  return sum / N_POINTS;
}

/* The standard deviation of the luminance of a block's rows. Few of the picture's rows are read, so
 * where they differ, their mean wavers as the picture moves. */
static float
row_spread_of (const HdrSpan *span)
{
  float sum = 0.0f, squares = 0.0f;

  for (int row = 0; row < HDR_GRID_BLOCK_HEIGHT; row++) {
    const float *const *half = row < HDR_GRID_BLOCK_HEIGHT / 2 ? span->even : span->odd;
    const int start = row % (HDR_GRID_BLOCK_HEIGHT / 2) * HDR_GRID_BLOCK_WIDTH;
    float y = 0.0f;

    for (int i = start; i < start + HDR_GRID_BLOCK_WIDTH; i++)
      y += hdr_flash_luminance (half[0][i], half[1][i], half[2][i]);
    sum += y;
    squares += y * y;
  }
  return sqrtf (MAX (squares - sum * sum / HDR_GRID_BLOCK_HEIGHT, 0.0f) / HDR_GRID_BLOCK_HEIGHT) /
      HDR_GRID_BLOCK_WIDTH;
}

static void
count_flashing (HdrFlashDetector *self, int index)
{
  const HdrGridCoverage *coverage = hdr_flash_grid_coverage (self->grid, index);
  Block *block = &self->blocks[index];
  int n_flashing = 0;

  for (int i = 0; i < N_POINTS; i++)
    n_flashing += coverage->is_inside[i] &
        ((int) is_flashing (block, HDR_FLASH_LUMINANCE, i, self->now) |
            is_flashing (block, HDR_FLASH_RED, i, self->now));
  block->n_flashing = n_flashing;
}

static void
follow_block (const HdrSpan *span, void *user_data)
{
  HdrFlashDetector *self = user_data;
  Block *block = &self->blocks[span->y];
  HdrFlashChanges changes;

  self->loops->follow (&block->tracks, &changes, 0, span->even, span->n_even, !self->has_past);
  self->loops->follow (
      &block->tracks, &changes, span->n_even, span->odd, span->n_odd, !self->has_past);
  for (HdrFlashKind kind = 0; kind < HDR_N_FLASH_KINDS; kind++)
    weigh_changes (self, block, kind, changes.of[kind]);
  for (int c = 0; c < 3; c++)
    block->mean[c] = mean_of (span->even[c], span->odd[c]);
  block->row_spread = block->n_cancelled[HDR_FLASH_LUMINANCE] > 1.0f ? row_spread_of (span) : 0.0f;
  count_flashing (self, span->y);
}

/* Three blocks by three, moved inwards at the picture's edges. */
static void
follow_neighbourhoods (HdrFlashDetector *self)
{
  float means[3][HDR_GRID_BLOCKS] = { { 0 } };
  HdrFlashChanges changes = { { { 0 } } };

  for (int i = 0; i < HDR_GRID_BLOCKS; i++) {
    const int left = CLAMP (i % HDR_GRID_BLOCKS_ACROSS - 1, 0, HDR_GRID_BLOCKS_ACROSS - 3);
    const int top = CLAMP (i / HDR_GRID_BLOCKS_ACROSS - 1, 0, HDR_GRID_BLOCKS_DOWN - 3);
    float spread = 0.0f;

    for (int k = 0; k < 9; k++) {
      const Block *block = &self->blocks[(top + k / 3) * HDR_GRID_BLOCKS_ACROSS + left + k % 3];

      for (int c = 0; c < 3; c++)
        means[c][i] += block->mean[c] / 9.0f;
      spread += block->row_spread / 9.0f;
    }
    self->neighbourhoods.tracks.uncertainty[i] = spread;
  }
  self->loops->follow (&self->neighbourhoods.tracks, &changes, 0,
      (const float *const[3]){ means[0], means[1], means[2] }, HDR_GRID_BLOCKS, !self->has_past);
  for (HdrFlashKind kind = 0; kind < HDR_N_FLASH_KINDS; kind++)
    for (int direction = -1; direction <= 1; direction += 2)
      record_changes (&self->neighbourhoods.records[kind], changes.of[kind], direction, self->now);
}

static double
flashing_area (const HdrFlashDetector *self)
{
  int n_flashing = 0, n_inside = 0;

  for (int i = 0; i < HDR_GRID_BLOCKS; i++) {
    const Block *block = &self->blocks[i];
    const int n_points = hdr_flash_grid_coverage (self->grid, i)->n_inside;
    bool is_all_flashing = false;

    for (HdrFlashKind kind = 0; kind < HDR_N_FLASH_KINDS; kind++)
      is_all_flashing |= block->n_cancelled[kind] > MOTION_RATE * N_POINTS &&
          is_flashing (&self->neighbourhoods, kind, i, self->now);
    n_flashing += is_all_flashing ? n_points : block->n_flashing;
    n_inside += n_points;
  }
  return 100.0 * n_flashing / MAX (n_inside, 1);
}

/* Makes all that was recorded so much older, or with `forget`, too old to matter. */
static void
age_block (Block *block, int64_t by, bool forget)
{
  for (HdrFlashKind kind = 0; kind < HDR_N_FLASH_KINDS; kind++) {
    Record *record = &block->records[kind];

    for (int age = 0; age < HARMFUL_CHANGES; age++)
      for (int i = 0; i < N_POINTS; i++)
        record->times[age][i] =
            forget ? LONG_AGO : (int32_t) MAX (record->times[age][i] - by, LONG_AGO);
    if (forget) {
      memset (record->direction, 0, sizeof record->direction);
      block->n_cancelled[kind] = 0.0f;
    }
  }
}

static void
move_to (HdrFlashDetector *self, int64_t time)
{
  const int64_t now = time / 1000 - self->epoch;

  self->has_past &= now >= 0;
  self->decay = expf ((float) MIN (self->now - now, 0) / PERIOD);
  if (self->has_past && now <= LATEST_TIME) {
    self->now = (int32_t) now;
    return;
  }
  for (int i = 0; i < HDR_GRID_BLOCKS; i++)
    age_block (&self->blocks[i], now, !self->has_past);
  age_block (&self->neighbourhoods, now, !self->has_past);
  self->epoch += now;
  self->now = 0;
}

double
hdr_flash_detector_add (
    HdrFlashDetector *self, HdrEngine *engine, const HdrFrame *picture, HdrRect area, int64_t time)
{
  move_to (self, time);
  hdr_flash_grid_scan (self->grid, engine, picture, area, follow_block, self);
  follow_neighbourhoods (self);
  self->has_past = true;
  return flashing_area (self);
}

double
hdr_flash_detector_hold (HdrFlashDetector *self, int64_t time)
{
  if (!self->has_past)
    return 0.0;
  move_to (self, time);
  for (int i = 0; i < HDR_GRID_BLOCKS; i++) {
    for (HdrFlashKind kind = 0; kind < HDR_N_FLASH_KINDS; kind++)
      self->blocks[i].n_cancelled[kind] *= self->decay;
    count_flashing (self, i);
  }
  return flashing_area (self);
}
