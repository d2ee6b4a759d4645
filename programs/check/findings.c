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
  findings->unknowns = g_ptr_array_new_with_free_func (g_free);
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
  g_ptr_array_unref (findings->unknowns);
  g_free (findings->stream.service);
  g_free (findings->first_complaint);
  g_free (findings->damage);
  g_free (findings->error);
  g_free (findings);
}

G_GNUC_PRINTF (1, 0) static gchar *print_safely (const gchar *format, va_list arguments)
{
  g_autofree gchar *text = g_strdup_vprintf (format, arguments);

  return hdr_text_printable (text);
}

gboolean
findings_set_error (Findings *findings, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  if (!findings->error)
    findings->error = print_safely (format, arguments);
  va_end (arguments);
  return FALSE;
}

void
findings_set_damage (Findings *findings, const gchar *text)
{
  if (!findings->damage && findings->n_damaged == 0 && findings->missing.count == 0)
    findings->damage = hdr_text_printable (text);
}

/* Takes the text. */
static void
add_once (GPtrArray *texts, gchar *text)
{
  if (texts->len < MAX_WARNINGS &&
      !g_ptr_array_find_with_equal_func (texts, text, g_str_equal, NULL))
    g_ptr_array_add (texts, text);
  else
    g_free (text);
}

void
findings_add_warning (Findings *findings, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  add_once (findings->warnings, print_safely (format, arguments));
  va_end (arguments);
}

void
findings_add_unknown (Findings *findings, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  add_once (findings->unknowns, print_safely (format, arguments));
  va_end (arguments);
}

Moment
findings_moment (const Findings *findings, GstClockTime time)
{
  return timecode_moment (&findings->timecode, time);
}

static void
keep_if_worst (
    Findings *findings, WorstKind kind, gdouble value, GstClockTime time, GstSample *frame)
{
  Worst *worst = &findings->worst[kind];
  const gdouble sign = kind == WORST_DARKEST ? -1 : 1;

  if (!frame || isnan (value) || (worst->frame && sign * value <= sign * worst->value))
    return;
  g_clear_pointer (&worst->frame, gst_sample_unref);
  *worst = (Worst){ gst_sample_ref (frame), findings_moment (findings, time), value };
}

/* A copy of a message, with the timecode of that moment. */
static GstStructure *
stamp_copy (const GstStructure *message, Moment moment)
{
  GstStructure *copy = gst_structure_copy (message);

  if (*moment.timecode)
    gst_structure_set (copy, "timecode", G_TYPE_STRING, moment.timecode, NULL);
  return copy;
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

  if (findings->end == 0)
    findings->start = findings_moment (findings, time);
  hdr_message_add_to_history (reading, (gint64) MIN (time, G_MAXINT64), &findings->history);
  findings->end = MAX (findings->end, time + (GST_CLOCK_TIME_IS_VALID (duration) ? duration : 0));
  for (WorstKind kind = 0; kind < N_WORST; kind++)
    keep_if_worst (findings, kind, values[kind], time, frame);
}

static void
end_alarm (Findings *findings, HdrAlarmKind kind, GstClockTime time)
{
  for (guint i = findings->alarms->len; i-- > 0;) {
    Alarm *alarm = &g_array_index (findings->alarms, Alarm, i);

    if (alarm->kind == kind) {
      if (time < alarm->end.time)
        alarm->end = findings_moment (findings, time);
      return;
    }
  }
}

static void
add_alarm (Findings *findings, const GstStructure *message, GstClockTime time, GstSample *frame)
{
  const HdrAlarmKind kind = hdr_message_alarm_kind (message);

  if (kind == HDR_N_ALARMS || !hdr_message_boolean (message, "active")) {
    end_alarm (findings, kind, time);
    return;
  }
  findings->n_alarms[kind]++;
  if (kind == HDR_ALARM_JUMP)
    keep_if_worst (findings, WORST_JUMP, hdr_message_number (message, "value"), time, frame);
  if (findings->alarms->len < MAX_ALARMS) {
    const Alarm alarm = { kind, stamp_copy (message, findings_moment (findings, time)),
      { GST_CLOCK_TIME_NONE } };

    g_array_append_val (findings->alarms, alarm);
  }
}

void
findings_add_message (Findings *findings, const GstStructure *message, GstSample *frame)
{
  const GstClockTime time = hdr_message_uint64 (message, "stream-time");

  /* The meter reports on a held frame when the next one has come. */
  if (frame &&
      GST_BUFFER_PTS (gst_sample_get_buffer (frame)) != hdr_message_uint64 (message, "timestamp"))
    frame = NULL;
  if (gst_structure_has_name (message, "hdrmeter")) {
    add_reading (findings, message, time, frame);
  } else if (gst_structure_has_name (message, "hdrmeter-alarm")) {
    add_alarm (findings, message, time, frame);
  } else if (gst_structure_has_name (message, "hdrmeter-summary") &&
      hdr_message_uint64 (message, "frames") > 0) {
    gst_structure_take (&findings->summary, stamp_copy (message, findings->start));
  }
}

static void
explain_missing (Findings *findings)
{
  const Spans *missing = &findings->missing;
  const gdouble seconds = (gdouble) missing->total / GST_SECOND;
  g_autofree gchar *start = moment_describe (missing->list[0].start);
  g_autofree gchar *place = span_describe (&missing->list[0]);

  if (missing->count > 1)
    findings_set_error (findings,
        "%s%.2f s of its pictures are missing, in %" G_GUINT64_FORMAT " places from %s on. " AGAIN,
        findings->is_cut_short ? "It is cut short, and " : "", seconds, missing->count, start);
  else
    findings_set_error (findings, "%s%.2f s of its pictures are missing, %s. " AGAIN,
        findings->is_cut_short ? "It is cut short: " : "", seconds, place);
}

void
findings_conclude (Findings *findings)
{
  if (!findings->summary && findings->first_complaint)
    findings_set_error (
        findings, "No picture could be decoded from it (%s). " AGAIN, findings->first_complaint);
  else if (!findings->summary)
    findings_set_error (
        findings, "No picture could be decoded from it. It may be encrypted, or damaged.");
  else if (findings->missing.count > 0)
    explain_missing (findings);
}
