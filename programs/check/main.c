/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* gst-hdr-check: quality control of delivered files. */
#include "config.h"

#include <locale.h>
#include <stdio.h>

#include "common/text.h"
#include "decode.h"
#include "html.h"
#include "print.h"

static Result
check_file (const gchar *path, const Options *options, Report *report)
{
  g_autoptr (Findings) findings = decode_file (path, options, print_progress);
  g_auto (Verdict) verdict = { 0 };

  erase_progress ();
  verdict_init (&verdict, findings, options);
  (options->json ? print_json : print_text) (&verdict, findings);
  fflush (stdout);
  if (report)
    report_add (report, &verdict, findings);
  return verdict.result;
}

static Result
print_error (const gchar *message)
{
  g_autofree gchar *text = hdr_text_printable (message);

  fprintf (stderr, "gst-hdr-check: %s\n", text);
  return RESULT_ERROR;
}

int
main (int argc, char **argv)
{
  g_auto (Options) options = { 0 };
  g_autoptr (Report) report = NULL;
  g_autoptr (GError) error = NULL;
  Result worst = RESULT_PASS;

  /* Only for the characters in file names: numbers keep their decimal point. */
  setlocale (LC_CTYPE, "");
  if (!options_parse (&options, argc, argv, &error))
    return print_error (error->message);
  if (options.version) {
    puts ("gst-hdr-check " VERSION);
    return RESULT_PASS;
  }
  report = options.html ? report_new (&options, &error) : NULL;
  if (error)
    return print_error (error->message);

  for (gchar **path = options.files; *path; path++) {
    const Result result = check_file (*path, &options, report);

    worst = MAX (worst, result);
  }
  if (report && !report_write (report, &error))
    return print_error (error->message);
  return ferror (stdout) ? print_error ("The standard output could not be written.") : worst;
}
