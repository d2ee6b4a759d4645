/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <math.h>
#include <string.h>

#include "hdr/scope/strips.h"

#define MIDDLE (SCOPE_STRIP_HEIGHT / 2.0)
#define GAP 9.0
#define NAME_SIZE 15.0
/* What a label leaves for the timecode, the signal, its format and one alarm. */
#define BESIDE_LABEL 410.0
#define LABEL_COLOR 0x33506e
#define BADGE_PADDING 4.0
#define BADGE_GAP 3.0
#define ALARM_COLOR 0xd81e14

/* Cairo draws nothing more once it has been given text that it takes for invalid. */
static GString *
printable (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  GString *result = g_string_new (NULL);

  for (const char *p = valid; *p; p = g_utf8_next_char (p)) {
    const gunichar c = g_utf8_get_char (p);
    const gboolean is_reserved = (c & 0xfffe) == 0xfffe || (c >= 0xfdd0 && c <= 0xfdef);

    g_string_append_unichar (result,
        g_unichar_iscntrl (c) || g_unichar_isspace (c) ? ' '
            : is_reserved                              ? 0xfffd
                                                       : c);
  }
  return result;
}

static void
shorten (ScopeCanvas *canvas, ScopeStyle style, GString *text, double room)
{
  for (gsize kept = text->len; kept > 0 && scope_text_width (canvas, style, text->str) > room;) {
    kept = g_utf8_prev_char (text->str + kept) - text->str;
    g_string_append (g_string_truncate (text, kept), "\u2026");
  }
}

double
scope_top_strip_prepare (ScopeCanvas *canvas, const char *label)
{
  const double room = canvas->width - BESIDE_LABEL - 2.0 * SCOPE_MARGIN;
  g_autoptr (GString) text = printable (label);
  ScopeStyle style = { SCOPE_WHITE, .bold = TRUE, .size = NAME_SIZE };

  if (text->len == 0)
    return SCOPE_MARGIN;
  if (scope_text_width (canvas, style, text->str) > 0.6 * room)
    style.size = SCOPE_TEXT_SIZE;
  shorten (canvas, style, text, room);

  const double width = scope_text_width (canvas, style, text->str) + 2.0 * SCOPE_MARGIN;

  scope_fill (canvas, (ScopeBox){ 0.0, 0.0, width, SCOPE_STRIP_HEIGHT }, LABEL_COLOR);
  cairo_save (canvas->cr);
  cairo_rectangle (canvas->cr, 0.0, 0.0, width, SCOPE_STRIP_HEIGHT);
  cairo_clip (canvas->cr);
  scope_text (canvas, SCOPE_MARGIN, MIDDLE, style, text->str);
  cairo_restore (canvas->cr);
  return width + GAP;
}

static gboolean
height_tells_width (const GstVideoInfo *info)
{
  static const int sizes[][2] = { { 720, 480 }, { 720, 486 }, { 720, 576 }, { 1280, 720 },
    { 1920, 1080 }, { 3840, 2160 }, { 7680, 4320 } };

  for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++)
    if (info->width == sizes[i][0] && info->height == sizes[i][1])
      return TRUE;
  return FALSE;
}

/* As the EBU writes it, with the rate in frames: 1080i25, 720p59.94, 1440x1080i29.97. */
static char *
describe_format (const GstVideoInfo *info, gboolean is_interlaced)
{
  GString *text = g_string_new (NULL);
  char rate[G_ASCII_DTOSTR_BUF_SIZE];

  if (!height_tells_width (info))
    g_string_append_printf (text, "%d\u00d7", info->width);
  g_string_append_printf (text, "%d%c", info->height, is_interlaced ? 'i' : 'p');
  if (info->fps_n > 0 && info->fps_d > 0)
    g_string_append (text,
        g_ascii_formatd (
            rate, sizeof rate, "%g", round (100.0 * info->fps_n / info->fps_d) / 100.0));
  return g_string_free (text, FALSE);
}

static double
draw_signal (ScopeCanvas *canvas, double x, const GstHdrStream *input, const ScopeTopStrip *strip)
{
  static const char *const names[] = {
    [HDR_TRANSFER_SDR] = "SDR", [HDR_TRANSFER_HLG] = "HLG", [HDR_TRANSFER_PQ] = "PQ"
  };
  const gboolean guessed = (input->guesses & GST_HDR_GUESSED_SIGNAL) != 0;
  const ScopeStyle name = { guessed ? SCOPE_AMBER : SCOPE_WHITE, .bold = TRUE, .size = NAME_SIZE };
  g_autofree char *format = describe_format (&input->info, strip->is_interlaced);

  if (strip->timecode)
    x +=
        scope_text (canvas, x, MIDDLE, (ScopeStyle){ SCOPE_WHITE, .bold = TRUE }, strip->timecode) +
        GAP;
  x += scope_text (canvas, x, MIDDLE, name,
           input->color.is_slog3 ? "S-Log3" : names[input->color.transfer]) +
      GAP;
  return x + scope_text (canvas, x, MIDDLE, (ScopeStyle){ SCOPE_WHITE }, format) + GAP;
}

