/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "element.h"

#include "presets.h"
#include "control.h"

gboolean
element_is_ours (GstObject *object)
{
  GstElementFactory *factory =
      GST_IS_ELEMENT (object) ? gst_element_get_factory (GST_ELEMENT (object)) : NULL;

  return factory &&
      g_strcmp0 (gst_plugin_feature_get_plugin_name (GST_PLUGIN_FEATURE (factory)), "hdr") == 0;
}

gboolean
element_is_meter (GstElement *gst)
{
  return element_is_ours (GST_OBJECT (gst)) &&
      g_str_equal (GST_OBJECT_NAME (gst_element_get_factory (gst)), "hdrmeter");
}

Element *
element_new (GstElement *gst, const gchar *name, const gchar *lut_dir)
{
  Element *element = g_new0 (Element, 1);

  element->gst = gst_object_ref (gst);
  element->name = g_strdup (name);
  element->factory = GST_OBJECT_NAME (gst_element_get_factory (gst));
  element->lut_dir = lut_dir;
  element->presets = presets_read (gst, lut_dir);
  element->known_controls = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  if (element_is_meter (gst)) {
    element->meter = meter_new ();
    element->grabber = grabber_new (gst);
  }
  pace_update (&element->pace, gst);
  return element;
}

void
element_free (Element *element)
{
  g_clear_pointer (&element->meter, meter_free);
  g_clear_pointer (&element->grabber, grabber_free);
  g_hash_table_unref (element->known_controls);
  json_object_unref (element->presets);
  gst_object_unref (element->gst);
  g_free (element->sent_properties);
  g_free (element->name);
  g_free (element);
}

void
element_tick (Element *element, gint64 now)
{
  guint64 interval;

  pace_update (&element->pace, element->gst);
  if (element->meter) {
    g_object_get (element->gst, "interval", &interval, NULL);
    meter_expire_reading (element->meter, interval, now);
  }
}

gboolean
element_can_reset (const Element *element)
{
  return g_signal_lookup ("reset", G_OBJECT_TYPE (element->gst)) != 0;
}

static JsonObject *
get_values (const Element *element, gboolean writable)
{
  g_autoptr (GPtrArray) controls = control_list (element->gst, element->lut_dir);
  JsonObject *values = json_object_new ();

  for (guint i = 0; i < controls->len; i++) {
    const Control *control = controls->pdata[i];

    if (control_is_writable (control) == writable)
      json_object_set_member (values, control->name, control_get (control));
  }
  return values;
}

JsonObject *
element_get_properties (const Element *element)
{
  return get_values (element, TRUE);
}

static void
set_caps (JsonObject *status, const gchar *member, const Element *element, const gchar *pad_name)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element->gst, pad_name);
  g_autoptr (GstCaps) caps = pad ? gst_pad_get_current_caps (pad) : NULL;

  if (caps)
    json_object_set_object_member (
        status, member, hdr_json_from_structure (gst_caps_get_structure (caps, 0)));
}

JsonObject *
element_get_status (const Element *element)
{
  JsonObject *status = get_values (element, FALSE);

  set_caps (status, "input-caps", element, "sink");
  set_caps (status, "output-caps", element, "src");
  if (element->pace.has_stats)
    json_object_set_object_member (status, "pace", pace_describe (&element->pace));
  if (element->meter)
    json_object_set_array_member (status, "alarms", meter_list_active_alarms (element->meter));
  if (element->meter && element->meter->is_active[HDR_ALARM_NO_SIGNAL]) {
    json_object_set_null_member (status, "mean");
    json_object_set_null_member (status, "short-term");
  }
  return status;
}

JsonObject *
element_describe (const Element *element)
{
  g_autoptr (GPtrArray) controls = control_list (element->gst, element->lut_dir);
  JsonObject *object = json_object_new (), *descriptions = json_object_new ();

  for (guint i = 0; i < controls->len; i++) {
    const Control *control = controls->pdata[i];

    if (control_is_writable (control))
      json_object_set_object_member (descriptions, control->name, control_describe (control));
  }
  hdr_json_set_text (object, "name", element->name);
  hdr_json_set_text (object, "factory", element->factory);
  hdr_json_set_text (object, "description",
      gst_element_get_metadata (element->gst, GST_ELEMENT_METADATA_DESCRIPTION));
  json_object_set_object_member (object, "properties", element_get_properties (element));
  json_object_set_object_member (object, "status", element_get_status (element));
  if (element->meter)
    json_object_set_object_member (object, "reading",
        element->meter->reading ? hdr_json_from_structure (element->meter->reading) : NULL);
  json_object_set_boolean_member (object, "can-reset", element_can_reset (element));
  json_object_set_object_member (object, "presets", json_object_ref (element->presets));
  json_object_set_object_member (object, "controls", descriptions);
  return object;
}
