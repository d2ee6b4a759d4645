/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "status-line.h"

#include <math.h>
#include <string.h>

#include "common/text.h"

static void
append_time (GString *line, const Model *model)
{
  const GstClockTime time = gst_element_get_current_running_time (model->pipeline);
  g_autofree gchar *text = hdr_text_time (time);

  if (model_get_pipeline_state (model) == GST_STATE_PLAYING && GST_CLOCK_TIME_IS_VALID (time))
    g_string_append_len (line, text, (gssize) strcspn (text, "."));
  else
    g_string_append (line, "not playing");
}

static void
append_meter (GString *line, const Element *element)
{
  const Meter *meter = element->meter;
  gdouble short_term;

  g_string_append_printf (line, " | %s ", element->name);
  if (meter->reading && gst_structure_get_double (meter->reading, "short-term", &short_term))
    g_string_append_printf (
        line, "%.1f cd/m2 %s", short_term, gst_structure_get_string (meter->reading, "zone"));
  else
    g_string_append (line, "no reading");
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++) {
    if (meter->is_active[kind])
      g_string_append_printf (line, " [%s]", hdr_alarm_name (kind));
  }
}

static gboolean
is_worse (const Pace *pace, const Pace *other)
{
  return pace->is_behind != other->is_behind ? pace->is_behind
                                             : pace_load (pace) > pace_load (other);
}

void
status_line_post (const Model *model)
{
  g_autoptr (GString) line = g_string_new (NULL);
  const Element *busiest = NULL;

  append_time (line, model);
  for (guint i = 0; i < model->elements->len; i++) {
    const Element *element = model->elements->pdata[i];

    if (element->meter)
      append_meter (line, element);
    if (element->pace.has_stats && !element->pace.is_idle && !isnan (element->pace.frame_time) &&
        (!busiest || is_worse (&element->pace, &busiest->pace)))
      busiest = element;
  }
  if (busiest)
    g_string_append_printf (line, " | %s %.1f fps, load %.0f%%%s", busiest->name,
        busiest->pace.frame_rate, 100.0 * pace_load (&busiest->pace),
        busiest->pace.is_behind ? ", BEHIND" : "");
  if (model->n_late_frames > 0)
    g_string_append_printf (line, " | %" G_GUINT64_FORMAT " late", model->n_late_frames);
  gst_element_post_message (model->pipeline,
      gst_message_new_application (
          NULL, gst_structure_new (STATUS_LINE_MESSAGE, "text", G_TYPE_STRING, line->str, NULL)));
}
