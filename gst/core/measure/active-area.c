/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/active-area.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "measure/code-loops.h"
#include "measure/timeline.h"

#define SEARCH_INTERVAL (HDR_SECOND / 5)
/* How long a new area must be seen before it is taken. */
#define SETTLE_TIME (HDR_SECOND * 9 / 10)

/* Each row and column is averaged in this many segments, which takes out noise. */
#define MAX_SEGMENTS 32
/* Signal levels: what is brighter than a bar, and the least step of an edge over two lines. */
#define LIT_LEVEL 0.03f
#define EDGE_STEP 0.015f

/* Parts of a line's length. One edge may be largely dark, or crossed by a subtitle. */
#define FAINT_EDGE 0.12f
#define CLEAR_EDGE 0.7f
#define WHOLE_EDGE 0.9f
/* Parts of a bar that may be lit, and the least part of the picture that must be. */
#define LOGO_SHARE 0.15f
#define TEXT_SHARE 0.35f
#define SUBTITLE_SHARE 0.6f
#define PICTURE_SHARE 0.4f
/* Of the frame's height or width; it allows 9:16 in 16:9. */
#define WIDEST_BAR 0.35
/* Of the frame's area, with bars all round. 4:3 within 16:9 within 4:3 has a little more; less is
 * a caption or a test window. */
#define SMALLEST_WINDOW 0.55

/* The rows or the columns of a picture. */
typedef struct {
  int n_lines, n_segments;
  int line_length;
  float *levels; /* [segment][line] */
  /* For the segments in use: the lit shares of all lines before each, added up; and the share of
   * each line that is an edge, counting from either end. */
  float *lit_before, *edges[2];
} Axis;

/* How many lines are bar at each end of an axis. */
typedef struct {
  int size[2];
} Bars;

struct HdrAreaFinder {
  Axis rows, columns;
  uint32_t *sums; /* [segment of the columns][x] */

  HdrRect area, candidate;
  bool has_seen_picture;
  int64_t last_search, candidate_since;
};

static Axis
axis_new (int n_lines, int line_length)
{
  const int n_segments = MIN (line_length, MAX_SEGMENTS);

  return (Axis){ n_lines, n_segments, line_length, g_new (float, (size_t) n_segments *n_lines),
    g_new0 (float, n_lines + 1), { g_new0 (float, n_lines), g_new0 (float, n_lines) } };
}

static void
axis_clear (Axis *axis)
{
  g_free (axis->levels);
  g_free (axis->lit_before);
  g_free (axis->edges[0]);
  g_free (axis->edges[1]);
}

static int
segment_start (const Axis *axis, int segment)
{
  return segment * axis->line_length / axis->n_segments;
}

static float *
segment_levels (const Axis *axis, int segment)
{
  return axis->levels + (size_t) segment * axis->n_lines;
}

typedef struct {
  const HdrAreaFinder *finder;
  const HdrKernels *kernels;
  const HdrFrame *picture;
  HdrRange range;
} Job;

/* Fills in the levels from one band of rows, which is one segment of every column. The slices count
 * bands. */
static void
read_band (HdrSlice *slice, void *user_data)
{
  const Job *job = user_data;
  const HdrAreaFinder *self = job->finder;
  const HdrCodeLoops *loops = hdr_code_loops_for (job->kernels);
  const HdrQuantization codes = hdr_quantization (job->picture->format->depth, job->range, false);
  const float gain = (float) (1.0 / codes.scale), black = (float) (codes.zero / codes.scale);
  const bool is_rgb = job->picture->format->is_rgb;
  const int band = slice->first_row;
  const int top = segment_start (&self->columns, band);
  const int bottom = segment_start (&self->columns, band + 1), width = self->columns.n_lines;
  uint32_t *sums = self->sums + (size_t) band * width;
  float *column_levels = segment_levels (&self->columns, band);
  HdrRowStage *source = hdr_unpack_stage (slice, job->kernels, job->picture);
  const HdrRow row = hdr_slice_alloc_row (slice, job->picture);

  memset (sums, 0, width * sizeof *sums);
  for (int y = top; y < bottom; y++) {
    hdr_pull_row (source, is_rgb ? HDR_ROW_COLOR : HDR_ROW_LUMA, y, &row);
    if (is_rgb)
      loops->take_largest (row.codes, width);
    for (int segment = 0, x = 0; segment < self->rows.n_segments; segment++) {
      const int n = segment_start (&self->rows, segment + 1) - x;
      const uint32_t total = loops->add_row (sums + x, row.codes[0] + x, n);

      segment_levels (&self->rows, segment)[y] = gain * (float) total / (float) n - black;
      x += n;
    }
  }
  for (int x = 0; x < width; x++)
    column_levels[x] = gain * (float) (int32_t) sums[x] / (float) (bottom - top) - black;
}

