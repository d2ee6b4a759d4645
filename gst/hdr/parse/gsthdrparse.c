/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrparse
 * @title: hdrparse
 *
 * Parses H.264, HEVC or AV1 with GStreamer's own parser, and labels the caps as the bitstream says.
 *
 * |[
 * gst-launch-1.0 filesrc location=in.ts ! tsdemux ! hdrparse ! avdec_h265 ! \
 *     hdrmap target=sdr ! fakesink
 * ]|
 *
 * Since: 0.3
 */
#include "hdr/caps/gsthdrstream.h"
#include "hdr/parse/gsthdrautoparse.h"
#include "hdr/parse/gsthdrlabeller.h"
#include "hdr/settings/gsthdrsettings.h"

/* How much of a file is searched for its codec before it is left to be pushed. */
#define PEEK_SIZE (1 << 20)

#define SINK_CAPS "video/x-h264; video/x-h265; video/x-av1"
#define SRC_CAPS                                                                                   \
  "video/x-h264, parsed=(boolean)true; video/x-h265, parsed=(boolean)true; "                       \
  "video/x-av1, parsed=(boolean)true"

#define GST_TYPE_HDR_PARSE (gst_hdr_parse_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrParse, gst_hdr_parse, GST, HDR_PARSE, GstBin)

typedef struct {
  gint config_interval;
} Settings;

/* The bin is empty until it knows the codec. */
struct _GstHdrParse {
  GstBin parent;
  GstPad *sinkpad, *srcpad;

  /* These belong to the streaming thread, and to a change of state while there is none. */
  GstElement *parser;
  const GstHdrCodecInfo *codec;
  gboolean has_unknown_data;
};

G_DEFINE_TYPE (GstHdrParse, gst_hdr_parse, GST_TYPE_BIN)
GST_ELEMENT_REGISTER_DECLARE (hdrparse);
GST_ELEMENT_REGISTER_DEFINE (hdrparse, "hdrparse", GST_RANK_NONE, GST_TYPE_HDR_PARSE);

static const GstHdrCodecInfo *
codec_of_caps (const GstCaps *caps)
{
  for (gsize i = 0; i < G_N_ELEMENTS (gst_hdr_codecs); i++) {
    if (gst_structure_has_name (gst_caps_get_structure (caps, 0), gst_hdr_codecs[i].media_type))
      return &gst_hdr_codecs[i];
  }
  return NULL;
}

/* For a raw stream, which has no caps. GStreamer 1.22 has no type finder for AV1, and those for the
 * others want more than a network packet holds. */
static const GstHdrCodecInfo *
codec_of_data (const guint8 *data, gsize size)
{
  /* AV1 starts with a temporal delimiter and a sequence header. */
  if (size >= 3 && memcmp (data, "\x12\x00\x0a", 3) == 0)
    return &gst_hdr_codecs[GST_HDR_CODEC_AV1];
  /* The others can start at the first sequence parameter set. */
  for (gsize i = 0; i + 5 <= size; i++) {
    if (memcmp (data + i, "\0\0\1\x42\x01", 5) == 0)
      return &gst_hdr_codecs[GST_HDR_CODEC_H265];
    if (memcmp (data + i, "\0\0\1", 3) == 0 && (data[i + 3] & 0x9f) == 7)
      return &gst_hdr_codecs[GST_HDR_CODEC_H264];
  }
  return NULL;
}

static const GstHdrCodecInfo *
codec_of_buffer (GstBuffer *buffer)
{
  GstMapInfo map;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return NULL;

  const GstHdrCodecInfo *codec = codec_of_data (map.data, map.size);

  gst_buffer_unmap (buffer, &map);
  return codec;
}

/* A parser pulls from a file and can then seek in it, but only if it is there from the start. */
static const GstHdrCodecInfo *
codec_of_file (GstPad *sinkpad)
{
  g_autoptr (GstQuery) query = gst_query_new_scheduling ();
  g_autoptr (GstBuffer) start = NULL;

  if (!gst_pad_peer_query (sinkpad, query) ||
      !gst_query_has_scheduling_mode_with_flags (
          query, GST_PAD_MODE_PULL, GST_SCHEDULING_FLAG_SEEKABLE) ||
      !gst_pad_activate_mode (sinkpad, GST_PAD_MODE_PULL, TRUE))
    return NULL;
  gst_pad_pull_range (sinkpad, 0, PEEK_SIZE, &start);
  gst_pad_activate_mode (sinkpad, GST_PAD_MODE_PULL, FALSE);
  return start ? codec_of_buffer (start) : NULL;
}

