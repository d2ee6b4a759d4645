/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The Nth highest of a picture's values, to 1 part in 4096, from any number of threads. */
#pragma once

#include <stdint.h>

typedef struct HdrPercentile HdrPercentile;

HdrPercentile *hdr_percentile_new (int n_threads);
void hdr_percentile_free (HdrPercentile *percentile);
/* Starts a picture. A `rank` of 1 asks for the highest value. */
void hdr_percentile_begin (HdrPercentile *percentile, int64_t rank);
/* Adds the largest component of each of `n` pixels, of which `highest` is the highest. */
void hdr_percentile_add (
    HdrPercentile *percentile, int thread, const float *const rgb[3], int n, float highest);
/* Never below the true value, nor above the highest. */
double hdr_percentile_result (const HdrPercentile *percentile);