static bool
is_edge (float outside, float inside)
{
  return (outside <= LIT_LEVEL) & (inside > LIT_LEVEL) & (inside - outside > EDGE_STEP);
}

/* Works out the shares, over the part of each line from `from` that is `length` long. */
static void
find_edges (Axis *axis, int from, int length)
{
  const int n = axis->n_lines;
  int first = 0, end = axis->n_segments;

  while (first < end - 1 && segment_start (axis, first) < from)
    first++;
  while (end > first + 1 && segment_start (axis, end) > from + length)
    end--;

  const float share = 1.0f / (float) (end - first);
  float *restrict lit = axis->lit_before + 1, *restrict near = axis->edges[0],
                  *restrict far = axis->edges[1];

  for (int i = 0; i < n; i++)
    lit[i] = near[i] = far[i] = 0.0f;
  for (int segment = first; segment < end; segment++) {
    const float *levels = segment_levels (axis, segment);

    for (int i = 0; i < n; i++)
      lit[i] += levels[i] > LIT_LEVEL ? share : 0.0f;
    for (int i = 2; i < n / 2; i++) {
      near[i] += is_edge (levels[i - 2], levels[i]) ? share : 0.0f;
      far[i] += is_edge (levels[n + 1 - i], levels[n - 1 - i]) ? share : 0.0f;
    }
  }
  for (int i = 1; i < n; i++)
    lit[i] += lit[i - 1];
}

static float
lit_share (const Axis *axis, int first, int end)
{
  return (axis->lit_before[end] - axis->lit_before[first]) / (float) MAX (end - first, 1);
}

/* One bar may hold subtitles, and the other `allowed`. */
static bool
are_dark (const Axis *axis, Bars bars, float allowed)
{
  const float near = lit_share (axis, 0, bars.size[0]);
  const float far = lit_share (axis, axis->n_lines - bars.size[1], axis->n_lines);

  return MAX (near, far) <= SUBTITLE_SHARE && MIN (near, far) <= allowed;
}

/* How well the edges show these to be bars; 0 if they do not. */
static float
evidence_for (const Axis *axis, Bars bars)
{
  const float near = axis->edges[0][bars.size[0]], far = axis->edges[1][bars.size[1]];

  if (MAX (near, far) < CLEAR_EDGE || MIN (near, far) < FAINT_EDGE ||
      !are_dark (axis, bars, MIN (near, far) < CLEAR_EDGE ? LOGO_SHARE : TEXT_SHARE) ||
      lit_share (axis, bars.size[0], axis->n_lines - bars.size[1]) < PICTURE_SHARE)
    return 0.0f;
  return near + far;
}

/* An edge shows on two lines in a row, and the picture starts at the outer. */
static Bars
outermost (const Axis *axis, Bars bars)
{
  for (int side = 0; side < 2; side++)
    if (axis->edges[side][bars.size[side] - 1] >= 0.5f * axis->edges[side][bars.size[side]])
      bars.size[side]--;
  return bars;
}

/* Lines by which two bars may differ and count as the same. */
static int
tolerance (const Axis *axis)
{
  return 2 + axis->n_lines / 500;
}

static int
widest_bar (const Axis *axis)
{
  return (int) (WIDEST_BAR * axis->n_lines);
}

static bool
find_centred_bars (const Axis *axis, Bars *found)
{
  const int widest = widest_bar (axis), slack = tolerance (axis);
  float best = 0.0f;

  for (int near = 2; near <= widest; near++) {
    for (int far = MAX (near - slack, 2); far <= MIN (near + slack, widest); far++) {
      const Bars bars = { { near, far } };
      const float evidence = evidence_for (axis, bars);

      if (evidence > best) {
        best = evidence;
        *found = outermost (axis, bars);
      }
    }
  }
  return best > 0.0f;
}

