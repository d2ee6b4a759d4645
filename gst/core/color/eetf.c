/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/eetf.h"

#include <math.h>

#include "color/transfer.h"

/* The formula leaves 7e-7 for no light, which would be a black level of its own. */
static double
pq_level (double luminance)
{
  return luminance > 0 ? hdr_pq_inverse_eotf (luminance) : 0;
}

HdrEetf
hdr_eetf_new (double source_black, double source_peak, double black, double peak)
{
  return (HdrEetf){ pq_level (source_black), pq_level (source_peak), pq_level (black),
    pq_level (peak) };
}

static double
normalize (const HdrEetf *eetf, double signal)
{
  return (signal - eetf->source_black) / (eetf->source_peak - eetf->source_black);
}

static double
denormalize (const HdrEetf *eetf, double e)
{
  return e * (eetf->source_peak - eetf->source_black) + eetf->source_black;
}

static double
knee_start (const HdrEetf *eetf)
{
  return 1.5 * normalize (eetf, eetf->peak) - 0.5;
}

double
hdr_eetf_knee (const HdrEetf *eetf)
{
  return denormalize (eetf, knee_start (eetf));
}

double
hdr_eetf_apply (const HdrEetf *eetf, double signal)
{
  const double max_lum = normalize (eetf, eetf->peak), start = knee_start (eetf);
  double e = fmin (fmax (normalize (eetf, signal), 0), 1);

  if (max_lum < 1 && e >= start) {
    const double t = (e - start) / (1 - start), t2 = t * t, t3 = t2 * t;

    e = (2 * t3 - 3 * t2 + 1) * start + (t3 - 2 * t2 + t) * (1 - start) +
        (3 * t2 - 2 * t3) * max_lum;
  }

  /* The Annex's fourth power turns the shadows over for a lift of more than a quarter. */
  const double lift = normalize (eetf, eetf->black);

  return denormalize (eetf, e + lift * pow (1 - e, lift > 0.25 ? 1 / lift : 4));
}
