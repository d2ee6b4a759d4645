/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fuzzes the reader of ICC profiles. It takes those that are sRGB or have a cicp tag. */
#include <glib.h>

#include "files/icc.h"
#include "fuzz.h"

bool
fuzz_input (const uint8_t *data, size_t size)
{
  const uint8_t *cicp = hdr_icc_cicp (data, size);

  g_assert_true (!cicp || (cicp >= data && cicp + HDR_CICP_SIZE <= data + size));
  return hdr_icc_is_srgb (data, size) || cicp;
}
