/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "metrics.h"

#include "config.h"

#include <math.h>

#include "common/messages.h"

/* A metric that is one field of a structure, times `scale`. */
typedef struct {
  const gchar *field, *name;
  gdouble scale;
  const gchar *help;
} Field;

static const Field reading_fields[] = {
  { "mean", "mean_luminance_nits", 1, "Mean luminance over the last interval" },
  { "short-term", "short_term_luminance_nits", 1, "Mean luminance over the window" },
  { "long-term", "long_term_luminance_nits", 1, "Mean luminance of the programme" },
  { "peak", "peak_luminance_nits", 1, "Brightest pixel of the last interval" },
  { "max-cll", "max_cll_nits", 1, "MaxCLL of the programme" },
  { "max-fall", "max_fall_nits", 1, "MaxFALL of the programme" },
  { "above-white", "above_white_ratio", 0.01, "Area above reference white" },
  { "out-of-range", "out_of_range_ratio", 0.01, "Area outside EBU R 103's range" },
  { "robust-peak", "robust_peak_nits", 1, "99.99th percentile of the last interval" },
  { "robust-max-cll", "robust_max_cll_nits", 1, "The programme's highest robust peak" },
  { "flash-area", "flash_area_ratio", 0.01, "Area that flashes" },
  { NULL },
};

static const Field stats_fields[] = {
  { "frames", "frames_total", 1, "Frames that the element has handled" },
  { "faults", "faults_total", 1, "Frames that the element could not read" },
  { "dropped", "dropped_frames_total", 1, "Frames that the element left out as late or surplus" },
  { "repeated", "repeated_frames_total", 1, "Frames that hdrsync repeated for a late input" },
  { "lost", "lost_frames_total", 1, "Frames that hdrsync made while its input was lost" },
  { "total-time", "processing_seconds_total", 1e-9, "Time spent on all frames" },
  { "mean-time", "frame_time_mean_seconds", 1e-9, "Mean time spent on a frame" },
  { "worst-time", "frame_time_worst_seconds", 1e-9, "Longest time spent on a frame" },
  { NULL },
};

typedef struct {
  GTree *metrics;         /* a GString for each name, as a metric's samples must stay together */
  const Element *element; /* that the next samples are about, or NULL */
} Writer;

static void
write_label (GString *text, gchar before, const gchar *name, const gchar *value)
{
  g_string_append_printf (text, "%c%s=\"", before, name);
  for (const gchar *at = value; *at; at++) {
    if (*at == '\\' || *at == '"' || *at == '\n')
      g_string_append_c (text, '\\');
    g_string_append_c (text, *at == '\n' ? 'n' : *at);
  }
  g_string_append_c (text, '"');
}

/* `label` may be NULL. A `value` of NAN gives no sample. */
static void
add_labelled (Writer *writer, const gchar *name, const gchar *help, const gchar *label,
    const gchar *label_value, gdouble value)
{
  GString *text = g_tree_lookup (writer->metrics, name);
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];

  if (isnan (value))
    return;
  if (!text) {
    text = g_string_new (NULL);
    g_string_printf (text, "# HELP gst_hdr_%s %s.\n# TYPE gst_hdr_%s %s\n", name, help, name,
        g_str_has_suffix (name, "_total") ? "counter" : "gauge");
    g_tree_insert (writer->metrics, (gpointer) name, text);
  }
  g_string_append_printf (text, "gst_hdr_%s", name);
  if (writer->element)
    write_label (text, '{', "element", writer->element->name);
  if (label)
    write_label (text, writer->element ? ',' : '{', label, label_value);
  g_string_append_printf (text, "%s %s\n", writer->element || label ? "}" : "",
      g_ascii_formatd (number, sizeof number, "%.15g", value));
}

static void
add (Writer *writer, const gchar *name, const gchar *help, gdouble value)
{
  add_labelled (writer, name, help, NULL, NULL, value);
}

static void
add_fields (Writer *writer, const Field *fields, const GstStructure *structure)
{
  for (; fields->name; fields++)
    add (writer, fields->name, fields->help,
        hdr_message_number (structure, fields->field) * fields->scale);
}

static void
add_meter (Writer *writer, const Meter *meter)
{
  add_fields (writer, reading_fields, meter->reading);
  for (HdrZone zone = 0; meter->reading && zone < HDR_N_ZONES; zone++)
    add_labelled (writer, "zone", "1 for the comfort zone that the short-term mean is in", "zone",
        hdr_zone_name (zone),
        g_strcmp0 (gst_structure_get_string (meter->reading, "zone"), hdr_zone_name (zone)) == 0);
  /* Every kind is given, because Prometheus sees a counter's first step only after its zero. */
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++) {
    add_labelled (writer, "alarm_active", "1 while an alarm lasts", "kind", hdr_alarm_name (kind),
        meter->is_active[kind]);
    add_labelled (writer, "alarms_total", "Alarms that have started", "kind", hdr_alarm_name (kind),
        (gdouble) meter->n_alarms[kind]);
  }
}

static void
add_element (GTree *metrics, const Element *element)
{
  g_autoptr (GstStructure) stats = pace_read_stats (element->gst);
  Writer writer = { metrics, element };

  add_labelled (
      &writer, "element_info", "The kind of each element", "factory", element->factory, 1);
  add (&writer, "warnings_total", "Warnings from the element", (gdouble) element->n_warnings);
  if (stats) {
    add_fields (&writer, stats_fields, stats);
    add (&writer, "load_ratio", "Part of a frame's period that the element has lately taken",
        pace_load (&element->pace));
    add (&writer, "behind", "1 while the element does not keep up with the frame rate",
        element->pace.is_behind);
  }
  if (element->meter)
    add_meter (&writer, element->meter);
}

gchar *
metrics_print (const Model *model)
{
  g_autoptr (GTree) metrics = g_tree_new ((GCompareFunc) g_strcmp0);
  Writer writer = { metrics };
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < model->elements->len; i++)
    add_element (metrics, model->elements->pdata[i]);
  add (&writer, "playing", "1 while the pipeline plays",
      model_get_pipeline_state (model) == GST_STATE_PLAYING);
  add (&writer, "late_frames_total", "Buffers that any element dropped for being late",
      (gdouble) model->n_late_frames);
  add (&writer, "state_saved", "0 while the state file lacks a change", model->is_state_saved);
  add (&writer, "event_streams", "Clients of /api/events", model->events.streams->len);
  add (&writer, "event_streams_dropped_total", "Clients that were cut off for not reading",
      (gdouble) model->events.n_dropped);
  add_labelled (&writer, "build_info", "The program's version", "version", VERSION, 1);

  for (GTreeNode *node = g_tree_node_first (metrics); node; node = g_tree_node_next (node)) {
    g_autoptr (GString) metric = g_tree_node_value (node);

    g_string_append (text, metric->str);
  }
  return g_string_free (text, FALSE);
}
