/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/frames.h"

#include <string.h>

#define SEED 2408

HdrFrame
test_frame_new (HdrFrame shape)
{
  for (int plane = 0; plane < hdr_format_n_planes (shape.format); plane++) {
    shape.stride[plane] = (ptrdiff_t) hdr_format_row_bytes (shape.format, plane, shape.width);
    shape.data[plane] = g_malloc0 (shape.stride[plane] * hdr_frame_plane_height (&shape, plane));
  }
  return shape;
}

void
test_frame_free (const HdrFrame *frame)
{
  for (int plane = 0; plane < hdr_format_n_planes (frame->format); plane++)
    g_free (frame->data[plane]);
}

const HdrFormat *
test_random_format (GRand *rng)
{
  int n = 0;

  while (hdr_format_nth (n))
    n++;
  return hdr_format_nth (g_rand_int_range (rng, 0, n));
}

TestPlanes
test_planes_new (const HdrFrame *shape)
{
  TestPlanes planes = { 0 };

  for (int c = 0; c < (shape->format->has_alpha ? 4 : 3); c++) {
    planes.width[c] = hdr_component_width (shape, c);
    planes.height[c] = hdr_frame_plane_height (shape, c == 1 || c == 2);
    planes.codes[c] = g_new0 (uint16_t, (size_t) planes.width[c] * planes.height[c]);
  }
  return planes;
}

void
test_planes_free (const TestPlanes *planes)
{
  for (int c = 0; c < 4; c++)
    g_free (planes->codes[c]);
}

uint16_t *
test_planes_at (const TestPlanes *planes, int c, int x, int y)
{
  if (!planes->codes[c])
    return NULL;
  return planes->codes[c] + CLAMP (y, 0, planes->height[c] - 1) * planes->width[c] +
      CLAMP (x, 0, planes->width[c] - 1);
}

static HdrRow
row_of (const TestPlanes *planes, int y)
{
  HdrRow row;

  for (int c = 0; c < 4; c++)
    row.codes[c] = test_planes_at (planes, c, 0, y);
  return row;
}

static void
copy_row (const TestPlanes *planes, const HdrRow *to, const HdrRow *from, HdrRowParts parts)
{
  static const HdrRowParts part_of[] = { HDR_ROW_LUMA, HDR_ROW_CHROMA, HDR_ROW_CHROMA,
    HDR_ROW_ALPHA };

  for (int c = 0; c < 4; c++)
    if (parts & part_of[c] && planes->codes[c])
      memcpy (to->codes[c], from->codes[c], planes->width[c] * sizeof (uint16_t));
}

static void
pull_row (
    const TestPlanes *planes, HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *space)
{
  const HdrRow row = row_of (planes, y);

  hdr_pull_row (stage, parts, y, stage->needs_no_margins ? &row : space);
  if (!stage->needs_no_margins)
    copy_row (planes, &row, space, parts);
}

TestPlanes
test_planes_pull (HdrRowStage *stage, GRand *rng)
{
  const HdrFormat *format = stage->frame.format;
  const TestPlanes planes = test_planes_new (&stage->frame);
  const HdrRow space = hdr_slice_alloc_row (stage->slice, &stage->frame);
  const HdrRowParts all = HDR_ROW_COLOR | (format->has_alpha ? HDR_ROW_ALPHA : 0);
  /* A prime, so its multiples visit every row. */
  const int n = MAX (planes.height[0], planes.height[1]), step = g_rand_boolean (rng) ? 1 : 7919;

  for (int i = 0; i < n; i++) {
    const int y = i * step % n;
    const HdrRowParts first = format->y_sub ? HDR_ROW_CHROMA : all & g_rand_int (rng);

    if (y < planes.height[1])
      pull_row (&planes, stage, first, y, &space);
    if (y < planes.height[0])
      pull_row (&planes, stage, all & ~first, y, &space);
  }
  return planes;
}

void
test_planes_pack (const TestPlanes *planes, const HdrFrame *frame)
{
  const HdrKernels *kernels = hdr_kernels_get (HDR_BACKEND_C);
  HdrRow space = hdr_row_alloc (frame->width);

  for (int y = 0; y < MAX (planes->height[0], planes->height[1]); y++) {
    const HdrRow row = row_of (planes, y);

    copy_row (planes, &space, &row, HDR_ROW_COLOR | HDR_ROW_ALPHA);
    if (y < planes->height[0])
      hdr_row_pack (kernels, frame, y, hdr_parts_with (frame->format, HDR_ROW_LUMA), &space);
    if (frame->format->y_sub && y < planes->height[1])
      hdr_row_pack (kernels, frame, y, HDR_ROW_CHROMA, &space);
    for (int c = 0; c < 3; c++) {
      uint16_t *codes = y < planes->height[c] ? hdr_row_in_place (frame, c, y) : NULL;

      for (int x = 0; codes && x < planes->width[c]; x++)
        codes[x] |= (x + y) << (frame->format->depth + frame->format->shift);
    }
  }
  hdr_row_free (&space);
}

static void
forward_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  hdr_pull_row (stage->source, parts, y, row);
}

HdrRowStage *
test_source_stage (HdrSlice *slice, const HdrKernels *kernels, const HdrFrame *frame, GRand *rng)
{
  HdrRowStage *stage = hdr_unpack_stage (slice, kernels, frame);

  if (g_rand_int_range (rng, 0, 3) > 0)
    return stage;
  return hdr_row_stage_new (stage, sizeof *stage, forward_pull, frame);
}

typedef struct {
  const HdrKernels *kernels;
  GRand *rng;
  TestSliceFunc func;
} Run;

static void
run_slice (HdrSlice *slice, void *user_data)
{
  const Run *run = user_data;

  run->func (slice, run->kernels, run->rng);
}

void
test_run_slices (HdrBackend backend, int n, TestSliceFunc func)
{
  g_autoptr (GRand) rng = g_rand_new_with_seed (SEED + backend);
  Run run = { hdr_kernels_get (backend), rng, func };
  HdrEngine *engine = hdr_engine_new (1);

  if (run.kernels)
    hdr_engine_run (engine, (HdrSlicing){ n, 1 }, run_slice, &run);
  else
    g_print ("SKIPPED: this machine cannot run %s\n", hdr_backend_name (backend));
  hdr_engine_free (engine);
}
