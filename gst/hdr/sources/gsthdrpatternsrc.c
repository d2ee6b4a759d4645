/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/sources/gsthdrpatternsrc.h"

#include "hdr/caps/gsthdrguesses.h"
#include "hdr/parse/gsthdrautoparse.h"
#include "hdr/sources/gsthdrpatterncaps.h"

enum {
  PROP_IS_LIVE = 1,
};

typedef struct {
  GstHdrActiveSettings settings;
  GstHdrStream stream; /* written by the streaming thread, with the object lock */
  GstHdrPatternCache *cache;
  GstHdrSignal signal; /* the setting that the caps were chosen for; written as `stream` is */
  gboolean warned_of_relabel;

  /* Frames count from the last change of rate, so that rounding never adds up. */
  GstClockTime origin_time;
  guint64 origin_frame;
  gint64 n_frames; /* negative when reverse playback has passed the start */
  gboolean is_reverse, seek_is_pending;
} GstHdrPatternSrcPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstHdrPatternSrc, gst_hdr_pattern_src, GST_TYPE_PUSH_SRC)

static GstHdrPatternSrcPrivate *
private_of (gpointer src)
{
  return gst_hdr_pattern_src_get_instance_private (src);
}

static GstHdrSignal
signal_of (gconstpointer settings)
{
  return ((const GstHdrPatternSrcSettings *) settings)->signal;
}

static GstClockTime
time_of_frames (const GstVideoInfo *info, guint64 n_frames)
{
  if (info->fps_n == 0)
    return 0;
  return gst_util_uint64_scale (n_frames, info->fps_d * GST_SECOND, info->fps_n);
}

static GstCaps *
choose_caps (
    GstBaseSrc *src, GstHdrSignal signal, GstCaps *downstream, GError **warning, GError **error)
{
  const GstHdrPatternNeeds needs = { .signal = signal,
    .needs_sub_black = GST_HDR_PATTERN_SRC_GET_CLASS (src)->needs_sub_black };

  return gst_hdr_pattern_choose_caps (&needs, downstream, warning, error);
}

/* `given` is what downstream takes. Without it, the signal that is going out needs no query. */
static gboolean
validate (gpointer src, gpointer settings, GstCaps *given, GError **error)
{
  GST_OBJECT_LOCK (src);
  const gboolean is_negotiated =
      private_of (src)->stream.format && private_of (src)->signal == signal_of (settings);
  GST_OBJECT_UNLOCK (src);

  if (is_negotiated && !given)
    return TRUE;

  g_autoptr (GstCaps) downstream =
      given ? gst_caps_ref (given) : gst_pad_peer_query_caps (GST_BASE_SRC_PAD (src), NULL);
  g_autoptr (GstCaps) caps = choose_caps (src, signal_of (settings), downstream, NULL, error);

  return caps != NULL;
}

static gboolean
gst_hdr_pattern_src_negotiate (GstBaseSrc *src)
{
  GstHdrPatternSrcPrivate *priv = private_of (src);
  g_autoptr (GstCaps) downstream = gst_pad_peer_query_caps (src->srcpad, NULL);
  g_autoptr (GError) warning = NULL, error = NULL;

  if (!gst_hdr_settings_apply (src, &priv->settings, validate, downstream, &error)) {
    GST_ELEMENT_ERROR (src, CORE, NEGOTIATION, ("%s", error->message),
        ("downstream takes %" GST_PTR_FORMAT, downstream));
    return FALSE;
  }

  const GstHdrSignal signal = signal_of (&priv->settings.values);
  g_autoptr (GstCaps) caps = choose_caps (src, signal, downstream, &warning, NULL);

  GST_OBJECT_LOCK (src);
  priv->signal = signal;
  GST_OBJECT_UNLOCK (src);
  if (warning && !priv->warned_of_relabel)
    GST_ELEMENT_WARNING (src, CORE, NEGOTIATION,
        ("An element downstream, such as videoconvert, will relabel or clip the pattern. %s",
            warning->message),
        (NULL));
  priv->warned_of_relabel = warning != NULL;
  GST_CAT_DEBUG_OBJECT (GST_HDR_PATTERN_SRC_GET_CLASS (src)->debug, src,
      "signal=%s, and downstream takes %" GST_PTR_FORMAT ", so drawing %" GST_PTR_FORMAT,
      gst_hdr_signal_name (signal), downstream, caps);
  return gst_base_src_set_caps (src, caps);
}

