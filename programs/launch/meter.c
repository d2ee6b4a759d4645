/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "meter.h"

#include "common/messages.h"
#include "quotas.h"

#define MAX_READING_DELAY (3 * HDR_SECOND)

Meter *
meter_new (void)
{
  Meter *meter = g_new0 (Meter, 1);

  meter->history.span = HDR_HISTORY_TEN_MINUTES;
  return meter;
}

void
meter_free (Meter *meter)
{
  gst_clear_structure (&meter->reading);
  g_queue_clear_full (&meter->log, (GDestroyNotify) json_object_unref);
  g_free (meter);
}

void
meter_add_reading (Meter *meter, const GstStructure *reading, gint64 now)
{
  gst_structure_take (&meter->reading, gst_structure_copy (reading));
  meter->reading_time = now;
  hdr_message_add_to_history (reading, now, &meter->history);
}

void
meter_expire_reading (Meter *meter, GstClockTime interval, gint64 now)
{
  const gint64 overdue = now - meter->reading_time - MAX_READING_DELAY;

  if (overdue > 0 && (GstClockTime) overdue > interval)
    gst_clear_structure (&meter->reading);
}

void
meter_add_alarm (Meter *meter, const GstStructure *alarm, JsonObject *event)
{
  const HdrAlarmKind kind = hdr_message_alarm_kind (alarm);
  const gboolean starts = hdr_message_boolean (alarm, "active");

  if (kind < HDR_N_ALARMS) {
    meter->n_alarms[kind] += starts;
    /* A jump has no end. */
    meter->is_active[kind] = starts && kind != HDR_ALARM_JUMP;
  }
  if (kind == HDR_ALARM_NO_SIGNAL && starts)
    gst_clear_structure (&meter->reading);
  g_queue_push_tail (&meter->log, json_object_ref (event));
  if (meter->log.length > MAX_LOGGED_ALARMS)
    json_object_unref (g_queue_pop_head (&meter->log));
}

JsonArray *
meter_list_active_alarms (const Meter *meter)
{
  JsonArray *kinds = json_array_new ();

  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++) {
    if (meter->is_active[kind])
      json_array_add_string_element (kinds, hdr_alarm_name (kind));
  }
  return kinds;
}

static JsonObject *
describe_point (const HdrHistory *history, gint64 seconds_ago, gint64 now)
{
  const gint64 second = now / HDR_SECOND - seconds_ago;
  const HdrHistoryStep *step = second <= history->latest
      ? hdr_history_step (history, (int) (history->latest - second))
      : NULL;

  if (!step || !step->has_frames)
    return NULL;

  JsonObject *point = json_object_new ();

  hdr_json_set_number (point, "age", MAX ((gdouble) now / HDR_SECOND - (gdouble) (second + 1), 0));
  hdr_json_set_number (point, "lowest", step->min);
  hdr_json_set_number (point, "highest", step->max);
  hdr_json_set_number (point, "short-term", step->short_term);
  hdr_json_set_number (point, "peak", step->peak);
  return point;
}

JsonObject *
meter_describe_last_second (const Meter *meter, gint64 now)
{
  return describe_point (&meter->history, 1, now);
}

JsonObject *
meter_describe_history (const Meter *meter, gint64 now)
{
  JsonObject *history = json_object_new ();
  JsonArray *points = json_array_new ();

  for (gint ago = hdr_history_n_steps (&meter->history); ago-- > 0;) {
    JsonObject *point = describe_point (&meter->history, ago, now);

    if (point)
      json_array_add_object_element (points, point);
  }
  json_object_set_array_member (history, "points", points);
  json_object_set_array_member (history, "alarms", hdr_json_array_from_objects (meter->log.head));
  return history;
}
