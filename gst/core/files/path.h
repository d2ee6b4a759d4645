/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

/* The file that a user's location names. No shell expands the "~/" of `location=~/a.cube`, and
 * file managers hand out "file://" URIs. Anything else is copied as it is. Free with g_free (). */
char *hdr_path_from_location (const char *location);
