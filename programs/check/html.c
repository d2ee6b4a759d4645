/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "html.h"

#include "config.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "chart.h"
#include "common/preview.h"
#include "common/text.h"
#include "facts.h"
#include "files/path.h"

#define NITS "cd/m\u00b2"
#define DOCTYPE "<!DOCTYPE html>"

static const gchar head[] = DOCTYPE
    "\n<html lang='en'>\n<meta charset='utf-8'>\n"
    "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
    "<meta http-equiv='Content-Security-Policy' "
    "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n"
    "<title>HDR check</title>\n<style>\n"
    "body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem; color: #1b1f24; background: #fff;"
    " font: 15px/1.4 system-ui, sans-serif; font-variant-numeric: tabular-nums;"
    " overflow-wrap: anywhere; print-color-adjust: exact }\n"
    "h1, h2 { margin: 0 0 .3rem } a { color: inherit }\n"
    "section { margin-top: 2rem; padding-top: 1.5rem; border-top: 1px solid #c9ced6 }\n"
    "table { border-collapse: collapse; margin: 1rem 0 }\n"
    "th, td { padding: .1rem 1.2rem .1rem 0; text-align: left; vertical-align: top }\n"
    "th, small, .key { color: #59636e; font-weight: 400 } th { white-space: nowrap }\n"
    "section td { white-space: pre-wrap } body > table td:first-child { width: 30% }\n"
    ".pass { color: #17742f } .fail { color: #c2212f } .error { color: #946200 }\n"
    ".pass, .fail, .error { font-weight: 600 }\n"
    "svg text { font-size: 12px; fill: #59636e } .end { text-anchor: end }"
    " .middle { text-anchor: middle }\n"
    ".grid { stroke: #0002 } .normal { --c: #c9ebd0 } .extended { --c: #faf0c8 }\n"
    ".spread { --c: #8fbcf0 } .mean { --c: #0a4fa8 } .peak { --c: #d9730d }"
    " .alarm { --c: #c2212f } .missing { --c: #8c959f }\n"
    "rect, path { fill: var(--c) } path.mean, path.peak { fill: none; stroke: var(--c) }"
    " path.mean { stroke-width: 1.8 }\n"
    ".key { margin: .3rem 0 1rem; font-size: 13px }\n"
    ".key i { display: inline-block; width: .8em; height: .8em; margin: 0 .4em 0 1.2em;"
    " background: var(--c) }\n"
    ".frames { display: grid; grid-template-columns: repeat(auto-fill, minmax(18rem, 1fr));"
    " gap: 1rem }\n"
    "figure { margin: 0; break-inside: avoid; font-size: 13px }\n"
    "img { display: block; max-width: 100%; max-height: 20rem; margin-bottom: .3rem;"
    " outline: 1px solid #c9ced6 }\n"
    "</style>\n<h1>HDR check</h1>\n";

static const struct {
  const gchar *name, *unit;
} captions[N_WORST] = {
  [WORST_BRIGHTEST] = { "Brightest frame", " " NITS },
  [WORST_DARKEST] = { "Darkest frame", " " NITS },
  [WORST_PEAK] = { "MaxCLL", " " NITS },
  [WORST_JUMP] = { "After the largest jump", " times" },
  [WORST_OUT_OF_RANGE] = { "Most outside R 103", "% of the picture" },
  [WORST_FLASH] = { "Most flashing", "% of the screen" },
};

struct Report {
  gchar *path;
  GString *contents, *sections;
  guint n_sections;
};

/* `--html a.mp4 b.mp4` is an easy mistake, and must not destroy a.mp4. */
static gboolean
may_replace (const gchar *path)
{
  gchar start[sizeof DOCTYPE] = "";

  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return !g_file_test (path, G_FILE_TEST_EXISTS);

  FILE *file = fopen (path, "rb");

  if (!file)
    return FALSE;

  const gboolean is_empty = fread (start, 1, sizeof start - 1, file) == 0;

  fclose (file);
  return is_empty || g_ascii_strcasecmp (start, DOCTYPE) == 0 || g_str_has_suffix (path, ".html");
}

Report *
report_new (const Options *options, GError **error)
{
  g_autofree gchar *path = hdr_path_from_location (options->html);
  g_autofree gchar *folder = g_path_get_dirname (path);

  if (!may_replace (path)) {
    g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_EXIST,
        "--html would replace %s, which is not a web page. Give it the report's name.", path);
    return NULL;
  }
  if (access (folder, W_OK) != 0) {
    g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_ACCES, "--html cannot write in %s: %s.", folder,
        g_strerror (errno));
    return NULL;
  }

  Report *report = g_new (Report, 1);

  *report = (Report){ g_steal_pointer (&path), g_string_new (NULL), g_string_new (NULL) };
  return report;
}

