/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/difference.h"

#include <math.h>

#include "color/encoding.h"

static void
to_ictcp (const double rgb[3], double ictcp[3])
{
  const HdrMatrix lms = hdr_lms_from_rgb (), opponent = hdr_ictcp_from_lms (HDR_TRANSFER_PQ);

  for (int c = 0; c < 3; c++)
    ictcp[c] = rgb[c];
  hdr_matrix_apply (&lms, ictcp);
  for (int c = 0; c < 3; c++)
    ictcp[c] = hdr_pq_inverse_eotf (ictcp[c]);
  hdr_matrix_apply (&opponent, ictcp);
}

double
hdr_delta_e_itp (const double a[3], const double b[3])
{
  double p[3], q[3];

  to_ictcp (a, p);
  to_ictcp (b, q);
  return 720 * hypot (hypot (p[0] - q[0], 0.5 * (p[1] - q[1])), p[2] - q[2]);
}
