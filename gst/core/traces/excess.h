/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the pixels that a display cannot show, for brightness or for colour (BT.2408 3.1). */
#pragma once

#include "traces/area.h"
#include "measure/light.h"
#include "traces/loops.h"

/* Rounding to 10-bit codes puts colours on a gamut's edge this far outside it. */
#define HDR_GAMUT_SLACK 0.015f
/* In cd/m2. Noise near black has any colour, and nobody sees it. */
#define HDR_GAMUT_FLOOR 0.05f

typedef struct HdrExcess HdrExcess;

/* Percentages of the area. */
typedef struct {
  double peak, gamut;
} HdrExcessAreas;

/* For pictures `width` wide and up to `height` high. `peak` is in cd/m2. */
HdrExcess *hdr_excess_new (const HdrKernels *kernels, const HdrPrimaries *signal,
    const HdrPrimaries *display, double peak, int width, int height);
void hdr_excess_free (HdrExcess *excess);
/* Starts a picture. Pass the result to the light meter. */
const HdrLightObserver *hdr_excess_begin (HdrExcess *excess, int height);
/* After the measurement, and before hdr_excess_areas (). */
void hdr_excess_read (HdrExcess *excess, const HdrSlice *slice, const HdrRect *area);
HdrExcessAreas hdr_excess_areas (const HdrExcess *excess, const HdrRect *area);
/* The marks, as of pairs, in row `y` of the picture at another size. A pixel has the marks of all
 * that it covers, so none is lost. */
void hdr_excess_scale_row (const HdrExcess *excess, uint8_t *marks, int width, int height, int y);
