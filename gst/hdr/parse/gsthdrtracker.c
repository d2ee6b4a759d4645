/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/parse/gsthdrtracker.h"

/* What the parsers write, unless their input has another. */
#define DEFAULT_LENGTH_SIZE 4

void
gst_hdr_tracker_set_input_config (GstHdrTracker *tracker, const guint8 *data, gsize size)
{
  const GstHdrCodec codec = tracker->framing.codec;

  tracker->config = (GstHdrHeaders){ 0 };
  if (codec == GST_HDR_CODEC_AV1)
    gst_hdr_headers_read_av1_config (&tracker->config, data, size);
  else
    tracker->input_length_size =
        gst_hdr_headers_read_nal_config (&tracker->config, codec, data, size);
  tracker->labels = tracker->config.labels;
  gst_hdr_tracker_flush (tracker);
}

void
gst_hdr_tracker_set_format (
    GstHdrTracker *tracker, const gchar *stream_format, const guint8 *config, gsize size)
{
  GstHdrFraming *framing = &tracker->framing;
  GstHdrHeaders repeated = { 0 };

  framing->is_annex_b = g_strcmp0 (stream_format, "annexb") == 0;
  framing->length_size = 0;
  tracker->decoder_has_config = FALSE;
  if (framing->codec == GST_HDR_CODEC_AV1 || g_strcmp0 (stream_format, "byte-stream") == 0)
    return;
  /* A parser that makes codec_data may take the parameter sets out of the stream. */
  framing->length_size = gst_hdr_headers_read_nal_config (
      tracker->config.has_sequence_header ? &repeated : &tracker->next, framing->codec, config,
      size);
  tracker->decoder_has_config = framing->length_size > 0;
  if (!tracker->decoder_has_config)
    framing->length_size =
        tracker->input_length_size ? tracker->input_length_size : DEFAULT_LENGTH_SIZE;
}

/* A message lasts to the end of its coded video sequence (H.265 D.3.28, D.3.35, D.3.38). A stream
 * with open groups of pictures or with its parameter sets in codec_data does not show where that
 * is. If it has been repeating its messages, they end where it stops. */
static gboolean
messages_expire (const GstHdrTracker *tracker)
{
  const GstHdrHeaders *next = &tracker->next;

  return (next->picture == GST_HDR_PICTURE_CLOSED && next->has_sequence_header) ||
      tracker->repeats_messages;
}

/* Returns whether the stream starts here, or changes its colour. */
static gboolean
start_picture (GstHdrTracker *tracker)
{
  const GstHdrHeaders *next = &tracker->next;
  GstHdrLabels *labels = &tracker->labels;
  const gboolean has_new_color =
      next->has_sequence_header && !gst_hdr_color_equal (&next->labels.color, &labels->color);
  const gboolean is_new = has_new_color || !tracker->is_running;
  /* New caps restart a decoder, which must then find all that it needs. */
  const gboolean can_restart = next->has_sequence_header || tracker->decoder_has_config;

  if (!can_restart || (!has_new_color && next->picture == GST_HDR_PICTURE_DEPENDENT))
    return FALSE;
  if (next->has_sequence_header)
    labels->color = next->labels.color;
  if (is_new || messages_expire (tracker))
    labels->messages = gst_hdr_color_equal (&labels->color, &tracker->config.labels.color)
        ? tracker->config.labels.messages
        : (GstHdrMessages){ 0 };
  gst_hdr_messages_update (&labels->messages, &next->labels.messages);

  /* A message in codec_data is for the whole stream, unless the stream repeats it by itself. */
  if (!is_new)
    gst_hdr_messages_remove (&tracker->config.labels.messages, &next->labels.messages);
  if (is_new || gst_hdr_messages_are_empty (&next->labels.messages))
    tracker->repeats_messages = FALSE;
  else if (!messages_expire (tracker))
    tracker->repeats_messages = TRUE;
  if (!tracker->has_opened)
    tracker->opening = *labels;
  tracker->has_opened = tracker->is_running = TRUE;
  return is_new;
}

gboolean
gst_hdr_tracker_read (GstHdrTracker *tracker, const guint8 *data, gsize size)
{
  const GstHdrFraming *framing = &tracker->framing;

  if (framing->codec == GST_HDR_CODEC_AV1)
    gst_hdr_headers_read_obus (&tracker->next, framing->is_annex_b, data, size);
  else
    gst_hdr_headers_read_nals (&tracker->next, framing, data, size);
  tracker->is_dolby_vision_5 |= tracker->next.is_dolby_vision_5;
  if (!tracker->next.picture)
    return FALSE;
  if (start_picture (tracker) && framing->codec == GST_HDR_CODEC_H265)
    tracker->is_dolby_vision_5 = gst_hdr_is_dolby_vision_5 (framing, data, size);
  tracker->next = (GstHdrHeaders){ 0 };
  return TRUE;
}

void
gst_hdr_tracker_flush (GstHdrTracker *tracker)
{
  tracker->next = (GstHdrHeaders){ 0 };
  tracker->is_running = FALSE;
}
