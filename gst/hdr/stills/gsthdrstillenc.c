/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/gsthdrstillenc.h"

#include "convert/convert.h"

G_DEFINE_ABSTRACT_TYPE (GstHdrStillEnc, gst_hdr_still_enc, GST_TYPE_HDR_FILTER)

static GstCaps *
gst_hdr_still_enc_transform_caps (
    GstBaseTransform *base, GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  static const gchar *const shared[] = { "width", "height", "framerate", "pixel-aspect-ratio" };
  g_autoptr (GstCaps) other =
      gst_pad_get_pad_template_caps (direction == GST_PAD_SINK ? base->srcpad : base->sinkpad);
  GstCaps *result = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstCaps *geometry =
        gst_caps_new_empty_simple (gst_structure_get_name (gst_caps_get_structure (other, 0)));

    for (gsize field = 0; field < G_N_ELEMENTS (shared); field++) {
      const GValue *value =
          gst_structure_get_value (gst_caps_get_structure (caps, i), shared[field]);

      if (value)
        gst_caps_set_value (geometry, shared[field], value);
    }
    result = gst_caps_merge (result, gst_caps_intersect (geometry, other));
    gst_caps_unref (geometry);
  }
  return gst_hdr_caps_filter (result, filter);
}

/* A file's size is not known beforehand, so no pool is of use. */
static gboolean
gst_hdr_still_enc_decide_allocation (GstBaseTransform *base, GstQuery *query)
{
  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  return TRUE;
}

static GstFlowReturn
gst_hdr_still_enc_prepare_output_buffer (GstBaseTransform *base, GstBuffer *in, GstBuffer **out)
{
  *out = gst_buffer_new ();
  GST_BASE_TRANSFORM_GET_CLASS (base)->copy_metadata (base, in, *out);
  GST_BUFFER_FLAGS (*out) &= GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_LIVE;
  return GST_FLOW_OK;
}

/* A file may describe the mastering of any signal, but not from caps that had the signal wrong. */
static GstHdrMetadata
stated_metadata (GstHdrFilter *filter)
{
  const GstHdrFilterSettings *settings = gst_hdr_filter_settings (filter);

  if (settings->input.signal == GST_HDR_SIGNAL_AUTO)
    return gst_hdr_metadata_from_caps (filter->input_caps);
  return filter->input.metadata;
}

static gboolean
encode_picture (GstHdrStillEnc *self, const HdrFrame *in, GByteArray *file, GError **error)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (self);
  const GstVideoInfo *info = &filter->input.info;
  const GstHdrStill still = {
    .width = in->width,
    .height = in->height,
    .has_alpha = in->format->has_alpha,
    .par_n = info->par_n,
    .par_d = info->par_d,
    .fps_n = info->fps_n,
    .fps_d = info->fps_d,
    .metadata = stated_metadata (GST_HDR_FILTER (self)),
    .sampling = gst_hdr_stream_sampling (&filter->input),
  };
  HdrFrame picture;

  if (!gst_hdr_still_check_size (in->width, in->height, error) ||
      !gst_hdr_scratch_frame (&self->scratch, self->format, in->width, in->height, &picture, error))
    return FALSE;
  picture.scan = in->scan;
  hdr_convert_picture (filter->worker.engine, self->plan, in, &picture);
  return GST_HDR_STILL_ENC_GET_CLASS (self)->encode (self, &still, &picture, file, error);
}

