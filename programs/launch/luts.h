/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The folder of --lut-dir: the only files that a client can choose. */
#pragma once

#include "http-error.h"

/* The names of its .cube files, sorted. Hidden files and links are left out. */
GStrv luts_list (const gchar *folder);
/* NULL if hdrlut can load the file. */
HttpError *luts_try (const gchar *path);
