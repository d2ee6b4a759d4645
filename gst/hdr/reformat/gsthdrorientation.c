/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/reformat/gsthdrorientation.h"

/* By transposition, flip from left to right, and flip from top to bottom, as videoflip reads them.
 */
static const gchar *const names[2][2][2] = {
  { { "rotate-0", "flip-rotate-180" }, { "flip-rotate-0", "rotate-180" } },
  { { "flip-rotate-270", "rotate-270" }, { "rotate-90", "flip-rotate-90" } },
};

const gchar *
gst_hdr_orientation_name (HdrOrientation orientation)
{
  return names[orientation.transposes][orientation.flips_x][orientation.flips_y];
}

static gboolean
parse_orientation (const gchar *name, HdrOrientation *orientation)
{
  for (int i = 0; i < 8; i++) {
    const HdrOrientation candidate = { i & 4, i & 2, i & 1 };

    if (g_str_equal (name, gst_hdr_orientation_name (candidate))) {
      *orientation = candidate;
      return TRUE;
    }
  }
  return FALSE;
}

GstEvent *
gst_hdr_take_orientation (GstEvent *event, HdrOrientation *orientation)
{
  const gchar *name;
  GstTagList *tags;

  gst_event_parse_tag (event, &tags);
  if (!gst_tag_list_peek_string_index (tags, GST_TAG_IMAGE_ORIENTATION, 0, &name) ||
      !parse_orientation (name, orientation))
    return event;
  tags = gst_tag_list_copy (tags);
  gst_tag_list_add (tags, GST_TAG_MERGE_REPLACE, GST_TAG_IMAGE_ORIENTATION,
      gst_hdr_orientation_name ((HdrOrientation){ 0 }), NULL);
  gst_event_unref (event);
  return gst_event_new_tag (tags);
}
