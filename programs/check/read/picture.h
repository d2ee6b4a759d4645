/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* FFmpeg's frames as GStreamer's buffers, with no copy in any usual format. */
#pragma once

#include <gst/video/video.h>
#include <libswscale/swscale.h>

#include "ffmpeg.h"

/* The buffer has a GstVideoMeta with its format and size. A rare format is converted, with no
 * change of its range or matrix, by a `scaler` that is made on demand. NULL if that fails. */
GstBuffer *picture_wrap (const AVFrame *frame, struct SwsContext **scaler);
