/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A .cube file that lasts as long as its variable. */
#pragma once

#include "run.h"

#define TEST_CUBE_IDENTITY "LUT_3D_SIZE 2\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n0 0 1\n1 0 1\n0 1 1\n1 1 1\n"
#define TEST_CUBE_HALF "LUT_1D_SIZE 2\n0 0 0\n0.5 0.5 0.5\n"

typedef struct {
  char *folder, *path;
} TestCube;

TestCube *test_cube_new (const char *text);
void test_cube_free (TestCube *cube);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestCube, test_cube_free)

/* A run of hdrlut on a file, with further `properties`. */
TestRun *test_cube_run (const char *path, const char *properties, const char *output_fields);
/* One 10-bit Y'CbCr colour through a run. */
TestPixel test_cube_push (TestRun *run, TestPixel pixel, const char *fields);

#define TEST_CUBE_GREY(code) TEST_PIXEL (code, 512, 512)
