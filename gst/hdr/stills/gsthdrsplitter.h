/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds whole files in a stream of bytes.
 *
 * filesrc delivers one file in many buffers, multifilesrc a file in each, and a pipe any number of
 * files cut anywhere. So a file's length is worked out from its content, as it arrives. */
#pragma once

#include <gst/base/gstadapter.h>

#include "hdr/stills/gsthdrstill.h"

G_BEGIN_DECLS

typedef struct {
  const gchar *name;
  const gchar *signature;
  gsize signature_size; /* at most 8 */
  /* The adapter starts with the signature. Sets `needed` to the file's length if the adapter holds
   * the whole file, else to a length that the file must at least have. `position` starts at 0 and
   * is kept between the calls for one file. */
  gboolean (*measure) (GstAdapter *adapter, gsize *position, guint64 *needed, GError **error);
} GstHdrFileType;

/* Starts as all zero. */
typedef struct {
  gsize position;
  guint64 needed;
  gsize seen;             /* the bytes of this file that had arrived by the last call */
  gboolean has_started;   /* the stream is past the start of its first file */
  gboolean files_are_cut; /* a buffer is not a file; the caller may set this too */
  gboolean is_mid_buffer; /* the last file ended before its buffer did */
} GstHdrSplitter;

typedef enum {
  GST_HDR_SPLIT_NEED_DATA,
  GST_HDR_SPLIT_FILE,
  GST_HDR_SPLIT_TRAILER, /* bytes after the end of a file, which some programs leave */
  GST_HDR_SPLIT_BROKEN,  /* sets the error */
} GstHdrSplit;

/* Says what the first `size` bytes of the adapter are. Unless more data is needed, the caller
 * removes them. Call it after each buffer, and again while bytes remain. */
GstHdrSplit gst_hdr_splitter_next (GstHdrSplitter *splitter, const GstHdrFileType *type,
    GstAdapter *adapter, gboolean at_end, gsize *size, GError **error);

G_END_DECLS
