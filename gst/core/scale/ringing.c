/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scale/ringing.h"

#include <math.h>
#include <string.h>

#include "picture/siting.h"
#include "rows/window.h"
#include "scale/lobes.h"
#include "scale/pass.h"
#include "scale/ringing-loops.h"

/* A quarter more light is 2.3% of PQ's signal at its top, and 2.1% at 40 cd/m2. Further down,
 * HDR_RINGING_SHARE keeps to the curve. */
#define MAX_SLACK 0.018
#define WINDOW_ROWS 4

typedef struct Limiter Limiter;

/* The source, or the part of the scaled picture that lies between the borders. */
typedef struct {
  HdrRow (*get_chroma) (Limiter *self, int y);
  int left, width;
  int chroma_top, chroma_bottom;
} Side;

struct Limiter {
  HdrRowStage stage;
  const HdrScalePass *passes[2]; /* of luma and of chroma */
  const HdrRingingLoops *loops;
  HdrRingingCoding coding;
  Side in, out;
  HdrRowWindow source;
  HdrLobes *levels; /* of Y' and the largest component, or of R', G' and B' */
  HdrLobes *chroma; /* of Cb and Cr, each followed by its negative */
  uint16_t *mixed[2], *lift, *spare;
  HdrRow limited[2]; /* 4:2:0 chroma row y is at y % 2 */
  int limited_numbers[2];
};

static HdrRow
get_source_row (Limiter *self, HdrRowParts part, int y)
{
  const HdrFrame *frame = &self->source.source->frame;
  const HdrRowParts parts = hdr_parts_with (frame->format, part);
  HdrRow row = { 0 };

  return hdr_row_point_into (&row, frame, parts, y) ? row
                                                    : *hdr_row_window_get (&self->source, parts, y);
}

static HdrRow
get_source_chroma (Limiter *self, int y)
{
  return get_source_row (self, HDR_ROW_CHROMA, y);
}

/* Finds how far the largest component is above luma in row y, with chroma interpolated as the
 * converters and the meter do it. `row` holds the chroma, unless that has rows of its own. */
static void
find_lift (Limiter *self, const Side *side, const HdrRow *row, int y)
{
  const HdrFrame *frame = &self->stage.frame;
  const HdrFormat *format = frame->format;
  const int period = 2 * HDR_QUARTERS, n = hdr_format_chroma_width (format, side->width);
  const int left = hdr_format_chroma_width (format, side->left);
  HdrRow above = *row, below = *row;
  int eighths = 0;

  if (format->y_sub) {
    const int place = CLAMP (y * HDR_QUARTERS - hdr_chroma_offset (frame),
        side->chroma_top * period, (side->chroma_bottom - 1) * period);

    eighths = place % period;
    above = side->get_chroma (self, place / period);
    below = side->get_chroma (self, place / period + (eighths > 0));
  }
  for (int i = 0; i < 2; i++) {
    uint16_t *mixed = self->mixed[i];

    self->loops->mix_chroma (
        mixed, above.codes[i + 1] + left, below.codes[i + 1] + left, eighths, n, &self->coding);
    mixed[-1] = mixed[0];
    mixed[n] = mixed[n - 1];
  }
  self->loops->find_lift (self->lift, self->mixed[0], self->mixed[1], n, &self->coding);
}

static void
read_levels (int y, const HdrLobeRow *levels, void *user_data)
{
  Limiter *self = user_data;
  const HdrRow row = get_source_row (self, HDR_ROW_LUMA, y);
  const bool is_rgb = self->stage.frame.format->is_rgb;

  if (!is_rgb)
    find_lift (self, &self->in, &row, y);
  for (int c = 0; c < (is_rgb ? 3 : 1); c++)
    self->loops->load_levels (levels->planes[c], is_rgb ? self->spare : levels->planes[1],
        row.codes[c], self->lift, self->in.width, &self->coding);
}

static void
read_chroma (int y, const HdrLobeRow *chroma, void *user_data)
{
  Limiter *self = user_data;
  const HdrRow row = get_source_chroma (self, y);

  for (int i = 0; i < 2; i++)
    self->loops->load_chroma (chroma->planes[2 * i], chroma->planes[2 * i + 1], row.codes[i + 1],
        self->passes[1]->chroma_x.n_in, &self->coding);
}

static bool
is_border (const HdrScalePass *pass, int y)
{
  return y < pass->top || y >= pass->bottom;
}

static void
limit_chroma (Limiter *self, int y, const HdrRow *row)
{
  const HdrScalePass *pass = self->passes[1];
  const int left = hdr_format_chroma_width (self->stage.frame.format, self->out.left);

  if (is_border (pass, y))
    return;

  const HdrLobeRow *highest = hdr_lobes_get_row (self->chroma, y - pass->top);

  for (int i = 0; i < 2; i++)
    self->loops->limit_chroma (row->codes[i + 1] + left, highest->planes[2 * i],
        highest->planes[2 * i + 1], pass->chroma_x.n_out, &self->coding);
}

