/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decode.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "common/property.h"
#include "completeness.h"
#include "files/path.h"

/* The queue lets the decoder and the meter work at once. */
#define PIPELINE                                                                                   \
  "filesrc name=file ! decodebin name=decoder queue name=pictures max-size-buffers=3 "             \
  "max-size-bytes=0 max-size-time=0 ! hdrmeter name=meter ! fakesink enable-last-sample=false"
#define PROGRESS_PERIOD (100 * GST_MSECOND)

/* decodebin's GstAutoplugSelectResult, which has no header. */
enum {
  AUTOPLUG_TRY,
  AUTOPLUG_EXPOSE,
  AUTOPLUG_SKIP,
};

typedef struct {
  const Options *options;
  GstElement *pipeline, *pictures, *meter;
  Completeness completeness;

  GMutex lock; /* for the rest */
  Findings *findings;
  GstSample *frame; /* the one in the meter, if pictures are wanted */
  gchar *undecodable;
  gboolean is_quicktime, has_decoder;
} Decoder;

static gboolean
is_of_class (GstElementFactory *factory, const gchar *word)
{
  return factory && strstr (gst_element_factory_get_metadata (factory, "klass"), word);
}

static const gchar *
media_type (const GstCaps *caps)
{
  return caps && gst_caps_get_size (caps) > 0
      ? gst_structure_get_name (gst_caps_get_structure (caps, 0))
      : "";
}

/* Sound is not decoded. Nor is a playlist followed, which would fetch whatever it names. */
static gint
on_autoplug_select (
    GstElement *decodebin, GstPad *pad, GstCaps *caps, GstElementFactory *factory, gpointer data)
{
  if (is_of_class (factory, "Adaptive") || is_of_class (factory, "Network"))
    return AUTOPLUG_SKIP;
  return is_of_class (factory, "Decoder/Audio") ? AUTOPLUG_EXPOSE : AUTOPLUG_TRY;
}

static void
on_unknown_type (GstElement *decodebin, GstPad *pad, GstCaps *caps, Decoder *decoder)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&decoder->lock);

  if (!decoder->undecodable && g_str_has_prefix (media_type (caps), "video/"))
    decoder->undecodable = g_strdup (media_type (caps));
}

static GstBusSyncReply
on_early_message (GstBus *bus, GstMessage *message, gpointer decodebin)
{
  const gboolean is_error = GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR;

  gst_bus_post (is_error ? GST_ELEMENT_BUS (decodebin) : GST_BIN (decodebin)->child_bus, message);
  return GST_BUS_DROP;
}

/* decodebin drops an element's errors while it starts it. One with a thread of its own may fail
 * just then, and the pipeline would wait for ever. */
static void
forward_errors (GstBin *decodebin, GstElement *element)
{
  g_autoptr (GstBus) bus = gst_bus_new ();

  gst_bus_set_sync_handler (bus, on_early_message, decodebin, NULL);
  gst_element_set_bus (element, bus);
}

static void
on_element_added (GstBin *decodebin, GstElement *element, Decoder *decoder)
{
  GstElementFactory *factory = gst_element_get_factory (element);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&decoder->lock);

  if (is_of_class (factory, "Demux") || is_of_class (factory, "Parser"))
    forward_errors (decodebin, element);
  if (is_of_class (factory, "Demux")) {
    completeness_watch (&decoder->completeness, element);
    decoder->is_quicktime |= g_str_equal (GST_OBJECT_NAME (factory), "qtdemux");
  }
  decoder->has_decoder |= is_of_class (factory, "Decoder");
  if (factory && g_str_equal (GST_OBJECT_NAME (factory), "hdrexrdec"))
    decoder->findings->signal_warning =
        "OpenEXR holds light and no signal. It was measured as HLG, up to that signal's peak.";
}

static void
on_pad_added (GstElement *decodebin, GstPad *pad, Decoder *decoder)
{
  g_autoptr (GstCaps) caps = gst_pad_query_caps (pad, NULL);
  g_autoptr (GstPad) sink = gst_element_get_static_pad (decoder->pictures, "sink");

  if (!g_str_equal (media_type (caps), "video/x-raw") ||
      gst_pad_link (pad, sink) != GST_PAD_LINK_WAS_LINKED)
    return;
  g_mutex_lock (&decoder->lock);
  findings_add_warning (
      decoder->findings, "It has several video streams. Only the first was checked.");
  g_mutex_unlock (&decoder->lock);
}

