/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between memory and rows of codes. Memory limits their speed, so AVX-512 uses them too. The ends
 * of a row are left to the C kernels. */
#include "kernels/x86/vector.h"

#define WORDS 16 /* in a vector */

typedef uint16_t Words __attribute__ ((vector_size (2 * WORDS)));

INLINE Words
load_words (const void *src)
{
  return (Words) _mm256_loadu_si256 (src);
}

INLINE void
store_words (void *dst, Words words)
{
  _mm256_storeu_si256 (dst, (__m256i) words);
}

INLINE Words
load_halves (const void *low, const void *high)
{
  return (Words) _mm256_loadu2_m128i (high, low);
}

INLINE Words
in_both_halves (__m128i half)
{
  return (Words) _mm256_broadcastsi128_si256 (half);
}

/* Within each half; an index of -1 gives zero. */
#define SHUFFLE_BYTES(words, ...)                                                                  \
  ((Words) _mm256_shuffle_epi8 (                                                                   \
      (__m256i) (words), (__m256i) in_both_halves (_mm_setr_epi8 (__VA_ARGS__))))
#define FACTORS(...) in_both_halves (_mm_setr_epi16 (__VA_ARGS__))
#define SWAP_MIDDLE_QUARTERS(words) ((Words) _mm256_permute4x64_epi64 ((__m256i) (words), 0xd8))

INLINE Words
shift_right (Words words, int shift)
{
  return (Words) _mm256_srl_epi16 ((__m256i) words, _mm_cvtsi32_si128 (shift));
}

static void
unpack_words (uint16_t *codes, const uint8_t *src, int n, int shift, int mask)
{
  int i = 0;

  for (; i + WORDS <= n; i += WORDS)
    store_words (codes + i, shift_right (load_words (src + 2 * i), shift) & (uint16_t) mask);
  hdr_c_rows.unpack_words (codes + i, src + 2 * i, n - i, shift, mask);
}

static void
pack_words (uint8_t *dst, const uint16_t *codes, int n, int shift)
{
  int i = 0;

  for (; i + WORDS <= n; i += WORDS)
    store_words (dst + 2 * i, load_words (codes + i) * (uint16_t) (1 << shift));
  hdr_c_rows.pack_words (dst + 2 * i, codes + i, n - i, shift);
}

static void
unpack_word_pairs (uint16_t *a, uint16_t *b, const uint8_t *src, int n, int shift)
{
  int i = 0;

  for (; i + WORDS / 2 <= n; i += WORDS / 2) {
    const Words sorted = SHUFFLE_BYTES (shift_right (load_words (src + 4 * i), shift), 0, 1, 4, 5,
        8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);

    _mm256_storeu2_m128i (
        (void *) (b + i), (void *) (a + i), (__m256i) SWAP_MIDDLE_QUARTERS (sorted));
  }
  hdr_c_rows.unpack_word_pairs (a + i, b + i, src + 4 * i, n - i, shift);
}

static void
pack_word_pairs (uint8_t *dst, const uint16_t *a, const uint16_t *b, int n, int shift)
{
  int i = 0;

  for (; i + WORDS / 2 <= n; i += WORDS / 2) {
    const Words pairs = (Words) ((Bits) load_codes (a + i) | (Bits) load_codes (b + i) << 16);

    store_words (dst + 4 * i, pairs * (uint16_t) (1 << shift));
  }
  hdr_c_rows.pack_word_pairs (dst + 4 * i, a + i, b + i, n - i, shift);
}

static void
blend (uint16_t *dst, const uint16_t *a, const uint16_t *b, int eighths, int n)
{
  for (int i = 0; i < n; i += WORDS)
    store_words (dst + i,
        load_words (a + i) * (uint16_t) (8 - eighths) + load_words (b + i) * (uint16_t) eighths);
}

#define FROM_PIXEL(codes, x)                                                                       \
  ((uint16_t *const[3]){ (codes)[0] + (x), (codes)[1] + (x) / 2, (codes)[2] + (x) / 2 })

