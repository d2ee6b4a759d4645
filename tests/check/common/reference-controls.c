/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The operator's controls: painting, S-Log3, the exchange of BT.2408 Annex 11, and the legaliser.
 */
#include "reference.h"

/* Light where reference white is 1: the scene's for HLG, and the display's otherwise. */
static double
relative_light (RefTransfer transfer, double signal)
{
  if (transfer == REF_HLG)
    return ref_hlg_inverse_oetf (signal) / pow (0.203, 1 / 1.2);
  return transfer == REF_PQ ? ref_pq_eotf (signal) / 203 : ref_pow (signal, 2.4);
}

static double
signal_of (RefTransfer transfer, double light)
{
  if (transfer == REF_HLG)
    return ref_hlg_oetf (
        CLAMP (light * pow (0.203, 1 / 1.2), -REF_HLG_MAX_SCENE, REF_HLG_MAX_SCENE));
  return transfer == REF_PQ ? ref_pq_inverse_eotf (203 * light)
                            : CLAMP (ref_pow (light, 1 / 2.4), -0.25, 1.25);
}

static RefColor
turn_and_saturate (const RefConversion *conversion, RefColor light)
{
  const double kr = conversion->in.luminance.v[0], kb = conversion->in.luminance.v[2];
  const RefColor was = ref_to_ycbcr (light, kr, kb);
  const double y = was.v[0], radius = conversion->saturation * hypot (was.v[1], was.v[2]);
  const double angle = atan2 (was.v[2], was.v[1]) + conversion->hue * G_PI / 180;
  const RefColor x =
      ref_from_ycbcr (REF_COLOR (y, radius * cos (angle), radius * sin (angle)), kr, kb);

  if (ref_min (x) >= 0 || (conversion->saturation <= 1 && conversion->hue == 0))
    return x;
  return REF_EACH (y > 0 ? y * (x.v[i] - ref_min (x)) / (y - ref_min (x)) : y);
}

/* By the luminance of the signal's own primaries, about `pivot`. */
static RefColor
gamma_about (const RefSignal *signal, RefColor light, double pivot, double gamma)
{
  const double y = ref_dot (signal->luminance, REF_EACH (fabs (light.v[i])));

  return ref_scale (light, y > 0 ? pow (y / pivot, gamma - 1) : 0);
}

RefColor
ref_paint (const RefConversion *conversion, RefColor rgb)
{
  const RefTransfer transfer = conversion->in.transfer;
  const double card = transfer == REF_HLG ? 0.18 : pow (0.18, 1.2);
  const double white = signal_of (transfer, 1);
  RefColor light = REF_EACH (
      relative_light (transfer, rgb.v[i]) * pow (2, conversion->exposure) * conversion->gains.v[i]);

  if (conversion->saturation != 1 || conversion->hue != 0)
    light = turn_and_saturate (conversion, light);
  light = gamma_about (&conversion->in, light, card, conversion->contrast);
  rgb = REF_EACH (signal_of (transfer, light.v[i]));
  return REF_EACH (rgb.v[i] + conversion->paint_black * (white - rgb.v[i]) / white);
}

/* The product follows the curve from as far below black as its joint is above, up to code 1023. */
static double
slog3_reflectance (double code)
{
  const double joint = 171.2102946929;

  code = CLAMP (code, 2 * 95 - joint, 1023);
  return code >= joint ? pow (10, (code - 420) / 261.5) * 0.19 - 0.01
                       : (code - 95) * 0.01125 / (joint - 95);
}

RefColor
ref_slog3_to_hlg (const RefConversion *conversion, RefColor rgb)
{
  const RefCoding coding = ref_coding (&conversion->in, 0, 10);
  const double least = conversion->clip_sub_blacks ? 0 : -1;
  RefColor x = ref_apply (&conversion->camera_to_2020,
      REF_EACH (fmax (slog3_reflectance (coding.zero + coding.scale * rgb.v[i]), least)));

  if (conversion->camera_to_2020.rows[0].v[0] != 1)
    x = REF_EACH (fmax (x.v[i], fmin (ref_max (x), 0)));
  return REF_EACH (signal_of (REF_HLG, x.v[i]));
}

