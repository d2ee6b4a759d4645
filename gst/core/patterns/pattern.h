/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A test pattern as a list of rectangles, which is cheap to make and to compare. */
#pragma once

#include "color/colorimetry.h"

#define HDR_PATTERN_MAX_PATCHES 256

/* The standards give their layouts for this size. */
#define HDR_LAYOUT_WIDTH 1920
#define HDR_LAYOUT_HEIGHT 1080

/* What a pattern is made for. HLG and PQ are on BT.2020 primaries; the encoding is not ICtCp. */
typedef struct {
  int width, height, depth; /* pixels, pixels and bits */
  HdrColorimetry color;
} HdrCanvas;

/* The right and bottom edges are outside it. */
typedef struct {
  int left, top, right, bottom;
} HdrBox;

/* R'G'B' signal: 0 is black and 1 is 100%. */
typedef struct {
  double rgb[3];
} HdrSignalColor;

typedef struct {
  HdrBox box;
  HdrSignalColor color; /* at the left edge */
  int n_steps;          /* 1 for a flat patch */
  double step;          /* what each step to the right adds to R', G' and B' */
} HdrPatch;

/* Later patches cover earlier ones. */
typedef struct {
  HdrCanvas canvas;
  int n_patches;
  HdrPatch patches[HDR_PATTERN_MAX_PATCHES];
} HdrPattern;

HdrSignalColor hdr_signal_grey (double level);
/* The level of a narrow-range 10-bit code. */
double hdr_narrow_level (int code);
/* Scales a coordinate, and rounds it to the nearest pixel. */
int hdr_scale_edge (int edge, int from_size, int to_size);
/* A box of the 1920x1080 layout on this canvas. */
HdrBox hdr_canvas_scale (const HdrCanvas *canvas, HdrBox box);

/* Starts a pattern that is all black. */
void hdr_pattern_init (HdrPattern *pattern, const HdrCanvas *canvas);
/* `box` is in the canvas's pixels. A pattern has room for HDR_PATTERN_MAX_PATCHES. */
void hdr_pattern_add (HdrPattern *pattern, HdrBox box, HdrSignalColor color);
/* As hdr_pattern_add (), for a box of the 1920x1080 layout. */
void hdr_pattern_add_scaled (HdrPattern *pattern, HdrBox box, HdrSignalColor color);
/* Greys from `first` to `last` in `n_steps` levels, at least two, that share the box's width. */
void hdr_pattern_add_ramp (HdrPattern *pattern, HdrBox box, double first, double last, int n_steps);

/* The rows in which two patterns for one canvas may differ. False if there are none. */
bool hdr_pattern_changed_rows (const HdrPattern *a, const HdrPattern *b, int *top, int *bottom);
