/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Scales a layer. This is built only with zimg. */
#pragma once

#include "blend/layer.h"

/* It keeps the filters from one picture to the next. */
typedef struct HdrResizer HdrResizer;

HdrResizer *hdr_resizer_new (void);
void hdr_resizer_free (HdrResizer *resizer);

/* Scales the layer's picture to `width` by `height`, each from 1 to HDR_MAX_DIMENSION, and makes
 * the layer the `part` of the result. That takes 8 bytes for each pixel of the part, and the
 * picture's memory is not read again. False, with a clear layer, if there is no memory. */
bool hdr_layer_resize (
    HdrLayer *layer, HdrEngine *engine, HdrResizer *resizer, int width, int height, HdrRect part);
