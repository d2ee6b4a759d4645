/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pixels, flags and metas of hdrconvert's frames. */
#include "hdr/reformat/gsthdrconvert.h"
#include "hdr/scale/gsthdrscalemetas.h"
#include "picture/region.h"

/* The output's field that is shown first. */
static gint
first_field (const GstHdrFilter *filter)
{
  return GST_VIDEO_INFO_FIELD_ORDER (&filter->output.info) ==
      GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
}

gboolean
gst_hdr_convert_can_forward (GstHdrConvert *self, const GstHdrInput *input, gint n)
{
  GstHdrFilter *filter = GST_HDR_FILTER (self);
  const gboolean has_scan = GST_VIDEO_INFO_IS_INTERLACED (&filter->output.info)
      ? self->setup.keeps_fields && n + 2 <= input->arrival.n_halves &&
          (input->is_whole || ((input->first_field + n) & 1) == first_field (filter))
      : input->is_whole;

  return filter->is_identity && has_scan && gst_hdr_filter_may_forward (filter, input->buffer);
}

/* A buffer that holds one field may have a row more than that field of the frame has. */
static HdrFrame
field_of (const HdrFrame *picture, gint field, gint frame_height)
{
  HdrFrame view = hdr_frame_is_field (picture) ? *picture : hdr_frame_field (picture, field);

  view.height = MAX ((frame_height + 1 - field) / 2, 1);
  return view;
}

/* Fills `in` for hdr_reformat_picture (), from `views`. `wanted` is the field that is being made.
 */
static gboolean
find_pictures (GstHdrConvert *self, GstHdrInput *input, gint n, gint wanted, HdrFrame views[],
    const HdrFrame *in[])
{
  const GstHdrStream *stream = &GST_HDR_FILTER (self)->input;
  const gint reach = self->looks_ahead && !input->is_whole ? HDR_DEINTERLACE_REACH : 0;

  for (gint step = -reach; step <= reach; step++) {
    const gint i = HDR_DEINTERLACE_REACH + step;
    gint field;
    GstHdrInput *holder = gst_hdr_inputs_find_field (&self->inputs, input, n + step, &field);
    const GstHdrFrame *frame =
        holder ? gst_hdr_input_map (holder, GST_ELEMENT (self), stream) : NULL;

    if (!holder)
      continue;
    if (!frame)
      return FALSE;
    if (input->is_whole && !self->setup.keeps_fields) {
      views[i] = frame->picture;
      views[i].scan = HDR_SCAN_PROGRESSIVE;
    } else {
      views[i] = field_of (&frame->picture, input->is_whole ? wanted : field, stream->info.height);
    }
    in[i] = &views[i];
  }
  return TRUE;
}

static GstFlowReturn
render_picture (GstHdrConvert *self, GstHdrInput *input, gint n, const HdrFrame *frame, gint index)
{
  GstHdrFilter *filter = GST_HDR_FILTER (self);
  const gint field = (first_field (filter) + index) % 2;
  const HdrFrame out =
      frame->scan == HDR_SCAN_INTERLEAVED ? hdr_frame_field (frame, field) : *frame;
  const HdrFrame *in[HDR_DEINTERLACE_FIELDS] = { NULL };
  HdrFrame views[HDR_DEINTERLACE_FIELDS];

  if (!find_pictures (self, input, n, field, views, in))
    return GST_FLOW_ERROR;
  if (out.height == 0 ||
      hdr_reformat_picture (
          filter->worker.engine, self->reformatter, in, &out, first_field (filter)))
    return GST_FLOW_OK;
  GST_ELEMENT_ERROR (self, RESOURCE, NO_SPACE_LEFT,
      ("There is not enough memory for the filters of this size."), (NULL));
  return GST_FLOW_ERROR;
}

static GstFlowReturn
acquire_frame (GstHdrConvert *self, GstBuffer **frame)
{
  g_autoptr (GstBufferPool) pool = gst_base_transform_get_buffer_pool (GST_BASE_TRANSFORM (self));

  if (pool && gst_buffer_pool_set_active (pool, TRUE))
    return gst_buffer_pool_acquire_buffer (pool, frame, NULL);
  GST_ELEMENT_ERROR (
      self, RESOURCE, SETTINGS, ("The output's buffer pool does not start."), (NULL));
  return GST_FLOW_ERROR;
}

