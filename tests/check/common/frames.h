/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pictures in memory, for the tests of row stages. */
#pragma once

#include "rows/stage.h"

/* Gives `shape` zeroed memory. Each plane is an allocation of its exact size, so that the sanitizer
 * sees any access beyond. */
HdrFrame test_frame_new (HdrFrame shape);
void test_frame_free (const HdrFrame *frame);
const HdrFormat *test_random_format (GRand *rng);

/* The codes of a picture or of a stage. A component that it lacks has no rows. */
typedef struct {
  int width[4], height[4];
  uint16_t *codes[4];
} TestPlanes;

TestPlanes test_planes_new (const HdrFrame *shape);
void test_planes_free (const TestPlanes *planes);
/* Beyond the edges it is the nearest code. */
uint16_t *test_planes_at (const TestPlanes *planes, int c, int x, int y);
/* Pulls every row in a random order, and straight into the planes if the stage allows that. */
TestPlanes test_planes_pull (HdrRowStage *stage, GRand *rng);
/* Packs the planes, and sets bits above the depth where the format has room for them. */
void test_planes_pack (const TestPlanes *planes, const HdrFrame *frame);

/* A first stage with the rows of `frame`. At random, it hides the frame's memory. */
HdrRowStage *test_source_stage (
    HdrSlice *slice, const HdrKernels *kernels, const HdrFrame *frame, GRand *rng);

typedef void (*TestSliceFunc) (HdrSlice *slice, const HdrKernels *kernels, GRand *rng);

/* Calls `func` with each of `n` slices, whose memory has been used, if the back end can run. */
void test_run_slices (HdrBackend backend, int n, TestSliceFunc func);
