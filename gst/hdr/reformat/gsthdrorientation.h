/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The image-orientation tag, with which a phone says how its clip is to be turned. */
#pragma once

#include <gst/gst.h>

#include "rows/orient.h"

G_BEGIN_DECLS

/* Takes a tag event. If that gives an orientation, it is stored, and the event that is returned
 * says that the picture is upright, so that nothing further on turns it again. */
GstEvent *gst_hdr_take_orientation (GstEvent *event, HdrOrientation *orientation);
/* The tag's value, such as "rotate-90". */
const gchar *gst_hdr_orientation_name (HdrOrientation orientation);

static inline gboolean
gst_hdr_orientation_equal (HdrOrientation a, HdrOrientation b)
{
  return a.transposes == b.transposes && a.flips_x == b.flips_x && a.flips_y == b.flips_y;
}

G_END_DECLS
