/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Changes an element's properties, whole or not at all. */
#pragma once

#include "http-error.h"

/* `values` has a member for each property. Returns NULL if all were set. They take effect on the
 * same frame. */
HttpError *change_apply (GstElement *element, const gchar *lut_dir, JsonObject *values);
