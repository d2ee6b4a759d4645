/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Takes a copy of what reaches a meter, for its preview.
 *
 * The streaming thread copies up to 360 rows of a frame, four times a second while a client is
 * watching and otherwise once a second. It never waits, and it holds no buffer of the stream, which
 * may belong to a capture card's small pool. */
#pragma once

#include <gst/gst.h>

typedef struct FrameGrabber FrameGrabber;

/* `meter` must outlast it. */
FrameGrabber *grabber_new (GstElement *meter);
void grabber_free (FrameGrabber *grabber);

/* The latest copy, as from hdr_preview_encode (). NULL with no error if there is none. */
GBytes *grabber_get_preview (FrameGrabber *grabber, const gchar **media_type, GError **error);
