/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/signal-stages.h"

#include <math.h>
#include <stddef.h>

#include "color/slog3.h"
#include "methods/light-stages.h"

HdrDisplay
hdr_display_reference (HdrTransfer transfer)
{
  const double peak = transfer == HDR_TRANSFER_SDR ? HDR_SDR_PEAK : HDR_HLG_PEAK;

  return (HdrDisplay){ peak, 0, HDR_REFERENCE_SURROUND };
}

static HdrCurve
decoding_curve (HdrTransfer transfer)
{
  return hdr_curve_standard (
      transfer == HDR_TRANSFER_PQ ? HDR_CURVE_PQ_DECODE : HDR_CURVE_HLG_DECODE);
}

/* These two undo each other, and the recipe drops them where they meet. */
static void
decode (HdrRecipe *recipe, HdrTransfer transfer)
{
  hdr_recipe_add_curve (recipe, decoding_curve (transfer));
}

static void
encode (HdrRecipe *recipe, HdrTransfer transfer)
{
  hdr_recipe_add_curve (recipe,
      hdr_curve_standard (
          transfer == HDR_TRANSFER_PQ ? HDR_CURVE_PQ_ENCODE : HDR_CURVE_HLG_ENCODE));
}

static HdrMatrix
lms_from_signal (const HdrColorimetry *signal)
{
  return hdr_matrix_then (
      hdr_primaries_convert (&signal->primaries, &hdr_primaries_bt2020), hdr_lms_from_rgb ());
}

/* The result is in percent, because a spline's precision is relative only above 1. */
static double
slog3_percent (double above_black, const double *args)
{
  return 100 * hdr_slog3_reflectance (HDR_SLOG3_BLACK + above_black);
}

/* As scene light, with 100% reflectance at reference white (BT.2408 Table 1). */
static void
slog3_to_hlg (HdrRecipe *recipe, const HdrColorimetry *signal, HdrSubBlacks sub_blacks)
{
  const HdrQuantization codes = hdr_quantization (10, signal->range, false);
  const double toe = HDR_SLOG3_JOINT - HDR_SLOG3_BLACK, top = 1023 - HDR_SLOG3_BLACK;
  const double shift = codes.zero - HDR_SLOG3_BLACK;
  HdrCurve curve = hdr_curve_spline (slog3_percent, NULL, 0, top);

  hdr_curve_add_break (&curve, toe);
  hdr_recipe_add_affine (recipe, hdr_matrix_diagonal (codes.scale, codes.scale, codes.scale),
      (const double[3]){ shift, shift, shift });
  /* The mirrored curve is right along its toe, which reaches below HLG's lowest code. */
  hdr_recipe_add_clamp (recipe, sub_blacks == HDR_SUB_BLACKS_CLIP ? 0 : -toe, top);
  hdr_recipe_add_curve (recipe, curve);
  hdr_recipe_add_scale (recipe, hdr_scene_light_for (HDR_TRANSFER_HLG, HDR_REFERENCE_WHITE) / 100);
  if (!hdr_primaries_equal (&signal->camera_primaries, &hdr_primaries_bt2020)) {
    hdr_stages_to_bt2020 (recipe, &signal->camera_primaries);
    hdr_recipe_add_gamut_clip (recipe);
  }
  encode (recipe, HDR_TRANSFER_HLG);
}

void
hdr_stages_to_rgb (HdrRecipe *recipe, const HdrColorimetry *signal, HdrSubBlacks sub_blacks)
{
  const double lo = sub_blacks == HDR_SUB_BLACKS_CLIP ? 0 : HDR_SIGNAL_MIN;

  if (signal->encoding == HDR_ENCODING_ICTCP) {
    const HdrCurve curve = hdr_curve_fine (decoding_curve (signal->transfer).kind);

    hdr_recipe_add_matrix (recipe, hdr_matrix_invert (hdr_ictcp_from_lms (signal->transfer)));
    hdr_recipe_add_clamp (recipe, HDR_SIGNAL_MIN, HDR_SIGNAL_MAX);
    hdr_recipe_add_curve (recipe, curve);
    hdr_recipe_add_matrix (recipe, hdr_matrix_invert (lms_from_signal (signal)));
    /* The clamp is on light, so that the curve can cancel the next one. */
    hdr_recipe_add_clamp (
        recipe, hdr_curve_evaluate (&curve, lo), hdr_curve_evaluate (&curve, HDR_SIGNAL_MAX));
    encode (recipe, signal->transfer);
    return;
  }
  hdr_recipe_add_matrix (recipe, hdr_matrix_invert (hdr_ycbcr_from_rgb (signal->encoding)));
  if (signal->is_slog3)
    slog3_to_hlg (recipe, signal, sub_blacks);
  else
    hdr_recipe_add_clamp (recipe, lo, HDR_SIGNAL_MAX);
}

void
hdr_stages_from_rgb (HdrRecipe *recipe, const HdrColorimetry *signal)
{
  if (signal->encoding != HDR_ENCODING_ICTCP) {
    hdr_recipe_add_matrix (recipe, hdr_ycbcr_from_rgb (signal->encoding));
    return;
  }
  decode (recipe, signal->transfer);
  hdr_recipe_add_matrix (recipe, lms_from_signal (signal));
  encode (recipe, signal->transfer);
  hdr_recipe_add_matrix (recipe, hdr_ictcp_from_lms (signal->transfer));
}

void
hdr_stages_recode (
    HdrRecipe *recipe, const HdrColorimetry *in, const HdrColorimetry *out, HdrSubBlacks sub_blacks)
{
  if (in->encoding == out->encoding && sub_blacks == HDR_SUB_BLACKS_PRESERVE && !in->is_slog3)
    return;
  hdr_stages_to_rgb (recipe, in, sub_blacks);
  hdr_stages_from_rgb (recipe, out);
}

