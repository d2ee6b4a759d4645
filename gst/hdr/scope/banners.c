/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/banners.h"

#include <math.h>

#define HEIGHT 24.0
#define BADGE_PADDING 4.0
#define ALARM_COLOR 0xd81e14
#define NUMBER_WIDTH 52.0

ScopeColor
scope_zone_color (HdrZone zone)
{
  if (zone == HDR_ZONE_NORMAL)
    return SCOPE_GREEN;
  return zone == HDR_ZONE_BELOW || zone == HDR_ZONE_ABOVE ? SCOPE_RED : SCOPE_AMBER;
}

static const char *
primaries_name (const GstHdrStream *input)
{
  const HdrPrimaries *primaries = &input->color.primaries;

  if (hdr_primaries_equal (primaries, &hdr_primaries_bt2020))
    return "BT.2020";
  if (hdr_primaries_equal (primaries, &hdr_primaries_bt709))
    return "BT.709";
  if (hdr_primaries_equal (primaries, &hdr_primaries_p3))
    return "P3";
  if (input->tag.primaries == GST_VIDEO_COLOR_PRIMARIES_SMPTE170M ||
      input->tag.primaries == GST_VIDEO_COLOR_PRIMARIES_BT470BG)
    return "BT.601";
  return "other primaries";
}

static void
draw_signal (ScopeCanvas *canvas, const GstHdrStream *input)
{
  static const char *const names[] = {
    [HDR_TRANSFER_SDR] = "SDR", [HDR_TRANSFER_HLG] = "HLG", [HDR_TRANSFER_PQ] = "PQ"
  };
  const gboolean guessed = (input->guesses & GST_HDR_GUESSED_SIGNAL) != 0;
  const ScopeStyle name = { guessed ? SCOPE_AMBER : SCOPE_WHITE, .bold = TRUE, .size = 15.0 };
  g_autofree char *details =
      g_strdup_printf ("%s%s  %d-bit %s  %d\u00d7%d", guessed ? "assumed" : primaries_name (input),
          input->color.encoding == HDR_ENCODING_ICTCP ? " ICtCp" : "", input->format->depth,
          input->color.range == HDR_RANGE_FULL ? "full" : "narrow", input->info.width,
          input->info.height);
  const double width =
      scope_text (canvas, SCOPE_MARGIN, HEIGHT / 2.0, name, names[input->color.transfer]);

  scope_text (
      canvas, width + 2.5 * SCOPE_MARGIN, HEIGHT / 2.0, (ScopeStyle){ SCOPE_LABEL }, details);
}

ScopeBox
scope_banners_prepare (ScopeCanvas *canvas, const ScopeSetup *setup)
{
  scope_fill (canvas, (ScopeBox){ 0.0, 0.0, canvas->width, HEIGHT }, SCOPE_PANEL);
  scope_fill (
      canvas, (ScopeBox){ 0.0, canvas->height - HEIGHT, canvas->width, HEIGHT }, SCOPE_PANEL);
  draw_signal (canvas, &setup->input);
  return (ScopeBox){ 0.0, HEIGHT, canvas->width, canvas->height - 2.0 * HEIGHT };
}

static void
draw_alarms (ScopeCanvas *canvas, HdrAlarmSet alarms)
{
  static const char *const names[HDR_N_ALARMS] = {
    [HDR_ALARM_RANGE] = "RANGE",
    [HDR_ALARM_TOO_BRIGHT] = "TOO BRIGHT",
    [HDR_ALARM_R103] = "R 103",
    [HDR_ALARM_JUMP] = "JUMP",
  };
  const ScopeStyle style = { SCOPE_WHITE, .bold = TRUE };
  double x = canvas->width;

  if (alarms == 0)
    scope_text (canvas, x - SCOPE_MARGIN, HEIGHT / 2.0,
        (ScopeStyle){ SCOPE_GREEN, SCOPE_ALIGN_RIGHT }, "No alarm");
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++) {
    if (alarms & 1u << kind) {
      const double width = scope_text_width (canvas, style, names[kind]) + 2.0 * BADGE_PADDING;

      x -= width + 3.0;
      scope_fill (canvas, (ScopeBox){ x, 3.0, width, HEIGHT - 6.0 }, ALARM_COLOR);
      scope_text (canvas, x + BADGE_PADDING, HEIGHT / 2.0, style, names[kind]);
    }
  }
}

/* Each number has a place of its own, so that nothing moves as the digits change. */
static double
draw_reading (ScopeCanvas *canvas, double x, const char *name, double value)
{
  const double y = canvas->height - HEIGHT / 2.0;

  x += scope_text (canvas, x, y, (ScopeStyle){ SCOPE_LABEL }, name) + 4.0;
  scope_text (canvas, x, y, (ScopeStyle){ SCOPE_WHITE, .bold = TRUE }, scope_reading (value).text);
  return x + NUMBER_WIDTH;
}

static void
draw_readings (ScopeCanvas *canvas, const HdrStatus *status)
{
  const double y = canvas->height - HEIGHT / 2.0;
  const gboolean has_r103 = !isnan (status->out_of_range);
  double x = SCOPE_MARGIN;

  x += scope_text (canvas, x, y, (ScopeStyle){ SCOPE_LABEL }, SCOPE_NITS ":") + 8.0;
  x = draw_reading (canvas, x, "Mean", status->light.mean);
  x = draw_reading (canvas, x, "Peak", status->light.peak);
  x = draw_reading (canvas, x, "MaxCLL", status->max_cll);
  draw_reading (canvas, x, "MaxFALL", status->max_fall);

  x = canvas->width - SCOPE_MARGIN;
  x -= scope_text (canvas, x, y, (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_RIGHT }, " %");
  scope_text (canvas, x, y, (ScopeStyle){ SCOPE_WHITE, SCOPE_ALIGN_RIGHT, TRUE },
      scope_reading (has_r103 ? status->out_of_range : status->light.above_white).text);
  scope_text (canvas, x - 36.0, y, (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_RIGHT },
      has_r103 ? "Outside R 103" : "Above white");
}

void
scope_banners_draw (ScopeCanvas *canvas, const HdrStatus *status, HdrAlarmSet alarms)
{
  draw_alarms (canvas, alarms);
  draw_readings (canvas, status);
}
