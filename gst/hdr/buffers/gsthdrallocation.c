/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/buffers/gsthdrallocation.h"

#include "kernels/step.h"
#include "hdr/buffers/gsthdrpool.h"

gboolean
gst_hdr_picture_size (const GstCaps *caps, gsize *size)
{
  GstVideoInfo info;

  if (!caps || !gst_caps_is_fixed (caps) ||
      !gst_structure_has_name (gst_caps_get_structure (caps, 0), "video/x-raw") ||
      !gst_video_info_from_caps (&info, caps))
    return FALSE;
  *size = info.size;
  return TRUE;
}

static GstAllocationParams
align_params (GstQuery *query)
{
  g_autoptr (GstAllocator) allocator = NULL;
  GstAllocationParams params = { 0 };

  if (gst_query_get_n_allocation_params (query) == 0)
    gst_query_add_allocation_param (query, NULL, &params);
  gst_query_parse_nth_allocation_param (query, 0, &allocator, &params);
  params.align |= HDR_ALIGN - 1;
  gst_query_set_nth_allocation_param (query, 0, allocator, &params);
  return params;
}

void
gst_hdr_allocation_complete (GstQuery *query)
{
  g_autoptr (GstBufferPool) pool = NULL;
  GstCaps *caps;
  guint size = 0, min = 0, max = 0;
  gsize picture_size;

  gst_query_parse_allocation (query, &caps, NULL);
  if (!gst_hdr_picture_size (caps, &picture_size))
    return;

  const GstAllocationParams params = align_params (query);

  if (gst_query_get_n_allocation_pools (query) == 0)
    gst_query_add_allocation_pool (query, NULL, 0, 0, 0);
  gst_query_parse_nth_allocation_pool (query, 0, &pool, &size, &min, &max);
  size = MAX (size, picture_size);
  if (!pool)
    pool = gst_hdr_pool_new ();
  if (!gst_buffer_pool_is_active (pool)) {
    GstStructure *config = gst_buffer_pool_get_config (pool);

    gst_buffer_pool_config_set_params (config, caps, size, min, max);
    if (G_OBJECT_TYPE (pool) == GST_TYPE_VIDEO_BUFFER_POOL || GST_IS_HDR_POOL (pool))
      gst_buffer_pool_config_set_allocator (config, NULL, &params);
    if (gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL))
      gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    gst_buffer_pool_set_config (pool, config);
  }
  gst_query_set_nth_allocation_pool (query, 0, pool, size, min, max);
}

void
gst_hdr_allocation_add_buffers (GstQuery *query, guint n)
{
  GstCaps *caps;
  gsize picture_size;

  gst_query_parse_allocation (query, &caps, NULL);
  if (n == 0 || !gst_hdr_picture_size (caps, &picture_size))
    return;
  if (gst_query_get_n_allocation_pools (query) == 0)
    gst_query_add_allocation_pool (query, NULL, picture_size, 0, 0);
  for (guint i = 0; i < gst_query_get_n_allocation_pools (query); i++) {
    g_autoptr (GstBufferPool) pool = NULL;
    guint size, min, max;

    gst_query_parse_nth_allocation_pool (query, i, &pool, &size, &min, &max);
    gst_query_set_nth_allocation_pool (query, i, pool, size, min + n, max > 0 ? max + n : 0);
  }
}
