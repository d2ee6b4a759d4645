/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scale/gsthdrscalecaps.h"

#include <math.h>

#include "hdr/caps/gsthdrmetadata.h"
#include "picture/format.h"

#define PAR "pixel-aspect-ratio"

gdouble
gst_hdr_scale_shape (const GstVideoInfo *info)
{
  return (gdouble) info->width * info->par_n / info->height / info->par_d;
}

GstCaps *
gst_hdr_scale_caps_open (const GstCaps *caps)
{
  GstCaps *open = gst_caps_is_any (caps) ? gst_caps_new_any () : gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstStructure *structure = gst_structure_copy (gst_caps_get_structure (caps, i));

    gst_structure_set (structure, "width", GST_TYPE_INT_RANGE, 1, HDR_MAX_DIMENSION, "height",
        GST_TYPE_INT_RANGE, 1, HDR_MAX_DIMENSION, NULL);
    gst_structure_remove_fields (structure, GST_HDR_LEVEL_FIELDS, NULL);
    if (gst_structure_has_field (structure, PAR))
      gst_structure_set (structure, PAR, GST_TYPE_FRACTION_RANGE, 1, G_MAXINT, G_MAXINT, 1, NULL);
    open = gst_caps_merge_structure_full (
        open, structure, gst_caps_features_copy (gst_caps_get_features (caps, i)));
  }
  return open;
}

static gint
nearest (const GstStructure *allowed, const gchar *field, gint wanted)
{
  g_autoptr (GstStructure) copy = gst_structure_copy (allowed);

  gst_structure_fixate_field_nearest_int (copy, field, wanted);
  gst_structure_get_int (copy, field, &wanted);
  return wanted;
}

/* Encoders refuse half a chroma sample, so a length that is ours to choose is a multiple of `step`.
 * One that fits `already` stays. */
static gint
to_length (gdouble length, gint already, gint step)
{
  if (fabs (length - already) <= 0.5)
    return already;
  return step * (gint) lround (CLAMP (length / step, 1, HDR_MAX_DIMENSION + 1));
}

/* Returns the width over the height, in pixels, of a picture that has the input's shape. */
static gdouble
fixate_pixel_shape (const GstVideoInfo *in, GstStructure *out, gint width, gint height)
{
  gint n = in->par_n, d = in->par_d;

  /* Both products fit, as no length is over 2^14. */
  if (!gst_util_fraction_multiply (n, d, in->width * height, in->height * width, &n, &d)) {
    n = in->par_n;
    d = in->par_d;
  }
  if (gst_structure_has_field (out, PAR))
    gst_structure_fixate_field_nearest_fraction (out, PAR, n, d);
  else if (n != d)
    gst_structure_set (out, PAR, GST_TYPE_FRACTION, n, d, NULL);
  gst_structure_get_fraction (out, PAR, &n, &d);
  return gst_hdr_scale_shape (in) * d / MAX (n, 1);
}

void
gst_hdr_scale_fixate_size (const GstVideoInfo *in, GstStructure *out)
{
  const gboolean is_width_given = gst_structure_has_field_typed (out, "width", G_TYPE_INT);
  gint width = nearest (out, "width", in->width), height = nearest (out, "height", in->height);
  const gdouble shape = fixate_pixel_shape (in, out, width, height);
  const gint fitting_width = to_length (height * shape, width, 1 << in->finfo->w_sub[1]);
  const gint fitting_height = to_length (
      width / shape, height, 1 << (in->finfo->h_sub[1] + GST_VIDEO_INFO_IS_INTERLACED (in)));

  if (nearest (out, "width", fitting_width) == fitting_width)
    width = fitting_width;
  else if (is_width_given || nearest (out, "height", fitting_height) == fitting_height)
    height = nearest (out, "height", fitting_height);
  else
    width = nearest (out, "width", fitting_width);
  gst_structure_set (out, "width", G_TYPE_INT, width, "height", G_TYPE_INT, height, NULL);
}
