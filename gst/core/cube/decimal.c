/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/decimal.h"

#include <glib.h>
#include <math.h>

#define FULL_MANTISSA 1e18
#define HUGE_EXPONENT 100000

static int
take_sign (const char **cursor, const char *end)
{
  if (*cursor == end || (**cursor != '-' && **cursor != '+'))
    return 1;
  return *(*cursor)++ == '-' ? -1 : 1;
}

static bool
parse_exponent (const char *cursor, const char *end, int *exponent)
{
  int sign = take_sign (&cursor, end), size = 0;

  if (cursor == end)
    return false;
  for (; cursor < end && g_ascii_isdigit (*cursor); cursor++)
    size = MIN (size * 10 + (*cursor - '0'), HUGE_EXPONENT);
  *exponent += sign * size;
  return cursor == end;
}

static double
times_power_of_ten (double mantissa, int exponent)
{
  static const double powers[] = { 1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
    1e12 };

  if (exponent <= 0 && -exponent < (int) G_N_ELEMENTS (powers))
    return mantissa / powers[-exponent];
  return mantissa == 0 ? 0 : mantissa * pow (10, exponent);
}

bool
hdr_decimal_parse (const char *word, size_t length, double *value)
{
  const char *cursor = word, *end = word + length;
  int sign = take_sign (&cursor, end), exponent = 0;
  bool has_point = false, has_digit = false;
  double mantissa = 0;

  for (; cursor < end; cursor++) {
    if (*cursor == '.' && !has_point) {
      has_point = true;
    } else if (!g_ascii_isdigit (*cursor)) {
      break;
    } else if (mantissa < FULL_MANTISSA) {
      mantissa = mantissa * 10 + (*cursor - '0');
      exponent -= has_point;
      has_digit = true;
    } else {
      exponent += !has_point;
    }
  }
  if (!has_digit)
    return false;
  if (cursor < end &&
      ((*cursor != 'e' && *cursor != 'E') || !parse_exponent (cursor + 1, end, &exponent)))
    return false;
  *value = sign * times_power_of_ten (mantissa, exponent);
  return true;
}
