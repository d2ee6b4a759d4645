/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pushes pictures through a launch description and collects what comes out and what is posted.
 *
 *   g_autoptr (TestRun) run = test_run_new ("hdrmap target=sdr", "format=v210");
 *   g_autoptr (TestPicture) out = test_run_convert (run, in, TEST_HLG);
 *   assert_pixel (test_picture_get (out, 0, 0), TEST_PIXEL (896, 512, 512), 0);
 */
#pragma once

#include <gst/check/gstcheck.h>
#include <gst/check/gstharness.h>

#include "environment.h"
#include "picture.h"

/* Caps fields for narrow-range Y'CbCr. */
#define TEST_SDR "colorimetry=bt709"
#define TEST_SDR_2020 "colorimetry=bt2020-10"
#define TEST_HLG "colorimetry=bt2100-hlg"
#define TEST_PQ "colorimetry=bt2100-pq"

typedef struct {
  GstHarness *harness;
  GstBus *bus;
  GPtrArray *messages;
  GstCaps *caps;      /* of the latest output */
  GstBuffer *buffer;  /* the latest output */
  GstFlowReturn flow; /* of the latest push */
  guint n_pushed;
} TestRun;

/* `output_fields` are the caps fields that downstream insists on, or NULL. The source is not live.
 */
TestRun *test_run_new (const char *description, const char *output_fields);
void test_run_free (TestRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestRun, test_run_free)

/* The first element made by the named factory. The run keeps the reference. */
GstElement *test_run_element (TestRun *run, const char *factory);

/* Takes the buffer, and stamps it as the next frame at 25 fps unless it has a timestamp. The caps
 * are sent if they have changed. Gives NULL if nothing came out. */
TestPicture *test_run_push_buffer (TestRun *run, GstBuffer *buffer, GstCaps *caps);
/* `fields` are as for test_picture_caps(). Gives NULL if nothing came out. */
TestPicture *test_run_push (TestRun *run, const TestPicture *picture, const char *fields);
/* The same, but fails the test, with the element's error, if nothing came out. */
TestPicture *test_run_convert (TestRun *run, const TestPicture *picture, const char *fields);

/* A string field of the output caps, or NULL. */
const char *test_run_caps_field (const TestRun *run, const char *field);
/* The messages of these types so far, oldest first. The caller frees the array. */
GPtrArray *test_run_messages (TestRun *run, GstMessageType types);
/* How many errors or warnings so far have `text` in their message. The debug detail, which users
 * do not see, is not searched. NULL counts them all. */
guint test_run_count (TestRun *run, GstMessageType types, const char *text);

/* One picture through a new run. */
TestPicture *test_convert (const char *description, const TestPicture *picture, const char *fields,
    const char *output_fields);
/* One 10-bit Y'CbCr colour through a new run, 4:4:4 on both sides. */
TestPixel test_convert_pixel (const char *description, TestPixel pixel, const char *fields);
