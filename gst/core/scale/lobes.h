/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* For each sample of a scaled plane, the highest input sample under the filter's main lobe. That is
 * the nearest two each way when enlarging, and proportionally more when reducing. */
#pragma once

#include "rows/engine.h"
#include "scale/resampler.h"

#define HDR_LOBES_MAX_PLANES 4

typedef struct {
  uint16_t *planes[HDR_LOBES_MAX_PLANES];
} HdrLobeRow;

/* Fills input row y, and leaves its margins alone. */
typedef void (*HdrLobeRowFunc) (int y, const HdrLobeRow *row, void *user_data);

typedef struct {
  int n_planes; /* all of one size */
  HdrAxis x, y;
  HdrLobeRowFunc read;
  void *user_data;
} HdrLobesSetup;

typedef struct HdrLobes HdrLobes;

/* It lives in the slice's memory. */
HdrLobes *hdr_lobes_new (HdrSlice *slice, const HdrKernels *kernels, const HdrLobesSetup *setup);
/* The highest samples for output row y. They last until the next call. */
const HdrLobeRow *hdr_lobes_get_row (HdrLobes *lobes, int y);
