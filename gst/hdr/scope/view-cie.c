/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The picture's colours in CIE 1976 u'v', and the share of it outside each of three gamuts. */
#include <math.h>

#include "hdr/scope/scatter.h"
#include "traces/chromaticities.h"

#define REACH 0.325
#define AXIS_SIZE 16.0
#define KEY_WIDTH 230.0
#define KEY_PITCH 62.0

static const ScopePoint middle = { 0.32, 0.315 };

/* The spectral locus of the CIE 1931 observer, from 380 to 700 nm, closer where it bends. */
static const HdrChromaticity locus[] = { { 0.1741, 0.0050 }, { 0.1714, 0.0051 }, { 0.1644, 0.0109 },
  { 0.1566, 0.0177 }, { 0.1440, 0.0297 }, { 0.1355, 0.0399 }, { 0.1241, 0.0578 },
  { 0.1096, 0.0868 }, { 0.0913, 0.1327 }, { 0.0687, 0.2007 }, { 0.0454, 0.2950 },
  { 0.0235, 0.4127 }, { 0.0082, 0.5384 }, { 0.0039, 0.6548 }, { 0.0139, 0.7502 },
  { 0.0389, 0.8120 }, { 0.0743, 0.8338 }, { 0.1142, 0.8262 }, { 0.1547, 0.8059 },
  { 0.2296, 0.7543 }, { 0.3731, 0.6245 }, { 0.5125, 0.4866 }, { 0.7347, 0.2653 } };

/* The lines differ by their dashes too, and not by colour alone. */
static const struct {
  const char *name;
  ScopeColor color;
  double dashes[2];
} gamuts[HDR_N_GAMUTS] = {
  { "BT.709", 0xd9a42b, { 1.5, 2.0 } },
  { "P3", 0x35b8d0, { 6.0, 3.0 } },
  { "BT.2020", 0xc4c9d1 },
};

typedef struct {
  ScopeScatter plot;
  HdrEngine *engine;
  HdrChromaticities *chromaticities;
  ScopePoint key; /* its first line */
} View;

static ScopePoint
uv_of (HdrChromaticity c)
{
  const double sum = 12.0 * c.y - 2.0 * c.x + 3.0;

  return (ScopePoint){ 4.0 * c.x / sum, 9.0 * c.y / sum };
}

/* Roughly BT.709's R'G'B' of the chromaticity. */
static void
tint (ScopePoint uv, double rgb[3])
{
  const double x = 9.0 * uv.x, y = 4.0 * uv.y, z = 12.0 - 3.0 * uv.x - 20.0 * uv.y;

  rgb[0] = sqrt (fmax (3.24 * x - 1.54 * y - 0.50 * z, 0.0));
  rgb[1] = sqrt (fmax (-0.97 * x + 1.88 * y + 0.04 * z, 0.0));
  rgb[2] = sqrt (fmax (0.06 * x - 0.20 * y + 1.06 * z, 0.0));
}

static void
stroke_gamut (ScopeCanvas *canvas, int gamut)
{
  cairo_set_dash (canvas->cr, gamuts[gamut].dashes, gamuts[gamut].dashes[0] > 0.0 ? 2 : 0, 0.0);
  scope_stroke (canvas, gamuts[gamut].color, 1.0);
  cairo_set_dash (canvas->cr, NULL, 0, 0.0);
}

static void
draw_axes (const ScopeScatter *plot, ScopeCanvas *canvas)
{
  const ScopeBox *box = &plot->box;
  const ScopeStyle below = { SCOPE_LABEL, SCOPE_ALIGN_CENTER },
                   left = { SCOPE_LABEL, SCOPE_ALIGN_RIGHT };
  const double y = box->y + box->height + AXIS_SIZE / 2.0;

  scope_fill (canvas, *box, SCOPE_PLOT);
  for (int i = 0; i <= 6; i++) {
    const ScopePoint at = scope_scatter_place (plot, (ScopePoint){ i / 10.0, i / 10.0 });

    scope_fill (canvas, (ScopeBox){ at.x - 0.5, box->y, 1.0, box->height }, SCOPE_PANEL);
    scope_fill (canvas, (ScopeBox){ box->x, at.y - 0.5, box->width, 1.0 }, SCOPE_PANEL);
    scope_text (canvas, at.x, y, below, scope_label (i / 10.0).text);
    if (i > 0)
      scope_text (canvas, box->x - 4.0, at.y, left, scope_label (i / 10.0).text);
  }
  scope_text (canvas, box->x + box->width + 4.0, y, (ScopeStyle){ SCOPE_WHITE }, "u\u2032");
  scope_text (canvas, box->x + 6.0, box->y + 8.0, (ScopeStyle){ SCOPE_WHITE }, "v\u2032");
}

