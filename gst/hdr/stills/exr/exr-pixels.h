/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pixels of an OpenEXR file, to and from hdr_format_rgba_float, on the engine's threads. */
#pragma once

#include "rows/engine.h"
#include "hdr/stills/exr/exr-header.h"
#include "hdr/stills/exr/exr-layer.h"

G_BEGIN_DECLS

/* Fills a picture of the display window's size with finite values. With `straight_alpha` the
 * colours are divided by alpha, as GStreamer has them; without, they are the picture over black. */
gboolean hdr_exr_read_pixels (const HdrExr *exr, const HdrExrLayer *layer, gboolean straight_alpha,
    HdrEngine *engine, const HdrFrame *picture, GError **error);

/* Writes a whole file of half floats. The picture's alpha is straight. */
gboolean hdr_exr_write (const HdrExrHeader *header, exr_compression_t compression,
    HdrEngine *engine, const HdrFrame *picture, GByteArray *file, GError **error);

G_END_DECLS
