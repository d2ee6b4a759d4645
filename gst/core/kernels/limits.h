/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the kernels for the soft gamut and the legaliser share, on every back end. */
#pragma once

/* 1 / (1 + sqrt (1 + w^2)) = 1/2 + w^2 (FIRST + SECOND w^2), to 1e-6 for w up to 0.15. */
#define HDR_SOFT_GAMUT_FIRST (-1.0f / 8)
#define HDR_SOFT_GAMUT_SECOND (1.0f / 16)

/* Adding this and taking it away rounds to the nearest whole number. */
#define HDR_ROUNDER 0x1.8p23f
/* Makes the least excess larger than any code, and leaves no excess at 0. */
#define HDR_ANY_EXCESS 1e20f
/* Less than any colour's span of R'G'B', and safe to divide a grey's excess by. */
#define HDR_LEAST_SPAN 0.125f
