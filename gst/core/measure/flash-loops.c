/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/flash-loops.h"

#include <math.h>
#include <string.h>

/* BT.1702: a difference in cd/m2 while the darker state is below a limit, and a Michelson contrast
 * of 1/17 from there up. The two meet at the limit. */
#define HARMFUL_STEP 20.0f
#define HARMFUL_RATIO (18.0f / 16.0f)
/* WCAG 2.2: red's part of R + G + B, and a distance in u'v'. */
#define SATURATED_RED 0.8f
#define RED_DISTANCE 0.2f
/* Of R + G + B, in cd/m2. Noise in black has any colour, so anything darker counts as grey. */
#define DARKEST_COLOR 0.25f

#define WHITE_U 0.19783f
#define WHITE_V 0.46832f
/* Beyond every red primary, so that the nearer of two colours is the redder. */
#define RED_U 0.62f
#define RED_V 0.51f

/* Conditions are masks of all ones or none. With && and ?:, the compiler makes branches of them. */
typedef int32_t Mask;

static inline Mask
mask (bool condition)
{
  return -(Mask) condition;
}

static inline float
pick (Mask condition, float if_so, float if_not)
{
  int32_t a, b;

  memcpy (&a, &if_so, sizeof a);
  memcpy (&b, &if_not, sizeof b);
  a = (a & condition) | (b & ~condition);
  memcpy (&if_so, &a, sizeof a);
  return if_so;
}

static inline Mask
is_harmful (float darker, float brighter, float least_step)
{
  return mask (brighter - darker >= least_step) & mask (brighter > HARMFUL_RATIO * darker);
}

static inline float
distance_squared (float u, float v, float other_u, float other_v)
{
  return (u - other_u) * (u - other_u) + (v - other_v) * (v - other_v);
}

static void
follow_luminance (float *restrict lowest, float *restrict highest,
    const float *restrict uncertainty, int32_t *restrict changes, const float *const rgb[3], int n,
    Mask restart)
{
  const float *r = rgb[0], *g = rgb[1], *b = rgb[2];

  for (int i = 0; i < n; i++) {
    const float y = hdr_flash_luminance (r[i], g[i], b[i]);
    const float low = pick (restart, y, lowest[i]), high = pick (restart, y, highest[i]);
    const float step = pick (mask (uncertainty[i] > HARMFUL_STEP), uncertainty[i], HARMFUL_STEP);
    const Mask rises = is_harmful (low, y, step), falls = is_harmful (y, high, step);
    const Mask is_lowest = falls | (mask (y < low) & mask (low < INFINITY));
    const Mask is_highest = rises | (mask (y > high) & mask (high > -INFINITY));

    lowest[i] = pick (rises, INFINITY, pick (is_lowest, y, low));
    highest[i] = pick (falls, -INFINITY, pick (is_highest, y, high));
    changes[i] = falls - rises;
  }
}

static void
follow_red (float *restrict us, float *restrict vs, Mask *restrict reds, int32_t *restrict changes,
    const float *const rgb[3], int n, Mask restart)
{
  const float *in_r = rgb[0], *in_g = rgb[1], *in_b = rgb[2];

  for (int i = 0; i < n; i++) {
    const float r = in_r[i], g = in_g[i], b = in_b[i], sum = r + g + b;
    const Mask is_lit = mask (sum > DARKEST_COLOR);
    const Mask is_red = is_lit & mask (r >= SATURATED_RED * sum), was_red = reds[i];
    /* 1 / (X + 15 Y + 3 Z) */
    const float scale = 1.0f / pick (is_lit, 3.659968f * r + 11.442704f * g + 4.114961f * b, 1.0f);
    const float u =
        pick (is_lit, 4.0f * (0.412391f * r + 0.357584f * g + 0.180481f * b) * scale, WHITE_U);
    const float v = pick (is_lit, 9.0f * hdr_flash_luminance (r, g, b) * scale, WHITE_V);
    const Mask has_changed = ~restart & (is_red ^ was_red) &
        mask (distance_squared (u, v, us[i], vs[i]) > RED_DISTANCE * RED_DISTANCE);
    const Mask is_redder = mask (
        distance_squared (u, v, RED_U, RED_V) < distance_squared (us[i], vs[i], RED_U, RED_V));
    const Mask moves = restart | has_changed | (~(is_red ^ was_red) & ~(is_redder ^ is_red));

    us[i] = pick (moves, u, us[i]);
    vs[i] = pick (moves, v, vs[i]);
    reds[i] = (is_red & moves) | (was_red & ~moves);
    changes[i] = has_changed & (was_red - is_red);
  }
}

static void
follow (HdrFlashTracks *tracks, HdrFlashChanges *changes, int first, const float *const rgb[3],
    int n, bool restart)
{
  follow_luminance (tracks->lowest + first, tracks->highest + first, tracks->uncertainty + first,
      changes->of[HDR_FLASH_LUMINANCE] + first, rgb, n, mask (restart));
  follow_red (tracks->u + first, tracks->v + first, tracks->is_red + first,
      changes->of[HDR_FLASH_RED] + first, rgb, n, mask (restart));
}

HDR_DEFINE_LOOPS (HdrFlashLoops, hdr_flash_loops) = { follow };
