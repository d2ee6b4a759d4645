/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <malloc.h>

/* The sanitizers replace malloc, and count for themselves. */
extern size_t __sanitizer_get_current_allocated_bytes (void) __attribute__ ((weak));

/* The bytes that the process has allocated. It is 0 with a C library that cannot tell. */
static inline double
test_heap_bytes (void)
{
  if (__sanitizer_get_current_allocated_bytes)
    return (double) __sanitizer_get_current_allocated_bytes ();
#ifdef __GLIBC__
  const struct mallinfo2 heap = mallinfo2 ();

  return (double) (heap.uordblks + heap.hblkhd);
#else
  return 0;
#endif
}
