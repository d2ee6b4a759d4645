/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/encoding.h"

#include <math.h>

const double hdr_luminance_weights[3] = { 0.2627, 0.6780, 0.0593 };

HdrMatrix
hdr_ycbcr_matrix (double kr, double kb)
{
  const double kg = 1 - kr - kb, cb = 2 * (1 - kb), cr = 2 * (1 - kr);

  return (
      HdrMatrix){ { { kr, kg, kb }, { -kr / cb, -kg / cb, 0.5 }, { 0.5, -kg / cr, -kb / cr } } };
}

HdrMatrix
hdr_ycbcr_from_rgb (HdrEncoding encoding)
{
  switch (encoding) {
    case HDR_ENCODING_BT601:
      return hdr_ycbcr_matrix (0.299, 0.114);
    case HDR_ENCODING_BT709:
      return hdr_ycbcr_matrix (0.2126, 0.0722);
    case HDR_ENCODING_BT2020:
      return hdr_ycbcr_matrix (hdr_luminance_weights[0], hdr_luminance_weights[2]);
    case HDR_ENCODING_FCC:
      return hdr_ycbcr_matrix (0.30, 0.11);
    case HDR_ENCODING_SMPTE240M:
      return hdr_ycbcr_matrix (0.212, 0.087);
    default:
      return hdr_matrix_diagonal (1, 1, 1);
  }
}

static HdrMatrix
over_4096 (HdrMatrix matrix)
{
  return hdr_matrix_then (matrix, hdr_matrix_diagonal (1.0 / 4096, 1.0 / 4096, 1.0 / 4096));
}

HdrMatrix
hdr_lms_from_rgb (void)
{
  return over_4096 ((HdrMatrix){ { { 1688, 2146, 262 }, { 683, 2951, 462 }, { 99, 309, 3688 } } });
}

HdrMatrix
hdr_ictcp_from_lms (HdrTransfer transfer)
{
  const HdrMatrix pq = { { { 2048, 2048, 0 }, { 6610, -13613, 7003 }, { 17933, -17390, -543 } } };
  const HdrMatrix hlg = { { { 2048, 2048, 0 }, { 3625, -7465, 3840 }, { 9500, -9212, -288 } } };

  return over_4096 (transfer == HDR_TRANSFER_HLG ? hlg : pq);
}

HdrQuantization
hdr_quantization (int depth, HdrRange range, bool is_chroma)
{
  const double unit = 1 << (depth - 8), last = (1 << depth) - 1;

  if (range == HDR_RANGE_FULL)
    return (HdrQuantization){ last, is_chroma ? 128 * unit : 0, 0, last };
  /* The codes at either end are reserved for timing references. */
  return (HdrQuantization){ (is_chroma ? 224 : 219) * unit, (is_chroma ? 128 : 16) * unit, unit,
    last - unit };
}

int
hdr_quantize (const HdrQuantization *quantization, double value)
{
  const double code = floor (quantization->scale * value + quantization->zero + 0.5);

  return (int) fmin (fmax (code, quantization->min), quantization->max);
}

double
hdr_dequantize (const HdrQuantization *quantization, int code)
{
  return (code - quantization->zero) / quantization->scale;
}
