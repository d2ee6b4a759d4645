/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/key/gsthdrblend.h"

#include <string.h>

#include "hdr/buffers/gsthdrpool.h"

/* A picture counts as a still once it is shown this often. Two would match any 25p graphic over
 * 50p. */
#define STILL_AFTER 3
#define COPY_BLOCK_BYTES (1 << 20)

static gboolean
has_same_memory (GstBuffer *a, GstBuffer *b)
{
  gboolean is_same = gst_buffer_n_memory (a) == gst_buffer_n_memory (b);

  for (guint i = 0; is_same && i < gst_buffer_n_memory (a); i++)
    is_same = gst_buffer_peek_memory (a, i) == gst_buffer_peek_memory (b, i);
  return is_same;
}

static gboolean
has_same_layout (GstBuffer *a, GstBuffer *b)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (a), *other = gst_buffer_get_video_meta (b);
  const GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (a);
  const GstVideoCropMeta *other_crop = gst_buffer_get_video_crop_meta (b);
  const guint scan = GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TOP_FIELD;

  if (!meta != !other || !crop != !other_crop ||
      (GST_BUFFER_FLAGS (a) ^ GST_BUFFER_FLAGS (b)) & scan)
    return FALSE;
  for (guint plane = 0; meta && plane < meta->n_planes; plane++)
    if (meta->offset[plane] != other->offset[plane] || meta->stride[plane] != other->stride[plane])
      return FALSE;
  return !crop || (crop->x == other_crop->x && crop->y == other_crop->y);
}

static gboolean
has_same_format (const GstHdrStream *a, const GstHdrStream *b)
{
  return a->format == b->format && a->info.width == b->info.width &&
      a->info.height == b->info.height && a->info.interlace_mode == b->info.interlace_mode &&
      a->siting.x_centered == b->siting.x_centered &&
      a->siting.y_centered == b->siting.y_centered && a->is_premultiplied == b->is_premultiplied;
}

static void
release_buffer (GstHdrGraphic *graphic)
{
  if (graphic->buffer)
    gst_hdr_frame_unmap (&graphic->frame);
  gst_clear_buffer (&graphic->buffer);
}

/* Nobody can write to memory that is held here, or get it from a pool again. */
gboolean
gst_hdr_graphic_set (
    GstHdrGraphic *graphic, GstBuffer *buffer, const GstHdrStream *stream, GError **error)
{
  GstHdrFrame frame;

  if (!graphic->buffer || !has_same_memory (graphic->buffer, buffer) ||
      !has_same_layout (graphic->buffer, buffer) || !has_same_format (&graphic->stream, stream)) {
    gst_buffer_ref (buffer);
    if (!gst_hdr_frame_try_map (&frame, stream, buffer, GST_MAP_READ, error)) {
      gst_buffer_unref (buffer);
      return FALSE;
    }
    release_buffer (graphic);
    graphic->buffer = buffer;
    graphic->frame = frame;
    graphic->has_picture = FALSE;
    graphic->n_shown = 0;
  }
  graphic->stream = *stream;
  return TRUE;
}

void
gst_hdr_graphic_clear (GstHdrGraphic *graphic)
{
  release_buffer (graphic);
  hdr_layer_free (graphic->layer);
  *graphic = (GstHdrGraphic){ 0 };
}

static void
update_plan (GstHdrGraphic *graphic, const HdrKernels *kernels, const GstHdrStream *programme)
{
  const GstHdrStream *own = &graphic->stream;
  HdrMapOptions options = hdr_map_defaults;
  HdrRecipe recipe;

  options.method = graphic->method;
  options.reference_white = graphic->reference_white;
  options.source_peak = gst_hdr_metadata_peak (&own->metadata);
  if (graphic->layer && options.method == graphic->planned.options.method &&
      options.reference_white == graphic->planned.options.reference_white &&
      options.source_peak == graphic->planned.options.source_peak &&
      hdr_colorimetry_equal (&own->color, &graphic->planned.from) &&
      hdr_colorimetry_equal (&programme->color, &graphic->planned.to) &&
      own->format == graphic->planned.from_format &&
      programme->format == graphic->planned.to_format)
    return;

  graphic->planned = (__typeof__ (graphic->planned)){ options, own->color, programme->color,
    own->format, programme->format };
  graphic->n_shown = 0;
  if (!graphic->layer)
    graphic->layer = hdr_layer_new ();
  recipe = (HdrRecipe) HDR_RECIPE_INIT;
  hdr_map_recipe (&recipe, &options, &own->color, &programme->color);
  hdr_layer_configure (graphic->layer, kernels, &recipe,
      (HdrCoding){ own->format, own->color.range },
      (HdrCoding){ programme->format, programme->color.range });
}

/* An interlaced graphic that moved by an odd number of rows would show its fields out of order. */
static HdrLayerPlacement
place (const GstHdrGraphic *graphic, const GstHdrStream *programme)
{
  HdrLayerPlacement placement = graphic->placement;

  if (graphic->frame.picture.scan == HDR_SCAN_INTERLEAVED &&
      GST_VIDEO_INFO_IS_INTERLACED (&programme->info))
    placement.y &= ~1;
  return placement;
}

