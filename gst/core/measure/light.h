/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The light that a display gives for one picture (BT.2408 section 4, CTA-861.3). */
#pragma once

#include "convert/scan.h"
#include "methods/signal-stages.h"
#include "picture/region.h"

/* Luminances in cd/m2. */
typedef struct {
  double mean, peak;                 /* of luminance */
  double largest_mean, largest_peak; /* of each pixel's largest component */
  double above_white;                /* percent of the pixels */
  double robust_peak; /* the 99.99th percentile of the largest component; NAN if it is off */
} HdrLight;

/* Is shown the light of every pixel of the picture, also outside the region that is measured, in
 * cd/m2 on the signal's own primaries. */
typedef struct {
  HdrSpanFunc visit;
  void *user_data;
} HdrLightObserver;

typedef struct HdrLightMeter HdrLightMeter;

HdrLightMeter *hdr_light_meter_new (
    const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal, HdrDisplay display);
void hdr_light_meter_free (HdrLightMeter *meter);
/* For an engine with up to `n_threads` threads. */
void hdr_light_meter_enable_robust_peak (HdrLightMeter *meter, int n_threads);
/* For each picture: begin, add each slice of hdr_frame_slicing (), and take the result, which is
 * the same on any number of threads. The region has pixels. `observer` may be NULL. */
void hdr_light_meter_begin (HdrLightMeter *meter, const HdrFrame *frame, const HdrRegion *region,
    const HdrLightObserver *observer);
void hdr_light_meter_add (HdrLightMeter *meter, HdrRowStage *source);
HdrLight hdr_light_meter_result (HdrLightMeter *meter);

/* Appends the stages from a signal's components to display light on BT.2020 primaries, with
 * negative R'G'B' taken as 0. */
void hdr_light_add_stages (HdrRecipe *recipe, const HdrColorimetry *signal, HdrDisplay display);
/* The signal level of reference white (BT.2408 Table 1); nominal peak for SDR. */
double hdr_reference_white_level (HdrTransfer transfer);
