/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "interlace/deinterlace.h"

#include "interlace/deinterlace-loops.h"
#include "rows/parts.h"
#include "rows/window.h"

G_STATIC_ASSERT (HDR_N_FIELDS == HDR_DEINTERLACE_FIELDS);

/* The lines that the filter reads of each field, on either side of the one that it makes. */
static const int reaches[HDR_N_FIELDS] = { 1, 2, 3, 2, 1 };

typedef struct {
  HdrRowWindow window;
  int alpha_numbers[HDR_WINDOW_MAX_ROWS]; /* the window has room for alpha, but does not fill it */
} Field;

typedef struct {
  HdrRowStage stage;
  HdrQuantization codes;
  Field *fields[HDR_N_FIELDS]; /* one may stand in for another */
  HdrDeinterlaceFunc loop;     /* for the missing lines */
} Deinterlacer;

static Field *
new_field (HdrRowStage *source, int reach)
{
  Field *field = hdr_slice_alloc (source->slice, sizeof *field);

  hdr_row_window_init (&field->window, source, 1 << g_bit_storage (reach));
  for (int i = 0; i < HDR_WINDOW_MAX_ROWS; i++)
    field->alpha_numbers[i] = -1;
  return field;
}

/* Row y of the field, or the nearest that there is. `parts` is alpha alone, or has none. */
static HdrRow
get_row (Field *field, HdrRowParts parts, int y)
{
  HdrRowWindow *window = &field->window;
  const HdrFrame *frame = &window->source->frame;
  HdrRow row = { 0 };

  y = MAX (MIN (y, hdr_frame_plane_height (frame, parts == HDR_ROW_CHROMA) - 1), 0);
  if (parts == HDR_ROW_ALPHA) {
    const int i = y & (window->n_rows - 1);

    if (field->alpha_numbers[i] != y)
      hdr_pull_row (window->source, parts, y, &window->rows[i]);
    field->alpha_numbers[i] = y;
    return window->rows[i];
  }
  if (hdr_row_point_into (&row, frame, parts, y))
    return row;
  return *hdr_row_window_get (window, hdr_parts_with (frame->format, parts), y);
}

/* The memory of row y, for the loop over component `c` to fetch. */
static HdrChunk
find_memory (const HdrFrame *frame, int c, int y)
{
  const int plane = frame->format->components[c].plane;
  const int n_blocks = MAX (hdr_component_width (frame, c) / HDR_DEINTERLACE_BLOCK, 1);

  if (!frame->data[0])
    return (HdrChunk){ (uintptr_t) frame };
  return (HdrChunk){ (uintptr_t) frame->data[plane] + y * frame->stride[plane],
    hdr_format_row_bytes (frame->format, plane, frame->width) / n_blocks };
}

static void
find_lines (
    Field *const fields[], int i, HdrRowParts parts, int y, int reach, HdrDeinterlaceInput in[4])
{
  for (int dy = -reach; dy <= reach; dy += 2) {
    const HdrRow row = get_row (fields[i], parts, (y + dy) / 2);

    FOR_EACH_PART (c, parts)
      in[c].lines[i][HDR_DEINTERLACE_LINES + dy] = row.codes[c];
  }
  FOR_EACH_PART (c, parts)
    in[c].ahead[i] = find_memory (&fields[i]->window.source->frame, c, (y + reach) / 2 + 1);
}

/* The rows of 4:2:0 chroma belong to the fields in turn, as those of luma do. */
static void
make_row (Deinterlacer *self, HdrRowParts parts, int y, const HdrRow *row)
{
  const HdrRowStage *stage = &self->stage;
  const bool is_kept = y % 2 == (stage->source->frame.scan == HDR_SCAN_BOTTOM_FIELD);
  const HdrDeinterlaceLoops *loops = hdr_deinterlace_loops_for (stage->kernels);
  const HdrDeinterlaceFunc loop = is_kept ? loops->keep : self->loop;
  HdrDeinterlaceInput in[4];

  for (int i = 0; i < HDR_N_FIELDS; i++)
    if (i == HDR_FIELD_PRESENT || (!is_kept && loop != loops->interpolate))
      find_lines (self->fields, i, parts, y, is_kept ? 0 : reaches[i], in);
  FOR_EACH_PART (c, parts) {
    in[c].used_bits = hdr_used_bits (stage->frame.format, c);
    in[c].min = c == HDR_ALPHA ? 0 : (uint16_t) self->codes.min;
    in[c].max = c == HDR_ALPHA ? UINT16_MAX : (uint16_t) self->codes.max;
    loop (row->codes[c], &in[c], hdr_component_width (&stage->frame, c));
  }
}

static void
deinterlacer_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  if (parts & HDR_ROW_COLOR)
    make_row ((Deinterlacer *) stage, parts & HDR_ROW_COLOR, y, row);
  if (parts & HDR_ROW_ALPHA)
    make_row ((Deinterlacer *) stage, HDR_ROW_ALPHA, y, row);
}

HdrRowStage *
hdr_deinterlace_stage (
    HdrRowStage *const fields[HDR_DEINTERLACE_FIELDS], const HdrFrame *shape, HdrRange range)
{
  HdrRowStage *present = fields[HDR_FIELD_PRESENT];
  Deinterlacer *self = hdr_row_stage_new (present, sizeof *self, deinterlacer_pull, shape);
  const HdrDeinterlaceLoops *loops = hdr_deinterlace_loops_for (present->kernels);
  const bool has_opposite = fields[HDR_FIELD_PREVIOUS] || fields[HDR_FIELD_NEXT];

  self->stage.needs_no_margins = true;
  self->stage.luma_lead = present->luma_lead;
  self->codes = hdr_quantization (shape->format->depth, range, false);
  if (fields[HDR_FIELD_PREVIOUS] && fields[HDR_FIELD_NEXT])
    self->loop = loops->adapt;
  else if (has_opposite && (fields[HDR_FIELD_EARLIER] || fields[HDR_FIELD_LATER]))
    self->loop = loops->adapt_one_sided;
  else
    self->loop = loops->interpolate;
  for (int i = 0; i < HDR_N_FIELDS; i++)
    self->fields[i] = fields[i] ? new_field (fields[i], reaches[i]) : NULL;
  /* A missing field is replaced by one of its parity, which shows no motion of its own. */
  for (int i = 0; i < HDR_N_FIELDS; i++)
    if (!fields[i])
      self->fields[i] = self->fields[i % 2 ? HDR_N_FIELDS - 1 - i : HDR_FIELD_PRESENT];
  return &self->stage;
}
