/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "pace.h"

#include <math.h>
#include <string.h>

/* The part of the nominal frame rate that still counts as keeping up, as frames may come in bursts.
 */
#define SLOWEST_RATE 0.9

GstStructure *
pace_read_stats (GstElement *element)
{
  GstStructure *stats = NULL;

  if (g_object_class_find_property (G_OBJECT_GET_CLASS (element), "stats"))
    g_object_get (element, "stats", &stats, NULL);
  return stats;
}

/* A converter counts the frames that come in, and hdrconvert puts out another rate. */
static gdouble
get_nominal_rate (GstElement *element)
{
  const gboolean converts =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), "conversion") != NULL;
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, converts ? "sink" : "src");
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  gint numerator = 0, denominator = 1;

  if (caps)
    gst_structure_get_fraction (
        gst_caps_get_structure (caps, 0), "framerate", &numerator, &denominator);
  return (gdouble) numerator / denominator;
}

void
pace_update (Pace *pace, GstElement *element)
{
  g_autoptr (GstStructure) stats = pace_read_stats (element);
  PaceSample now = { .time = g_get_monotonic_time () };
  const PaceSample *then = &pace->samples[PACE_SAMPLES - 1];
  const PaceSample last = pace->samples[0];

  pace->has_stats = stats != NULL;
  if (!stats)
    return;
  gst_structure_get_uint64 (stats, "frames", &now.frames);
  gst_structure_get_uint64 (stats, "dropped", &now.dropped);

  /* hdrsync does no work on pictures, and what it drops is surplus and not late. */
  const gboolean works = gst_structure_get_uint64 (stats, "total-time", &now.total_time);

  memmove (&pace->samples[1], &pace->samples[0], (PACE_SAMPLES - 1) * sizeof now);
  /* The window starts again at the first frame, and when a restart has reset the counts. */
  for (gint i = 0; i < PACE_SAMPLES; i++) {
    if (i == 0 || last.frames == 0 || now.frames < last.frames)
      pace->samples[i] = now;
  }

  const gdouble frames = (gdouble) (now.frames - then->frames);
  const gdouble seconds = (gdouble) (now.time - then->time) / G_USEC_PER_SEC;
  const gdouble late = works ? (gdouble) (now.dropped - then->dropped) : 0.0;
  const gdouble work = (gdouble) (now.total_time - then->total_time) / GST_SECOND;

  pace->nominal_rate = get_nominal_rate (element);
  pace->is_idle = frames == 0.0;
  pace->frame_rate = pace->is_idle ? 0.0 : frames / seconds;
  pace->frame_time = works ? work / MAX (frames - late, 1.0) : NAN;
  pace->is_behind = late > 0.0 || pace_load (pace) > 1.0 ||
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
  json_object_set_int_member (object, "dropped", (gint64) pace->samples[0].dropped);
  return object;
}