void
report_free (Report *report)
{
  g_string_free (report->contents, TRUE);
  g_string_free (report->sections, TRUE);
  g_free (report->path);
  g_free (report);
}

/* The format is markup, and the arguments are text. */
G_GNUC_PRINTF (2, 3) static void append (GString *html, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *markup = g_markup_vprintf_escaped (format, arguments);
  va_end (arguments);

  g_string_append (html, markup);
}

static gchar *
typeset (const gchar *text)
{
  GString *result = g_string_new (text);

  g_string_replace (result, "cd/m2", NITS, 0);
  return g_string_free (result, FALSE);
}

static void
append_fact (const gchar *label, const gchar *words, gpointer html)
{
  g_autofree gchar *text = typeset (words);

  append (html, "<tr><th>%s<td>%s</tr>\n", label, text);
}

static gboolean
is_same_frame (const Worst *a, const Worst *b)
{
  return a->frame && b->frame && a->moment.time == b->moment.time;
}

/* One frame may be the worst in several ways, and is shown once. */
static void
append_frame (GString *html, const Findings *findings, const Options *options, WorstKind first)
{
  const Worst *worst = findings->worst;
  const gchar *type = NULL;
  g_autoptr (GError) error = NULL;

  for (WorstKind kind = 0; kind < first; kind++)
    if (is_same_frame (&worst[kind], &worst[first]))
      return;

  g_autoptr (GBytes) file = hdr_preview_encode (worst[first].frame, options->meter,
      HDR_PREVIEW_MAX_WIDTH, findings->orientation, &type, &error);
  g_autofree gchar *base64 =
      file ? g_base64_encode (g_bytes_get_data (file, NULL), g_bytes_get_size (file)) : NULL;
  g_autofree gchar *time = moment_describe (worst[first].moment);

  if (file)
    append (
        html, "<figure><img alt='The frame at %s' src='data:%s;base64,%s'>", time, type, base64);
  else
    append (html, "<figure><p class='error'>No picture: %s</p>", error->message);
  append (html, "<figcaption><b>%s</b>", time);
  for (WorstKind kind = first; kind < N_WORST; kind++)
    if (is_same_frame (&worst[kind], &worst[first]))
      append (html, "<br>%s: %.1f%s", captions[kind].name, worst[kind].value, captions[kind].unit);
  append (html, "</figcaption></figure>\n");
}

void
report_describe (const Verdict *verdict, const Options *options, const gchar *anchor, GString *row,
    GString *html)
{
  const Findings *findings = verdict->findings;
  g_autofree gchar *title = facts_title (findings), *words = facts_headline (verdict);
  g_autofree gchar *headline = typeset (words);

  append (row, "<tr><td><a href='#%s'>%s</a><td class='%s'>%s</tr>\n", anchor, title,
      verdict_name (verdict), headline);
  append (html, "<section id='%s'>\n<h2>%s</h2>\n<p class='%s'>%s</p>\n", anchor, title,
      verdict_name (verdict), headline);
  if (findings->summary) {
    chart_append (html, findings, options);
    g_string_append (html, "<div class='frames'>\n");
    for (WorstKind kind = 0; kind < N_WORST; kind++)
      if (findings->worst[kind].frame)
        append_frame (html, findings, options, kind);
    g_string_append (html, "</div>\n");
  }
  g_string_append (html, "<table>\n");
  facts_list (verdict, append_fact, html);
  g_string_append (html, "</table>\n</section>\n");
}

void
report_add (Report *report, const gchar *row, const gchar *section)
{
  g_string_append (report->contents, row);
  g_string_append (report->sections, section);
  report->n_sections++;
}

gboolean
report_write (const Report *report, GError **error)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  g_autofree gchar *date = g_date_time_format (now, "%F %R UTC");
  g_autoptr (GString) page = g_string_new (head);

  append (page,
      "<small>gst-hdr-check %s, %s. Times are in hours, minutes and seconds. The pictures are "
      "mapped to SDR.</small>\n",
      VERSION, date);
  if (report->n_sections > 1)
    g_string_append_printf (page, "<table>\n%s</table>\n", report->contents->str);
  g_string_append (page, report->sections->str);
  g_string_append (page, "</html>\n");
  return g_file_set_contents (report->path, page->str, (gssize) page->len, error);
}
