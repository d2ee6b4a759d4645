/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filters, written for the compiler to vectorise in lanes of the type `Sum`. Define that and
 * NAME () before each inclusion.
 *
 * Sums are in 32nds and leave out the centre sample, so they stay within 24 times the largest code:
 * 16 bits hold them for video of up to 10. */

#define TAPS_INLINE static inline __attribute__ ((always_inline))
#define SAMPLE(frame, dy) ((Sum) in->rows[frame][HDR_TAPS_REACH + (dy)][x])

TAPS_INLINE Sum
NAME (min) (Sum a, Sum b)
{
  return a < b ? a : b;
}

TAPS_INLINE Sum
NAME (max) (Sum a, Sum b)
{
  return a > b ? a : b;
}

/* The taps -1, 2, -1, this many rows apart. */
TAPS_INLINE Sum
NAME (peak) (const HdrTapsInput *in, int frame, int rows, int x)
{
  return 2 * SAMPLE (frame, 0) - SAMPLE (frame, -rows) - SAMPLE (frame, rows);
}

/* How far a sample ranges over the three frames. */
TAPS_INLINE Sum
NAME (change) (const HdrTapsInput *in, int dy, int x)
{
  const Sum now = SAMPLE (HDR_TAPS_NOW, dy);
  const Sum before = SAMPLE (HDR_TAPS_BEFORE, dy), after = SAMPLE (HDR_TAPS_AFTER, dy);

  return NAME (max) (now, NAME (max) (before, after)) -
      NAME (min) (now, NAME (min) (before, after));
}

/* There is no threshold to flicker about, and nothing of another frame gets into this one. */
TAPS_INLINE Sum
NAME (still_detail) (const HdrTapsInput *in, int x)
{
  const Sum motion = NAME (max) (
      NAME (change) (in, 0, x), NAME (max) (NAME (change) (in, -2, x), NAME (change) (in, 2, x)));
  const Sum detail = 2 * NAME (peak) (in, HDR_TAPS_NOW, 2, x), loss = 16 * motion;

  return detail - NAME (max) (NAME (min) (detail, loss), -loss);
}

TAPS_INLINE void
NAME (filter_row) (uint16_t *restrict out, const HdrTapsInput *in, HdrInterlaceMode mode, int n)
{
  for (int x = 0; x < n; x++) {
    const Sum centre = SAMPLE (HDR_TAPS_NOW, 0);
    Sum sum = NAME (peak) (in, HDR_TAPS_NOW, 3, x) - 9 * NAME (peak) (in, HDR_TAPS_NOW, 1, x) + 16;

    if (mode == HDR_INTERLACE_VERTICAL_TEMPORAL)
      sum += NAME (peak) (in, HDR_TAPS_BEFORE, 2, x) + NAME (peak) (in, HDR_TAPS_AFTER, 2, x);
    if (mode == HDR_INTERLACE_MOTION_ADAPTIVE)
      sum += NAME (still_detail) (in, x);

    const Sum code = NAME (max) (centre + (sum >> 5), NAME (min) (in->min, centre));

    out[x] = NAME (min) (code, NAME (max) (in->max, centre));
  }
}

/* A loop for each mode, over a copy of the input that no store can alias. */
TAPS_INLINE void
NAME (taps) (uint16_t *restrict out, const HdrTapsInput *input, HdrInterlaceMode mode, int n)
{
  const HdrTapsInput in = *input;

  switch (mode) {
    case HDR_INTERLACE_VERTICAL:
      NAME (filter_row) (out, &in, HDR_INTERLACE_VERTICAL, n);
      break;
    case HDR_INTERLACE_VERTICAL_TEMPORAL:
      NAME (filter_row) (out, &in, HDR_INTERLACE_VERTICAL_TEMPORAL, n);
      break;
    case HDR_INTERLACE_MOTION_ADAPTIVE:
      NAME (filter_row) (out, &in, HDR_INTERLACE_MOTION_ADAPTIVE, n);
      break;
  }
}

#undef Sum
#undef NAME
