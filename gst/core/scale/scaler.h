/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Resizes pictures of any integer format. It works on the codes, so the signal is whatever it
 * was. */
#pragma once

#include "picture/coding.h"
#include "rows/stage.h"
#include "scale/resampler.h"

/* In pixels and lines of a whole frame, also where a buffer holds one field. */
typedef struct {
  int in_width, in_height, out_width, out_height;
  /* The part of the output that the picture fills. The rest is black, and opaque. */
  int x, y, width, height;
} HdrScaleGeometry;

typedef struct {
  const HdrFormat *format;
  HdrRange range;
  bool is_premultiplied;
  HdrScaleMethod method;
  HdrScaleGeometry geometry;
  /* Only PQ is treated differently: see ringing.h. */
  HdrTransfer transfer;
  HdrEncoding encoding;
  double black; /* the borders' signal level */
} HdrScalerSetup;

typedef struct HdrScaler HdrScaler;

/* Centres a picture whose shape is `aspect` times as wide as the output's, with borders that cut
 * through no chroma sample and keep each line in its field. */
void hdr_scale_geometry_fit (
    HdrScaleGeometry *geometry, double aspect, const HdrFormat *format, bool is_interlaced);

/* For an engine with up to `n_threads` threads. */
HdrScaler *hdr_scaler_new (const HdrKernels *kernels, const HdrScalerSetup *setup, int n_threads);
void hdr_scaler_free (HdrScaler *scaler);

/* Call this for each picture, before its slices run. The two frames have the same scan and siting,
 * and need no memory. The first picture of each scan makes its filters, and this returns false if
 * there is no memory for them. */
bool hdr_scaler_prepare (HdrScaler *scaler, const HdrFrame *in, const HdrFrame *out);
/* The source is the prepared picture if that is progressive, and otherwise one of its fields. A
 * slice may use a scaler in one stage only. */
HdrRowStage *hdr_scale_stage (HdrRowStage *source, const HdrScaler *scaler);
/* One field (0 is the top) of the scaled picture, through the vertical interlace filter. The source
 * is the prepared progressive picture. */
HdrRowStage *hdr_scale_field_stage (HdrRowStage *source, const HdrScaler *scaler, int field);
/* Prepares, unpacks, scales and packs. */
bool hdr_scale_picture (
    HdrEngine *engine, HdrScaler *scaler, const HdrFrame *in, const HdrFrame *out);
