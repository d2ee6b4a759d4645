/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Buffers that cannot hold the picture, pictures past the size limit, and caps cut short. */
#include "common/cube-file.h"

#define LIMIT 16384
#define SMALL_SCOPE "width=64,height=36"

static const struct {
  const char *description, *input;
  gboolean writes_pictures;
} elements[] = {
  { "hdrmap target=sdr", TEST_HLG, TRUE },
  { "hdrmap target=hlg", TEST_HLG, FALSE },
  { "hdrmap highlights=dynamic", TEST_HLG, TRUE },
  { "hdrtranscode", TEST_HLG, TRUE },
  { "hdrgamma source-gamma=2.8", TEST_SDR, TRUE },
  { "hdrpaint exposure=1", TEST_HLG, TRUE },
  { "hdrlut", TEST_HLG, TRUE },
  { "interlacefilter", TEST_HLG, TRUE },
  { "hdrmeter", TEST_HLG, FALSE },
  { "hdrscope", TEST_HLG, TRUE },
};

/* Memory like a device's that has gone away. */
typedef GstAllocator LostAllocator;
typedef GstAllocatorClass LostAllocatorClass;

GType lost_allocator_get_type (void);
G_DEFINE_TYPE (LostAllocator, lost_allocator, GST_TYPE_ALLOCATOR)

static GstMemory *
lost_alloc (GstAllocator *allocator, gsize size, GstAllocationParams *params)
{
  GstMemory *memory = g_new0 (GstMemory, 1);

  gst_memory_init (memory, 0, allocator, NULL, size, 0, 0, size);
  return memory;
}

static void
lost_free (GstAllocator *allocator, GstMemory *memory)
{
  g_free (memory);
}

static gpointer
lost_map (GstMemory *memory, gsize size, GstMapFlags flags)
{
  return NULL;
}

static GstMemory *
lost_copy (GstMemory *memory, gssize offset, gssize size)
{
  return NULL;
}

static void
lost_allocator_class_init (LostAllocatorClass *klass)
{
  klass->alloc = lost_alloc;
  klass->free = lost_free;
}

static void
lost_allocator_init (LostAllocator *allocator)
{
  allocator->mem_type = "Lost";
  allocator->mem_map = lost_map;
  allocator->mem_copy = lost_copy;
}

static GstAllocator *
lost_allocator_new (void)
{
  return gst_object_ref_sink (g_object_new (lost_allocator_get_type (), NULL));
}

static gboolean
is_built (int index)
{
  g_auto (GStrv) words = g_strsplit (elements[index].description, " ", 2);
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (words[0]);

  if (!factory)
    g_printerr ("SKIPPED: %s is not built\n", words[0]);
  return factory != NULL;
}

static TestRun *
start_run (int index)
{
  const char *description = elements[index].description;

  if (g_str_equal (description, "hdrlut")) {
    g_autoptr (TestCube) cube = test_cube_new (TEST_CUBE_HALF);

    return test_cube_run (cube->path, "", NULL);
  }
  return test_run_new (description, g_str_equal (description, "hdrscope") ? SMALL_SCOPE : NULL);
}

typedef enum {
  FAULT_ONE_BYTE_SHORT,
  FAULT_EMPTY,
  FAULT_UNMAPPABLE,
  FAULT_STRIDE_TOO_LONG,
  FAULT_STRIDE_TOO_SHORT,
  FAULT_PLANE_OUTSIDE,
  FAULT_META_TOO_SMALL,
  N_FAULTS,
} Fault;

static GstBuffer *
new_bad_buffer (Fault fault, const GstCaps *caps)
{
  g_autoptr (GstAllocator) lost = lost_allocator_new ();
  GstVideoInfo info;

  fail_unless (gst_video_info_from_caps (&info, caps));
  if (fault == FAULT_EMPTY)
    return gst_buffer_new ();
  if (fault == FAULT_UNMAPPABLE)
    return gst_buffer_new_allocate (lost, info.size, NULL);
  if (fault == FAULT_ONE_BYTE_SHORT)
    return gst_buffer_new_wrapped (g_malloc0 (info.size - 1), info.size - 1);

  GstBuffer *buffer = gst_buffer_new_wrapped (g_malloc0 (info.size), info.size);
  GstVideoMeta *meta =
      gst_buffer_add_video_meta (buffer, 0, GST_VIDEO_INFO_FORMAT (&info), info.width, info.height);
  const guint last = meta->n_planes - 1;

  if (fault == FAULT_STRIDE_TOO_LONG)
    meta->stride[last] *= 2;
  else if (fault == FAULT_STRIDE_TOO_SHORT)
    meta->stride[last] /= 2;
  else if (fault == FAULT_PLANE_OUTSIDE)
    meta->offset[last] = info.size + 1;
  else
    meta->height--;
  return buffer;
}

/* Between two good frames, so that a pool has an old picture to give away. */
GST_START_TEST (test_bad_input_is_an_error_and_no_frame)
{
  if (!is_built (__i__))
    return;

  g_autoptr (TestRun) run = start_run (__i__);
  guint n_errors = 0;

  for (int i = 0; i < test_n_formats; i++) {
    g_autoptr (TestPicture) in = test_picture_new_random (test_formats[i], 48, 8, 1);
    g_autoptr (GstCaps) caps = test_picture_caps (in, elements[__i__].input);

    for (Fault fault = 0; fault < N_FAULTS; fault++) {
      test_set_context ("%s, %s, fault %d", elements[__i__].description,
          gst_video_format_to_string (in->format), fault);
      test_picture_free (test_run_convert (run, in, elements[__i__].input));
      fail_unless (gst_harness_push (run->harness, new_bad_buffer (fault, caps)) == GST_FLOW_ERROR,
          "%s", test_context ());
      fail_unless_equals_int (gst_harness_buffers_in_queue (run->harness), 0);
      n_errors++;
    }
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, "source sends"), n_errors);
}
GST_END_TEST

