/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a .cube file holds: a 1D table, a 3D table, or a 1D shaper and then a 3D table. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "recipe/table.h"

#define HDR_CUBE_MIN_SIZE 2
#define HDR_CUBE_MAX_SIZE_1D 65536
#define HDR_CUBE_MAX_SIZE_3D 256

#define HDR_CUBE_ERROR (hdr_cube_error_quark ())

typedef enum {
  HDR_CUBE_ERROR_NOT_FOUND,
  HDR_CUBE_ERROR_IO,
  HDR_CUBE_ERROR_INVALID,
  HDR_CUBE_ERROR_NO_MEMORY,
  HDR_CUBE_ERROR_CANCELLED,
} HdrCubeError;

/* How a table's numbers relate to the signal s, which is 0 at black and 1 at nominal peak: the
 * "processing range" of BT.2408 Table 12. */
typedef enum {
  HDR_CUBE_SCALE_AUTO,     /* not stated */
  HDR_CUBE_SCALE_NOMINAL,  /* s */
  HDR_CUBE_SCALE_EXTENDED, /* (64 + 876 s) / 1023 */
} HdrCubeScale;

typedef struct {
  int size; /* 0 if the file has no such table */
  HdrTableNode *nodes;
  double min[3], max[3]; /* the inputs at the first and last nodes */
} HdrCubeTable;

/* The code points of H.273. */
typedef struct {
  bool is_stated;
  int primaries, matrix, transfer;
} HdrCubeCicp;

/* What a file says of its input or its output. */
typedef struct {
  HdrCubeScale scale;
  HdrCubeScale commented_scale; /* by "# INPUT EXTENDED PROCESSING RANGE: 1" */
  char signal[16];              /* such as "hlg"; empty unless gst-hdr-cube wrote the file */
  HdrCubeCicp cicp;
} HdrCubeSide;

/* What a name or title suggests, as sets of 1 << HdrTransfer: "HLG2PQ" has an input and an output,
 * and "Warm HLG" a signal on either side. */
typedef struct {
  unsigned input, output, either;
} HdrCubeHints;

/* Reasons why a file that loads may not do what its maker meant. */
typedef enum {
  HDR_CUBE_DOUBT_UNUSED_1D_RANGE,
  HDR_CUBE_DOUBT_UNUSED_3D_RANGE,
  HDR_CUBE_DOUBT_INTEGER_CODES,
  HDR_CUBE_DOUBT_UNREADABLE_COMMENT,
  HDR_CUBE_DOUBT_SCALES_DISAGREE,
  HDR_CUBE_N_DOUBTS,
} HdrCubeDoubt;

typedef struct {
  HdrCubeTable table_1d, table_3d;
  HdrCubeSide input, output;
  HdrCubeHints hints;
  bool doubts[HDR_CUBE_N_DOUBTS];
  bool says_it_is_vlt;    /* by its name or heading */
  bool mentions_type_iii; /* in its name, title or comments */
  bool has_wide_domain;   /* as written, it takes input beyond 0..1 */
} HdrCube;

/* Starts a comment that records a side: "# gst-hdr input: hlg extended". */
#define HDR_CUBE_RECORD "gst-hdr"

GQuark hdr_cube_error_quark (void);

/* With no tables, and domains of 0..1. */
HdrCube *hdr_cube_new (void);
void hdr_cube_free (HdrCube *cube);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (HdrCube, hdr_cube_free)

size_t hdr_cube_n_nodes (int size, int dimensions);
/* Allocates the nodes for `table->size`, and leaves them unset. `dimensions` is 1 or 3. */
bool hdr_cube_table_allocate (HdrCubeTable *table, int dimensions, GError **error);
/* Where the `n`th node of a 3D table lies on each axis. */
void hdr_cube_node_position (int size, size_t n, int position[3]);

const char *hdr_cube_scale_name (HdrCubeScale scale);
/* Auto for any word but "nominal" and "extended". */
HdrCubeScale hdr_cube_scale_from_name (const char *name);
/* Between the signal and a table's number. Auto counts as nominal. */
double hdr_cube_scale_encode (HdrCubeScale scale, double signal);
double hdr_cube_scale_decode (HdrCubeScale scale, double value);
