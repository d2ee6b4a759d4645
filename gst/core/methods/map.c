/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/map.h"

#include <math.h>

#include "methods/fixed-methods.h"
#include "methods/transcode.h"

#define ADJUSTED_GAMMA 1.15 /* BT.2408 5.1.3.2 */
/* BT.2408 5.1.3.4 */
#define SIMPLIFIED_GAMMA 1.03
#define SIMPLIFIED_GAIN 0.2546
#define SDR_FLOOR (-0.05) /* EBU R 103 */

const HdrMapOptions hdr_map_defaults = {
  .reference_white = HDR_REFERENCE_WHITE,
  .sdr_white = 95,
  .sdr_peak = 105,
  .highlight_desaturation = 0.25,
};

static const struct {
  void (*add_up) (HdrRecipe *recipe, const HdrColorimetry *sdr);
  void (*add_down) (HdrRecipe *recipe, const HdrColorimetry *sdr, HdrGamut gamut);
} fixed_methods[HDR_N_METHODS] = {
  [HDR_METHOD_BT2446A] = { hdr_bt2446a_add_up, hdr_bt2446a_add_down },
  [HDR_METHOD_BT2446C] = { hdr_bt2446c_add_up, hdr_bt2446c_add_down },
  [HDR_METHOD_CMG] = { hdr_cmg_add_up, hdr_cmg_add_down },
};

static double
sdr_gamma (const HdrMapOptions *options)
{
  return options->method == HDR_METHOD_SCENE_LIGHT ? HDR_SDR_SCENE_GAMMA : HDR_SDR_DISPLAY_GAMMA;
}

static double
hlg_gamma (void)
{
  return hdr_hlg_gamma (HDR_HLG_PEAK, HDR_REFERENCE_SURROUND);
}

/* The Report's gain is for 203 cd/m2; this keeps SDR white at any other reference white. */
static double
simplified_gain (const HdrMapOptions *options)
{
  return SIMPLIFIED_GAIN *
      pow (options->reference_white / HDR_REFERENCE_WHITE, SIMPLIFIED_GAMMA / hlg_gamma ());
}

/* From SDR's light, where white is 1, to HDR R'G'B'. */
static void
add_lift (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *hdr)
{
  switch (options->method) {
    case HDR_METHOD_SCENE_LIGHT:
      hdr_recipe_add_scale (recipe, hdr_scene_light_for (hdr->transfer, options->reference_white));
      hdr_stages_from_scene (recipe, hdr);
      return;
    case HDR_METHOD_SIMPLIFIED: /* made for HLG; PQ shows what an HLG display would */
      hdr_recipe_add_scale (recipe, simplified_gain (options));
      hdr_recipe_add_curve (recipe, hdr_curve_power (1 / SIMPLIFIED_GAMMA));
      hdr_recipe_add_gamma (recipe, hdr_luminance_weights, hlg_gamma ());
      hdr_recipe_add_scale (recipe, HDR_HLG_PEAK);
      break;
    case HDR_METHOD_GAMMA_ADJUSTED:
      hdr_recipe_add_gamma (recipe, hdr_luminance_weights, ADJUSTED_GAMMA);
      hdr_recipe_add_scale (recipe, options->reference_white);
      break;
    default:
      hdr_recipe_add_scale (recipe, options->reference_white);
      break;
  }
  hdr_stages_from_light (recipe, hdr, hdr_display_reference (hdr->transfer));
}

static void
add_inverse_lift (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *hdr)
{
  if (options->method == HDR_METHOD_SCENE_LIGHT) {
    hdr_stages_to_scene (recipe, hdr);
    hdr_recipe_add_scale (
        recipe, 1 / hdr_scene_light_for (hdr->transfer, options->reference_white));
    return;
  }
  hdr_stages_to_light (recipe, hdr, hdr_display_reference (hdr->transfer));
  if (options->method == HDR_METHOD_SIMPLIFIED) {
    hdr_recipe_add_scale (recipe, 1 / HDR_HLG_PEAK);
    hdr_recipe_add_gamma (recipe, hdr_luminance_weights, 1 / hlg_gamma ());
    hdr_recipe_add_curve (recipe, hdr_curve_power (SIMPLIFIED_GAMMA));
    hdr_recipe_add_scale (recipe, 1 / simplified_gain (options));
    return;
  }
  hdr_recipe_add_scale (recipe, 1 / options->reference_white);
  if (options->method == HDR_METHOD_GAMMA_ADJUSTED)
    hdr_recipe_add_gamma (recipe, hdr_luminance_weights, 1 / ADJUSTED_GAMMA);
}

bool
hdr_map_has_knee (const HdrMapOptions *options, HdrTransfer in, HdrTransfer out)
{
  return in != HDR_TRANSFER_SDR && out == HDR_TRANSFER_SDR &&
      !fixed_methods[options->method].add_down;
}