/* For 4:2:0, in which two or three rows of luma need each row. */
static HdrRow
get_limited_chroma (Limiter *self, int y)
{
  const HdrRow *row = &self->limited[y % 2];

  if (self->limited_numbers[y % 2] != y) {
    hdr_pull_row (self->stage.source, HDR_ROW_CHROMA, y, row);
    limit_chroma (self, y, row);
  }
  self->limited_numbers[y % 2] = y;
  return *row;
}

static void
limit_levels (Limiter *self, int y, const HdrRow *row)
{
  const HdrFormat *format = self->stage.frame.format;
  const HdrLobeRow *highest = hdr_lobes_get_row (self->levels, y - self->passes[0]->top);

  if (!format->is_rgb) {
    if (!format->y_sub)
      limit_chroma (self, y, row);
    find_lift (self, &self->out, row, y);
  }
  for (int c = 0; c < (format->is_rgb ? 3 : 1); c++)
    self->loops->limit_levels (row->codes[c] + self->out.left, highest->planes[c],
        highest->planes[format->is_rgb ? c : 1], self->lift, self->out.width, &self->coding);
}

static void
limiter_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Limiter *self = (Limiter *) stage;

  if (stage->frame.format->y_sub && parts == HDR_ROW_CHROMA) {
    const HdrRow limited = get_limited_chroma (self, y);

    FOR_EACH_COMPONENT (c, parts)
      memcpy (row->codes[c], limited.codes[c],
          hdr_component_width (&stage->frame, c) * sizeof (uint16_t));
    return;
  }
  hdr_pull_row (stage->source, parts, y, row);
  if (parts & HDR_ROW_COLOR && !is_border (self->passes[0], y))
    limit_levels (self, y, row);
}

static HdrRingingCoding
find_coding (const HdrScalerSetup *setup, const HdrFrame *frame)
{
  const HdrCoding coding = { setup->format, setup->range };
  const HdrQuantization luma = hdr_coding_quantization (coding, 0);
  const HdrQuantization chroma = hdr_coding_quantization (coding, 1);
  const int shift = 16 - setup->format->depth;
  const double per_code = ldexp (1, shift - HDR_RINGING_HEADROOM);
  /* ICtCp's components are not sums, so only its I is held. */
  const double gain = setup->encoding == HDR_ENCODING_ICTCP
      ? 0
      : ldexp (luma.scale / chroma.scale, 16 - HDR_RINGING_HEADROOM);
  const HdrMatrix to_rgb = hdr_matrix_invert (hdr_ycbcr_from_rgb (setup->encoding));

  return (HdrRingingCoding){ (uint16_t) shift, (uint16_t) luma.min, (uint16_t) luma.max,
    (int16_t) (luma.zero * per_code), (int16_t) (MAX_SLACK * luma.scale * per_code),
    .cr_to_red = (int16_t) (gain * to_rgb.m[0][2]),
    .cb_to_green = (int16_t) (gain * to_rgb.m[1][1]),
    .cr_to_green = (int16_t) (gain * to_rgb.m[1][2]),
    .cb_to_blue = (int16_t) (gain * to_rgb.m[2][1]), .is_halved = setup->format->x_sub,
    .is_centered = frame->siting.x_centered };
}

static HdrLobes *
new_lobes (Limiter *self, int n_planes, HdrAxis x, HdrAxis y, HdrLobeRowFunc read)
{
  return hdr_lobes_new (
      self->stage.slice, self->stage.kernels, &(HdrLobesSetup){ n_planes, x, y, read, self });
}

HdrRowStage *
hdr_ringing_stage (HdrRowStage *scaled, const HdrScaler *scaler)
{
  const HdrScaleGeometry *geometry = &scaler->setup.geometry;
  const HdrFrame *frame = &scaled->frame;
  const HdrScalePass *luma = scaler->passes[frame->scan], *chroma = luma + frame->format->y_sub;
  const int width = MAX (geometry->in_width, geometry->width);
  HdrSlice *slice = scaled->slice;
  Limiter *self = hdr_row_stage_new (scaled, sizeof *self, limiter_pull, frame);

  self->stage.needs_no_margins = true;
  self->passes[0] = luma;
  self->passes[1] = chroma;
  self->loops = hdr_ringing_loops_for (scaler->kernels);
  self->coding = find_coding (&scaler->setup, frame);
  self->in = (Side){ get_source_chroma, 0, geometry->in_width, 0, chroma->y.n_in };
  self->out =
      (Side){ get_limited_chroma, geometry->x, geometry->width, chroma->top, chroma->bottom };
  hdr_row_window_init (&self->source, scaled->source, WINDOW_ROWS);
  self->levels =
      new_lobes (self, frame->format->is_rgb ? 3 : 2, luma->luma_x, luma->y, read_levels);
  self->chroma = new_lobes (self, 4, chroma->chroma_x, chroma->y, read_chroma);
  /* R'G'B' leaves it at 0. */
  self->lift = memset (hdr_slice_alloc_codes (slice, width), 0, width * sizeof (uint16_t));
  self->spare = hdr_slice_alloc_codes (slice, width);
  for (int i = 0; i < 2; i++) {
    self->mixed[i] = hdr_slice_alloc_codes (slice, width);
    self->limited[i] = hdr_slice_alloc_row (slice, frame);
    self->limited_numbers[i] = -1;
  }
  return &self->stage;
}
