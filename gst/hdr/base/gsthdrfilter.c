/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrfilter.h"

#include <string.h>

#include "hdr/base/gsthdrallocation.h"

GST_DEBUG_CATEGORY_STATIC (filter_debug);
#define GST_CAT_DEFAULT filter_debug

enum {
  PROP_BACKEND = 1,
  PROP_FIRST_SETTING = 0x1000, /* plus the setting's offset */
};

G_DEFINE_ABSTRACT_TYPE (GstHdrFilter, gst_hdr_filter, GST_TYPE_BASE_TRANSFORM)
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (gst_hdr_filter_parent_class)

void
gst_hdr_filter_class_add_setting (gpointer klass, gsize offset, GParamSpec *pspec)
{
  GObjectClass *object_class = klass;
  const gsize size = G_IS_PARAM_SPEC_STRING (pspec) ? GST_HDR_TEXT_SIZE : sizeof (gdouble);

  g_assert (offset + size <= sizeof (GstHdrSettings));
  if (!object_class->set_property)
    object_class->set_property = gst_hdr_filter_set_setting;
  if (!object_class->get_property)
    object_class->get_property = gst_hdr_filter_get_setting;
  g_object_class_install_property (object_class, PROP_FIRST_SETTING + offset, pspec);
}

void
gst_hdr_filter_set_setting (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstHdrFilter *filter = GST_HDR_FILTER (object);

  if (id < PROP_FIRST_SETTING) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    return;
  }
  GST_OBJECT_LOCK (filter);
  gst_hdr_settings_set (&filter->pending, id - PROP_FIRST_SETTING, value);
  filter->changed = TRUE;
  GST_OBJECT_UNLOCK (filter);
}

void
gst_hdr_filter_get_setting (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstHdrFilter *filter = GST_HDR_FILTER (object);

  if (id < PROP_FIRST_SETTING) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    return;
  }
  GST_OBJECT_LOCK (filter);
  gst_hdr_settings_get (&filter->pending, id - PROP_FIRST_SETTING, value);
  GST_OBJECT_UNLOCK (filter);
}

void
gst_hdr_filter_write_settings (GstHdrFilter *filter, gsize offset, gconstpointer data, gsize size)
{
  g_return_if_fail (offset + size <= sizeof filter->pending);

  GST_OBJECT_LOCK (filter);
  memcpy (filter->pending.bytes + offset, data, size);
  filter->changed = TRUE;
  GST_OBJECT_UNLOCK (filter);
}

void
gst_hdr_filter_mark_changed (GstHdrFilter *filter)
{
  GST_OBJECT_LOCK (filter);
  filter->changed = TRUE;
  GST_OBJECT_UNLOCK (filter);
}

gconstpointer
gst_hdr_filter_settings (GstHdrFilter *filter)
{
  return &filter->active;
}

static void
warn_of_guesses (GstHdrFilter *filter)
{
  static const struct {
    GstHdrGuesses guess;
    const gchar *text;
  } warnings[] = {
    { GST_HDR_GUESSED_SIGNAL,
        "The caps do not say what signal this is, so it is taken as SDR. If it is not, set the "
        "\"input\" property." },
    { GST_HDR_GUESSED_MATRIX,
        "The caps name no Y'CbCr matrix, so the usual one is taken: BT.2020 for HLG and PQ. If it "
        "is another, or ICtCp, set the \"input-matrix\" property." },
    { GST_HDR_GUESSED_PRIMARIES,
        "The caps name no primaries, so the usual ones are taken. If they are others, set the "
        "\"input-primaries\" property." },
    { GST_HDR_GUESSED_CURVE,
        "The caps name a linear or logarithmic curve, but it is read as ordinary SDR and will look "
        "wrong. Put hdrgamma before this element." },
  };
  GstHdrGuesses fresh = filter->input.guesses & ~filter->warned;

  if (GST_HDR_FILTER_GET_CLASS (filter)->reads_sdr_curve)
    fresh &= ~GST_HDR_GUESSED_CURVE;
  filter->warned |= fresh;
  for (gsize i = 0; i < G_N_ELEMENTS (warnings); i++)
    if (fresh & warnings[i].guess)
      GST_ELEMENT_WARNING (filter, STREAM, FORMAT, ("%s", warnings[i].text), (NULL));
}

static gboolean
try_settings (
    GstHdrFilter *filter, const GstHdrSettings *settings, const GstCaps *caps, GError **error)
{
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  const GstHdrFilterSettings *own = (gconstpointer) settings;
  GstHdrStream input;

  if (!gst_hdr_stream_from_caps (&input, caps, &own->input, error) ||
      (klass->check && !klass->check (filter, settings, caps, &input, error)))
    return FALSE;
  filter->active = *settings;
  filter->input = input;
  filter->has_input = filter->needs_configure = TRUE;
  gst_clear_caps (&filter->failed_caps);
  warn_of_guesses (filter);
  return TRUE;
}

