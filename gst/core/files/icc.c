/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "files/icc.h"

#include <math.h>
#include <string.h>

#include "picture/bytes.h"

#define COLOR_SPACE_OFFSET 16
#define TAG_COUNT_OFFSET 128
#define TAG_TABLE_OFFSET 132
#define TAG_ENTRY_SIZE 12 /* signature, offset, size */
#define TAG_HEAD_SIZE 8   /* type, and four reserved bytes */
#define XYZ_SIZE 12
#define SRGB_RED_X 0.436 /* adapted to D50 */

/* The tag's content, if it has this type and at least `wanted` bytes. */
static const uint8_t *
find_tag (const uint8_t *profile, size_t size, const char *name, const char *type, size_t wanted)
{
  if (size < TAG_TABLE_OFFSET)
    return NULL;

  const size_t n_tags = hdr_read_dword_be (profile + TAG_COUNT_OFFSET);

  wanted += TAG_HEAD_SIZE;
  for (size_t i = 0; i < MIN (n_tags, (size - TAG_TABLE_OFFSET) / TAG_ENTRY_SIZE); i++) {
    const uint8_t *entry = profile + TAG_TABLE_OFFSET + i * TAG_ENTRY_SIZE;
    const size_t at = hdr_read_dword_be (entry + 4);

    if (memcmp (entry, name, 4) == 0 && hdr_read_dword_be (entry + 8) >= wanted &&
        at <= size - wanted && memcmp (profile + at, type, 4) == 0)
      return profile + at + TAG_HEAD_SIZE;
  }
  return NULL;
}

const uint8_t *
hdr_icc_cicp (const uint8_t *profile, size_t size)
{
  return find_tag (profile, size, "cicp", "cicp", HDR_CICP_SIZE);
}

bool
hdr_icc_is_srgb (const uint8_t *profile, size_t size)
{
  const uint8_t *red = find_tag (profile, size, "rXYZ", "XYZ ", XYZ_SIZE);

  if (size >= TAG_TABLE_OFFSET && memcmp (profile + COLOR_SPACE_OFFSET, "GRAY", 4) == 0)
    return true;
  return red && fabs (hdr_read_dword_be (red) / 65536.0 - SRGB_RED_X) < 0.01;
}
