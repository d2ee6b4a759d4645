/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Totals of light. ORC can only accumulate integers, so the pixels are taken as rows, which are
 * folded onto one row of running sums and peaks. */
#include <glib.h>

#include "expressions.h"

#define ROW_LENGTH 32

enum {
  LUMINANCE_SUM,
  LARGEST_SUM,
  LUMINANCE_PEAK,
  LARGEST_PEAK,
  N_TOTALS
};
enum {
  THRESHOLD = 3
}; /* after the weights */

/* Accumulates -1 for each pixel above the threshold. */
HDR_ORC_PROGRAM (fold_light)
{
  const Pixel p = input_pixel (b);
  Value luminance = weighted_sum (p), hi = largest (p);

  hdr_orc_use_rows (b);
  hdr_orc_store (LUMINANCE_SUM, add (hdr_orc_load_output (b, LUMINANCE_SUM), luminance));
  hdr_orc_store (LARGEST_SUM, add (hdr_orc_load_output (b, LARGEST_SUM), hi));
  hdr_orc_store (LUMINANCE_PEAK, maximum (hdr_orc_load_output (b, LUMINANCE_PEAK), luminance));
  hdr_orc_store (LARGEST_PEAK, maximum (hdr_orc_load_output (b, LARGEST_PEAK), hi));
  hdr_orc_accumulate (exceeds_int (magnitude (luminance), param (b, THRESHOLD)));
}

static void
total_light (HdrLightTotals *totals, const float *const rgb[3], int n, const float weights[3],
    float threshold)
{
  _Alignas(HDR_ALIGN) float row[N_TOTALS][ROW_LENGTH] = { { 0 } };
  const int rest = n % ROW_LENGTH, whole = n - rest;
  HdrLightTotals sum = *totals;

  if (whole > 0) {
    sum.n_above -= HDR_ORC_RUN (fold_light, ROW_LENGTH, .n_rows = whole / ROW_LENGTH,
        .out = { row[0], row[1], row[2], row[3] }, .in = { rgb[0], rgb[1], rgb[2] },
        .params = { weights[0], weights[1], weights[2], threshold == 0 ? 0 : threshold });
  }
  /* On part of a vector, ORC would accumulate the empty lanes too. */
  if (rest > 0) {
    const float *const last[3] = { rgb[0] + whole, rgb[1] + whole, rgb[2] + whole };

    hdr_kernels_get (HDR_BACKEND_C)->total_light (&sum, last, rest, weights, threshold);
  }
  for (int i = 0; i < ROW_LENGTH; i++) {
    sum.luminance_sum += row[LUMINANCE_SUM][i];
    sum.largest_sum += row[LARGEST_SUM][i];
    sum.luminance_peak = MAX (sum.luminance_peak, row[LUMINANCE_PEAK][i]);
    sum.largest_peak = MAX (sum.largest_peak, row[LARGEST_PEAK][i]);
  }
  *totals = sum;
}

static void
install (HdrKernels *kernels)
{
  kernels->total_light = total_light;
}

const HdrOrcPart hdr_orc_totals = { install, HDR_ORC_PROGRAMS (&fold_light) };
