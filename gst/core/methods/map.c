/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/map.h"

#include <math.h>

#include "methods/transcode.h"

#define SDR_FLOOR (-0.05) /* EBU R 103 */

const HdrMapOptions hdr_map_defaults = {
  .reference_white = HDR_REFERENCE_WHITE,
  .sdr_white = 95,
  .sdr_peak = 105,
  .highlight_desaturation = 0.25,
};

static HdrMapping
mapping_of (const HdrMapOptions *options, const HdrColorimetry *sdr, const HdrColorimetry *hdr)
{
  return (HdrMapping){ sdr, hdr, options->reference_white, options->gamut };
}

static void
add_method_down (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *hdr,
    const HdrColorimetry *sdr)
{
  const HdrMapping mapping = mapping_of (options, sdr, hdr);

  hdr_method_info (options->method)->add_down (recipe, &mapping);
}

bool
hdr_map_has_knee (const HdrMapOptions *options, HdrTransfer in, HdrTransfer out)
{
  return in != HDR_TRANSFER_SDR && out == HDR_TRANSFER_SDR &&
      hdr_method_info (options->method)->has_knee;
}

void
hdr_map_add_levels (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  hdr_stages_to_rgb (recipe, in, options->sub_blacks);
  add_method_down (recipe, options, in, out);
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

  add_method_down (&recipe, options, hdr, sdr);
  hdr_recipe_evaluate (&recipe, white);
  return hdr_knee_solve (options->sdr_white / 100, sdr_ceiling (options, sdr), white[1]);
}

void
hdr_map_add_highlights (
    HdrRecipe *recipe, const HdrMapOptions *options, HdrKnee knee, const HdrColorimetry *out)
{
  const double ceiling = sdr_ceiling (options, out);

  if (options->highlights != HDR_HIGHLIGHTS_CLIP)
    hdr_recipe_add_knee (recipe, knee, options->highlight_desaturation);
  /* A ceiling within R 103 must give a signal within it. Only greys reach the floor. */
  hdr_recipe_add_output_clamp (
      recipe, SDR_FLOOR, ceiling, ceiling <= HDR_R103_MAX ? HDR_R103_MAX : 0);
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
  HdrGain gain = { HDR_NORM_LARGEST, .curves = { hdr_curve_spline (undo_knee, args, 4, knee.peak) },
    .n_curves = 1 };

  hdr_curve_add_break (&gain.curves[0], knee.start);
  hdr_recipe_add_gain (recipe, &gain);
}

static void
add_up_mapping (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  const HdrMethodInfo *method = hdr_method_info (options->method);
  const HdrMapping mapping = mapping_of (options, in, out);

  hdr_stages_to_rgb (recipe, in, options->sub_blacks);
  if (options->expand && method->has_knee)
    add_expansion (recipe, hdr_map_static_knee (options, out, in));
  method->add_up (recipe, &mapping);
  hdr_stages_from_rgb (recipe, out);
}

static void
add_down_mapping (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  hdr_map_add_levels (recipe, options, in, out);
  if (hdr_method_info (options->method)->has_knee)
    hdr_map_add_highlights (recipe, options, hdr_map_static_knee (options, in, out), out);
  else
    hdr_stages_from_rgb (recipe, out);
}

static void
add_sdr_to_sdr (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  const double gamma = hdr_method_info (options->method)->sdr_gamma;

  if (hdr_primaries_equal (&in->primaries, &out->primaries)) {
    hdr_stages_recode (recipe, in, out, options->sub_blacks);
    return;
  }
  hdr_stages_to_rgb (recipe, in, options->sub_blacks);
  hdr_stages_from_sdr (recipe, in, gamma);
  hdr_stages_to_sdr (recipe, out, gamma, options->gamut);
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