static gboolean
gst_hdr_pattern_src_set_caps (GstBaseSrc *src, GstCaps *caps)
{
  GstHdrPatternSrcPrivate *priv = private_of (src);
  const GstVideoInfo *old = &priv->stream.info;
  GstHdrStream stream;

  if (!gst_hdr_stream_from_caps (&stream, caps, NULL, NULL))
    return FALSE;

  const gboolean rate_changes = stream.info.fps_n != old->fps_n || stream.info.fps_d != old->fps_d;

  if (rate_changes && priv->is_reverse) {
    /* Counting down needs the start of the stream as its origin. */
    priv->origin_time += time_of_frames (old, priv->n_frames + 1);
    priv->seek_is_pending = TRUE;
  } else if (rate_changes) {
    priv->origin_time += time_of_frames (old, priv->n_frames);
    priv->origin_frame += priv->n_frames;
  }
  if (rate_changes)
    priv->n_frames = 0;
  GST_OBJECT_LOCK (src);
  priv->stream = stream;
  GST_OBJECT_UNLOCK (src);

  g_clear_pointer (&priv->cache, gst_hdr_pattern_cache_free);
  priv->cache = gst_hdr_pattern_cache_new (&stream);
  if (rate_changes && gst_base_src_is_live (src))
    gst_element_post_message (GST_ELEMENT (src), gst_message_new_latency (GST_OBJECT (src)));
  return TRUE;
}

/* The pictures live in the cache, so a pool would only hold memory. */
static gboolean
gst_hdr_pattern_src_decide_allocation (GstBaseSrc *src, GstQuery *query)
{
  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  return TRUE;
}

static gboolean
gst_hdr_pattern_src_is_seekable (GstBaseSrc *src)
{
  return TRUE;
}

/* The frame rate may not be known yet, so the next frame finishes the seek. */
static gboolean
gst_hdr_pattern_src_do_seek (GstBaseSrc *src, GstSegment *segment)
{
  GstHdrPatternSrcPrivate *priv = private_of (src);

  segment->time = segment->start;
  priv->is_reverse = segment->rate < 0;
  priv->origin_time = GST_CLOCK_TIME_IS_VALID (segment->position) ? segment->position : 0;
  priv->origin_frame = 0;
  priv->n_frames = 0;
  priv->seek_is_pending = TRUE;
  return TRUE;
}

/* Goes to the frame that holds the position; in reverse, to the last that starts before it. */
static void
finish_seek (GstHdrPatternSrcPrivate *priv)
{
  const GstVideoInfo *info = &priv->stream.info;
  const GstClockTime position = priv->origin_time;

  priv->seek_is_pending = FALSE;
  if (info->fps_n == 0)
    return;
  priv->origin_time = 0;
  /* Timestamps are rounded down, so a frame may start up to 1 ns before its exact time. */
  priv->n_frames = (gint64) gst_util_uint64_scale_ceil (
                       position + !priv->is_reverse, info->fps_n, info->fps_d * GST_SECOND) -
      1;
}

static GstHdrPatternTime
frame_time (const GstHdrPatternSrcPrivate *priv)
{
  const GstVideoInfo *info = &priv->stream.info;

  return (GstHdrPatternTime){ priv->origin_frame + priv->n_frames,
    priv->origin_time + time_of_frames (info, priv->n_frames),
    priv->origin_time + time_of_frames (info, priv->n_frames + 1) };
}