static void
draw_diagram (const ScopeScatter *plot, ScopeCanvas *canvas)
{
  const ScopePoint white = scope_scatter_place (plot, uv_of (hdr_white_d65));

  for (gsize i = 0; i < G_N_ELEMENTS (locus); i++)
    scope_scatter_line_to (plot, canvas, uv_of (locus[i]));
  cairo_close_path (canvas->cr);
  scope_stroke (canvas, 0x5a606a, 1.0);

  for (int i = HDR_N_GAMUTS - 1; i >= 0; i--) {
    scope_scatter_line_to (plot, canvas, uv_of (hdr_gamuts[i]->red));
    scope_scatter_line_to (plot, canvas, uv_of (hdr_gamuts[i]->green));
    scope_scatter_line_to (plot, canvas, uv_of (hdr_gamuts[i]->blue));
    cairo_close_path (canvas->cr);
    stroke_gamut (canvas, i);
  }
  cairo_arc (canvas->cr, white.x, white.y, 4.0, 0.0, 2.0 * G_PI);
  scope_stroke (canvas, SCOPE_LABEL, 0.75);
}

static void
draw_key (const View *view, ScopeCanvas *canvas)
{
  const double x = view->key.x, last = view->key.y + HDR_N_GAMUTS * KEY_PITCH;

  for (int i = 0; i < HDR_N_GAMUTS; i++) {
    const double y = view->key.y + i * KEY_PITCH;
    g_autofree char *text = g_strconcat ("Outside ", gamuts[i].name, NULL);

    cairo_move_to (canvas->cr, x, y);
    cairo_line_to (canvas->cr, x + 24.0, y);
    stroke_gamut (canvas, i);
    scope_text (canvas, x + 32.0, y, (ScopeStyle){ gamuts[i].color }, text);
  }
  cairo_arc (canvas->cr, x + 12.0, last, 4.0, 0.0, 2.0 * G_PI);
  scope_stroke (canvas, SCOPE_LABEL, 0.75);
  scope_text (canvas, x + 32.0, last, (ScopeStyle){ SCOPE_LABEL }, "D65 white");
}

static gpointer
view_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  View *view = g_new0 (View, 1);
  const GstHdrStream *input = &setup->input;
  const double size =
      fmin (box.height - AXIS_SIZE - SCOPE_MARGIN, box.width - KEY_WIDTH - 3.0 * AXIS_SIZE);
  const ScopeBox plot = { box.x + (box.width - size - KEY_WIDTH) / 2.0 + AXIS_SIZE,
    box.y + (box.height - size - AXIS_SIZE + SCOPE_MARGIN) / 2.0, size, size };

  view->engine = setup->engine;
  view->key =
      (ScopePoint){ plot.x + size + 40.0, plot.y + (size - HDR_N_GAMUTS * KEY_PITCH) / 2.0 };
  scope_scatter_init (&view->plot, setup, canvas, plot, middle, REACH, tint);
  view->chromaticities = hdr_chromaticities_new (
      setup->kernels, input->format, input->color, setup->display, &view->plot.counts);
  draw_axes (&view->plot, canvas);
  draw_diagram (&view->plot, canvas);
  draw_key (view, canvas);
  return view;
}

static void
view_free (gpointer data)
{
  View *view = data;

  hdr_chromaticities_free (view->chromaticities);
  scope_scatter_clear (&view->plot);
  g_free (view);
}

static void
view_draw (gpointer data, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  const View *view = data;
  const HdrGamutShares shares =
      hdr_chromaticities_measure (view->chromaticities, view->engine, frame, &status->area);

  scope_scatter_draw (&view->plot, canvas, shares.n_samples);
  for (int i = 0; i < HDR_N_GAMUTS; i++)
    scope_text (canvas, view->key.x + 32.0, view->key.y + i * KEY_PITCH + 23.0,
        (ScopeStyle){ SCOPE_WHITE, .bold = TRUE, .size = 22.0 },
        scope_share (shares.outside[i]).text);
}

const ScopeViewClass scope_cie_view = { view_create, view_free, .draw = view_draw };
