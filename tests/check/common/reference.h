/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the converters should compute, in double precision and straight from the formulas.
 * It is set up from the same words as the element, so one description drives both. */
#pragma once

#include "reference-color.h"

typedef enum {
  REF_HYBRID_LINEAR,
  REF_GAMMA_ADJUSTED,
  REF_SCENE_LIGHT,
  REF_SIMPLIFIED,
  REF_BT2446A,
  REF_BT2446C,
  REF_CMG,
} RefMethod;

typedef enum {
  REF_LIMIT_AUTO,
  REF_LIMIT_CLIP,
  REF_LIMIT_MAX_RGB,
  REF_LIMIT_RGB,
  REF_LIMIT_YRGB,
  REF_LIMIT_YCBCR,
  REF_LIMIT_ICTCP,
} RefLimit;

/* The values of `method`, in RefMethod's order, and of `limit`. NULL ends each list. */
extern const char *const ref_method_names[];
extern const char *const ref_limit_names[];

typedef struct {
  RefSignal in, out;
  gboolean is_slog3; /* the input, which is otherwise described as HLG */
  RefMatrix camera_to_2020;
  gboolean clip_sub_blacks;
  double source_peak;

  RefMethod method;
  double reference_white, sdr_white, sdr_peak, highlight_desaturation;
  gboolean clip_highlights, expand, desaturate_gamut, soft_gamut;

  RefLimit limit;
  double peak, source_black, black, gain;

  gboolean is_paint;
  double exposure, paint_black, contrast, saturation, hue;
  RefColor gains;

  double exchange_gamma; /* on light; 0 without an exchange */
  gboolean exchange_on_max_rgb;

  gboolean legalizes;
  double legal_min, legal_max;
} RefConversion;

/* `description` is an element with its properties; `in` and `out` are as for ref_signal(). */
RefConversion ref_conversion (const char *description, const char *in, const char *out);
/* From R'G'B' to R'G'B'. */
RefColor ref_convert_rgb (const RefConversion *conversion, RefColor rgb);
TestPixel ref_convert (
    const RefConversion *conversion, TestPixel pixel, int in_depth, int out_depth);

/* The parts of ref_convert_rgb(): hdrpaint, S-Log3 input, hdrgamma's exchange, and the rest with
 * SDR on either side, and without. */
RefColor ref_paint (const RefConversion *conversion, RefColor rgb);
RefColor ref_slog3_to_hlg (const RefConversion *conversion, RefColor rgb);
RefColor ref_exchange (const RefConversion *conversion, RefColor rgb);
RefColor ref_map (const RefConversion *conversion, RefColor rgb);
RefColor ref_transcode (const RefConversion *conversion, RefColor rgb);

/* The parts of ref_convert() that know of rounding: room for it under a down-mapping's ceiling, and
 * the legaliser. */
RefColor ref_leave_room (const RefConversion *conversion, RefColor rgb, int depth);
TestPixel ref_legalize (const RefConversion *conversion, TestPixel pixel, int depth);
/* The codes by which a pixel's Y', R', G' or B' is outside a range of signal; 0 if none is. */
double ref_excess (const RefSignal *signal, RefColor codes, int depth, double min, double max);

#define REF_R103_MIN (-44.0 / 876)
#define REF_R103_MAX (920.0 / 876)

/* A row of tests/data/vectors.csv: narrow-range 10-bit Y'CbCr in and out. */
typedef struct {
  char description[64];
  const char *in, *out;
  TestPixel input, output;
} RefVector;

GArray *ref_read_vectors (void);
