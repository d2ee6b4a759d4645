/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The picture in grey, with the luminances of BT.2408 Tables 1 and 2 in colour. */
#include <math.h>
#include <string.h>

#include "hdr/scope/preview.h"

#define LEGEND_WIDTH 212.0
#define RANGE_WIDTH 66.0
#define SWATCH_WIDTH 14.0
#define MAX_ROW_HEIGHT 20.0
#define MAX_BANDS 17

/* Colours are looked up by the top bits of a float. Eight bits of mantissa hold every edge of a
 * band exactly, but the one of black. */
#define DROPPED_BITS 15
#define DARKEST 0x1p-10f
#define N_COLORS (24 << 8)

typedef struct {
  double from, to; /* cd/m2 */
  ScopeColor color;
  const char *range, *name;
} Band;

static const Band coarse_highlights[] = {
  { 1008.0, INFINITY, 0xff2a1e, ">1000", "Above 1000" },
  { 216.0, 1008.0, 0xff8c1a, "216\u20131000", "Highlights" },
};

/* Darker and redder up to 1000 cd/m2, and then in colours that no other band has. */
static const Band fine_highlights[] = {
  { 4032.0, INFINITY, 0xffffff, ">4000", "Above 4000" },
  { 2016.0, 4032.0, 0xb9a0ff, "2000\u20134000", "Above 2000" },
  { 1008.0, 2016.0, 0xe000ff, "1000\u20132000", "Above 1000" },
  { 600.0, 1008.0, 0x9c0a14, "600\u20131000", "Up to +2.3 stops" },
  { 400.0, 600.0, 0xf5321e, "400\u2013600", "Up to +1.6 stops" },
  { 300.0, 400.0, 0xff7d14, "300\u2013400", "Up to +1 stop" },
  { 216.0, 300.0, 0xffbe5a, "216\u2013300", "Up to +0.6 stop" },
};

/* The first band that holds a luminance gives its colour. Table 2's ranges overlap, so they are cut
 * where they meet. Table 1's single levels are about 1% of signal wide on each side. */
static const Band levels[] = {
  { 191.0, 216.0, 0xfff200, "203", "Reference white" },
  { 171.0, 188.0, 0x9ff3ff, "179", "90% chart white" },
  { 153.0, 171.0, 0x00b4d8, "162", "83% chart white" },
  { 85.0, 110.0, 0xffc4dd, "85\u2013110", "Light skin" },
  { 65.0, 85.0, 0xf25ca8, "65\u201385", "Light, medium skin" },
  { 40.0, 65.0, 0x3ed13e, "40\u201365", "Medium skin, grass" },
  { 30.0, 40.0, 0x14782a, "30\u201340", "Dark skin, grass" },
  { 24.0, 28.0, 0x2f6bff, "26", "18% grey card" },
  { 10.0, 30.0, 0x96562a, "10\u201330", "Dark skin" },
  { 0.0, 0.005, 0x5a1e96, "<0.005", "Black" },
};

G_STATIC_ASSERT (G_N_ELEMENTS (fine_highlights) + G_N_ELEMENTS (levels) == MAX_BANDS);

typedef struct {
  ScopePreview preview;
  Band bands[MAX_BANDS];
  int n_bands;
  HdrPlan to_luminance;
  ScopeColor colors[N_COLORS];
} View;

static inline gint32
bits_of (float value)
{
  gint32 bits;

  memcpy (&bits, &value, sizeof bits);
  return bits;
}

static inline int
index_of (float luminance)
{
  const int index =
      (MAX (bits_of (luminance), bits_of (DARKEST)) - bits_of (DARKEST)) >> DROPPED_BITS;

  return MIN (index, N_COLORS - 1);
}

static ScopeColor
color_of (const View *view, double luminance)
{
  const Band *bands = view->bands;

  for (int i = 0; i < view->n_bands; i++)
    if (luminance >= bands[i].from && luminance < bands[i].to)
      return bands[i].color;
  return 0x010101 * (ScopeColor) lround (210.0 * pow (luminance / HDR_REFERENCE_WHITE, 1.0 / 3.0));
}

static void
add_bands (View *view, const Band *bands, int n)
{
  memcpy (view->bands + view->n_bands, bands, n * sizeof *bands);
  view->n_bands += n;
}

static void
make_colors (View *view)
{
  for (int i = 0; i < N_COLORS; i++) {
    const gint32 bits = bits_of (DARKEST) + (i << DROPPED_BITS);
    float luminance;

    memcpy (&luminance, &bits, sizeof luminance);
    view->colors[i] = color_of (view, luminance);
  }
}

/* The tables give signal levels, which stay the same on any display. SDR is taken as mapped to HDR.
 */
