/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "options.h"

#include <string.h>

#include "verdict.h"

#define LEVEL "CD/M2"
#define MAX_SECONDS 86400

#define REFUSE(error, ...)                                                                         \
  (g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, __VA_ARGS__), FALSE)

/* Each is the property of hdrmeter that has its name. */
static const struct {
  const gchar *name, *argument, *help, *preset;
} properties[] = {
  { "input", "SIGNAL", "What the signal is, whatever the tags say: sdr, sdr-2020, hlg, pq" },
  { "input-range", "RANGE", "Its range: narrow or full" },
  { "input-matrix", "MATRIX", "Its matrix: bt601, bt709, bt2020 or ictcp" },
  { "input-primaries", "PRIMARIES", "Its primaries: bt709, bt2020, p3, or six numbers" },
  { "input-alpha", "KIND", "Its alpha: straight or premultiplied" },
  { "low", LEVEL, "The least that the programme's mean may be (5)" },
  { "high", LEVEL, "The most that it may be (80)" },
  { "extended-low", LEVEL, "The least that the short-term mean may be (2.5)" },
  { "extended-high", LEVEL, "The most that it may be (160)" },
  { "window", "SECONDS", "The span of the short-term mean (3)" },
  { "jump-ratio", "RATIO", "The step between two frames that is a jump (16)" },
  { "peak-limit", LEVEL, "The most that a frame's peak may be (no limit)" },
  { "fall-limit", LEVEL, "The most that a frame's average light level may be (no limit)" },
  { "black-duration", "SECONDS", "The length of black that is a fault (no limit)" },
  { "freeze-duration", "SECONDS", "The length of a frozen picture that is a fault (no limit)" },
  { "display-peak", LEVEL, "The display's peak (1000 for HDR, 100 for SDR)" },
  { "display-black", LEVEL, "The display's black (0)" },
  { "surround", LEVEL, "The light around the display (5)" },
  { "active-area", "AREA", "What to measure: auto, full, or X,Y,WIDTH,HEIGHT (auto)", "auto" },
  { "r103", "BOOLEAN", "Check the signal's range by EBU R 103 (true)", "true" },
  { "flash", "BOOLEAN", "Check for harmful flashing (true)", "true" },
  { "robust-peak", "BOOLEAN", "Judge peaks without the brightest 0.01% of pixels (true)", "true" },
};

static gchar *
describe_values (GParamSpec *pspec)
{
  GString *text = g_string_new (NULL);

  if (G_IS_PARAM_SPEC_ENUM (pspec)) {
    const GEnumClass *values = G_PARAM_SPEC_ENUM (pspec)->enum_class;

    for (guint i = 0; i < values->n_values; i++)
      g_string_append_printf (text, "%s%s", i > 0 ? ", " : "one of ", values->values[i].value_nick);
  } else if (G_IS_PARAM_SPEC_DOUBLE (pspec)) {
    g_string_printf (text, "a number from %g to %g", G_PARAM_SPEC_DOUBLE (pspec)->minimum,
        G_PARAM_SPEC_DOUBLE (pspec)->maximum);
  } else if (G_IS_PARAM_SPEC_UINT64 (pspec)) {
    g_string_printf (text, "a number of seconds from 0 to %d", MAX_SECONDS);
  } else {
    g_string_assign (text, "true or false");
  }
  return g_string_free (text, FALSE);
}

/* The properties that are uint64 are times in nanoseconds, which nobody types. */
static gboolean
parse_value (GParamSpec *pspec, const gchar *text, GValue *value)
{
  gchar *end;
  const gdouble number = g_ascii_strtod (text, &end);
  const gboolean is_number = end != text && !*end && number >= 0;

  g_value_init (value, pspec->value_type);
  if (G_VALUE_HOLDS_STRING (value))
    g_value_set_string (value, text);
  else if (G_VALUE_HOLDS_DOUBLE (value) && is_number)
    g_value_set_double (value, number);
  else if (G_VALUE_HOLDS_UINT64 (value) && is_number && number <= MAX_SECONDS)
    g_value_set_uint64 (value, (guint64) (number * GST_SECOND + 0.5));
  else if (G_VALUE_HOLDS_DOUBLE (value) || G_VALUE_HOLDS_UINT64 (value) || !*text ||
      !gst_value_deserialize (value, text))
    return FALSE;
  return !g_param_value_validate (pspec, value);
}

