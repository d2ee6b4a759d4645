/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The input picture, scaled into a box of the canvas with its shape kept. */
#pragma once

#include "hdr/scope/view.h"
#include "measure/thumbnail.h"

typedef struct {
  HdrFrame region;
  HdrThumbnail *thumbnail;
  HdrEngine *engine;
  HdrPlan to_sdr;
} ScopePreview;

void scope_preview_init (
    ScopePreview *preview, const ScopeSetup *setup, const ScopeCanvas *canvas, ScopeBox box);
void scope_preview_clear (ScopePreview *preview);
/* As hdrmap would down-map it. Lock the canvas first. */
void scope_preview_draw (ScopePreview *preview, const HdrFrame *frame);