static void
make_plan (View *view, const ScopeSetup *setup)
{
  const HdrColorimetry *signal = &setup->input.color;
  HdrDisplay display = hdr_display_reference (signal->transfer);
  HdrRecipe recipe = HDR_RECIPE_INIT;
  HdrMatrix to_luminance;

  if (signal->transfer == HDR_TRANSFER_SDR)
    display.peak = HDR_REFERENCE_WHITE;
  for (int i = 0; i < 3; i++)
    memcpy (to_luminance.m[i], hdr_luminance_weights, sizeof to_luminance.m[i]);
  hdr_light_add_stages (&recipe, signal, display);
  hdr_recipe_add_matrix (&recipe, to_luminance);
  hdr_plan_init (&view->to_luminance, setup->kernels, &recipe,
      (HdrCoding){ hdr_thumbnail_frame (view->preview.thumbnail)->format, signal->range },
      (HdrCoding){ NULL });
}

static void
draw_legend (const View *view, ScopeCanvas *canvas, ScopeBox box, const HdrColorimetry *signal)
{
  static const char *const notes[] = {
    [HDR_TRANSFER_SDR] = "SDR white taken as 203",
    [HDR_TRANSFER_HLG] = "On a 1000 " SCOPE_NITS " display",
    [HDR_TRANSFER_PQ] = "On a reference display",
  };
  const Band *bands = view->bands;
  const int n_bands = view->n_bands;
  const double row_height = fmin (floor (box.height / (n_bands + 2)), MAX_ROW_HEIGHT);
  const double swatch = box.x + RANGE_WIDTH + 4.0, name = swatch + SWATCH_WIDTH + 4.0;
  const ScopeStyle right = { SCOPE_LABEL, SCOPE_ALIGN_RIGHT };
  double y = box.y + (box.height - (n_bands + 1) * row_height) / 2.0;

  scope_text (canvas, box.x + RANGE_WIDTH, y, right, SCOPE_NITS);
  scope_text (canvas, name, y, (ScopeStyle){ SCOPE_LABEL }, "BT.2408 level");
  for (int i = 0; i < n_bands; i++) {
    y += row_height;
    scope_text (canvas, box.x + RANGE_WIDTH, y, right, bands[i].range);
    scope_fill (canvas, (ScopeBox){ swatch, y - 0.4 * row_height, SWATCH_WIDTH, 0.8 * row_height },
        bands[i].color);
    scope_text (canvas, name, y, (ScopeStyle){ SCOPE_WHITE }, bands[i].name);
  }
  scope_text (canvas, box.x + box.width / 2.0, y + row_height,
      (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_CENTER },
      signal->is_slog3 ? "As HLG at 1000 " SCOPE_NITS : notes[signal->transfer]);
}

static gpointer
view_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  View *view = g_aligned_alloc0 (1, sizeof *view, HDR_ALIGN);
  const gboolean is_fine = setup->false_color_scale == SCOPE_FALSE_COLOR_FINE;

  if (is_fine)
    add_bands (view, fine_highlights, G_N_ELEMENTS (fine_highlights));
  else
    add_bands (view, coarse_highlights, G_N_ELEMENTS (coarse_highlights));
  add_bands (view, levels, G_N_ELEMENTS (levels));
  box.width -= LEGEND_WIDTH;
  draw_legend (view, canvas, (ScopeBox){ box.x + box.width, box.y, LEGEND_WIDTH, box.height },
      &setup->input.color);
  /* The fine scale's longest ranges reach to the left of the legend. */
  box.width -= is_fine ? 2.0 * SCOPE_MARGIN : SCOPE_MARGIN;
  scope_preview_init (&view->preview, setup, canvas, box);
  make_plan (view, setup);
  make_colors (view);
  return view;
}

static void
view_free (gpointer data)
{
  View *view = data;

  scope_preview_clear (&view->preview);
  g_aligned_free (view);
}

static void
view_read (gpointer data, HdrRowStage *source, const HdrRect *area)
{
  hdr_thumbnail_read (((View *) data)->preview.thumbnail, source);
}

static void
color_span (const HdrSpan *span, void *user_data)
{
  const View *view = user_data;
  ScopeColor *pixels = scope_region_row (&view->preview.region, span->y) + span->x;

  for (int i = 0; i < span->n_even; i++)
    pixels[2 * i] = view->colors[index_of (span->even[0][i])];
  for (int i = 0; i < span->n_odd; i++)
    pixels[2 * i + 1] = view->colors[index_of (span->odd[0][i])];
}

static void
view_draw (gpointer data, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  View *view = data;
  HdrEngine *engine = view->preview.engine;
  const HdrFrame *small = hdr_thumbnail_frame (view->preview.thumbnail);

  scope_canvas_lock (canvas);
  hdr_scan_picture (engine, small, &(HdrScanner){ &view->to_luminance, 1, color_span, view });
  scope_canvas_unlock (canvas);
  scope_preview_outline (&view->preview, canvas, frame, &status->area);
}

const ScopeViewClass scope_false_color_view = { view_create, view_free, NULL, view_read,
  view_draw };
