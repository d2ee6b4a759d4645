/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* gst-hdr-launch: runs a pipeline, and serves its meters and controls. */
#include "config.h"

#include <locale.h>
#include <signal.h>
#include <stdlib.h>

#include "console.h"
#include "files/path.h"
#include "player.h"
#include "server.h"

#define DEFAULT_LISTEN "127.0.0.1:8740"
#define EXIT_USAGE 2

typedef struct {
  gchar *listen, *token_file, *state, *lut_dir;
  GStrv hosts, words;
  PlayerOptions player;
  gboolean version, eos_on_shutdown;
} Arguments;

static void
arguments_clear (Arguments *arguments)
{
  g_free (arguments->listen);
  g_free (arguments->token_file);
  g_free (arguments->state);
  g_free (arguments->lut_dir);
  g_strfreev (arguments->hosts);
  g_strfreev (arguments->words);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Arguments, arguments_clear)

/* No shell expands the "~/" of --state=~/desk.json. */
static void
expand_path (gchar **path)
{
  g_autofree gchar *given = *path;

  *path = given ? hdr_path_from_location (given) : NULL;
}

static gboolean
parse_arguments (Arguments *arguments, gint argc, gchar **argv, GError **error)
{
  const GOptionEntry entries[] = {
    { "listen", 'l', 0, G_OPTION_ARG_STRING, &arguments->listen,
        "Where to serve (" DEFAULT_LISTEN "); port 0 is any free one", "ADDRESS:PORT" },
    { "token-file", 0, 0, G_OPTION_ARG_FILENAME, &arguments->token_file,
        "A token that every request must carry; needed beyond loopback", "FILE" },
    { "allow-host", 0, 0, G_OPTION_ARG_STRING_ARRAY, &arguments->hosts,
        "Another name by which clients know this machine", "NAME" },
    { "state", 0, 0, G_OPTION_ARG_FILENAME, &arguments->state,
        "Keep what the operator sets here, and restore it at the start", "FILE" },
    { "lut-dir", 0, 0, G_OPTION_ARG_FILENAME, &arguments->lut_dir,
        "Let clients choose hdrlut's file from this folder", "FOLDER" },
    { "quiet", 'q', 0, G_OPTION_ARG_NONE, &arguments->player.quiet,
        "Print no status line and no alarms" },
    { "verbose", 'v', 0, G_OPTION_ARG_NONE, &arguments->player.verbose,
        "Print caps and properties as they change" },
    { "messages", 'm', 0, G_OPTION_ARG_NONE, &arguments->player.messages,
        "Print the pipeline's messages" },
    { "eos-on-shutdown", 'e', 0, G_OPTION_ARG_NONE, &arguments->eos_on_shutdown,
        "As in gst-launch-1.0, but always on" },
    { "version", 0, 0, G_OPTION_ARG_NONE, &arguments->version, "Print the version" },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments->words, NULL, "PIPELINE" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);

  g_option_context_set_summary (context,
      "Runs a pipeline in gst-launch-1.0's syntax, and serves the meters and controls of its HDR\n"
      "elements as a web page, as JSON under /api, and for Prometheus at /metrics.\n"
      "Ctrl-C ends the stream cleanly and prints the meters' summaries.");
  g_option_context_set_description (context,
      "Example:\n  gst-hdr-launch hdrbars is-live=true ! hdrmeter ! hdrmap target=sdr ! fakesink");
  g_option_context_add_main_entries (context, entries, NULL);
  g_option_context_add_group (context, gst_init_get_option_group ());
  if (!g_option_context_parse (context, &argc, &argv, error))
    return FALSE;
  expand_path (&arguments->token_file);
  expand_path (&arguments->state);
  expand_path (&arguments->lut_dir);
  return TRUE;
}

static gboolean
resolve_lut_dir (Arguments *arguments, GError **error)
{
  g_autofree gchar *given = g_steal_pointer (&arguments->lut_dir);
  g_autoptr (GDir) folder = given ? g_dir_open (given, 0, error) : NULL;

  if (folder)
    arguments->lut_dir = g_canonicalize_filename (given, NULL);
  else if (given)
    g_prefix_error (error, "--lut-dir: ");
  return folder || !given;
}

