/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The meter's messages in words, for a terminal. The caller frees each result. */
#pragma once

#include <gst/gst.h>

/* Text from outside as valid UTF-8, with a space for each control character, which a terminal would
 * obey. */
gchar *hdr_text_printable (const gchar *text);
/* "1:02:03.4", or "unknown". */
gchar *hdr_text_time (GstClockTime time);

/* An `hdrmeter-alarm`: "0:00:03.0 (10:00:03:00) range alarm starts at 172.4". */
gchar *hdr_text_alarm (const GstStructure *alarm);
/* An `hdrmeter-summary`, as whole lines that are indented by two spaces. Fields that this does not
 * know follow under their own names. */
gchar *hdr_text_summary (const GstStructure *summary);
