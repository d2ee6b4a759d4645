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
  int waiting_number; /* of the row in `waiting` */
  HdrLookout lookouts[3];
} Cursor;

typedef struct {
  HdrRowStage stage;
  const HdrScalerSetup *setup;
  const HdrTwofoldKernels *kernels;
  int field;
  bool is_in_place; /* it halves a picture where it lies */
  HdrTwofoldCoding coding;
  Cursor cursors[2];
  HdrRow spare;   /* at the source's width, before it is filtered across */
  HdrRow waiting; /* the same, for a halved row that was made early */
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

  return !setup->format->has_alpha && setup->format->depth <= kernels->twofold.max_depth &&
      (is_half (g->width, g->height, g->in_width, g->in_height) ||
          is_half (g->in_width, g->in_height, g->width, g->height));
}

static const HdrAxis *
x_axis_of (const HdrScalePass *pass, int c)
{
  return c == 0 ? &pass->luma_x : &pass->chroma_x;
}

static int
mirror (int i, int n)
{
  const int mirrored = i < 0 ? -1 - i : i >= n ? 2 * n - 1 - i : i;

  return CLAMP (mirrored, 0, n - 1);
}

static void
mirror_ends (int16_t *row, int n)
{
  for (int i = 0; i < HDR_TWOFOLD_REACH; i++) {
    row[-1 - i] = row[mirror (-1 - i, n)];
    row[n + i] = row[mirror (n + i, n)];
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
  hdr_pull_row (self->stage.source, pass->parts, y, &self->spare);
  FOR_EACH_COMPONENT (c, pass->parts) {
    const HdrAxis *x = x_axis_of (pass, c);

    mirror_ends ((int16_t *) self->spare.codes[c], x->n_in);
    self->kernels->double_across ((int16_t *) row->codes[c], self->spare.codes[c], x->n_out,
        pass->x_taps[c > 0], &self->coding);
  }
}

/* Finds each component's rows under a filter that starts at input row `top`. */
static void
gather_rows (
    const Twofold *self, Cursor *cursor, int top, const uint16_t *rows[3][HDR_TWOFOLD_MAX_ROWS])
{
  const HdrScalePass *pass = cursor->pass;

  for (int k = 0; k < cursor->n_kept; k++) {
    const int y = mirror (top + k, pass->y.n_in), i = y % cursor->n_kept;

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
    cursor->waiting_number = y + hdr_twofold_step (taps->length) / 2;
  }
  FOR_EACH_COMPONENT (c, pass->parts) {
    const HdrAxis *x = x_axis_of (pass, c);
    int16_t *const samples[2] = { (int16_t *) self->spare.codes[0],
      (int16_t *) self->waiting.codes[c] };
    const HdrRowsAhead ahead =
        hdr_lookout_for_halving (&cursor->lookouts[c], top + cursor->n_kept, row->codes[c]);

    if (!is_waiting)
      self->kernels->halve_down (samples, rows[c], x->n_in, taps, &self->coding, &ahead);
    mirror_ends (samples[is_waiting], x->n_in);
    self->kernels->halve_across (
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

    self->kernels->double_down (
        row->codes[c], (const int16_t *const *) rows[c], n, taps, &self->coding, &ahead);
  }
}

static Cursor *
cursor_for (Twofold *self, HdrRowParts parts)
{
  return &self->cursors[self->stage.frame.format->y_sub && parts == HDR_ROW_CHROMA];
}

static void
twofold_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Twofold *self = (Twofold *) stage;
  Cursor *cursor = cursor_for (self, parts);
  const HdrScalePass *pass = cursor->pass;
  HdrRow inside = *row;

  if (!hdr_paint_borders (self->setup, pass, parts, y, &inside))
    return;
  if (pass->y.ratio > 1)
    halve_row (self, cursor, pass->y_taps, y - pass->top, &inside);
  else
    double_row (self, cursor, y - pass->top, &inside);
}

static void
twofold_field_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Twofold *self = (Twofold *) stage;
  Cursor *cursor = cursor_for (self, parts);
  const int height = cursor->pass->y.n_out, line = MIN (2 * y + self->field, height - 1);

  if (line >= HDR_TAPS_REACH && line < height - HDR_TAPS_REACH) {
    halve_row (self, cursor, &cursor->folded, line, row);
    return;
  }

  /* Near an edge, each row has taps of its own. */
  const HdrTwofoldTaps taps = hdr_twofold_fold_taps (cursor->pass->y_taps, line, height);

  cursor->waiting_number = NO_ROW;
  halve_row (self, cursor, &taps, line, row);
  cursor->waiting_number = NO_ROW;
}

/* Between the directions, zimg clips to the codes that there are. It filters 8 bits as 16, and in
 * narrow range those reach almost to 256. */
static HdrTwofoldCoding
find_coding (const HdrScalerSetup *setup)
{
  const int depth = setup->format->depth, bits = 15 - MAX (depth, 10), middle = 1 << (depth - 1);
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
      (frame->stride[0] | frame->stride[1] | frame->stride[2]) % 2 == 0;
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
    cursor->n_kept += hdr_twofold_step (cursor->n_kept);
  cursor->waiting_number = NO_ROW;
  for (int i = 0; i < cursor->n_kept; i++) {
    cursor->numbers[i] = NO_ROW;
    FOR_EACH_COMPONENT (c, self->is_in_place ? 0 : pass->parts) {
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

  self->kernels = &scaler->kernels->twofold;
  self->stage.needs_no_margins = true;
  self->stage.luma_lead = find_luma_lead (source, passes);
  self->setup = &scaler->setup;
  self->field = field;
  self->is_in_place = passes->y.ratio > 1 && has_plain_codes (&source->frame);
  self->coding = find_coding (self->setup);
  for (int i = 0; i <= shape.format->y_sub; i++)
    init_cursor (self, &self->cursors[i], &passes[i]);
  self->spare = hdr_slice_alloc_row (source->slice, &source->frame);
  self->waiting = hdr_slice_alloc_row (source->slice, &source->frame);
  return &self->stage;
}
