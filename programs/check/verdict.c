/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "verdict.h"

#include <math.h>

#define CHECK_MEAN "mean"
#define CHECK_LIGHT_LEVEL "light-level"
#define CHECK_DAMAGE "damage"
/* Compression moves the levels of a file that is labelled correctly. */
#define LIGHT_LEVEL_SLACK 1.1

GStrv
verdict_list_checks (void)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  g_strv_builder_add_many (names, CHECK_MEAN, CHECK_LIGHT_LEVEL, CHECK_DAMAGE, NULL);
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    g_strv_builder_add (names, hdr_alarm_name (kind));
  return g_strv_builder_end (names);
}

const gchar *
verdict_name (const Verdict *verdict)
{
  static const gchar *const names[] = { "pass", "fail", "error" };

  return names[verdict->result];
}

/* Takes the reason. */
static void
fail (Verdict *verdict, const Options *options, const gchar *check, gchar *reason)
{
  if (g_strv_contains ((const gchar *const *) options->allowed, check)) {
    g_free (reason);
    return;
  }
  g_ptr_array_add (verdict->failed, g_strdup (check));
  g_ptr_array_add (verdict->reasons, reason);
}

static void
read_input (Verdict *verdict, Findings *findings, const Options *options)
{
  gint given_signal;

  gst_structure_get (findings->input, "width", G_TYPE_INT, &verdict->width, "height", G_TYPE_INT,
      &verdict->height, "max-cll", G_TYPE_INT, &verdict->declared.max_cll, "max-fall", G_TYPE_INT,
      &verdict->declared.max_fall, NULL);
  g_object_get (options->meter, "input", &given_signal, NULL);
  if (given_signal != 0)
    verdict->signal_source = SIGNAL_FROM_OPTION;
  else if (findings->signal_warning || hdr_message_boolean (findings->input, "guessed"))
    verdict->signal_source = SIGNAL_GUESSED;
  if (given_signal == 0 && findings->signal_warning)
    findings_add_warning (findings, findings->signal_warning);
}

static void
judge_mean (Verdict *verdict, const GstStructure *summary, const Options *options)
{
  const gdouble mean = hdr_message_number (summary, "long-term");

  if (!hdr_message_boolean (summary, "mean-in-range"))
    fail (verdict, options, CHECK_MEAN,
        g_strdup (mean > hdr_message_number (summary, "high") ? "too bright" : "too dark"));
}

static gboolean
is_understated (gint declared, gdouble measured)
{
  return declared > 0 && measured > declared * LIGHT_LEVEL_SLACK;
}

static void
judge_light_level (Verdict *verdict, const Findings *findings, const Options *options)
{
  const gdouble peak = hdr_message_number (findings->summary, "max-cll");
  const gdouble robust = hdr_message_number (findings->summary, "robust-max-cll");
  const gdouble fall = hdr_message_number (findings->summary, "max-fall");

  verdict->measured = (LightLevel){ (gint) lround (MIN (peak, G_MAXUINT16)),
    (gint) lround (MIN (fall, G_MAXUINT16)) };
  if (is_understated (verdict->declared.max_cll, isnan (robust) ? peak : robust) ||
      is_understated (verdict->declared.max_fall, fall))
    fail (verdict, options, CHECK_LIGHT_LEVEL, g_strdup ("brighter than it declares"));
}

static gchar *
count (guint64 n, const gchar *kind, const gchar *noun)
{
  return g_strdup_printf ("%" G_GUINT64_FORMAT " %s %s%s", n, kind, noun, n == 1 ? "" : "s");
}

void
verdict_init (Verdict *verdict, Findings *findings, const Options *options)
{
  *verdict = (Verdict){ RESULT_ERROR, g_ptr_array_new_with_free_func (g_free),
    g_ptr_array_new_with_free_func (g_free) };
  if (!findings->summary)
    return;

  read_input (verdict, findings, options);
  judge_mean (verdict, findings->summary, options);
  judge_light_level (verdict, findings, options);
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    if (findings->n_alarms[kind] > 0)
      fail (verdict, options, hdr_alarm_name (kind),
          count (findings->n_alarms[kind], hdr_alarm_name (kind), "alarm"));
  if (findings->n_damaged > 0)
    fail (verdict, options, CHECK_DAMAGE, count (findings->n_damaged, "damaged", "frame"));
  if (!findings->error)
    verdict->result = verdict->failed->len > 0 ? RESULT_FAIL : RESULT_PASS;
}

void
verdict_clear (Verdict *verdict)
{
  g_ptr_array_unref (verdict->failed);
  g_ptr_array_unref (verdict->reasons);
}
