/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Written by fit-formulas.py. The errors are the formulas', before any rounding.
 * Terms start with the constant. */
#pragma once

/* (x + shift), or with a lift, (x + shift)^2 + lift. */
typedef struct {
  float shift, lift;
} HdrFactor;

/* light = scale (t above / below)^4, with t = signal^(1/4).
 * The error, as a share of sqrt (light (light + 2 cd/m2)), is at most 1.2e-05. */
#define PQ_DECODE_SCALE (7.2354607e-07f)
static const HdrFactor pq_decode_above[] = { { -0.031289563f, 0.0f }, { -1.658977f, 0.0f },
  { 4.8607564f, 0.0f } };
static const HdrFactor pq_decode_below[] = { { 0.03637997f, 0.0f }, { -1.1717112f, 0.0f },
  { -1.2815659f, 0.0f }, { -3.1776364f, 0.0f } };

/* light = (signal above / below)^2.
 * From a signal of 1e-4, the error as above is at most 2.2e-05. */
static const float pq_decode_above_terms[] = { 1.0005031e-06f, 0.0009967013f, 0.09203334f,
  0.35374218f, 0.24148981f, 0.16744366f };
static const float pq_decode_below_terms[] = { 1.1298349e-05f, 0.018583776f, 2.2996056f,
  -0.0505566f, -2.411928f, 1.0f };

/* signal = scale (v + a + b (v + c) / (v^2 + d))^8,
 * with v = unit (log2 (light) + centre), clamped to its range.
 * The error is at most 5.7e-06. */
#define PQ_ENCODE_SCALE (1.8784797e-29f)
#define PQ_ENCODE_UNIT (12.175734f)
#define PQ_ENCODE_CENTRE (21.444653f)
#define PQ_ENCODE_MIN (-274.62732f)
#define PQ_ENCODE_MAX (261.10437f)
#define PQ_ENCODE_A (2687.462f)
#define PQ_ENCODE_B (837130.75f)
#define PQ_ENCODE_C (-57.68114f)
#define PQ_ENCODE_D (111300.23f)

/* -unit log2 (m) for m in 1..2. The error in log2 is at most 1.1e-04. */
static const HdrFactor log2_factors[] = { { -1.0f, 0.0f }, { -1.416138f, 5.5172396f },
  { -4.078432f, 0.0f } };
/* log2 (m) - (m - 1), likewise. */
static const float log2_arch_terms[] = { -1.5198288f, 3.0863817f, -2.1341333f, 0.649711f,
  -0.08213057f };

/* Above the joint, 3 unit^2 scene = s^2 + (s - unit/2)^2 factors^4,
 * with s = unit signal. The relative error is at most 1.1e-05. */
#define HLG_DECODE_UNIT (0.54727346f)
#define HLG_DECODE_TOP (1.3333334f)
static const HdrFactor hlg_decode_factors[] = { { 0.7243155f, 0.07364211f },
  { -0.57104117f, 0.9942377f } };

/* 3 unit^2 scene = s |s| + max (terms^2 - drop, 0)^2, with s = unit signal.
 * From a signal of -1/2, the relative error is at most 1.1e-05. */
#define HLG_SQUARES_UNIT (0.67129564f)
#define HLG_SQUARES_DROP (0.24166644f)
static const float hlg_squares_terms[] = { 0.1436467f, 0.67633516f, 1.2755195f, -0.93946356f,
  1.0f };

/* signal = 1/2 + scale u above / below, with u = (sqrt (3 scene) - 1/2) / scale.
 * The error is at most 1.2e-05. */
#define HLG_ENCODE_SCALE (1.6931305f)
static const HdrFactor hlg_encode_above[] = { { 0.32536855f, 0.0f }, { 2.67662f, 0.0f } };
static const HdrFactor hlg_encode_below[] = { { 0.20142628f, 0.0f }, { 0.7701566f, 0.0f },
  { 5.619758f, 0.0f } };

/* 2^(m - 1) for m in 1..2. The relative error is at most 2.6e-06. */
#define EXP2_SCALE (0.013534199f)
static const HdrFactor exp2_factors[] = { { 1.022053f, 1.6189611f }, { -1.1005726f, 12.935137f } };
