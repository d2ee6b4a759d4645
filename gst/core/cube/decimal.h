/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decimal numbers, read alike in every locale. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Takes a sign, digits with or without a point, and an exponent: no NaN, infinity or hexadecimal.
 * It is good to about 15 digits, and several times faster than strtod (), which counts in a table
 * of fifty million numbers. An exponent that is too large gives infinity. */
bool hdr_decimal_parse (const char *word, size_t length, double *value);
