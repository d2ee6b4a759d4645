/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Each target has its own. Returns whether the reader takes the bytes, and aborts if the reader
 * breaks a promise. */
bool fuzz_input (const uint8_t *data, size_t size);
