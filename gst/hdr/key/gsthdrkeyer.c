/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrkeyer
 * @title: hdrkeyer
 *
 * Keys graphics over a programme. `sink_0` is the programme, and the output has its caps,
 * timestamps and metas. Every further pad is a graphic, which is brought to the programme's signal:
 * SDR white lands at graphics white (BT.2408 section 9).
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

static void init_child_proxy (gpointer interface, gpointer data);

G_DEFINE_TYPE_WITH_CODE (GstHdrKeyer, gst_hdr_keyer, GST_TYPE_VIDEO_AGGREGATOR,
    G_IMPLEMENT_INTERFACE (GST_TYPE_CHILD_PROXY, init_child_proxy))
GST_ELEMENT_REGISTER_DECLARE (hdrkeyer);
GST_ELEMENT_REGISTER_DEFINE (hdrkeyer, "hdrkeyer", GST_RANK_NONE, gst_hdr_keyer_get_type ());

GstHdrKeyerSettings
gst_hdr_keyer_settings (GstHdrKeyer *keyer)
{
  GstHdrKeyerSettings settings;

  gst_hdr_settings_read (keyer, &settings, sizeof settings);
  return settings;
}

GstHdrKeyerPad *
gst_hdr_keyer_programme (GstHdrKeyer *keyer)
{
  return (GstHdrKeyerPad *) gst_element_get_static_pad (GST_ELEMENT (keyer), "sink_0");
}

/* The base class keeps the list in the order of zorder. */
GPtrArray *
gst_hdr_keyer_graphics (GstHdrKeyer *keyer)
{
  GPtrArray *pads = g_ptr_array_new_with_free_func (gst_object_unref);

  GST_OBJECT_LOCK (keyer);
  for (const GList *link = GST_ELEMENT (keyer)->sinkpads; link; link = link->next)
    if (!gst_hdr_keyer_pad_is_programme (link->data))
      g_ptr_array_add (pads, gst_object_ref (link->data));
  GST_OBJECT_UNLOCK (keyer);
  return pads;
}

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
init_child_proxy (gpointer interface, gpointer data)
{
  GstChildProxyInterface *proxy = interface;

  proxy->get_child_by_index = gst_hdr_keyer_get_child_by_index;
  proxy->get_children_count = gst_hdr_keyer_get_children_count;
}

static gboolean
have_same_name (gconstpointer a, gconstpointer b)
{
  return g_str_equal (GST_PAD_NAME (a), GST_PAD_NAME (b));
}

static void
copy_properties (GObject *to, GObject *from)
{
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (from), &n_pspecs);

  for (guint i = 0; i < n_pspecs; i++) {
    g_auto (GValue) value = G_VALUE_INIT;

    if (pspecs[i]->flags & G_PARAM_WRITABLE && pspecs[i]->owner_type != GST_TYPE_OBJECT &&
        !(pspecs[i]->flags & G_PARAM_CONSTRUCT_ONLY) &&
        pspecs[i]->value_type != GST_TYPE_PAD_TEMPLATE) {
      g_object_get_property (from, pspecs[i]->name, &value);
      g_object_set_property (to, pspecs[i]->name, &value);
    }
  }
}

/* For `decodebin ! key.sink_1`, a launch line requests the pad, sets its properties, finds nothing
 * to link yet and releases it. Later it requests the pad again, and sets nothing. */
static void
restore_pad_properties (GstHdrKeyer *keyer, GstPad *pad)
{
  g_autoptr (GstPad) earlier = NULL;
  guint index;

  GST_OBJECT_LOCK (keyer);
  if (g_ptr_array_find_with_equal_func (keyer->pending_pads, pad, have_same_name, &index))
    earlier = g_ptr_array_steal_index (keyer->pending_pads, index);
  GST_OBJECT_UNLOCK (keyer);
  if (earlier)
    copy_properties (G_OBJECT (pad), G_OBJECT (earlier));
}

static gboolean
lacks_programme (GstHdrKeyer *keyer)
{
  g_autoptr (GstHdrKeyerPad) programme = gst_hdr_keyer_programme (keyer);
  gboolean is_pending = FALSE;

  GST_OBJECT_LOCK (keyer);
  for (guint i = 0; i < keyer->pending_pads->len; i++)
    is_pending |= gst_hdr_keyer_pad_is_programme (keyer->pending_pads->pdata[i]);
  GST_OBJECT_UNLOCK (keyer);
  return !programme && !is_pending;
}

static GstPad *
gst_hdr_keyer_request_new_pad (
    GstElement *element, GstPadTemplate *template, const gchar *name, const GstCaps *caps)
{
  /* The base class would count on from a graphic that was named first. */
  if ((!name || strchr (name, '%')) && lacks_programme (GST_HDR_KEYER (element)))
    name = "sink_0";

  GstPad *pad = GST_ELEMENT_CLASS (gst_hdr_keyer_parent_class)
                    ->request_new_pad (element, template, name, caps);

  if (!pad)
    return NULL;
  if (gst_hdr_keyer_pad_is_programme (pad))
    gst_hdr_keyer_init_programme (pad);
  restore_pad_properties (GST_HDR_KEYER (element), pad);
  gst_child_proxy_child_added (GST_CHILD_PROXY (element), G_OBJECT (pad), GST_PAD_NAME (pad));
  return pad;
}

