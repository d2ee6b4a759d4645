/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/flash-loops.h"

#include <glib.h>
#include <math.h>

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
#define RED_U 0.45070f
#define RED_V 0.52289f

static inline int
is_harmful (float darker, float brighter, float least_step)
{
  return (brighter - darker >= least_step) & (brighter > HARMFUL_RATIO * darker);
}

static inline float
distance_squared (float u, float v, float other_u, float other_v)
{
  return (u - other_u) * (u - other_u) + (v - other_v) * (v - other_v);
}

static void
follow_luminance (float *restrict lowest, float *restrict highest,
    const float *restrict uncertainty, int32_t *restrict changes, const float *const rgb[3], int n,
    int restart)
{
  const float *r = rgb[0], *g = rgb[1], *b = rgb[2];

  for (int i = 0; i < n; i++) {
    const float y = hdr_flash_luminance (r[i], g[i], b[i]), was_low = lowest[i],
                was_high = highest[i];
    const float low = restart ? y : was_low, high = restart ? y : was_high;
    const float step = MAX (uncertainty[i], HARMFUL_STEP);
    const int rises = is_harmful (low, y, step), falls = is_harmful (y, high, step);
    const float new_low = (falls | ((y < low) & (low < INFINITY))) ? y : low;
    const float new_high = (rises | ((y > high) & (high > -INFINITY))) ? y : high;

    lowest[i] = rises ? INFINITY : new_low;
    highest[i] = falls ? -INFINITY : new_high;
    changes[i] = rises - falls;
  }
}

static void
follow_red (float *restrict us, float *restrict vs, int32_t *restrict reds,
    int32_t *restrict changes, const float *const rgb[3], int n, int restart)
{
  const float *in_r = rgb[0], *in_g = rgb[1], *in_b = rgb[2];

  for (int i = 0; i < n; i++) {
    const float r = in_r[i], g = in_g[i], b = in_b[i], sum = r + g + b;
    const int is_lit = sum > DARKEST_COLOR, is_red = is_lit & (r >= SATURATED_RED * sum);
    /* 1 / (X + 15 Y + 3 Z) */
    const float divisor = 3.659968f * r + 11.442704f * g + 4.114961f * b;
    const float scale = 1.0f / MAX (divisor, DARKEST_COLOR);
    const float lit_u = 4.0f * (0.412391f * r + 0.357584f * g + 0.180481f * b) * scale;
    const float lit_v = 9.0f * hdr_flash_luminance (r, g, b) * scale;
    const float u = is_lit ? lit_u : WHITE_U, v = is_lit ? lit_v : WHITE_V;
    const float old_u = us[i], old_v = vs[i];
    const int was_red = reds[i];
    const int has_changed = (restart == 0) & (is_red ^ was_red) &
        (distance_squared (u, v, old_u, old_v) > RED_DISTANCE * RED_DISTANCE);
    const int is_redder = (u >= RED_U) |
        (distance_squared (u, v, RED_U, RED_V) < distance_squared (old_u, old_v, RED_U, RED_V));
    const int moves = restart | has_changed | ((is_red == was_red) & (is_redder == is_red));

    us[i] = moves ? u : old_u;
    vs[i] = moves ? v : old_v;
    reds[i] = moves ? is_red : was_red;
    changes[i] = has_changed ? is_red - was_red : 0;
  }
}

static void
follow (HdrFlashTracks *tracks, HdrFlashChanges *changes, int first, const float *const rgb[3],
    int n, bool restart)
{
  follow_luminance (tracks->lowest + first, tracks->highest + first, tracks->uncertainty + first,
      changes->of[HDR_FLASH_LUMINANCE] + first, rgb, n, restart);
  follow_red (tracks->u + first, tracks->v + first, tracks->is_red + first,
      changes->of[HDR_FLASH_RED] + first, rgb, n, restart);
}

HDR_DEFINE_LOOPS (HdrFlashLoops, hdr_flash_loops) = { follow };
