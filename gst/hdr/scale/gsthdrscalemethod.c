/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scale/gsthdrscalemethod.h"

#include "scale/resampler.h"

GST_HDR_DEFINE_ENUM (gst_hdr_scale_method_get_type, "GstHdrScaleMethod",
    { HDR_SCALE_LANCZOS, "Lanczos with three lobes: the sharpest", "lanczos" },
    { HDR_SCALE_SPLINE36, "Nearly as sharp, and rings a little less", "spline36" },
    { HDR_SCALE_BICUBIC, "Catmull-Rom: softer, and rings less", "bicubic" },
    { HDR_SCALE_BILINEAR, "The softest, and never rings", "bilinear" });
