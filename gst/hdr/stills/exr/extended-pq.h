/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* PQ's formula, carried on above 100%, where a display would clip. With it a file keeps the
 * super-whites of narrow-range PQ, such as the 109% step of the BT.2111 bars. */
#pragma once

#include "recipe/recipe.h"

/* About 60000 cd/m2: a half float holds it in any normalization. */
#define HDR_EXTENDED_PQ_MAX 1.18

/* R'G'B' to display light in cd/m2, or to the scene light of BT.2100's reference OOTF; and back. */
void hdr_extended_pq_add_decoding (HdrRecipe *recipe, bool is_scene);
void hdr_extended_pq_add_encoding (HdrRecipe *recipe, bool is_scene);
