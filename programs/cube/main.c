/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* gst-hdr-cube: writes a static conversion as a .cube file. */
#include "config.h"

#include <locale.h>
#include <signal.h>
#include <stdlib.h>

#include "chain.h"
#include "cube/bake.h"
#include "cube/other-formats.h"
#include "cube/writer.h"
#include "files/path.h"
#include "launch-line.h"

#define DEFAULT_SIZE 33
#define EXIT_USAGE 2

typedef struct {
  gchar *input, *scale, *input_scale, *output_scale, *path, *title;
  gint size;
  gboolean plain, clip, version;
  GStrv words;
} Arguments;

static void
arguments_clear (Arguments *arguments)
{
  g_free (arguments->input);
  g_free (arguments->scale);
  g_free (arguments->input_scale);
  g_free (arguments->output_scale);
  g_free (arguments->path);
  g_free (arguments->title);
  g_strfreev (arguments->words);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Arguments, arguments_clear)

static gboolean
parse_arguments (Arguments *arguments, gint argc, gchar **argv, GError **error)
{
  const GOptionEntry entries[] = {
    { "input", 'i', 0, G_OPTION_ARG_STRING, &arguments->input,
        "What the LUT takes: sdr, sdr-2020, hlg, pq or slog3", "SIGNAL" },
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &arguments->path, "The .cube file to write",
        "FILE" },
    { "size", 's', 0, G_OPTION_ARG_INT, &arguments->size, "Points on each axis, 2 to 256 (33)",
        "N" },
    { "scale", 0, 0, G_OPTION_ARG_STRING, &arguments->scale,
        "extended (Type III, the default), or nominal (Type I), which takes no sub-blacks or "
        "super-whites",
        "SCALE" },
    { "input-scale", 0, 0, G_OPTION_ARG_STRING, &arguments->input_scale,
        "The scale of the input alone", "SCALE" },
    { "output-scale", 0, 0, G_OPTION_ARG_STRING, &arguments->output_scale,
        "The scale of the output alone", "SCALE" },
    { "plain", 0, 0, G_OPTION_ARG_NONE, &arguments->plain,
        "Leave out the VIDEO_RANGE flags, for readers that refuse them" },
    { "clip", 0, 0, G_OPTION_ARG_NONE, &arguments->clip,
        "Hold the table's values to 0..1, for devices that take no others" },
    { "title", 0, 0, G_OPTION_ARG_FILENAME, &arguments->title, "The file's TITLE", "TEXT" },
    { "version", 0, 0, G_OPTION_ARG_NONE, &arguments->version, "Print the version" },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments->words, NULL,
        "ELEMENT [@preset=NAME] [PROPERTY=VALUE...] [! ELEMENT...]" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);

  g_option_context_set_summary (context,
      "Writes what hdrmap, hdrtranscode, hdrgamma, hdrpaint or hdrlut does as a .cube file, and\n"
      "reports how far the table is from the direct conversion.");
  g_option_context_set_description (context,
      "Example:\n  gst-hdr-cube --input hlg -o down.cube hdrmap target=sdr method=gamma-adjusted");
  g_option_context_add_main_entries (context, entries, NULL);
  if (!g_option_context_parse (context, &argc, &argv, error))
    return FALSE;
  if (!arguments->words)
    arguments->words = g_new0 (gchar *, 1);
  if (g_strv_length (arguments->words) != 1)
    return TRUE;

  /* The whole description may come in one pair of quotes. */
  g_auto (GStrv) whole = g_steal_pointer (&arguments->words);
  return g_shell_parse_argv (whole[0], NULL, &arguments->words, error);
}

static gboolean
refuse (GError **error, const gchar *option, const gchar *choices)
{
  g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, "%s takes %s", option, choices);
  return FALSE;
}

static gboolean
parse_scale (const gchar *option, const gchar *name, HdrCubeScale *scale, GError **error)
{
  if (name)
    *scale = hdr_cube_scale_from_name (name);
  return *scale != HDR_CUBE_SCALE_AUTO || refuse (error, option, "nominal or extended");
}

