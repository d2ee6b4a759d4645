/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* To and from SDR: BT.2408 section 5 and Annex 8, and BT.2446 methods A and C. */
#include "reference.h"

#define KR 0.2627
#define KB 0.0593

/* BT.2446 method C. */
#define K1 0.83802
#define K2 15.09968
#define K3 0.74204
#define K4 78.99439
#define SDR_INFLECTION 58.535
#define HDR_INFLECTION (SDR_INFLECTION / K1)

/* BT.2408 Tables A8-1 and A8-2, in percent. */
#define N_CMG_POINTS 5
static const double cmg_sdr[N_CMG_POINTS] = { 0, 40, 90, 100, 109 };
static const double cmg_hlg_down[N_CMG_POINTS] = { 0, 40, 75, 79, 100 };
static const double cmg_hlg_up[N_CMG_POINTS] = { 0, 40, 75, 79, 82.5 };

static RefColor
clip_gamut (RefColor x)
{
  return REF_EACH (fmax (x.v[i], fmin (0, ref_max (x))));
}

static double
soften (double ratio, double width)
{
  return (ratio + sqrt (ratio * ratio + width * width)) / 2;
}

/* Reference white is 1, but for cmg, whose 1 is 1000 cd/m2 on the way down from HDR. */
static RefColor
soft_gamut (const RefConversion *conversion, RefColor x)
{
  const gboolean is_cmg = conversion->method == REF_CMG && conversion->in.transfer != REF_SDR;
  const double m = ref_max (x), white = is_cmg ? 0.203 : 1;
  const double width = 0.01 + 0.04 * CLAMP ((m / white - 1) / 2, 0, 1);

  return REF_EACH (m > 0 ? m * soften (x.v[i] / m, width) / soften (1, width) : m);
}

/* From BT.2020 light to light inside the output's gamut. */
static RefColor
to_output_gamut (const RefConversion *conversion, RefColor light)
{
  const RefColor x = ref_apply (&conversion->out.from_2020, light);
  const double y = ref_dot (conversion->out.luminance, x), lowest = ref_min (x);

  if (conversion->soft_gamut)
    return soft_gamut (conversion, x);
  if (conversion->desaturate_gamut && lowest < 0)
    return REF_EACH (y > 0 ? y + (x.v[i] - y) * y / (y - lowest) : y);
  return clip_gamut (x);
}

static double
sdr_exponent (const RefConversion *conversion)
{
  return conversion->method == REF_SCENE_LIGHT ? 2 : 2.4;
}

static RefColor
sdr_to_light (const RefConversion *conversion, RefColor rgb)
{
  return ref_apply (&conversion->in.to_2020, ref_power (rgb, sdr_exponent (conversion)));
}

static RefColor
sdr_from_light (const RefConversion *conversion, RefColor light)
{
  return ref_power (to_output_gamut (conversion, light), 1 / sdr_exponent (conversion));
}

static double
simplified_gain (const RefConversion *conversion)
{
  return 0.2546 * pow (conversion->reference_white / 203, 1.03 / 1.2);
}

/* From SDR light, where white is 1, to HDR display light. */
static RefColor
lift (const RefConversion *conversion, RefColor x)
{
  const double white = conversion->reference_white;

  switch (conversion->method) {
    case REF_GAMMA_ADJUSTED:
      return ref_scale (ref_gamma_on_luminance (x, 1.15), white);
    case REF_SCENE_LIGHT:
      if (conversion->out.transfer == REF_PQ)
        return REF_EACH (ref_pq_ootf (x.v[i] * ref_pq_inverse_ootf (white)));
      x = ref_scale (x, pow (white / 1000, 1 / 1.2));
      return ref_scale (ref_gamma_on_luminance (x, 1.2), 1000);
    case REF_SIMPLIFIED:
      x = ref_power (ref_scale (x, simplified_gain (conversion)), 1 / 1.03);
      return ref_scale (ref_gamma_on_luminance (x, 1.2), 1000);
    default:
      return ref_scale (x, white);
  }
}

static RefColor
undo_lift (const RefConversion *conversion, RefColor light)
{
  const double white = conversion->reference_white;
  const RefColor hlg_scene = ref_gamma_on_luminance (ref_scale (light, 1.0 / 1000), 1 / 1.2);

  switch (conversion->method) {
    case REF_GAMMA_ADJUSTED:
      return ref_gamma_on_luminance (ref_scale (light, 1 / white), 1 / 1.15);
    case REF_SCENE_LIGHT:
      if (conversion->in.transfer == REF_PQ)
        return REF_EACH (ref_pq_inverse_ootf (light.v[i]) / ref_pq_inverse_ootf (white));
      return ref_scale (hlg_scene, pow (white / 1000, -1 / 1.2));
    case REF_SIMPLIFIED:
      return ref_scale (ref_power (hlg_scene, 1.03), 1 / simplified_gain (conversion));
    default:
      return ref_scale (light, 1 / white);
  }
}

