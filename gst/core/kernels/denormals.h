/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Denormals are slow and too small to show. The thread may be the application's, so its mode is
 * put back afterwards. */
#pragma once

#include <stdint.h>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

typedef uint64_t HdrFloatMode;

static inline void
hdr_restore_float_mode (HdrFloatMode mode)
{
#if defined(__SSE2__)
  _mm_setcsr ((unsigned) mode);
#elif defined(__aarch64__)
  __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
#endif
}

/* Also rounds to nearest and masks exceptions. Returns the mode that was in force. */
static inline HdrFloatMode
hdr_flush_denormals (void)
{
  HdrFloatMode mode = 0;

#if defined(__SSE2__)
  const unsigned denormals_are_zero = 1 << 6;

  mode = _mm_getcsr ();
  hdr_restore_float_mode (_MM_MASK_MASK | _MM_FLUSH_ZERO_ON | denormals_are_zero);
#elif defined(__aarch64__)
  const HdrFloatMode flush_to_zero = 1 << 24;

  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  hdr_restore_float_mode (flush_to_zero);
#endif
  return mode;
}
