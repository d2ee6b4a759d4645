/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All of it is written so that the compiler keeps to lanes of 16 bits. */
#include "scale/ringing-loops.h"

#if HDR_X86_LANES
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__ ((always_inline))
#define MAX_LEVEL (UINT16_MAX >> HDR_RINGING_HEADROOM)

INLINE int16_t
times (int16_t value, int16_t in_65536ths)
{
  return (int16_t) (value * in_65536ths >> 16);
}

INLINE uint16_t
midway (uint16_t a, uint16_t b)
{
  return (uint16_t) ((a + b + 1) >> 1);
}

static void
mix_chroma (uint16_t *restrict out, const uint16_t *above, const uint16_t *below, int eighths,
    int n, const HdrRingingCoding *coding)
{
  const uint16_t gain = 1 << coding->shift, weight = (uint16_t) eighths, rest = 8 - weight;

  if (eighths == 0)
    for (int i = 0; i < n; i++)
      out[i] = above[i] * gain;
  else
    for (int i = 0; i < n; i++)
      out[i] = (uint16_t) (above[i] * gain) / 8 * rest + (uint16_t) (below[i] * gain) / 8 * weight;
}

INLINE uint16_t
lift_of (uint16_t cb, uint16_t cr, const HdrRingingCoding *coding)
{
  const int16_t b = (int16_t) (cb ^ 0x8000), r = (int16_t) (cr ^ 0x8000);
  const int16_t red = times (r, coding->cr_to_red), blue = times (b, coding->cb_to_blue);
  const int16_t green = (int16_t) (times (b, coding->cb_to_green) + times (r, coding->cr_to_green));
  const int16_t larger = MAX (red, blue);

  return (uint16_t) MAX (larger, green);
}

static void
find_lift (uint16_t *restrict lift, const uint16_t *cb, const uint16_t *cr, int n,
    const HdrRingingCoding *given)
{
  const HdrRingingCoding coding = *given;

  if (!coding.is_halved) {
    for (int i = 0; i < n; i++)
      lift[i] = lift_of (cb[i], cr[i], &coding);
  } else if (!coding.is_centered) {
    for (int i = 0; i < n; i++) {
      lift[2 * i] = lift_of (cb[i], cr[i], &coding);
      lift[2 * i + 1] = lift_of (midway (cb[i], cb[i + 1]), midway (cr[i], cr[i + 1]), &coding);
    }
  } else {
    for (int i = 0; i < n; i++) {
      lift[2 * i] = lift_of (midway (cb[i], midway (cb[i], cb[i - 1])),
          midway (cr[i], midway (cr[i], cr[i - 1])), &coding);
      lift[2 * i + 1] = lift_of (midway (cb[i], midway (cb[i], cb[i + 1])),
          midway (cr[i], midway (cr[i], cr[i + 1])), &coding);
    }
  }
}

static void
load_levels (uint16_t *restrict levels, uint16_t *restrict lifted, const uint16_t *codes,
    const uint16_t *lift, int n, const HdrRingingCoding *coding)
{
  const uint16_t gain = 1 << coding->shift;

  for (int i = 0; i < n; i++) {
    levels[i] = (uint16_t) (codes[i] * gain) >> HDR_RINGING_HEADROOM;
    lifted[i] = levels[i] + lift[i];
  }
}

static void
load_chroma (uint16_t *restrict chroma, uint16_t *restrict negated, const uint16_t *codes, int n,
    const HdrRingingCoding *coding)
{
  const uint16_t used_bits = UINT16_MAX >> coding->shift;

  for (int i = 0; i < n; i++) {
    chroma[i] = codes[i] & used_bits;
    negated[i] = ~chroma[i];
  }
}

static void
highest_of_rows (
    uint16_t *restrict highest, const uint16_t *const rows[HDR_RINGING_ROWS], bool are_first, int n)
{
  const uint16_t *a = rows[0], *b = rows[1], *c = rows[2], *d = rows[3];

  if (are_first && b == d) {
    for (int i = 0; i < n; i++)
      highest[i] = MAX (a[i], b[i]);
    return;
  }
  for (int i = 0; i < n; i++) {
    const uint16_t upper = MAX (a[i], b[i]), lower = MAX (c[i], d[i]), all = MAX (upper, lower);

    highest[i] = are_first ? all : MAX (all, highest[i]);
  }
}

#if HDR_X86_LANES
/* The work of the shuffles grows with the square of the reduction. */
#define MAX_SHUFFLED_TAPS 8
#define HALF (HDR_RINGING_GROUP / 2)

/* Each half of a vector makes eight columns. It finds the highest from every sample that they span,
 * and then picks those at their starts, which is several times faster than gathering. */
