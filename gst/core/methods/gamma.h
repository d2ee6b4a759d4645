/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* SDR to SDR: gamma compensation (H.272) and the exchange of BT.2408 Annex 11. */
#pragma once

#include "color/sdr-curve.h"
#include "methods/signal-stages.h"

typedef enum {
  HDR_EXCHANGE_NONE,
  HDR_EXCHANGE_203_TO_100,
  HDR_EXCHANGE_100_TO_203,
} HdrExchange;

#define HDR_EXCHANGE_GAMMA 1.08 /* BT.2408 A11.1 */

typedef struct {
  HdrSdrCurve source, target;
  HdrExchange exchange; /* of the signal that the compensation gives */
  double exchange_gamma;
  HdrNorm exchange_key; /* weighted is luminance */
} HdrGammaOptions;

/* Appends the whole conversion, from the components of `in` to those of `out`. It adds nothing if
 * there is nothing to do. */
void hdr_gamma_recipe (HdrRecipe *recipe, const HdrGammaOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out);
