/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The picture is sampled at 240x144 points, which are grouped in 16x9 blocks.
 *
 * Detail that moves changes every point too, but as many one way as the other. So a block's changes
 * count only in frames where most go the same way. Where they keep cancelling, a flash could hide
 * among them, and the block is judged by the mean light of its neighbourhood. */
#include "measure/flash.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "measure/flash-loops.h"
#include "measure/light.h"
#include "measure/timeline.h"

#define BLOCKS_ACROSS 16
#define BLOCKS_DOWN 9
#define N_BLOCKS (BLOCKS_ACROSS * BLOCKS_DOWN)
#define BLOCK_WIDTH 15
#define BLOCK_HEIGHT 16
#define GRID_WIDTH (BLOCKS_ACROSS * BLOCK_WIDTH)
#define GRID_HEIGHT (BLOCKS_DOWN * BLOCK_HEIGHT)
#define N_POINTS HDR_FLASH_POINTS

G_STATIC_ASSERT (BLOCK_WIDTH *BLOCK_HEIGHT == N_POINTS && N_BLOCKS <= N_POINTS);

/* Seven changes within a second. Leading edges 334 ms apart take longer, so BT.1702's rule on
 * spacing needs no test of its own. */
#define HARMFUL_CHANGES 7
#define SDR_WHITE 200.0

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
  float row_spread;            /* 0 while nothing cancels */
  int32_t is_inside[N_POINTS]; /* the area */
  int n_inside, n_flashing;
} Block;

struct HdrFlashDetector {
  const HdrFlashLoops *loops;
  HdrEngine *engine;
  HdrPlan *plan;

  /* Where the points are, for a picture of this size. */
  int width, height;
  HdrRect area;
  int ys[GRID_HEIGHT];
  uint16_t xs[GRID_HEIGHT][GRID_WIDTH];

  /* The points' codes as a picture with a block in each row. */
  HdrFormat format;
  uint16_t codes[3][N_BLOCKS][N_POINTS];
  const HdrCodes *picture;

  Block blocks[N_BLOCKS];
  Block neighbourhoods; /* a point for each block */
  bool has_past;
  int64_t epoch;
  int32_t now;
  float decay;
};

static double
srgb_to_light (double signal, const double *args)
{
  return signal <= 0.04045 ? signal / 12.92 : pow ((signal + 0.055) / 1.055, 2.4);
}

/* To light on BT.709 primaries, on the displays that the rule assumes. */
static void
add_stages (HdrRecipe *recipe, const HdrColorimetry *signal, bool is_srgb)
{
  HdrDisplay display = hdr_display_reference (signal->transfer);

  if (signal->transfer == HDR_TRANSFER_SDR && is_srgb) {
    HdrCurve curve = hdr_curve_spline (srgb_to_light, NULL, 0, 1.25);

    hdr_curve_add_break (&curve, 0.04045);
    hdr_stages_to_rgb (recipe, signal, HDR_SUB_BLACKS_CLIP);
    hdr_recipe_add_curve (recipe, curve);
    hdr_recipe_add_scale (recipe, SDR_WHITE);
    hdr_recipe_add_matrix (
        recipe, hdr_primaries_convert (&signal->primaries, &hdr_primaries_bt709));
    return;
  }
  if (signal->transfer == HDR_TRANSFER_SDR)
    display.peak = SDR_WHITE;
  hdr_light_add_stages (recipe, signal, display);
  hdr_recipe_add_matrix (
      recipe, hdr_primaries_convert (&hdr_primaries_bt2020, &hdr_primaries_bt709));
}

HdrFlashDetector *
hdr_flash_detector_new (void)
{
  HdrFlashDetector *self = g_new0 (HdrFlashDetector, 1);

  self->plan = hdr_plan_new ();
  return self;
}

void
hdr_flash_detector_free (HdrFlashDetector *self)
{
  hdr_engine_free (self->engine);
  hdr_plan_free (self->plan);
  g_free (self);
}

