/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keys a layer into a programme's picture, in that picture's own format.
 *
 * The key is applied to the signal, as a vision mixer does: programme + key (fill - programme).
 * With premultiplied fill that is fill + (1 - key) programme, clamped to the legal codes. A sample
 * changes only if a pixel that it belongs to is not clear. The result is the same whether or not
 * the layer is cached. */
#pragma once

#include "blend/layer.h"

typedef struct {
  int x, y;       /* of the layer's top left pixel, in the programme's frame; may be off screen */
  double opacity; /* from 0 to 1 */
} HdrLayerPlacement;

/* False if blending is sure to leave a frame of this size as it is. */
bool hdr_layer_is_visible (
    const HdrLayer *layer, HdrLayerPlacement placement, int width, int height);

/* Keys the layer's columns `start` to `end` - 1 into the source. They lie within the layer's
 * bounds, and are all on screen. Interlaced 4:2:0 comes field by field. */
HdrRowStage *hdr_blend_stage (
    HdrRowStage *source, const HdrLayer *layer, HdrLayerPlacement placement, int start, int end);
/* Unpacks, blends and packs again those parts of the programme that lie under a key. */
void hdr_blend_picture (HdrEngine *engine, const HdrLayer *layer, HdrLayerPlacement placement,
    const HdrFrame *programme);
