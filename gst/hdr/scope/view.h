/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A view fills the middle of the scope's picture. There is one for each mode. */
#pragma once

#include "hdr/base/gsthdrstream.h"
#include "hdr/scope/canvas.h"
#include "measure/history.h"

/* All that stays the same from frame to frame. It outlives the view. */
typedef struct {
  const HdrKernels *kernels;
  HdrEngine *engine; /* wide enough for the input and for the canvas */
  GstHdrStream input;
  HdrDisplay display;
  HdrPrimaries gamut;
  const char *gamut_name;
  HdrLimits limits;
  gint64 window;
  const HdrHistory *history;
} ScopeSetup;

typedef struct {
  /* Draws what never changes within `box`, and returns the view. */
  gpointer (*create) (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box);
  void (*free) (gpointer view);
  /* Optional. Called before the frame is measured. */
  const HdrLightObserver *(*observe) (gpointer view, const HdrFrame *frame);
  void (*draw) (gpointer view, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status);
} ScopeViewClass;

extern const ScopeViewClass scope_brightness_view, scope_waveform_view, scope_false_color_view,
    scope_zebra_view;
