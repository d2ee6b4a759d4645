/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filter, written for the compiler to vectorise in lanes of the type `Sum`. Define that and
 * NAME () before each inclusion.
 *
 * A missing sample is interpolated in its own field. As in Weston's three-field filter, the fields
 * on either side add the vertical detail that one field lacks. The result is then held within a
 * margin of the woven sample, which is the mean of those two fields, and the margin is zero where
 * nothing moves. No step has a threshold to flicker about. The weights were fitted to footage and
 * to pans of photographs, text and flat shapes.
 *
 * Sums are in 64ths and stay within 31 times the largest code, so 16 bits hold them for video of up
 * to 10. */

#define FILTER_INLINE static inline __attribute__ ((always_inline))
#define BLOCK HDR_DEINTERLACE_BLOCK
#define SAMPLE(field, dy)                                                                          \
  ((Sum) (in->lines[HDR_FIELD_##field][HDR_DEINTERLACE_LINES + (dy)][x] & in->used_bits))
/* How much the lines above and below differ in another field of the present one's parity. */
#define CHANGE(field)                                                                              \
  (NAME (magnitude) (SAMPLE (field, -1) - SAMPLE (PRESENT, -1)) +                                  \
      NAME (magnitude) (SAMPLE (field, 1) - SAMPLE (PRESENT, 1)))
#define DETAIL(field) ((Sum) (2 * SAMPLE (field, 0) - SAMPLE (field, -2) - SAMPLE (field, 2)))

FILTER_INLINE Sum
NAME (min) (Sum a, Sum b)
{
  return a < b ? a : b;
}

FILTER_INLINE Sum
NAME (max) (Sum a, Sum b)
{
  return a > b ? a : b;
}

FILTER_INLINE Sum
NAME (clamp) (Sum value, Sum min, Sum max)
{
  return NAME (min) (NAME (max) (value, min), max);
}

FILTER_INLINE Sum
NAME (magnitude) (Sum value)
{
  return value < 0 ? -value : value;
}

/* The taps are -k, 32 + k, 32 + k and -k, and `extra` is added to their sum. */
FILTER_INLINE Sum
NAME (estimate) (const HdrDeinterlaceInput *in, Sum k, Sum extra, int x)
{
  const Sum near = SAMPLE (PRESENT, -1) + SAMPLE (PRESENT, 1), mean = near >> 1;
  const Sum far = SAMPLE (PRESENT, -3) + SAMPLE (PRESENT, 3);
  const Sum sum = k * (near - far) + extra + 32 * (near & 1) + 32;

  return NAME (clamp) (mean + (sum >> 6), NAME (min) (in->min, mean), NAME (max) (in->max, mean));
}

FILTER_INLINE Sum
NAME (motion) (const HdrDeinterlaceInput *in, int x)
{
  return NAME (max) (NAME (magnitude) (SAMPLE (PREVIOUS, 0) - SAMPLE (NEXT, 0)),
      NAME (max) (CHANGE (EARLIER), CHANGE (LATER)) >> 1);
}

/* Detail is dropped as far as the two fields disagree or move, since it would be a ghost. A steep
 * slope explains much of both by a movement of less than a line, which leaves the detail good. */
FILTER_INLINE Sum
NAME (trusted_detail) (const HdrDeinterlaceInput *in, Sum motion, int x)
{
  const Sum detail = DETAIL (PREVIOUS) + DETAIL (NEXT);
  const Sum disagreement = NAME (magnitude) (DETAIL (PREVIOUS) - DETAIL (NEXT));
  const Sum slope = NAME (magnitude) (SAMPLE (PRESENT, -1) - SAMPLE (PRESENT, 1));
  const Sum doubt = NAME (max) (disagreement + motion - slope, 0);

  return detail - NAME (clamp) (detail, -doubt, doubt);
}

/* A woven sample that lies beyond the lines above and below is a tooth of a comb, unless it is also
 * a peak in its own fields, as a thin line is. A tooth widens the margin, but only with motion. */
FILTER_INLINE Sum
NAME (margin) (const HdrDeinterlaceInput *in, Sum woven, Sum motion, int x)
{
  const Sum above = SAMPLE (PRESENT, -1), below = SAMPLE (PRESENT, 1);
  const Sum tooth = NAME (magnitude) (
      woven - NAME (clamp) (woven, NAME (min) (above, below), NAME (max) (above, below)));
  const Sum peak = NAME (magnitude) (DETAIL (PREVIOUS) + DETAIL (NEXT)) >> 2;

  return NAME (clamp) (motion + tooth + (tooth >> 1) - peak, motion >> 2, 16 * motion);
}

/* The loops work on a copy of the input, which no store can alias. */
FILTER_INLINE void
NAME (interpolate) (uint16_t *restrict out, const HdrDeinterlaceInput *input, int n)
{
  const HdrDeinterlaceInput copy = *input;

  for (int x = 0; x < n; x++)
    out[x] = NAME (estimate) (&copy, 4, 0, x);
}

/* A thin object can cross a sample unseen by all but the one opposite field. Its motion shows
 * nearby, though, so the margin is the most that there is in three blocks. */
FILTER_INLINE void
NAME (adapt_one_sided) (uint16_t *restrict out, const HdrDeinterlaceInput *input, int n)
{
  const HdrDeinterlaceInput copy = *input, *in = &copy;

  for (int start = 0; start < n; start += BLOCK) {
    Sum margin = 0;

    for (int x = MAX (start - BLOCK, 0); x < MIN (start + 2 * BLOCK, n); x++)
      margin = NAME (max) (margin, NAME (motion) (in, x));
    for (int x = start; x < MIN (start + BLOCK, n); x++)
      out[x] = NAME (clamp) (
          NAME (estimate) (in, 4, 0, x), SAMPLE (NEXT, 0) - margin, SAMPLE (NEXT, 0) + margin);
  }
}

FILTER_INLINE Sum
NAME (adapted) (const HdrDeinterlaceInput *in, int x)
{
  const Sum woven = (Sum) (SAMPLE (PREVIOUS, 0) + SAMPLE (NEXT, 0) + 1) >> 1;
  const Sum motion = NAME (motion) (in, x), margin = NAME (margin) (in, woven, motion, x);
  const Sum estimate = NAME (estimate) (in, 5, 5 * NAME (trusted_detail) (in, motion, x), x);

  return NAME (clamp) (estimate, woven - margin, woven + margin);
}

FILTER_INLINE void
NAME (adapt) (uint16_t *restrict out, const HdrDeinterlaceInput *input, int n)
{
  HdrDeinterlaceInput copy = *input;
  int x = 0;

  for (; x + BLOCK <= n; x += BLOCK) {
    for (int field = 0; field < HDR_N_FIELDS; field++)
      hdr_prefetch_advance (&copy.ahead[field]);
    for (int i = 0; i < BLOCK; i++)
      out[x + i] = NAME (adapted) (&copy, x + i);
  }
  for (; x < n; x++)
    out[x] = NAME (adapted) (&copy, x);
}

#undef Sum
#undef NAME