/* Puts the latest settings in force for these caps. On air, a slip must not stop the picture. */
static gboolean
adopt_settings (GstHdrFilter *filter, const GstCaps *caps)
{
  g_autoptr (GError) error = NULL;
  const GstHdrSettings working = filter->active;

  GST_OBJECT_LOCK (filter);
  const GstHdrSettings wanted = filter->pending;
  const gboolean is_news = filter->changed;

  filter->changed = FALSE;
  GST_OBJECT_UNLOCK (filter);

  filter->has_refused = !try_settings (filter, &wanted, caps, &error);
  if (!filter->has_refused)
    return TRUE;
  if (filter->has_input && try_settings (filter, &working, caps, NULL)) {
    if (is_news)
      GST_ELEMENT_WARNING (filter, LIBRARY, SETTINGS,
          ("%s The earlier settings stay in force.", error->message), (NULL));
    return TRUE;
  }
  filter->has_input = FALSE;
  /* Caps that were refused come again with each event and buffer. */
  if (!is_news && filter->failed_caps && gst_caps_is_equal (filter->failed_caps, caps))
    return FALSE;
  gst_caps_replace (&filter->failed_caps, (GstCaps *) caps);
  gst_element_message_full (GST_ELEMENT (filter), GST_MESSAGE_ERROR, error->domain, error->code,
      g_strdup (error->message), gst_caps_to_string (caps), __FILE__, GST_FUNCTION, __LINE__);
  return FALSE;
}

static gboolean
sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS) {
    gst_event_parse_caps (event, &caps);
    if (!adopt_settings (GST_HDR_FILTER (trans), caps)) {
      gst_event_unref (event);
      return FALSE;
    }
  }
  return PARENT_CLASS->sink_event (trans, event);
}

static gboolean
set_caps (GstBaseTransform *trans, GstCaps *in_caps, GstCaps *out_caps)
{
  GST_HDR_FILTER (trans)->needs_configure = TRUE;
  return TRUE;
}

static gboolean
follow_settings (GstHdrFilter *filter, GstBuffer *buffer)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);

  if (trans->segment.format == GST_FORMAT_TIME) {
    const GstClockTime time =
        gst_segment_to_stream_time (&trans->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer));

    if (GST_CLOCK_TIME_IS_VALID (time))
      gst_object_sync_values (GST_OBJECT (filter), time);
  }

  GST_OBJECT_LOCK (filter);
  const gboolean changed = filter->changed;
  GST_OBJECT_UNLOCK (filter);

  /* What downstream refused may suit it once it has changed. */
  if (!changed && !(filter->has_refused && gst_pad_needs_reconfigure (trans->srcpad)))
    return TRUE;

  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (trans->sinkpad);

  return caps && adopt_settings (filter, caps);
}

static void
configure (GstHdrFilter *filter)
{
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  const GstHdrFilterSettings *settings = gst_hdr_filter_settings (filter);

  if (!filter->engine || filter->engine_width < filter->input.info.width ||
      filter->engine_threads != settings->n_threads) {
    /* The new one first, so that the shared threads live on. */
    HdrEngine *old = filter->engine;

    filter->engine_width = filter->input.info.width;
    filter->engine_threads = settings->n_threads;
    filter->engine = hdr_engine_new (filter->engine_width, (int) filter->engine_threads);
    hdr_engine_free (old);
  }
  filter->needs_configure = FALSE;
  if (klass->configure)
    klass->configure (filter);
}

static GstFlowReturn
submit_input_buffer (GstBaseTransform *trans, gboolean is_discont, GstBuffer *buffer)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  if (!filter->has_input || !follow_settings (filter, buffer)) {
    gst_buffer_unref (buffer);
    return GST_FLOW_NOT_NEGOTIATED;
  }

  /* This renegotiates, if the settings have asked for that. */
  const GstFlowReturn flow = PARENT_CLASS->submit_input_buffer (trans, is_discont, buffer);

  if (flow == GST_FLOW_OK && filter->needs_configure)
    configure (filter);
  return flow;
}

static gboolean
transform_size (GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, gsize size,
    GstCaps *other_caps, gsize *other_size)
{
  return gst_hdr_picture_size (other_caps, other_size);
}

