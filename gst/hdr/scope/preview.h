/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The input picture, scaled into a box of the canvas with its shape kept. */
#pragma once

#include "hdr/scope/view.h"
#include "traces/loops.h"
#include "traces/thumbnail.h"

typedef struct {
  HdrPlan to_sdr;
  ScopeBox box;
  HdrFrame region;
  HdrThumbnail *thumbnail;
  HdrEngine *engine;

  /* The stripes of zebra-level. */
  const HdrScopeLoops *loops;
  ScopeColor *stripes; /* a row, a period longer than the canvas; NULL if they are off */
  int period;
  float luma_weights[3], level; /* in codes */
  int n_striped[HDR_MAX_THREADS];
} ScopePreview;

void scope_preview_init (
    ScopePreview *preview, const ScopeSetup *setup, const ScopeCanvas *canvas, ScopeBox box);
void scope_preview_clear (ScopePreview *preview);
/* The thumbnail, as hdrmap would down-map it. Returns the percentage with stripes. */
double scope_preview_draw (
    ScopePreview *preview, ScopeCanvas *canvas, const HdrFrame *frame, const HdrRect *area);
/* Marks the active area, unless it is the whole frame. */
void scope_preview_outline (
    const ScopePreview *preview, ScopeCanvas *canvas, const HdrFrame *frame, const HdrRect *area);

/* A row of stripes `period` pixels apart, a period longer than the canvas. Free it with g_free ().
 */
ScopeColor *scope_stripes_new (const ScopeCanvas *canvas, int period, ScopeColor color);
