/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An OpenEXRCore context on a file in memory. */
#pragma once

#include <openexr.h>

#include "hdr/stills/gsthdrstill.h"

G_BEGIN_DECLS

#define HDR_EXR_MAX_CHUNK_BYTES ((gsize) 256 << 20)

/* Starts as all zero, and must not move while it is open. */
typedef struct {
  exr_context_t context;

  const guint8 *data; /* when reading */
  gsize size;

  /*< private >*/
  gboolean is_whole;
  GByteArray *output;
  gchar *message; /* the library's first error message; atomic */
} HdrExr;

/* Unless `is_whole`, the data may end after the headers. */
gboolean hdr_exr_open (
    HdrExr *exr, const guint8 *data, gsize size, gboolean is_whole, GError **error);
exr_result_t hdr_exr_create (HdrExr *exr, GByteArray *output);
void hdr_exr_clear (HdrExr *exr);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (HdrExr, hdr_exr_clear)

/* TRUE for success; otherwise it puts the result, or the library's words, into the error. */
gboolean hdr_exr_check (const HdrExr *exr, exr_result_t result, GError **error);
/* NULL unless the part has an attribute of this name and type. */
const exr_attribute_t *hdr_exr_attribute (
    const HdrExr *exr, int part, const gchar *name, exr_attribute_type_t type);
/* The same for a string. */
const gchar *hdr_exr_text (const HdrExr *exr, int part, const gchar *name);

G_END_DECLS
