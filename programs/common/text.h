/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Text for a terminal. The caller frees each result. */
#pragma once

#include <gst/gst.h>

#define HDR_TEXT_ERASE_LINE "\r\033[K"

/* Any text as valid UTF-8, with a space in place of each control character, which a terminal would
 * obey. */
gchar *hdr_text_printable (const gchar *text);
/* "1:02:03.4", or "unknown" for GST_CLOCK_TIME_NONE. */
gchar *hdr_text_time (GstClockTime time);
/* "1:02:03.4 (11:02:03:10)", or only the time if the timecode is NULL or empty. */
gchar *hdr_text_time_and_timecode (GstClockTime time, const gchar *timecode);
