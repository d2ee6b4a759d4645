/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The methods that bring their own highlight curve: BT.2446 A and C, and BT.2408 Annex 8. Each goes
 * between SDR R'G'B' and BT.2020 display light in cd/m2. */
#pragma once

#include "methods/light-stages.h"

void hdr_bt2446a_add_up (HdrRecipe *recipe, const HdrColorimetry *sdr);
void hdr_bt2446a_add_down (HdrRecipe *recipe, const HdrColorimetry *sdr, HdrGamut gamut);
void hdr_bt2446c_add_up (HdrRecipe *recipe, const HdrColorimetry *sdr);
void hdr_bt2446c_add_down (HdrRecipe *recipe, const HdrColorimetry *sdr, HdrGamut gamut);
void hdr_cmg_add_up (HdrRecipe *recipe, const HdrColorimetry *sdr);
void hdr_cmg_add_down (HdrRecipe *recipe, const HdrColorimetry *sdr, HdrGamut gamut);