/* Returns whether the graphic shows. */
static gboolean
prepare (GstHdrBlend *blend, GstHdrGraphic *graphic, const GstHdrStream *programme)
{
  if (!graphic->buffer || graphic->placement.opacity <= 0)
    return FALSE;
  update_plan (graphic, blend->worker->kernels, programme);

  HdrEngine *engine = blend->worker->engine;

  if (!graphic->has_picture)
    hdr_layer_set_picture (graphic->layer, engine, &graphic->frame.picture);
  graphic->has_picture = TRUE;
  if (!hdr_layer_is_visible (graphic->layer, place (graphic, programme), programme->info.width,
          programme->info.height))
    return FALSE;
  graphic->n_shown = MIN (graphic->n_shown + 1, STILL_AFTER);
  if (graphic->is_still || graphic->n_shown == STILL_AFTER)
    hdr_layer_cache (graphic->layer, engine);
  return TRUE;
}

gboolean
gst_hdr_blend_prepare (GstHdrBlend *blend, const GPtrArray *graphics, const GstHdrStream *programme)
{
  gboolean is_any_visible = FALSE;

  for (guint i = 0; i < graphics->len; i++) {
    GstHdrGraphic *graphic = graphics->pdata[i];

    graphic->is_visible = prepare (blend, graphic, programme);
    is_any_visible |= graphic->is_visible;
  }
  return is_any_visible;
}

void
gst_hdr_blend_clear (GstHdrBlend *blend)
{
  if (blend->pool)
    gst_buffer_pool_set_active (blend->pool, FALSE);
  gst_clear_object (&blend->pool);
}

static GstBuffer *
acquire (GstHdrBlend *blend, gsize size)
{
  GstBuffer *buffer = NULL;

  if (!blend->pool || blend->pool_size != size) {
    gst_hdr_blend_clear (blend);
    blend->pool = gst_buffer_pool_new ();
    blend->pool_size = size;

    GstStructure *config = gst_buffer_pool_get_config (blend->pool);

    gst_buffer_pool_config_set_params (config, NULL, size, 0, 0);
    gst_buffer_pool_config_set_allocator (
        config, NULL, &(GstAllocationParams){ .align = HDR_ALIGN - 1 });
    gst_buffer_pool_set_config (blend->pool, config);
    gst_buffer_pool_set_active (blend->pool, TRUE);
  }
  if (gst_buffer_pool_acquire_buffer (blend->pool, &buffer, NULL) == GST_FLOW_OK)
    gst_hdr_buffer_ask_for_huge_pages (buffer);
  return buffer;
}

typedef struct {
  GstMapInfo from;
  guint8 *to;
} Copy;

/* The slices count blocks. */
static void
copy_block (HdrSlice *slice, void *user_data)
{
  const Copy *copy = user_data;
  const gsize start = (gsize) slice->first_row * COPY_BLOCK_BYTES;

  memcpy (
      copy->to + start, copy->from.data + start, MIN (COPY_BLOCK_BYTES, copy->from.size - start));
}

static gboolean
copy_memory (HdrEngine *engine, GstBuffer *to, GstBuffer *from)
{
  GstMapInfo map;
  gboolean is_copied = TRUE;

  if (!gst_buffer_map (to, &map, GST_MAP_WRITE))
    return FALSE;

  Copy copy = { .to = map.data };

  for (guint i = 0; i < gst_buffer_n_memory (from); i++) {
    if (!(is_copied = gst_buffer_map_range (from, i, 1, &copy.from, GST_MAP_READ)))
      break;

    const int n_blocks = (int) ((copy.from.size + COPY_BLOCK_BYTES - 1) / COPY_BLOCK_BYTES);

    hdr_engine_run (engine, (HdrSlicing){ n_blocks, 1 }, copy_block, &copy);
    copy.to += copy.from.size;
    gst_buffer_unmap (from, &copy.from);
  }
  gst_buffer_unmap (to, &map);
  return is_copied;
}

GstBuffer *
gst_hdr_blend_copy_if_shared (GstHdrBlend *blend, GstBuffer *buffer)
{
  if (gst_buffer_is_writable (buffer) && gst_buffer_is_all_memory_writable (buffer))
    return NULL;

  g_autoptr (GstBuffer) copy = acquire (blend, gst_buffer_get_size (buffer));
  GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  if (!copy || !copy_memory (blend->worker->engine, copy, buffer))
    return gst_buffer_copy (buffer);
  gst_buffer_copy_into (copy, buffer, GST_BUFFER_COPY_METADATA, 0, (gsize) -1);
  if (meta && !gst_buffer_get_video_meta (copy))
    gst_buffer_add_video_meta_full (copy, meta->flags, meta->format, meta->width, meta->height,
        meta->n_planes, meta->offset, meta->stride);
  return g_steal_pointer (&copy);
}

gboolean
gst_hdr_blend_apply (GstHdrBlend *blend, const GPtrArray *graphics, const GstHdrStream *programme,
    GstBuffer *buffer, GError **error)
{
  GstHdrFrame frame;

  if (!gst_hdr_frame_try_map (&frame, programme, buffer, GST_MAP_READWRITE, error))
    return FALSE;
  for (guint i = 0; i < graphics->len; i++) {
    const GstHdrGraphic *graphic = graphics->pdata[i];

    if (graphic->is_visible)
      hdr_blend_picture (
          blend->worker->engine, graphic->layer, place (graphic, programme), &frame.picture);
  }
  gst_hdr_frame_unmap (&frame);
  /* GAP would say that the picture is empty. */
  GST_BUFFER_FLAG_UNSET (buffer, GST_BUFFER_FLAG_GAP);
  return TRUE;
}
