/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/key/gsthdrblend.h"

#include <string.h>

#include "config.h"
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
      a->siting.y_centered == b->siting.y_centered && a->is_premultiplied == b->is_premultiplied &&
      a->color.range == b->color.range;
}

static gboolean
holds (const GstHdrMapped *mapped, GstBuffer *buffer, const GstHdrStream *stream)
{
  if (!mapped->buffer || !buffer)
    return mapped->buffer == buffer;
  return has_same_memory (mapped->buffer, buffer) && has_same_layout (mapped->buffer, buffer) &&
      has_same_format (&mapped->stream, stream);
}

/* Nobody can write to memory that is held here, or get it from a pool again. */
static gboolean
map (GstHdrMapped *mapped, GstBuffer *buffer, const GstHdrStream *stream, GError **error)
{
  if (!buffer)
    return TRUE;
  mapped->buffer = gst_buffer_ref (buffer);
  mapped->stream = *stream;
  if (!gst_hdr_frame_try_map (&mapped->frame, stream, buffer, GST_MAP_READ, error))
    gst_clear_buffer (&mapped->buffer);
  return mapped->buffer != NULL;
}

static void
unmap (GstHdrMapped *mapped)
{
  if (mapped->buffer)
    gst_hdr_frame_unmap (&mapped->frame);
  gst_clear_buffer (&mapped->buffer);
}

void
gst_hdr_graphic_release (GstHdrGraphic *graphic)
{
  unmap (&graphic->fill);
  unmap (&graphic->key);
  graphic->has_picture = FALSE;
}

gboolean
gst_hdr_graphic_set (GstHdrGraphic *graphic, GstBuffer *fill, const GstHdrStream *fill_stream,
    GstBuffer *key, const GstHdrStream *key_stream, GError **error)
{
  if (holds (&graphic->fill, fill, fill_stream) && holds (&graphic->key, key, key_stream)) {
    graphic->fill.stream = *fill_stream;
    return TRUE;
  }

  GstHdrMapped new_fill = { 0 }, new_key = { 0 };

  if (!map (&new_fill, fill, fill_stream, error) || !map (&new_key, key, key_stream, error)) {
    unmap (&new_fill);
    return FALSE;
  }
  gst_hdr_graphic_release (graphic);
  graphic->fill = new_fill;
  graphic->key = new_key;
  return TRUE;
}

void
gst_hdr_graphic_clear (GstHdrGraphic *graphic)
{
  gst_hdr_graphic_release (graphic);
  hdr_layer_free (graphic->layer);
#if HAVE_ZIMG
  g_clear_pointer (&graphic->resizer, hdr_resizer_free);
#endif
  *graphic = (GstHdrGraphic){ 0 };
}

static void
update_plan (GstHdrGraphic *graphic, const HdrKernels *kernels, const GstHdrStream *programme)
{
  const GstHdrStream *own = &graphic->fill.stream;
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
  graphic->has_picture = FALSE;
  if (!graphic->layer)
    graphic->layer = hdr_layer_new ();
  recipe = (HdrRecipe) HDR_RECIPE_INIT;
  hdr_map_recipe (&recipe, &options, &own->color, &programme->color);
  hdr_layer_configure (graphic->layer, kernels, &recipe,
      (HdrCoding){ own->format, own->color.range },
      (HdrCoding){ programme->format, programme->color.range });
}

/* An interlaced graphic that moved by an odd number of rows would show its fields out of order. */
static gint
top_of (const GstHdrGraphic *graphic, const GstHdrStream *programme)
{
  const gboolean has_fields = graphic->fill.frame.picture.scan != HDR_SCAN_PROGRESSIVE &&
      GST_VIDEO_INFO_IS_INTERLACED (&programme->info);

  return has_fields ? graphic->placement.y & ~1 : graphic->placement.y;
}

/* Where the layer lies. */
static HdrLayerPlacement
place (const GstHdrGraphic *graphic, const GstHdrStream *programme)
{
  return (HdrLayerPlacement){ graphic->placement.x + graphic->made.part.x,
    top_of (graphic, programme) + graphic->made.part.y, graphic->placement.opacity };
}

