/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/graticule.h"

#include <math.h>

#include "hdr/scope/axis.h"

/* In sizes of the text. */
#define LEFT_WIDTH 3.0
#define RIGHT_WIDTH (52.0 / 12.0)
#define CAPTION_HEIGHT (22.0 / 12.0)
#define LABEL_PITCH 1.4

#define BLACK_ZOOM_TOP 0.22
#define WHITE_ZOOM_MARGIN 0.11 /* below reference white */
#define WHITE_LINE_COLOR 0xc8961e

typedef struct {
  const ScopeSetup *setup;
  ScopeCanvas *canvas;
  ScopeBox plot;
  const HdrLevels *levels;
  double white;
  HdrRecipe to_light; /* from R'G'B' */
} Graticule;

ScopeBox
scope_graticule_plot (const ScopeCanvas *canvas, ScopeBox box)
{
  const double size = canvas->text_size;

  return (ScopeBox){ box.x + LEFT_WIDTH * size, box.y + CAPTION_HEIGHT * size,
    box.width - (LEFT_WIDTH + RIGHT_WIDTH) * size,
    box.height - CAPTION_HEIGHT * size - SCOPE_MARGIN };
}

static double
white_level (const HdrColorimetry *signal)
{
  return signal->is_slog3 ? scope_slog3_level (signal, 1.0)
                          : hdr_reference_white_level (signal->transfer);
}

HdrLevels
scope_graticule_span (const ScopeSetup *setup)
{
  HdrLevels levels = { .min = HDR_WAVEFORM_MIN, .max = HDR_WAVEFORM_MAX };

  if (setup->zoom == SCOPE_ZOOM_BLACK)
    levels.max = BLACK_ZOOM_TOP;
  else if (setup->zoom == SCOPE_ZOOM_WHITE)
    levels.min = white_level (&setup->input.color) - WHITE_ZOOM_MARGIN;
  return levels;
}

static gboolean
shows (const Graticule *self, double signal)
{
  return signal > self->levels->min && signal < self->levels->max - 1e-6;
}

/* The middle of the row in which the trace shows this signal level. */
static double
height_of (const Graticule *self, double signal)
{
  return self->plot.y +
      self->plot.height * (hdr_levels_row (self->levels, signal) + 0.5) /
      self->levels->density.height;
}

static double
light_at (const Graticule *self, double signal)
{
  double pixel[3] = { signal, signal, signal };

  hdr_recipe_evaluate (&self->to_light, pixel);
  return pixel[1];
}

static double
signal_for (const Graticule *self, double luminance)
{
  double low = 0.0, high = HDR_WAVEFORM_MAX;

  while (high - low > 1e-5) {
    const double middle = (low + high) / 2.0;

    *(light_at (self, middle) < luminance ? &low : &high) = middle;
  }
  return high;
}

/* The smallest step that leaves room for the labels. For the whole range it is at least 10. */
static int
percent_step (const Graticule *self)
{
  static const int steps[] = { 2, 5, 10 };
  const double pitch = self->plot.height / (100.0 * (self->levels->max - self->levels->min));

  for (gsize i = self->setup->zoom == SCOPE_ZOOM_FULL ? 2 : 0; i < G_N_ELEMENTS (steps); i++)
    if (steps[i] * pitch >= LABEL_PITCH * self->canvas->text_size)
      return steps[i];
  return 20;
}

static void
draw_percent_scale (const Graticule *self)
{
  const ScopeBox *plot = &self->plot;
  const int step = percent_step (self);
  ScopeAxis axis = { plot->x - 4.0, SCOPE_ALIGN_RIGHT };

  for (int percent = -5 * step; percent < 100.0 * HDR_WAVEFORM_MAX; percent += step) {
    const double y = height_of (self, percent / 100.0);

    if (!shows (self, percent / 100.0))
      continue;
    scope_axis_label (&axis, self->canvas, y, SCOPE_LABEL, percent);
    scope_fill (self->canvas, (ScopeBox){ plot->x, y - 0.5, plot->width, 1.0 },
        percent % 100 == 0 ? 0x70767f : SCOPE_FAINT_GRID);
  }
}

