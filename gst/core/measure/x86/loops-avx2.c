/* SPDX-License-Identifier: LGPL-2.1-or-later */
#define HDR_LOOPS hdr_loops_avx2
#include "measure/loops-body.h"