static void
gst_hdr_keyer_release_pad (GstElement *element, GstPad *pad)
{
  GST_OBJECT_LOCK (element);
  if (GST_STATE (element) == GST_STATE_NULL &&
      !g_atomic_int_get (&GST_HDR_KEYER_PAD (pad)->was_linked))
    g_ptr_array_add (GST_HDR_KEYER (element)->pending_pads, gst_object_ref (pad));
  GST_OBJECT_UNLOCK (element);
  gst_child_proxy_child_removed (GST_CHILD_PROXY (element), G_OBJECT (pad), GST_PAD_NAME (pad));
  GST_ELEMENT_CLASS (gst_hdr_keyer_parent_class)->release_pad (element, pad);
}

static gboolean
gst_hdr_keyer_start (GstAggregator *aggregator)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (aggregator);

  gst_hdr_settings_flush (keyer);
  gst_hdr_worker_start (&keyer->worker);
  return GST_AGGREGATOR_CLASS (gst_hdr_keyer_parent_class)->start (aggregator);
}

static gboolean
reset_pad (GstElement *element, GstPad *pad, gpointer unused)
{
  gst_hdr_keyer_pad_reset (GST_HDR_KEYER_PAD (pad));
  return TRUE;
}

static gboolean
gst_hdr_keyer_stop (GstAggregator *aggregator)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (aggregator);

  gst_element_foreach_sink_pad (GST_ELEMENT (keyer), reset_pad, NULL);
  gst_hdr_stand_in_reset (&keyer->stand_in, NULL);
  gst_clear_caps (&keyer->caps);
  gst_hdr_blend_clear (&keyer->blend);
  gst_hdr_worker_stop (&keyer->worker);
  keyer->position = 0;
  keyer->n_polls = 0;
  g_atomic_int_set (&keyer->is_running, FALSE);
  return GST_AGGREGATOR_CLASS (gst_hdr_keyer_parent_class)->stop (aggregator);
}

static void
gst_hdr_keyer_finalize (GObject *object)
{
  g_ptr_array_unref (GST_HDR_KEYER (object)->pending_pads);
  G_OBJECT_CLASS (gst_hdr_keyer_parent_class)->finalize (object);
}

static void
gst_hdr_keyer_class_init (GstHdrKeyerClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstAggregatorClass *aggregator_class = GST_AGGREGATOR_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_hdr_template_caps ();

  GST_DEBUG_CATEGORY_INIT (gst_hdr_keyer_debug, "hdrkeyer", 0, "HDR keyer");
  gst_element_class_set_static_metadata (element_class, "HDR keyer",
      "Filter/Editor/Video/Compositor",
      "Keys graphics over a programme, with SDR white at graphics white (BT.2408)",
      "The gst-hdr project");
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new_with_gtype (
          "src", GST_PAD_SRC, GST_PAD_ALWAYS, caps, GST_TYPE_AGGREGATOR_PAD));
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new_with_gtype (
          "sink_%u", GST_PAD_SINK, GST_PAD_REQUEST, caps, GST_TYPE_HDR_KEYER_PAD));
  gst_hdr_class_add_worker (
      klass, offsetof (GstHdrKeyer, worker), offsetof (GstHdrKeyerSettings, n_threads));
  gst_hdr_class_add_setting (
      klass, offsetof (GstHdrKeyerSettings, on_fault), gst_hdr_on_fault_param_spec ());
  G_OBJECT_CLASS (klass)->finalize = gst_hdr_keyer_finalize;
  element_class->request_new_pad = gst_hdr_keyer_request_new_pad;
  element_class->release_pad = gst_hdr_keyer_release_pad;
  aggregator_class->start = gst_hdr_keyer_start;
  aggregator_class->stop = gst_hdr_keyer_stop;
  gst_hdr_keyer_install_frames (aggregator_class);
  gst_hdr_keyer_install_events (aggregator_class);
  gst_hdr_keyer_install_queries (aggregator_class);
  gst_type_mark_as_plugin_api (GST_TYPE_HDR_KEYER_PAD, 0);
}

static void
gst_hdr_keyer_init (GstHdrKeyer *keyer)
{
  keyer->pending_pads = g_ptr_array_new_with_free_func (gst_object_unref);
  gst_hdr_worker_init (&keyer->worker, keyer);
  keyer->blend.worker = &keyer->worker;
  gst_hdr_keyer_init_srcpad (GST_AGGREGATOR_SRC_PAD (keyer));
}
