/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/scatter.h"

#include <math.h>
#include <string.h>

#define MAX_CELLS 640
/* A single sample is this bright, and the trace is full where a cell of a plot 300 cells wide has
 * this share of them. */
#define FAINTEST 72 /* of 256 */
#define FULL_SHARE (0.01 * 300 * 300)
/* A flat colour would be one pixel. It is drawn as a dot if its cell has this share, and
 * stands out from the cells a little way to each side. */
#define DOT_SHARE 0.001
#define DOT_RADIUS 1.4
#define DOT_CONTRAST 16
#define DOT_REACH 4
/* Pure blue would be too dark to read. */
#define PALENESS 0.35

static ScopeColor
tint_at (ScopeTintFunc tint, ScopePoint value)
{
  double rgb[3];
  ScopeColor color = 0;

  tint (value, rgb);

  const double largest = fmax (fmax (rgb[0], rgb[1]), rgb[2]);

  for (int c = 0; c < 3; c++)
    color = color << 8 |
        (ScopeColor) lround (255.0 * (PALENESS + (1.0 - PALENESS) * fmax (rgb[c] / largest, 0.0)));
  return color;
}

void
scope_scatter_init (ScopeScatter *self, const ScopeSetup *setup, const ScopeCanvas *canvas,
    ScopeBox box, ScopePoint centre, double reach, ScopeTintFunc tint)
{
  const HdrFrame region = scope_canvas_region (canvas, box);
  const int size = (MAX (region.width, region.height) + MAX_CELLS - 1) / MAX_CELLS;
  const double width = (double) region.width / size, height = (double) region.height / size;
  const double x_scale = width / (2.0 * reach), y_scale = -height / (2.0 * reach);

  self->box = scope_snap (canvas, box);
  self->centre = centre;
  self->reach = reach;
  self->region = region;
  self->cell_size = size;
  self->dot_radius = (int) lround (DOT_RADIUS * canvas->y_scale / size);
  self->counts = (HdrScatter){ hdr_density_alloc ((int) ceil (width), (int) ceil (height),
                                   hdr_engine_n_threads (setup->engine)),
    x_scale, width / 2.0 - x_scale * centre.x, y_scale, height / 2.0 - y_scale * centre.y };

  for (int y = 0; y < SCOPE_SCATTER_TINTS; y++)
    for (int x = 0; x < SCOPE_SCATTER_TINTS; x++)
      self->tints[y][x] = tint_at (tint,
          (ScopePoint){ centre.x + reach * ((2.0 * x + 1.0) / SCOPE_SCATTER_TINTS - 1.0),
              centre.y - reach * ((2.0 * y + 1.0) / SCOPE_SCATTER_TINTS - 1.0) });
}

void
scope_scatter_clear (ScopeScatter *self)
{
  hdr_density_free (&self->counts.density);
}

ScopePoint
scope_scatter_place (const ScopeScatter *self, ScopePoint value)
{
  const ScopeBox *box = &self->box;

  return (ScopePoint){ box->x + box->width * (1.0 + (value.x - self->centre.x) / self->reach) / 2.0,
    box->y + box->height * (1.0 - (value.y - self->centre.y) / self->reach) / 2.0 };
}

void
scope_scatter_line_to (const ScopeScatter *self, ScopeCanvas *canvas, ScopePoint value)
{
  const ScopePoint place = scope_scatter_place (self, value);

  cairo_line_to (canvas->cr, place.x, place.y);
}

/* The greater of each component. */
static inline ScopeColor
lighter (ScopeColor a, ScopeColor b)
{
  return MAX (a & 0xff0000, b & 0xff0000) | MAX (a & 0xff00, b & 0xff00) | MAX (a & 0xff, b & 0xff);
}

static inline void
paint_cell (const ScopeScatter *self, int x, int y, ScopeColor color)
{
  const int size = self->cell_size;

  for (int row = y * size; row < MIN ((y + 1) * size, self->region.height); row++) {
    ScopeColor *pixels = scope_region_row (&self->region, row);

    for (int i = x * size; i < MIN ((x + 1) * size, self->region.width); i++)
      pixels[i] = lighter (pixels[i], color);
  }
}

static void
paint_dot (const ScopeScatter *self, int x, int y, ScopeColor color)
{
  const int radius = self->dot_radius;

  for (int dy = MAX (-radius, -y); dy <= radius; dy++)
    for (int dx = MAX (-radius, -x); dx <= radius; dx++)
      if (dx * dx + dy * dy <= radius * (radius + 1))
        paint_cell (self, x + dx, y + dy, color);
}

static inline ScopeColor
dimmed (ScopeColor color, guint32 shade)
{
  return ((color & 0xff00ff) * shade >> 8 & 0xff00ff) | ((color & 0xff00) * shade >> 8 & 0xff00);
}

/* Most of a plot is empty. */
static inline gboolean
next_four_are_empty (const uint16_t *counts)
{
  guint64 four;

  memcpy (&four, counts, sizeof four);
  return four == 0;
}

/* In proportion to the logarithm, nearly. */
static inline float
magnitude (float count)
{
  gint32 bits;

  memcpy (&bits, &count, sizeof bits);
  return (float) (bits - 0x3f800000);
}

static inline gboolean
is_dot (const uint16_t *count, int lo)
{
  return *count >= lo && *count >= DOT_CONTRAST * MAX (count[-DOT_REACH], count[DOT_REACH]);
}

void
scope_scatter_draw (const ScopeScatter *self, ScopeCanvas *canvas, double n_samples)
{
  const HdrDensity *density = &self->counts.density;
  const double full = FULL_SHARE * n_samples / density->width / density->height;
  const float gain = (256.0f - FAINTEST) / magnitude ((float) CLAMP (full, 2.0, UINT16_MAX));
  const int tint_step = (SCOPE_SCATTER_TINTS << 16) / density->width;
  const int dot = (int) CLAMP (DOT_SHARE * n_samples, 1.0, UINT16_MAX);
  uint16_t row[DOT_REACH + MAX_CELLS + DOT_REACH] = { 0 }, *counts = row + DOT_REACH;

  scope_canvas_lock (canvas);
  for (int y = 0; y < density->height; y++) {
    const ScopeColor *tints = self->tints[y * SCOPE_SCATTER_TINTS / density->height];
    const double down = (2.0 * y + 1.0) / density->height - 1.0;
    const int margin =
        self->is_round ? (int) (density->width * (1.0 - sqrt (1.0 - down * down)) / 2.0) : 0;

    hdr_density_take_row (density, y, counts);
    for (int x = margin; x < density->width - margin; x++) {
      if (next_four_are_empty (counts + x)) {
        x += 3;
      } else if (is_dot (counts + x, dot)) {
        paint_dot (self, x, y, tints[x * tint_step >> 16]);
      } else if (counts[x] > 0) {
        const int shade = FAINTEST + (int) (gain * magnitude (counts[x]));

        paint_cell (self, x, y, dimmed (tints[x * tint_step >> 16], MIN (shade, 256)));
      }
    }
  }
  scope_canvas_unlock (canvas);
}
