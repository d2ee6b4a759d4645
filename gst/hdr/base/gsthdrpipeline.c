/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrpipeline.h"

GstBin *
gst_hdr_pipeline_of (GstElement *member)
{
  GstObject *top = gst_object_get_parent (GST_OBJECT (member));

  for (GstObject *parent; top && (parent = gst_object_get_parent (top)); top = parent)
    gst_object_unref (top);
  return GST_BIN (top);
}

void
gst_hdr_pipeline_foreach (GstElement *member, GstIteratorForeachFunction func, gpointer data)
{
  g_autoptr (GstBin) pipeline = gst_hdr_pipeline_of (member);

  if (!pipeline)
    return;

  g_autoptr (GstIterator) elements = gst_bin_iterate_recurse (pipeline);

  while (gst_iterator_foreach (elements, func, data) == GST_ITERATOR_RESYNC)
    gst_iterator_resync (elements);
}
