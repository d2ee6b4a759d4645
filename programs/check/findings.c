/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "findings.h"

#include <math.h>

#include "common/text.h"
#include "measure/flash.h"
#include "measure/r103.h"

gdouble
number_in (const GstStructure *message, const gchar *field)
{
  gdouble number;

  return gst_structure_get_double (message, field, &number) ? number : NAN;
}

guint64
time_in (const GstStructure *message, const gchar *field)
{
  guint64 time;

  return gst_structure_get_uint64 (message, field, &time) ? time : GST_CLOCK_TIME_NONE;
}

static void
alarm_clear (gpointer alarm)
{
  gst_structure_free (((Alarm *) alarm)->start);
}

Findings *
findings_new (const gchar *path)
{
  Findings *findings = g_new0 (Findings, 1);

  findings->path = path;
  findings->warnings = g_ptr_array_new_with_free_func (g_free);
  findings->alarms = g_array_new (FALSE, FALSE, sizeof (Alarm));
  g_array_set_clear_func (findings->alarms, alarm_clear);
  return findings;
}

void
findings_free (Findings *findings)
{
  for (WorstKind kind = 0; kind < N_WORST; kind++)
    g_clear_pointer (&findings->worst[kind].frame, gst_sample_unref);
  g_array_unref (findings->alarms);
  gst_clear_structure (&findings->summary);
  gst_clear_caps (&findings->caps);
  g_ptr_array_unref (findings->warnings);
  g_free (findings->orientation);
  g_free (findings->error);
  g_free (findings);
}

void
findings_set_error (Findings *findings, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *text = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  if (!findings->error)
    findings->error = hdr_text_printable (text);
}

void
findings_add_warning (Findings *findings, const gchar *text)
{
  g_autofree gchar *printable = hdr_text_printable (text);

  if (findings->warnings->len < MAX_WARNINGS &&
      !g_ptr_array_find_with_equal_func (findings->warnings, printable, g_str_equal, NULL))
    g_ptr_array_add (findings->warnings, g_steal_pointer (&printable));
}

/* A copy, since a decoder's pool may be small. Each message makes at most one. */
static void
keep_if_worst (Worst *worst, gdouble sign, gdouble value, GstClockTime time, GstSample *frame,
    GstSample **copy)
{
  if (!frame || isnan (value) || (worst->frame && sign * value <= sign * worst->value))
    return;
  g_clear_pointer (&worst->frame, gst_sample_unref);
  if (!*copy) {
    g_autoptr (GstBuffer) buffer = gst_buffer_copy_deep (gst_sample_get_buffer (frame));

    *copy = gst_sample_new (buffer, gst_sample_get_caps (frame), NULL, NULL);
  }
  *worst = (Worst){ gst_sample_ref (*copy), time, value };
}

static gdouble
if_above (gdouble value, gdouble limit)
{
  return value > limit ? value : NAN;
}

static void
add_reading (Findings *findings, const GstStructure *reading, GstClockTime time, GstSample *frame)
{
  const gdouble mean = number_in (reading, "mean"), peak = number_in (reading, "peak");
  const GstClockTime duration = time_in (reading, "duration");
  const gdouble values[N_WORST] = {
    [WORST_BRIGHTEST] = mean,
    [WORST_DARKEST] = mean,
    [WORST_PEAK] = number_in (reading, "max-cll"),
    [WORST_JUMP] = NAN,
    [WORST_OUT_OF_RANGE] = if_above (number_in (reading, "out-of-range"), HDR_R103_ALLOWED_AREA),
    [WORST_FLASH] = if_above (number_in (reading, "flash-area"), HDR_FLASH_ALLOWED_AREA),
  };
  g_autoptr (GstSample) copy = NULL;

  history_add (
      &findings->history, time, GST_CLOCK_TIME_IS_VALID (duration) ? duration : 0, mean, peak);
  for (WorstKind kind = 0; kind < N_WORST; kind++)
    keep_if_worst (
        &findings->worst[kind], kind == WORST_DARKEST ? -1 : 1, values[kind], time, frame, &copy);
}

static void
end_alarm (Findings *findings, const gchar *name, GstClockTime time)
{
  for (guint i = findings->alarms->len; i-- > 0;) {
    Alarm *alarm = &g_array_index (findings->alarms, Alarm, i);

    if (g_strcmp0 (gst_structure_get_string (alarm->start, "kind"), name) == 0) {
      alarm->end = MIN (alarm->end, time);
      return;
    }
  }
}

static void
add_alarm (Findings *findings, const GstStructure *message, GstClockTime time, GstSample *frame)
{
  const gchar *name = gst_structure_get_string (message, "kind");
  g_autoptr (GstSample) copy = NULL;
  gboolean is_active = FALSE;

  gst_structure_get_boolean (message, "active", &is_active);
  if (!is_active) {
    end_alarm (findings, name, time);
    return;
  }
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    findings->n_alarms[kind] += g_strcmp0 (hdr_alarm_name (kind), name) == 0;
  if (gst_structure_has_field (message, "from"))
    keep_if_worst (
        &findings->worst[WORST_JUMP], 1, number_in (message, "value"), time, frame, &copy);
  if (findings->alarms->len < MAX_ALARMS) {
    const Alarm alarm = { gst_structure_copy (message), GST_CLOCK_TIME_NONE };

    gst_structure_set (alarm.start, "stream-time", G_TYPE_UINT64, time, NULL);
    g_array_append_val (findings->alarms, alarm);
  }
}

void
findings_add_message (Findings *findings, const GstStructure *message, GstSample *frame)
{
  const GstClockTime stamp = time_in (message, "stream-time");
  /* A bare video stream may have no timestamps. */
  const GstClockTime time = GST_CLOCK_TIME_IS_VALID (stamp) ? stamp : findings->history.end;

  if (gst_structure_has_name (message, "hdrmeter")) {
    add_reading (findings, message, time, frame);
  } else if (gst_structure_has_name (message, "hdrmeter-alarm")) {
    add_alarm (findings, message, time, frame);
  } else if (gst_structure_has_name (message, "hdrmeter-summary")) {
    gst_clear_structure (&findings->summary);
    findings->summary = gst_structure_copy (message);
  }
}
