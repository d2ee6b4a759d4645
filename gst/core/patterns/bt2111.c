/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/bt2111.h"

#include <glib.h>
#include <stdint.h>

/* The standard's tables, since several of its values lie too near half a code to derive. Narrow
 * range at 12 bits is four times that at 10; full range is not. */
typedef struct {
  uint16_t narrow, full_10, full_12;
} Level;

static const Level white = { 940, 1023, 4095 }, grey_40 = { 414, 409, 1638 };
static const Level percent_75 = { 721, 767, 3071 }, percent_58 = { 573, 594, 2378 };
static const Level minus_2 = { 48, 0, 0 }, plus_2 = { 80, 19, 75 }, plus_4 = { 99, 41, 164 };

/* -7%, 0% to 100% in tens, 109%. */
static const Level stair[] = { { 4, 0, 0 }, { 64, 0, 0 }, { 152, 102, 410 }, { 239, 205, 819 },
  { 327, 307, 1229 }, { 414, 409, 1638 }, { 502, 512, 2048 }, { 590, 614, 2457 },
  { 677, 716, 2867 }, { 765, 818, 3276 }, { 852, 921, 3686 }, { 940, 1023, 4095 },
  { 1019, 1023, 4095 } };
static const int stair_edges[] = { 240, 446, 549, 652, 755, 858, 960, 1062, 1165, 1268, 1371, 1474,
  1577, 1680 };

/* White, yellow, cyan, green, magenta, red, blue. */
#define N_BARS 7
static const bool bar_is_lit[N_BARS][3] = { { 1, 1, 1 }, { 1, 1, 0 }, { 0, 1, 1 }, { 0, 1, 0 },
  { 1, 0, 1 }, { 1, 0, 0 }, { 0, 0, 1 } };
static const int bar_edges[N_BARS + 1] = { 240, 446, 652, 858, 1062, 1268, 1474, 1680 };

/* 100% BT.709 bars from yellow on: by scene light in HLG, by display light in PQ. */
static const uint16_t bt709_in_hlg[N_BARS - 1][3] = { { 713, 719, 316 }, { 538, 709, 718 },
  { 512, 706, 296 }, { 651, 286, 705 }, { 639, 269, 164 }, { 227, 147, 702 } };
static const Level bt709_in_pq[N_BARS - 1][3] = {
  { { 569, 589, 2359 }, { 572, 593, 2373 }, { 381, 370, 1483 } },
  { { 485, 491, 1967 }, { 566, 586, 2348 }, { 571, 592, 2371 } },
  { { 474, 479, 1918 }, { 565, 585, 2342 }, { 368, 355, 1423 } },
  { { 537, 552, 2209 }, { 362, 348, 1391 }, { 564, 584, 2339 } },
  { { 531, 545, 2181 }, { 351, 335, 1339 }, { 257, 225, 901 } },
  { { 318, 296, 1186 }, { 236, 201, 806 }, { 563, 582, 2331 } },
};
static const int bt709_lefts[N_BARS - 1] = { 0, 80, 160, 1680, 1760, 1840 };

/* From the first bar on: `lead` pixels at the lowest code, `width` of ramp, then the highest. */
typedef struct {
  int lead, width, first, last, step;
} Ramp;

/* By range, by 10 and 12 bits, and by 2K, 4K and 8K. */
static const Ramp ramps[2][2][3] = {
  [HDR_RANGE_NARROW] = {
      { { 559, 1014, 5, 1018, 1 }, { 1118, 2028, 5, 1018, 1 }, { 2236, 4056, 5, 1018, 1 } },
      { { 559, 1015, 20, 4076, 4 }, { 1117, 2031, 18, 4078, 2 }, { 2233, 4062, 17, 4078, 1 } },
  },
  [HDR_RANGE_FULL] = {
      { { 618, 1022, 1, 1022, 1 }, { 1236, 2044, 1, 1022, 1 }, { 2472, 4088, 1, 1022, 1 } },
      { { 618, 1023, 4, 4092, 4 }, { 1236, 2047, 2, 4094, 2 }, { 2472, 4094, 1, 4094, 1 } },
  },
};

enum {
  SIDE = 240,
  BARS_TOP = 90,
  STAIR_TOP = 630,
  RAMP_TOP = 720,
  FOOT_TOP = 810,
};

static bool
uses_12_bit_tables (const HdrCanvas *canvas)
{
  return canvas->depth > 10;
}

static HdrQuantization
table_quantization (const HdrCanvas *canvas)
{
  return hdr_quantization (uses_12_bit_tables (canvas) ? 12 : 10, canvas->color.range, false);
}

static double
level_signal (const HdrCanvas *canvas, Level level)
{
  const HdrQuantization codes = table_quantization (canvas);

  if (canvas->color.range == HDR_RANGE_NARROW)
    return hdr_narrow_level (level.narrow);
  return hdr_dequantize (&codes, uses_12_bit_tables (canvas) ? level.full_12 : level.full_10);
}

static void
add_grey (HdrPattern *pattern, HdrBox box, Level level)
{
  hdr_pattern_add_scaled (pattern, box, hdr_signal_grey (level_signal (&pattern->canvas, level)));
}

