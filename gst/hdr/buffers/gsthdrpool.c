/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/buffers/gsthdrpool.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

#define HUGE_PAGE ((guintptr) 2 << 20)
#define SMALL_PAGE 4096
/* One to fill, and one that the sink still shows. */
#define N_WARM_BUFFERS 2

struct _GstHdrPool {
  GstVideoBufferPool parent;
};

G_DEFINE_TYPE (GstHdrPool, gst_hdr_pool, GST_TYPE_VIDEO_BUFFER_POOL)

/* A UHD frame is 8,000 small pages, far more than the processor keeps the addresses of. */
void
gst_hdr_buffer_ask_for_huge_pages (GstBuffer *buffer)
{
#ifdef MADV_HUGEPAGE
  GstMemory *memory = gst_buffer_n_memory (buffer) == 1 ? gst_buffer_peek_memory (buffer, 0) : NULL;
  GstMapInfo map;

  if (!memory || !gst_memory_is_type (memory, GST_ALLOCATOR_SYSMEM) ||
      !gst_memory_map (memory, &map, GST_MAP_READ))
    return;

  const gsize lead = -(guintptr) map.data % HUGE_PAGE;

  /* Only advice: a system that refuses it goes on with small pages. */
  if (map.size >= lead + HUGE_PAGE)
    madvise (map.data + lead, (map.size - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
  gst_memory_unmap (memory, &map);
#endif
}

static GstFlowReturn
gst_hdr_pool_alloc_buffer (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  const GstFlowReturn flow =
      GST_BUFFER_POOL_CLASS (gst_hdr_pool_parent_class)->alloc_buffer (pool, buffer, params);

  if (flow == GST_FLOW_OK)
    gst_hdr_buffer_ask_for_huge_pages (*buffer);
  return flow;
}

static void
touch_pages (GstBuffer *buffer)
{
  GstMapInfo map;

  if (!gst_buffer_map (buffer, &map, GST_MAP_WRITE))
    return;
  for (gsize i = 0; i < map.size; i += SMALL_PAGE)
    map.data[i] = 0;
  gst_buffer_unmap (buffer, &map);
}

void
gst_hdr_pool_warm_up (GstBufferPool *pool)
{
  GstBufferPoolAcquireParams no_wait = { .flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT };
  GstBuffer *buffers[N_WARM_BUFFERS] = { NULL };

  if (!GST_IS_HDR_POOL (pool) || !gst_buffer_pool_set_active (pool, TRUE))
    return;
  for (int i = 0; i < N_WARM_BUFFERS; i++)
    if (gst_buffer_pool_acquire_buffer (pool, &buffers[i], &no_wait) == GST_FLOW_OK)
      touch_pages (buffers[i]);
  for (int i = 0; i < N_WARM_BUFFERS; i++)
    gst_clear_buffer (&buffers[i]);
}

GstBufferPool *
gst_hdr_pool_new (void)
{
  return gst_object_ref_sink (g_object_new (GST_TYPE_HDR_POOL, NULL));
}

static void
gst_hdr_pool_class_init (GstHdrPoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer = gst_hdr_pool_alloc_buffer;
}

static void
gst_hdr_pool_init (GstHdrPool *pool)
{
}
