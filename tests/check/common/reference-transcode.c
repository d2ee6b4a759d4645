/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* HDR to HDR: BT.2408 section 6 and Annex 5. */
#include "reference.h"

/* The white of the source, in cd/m2 after the gain. */
static double
source_white (const RefConversion *conversion)
{
  const double unstated = conversion->in.transfer == REF_HLG ? conversion->peak : 10000;

  return fmin (
      conversion->gain * (conversion->source_peak > 0 ? conversion->source_peak : unstated), 10000);
}

/* The formula leaves 7e-7 for no light. */
static double
black_level (double luminance)
{
  return luminance > 0 ? ref_pq_inverse_eotf (luminance) : 0;
}

/* On a PQ signal. */
static double
eetf (const RefConversion *conversion, double signal)
{
  const double base = black_level (conversion->gain * conversion->source_black);
  const double span = ref_pq_inverse_eotf (source_white (conversion)) - base;
  const double min_lum = (black_level (conversion->black) - base) / span;
  const double max_lum = (ref_pq_inverse_eotf (conversion->peak) - base) / span;
  const double ks = 1.5 * max_lum - 0.5;
  double e = CLAMP ((fabs (signal) - base) / span, 0, 1);

  if (max_lum < 1 && e >= ks) {
    const double t = (e - ks) / (1 - ks), t2 = t * t, t3 = t2 * t;

    e = (2 * t3 - 3 * t2 + 1) * ks + (t3 - 2 * t2 + t) * (1 - ks) + (3 * t2 - 2 * t3) * max_lum;
  }
  /* The power is 4 wherever that keeps the curve rising. */
  return copysign ((e + min_lum * pow (1 - e, 1 / fmax (min_lum, 0.25))) * span + base, signal);
}

static double
eetf_on_light (const RefConversion *conversion, double light)
{
  return ref_pq_eotf (eetf (conversion, ref_pq_inverse_eotf (light)));
}

static RefColor
scale_by_eetf (const RefConversion *conversion, RefColor light, double measure)
{
  const double mapped = eetf_on_light (conversion, measure);

  return measure == 0 ? ref_grey (mapped) : ref_scale (light, mapped / measure);
}

static RefColor
eetf_on_luma (const RefConversion *conversion, RefColor color)
{
  /* At zero the ratio is its limit, so a curve that leaves shadows alone leaves their colour too.
   */
  const double before = copysign (fmax (fabs (color.v[0]), 1e-9), color.v[0]);
  const double after = eetf (conversion, before);
  const double ratio = after == 0 ? 0 : fmin (before / after, after / before);

  return REF_COLOR (after, color.v[1] * ratio, color.v[2] * ratio);
}

static RefColor
limit_light (const RefConversion *conversion, RefLimit limit, RefColor light)
{
  if (limit > REF_LIMIT_CLIP && conversion->black > 0)
    light = REF_EACH (fmax (light.v[i], 0));

  switch (limit) {
    case REF_LIMIT_AUTO:
      break;
    case REF_LIMIT_CLIP:
      return REF_EACH (fmin (light.v[i], conversion->peak));
    case REF_LIMIT_MAX_RGB:
      return scale_by_eetf (conversion, light, ref_largest_magnitude (light));
    case REF_LIMIT_RGB:
      return REF_EACH (eetf_on_light (conversion, light.v[i]));
    case REF_LIMIT_YRGB:
      return scale_by_eetf (conversion, light, ref_luminance (light));
    case REF_LIMIT_YCBCR: {
      const RefColor ycbcr =
          ref_to_ycbcr (REF_EACH (ref_pq_inverse_eotf (light.v[i])), 0.2627, 0.0593);
      const RefColor rgb = ref_from_ycbcr (eetf_on_luma (conversion, ycbcr), 0.2627, 0.0593);

      return REF_EACH (ref_pq_eotf (rgb.v[i]));
    }
    case REF_LIMIT_ICTCP:
      return ref_from_ictcp (eetf_on_luma (conversion, ref_to_ictcp (light, REF_PQ)), REF_PQ);
  }
  return light;
}

RefColor
ref_transcode (const RefConversion *conversion, RefColor rgb)
{
  const RefColor light =
      ref_scale (ref_to_light (&conversion->in, rgb, conversion->peak), conversion->gain);
  RefLimit limit = conversion->limit;

  if (limit == REF_LIMIT_AUTO && conversion->in.transfer == REF_PQ &&
      conversion->out.transfer == REF_HLG)
    limit = conversion->source_peak * conversion->gain > conversion->peak ? REF_LIMIT_MAX_RGB
                                                                          : REF_LIMIT_CLIP;
  return ref_from_light (
      &conversion->out, limit_light (conversion, limit, light), conversion->peak);
}
