/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Changes an element's properties, whole or not at all. */
#pragma once

#include "refusal.h"

/* `values` has a member for each property. NULL if all were set; they reach the picture together.
 */
Refusal *change_apply (GstElement *element, const gchar *lut_dir, JsonObject *values);
