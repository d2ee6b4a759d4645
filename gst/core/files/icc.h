/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What an ICC profile says of its signal. Any bytes are safe to pass. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HDR_CICP_SIZE 4 /* H.273's primaries, transfer function, matrix and full-range flag */

/* The code points of the profile's cicp tag (ICC 4.4), or NULL. */
const uint8_t *hdr_icc_cicp (const uint8_t *profile, size_t size);
/* Names of profiles say little, so this looks at the red colorant. A grey profile passes. */
bool hdr_icc_is_srgb (const uint8_t *profile, size_t size);
