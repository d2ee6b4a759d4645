/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Resizes planes that have the same rows, such as the three of 4:2:2, with zimg.
 *
 * zimg is given a strip of rows at a time, and one direction at a time. So any thread can start on
 * any strip and get the same result, and the planes may have any widths and sitings. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "kernels/kernels.h"

/* Three components, alpha, and alpha again at chroma's width. */
#define HDR_RESAMPLER_MAX_PLANES 5
/* The depth that stands for float samples. */
#define HDR_RESAMPLER_FLOATS 32
/* zimg's horizontal filter transposes this many rows at once. */
#define HDR_RESAMPLER_STRIP_ROWS 16

typedef enum {
  HDR_SCALE_LANCZOS,
  HDR_SCALE_SPLINE36,
  HDR_SCALE_BICUBIC,
  HDR_SCALE_BILINEAR,
} HdrScaleMethod;

/* How many samples the method reads each way, when it enlarges. */
int hdr_scale_method_reach (HdrScaleMethod method);

/* The centre of output sample i lies at (i + 0.5) ratio + shift, where input sample k spans k to
 * k + 1. */
typedef struct {
  int n_in, n_out;
  double ratio, shift;
} HdrAxis;

typedef struct {
  HdrScaleMethod method;
  HdrBackend backend;
  int depth; /* of samples in 16-bit words, or HDR_RESAMPLER_FLOATS */
  int n_threads;
  int n_planes;
  HdrAxis x[HDR_RESAMPLER_MAX_PLANES], y;
} HdrResamplerSetup;

typedef struct {
  uint8_t *data[HDR_RESAMPLER_MAX_PLANES];
  ptrdiff_t stride[HDR_RESAMPLER_MAX_PLANES];
} HdrPlanes;

/* Fills row y of each input plane. The rows are aligned, and have HDR_ROW_MARGIN. */
typedef void (*HdrResamplerRowFunc) (int y, void *const planes[], void *user_data);

typedef struct HdrResampler HdrResampler;

/* NULL if zimg refuses, which it does only for want of memory. */
HdrResampler *hdr_resampler_new (const HdrResamplerSetup *setup);
void hdr_resampler_free (HdrResampler *resampler);

/* One thread's place in a picture. */
typedef struct {
  const HdrResampler *resampler;
  int thread;
  /* If the input is at hand as samples, with rows aligned to HDR_ALIGN, this may save the calls to
   * `read`. Otherwise it is all zeros. */
  HdrPlanes input;
  HdrResamplerRowFunc read;
  void *user_data;

  /*< private >*/
  int strip_top, strip_end; /* the output rows that have been made; they start as 0 */
  int next_input;
} HdrResamplerCursor;

/* Points `planes` at output row y, which lasts until the next call. It allocates nothing. */
void hdr_resampler_get_row (HdrResamplerCursor *cursor, int y, void *planes[]);
