/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Turns curves into the polynomials that kernels evaluate. */
#pragma once

#include "kernels/step.h"

/* For scale x^exponent. */
void hdr_fit_power (HdrPower *power, double exponent, double scale);
void hdr_fit_pieces (HdrPieces *pieces, const HdrCurve *curve, HdrPieceLayout layout);