void
hdr_stages_legalize (HdrRecipe *recipe, const HdrColorimetry *signal, HdrLegalize legalize)
{
  if (legalize == HDR_LEGALIZE_R103)
    hdr_recipe_add_legalizer (
        recipe, (HdrLegalRange){ signal->encoding, signal->range, HDR_R103_MIN, HDR_R103_MAX });
  else if (legalize == HDR_LEGALIZE_NOMINAL)
    hdr_recipe_add_legalizer (recipe, (HdrLegalRange){ signal->encoding, signal->range, 0, 1 });
}

/* Shows max (0, (1 - lift) E' + lift): BT.2100 Table 5, and BT.1886's a (V + b)^2.4 likewise. */
static void
lift_black (HdrRecipe *recipe, double lift)
{
  if (lift <= 0)
    return;
  hdr_recipe_add_affine (recipe, hdr_matrix_diagonal (1 - lift, 1 - lift, 1 - lift),
      (const double[3]){ lift, lift, lift });
  hdr_recipe_add_clamp (recipe, 0, INFINITY);
}

void
hdr_stages_to_light (HdrRecipe *recipe, const HdrColorimetry *signal, HdrDisplay display)
{
  const double gamma = hdr_hlg_gamma (display.peak, display.surround);

  if (signal->transfer == HDR_TRANSFER_SDR) {
    lift_black (recipe, pow (display.black / display.peak, 1 / HDR_SDR_DISPLAY_GAMMA));
    hdr_recipe_add_curve (recipe, hdr_curve_power (HDR_SDR_DISPLAY_GAMMA));
  } else {
    if (signal->transfer == HDR_TRANSFER_HLG)
      lift_black (recipe, hdr_hlg_black_lift (display.peak, display.black, gamma));
    decode (recipe, signal->transfer);
  }
  hdr_stages_to_bt2020 (recipe, &signal->primaries);
  if (signal->transfer == HDR_TRANSFER_HLG)
    hdr_recipe_add_gamma (recipe, hdr_luminance_weights, gamma);
  hdr_recipe_add_scale (recipe, signal->transfer == HDR_TRANSFER_PQ ? HDR_PQ_PEAK : display.peak);
}

static void
leave_bt2020 (HdrRecipe *recipe, const HdrColorimetry *signal)
{
  if (!hdr_primaries_equal (&signal->primaries, &hdr_primaries_bt2020))
    hdr_stages_into_gamut (recipe, &signal->primaries, HDR_GAMUT_CLIP);
}

void
hdr_stages_from_light (HdrRecipe *recipe, const HdrColorimetry *signal, HdrDisplay display)
{
  hdr_recipe_add_scale (
      recipe, 1 / (signal->transfer == HDR_TRANSFER_PQ ? HDR_PQ_PEAK : display.peak));
  if (signal->transfer == HDR_TRANSFER_HLG)
    hdr_recipe_add_gamma (
        recipe, hdr_luminance_weights, 1 / hdr_hlg_gamma (display.peak, display.surround));
  leave_bt2020 (recipe, signal);
  if (signal->transfer == HDR_TRANSFER_SDR)
    hdr_recipe_add_curve (recipe, hdr_curve_power (1 / HDR_SDR_DISPLAY_GAMMA));
  else
    encode (recipe, signal->transfer);
}

static double
pq_camera (double scene, const double *args)
{
  return hdr_pq_camera_curve (scene);
}

static double
pq_inverse_camera (double v, const double *args)
{
  return hdr_pq_inverse_camera_curve (v);
}

void
hdr_stages_to_scene (HdrRecipe *recipe, const HdrColorimetry *signal)
{
  decode (recipe, signal->transfer);
  if (signal->transfer == HDR_TRANSFER_PQ) {
    HdrCurve camera = hdr_curve_spline (pq_inverse_camera, NULL, 0, hdr_pq_camera_curve (1.01));

    hdr_curve_add_break (&camera, hdr_pq_camera_curve (HDR_PQ_CAMERA_TOE));
    hdr_recipe_add_scale (recipe, HDR_PQ_PEAK / HDR_SDR_PEAK);
    hdr_recipe_add_curve (recipe, hdr_curve_power (1 / HDR_SDR_DISPLAY_GAMMA));
    hdr_recipe_add_curve (recipe, camera);
  }
  hdr_stages_to_bt2020 (recipe, &signal->primaries);
}

void
hdr_stages_from_scene (HdrRecipe *recipe, const HdrColorimetry *signal)
{
  leave_bt2020 (recipe, signal);
  if (signal->transfer == HDR_TRANSFER_PQ) {
    HdrCurve camera = hdr_curve_spline (pq_camera, NULL, 0, 1.01);

    hdr_curve_add_break (&camera, HDR_PQ_CAMERA_TOE);
    hdr_recipe_add_curve (recipe, camera);
    hdr_recipe_add_curve (recipe, hdr_curve_power (HDR_SDR_DISPLAY_GAMMA));
    hdr_recipe_add_scale (recipe, HDR_SDR_PEAK / HDR_PQ_PEAK);
  }
  encode (recipe, signal->transfer);
}

double
hdr_scene_light_for (HdrTransfer transfer, double luminance)
{
  if (transfer == HDR_TRANSFER_PQ)
    return hdr_pq_inverse_camera_curve (pow (luminance / HDR_SDR_PEAK, 1 / HDR_SDR_DISPLAY_GAMMA));
  return pow (luminance / HDR_HLG_PEAK, 1 / hdr_hlg_gamma (HDR_HLG_PEAK, HDR_REFERENCE_SURROUND));
}
