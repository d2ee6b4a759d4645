/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A square plot of two values, whose trace has the colour of the place where it lies. */
#pragma once

#include "hdr/scope/view.h"
#include "traces/density.h"

#define SCOPE_SCATTER_TINTS 64

typedef struct {
  double x, y;
} ScopePoint;

/* R'G'B' of any size for a place; negative parts count as 0. */
typedef void (*ScopeTintFunc) (ScopePoint value, double rgb[3]);

typedef struct {
  HdrScatter counts;
  ScopeBox box;
  ScopePoint centre;
  double reach;      /* from the centre to an edge */
  gboolean is_round; /* the corners are not drawn; false unless the caller sets it */

  /*< private >*/
  HdrFrame region;
  int cell_size;  /* in pixels */
  int dot_radius; /* in cells */
  ScopeColor tints[SCOPE_SCATTER_TINTS][SCOPE_SCATTER_TINTS];
} ScopeScatter;

void scope_scatter_init (ScopeScatter *scatter, const ScopeSetup *setup, const ScopeCanvas *canvas,
    ScopeBox box, ScopePoint centre, double reach, ScopeTintFunc tint);
void scope_scatter_clear (ScopeScatter *scatter);
/* Where a value lies on the canvas. */
ScopePoint scope_scatter_place (const ScopeScatter *scatter, ScopePoint value);
/* Adds a line to the value, to the canvas's path. */
void scope_scatter_line_to (const ScopeScatter *scatter, ScopeCanvas *canvas, ScopePoint value);
/* Draws and clears the counts of one picture. */
void scope_scatter_draw (const ScopeScatter *scatter, ScopeCanvas *canvas, double n_samples);
