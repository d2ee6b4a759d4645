/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/requantize.h"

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
hdr_plan_only_requantizes (const HdrPlan *plan, const HdrFrame *in, const HdrFrame *out)
{
  return (plan->n_steps == 0 || (plan->n_steps == 1 && scales_each_component (plan->steps))) &&
      !plan->dither && !in->is_premultiplied && in->format->packing != HDR_PACKING_FLOATS &&
      out->format->packing != HDR_PACKING_FLOATS && is_sampled_alike (in, out);
}

typedef struct {
  HdrRowStage stage;
  HdrRequantizing components[3];
  HdrRow space;
} Requantizer;

static void
requantizer_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  const Requantizer *self = (Requantizer *) stage;
  const HdrRow in = hdr_peek_row (stage->source, parts & HDR_ROW_COLOR, y, &self->space);

  FOR_EACH_COMPONENT (c, parts)
    hdr_requantize_loops_for (stage->kernels)
        ->requantize (row->codes[c], in.codes[c], hdr_component_width (&stage->frame, c),
            &self->components[c]);
  hdr_pull_row (stage->source, parts & HDR_ROW_ALPHA, y, row);
}

HdrRowStage *
hdr_requantize_stage (HdrRowStage *source, const HdrPlan *plan, const HdrFrame *out)
{
  Requantizer *self = hdr_row_stage_new (source, sizeof *self, requantizer_pull, out);
  const HdrMatrixStep *matrix = plan->n_steps > 0 ? &plan->steps[0].matrix : NULL;

  self->stage.needs_no_margins = true;
  self->stage.luma_lead = source->luma_lead;
  self->space = hdr_slice_alloc_row (source->slice, &source->frame);
  for (int c = 0; c < 3; c++)
    self->components[c] =
        (HdrRequantizing){ (1 << source->frame.format->depth) - 1, plan->in_zero[c],
          matrix ? matrix->m[c][c] : 1, matrix ? matrix->offset[c] : 0, plan->out[c] };
  return &self->stage;
}
