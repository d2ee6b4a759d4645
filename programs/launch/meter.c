/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "meter.h"

#include "programme/alarms.h"

static Alarm *
alarm_of (Meter *meter, const gchar *kind)
{
  const Alarm fresh = { g_intern_string (kind) };

  for (guint i = 0; i < meter->alarms->len; i++) {
    if (g_array_index (meter->alarms, Alarm, i).kind == fresh.kind)
      return &g_array_index (meter->alarms, Alarm, i);
  }
  g_array_append_val (meter->alarms, fresh);
  return &g_array_index (meter->alarms, Alarm, meter->alarms->len - 1);
}

Meter *
meter_new (void)
{
  Meter *meter = g_new0 (Meter, 1);

  meter->alarms = g_array_new (FALSE, FALSE, sizeof (Alarm));
  /* Prometheus sees a counter's first step only if it has seen its zero. */
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    alarm_of (meter, hdr_alarm_name (kind));
  return meter;
}

void
meter_free (Meter *meter)
{
  gst_clear_structure (&meter->reading);
  g_array_unref (meter->alarms);
  g_queue_clear_full (&meter->log, (GDestroyNotify) json_object_unref);
  g_free (meter);
}

void
meter_add_reading (Meter *meter, const GstStructure *reading)
{
  Point *point = &meter->open;
  gdouble mean = 0.0, peak = 0.0;

  gst_structure_take (&meter->reading, gst_structure_copy (reading));
  if (!gst_structure_get_double (reading, "mean", &mean))
    return;
  gst_structure_get_double (reading, "peak", &peak);
  if (point->time == 0)
    *point = (Point){ .lowest = mean };
  point->time = g_get_monotonic_time ();
  point->lowest = MIN (point->lowest, mean);
  point->highest = MAX (point->highest, mean);
  point->peak = MAX (point->peak, peak);
  gst_structure_get_double (reading, "short-term", &point->short_term);
}

void
meter_add_alarm (Meter *meter, const GstStructure *fields, JsonObject *event)
{
  Alarm *alarm = alarm_of (meter, gst_structure_get_string (fields, "kind"));
  gboolean is_active = FALSE;

  gst_structure_get_boolean (fields, "active", &is_active);
  alarm->count += is_active ? 1 : 0;
  /* A jump has no end. */
  alarm->is_active = is_active && !g_str_equal (alarm->kind, hdr_alarm_name (HDR_ALARM_JUMP));

  g_queue_push_tail (&meter->log, json_object_ref (event));
  if (meter->log.length > MAX_LOGGED_ALARMS)
    json_object_unref (g_queue_pop_head (&meter->log));
}

static JsonObject *
describe_point (const Point *point, gint64 now)
{
  JsonObject *object = json_object_new ();

  hdr_json_set_number (object, "age", (gdouble) (now - point->time) / G_USEC_PER_SEC);
  hdr_json_set_number (object, "lowest", point->lowest);
  hdr_json_set_number (object, "highest", point->highest);
  hdr_json_set_number (object, "short-term", point->short_term);
  hdr_json_set_number (object, "peak", point->peak);
  return object;
}

JsonObject *
meter_close_point (Meter *meter)
{
  Point *point = &meter->history[meter->n_points % HISTORY_SECONDS];

  if (meter->open.time == 0)
    return NULL;
  *point = meter->open;
  meter->n_points++;
  meter->open.time = 0;
  return describe_point (point, g_get_monotonic_time ());
}

JsonArray *
meter_list_active_alarms (const Meter *meter)
{
  JsonArray *kinds = json_array_new ();

  for (guint i = 0; i < meter->alarms->len; i++) {
    const Alarm *alarm = &g_array_index (meter->alarms, Alarm, i);

    if (alarm->is_active)
      json_array_add_string_element (kinds, alarm->kind);
  }
  return kinds;
}

JsonObject *
meter_describe_history (const Meter *meter)
{
  const gint64 now = g_get_monotonic_time ();
  JsonObject *history = json_object_new ();
  JsonArray *points = json_array_new (), *alarms = json_array_new ();

  for (guint64 i = meter->n_points - MIN (meter->n_points, HISTORY_SECONDS); i < meter->n_points;
       i++) {
    const Point *point = &meter->history[i % HISTORY_SECONDS];

    if (now - point->time <= HISTORY_SECONDS * G_TIME_SPAN_SECOND)
      json_array_add_object_element (points, describe_point (point, now));
  }
  for (const GList *link = meter->log.head; link; link = link->next)
    json_array_add_object_element (alarms, json_object_ref (link->data));
  json_object_set_array_member (history, "points", points);
  json_object_set_array_member (history, "alarms", alarms);
  return history;
}