static void
on_no_more_pads (GstElement *decodebin, Decoder *decoder)
{
  g_autoptr (GstPad) sink = gst_element_get_static_pad (decoder->pictures, "sink");

  if (!gst_pad_is_linked (sink))
    GST_ELEMENT_ERROR (
        decoder->pictures, STREAM, WRONG_TYPE, ("It has no video that can be measured."), (NULL));
}

static void
read_input_status (Findings *findings, GstElement *meter)
{
  g_autoptr (GstStructure) input = NULL;

  g_object_get (meter, "input-status", &input, NULL);
  if (!findings->input || findings->end == 0)
    gst_structure_take (&findings->input, g_steal_pointer (&input));
  else if (g_strcmp0 (gst_structure_get_string (input, "description"),
               gst_structure_get_string (findings->input, "description")) != 0)
    findings_add_warning (
        findings, "The tags change part of the way through. Each part was measured by its own.");
}

/* After the meter, so that it has read the caps. */
static GstPadProbeReturn
on_event (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Decoder *decoder = data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&decoder->lock);
  GstTagList *tags;

  if (GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS) {
    read_input_status (decoder->findings, decoder->meter);
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_TAG) {
    gst_event_parse_tag (info->data, &tags);
    gst_video_orientation_from_tag (tags, &decoder->findings->orientation);
  }
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
on_frame (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Decoder *decoder = data;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&decoder->lock);

  decoder->findings->n_damaged += GST_BUFFER_FLAG_IS_SET (info->data, GST_BUFFER_FLAG_CORRUPTED);
  g_clear_pointer (&decoder->frame, gst_sample_unref);
  if (decoder->options->html)
    decoder->frame = gst_sample_new (info->data, caps, NULL, NULL);
  return GST_PAD_PROBE_OK;
}

/* A warning of a guess has a detail for each property that would settle it. */
static gchar *
name_options (GstMessage *message, const GError *error)
{
  GString *text = g_string_new (error->message);
  const GstStructure *guessed = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning_details (message, &guessed);
  for (gint i = 0; guessed && i < gst_structure_n_fields (guessed); i++)
    g_string_append_printf (
        text, " The option is --%s.", gst_structure_nth_field_name (guessed, i));
  return g_string_free (text, FALSE);
}

/* Other plugins often give the cause only in the detail, after a line that names their source. */
static gchar *
explain (const Decoder *decoder, GstMessage *message, const GError *error, const gchar *detail)
{
  const gchar *cause = detail ? strchr (detail, '\n') : NULL;

  if (GST_MESSAGE_SRC (message) == GST_OBJECT (decoder->meter))
    return name_options (message, error);
  if (g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND))
    return g_strdup ("It is empty, or not a kind of file that GStreamer knows.");
  return cause ? g_strdup_printf ("%s (%s)", error->message, cause + 1) : g_strdup (error->message);
}

static void
handle_problem (Decoder *decoder, GstMessage *message)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *detail = NULL;

  gst_structure_get (gst_message_get_structure (message), "gerror", G_TYPE_ERROR, &error, "debug",
      G_TYPE_STRING, &detail, NULL);

  g_autofree gchar *text = explain (decoder, message, error, detail);

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR && decoder->undecodable &&
      !gst_pad_is_linked (decoder->pictures->sinkpads->data))
    findings_set_error (decoder->findings,
        "GStreamer has no decoder for %s. Install more of its plugins, such as gst-libav.",
        decoder->undecodable);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    findings_set_error (decoder->findings, "%s", text);
  else if (!g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_CODEC_NOT_FOUND))
    findings_add_warning (decoder->findings, text);
}

/* In the thread that posts, so that a reading meets its frame, and no messages pile up. */
static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Decoder *decoder = data;
  const GstMessageType type = GST_MESSAGE_TYPE (message);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&decoder->lock);

  if (type == GST_MESSAGE_ELEMENT && GST_MESSAGE_SRC (message) == GST_OBJECT (decoder->meter))
    findings_add_message (decoder->findings, gst_message_get_structure (message), decoder->frame);
  else if (type == GST_MESSAGE_ERROR || type == GST_MESSAGE_WARNING)
    handle_problem (decoder, message);
  if (type == GST_MESSAGE_ERROR || type == GST_MESSAGE_EOS)
    return GST_BUS_PASS;
  gst_message_unref (message);
  return GST_BUS_DROP;
}

/* The stock decoder takes every PNG for sRGB. */
static void
prefer_our_decoders (void)
{
  static const gchar *const names[] = { "hdrpngdec", "hdrexrdec" };

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autoptr (GstElementFactory) factory = gst_element_factory_find (names[i]);

    if (factory)
      gst_plugin_feature_set_rank (GST_PLUGIN_FEATURE (factory), GST_RANK_PRIMARY + 1);
  }
}

