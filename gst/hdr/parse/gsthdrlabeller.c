/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/parse/gsthdrlabeller.h"

#include "hdr/caps/gsthdrguesses.h"
#include "hdr/parse/gsthdrtracker.h"

/* Far more events and header units than come before one picture. */
#define MAX_HELD 64

/* matroskademux repeats its gaps at this interval while a stream lags. */
#define SHORT_GAP (500 * GST_MSECOND)

#define LABELLER_QUARK (g_quark_from_static_string ("gst-hdr-labeller"))

const GstHdrCodecInfo gst_hdr_codecs[] = {
  { GST_HDR_CODEC_H264, "video/x-h264", "h264parse" },
  { GST_HDR_CODEC_H265, "video/x-h265", "h265parse" },
  { GST_HDR_CODEC_AV1, "video/x-av1", "av1parse" },
};

/* The parser's source pad keeps the parser's own caps, which it compares with its next ones. The
 * corrected caps go straight to the peer. They wait for the picture that they describe, since its
 * headers may change them, and whatever must follow them waits too. */
typedef struct {
  GstElement *parser;
  gint has_read_sdr_2020; /* atomic; the rest belongs to the streaming thread */

  GstHdrTracker tracker;
  GstCaps *input, *output; /* the parser's */
  GstHdrLabels sent;       /* the stream's labels in the latest caps */
  gboolean needs_caps, has_had_gap, warned_of_conflict, warned_of_refusal;
  GQueue held; /* events and buffers */
} Labeller;

static void
labeller_free (gpointer data)
{
  Labeller *self = data;

  gst_clear_caps (&self->input);
  gst_clear_caps (&self->output);
  g_queue_clear_full (&self->held, (GDestroyNotify) gst_mini_object_unref);
  g_free (self);
}

/* A copy of the caps' codec_data, which is empty if they have none. */
static GBytes *
codec_data_of (const GstCaps *caps)
{
  g_autoptr (GstBuffer) buffer = NULL;
  gpointer data = NULL;
  gsize size = 0;

  if (caps &&
      gst_structure_get (
          gst_caps_get_structure (caps, 0), "codec_data", GST_TYPE_BUFFER, &buffer, NULL) &&
      buffer)
    gst_buffer_extract_dup (buffer, 0, gst_buffer_get_size (buffer), &data, &size);
  return g_bytes_new_take (data, size);
}

static void
set_input_caps (Labeller *self, GstCaps *caps)
{
  g_autoptr (GBytes) before = codec_data_of (self->input), config = codec_data_of (caps);

  if (self->input && gst_caps_is_equal (self->input, caps))
    return;
  if (!g_bytes_equal (before, config))
    gst_hdr_tracker_set_input_config (
        &self->tracker, g_bytes_get_data (config, NULL), g_bytes_get_size (config));
  /* New caps describe the stream from here on. */
  self->tracker.opening = self->tracker.labels;
  self->tracker.has_opened = FALSE;
  gst_caps_replace (&self->input, caps);
  self->needs_caps = self->output != NULL;
}

static void
set_output_caps (Labeller *self, GstCaps *caps)
{
  const gchar *format =
      gst_structure_get_string (gst_caps_get_structure (caps, 0), "stream-format");
  g_autoptr (GBytes) config = codec_data_of (caps);

  gst_hdr_tracker_set_format (
      &self->tracker, format, g_bytes_get_data (config, NULL), g_bytes_get_size (config));
  gst_caps_replace (&self->output, caps);
  self->needs_caps = TRUE;
}

/* A reference to the element that posts messages for the parser. decodebin drops a parser's errors
 * while it starts it, which is just when one that pulls from a file meets the first picture. */
static GstElement *
ref_reporter (Labeller *self)
{
  GstObject *bin = gst_object_get_parent (GST_OBJECT (self->parser));

  return bin ? GST_ELEMENT (bin) : gst_object_ref (self->parser);
}

static void
refuse_dolby_vision (Labeller *self)
{
  g_autoptr (GstElement) reporter = ref_reporter (self);

  GST_ELEMENT_ERROR (reporter, STREAM, FORMAT,
      ("This is Dolby Vision profile 5, whose pictures are green and purple without Dolby's own "
       "processing. Use an HDR10, HLG or profile 8 version of it, or first convert it with a "
       "program that applies Dolby Vision, such as ffmpeg's libplacebo filter."),
      (NULL));
}

/* Takes the text, which may be NULL. */
static void
warn_once (Labeller *self, gboolean *has_warned, gchar *text)
{
  if (text && !*has_warned) {
    g_autoptr (GstElement) reporter = ref_reporter (self);

    *has_warned = TRUE;
    GST_ELEMENT_WARNING (reporter, STREAM, FORMAT, ("%s", text), (NULL));
  }
  g_free (text);
}

