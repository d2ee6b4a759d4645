/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/colorimetry.h"

#include "color/slog3.h"

HdrColorimetry
hdr_colorimetry_standard (HdrTransfer transfer)
{
  if (transfer == HDR_TRANSFER_SDR)
    return (HdrColorimetry){ transfer, hdr_primaries_bt709, HDR_ENCODING_BT709, HDR_RANGE_NARROW };
  return (HdrColorimetry){ transfer, hdr_primaries_bt2020, HDR_ENCODING_BT2020, HDR_RANGE_NARROW };
}

bool
hdr_colorimetry_equal (const HdrColorimetry *a, const HdrColorimetry *b)
{
  return a->transfer == b->transfer && hdr_primaries_equal (&a->primaries, &b->primaries) &&
      a->encoding == b->encoding && a->range == b->range && a->is_slog3 == b->is_slog3 &&
      (!a->is_slog3 || hdr_primaries_equal (&a->camera_primaries, &b->camera_primaries));
}

double
hdr_colorimetry_black (const HdrColorimetry *signal)
{
  const HdrQuantization codes = hdr_quantization (10, signal->range, false);

  return signal->is_slog3 ? (HDR_SLOG3_BLACK - codes.zero) / codes.scale : 0;
}
