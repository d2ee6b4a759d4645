/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Takes a picture to another scan, shape, size and signal, in one pass. It chains the other
 * libraries' stages, and converts the colours on the side that has fewer pixels:
 *
 *   deinterlace -> orient -> crop -> [convert] -> scale -> interlace -> [convert] -> legalise */
#pragma once

#include "color/colorimetry.h"
#include "interlace/deinterlace.h"
#include "picture/rect.h"
#include "recipe/recipe.h"
#include "rows/orient.h"
#include "scale/scaler.h"

typedef struct {
  /* Whole frames, with no memory. The input counts as progressive; the output may be interleaved.
   */
  HdrFrame in, out;
  HdrColorimetry in_color, out_color;
  HdrOrientation orientation;
  HdrRect crop;  /* the part of the oriented input that is shown */
  HdrRect place; /* the part of the output that it fills */
  HdrScaleMethod method;
  bool keeps_fields; /* each field goes out as it came; only if the geometry is unchanged */
} HdrReformatSetup;

/* Sets `crop` to all of the oriented input, and `place` to all of the output. `aspect` is how many
 * times as wide the picture's shape is as the output's. The first then shrinks to keep that shape
 * if `crops`, and otherwise the second does. */
void hdr_reformat_fit (HdrReformatSetup *setup, double aspect, bool crops);
/* Whether every pixel stays where it is. */
bool hdr_reformat_keeps_geometry (const HdrReformatSetup *setup);

typedef struct HdrReformatter HdrReformatter;

HdrReformatter *hdr_reformatter_new (void);
void hdr_reformatter_free (HdrReformatter *self);
/* This is cheap if only the recipe has changed. */
void hdr_reformatter_configure (HdrReformatter *self, const HdrKernels *kernels,
    const HdrReformatSetup *setup, const HdrRecipe *recipe, bool dithers);

/* The middle picture of `in` is a progressive frame or a field. The others are the fields around
 * such a field, or NULL. `out` is the output's frame, or one of its fields if it is interleaved;
 * `first_field` is then the one that is shown first. False if there is no memory for the filters.
 */
bool hdr_reformat_picture (HdrEngine *engine, HdrReformatter *self,
    const HdrFrame *const in[HDR_DEINTERLACE_FIELDS], const HdrFrame *out, int first_field);