static gboolean
parse_signal (const gchar *name, GstHdrSignal *signal, GError **error)
{
  for (*signal = GST_HDR_SIGNAL_SLOG3; *signal > GST_HDR_SIGNAL_AUTO; (*signal)--) {
    if (g_strcmp0 (name, gst_hdr_signal_name (*signal)) == 0)
      return TRUE;
  }
  return !name || refuse (error, "--input", "sdr, sdr-2020, hlg, pq or slog3");
}

static gboolean
check_output_name (const gchar *path, GError **error)
{
  if (!path || !*path || g_str_equal (path, "-"))
    return refuse (error, "-o is needed, and", "the name of the file to write");

  g_autofree gchar *name = g_filename_display_name (path);
  g_autofree gchar *refusal = hdr_cube_explain_output_name (name);

  if (refusal)
    g_set_error_literal (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, refusal);
  return !refusal;
}

/* Checks the arguments, and gives the cube its scales. */
static Chain *
prepare (const Arguments *arguments, HdrCube *cube, GError **error)
{
  HdrCubeScale scale = HDR_CUBE_SCALE_EXTENDED;
  GstHdrSignal signal;

  if (!parse_scale ("--scale", arguments->scale, &scale, error))
    return NULL;
  cube->input.scale = cube->output.scale = scale;
  if (!parse_scale ("--input-scale", arguments->input_scale, &cube->input.scale, error) ||
      !parse_scale ("--output-scale", arguments->output_scale, &cube->output.scale, error) ||
      !parse_signal (arguments->input, &signal, error))
    return NULL;
  if (arguments->size < HDR_CUBE_MIN_SIZE || arguments->size > HDR_CUBE_MAX_SIZE_3D) {
    refuse (error, "--size", "a number from 2 to 256");
    return NULL;
  }
  if (!check_output_name (arguments->path, error))
    return NULL;

  g_autoptr (GPtrArray) converters =
      launch_line_parse ((const gchar *const *) arguments->words, error);
  return converters ? chain_new (converters, signal, error) : NULL;
}

static void
append_errors (
    GString *report, const HdrCube *cube, const HdrConversion *conversion, HdrCubeScale range)
{
  double low = hdr_cube_scale_decode (range, 0), high = hdr_cube_scale_decode (range, 1);
  HdrCubeErrors errors = hdr_cube_measure (cube, conversion, low, high);

  g_string_append_printf (report,
      "Input %.0f..%.0f%%: largest error %.2f codes (at R'G'B' %.2f %.2f %.2f%%), mean %.2f, "
      "largest on greys %.2f\n",
      100 * low, 100 * high, errors.largest, 100 * errors.largest_at[0], 100 * errors.largest_at[1],
      100 * errors.largest_at[2], errors.mean, errors.largest_on_greys);
}

static gchar *
report_errors (const HdrCube *cube, const HdrConversion *conversion)
{
  GString *report = g_string_new (
      "Against the direct conversion, in 10-bit R'G'B' codes, with tetrahedral interpolation:\n");

  if (cube->input.scale == HDR_CUBE_SCALE_EXTENDED)
    append_errors (report, cube, conversion, HDR_CUBE_SCALE_EXTENDED);
  append_errors (report, cube, conversion, HDR_CUBE_SCALE_NOMINAL);
  return g_string_free (report, FALSE);
}

static void
append_scale (GString *notes, const gchar *side, HdrCubeScale scale)
{
  g_string_append_printf (notes, "%s: %s\n", side,
      scale == HDR_CUBE_SCALE_EXTENDED ? "black is 64/1023 and nominal peak 940/1023 (Type III)"
                                       : "black is 0 and nominal peak 1 (Type I)");
}

