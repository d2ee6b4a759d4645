/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Brightness over time as SVG, over the comfort zones and above the alarms. */
#pragma once

#include "findings.h"
#include "options.h"

void chart_append (GString *html, const Findings *findings, const Options *options);
