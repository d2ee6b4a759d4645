/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The C kernels between memory and rows of codes. */
#include "kernels/backends.h"
#include "picture/bytes.h"

static void
unpack_words (uint16_t *restrict codes, const uint8_t *restrict src, int n, int shift, int mask)
{
  for (int i = 0; i < n; i++)
    codes[i] = hdr_read_word (src + 2 * i) >> shift & mask;
}

static void
pack_words (uint8_t *restrict dst, const uint16_t *restrict codes, int n, int shift)
{
  for (int i = 0; i < n; i++)
    hdr_write_word (dst + 2 * i, codes[i] << shift);
}

static void
unpack_word_pairs (
    uint16_t *restrict a, uint16_t *restrict b, const uint8_t *restrict src, int n, int shift)
{
  for (int i = 0; i < n; i++) {
    a[i] = hdr_read_word (src + 4 * i) >> shift;
    b[i] = hdr_read_word (src + 4 * i + 2) >> shift;
  }
}

static void
pack_word_pairs (uint8_t *restrict dst, const uint16_t *a, const uint16_t *b, int n, int shift)
{
  for (int i = 0; i < n; i++) {
    hdr_write_word (dst + 4 * i, a[i] << shift);
    hdr_write_word (dst + 4 * i + 2, b[i] << shift);
  }
}

static void
unpack_bytes (uint16_t *restrict codes, const uint8_t *restrict src, int n)
{
  for (int i = 0; i < n; i++)
    codes[i] = src[i];
}

static void
pack_bytes (uint8_t *restrict dst, const uint16_t *restrict codes, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = (uint8_t) codes[i];
}

/* v210 holds six pixels in four words: Cb Y Cr, Y Cb Y, Cr Y Cb, Y Cr Y, lowest bits first. */
static void
unpack_v210 (uint16_t *const codes[3], const uint8_t *src, int n)
{
  uint16_t *y = codes[0], *cb = codes[1], *cr = codes[2];

  for (int x = 0; x < n; x += 6, src += 16) {
    uint16_t samples[12];

    for (int i = 0; i < 12; i++)
      samples[i] = hdr_read_dword (src + i / 3 * 4) >> (i % 3 * 10) & 0x3ff;
    for (int i = 0; i < 12; i += 4) {
      *cb++ = samples[i];
      *y++ = samples[i + 1];
      *cr++ = samples[i + 2];
      *y++ = samples[i + 3];
    }
  }
}

/* Cb, Y, Cr, Y of the pair at x. Past the end of the row, the last pixel is repeated. */
static inline void
read_pair (uint32_t samples[4], uint16_t *const codes[3], int x, int n)
{
  const int first = MIN (x, n - 1);

  samples[0] = codes[1][first / 2];
  samples[1] = codes[0][first];
  samples[2] = codes[2][first / 2];
  samples[3] = codes[0][MIN (x + 1, n - 1)];
}

static void
pack_v210 (uint8_t *dst, uint16_t *const codes[3], int n)
{
  for (int x = 0; x < n; x += 6) {
    uint32_t samples[12];

    for (int pair = 0; pair < 3; pair++)
      read_pair (samples + 4 * pair, codes, x + 2 * pair, n);
    for (int i = 0; i < 12; i += 3, dst += 4)
      hdr_write_dword (dst, samples[i] | samples[i + 1] << 10 | samples[i + 2] << 20);
  }
}

/* UYVP holds two pixels in five bytes: Cb Y Cr Y, highest bits first. */
static void
unpack_uyvp (uint16_t *const codes[3], const uint8_t *src, int n)
{
  for (int x = 0; x < n; x += 2, src += 5) {
    const uint32_t head = GUINT32_SWAP_LE_BE (hdr_read_dword (src));

    codes[1][x / 2] = head >> 22;
    codes[0][x] = head >> 12 & 0x3ff;
    codes[2][x / 2] = head >> 2 & 0x3ff;
    codes[0][x + 1] = (head & 3) << 8 | src[4];
  }
}

static void
pack_uyvp (uint8_t *dst, uint16_t *const codes[3], int n)
{
  for (int x = 0; x < n; x += 2, dst += 5) {
    uint32_t samples[4];

    read_pair (samples, codes, x, n);

    const uint32_t head = samples[0] << 22 | samples[1] << 12 | samples[2] << 2 | samples[3] >> 8;

    hdr_write_dword (dst, GUINT32_SWAP_LE_BE (head));
    dst[4] = (uint8_t) samples[3];
  }
}

static void
blend (uint16_t *restrict dst, const uint16_t *a, const uint16_t *b, int eighths, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = a[i] * (8 - eighths) + b[i] * eighths;
}

const HdrRowKernels hdr_c_rows = {
  .unpack_words = unpack_words,
  .pack_words = pack_words,
  .unpack_word_pairs = unpack_word_pairs,
  .pack_word_pairs = pack_word_pairs,
  .unpack_bytes = unpack_bytes,
  .pack_bytes = pack_bytes,
  .unpack_v210 = unpack_v210,
  .pack_v210 = pack_v210,
  .unpack_uyvp = unpack_uyvp,
  .pack_uyvp = pack_uyvp,
  .blend = blend,
};