void
hdr_flash_detector_configure (HdrFlashDetector *self, const HdrKernels *kernels,
    const HdrFormat *format, const HdrColorimetry *signal, bool is_srgb, int n_threads)
{
  HdrRecipe recipe = HDR_RECIPE_INIT;

  /* The caller's engine may be for pictures narrower than a block. */
  if (!self->engine || hdr_engine_n_threads (self->engine) != n_threads) {
    hdr_engine_free (self->engine);
    self->engine = hdr_engine_new (N_POINTS, n_threads);
  }
  self->loops = hdr_flash_loops_for (kernels);
  self->format = *hdr_format_from_name ("Y444_16LE");
  self->format.depth = format->depth;
  self->format.is_rgb = format->is_rgb;
  add_stages (&recipe, signal, is_srgb);
  hdr_plan_init (self->plan, kernels, &recipe, (HdrCoding){ &self->format, signal->range },
      (HdrCoding){ NULL });
}

void
hdr_flash_detector_restart (HdrFlashDetector *self)
{
  self->has_past = false;
}

/* A place in the `i`th of `n` equal parts of `length`, which differs with `turn` by multiples of
 * the golden ratio. On an even grid, stripes of the grid's pitch would look like one flat field. */
static int
scatter (int i, int n, int length, uint32_t turn)
{
  const uint32_t fraction = turn * 0x9e3779b9u;

  return (int) (((uint64_t) i << 32 | fraction) * length / n >> 32);
}

static void
place_points (HdrFlashDetector *self, const HdrFrame *frame, HdrRect area)
{
  self->width = frame->width;
  self->height = frame->height;
  self->area = area;
  for (int i = 0; i < N_BLOCKS; i++)
    self->blocks[i].n_inside = 0;

  for (int row = 0; row < GRID_HEIGHT; row++) {
    const int turn = row * (row + 1) / 2;

    self->ys[row] = scatter (row, GRID_HEIGHT, frame->height, turn);
    for (int column = 0; column < GRID_WIDTH; column++) {
      Block *block = &self->blocks[row / BLOCK_HEIGHT * BLOCKS_ACROSS + column / BLOCK_WIDTH];
      const int x = scatter (column, GRID_WIDTH, frame->width, turn + column);
      const bool is_inside =
          hdr_rect_has_row (area, self->ys[row]) && x >= area.x && x - area.x < area.width;

      self->xs[row][column] = (uint16_t) x;
      block->is_inside[row % BLOCK_HEIGHT * BLOCK_WIDTH + column % BLOCK_WIDTH] = is_inside;
      block->n_inside += is_inside;
    }
  }
}

/* The engine gives a row's even pixels and then its odd ones, so a block's upper half goes to the
 * even places and its lower half to the odd. */
static void
gather_blocks (int block_row, int thread, void *user_data)
{
  HdrFlashDetector *self = user_data;
  const int x_sub = self->picture->frame.format->x_sub, half = BLOCK_HEIGHT / 2;

  for (int i = 0; i < BLOCK_HEIGHT; i++) {
    const int row = block_row * BLOCK_HEIGHT + i, start = i % half * 2 * BLOCK_WIDTH + i / half;
    const HdrRow in = hdr_codes_read (self->picture, self->ys[row], HDR_ROW_ALL, thread);
    const uint16_t *xs = self->xs[row];

    for (int block = block_row * BLOCKS_ACROSS; block < (block_row + 1) * BLOCKS_ACROSS; block++) {
      for (int k = start; k < start + 2 * BLOCK_WIDTH; k += 2) {
        const int x = *xs++;

        self->codes[0][block][k] = in.codes[0][x];
        self->codes[1][block][k] = in.codes[1][x >> x_sub];
        self->codes[2][block][k] = in.codes[2][x >> x_sub];
      }
    }
  }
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

  for (int row = 0; row < BLOCK_HEIGHT; row++) {
    const float *const *half = row < BLOCK_HEIGHT / 2 ? span->even : span->odd;
    const int start = row % (BLOCK_HEIGHT / 2) * BLOCK_WIDTH;
    float y = 0.0f;

    for (int i = start; i < start + BLOCK_WIDTH; i++)
      y += hdr_flash_luminance (half[0][i], half[1][i], half[2][i]);
    sum += y;
    squares += y * y;
  }
  return sqrtf (MAX (squares - sum * sum / BLOCK_HEIGHT, 0.0f) / BLOCK_HEIGHT) / BLOCK_WIDTH;
}

