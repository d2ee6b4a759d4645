/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The curve that fits PQ into a smaller range of luminance (BT.2408 Annex 5). */
#pragma once

/* All four are PQ signal values. */
typedef struct {
  double source_black, source_peak, black, peak;
} HdrEetf;

/* From luminances in cd/m2. */
HdrEetf hdr_eetf_new (double source_black, double source_peak, double black, double peak);
/* PQ signal to PQ signal. */
double hdr_eetf_apply (const HdrEetf *eetf, double signal);
/* The signal at which the roll-off starts. */
double hdr_eetf_knee (const HdrEetf *eetf);