static GstElement *
parse_pipeline (GStrv words, GError **error)
{
  const GstParseFlags flags = GST_PARSE_FLAG_FATAL_ERRORS;
  GstElement *parsed, *pipeline;

  if (!words || !words[0]) {
    g_set_error_literal (
        error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED, "No pipeline was given. See --help");
    return NULL;
  }
  /* The whole description may come in one pair of quotes. */
  parsed = words[1] ? gst_parse_launchv_full ((const gchar **) words, NULL, flags, error)
                    : gst_parse_launch_full (words[0], NULL, flags, error);
  if (!parsed) {
    g_prefix_error (error, "The pipeline is wrong: ");
    return NULL;
  }
  if (GST_IS_PIPELINE (parsed))
    return gst_object_ref_sink (parsed);
  pipeline = gst_object_ref_sink (gst_pipeline_new (NULL));
  gst_bin_add (GST_BIN (pipeline), parsed);
  return pipeline;
}

/* Sets `error` if it could not start. */
static PlayerResult
play (
    const Arguments *arguments, const AccessRules *rules, gboolean restores_on_air, GError **error)
{
  g_autoptr (GAsyncQueue) queue = g_async_queue_new_full ((GDestroyNotify) gst_mini_object_unref);
  g_autoptr (GstElement) pipeline = parse_pipeline (arguments->words, error);
  g_autoptr (State) state =
      pipeline && arguments->state ? state_open (arguments->state, error) : NULL;
  g_autoptr (Model) model = NULL;
  g_autoptr (Server) server = NULL;
  PlayerResult result;
  guint n_restored;

  if (*error)
    return PLAYER_FAILED;
  player_connect (pipeline, queue, &arguments->player);
  model = model_new (pipeline, arguments->lut_dir, state, restores_on_air);
  n_restored = model->n_restored;
  if (n_restored > 0)
    console_print (stdout, "Settings restored from %s: %u", arguments->state, n_restored);
  server = server_start (model, queue, rules, error);
  if (!server) {
    g_prefix_error (error, "Cannot listen; choose another address or port with --listen. ");
    return PLAYER_FAILED;
  }
  result = player_run (pipeline, server_get_url (server), &arguments->player);
  return result == PLAYER_START_FAILED && n_restored == 0 ? PLAYER_FAILED : result;
}

static gboolean
run (Arguments *arguments, GError **error)
{
  g_autoptr (AccessRules) rules =
      access_rules_new (arguments->listen ? arguments->listen : DEFAULT_LISTEN,
          arguments->token_file, arguments->hosts, error);
  PlayerResult result;

  if (!rules || !resolve_lut_dir (arguments, error))
    return FALSE;
  result = play (arguments, rules, FALSE, error);
  /* A setting that brought only a warning on air can be an error when an element starts. */
  if (result == PLAYER_START_FAILED) {
    console_print (stderr,
        "Starting again as the launch line says. The settings in %s follow on air.",
        arguments->state);
    result = play (arguments, rules, TRUE, error);
  }
  return result == PLAYER_ENDED;
}

int
main (int argc, char **argv)
{
  g_auto (Arguments) arguments = { 0 };
  g_autoptr (GError) error = NULL;

  setlocale (LC_ALL, "");
  /* Numbers are written as in a launch line. */
  setlocale (LC_NUMERIC, "C");
  /* The programme must go on if the reader of the output goes away. */
  signal (SIGPIPE, SIG_IGN);

  if (parse_arguments (&arguments, argc, argv, &error)) {
    if (arguments.version) {
      g_print ("gst-hdr-launch %s\n", VERSION);
      return EXIT_SUCCESS;
    }
    if (run (&arguments, &error))
      return EXIT_SUCCESS;
  }
  if (error)
    console_print (stderr, "gst-hdr-launch: %s", error->message);
  return error ? EXIT_USAGE : EXIT_FAILURE;
}