/* GStreamer 1.28 loses the chroma-site of coded video. libav's decoders then put out none at all,
 * whereas they read the stream's own if the caps have no such field. */
static gboolean
decoders_keep_site (void)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string ("video/x-h265, chroma-site=mpeg2");
  GstVideoInfo info;

  return gst_video_info_from_caps (&info, caps) && info.chroma_site == GST_VIDEO_CHROMA_SITE_MPEG2;
}

static GstCaps *
correct_caps (Labeller *self)
{
  const GstHdrTracker *tracker = &self->tracker;
  const GstHdrLabels container =
      self->input ? gst_hdr_labels_from_caps (self->input) : (GstHdrLabels){ 0 };
  const gboolean has_changed =
      tracker->has_opened && !gst_hdr_labels_equal (&tracker->labels, &tracker->opening);
  GstHdrLabels merged = gst_hdr_labels_merge (&tracker->labels, &container, has_changed);
  GstCaps *caps = gst_caps_copy (self->output);

  if (!has_changed)
    warn_once (self, &self->warned_of_conflict,
        gst_hdr_labels_describe_conflict (&tracker->labels, &container,
            "set the \"input\" properties or \"source-peak\" on the element that reads the "
            "pictures"));
  if (tracker->labels.color.has_transfer &&
      merged.color.tag.transfer == GST_VIDEO_TRANSFER_BT2020_10)
    g_atomic_int_set (&self->has_read_sdr_2020, TRUE);
  if (tracker->labels.color.site && !decoders_keep_site ())
    merged.color.site = GST_VIDEO_CHROMA_SITE_UNKNOWN;
  gst_hdr_labels_to_caps (&merged, caps);
  return caps;
}

static GstFlowReturn
send_caps (Labeller *self, GstPad *peer)
{
  g_autoptr (GstCaps) caps = correct_caps (self), current = gst_pad_get_current_caps (peer);

  /* Some hardware decoders list the colorimetries that they take. */
  if (!gst_pad_query_accept_caps (peer, caps) && gst_pad_query_accept_caps (peer, self->output)) {
    warn_once (self, &self->warned_of_refusal,
        g_strdup ("The element after the parser refuses the stream's own colour labels, so the "
                  "pictures may be mislabelled. Set the \"input\" properties on the element that "
                  "reads them, or use another decoder."));
    gst_caps_replace (&caps, self->output);
  }
  if (!(current && gst_caps_is_equal (current, caps)) &&
      !gst_pad_send_event (peer, gst_event_new_caps (caps)))
    return GST_PAD_IS_FLUSHING (peer) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  self->sent = self->tracker.labels;
  self->needs_caps = FALSE;
  return GST_FLOW_OK;
}

/* Sends the caps if they are due, and then what waited for them. */
static GstFlowReturn
release (Labeller *self, GstPad *srcpad)
{
  if (!self->needs_caps && self->held.length == 0)
    return GST_FLOW_OK;

  g_autoptr (GstPad) peer = gst_pad_get_peer (srcpad);
  GstFlowReturn flow = peer ? GST_FLOW_OK : GST_FLOW_NOT_LINKED;

  if (peer && self->needs_caps)
    flow = send_caps (self, peer);
  while (flow == GST_FLOW_OK && self->held.length > 0) {
    GstMiniObject *item = g_queue_pop_head (&self->held);

    if (GST_IS_BUFFER (item))
      flow = gst_pad_chain (peer, GST_BUFFER (item));
    else
      gst_pad_send_event (peer, GST_EVENT (item));
  }
  return flow;
}

static gboolean
is_waiting (const Labeller *self)
{
  return (self->needs_caps || self->held.length > 0 || self->tracker.next.has_sequence_header) &&
      self->held.length < MAX_HELD;
}

static GstPadProbeReturn
hold (Labeller *self, GstPadProbeInfo *info)
{
  g_queue_push_tail (&self->held, info->data);
  return GST_PAD_PROBE_HANDLED;
}

/* As a pad does, this keeps the sticky events other than the segment. */
static void
flush (Labeller *self)
{
  for (guint n = self->held.length; n > 0; n--) {
    GstMiniObject *item = g_queue_pop_head (&self->held);

    if (GST_IS_EVENT (item) && GST_EVENT_IS_STICKY (item) &&
        GST_EVENT_TYPE (item) != GST_EVENT_SEGMENT)
      g_queue_push_tail (&self->held, item);
    else
      gst_mini_object_unref (item);
  }
  gst_hdr_tracker_flush (&self->tracker);
}

