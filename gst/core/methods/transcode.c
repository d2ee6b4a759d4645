/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/transcode.h"

#include <math.h>
#include <string.h>

#include "color/eetf.h"

/* Lets a gain lift black: it shows as black, and is far enough from zero to divide by. */
#define MIN_LIGHT 1e-18

const HdrTranscodeOptions hdr_transcode_defaults = { .peak = HDR_HLG_PEAK, .gain = 1 };

HdrLimit
hdr_transcode_limit (const HdrTranscodeOptions *options, HdrTransfer in, HdrTransfer out)
{
  if (options->limit != HDR_LIMIT_AUTO || in != HDR_TRANSFER_PQ || out != HDR_TRANSFER_HLG)
    return options->limit;
  return options->source_peak * options->gain > options->peak ? HDR_LIMIT_MAX_RGB : HDR_LIMIT_CLIP;
}

static double
eetf_function (double signal, const double *args)
{
  const HdrEetf eetf = { args[0], args[1], args[2], args[3] };

  /* This must be exact, because a gain divides it by a level near zero. */
  return signal <= eetf.source_black ? eetf.black : hdr_eetf_apply (&eetf, signal);
}

static HdrCurve
eetf_curve (const HdrTranscodeOptions *options, HdrTransfer in)
{
  const double unstated = in == HDR_TRANSFER_HLG ? options->peak : HDR_PQ_PEAK;
  const double stated = options->source_peak > 0 ? options->source_peak : unstated;
  const double source_peak = fmin (options->gain * stated, HDR_PQ_PEAK);
  /* The curve needs some span, whatever the gain leaves. */
  const double source_black = fmin (options->gain * options->source_black, source_peak / 2);
  const HdrEetf eetf = hdr_eetf_new (
      source_black, source_peak, fmin (options->black, source_peak / 2), options->peak);
  const double args[] = { eetf.source_black, eetf.source_peak, eetf.black, eetf.peak };
  HdrCurve curve = hdr_curve_spline (eetf_function, args, 4, eetf.source_peak);

  hdr_curve_add_break (&curve, eetf.source_black);
  hdr_curve_add_break (&curve, hdr_eetf_knee (&eetf));
  return curve;
}

/* A gain on linear light, by the EETF of one measure of it. */
static void
add_eetf_gain (HdrRecipe *recipe, HdrCurve eetf, HdrNorm norm)
{
  HdrGain gain = { norm,
    .curves = { hdr_curve_standard (HDR_CURVE_PQ_ENCODE), eetf,
        hdr_curve_standard (HDR_CURVE_PQ_DECODE) },
    .n_curves = 3 };

  memcpy (gain.weights, hdr_luminance_weights, sizeof gain.weights);
  hdr_recipe_add_gain (recipe, &gain);
}

/* The EETF on Y' or I, with the colour differences scaled to suit. */
static void
add_eetf_on_luma (HdrRecipe *recipe, HdrCurve eetf, HdrMatrix to_cones, HdrMatrix to_luma)
{
  const HdrGain gain = { HDR_NORM_WEIGHTED, { 1, 0, 0 }, { eetf }, 1, .shrink_chroma = true };
  /* The matrix from LMS subtracts components, which needs the fine curves. */
  HdrCurve (*const pq) (HdrCurveKind) =
      hdr_matrix_is_scalar (&to_cones) ? hdr_curve_standard : hdr_curve_fine;

  hdr_recipe_add_matrix (recipe, to_cones);
  hdr_recipe_add_curve (recipe, pq (HDR_CURVE_PQ_ENCODE));
  hdr_recipe_add_matrix (recipe, to_luma);
  hdr_recipe_add_gain (recipe, &gain);
  hdr_recipe_add_matrix (recipe, hdr_matrix_invert (to_luma));
  hdr_recipe_add_curve (recipe, pq (HDR_CURVE_PQ_DECODE));
  hdr_recipe_add_matrix (recipe, hdr_matrix_invert (to_cones));
}

/* BT.2408 Annex 5, on light where 1 is 10000 cd/m2. */
static void
add_eetf (HdrRecipe *recipe, HdrLimit space, HdrCurve eetf, bool lifts_black)
{
  /* Mirrored, a curve that does not start at zero would have a step at black. */
  if (lifts_black)
    hdr_recipe_add_clamp (recipe, MIN_LIGHT, INFINITY);

  switch (space) {
    case HDR_LIMIT_MAX_RGB:
      add_eetf_gain (recipe, eetf, HDR_NORM_LARGEST);
      break;
    case HDR_LIMIT_YRGB:
      add_eetf_gain (recipe, eetf, HDR_NORM_WEIGHTED);
      break;
    case HDR_LIMIT_YCBCR:
      add_eetf_on_luma (
          recipe, eetf, hdr_matrix_diagonal (1, 1, 1), hdr_ycbcr_from_rgb (HDR_ENCODING_BT2020));
      break;
    case HDR_LIMIT_ICTCP:
      add_eetf_on_luma (recipe, eetf, hdr_lms_from_rgb (), hdr_ictcp_from_lms (HDR_TRANSFER_PQ));
      break;
    default:
      hdr_recipe_add_curve (recipe, hdr_curve_standard (HDR_CURVE_PQ_ENCODE));
      hdr_recipe_add_curve (recipe, eetf);
      hdr_recipe_add_curve (recipe, hdr_curve_standard (HDR_CURVE_PQ_DECODE));
      break;
  }
}

void
hdr_transcode_recipe (HdrRecipe *recipe, const HdrTranscodeOptions *options,
    const HdrColorimetry *in, const HdrColorimetry *out)
{
  const HdrLimit limit = hdr_transcode_limit (options, in->transfer, out->transfer);
  const HdrDisplay display = { options->peak, 0, HDR_REFERENCE_SURROUND };

  if (in->transfer == out->transfer && hdr_primaries_equal (&in->primaries, &out->primaries) &&
      limit == HDR_LIMIT_AUTO && options->gain == 1) {
    hdr_stages_recode (recipe, in, out, options->sub_blacks);
    return;
  }

  hdr_stages_to_rgb (recipe, in, options->sub_blacks);
  hdr_stages_to_light (recipe, in, display);
  hdr_recipe_add_scale (recipe, options->gain);
  if (limit == HDR_LIMIT_CLIP) {
    hdr_recipe_add_clamp (recipe, -INFINITY, options->peak);
  } else if (limit != HDR_LIMIT_AUTO) {
    hdr_recipe_add_scale (recipe, 1 / HDR_PQ_PEAK);
    add_eetf (recipe, limit, eetf_curve (options, in->transfer), options->black > 0);
    hdr_recipe_add_scale (recipe, HDR_PQ_PEAK);
  }
  hdr_stages_from_light (recipe, out, display);
  hdr_stages_from_rgb (recipe, out);
}