/* In v210 and UYVP each sample lies in two bytes. A shuffle fetches them, and a multiplication
 * stands for a shift that differs from sample to sample. Each half of a vector holds one group. */
#define V210_PIXELS 12
#define V210_BYTES 32

static void
unpack_v210 (uint16_t *const codes[3], const uint8_t *src, int n)
{
  uint16_t *y = codes[0], *cb = codes[1], *cr = codes[2];
  int x = 0;

  for (; x + V210_PIXELS <= n; x += V210_PIXELS, src += V210_BYTES) {
    const Words groups = load_words (src);
    const Words luma =
        SHUFFLE_BYTES (groups, 1, 2, 4, 5, 6, 7, 9, 10, 12, 13, 14, 15, -1, -1, -1, -1) *
            FACTORS (16, 64, 4, 16, 64, 4, 0, 0) >>
        6;
    /* The first group's samples end each quarter and the second's begin it, so that they meet. */
    const Words chroma = (Words) _mm256_shuffle_epi8 ((__m256i) groups,
        _mm256_setr_epi8 (-1, -1, 0, 1, 5, 6, 10, 11, -1, -1, 2, 3, 8, 9, 13, 14, 0, 1, 5, 6, 10,
            11, -1, -1, 2, 3, 8, 9, 13, 14, -1, -1));
    const Words factors = { 0, 64, 16, 4, 0, 4, 64, 16, 64, 16, 4, 0, 4, 64, 16, 0 };

    store_words (y + x,
        (Words) _mm256_permutevar8x32_epi32 (
            (__m256i) luma, _mm256_setr_epi32 (0, 1, 2, 4, 5, 6, 7, 7)));
    _mm256_storeu2_m128i ((void *) (cr + x / 2), (void *) (cb + x / 2),
        _mm256_bsrli_epi128 ((__m256i) SWAP_MIDDLE_QUARTERS (chroma * factors >> 6), 2));
  }
  hdr_c_rows.unpack_v210 (FROM_PIXEL (codes, x), src, n - x);
}

static void
pack_v210 (uint8_t *dst, uint16_t *const codes[3], int n)
{
  const uint16_t *y = codes[0], *cb = codes[1], *cr = codes[2];
  int x = 0;

  for (; x + V210_PIXELS <= n; x += V210_PIXELS, dst += V210_BYTES) {
    /* Loads that start early put each group's samples in its own half. */
    const Words luma =
        load_words (y + x - 2) * (Words){ 0, 0, 4, 1, 16, 4, 1, 16, 4, 1, 16, 4, 1, 16, 0, 0 };
    const Words both = (Words) _mm256_blend_epi32 (
        (__m256i) in_both_halves (_mm_loadu_si128 ((const void *) (cb + x / 2 - 1))),
        (__m256i) load_words (cr + x / 2 - 5), 0x3c);
    const Words chroma = both * (Words){ 0, 1, 4, 16, 0, 16, 1, 4, 16, 1, 4, 0, 1, 4, 16, 0 };

    store_words (dst,
        (Words) (_mm256_shuffle_epi8 ((__m256i) luma,
                     _mm256_setr_epi8 (-1, 4, 5, -1, 6, 7, 8, 9, -1, 10, 11, -1, 12, 13, 14, 15, -1,
                         0, 1, -1, 2, 3, 4, 5, -1, 6, 7, -1, 8, 9, 10, 11)) |
            _mm256_shuffle_epi8 ((__m256i) chroma,
                _mm256_setr_epi8 (2, 3, 10, 11, -1, 4, 5, -1, 12, 13, 6, 7, -1, 14, 15, -1, 8, 9, 0,
                    1, -1, 10, 11, -1, 2, 3, 12, 13, -1, 4, 5, -1))));
  }
  hdr_c_rows.pack_v210 (dst, FROM_PIXEL (codes, x), n - x);
}

/* Four groups of four pixels in ten bytes. The last access runs on into the pixels that follow. */
#define UYVP_PIXELS 16
#define UYVP_BYTES 40
#define UYVP_OVERRUN_PIXELS 4

