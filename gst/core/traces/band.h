/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Some rows of a picture. A scope shows each band to all its readers in turn, so that the picture
 * comes from memory once. Bands are read on several threads at a time, and cover the picture. */
#pragma once

#include <glib.h>

#include "convert/engine.h"
#include "picture/rect.h"

typedef struct {
  const HdrFrame *frame;
  HdrRect area; /* the part of the whole picture that is measured */
  int top, end;
  int thread;
} HdrBand;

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
