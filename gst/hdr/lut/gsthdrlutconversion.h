/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdrlut makes of a table and its settings: the output's signal, and the recipe. */
#pragma once

#include "cube/stages.h"
#include "hdr/base/gsthdrconverter.h"
#include "hdr/lut/gsthdrlutstore.h"

G_BEGIN_DECLS

typedef enum {
  GST_HDR_LUT_BEYOND_HOLD,
  GST_HDR_LUT_BEYOND_EXTRAPOLATE,
} GstHdrLutBeyond;

/* The element's own properties. */
typedef struct {
  gchar location[GST_HDR_PATH_SIZE];
  GstHdrLutBeyond beyond;
  GstHdrSignal target;
  HdrCubeOptions options;
} GstHdrLutRequest;

/* The properties that outweigh what a file says of itself. */
typedef enum {
  GST_HDR_LUT_OVERRIDE_INPUT = 1 << 0,
  GST_HDR_LUT_OVERRIDE_TARGET = 1 << 1,
  GST_HDR_LUT_OVERRIDE_INPUT_SCALE = 1 << 2,
  GST_HDR_LUT_OVERRIDE_OUTPUT_SCALE = 1 << 3,
} GstHdrLutOverrides;

/* A table, and the properties that belong with it. They reach the streaming thread as one. */
typedef struct {
  guint64 serial;
  GstHdrSignal target;
  HdrCubeOptions options;
  GstHdrLutOverrides inherited; /* those that were set for an earlier file, and not for this */
  gdouble white;                /* the output signal for 100% white; 1 is peak */
  gchar description[GST_HDR_TEXT_SIZE]; /* the scales in force, and the file's name */
} GstHdrLutChoice;

typedef struct {
  GstHdrConverterSettings converter;
  GstHdrLutRequest request;
  GstHdrLutChoice choice; /* the latest request that has loaded */
} GstHdrLutSettings;

void gst_hdr_lut_choose_file (GstHdrLutChoice *choice, const GstHdrLutFile *file);

/* GstHdrConverterClass's functions of these names. */
gboolean gst_hdr_lut_list_targets (GstHdrConverter *converter, gconstpointer settings,
    const GstHdrStream *input, GstHdrTargets *targets, GError **error);
void gst_hdr_lut_describe (
    gconstpointer settings, const GstHdrStream *input, const GstHdrStream *output, GString *text);

void gst_hdr_lut_add_stages (HdrRecipe *recipe, const HdrCube *cube, const HdrCubeOptions *options,
    const GstHdrStream *input, const GstHdrStream *output);
/* Posts a warning, once for each file, for each sign that it is being used wrongly. */
void gst_hdr_lut_warn_of_misuse (GstElement *element, GstHdrLutFile *file,
    const GstHdrLutSettings *settings, const GstHdrStream *input, const GstHdrStream *output);

G_END_DECLS