/* Y Y Y Y Cb Cb Cr Cr in each half. */
INLINE __m256i
uyvp_samples (const uint8_t *src)
{
  const Words sorted =
      SHUFFLE_BYTES (load_halves (src, src + 20), 2, 1, 4, 3, 7, 6, 9, 8, 1, 0, 6, 5, 3, 2, 8, 7);

  return (__m256i) (sorted * FACTORS (4, 64, 4, 64, 1, 1, 16, 16) >> 6);
}

static void
unpack_uyvp (uint16_t *const codes[3], const uint8_t *src, int n)
{
  uint16_t *y = codes[0], *cb = codes[1], *cr = codes[2];
  int x = 0;

  for (; x + UYVP_PIXELS + UYVP_OVERRUN_PIXELS <= n; x += UYVP_PIXELS, src += UYVP_BYTES) {
    const __m256i first = uyvp_samples (src), second = uyvp_samples (src + 10);

    store_words (y + x, (Words) _mm256_unpacklo_epi64 (first, second));
    _mm256_storeu2_m128i ((void *) (cr + x / 2), (void *) (cb + x / 2),
        (__m256i) SWAP_MIDDLE_QUARTERS (_mm256_unpackhi_epi32 (first, second)));
  }
  hdr_c_rows.unpack_uyvp (FROM_PIXEL (codes, x), src, n - x);
}

static void
pack_uyvp (uint8_t *dst, uint16_t *const codes[3], int n)
{
  const uint16_t *y = codes[0], *cb = codes[1], *cr = codes[2];
  int x = 0;

  for (; x + UYVP_PIXELS + UYVP_OVERRUN_PIXELS <= n; x += UYVP_PIXELS, dst += UYVP_BYTES) {
    const Words luma = load_words (y + x) * FACTORS (16, 1, 16, 1, 16, 1, 16, 1);
    const Words chroma = SWAP_MIDDLE_QUARTERS (load_halves (cb + x / 2, cr + x / 2)) *
        FACTORS (64, 64, 64, 64, 4, 4, 4, 4);
    const __m256i first =
        (__m256i) (SHUFFLE_BYTES (luma, -1, 1, 0, 3, 2, -1, 5, 4, 7, 6, -1, -1, -1, -1, -1, -1) |
            SHUFFLE_BYTES (chroma, 1, 0, 9, 8, -1, 3, 2, 11, 10, -1, -1, -1, -1, -1, -1, -1));
    const __m256i second = (__m256i) (SHUFFLE_BYTES (luma, -1, 9, 8, 11, 10, -1, 13, 12, 15, 14, -1,
                                          -1, -1, -1, -1, -1) |
        SHUFFLE_BYTES (chroma, 5, 4, 13, 12, -1, 7, 6, 15, 14, -1, -1, -1, -1, -1, -1, -1));

    _mm_storeu_si128 ((void *) dst, _mm256_castsi256_si128 (first));
    _mm_storeu_si128 ((void *) (dst + 10), _mm256_castsi256_si128 (second));
    _mm_storeu_si128 ((void *) (dst + 20), _mm256_extracti128_si256 (first, 1));
    _mm_storeu_si128 ((void *) (dst + 30), _mm256_extracti128_si256 (second, 1));
  }
  hdr_c_rows.pack_uyvp (dst, FROM_PIXEL (codes, x), n - x);
}

void
hdr_kernels_init_avx2_rows (HdrKernels *kernels)
{
  kernels->row.unpack_words = unpack_words;
  kernels->row.pack_words = pack_words;
  kernels->row.unpack_word_pairs = unpack_word_pairs;
  kernels->row.pack_word_pairs = pack_word_pairs;
  kernels->row.unpack_v210 = unpack_v210;
  kernels->row.pack_v210 = pack_v210;
  kernels->row.unpack_uyvp = unpack_uyvp;
  kernels->row.pack_uyvp = pack_uyvp;
  kernels->row.blend = blend;
}