static void
follow_block (const HdrSpan *span, void *user_data)
{
  HdrFlashDetector *self = user_data;
  Block *block = &self->blocks[span->y];
  HdrFlashChanges changes;
  int n_flashing = 0;

  self->loops->follow (&block->tracks, &changes, 0, span->even, span->n_even, !self->has_past);
  self->loops->follow (
      &block->tracks, &changes, span->n_even, span->odd, span->n_odd, !self->has_past);
  for (HdrFlashKind kind = 0; kind < HDR_N_FLASH_KINDS; kind++)
    weigh_changes (self, block, kind, changes.of[kind]);
  for (int c = 0; c < 3; c++)
    block->mean[c] = mean_of (span->even[c], span->odd[c]);
  block->row_spread = block->n_cancelled[HDR_FLASH_LUMINANCE] > 1.0f ? row_spread_of (span) : 0.0f;

  for (int i = 0; i < N_POINTS; i++)
    n_flashing += block->is_inside[i] &
        ((int) is_flashing (block, HDR_FLASH_LUMINANCE, i, self->now) |
            is_flashing (block, HDR_FLASH_RED, i, self->now));
  block->n_flashing = n_flashing;
}

/* Three blocks by three, moved inwards at the picture's edges. */
static void
follow_neighbourhoods (HdrFlashDetector *self)
{
  float means[3][N_BLOCKS] = { { 0 } };
  HdrFlashChanges changes = { { { 0 } } };

  for (int i = 0; i < N_BLOCKS; i++) {
    const int left = CLAMP (i % BLOCKS_ACROSS - 1, 0, BLOCKS_ACROSS - 3);
    const int top = CLAMP (i / BLOCKS_ACROSS - 1, 0, BLOCKS_DOWN - 3);
    float spread = 0.0f;

    for (int k = 0; k < 9; k++) {
      const Block *block = &self->blocks[(top + k / 3) * BLOCKS_ACROSS + left + k % 3];

      for (int c = 0; c < 3; c++)
        means[c][i] += block->mean[c] / 9.0f;
      spread += block->row_spread / 9.0f;
    }
    self->neighbourhoods.tracks.uncertainty[i] = spread;
  }
  self->loops->follow (&self->neighbourhoods.tracks, &changes, 0,
      (const float *const[3]){ means[0], means[1], means[2] }, N_BLOCKS, !self->has_past);
  for (HdrFlashKind kind = 0; kind < HDR_N_FLASH_KINDS; kind++)
    for (int direction = -1; direction <= 1; direction += 2)
      record_changes (&self->neighbourhoods.records[kind], changes.of[kind], direction, self->now);
}

static double
flashing_area (const HdrFlashDetector *self)
{
  int n_flashing = 0, n_inside = 0;

  for (int i = 0; i < N_BLOCKS; i++) {
    const Block *block = &self->blocks[i];
    bool is_all_flashing = false;

    for (HdrFlashKind kind = 0; kind < HDR_N_FLASH_KINDS; kind++)
      is_all_flashing |= block->n_cancelled[kind] > MOTION_RATE * N_POINTS &&
          is_flashing (&self->neighbourhoods, kind, i, self->now);
    n_flashing += is_all_flashing ? block->n_inside : block->n_flashing;
    n_inside += block->n_inside;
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
  for (int i = 0; i < N_BLOCKS; i++)
    age_block (&self->blocks[i], now, !self->has_past);
  age_block (&self->neighbourhoods, now, !self->has_past);
  self->epoch += now;
  self->now = 0;
}

double
hdr_flash_detector_add (HdrFlashDetector *self, const HdrCodes *picture, HdrRect area, int64_t time)
{
  const HdrFrame *frame = &picture->frame;
  HdrFrame points = { &self->format, N_POINTS, N_BLOCKS };

  if (frame->width != self->width || frame->height != self->height ||
      !hdr_rect_equal (area, self->area))
    place_points (self, frame, area);
  move_to (self, time);

  self->picture = picture;
  hdr_engine_run (picture->engine, BLOCKS_DOWN, gather_blocks, self);
  for (int c = 0; c < 3; c++) {
    points.data[c] = (uint8_t *) self->codes[c];
    points.stride[c] = sizeof self->codes[c][0];
  }
  hdr_engine_scan (self->engine, self->plan, &points, 1, follow_block, self);
  follow_neighbourhoods (self);
  self->has_past = true;
  return flashing_area (self);
}
