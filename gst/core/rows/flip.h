/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Mirrors a progressive picture. Chroma keeps its siting: where the mirror would put it a pixel
 * away from there, each sample becomes the mean of two. */
#pragma once

#include "rows/stage.h"

/* Left for right. */
HdrRowStage *hdr_flip_x_stage (HdrRowStage *source);
/* Top for bottom. */
HdrRowStage *hdr_flip_y_stage (HdrRowStage *source);
