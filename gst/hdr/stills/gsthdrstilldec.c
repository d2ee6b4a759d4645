/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The decoders' input side and properties; gsthdrstilldec-output.c has the output side. */
#include "hdr/stills/gsthdrstilldec.h"

#include "hdr/base/gsthdrfault.h"
#include "hdr/buffers/gsthdrframe.h"
#include "hdr/caps/gsthdrguesses.h"

#define MAX_WARNINGS 16

G_DEFINE_ABSTRACT_TYPE (GstHdrStillDec, gst_hdr_still_dec, GST_TYPE_VIDEO_DECODER)

void
gst_hdr_still_dec_warn (GstHdrStillDec *dec, const gchar *text)
{
  if (g_hash_table_size (dec->warned) < MAX_WARNINGS &&
      g_hash_table_add (dec->warned, g_strdup (text)))
    GST_ELEMENT_WARNING (dec, STREAM, DECODE, ("%s", text), (NULL));
}

/* A bad file stops the stream, unless max-errors lets it be skipped. */
static GstFlowReturn
report_bad_file (GstHdrStillDec *self, const GError *error)
{
  GstHdrStillDecSettings settings;

  gst_hdr_settings_read (self, &settings, sizeof settings);

  const gboolean is_skipped = settings.max_errors < 0 || self->n_errors++ < settings.max_errors;

  gst_hdr_worker_count (&self->worker, 1, 1);
  gst_element_message_full (GST_ELEMENT (self),
      is_skipped ? GST_MESSAGE_WARNING : GST_MESSAGE_ERROR, error->domain, error->code,
      g_strdup (error->message), NULL, __FILE__, GST_FUNCTION, __LINE__);
  return is_skipped ? GST_FLOW_OK : GST_FLOW_ERROR;
}

/* Whether the source knows its length, as filesrc does and multifilesrc does not. */
static gboolean
reads_one_file (GstHdrStillDec *self)
{
  gint64 size = -1;

  return gst_pad_peer_query_duration (GST_VIDEO_DECODER_SINK_PAD (self), GST_FORMAT_BYTES, &size) &&
      size >= 0;
}

static GstFlowReturn
gst_hdr_still_dec_parse (
    GstVideoDecoder *decoder, GstVideoCodecFrame *frame, GstAdapter *adapter, gboolean at_eos)
{
  GstHdrStillDec *self = GST_HDR_STILL_DEC (decoder);
  g_autoptr (GError) error = NULL;
  gsize size;

  if (!self->splitter.has_started && self->splitter.seen == 0)
    self->splitter.files_are_cut = reads_one_file (self);
  self->has_input = TRUE;

  switch (gst_hdr_splitter_next (&self->splitter, GST_HDR_STILL_DEC_GET_CLASS (self)->file_type,
      adapter, at_eos, &size, &error)) {
    case GST_HDR_SPLIT_FILE:
      GST_VIDEO_CODEC_FRAME_SET_SYNC_POINT (frame);
      gst_video_decoder_add_to_frame (decoder, (gint) size);
      return gst_video_decoder_have_frame (decoder);
    case GST_HDR_SPLIT_TRAILER:
      gst_hdr_still_dec_warn (self, "Bytes after the end of a file were skipped.");
      gst_adapter_flush (adapter, size);
      return GST_FLOW_OK;
    case GST_HDR_SPLIT_BROKEN:
      gst_adapter_flush (adapter, size);
      return report_bad_file (self, error);
    default:
      return GST_VIDEO_DECODER_FLOW_NEED_DATA;
  }
}

