/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A part of a picture, in pixels. */
#pragma once

#include <stdbool.h>

typedef struct {
  int x, y, width, height;
} HdrRect;

static inline bool
hdr_rect_equal (HdrRect a, HdrRect b)
{
  return a.x == b.x && a.y == b.y && a.width == b.width && a.height == b.height;
}

static inline bool
hdr_rect_has_row (HdrRect rect, int y)
{
  return y >= rect.y && y - rect.y < rect.height;
}

/* Whether it has pixels, and all of them are in a picture of this size. */
static inline bool
hdr_rect_fits (HdrRect rect, int width, int height)
{
  return rect.x >= 0 && rect.y >= 0 && rect.width > 0 && rect.height > 0 &&
      rect.width <= width - rect.x && rect.height <= height - rect.y;
}
