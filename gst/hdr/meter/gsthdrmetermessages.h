/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The element messages of hdrmeter. */
#pragma once

#include <gst/gst.h>

#include "programme/programme.h"

G_BEGIN_DECLS

/* Posts a message for each reading, alarm and summary in the report. An interval without signal has
 * no readings, and so no message. */
void gst_hdr_meter_post_report (GstElement *meter, const HdrReport *report);

G_END_DECLS
