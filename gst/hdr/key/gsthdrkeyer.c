/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrkeyer
 * @title: hdrkeyer
 *
 * Keys graphics over a programme. `sink_0` is the programme, and the output has its caps,
 * timestamps and metas, except for light levels. Every further pad is a graphic, which is brought
 * to the programme's signal: SDR white lands at graphics white (BT.2408 section 9). The key of
 * `sink_N` is its alpha, or the luma on `key_N`.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrkeyer name=key sink_1::xpos=96 sink_1::ypos=54 ! fakesink \
 *     hdrbars ! key.sink_0  filesrc location=logo.png ! pngdec ! key.sink_1
 * ]|
 *
 * Since: 0.2
 */
#include "hdr/key/gsthdrkeyer.h"

#include <string.h>

GST_DEBUG_CATEGORY (gst_hdr_keyer_debug);
#define GST_CAT_DEFAULT gst_hdr_keyer_debug

#define PROGRAMME_TIMEOUT (5 * GST_SECOND)
#define WAS_LINKED "gst-hdr-was-linked"

static void gst_hdr_keyer_child_proxy_init (gpointer interface, gpointer data);

G_DEFINE_TYPE_WITH_CODE (GstHdrKeyer, gst_hdr_keyer, GST_TYPE_ELEMENT,
    G_IMPLEMENT_INTERFACE (GST_TYPE_CHILD_PROXY, gst_hdr_keyer_child_proxy_init))
GST_ELEMENT_REGISTER_DECLARE (hdrkeyer);
GST_ELEMENT_REGISTER_DEFINE (hdrkeyer, "hdrkeyer", GST_RANK_NONE, gst_hdr_keyer_get_type ());

#define PADS_LOCKED(keyer)                                                                         \
  G_GNUC_UNUSED g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&(keyer)->pads_lock)

static GObject *
gst_hdr_keyer_get_child_by_index (GstChildProxy *proxy, guint index)
{
  GST_OBJECT_LOCK (proxy);
  GObject *pad = g_list_nth_data (GST_ELEMENT (proxy)->sinkpads, index);

  if (pad)
    gst_object_ref (pad);
  GST_OBJECT_UNLOCK (proxy);
  return pad;
}

static guint
gst_hdr_keyer_get_children_count (GstChildProxy *proxy)
{
  GST_OBJECT_LOCK (proxy);
  const guint count = GST_ELEMENT (proxy)->numsinkpads;
  GST_OBJECT_UNLOCK (proxy);

  return count;
}

static void
gst_hdr_keyer_child_proxy_init (gpointer interface, gpointer data)
{
  GstChildProxyInterface *proxy = interface;

  proxy->get_child_by_index = gst_hdr_keyer_get_child_by_index;
  proxy->get_children_count = gst_hdr_keyer_get_children_count;
}

static gboolean
has_name (gconstpointer pad, gconstpointer name)
{
  return g_str_equal (GST_PAD_NAME (pad), name);
}

/* A pending pad counts. */
static gboolean
has_pad (GstHdrKeyer *keyer, const gchar *prefix, guint number)
{
  g_autofree gchar *name = g_strdup_printf ("%s%u", prefix, number);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (GST_ELEMENT (keyer), name);

  return pad || g_ptr_array_find_with_equal_func (keyer->pending_pads, name, has_name, NULL);
}

/* The first pad is the programme, and a key goes with the newest graphic if that has none. */
static guint
choose_number (GstHdrKeyer *keyer, gboolean is_key)
{
  const guint last = keyer->last_number;

  if (is_key)
    return last > 0 && !has_pad (keyer, "key_", last) ? last : last + 1;
  if (!has_pad (keyer, "sink_", 0))
    return 0;
  return has_pad (keyer, "key_", last) && !has_pad (keyer, "sink_", last) ? last : last + 1;
}

static void
note_link (GstPad *pad, GstPad *peer, gpointer unused)
{
  g_object_set_data (G_OBJECT (pad), WAS_LINKED, pad);
}

