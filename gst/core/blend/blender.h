/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keys layers into a programme's picture, in its own format and in place.
 *
 * The key is applied to the signal, as a vision mixer does: programme + key (fill - programme). A
 * sample changes only if the key of a pixel that it belongs to is not 0. */
#pragma once

#include "blend/layer.h"

typedef struct HdrBlender HdrBlender;

/* Of a layer's top left pixel, in pixels of the programme's frame; any part may be off screen. */
typedef struct {
  int x, y;
  double opacity;
} HdrPlacement;

/* For programmes and graphics up to `max_width` wide. With n_threads 0 it uses every core. */
HdrBlender *hdr_blender_new (int max_width, int n_threads);
void hdr_blender_free (HdrBlender *blender);
/* The engine for the layers to use. */
HdrEngine *hdr_blender_engine (const HdrBlender *blender);
/* The bytes that the blender holds. */
size_t hdr_blender_memory (const HdrBlender *blender);

/* False if blending is sure to leave a frame of this size as it is. */
bool hdr_layer_is_visible (const HdrLayer *layer, HdrPlacement placement, int width, int height);

/* This allocates nothing, and gives the same result on any number of threads, and whether or not
 * the layer is kept. */
void hdr_blend (
    HdrBlender *blender, const HdrLayer *layer, HdrPlacement placement, const HdrFrame *programme);
