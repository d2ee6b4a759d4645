/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Whole PNG files in memory, through libpng. */
#pragma once

#include "hdr/stills/png/png-chunks.h"

G_BEGIN_DECLS

/* Reads any PNG that hdr_png_file_type has measured, as RGB, RGBA or RGBA64_LE in `scratch`. */
gboolean hdr_png_read (const guint8 *data, gsize size, HdrPngHeader *header, GstHdrScratch *scratch,
    HdrFrame *picture, HdrPngWarnFunc warn, gpointer user_data, GError **error);
/* The picture is RGBA or RGBA64_LE, as the header's depth says. `level` is zlib's. */
gboolean hdr_png_write (const HdrPngHeader *header, const HdrFrame *picture, gint level,
    GByteArray *file, GError **error);

G_END_DECLS
