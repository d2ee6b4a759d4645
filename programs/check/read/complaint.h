/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* FFmpeg reports much damage only in its log, so the log is listened to and not printed. */
#pragma once

#include "ffmpeg.h"

/* Make it the `opaque` of a demuxer or a decoder. A decoder's threads copy that with each packet,
 * so each packet can have its own. All zero is no complaint. */
typedef struct {
  gint is_made;    /* atomic */
  gchar text[160]; /* of the first; read it only when the context is idle */
} Complaint;

void complaints_listen (void);
void complaint_make (Complaint *complaint, const gchar *text);
gboolean complaint_is_made (const Complaint *complaint);

/* Whether the demuxer found data missing from a stream. The flag on a packet is not enough, since a
 * parser drops it from the first one. */
gboolean complaints_show_loss (gint stream_index);
/* Whether FFmpeg's error `code`, or any error that it has logged, came from a want of memory. */
gboolean complaints_show_no_memory (gint code);
