/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Words at any alignment, little-endian unless named otherwise. GStreamer's macros for this are
 * undefined behaviour at odd addresses. */
#pragma once

#include <glib.h>
#include <stdint.h>

typedef uint16_t HdrUnalignedWord __attribute__ ((aligned (1), may_alias));
typedef uint32_t HdrUnalignedDword __attribute__ ((aligned (1), may_alias));
typedef uint64_t HdrUnalignedQword __attribute__ ((aligned (1), may_alias));

static inline uint16_t
hdr_read_word (const uint8_t *src)
{
  return GUINT16_FROM_LE (*(const HdrUnalignedWord *) src);
}

static inline void
hdr_write_word (uint8_t *dst, uint16_t word)
{
  *(HdrUnalignedWord *) dst = GUINT16_TO_LE (word);
}

static inline uint32_t
hdr_read_dword (const uint8_t *src)
{
  return GUINT32_FROM_LE (*(const HdrUnalignedDword *) src);
}

static inline void
hdr_write_dword (uint8_t *dst, uint32_t dword)
{
  *(HdrUnalignedDword *) dst = GUINT32_TO_LE (dword);
}

static inline uint64_t
hdr_read_qword (const uint8_t *src)
{
  return GUINT64_FROM_LE (*(const HdrUnalignedQword *) src);
}

static inline float
hdr_read_float (const uint8_t *src)
{
  const union {
    uint32_t bits;
    float value;
  } dword = { hdr_read_dword (src) };

  return dword.value;
}

static inline uint16_t
hdr_read_word_be (const uint8_t *src)
{
  return GUINT16_SWAP_LE_BE (hdr_read_word (src));
}

static inline void
hdr_write_word_be (uint8_t *dst, uint16_t word)
{
  hdr_write_word (dst, GUINT16_SWAP_LE_BE (word));
}

static inline uint32_t
hdr_read_dword_be (const uint8_t *src)
{
  return GUINT32_SWAP_LE_BE (hdr_read_dword (src));
}

static inline void
hdr_write_dword_be (uint8_t *dst, uint32_t dword)
{
  hdr_write_dword (dst, GUINT32_SWAP_LE_BE (dword));
}
