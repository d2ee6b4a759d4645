/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/rescale.h"

static bool
scales_each_component (const HdrStep *step)
{
  const float (*m)[3] = step->matrix.m;

  return step->op == HDR_OP_MATRIX && !step->matrix.pivoted && !step->matrix.clamped &&
      m[0][1] == 0 && m[0][2] == 0 && m[1][0] == 0 && m[1][2] == 0 && m[2][0] == 0 && m[2][1] == 0;
}

static bool
is_sampled_alike (const HdrFrame *a, const HdrFrame *b)
{
  return a->format->x_sub == b->format->x_sub && a->format->y_sub == b->format->y_sub &&
      (!a->format->x_sub || a->siting.x_centered == b->siting.x_centered) &&
      (!a->format->y_sub ||
          (a->siting.y_centered == b->siting.y_centered &&
              hdr_frame_plane_height (a, 1) == hdr_frame_plane_height (b, 1)));
}

bool
hdr_plan_only_rescales (const HdrPlan *plan, const HdrFrame *in, const HdrFrame *out)
{
  return (plan->n_steps == 0 || (plan->n_steps == 1 && scales_each_component (plan->steps))) &&
      !plan->dither && !in->is_premultiplied && in->format->packing != HDR_PACKING_FLOATS &&
      out->format->packing != HDR_PACKING_FLOATS && is_sampled_alike (in, out);
}

static HdrRescaling
rescaling_of (const HdrPlan *plan, int c, uint16_t used_bits)
{
  const HdrMatrixStep *matrix = plan->n_steps > 0 ? &plan->steps[0].matrix : NULL;

  return (HdrRescaling){ used_bits, plan->in_zero[c], matrix ? matrix->m[c][c] : 1,
    matrix ? matrix->offset[c] : 0, plan->out[c] };
}

/* Points `row` into the picture, if components `first` to `end` - 1 are plain codes there. */
static bool
use_in_place (HdrRow *row, const HdrFrame *frame, int first, int end, int y)
{
  HdrRow own = *row;

  if (frame->format->shift != 0 || frame->format->has_alpha)
    return false;
  for (int c = first; c < end; c++)
    if (!(own.codes[c] = hdr_row_in_place (frame, c, y)))
      return false;
  *row = own;
  return true;
}

static void
rescale_row (HdrWorker *worker, const HdrPlan *plan, const HdrFrame *in, const HdrFrame *out, int y,
    HdrRowParts parts)
{
  const int first = parts == HDR_ROW_CHROMA, end = parts == HDR_ROW_LUMA ? 1 : 3;
  HdrRow from = worker->reader.row, to = worker->writer.row;
  const bool unpacks = !use_in_place (&from, in, first, end, y);
  const bool packs = !use_in_place (&to, out, first, end, y);

  if (!in->format->has_alpha || !out->format->has_alpha)
    from.codes[HDR_ALPHA] = NULL;
  to.codes[HDR_ALPHA] = from.codes[HDR_ALPHA];
  if (unpacks)
    hdr_row_unpack (plan->kernels, in, y, parts, &from);
  for (int c = first; c < end; c++) {
    const HdrRescaling how = rescaling_of (plan, c, (1 << in->format->depth) - 1);
    const int n = c == 0 ? in->width : hdr_format_chroma_width (in->format, in->width);

    hdr_rescale_loops_for (plan->kernels)->rescale (to.codes[c], from.codes[c], n, &how);
    /* An odd width's last pixel is repeated, to make a pair. */
    if (packs)
      to.codes[c][n] = to.codes[c][n - 1];
  }
  if (packs)
    hdr_row_pack (plan->kernels, out, y, parts, &to);
}

void
hdr_rescale_slice (HdrWorker *worker, const HdrPlan *plan, const HdrFrame *in, const HdrFrame *out,
    HdrSlice slice, int end_chroma)
{
  for (int y = slice.first_row; y < slice.end_row; y++)
    rescale_row (worker, plan, in, out, y, in->format->y_sub ? HDR_ROW_LUMA : HDR_ROW_ALL);
  for (int y = slice.first_row / 2; in->format->y_sub && y < end_chroma; y++)
    rescale_row (worker, plan, in, out, y, HDR_ROW_CHROMA);
}
