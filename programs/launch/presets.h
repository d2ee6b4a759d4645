/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An element's presets as plain values, so that they pass the same checks as any other change. */
#pragma once

#include "common/json.h"

/* For each name, an object with "description" and "properties". A preset is left out if it names a
 * file that a client could not choose. */
JsonObject *presets_read (GstElement *element, const gchar *lut_dir);
