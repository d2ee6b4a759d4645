/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every pixel format, range, size and stride, in and out. */
#include "common/cases.h"

static TestCase
hlg_to_pq (GstVideoFormat in, GstVideoFormat out, gboolean in_full, gboolean out_full)
{
  static const char *const hlg[2][2] = { { TAG_HLG, "1:6:15:7" }, { "2:1:15:7", "1:1:15:7" } };
  static const char *const pq[2][2] = { { TAG_PQ, "1:6:14:7" }, { "2:1:14:7", "1:1:14:7" } };

  return (TestCase){
    .description = "hdrtranscode dither=none",
    .in = hlg[GST_VIDEO_FORMAT_INFO_IS_RGB (gst_video_format_get_info (in)) ? 1 : 0][in_full],
    .out = pq[GST_VIDEO_FORMAT_INFO_IS_RGB (gst_video_format_get_info (out)) ? 1 : 0][out_full],
  };
}

/* Half a code at 12 bits, and never less than one of the picture's own. */
static int
tolerance (const TestPicture *picture)
{
  return MAX (1, (1 << picture->depth) >> 13);
}

/* A tinted picture whose luma and alpha differ from pixel to pixel. R'G'B' varies in its grey part.
 * With `flat`, only alpha varies. */
static TestPicture *
make_picture (
    const TestCase *conversion, GstVideoFormat format, int width, int height, gboolean flat)
{
  const RefSignal signal = ref_signal (conversion->in);
  TestPicture *picture = test_picture_new_random (format, width, height, 1);
  const TestPixel tint = ref_encode (&signal, REF_COLOR (0.45, 0.3, 0.2), picture->depth);
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);

  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++) {
      const int lift = flat ? 0 : g_rand_int_range (rand, 0, (1 << picture->depth) / 3);

      for (int c = 0; c < 3; c++)
        if (x < picture->plane_width[c] && y < picture->plane_height[c])
          *test_picture_sample (picture, c, x, y) =
              tint.c[c] + (c == 0 || signal.is_rgb ? lift : 0);
    }
  return picture;
}

static void
assert_same (const TestPicture *actual, const TestPicture *expected, int n_components, int bound)
{
  fail_unless_equals_int (actual->width, expected->width);
  fail_unless_equals_int (actual->height, expected->height);
  for (int c = 0; c < expected->n_components; c++)
    for (int i = 0;
         (c < n_components || c == 3) && i < expected->plane_width[c] * expected->plane_height[c];
         i++)
      if (abs (actual->planes[c][i] - expected->planes[c][i]) > (c == 3 ? 0 : bound))
        ck_abort_msg ("component %d at %d, %d is %d, not %d [%s]", c, i % expected->plane_width[c],
            i / expected->plane_width[c], actual->planes[c][i], expected->planes[c][i],
            test_context ());
}

static gboolean
is_filtered (GstVideoFormat in, GstVideoFormat out)
{
  const GstVideoFormatInfo *to = gst_video_format_get_info (out);

  return to->w_sub[1] > gst_video_format_get_info (in)->w_sub[1] || to->h_sub[1] > 0;
}

/* Chroma that is filtered on the way is not the model's, unless the picture is flat. */
static void
check_against_model (const TestCase *conversion, GstVideoFormat in, GstVideoFormat out, int width,
    int height, gboolean flat)
{

  g_autoptr (TestPicture) input = make_picture (conversion, in, width, height, flat);
  g_autoptr (TestPicture) expected = test_case_expect (conversion, input, out);

  g_autoptr (TestPicture) output = test_case_convert (conversion, input, out);

  assert_same (output, expected, is_filtered (in, out) && !flat ? 1 : 3, tolerance (output));
}

static const char *
next_in_turn (const char *backend)
{
  const char *next = test_next_backend (backend);

  return next ? next : test_next_backend (NULL);
}

