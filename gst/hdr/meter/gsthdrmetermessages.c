/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/meter/gsthdrmetermessages.h"

#include <math.h>

static void
set_if_measured (GstStructure *fields, const gchar *name, gdouble value)
{
  if (!isnan (value))
    gst_structure_set (fields, name, G_TYPE_DOUBLE, value, NULL);
}

/* The fields that say where in the stream and in the picture a message belongs. */
static void
set_place (GstStructure *fields, const HdrStamp *stamp, HdrRect area)
{
  g_autofree gchar *area_text =
      g_strdup_printf ("%d,%d,%d,%d", area.x, area.y, area.width, area.height);

  gst_structure_set (fields, "timestamp", G_TYPE_UINT64, stamp->timestamp, "stream-time",
      G_TYPE_UINT64, stamp->stream_time, "running-time", G_TYPE_UINT64, stamp->running_time,
      "duration", G_TYPE_UINT64, stamp->duration, NULL);
  if (stamp->timecode[0] != '\0')
    gst_structure_set (fields, "timecode", G_TYPE_STRING, stamp->timecode, NULL);
  if (area.width > 0)
    gst_structure_set (fields, "active-area", G_TYPE_STRING, area_text, NULL);
}

static GstStructure *
describe_reading (const HdrReading *reading)
{
  GstStructure *fields = gst_structure_new ("hdrmeter", "mean", G_TYPE_DOUBLE, reading->mean,
      "short-term", G_TYPE_DOUBLE, reading->short_term, "long-term", G_TYPE_DOUBLE,
      reading->long_term, "peak", G_TYPE_DOUBLE, reading->peak, "max-cll", G_TYPE_DOUBLE,
      reading->max_cll, "max-fall", G_TYPE_DOUBLE, reading->max_fall, "above-white", G_TYPE_DOUBLE,
      reading->above_white, "zone", G_TYPE_STRING, hdr_zone_name (reading->zone), NULL);

  set_if_measured (fields, "out-of-range", reading->out_of_range);
  set_place (fields, &reading->stamp, reading->area);
  set_if_measured (fields, "robust-peak", reading->robust_peak);
  set_if_measured (fields, "robust-max-cll", reading->robust_max_cll);
  set_if_measured (fields, "flash-area", reading->flash_area);
  return fields;
}

static GstStructure *
describe_alarm (const HdrAlarm *alarm, const HdrReport *report)
{
  GstStructure *fields =
      gst_structure_new ("hdrmeter-alarm", "kind", G_TYPE_STRING, hdr_alarm_name (alarm->kind),
          "active", G_TYPE_BOOLEAN, alarm->active, "value", G_TYPE_DOUBLE, alarm->value, NULL);

  if (alarm->kind == HDR_ALARM_JUMP)
    gst_structure_set (
        fields, "from", G_TYPE_DOUBLE, alarm->from, "to", G_TYPE_DOUBLE, alarm->to, NULL);
  set_place (fields, &report->alarm_stamp, report->alarm_area);
  return fields;
}

static GstStructure *
describe_summary (const HdrSummary *summary)
{
  GstStructure *fields =
      gst_structure_new ("hdrmeter-summary", "frames", G_TYPE_UINT64, summary->frames, "long-term",
          G_TYPE_DOUBLE, summary->long_term, "max-cll", G_TYPE_DOUBLE, summary->max_cll, "max-fall",
          G_TYPE_DOUBLE, summary->max_fall, "jumps", G_TYPE_UINT64, summary->jumps, NULL);

  for (HdrZone zone = 0; zone < HDR_N_ZONES; zone++) {
    g_autofree gchar *name = g_strconcat ("time-", hdr_zone_name (zone), NULL);

    gst_structure_set (fields, name, G_TYPE_UINT64, summary->zone_time[zone], NULL);
  }
  set_place (fields, &summary->stamp, summary->area);
  gst_structure_set (fields, "mean-in-range", G_TYPE_BOOLEAN, (gboolean) summary->mean_in_range,
      "low", G_TYPE_DOUBLE, summary->low, "high", G_TYPE_DOUBLE, summary->high, NULL);
  set_if_measured (fields, "robust-max-cll", summary->robust_max_cll);
  if (!isnan (summary->max_flash_area))
    gst_structure_set (fields, "flashes", G_TYPE_UINT64, summary->flashes, "max-flash-area",
        G_TYPE_DOUBLE, summary->max_flash_area, NULL);
  gst_structure_set (fields, "time-no-signal", G_TYPE_UINT64, summary->no_signal_time, NULL);
  return fields;
}

static void
post (GstElement *meter, GstStructure *fields)
{
  gst_element_post_message (meter, gst_message_new_element (GST_OBJECT (meter), fields));
}

void
gst_hdr_meter_post_report (GstElement *meter, const HdrReport *report)
{
  for (gint i = 0; i < report->n_readings; i++)
    if (hdr_has_signal (report->readings[i].alarms))
      post (meter, describe_reading (&report->readings[i]));
  for (gint i = 0; i < report->n_alarms; i++)
    post (meter, describe_alarm (&report->alarms[i], report));
  if (report->has_summary)
    post (meter, describe_summary (&report->summary));
}