/* As many as fit before `end`. */
static void
draw_details (ScopeCanvas *canvas, double x, double end, const GstHdrStream *input)
{
  const ScopeStyle style = { SCOPE_LABEL };
  g_autofree char *coding = g_strdup_printf (
      "%d-bit %s", input->format->depth, input->color.range == HDR_RANGE_FULL ? "full" : "narrow");
  const char *const details[] = {
    input->guesses & GST_HDR_GUESSED_SIGNAL ? "assumed" : scope_primaries_name (input),
    input->color.encoding == HDR_ENCODING_ICTCP ? "ICtCp" : NULL, coding
  };

  for (gsize i = 0; i < G_N_ELEMENTS (details); i++) {
    if (!details[i])
      continue;
    if (x + scope_text_width (canvas, style, details[i]) + SCOPE_MARGIN > end)
      break;
    x += scope_text (canvas, x, MIDDLE, style, details[i]) + GAP;
  }
}

/* The gravest come first, and so stay in the strip. */
static const struct {
  HdrAlarmKind kind;
  const char *text;
} alarm_texts[] = {
  { HDR_ALARM_FLASH, "FLASHING" },
  { HDR_ALARM_BLACK, "BLACK PICTURE" },
  { HDR_ALARM_FREEZE, "FROZEN PICTURE" },
  { HDR_ALARM_TOO_BRIGHT, "TOO BRIGHT" },
  { HDR_ALARM_RANGE, "MEAN TOO HIGH" },
  { HDR_ALARM_PEAK, "PEAK OVER LIMIT" },
  { HDR_ALARM_FALL, "FALL OVER LIMIT" },
  { HDR_ALARM_R103, "OUTSIDE R 103" },
  { HDR_ALARM_JUMP, "BRIGHTNESS JUMP" },
};

/* No signal has a screen of its own. */
G_STATIC_ASSERT (G_N_ELEMENTS (alarm_texts) == HDR_N_ALARMS - 1);

static double
badge_width (ScopeCanvas *canvas, const char *text)
{
  return scope_text_width (canvas, (ScopeStyle){ .bold = TRUE }, text) + 2.0 * BADGE_PADDING;
}

/* Returns its left edge. */
static double
draw_badge (ScopeCanvas *canvas, double right, int row, const char *text)
{
  const double width = badge_width (canvas, text), x = right - BADGE_GAP - width;
  const double y = row * (SCOPE_STRIP_HEIGHT - BADGE_GAP);

  scope_fill (canvas,
      (ScopeBox){
          x - BADGE_GAP, y + BADGE_GAP, width + 2.0 * BADGE_GAP, SCOPE_STRIP_HEIGHT - BADGE_GAP },
      SCOPE_PANEL);
  scope_fill (canvas, (ScopeBox){ x, y + BADGE_GAP, width, SCOPE_STRIP_HEIGHT - 2.0 * BADGE_GAP },
      ALARM_COLOR);
  scope_text (
      canvas, x + BADGE_PADDING, y + MIDDLE, (ScopeStyle){ SCOPE_WHITE, .bold = TRUE }, text);
  return x;
}

/* From the right, as far as `start`, and then on rows below. Returns where those in the strip
 * begin. */
static double
draw_alarms (ScopeCanvas *canvas, double start, const ScopeTopStrip *strip)
{
  double x = canvas->width, in_strip = x;
  int row = 0;

  if (strip->alarms == 0)
    return x - SCOPE_MARGIN -
        scope_text (canvas, x - SCOPE_MARGIN, MIDDLE,
            (ScopeStyle){ SCOPE_GREEN, SCOPE_ALIGN_RIGHT }, "No alarm");
  for (gsize i = 0; i < G_N_ELEMENTS (alarm_texts); i++) {
    const HdrAlarmKind kind = alarm_texts[i].kind;
    const char *text =
        kind == HDR_ALARM_RANGE && strip->is_too_dark ? "MEAN TOO LOW" : alarm_texts[i].text;

    if (!(strip->alarms & 1u << kind))
      continue;
    if (x - badge_width (canvas, text) < (row == 0 ? start : BADGE_GAP)) {
      row++;
      x = canvas->width;
    }
    x = draw_badge (canvas, x, row, text);
    if (row == 0)
      in_strip = x;
  }
  return in_strip;
}

void
scope_top_strip_draw (
    ScopeCanvas *canvas, double x, const GstHdrStream *input, const ScopeTopStrip *strip)
{
  x = draw_signal (canvas, x, input, strip);
  draw_details (canvas, x, draw_alarms (canvas, x, strip), input);
}

void
scope_top_strip_draw_notice (ScopeCanvas *canvas, const char *notice)
{
  draw_badge (canvas, canvas->width, 0, notice);
}
