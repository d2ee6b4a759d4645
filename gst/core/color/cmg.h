/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* China Media Group's level mapping (BT.2408 Annex 8). The Report gives five points each way; the
 * monotonic cubic through them is the project's own. Signals are 0..1 and not negative. */
#pragma once

/* The points between the ends, which both tables share. */
#define HDR_CMG_N_JOINTS 3
extern const double hdr_cmg_hlg_joints[HDR_CMG_N_JOINTS];

/* Table A8-1. The result stays at 109% for input above 100% HLG. */
double hdr_cmg_sdr_from_hlg (double hlg);
/* Table A8-2, continued in a straight line beyond 109%. Up to 90% it is the exact inverse of the
 * above. */
double hdr_cmg_hlg_from_sdr (double sdr);
