/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The transfer functions of BT.2100 and BT.709. Each is mirrored for negative input
 * (BT.2408 5.3). Luminances are in cd/m2. */
#pragma once

typedef enum {
  HDR_TRANSFER_SDR,
  HDR_TRANSFER_HLG,
  HDR_TRANSFER_PQ,
} HdrTransfer;

#define HDR_PQ_PEAK 10000.0
#define HDR_HLG_PEAK 1000.0 /* the reference display of BT.2408 6.2 */
#define HDR_SDR_PEAK 100.0
#define HDR_REFERENCE_WHITE 203.0
#define HDR_REFERENCE_SURROUND 5.0
#define HDR_SDR_DISPLAY_GAMMA 2.4 /* BT.1886 */
#define HDR_SDR_SCENE_GAMMA 2.0   /* BT.2087 */

/* Decoded R'G'B' is clamped to this range, and no tighter. */
#define HDR_SIGNAL_MIN (-0.25)
#define HDR_SIGNAL_MAX 1.25

double hdr_mirrored_power (double x, double exponent);

/* Between a signal of 0..1 and luminance. Larger input is clamped. */
double hdr_pq_eotf (double signal);
double hdr_pq_inverse_eotf (double luminance);

/* The PQ reference OOTF is 100 V^2.4, where V is this camera curve of scene light (Table 4). */
#define HDR_PQ_CAMERA_TOE 0.0003024
double hdr_pq_camera_curve (double scene);
double hdr_pq_inverse_camera_curve (double v);

/* BT.2100 Table 5 */
#define HDR_HLG_A 0.17883277
#define HDR_HLG_B (1 - 4 * HDR_HLG_A)
#define HDR_HLG_C (0.5 - HDR_HLG_A * log (4 * HDR_HLG_A))

/* Scene light 0..1 to signal and back; both continue above 1. */
double hdr_hlg_oetf (double scene);
double hdr_hlg_inverse_oetf (double signal);
/* System gamma for a display's peak and surround (Table 5, and BT.2390 6.2's product form). */
double hdr_hlg_gamma (double peak, double surround);
/* Beta of Table 5: the display shows max (0, (1 - beta) E' + beta). */
double hdr_hlg_black_lift (double peak, double black, double gamma);
/* The luminance of an HLG grey on a display with no black lift in the reference surround. */
double hdr_hlg_grey_luminance (double signal, double peak);
double hdr_hlg_grey_signal (double luminance, double peak);