/* Reading and writing are separate kernels, so the back ends take the pairs in turn. */
GST_START_TEST (test_any_format_to_any)
{
  const GstVideoFormat in = test_formats[__i__];
  const char *backend = NULL;

  for (int i = 0; i < __i__; i++)
    backend = next_in_turn (backend);
  for (int i = 0; i < test_n_formats; i++) {
    backend = next_in_turn (backend);

    const TestCase conversion = hlg_to_pq (in, test_formats[i], i / 4 & 1, (i / 8 + __i__) & 1);

    if (is_filtered (in, test_formats[i]))
      check_against_model (&conversion, in, test_formats[i], 7, 3, TRUE);
    check_against_model (&conversion, in, test_formats[i], 71, 3, FALSE);
  }
}
GST_END_TEST

GST_START_TEST (test_reference_white_in_every_format)
{
  const GstVideoFormat format = test_formats[__i__], y444 = GST_VIDEO_FORMAT_Y444_10LE;
  const GstVideoFormatInfo *info = gst_video_format_get_info (format);
  const gboolean is_rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (info);
  const TestCase conversion = hlg_to_pq (format, y444, FALSE, FALSE),
                 back = hlg_to_pq (y444, format, FALSE, FALSE);
  const double unit = (1 << info->depth[0]) / 1024.0;
  const int white = (int) (721 * unit), other = is_rgb ? white : (int) (512 * unit);
  g_autoptr (TestPicture) input =
      test_picture_new_flat (format, 8, 2, TEST_PIXEL (white, other, other));
  g_autoptr (TestPicture) planar = test_picture_new_flat (y444, 8, 2, TEST_PIXEL (721, 512, 512));

  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) read = test_case_convert (&conversion, input, y444);
    g_autoptr (TestPicture) written = test_case_convert (&back, planar, format);

    /* Eight bits hold 720, not 721. */
    assert_pixel (test_picture_get (read, 5, 1), TEST_PIXEL (unit < 1 ? 572 : 573, 512, 512), 0);
    assert_near (test_picture_get (written, 5, 1).c[0] / unit, 573, fmax (0.5, 0.5 / unit));
  }
}
GST_END_TEST

/* The tests' own packing is checked against GStreamer's elsewhere, so this pins every sample. */
GST_START_TEST (test_repacking_is_lossless)
{
  const GstVideoFormatInfo *from = gst_video_format_get_info (test_formats[__i__]);
  const char *tag = GST_VIDEO_FORMAT_INFO_IS_RGB (from) ? "1:1:15:7" : "1:6:15:7";
  const TestCase conversion = { .description = "hdrmap target=hlg", tag, tag };
  g_autoptr (TestPicture) input = test_picture_new_random (from->format, 207, 6, 3);

  for (int i = 0; i < test_n_formats; i++) {
    const GstVideoFormatInfo *to = gst_video_format_get_info (test_formats[i]);

    if (to->depth[0] != from->depth[0] || to->w_sub[1] != from->w_sub[1] ||
        to->h_sub[1] != from->h_sub[1] ||
        GST_VIDEO_FORMAT_INFO_IS_RGB (to) != GST_VIDEO_FORMAT_INFO_IS_RGB (from))
      continue;
    FOR_EACH_BACKEND (backend)
    {
      g_autoptr (TestPicture) output = test_case_convert (&conversion, input, to->format);

      fail_unless (test_picture_difference (input, output) == 0, "changed [%s]", test_context ());
    }
  }
}
GST_END_TEST

/* GStreamer 1.22 makes rows too short for the last pair of pixels at most odd widths. */
static gboolean
uyvp_has_room (int width)
{
  GstVideoInfo info;

  fail_unless (gst_video_info_set_format (&info, GST_VIDEO_FORMAT_UYVP, width, 1));
  return info.stride[0] >= (width + 1) / 2 * 5;
}

GST_START_TEST (test_uyvp_rows_that_are_too_short)
{
  const gboolean has_room = uyvp_has_room (5);
  g_autoptr (TestPicture) input = test_picture_new (GST_VIDEO_FORMAT_v210, 5, 2);
  g_autoptr (TestPicture) chosen =
      test_convert ("hdrtranscode", input, TEST_HLG, "format={UYVP,I422_12LE}");
  g_autoptr (TestRun) run = test_run_new ("hdrtranscode", "format=UYVP");
  g_autoptr (TestPicture) forced = test_run_push (run, input, TEST_HLG);

  fail_unless_equals_int (chosen->depth, has_room ? 10 : 12);
  fail_unless_equals_int (forced != NULL, has_room);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, "even width"), !has_room);
}
GST_END_TEST