static GstFlowReturn
gst_hdr_still_dec_handle_frame (GstVideoDecoder *decoder, GstVideoCodecFrame *frame)
{
  GstHdrStillDec *self = GST_HDR_STILL_DEC (decoder);
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow = GST_FLOW_ERROR;
  const GstClockTime started = gst_util_get_timestamp ();
  GstMapInfo file;

  if (gst_video_decoder_get_max_decode_time (decoder, frame) < 0) {
    gst_hdr_worker_count_dropped (&self->worker);
    return gst_video_decoder_drop_frame (decoder, frame);
  }
  gst_hdr_settings_read (self, &self->settings, sizeof self->settings);
  gst_hdr_worker_prepare (
      &self->worker, ((const GstHdrStillDecSettings *) &self->settings)->n_threads);
  if (gst_buffer_map (frame->input_buffer, &file, GST_MAP_READ)) {
    flow = GST_HDR_STILL_DEC_GET_CLASS (self)->decode (self, file.data, file.size, frame, &error);
    gst_buffer_unmap (frame->input_buffer, &file);
  } else {
    GST_ELEMENT_ERROR (self, RESOURCE, READ, ("The file's buffer cannot be read."), (NULL));
  }
  if (flow == GST_FLOW_OK) {
    self->n_errors = 0;
    gst_hdr_worker_count (&self->worker, 1, 0);
    gst_hdr_worker_add_time (&self->worker, started);
    return gst_video_decoder_finish_frame (decoder, frame);
  }

  gst_video_decoder_release_frame (decoder, frame);
  if (GST_PAD_IS_FLUSHING (GST_VIDEO_DECODER_SRC_PAD (self)))
    return GST_FLOW_FLUSHING;
  if (!error)
    return flow;
  if (error->domain == GST_STREAM_ERROR && flow != GST_FLOW_NOT_NEGOTIATED)
    return report_bad_file (self, error);
  gst_hdr_post_error (self, error);
  return flow;
}

static gboolean
gst_hdr_still_dec_sink_event (GstVideoDecoder *decoder, GstEvent *event)
{
  GstHdrStillDec *self = GST_HDR_STILL_DEC (decoder);

  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS && !self->has_input && reads_one_file (self))
    GST_ELEMENT_ERROR (self, STREAM, DECODE,
        ("The %s file is empty. Copy or export it again.",
            GST_HDR_STILL_DEC_GET_CLASS (self)->file_type->name),
        (NULL));
  return GST_VIDEO_DECODER_CLASS (gst_hdr_still_dec_parent_class)->sink_event (decoder, event);
}

/* An empty buffer is otherwise an empty file. Before the first picture, GstVideoDecoder would make
 * up caps for a gap. */
static GstFlowReturn
gst_hdr_still_dec_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  if (!gst_hdr_buffer_is_gap (buffer))
    return GST_HDR_STILL_DEC (parent)->parent_chain (pad, parent, buffer);
  if (GST_BUFFER_PTS_IS_VALID (buffer) &&
      gst_pad_has_current_caps (GST_VIDEO_DECODER_SRC_PAD (parent)))
    gst_hdr_still_dec_sink_event (GST_VIDEO_DECODER (parent),
        gst_event_new_gap (GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer)));
  gst_buffer_unref (buffer);
  return GST_FLOW_OK;
}

static gboolean
gst_hdr_still_dec_src_query (GstVideoDecoder *decoder, GstQuery *query)
{
  return gst_hdr_answer_label_query (GST_VIDEO_DECODER_SRC_PAD (decoder), query) ||
      GST_VIDEO_DECODER_CLASS (gst_hdr_still_dec_parent_class)->src_query (decoder, query);
}

static gboolean
gst_hdr_still_dec_set_format (GstVideoDecoder *decoder, GstVideoCodecState *state)
{
  GstHdrStillDec *self = GST_HDR_STILL_DEC (decoder);

  g_clear_pointer (&self->input_state, gst_video_codec_state_unref);
  self->input_state = gst_video_codec_state_ref (state);
  return TRUE;
}

static gboolean
gst_hdr_still_dec_flush (GstVideoDecoder *decoder)
{
  GstHdrStillDec *self = GST_HDR_STILL_DEC (decoder);

  self->splitter = (GstHdrSplitter){ 0 };
  self->n_errors = 0;
  return TRUE;
}

