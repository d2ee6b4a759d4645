/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Brings rounded codes into a legal range.
 *
 * Each chroma sample is scaled first, for the luma at its site. Then each pixel's luma is clamped
 * to what is legal with its chroma, interpolated as a decoder would. So every pixel is legal, and
 * not only those at chroma sites, and so is any mean of pixels, such as R 103's filter takes. */
#pragma once

#include "convert/plan.h"
#include "rows/stage.h"

/* The source is the plan's output, and the plan `legalizes`. */
HdrRowStage *hdr_legalize_stage (HdrRowStage *source, const HdrPlan *plan);