/* Around the widths of a v210 group, a vector and a tile, and the height of a slice. */
GST_START_TEST (test_sizes)
{
  static const int sizes[][2] = { { 1, 1 }, { 2, 1 }, { 1, 2 }, { 3, 3 }, { 5, 33 }, { 6, 2 },
    { 31, 1 }, { 47, 2 }, { 49, 2 }, { 65, 1 }, { 2, 67 }, { 1025, 2 }, { 8192, 1 } };
  const GstVideoFormat format = test_formats[__i__];
  const TestCase conversion = hlg_to_pq (format, format, FALSE, FALSE);

  FOR_EACH_BACKEND (backend) for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++)
  {
    if (format == GST_VIDEO_FORMAT_UYVP && !uyvp_has_room (sizes[i][0]))
      continue;
    check_against_model (&conversion, format, format, sizes[i][0], sizes[i][1], FALSE);
    if (is_filtered (format, format))
      check_against_model (&conversion, format, format, sizes[i][0], sizes[i][1], TRUE);
  }
}
GST_END_TEST

GST_START_TEST (test_8k)
{
  const TestCase conversion = { .description = "hdrtranscode", TAG_HLG, TAG_PQ };
  g_autoptr (TestPicture) input =
      test_picture_new_flat (GST_VIDEO_FORMAT_I420_10LE, 7680, 4320, TEST_PIXEL (294, 387, 960));
  g_autoptr (TestPicture) output = test_case_convert (&conversion, input, input->format);
  g_autoptr (TestPicture) expected =
      test_picture_new_flat (input->format, 7680, 4320, TEST_PIXEL (230, 422, 836));

  fail_unless_equals_int (test_picture_difference (output, expected), 0);
}
GST_END_TEST

/* The picture in a buffer whose every other bit is set: unused bits, padding samples, and `padding`
 * bytes before each plane and after each row. */
static GstBuffer *
to_dirty_buffer (const TestPicture *picture, int padding)
{
  GstVideoInfo info;
  GstVideoFrame frame;
  gsize size = 0;

  fail_unless (gst_video_info_set_format (&info, picture->format, picture->width, picture->height));
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (&info); plane++) {
    info.offset[plane] = size + padding;
    info.stride[plane] += padding;
    size = info.offset[plane] + (gsize) info.stride[plane] * picture->plane_height[plane];
  }
  GstBuffer *buffer = gst_buffer_new_and_alloc (size);

  gst_buffer_memset (buffer, 0, 0xff, size);
  gst_buffer_add_video_meta_full (buffer, GST_VIDEO_FRAME_FLAG_NONE, picture->format,
      picture->width, picture->height, GST_VIDEO_INFO_N_PLANES (&info), info.offset, info.stride);
  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_READWRITE));
  test_picture_write (picture, &frame);
  gst_video_frame_unmap (&frame);
  return buffer;
}

GST_START_TEST (test_strides_and_unused_bits_do_not_matter)
{
  const GstVideoFormat format = test_formats[__i__];
  const TestCase conversion = hlg_to_pq (format, format, FALSE, FALSE);
  g_autofree char *fields = g_strconcat ("colorimetry=(string)", conversion.in, NULL);
  g_autoptr (TestPicture) clean = test_picture_new_random (format, 103, 5, 4);
  g_autoptr (TestPicture) dirty = test_picture_new_random (format, 103, 5, 4);
  g_autoptr (GstCaps) caps = test_picture_caps (clean, fields);

  /* These bits are written only where the format leaves high bits unused. */
  for (int c = 0; c < 3; c++)
    for (int i = 0; i < dirty->plane_width[c] * dirty->plane_height[c]; i++)
      dirty->planes[c][i] |= (guint) (i + 1) << dirty->depth;
  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestRun) run = test_run_new (conversion.description, NULL);
    g_autoptr (TestPicture) expected = test_run_convert (run, clean, fields);

    for (int padding = 0; padding < 15; padding = 2 * padding + 1) {
      g_autoptr (TestPicture) output =
          test_run_push_buffer (run, to_dirty_buffer (dirty, padding), caps);

      test_set_context ("%s padded by %d", gst_video_format_to_string (format), padding);
      fail_unless (output != NULL, "no output [%s]", test_context ());
      assert_same (output, expected, 3, 0);
    }
  }
}
GST_END_TEST