/* A picture that is moved off centre, as for subtitles, has two whole edges, and both are new. If
 * one is where it was, the other is part of the scene. */
static bool
find_shifted_bars (const Axis *axis, Bars current, Bars *found)
{
  for (int side = 0; side < 2; side++) {
    int size = 2;

    while (size <= widest_bar (axis) && axis->edges[side][size] < WHOLE_EDGE)
      size++;
    if (size > widest_bar (axis) ||
        (current.size[side] > 0 && abs (size - current.size[side]) <= tolerance (axis)))
      return false;
    found->size[side] = size;
  }
  return evidence_for (axis, *found) > 0.0f;
}

/* Changes the run of picture from `start` that is `length` long to what the axis shows. */
static void
fit_to_bars (const Axis *axis, int *start, int *length)
{
  const Bars current = { { *start, axis->n_lines - *start - *length } };
  Bars bars = current;

  if (!find_centred_bars (axis, &bars) && !find_shifted_bars (axis, current, &bars))
    bars = are_dark (axis, current, LOGO_SHARE) ? current : (Bars){ { 0, 0 } };
  *start = bars.size[0];
  *length = axis->n_lines - bars.size[0] - bars.size[1];
}

/* The area that the levels show. */
static HdrRect
find_area (HdrAreaFinder *self)
{
  const int width = self->columns.n_lines, height = self->rows.n_lines;
  HdrRect seen = self->area;

  find_edges (&self->rows, seen.x, seen.width);
  fit_to_bars (&self->rows, &seen.y, &seen.height);
  find_edges (&self->columns, seen.y, seen.height);
  fit_to_bars (&self->columns, &seen.x, &seen.width);
  if (seen.width < width && seen.height < height &&
      (double) seen.width * seen.height < SMALLEST_WINDOW * width * height)
    return self->area;
  return seen;
}

static bool
are_alike (const HdrAreaFinder *self, HdrRect a, HdrRect b)
{
  return MAX (abs (a.x - b.x), abs (a.x + a.width - b.x - b.width)) < tolerance (&self->columns) &&
      MAX (abs (a.y - b.y), abs (a.y + a.height - b.y - b.height)) < tolerance (&self->rows);
}

HdrAreaFinder *
hdr_area_finder_new (void)
{
  return g_new0 (HdrAreaFinder, 1);
}

static void
free_levels (HdrAreaFinder *self)
{
  axis_clear (&self->rows);
  axis_clear (&self->columns);
  g_free (self->sums);
}

void
hdr_area_finder_free (HdrAreaFinder *self)
{
  free_levels (self);
  g_free (self);
}

HdrRect
hdr_area_finder_add (HdrAreaFinder *self, HdrEngine *engine, const HdrKernels *kernels,
    const HdrFrame *picture, HdrRange range, int64_t time)
{
  const int width = picture->width, height = picture->height;

  if (self->columns.n_lines != width || self->rows.n_lines != height) {
    free_levels (self);
    *self = (HdrAreaFinder){ axis_new (height, width), axis_new (width, height),
      g_new (uint32_t, (size_t) MAX_SEGMENTS * width), .area = { 0, 0, width, height } };
  } else if (time >= self->last_search && time - self->last_search < SEARCH_INTERVAL) {
    return self->area;
  }
  hdr_engine_run (engine, (HdrSlicing){ self->columns.n_segments, 1 }, read_band,
      &(Job){ self, kernels, picture, range });

  const HdrRect seen = find_area (self);

  self->last_search = time;
  if (!are_alike (self, seen, self->candidate) || time < self->candidate_since) {
    self->candidate = seen;
    self->candidate_since = time;
  }
  /* The first picture has no earlier area to be weighed against. */
  if (!self->has_seen_picture ||
      (time - self->candidate_since >= SETTLE_TIME && !are_alike (self, seen, self->area)))
    self->area = seen;
  self->has_seen_picture |=
      lit_share (&self->columns, seen.x, seen.x + seen.width) >= PICTURE_SHARE;
  return self->area;
}
