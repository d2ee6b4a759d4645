/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scales of a waveform or parade: signal level on the left, and the luminance of a grey on the
 * right. */
#pragma once

#include "hdr/scope/view.h"
#include "traces/waveform.h"

/* The part of `box` that is left for the traces. */
ScopeBox scope_graticule_plot (const ScopeCanvas *canvas, ScopeBox box);
/* The span of levels that the zoom shows, with no counts yet. */
HdrLevels scope_graticule_span (const ScopeSetup *setup);
/* `name` says what the traces are. */
void scope_graticule_draw (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box,
    const HdrLevels *levels, const char *name);
