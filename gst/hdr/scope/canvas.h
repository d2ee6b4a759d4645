/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The picture that the scope draws on. Layout is in units of which there are at least 640 by 360,
 * whatever the size in pixels, so that every size looks alike. */
#pragma once

#include <cairo.h>
#include <glib.h>

#include "rows/engine.h"

/* 0xRRGGBB */
typedef guint32 ScopeColor;

#define SCOPE_BLACK 0x000000
#define SCOPE_PANEL 0x1c1f24
#define SCOPE_PLOT 0x0b0d10
#define SCOPE_FAINT_GRID 0x2c3036
#define SCOPE_GRID 0x454a52
#define SCOPE_LABEL 0xb4bac4
#define SCOPE_WHITE 0xffffff
#define SCOPE_GREEN 0x4cd964
#define SCOPE_AMBER 0xffc233
#define SCOPE_RED 0xff5147

#define SCOPE_MAX_SIZE 8192 /* of the canvas, in pixels */
#define SCOPE_TEXT_SIZE 12.0
#define SCOPE_SMALL_TEXT_SIZE 10.0
#define SCOPE_MARGIN 6.0
#define SCOPE_NITS "cd/m\u00b2"

typedef struct {
  double x, y, width, height;
} ScopeBox;

typedef enum {
  SCOPE_ALIGN_LEFT,
  SCOPE_ALIGN_CENTER,
  SCOPE_ALIGN_RIGHT,
} ScopeAlign;

typedef struct {
  ScopeColor color;
  ScopeAlign align;
  gboolean bold;
  double size; /* 0 for the canvas's text_size */
} ScopeStyle;

typedef struct {
  cairo_t *cr;
  double width, height;    /* in units */
  double x_scale, y_scale; /* pixels to a unit */
  double text_size;
  HdrFrame frame; /* its words are ScopeColors */
  guint8 *background;
} ScopeCanvas;

/* Finds the fonts, which can take seconds the first time. Call it before pictures flow. */
void scope_canvas_load_fonts (void);

/* `pixel_aspect` is a pixel's width over its height. */
void scope_canvas_init (ScopeCanvas *canvas, int width, int height, double pixel_aspect);
void scope_canvas_clear (ScopeCanvas *canvas);
/* Keeps what has been drawn so far, for every picture to start from. */
void scope_canvas_save_background (ScopeCanvas *canvas);
/* Brings the background back. Unless `out` is NULL, the picture is first copied there, opaque. */
void scope_canvas_finish (ScopeCanvas *canvas, HdrEngine *engine, const HdrFrame *out);

/* The pixels of a box: at least one, and all on the canvas. Touch them only between lock and
 * unlock. */
HdrFrame scope_canvas_region (const ScopeCanvas *canvas, ScopeBox box);
void scope_canvas_lock (ScopeCanvas *canvas);
void scope_canvas_unlock (ScopeCanvas *canvas);

static inline ScopeColor *
scope_region_row (const HdrFrame *region, int y)
{
  return (ScopeColor *) (region->data[0] + y * region->stride[0]);
}

void scope_set_color (ScopeCanvas *canvas, ScopeColor color);
/* On whole pixels, so that edges are sharp. */
void scope_fill (ScopeCanvas *canvas, ScopeBox box, ScopeColor color);
/* Where the pixels of a box really lie. */
ScopeBox scope_snap (const ScopeCanvas *canvas, ScopeBox box);
/* Strokes and clears the current path, at least a pixel wide. */
void scope_stroke (ScopeCanvas *canvas, ScopeColor color, double width);
/* `y` is the middle of a digit. Returns the text's width. */
double scope_text (ScopeCanvas *canvas, double x, double y, ScopeStyle style, const char *text);
double scope_text_width (ScopeCanvas *canvas, ScopeStyle style, const char *text);

typedef struct {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
} ScopeNumber;

/* With a point in every locale. A reading has about three digits; a label has no trailing zeros. */
ScopeNumber scope_reading (double value);
ScopeNumber scope_label (double value);
/* A reading and its percent sign. Only nothing at all reads as zero. */
ScopeNumber scope_share (double percent);
