/* SPDX-License-Identifier: LGPL-2.1-or-later */
#define HDR_LOOPS hdr_loops_avx512
#include "measure/loops-body.h"
