/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "model.h"

/* "0:01:23 | meter 43.2 cd/m2 normal | 50.0 fps, load 31%", with any alarms and faults. */
gchar *status_line_print (const Model *model);