static void
stamp (const GstVideoInfo *info, const GstHdrPatternTime *time, GstBuffer *buffer)
{
  GST_BUFFER_PTS (buffer) = time->start;
  if (info->fps_n != 0)
    GST_BUFFER_DURATION (buffer) = time->end - time->start;
  GST_BUFFER_OFFSET (buffer) = time->number;
  GST_BUFFER_OFFSET_END (buffer) = GST_BUFFER_OFFSET (buffer) + 1;
  if (GST_VIDEO_INFO_IS_INTERLACED (info)) {
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
    if (GST_VIDEO_INFO_FIELD_ORDER (info) == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST)
      GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
  }
}

static GstFlowReturn
gst_hdr_pattern_src_create (GstPushSrc *src, GstBuffer **buffer)
{
  GstHdrPatternSrcPrivate *priv = private_of (src);
  const GstHdrStream *stream = &priv->stream;
  HdrPattern pattern;

  if (!priv->cache)
    return GST_FLOW_NOT_NEGOTIATED;
  if (priv->seek_is_pending)
    finish_seek (priv);
  /* A frame rate of 0/1 is one still picture. */
  if (priv->n_frames < 0 || (stream->info.fps_n == 0 && priv->n_frames > 0))
    return GST_FLOW_EOS;

  gst_hdr_settings_sync (src, frame_time (priv).start);
  if (gst_hdr_settings_have_changed (src))
    gst_hdr_settings_apply (src, &priv->settings, validate, NULL, NULL);
  if (signal_of (&priv->settings.values) != priv->signal &&
      !gst_base_src_negotiate (GST_BASE_SRC (src)))
    return GST_PAD_IS_FLUSHING (GST_BASE_SRC_PAD (src)) ? GST_FLOW_FLUSHING
                                                        : GST_FLOW_NOT_NEGOTIATED;

  const GstHdrPatternTime time = frame_time (priv);

  hdr_pattern_init (&pattern,
      &(HdrCanvas){
          stream->info.width, stream->info.height, stream->format->depth, stream->color });
  GST_HDR_PATTERN_SRC_GET_CLASS (src)->describe (&priv->settings.values, &pattern, &time);

  *buffer = gst_hdr_pattern_cache_get (priv->cache, GST_ELEMENT (src), &pattern);
  if (!*buffer)
    return GST_FLOW_ERROR;
  stamp (&stream->info, &time, *buffer);
  priv->n_frames += priv->is_reverse ? -1 : 1;
  return GST_FLOW_OK;
}

/* The base class waits for these times. */
static void
gst_hdr_pattern_src_get_times (
    GstBaseSrc *src, GstBuffer *buffer, GstClockTime *start, GstClockTime *end)
{
  *start = *end = GST_CLOCK_TIME_NONE;
  if (!gst_base_src_is_live (src))
    return;
  *start = GST_BUFFER_PTS (buffer);
  if (GST_BUFFER_DURATION_IS_VALID (buffer))
    *end = *start + GST_BUFFER_DURATION (buffer);
}

static gboolean
answer_convert (const GstVideoInfo *info, GstQuery *query)
{
  GstFormat from, to;
  gint64 value, result;

  gst_query_parse_convert (query, &from, &value, &to, NULL);
  if (!gst_video_info_convert (info, from, value, to, &result))
    return FALSE;
  gst_query_set_convert (query, from, value, to, result);
  return TRUE;
}

static gboolean
answer_duration (const GstVideoInfo *info, gint n_buffers, GstQuery *query)
{
  GstFormat format;

  gst_query_parse_duration (query, &format, NULL);
  if (format != GST_FORMAT_TIME || n_buffers < 0)
    return FALSE;
  gst_query_set_duration (query, format, (gint64) time_of_frames (info, n_buffers));
  return TRUE;
}

