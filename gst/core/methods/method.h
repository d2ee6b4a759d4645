/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The methods that map between SDR and HDR. Each is one descriptor, in a file under mappings/. */
#pragma once

#include "methods/light-stages.h"
#include "methods/signal-stages.h"

/* A row's place is the method's number in the API, so a new row goes last. */
#define HDR_METHOD_TABLE(ROW)                                                                      \
  ROW (HDR_METHOD_HYBRID_LINEAR, hdr_method_hybrid_linear)                                         \
  ROW (HDR_METHOD_GAMMA_ADJUSTED, hdr_method_gamma_adjusted)                                       \
  ROW (HDR_METHOD_SCENE_LIGHT, hdr_method_scene_light)                                             \
  ROW (HDR_METHOD_SIMPLIFIED, hdr_method_simplified)                                               \
  ROW (HDR_METHOD_BT2446A, hdr_method_bt2446a)                                                     \
  ROW (HDR_METHOD_BT2446C, hdr_method_bt2446c)                                                     \
  ROW (HDR_METHOD_CMG, hdr_method_cmg)

/* The two sides of a mapping, and the options that a method itself may need. */
typedef struct {
  const HdrColorimetry *sdr, *hdr;
  double reference_white; /* cd/m2 */
  HdrGamut gamut;
} HdrMapping;

typedef struct {
  const char *name, *blurb;
  /* These append the stages from SDR R'G'B' to HDR R'G'B', and back. */
  void (*add_up) (HdrRecipe *recipe, const HdrMapping *mapping);
  void (*add_down) (HdrRecipe *recipe, const HdrMapping *mapping);
  /* If true, add_down puts reference white at 1 and leaves what is brighter to the knee. If false,
   * the method has a highlight curve of its own. */
  bool has_knee;
  double sdr_gamma; /* from SDR's signal to its light, where only the primaries change */
} HdrMethodInfo;

#define HDR_METHOD_CONSTANT(constant, info) constant,
#define HDR_METHOD_DECLARATION(constant, info) extern const HdrMethodInfo info;

typedef enum {
  HDR_METHOD_TABLE (HDR_METHOD_CONSTANT) HDR_N_METHODS,
} HdrMethod;

HDR_METHOD_TABLE (HDR_METHOD_DECLARATION)

const HdrMethodInfo *hdr_method_info (HdrMethod method);
