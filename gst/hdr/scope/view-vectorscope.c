/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The vectorscope, with targets for colour bars, and its centre magnified for white balance. */
#include <math.h>

#include "hdr/scope/targets.h"
#include "traces/vectors.h"

/* The circle holds 100% green and magenta, the longest vectors. */
#define CIRCLE 0.6
#define REACH 0.615
#define MAGNIFICATION 5
#define SKIN_COLOR 0x7a5c48
#define MAX_SETS 7
/* Of the width. The rest is for the key, and for the magnified centre. */
#define DIAL_SHARE 0.4875
#define SMALL_DIAL_SHARE 0.567

typedef enum {
  SHAPE_BOX,
  SHAPE_CIRCLE,
  SHAPE_DIAMOND,
} Shape;

/* The targets of one kind of bars. */
typedef struct {
  ScopeBars bars;
  Shape shape;
  double level;
  double size; /* from the middle to the edge, in Cb */
  const char *name;
} Set;

typedef struct {
  ScopeScatter whole, centre;
  gboolean has_centre;
  HdrVectors *vectors;
} View;

static int
choose_sets (const HdrColorimetry *signal, gboolean is_small, Set sets[MAX_SETS])
{
  int n = 0;

  sets[n++] = (Set){ SCOPE_BARS_OWN, SHAPE_BOX, 1.0, 0.026, "100 %" };
  sets[n++] = (Set){ SCOPE_BARS_OWN, SHAPE_BOX, 0.75, 0.02, "75 %" };
  if (signal->transfer == HDR_TRANSFER_PQ)
    sets[n++] = (Set){ SCOPE_BARS_OWN, SHAPE_BOX, hdr_reference_white_level (HDR_TRANSFER_PQ),
      0.015, "58 %" };
  if (scope_signal_is_wide (signal) && !signal->is_slog3) {
    sets[n++] = (Set){ SCOPE_BARS_709_DISPLAY, SHAPE_CIRCLE, 1.0, 0.019, "100 %" };
    if (!is_small)
      sets[n++] = (Set){ SCOPE_BARS_709_DISPLAY, SHAPE_CIRCLE, 0.75, 0.012, "75 %" };
  }
  if (signal->transfer == HDR_TRANSFER_HLG) {
    sets[n++] = (Set){ SCOPE_BARS_709_SCENE, SHAPE_DIAMOND, 1.0, 0.024, "100 %" };
    if (!is_small)
      sets[n++] = (Set){ SCOPE_BARS_709_SCENE, SHAPE_DIAMOND, 0.75, 0.016, "75 %" };
  }
  return n;
}

static void
draw_target (const View *view, ScopeCanvas *canvas, const Set *set, ScopePoint at)
{
  static const ScopeColor colors[] = { [SCOPE_BARS_OWN] = 0xa8aeb8,
    [SCOPE_BARS_709_DISPLAY] = 0xd9a42b,
    [SCOPE_BARS_709_SCENE] = 0x35a8c0 };
  const double size = fmax (set->size * view->whole.box.width / (2.0 * REACH), 2.5);
  const ScopeBox box =
      scope_snap (canvas, (ScopeBox){ at.x - size, at.y - size, 2.0 * size, 2.0 * size });
  const double line = fmax (round (canvas->y_scale / 2.0), 1.0) / canvas->y_scale;

  if (set->shape == SHAPE_BOX) {
    cairo_rectangle (
        canvas->cr, box.x - line / 2.0, box.y - line / 2.0, box.width + line, box.height + line);
  } else if (set->shape == SHAPE_CIRCLE) {
    cairo_arc (canvas->cr, at.x, at.y, size, 0.0, 2.0 * G_PI);
  } else {
    for (int i = 0; i < 4; i++)
      cairo_line_to (canvas->cr, at.x + size * cos (i * G_PI_2), at.y + size * sin (i * G_PI_2));
    cairo_close_path (canvas->cr);
  }
  scope_stroke (canvas, colors[set->bars], line);
}

static void
draw_ray (
    const ScopeScatter *plot, ScopeCanvas *canvas, double angle, double length, ScopeColor color)
{
  scope_scatter_line_to (plot, canvas, (ScopePoint){ 0.0, 0.0 });
  scope_scatter_line_to (plot, canvas, (ScopePoint){ length * cos (angle), length * sin (angle) });
  scope_stroke (canvas, color, 0.75);
}

