/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scale/twofold.h"

#include "interlace/fields.h"
#include "interlace/taps.h"
#include "scale/ahead.h"
#include "scale/borders.h"
#include "scale/weights.h"

#define NO_ROW (-1)

/* One thread's way through a pass. */
typedef struct {
  const HdrScalePass *pass;
  HdrTwofoldTaps folded; /* for a field's rows, away from the edges */
  /* Input row y is at y % n_kept: as codes when halving, and as wide samples when doubling. */
  HdrRow kept[HDR_TWOFOLD_MAX_ROWS];
  int numbers[HDR_TWOFOLD_MAX_ROWS];
  int n_kept;
  int waiting_number; /* of the row in `spare` */
  HdrLookout lookouts[3];
} Cursor;

typedef struct {
  HdrRowStage stage;
  const HdrScalerSetup *setup;
  const HdrKernels *kernels;
  int field;
  bool is_in_place; /* it reads a picture where it lies */
  HdrTwofoldCoding coding;
  Cursor cursors[2];
  /* These have the source's width. */
  int16_t *samples; /* of one component, to be filtered across */
  HdrRow spare; /* the codes to be doubled, or the samples of a halved row that was made early */
} Twofold;

static bool
is_half (int width, int height, int whole_width, int whole_height)
{
  return 2 * width == whole_width && 2 * height == whole_height;
}

bool
hdr_twofold_suits (const HdrKernels *kernels, const HdrScalerSetup *setup)
{
  const HdrScaleGeometry *g = &setup->geometry;

  if (setup->format->has_alpha)
    return false;
  if (is_half (g->width, g->height, g->in_width, g->in_height))
    return setup->format->depth <= kernels->halving.max_depth;
  return is_half (g->in_width, g->in_height, g->width, g->height) &&
      setup->format->depth <= HDR_DOUBLING_MAX_DEPTH;
}

static const HdrAxis *
x_axis_of (const HdrScalePass *pass, int c)
{
  return c == 0 ? &pass->luma_x : &pass->chroma_x;
}

static void
mirror_ends (int16_t *row, int n)
{
  for (int i = 0; i < HDR_TWOFOLD_REACH; i++) {
    row[-1 - i] = row[hdr_mirror (-1 - i, n)];
    row[n + i] = row[hdr_mirror (n + i, n)];
  }
}

static void
read_codes (const Twofold *self, const HdrScalePass *pass, int y, HdrRow *row)
{
  HdrRowStage *source = self->stage.source;

  if (!self->is_in_place) {
    hdr_pull_row (source, pass->parts, y, row);
    return;
  }
  FOR_EACH_COMPONENT (c, pass->parts)
    row->codes[c] = hdr_row_in_place (&source->frame, c, y);
}

static void
read_doubled (const Twofold *self, const HdrScalePass *pass, int y, HdrRow *row)
{
  HdrRow narrow = self->spare;

  read_codes (self, pass, y, &narrow);
  FOR_EACH_COMPONENT (c, pass->parts) {
    const HdrAxis *x = x_axis_of (pass, c);

    self->kernels->doubling.centre (self->samples, narrow.codes[c], x->n_in, &self->coding);
    mirror_ends (self->samples, x->n_in);
    self->kernels->doubling.across (
        (int16_t *) row->codes[c], self->samples, x->n_out, pass->x_taps[c > 0], &self->coding);
  }
}

/* Finds each component's rows under a filter that starts at input row `top`. */
static void
gather_rows (
    const Twofold *self, Cursor *cursor, int top, const uint16_t *rows[3][HDR_TWOFOLD_MAX_ROWS])
{
  const HdrScalePass *pass = cursor->pass;

  for (int k = 0; k < cursor->n_kept; k++) {
    const int y = hdr_mirror (top + k, pass->y.n_in), i = y % cursor->n_kept;

    if (cursor->numbers[i] != y)
      (pass->y.ratio > 1 ? read_codes : read_doubled) (self, pass, y, &cursor->kept[i]);
    cursor->numbers[i] = y;
    FOR_EACH_COMPONENT (c, pass->parts)
      rows[c][k] = cursor->kept[i].codes[c];
  }
}