RefColor
ref_exchange (const RefConversion *conversion, RefColor rgb)
{
  const RefColor light = ref_power (rgb, 2.4);
  const double m = ref_largest_magnitude (light), gamma = conversion->exchange_gamma;

  return ref_power (conversion->exchange_on_max_rgb
          ? ref_scale (light, m > 0 ? pow (m, gamma - 1) : 0)
          : gamma_about (&conversion->in, light, 1, gamma),
      1 / 2.4);
}

RefColor
ref_leave_room (const RefConversion *conversion, RefColor rgb, int depth)
{
  const RefSignal *out = &conversion->out;

  if (conversion->in.transfer == REF_SDR || out->transfer != REF_SDR || out->is_rgb ||
      conversion->method > REF_SIMPLIFIED || conversion->sdr_peak > REF_R103_MAX)
    return rgb;

  /* Half a code of Y' and half a code of Cb, which has the largest factor. */
  const double room =
      0.5 / ref_coding (out, 0, depth).scale + (1 - out->kb) / ref_coding (out, 1, depth).scale;

  return REF_EACH (fmin (rgb.v[i], fmax (ref_min (rgb), REF_R103_MAX - room)));
}

/* R'G'B' on the scale of component 0's codes, and held to no range. */
static RefColor
rgb_codes (const RefSignal *signal, RefColor codes, int depth)
{
  const RefCoding luma = ref_coding (signal, 0, depth), chroma = ref_coding (signal, 1, depth);
  const RefColor ycbcr =
      REF_EACH (i == 0 ? codes.v[0] : (codes.v[i] - chroma.zero) * luma.scale / chroma.scale);

  return signal->is_rgb ? codes : ref_from_ycbcr (ycbcr, signal->kr, signal->kb);
}

/* Y' lies between the other three. */
double
ref_excess (const RefSignal *signal, RefColor codes, int depth, double min, double max)
{
  const RefCoding coding = ref_coding (signal, 0, depth);
  const RefColor rgb = rgb_codes (signal, codes, depth);
  const double excess = fmax (ref_max (rgb) - (coding.zero + coding.scale * max),
      coding.zero + coding.scale * min - ref_min (rgb));

  return excess > 1e-9 ? excess : 0;
}

TestPixel
ref_legalize (const RefConversion *conversion, TestPixel pixel, int depth)
{
  const RefSignal *signal = &conversion->out;
  const RefCoding luma = ref_coding (signal, 0, depth), chroma = ref_coding (signal, 1, depth);
  const double min = ceil (luma.zero + luma.scale * conversion->legal_min - 1e-9);
  const double max = floor (luma.zero + luma.scale * conversion->legal_max + 1e-9);
  RefColor rgb = rgb_codes (signal, REF_EACH (pixel.c[i]), depth);
  const double low = ref_min (rgb), high = ref_max (rgb);
  double span = CLAMP (high, min, max) - CLAMP (low, min, max);

  if (low >= min && high <= max)
    return pixel;
  if (!signal->is_rgb) /* room for the rounding of Cb, Cr and Y' */
    span = fmin (span, max - min - 1 - (2 - signal->kr - signal->kb) * luma.scale / chroma.scale);

  const double kept = high > low ? span / (high - low) : 0;

  if (signal->is_rgb) {
    for (int c = 0; c < 3; c++)
      pixel.c[c] = (int) lround (CLAMP (low, min, max) + (pixel.c[c] - low) * kept);
    return pixel;
  }
  for (int c = 1; c < 3; c++)
    pixel.c[c] = (int) lround (chroma.zero + (pixel.c[c] - chroma.zero) * kept);
  rgb = rgb_codes (signal, REF_EACH (pixel.c[i]), depth);
  pixel.c[0] += (int) (ceil (fmax (min - ref_min (rgb), 0)) - ceil (fmax (ref_max (rgb) - max, 0)));
  return pixel;
}
