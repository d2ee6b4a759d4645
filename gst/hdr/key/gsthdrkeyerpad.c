/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/key/gsthdrkeyerpad.h"

#include "hdr/caps/gsthdrguesses.h"

#define GST_CAT_DEFAULT gst_hdr_keyer_debug

/* A graphic that has missed this many frames in a row is not waited for until it comes back. */
#define MAX_MISSED 2
/* The most pictures to skip between two checks of the clock, if a fast source is far behind. */
#define MAX_SKIPPED 16
#define FLUSH_POLL 1000 /* microseconds */

G_DEFINE_TYPE (GstHdrKeyerPad, gst_hdr_keyer_pad, GST_TYPE_VIDEO_AGGREGATOR_PAD)

gboolean
gst_hdr_keyer_pad_is_programme (gpointer pad)
{
  return g_str_equal (GST_PAD_NAME (pad), "sink_0");
}

GstHdrInterval
gst_hdr_keyer_pad_interval_of (GstHdrKeyerPad *pad, GstBuffer *buffer)
{
  GstClockTime start = GST_BUFFER_PTS (buffer), end = GST_CLOCK_TIME_NONE;

  GST_OBJECT_LOCK (pad);
  const GstSegment segment = GST_AGGREGATOR_PAD (pad)->segment;
  GST_OBJECT_UNLOCK (pad);

  if (segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID (start))
    return (GstHdrInterval){ GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE };
  if (GST_BUFFER_DURATION_IS_VALID (buffer))
    end = gst_segment_to_running_time (&segment, GST_FORMAT_TIME,
        CLAMP (start + GST_BUFFER_DURATION (buffer), segment.start, segment.stop));
  start = gst_segment_to_running_time (
      &segment, GST_FORMAT_TIME, CLAMP (start, segment.start, segment.stop));
  /* In reverse the two change places. */
  return (GstHdrInterval){ MIN (start, end), MAX (start, end) };
}

static gboolean
validate (gpointer pad, gpointer settings, GstCaps *given, GError **error)
{
  g_autoptr (GstCaps) caps = given ? gst_caps_ref (given) : gst_pad_get_current_caps (pad);
  GstHdrStream stream;

  return !caps ||
      gst_hdr_stream_from_caps (
          &stream, caps, &((GstHdrKeyerPadSettings *) settings)->input, error);
}

