/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "blend/loops.h"

#include <math.h>
#include <string.h>

/* The arrays of one loop never overlap, and there are too many for the compiler to test. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed" /* a sanitizer keeps loops scalar */
#define INDEPENDENT _Pragma ("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT _Pragma ("GCC ivdep")
#endif

/* Far below the smallest key that is not 0. */
#define TINY_KEY 1e-6f

static inline uint64_t
merge_bits (const uint8_t *bytes, size_t size)
{
  uint64_t bits = 0, word = 0;
  size_t i = 0;

  for (; i + sizeof word <= size; i += sizeof word) {
    uint64_t whole;

    memcpy (&whole, bytes + i, sizeof whole);
    bits |= whole;
  }
  if (i < size)
    memcpy (&word, bytes + i, size - i);
  return bits | word;
}

static void
find_keys (uint8_t *cells, const uint8_t *row, size_t row_bytes, size_t cell_bytes, uint64_t mask)
{
  for (size_t at = 0; at < row_bytes; at += cell_bytes, cells++)
    if (!*cells && merge_bits (row + at, MIN (cell_bytes, row_bytes - at)) & mask)
      *cells = 1;
}

static inline float
clamp (float value, float min, float max)
{
  const float raised = MAX (value, min);

  return MIN (raised, max);
}

static void
read_key (uint16_t *key, const HdrRow *signal, int n, int black, const float gains[3])
{
  const uint16_t *a = signal->codes[0], *b = signal->codes[1], *c = signal->codes[2];
  const float g0 = gains[0], g1 = gains[1], g2 = gains[2];

  INDEPENDENT
  for (int i = 0; i < n; i++) {
    const float luma =
        g0 * (float) (a[i] - black) + g1 * (float) (b[i] - black) + g2 * (float) (c[i] - black);

    key[i] = (uint16_t) (int) clamp (luma + 0.5f, 0, HDR_KEY_OPAQUE);
  }
}

static inline uint16_t
mix_word (uint16_t word, float fill, float share, uint16_t mask)
{
  const int code = word & mask;
  const float under = (float) code;

  return (uint16_t) (word - code + (int) (under + share * (fill - under) + 0.5f));
}

static void
fade (uint16_t *codes, int c, int n, const HdrMix *mix)
{
  const HdrMix how = *mix;
  const float black = mix->black[c];

  for (int i = 0; i < n; i++)
    codes[i] = mix_word (codes[i], black, how.opacity, how.mask);
}

static void
mix_straight (uint16_t *codes, const HdrRow *graphic, int c, int n, const HdrMix *mix)
{
  const HdrMix how = *mix;
  const uint16_t *fill = graphic->codes[c], *key = graphic->codes[HDR_ALPHA];
  const float per_key = how.opacity / HDR_KEY_OPAQUE;

  INDEPENDENT
  for (int i = 0; i < n; i++)
    codes[i] = mix_word (codes[i], fill[i] * how.fill_scale, key[i] * per_key, how.mask);
}

/* A linear keyer: fill + (1 - key) x programme. `fill` is in codes from black. */
static inline uint16_t
add_word (uint16_t word, float fill, float share, float black, const HdrMix *how)
{
  const int code = word & how->mask;
  const float under = (float) code, change = fill - share * (under - black);
  const float legal = clamp (under + change, how->min, how->max);
  const float is_touched = share + fabsf (fill) > 0 ? 1 : 0;

  return (uint16_t) (word - code + (int) (under + is_touched * (legal - under) + 0.5f));
}

static void
mix_premultiplied (uint16_t *codes, const HdrRow *graphic, int c, int n, const HdrMix *mix)
{
  const HdrMix how = *mix;
  const uint16_t *fill = graphic->codes[c], *key = graphic->codes[HDR_ALPHA];
  const float per_key = how.opacity / HDR_KEY_OPAQUE, black = mix->black[c];

  INDEPENDENT
  for (int i = 0; i < n; i++)
    codes[i] = add_word (
        codes[i], (fill[i] * how.fill_scale - black) * how.opacity, key[i] * per_key, black, &how);
}

