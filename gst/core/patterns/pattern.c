/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/pattern.h"

#include <glib.h>

HdrSignalColor
hdr_signal_grey (double level)
{
  return (HdrSignalColor){ { level, level, level } };
}

double
hdr_narrow_level (int code)
{
  const HdrQuantization narrow = hdr_quantization (10, HDR_RANGE_NARROW, false);

  return hdr_dequantize (&narrow, code);
}

int
hdr_scale_edge (int edge, int from_size, int to_size)
{
  return (edge * to_size + from_size / 2) / from_size;
}

HdrBox
hdr_canvas_scale (const HdrCanvas *canvas, HdrBox box)
{
  return (HdrBox){
    .left = hdr_scale_edge (box.left, HDR_LAYOUT_WIDTH, canvas->width),
    .top = hdr_scale_edge (box.top, HDR_LAYOUT_HEIGHT, canvas->height),
    .right = hdr_scale_edge (box.right, HDR_LAYOUT_WIDTH, canvas->width),
    .bottom = hdr_scale_edge (box.bottom, HDR_LAYOUT_HEIGHT, canvas->height),
  };
}

static void
add_patch (HdrPattern *pattern, HdrPatch patch)
{
  g_assert (pattern->n_patches < HDR_PATTERN_MAX_PATCHES);

  patch.box.left = MAX (patch.box.left, 0);
  patch.box.top = MAX (patch.box.top, 0);
  patch.box.right = MIN (patch.box.right, pattern->canvas.width);
  patch.box.bottom = MIN (patch.box.bottom, pattern->canvas.height);
  if (patch.box.left < patch.box.right && patch.box.top < patch.box.bottom)
    pattern->patches[pattern->n_patches++] = patch;
}

void
hdr_pattern_init (HdrPattern *pattern, const HdrCanvas *canvas)
{
  pattern->canvas = *canvas;
  pattern->n_patches = 0;
  hdr_pattern_add (pattern, (HdrBox){ 0, 0, canvas->width, canvas->height }, hdr_signal_grey (0));
}

void
hdr_pattern_add (HdrPattern *pattern, HdrBox box, HdrSignalColor color)
{
  add_patch (pattern, (HdrPatch){ box, color, 1, 0 });
}

void
hdr_pattern_add_scaled (HdrPattern *pattern, HdrBox box, HdrSignalColor color)
{
  hdr_pattern_add (pattern, hdr_canvas_scale (&pattern->canvas, box), color);
}

void
hdr_pattern_add_ramp (HdrPattern *pattern, HdrBox box, double first, double last, int n_steps)
{
  /* A narrow box skips levels, and still ends on the last. */
  n_steps = MAX (MIN (n_steps, box.right - box.left), 2);
  add_patch (
      pattern, (HdrPatch){ box, hdr_signal_grey (first), n_steps, (last - first) / (n_steps - 1) });
}

static bool
patches_equal (const HdrPatch *a, const HdrPatch *b)
{
  for (int c = 0; c < 3; c++) {
    if (a->color.rgb[c] != b->color.rgb[c])
      return false;
  }
  return a->box.left == b->box.left && a->box.top == b->box.top && a->box.right == b->box.right &&
      a->box.bottom == b->box.bottom && a->n_steps == b->n_steps && a->step == b->step;
}

bool
hdr_pattern_changed_rows (const HdrPattern *a, const HdrPattern *b, int *top, int *bottom)
{
  const HdrPattern *const both[] = { a, b };

  *top = a->canvas.height;
  *bottom = 0;
  for (int side = 0; side < 2; side++) {
    const HdrPattern *one = both[side], *other = both[1 - side];

    for (int i = 0; i < one->n_patches; i++) {
      if (i < other->n_patches && patches_equal (&one->patches[i], &other->patches[i]))
        continue;
      *top = MIN (*top, one->patches[i].box.top);
      *bottom = MAX (*bottom, one->patches[i].box.bottom);
    }
  }
  return *top < *bottom;
}
