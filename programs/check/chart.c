/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "chart.h"

#include <math.h>

#include "common/text.h"

/* The plot, in the picture's own units. */
#define LEFT 72.0
#define WIDTH 890.0
#define TOP 24.0
#define HEIGHT 250.0
#define AXIS_HEIGHT 26.0
#define LANE_HEIGHT 16.0
#define PICTURE_WIDTH 1000.0
/* Powers of ten of cd/m2. */
#define DARKEST (-1)
#define BRIGHTEST 4
#define MAX_TICKS 10

/* With any pictures that are missing at the end. */
static GstClockTime
length_of (const Findings *findings)
{
  return MAX (findings->end, findings->missing.last_end);
}

static gdouble
x_of (const Findings *findings, GstClockTime time)
{
  return LEFT +
      WIDTH * (gdouble) MIN (time, length_of (findings)) / (gdouble) MAX (length_of (findings), 1);
}

static gdouble
y_of (gdouble light)
{
  const gdouble power = log10 (MAX (light, 1e-9));

  return TOP + HEIGHT * (BRIGHTEST - CLAMP (power, DARKEST, BRIGHTEST)) / (BRIGHTEST - DARKEST);
}

static void
append_band (GString *svg, const gchar *style, gdouble low, gdouble high)
{
  g_string_append_printf (svg, "<rect class='%s' x='%g' width='%g' y='%.1f' height='%.1f'/>\n",
      style, LEFT, WIDTH, y_of (high), y_of (low) - y_of (high));
}

static void
append_zones (GString *svg, GstElement *meter)
{
  gdouble low, high, extended_low, extended_high;

  g_object_get (meter, "low", &low, "high", &high, "extended-low", &extended_low, "extended-high",
      &extended_high, NULL);
  append_band (svg, "extended", extended_low, extended_high);
  append_band (svg, "normal", low, high);
}

static GstClockTime
choose_tick (GstClockTime length)
{
  static const guint tenths[] = { 1, 2, 5, 10, 20, 50, 100, 300, 600, 1200, 3000, 6000, 18000 };
  GstClockTime tick = 3600 * GST_SECOND;

  for (gsize i = 0; i < G_N_ELEMENTS (tenths); i++)
    if (length / (tenths[i] * GST_SECOND / 10) < MAX_TICKS)
      return tenths[i] * GST_SECOND / 10;
  while (length / tick >= MAX_TICKS)
    tick *= 2;
  return tick;
}

static void
append_axes (GString *svg, const Findings *findings)
{
  const GstClockTime tick = choose_tick (length_of (findings));

  g_string_append_printf (svg, "<text class='end' x='%g' y='11'>cd/m&#178;</text>\n", LEFT - 8);
  for (gint power = DARKEST; power <= BRIGHTEST; power++) {
    const gdouble light = pow (10, power), y = y_of (light);

    g_string_append_printf (svg,
        "<path class='grid' d='M%g %.1fh%g'/><text class='end' x='%g' y='%.1f'>%g</text>\n", LEFT,
        y, WIDTH, LEFT - 8, y + 4, light);
  }
  for (guint64 i = 0; i <= length_of (findings) / tick; i++) {
    const gdouble x = x_of (findings, i * tick);
    g_autofree gchar *label = hdr_text_time (i * tick);

    g_string_append_printf (svg,
        "<path class='grid' d='M%.1f %gv%g'/><text class='middle' x='%.1f' y='%g'>%s</text>\n", x,
        TOP, HEIGHT, x, TOP + HEIGHT + 17, label);
  }
}

/* A step lasts until the next one that has frames. */
static void
append_traces (GString *svg, const Findings *findings)
{
  g_autoptr (GString) spread = g_string_new (NULL), mean = g_string_new (NULL);
  g_autoptr (GString) peak = g_string_new (NULL);
  const HdrHistory *history = &findings->history;
  const gint latest = (gint) history->latest;
  const GstClockTime step_time = hdr_history_step_time (history);

  for (gint i = 0, next; i <= latest; i = next) {
    const HdrHistoryStep *step = hdr_history_step (history, latest - i);

    for (next = i + 1; next <= latest && !hdr_history_step (history, latest - next)->has_frames;)
      next++;
    if (!step->has_frames)
      continue;

    const gdouble x = x_of (findings, i * step_time);
    const gdouble end =
        next <= latest ? x_of (findings, next * step_time) : x_of (findings, findings->end);
    const gchar command = mean->len > 0 ? 'L' : 'M';

    if (step->max > step->min)
      g_string_append_printf (
          spread, "M%.1f %.1fH%.1fV%.1fH%.1fz", x, y_of (step->max), end, y_of (step->min), x);
    g_string_append_printf (
        mean, "%c%.1f %.1fH%.1f", command, x, y_of (step->sum / (gdouble) step->n_frames), end);
    g_string_append_printf (peak, "%c%.1f %.1fH%.1f", command, x, y_of (step->peak), end);
  }
  g_string_append_printf (svg,
      "<path class='spread' d='%s'/>\n<path class='peak' d='%s'/>\n<path class='mean' d='%s'/>\n",
      spread->str, peak->str, mean->str);
}

static void
append_lane (GString *svg, const Findings *findings, HdrAlarmKind kind, gdouble y)
{
  g_string_append_printf (svg, "<text class='end' x='%g' y='%g'>%s</text><path class='alarm' d='",
      LEFT - 8, y + 10, hdr_alarm_name (kind));
  for (guint i = 0; i < findings->alarms->len; i++) {
    const Alarm *alarm = &g_array_index (findings->alarms, Alarm, i);
    const gdouble x = x_of (findings, hdr_message_uint64 (alarm->start, "stream-time"));
    const gdouble end = kind == HDR_ALARM_JUMP ? x : x_of (findings, alarm->end.time);

    if (alarm->kind == kind)
      g_string_append_printf (svg, "M%.1f %gH%.1fv11H%.1fz", x, y, MAX (end, x + 2), x);
  }
  g_string_append (svg, "'/>\n");
}

/* Drawn over the traces, which would otherwise run on across a hole. */
static void
append_holes (GString *svg, const Findings *findings)
{
  const Spans *missing = &findings->missing;

  for (const Span *span = missing->list; span < missing->list + missing->n_listed; span++) {
    const gdouble x = x_of (findings, span->start.time);

    g_string_append_printf (svg,
        "<rect class='missing' x='%.1f' width='%.1f' y='%g' height='%g'/>\n", x,
        MAX (x_of (findings, span->end.time) - x, 2), TOP, HEIGHT);
  }
}

void
chart_append (GString *html, const Findings *findings, const Options *options)
{
  g_autoptr (GString) svg = g_string_new (NULL);
  gdouble bottom = TOP + HEIGHT + AXIS_HEIGHT;

  append_zones (svg, options->meter);
  append_axes (svg, findings);
  append_traces (svg, findings);
  append_holes (svg, findings);
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    if (findings->n_alarms[kind] > 0) {
      append_lane (svg, findings, kind, bottom);
      bottom += LANE_HEIGHT;
    }
  g_string_append_printf (html,
      "<svg viewBox='0 0 %g %g' role='img' aria-label='Brightness over time'>\n%s</svg>\n"
      "<p class='key'><i class='mean'></i>mean <i class='spread'></i>darkest to brightest frame "
      "<i class='peak'></i>brightest pixel <i class='normal'></i>normal zone "
      "<i class='extended'></i>extended zone <i class='alarm'></i>alarm%s</p>\n",
      PICTURE_WIDTH, bottom, svg->str,
      findings->missing.count ? " <i class='missing'></i>missing" : "");
}