static void
mix_alpha (uint16_t *alpha, const HdrRow *graphic, int n, const HdrMix *mix, bool is_premultiplied)
{
  uint16_t *key = graphic->codes[HDR_ALPHA];
  const float opacity = mix->opacity;

  INDEPENDENT
  for (int i = 0; i < n; i++) {
    const float over = key[i] * opacity;
    const float both = over + alpha[i] * (1 - over / HDR_KEY_OPAQUE);
    const float share = is_premultiplied ? over : HDR_KEY_OPAQUE * over / MAX (both, TINY_KEY);

    alpha[i] = (uint16_t) (both + 0.5f);
    key[i] = (uint16_t) (share + 0.5f);
  }
}

/* The fill follows its key: it takes the opacity, and over a straight programme it is divided by
 * the resulting alpha. */
static void
mix_alpha_premultiplied (
    uint16_t *alpha, const HdrRow *graphic, int n, const HdrMix *mix, bool is_premultiplied)
{
  const float opacity = mix->opacity;

  mix_alpha (alpha, graphic, n, mix, is_premultiplied);
  for (int c = 0; c < 3; c++) {
    uint16_t *fill = graphic->codes[c];
    const float black = mix->black[c] / mix->fill_scale;

    INDEPENDENT
    for (int i = 0; i < n; i++) {
      const float both = is_premultiplied || alpha[i] == 0 ? HDR_KEY_OPAQUE : alpha[i];
      const float share = (fill[i] - black) * opacity * HDR_KEY_OPAQUE / both;

      fill[i] = (uint16_t) (int) clamp (black + share + 0.5f, 0, UINT16_MAX);
    }
  }
}

typedef struct {
  float first, second;
} Pair;

/* One load for two samples, which keeps each pair in its own lane of a vector. */
static inline Pair
load_pair (const uint16_t *samples)
{
  uint32_t both;

  memcpy (&both, samples, sizeof both);

  const float low = (float) (int) (both & 0xffff), high = (float) (int) (both >> 16);

  return G_BYTE_ORDER == G_LITTLE_ENDIAN ? (Pair){ low, high } : (Pair){ high, low };
}

static inline float
weigh (const uint16_t *samples, Pair left, Pair right)
{
  const Pair a = load_pair (samples - 1), b = load_pair (samples + 1);

  return a.first * left.first + a.second * left.second + b.first * right.first +
      b.second * right.second;
}

static void
filter_across (const HdrSites *sites, const HdrRow *graphic, const float taps[HDR_SITE_TAPS], int n,
    const HdrMix *mix)
{
  const HdrSites out = *sites;
  const uint16_t *cb = graphic->codes[1], *cr = graphic->codes[2], *key = graphic->codes[HDR_ALPHA];
  const float w0 = taps[0], w1 = taps[1], w2 = taps[2], w3 = taps[3];

  INDEPENDENT
  for (ptrdiff_t i = 0; i < n; i++) {
    const Pair a = load_pair (key + 2 * i - 1), b = load_pair (key + 2 * i + 1);
    const Pair left = { w0 * a.first, w1 * a.second }, right = { w2 * b.first, w3 * b.second };

    out.key[i] = left.first + left.second + right.first + right.second;
    out.cb[i] = weigh (cb + 2 * i, left, right);
    out.cr[i] = weigh (cr + 2 * i, left, right);
    out.min[i] = MIN (a.second, b.first);
    out.max[i] = MAX (a.second, b.first);
  }
}

static inline Pair
load_pair_above (const uint16_t *samples, float black)
{
  const Pair pair = load_pair (samples);

  return (Pair){ pair.first - black, pair.second - black };
}

/* The colour is counted from black. A pixel that is brighter than its key is part of a glow, which
 * has no edge to keep sharp, so its site's key has no maximum. */
