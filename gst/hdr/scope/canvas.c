/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/canvas.h"

#include <math.h>
#include <string.h>

#define MIN_WIDTH 640.0
#define MIN_HEIGHT 360.0
#define FONT "DejaVu Sans"
#define DIGIT_HEIGHT 0.73 /* of the font's size */

void
scope_canvas_load_fonts (void)
{
  ScopeCanvas canvas;

  scope_canvas_init (&canvas, 1, 1, 1.0);
  scope_text_width (&canvas, (ScopeStyle){ .bold = FALSE }, "0");
  scope_text_width (&canvas, (ScopeStyle){ .bold = TRUE }, "0");
  scope_canvas_clear (&canvas);
}

void
scope_canvas_init (ScopeCanvas *canvas, int width, int height, double pixel_aspect)
{
  const int stride = width * (int) sizeof (ScopeColor);
  guint8 *pixels = g_malloc0_n (height, stride);
  cairo_surface_t *surface =
      cairo_image_surface_create_for_data (pixels, CAIRO_FORMAT_RGB24, width, height, stride);
  cairo_font_options_t *options = cairo_font_options_create ();

  canvas->frame = (HdrFrame){ hdr_format_from_name (G_BYTE_ORDER == G_BIG_ENDIAN ? "ARGB" : "BGRx"),
    width, height, { pixels }, { stride } };
  canvas->background = g_malloc0_n (height, stride);
  canvas->y_scale = fmin (width * pixel_aspect / MIN_WIDTH, height / MIN_HEIGHT);
  canvas->x_scale = canvas->y_scale / pixel_aspect;
  canvas->width = width / canvas->x_scale;
  canvas->height = height / canvas->y_scale;
  canvas->text_size = SCOPE_TEXT_SIZE;
  canvas->cr = cairo_create (surface);
  cairo_surface_destroy (surface);
  cairo_scale (canvas->cr, canvas->x_scale, canvas->y_scale);
  cairo_set_line_join (canvas->cr, CAIRO_LINE_JOIN_BEVEL);

  /* A desktop's subpixel text would put coloured fringes into video. */
  cairo_font_options_set_antialias (options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_style (options, CAIRO_HINT_STYLE_SLIGHT);
  cairo_set_font_options (canvas->cr, options);
  cairo_font_options_destroy (options);
}

void
scope_canvas_clear (ScopeCanvas *canvas)
{
  g_clear_pointer (&canvas->cr, cairo_destroy);
  g_clear_pointer (&canvas->frame.data[0], g_free);
  g_clear_pointer (&canvas->background, g_free);
}

void
scope_canvas_lock (ScopeCanvas *canvas)
{
  cairo_surface_flush (cairo_get_target (canvas->cr));
}

void
scope_canvas_unlock (ScopeCanvas *canvas)
{
  cairo_surface_mark_dirty (cairo_get_target (canvas->cr));
}

void
scope_canvas_save_background (ScopeCanvas *canvas)
{
  const HdrFrame *frame = &canvas->frame;

  scope_canvas_lock (canvas);
  memcpy (canvas->background, frame->data[0], frame->stride[0] * frame->height);
  scope_canvas_unlock (canvas);
}

typedef struct {
  const ScopeCanvas *canvas;
  const HdrFrame *out;
} Finish;

/* Cairo leaves the fourth byte undefined, and videoconvert takes BGRx's for alpha. */
static void
copy_opaque (guint8 *restrict out, const ScopeColor *restrict pixels, int n)
{
  for (int x = 0; x < n; x++) {
    const ScopeColor pixel = pixels[x] | 0xff000000;

    memcpy (out + x * sizeof pixel, &pixel, sizeof pixel);
  }
}

static void
finish_rows (HdrSlice *slice, void *user_data)
{
  const Finish *finish = user_data;
  const HdrFrame *frame = &finish->canvas->frame, *out = finish->out;

  for (int y = slice->first_row; y < slice->end_row; y++) {
    ScopeColor *pixels = scope_region_row (frame, y);

    if (out)
      copy_opaque (out->data[0] + y * out->stride[0], pixels, frame->width);
    memcpy (pixels, finish->canvas->background + y * frame->stride[0], frame->stride[0]);
  }
}

void
scope_canvas_finish (ScopeCanvas *canvas, HdrEngine *engine, const HdrFrame *out)
{
  Finish finish = { canvas, out };

  scope_canvas_lock (canvas);
  hdr_engine_run (engine, hdr_frame_slicing (&canvas->frame), finish_rows, &finish);
  scope_canvas_unlock (canvas);
}

static int
pixel_within (double position, int min, int max)
{
  return (int) fmin (fmax (round (position), min), max);
}

static cairo_rectangle_int_t
pixels_of (const ScopeCanvas *canvas, ScopeBox box)
{
  const int width = canvas->frame.width, height = canvas->frame.height;
  const int x = pixel_within (box.x * canvas->x_scale, 0, width - 1);
  const int y = pixel_within (box.y * canvas->y_scale, 0, height - 1);

  return (cairo_rectangle_int_t){ x, y,
    pixel_within ((box.x + box.width) * canvas->x_scale, x + 1, width) - x,
    pixel_within ((box.y + box.height) * canvas->y_scale, y + 1, height) - y };
}

HdrFrame
scope_canvas_region (const ScopeCanvas *canvas, ScopeBox box)
{
  const cairo_rectangle_int_t pixels = pixels_of (canvas, box);
  HdrFrame region = canvas->frame;

  region.data[0] = (guint8 *) (scope_region_row (&canvas->frame, pixels.y) + pixels.x);
  region.width = pixels.width;
  region.height = pixels.height;
  return region;
}

void
scope_set_color (ScopeCanvas *canvas, ScopeColor color)
{
  cairo_set_source_rgb (canvas->cr, (color >> 16 & 0xff) / 255.0, (color >> 8 & 0xff) / 255.0,
      (color & 0xff) / 255.0);
}

ScopeBox
scope_snap (const ScopeCanvas *canvas, ScopeBox box)
{
  const cairo_rectangle_int_t pixels = pixels_of (canvas, box);

  return (ScopeBox){ pixels.x / canvas->x_scale, pixels.y / canvas->y_scale,
    pixels.width / canvas->x_scale, pixels.height / canvas->y_scale };
}

void
scope_fill (ScopeCanvas *canvas, ScopeBox box, ScopeColor color)
{
  box = scope_snap (canvas, box);
  scope_set_color (canvas, color);
  cairo_rectangle (canvas->cr, box.x, box.y, box.width, box.height);
  cairo_fill (canvas->cr);
}

void
scope_stroke (ScopeCanvas *canvas, ScopeColor color, double width)
{
  scope_set_color (canvas, color);
  cairo_set_line_width (canvas->cr, fmax (width, 1.0 / canvas->y_scale));
  cairo_stroke (canvas->cr);
}

static double
size_of (const ScopeCanvas *canvas, ScopeStyle style)
{
  return style.size > 0.0 ? style.size : canvas->text_size;
}

/* Leaves the style's font selected. */
double
scope_text_width (ScopeCanvas *canvas, ScopeStyle style, const char *text)
{
  cairo_text_extents_t extents;

  cairo_select_font_face (canvas->cr, FONT, CAIRO_FONT_SLANT_NORMAL,
      style.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size (canvas->cr, size_of (canvas, style));
  cairo_text_extents (canvas->cr, text, &extents);
  return extents.x_advance;
}

double
scope_text (ScopeCanvas *canvas, double x, double y, ScopeStyle style, const char *text)
{
  static const double before[] = {
    [SCOPE_ALIGN_LEFT] = 0.0, [SCOPE_ALIGN_CENTER] = 0.5, [SCOPE_ALIGN_RIGHT] = 1.0
  };
  const double width = scope_text_width (canvas, style, text);

  scope_set_color (canvas, style.color);
  cairo_move_to (canvas->cr, x - before[style.align] * width,
      y + DIGIT_HEIGHT * size_of (canvas, style) / 2.0);
  cairo_show_text (canvas->cr, text);
  cairo_new_path (canvas->cr);
  return width;
}

ScopeNumber
scope_reading (double value)
{
  const char *format = value < 9.995 ? "%.2f" : value < 99.95 ? "%.1f" : "%.0f";
  ScopeNumber number;

  g_ascii_formatd (number.text, sizeof number.text, format, value);
  return number;
}

ScopeNumber
scope_label (double value)
{
  ScopeNumber number;

  g_ascii_formatd (number.text, sizeof number.text, value < 100.0 ? "%.3g" : "%.0f", value);
  return number;
}

ScopeNumber
scope_share (double percent)
{
  ScopeNumber number =
      percent > 0.0 && percent < 0.01 ? (ScopeNumber){ "<0.01" } : scope_reading (percent);

  g_strlcat (number.text, " %", sizeof number.text);
  return number;
}