static gboolean
gst_hdr_pattern_src_query (GstBaseSrc *src, GstQuery *query)
{
  GST_OBJECT_LOCK (src);
  const GstVideoInfo info = private_of (src)->stream.info;
  const gint n_buffers = src->num_buffers;
  GST_OBJECT_UNLOCK (src);

  if (gst_hdr_answer_label_query (src->srcpad, query))
    return TRUE;
  if (info.fps_n > 0) {
    if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
      /* No frame is lost by waiting, so there is no upper limit. */
      gst_query_set_latency (
          query, gst_base_src_is_live (src), time_of_frames (&info, 1), GST_CLOCK_TIME_NONE);
      return TRUE;
    }
    if (GST_QUERY_TYPE (query) == GST_QUERY_CONVERT)
      return answer_convert (&info, query);
    if (GST_QUERY_TYPE (query) == GST_QUERY_DURATION && answer_duration (&info, n_buffers, query))
      return TRUE;
  }
  return GST_BASE_SRC_CLASS (gst_hdr_pattern_src_parent_class)->query (src, query);
}

static gboolean
gst_hdr_pattern_src_stop (GstBaseSrc *src)
{
  GstHdrPatternSrcPrivate *priv = private_of (src);

  g_clear_pointer (&priv->cache, gst_hdr_pattern_cache_free);
  gst_hdr_active_settings_clear (&priv->settings);
  GST_OBJECT_LOCK (src);
  *priv = (GstHdrPatternSrcPrivate){ 0 };
  GST_OBJECT_UNLOCK (src);
  return TRUE;
}

static void
gst_hdr_pattern_src_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_IS_LIVE)
    gst_base_src_set_live (GST_BASE_SRC (object), g_value_get_boolean (value));
  else
    gst_hdr_set_setting (object, id, value, pspec);
}

static void
gst_hdr_pattern_src_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_IS_LIVE)
    g_value_set_boolean (value, gst_base_src_is_live (GST_BASE_SRC (object)));
  else
    gst_hdr_get_setting (object, id, value, pspec);
}

static void
gst_hdr_pattern_src_class_init (GstHdrPatternSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstBaseSrcClass *src_class = GST_BASE_SRC_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_hdr_pattern_template_caps ();

  object_class->set_property = gst_hdr_pattern_src_set_property;
  object_class->get_property = gst_hdr_pattern_src_get_property;
  src_class->negotiate = gst_hdr_pattern_src_negotiate;
  src_class->set_caps = gst_hdr_pattern_src_set_caps;
  src_class->decide_allocation = gst_hdr_pattern_src_decide_allocation;
  src_class->is_seekable = gst_hdr_pattern_src_is_seekable;
  src_class->do_seek = gst_hdr_pattern_src_do_seek;
  src_class->get_times = gst_hdr_pattern_src_get_times;
  src_class->query = gst_hdr_pattern_src_query;
  src_class->stop = gst_hdr_pattern_src_stop;
  GST_PUSH_SRC_CLASS (klass)->create = gst_hdr_pattern_src_create;

  gst_hdr_class_add_setting (klass, offsetof (GstHdrPatternSrcSettings, signal),
      g_param_spec_enum ("signal", "Signal",
          "The signal to draw; auto takes it from the caps downstream, else HLG",
          GST_TYPE_HDR_SIGNAL, GST_HDR_SIGNAL_AUTO, GST_HDR_UNCONTROLLED_FLAGS));
  g_object_class_install_property (object_class, PROP_IS_LIVE,
      g_param_spec_boolean ("is-live", "Is live", "Put out each frame at its time on the clock",
          FALSE, G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY));

  /**
   * GstHdrPatternSrc::check-properties:
   * @properties: names and values
   *
   * Tries a change against the caps downstream, without making it.
   *
   * Returns: (nullable): why the change would be refused, or %NULL
   *
   * Since: 0.2
   */
  gst_hdr_class_add_check_signal (klass, validate);

  GST_MINI_OBJECT_FLAG_SET (caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template (
      GST_ELEMENT_CLASS (klass), gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  gst_type_mark_as_plugin_api (GST_TYPE_HDR_PATTERN_SRC, 0);
}

static void
gst_hdr_pattern_src_init (GstHdrPatternSrc *self)
{
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
  gst_hdr_auto_parse_enable ();
}
