/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/greys.h"

#include <glib.h>
#include <math.h>

#define N_COLUMNS 4

/* BT.2408 Table 1 in cd/m2: the 18% card, charts of 83% and 90%, and reference white. The table's
 * percentages are these, rounded. */
static const double table_1[N_COLUMNS] = { 26, 162, 179, HDR_REFERENCE_WHITE };

/* Table 2: light, medium and dark skin, and grass. It rounds each column on its own. */
static const struct {
  double luminance[2], pq[2], hlg[2];
} table_2[N_COLUMNS] = {
  { { 65, 110 }, { 0.45, 0.55 }, { 0.55, 0.65 } },
  { { 40, 85 }, { 0.40, 0.50 }, { 0.45, 0.60 } },
  { { 10, 40 }, { 0.30, 0.40 }, { 0.25, 0.45 } },
  { { 30, 65 }, { 0.40, 0.45 }, { 0.40, 0.55 } },
};

/* In SDR, reference white is 100%. */
static double
level_of_luminance (HdrTransfer transfer, double luminance)
{
  if (transfer == HDR_TRANSFER_PQ)
    return hdr_pq_inverse_eotf (luminance);
  if (transfer == HDR_TRANSFER_HLG)
    return hdr_hlg_grey_signal (luminance, HDR_HLG_PEAK);
  return pow (luminance / HDR_REFERENCE_WHITE, 1 / HDR_SDR_DISPLAY_GAMMA);
}

static double
range_end (HdrTransfer transfer, int column, int end)
{
  if (transfer == HDR_TRANSFER_SDR)
    return level_of_luminance (transfer, table_2[column].luminance[end]);
  return transfer == HDR_TRANSFER_PQ ? table_2[column].pq[end] : table_2[column].hlg[end];
}

void
hdr_pattern_add_levels (HdrPattern *pattern)
{
  const HdrTransfer transfer = pattern->canvas.color.transfer;
  const int pitch = HDR_LAYOUT_WIDTH / N_COLUMNS, margin = 60, half = pitch / 2 - margin;

  for (int column = 0; column < N_COLUMNS; column++) {
    const int left = column * pitch + margin;

    hdr_pattern_add_scaled (pattern, (HdrBox){ left, 120, left + 2 * half, 480 },
        hdr_signal_grey (level_of_luminance (transfer, table_1[column])));
    for (int end = 0; end < 2; end++)
      hdr_pattern_add_scaled (pattern,
          (HdrBox){ left + end * half, 600, left + (end + 1) * half, 960 },
          hdr_signal_grey (range_end (transfer, column, end)));
  }
}

void
hdr_pattern_add_window (HdrPattern *pattern, double level, double area)
{
  const HdrCanvas *canvas = &pattern->canvas;
  const int width = (int) lround (canvas->width * sqrt (area));
  /* The height makes up for the rounding of the width. */
  const int height = (int) lround (area * canvas->width * canvas->height / MAX (width, 1));
  const int left = (canvas->width - width) / 2, top = (canvas->height - height) / 2;

  hdr_pattern_add (
      pattern, (HdrBox){ left, top, left + width, top + height }, hdr_signal_grey (level));
}

void
hdr_pattern_add_full_ramp (HdrPattern *pattern)
{
  const HdrCanvas *canvas = &pattern->canvas;
  const HdrQuantization codes = hdr_quantization (canvas->depth, canvas->color.range, false);
  const int first = (int) codes.min, last = (int) codes.max;

  hdr_pattern_add_ramp (pattern, (HdrBox){ 0, 0, canvas->width, canvas->height },
      hdr_dequantize (&codes, first), hdr_dequantize (&codes, last), last - first + 1);
}

void
hdr_pattern_add_marker (HdrPattern *pattern, uint64_t frame_number)
{
  const HdrCanvas *canvas = &pattern->canvas;
  /* Even, to keep clear of its neighbours' chroma. 8 pixels in HD. */
  const int unit = 2 * MAX (canvas->width / 480, 1), size = 6 * unit;
  const int n_places = MAX ((canvas->width - size) / unit + 1, 2);
  const int left = (int) (frame_number % n_places) * unit;
  const int top = MAX (canvas->height - size - unit, 0) / 4 * 4;

  /* White in a black border shows on any background. */
  hdr_pattern_add (pattern, (HdrBox){ left, top, left + size, top + size }, hdr_signal_grey (0));
  hdr_pattern_add (pattern,
      (HdrBox){ left + unit, top + unit, left + size - unit, top + size - unit },
      hdr_signal_grey (level_of_luminance (canvas->color.transfer, HDR_REFERENCE_WHITE)));
}

void
hdr_pattern_add_flash (HdrPattern *pattern, bool is_lit)
{
  const double white = level_of_luminance (pattern->canvas.color.transfer, HDR_REFERENCE_WHITE);

  hdr_pattern_add_scaled (pattern, (HdrBox){ 1720, 96, 1880, 256 }, hdr_signal_grey (0));
  hdr_pattern_add_scaled (
      pattern, (HdrBox){ 1736, 112, 1864, 240 }, hdr_signal_grey (is_lit ? white : 0));
}