static void
add_circle (const ScopeScatter *plot, ScopeCanvas *canvas, double radius)
{
  const ScopePoint centre = scope_scatter_place (plot, (ScopePoint){ 0.0, 0.0 });

  cairo_arc (canvas->cr, centre.x, centre.y, radius * plot->box.width / (2.0 * plot->reach), 0.0,
      2.0 * G_PI);
}

static void
draw_dial (const ScopeScatter *plot, ScopeCanvas *canvas, const HdrColorimetry *signal)
{
  const double radius = plot->is_round ? plot->reach : CIRCLE;

  add_circle (plot, canvas, radius);
  scope_set_color (canvas, SCOPE_PLOT);
  cairo_fill_preserve (canvas->cr);
  scope_stroke (canvas, SCOPE_GRID, 1.0);
  for (int i = 0; i < 4; i++)
    draw_ray (plot, canvas, i * G_PI_2, radius, SCOPE_GRID);
  draw_ray (plot, canvas, scope_skin_angle (signal), radius, SKIN_COLOR);
}

/* Each name stands beside its 100% target, off the line to the centre. */
static void
draw_bar_names (const View *view, ScopeCanvas *canvas, const HdrColorimetry *signal)
{
  static const char *const names[SCOPE_N_BARS] = { "R", "Yl", "G", "Cy", "B", "Mg" };
  const double offset = 0.03 * view->whole.box.width / (2.0 * REACH) + 3.0;

  for (int bar = 0; bar < SCOPE_N_BARS; bar++) {
    const ScopePoint value = scope_target (signal, SCOPE_BARS_OWN, bar, 1.0);
    const ScopePoint at = scope_scatter_place (&view->whole, value);

    if (fabs (value.x) > 2.0 * fabs (value.y))
      scope_text (canvas, at.x, at.y + copysign (offset + canvas->text_size / 2.0, -value.y),
          (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_CENTER }, names[bar]);
    else
      scope_text (canvas, at.x - copysign (offset, value.x), at.y,
          (ScopeStyle){ SCOPE_LABEL, value.x < 0.0 ? SCOPE_ALIGN_LEFT : SCOPE_ALIGN_RIGHT },
          names[bar]);
  }
}

static void
draw_key (const View *view, ScopeCanvas *canvas, const GstHdrStream *input, ScopeBox box,
    const Set *sets, int n_sets)
{
  static const char *const headings[] = {
    [SCOPE_BARS_709_DISPLAY] = "BT.709, display light",
    [SCOPE_BARS_709_SCENE] = "BT.709, scene light",
  };
  static const char *const short_names[] = {
    [SCOPE_BARS_709_DISPLAY] = "709 display",
    [SCOPE_BARS_709_SCENE] = "709 scene",
  };
  const double pitch = 1.55 * canvas->text_size, middle = box.x + 0.7 * canvas->text_size;
  const double x = middle + canvas->text_size;
  double y = box.y;

  for (int i = 0; i < n_sets; i++) {
    const ScopeBars bars = sets[i].bars;
    const gboolean has_short_name = !view->has_centre && bars != SCOPE_BARS_OWN;

    if (!has_short_name && (i == 0 || bars != sets[i - 1].bars))
      scope_text (canvas, box.x, y += i ? 1.4 * pitch : pitch, (ScopeStyle){ SCOPE_WHITE },
          bars == SCOPE_BARS_OWN ? scope_primaries_name (input) : headings[bars]);
    draw_target (view, canvas, &sets[i], (ScopePoint){ middle, y += pitch });
    scope_text (canvas, x, y, (ScopeStyle){ SCOPE_LABEL },
        has_short_name ? short_names[bars] : sets[i].name);
  }
  y += 1.4 * pitch;
  scope_fill (canvas, (ScopeBox){ middle - 5.0, y - 0.5, 10.0, 1.0 }, SKIN_COLOR);
  scope_text (canvas, x, y, (ScopeStyle){ SCOPE_LABEL }, "Skin tones");
}