static GstPadProbeReturn
on_output_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Labeller *self = data;
  GstBuffer *buffer = info->data;
  GstFlowReturn flow = GST_FLOW_ERROR;
  GstMapInfo map;

  if (!self->output || !gst_buffer_map (buffer, &map, GST_MAP_READ))
    return GST_PAD_PROBE_OK;

  const gboolean has_picture = gst_hdr_tracker_read (&self->tracker, map.data, map.size);

  gst_buffer_unmap (buffer, &map);
  self->needs_caps |= !gst_hdr_labels_equal (&self->tracker.labels, &self->sent);
  if (self->tracker.is_dolby_vision_5)
    refuse_dolby_vision (self);
  else if (!has_picture && is_waiting (self))
    return hold (self, info);
  else
    flow = release (self, pad);
  if (flow == GST_FLOW_OK)
    return GST_PAD_PROBE_OK;
  gst_buffer_unref (buffer);
  GST_PAD_PROBE_INFO_FLOW_RETURN (info) = flow;
  return GST_PAD_PROBE_HANDLED;
}

/* Matroska with B-frames starts with a short gap. The decoder negotiates for it, so it must wait
 * for the first picture's labels. Any other gap goes on, or the pipeline might never preroll. */
static gboolean
is_opening_gap (Labeller *self, GstEvent *gap)
{
  const gboolean is_first = !self->has_had_gap && !self->tracker.has_opened;
  GstClockTime duration;

  gst_event_parse_gap (gap, NULL, &duration);
  self->has_had_gap = TRUE;
  return is_first && duration < SHORT_GAP;
}

static GstPadProbeReturn
on_output_event (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Labeller *self = data;
  GstEvent *event = info->data;
  GstCaps *caps;

  if (!GST_EVENT_IS_SERIALIZED (event))
    return GST_PAD_PROBE_OK;
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      set_output_caps (self, caps);
      gst_event_unref (event);
      return GST_PAD_PROBE_HANDLED;
    case GST_EVENT_FLUSH_STOP:
      flush (self);
      return GST_PAD_PROBE_OK;
    case GST_EVENT_STREAM_START:
      /* It must not follow the caps of the stream that it starts. */
      return GST_PAD_PROBE_OK;
    case GST_EVENT_GAP:
      if (is_opening_gap (self, event) && is_waiting (self))
        return hold (self, info);
      break;
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_STREAM_GROUP_DONE:
    case GST_EVENT_EOS:
      /* No picture may follow these. */
      break;
    default:
      if (is_waiting (self))
        return hold (self, info);
  }
  /* A stream that was refused must not have a decoder plugged for it at its end. */
  if (!self->tracker.is_dolby_vision_5)
    release (self, pad);
  return GST_PAD_PROBE_OK;
}

/* The parser runs ahead of the element that asks, so the answer is for the stream so far. */
static GstPadProbeReturn
on_query (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Labeller *self = data;

  return g_atomic_int_get (&self->has_read_sdr_2020) &&
          gst_hdr_answer_label_query_with (info->data, GST_VIDEO_COLORIMETRY_BT2020_10)
      ? GST_PAD_PROBE_HANDLED
      : GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
on_input_event (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Labeller *self = data;
  GstCaps *caps;

  if (GST_EVENT_TYPE (info->data) == GST_EVENT_STREAM_START) {
    self->warned_of_conflict = FALSE;
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS) {
    gst_event_parse_caps (info->data, &caps);
    set_input_caps (self, caps);
  }
  return GST_PAD_PROBE_OK;
}

/* The structures of GStreamer's codecparsers library grow from one release series to the next,
 * while its file keeps its name. */
static gboolean
library_matches (GstElement *parser)
{
  guint major, minor, micro, nano;

  gst_version (&major, &minor, &micro, &nano);
  if (minor == GST_VERSION_MINOR)
    return TRUE;
  GST_ELEMENT_WARNING (parser, LIBRARY, INIT,
      ("The hdr plugin was built for GStreamer %d.%d, so it cannot read this stream's labels on "
       "%u.%u. Build it again.",
          GST_VERSION_MAJOR, GST_VERSION_MINOR, major, minor),
      (NULL));
  return FALSE;
}

void
gst_hdr_labeller_attach (GstElement *parser, GstHdrCodec codec)
{
  if (g_object_get_qdata (G_OBJECT (parser), LABELLER_QUARK) || !library_matches (parser))
    return;

  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (parser, "sink");
  g_autoptr (GstPad) srcpad = gst_element_get_static_pad (parser, "src");
  Labeller *self = g_new0 (Labeller, 1);

  self->parser = parser;
  self->tracker.framing.codec = codec;
  g_object_set_qdata_full (G_OBJECT (parser), LABELLER_QUARK, self, labeller_free);
  gst_pad_add_probe (sinkpad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_input_event, self, NULL);
  gst_pad_add_probe (srcpad, GST_PAD_PROBE_TYPE_BUFFER, on_output_buffer, self, NULL);
  gst_pad_add_probe (srcpad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
      on_output_event, self, NULL);
  gst_pad_add_probe (
      srcpad, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PUSH, on_query, self, NULL);
}
