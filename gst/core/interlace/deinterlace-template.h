/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filter, written for the compiler to vectorise in lanes of the type `Sum`. Define that and
 * NAME () before each inclusion. */

#define FILTER_INLINE static inline __attribute__ ((always_inline))
#define SAMPLE(field, dy)                                                                          \
  ((Sum) (in->lines[HDR_FIELD_##field][HDR_DEINTERLACE_LINES + (dy)][x] & in->used_bits))
#define BOTH(dy) ((Sum) (SAMPLE (PREVIOUS, dy) + SAMPLE (NEXT, dy)))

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
NAME (distance) (Sum a, Sum b)
{
  const Sum difference = a - b;

  return difference < 0 ? -difference : difference;
}

FILTER_INLINE Sum
NAME (estimate) (const HdrDeinterlaceInput *in, Sum detail, int x)
{
  const Sum near = SAMPLE (PRESENT, -1) + SAMPLE (PRESENT, 1), mean = near >> 1;
  const Sum sum =
      2 * (near - SAMPLE (PRESENT, -3) - SAMPLE (PRESENT, 3)) + detail + 16 * (near & 1) + 16;

  return NAME (min) (
      NAME (max) (mean + (sum >> 5), NAME (min) (in->min, mean)), NAME (max) (in->max, mean));
}

FILTER_INLINE void
NAME (interpolate) (uint16_t *restrict out, const HdrDeinterlaceInput input, int n)
{
  for (int x = 0; x < n; x++)
    out[x] = NAME (estimate) (&input, 0, x);
}

FILTER_INLINE void
NAME (adapt) (uint16_t *restrict out, const HdrDeinterlaceInput input, int n)
{
  const HdrDeinterlaceInput *in = &input;

  for (int x = 0; x < n; x++) {
    const Sum woven = BOTH (0) >> 1;
    const Sum earlier = NAME (distance) (SAMPLE (EARLIER, -1), SAMPLE (PRESENT, -1)) +
        NAME (distance) (SAMPLE (EARLIER, 1), SAMPLE (PRESENT, 1));
    const Sum later = NAME (distance) (SAMPLE (LATER, -1), SAMPLE (PRESENT, -1)) +
        NAME (distance) (SAMPLE (LATER, 1), SAMPLE (PRESENT, 1));
    const Sum margin = 2 *
        NAME (max) (
            NAME (max) (earlier, later), NAME (distance) (SAMPLE (PREVIOUS, 0), SAMPLE (NEXT, 0)));
    const Sum estimate = NAME (estimate) (in, 2 * (2 * BOTH (0) - BOTH (-2) - BOTH (2)), x);

    out[x] = NAME (min) (NAME (max) (estimate, woven - margin), woven + margin);
  }
}

#undef Sum
#undef NAME
