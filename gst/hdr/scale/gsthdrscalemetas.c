/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scale/gsthdrscalemetas.h"

#include <math.h>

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

static void
move_region (
    GstBuffer *output, const GstVideoRegionOfInterestMeta *from, const HdrScaleGeometry *geometry)
{
  const GstVideoRectangle place = move_rectangle (geometry, from->x, from->y, from->w, from->h);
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
  const GstVideoRectangle place =
      move_rectangle (geometry, from->x, from->y, from->width, from->height);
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

/* The two numbers are the last line or column of the first bar, and the first of the second. */
static void
move_bars (GstBuffer *output, const GstVideoBarMeta *from, const HdrScaleGeometry *geometry)
{
  gint (*const move) (const HdrScaleGeometry *, gdouble) = from->is_letterbox ? move_y : move_x;

  gst_buffer_add_video_bar_meta (output, from->field, from->is_letterbox,
      MAX (move (geometry, from->bar_data1 + 1.0) - 1, 0), move (geometry, from->bar_data2));
}

/* With borders a picture no longer fills the frame. The other codes name its shape, and still hold.
 */
static void
move_afd (GstBuffer *output, const GstVideoAFDMeta *from, const GstVideoInfo *info,
    const HdrScaleGeometry *geometry)
{
  const gdouble shape = (gdouble) info->width * info->par_n / info->height / info->par_d;
  const gboolean has_borders =
      geometry->width < geometry->out_width || geometry->height < geometry->out_height;
  GstVideoAFDValue afd = from->afd;

  if (has_borders && afd == GST_VIDEO_AFD_4_3_FULL_16_9_FULL)
    afd = shape < 1.45 ? GST_VIDEO_AFD_4_3_FULL_4_3_PILLAR
        : shape < 1.67 ? GST_VIDEO_AFD_14_9_LETTER_14_9_PILLAR
        : shape < 1.83 ? GST_VIDEO_AFD_16_9_LETTER_16_9_FULL
                       : GST_VIDEO_AFD_GREATER_THAN_16_9;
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
gst_hdr_scale_meta (GstBuffer *output, GstMeta *meta, GstBuffer *input, const GstVideoInfo *in_info,
    const HdrScaleGeometry *geometry)
{
  const GType api = meta->info->api;

  if (api == GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE)
    move_region (output, (GstVideoRegionOfInterestMeta *) meta, geometry);
  else if (api == GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE)
    move_overlay (output, (GstVideoOverlayCompositionMeta *) meta, geometry);
  else if (api == GST_VIDEO_CROP_META_API_TYPE)
    move_crop (output, (GstVideoCropMeta *) meta, geometry);
  else if (api == GST_VIDEO_BAR_META_API_TYPE)
    move_bars (output, (GstVideoBarMeta *) meta, geometry);
  else if (api == GST_VIDEO_AFD_META_API_TYPE)
    move_afd (output, (GstVideoAFDMeta *) meta, in_info, geometry);
  else if (api == GST_VIDEO_AFFINE_TRANSFORMATION_META_API_TYPE ||
      !gst_meta_api_type_has_tag (api, g_quark_from_static_string (GST_META_TAG_VIDEO_SIZE_STR)))
    return TRUE;
  else
    move_unknown (output, meta, input, in_info, geometry);
  return FALSE;
}