static gboolean
decide_allocation (GstBaseTransform *trans, GstQuery *query)
{
  GST_HDR_FILTER (trans)->downstream_has_video_meta =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  gst_hdr_allocation_complete (query);
  return PARENT_CLASS->decide_allocation (trans, query);
}

static gboolean
propose_allocation (GstBaseTransform *trans, GstQuery *decide_query, GstQuery *query)
{
  if (!PARENT_CLASS->propose_allocation (trans, decide_query, query))
    return FALSE;
  /* With no query of our own, buffers pass through and downstream has answered. */
  if (decide_query) {
    gst_hdr_allocation_complete (query);
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  }
  return TRUE;
}

static gboolean
transform_meta (GstBaseTransform *trans, GstBuffer *output, GstMeta *meta, GstBuffer *input)
{
  return gst_hdr_meta_survives (meta);
}

static gboolean
start (GstBaseTransform *trans)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  if (filter->refused_backend)
    GST_ELEMENT_WARNING (filter, LIBRARY, SETTINGS,
        ("GST_HDR_BACKEND is \"%s\", which cannot run here, so %s is used. The back ends are c, "
         "orc, avx2 and avx512.",
            filter->refused_backend, filter->kernels->name),
        (NULL));
  return TRUE;
}

static gboolean
stop (GstBaseTransform *trans)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  g_clear_pointer (&filter->engine, hdr_engine_free);
  filter->has_input = filter->has_refused = FALSE;
  filter->warned = 0;
  gst_clear_caps (&filter->failed_caps);
  return TRUE;
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_BACKEND)
    g_value_set_string (value, GST_HDR_FILTER (object)->kernels->name);
  else
    gst_hdr_filter_get_setting (object, id, value, pspec);
}

static void
finalize (GObject *object)
{
  GstHdrFilter *filter = GST_HDR_FILTER (object);

  hdr_engine_free (filter->engine);
  g_free (filter->refused_backend);
  G_OBJECT_CLASS (gst_hdr_filter_parent_class)->finalize (object);
}

static void
add_properties (GstHdrFilterClass *klass)
{
  const GParamFlags uncontrolled = GST_HDR_SETTING_FLAGS & ~GST_PARAM_CONTROLLABLE;

  gst_hdr_filter_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.signal),
      g_param_spec_enum ("input", "Input", "The input's signal, for caps that are wrong or silent",
          GST_TYPE_HDR_SIGNAL, GST_HDR_SIGNAL_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.range),
      g_param_spec_enum ("input-range", "Input range", "The input's range, in place of the caps'",
          GST_TYPE_HDR_RANGE, GST_HDR_RANGE_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.matrix),
      g_param_spec_enum ("input-matrix", "Input matrix",
          "The input's matrix, in place of the caps'; no effect on RGB formats",
          GST_TYPE_HDR_MATRIX, GST_HDR_MATRIX_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.primaries),
      g_param_spec_string ("input-primaries", "Input primaries",
          "The input's primaries, in place of the caps': bt709, bt2020, p3, another of GStreamer's "
          "names, or \"rx,ry,gx,gy,bx,by\" in CIE 1931 with a D65 white",
          NULL, uncontrolled));
  gst_hdr_filter_class_add_setting (klass, offsetof (GstHdrFilterSettings, n_threads),
      g_param_spec_uint ("n-threads", "Threads",
          "Threads that work on each picture, of which 32 at most are used (0 = all cores)", 0,
          G_MAXINT, 0, uncontrolled));
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_BACKEND,
      g_param_spec_string ("backend", "Back end",
          "The code in use: c, orc, avx2 or avx512. The variable GST_HDR_BACKEND forces one", NULL,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
gst_hdr_filter_class_init (GstHdrFilterClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (filter_debug, "hdrfilter", 0, "Elements that read HDR pictures");
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  add_properties (klass);

  transform_class->start = start;
  transform_class->stop = stop;
  transform_class->sink_event = sink_event;
  transform_class->set_caps = set_caps;
  transform_class->submit_input_buffer = submit_input_buffer;
  transform_class->transform_size = transform_size;
  transform_class->decide_allocation = decide_allocation;
  transform_class->propose_allocation = propose_allocation;
  transform_class->transform_meta = transform_meta;

  gst_type_mark_as_plugin_api (GST_TYPE_HDR_FILTER, 0);
}

static void
gst_hdr_filter_init (GstHdrFilter *filter)
{
  const char *refused;

  filter->kernels = hdr_kernels_choose (&refused);
  filter->refused_backend = g_strdup (refused);
  /* Else downstream's colorimetry is offered upstream, where videoconvert would only relabel. */
  gst_base_transform_set_prefer_passthrough (GST_BASE_TRANSFORM (filter), FALSE);
}
