/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrfilter.h"

#include "hdr/base/gsthdrallocation.h"
#include "hdr/base/gsthdrfilter-properties.h"

GST_DEBUG_CATEGORY_STATIC (filter_debug);
#define GST_CAT_DEFAULT filter_debug

G_DEFINE_ABSTRACT_TYPE (GstHdrFilter, gst_hdr_filter, GST_TYPE_BASE_TRANSFORM)
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (gst_hdr_filter_parent_class)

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

/* A fader that keeps asking for the impossible gets one warning, not one a frame. */
static void
warn_of_refusal (GstHdrFilter *filter, const GError *error)
{
  if (g_strcmp0 (filter->refusal, error->message) == 0)
    return;
  g_free (filter->refusal);
  filter->refusal = g_strdup (error->message);
  GST_ELEMENT_WARNING (filter, LIBRARY, SETTINGS,
      ("%s The earlier settings stay in force.", error->message), (NULL));
}

/* Puts the latest settings in force for these caps. On air, a slip must not stop the picture. */
static gboolean
adopt_settings (GstHdrFilter *filter, const GstCaps *caps)
{
  g_autoptr (GError) error = NULL, latest_error = NULL;
  const GstHdrSettings working = filter->active;
  GstHdrSettings wanted, amended = working;
  const gboolean had_refused = filter->has_refused;
  const gboolean is_news = gst_hdr_settings_take (filter, &wanted, &amended);

  filter->has_refused = !try_settings (filter, &wanted, caps, &error);
  if (!filter->has_refused) {
    g_clear_pointer (&filter->refusal, g_free);
    return TRUE;
  }
  /* An old slip, which the properties still hold, must not block the changes that follow it. */
  if (filter->has_input && had_refused && is_news &&
      try_settings (filter, &amended, caps, &latest_error))
    return TRUE;
  if (filter->has_input && try_settings (filter, &working, caps, NULL)) {
    if (is_news)
      warn_of_refusal (filter, latest_error ? latest_error : error);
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
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS)
    return PARENT_CLASS->sink_event (trans, event);

  gst_event_parse_caps (event, &caps);

  const gboolean is_adopted = adopt_settings (filter, caps);

  if (is_adopted && !(klass->skips_negotiation && klass->skips_negotiation (filter)))
    return PARENT_CLASS->sink_event (trans, event);
  gst_event_unref (event);
  return is_adopted;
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

  if (trans->segment.format == GST_FORMAT_TIME)
    gst_hdr_settings_sync (filter,
        gst_segment_to_stream_time (&trans->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer)));

  /* What downstream refused may suit it once it has changed. */
  if (!gst_hdr_settings_have_changed (filter) &&
      !(filter->has_refused && gst_pad_needs_reconfigure (trans->srcpad)))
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

  gst_hdr_settings_flush (filter);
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
  g_clear_pointer (&filter->refusal, g_free);
  gst_clear_caps (&filter->failed_caps);
  return TRUE;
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
gst_hdr_filter_class_init (GstHdrFilterClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (filter_debug, "hdrfilter", 0, "Elements that read HDR pictures");
  object_class->finalize = finalize;
  gst_hdr_filter_install_properties (klass);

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
