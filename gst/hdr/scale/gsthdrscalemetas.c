/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scale/gsthdrscalemetas.h"

#include <math.h>

#include "hdr/scale/gsthdrafd.h"
#include "hdr/scale/gsthdrscalecaps.h"

/* Far outside any picture, and far from overflowing. */
#define FAR 1e9

static gint
move_x (const HdrScaleGeometry *geometry, gdouble x)
{
  return geometry->x + (gint) lround (CLAMP (x * geometry->width / geometry->in_width, -FAR, FAR));
}

static gint
move_y (const HdrScaleGeometry *geometry, gdouble y)
{
  return geometry->y +
      (gint) lround (CLAMP (y * geometry->height / geometry->in_height, -FAR, FAR));
}

/* The result is at least one pixel each way. */
static GstVideoRectangle
move_rectangle (const HdrScaleGeometry *geometry, gdouble x, gdouble y, gdouble w, gdouble h)
{
  const gint left = move_x (geometry, x), top = move_y (geometry, y);

  return (GstVideoRectangle){ left, top, MAX (move_x (geometry, x + w) - left, 1),
    MAX (move_y (geometry, y + h) - top, 1) };
}

static gboolean
is_cropped (const HdrScaleGeometry *geometry)
{
  return geometry->width > geometry->out_width || geometry->height > geometry->out_height;
}

/* Leaves the part that a crop keeps. FALSE if there is none. */
static gboolean
crop_rectangle (GstVideoRectangle *place, const HdrScaleGeometry *geometry)
{
  const gint left = MAX (place->x, 0), top = MAX (place->y, 0);

  if (is_cropped (geometry))
    *place = (GstVideoRectangle){ left, top, MIN (place->x + place->w, geometry->out_width) - left,
      MIN (place->y + place->h, geometry->out_height) - top };
  return place->w > 0 && place->h > 0;
}

static void
move_region (
    GstBuffer *output, const GstVideoRegionOfInterestMeta *from, const HdrScaleGeometry *geometry)
{
  GstVideoRectangle place = move_rectangle (geometry, from->x, from->y, from->w, from->h);

  if (!crop_rectangle (&place, geometry))
    return;

  GstVideoRegionOfInterestMeta *to = gst_buffer_add_video_region_of_interest_meta_id (
      output, from->roi_type, place.x, place.y, place.w, place.h);

  to->id = from->id;
  to->parent_id = from->parent_id;
  for (const GList *item = from->params; item; item = item->next)
    gst_video_region_of_interest_meta_add_param (to, gst_structure_copy (item->data));
}

static void
move_crop (GstBuffer *output, const GstVideoCropMeta *from, const HdrScaleGeometry *geometry)
{
  GstVideoRectangle place = move_rectangle (geometry, from->x, from->y, from->width, from->height);

  if (!crop_rectangle (&place, geometry))
    return;

  GstVideoCropMeta *to = gst_buffer_add_video_crop_meta (output);

  *to = (GstVideoCropMeta){ to->meta, place.x, place.y, place.w, place.h };
}

static void
move_overlay (
    GstBuffer *output, const GstVideoOverlayCompositionMeta *from, const HdrScaleGeometry *geometry)
{
  g_autoptr (GstVideoOverlayComposition) copy = gst_video_overlay_composition_copy (from->overlay);

  for (guint i = 0; i < gst_video_overlay_composition_n_rectangles (copy); i++) {
    GstVideoOverlayRectangle *rectangle = gst_video_overlay_composition_get_rectangle (copy, i);
    gint x, y;
    guint w, h;

    gst_video_overlay_rectangle_get_render_rectangle (rectangle, &x, &y, &w, &h);

    const GstVideoRectangle place = move_rectangle (geometry, x, y, w, h);

    gst_video_overlay_rectangle_set_render_rectangle (
        rectangle, place.x, place.y, place.w, place.h);
  }
  gst_buffer_add_video_overlay_composition_meta (output, copy);
}

static void
move_afd (GstBuffer *output, const GstVideoAFDMeta *from, const GstHdrScaling *scaling)
{
  const HdrScaleGeometry *geometry = scaling->geometry;
  const gdouble in = gst_hdr_scale_shape (scaling->in), out = gst_hdr_scale_shape (scaling->out);
  const GstVideoAFDValue afd = is_cropped (geometry)
      ? gst_hdr_afd_crop (from->afd, in, out)
      : gst_hdr_afd_reshape (from->afd, in, out,
            geometry->width < geometry->out_width || geometry->height < geometry->out_height);

  if (afd != GST_VIDEO_AFD_UNAVAILABLE || afd == from->afd)
    gst_buffer_add_video_afd_meta (output, from->field, from->spec, afd);
}

/* GStreamer's own way to scale a meta knows nothing of borders. */
static void
move_unknown (GstBuffer *output, GstMeta *meta, GstBuffer *input, const GstVideoInfo *in_info,
    const HdrScaleGeometry *geometry)
{
  GstVideoInfo from = *in_info, to = *in_info;
  GstVideoMetaTransform transform = { &from, &to };

  to.width = geometry->width;
  to.height = geometry->height;
  if (meta->info->transform_func && geometry->x == 0 && geometry->y == 0)
    meta->info->transform_func (
        output, meta, input, gst_video_meta_transform_scale_get_quark (), &transform);
}

gboolean
gst_hdr_scale_meta (
    GstBuffer *output, GstMeta *meta, GstBuffer *input, const GstHdrScaling *scaling)
{
  const HdrScaleGeometry *geometry = scaling->geometry;
  const GType api = meta->info->api;

  if (api == GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE)
    move_region (output, (GstVideoRegionOfInterestMeta *) meta, geometry);
  else if (api == GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE)
    move_overlay (output, (GstVideoOverlayCompositionMeta *) meta, geometry);
  else if (api == GST_VIDEO_CROP_META_API_TYPE)
    move_crop (output, (GstVideoCropMeta *) meta, geometry);
  else if (api == GST_VIDEO_AFD_META_API_TYPE)
    move_afd (output, (GstVideoAFDMeta *) meta, scaling);
  else if (api == GST_VIDEO_AFFINE_TRANSFORMATION_META_API_TYPE ||
      api == GST_VIDEO_BAR_META_API_TYPE ||
      !gst_meta_api_type_has_tag (api, g_quark_from_static_string (GST_META_TAG_VIDEO_SIZE_STR)))
    return TRUE;
  else
    move_unknown (output, meta, input, scaling->in, geometry);
  return FALSE;
}