GST_START_TEST (test_unmappable_output_is_an_error_and_no_frame)
{
  if (!is_built (__i__))
    return;

  g_autoptr (TestRun) run = start_run (__i__);
  g_autoptr (TestPicture) in = test_picture_new_random (GST_VIDEO_FORMAT_I422_10LE, 48, 8, 1);

  gst_harness_set_propose_allocator (run->harness, lost_allocator_new (), NULL);

  g_autoptr (TestPicture) out = test_run_push (run, in, elements[__i__].input);

  if (!elements[__i__].writes_pictures) {
    fail_unless (out && test_picture_difference (in, out) == 0);
    return;
  }
  fail_unless (out == NULL);
  fail_unless_equals_int (run->flow, GST_FLOW_ERROR);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, "next element provides"), 1);
}
GST_END_TEST

static TestPicture *
push_grey (TestRun *run, int index, int width, int height)
{
  g_autoptr (TestPicture) in =
      test_picture_new_flat (GST_VIDEO_FORMAT_Y444_10LE, width, height, TEST_PIXEL (600, 512, 512));

  return test_run_push (run, in, elements[index].input);
}

GST_START_TEST (test_size_limit)
{
  if (!is_built (__i__))
    return;

  for (int is_tall = 0; is_tall < 2; is_tall++) {
    g_autoptr (TestRun) run = start_run (__i__);
    g_autoptr (TestPicture) small = push_grey (run, __i__, 2, 2);
    g_autoptr (TestPicture) large =
        push_grey (run, __i__, is_tall ? 2 : LIMIT, is_tall ? LIMIT : 2);
    g_autoptr (GstCaps) too_large = gst_caps_new_simple (
        "video/x-raw", is_tall ? "height" : "width", G_TYPE_INT, LIMIT + 1, NULL);
    g_autoptr (GstCaps) possible = gst_pad_peer_query_caps (run->harness->srcpad, too_large);

    fail_unless (small && large);
    assert_pixel (test_picture_get (large, large->width - 1, large->height - 1),
        test_picture_get (small, small->width - 1, small->height - 1), 0);
    fail_unless (gst_caps_is_empty (possible));
    fail_if (push_grey (run, __i__, is_tall ? 2 : LIMIT + 1, is_tall ? LIMIT + 1 : 2));
    fail_unless_equals_int (run->flow, GST_FLOW_NOT_NEGOTIATED);
  }
}
GST_END_TEST

static GstPadProbeReturn
start_flush (GstPad *pad, GstPadProbeInfo *info, gpointer source)
{
  gst_pad_push_event (source, gst_event_new_flush_start ());
  return GST_PAD_PROBE_REMOVE;
}

/* As when a seek falls on a cut. Upstream then asks for a pool before it repeats the caps. */
GST_START_TEST (test_flush_during_a_change_of_caps)
{
  if (!is_built (__i__))
    return;

  const char *fields = elements[__i__].input;
  g_autoptr (TestRun) run = start_run (__i__), undisturbed = start_run (__i__);
  g_autoptr (TestPicture) small = test_picture_new_random (GST_VIDEO_FORMAT_I422_10LE, 16, 8, 1);
  g_autoptr (TestPicture) large = test_picture_new_random (GST_VIDEO_FORMAT_I422_10LE, 32, 16, 2);
  g_autoptr (GstCaps) caps = test_picture_caps (large, fields);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  GstPad *source = run->harness->srcpad;
  GstSegment segment;

  test_picture_free (test_run_convert (run, small, fields));
  test_picture_free (test_run_convert (undisturbed, small, fields));
  gst_pad_add_probe (
      run->harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, start_flush, source, NULL);
  gst_pad_push_event (source, gst_event_new_caps (caps));
  fail_unless (GST_PAD_IS_FLUSHING (source));
  gst_pad_push_event (source, gst_event_new_flush_stop (TRUE));
  gst_pad_query (GST_PAD_PEER (source), query);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_push_event (source, gst_event_new_segment (&segment));
  gst_pad_push_event (undisturbed->harness->srcpad, gst_event_new_flush_stop (TRUE));
  gst_pad_push_event (undisturbed->harness->srcpad, gst_event_new_segment (&segment));

  g_autoptr (TestPicture) actual = test_run_convert (run, large, fields);
  g_autoptr (TestPicture) expected = test_run_convert (undisturbed, large, fields);

  fail_unless (gst_caps_is_equal (run->caps, undisturbed->caps));
  fail_unless_equals_int (test_picture_difference (actual, expected), 0);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
}
GST_END_TEST

static Suite *
live_faults_suite (void)
{
  Suite *suite = suite_create ("live-faults");
  TCase *tests = tcase_create ("general");
  const int n = G_N_ELEMENTS (elements);

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_bad_input_is_an_error_and_no_frame, 0, n);
  tcase_add_loop_test (tests, test_unmappable_output_is_an_error_and_no_frame, 0, n);
  tcase_add_loop_test (tests, test_size_limit, 0, n);
  tcase_add_loop_test (tests, test_flush_during_a_change_of_caps, 0, n);
  return suite;
}

GST_CHECK_MAIN (live_faults)