void
hdr_map_add_levels (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  hdr_stages_to_rgb (recipe, in, options->sub_blacks);
  add_inverse_lift (recipe, options, in);
  hdr_stages_to_sdr (recipe, out, sdr_gamma (options), options->gamut);
}

static double
sdr_ceiling (const HdrMapOptions *options, const HdrColorimetry *sdr)
{
  return fmin (options->sdr_peak / 100, sdr->range == HDR_RANGE_FULL ? 1 : INFINITY);
}

HdrKnee
hdr_map_static_knee (
    const HdrMapOptions *options, const HdrColorimetry *hdr, const HdrColorimetry *sdr)
{
  const double peak = options->source_peak > 0 ? options->source_peak : HDR_HLG_PEAK;
  const double signal = hdr->transfer == HDR_TRANSFER_PQ ? hdr_pq_inverse_eotf (peak) : 1;
  double white[3] = { signal, signal, signal };
  HdrRecipe recipe = HDR_RECIPE_INIT;

  add_inverse_lift (&recipe, options, hdr);
  hdr_recipe_evaluate (&recipe, white);
  return hdr_knee_solve (options->sdr_white / 100, sdr_ceiling (options, sdr),
      pow (white[1], 1 / sdr_gamma (options)));
}

void
hdr_map_add_highlights (
    HdrRecipe *recipe, const HdrMapOptions *options, HdrKnee knee, const HdrColorimetry *out)
{
  if (options->highlights != HDR_HIGHLIGHTS_CLIP)
    hdr_recipe_add_knee (recipe, knee, options->highlight_desaturation);
  hdr_recipe_add_clamp (recipe, SDR_FLOOR, sdr_ceiling (options, out));
  hdr_stages_from_rgb (recipe, out);
}

static double
undo_knee (double level, const double *args)
{
  return hdr_knee_undo (&(HdrKnee){ args[0], args[1], args[2], args[3] }, level);
}

static void
add_expansion (HdrRecipe *recipe, HdrKnee knee)
{
  const double args[] = { knee.start, knee.bend, knee.top, knee.peak };
  HdrGain gain = { HDR_KEY_LARGEST, .curves = { hdr_curve_spline (undo_knee, args, 4, knee.peak) },
    .n_curves = 1 };

  hdr_curve_add_break (&gain.curves[0], knee.start);
  hdr_recipe_add_gain (recipe, &gain);
}

static void
add_up_mapping (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  hdr_stages_to_rgb (recipe, in, options->sub_blacks);
  if (fixed_methods[options->method].add_up) {
    fixed_methods[options->method].add_up (recipe, in);
    hdr_stages_from_light (recipe, out, hdr_display_reference (out->transfer));
  } else {
    if (options->expand)
      add_expansion (recipe, hdr_map_static_knee (options, out, in));
    hdr_stages_from_sdr (recipe, in, sdr_gamma (options));
    add_lift (recipe, options, out);
  }
  hdr_stages_from_rgb (recipe, out);
}

static void
add_down_mapping (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  if (!fixed_methods[options->method].add_down) {
    hdr_map_add_levels (recipe, options, in, out);
    hdr_map_add_highlights (recipe, options, hdr_map_static_knee (options, in, out), out);
    return;
  }
  hdr_stages_to_rgb (recipe, in, options->sub_blacks);
  hdr_stages_to_light (recipe, in, hdr_display_reference (in->transfer));
  fixed_methods[options->method].add_down (recipe, out, options->gamut);
  hdr_stages_from_rgb (recipe, out);
}

static void
add_sdr_to_sdr (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  if (hdr_primaries_equal (&in->primaries, &out->primaries)) {
    hdr_stages_recode (recipe, in, out, options->sub_blacks);
    return;
  }
  hdr_stages_to_rgb (recipe, in, options->sub_blacks);
  hdr_stages_from_sdr (recipe, in, sdr_gamma (options));
  hdr_stages_to_sdr (recipe, out, sdr_gamma (options), options->gamut);
  hdr_stages_from_rgb (recipe, out);
}

void
hdr_map_recipe (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  const bool from_sdr = in->transfer == HDR_TRANSFER_SDR,
             to_sdr = out->transfer == HDR_TRANSFER_SDR;

  if (from_sdr && to_sdr) {
    add_sdr_to_sdr (recipe, options, in, out);
  } else if (from_sdr) {
    add_up_mapping (recipe, options, in, out);
  } else if (to_sdr) {
    add_down_mapping (recipe, options, in, out);
  } else {
    HdrTranscodeOptions transcode = hdr_transcode_defaults;

    transcode.source_peak = options->source_peak;
    transcode.sub_blacks = options->sub_blacks;
    hdr_transcode_recipe (recipe, &transcode, in, out);
  }
}
