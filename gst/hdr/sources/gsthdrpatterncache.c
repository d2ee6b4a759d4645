/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/sources/gsthdrpatterncache.h"

#include "hdr/buffers/gsthdrframe.h"
#include "patterns/paint.h"

/* They are made only as they are needed. If downstream holds more, each frame is painted whole. */
#define N_PICTURES 8

typedef struct {
  GstBuffer *buffer;
  HdrPattern pattern;
} Picture;

struct GstHdrPatternCache {
  GstHdrStream stream;
  const HdrKernels *kernels;
  HdrRow row;
  Picture pictures[N_PICTURES];
  guint latest;
};

GstHdrPatternCache *
gst_hdr_pattern_cache_new (const GstHdrStream *stream)
{
  GstHdrPatternCache *cache = g_new0 (GstHdrPatternCache, 1);

  cache->stream = *stream;
  cache->kernels = hdr_kernels_choose (NULL);
  cache->row = hdr_row_alloc (stream->info.width);
  return cache;
}

void
gst_hdr_pattern_cache_free (GstHdrPatternCache *cache)
{
  for (guint i = 0; i < N_PICTURES; i++)
    gst_clear_buffer (&cache->pictures[i].buffer);
  hdr_row_free (&cache->row);
  g_free (cache);
}

static gboolean
is_idle (const Picture *picture)
{
  return picture->buffer &&
      GST_MINI_OBJECT_REFCOUNT_VALUE (gst_buffer_peek_memory (picture->buffer, 0)) == 1;
}

/* The index of an idle picture, else of the one to replace. */
static guint
choose_picture (const GstHdrPatternCache *cache)
{
  for (guint i = 0; i < N_PICTURES; i++) {
    if (is_idle (&cache->pictures[i]))
      return i;
  }
  for (guint i = 0; i < N_PICTURES; i++) {
    if (!cache->pictures[i].buffer)
      return i;
  }
  return (cache->latest + 1) % N_PICTURES;
}

/* Zeroed, so that the padding of rows is the same in every run. */
static GstBuffer *
new_blank_buffer (gsize size)
{
  GstAllocationParams params = { .align = HDR_ALIGN - 1 };
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, size, &params);

  gst_buffer_memset (buffer, 0, 0, size);
  return buffer;
}

static gboolean
paint (GstHdrPatternCache *cache, GstElement *element, Picture *picture, const HdrPattern *pattern)
{
  gint top = 0, bottom = pattern->canvas.height;
  GstHdrFrame frame;

  if (is_idle (picture)) {
    if (!hdr_pattern_changed_rows (&picture->pattern, pattern, &top, &bottom))
      return TRUE;
  } else {
    gst_clear_buffer (&picture->buffer);
    picture->buffer = new_blank_buffer (cache->stream.info.size);
  }
  if (!gst_hdr_frame_map (&frame, element, &cache->stream, picture->buffer, GST_MAP_READWRITE)) {
    gst_clear_buffer (&picture->buffer);
    return FALSE;
  }
  hdr_pattern_paint (pattern, cache->kernels, &frame.picture, &cache->row, top, bottom);
  gst_hdr_frame_unmap (&frame);
  picture->pattern = *pattern;
  return TRUE;
}

GstBuffer *
gst_hdr_pattern_cache_get (
    GstHdrPatternCache *cache, GstElement *element, const HdrPattern *pattern)
{
  Picture *picture = &cache->pictures[cache->latest];
  gint top, bottom;

  if (!picture->buffer || hdr_pattern_changed_rows (&picture->pattern, pattern, &top, &bottom)) {
    cache->latest = choose_picture (cache);
    picture = &cache->pictures[cache->latest];
    if (!paint (cache, element, picture, pattern))
      return NULL;
  }
  /* Shared memory is not writable, so an element that draws on the picture gets its own copy. */
  return gst_buffer_copy (picture->buffer);
}