static GstPad *
make_pad (GstHdrKeyer *keyer, GstPadTemplate *template, const gchar *name, guint number)
{
  GstPad *pad = gst_object_ref_sink (gst_pad_new_from_template (template, name));
  const gboolean is_key = GST_IS_HDR_KEY_PAD (pad);

  g_signal_connect (pad, "linked", G_CALLBACK (note_link), NULL);
  if (number == 0)
    gst_hdr_keyer_init_programme (pad);
  else
    gst_hdr_timing_add_pad (keyer->timing, pad, number, is_key);
  /* As on compositor, this is the pad's place in the order of requests. */
  if (!is_key)
    g_object_set (pad, "zorder",
        gst_hdr_keyer_get_children_count (GST_CHILD_PROXY (keyer)) + keyer->pending_pads->len + 1,
        NULL);
  keyer->last_number = MAX (keyer->last_number, number);
  return pad;
}

static GstPad *
add_pad (GstHdrKeyer *keyer, GstPadTemplate *template, const gchar *wanted)
{
  PADS_LOCKED (keyer);
  const gboolean is_key = GST_PAD_TEMPLATE_GTYPE (template) == GST_TYPE_HDR_KEY_PAD;
  const gchar *prefix = is_key ? "key_" : "sink_";
  guint64 number = choose_number (keyer, is_key);
  guint index;

  if (wanted && !strchr (wanted, '%') &&
      (!g_str_has_prefix (wanted, prefix) ||
          !g_ascii_string_to_unsigned (
              wanted + strlen (prefix), 10, is_key, G_MAXINT, &number, NULL))) {
    GST_WARNING_OBJECT (keyer, "has no pad %s: keys count from 1, and the rest from 0", wanted);
    return NULL;
  }

  g_autofree gchar *name = g_strdup_printf ("%s%u", prefix, (guint) number);
  g_autoptr (GstPad) pad = NULL;

  if (g_ptr_array_find_with_equal_func (keyer->pending_pads, name, has_name, &index))
    pad = g_ptr_array_steal_index (keyer->pending_pads, index);
  else if (!has_pad (keyer, prefix, number))
    pad = make_pad (keyer, template, name, number);
  return pad && gst_element_add_pad (GST_ELEMENT (keyer), pad) ? pad : NULL;
}

static GstPad *
gst_hdr_keyer_request_new_pad (
    GstElement *element, GstPadTemplate *template, const gchar *name, const GstCaps *caps)
{
  GstPad *pad = add_pad (GST_HDR_KEYER (element), template, name);

  if (pad)
    gst_child_proxy_child_added (GST_CHILD_PROXY (element), G_OBJECT (pad), GST_PAD_NAME (pad));
  return pad;
}

/* For `decodebin ! key.sink_1`, a launch line requests the pad, sets its properties, finds nothing
 * to link yet and releases it. Later it requests the pad again, and sets nothing. So such a pad is
 * kept: a file's first frames wait for it, and a fill does not show without it. */
static void
gst_hdr_keyer_release_pad (GstElement *element, GstPad *pad)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (element);

  gst_child_proxy_child_removed (GST_CHILD_PROXY (element), G_OBJECT (pad), GST_PAD_NAME (pad));
  gst_pad_set_active (pad, FALSE);
  GST_OBJECT_LOCK (keyer);

  const gboolean is_stopped = GST_STATE (keyer) == GST_STATE_NULL;

  GST_OBJECT_UNLOCK (keyer);

  PADS_LOCKED (keyer);

  if (is_stopped && !g_object_get_data (G_OBJECT (pad), WAS_LINKED))
    g_ptr_array_add (keyer->pending_pads, gst_object_ref (pad));
  else
    gst_hdr_timing_remove_pad (keyer->timing, pad);
  gst_element_remove_pad (element, pad);
}

static gboolean
lacks_programme (GstHdrKeyer *keyer)
{
  PADS_LOCKED (keyer);

  return !has_pad (keyer, "sink_", 0);
}

static gboolean
warn_of_no_programme (GstClock *clock, GstClockTime time, GstClockID id, gpointer weak_ref)
{
  g_autoptr (GstHdrKeyer) keyer = g_weak_ref_get (weak_ref);

  if (keyer && lacks_programme (keyer))
    GST_ELEMENT_WARNING (keyer, CORE, PAD,
        ("There is no programme, so nothing goes out. Link it to sink_0."), (NULL));
  return TRUE;
}