/* The part of a scaled side that is worth making, which is empty if it is all off screen. A side
 * that fits the screen is made whole, so that it can move without being scaled again. */
static void
choose_part (gint position, gint size, gint screen, gint *start, gint *length)
{
  const gint64 first = CLAMP (-(gint64) position, 0, size);
  const gint64 end = CLAMP ((gint64) screen - position, 0, size);
  const gboolean is_whole = size <= screen && first < end;

  *start = is_whole ? 0 : (gint) first;
  *length = is_whole ? size : (gint) (end - first);
}

static void
warn_of_size (GstHdrBlend *blend, const GstHdrGraphic *graphic, const gchar *cause)
{
  const GstVideoInfo *own = &graphic->fill.stream.info;

  if (!blend->has_warned_of_size)
    GST_ELEMENT_WARNING (blend->worker->element, STREAM, FAILED,
        ("A picture cannot be scaled from %dx%d to %dx%d. %s", own->width, own->height,
            graphic->width, graphic->height, cause),
        (NULL));
  blend->has_warned_of_size = TRUE;
}

/* Brings the layer up to date with the picture and its size. False if it is sure not to show. */
static gboolean
make_layer (GstHdrBlend *blend, GstHdrGraphic *graphic, const GstHdrStream *programme)
{
  HdrEngine *engine = blend->worker->engine;
  const GstVideoInfo *own = &graphic->fill.stream.info;
  const gboolean is_scaled = graphic->width != own->width || graphic->height != own->height;
  HdrRect part = { 0 };

  if (is_scaled && HAVE_ZIMG) {
    choose_part (graphic->placement.x, graphic->width, programme->info.width, &part.x, &part.width);
    choose_part (top_of (graphic, programme), graphic->height, programme->info.height, &part.y,
        &part.height);
    if (part.width == 0 || part.height == 0)
      return FALSE;
  } else if (is_scaled) {
    warn_of_size (blend, graphic,
        "This build has no zimg, so it keeps its size. Put videoscale before the pad.");
  }
  if (graphic->has_picture && graphic->made.width == graphic->width &&
      graphic->made.height == graphic->height && hdr_rect_equal (graphic->made.part, part))
    return TRUE;
  if (!graphic->has_picture)
    hdr_layer_set_picture (graphic->layer, engine, &graphic->fill.frame.picture,
        graphic->key.buffer
            ? &(HdrKeySignal){ graphic->key.frame.picture, graphic->key.stream.color.range }
            : NULL);
  graphic->has_picture = TRUE;
  graphic->made = (__typeof__ (graphic->made)){ graphic->width, graphic->height, part };
  graphic->n_shown = 0;
#if HAVE_ZIMG
  if (is_scaled) {
    if (!graphic->resizer)
      graphic->resizer = hdr_resizer_new ();
    if (!hdr_layer_resize (
            graphic->layer, engine, graphic->resizer, graphic->width, graphic->height, part))
      warn_of_size (blend, graphic, "There is no memory for that, so it is left out.");
    return TRUE;
  }
#endif
  hdr_layer_survey (graphic->layer, engine);
  return TRUE;
}

/* Returns whether the graphic shows. */
static gboolean
prepare (GstHdrBlend *blend, GstHdrGraphic *graphic, const GstHdrStream *programme)
{
  if (!graphic->fill.buffer || graphic->placement.opacity <= 0 || graphic->width == 0 ||
      graphic->height == 0)
    return FALSE;
  update_plan (graphic, blend->worker->kernels, programme);
  if (!make_layer (blend, graphic, programme) ||
      !hdr_layer_is_visible (graphic->layer, place (graphic, programme), programme->info.width,
          programme->info.height))
    return FALSE;
  graphic->n_shown = MIN (graphic->n_shown + 1, STILL_AFTER);
  if (graphic->is_still || graphic->n_shown == STILL_AFTER)
    hdr_layer_cache (graphic->layer, blend->worker->engine);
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