gboolean
gst_hdr_keyer_pad_read_caps (GstHdrKeyerPad *pad, GstCaps *caps)
{
  const GstHdrKeyerPadSettings *settings = (gconstpointer) &pad->settings.values;

  if (caps && caps == pad->read_caps && !gst_hdr_settings_have_changed (pad))
    return !pad->caps_error;

  g_autoptr (GstElement) keyer = gst_pad_get_parent_element (GST_PAD (pad));

  g_clear_error (&pad->caps_error);
  gst_caps_replace (&pad->read_caps, caps);
  if (!caps)
    g_set_error (&pad->caps_error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A buffer came with no caps. Give the source caps of raw video.");
  if (!caps || !gst_hdr_settings_apply (pad, &pad->settings, validate, caps, &pad->caps_error))
    return FALSE;
  gst_hdr_stream_from_caps (&pad->stream, caps, &settings->input, NULL);
  GST_OBJECT_LOCK (pad);
  pad->parent.info = pad->stream.info;
  GST_OBJECT_UNLOCK (pad);
  if (keyer)
    gst_hdr_warn_of_guesses (GST_PAD (pad), &pad->stream, &pad->warned);
  return TRUE;
}

/* The moment for which a frame takes its graphics. It is a little way in, since containers round
 * their timestamps. */
static GstClockTime
sample_time_of (GstHdrInterval frame)
{
  return frame.start + (frame.end - frame.start) / 4;
}

static void
take (GstHdrKeyerPad *pad, GstBuffer *buffer, GstHdrInterval interval)
{
  gst_buffer_replace (&pad->buffer, buffer);
  gst_caps_replace (&pad->buffer_caps, pad->caps);
  pad->interval = interval;
  pad->n_missed = 0;
}

/* A picture stays at the head of the queue for as long as it lasts, so that the base class does not
 * wait for the next. */
gboolean
gst_hdr_keyer_pad_advance (GstHdrKeyerPad *pad, GstHdrInterval frame)
{
  GstAggregatorPad *queue = GST_AGGREGATOR_PAD (pad);
  const GstClockTime now = sample_time_of (frame);

  if (g_atomic_int_compare_and_exchange (&pad->has_jumped, TRUE, FALSE)) {
    /* A decoder does not send a still again for a time after its start. */
    if (GST_CLOCK_TIME_IS_VALID (pad->interval.end))
      gst_clear_buffer (&pad->buffer);
    pad->is_settled = FALSE;
  }
  for (guint i = 0; !pad->is_settled && i < MAX_SKIPPED; i++) {
    g_autoptr (GstBuffer) buffer = gst_aggregator_pad_peek_buffer (queue);

    if (!buffer)
      return gst_aggregator_pad_is_eos (queue);

    const GstHdrInterval next = gst_hdr_keyer_pad_interval_of (pad, buffer);
    const gboolean has_end = GST_CLOCK_TIME_IS_VALID (next.end);

    if (GST_CLOCK_TIME_IS_VALID (next.start) && next.start > now)
      return TRUE;
    take (pad, buffer, next);
    if (has_end && next.end > now)
      return TRUE;
    gst_aggregator_pad_drop_buffer (queue);
    /* Pictures with no timestamps go one to a frame. */
    pad->is_settled = !has_end && next.start >= frame.start;
  }
  return pad->is_settled;
}

gboolean
gst_hdr_keyer_pad_is_awaited (GstHdrKeyerPad *pad)
{
  return pad->n_missed < MAX_MISSED && !gst_aggregator_pad_is_eos (GST_AGGREGATOR_PAD (pad)) &&
      (!pad->buffer || GST_CLOCK_TIME_IS_VALID (pad->interval.end));
}

/* This follows the base class's two properties, as compositor does. */
static gboolean
has_expired (GstHdrKeyerPad *pad, GstClockTime now)
{
  const gboolean has_end = GST_CLOCK_TIME_IS_VALID (pad->interval.end);
  const GstClockTime since = has_end ? pad->interval.end : pad->interval.start;
  gboolean repeats_after_eos;
  guint64 max_repeat;

  if (since > now)
    return FALSE;
  g_object_get (
      pad, "repeat-after-eos", &repeats_after_eos, "max-last-buffer-repeat", &max_repeat, NULL);
  if (gst_aggregator_pad_is_eos (GST_AGGREGATOR_PAD (pad)))
    return has_end && !repeats_after_eos;
  return now - since > max_repeat;
}

gboolean
gst_hdr_keyer_pad_load (GstHdrKeyerPad *pad, GstHdrInterval frame, GError **error)
{
  GstHdrGraphic *graphic = &pad->graphic;

  if (pad->buffer &&
      (gst_hdr_buffer_is_gap (pad->buffer) || has_expired (pad, sample_time_of (frame)))) {
    GST_DEBUG_OBJECT (pad, "has no picture from %" GST_TIME_FORMAT, GST_TIME_ARGS (frame.start));
    gst_clear_buffer (&pad->buffer);
  }
  if (!pad->buffer) {
    gst_hdr_graphic_clear (graphic);
    return TRUE;
  }

  const gboolean is_read = gst_hdr_keyer_pad_read_caps (pad, pad->buffer_caps);
  GstHdrKeyerPadSettings settings = *(const GstHdrKeyerPadSettings *) &pad->settings.values;

  /* A picture that is held through a fault can still be moved or faded out. */
  if (!is_read)
    gst_hdr_settings_read (pad, &settings, sizeof settings);
  graphic->placement = (HdrLayerPlacement){ settings.xpos, settings.ypos, settings.alpha };
  graphic->method = settings.method;
  graphic->reference_white = settings.reference_white;
  if (!is_read) {
    g_propagate_error (error, g_error_copy (pad->caps_error));
    return FALSE;
  }
  graphic->is_still = !GST_CLOCK_TIME_IS_VALID (pad->interval.end) &&
      gst_aggregator_pad_is_eos (GST_AGGREGATOR_PAD (pad));
  return gst_hdr_graphic_set (graphic, pad->buffer, &pad->stream, error);
}

void
gst_hdr_keyer_pad_finish_frame (GstHdrKeyerPad *pad, GstHdrInterval frame)
{
  GstAggregatorPad *queue = GST_AGGREGATOR_PAD (pad);
  g_autoptr (GstBuffer) head = gst_aggregator_pad_peek_buffer (queue);

  pad->is_settled = FALSE;
  if (!head)
    pad->n_missed = MIN (pad->n_missed + 1, MAX_MISSED);
  else if (head == pad->buffer &&
      pad->interval.end <= sample_time_of (frame) + frame.end - frame.start)
    gst_aggregator_pad_drop_buffer (queue);
}

void
gst_hdr_keyer_pad_reset (GstHdrKeyerPad *pad)
{
  gst_hdr_graphic_clear (&pad->graphic);
  gst_hdr_fault_clear (&pad->fault);
  gst_clear_buffer (&pad->buffer);
  gst_clear_caps (&pad->buffer_caps);
  gst_clear_caps (&pad->caps);
  gst_clear_caps (&pad->read_caps);
  g_clear_error (&pad->caps_error);
  gst_hdr_active_settings_clear (&pad->settings);
  pad->warned = 0;
  pad->n_missed = 0;
  pad->is_settled = FALSE;
  g_atomic_int_set (&pad->n_own_flushes, 0);
}

gint
gst_hdr_keyer_pad_count_own_flushes (GstHdrKeyerPad *pad)
{
  return g_atomic_int_get (&pad->n_own_flushes);
}

gboolean
gst_hdr_keyer_pad_wait_for_flush (GstHdrKeyerPad *pad, GstFlowReturn flow, gint count)
{
  if (flow != GST_FLOW_FLUSHING ||
      (count % 2 == 0 && count == gst_hdr_keyer_pad_count_own_flushes (pad)))
    return FALSE;
  for (;; g_usleep (FLUSH_POLL)) {
    GST_OBJECT_LOCK (pad);
    const gboolean is_flushing = GST_PAD_IS_FLUSHING (pad);
    GST_OBJECT_UNLOCK (pad);

    if (is_flushing || gst_hdr_keyer_pad_count_own_flushes (pad) % 2 == 0)
      return !is_flushing;
  }
}

static GstFlowReturn
gst_hdr_keyer_pad_chain (GstPad *sinkpad, GstObject *parent, GstBuffer *buffer)
{
  GstHdrKeyerPad *pad = GST_HDR_KEYER_PAD (sinkpad);
  GstFlowReturn flow;
  gint count;

  /* A second reference would cost the programme a copy. */
  if (gst_hdr_keyer_pad_is_programme (pad))
    return pad->parent_chain (sinkpad, parent, buffer);
  do {
    count = gst_hdr_keyer_pad_count_own_flushes (pad);
    flow = count % 2 ? GST_FLOW_FLUSHING
                     : pad->parent_chain (sinkpad, parent, gst_buffer_ref (buffer));
  } while (gst_hdr_keyer_pad_wait_for_flush (pad, flow, count));
  gst_buffer_unref (buffer);
  return flow;
}

static void
gst_hdr_keyer_pad_linked (GstPad *pad, GstPad *peer)
{
  g_atomic_int_set (&GST_HDR_KEYER_PAD (pad)->was_linked, TRUE);
}

static void
gst_hdr_keyer_pad_constructed (GObject *object)
{
  G_OBJECT_CLASS (gst_hdr_keyer_pad_parent_class)->constructed (object);
  GST_HDR_KEYER_PAD (object)->parent_chain = GST_PAD_CHAINFUNC (object);
  if (GST_PAD_IS_SINK (object))
    gst_pad_set_chain_function (GST_PAD (object), gst_hdr_keyer_pad_chain);
}

static void
gst_hdr_keyer_pad_finalize (GObject *object)
{
  GstHdrKeyerPad *pad = GST_HDR_KEYER_PAD (object);

  gst_hdr_keyer_pad_reset (pad);
  gst_query_unref (pad->placeholder);
  g_mutex_clear (&pad->query_lock);
  G_OBJECT_CLASS (gst_hdr_keyer_pad_parent_class)->finalize (object);
}

static void
gst_hdr_keyer_pad_class_init (GstHdrKeyerPadClass *klass)
{
  G_OBJECT_CLASS (klass)->constructed = gst_hdr_keyer_pad_constructed;
  G_OBJECT_CLASS (klass)->finalize = gst_hdr_keyer_pad_finalize;
  GST_PAD_CLASS (klass)->linked = gst_hdr_keyer_pad_linked;
  gst_hdr_class_add_overrides (klass, offsetof (GstHdrKeyerPadSettings, input));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, xpos),
      g_param_spec_int ("xpos", "X position", "The graphic's left edge, in the programme's pixels",
          G_MININT, G_MAXINT, 0, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, ypos),
      g_param_spec_int ("ypos", "Y position", "The graphic's top edge, in the programme's rows",
          G_MININT, G_MAXINT, 0, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, alpha),
      g_param_spec_double (
          "alpha", "Alpha", "Multiplies the graphic's key", 0, 1, 1, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, method),
      g_param_spec_enum ("method", "Method",
          "The mapping between SDR and HDR that brings the graphic to the programme's signal",
          GST_TYPE_HDR_METHOD, hdr_map_defaults.method, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, reference_white),
      g_param_spec_double ("reference-white", "Reference white",
          "The HDR luminance in cd/m2 that matches SDR's white, as on hdrmap", 100, 400,
          hdr_map_defaults.reference_white, GST_HDR_SETTING_FLAGS));

  /**
   * GstHdrKeyerPad::check-properties:
   * @properties: names and values
   *
   * Tries a change on the pad's present caps, without making it.
   *
   * Returns: (nullable): why the change would be refused, or %NULL
   *
   * Since: 0.2
   */
  gst_hdr_class_add_check_signal (klass, validate);
}

static void
gst_hdr_keyer_pad_init (GstHdrKeyerPad *pad)
{
  pad->placeholder = gst_query_new_drain ();
  g_mutex_init (&pad->query_lock);
}