static void
free_weak_ref (gpointer weak_ref)
{
  g_weak_ref_clear (weak_ref);
  g_free (weak_ref);
}

static void
gst_hdr_keyer_start (GstHdrKeyer *keyer)
{
  gst_hdr_settings_flush (keyer);
  gst_hdr_worker_start (&keyer->worker);
  gst_hdr_timing_reset (keyer->timing);
  gst_segment_init (&keyer->segment, GST_FORMAT_UNDEFINED);
  if (!lacks_programme (keyer))
    return;

  g_autoptr (GstClock) clock = gst_system_clock_obtain ();
  GWeakRef *weak_ref = g_new0 (GWeakRef, 1);

  g_weak_ref_init (weak_ref, keyer);
  keyer->programme_timeout =
      gst_clock_new_single_shot_id (clock, gst_clock_get_time (clock) + PROGRAMME_TIMEOUT);
  gst_clock_id_wait_async (keyer->programme_timeout, warn_of_no_programme, weak_ref, free_weak_ref);
}

static gboolean
reset_pad (GstElement *element, GstPad *pad, gpointer unused)
{
  gst_hdr_keyer_pad_reset (pad);
  return TRUE;
}

static void
gst_hdr_keyer_stop (GstHdrKeyer *keyer)
{
  if (keyer->programme_timeout)
    gst_clock_id_unschedule (keyer->programme_timeout);
  g_clear_pointer (&keyer->programme_timeout, gst_clock_id_unref);
  gst_element_foreach_sink_pad (GST_ELEMENT (keyer), reset_pad, NULL);
  gst_hdr_stand_in_reset (&keyer->stand_in, NULL);
  gst_hdr_stand_in_reset (&keyer->backdrop, NULL);
  gst_clear_buffer (&keyer->deferred);
  gst_clear_caps (&keyer->input_caps);
  gst_clear_caps (&keyer->caps);
  gst_hdr_blend_clear (&keyer->blend);
  gst_hdr_qos_reset (&keyer->qos, &keyer->worker);
  gst_hdr_worker_stop (&keyer->worker);
  keyer->is_discont = keyer->blend.has_warned_of_size = FALSE;
  g_atomic_int_set (&keyer->is_running, FALSE);
}

static GstStateChangeReturn
gst_hdr_keyer_change_state (GstElement *element, GstStateChange transition)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (element);

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    gst_hdr_keyer_start (keyer);
  gst_hdr_timing_set_playing (
      keyer->timing, GST_STATE_TRANSITION_NEXT (transition) == GST_STATE_PLAYING);

  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_hdr_keyer_parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    gst_hdr_keyer_stop (keyer);
  return result;
}

static void
follow_latency_settings (GstHdrKeyer *keyer, GParamSpec *pspec, gpointer unused)
{
  const GstHdrKeyerSettings settings = gst_hdr_keyer_settings (keyer);

  gst_hdr_timing_set_latency (keyer->timing, &settings.timing);
}

static void
gst_hdr_keyer_finalize (GObject *object)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (object);

  gst_hdr_timing_free (keyer->timing);
  g_ptr_array_unref (keyer->pending_pads);
  g_rec_mutex_clear (&keyer->pads_lock);
  G_OBJECT_CLASS (gst_hdr_keyer_parent_class)->finalize (object);
}

