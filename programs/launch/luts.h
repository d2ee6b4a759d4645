/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The folder of --lut-dir: the only files that a client can choose. */
#pragma once

#include "refusal.h"

/* The names of its .cube files, sorted. Hidden files and links are left out. */
JsonArray *luts_list (const gchar *folder);
/* The path for a name in that list, else NULL. */
gchar *luts_find (const gchar *folder, const gchar *name);
/* NULL if hdrlut can load the file. */
Refusal *luts_try (const gchar *path);