/* The row after this one is filtered down too, and waits for its turn. */
static void
halve_row (
    const Twofold *self, Cursor *cursor, const HdrTwofoldTaps *taps, int y, const HdrRow *row)
{
  const HdrScalePass *pass = cursor->pass;
  const int top = 2 * y + 1 - taps->length / 2;
  const bool is_waiting = y == cursor->waiting_number;
  const uint16_t *rows[3][HDR_TWOFOLD_MAX_ROWS];

  if (!is_waiting) {
    gather_rows (self, cursor, top, rows);
    cursor->waiting_number = y + hdr_halving_step (taps->length) / 2;
  }
  FOR_EACH_COMPONENT (c, pass->parts) {
    const HdrAxis *x = x_axis_of (pass, c);
    int16_t *const samples[2] = { self->samples, (int16_t *) self->spare.codes[c] };
    const HdrRowsAhead ahead =
        hdr_lookout_for_halving (&cursor->lookouts[c], top + cursor->n_kept, row->codes[c]);

    if (!is_waiting)
      self->kernels->halving.down (samples, rows[c], x->n_in, taps, &self->coding, &ahead);
    mirror_ends (samples[is_waiting], x->n_in);
    self->kernels->halving.across (
        row->codes[c], samples[is_waiting], x->n_out, pass->x_taps[c > 0], &self->coding);
  }
}

static void
double_row (const Twofold *self, Cursor *cursor, int y, const HdrRow *row)
{
  const HdrScalePass *pass = cursor->pass;
  const HdrTwofoldTaps *taps = &pass->y_taps[y % 2];
  const int top = (y + 1) / 2 - taps->length / 2;
  const uint16_t *rows[3][HDR_TWOFOLD_MAX_ROWS];

  gather_rows (self, cursor, top, rows);
  FOR_EACH_COMPONENT (c, pass->parts) {
    const int n = x_axis_of (pass, c)->n_out;
    const HdrRowsAhead ahead = hdr_lookout_for_doubling (
        &cursor->lookouts[c], top + taps->length, row->codes[c], n, y % 2 == 0);

    self->kernels->doubling.down (
        row->codes[c], (const int16_t *const *) rows[c], n, taps, &self->coding, &ahead);
  }
}

static Cursor *
cursor_for (Twofold *self, HdrRowParts parts)
{
  return &self->cursors[self->stage.frame.format->y_sub && parts == HDR_ROW_CHROMA];
}

/* A row near an edge has taps of its own, which it shares with no other. */
static void
halve_edge_row (const Twofold *self, Cursor *cursor, HdrTwofoldTaps taps, int y, const HdrRow *row)
{
  cursor->waiting_number = NO_ROW;
  halve_row (self, cursor, &taps, y, row);
  cursor->waiting_number = NO_ROW;
}

static void
twofold_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Twofold *self = (Twofold *) stage;
  Cursor *cursor = cursor_for (self, parts);
  const HdrScalePass *pass = cursor->pass;
  const int line = y - pass->top, reach = pass->y_taps->length / 2;
  HdrRow inside = *row;

  if (!hdr_paint_borders (self->setup, pass, parts, y, &inside))
    return;
  if (pass->y.ratio < 1)
    double_row (self, cursor, line, &inside);
  else if (2 * line + 1 >= reach && 2 * line + 1 + reach <= pass->y.n_in)
    halve_row (self, cursor, pass->y_taps, line, &inside);
  else
    halve_edge_row (self, cursor, hdr_twofold_find_edge_taps (self->setup->method, &pass->y, line),
        line, &inside);
}

static void
twofold_field_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Twofold *self = (Twofold *) stage;
  Cursor *cursor = cursor_for (self, parts);
  const int height = cursor->pass->y.n_out, line = MIN (2 * y + self->field, height - 1);

  if (line >= HDR_TAPS_REACH && line < height - HDR_TAPS_REACH)
    halve_row (self, cursor, &cursor->folded, line, row);
  else
    halve_edge_row (
        self, cursor, hdr_twofold_fold_taps (cursor->pass->y_taps, line, height), line, row);
}

/* Halving rounds to whole codes between the directions where zimg does, and so gives its codes. A
 * field keeps a fraction, because the two steps that it stands for round often enough. */
static int
count_fraction_bits (int depth, bool is_halving, bool is_field)
{
  if (!is_halving)
    return HDR_DOUBLING_FRACTION_BITS;
  return depth == 8 || is_field ? 2 : 0;
}