static GstPadProbeReturn
offer_padded_pool (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);
  GstVideoAlignment alignment = { .padding_right = 50, .padding_bottom = 2 };
  GstCaps *caps;

  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  g_autoptr (GstBufferPool) pool = gst_video_buffer_pool_new ();
  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_query_parse_allocation (query, &caps, NULL);
  gst_buffer_pool_config_set_params (config, caps, 1 << 16, 0, 0);
  gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
  gst_buffer_pool_config_set_video_alignment (config, &alignment);
  fail_unless (gst_buffer_pool_set_config (pool, config));
  gst_query_add_allocation_pool (query, pool, 1 << 16, 0, 0);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

GST_START_TEST (test_strides_that_downstream_sets)
{
  for (int i = 0; i < test_n_formats; i++) {
    g_autoptr (TestPicture) input = test_picture_new_random (test_formats[i], 102, 5, 4);
    g_autoptr (TestRun) plain = test_run_new ("hdrtranscode", NULL);
    g_autoptr (TestRun) padded = test_run_new ("hdrtranscode", NULL);

    test_set_context ("%s", gst_video_format_to_string (input->format));
    gst_pad_add_probe (padded->harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
        offer_padded_pool, NULL, NULL);
    g_autoptr (TestPicture) expected = test_run_convert (plain, input, TEST_HLG);
    g_autoptr (TestPicture) output = test_run_convert (padded, input, TEST_HLG);
    const GstVideoMeta *meta = gst_buffer_get_video_meta (padded->buffer);
    GstVideoInfo usual;

    fail_unless (gst_video_info_from_caps (&usual, padded->caps));
    fail_unless (meta && meta->stride[0] > usual.stride[0], "[%s]", test_context ());
    assert_same (output, expected, 3, 0);
  }
}
GST_END_TEST

GST_START_TEST (test_threads_do_not_matter)
{
  static const char *const formats[][2] = { { "v210", "v210" }, { "P010_10LE", "P010_10LE" },
    { "I422_10LE", "NV12" }, { "I420_10LE", "Y444_16LE" }, { "AYUV64", "I420_12LE" } };
  static const int counts[] = { 2, 3, 7, 0 };
  const char *fields = __i__ & 1 ? TEST_HLG ",interlace-mode=interleaved" : TEST_HLG;
  g_autofree char *output_fields = g_strconcat ("format=", formats[__i__ / 2][1], NULL);
  g_autoptr (TestPicture) input =
      test_picture_new_random (gst_video_format_from_string (formats[__i__ / 2][0]), 250, 270, 5);

  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) expected =
        test_convert ("hdrmap n-threads=1", input, fields, output_fields);

    for (gsize i = 0; i < G_N_ELEMENTS (counts); i++) {
      g_autofree char *description = g_strdup_printf ("hdrmap n-threads=%d", counts[i]);

      test_set_context ("%s, %s, %s", description, fields, output_fields);
      g_autoptr (TestPicture) output = test_convert (description, input, fields, output_fields);
      assert_same (output, expected, 3, 0);
    }
  }
}
GST_END_TEST

static Suite *
formats_suite (void)
{
  Suite *suite = suite_create ("convert-formats");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_any_format_to_any, 0, test_n_formats);
  tcase_add_loop_test (tests, test_reference_white_in_every_format, 0, test_n_formats);
  tcase_add_loop_test (tests, test_repacking_is_lossless, 0, test_n_formats);
  tcase_add_loop_test (tests, test_sizes, 0, test_n_formats);
  tcase_add_test (tests, test_uyvp_rows_that_are_too_short);
  tcase_add_test (tests, test_8k);
  tcase_add_loop_test (tests, test_strides_and_unused_bits_do_not_matter, 0, test_n_formats);
  tcase_add_test (tests, test_strides_that_downstream_sets);
  tcase_add_loop_test (tests, test_threads_do_not_matter, 0, 10);
  return suite;
}

GST_CHECK_MAIN (formats)
