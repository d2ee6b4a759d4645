/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* BT.2100's curves and encodings in double precision, one colour at a time. The tests' reference
 * model is built on these, and shares no code with the product. */
#pragma once

#include <math.h>

#include "picture.h"

typedef struct {
  double v[3];
} RefColor;

#define REF_COLOR(...) ((RefColor){ { __VA_ARGS__ } })
/* A colour whose component `i` is `expression`. */
#define REF_EACH(expression)                                                                       \
  G_GNUC_EXTENSION ({                                                                              \
    RefColor each_;                                                                                \
    for (int i = 0; i < 3; i++)                                                                    \
      each_.v[i] = (expression);                                                                   \
    each_;                                                                                         \
  })

typedef struct {
  RefColor rows[3];
} RefMatrix;

typedef enum {
  REF_SDR,
  REF_HLG,
  REF_PQ,
} RefTransfer;

typedef struct {
  RefTransfer transfer;
  gboolean is_rgb, is_ictcp, is_full;
  double kr, kb;
  RefMatrix to_2020, from_2020; /* on linear light */
  RefColor luminance;           /* the weights of its own primaries */
} RefSignal;

/* From a caps colorimetry. An unknown matrix stands for ICtCp. */
RefSignal ref_signal (const char *colorimetry);
/* The x and y of red, green and blue, with a D65 white. */
void ref_signal_set_primaries (RefSignal *signal, const double xy[6]);

RefColor ref_grey (double level);
RefColor ref_apply (const RefMatrix *matrix, RefColor color);
RefColor ref_scale (RefColor color, double gain);
double ref_dot (RefColor a, RefColor b);
double ref_max (RefColor color);
double ref_min (RefColor color);
double ref_largest_magnitude (RefColor color);
/* BT.2020 luminance of the components' magnitudes. */
double ref_luminance (RefColor color);

/* The product's own limit on HLG output: a signal of 130%, beyond what any decoder keeps. */
#define REF_HLG_MAX_SCENE (64.0 / 12)

/* Every curve is mirrored about zero. Light is in cd/m2, scene light in 0..1. */
double ref_pow (double x, double exponent);
RefColor ref_power (RefColor color, double exponent);
double ref_pq_eotf (double signal);
double ref_pq_inverse_eotf (double light);
double ref_pq_ootf (double scene);
double ref_pq_inverse_ootf (double light);
double ref_hlg_oetf (double scene);
double ref_hlg_inverse_oetf (double signal);
RefColor ref_gamma_on_luminance (RefColor color, double gamma);

/* HLG or PQ R'G'B' to and from display light on BT.2020 primaries. `peak` is the HLG display's. */
RefColor ref_to_light (const RefSignal *signal, RefColor rgb, double peak);
RefColor ref_from_light (const RefSignal *signal, RefColor light, double peak);

RefColor ref_to_ycbcr (RefColor rgb, double kr, double kb);
RefColor ref_from_ycbcr (RefColor ycbcr, double kr, double kb);
/* Linear BT.2020 light to and from ICtCp. */
RefColor ref_to_ictcp (RefColor light, RefTransfer transfer);
RefColor ref_from_ictcp (RefColor ictcp, RefTransfer transfer);

/* code = scale value + zero */
typedef struct {
  double scale, zero;
} RefCoding;

RefCoding ref_coding (const RefSignal *signal, int component, int depth);
/* Codes to and from R'G'B'. */
RefColor ref_decode (const RefSignal *signal, TestPixel pixel, int depth);
TestPixel ref_encode (const RefSignal *signal, RefColor rgb, int depth);

/* What the reference display shows, on BT.2020 primaries. It has no negative light. */
RefColor ref_displayed (const RefSignal *signal, TestPixel pixel, int depth);
/* BT.2124. */
double ref_delta_e (RefColor light_a, RefColor light_b);
