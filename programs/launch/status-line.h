/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pipeline in one line: "0:01:23 | meter 43.2 cd/m2 normal | map 50.0 fps, load 31%". */
#pragma once

#include "model.h"

#define STATUS_LINE_MESSAGE "gst-hdr-launch-status"

/* Posts an application message on the pipeline's bus, with the line in the field "text". */
void status_line_post (const Model *model);