static void
connect_pipeline (Decoder *decoder, const gchar *path)
{
  GstBin *bin = GST_BIN (decoder->pipeline);
  g_autoptr (GstElement) file = gst_bin_get_by_name (bin, "file");
  g_autoptr (GstElement) decodebin = gst_bin_get_by_name (bin, "decoder");

  decoder->pictures = gst_bin_get_by_name (bin, "pictures");
  decoder->meter = gst_bin_get_by_name (bin, "meter");
  g_object_set (file, "location", path, NULL);
  hdr_property_copy_all (decoder->options->meter, decoder->meter);
  g_signal_connect (decodebin, "autoplug-select", G_CALLBACK (on_autoplug_select), NULL);
  g_signal_connect (decodebin, "unknown-type", G_CALLBACK (on_unknown_type), decoder);
  g_signal_connect (decodebin, "element-added", G_CALLBACK (on_element_added), decoder);
  g_signal_connect (decodebin, "pad-added", G_CALLBACK (on_pad_added), decoder);
  g_signal_connect (decodebin, "no-more-pads", G_CALLBACK (on_no_more_pads), decoder);
  gst_pad_add_probe (
      decoder->meter->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, on_frame, decoder, NULL);
  gst_pad_add_probe (
      decoder->meter->srcpads->data, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_event, decoder, NULL);
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (decoder->pipeline), on_message, decoder, NULL);
}

static GstClockTime
query_duration (const Decoder *decoder)
{
  gint64 duration = -1;

  return gst_element_query_duration (decoder->meter, GST_FORMAT_TIME, &duration) && duration > 0
      ? (GstClockTime) duration
      : GST_CLOCK_TIME_NONE;
}

/* Returns the duration that the file gives. */
static GstClockTime
play (Decoder *decoder, ProgressFunc show_progress)
{
  GstBus *bus = GST_ELEMENT_BUS (decoder->pipeline);
  GstMessage *end;

  if (gst_element_set_state (decoder->pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE)
    return GST_CLOCK_TIME_NONE;
  while (!(end = gst_bus_timed_pop (bus, PROGRESS_PERIOD))) {
    const GstClockTime duration = query_duration (decoder);

    g_mutex_lock (&decoder->lock);
    const GstClockTime position = decoder->findings->end;
    g_mutex_unlock (&decoder->lock);

    show_progress (decoder->findings->path, position,
        GST_CLOCK_TIME_IS_VALID (duration) ? MIN ((gdouble) position / (gdouble) duration, 1) : -1);
  }
  gst_message_unref (end);
  return query_duration (decoder);
}

static void
measure (Decoder *decoder, const gchar *path, ProgressFunc show_progress)
{
  Findings *findings = decoder->findings;
  g_autoptr (GError) error = NULL;

  prefer_our_decoders ();
  decoder->pipeline = gst_parse_launch_full (PIPELINE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);
  if (!decoder->pipeline) {
    findings_set_error (findings, "GStreamer has %s. Install its base plugins.", error->message);
    return;
  }
  connect_pipeline (decoder, path);

  const GstClockTime duration = play (decoder, show_progress);

  gst_element_set_state (decoder->pipeline, GST_STATE_NULL);
  completeness_judge (&decoder->completeness, duration, findings);
  if (decoder->is_quicktime && !decoder->has_decoder)
    findings->signal_warning = "GStreamer may mislabel uncompressed QuickTime. Set --input.";
  gst_object_unref (decoder->pictures);
  gst_object_unref (decoder->meter);
  gst_object_unref (decoder->pipeline);
}

Findings *
decode_file (const gchar *path, const Options *options, ProgressFunc show_progress)
{
  Decoder decoder = { options, .completeness.lock = &decoder.lock,
    .findings = findings_new (path) };
  Findings *findings = decoder.findings;
  g_autofree gchar *resolved = hdr_path_from_location (path);

  g_mutex_init (&decoder.lock);
  if (g_file_test (resolved, G_FILE_TEST_IS_DIR))
    findings_set_error (findings, "It is a folder. Name the files in it.");
  else if (access (resolved, R_OK) != 0)
    findings_set_error (findings, "%s.", g_strerror (errno));
  else
    measure (&decoder, resolved, show_progress);
  if (findings->summary && hdr_message_uint64 (findings->summary, "frames") == 0)
    gst_clear_structure (&findings->summary);
  if (!findings->summary)
    findings_set_error (findings, "No picture could be decoded from it.");

  g_clear_pointer (&decoder.frame, gst_sample_unref);
  g_free (decoder.undecodable);
  g_mutex_clear (&decoder.lock);
  return findings;
}
