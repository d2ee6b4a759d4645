/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A fade to black. It mixes the signal, as a vision mixer does. */
#pragma once

#include "picture/coding.h"
#include "rows/engine.h"

/* Takes the picture's codes `amount` (0 to 1) of the way to black, in place. Alpha stays. */
void hdr_fade_picture (HdrEngine *engine, const HdrKernels *kernels, const HdrFrame *picture,
    HdrRange range, double amount);
