/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The sizes in which kernels work. */
#pragma once

#define HDR_LANES 16 /* floats in the widest vector */
#define HDR_ALIGN 64

/* Divides the widths of HD, UHD and 8K, and keeps a tile in the first-level cache. */
#define HDR_TILE_PIXELS 960