static void
draw_graticule (const View *view, ScopeCanvas *canvas, const GstHdrStream *input, ScopeBox key)
{
  const HdrColorimetry *signal = &input->color;
  const gboolean is_ictcp = signal->encoding == HDR_ENCODING_ICTCP;
  const ScopeBox *box = &view->whole.box;
  Set sets[MAX_SETS];
  const int n_sets = choose_sets (signal, !view->has_centre, sets);

  draw_dial (&view->whole, canvas, signal);
  for (int i = 0; i < n_sets; i++)
    for (int bar = 0; bar < SCOPE_N_BARS; bar++)
      draw_target (view, canvas, &sets[i],
          scope_scatter_place (
              &view->whole, scope_target (signal, sets[i].bars, bar, sets[i].level)));
  draw_bar_names (view, canvas, signal);
  draw_key (view, canvas, input, key, sets, n_sets);
  if (view->has_centre)
    scope_text (canvas, box->x + box->width + 30.0, box->y + box->height - canvas->text_size,
        (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_CENTER },
        is_ictcp ? "Ct \u2192  Cp \u2191" : "Cb \u2192  Cr \u2191");
}

static void
draw_centre_graticule (const View *view, ScopeCanvas *canvas, const HdrColorimetry *signal)
{
  const ScopeBox *box = &view->centre.box;
  const ScopeStyle style = { SCOPE_LABEL, SCOPE_ALIGN_CENTER };
  const double x = box->x + box->width / 2.0;

  draw_dial (&view->centre, canvas, signal);
  for (int ring = 1; ring <= 2; ring++) {
    add_circle (&view->centre, canvas, 0.02 * ring);
    scope_stroke (canvas, SCOPE_FAINT_GRID, 1.0);
  }
  scope_text (canvas, x, box->y - canvas->text_size,
      (ScopeStyle){ SCOPE_WHITE, SCOPE_ALIGN_CENTER },
      "Centre, \u00d7" G_STRINGIFY (MAGNIFICATION));
  scope_text (canvas, x, box->y + box->height + canvas->text_size, style, "Rings at 2 and 4 %");
}

/* The hue of a colour of middling luma. */
static void
tint (ScopePoint value, double rgb[3])
{
  rgb[0] = 0.3 + 1.57 * value.y;
  rgb[1] = 0.3 - 0.19 * value.x - 0.47 * value.y;
  rgb[2] = 0.3 + 1.86 * value.x;
}

static gpointer
view_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  View *view = g_new0 (View, 1);
  const GstHdrStream *input = &setup->input;
  const HdrScatter *const plots[] = { &view->whole.counts, &view->centre.counts };
  const gboolean is_small = scope_box_is_small (canvas, box);
  const double size = fmin (box.height, (is_small ? SMALL_DIAL_SHARE : DIAL_SHARE) * box.width);
  const ScopeBox whole = { box.x + (box.width - size) / 2.0 + (is_small ? 0.15 * box.width : 0.0),
    box.y + (box.height - size) / 2.0, size, size };
  const double side = size / 2.0 - SCOPE_MARGIN;

  view->has_centre = !is_small;
  scope_scatter_init (&view->whole, setup, canvas, whole, (ScopePoint){ 0 }, REACH, tint);
  draw_graticule (
      view, canvas, input, (ScopeBox){ whole.x - (is_small ? 0.56 * size : size / 2.0), whole.y });
  if (view->has_centre) {
    /* The magnification is on the screen, where this plot is smaller. */
    scope_scatter_init (&view->centre, setup, canvas,
        (ScopeBox){ whole.x + size + SCOPE_MARGIN, whole.y + (size - side) / 2.0, side, side },
        (ScopePoint){ 0 }, REACH / MAGNIFICATION * side / size, tint);
    view->centre.is_round = TRUE;
    draw_centre_graticule (view, canvas, &input->color);
  }
  view->vectors =
      hdr_vectors_new (setup->kernels, input->format, input->color, plots, 1 + view->has_centre);
  return view;
}

static void
view_free (gpointer data)
{
  View *view = data;

  hdr_vectors_free (view->vectors);
  scope_scatter_clear (&view->whole);
  scope_scatter_clear (&view->centre);
  g_free (view);
}

static void
view_read (gpointer data, HdrRowStage *source, const HdrRect *area)
{
  hdr_vectors_read (((View *) data)->vectors, source, area);
}

static void
view_draw (gpointer data, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  const View *view = data;
  const double n_samples = hdr_vectors_total (frame, &status->area);

  scope_scatter_draw (&view->whole, canvas, n_samples);
  if (view->has_centre)
    scope_scatter_draw (&view->centre, canvas, n_samples);
}

const ScopeViewClass scope_vectorscope_view = { view_create, view_free, NULL, view_read,
  view_draw };
