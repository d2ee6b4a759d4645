/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decodes a file's first video stream through hdrmeter, as fast as it goes. */
#pragma once

#include "findings.h"
#include "options.h"

/* `share` is 0 to 1, or negative if the length is not known. */
typedef void (*ProgressFunc) (const gchar *path, GstClockTime position, gdouble share);

/* The findings have a summary, or an error, or both. */
Findings *decode_file (const gchar *path, const Options *options, ProgressFunc show_progress);