static gchar *
make_notes (
    const Arguments *arguments, const Chain *chain, const HdrCube *cube, const gchar *report)
{
  g_autofree gchar *given = launch_line_quote ((const gchar *const *) arguments->words);
  GString *notes = g_string_new (NULL);

  g_string_append_printf (notes,
      "Made by " PACKAGE " " VERSION " with:\n"
      "gst-hdr-cube --input %s --size %d --input-scale %s --output-scale %s%s%s %s\n"
      "Every setting:\n",
      cube->input.signal, arguments->size, hdr_cube_scale_name (cube->input.scale),
      hdr_cube_scale_name (cube->output.scale), arguments->plain ? " --plain" : "",
      arguments->clip ? " --clip" : "", given);
  for (guint i = 0; i < chain->converters->len; i++) {
    g_autofree gchar *words = launch_line_from_converter (chain->converters->pdata[i]);

    g_string_append_printf (notes, "%s%s\n", i ? "! " : "", words);
  }
  append_scale (notes, "Input", cube->input.scale);
  append_scale (notes, "Output", cube->output.scale);
  g_string_append (notes, report);
  return g_string_free (notes, FALSE);
}

/* Signals are blocked until the temporary file has been renamed or removed. */
static gboolean
save_uninterrupted (
    const HdrCube *cube, const HdrCubeHeading *heading, const gchar *path, GError **error)
{
  sigset_t all, before;

  signal (SIGXFSZ, SIG_IGN);
  sigfillset (&all);
  pthread_sigmask (SIG_BLOCK, &all, &before);
  gboolean is_saved = hdr_cube_save (cube, heading, path, error);
  pthread_sigmask (SIG_SETMASK, &before, NULL);
  return is_saved;
}

static gboolean
export_cube (const Arguments *arguments, const Chain *chain, HdrCube *cube, GError **error)
{
  const HdrConversion conversion = { chain_convert, chain };

  g_strlcpy (cube->input.signal, gst_hdr_signal_name (chain->input), sizeof cube->input.signal);
  g_strlcpy (cube->output.signal, gst_hdr_signal_name (chain->output), sizeof cube->output.signal);
  if (!hdr_cube_bake (cube, &conversion, arguments->size, arguments->clip, error))
    return FALSE;

  g_autofree gchar *report = report_errors (cube, &conversion);
  g_autofree gchar *notes = make_notes (arguments, chain, cube, report);
  g_autofree gchar *title = g_strdup_printf ("%s to %s", cube->input.signal, cube->output.signal);
  HdrCubeHeading heading = { arguments->title ? arguments->title : title, notes, arguments->plain };
  g_autofree gchar *path = hdr_path_from_location (arguments->path);
  if (!save_uninterrupted (cube, &heading, path, error))
    return FALSE;

  g_autofree gchar *name = g_filename_display_name (arguments->path);
  g_print ("Wrote %s: %s, %d points. Use it with hdrlut target=%s.\n%s", name, title,
      arguments->size, cube->output.signal, report);
  return TRUE;
}

static int
print_error (const GError *error, int status)
{
  g_printerr ("%s: %s\n", g_get_prgname (), error->message);
  return status;
}

int
main (int argc, char **argv)
{
  g_auto (Arguments) arguments = { .size = DEFAULT_SIZE };
  g_autoptr (HdrCube) cube = hdr_cube_new ();
  g_autoptr (GError) error = NULL;

  setlocale (LC_CTYPE, "");
  g_set_prgname ("gst-hdr-cube");
  if (!parse_arguments (&arguments, argc, argv, &error))
    return print_error (error, EXIT_USAGE);
  if (arguments.version) {
    g_print ("gst-hdr-cube " VERSION "\n");
    return EXIT_SUCCESS;
  }

  /* The elements are linked in, so no plugin is needed, and no other version of them is found. */
  g_setenv ("GST_REGISTRY_DISABLE", "yes", TRUE);
  gst_init (NULL, NULL);

  g_autoptr (Chain) chain = prepare (&arguments, cube, &error);
  if (!chain)
    return print_error (error, EXIT_USAGE);
  if (!export_cube (&arguments, chain, cube, &error))
    return print_error (error, EXIT_FAILURE);
  return EXIT_SUCCESS;
}