typedef struct {
  double k, q, p, top;
} Knee;

/* `down` is the conversion from HDR to SDR that the knee belongs to. */
static Knee
make_knee (const RefConversion *down)
{
  const double peak =
      down->in.transfer == REF_PQ && down->source_peak > 0 ? down->source_peak : 1000;
  const double top =
      fmax (1.75, pow (undo_lift (down, ref_grey (peak)).v[0], 1 / sdr_exponent (down)));
  const double w = down->sdr_white, p = down->out.is_full ? 1 : down->sdr_peak;
  /* (1-w)(p-k)(top-k) = (top-p)(w-k)(1-k), as a k^2 + b k + c = 0. */
  const double a = (1 - w) - (top - p), b = (top - p) * (w + 1) - (1 - w) * (p + top);
  const double c = (1 - w) * p * top - (top - p) * w, root = sqrt (fmax (b * b - 4 * a * c, 0));
  const double one = (-b + root) / (2 * a), other = (-b - root) / (2 * a);
  const double k = fmax (one, other) <= w + 1e-9 ? fmax (one, other) : fmin (one, other);

  return (Knee){ k, 1 / (p - k) - 1 / (top - k), p, top };
}

static double
apply_knee (const Knee *knee, double v)
{
  return v <= knee->k ? v : knee->k + (v - knee->k) / (1 + knee->q * (v - knee->k));
}

static RefColor
compress (const RefConversion *conversion, RefColor v)
{
  const Knee knee = make_knee (conversion);
  const double m = fmax (ref_max (v), knee.k), d = conversion->highlight_desaturation;

  if (!conversion->clip_highlights)
    v = REF_EACH (d * apply_knee (&knee, v.v[i]) + (1 - d) * v.v[i] * apply_knee (&knee, m) / m);
  return REF_EACH (CLAMP (v.v[i], -0.05, knee.p));
}

static RefColor
expand (const RefConversion *conversion, RefColor v)
{
  RefConversion down = *conversion;

  down.in = conversion->out;
  down.out = conversion->in;
  const Knee knee = make_knee (&down);
  const double m = ref_largest_magnitude (v), over = fmin (m, knee.p) - knee.k;

  /* A knee that has closed up into a clip has nothing to undo. */
  const double level = over > 1e-9 ? knee.k + over / (1 - knee.q * over) : knee.k;

  return m > knee.k ? ref_scale (v, level / m) : v;
}

static double
bt2446a_tone_curve (double luma)
{
  const double rho_hdr = 1 + 32 * pow (0.1, 1 / 2.4), rho_sdr = 1 + 32 * pow (0.01, 1 / 2.4);
  const double p = log (1 + (rho_hdr - 1) * luma) / log (rho_hdr);
  const double c = p <= 0.7399 ? 1.0770 * p
      : p < 0.9909             ? -1.1510 * p * p + 2.7811 * p - 0.6302
                               : 0.5 * p + 0.5;

  return (pow (rho_sdr, c) - 1) / (rho_sdr - 1);
}

/* From display light to SDR light. */
static RefColor
bt2446a_down (RefColor light)
{
  const RefColor held = clip_gamut (REF_EACH (fmin (light.v[i] / 1000, 1)));
  const RefColor hdr = ref_to_ycbcr (ref_power (held, 1 / 2.4), KR, KB);
  const double luma = copysign (bt2446a_tone_curve (fabs (hdr.v[0])), hdr.v[0]);
  RefColor sdr = ref_scale (hdr, hdr.v[0] == 0 ? 0 : luma / (1.1 * hdr.v[0]));

  sdr.v[0] = luma - fmax (0.1 * sdr.v[2], 0);
  return ref_power (ref_from_ycbcr (sdr, KR, KB), 2.4);
}

static RefColor
bt2446a_up (RefColor x)
{
  const RefColor sdr = ref_to_ycbcr (ref_power (x, 1 / 2.4), KR, KB);
  const double y = 255 * fabs (sdr.v[0]);
  const double exponent = y <= 70 ? 1.8712e-5 * y * y - 2.7334e-3 * y + 1.3141
                                  : 2.8305e-6 * y * y - 7.4622e-4 * y + 1.2528;
  const double luma = copysign (pow (y, exponent), sdr.v[0]);
  const double chroma_gain = y > 0 ? 1.075 * luma / sdr.v[0] : 1;
  const RefColor hdr =
      ref_from_ycbcr (REF_COLOR (luma, sdr.v[1] * chroma_gain, sdr.v[2] * chroma_gain), KR, KB);

  return ref_scale (ref_power (clip_gamut (REF_EACH (fmin (hdr.v[i] / 1000, 1))), 2.4), 1000);
}