static void
filter_across_premultiplied (const HdrSites *sites, const HdrRow *graphic,
    const float taps[HDR_SITE_TAPS], int n, const HdrMix *mix)
{
  const HdrSites out = *sites;
  const uint16_t *luma = graphic->codes[0], *key = graphic->codes[HDR_ALPHA];
  const Pair left = { taps[0], taps[1] }, right = { taps[2], taps[3] };
  const float black = mix->black[0] / mix->fill_scale, grey = mix->black[1] / mix->fill_scale;

  INDEPENDENT
  for (ptrdiff_t i = 0; i < n; i++) {
    const Pair own = load_pair (key + 2 * i), fill = load_pair_above (luma + 2 * i, black);
    const float excess = MAX (fill.first - own.first, fill.second - own.second);
    const float max = MAX (own.first, own.second);

    out.key[i] = weigh (key + 2 * i, left, right);
    out.min[i] = MIN (own.first, own.second);
    out.max[i] = excess > 0 ? HDR_KEY_OPAQUE : max;
  }
  for (int c = 1; c < 3; c++) {
    const uint16_t *chroma = graphic->codes[c];
    float *filtered = c == 1 ? out.cb : out.cr;

    INDEPENDENT
    for (ptrdiff_t i = 0; i < n; i++)
      filtered[i] = weigh (chroma + 2 * i, left, right) - grey;
  }
}

static void
filter_down (const HdrSites *sites, const HdrSites *const rows[HDR_SITE_TAPS],
    const float taps[HDR_SITE_TAPS], int n)
{
  const HdrSites out = *sites, a = *rows[0], b = *rows[1], c = *rows[2], d = *rows[3];
  const float w0 = taps[0], w1 = taps[1], w2 = taps[2], w3 = taps[3];

  INDEPENDENT
  for (int i = 0; i < n; i++) {
    out.key[i] = w0 * a.key[i] + w1 * b.key[i] + w2 * c.key[i] + w3 * d.key[i];
    out.cb[i] = w0 * a.cb[i] + w1 * b.cb[i] + w2 * c.cb[i] + w3 * d.cb[i];
    out.cr[i] = w0 * a.cr[i] + w1 * b.cr[i] + w2 * c.cr[i] + w3 * d.cr[i];
    out.min[i] = MIN (b.min[i], c.min[i]);
    out.max[i] = MAX (b.max[i], c.max[i]);
  }
}

/* The filtered key is clamped between those of the site's own pixels, so that a graphic does not
 * tint the clear pixels beside it, and the programme does not show through its opaque edge. */
static void
mix_sites (uint16_t *cb, uint16_t *cr, const HdrSites *sites, int n, const HdrMix *mix)
{
  const HdrMix how = *mix;
  const HdrSites in = *sites;
  const float per_key = how.opacity / HDR_KEY_OPAQUE;

  INDEPENDENT
  for (int i = 0; i < n; i++) {
    const float key = in.key[i], share = clamp (key, in.min[i], in.max[i]) * per_key;
    const float scale = how.fill_scale / MAX (key, TINY_KEY);

    cb[i] = mix_word (cb[i], in.cb[i] * scale, share, how.mask);
    cr[i] = mix_word (cr[i], in.cr[i] * scale, share, how.mask);
  }
}

/* The fill changes in proportion where the key is clamped. */
static void
mix_sites_premultiplied (
    uint16_t *cb, uint16_t *cr, const HdrSites *sites, int n, const HdrMix *mix)
{
  const HdrMix how = *mix;
  const HdrSites in = *sites;
  const float per_key = how.opacity / HDR_KEY_OPAQUE, grey = mix->black[1];

  INDEPENDENT
  for (int i = 0; i < n; i++) {
    const float key = in.key[i], clamped = clamp (key, in.min[i], in.max[i]);
    const float ratio = (clamped + (key > 0 ? 0 : TINY_KEY)) / MAX (key, TINY_KEY);
    const float scale = how.opacity * how.fill_scale * ratio;

    cb[i] = add_word (cb[i], in.cb[i] * scale, clamped * per_key, grey, &how);
    cr[i] = add_word (cr[i], in.cr[i] * scale, clamped * per_key, grey, &how);
  }
}

HDR_DEFINE_LOOPS (HdrBlendLoops, hdr_blend_loops) = { find_keys, read_key, filter_down, fade,
  { mix_straight, mix_alpha, filter_across, mix_sites },
  { mix_premultiplied, mix_alpha_premultiplied, filter_across_premultiplied,
      mix_sites_premultiplied } };