static void
remove_parser (GstHdrParse *self)
{
  if (!self->parser)
    return;
  gst_ghost_pad_set_target (GST_GHOST_PAD (self->sinkpad), NULL);
  gst_ghost_pad_set_target (GST_GHOST_PAD (self->srcpad), NULL);
  gst_element_set_locked_state (self->parser, TRUE);
  gst_element_set_state (self->parser, GST_STATE_NULL);
  gst_bin_remove (GST_BIN (self), g_steal_pointer (&self->parser));
  self->codec = NULL;
}

static void
link_to_parser (GstHdrParse *self, GstPad *ghost)
{
  g_autoptr (GstPad) target = gst_element_get_static_pad (self->parser, GST_PAD_NAME (ghost));

  gst_ghost_pad_set_target (GST_GHOST_PAD (ghost), target);
}

static gboolean
add_parser (GstHdrParse *self, const GstHdrCodecInfo *codec)
{
  remove_parser (self);
  self->parser = gst_element_factory_make (codec->parser, "parser");
  if (!self->parser) {
    GST_ELEMENT_ERROR (self, CORE, MISSING_PLUGIN,
        ("This stream needs %s. Install GStreamer's \"bad\" plugins, which Debian calls "
         "gstreamer1.0-plugins-bad.",
            codec->parser),
        (NULL));
    return FALSE;
  }
  self->codec = codec;
  if (codec->codec != GST_HDR_CODEC_AV1)
    g_object_bind_property (
        self, "config-interval", self->parser, "config-interval", G_BINDING_SYNC_CREATE);
  gst_bin_add (GST_BIN (self), self->parser);
  gst_hdr_labeller_attach (self->parser, codec->codec);
  link_to_parser (self, self->srcpad);
  return TRUE;
}

/* The parser is started before it is linked, so that it does not try to pull. */
static gboolean
start_parser (GstHdrParse *self, const GstHdrCodecInfo *codec)
{
  if (!add_parser (self, codec) || !gst_element_sync_state_with_parent (self->parser))
    return FALSE;
  link_to_parser (self, self->sinkpad);
  return TRUE;
}

static GstFlowReturn
gst_hdr_parse_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstHdrParse *self = GST_HDR_PARSE (parent);

  if (!self->parser) {
    const GstHdrCodecInfo *codec = codec_of_buffer (buffer);

    self->has_unknown_data = !codec;
    if (!codec || !start_parser (self, codec)) {
      gst_buffer_unref (buffer);
      return codec ? GST_FLOW_ERROR : GST_FLOW_OK;
    }
  }
  return gst_proxy_pad_chain_default (pad, parent, buffer);
}

static GstFlowReturn
gst_hdr_parse_chain_list (GstPad *pad, GstObject *parent, GstBufferList *list)
{
  GstFlowReturn flow = GST_FLOW_OK;

  for (guint i = 0; i < gst_buffer_list_length (list) && flow == GST_FLOW_OK; i++)
    flow = gst_hdr_parse_chain (pad, parent, gst_buffer_ref (gst_buffer_list_get (list, i)));
  gst_buffer_list_unref (list);
  return flow;
}

static gboolean
has_target (GstPad *ghost)
{
  g_autoptr (GstPad) target = gst_ghost_pad_get_target (GST_GHOST_PAD (ghost));

  return target != NULL;
}

static gboolean
gst_hdr_parse_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstHdrParse *self = GST_HDR_PARSE (parent);
  const GstEventType type = GST_EVENT_TYPE (event);

  if (type == GST_EVENT_CAPS) {
    GstCaps *caps;

    gst_event_parse_caps (event, &caps);

    const GstHdrCodecInfo *codec = codec_of_caps (caps);

    if (!codec || (codec != self->codec && !start_parser (self, codec))) {
      gst_event_unref (event);
      return FALSE;
    }
  } else if ((type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_START ||
                 type == GST_EVENT_FLUSH_STOP) &&
      !has_target (pad)) {
    if (type == GST_EVENT_EOS && self->has_unknown_data)
      GST_ELEMENT_ERROR (self, STREAM, WRONG_TYPE,
          ("The input has no caps, and no H.264, HEVC or AV1 was found in it. If it is in a "
           "container, put a demuxer before this element."),
          (NULL));
    gst_pad_event_default (pad, parent, gst_event_ref (event));
    return gst_pad_push_event (self->srcpad, event);
  }
  return gst_pad_event_default (pad, parent, event);
}

