/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The chunks that say what a PNG's codes mean (PNG third edition): cICP, mDCV, cLLI, and the
 * project's own suBS. They are handled here, so that any libpng 1.6 will do. */
#pragma once

#include <png.h>

#include "hdr/stills/gsthdrsplitter.h"

G_BEGIN_DECLS

#define HDR_PNG_CICP_UNSPECIFIED 2 /* H.273, for primaries and transfer alike */

typedef struct {
  GstHdrStill still;
  gint depth;              /* 8 or 16 */
  GstVideoColorimetry tag; /* R'G'B' */
  const gchar *tag_source; /* when reading: what gave the tag, for the log */
} HdrPngHeader;

typedef void (*HdrPngWarnFunc) (gpointer user_data, const gchar *text);

extern const GstHdrFileType hdr_png_file_type;

/* Sets the tag, the metadata and the sampling. The file has been measured, and libpng has read it
 * into `info` and checked its CRCs. */
gboolean hdr_png_read_chunks (const guint8 *data, gsize size, png_structp png, png_infop info,
    HdrPngHeader *header, HdrPngWarnFunc warn, gpointer user_data, GError **error);
/* Between png_write_info () and the first row. */
void hdr_png_write_chunks (png_structp png, const HdrPngHeader *header);

G_END_DECLS
