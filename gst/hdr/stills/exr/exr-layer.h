/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which of an OpenEXR file's parts and channels are the picture. */
#pragma once

#include "hdr/stills/exr/exr-context.h"

G_BEGIN_DECLS

typedef struct {
  int part;
  int channels[4]; /* R, G, B and A in the part's list: all the same for grey, -1 for no alpha */
} HdrExrLayer;

/* `name` is a layer's or a part's. Without one: the first plain R, G, B or Y, else the only layer,
 * else the first that renderers' names mark as the finished picture. */
gboolean hdr_exr_find_layer (
    const HdrExr *exr, const gchar *name, HdrExrLayer *layer, GError **error);

G_END_DECLS
