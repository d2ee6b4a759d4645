/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "findings.h"

#include <math.h>

#include "common/text.h"
#include "measure/flash.h"
#include "measure/r103.h"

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
  findings->history.span = HDR_HISTORY_WHOLE;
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
  gst_clear_structure (&findings->input);
  g_ptr_array_unref (findings->warnings);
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

/* The frame is copied, since a decoder's pool may be small. All the kinds share one `copy`. */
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
  const gdouble mean = hdr_message_number (reading, "mean");
  const GstClockTime duration = hdr_message_uint64 (reading, "duration");
  const gdouble values[N_WORST] = {
    [WORST_BRIGHTEST] = mean,
    [WORST_DARKEST] = mean,
    [WORST_PEAK] = hdr_message_number (reading, "max-cll"),
    [WORST_JUMP] = NAN,
    [WORST_OUT_OF_RANGE] =
        if_above (hdr_message_number (reading, "out-of-range"), HDR_R103_ALLOWED_AREA),
    [WORST_FLASH] = if_above (hdr_message_number (reading, "flash-area"), HDR_FLASH_ALLOWED_AREA),
  };
  g_autoptr (GstSample) copy = NULL;

  hdr_message_add_to_history (reading, (gint64) MIN (time, G_MAXINT64), &findings->history);
  findings->end = MAX (findings->end, time + (GST_CLOCK_TIME_IS_VALID (duration) ? duration : 0));
  for (WorstKind kind = 0; kind < N_WORST; kind++)
    keep_if_worst (
        &findings->worst[kind], kind == WORST_DARKEST ? -1 : 1, values[kind], time, frame, &copy);
}

static void
end_alarm (Findings *findings, HdrAlarmKind kind, GstClockTime time)
{
  for (guint i = findings->alarms->len; i-- > 0;) {
    Alarm *alarm = &g_array_index (findings->alarms, Alarm, i);

    if (alarm->kind == kind) {
      alarm->end = MIN (alarm->end, time);
      return;
    }
  }
}

static void
add_alarm (Findings *findings, const GstStructure *message, GstClockTime time, GstSample *frame)
{
  const HdrAlarmKind kind = hdr_message_alarm_kind (message);
  g_autoptr (GstSample) copy = NULL;

  if (kind == HDR_N_ALARMS || !hdr_message_boolean (message, "active")) {
    end_alarm (findings, kind, time);
    return;
  }
  findings->n_alarms[kind]++;
  if (kind == HDR_ALARM_JUMP)
    keep_if_worst (
        &findings->worst[WORST_JUMP], 1, hdr_message_number (message, "value"), time, frame, &copy);
  if (findings->alarms->len < MAX_ALARMS) {
    const Alarm alarm = { kind, gst_structure_copy (message), GST_CLOCK_TIME_NONE };

    gst_structure_set (alarm.start, "stream-time", G_TYPE_UINT64, time, NULL);
    g_array_append_val (findings->alarms, alarm);
  }
}

void
findings_add_message (Findings *findings, const GstStructure *message, GstSample *frame)
{
  const GstClockTime stamp = hdr_message_uint64 (message, "stream-time");
  /* A bare video stream may have no timestamps. */
  const GstClockTime time = GST_CLOCK_TIME_IS_VALID (stamp) ? stamp : findings->end;

  /* The meter reports on a held frame when the next one has come. */
  if (frame &&
      GST_BUFFER_PTS (gst_sample_get_buffer (frame)) != hdr_message_uint64 (message, "timestamp"))
    frame = NULL;
  if (gst_structure_has_name (message, "hdrmeter")) {
    add_reading (findings, message, time, frame);
  } else if (gst_structure_has_name (message, "hdrmeter-alarm")) {
    add_alarm (findings, message, time, frame);
  } else if (gst_structure_has_name (message, "hdrmeter-summary")) {
    gst_clear_structure (&findings->summary);
    findings->summary = gst_structure_copy (message);
  }
}
