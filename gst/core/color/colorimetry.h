/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All that is needed to turn a picture's codes into colours. */
#pragma once

#include "color/encoding.h"
#include "color/primaries.h"
#include "color/transfer.h"

typedef struct {
  HdrTransfer transfer;
  HdrPrimaries primaries;
  HdrEncoding encoding;
  HdrRange range;
  /* The codes are Sony's S-Log3 on `camera_primaries`. hdr_stages_to_rgb () converts them to
   * BT.2020 HLG, which `transfer` and `primaries` describe. Only an input can be S-Log3. */
  bool is_slog3;
  HdrPrimaries camera_primaries;
} HdrColorimetry;

/* Narrow-range Y'CbCr: BT.709 for SDR, BT.2020 for HLG and PQ. */
HdrColorimetry hdr_colorimetry_standard (HdrTransfer transfer);
bool hdr_colorimetry_equal (const HdrColorimetry *a, const HdrColorimetry *b);
/* The signal level of no light. It is 0, except in a log curve. */
double hdr_colorimetry_black (const HdrColorimetry *signal);