static GstFlowReturn
gst_hdr_still_enc_transform (GstBaseTransform *base, GstBuffer *in, GstBuffer *out)
{
  GstHdrFilter *filter = GST_HDR_FILTER (base);
  g_autoptr (GError) error = NULL;
  GstHdrFrame frame;

  if (!gst_hdr_frame_map (&frame, GST_ELEMENT (base), &filter->input, in, GST_MAP_READ))
    return GST_FLOW_ERROR;

  GByteArray *file = g_byte_array_new ();
  const gboolean ok = encode_picture (GST_HDR_STILL_ENC (base), &frame.picture, file, &error);
  const gsize size = file->len;

  gst_hdr_frame_unmap (&frame);
  if (!ok) {
    g_byte_array_unref (file);
    gst_hdr_post_error (base, error);
    return GST_FLOW_ERROR;
  }

  guint8 *data = g_realloc (g_byte_array_free (file, FALSE), size);

  gst_buffer_append_memory (out, gst_memory_new_wrapped (0, data, size, 0, size, data, g_free));
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_hdr_still_enc_replace_frame (GstHdrFilter *filter, GstBuffer *buffer, const GError *cause)
{
  if (!cause)
    return GST_HDR_FILTER_CLASS (gst_hdr_still_enc_parent_class)
        ->replace_frame (filter, buffer, NULL);
  if (!gst_hdr_filter_report_fault (filter, cause, "Until that ends, frames are skipped"))
    return GST_FLOW_ERROR;
  return gst_hdr_filter_push_gap (filter, buffer);
}

/* For a snapshot, the flow that ends the stream must follow the push of the file. */
static GstFlowReturn
gst_hdr_still_enc_generate_output (GstBaseTransform *base, GstBuffer **out)
{
  GstFlowReturn flow =
      GST_BASE_TRANSFORM_CLASS (gst_hdr_still_enc_parent_class)->generate_output (base, out);
  const GstHdrStillEncSettings *settings = gst_hdr_filter_settings (GST_HDR_FILTER (base));

  if (flow != GST_FLOW_OK || !*out || !settings->snapshot)
    return flow;
  flow = gst_pad_push (base->srcpad, g_steal_pointer (out));
  return flow == GST_FLOW_OK ? GST_FLOW_EOS : flow;
}

static gboolean
gst_hdr_still_enc_stop (GstBaseTransform *base)
{
  gst_hdr_scratch_clear (&GST_HDR_STILL_ENC (base)->scratch);
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_still_enc_parent_class)->stop (base);
}

static void
gst_hdr_still_enc_finalize (GObject *object)
{
  hdr_plan_free (GST_HDR_STILL_ENC (object)->plan);
  G_OBJECT_CLASS (gst_hdr_still_enc_parent_class)->finalize (object);
}

void
gst_hdr_still_enc_class_set_media_type (gpointer klass, const gchar *media_type)
{
  g_autoptr (GstCaps) caps = gst_caps_new_simple (media_type, "width", GST_TYPE_INT_RANGE, 1,
      HDR_MAX_DIMENSION, "height", GST_TYPE_INT_RANGE, 1, HDR_MAX_DIMENSION, NULL);

  gst_element_class_add_pad_template (
      klass, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
}

static void
gst_hdr_still_enc_class_init (GstHdrStillEncClass *klass)
{
  GstBaseTransformClass *base_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) raw = gst_hdr_template_caps ();
  g_autoptr (GstCaps) frames = gst_caps_copy_nth (raw, 0); /* and not separate fields */

  G_OBJECT_CLASS (klass)->finalize = gst_hdr_still_enc_finalize;
  base_class->transform_caps = gst_hdr_still_enc_transform_caps;
  base_class->decide_allocation = gst_hdr_still_enc_decide_allocation;
  base_class->prepare_output_buffer = gst_hdr_still_enc_prepare_output_buffer;
  base_class->generate_output = gst_hdr_still_enc_generate_output;
  base_class->transform = gst_hdr_still_enc_transform;
  base_class->stop = gst_hdr_still_enc_stop;
  GST_HDR_FILTER_CLASS (klass)->replace_frame = gst_hdr_still_enc_replace_frame;

  gst_hdr_class_add_setting (klass, G_STRUCT_OFFSET (GstHdrStillEncSettings, snapshot),
      g_param_spec_boolean ("snapshot", "Snapshot", "End the stream after one picture", FALSE,
          GST_HDR_SETTING_FLAGS));
  gst_element_class_add_pad_template (GST_ELEMENT_CLASS (klass),
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, frames));
  gst_type_mark_as_plugin_api (GST_TYPE_HDR_STILL_ENC, 0);
}

static void
gst_hdr_still_enc_init (GstHdrStillEnc *self)
{
  self->plan = hdr_plan_new ();
  /* A sequence of files must have no gaps. */
  gst_base_transform_set_qos_enabled (GST_BASE_TRANSFORM (self), FALSE);
}
