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
      &verdict->height, NULL);
  g_object_get (options->meter, "input", &given_signal, NULL);
  if (given_signal != 0)
    verdict->signal_source = SIGNAL_FROM_OPTION;
  else if (findings->signal_warning || hdr_message_boolean (findings->input, "guessed"))
    verdict->signal_source = SIGNAL_GUESSED;
  if (given_signal == 0 && findings->signal_warning)
    findings_add_warning (findings, "%s", findings->signal_warning);
}

static void
judge_mean (Verdict *verdict, const GstStructure *summary, const Options *options)
{
  const gdouble mean = hdr_message_number (summary, "long-term");
  const gboolean is_bright = mean > hdr_message_number (summary, "high");

  if (!hdr_message_boolean (summary, "mean-in-range"))
    fail (verdict, options, CHECK_MEAN,
        g_strdup_printf ("mean too %s (%.1f cd/m2, %s %g cd/m2)", is_bright ? "bright" : "dark",
            mean, is_bright ? "above" : "below",
            hdr_message_number (summary, is_bright ? "high" : "low")));
}

static void
add_if_understated (GString *list, const gchar *name, gint declared, gdouble measured)
{
  if (declared > 0 && measured > declared * LIGHT_LEVEL_SLACK)
    g_string_append_printf (
        list, "%s%s %.0f cd/m2, over %d cd/m2", list->len ? "; " : "", name, measured, declared);
}

static void
judge_light_level (Verdict *verdict, const Options *options)
{
  const Findings *findings = verdict->findings;
  const gdouble peak = hdr_message_number (findings->summary, "max-cll");
  const gdouble robust = hdr_message_number (findings->summary, "robust-max-cll");
  const gdouble fall = hdr_message_number (findings->summary, "max-fall");
  g_autoptr (GString) list = g_string_new (NULL);

  verdict->measured = (LightLevel){ (gint) lround (MIN (peak, G_MAXUINT16)),
    (gint) lround (MIN (fall, G_MAXUINT16)) };
  add_if_understated (list, "MaxCLL", findings->declared.max_cll, isnan (robust) ? peak : robust);
  add_if_understated (list, "MaxFALL", findings->declared.max_fall, fall);
  if (list->len > 0)
    fail (verdict, options, CHECK_LIGHT_LEVEL,
        g_strdup_printf ("brighter than it declares (%s)", list->str));
}

static gchar *
count (guint64 n, const gchar *kind, const gchar *noun, const gchar *detail)
{
  return g_strdup_printf (
      "%" G_GUINT64_FORMAT " %s %s%s (%s)", n, kind, noun, n == 1 ? "" : "s", detail);
}

static void
judge_alarms (Verdict *verdict, const Options *options)
{
  const Findings *findings = verdict->findings;
  static const gchar *const meanings[HDR_N_ALARMS] = {
    [HDR_ALARM_RANGE] = "short-term mean outside the extended range",
    [HDR_ALARM_TOO_BRIGHT] = "short-term mean above a quarter of the display's peak",
    [HDR_ALARM_R103] = "signal outside EBU R 103's range",
    [HDR_ALARM_JUMP] = "sudden change of brightness",
    [HDR_ALARM_FLASH] = "harmful flashing",
    [HDR_ALARM_PEAK] = "peak above --peak-limit",
    [HDR_ALARM_FALL] = "average light level above --fall-limit",
    [HDR_ALARM_BLACK] = "black for longer than --black-duration",
    [HDR_ALARM_FREEZE] = "frozen for longer than --freeze-duration",
    [HDR_ALARM_NO_SIGNAL] = "no picture",
  };

  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    if (findings->n_alarms[kind] > 0)
      fail (verdict, options, hdr_alarm_name (kind),
          count (findings->n_alarms[kind], hdr_alarm_name (kind), "alarm", meanings[kind]));
}

static void
judge_damage (Verdict *verdict, const Options *options)
{
  const Findings *findings = verdict->findings;

  if (findings->n_damaged > 0) {
    g_autofree gchar *first = moment_describe (findings->damaged.list[0].start);
    g_autofree gchar *detail = g_strconcat (findings->n_damaged > 1 ? "from " : "at ", first, NULL);

    fail (verdict, options, CHECK_DAMAGE, count (findings->n_damaged, "damaged", "frame", detail));
  } else if (findings->damage) {
    fail (verdict, options, CHECK_DAMAGE, g_strdup_printf ("damage (%s)", findings->damage));
  }
}

void
verdict_init (Verdict *verdict, Findings *findings, const Options *options)
{
  *verdict = (Verdict){ findings, RESULT_ERROR, g_ptr_array_new_with_free_func (g_free),
    g_ptr_array_new_with_free_func (g_free) };
  if (!findings->summary)
    return;

  read_input (verdict, findings, options);
  judge_mean (verdict, findings->summary, options);
  judge_light_level (verdict, options);
  judge_alarms (verdict, options);
  judge_damage (verdict, options);
  if (!findings->error)
    verdict->result = verdict->failed->len > 0 ? RESULT_FAIL : RESULT_PASS;
}

void
verdict_clear (Verdict *verdict)
{
  g_ptr_array_unref (verdict->failed);
  g_ptr_array_unref (verdict->reasons);
}
