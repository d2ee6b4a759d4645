/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The strips above and below every view: the signal and the alarms, and the main readings. */
#pragma once

#include "hdr/scope/view.h"

/* Draws what never changes, and returns the box that is left for the view. */
ScopeBox scope_banners_prepare (ScopeCanvas *canvas, const ScopeSetup *setup);
void scope_banners_draw (ScopeCanvas *canvas, const HdrStatus *status, HdrAlarmSet alarms);

ScopeColor scope_zone_color (HdrZone zone);
