/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/dynamic.h"

#include <glib.h>
#include <math.h>

/* A well-exposed shot has lamps and glints above reference white, and noise on its whites. What is
 * measured is a mean over a band of the histogram, since a single percentile would jump as a bright
 * area grew past it. */
#define SPECULAR_SHARE 0.05
#define MEASURED_SHARE 0.20
#define WHITE_TOLERANCE 1.04

/* In excess per second. A glint that lasts a frame or two has almost no effect at this speed. */
#define TRACKING_SPEED 0.6
/* The curve has a fast attack, a hold time and a slow release, so that something bright that comes
 * and goes does not make it pump. */
#define ATTACK_SECONDS 0.5
#define HOLD_SECONDS 1.5
#define RELEASE_SECONDS 1.5
/* An excess below this moves nothing by half a 10-bit code, and gets the static knee itself. */
#define NEGLIGIBLE 5e-4

/* The share of a large excess that is taken out as exposure. Below about GAIN_ONSET the knee does
 * most of the work, and mid-tones stay where they are. */
#define GAIN_SHARE 0.7
#define GAIN_ONSET 0.2
/* The headroom kept above the measured level, even if the source's stated peak is lower. */
#define HEADROOM 1.2

static void
adapt (HdrAdaptation *state, double measured, double elapsed)
{
  const double reach = TRACKING_SPEED * elapsed;
  double remaining;

  state->tracked = CLAMP (measured, state->tracked - reach, state->tracked + reach);
  if (state->tracked >= state->excess) {
    remaining = exp (-elapsed / ATTACK_SECONDS);
    state->hold = HOLD_SECONDS;
  } else {
    remaining = exp (-fmax (elapsed - state->hold, 0) / RELEASE_SECONDS);
    state->hold = fmax (state->hold - elapsed, 0);
  }
  state->excess = state->tracked + remaining * (state->excess - state->tracked);
}

double
hdr_dynamic_follow (HdrDynamic *dynamic, const HdrSurvey *survey, double elapsed)
{
  const double measured =
      hdr_survey_excess (survey, WHITE_TOLERANCE, SPECULAR_SHARE, MEASURED_SHARE);
  const HdrShot shot = hdr_cuts_next (&dynamic->cuts, survey, elapsed);

  if (shot == HDR_SHOT_STARTS) {
    dynamic->before_cut = dynamic->now;
    dynamic->since_cut = 0;
  } else if (shot == HDR_SHOT_RESUMES) {
    /* Carries on as if the flash had shown this picture. */
    dynamic->now = dynamic->before_cut;
    adapt (&dynamic->now, measured, dynamic->since_cut);
  }
  dynamic->since_cut += elapsed;

  if (shot == HDR_SHOT_STARTS || shot == HDR_SHOT_FLICKERS)
    dynamic->now = (HdrAdaptation){ measured, measured, HOLD_SECONDS };
  else
    adapt (&dynamic->now, measured, elapsed);
  return dynamic->now.excess < NEGLIGIBLE ? 0 : dynamic->now.excess;
}

void
hdr_dynamic_recipe (HdrRecipe *recipe, const HdrMapOptions *options, double excess,
    const HdrColorimetry *in, const HdrColorimetry *out)
{
  HdrKnee knee = hdr_map_static_knee (options, in, out);

  hdr_map_add_levels (recipe, options, in, out);
  if (excess > 0) {
    const double white = exp (excess);
    const double gain = exp (-GAIN_SHARE * excess * excess / (excess + GAIN_ONSET));

    knee.start /= white;
    knee.top = gain * fmax (knee.top, HEADROOM * white);
    knee.bend = 1 / (knee.peak - knee.start) - 1 / (knee.top - knee.start);
    hdr_recipe_add_scale (recipe, gain);
  }
  hdr_map_add_highlights (recipe, options, knee, out);
}
