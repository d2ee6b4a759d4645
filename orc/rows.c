/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between a picture's memory and rows of codes. */
#include "kernels/backends.h"
#include "words.h"

/* ORC steps whole elements until one array is aligned, then takes it to be so. Memory that is not
 * aligned to its elements never gets there, and goes to the C kernel. */
static bool
is_aligned (const void *memory, size_t element_size)
{
  return (uintptr_t) memory % element_size == 0;
}

static HdrRowKernels
c_kernels (void)
{
  return hdr_kernels_get (HDR_BACKEND_C)->row;
}

static Value
with_word_param (const char *opcode, Value word, int index)
{
  return hdr_orc_op (opcode, word, hdr_orc_param (hdr_orc_builder_of (word), index, 2));
}

HDR_ORC_PROGRAM (from_words)
{
  hdr_orc_store (0, with_word_param ("andw", with_word_param ("shruw", word_input (b, 0), 0), 1));
}

static void
unpack_words (uint16_t *codes, const uint8_t *src, int n, int shift, int mask)
{
  if (is_aligned (src, 2))
    HDR_ORC_RUN (from_words, n, .out = { codes }, .in = { src }, .int_params = { shift, mask });
  else
    c_kernels ().unpack_words (codes, src, n, shift, mask);
}

HDR_ORC_PROGRAM (to_words)
{
  hdr_orc_store (0, with_word_param ("shlw", word_input (b, 0), 0));
}

static void
pack_words (uint8_t *dst, const uint16_t *codes, int n, int shift)
{
  if (is_aligned (dst, 2))
    HDR_ORC_RUN (to_words, n, .out = { dst }, .in = { codes }, .int_params = { shift });
  else
    c_kernels ().pack_words (dst, codes, n, shift);
}

HDR_ORC_PROGRAM (from_word_pairs)
{
  Value pair = input (b, 0);

  hdr_orc_store (0, with_word_param ("shruw", hdr_orc_op ("convlw", pair, NULL), 0));
  hdr_orc_store (1, with_word_param ("shruw", hdr_orc_op ("convhlw", pair, NULL), 0));
}

static void
unpack_word_pairs (uint16_t *a, uint16_t *b, const uint8_t *src, int n, int shift)
{
  if (is_aligned (src, 4))
    HDR_ORC_RUN (from_word_pairs, n, .out = { a, b }, .in = { src }, .int_params = { shift });
  else
    c_kernels ().unpack_word_pairs (a, b, src, n, shift);
}

HDR_ORC_PROGRAM (to_word_pairs)
{
  hdr_orc_store (0,
      hdr_orc_op ("mergewl", with_word_param ("shlw", word_input (b, 0), 0),
          with_word_param ("shlw", word_input (b, 1), 0)));
}

static void
pack_word_pairs (uint8_t *dst, const uint16_t *a, const uint16_t *b, int n, int shift)
{
  if (is_aligned (dst, 4))
    HDR_ORC_RUN (to_word_pairs, n, .out = { dst }, .in = { a, b }, .int_params = { shift });
  else
    c_kernels ().pack_word_pairs (dst, a, b, n, shift);
}

HDR_ORC_PROGRAM (from_bytes)
{
  hdr_orc_store (0, hdr_orc_op ("convubw", hdr_orc_load_input (b, 0, 1), NULL));
}

static void
unpack_bytes (uint16_t *codes, const uint8_t *src, int n)
{
  HDR_ORC_RUN (from_bytes, n, .out = { codes }, .in = { src });
}

HDR_ORC_PROGRAM (to_bytes)
{
  hdr_orc_store (0, hdr_orc_op ("convwb", word_input (b, 0), NULL));
}

static void
pack_bytes (uint8_t *dst, const uint16_t *codes, int n)
{
  HDR_ORC_RUN (to_bytes, n, .out = { dst }, .in = { codes });
}

HDR_ORC_PROGRAM (mix_words)
{
  hdr_orc_store (0,
      hdr_orc_op ("addw", with_word_param ("mullw", word_input (b, 0), 0),
          with_word_param ("mullw", word_input (b, 1), 1)));
}

static void
blend (uint16_t *dst, const uint16_t *a, const uint16_t *b, int eighths, int n)
{
  HDR_ORC_RUN (
      mix_words, n, .out = { dst }, .in = { a, b }, .int_params = { 8 - eighths, eighths });
}

static void
install (HdrKernels *kernels)
{
  kernels->row.unpack_words = unpack_words;
  kernels->row.pack_words = pack_words;
  kernels->row.unpack_word_pairs = unpack_word_pairs;
  kernels->row.pack_word_pairs = pack_word_pairs;
  kernels->row.unpack_bytes = unpack_bytes;
  kernels->row.pack_bytes = pack_bytes;
  kernels->row.blend = blend;
}

const HdrOrcPart hdr_orc_rows = { install,
  HDR_ORC_PROGRAMS (&from_words, &to_words, &from_word_pairs, &to_word_pairs, &from_bytes,
      &to_bytes, &mix_words) };