static gboolean
gst_hdr_still_dec_start (GstVideoDecoder *decoder)
{
  gst_hdr_worker_start (&GST_HDR_STILL_DEC (decoder)->worker);
  return TRUE;
}

static gboolean
gst_hdr_still_dec_stop (GstVideoDecoder *decoder)
{
  GstHdrStillDec *self = GST_HDR_STILL_DEC (decoder);

  g_clear_pointer (&self->input_state, gst_video_codec_state_unref);
  gst_hdr_worker_stop (&self->worker);
  gst_hdr_scratch_clear (&self->scratch);
  gst_hdr_scratch_clear (&self->full_chroma);
  g_hash_table_remove_all (self->warned);
  self->warned_losses = 0;
  self->has_input = FALSE;
  return gst_hdr_still_dec_flush (decoder);
}

static void
gst_hdr_still_dec_finalize (GObject *object)
{
  GstHdrStillDec *self = GST_HDR_STILL_DEC (object);

  hdr_plan_free (self->plan);
  g_hash_table_unref (self->warned);
  G_OBJECT_CLASS (gst_hdr_still_dec_parent_class)->finalize (object);
}

static void
gst_hdr_still_dec_class_init (GstHdrStillDecClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstVideoDecoderClass *decoder_class = GST_VIDEO_DECODER_CLASS (klass);
  g_autoptr (GstCaps) raw = gst_hdr_template_caps ();
  g_autoptr (GstCaps) frames = gst_caps_copy_nth (raw, 0); /* and not separate fields */

  object_class->finalize = gst_hdr_still_dec_finalize;
  decoder_class->start = gst_hdr_still_dec_start;
  decoder_class->stop = gst_hdr_still_dec_stop;
  decoder_class->flush = gst_hdr_still_dec_flush;
  decoder_class->set_format = gst_hdr_still_dec_set_format;
  decoder_class->sink_event = gst_hdr_still_dec_sink_event;
  decoder_class->src_query = gst_hdr_still_dec_src_query;
  decoder_class->parse = gst_hdr_still_dec_parse;
  decoder_class->handle_frame = gst_hdr_still_dec_handle_frame;

  gst_hdr_class_add_worker (
      klass, offsetof (GstHdrStillDec, worker), offsetof (GstHdrStillDecSettings, n_threads));
  gst_hdr_class_add_setting (
      klass, offsetof (GstHdrStillDecSettings, allowed_losses), gst_hdr_allow_loss_param_spec ());
  /* This hides GstVideoDecoder's, whose default skips bad files without a word. */
  gst_hdr_class_add_setting (klass, offsetof (GstHdrStillDecSettings, max_errors),
      g_param_spec_int ("max-errors", "Maximum errors",
          "How many bad files in a row are skipped with a warning; -1 is any number", -1, G_MAXINT,
          0, GST_HDR_UNCONTROLLED_FLAGS));

  gst_element_class_add_pad_template (
      GST_ELEMENT_CLASS (klass), gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, frames));
  gst_type_mark_as_plugin_api (GST_TYPE_HDR_STILL_DEC, 0);
}

static void
gst_hdr_still_dec_init (GstHdrStillDec *self)
{
  GstVideoDecoder *decoder = GST_VIDEO_DECODER (self);

  gst_hdr_worker_init (&self->worker, self);
  self->plan = hdr_plan_new ();
  self->warned = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->parent_chain = GST_PAD_CHAINFUNC (GST_VIDEO_DECODER_SINK_PAD (self));
  gst_pad_set_chain_function (GST_VIDEO_DECODER_SINK_PAD (self), gst_hdr_still_dec_chain);
  gst_video_decoder_set_packetized (decoder, FALSE);
  gst_video_decoder_set_use_default_pad_acceptcaps (decoder, TRUE);
  GST_PAD_SET_ACCEPT_TEMPLATE (GST_VIDEO_DECODER_SINK_PAD (self));
}