INLINE void
shuffle_columns (uint16_t *highest, const uint16_t *in, const int16_t *starts, int n_taps, int n)
{
  const __m256i first_word = _mm256_set1_epi16 (0x0100);

  for (const int16_t *end = starts + n; starts < end; starts += 2 * HALF, highest += 2 * HALF) {
    const uint16_t *left = in + starts[0], *right = in + starts[HALF];
    const int span = MAX (starts[HALF - 1] - starts[0], starts[2 * HALF - 1] - starts[HALF]);
    const __m256i places = _mm256_loadu_si256 ((const __m256i *) starts);
    const __m256i offsets = _mm256_sub_epi16 (places, _mm256_shuffle_epi8 (places, first_word));
    __m256i bytes =
        _mm256_add_epi16 (_mm256_mullo_epi16 (offsets, _mm256_set1_epi16 (0x0202)), first_word);
    __m256i result = _mm256_setzero_si256 ();

    for (int x = 0; x <= span; x += HALF) {
      /* A byte that is not among these 16 gets its top bit set, which picks zero. */
      const __m256i picks = _mm256_adds_epu8 (bytes, _mm256_set1_epi8 (0x70));
      __m256i found = _mm256_setzero_si256 ();

      for (int t = 0; t < n_taps; t++)
        found = _mm256_max_epu16 (found,
            _mm256_loadu2_m128i (
                (const __m128i *) (right + x + t), (const __m128i *) (left + x + t)));
      result = _mm256_or_si256 (result, _mm256_shuffle_epi8 (found, picks));
      bytes = _mm256_sub_epi8 (bytes, _mm256_set1_epi8 (2 * HALF));
    }
    _mm256_storeu_si256 ((__m256i *) highest, result);
  }
}
#endif

static void
halve_columns (uint16_t *restrict highest, const uint16_t *in, int n)
{
  for (int i = 0; i < n; i++) {
    const uint16_t left = MAX (in[2 * i], in[2 * i + 2]),
                   right = MAX (in[2 * i + 1], in[2 * i + 3]);

    highest[i] = MAX (left, right);
  }
}

static void
double_columns (uint16_t *restrict highest, const uint16_t *in, int n)
{
  for (int i = 0; i <= n / 2; i++)
    highest[2 * i] = highest[2 * i + 1] = MAX (in[i], in[i + 1]);
}

static void
search_columns (
    uint16_t *restrict highest, const uint16_t *in, const int16_t *starts, int length, int n)
{
  for (int i = 0; i < n; i++) {
    const uint16_t *taps = in + starts[i];
    uint16_t found = 0;

    for (int t = 0; t < length; t++)
      found = MAX (found, taps[t]);
    highest[i] = found;
  }
}

static void
highest_of_columns (uint16_t *restrict highest, const uint16_t *in, const HdrColumnLobes *lobes)
{
  const int16_t *starts = lobes->starts;
  const int length = lobes->length, n = lobes->n;

  if (lobes->ratio == 2)
    halve_columns (highest, in + starts[0], n);
  else if (lobes->ratio == 0.5)
    double_columns (highest - (starts[1] - starts[0]), in + starts[0], n);
#if HDR_X86_LANES
  else if (length == 2)
    shuffle_columns (highest, in, starts, 2, n);
  else if (length <= MAX_SHUFFLED_TAPS)
    shuffle_columns (highest, in, starts, length, n);
#endif
  else
    search_columns (highest, in, starts, length, n);
}

INLINE int16_t
with_slack (uint16_t level, const HdrRingingCoding *coding)
{
  const int16_t height = (int16_t) (MAX ((int16_t) level, coding->black) - coding->black);
  const int16_t slack = times (height, (int16_t) (HDR_RINGING_SHARE * 65536));

  return (int16_t) (level + MIN (slack, coding->max_slack));
}

static void
limit_levels (uint16_t *restrict codes, const uint16_t *levels, const uint16_t *lifted,
    const uint16_t *lift, int n, const HdrRingingCoding *given)
{
  const HdrRingingCoding coding = *given;
  const uint16_t gain = 1 << coding.shift, low_bits = (1 << HDR_RINGING_HEADROOM) - 1;
  const int16_t min_level = (int16_t) (coding.min * gain >> HDR_RINGING_HEADROOM);
  const int shift = coding.shift & 15;

  for (int i = 0; i < n; i++) {
    const int16_t for_luma = with_slack (levels[i], &coding);
    const int16_t for_largest = (int16_t) (with_slack (lifted[i], &coding) - lift[i]);
    /* Chroma spreads further than luma, and that must not push black below black. */
    const int16_t visible = MAX (for_largest, coding.black);
    const int16_t lower = MIN (for_luma, visible), legal = MAX (lower, min_level);
    const uint16_t top = (uint16_t) (MIN (legal, MAX_LEVEL) << HDR_RINGING_HEADROOM) | low_bits;
    const uint16_t ceiling = top >> shift;

    codes[i] = MIN (codes[i], ceiling);
  }
}

static void
limit_chroma (uint16_t *restrict codes, const uint16_t *chroma, const uint16_t *negated, int n,
    const HdrRingingCoding *coding)
{
  const uint16_t min = coding->min, max = coding->max;

  for (int i = 0; i < n; i++) {
    const uint16_t lowest = ~negated[i], low = MIN (lowest, max), high = MAX (chroma[i], min);
    const uint16_t raised = MAX (codes[i], low);

    codes[i] = MIN (raised, high);
  }
}

HDR_DEFINE_LOOPS (HdrRingingLoops, hdr_ringing_loops) = { mix_chroma, find_lift, load_levels,
  load_chroma, highest_of_rows, highest_of_columns, limit_levels, limit_chroma };
