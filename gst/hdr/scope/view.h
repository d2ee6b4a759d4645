/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A view fills a box of the scope's picture. There is one for each mode. */
#pragma once

#include "hdr/caps/gsthdrstream.h"
#include "hdr/scope/canvas.h"
#include "programme/history.h"
#include "rows/stage.h"

typedef enum {
  SCOPE_ZOOM_FULL,
  SCOPE_ZOOM_BLACK,
  SCOPE_ZOOM_WHITE,
} ScopeZoom;

typedef enum {
  SCOPE_FALSE_COLOR_COARSE,
  SCOPE_FALSE_COLOR_FINE,
} ScopeFalseColorScale;

/* All that stays the same from frame to frame. It outlives the view. */
typedef struct {
  const HdrKernels *kernels;
  HdrEngine *engine;
  GstHdrStream input;
  HdrDisplay display;
  HdrPrimaries gamut;
  const char *gamut_name;
  HdrLimits limits;
  gint64 window;
  const HdrHistory *history;
  ScopeZoom zoom;
  ScopeFalseColorScale false_color_scale;
  double zebra_level; /* percent; 0 is off */
  const char *label;
  const char *notice; /* what a screen with no view says */
} ScopeSetup;

/* For each frame: observe, the measurement, read, and draw. */
typedef struct {
  /* Draws what never changes within `box`, and returns the view. */
  gpointer (*create) (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box);
  void (*free) (gpointer view);
  /* Optional. */
  const HdrLightObserver *(*observe) (gpointer view, const HdrFrame *frame);
  /* Optional. Called for every slice of the frame, from several threads at once. The slices
   * count the rows of the whole frame, and `area` is the part that is measured. */
  void (*read) (gpointer view, HdrRowStage *source, const HdrRect *area);
  void (*draw) (gpointer view, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status);
} ScopeViewClass;

extern const ScopeViewClass scope_brightness_view, scope_waveform_view, scope_false_color_view,
    scope_zebra_view, scope_parade_view, scope_vectorscope_view, scope_cie_view, scope_quad_view;
/* Parts of the brightness and quad modes. */
extern const ScopeViewClass scope_picture_view, scope_means_view, scope_history_view;

/* A view in a box this small, as in the quad, leaves out what it can. */
static inline gboolean
scope_box_is_small (const ScopeCanvas *canvas, ScopeBox box)
{
  return box.height < canvas->height / 2.0;
}

/* "BT.709" and the like. */
const char *scope_primaries_name (const GstHdrStream *input);
/* The signal level at which S-Log3 codes a reflectance. */
double scope_slog3_level (const HdrColorimetry *signal, double reflectance);
ScopeColor scope_zone_color (HdrZone zone);
const char *scope_zone_name (HdrZone zone);
