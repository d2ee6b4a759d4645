/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* GstHdrFilter's pools and metas, and what it tells its neighbours of the buffers that it holds. */
#include "hdr/buffers/gsthdrallocation.h"
#include "hdr/base/gsthdrfilter-private.h"
#include "hdr/buffers/gsthdrmetas.h"

static gboolean
gst_hdr_filter_transform_size (GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps,
    gsize size, GstCaps *other_caps, gsize *other_size)
{
  return gst_hdr_picture_size (other_caps, other_size);
}

static guint
min_buffers (GstQuery *query)
{
  guint min = 0;

  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, NULL, NULL, &min, NULL);
  return min;
}

static gboolean
gst_hdr_filter_decide_allocation (GstBaseTransform *trans, GstQuery *query)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  filter->downstream_has_video_meta =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  filter->n_held_downstream = min_buffers (query);
  filter->has_spare_buffer = gst_hdr_filter_keeps_output (filter);
  gst_hdr_allocation_add_buffers (query, filter->has_spare_buffer);
  gst_hdr_allocation_complete (query);
  return PARENT_CLASS->decide_allocation (trans, query);
}

/* How many of upstream's buffers are held. In pass-through, downstream answers for itself. */
static guint
count_held (GstHdrFilter *filter)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);

  if (gst_base_transform_is_passthrough (trans) || gst_base_transform_is_in_place (trans))
    return gst_hdr_filter_keeps_output (filter);
  return filter->may_pass_input ? filter->n_held_downstream + gst_hdr_filter_keeps_output (filter)
                                : 0;
}

static gboolean
gst_hdr_filter_propose_allocation (GstBaseTransform *trans, GstQuery *decide_query, GstQuery *query)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  if (!PARENT_CLASS->propose_allocation (trans, decide_query, query))
    return FALSE;
  /* With no query of our own, buffers pass through and downstream has answered. */
  if (decide_query) {
    gst_hdr_allocation_complete (query);
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  }
  filter->n_held_told = count_held (filter);
  filter->has_proposed = TRUE;
  GST_DEBUG_OBJECT (filter, "tells upstream that %u more buffers are held", filter->n_held_told);
  gst_hdr_allocation_add_buffers (query, filter->n_held_told);
  return TRUE;
}

void
gst_hdr_filter_update_allocation (GstHdrFilter *filter)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);

  if (gst_hdr_filter_keeps_output (filter) && !filter->has_spare_buffer) {
    filter->has_spare_buffer = TRUE;
    gst_base_transform_reconfigure_src (trans);
  }
  if (filter->has_proposed && count_held (filter) > filter->n_held_told) {
    filter->has_proposed = FALSE;
    gst_base_transform_reconfigure_sink (trans);
  }
}

static gboolean
gst_hdr_filter_transform_meta (
    GstBaseTransform *trans, GstBuffer *output, GstMeta *meta, GstBuffer *input)
{
  if (meta->info->api == GST_VIDEO_CROP_META_API_TYPE)
    return !gst_hdr_buffer_crop (input, &GST_HDR_FILTER (trans)->input);
  return gst_hdr_meta_survives (meta);
}

void
gst_hdr_filter_install_allocation (GstBaseTransformClass *klass)
{
  klass->transform_size = gst_hdr_filter_transform_size;
  klass->decide_allocation = gst_hdr_filter_decide_allocation;
  klass->propose_allocation = gst_hdr_filter_propose_allocation;
  klass->transform_meta = gst_hdr_filter_transform_meta;
}
