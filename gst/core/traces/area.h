/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which rows of a slice, and which pixels of a span, lie in the area that is measured. */
#pragma once

#include "convert/scan.h"
#include "picture/rect.h"

/* Of `first`, `first + step` and so on, the earliest that is `from` or more. */
static inline int
hdr_first_step_from (int first, int step, int from)
{
  return from <= first ? first : first + (from - first + step - 1) / step * step;
}

/* Indices into a span's even or odd pixels. */
typedef struct {
  int first, n;
} HdrRun;

/* Those of a span's even (0) or odd (1) pixels that lie in the area. */
static inline HdrRun
hdr_span_run (const HdrSpan *span, int parity, const HdrRect *area)
{
  const int n = parity ? span->n_odd : span->n_even, left = area->x - span->x - parity;
  const int first = CLAMP ((left + 1) / 2, 0, n), end = CLAMP ((left + area->width + 1) / 2, 0, n);

  return (HdrRun){ first, hdr_rect_has_row (*area, span->y) ? end - first : 0 };
}
