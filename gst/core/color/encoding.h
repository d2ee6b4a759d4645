/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From R'G'B' to the numbers on the wire: Y'CbCr, ICtCp and quantisation (BT.2100 Tables 6-9). */
#pragma once

#include "color/matrix.h"
#include "color/transfer.h"

typedef enum {
  HDR_ENCODING_RGB,
  HDR_ENCODING_BT601,
  HDR_ENCODING_BT709,
  HDR_ENCODING_BT2020,
  HDR_ENCODING_ICTCP,
  HDR_ENCODING_FCC,
  HDR_ENCODING_SMPTE240M,
} HdrEncoding;

typedef enum {
  HDR_RANGE_NARROW,
  HDR_RANGE_FULL,
} HdrRange;

/* code = round (scale * value + zero), clamped to min..max. */
typedef struct {
  double scale, zero, min, max;
} HdrQuantization;

/* EBU R 103's preferred range as signal levels: 20 to 984 in 10-bit narrow range. */
#define HDR_R103_MIN ((20.0 - 64) / 876)
#define HDR_R103_MAX ((984.0 - 64) / 876)

/* BT.2100's luminance weights for R, G and B. */
extern const double hdr_luminance_weights[3];

/* R'G'B' to Y'CbCr with any weights of red and blue. */
HdrMatrix hdr_ycbcr_matrix (double kr, double kb);
/* R'G'B' to Y'CbCr; the identity for HDR_ENCODING_RGB. Not for ICtCp. */
HdrMatrix hdr_ycbcr_from_rgb (HdrEncoding encoding);
/* Linear BT.2020 RGB to LMS. */
HdrMatrix hdr_lms_from_rgb (void);
/* L'M'S' to ICtCp, for HLG or PQ. */
HdrMatrix hdr_ictcp_from_lms (HdrTransfer transfer);

/* `depth` is in bits, at least 8. Values are 0..1, or -0.5..0.5 for chroma. */
HdrQuantization hdr_quantization (int depth, HdrRange range, bool is_chroma);
int hdr_quantize (const HdrQuantization *quantization, double value);
double hdr_dequantize (const HdrQuantization *quantization, int code);
