/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Labels along a vertical scale that never print over one another. */
#pragma once

#include "hdr/scope/canvas.h"

#define SCOPE_AXIS_MAX_LABELS 24

typedef struct {
  double x;
  ScopeAlign align;
  int n_labels;
  double taken[SCOPE_AXIS_MAX_LABELS];
} ScopeAxis;

/* Draws the label and returns true, unless an earlier one is in the way. */
gboolean scope_axis_label (
    ScopeAxis *axis, ScopeCanvas *canvas, double y, ScopeColor color, double value);