static void
add_settings (GstHdrKeyerClass *klass)
{
  gst_hdr_class_add_worker (
      klass, offsetof (GstHdrKeyer, worker), offsetof (GstHdrKeyerSettings, n_threads));
  gst_hdr_class_add_setting (
      klass, offsetof (GstHdrKeyerSettings, on_fault), gst_hdr_on_fault_param_spec ());
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerSettings, fade),
      g_param_spec_double ("fade", "Fade to black",
          "How far the whole output is taken to black, from 0 for not at all to 1", 0, 1, 0,
          GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerSettings, qos),
      g_param_spec_boolean ("qos", "QoS", "Skip frames that are already too late for the sink",
          TRUE, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerSettings, emit_signals),
      g_param_spec_boolean ("emit-signals", "Emit signals",
          "Emit samples-selected before each frame is keyed", FALSE,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerSettings, timing.latency),
      g_param_spec_uint64 ("latency", "Latency",
          "How much longer a live frame may wait for its graphics, in nanoseconds", 0, G_MAXUINT64,
          0, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerSettings, timing.min_upstream_latency),
      g_param_spec_uint64 ("min-upstream-latency", "Minimum upstream latency",
          "The least latency to assume of the sources, for one that is linked later, in "
          "nanoseconds",
          0, G_MAXUINT64, 0, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerSettings, timing.force_live),
      g_param_spec_boolean ("force-live", "Force live",
          "Wait for graphics only within the latency, even if no source is live", FALSE,
          GST_HDR_UNCONTROLLED_FLAGS));
}

static void
gst_hdr_keyer_class_init (GstHdrKeyerClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_hdr_template_caps ();

  GST_DEBUG_CATEGORY_INIT (gst_hdr_keyer_debug, "hdrkeyer", 0, "HDR keyer");
  gst_element_class_set_static_metadata (element_class, "HDR keyer",
      "Filter/Editor/Video/Compositor",
      "Keys graphics over a programme, with SDR white at graphics white (BT.2408)",
      "The gst-hdr project");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new_with_gtype (
          "sink_%u", GST_PAD_SINK, GST_PAD_REQUEST, caps, GST_TYPE_HDR_KEYER_PAD));
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new_with_gtype (
          "key_%u", GST_PAD_SINK, GST_PAD_REQUEST, caps, GST_TYPE_HDR_KEY_PAD));
  add_settings (klass);
  /**
   * GstHdrKeyer::samples-selected:
   *
   * A frame is about to be keyed, and the properties that a handler sets act on it. The arguments
   * are as on compositor: the segment, the frame's PTS, DTS and duration, and NULL.
   */
  g_signal_new ("samples-selected", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_FIRST, 0, NULL, NULL,
      NULL, G_TYPE_NONE, 5, GST_TYPE_SEGMENT | G_SIGNAL_TYPE_STATIC_SCOPE, GST_TYPE_CLOCK_TIME,
      GST_TYPE_CLOCK_TIME, GST_TYPE_CLOCK_TIME, GST_TYPE_STRUCTURE | G_SIGNAL_TYPE_STATIC_SCOPE);
  G_OBJECT_CLASS (klass)->finalize = gst_hdr_keyer_finalize;
  element_class->request_new_pad = gst_hdr_keyer_request_new_pad;
  element_class->release_pad = gst_hdr_keyer_release_pad;
  element_class->change_state = gst_hdr_keyer_change_state;
  gst_type_mark_as_plugin_api (GST_TYPE_HDR_KEYER_PAD, 0);
  gst_type_mark_as_plugin_api (GST_TYPE_HDR_KEY_PAD, 0);
}

static void
gst_hdr_keyer_init (GstHdrKeyer *keyer)
{
  GstElement *element = GST_ELEMENT (keyer);

  g_rec_mutex_init (&keyer->pads_lock);
  keyer->pending_pads = g_ptr_array_new_with_free_func (gst_object_unref);
  keyer->timing = gst_hdr_timing_new (element);
  gst_hdr_worker_init (&keyer->worker, keyer);
  keyer->blend.worker = &keyer->worker;
  keyer->srcpad = gst_pad_new_from_template (gst_element_get_pad_template (element, "src"), "src");
  gst_hdr_keyer_init_srcpad (keyer->srcpad);
  gst_element_add_pad (element, keyer->srcpad);
  g_signal_connect (keyer, "notify::latency", G_CALLBACK (follow_latency_settings), NULL);
  g_signal_connect (
      keyer, "notify::min-upstream-latency", G_CALLBACK (follow_latency_settings), NULL);
  g_signal_connect (keyer, "notify::force-live", G_CALLBACK (follow_latency_settings), NULL);
}
