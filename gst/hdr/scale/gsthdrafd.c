/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scale/gsthdrafd.h"

#include <math.h>

/* SD's 720 samples are 2.3% wider than its nominal picture. */
#define TOLERANCE 0.035
#define CINEMA_SHAPE 1.85
#define FULL_FRAME GST_VIDEO_AFD_4_3_FULL_16_9_FULL

static gboolean
is_about (gdouble shape, gdouble other)
{
  return fabs (shape / other - 1) < TOLERANCE;
}

/* The shape of the active picture, which touches two opposite edges of the frame, or 0 if the code
 * does not tell. */
static gdouble
active_shape (GstVideoAFDValue afd, gdouble frame)
{
  switch (afd) {
    case FULL_FRAME:
      return frame;
    case GST_VIDEO_AFD_4_3_FULL_4_3_PILLAR:
    case GST_VIDEO_AFD_4_3_FULL_14_9_CENTER:
      return 4.0 / 3;
    case GST_VIDEO_AFD_14_9_TOP_ALIGNED:
    case GST_VIDEO_AFD_14_9_LETTER_14_9_PILLAR:
      return 14.0 / 9;
    case GST_VIDEO_AFD_16_9_TOP_ALIGNED:
    case GST_VIDEO_AFD_16_9_LETTER_16_9_FULL:
    case GST_VIDEO_AFD_16_9_LETTER_14_9_CENTER:
    case GST_VIDEO_AFD_16_9_LETTER_4_3_CENTER:
      return 16.0 / 9;
    case GST_VIDEO_AFD_GREATER_THAN_16_9:
      return MAX (frame, CINEMA_SHAPE);
    default:
      return 0;
  }
}

/* The code for a centred picture of that shape, if there is one. */
static GstVideoAFDValue
afd_for_shape (gdouble shape)
{
  if (is_about (shape, 4.0 / 3))
    return GST_VIDEO_AFD_4_3_FULL_4_3_PILLAR;
  if (is_about (shape, 14.0 / 9))
    return GST_VIDEO_AFD_14_9_LETTER_14_9_PILLAR;
  if (is_about (shape, 16.0 / 9))
    return GST_VIDEO_AFD_16_9_LETTER_16_9_FULL;
  return shape > 16.0 / 9 ? GST_VIDEO_AFD_GREATER_THAN_16_9 : GST_VIDEO_AFD_UNAVAILABLE;
}

static gboolean
is_top_aligned (GstVideoAFDValue afd)
{
  return afd == GST_VIDEO_AFD_16_9_TOP_ALIGNED || afd == GST_VIDEO_AFD_14_9_TOP_ALIGNED;
}

GstVideoAFDValue
gst_hdr_afd_crop (GstVideoAFDValue afd, gdouble from_shape, gdouble to_shape)
{
  const gdouble active = active_shape (afd, from_shape);

  if (is_about (from_shape, to_shape))
    return afd;
  if (active == 0 || (is_top_aligned (afd) && !is_about (active, from_shape)))
    return GST_VIDEO_AFD_UNAVAILABLE;

  /* The shares of the new frame that the active picture fills. */
  const gdouble width = MIN (MIN (active / from_shape, 1) * MAX (from_shape / to_shape, 1), 1);
  const gdouble height = MIN (MIN (from_shape / active, 1) * MAX (to_shape / from_shape, 1), 1);

  return is_about (width, height) ? FULL_FRAME : afd_for_shape (to_shape * width / height);
}

GstVideoAFDValue
gst_hdr_afd_reshape (
    GstVideoAFDValue afd, gdouble from_shape, gdouble to_shape, gboolean has_borders)
{
  const gdouble active = active_shape (afd, from_shape);
  const gboolean is_at_top = is_top_aligned (afd);

  if (is_about (from_shape, to_shape))
    return afd;
  if (is_about (active, from_shape)) {
    if (!has_borders)
      return FULL_FRAME;
    return afd == FULL_FRAME || is_at_top ? afd_for_shape (from_shape) : afd;
  }

  /* No code describes a picture with borders all round. */
  const gboolean widens_own_borders =
      active > 0 && (active < from_shape) == (from_shape < to_shape);

  return has_borders && widens_own_borders && !is_at_top ? afd : GST_VIDEO_AFD_UNAVAILABLE;
}