static HdrSignalColor
bar_color (int bar, double level)
{
  HdrSignalColor color;

  for (int c = 0; c < 3; c++)
    color.rgb[c] = bar_is_lit[bar][c] ? level : 0;
  return color;
}

static void
add_bars (HdrPattern *pattern, int top, int bottom, Level level)
{
  for (int bar = 0; bar < N_BARS; bar++)
    hdr_pattern_add_scaled (pattern, (HdrBox){ bar_edges[bar], top, bar_edges[bar + 1], bottom },
        bar_color (bar, level_signal (&pattern->canvas, level)));
}

static void
add_ramp (HdrPattern *pattern)
{
  const HdrCanvas *canvas = &pattern->canvas;
  const HdrQuantization codes = table_quantization (canvas);
  const int size =
      (canvas->width >= 2 * HDR_LAYOUT_WIDTH) + (canvas->width >= 4 * HDR_LAYOUT_WIDTH);
  const Ramp *ramp = &ramps[canvas->color.range][uses_12_bit_tables (canvas)][size];
  const int table_width = HDR_LAYOUT_WIDTH << size, start = (SIDE << size) + ramp->lead;
  const HdrBox row =
      hdr_canvas_scale (canvas, (HdrBox){ SIDE, RAMP_TOP, HDR_LAYOUT_WIDTH, FOOT_TOP });
  const int left = hdr_scale_edge (start, table_width, canvas->width);
  const int right = hdr_scale_edge (start + ramp->width, table_width, canvas->width);

  hdr_pattern_add (pattern, (HdrBox){ row.left, row.top, left, row.bottom },
      hdr_signal_grey (hdr_dequantize (&codes, (int) codes.min)));
  hdr_pattern_add_ramp (pattern, (HdrBox){ left, row.top, right, row.bottom },
      hdr_dequantize (&codes, ramp->first), hdr_dequantize (&codes, ramp->last),
      (ramp->last - ramp->first) / ramp->step + 1);
  hdr_pattern_add (pattern, (HdrBox){ right, row.top, row.right, row.bottom },
      hdr_signal_grey (hdr_dequantize (&codes, (int) codes.max)));
}

/* A 100% BT.709 bar on an SDR signal's own primaries, by display light. */
static HdrSignalColor
bt709_in_sdr (const HdrPrimaries *primaries, int bar)
{
  const HdrMatrix convert = hdr_primaries_convert (&hdr_primaries_bt709, primaries);
  HdrSignalColor color = bar_color (bar, 1);

  if (hdr_primaries_equal (primaries, &hdr_primaries_bt709))
    return color;
  hdr_matrix_apply (&convert, color.rgb);
  for (int c = 0; c < 3; c++)
    color.rgb[c] = hdr_mirrored_power (CLAMP (color.rgb[c], 0, 1), 1 / HDR_SDR_DISPLAY_GAMMA);
  return color;
}

static HdrSignalColor
bt709_color (const HdrCanvas *canvas, int bar)
{
  HdrSignalColor color;

  if (canvas->color.transfer == HDR_TRANSFER_SDR)
    return bt709_in_sdr (&canvas->color.primaries, bar);
  for (int c = 0; c < 3; c++)
    color.rgb[c] = canvas->color.transfer == HDR_TRANSFER_HLG
        ? hdr_narrow_level (bt709_in_hlg[bar - 1][c])
        : level_signal (canvas, bt709_in_pq[bar - 1][c]);
  return color;
}

static void
add_foot (HdrPattern *pattern, Level reference)
{
  for (int bar = 1; bar < N_BARS; bar++) {
    const int left = bt709_lefts[bar - 1];

    hdr_pattern_add_scaled (pattern, (HdrBox){ left, FOOT_TOP, left + SIDE / 3, HDR_LAYOUT_HEIGHT },
        bt709_color (&pattern->canvas, bar));
  }
  add_grey (pattern, (HdrBox){ 376, FOOT_TOP, 446, HDR_LAYOUT_HEIGHT }, minus_2);
  add_grey (pattern, (HdrBox){ 514, FOOT_TOP, 584, HDR_LAYOUT_HEIGHT }, plus_2);
  add_grey (pattern, (HdrBox){ 652, FOOT_TOP, 722, HDR_LAYOUT_HEIGHT }, plus_4);
  add_grey (pattern, (HdrBox){ 960, FOOT_TOP, 1398, HDR_LAYOUT_HEIGHT }, reference);
}

void
hdr_pattern_add_bt2111 (HdrPattern *pattern)
{
  const Level reference =
      pattern->canvas.color.transfer == HDR_TRANSFER_PQ ? percent_58 : percent_75;

  add_grey (pattern, (HdrBox){ 0, 0, HDR_LAYOUT_WIDTH, STAIR_TOP }, grey_40);
  add_bars (pattern, 0, BARS_TOP, white);
  add_bars (pattern, BARS_TOP, STAIR_TOP, reference);
  add_grey (pattern, (HdrBox){ 0, STAIR_TOP, HDR_LAYOUT_WIDTH, RAMP_TOP }, reference);
  for (size_t i = 0; i < G_N_ELEMENTS (stair); i++)
    add_grey (
        pattern, (HdrBox){ stair_edges[i], STAIR_TOP, stair_edges[i + 1], RAMP_TOP }, stair[i]);
  add_ramp (pattern);
  add_foot (pattern, reference);
}
