/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Little-endian words at any alignment. */
#pragma once

#include <glib.h>
#include <stdint.h>

typedef uint16_t HdrUnalignedWord __attribute__ ((aligned (1), may_alias));
typedef uint32_t HdrUnalignedDword __attribute__ ((aligned (1), may_alias));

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