static RefColor
bt2446c_down (RefColor light)
{
  const double y = ref_luminance (light);

  return ref_scale (
      light, (y < HDR_INFLECTION ? K1 : (K2 * log (y / HDR_INFLECTION - K3) + K4) / y) / 100);
}

static RefColor
bt2446c_up (RefColor x)
{
  const double y = 100 * ref_luminance (x);

  return ref_scale (
      x, 100 * (y < SDR_INFLECTION ? 1 / K1 : HDR_INFLECTION * (exp ((y - K4) / K2) + K3) / y));
}

/* Fritsch and Butland's slope at a point. The curve starts along its first chord, and ends with no
 * curvature. */
static double
pchip_slope (const double *xs, const double *ys, int i)
{
  const int before = MAX (i - 1, 0), after = MIN (i, N_CMG_POINTS - 2);
  const double h0 = xs[before + 1] - xs[before], h1 = xs[after + 1] - xs[after];
  const double d0 = (ys[before + 1] - ys[before]) / h0, d1 = (ys[after + 1] - ys[after]) / h1;

  if (i == N_CMG_POINTS - 1)
    return 1.5 * d0 - 0.5 * pchip_slope (xs, ys, i - 1);
  return 3 * (h0 + h1) / ((2 * h1 + h0) / d0 + (h1 + 2 * h0) / d1);
}

/* Goes straight on beyond the last point. */
static double
pchip (const double *xs, const double *ys, double x)
{
  int i = 0;

  while (i < N_CMG_POINTS - 1 && x > xs[i + 1])
    i++;
  if (i == N_CMG_POINTS - 1)
    return ys[i] + (x - xs[i]) * pchip_slope (xs, ys, i);
  const double h = xs[i + 1] - xs[i], t = (x - xs[i]) / h, s = 1 - t;

  return s * s * ((1 + 2 * t) * ys[i] + t * h * pchip_slope (xs, ys, i)) +
      t * t * ((1 + 2 * s) * ys[i + 1] - s * h * pchip_slope (xs, ys, i + 1));
}

/* The gain on the largest component makes greys follow the table. `v` is (light / 1000)^(1/2.4). */
static RefColor
cmg_down (RefColor v)
{
  const double m = fmax (ref_largest_magnitude (v), 1e-12), hlg = 100 * ref_hlg_oetf (m * m);

  return ref_scale (v, pchip (cmg_hlg_down, cmg_sdr, fmin (hlg, 100)) / 100 / m);
}

static RefColor
cmg_up (RefColor rgb)
{
  const double m = fmax (ref_largest_magnitude (rgb), 1e-12);
  double low = 0, high = 125 * m;

  for (int i = 0; i < 32; i++) {
    const double hlg = (low + high) / 2;

    *(pchip (cmg_hlg_up, cmg_sdr, hlg) < 100 * m ? &low : &high) = hlg;
  }
  return ref_scale (rgb, sqrt (ref_hlg_inverse_oetf (low / 100)) / m);
}

static RefColor
map_up (const RefConversion *conversion, RefColor rgb)
{
  switch (conversion->method) {
    case REF_BT2446A:
      return bt2446a_up (sdr_to_light (conversion, rgb));
    case REF_BT2446C:
      return bt2446c_up (sdr_to_light (conversion, rgb));
    case REF_CMG:
      return ref_scale (sdr_to_light (conversion, cmg_up (rgb)), 1000);
    default:
      return lift (conversion,
          sdr_to_light (conversion, conversion->expand ? expand (conversion, rgb) : rgb));
  }
}

static RefColor
map_down (const RefConversion *conversion, RefColor light)
{
  switch (conversion->method) {
    case REF_BT2446A:
      return sdr_from_light (conversion, bt2446a_down (light));
    case REF_BT2446C:
      return sdr_from_light (conversion, bt2446c_down (light));
    case REF_CMG:
      return cmg_down (sdr_from_light (conversion, ref_scale (light, 1.0 / 1000)));
    default:
      return compress (conversion, sdr_from_light (conversion, undo_lift (conversion, light)));
  }
}

RefColor
ref_map (const RefConversion *conversion, RefColor rgb)
{
  if (conversion->in.transfer != REF_SDR)
    return map_down (conversion, ref_to_light (&conversion->in, rgb, 1000));
  if (conversion->out.transfer != REF_SDR)
    return ref_from_light (&conversion->out, map_up (conversion, rgb), 1000);
  if (conversion->in.luminance.v[0] == conversion->out.luminance.v[0]) /* the same primaries */
    return rgb;
  return sdr_from_light (conversion, sdr_to_light (conversion, rgb));
}