static void
draw_light_mark (
    const Graticule *self, ScopeAxis *axis, double signal, double luminance, ScopeColor color)
{
  const double y = height_of (self, signal);

  if (shows (self, signal) && scope_axis_label (axis, self->canvas, y, color, luminance))
    scope_fill (
        self->canvas, (ScopeBox){ self->plot.x + self->plot.width, y - 0.5, 5.0, 1.0 }, color);
}

/* Where labels would meet, the earlier one is drawn. */
static void
draw_light_marks (const Graticule *self, ScopeAxis *axis, const double *marks, gsize n_marks)
{
  for (gsize i = 0; i < n_marks; i++)
    if (marks[i] > light_at (self, 0.0) && marks[i] < light_at (self, 1.0))
      draw_light_mark (self, axis, signal_for (self, marks[i]), marks[i], SCOPE_LABEL);
}

static void
draw_light_scale (const Graticule *self)
{
  static const double marks[] = { 1000, 100, 10, 1, 0.1, 4000, 2000, 400, 50, 26 };
  static const double zoomed[] = { 0.01, 0.5, 2, 5, 0.05, 0.2, 600, 300, 800, 150, 90, 80 };
  const HdrColorimetry *signal = &self->setup->input.color;
  ScopeAxis axis = { self->plot.x + self->plot.width + 8.0, SCOPE_ALIGN_LEFT };

  draw_light_mark (self, &axis, self->white, light_at (self, self->white), SCOPE_AMBER);
  if (signal->is_slog3) {
    const double grey_card = scope_slog3_level (signal, 0.18);

    draw_light_mark (
        self, &axis, scope_slog3_level (signal, 0.0), light_at (self, 0.0), SCOPE_LABEL);
    draw_light_mark (self, &axis, grey_card, round (light_at (self, grey_card)), SCOPE_LABEL);
  } else {
    for (int end = 0; end <= 1; end++)
      draw_light_mark (self, &axis, end, light_at (self, end), SCOPE_LABEL);
  }
  draw_light_marks (self, &axis, marks, G_N_ELEMENTS (marks));
  if (self->setup->zoom != SCOPE_ZOOM_FULL)
    draw_light_marks (self, &axis, zoomed, G_N_ELEMENTS (zoomed));
}

static char *
caption_for (const Graticule *self)
{
  const gboolean is_sdr = self->setup->input.color.transfer == HDR_TRANSFER_SDR;

  if (self->setup->zoom == SCOPE_ZOOM_BLACK)
    return g_strdup ("Black zoom");
  return g_strdup_printf ("%s- - %s white, %d %%",
      self->setup->zoom == SCOPE_ZOOM_WHITE ? "Zoom  " : "", is_sdr ? "Nominal" : "Reference",
      (int) lround (100.0 * self->white));
}

void
scope_graticule_draw (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box,
    const HdrLevels *levels, const char *name)
{
  const ScopeBox plot = scope_graticule_plot (canvas, box);
  HdrColorimetry rgb = setup->input.color;
  Graticule self = { setup, canvas, plot, levels, white_level (&setup->input.color) };
  const double above = (box.y + plot.y) / 2.0;
  g_autofree char *caption = caption_for (&self);
  g_autofree char *unit = g_strconcat (name, ", %", NULL);

  rgb.encoding = HDR_ENCODING_RGB;
  hdr_light_add_stages (&self.to_light, &rgb, setup->display);
  scope_fill (canvas, plot, SCOPE_PLOT);
  draw_percent_scale (&self);
  draw_light_scale (&self);
  for (int x = 0; shows (&self, self.white) && x + 6 < plot.width; x += 10)
    scope_fill (canvas, (ScopeBox){ plot.x + x, height_of (&self, self.white) - 0.5, 6.0, 1.0 },
        WHITE_LINE_COLOR);

  scope_text (canvas, box.x + SCOPE_MARGIN, above, (ScopeStyle){ SCOPE_LABEL }, unit);
  scope_text (canvas, plot.x + plot.width / 2.0, above,
      (ScopeStyle){ SCOPE_AMBER, SCOPE_ALIGN_CENTER }, caption);
  scope_text (canvas, box.x + box.width - SCOPE_MARGIN, above,
      (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_RIGHT }, "Grey, " SCOPE_NITS);
}
