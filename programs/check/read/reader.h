/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads a file to its end, as fast as it goes, and chooses the video stream of each programme. */
#pragma once

#include "../jobs.h"

/* Returns the Findings of each programme, and at least one. Each has a summary, an error, or both.
 */
GPtrArray *read_file (const gchar *path, const Options *options, Progress *progress);
