/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pixel formats, and pictures in memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HDR_MAX_DIMENSION 16384

typedef enum {
  HDR_PACKING_BYTES, /* each sample is a byte */
  HDR_PACKING_WORDS, /* each sample is in a little-endian 16-bit word */
  HDR_PACKING_V210,
  HDR_PACKING_UYVP,
  HDR_PACKING_R210,
  HDR_PACKING_Y410,
  HDR_PACKING_FLOATS, /* native floats, not quantised; alpha is 0..1 */
} HdrPacking;

/* Where a component's samples are, counted in the packing's units. A step of 0 means absent. */
typedef struct {
  uint8_t plane, offset, step;
} HdrComponent;

#define HDR_ALPHA 3

/* The engine reads and writes the first two kinds directly. */
typedef enum {
  HDR_FORMAT_PREFERRED, /* widely used, so it wins a tie between formats that lose the same */
  HDR_FORMAT_NATIVE,
  HDR_FORMAT_REPACKED, /* a planar stand-in for a layout that the engine does not know */
} HdrFormatRank;

typedef struct {
  const char *name; /* GStreamer's */
  HdrPacking packing;
  uint8_t depth;
  uint8_t shift; /* unused low bits of a word */
  bool is_rgb;
  bool has_alpha;
  uint8_t x_sub, y_sub;       /* log2 of the chroma subsampling */
  HdrComponent components[4]; /* R, G, B or Y', Cb, Cr; then alpha or padding */
  HdrFormatRank rank;
} HdrFormat;

typedef enum {
  HDR_SCAN_PROGRESSIVE,
  HDR_SCAN_INTERLEAVED, /* two fields on alternate rows */
  HDR_SCAN_TOP_FIELD,   /* one field alone; the height is the field's */
  HDR_SCAN_BOTTOM_FIELD,
} HdrScan;

/* Where subsampled chroma lies. All false is BT.2100's top left. */
typedef struct {
  bool x_centered, y_centered;
} HdrSiting;

typedef struct {
  const HdrFormat *format;
  int width, height;
  uint8_t *data[4];
  ptrdiff_t stride[4]; /* in bytes; no alignment or padding is needed */
  HdrScan scan;
  HdrSiting siting;
  int chroma_height; /* rows in a 4:2:0 chroma plane; 0 stands for half the height, rounded up */
  bool is_premultiplied;
} HdrFrame;

/* Interleaved floats, for exchange with linear-light files. They have no GStreamer caps. */
extern const HdrFormat hdr_format_rgba_float;

/* The formats that have a GStreamer name, best first. NULL past the end. */
const HdrFormat *hdr_format_nth (int index);
const HdrFormat *hdr_format_from_name (const char *name);
/* A planar format with the depth and components of `format`, and this subsampling. It is for rows
 * between two stages, and has no GStreamer caps. */
HdrFormat hdr_format_planar (const HdrFormat *format, int x_sub, int y_sub);
int hdr_format_n_planes (const HdrFormat *format);
/* Whether the plane holds subsampled chroma and nothing else. */
bool hdr_format_plane_is_chroma (const HdrFormat *format, int plane);
/* The bytes of a row that the engine reads or writes. */
size_t hdr_format_row_bytes (const HdrFormat *format, int plane, int width);
int hdr_format_chroma_width (const HdrFormat *format, int width);

int hdr_frame_plane_height (const HdrFrame *frame, int plane);
/* A view of one field (0 is the top) of an interleaved frame. */
HdrFrame hdr_frame_field (const HdrFrame *frame, int field);
