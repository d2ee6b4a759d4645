/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/gsthdrsplitter.h"

#include <string.h>

static gboolean
matches_signature (const GstHdrFileType *type, GstAdapter *adapter, gsize offset, gsize size)
{
  guint8 bytes[8];

  if (size == 0 || offset + size > gst_adapter_available (adapter))
    return FALSE;
  gst_adapter_copy (adapter, bytes, offset, size);
  return memcmp (bytes, type->signature, size) == 0;
}

static GstHdrSplit
truncated (const GstHdrFileType *type, gsize size, GError **error)
{
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
      "The %s file is truncated or corrupt: it ends after %" G_GSIZE_FORMAT
      " bytes, before its content does. Copy or export it again.",
      type->name, size);
  return GST_HDR_SPLIT_BROKEN;
}

static GstHdrSplit
classify (GstHdrSplitter *splitter, const GstHdrFileType *type, GstAdapter *adapter,
    gboolean at_end, gsize *size, GError **error)
{
  const gsize available = *size = gst_adapter_available (adapter);

  if (splitter->seen > 0 &&
      matches_signature (type, adapter, splitter->seen, type->signature_size)) {
    *size = splitter->seen;
    return truncated (type, *size, error);
  }
  if (available == 0)
    return splitter->files_are_cut ? GST_HDR_SPLIT_NEED_DATA : truncated (type, 0, error);

  if (!matches_signature (type, adapter, 0, MIN (available, type->signature_size))) {
    if (splitter->is_mid_buffer || (splitter->has_started && splitter->files_are_cut))
      return GST_HDR_SPLIT_TRAILER;
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
        "The file does not start with the %s signature. Check that it is of that type.",
        type->name);
    return GST_HDR_SPLIT_BROKEN;
  }

  if (available >= type->signature_size && available >= splitter->needed) {
    if (!type->measure (adapter, &splitter->position, &splitter->needed, error))
      return GST_HDR_SPLIT_BROKEN;
    if (splitter->needed > GST_HDR_STILL_MAX_BYTES) {
      g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
          "The %s file claims to be longer than the limit of 1 GiB. It is corrupt, or must be "
          "exported smaller.",
          type->name);
      return GST_HDR_SPLIT_BROKEN;
    }
    if (splitter->needed <= available) {
      *size = splitter->needed;
      return GST_HDR_SPLIT_FILE;
    }
  }
  return at_end ? truncated (type, available, error) : GST_HDR_SPLIT_NEED_DATA;
}

GstHdrSplit
gst_hdr_splitter_next (GstHdrSplitter *splitter, const GstHdrFileType *type, GstAdapter *adapter,
    gboolean at_end, gsize *size, GError **error)
{
  const GstHdrSplit split = classify (splitter, type, adapter, at_end, size, error);

  if (split == GST_HDR_SPLIT_NEED_DATA) {
    splitter->seen = *size;
  } else {
    *splitter = (GstHdrSplitter){
      .has_started = TRUE,
      .files_are_cut =
          splitter->files_are_cut || (split == GST_HDR_SPLIT_FILE && splitter->seen > 0),
      .is_mid_buffer = *size < gst_adapter_available (adapter),
    };
  }
  return split;
}
