/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Colour difference (BT.2124). */
#pragma once

/* Delta E ITP between two colours given as BT.2020 display light in cd/m2. About 1 is just
 * noticeable. */
double hdr_delta_e_itp (const double a[3], const double b[3]);