/* Between the directions, zimg clips to the codes that there are. It filters 8 bits as 16, and in
 * narrow range those reach almost to 256. */
static HdrTwofoldCoding
find_coding (const HdrScalerSetup *setup, bool is_halving, bool is_field)
{
  const int depth = setup->format->depth, middle = 1 << (depth - 1);
  const int bits = count_fraction_bits (depth, is_halving, is_field);
  const int top = depth == 8 && setup->range == HDR_RANGE_NARROW ? middle : middle - 1;
  const HdrQuantization codes = hdr_quantization (depth, setup->range, false);

  return (HdrTwofoldCoding){ middle, bits, (int16_t) (-middle * (1 << bits)),
    (int16_t) (top << bits), (uint16_t) codes.min, (uint16_t) codes.max };
}

/* With an odd stride, only every second row would be an array of words. */
static bool
has_plain_codes (const HdrFrame *frame)
{
  return hdr_row_point_into (&(HdrRow){ 0 }, frame, HDR_ROW_COLOR, 0) &&
      (frame->stride[0] | frame->stride[1] | frame->stride[2]) % 2 == 0 &&
      !hdr_has_stray_bits (frame, 0) && !hdr_has_stray_bits (frame, 1) &&
      !hdr_has_stray_bits (frame, 2);
}

/* Doubling can read rows in the order that suits the source. Halving reads several of each plane
 * at a time, and then one plane alone fits the cache better. */
static int
find_luma_lead (const HdrRowStage *source, const HdrScalePass *luma)
{
  if (luma->y.ratio > 1 || source->luma_lead == HDR_PLANE_BY_PLANE)
    return HDR_PLANE_BY_PLANE;
  return luma->y_taps->length - 1 + 2 * source->luma_lead;
}

static void
init_cursor (Twofold *self, Cursor *cursor, const HdrScalePass *pass)
{
  cursor->pass = pass;
  FOR_EACH_COMPONENT (c, pass->parts)
    cursor->lookouts[c] = hdr_lookout_of (&self->stage.source->frame, pass->parts, c);
  if (self->field != HDR_NO_FIELD)
    cursor->folded = hdr_twofold_fold_taps (pass->y_taps, HDR_TAPS_REACH, HDR_TAPS_ROWS);
  cursor->n_kept = MAX (pass->y_taps->length, cursor->folded.length);
  if (pass->y.ratio > 1)
    cursor->n_kept += hdr_halving_step (cursor->n_kept);
  cursor->waiting_number = NO_ROW;
  for (int i = 0; i < cursor->n_kept; i++) {
    cursor->numbers[i] = NO_ROW;
    FOR_EACH_COMPONENT (c, self->is_in_place && pass->y.ratio > 1 ? 0 : pass->parts) {
      const HdrAxis *x = x_axis_of (pass, c);

      cursor->kept[i].codes[c] = hdr_slice_alloc_codes (self->stage.slice, MAX (x->n_in, x->n_out));
    }
  }
}

HdrRowStage *
hdr_twofold_stage (HdrRowStage *source, const HdrScaler *scaler, int field)
{
  const HdrScalePass *passes = scaler->passes[source->frame.scan];
  const bool is_field = field != HDR_NO_FIELD;
  const HdrFrame shape = is_field ? hdr_field_shape (&passes->out, field) : passes->out;
  Twofold *self = hdr_row_stage_new (
      source, sizeof *self, is_field ? twofold_field_pull : twofold_pull, &shape);

  self->kernels = scaler->kernels;
  self->stage.needs_no_margins = true;
  self->stage.luma_lead = find_luma_lead (source, passes);
  self->setup = &scaler->setup;
  self->field = field;
  self->is_in_place = has_plain_codes (&source->frame);
  self->coding = find_coding (self->setup, passes->y.ratio > 1, is_field);
  for (int i = 0; i <= shape.format->y_sub; i++)
    init_cursor (self, &self->cursors[i], &passes[i]);
  self->spare = hdr_slice_alloc_row (source->slice, &source->frame);
  self->samples = (int16_t *) hdr_slice_alloc_codes (source->slice, source->frame.width);
  return &self->stage;
}
