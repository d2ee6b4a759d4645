/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the kernels for the soft gamut and the legaliser share, on every back end. */
#pragma once

/* 1 / (1 + sqrt (1 + w^2)) = 1/2 + w^2 (FIRST + SECOND w^2), to 1e-6 for w up to 0.15. */
#define HDR_SOFT_GAMUT_FIRST (-1.0f / 8)
#define HDR_SOFT_GAMUT_SECOND (1.0f / 16)

/* Adding and then subtracting this rounds to the nearest whole number. */
#define HDR_ROUNDER 0x1.8p23f
/* A factor that makes any excess above 0 larger than every code. */
#define HDR_ANY_EXCESS 1e20f
/* In codes. It is below any colour's span of R'G'B', and replaces a grey's zero as a divisor. */
#define HDR_MIN_SPAN 0.125f
