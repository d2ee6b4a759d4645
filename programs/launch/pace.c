/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "pace.h"

#include <string.h>

/* A few seconds hold only so many frames, and a source may send them in bursts. */
#define SLOWEST_RATE 0.9

GstStructure *
pace_read_stats (GstElement *element)
{
  const GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (element), "stats");
  GstStructure *stats = NULL;

  if (pspec && pspec->value_type == GST_TYPE_STRUCTURE)
    g_object_get (element, "stats", &stats, NULL);
  return stats;
}

static gdouble
rate_of (const GstCaps *caps)
{
  gint numerator = 0, denominator = 1;

  if (caps)
    gst_structure_get_fraction (
        gst_caps_get_structure (caps, 0), "framerate", &numerator, &denominator);
  return (gdouble) numerator / denominator;
}

void
pace_update (Pace *pace, const GstStructure *stats, const GstCaps *caps)
{
  PaceSample now = { .time = g_get_monotonic_time (), .dropped = pace->dropped };
  const PaceSample *then = &pace->samples[PACE_SAMPLES - 1];
  const PaceSample last = pace->samples[0];

  gst_structure_get_uint64 (stats, "frames", &now.frames);
  gst_structure_get_uint64 (stats, "total-time", &now.total_time);
  memmove (&pace->samples[1], &pace->samples[0], (PACE_SAMPLES - 1) * sizeof now);
  /* The time before the first frame is no part of the rate, and `stats` start again with a restart.
   */
  for (gint i = 0; i < PACE_SAMPLES; i++) {
    if (i == 0 || last.frames == 0 || now.frames < last.frames)
      pace->samples[i] = now;
  }

  const gdouble frames = (gdouble) (now.frames - then->frames);
  const gdouble seconds = (gdouble) (now.time - then->time) / G_USEC_PER_SEC;

  pace->nominal_rate = rate_of (caps);
  pace->is_idle = frames == 0.0;
  pace->frame_rate = pace->is_idle ? 0.0 : frames / seconds;
  pace->frame_time =
      pace->is_idle ? 0.0 : (gdouble) (now.total_time - then->total_time) / GST_SECOND / frames;
  pace->is_behind = now.dropped > then->dropped || pace_load (pace) > 1.0 ||
      (!pace->is_idle && frames + 1.0 < SLOWEST_RATE * pace->nominal_rate * seconds);
}

gdouble
pace_load (const Pace *pace)
{
  return pace->frame_time * pace->nominal_rate;
}

JsonObject *
pace_describe (const Pace *pace)
{
  JsonObject *object = json_object_new ();
  const gchar *verdict = pace->is_idle ? "idle" : "keeping-up";

  hdr_json_set_text (object, "verdict", pace->is_behind ? "behind" : verdict);
  hdr_json_set_number (object, "frame-rate", pace->frame_rate);
  hdr_json_set_number (object, "frame-time", pace->frame_time);
  hdr_json_set_number (object, "load", pace_load (pace));
  json_object_set_int_member (object, "dropped", (gint64) pace->dropped);
  return object;
}
