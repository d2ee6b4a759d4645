/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The conversions that are held to the reference model. */
#pragma once

#include "reference.h"
#include "run.h"

#define TAG_SDR "bt709"
#define TAG_SDR_2020 "bt2020-10"
#define TAG_HLG "bt2100-hlg"
#define TAG_PQ "bt2100-pq"
#define TAG_HLG_ICTCP "2:0:15:7"
#define TAG_PQ_ICTCP "2:0:14:7"

typedef struct {
  const char *group;
  char description[160];
  const char *in, *out; /* colorimetries, as for ref_signal() */
} TestCase;

/* Cases of one group are together. */
int test_n_cases (void);
const TestCase *test_case (int index);

/* The planar 4:4:4 format of 10 or 12 bits that suits a signal. */
GstVideoFormat test_format_444 (const RefSignal *signal, int depth);
/* Colours whose R', G' and B' span -7% to 109%: a third anywhere, a third dark, a third near grey.
 */
TestPicture *test_random_colors (
    const RefSignal *signal, GstVideoFormat format, int width, int height);

/* A picture through the case's elements, and through the model, whose input is 4:4:4. */
TestPicture *test_case_convert (
    const TestCase *conversion, const TestPicture *input, GstVideoFormat format);
TestPicture *test_case_expect (
    const TestCase *conversion, const TestPicture *input, GstVideoFormat format);

#define assert_near(actual, expected, tolerance)                                                   \
  test_assert_near (actual, expected, tolerance, G_STRLOC ": " #actual)
void test_assert_near (double actual, double expected, double tolerance, const char *what);