static gboolean
read_properties (Options *options, gchar *const given[], GError **error)
{
  g_autoptr (GstElement) meter = gst_element_factory_make ("hdrmeter", NULL);

  if (!meter)
    return REFUSE (error,
        "GStreamer does not find the hdr plugin. Set GST_PLUGIN_PATH to libgsthdr.so's folder.");
  gst_object_ref_sink (meter);
  options->meter = gst_structure_new ("meter", "interval", G_TYPE_UINT64, (guint64) 0, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (properties); i++) {
    const gchar *name = properties[i].name, *text = given[i] ? given[i] : properties[i].preset;
    GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (meter), name);
    g_auto (GValue) value = G_VALUE_INIT;

    if (!text)
      continue;
    if (!pspec)
      return REFUSE (error, "The hdr plugin is older than this program, and has no \"%s\".", name);
    if (!parse_value (pspec, text, &value)) {
      g_autofree gchar *values = describe_values (pspec);

      return REFUSE (error, "--%s cannot be \"%s\". Give %s.", name, text, values);
    }
    gst_structure_set_value (options->meter, name, &value);
  }
  return TRUE;
}

static gboolean
read_allowed (Options *options, GError **error)
{
  g_autofree gchar *all = options->allowed ? g_strjoinv (",", options->allowed) : g_strdup ("");
  g_auto (GStrv) checks = verdict_list_checks ();
  g_autofree gchar *list = g_strjoinv (", ", checks);

  g_strfreev (options->allowed);
  options->allowed = g_strsplit (all, ",", -1);
  for (gchar **name = options->allowed; *name; name++)
    if (!g_strv_contains ((const gchar *const *) checks, *name))
      return REFUSE (error, "--allow cannot be \"%s\". The checks are %s.", *name, list);
  return TRUE;
}

static GOptionContext *
context_new (Options *options, gchar *given[])
{
  const GOptionEntry entries[] = {
    { "json", 0, 0, G_OPTION_ARG_NONE, &options->json, "Print a line of JSON for each file" },
    { "html", 0, 0, G_OPTION_ARG_FILENAME, &options->html, "Write a report on all the files",
        "FILE" },
    { "allow", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->allowed,
        "Report these without failing: mean, light-level, or a kind of alarm", "CHECK,..." },
    { "version", 0, 0, G_OPTION_ARG_NONE, &options->version, "Print the version" },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->files, NULL, "FILE..." },
    { NULL },
  };
  GOptionEntry for_meter[G_N_ELEMENTS (properties) + 1] = { 0 };
  GOptionContext *context = g_option_context_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (properties); i++)
    for_meter[i] = (GOptionEntry){ properties[i].name, 0, 0, G_OPTION_ARG_STRING, &given[i],
      properties[i].help, properties[i].argument };
  g_option_context_set_summary (context,
      "Decodes each file, and checks its brightness (BT.2408), its range (EBU R 103), flashing,\n"
      "and the MaxCLL and MaxFALL that it declares.");
  g_option_context_set_description (context,
      "The exit status is 0 if all pass, 1 if one fails, and 2 if one cannot be read.\n\n"
      "Example:\n  gst-hdr-check --peak-limit 1000 --html report.html *.mp4");
  g_option_context_add_main_entries (context, entries, NULL);
  g_option_context_add_main_entries (context, for_meter, NULL);
  g_option_context_add_group (context, gst_init_get_option_group ());
  return context;
}

gboolean
options_parse (Options *options, gint argc, gchar **argv, GError **error)
{
  gchar *given[G_N_ELEMENTS (properties)] = { NULL };
  g_autoptr (GOptionContext) context = context_new (options, given);
  gboolean ok = g_option_context_parse (context, &argc, &argv, error);

  if (ok && !options->version)
    ok = options->files ? read_allowed (options, error) && read_properties (options, given, error)
                        : REFUSE (error, "No file to check was given. See --help.");
  for (gsize i = 0; i < G_N_ELEMENTS (given); i++)
    g_free (given[i]);
  return ok;
}

void
options_clear (Options *options)
{
  g_strfreev (options->files);
  g_strfreev (options->allowed);
  g_free (options->html);
  gst_clear_structure (&options->meter);
}

void
options_apply (const Options *options, const gchar *prefix, GstElement *element)
{
  for (gint i = 0; i < gst_structure_n_fields (options->meter); i++) {
    const gchar *name = gst_structure_nth_field_name (options->meter, i);

    if (g_str_has_prefix (name, prefix))
      g_object_set_property (
          G_OBJECT (element), name, gst_structure_get_value (options->meter, name));
  }
}

gchar *
options_reword (const gchar *message)
{
  GString *text = g_string_new (message);

  for (gsize i = 0; i < G_N_ELEMENTS (properties); i++) {
    g_autofree gchar *phrase = g_strdup_printf ("the \"%s\" property", properties[i].name);
    g_autofree gchar *quoted = g_strdup_printf ("\"%s\"", properties[i].name);
    g_autofree gchar *option = g_strconcat ("--", properties[i].name, NULL);

    g_string_replace (text, phrase, option, 0);
    g_string_replace (text, quoted, option, 0);
  }
  g_string_replace (text, "The caps", "The tags", 0);
  return g_string_free (text, FALSE);
}