GstFlowReturn
gst_hdr_convert_render (
    GstHdrConvert *self, GstHdrInput *input, gint n, GstBuffer **frame, gint first, gint end)
{
  GstHdrFilter *filter = GST_HDR_FILTER (self);
  GstFlowReturn flow = *frame ? GST_FLOW_OK : acquire_frame (self, frame);
  const GstClockTime started = gst_util_get_timestamp ();
  const GstHdrFrame *in = gst_hdr_input_map (input, GST_ELEMENT (self), &filter->input);
  GstHdrFrame out;

  if (flow != GST_FLOW_OK)
    return flow;
  if (!in ||
      !gst_hdr_frame_map (&out, GST_ELEMENT (self), &filter->output, *frame,
          first == 0 ? GST_MAP_WRITE : GST_MAP_READWRITE))
    return GST_FLOW_ERROR;
  if (!input->was_inspected)
    GST_HDR_CONVERTER_GET_CLASS (self)->inspect (GST_HDR_CONVERTER (self), in);
  input->was_inspected = TRUE;
  for (gint index = first; index < end && flow == GST_FLOW_OK; index++)
    flow = render_picture (self, input, n, &out.picture, index);
  gst_hdr_frame_unmap (&out);
  gst_hdr_worker_add_time (&filter->worker, started);
  return flow;
}

/* Where the whole input would lie in the output. With a crop, that is partly outside. */
static HdrScaleGeometry
find_geometry (const HdrReformatSetup *setup)
{
  const HdrRect crop = setup->crop, place = setup->place;

  return (HdrScaleGeometry){ setup->in.width, setup->in.height, setup->out.width, setup->out.height,
    place.x - crop.x * place.width / crop.width, place.y - crop.y * place.height / crop.height,
    setup->in.width * place.width / crop.width, setup->in.height * place.height / crop.height };
}

static gboolean
is_placed (const GstMeta *meta)
{
  const GType api = meta->info->api;

  return api == GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE ||
      gst_meta_api_type_has_tag (api, g_quark_from_static_string (GST_META_TAG_VIDEO_SIZE_STR));
}

static gboolean
is_still_true (GstHdrConvert *self, const GstHdrInput *input, const GstMeta *meta)
{
  if (gst_hdr_ancillary_has_meta (meta) || meta->info->api == GST_VIDEO_META_API_TYPE ||
      (gconstpointer) meta == gst_hdr_buffer_crop (input->buffer, &GST_HDR_FILTER (self)->input))
    return FALSE;
  if (is_placed (meta) &&
      (input->is_stand_in || !hdr_orientation_is_upright (self->setup.orientation)))
    return FALSE;
  return gst_hdr_meta_survives (meta) && !gst_hdr_meta_is_outdated (meta, self->effects) &&
      (!input->was_shown || gst_hdr_meta_is_of_picture (meta));
}

/* As gst_hdr_scale_meta (). A stand-in may come before there is a setup. */
static gboolean
scale_meta (GstHdrConvert *self, const GstHdrInput *input, GstMeta *meta, GstBuffer *frame)
{
  if (input->is_stand_in)
    return TRUE;

  const GstHdrFilter *filter = GST_HDR_FILTER (self);
  const HdrScaleGeometry geometry = find_geometry (&self->setup);
  const GstHdrScaling scaling = { &filter->input.info, &filter->output.info, &geometry };

  return gst_hdr_scale_meta (frame, meta, input->buffer, &scaling);
}

void
gst_hdr_convert_describe_frame (GstHdrConvert *self, GstHdrInput *input, GstBuffer *frame)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (self);
  gpointer state = NULL;

  if (GST_VIDEO_INFO_IS_INTERLACED (&filter->output.info))
    GST_BUFFER_FLAG_SET (frame,
        GST_VIDEO_BUFFER_FLAG_INTERLACED | (first_field (filter) ? 0 : GST_VIDEO_BUFFER_FLAG_TFF));
  GST_BUFFER_FLAG_SET (
      frame, GST_BUFFER_FLAGS (input->buffer) & (GST_BUFFER_FLAG_LIVE | GST_BUFFER_FLAG_CORRUPTED));
  for (GstMeta *meta; (meta = gst_buffer_iterate_meta (input->buffer, &state));)
    if (is_still_true (self, input, meta) && scale_meta (self, input, meta, frame))
      gst_hdr_meta_copy (frame, meta, input->buffer);
  if (gst_hdr_buffer_is_stand_in (input->buffer))
    gst_hdr_buffer_mark_stand_in (frame);
  input->was_shown = TRUE;
}
