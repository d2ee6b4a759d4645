/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The strips above and below every view: what the feed is and its alarms, and the main readings. */
#pragma once

#include "hdr/scope/view.h"

#define SCOPE_STRIP_HEIGHT 24.0

/* What the top strip says of one frame. */
typedef struct {
  const char *timecode; /* NULL if there is none */
  gboolean is_interlaced;
  HdrAlarmSet alarms;
  gboolean is_too_dark; /* which way the range alarm lies */
} ScopeTopStrip;

/* Draws the label, and returns where the rest of the strip starts. */
double scope_top_strip_prepare (ScopeCanvas *canvas, const char *label);
/* Alarms for which the strip has no room go under it, so draw it after the view. */
void scope_top_strip_draw (
    ScopeCanvas *canvas, double x, const GstHdrStream *input, const ScopeTopStrip *strip);
/* In place of the above, for a feed that cannot be read or has gone. */
void scope_top_strip_draw_notice (ScopeCanvas *canvas, const char *notice);

void scope_bottom_strip_draw (ScopeCanvas *canvas, const HdrStatus *status);
