/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* gst-hdr-check: quality control of delivered files. */
#include "config.h"

#include <locale.h>
#include <stdio.h>

#include "common/text.h"
#include "html.h"
#include "jobs.h"
#include "print.h"
#include "read/reader.h"

/* What a job sends back for each programme: its result, its text for the standard error and for the
 * standard output, and its row and its section of the report. */
#define OUTPUT_TYPE "a(ussss)"

typedef struct {
  const Options *options;
  Report *report;
  Result worst;
} Batch;

static GBytes *
describe (guint index, const GPtrArray *all, const Options *options)
{
  g_autofree Verdict *verdicts = g_new (Verdict, all->len);
  GVariantBuilder builder;

  for (guint i = 0; i < all->len; i++)
    verdict_init (&verdicts[i], all->pdata[i], options);
  g_variant_builder_init (&builder, G_VARIANT_TYPE (OUTPUT_TYPE));
  for (guint i = 0; i < all->len; i++) {
    g_autoptr (GString) err = g_string_new (NULL), out = g_string_new (NULL);
    g_autoptr (GString) row = g_string_new (NULL), section = g_string_new (NULL);
    g_autofree gchar *anchor = g_strdup_printf (i ? "file-%u-%u" : "file-%u", index + 1, i + 1);

    if (!options->json)
      print_text (&verdicts[i], out, err);
    else if (i == 0)
      print_json (verdicts, all->len, out);
    if (options->html)
      report_describe (&verdicts[i], options, anchor, row, section);
    g_variant_builder_add (
        &builder, "(ussss)", verdicts[i].result, err->str, out->str, row->str, section->str);
  }
  for (guint i = 0; i < all->len; i++)
    verdict_clear (&verdicts[i]);

  g_autoptr (GVariant) output = g_variant_ref_sink (g_variant_builder_end (&builder));

  return g_variant_get_data_as_bytes (output);
}

static GBytes *
check_file (guint index, Progress *progress, gpointer data)
{
  const Options *options = ((Batch *) data)->options;
  g_autoptr (GPtrArray) all = read_file (options->files[index], options, progress);

  return describe (index, all, options);
}

static GBytes *
describe_failure (guint index, const gchar *failure, const Options *options)
{
  g_autoptr (Findings) findings = findings_new (options->files[index]);
  g_autoptr (GPtrArray) all = g_ptr_array_new ();

  findings_set_error (findings, "%s", failure);
  g_ptr_array_add (all, findings);
  return describe (index, all, options);
}

static void
deliver (guint index, GBytes *output, const gchar *failure, gpointer data)
{
  Batch *batch = data;
  g_autoptr (GBytes) bytes =
      output ? g_bytes_ref (output) : describe_failure (index, failure, batch->options);
  g_autoptr (GVariant) programmes =
      g_variant_ref_sink (g_variant_new_from_bytes (G_VARIANT_TYPE (OUTPUT_TYPE), bytes, FALSE));

  for (gsize i = 0; i < g_variant_n_children (programmes); i++) {
    const gchar *err, *out, *row, *section;
    guint result;

    g_variant_get_child (programmes, i, "(u&s&s&s&s)", &result, &err, &out, &row, &section);
    fputs (err, stderr);
    fputs (out, stdout);
    fflush (stdout);
    if (batch->report)
      report_add (batch->report, row, section);
    batch->worst = MAX (batch->worst, result);
  }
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

  Batch batch = { &options, report, RESULT_PASS };

  jobs_run (&options, &(JobFuncs){ check_file, deliver }, &batch);
  if (report && !report_write (report, &error))
    return print_error (error->message);
  return ferror (stdout) ? print_error ("The standard output could not be written.") : batch.worst;
}
