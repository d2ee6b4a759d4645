/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The attributes that give an OpenEXR file its primaries and white. */
#pragma once

#include "hdr/stills/exr/exr-context.h"
#include "hdr/stills/exr/exr-light.h"

G_BEGIN_DECLS

/* Sets the light's primaries, white and neutral. Returns a warning to free, or NULL. */
gchar *hdr_exr_read_color_space (const HdrExr *exr, int part, HdrLinearLight *light);

G_END_DECLS
