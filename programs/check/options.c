/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "options.h"

#include "common/property.h"
#include "verdict.h"

#define LEVEL "CD/M2"
#define DEFAULT_TIMEOUT 30

#define REFUSE(error, ...)                                                                         \
  (g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, __VA_ARGS__), FALSE)

/* Each is the property of hdrmeter that has its name. A `fallback` replaces the meter's default. */
static const struct {
  const gchar *name, *argument, *help, *fallback;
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

/* A time is in nanoseconds as a property, the only kind that is a uint64, and in seconds here. */
static GParamSpec *
option_param_spec (GParamSpec *property)
{
  if (!G_IS_PARAM_SPEC_UINT64 (property))
    return g_param_spec_ref (property);
  return g_param_spec_ref_sink (g_param_spec_double (property->name, NULL, NULL, 0,
      (gdouble) G_PARAM_SPEC_UINT64 (property)->maximum / GST_SECOND, 0, 0));
}

static gboolean
set_property (GstElement *meter, const gchar *name, const gchar *text, GError **error)
{
  GParamSpec *property = g_object_class_find_property (G_OBJECT_GET_CLASS (meter), name);
  g_autoptr (GParamSpec) option = option_param_spec (property);
  g_auto (GValue) value = G_VALUE_INIT;

  if (!hdr_property_parse (option, text, &value)) {
    g_auto (HdrPropertyValues) values = hdr_property_values (option);
    g_autofree gchar *takes = hdr_property_values_describe (&values);

    return REFUSE (error, "--%s cannot be \"%s\". Give %s%s.", name, text, takes,
        option == property ? "" : ", in seconds");
  }
  if (option == property)
    g_object_set_property (G_OBJECT (meter), name, &value);
  else
    g_object_set (meter, name, (guint64) (g_value_get_double (&value) * GST_SECOND + 0.5), NULL);
  return TRUE;
}

static gboolean
read_properties (Options *options, gchar *const given[], GError **error)
{
  options->meter = gst_element_factory_make_full ("hdrmeter", "interval", (guint64) 0, NULL);
  if (!options->meter || !hdr_property_group (G_OBJECT_TYPE (options->meter)))
    return REFUSE (error,
        "GStreamer does not find the hdr plugin, or finds one that is older than this program. Set "
        "GST_PLUGIN_PATH to libgsthdr.so's folder.");
  for (gsize i = 0; i < G_N_ELEMENTS (properties); i++) {
    const gchar *text = given[i] ? given[i] : properties[i].fallback;

    if (text && !set_property (options->meter, properties[i].name, text, error))
      return FALSE;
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

static gboolean
check_limits (const Options *options, GError **error)
{
  if (options->jobs < 1 || options->jobs > MAX_JOBS)
    return REFUSE (
        error, "--jobs cannot be %d. Give a number from 1 to %d.", options->jobs, MAX_JOBS);
  return options->timeout >= 0 ||
      REFUSE (error, "--timeout cannot be %g. Give a time in seconds, or 0 for no limit.",
          options->timeout);
}

static GOptionContext *
context_new (Options *options, gchar *given[])
{
  const GOptionEntry entries[] = {
    { "json", 0, 0, G_OPTION_ARG_NONE, &options->json, "Print a line of JSON for each file" },
    { "html", 0, 0, G_OPTION_ARG_FILENAME, &options->html, "Write a report on all the files",
        "FILE" },
    { "allow", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->allowed,
        "Report these without failing: mean, light-level, damage, or a kind of alarm",
        "CHECK,..." },
    { "jobs", 0, 0, G_OPTION_ARG_INT, &options->jobs, "Check this many files at once (default 1)",
        "N" },
    { "timeout", 0, 0, G_OPTION_ARG_DOUBLE, &options->timeout,
        "Give up on a file after this long without progress, or never if 0 (default " G_STRINGIFY (
            DEFAULT_TIMEOUT) ")",
        "SECONDS" },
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
      "Decodes each file, and checks that it is whole, its brightness (BT.2408), its range\n"
      "(EBU R 103), flashing, and the MaxCLL and MaxFALL that it declares.");
  g_option_context_set_description (context,
      "The exit status is 0 if all pass, 1 if one fails, and 2 if one cannot be read whole.\n\n"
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

  options->jobs = 1;
  options->timeout = DEFAULT_TIMEOUT;

  gboolean ok =
      g_option_context_parse (context, &argc, &argv, error) && check_limits (options, error);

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
  gst_clear_object (&options->meter);
}
