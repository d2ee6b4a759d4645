/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scope's whole picture: a view between two strips, and its way into the output's format. */
#pragma once

#include "hdr/scope/strips.h"

typedef struct ScopeScreen ScopeScreen;

/* Copies `setup`, and gives it an engine of its own. With no `view_class` the screen shows
 * the notice, and needs only that, the kernels and the label. */
ScopeScreen *scope_screen_new (const ScopeSetup *setup, const ScopeViewClass *view_class,
    const GstHdrStream *output, int n_threads);
void scope_screen_free (ScopeScreen *screen);

/* What the view wants to see of the frame's measurement, or NULL. */
const HdrLightObserver *scope_screen_observe (ScopeScreen *screen, const HdrFrame *frame);
void scope_screen_draw (ScopeScreen *screen, const HdrFrame *frame, const HdrStatus *status,
    const ScopeTopStrip *strip);
/* Puts out what was drawn, and starts the next picture. */
void scope_screen_write (ScopeScreen *screen, const HdrFrame *out);