/* What downstream takes, in any of the forms that a parser converts between. */
static GstCaps *
caps_for_any_parser (GstHdrParse *self, GstCaps *filter)
{
  g_autoptr (GstCaps) ours = gst_pad_get_pad_template_caps (self->sinkpad);
  g_autoptr (GstCaps) theirs =
      gst_caps_make_writable (gst_pad_peer_query_caps (self->srcpad, NULL));

  for (guint i = 0; i < gst_caps_get_size (theirs); i++)
    gst_structure_remove_fields (
        gst_caps_get_structure (theirs, i), "parsed", "stream-format", "alignment", NULL);
  return gst_hdr_caps_filter (
      gst_caps_intersect_full (theirs, ours, GST_CAPS_INTERSECT_FIRST), filter);
}

static gboolean
gst_hdr_parse_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstCaps *caps;

  if (GST_QUERY_TYPE (query) == GST_QUERY_ACCEPT_CAPS) {
    /* The codec may change, so the present parser is not the one to ask. */
    g_autoptr (GstCaps) possible = caps_for_any_parser (GST_HDR_PARSE (parent), NULL);

    gst_query_parse_accept_caps (query, &caps);
    gst_query_set_accept_caps_result (query, gst_caps_can_intersect (caps, possible));
    return TRUE;
  }
  if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS && !has_target (pad)) {
    gst_query_parse_caps (query, &caps);

    g_autoptr (GstCaps) result = caps_for_any_parser (GST_HDR_PARSE (parent), caps);

    gst_query_set_caps_result (query, result);
    return TRUE;
  }
  return gst_pad_query_default (pad, parent, query);
}

/* A live pipeline asks for its latency before any data has come. */
static gboolean
gst_hdr_parse_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY && !has_target (pad))
    return gst_pad_peer_query (GST_HDR_PARSE (parent)->sinkpad, query);
  return gst_pad_query_default (pad, parent, query);
}

static GstStateChangeReturn
gst_hdr_parse_change_state (GstElement *element, GstStateChange transition)
{
  GstHdrParse *self = GST_HDR_PARSE (element);

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    const GstHdrCodecInfo *codec = codec_of_file (self->sinkpad);

    self->has_unknown_data = FALSE;
    if (codec && !add_parser (self, codec))
      return GST_STATE_CHANGE_FAILURE;
    if (codec)
      link_to_parser (self, self->sinkpad);
  }

  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_hdr_parse_parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    remove_parser (self);
  return result;
}

static void
gst_hdr_parse_class_init (GstHdrParseClass *klass)
{
  static GstStaticPadTemplate sink =
      GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (SINK_CAPS));
  static GstStaticPadTemplate src =
      GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (SRC_CAPS));
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  element_class->change_state = gst_hdr_parse_change_state;
  gst_hdr_class_add_setting (klass, offsetof (Settings, config_interval),
      g_param_spec_int ("config-interval", "Parameter set interval",
          "For H.264 and HEVC, the seconds between repeats of the parameter sets (0 = add none, "
          "-1 = with every IDR picture)",
          -1, 3600, 0, GST_HDR_UNCONTROLLED_FLAGS));
  gst_element_class_add_static_pad_template (element_class, &sink);
  gst_element_class_add_static_pad_template (element_class, &src);
  gst_element_class_set_static_metadata (element_class, "H.264, HEVC and AV1 parser",
      "Codec/Parser/Converter/Video",
      "Parses H.264, HEVC or AV1, and labels the pictures as the bitstream says",
      "The gst-hdr project");
}

static GstPad *
new_pad (GstHdrParse *self, const gchar *name)
{
  return gst_ghost_pad_new_no_target_from_template (
      name, gst_element_class_get_pad_template (GST_ELEMENT_GET_CLASS (self), name));
}

static void
gst_hdr_parse_init (GstHdrParse *self)
{
  gst_hdr_auto_parse_enable ();

  self->sinkpad = new_pad (self, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_hdr_parse_chain);
  gst_pad_set_chain_list_function (self->sinkpad, gst_hdr_parse_chain_list);
  gst_pad_set_event_function (self->sinkpad, gst_hdr_parse_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_hdr_parse_sink_query);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = new_pad (self, "src");
  gst_pad_set_query_function (self->srcpad, gst_hdr_parse_src_query);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
}
