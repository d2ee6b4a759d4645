/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The rows of the meter's log. The format is documented in docs/monitoring.md: add columns only at
 * the end. */
#pragma once

#include <glib.h>

#include "programme/programme.h"

extern const char hdr_csv_header[];

/* Appends one line. `utc` is in microseconds since 1970. */
void hdr_csv_append_row (GString *text, const HdrReading *reading, int64_t utc);
