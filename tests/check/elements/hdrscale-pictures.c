/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdrscale does to the samples, beside a Lanczos filter in double precision. */
#include <math.h>

#include "common/heap.h"
#include "common/run.h"
#include "scale/scaler.h"

#define SQUARE ",pixel-aspect-ratio=1/1"

static TestPicture *
scale (const char *description, const TestPicture *in, const char *fields, int width, int height,
    const char *more)
{
  g_autofree char *size = g_strdup_printf ("width=%d,height=%d%s", width, height, more);

  return test_convert (description, in, fields, size);
}

/* The samples of one field along one direction. Sample i has its centre at first + i step. */
typedef struct {
  double first, step;
  int n;
} Grid;

static double
lanczos (double x)
{
  if (fabs (x) >= 3)
    return 0;
  return x == 0 ? 1 : 3 * sin (G_PI * x) * sin (G_PI * x / 3) / (G_PI * G_PI * x * x);
}

/* The weight of each of the grid's samples in output sample `i`. */
static double *
weigh (Grid grid, double ratio, int i)
{
  const double place = ((grid.first + i * grid.step) * ratio - grid.first) / grid.step;
  const double spread = MAX (ratio, 1);
  double *weights = g_new0 (double, grid.n), total = 0;

  for (int k = (int) floor (place - 3 * spread); k <= place + 3 * spread; k++) {
    const int mirrored = k < 0 ? -1 - k : k >= grid.n ? 2 * grid.n - 1 - k : k;

    weights[CLAMP (mirrored, 0, grid.n - 1)] += lanczos ((k - place) / spread);
    total += lanczos ((k - place) / spread);
  }
  for (int k = 0; k < grid.n; k++)
    weights[k] /= total;
  return weights;
}

typedef struct {
  const char *fields;
  int n_fields;
  gboolean x_centered, y_centered;
} Layout;

static double
expected_sample (
    const TestPicture *in, const TestPicture *out, const Layout *layout, int c, int x, int y)
{
  const GstVideoFormatInfo *format = gst_video_format_get_info (in->format);
  const int x_step = 1 << format->w_sub[c], y_step = 1 << format->h_sub[c];
  const int n = layout->n_fields, field = y % n;
  const Grid across = { layout->x_centered ? x_step / 2.0 : 0.5, x_step, in->plane_width[c] };
  const Grid down = { (layout->y_centered ? y_step / 2.0 : 0.5) + field * y_step, n * y_step,
    (in->plane_height[c] + n - 1 - field) / n };
  double *columns = weigh (across, (double) in->width / out->width, x);
  double *rows = weigh (down, (double) in->height / out->height, y / n);
  double sum = 0;

  for (int j = 0; j < down.n; j++)
    for (int i = 0; rows[j] != 0 && i < across.n; i++)
      sum += rows[j] * columns[i] * *test_picture_sample (in, c, i, j * n + field);
  g_free (columns);
  g_free (rows);
  return sum;
}

/* Opaque, and in the middle quarter of the codes, where ringing is not clipped. */
static TestPicture *
noise (GstVideoFormat format, int width, int height)
{
  TestPicture *picture = test_picture_new_random (format, width, height, 2100);
  const int n_codes = 1 << picture->depth;

  for (int c = 0; c < picture->n_components; c++)
    for (int i = 0; i < picture->plane_width[c] * picture->plane_height[c]; i++)
      picture->planes[c][i] = c == 3 ? n_codes - 1 : picture->planes[c][i] / 4 + n_codes / 8 * 3;
  return picture;
}

static void
check_noise (GstVideoFormat format, const Layout *layout, const int size[4])
{
  g_autoptr (TestPicture) in = noise (format, size[0], size[1]);
  g_autoptr (TestPicture) out = scale ("hdrscale", in, layout->fields, size[2], size[3], "");
  /* Two roundings, and coefficients of 14 bits. */
  const double tolerance = in->depth > 12 ? 4 : 1.3;

  for (int c = 0; c < out->n_components; c++)
    for (int y = 0; y < out->plane_height[c]; y++)
      for (int x = 0; x < out->plane_width[c]; x++) {
        const double expected = expected_sample (in, out, layout, c, x, y);
        const int actual = *test_picture_sample (out, c, x, y);

        if (fabs (actual - expected) > tolerance)
          ck_abort_msg ("%s %s, %dx%d to %dx%d: component %d at %d,%d is %d, not %.1f [%s]",
              gst_video_format_to_string (format), layout->fields, size[0], size[1], size[2],
              size[3], c, x, y, actual, expected, test_context ());
      }
}

static const Layout layouts[] = {
  { TEST_HLG, 1 },
  { TEST_SDR, 1, FALSE, TRUE },
  { TEST_HLG ",chroma-site=jpeg", 1, TRUE, TRUE },
  { TEST_HLG ",interlace-mode=interleaved", 2 },
  { TEST_SDR ",interlace-mode=interleaved", 2, FALSE, TRUE },
};

GST_START_TEST (test_every_format)
{
  check_noise (test_formats[__i__], layouts, (int[]){ 50, 38, 22, 18 });
  check_noise (test_formats[__i__], layouts, (int[]){ 14, 10, 26, 22 });
}
GST_END_TEST

GST_START_TEST (test_sitings_and_fields)
{
  FOR_EACH_BACKEND (backend)
  {
    check_noise (GST_VIDEO_FORMAT_P010_10LE, &layouts[__i__], (int[]){ 24, 136, 12, 68 });
    check_noise (GST_VIDEO_FORMAT_I420, &layouts[__i__], (int[]){ 10, 36, 16, 92 });
    check_noise (GST_VIDEO_FORMAT_v210, &layouts[__i__], (int[]){ 20, 30, 14, 50 });
  }
}
GST_END_TEST

/* These ratios have kernels of their own. */
GST_START_TEST (test_half_and_double_in_every_format)
{
  FOR_EACH_BACKEND (backend)
  {
    check_noise (test_formats[__i__], layouts, (int[]){ 68, 14, 34, 7 });
    check_noise (test_formats[__i__], layouts, (int[]){ 34, 7, 68, 14 });
  }
}
GST_END_TEST

GST_START_TEST (test_half_and_double_at_every_siting)
{
  static const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_I420_10LE, GST_VIDEO_FORMAT_v210,
    GST_VIDEO_FORMAT_NV12, GST_VIDEO_FORMAT_I420_12LE };
  static const int sizes[][2] = { { 1, 4 }, { 3, 8 }, { 66, 4 }, { 12, 36 } };

  FOR_EACH_BACKEND (backend)
  {
    for (guint i = 0; i < G_N_ELEMENTS (formats) * G_N_ELEMENTS (sizes); i++) {
      const GstVideoFormat format = formats[i / G_N_ELEMENTS (sizes)];
      const int width = sizes[i % G_N_ELEMENTS (sizes)][0];
      const int height = sizes[i % G_N_ELEMENTS (sizes)][1];

      check_noise (format, &layouts[__i__], (int[]){ 2 * width, 2 * height, width, height });
      check_noise (format, &layouts[__i__], (int[]){ width, height, 2 * width, 2 * height });
    }
  }
}
GST_END_TEST

/* zimg's AVX-512 code got these wrong before 3.0.6. */
GST_START_TEST (test_narrowing_by_about_two)
{
  FOR_EACH_BACKEND (backend)
  {
    for (int width = 696; width <= 728; width += 8)
      check_noise (GST_VIDEO_FORMAT_I422_10LE, layouts, (int[]){ 1440, 2, width, 2 });
  }
}
GST_END_TEST

GST_START_TEST (test_any_sizes)
{
  static const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_I420_10LE, GST_VIDEO_FORMAT_v210,
    GST_VIDEO_FORMAT_UYVY, GST_VIDEO_FORMAT_RGBA };
  g_autoptr (GRand) rand = g_rand_new_with_seed (13);

  for (int i = 0; i < 200; i++) {
    const int size[4] = { 1 + g_rand_int (rand) % 9, 1 + g_rand_int (rand) % (i % 3 ? 200 : 5),
      1 + g_rand_int (rand) % 9, 1 + g_rand_int (rand) % (i % 5 ? 200 : 5) };

    check_noise (formats[i % G_N_ELEMENTS (formats)], &layouts[i % 3], size);
  }
}
GST_END_TEST

static void
assert_flat (const TestPicture *picture, TestPixel pixel)
{
  g_autoptr (TestPicture) flat =
      test_picture_new_flat (picture->format, picture->width, picture->height, pixel);

  fail_unless_equals_int (test_picture_difference (picture, flat), 0);
}

static const char *const methods[] = { "hdrscale", "hdrscale method=spline36",
  "hdrscale method=bicubic", "hdrscale method=bilinear" };

/* From sub-black to super-white, whatever the alpha, and at the smallest interlaced sizes too. */
GST_START_TEST (test_flat_areas_keep_their_codes)
{
  static const int sizes[][4] = { { 34, 22, 14, 9 }, { 14, 9, 34, 23 }, { 2, 1, 4, 3 },
    { 4, 6, 2, 1 }, { 2, 2, 2, 5 }, { 68, 12, 34, 6 }, { 34, 6, 68, 12 }, { 2, 1, 4, 2 } };

  for (int i = 0; i < test_n_formats; i++)
    for (guint k = 0; k < G_N_ELEMENTS (sizes); k++) {
      g_autoptr (TestPicture) probe = test_picture_new (test_formats[i], 2, 2);
      const int unit = 1 << (probe->depth - 8), top = 255 * unit - 1;
      const TestPixel pixel = TEST_PIXEL (k % 2 ? unit : top, 180 * unit + 1, unit, (int) k * unit);
      g_autoptr (TestPicture) in =
          test_picture_new_flat (test_formats[i], sizes[k][0], sizes[k][1], pixel);
      g_autoptr (TestPicture) out =
          scale (methods[__i__], in, layouts[k == 0 ? 0 : 3].fields, sizes[k][2], sizes[k][3], "");

      test_set_context ("%s, size %u", gst_video_format_to_string (test_formats[i]), k);
      for (int y = 0; y < out->height; y++)
        assert_pixel (test_picture_get (out, out->width - 1, y), pixel, 0);
      if (k == 0)
        assert_flat (out, pixel);
    }
}
GST_END_TEST

static void
find_extremes (const char *description, const char *fields, int low, int high, int extremes[2])
{
  g_autoptr (TestPicture) in = test_picture_new (GST_VIDEO_FORMAT_v210, 48, 24);

  for (int y = 0; y < in->height; y++)
    for (int x = 0; x < in->width; x++) {
      const int code = (x / 12 + y / 8) % 2 ? high : low;

      test_picture_set (in, x, y, TEST_PIXEL (code, code, code));
    }

  g_autoptr (TestPicture) out = scale (description, in, fields, 96, 48, "");

  extremes[0] = G_MAXINT;
  extremes[1] = 0;
  for (int c = 0; c < 3; c++)
    for (int i = 0; i < out->plane_width[c] * out->plane_height[c]; i++) {
      extremes[0] = MIN (extremes[0], out->planes[c][i]);
      extremes[1] = MAX (extremes[1], out->planes[c][i]);
    }
}

GST_START_TEST (test_ringing_stops_short_of_reserved_codes)
{
  int extremes[2];

  FOR_EACH_BACKEND (backend)
  {
    find_extremes ("hdrscale", TEST_HLG, 20, 1000, extremes);
    fail_unless (extremes[0] == 4 && extremes[1] == 1019);
    find_extremes ("hdrscale", "colorimetry=1:6:15:7", 20, 1000, extremes);
    fail_unless (extremes[0] == 0 && extremes[1] == 1023);
    find_extremes ("hdrscale method=bilinear", TEST_HLG, 20, 1000, extremes);
    fail_unless (extremes[0] == 20 && extremes[1] == 1000);
  }
}
GST_END_TEST

GST_START_TEST (test_fields_do_not_mix)
{
  g_autoptr (TestPicture) in = test_picture_new (GST_VIDEO_FORMAT_I420_10LE, 16, 72);
  const int codes[2] = { 200, 800 };

  for (int c = 0; c < 3; c++)
    for (int i = 0; i < in->plane_width[c] * in->plane_height[c]; i++)
      in->planes[c][i] = codes[i / in->plane_width[c] % 2];

  g_autoptr (TestPicture) out = scale ("hdrscale", in, layouts[3].fields, 8, 40, "");

  for (int c = 0; c < 3; c++)
    for (int y = 0; y < out->plane_height[c]; y++)
      fail_unless_equals_int (*test_picture_sample (out, c, 1, y), codes[y % 2]);
}
GST_END_TEST

static const struct {
  GstVideoFormat format;
  const char *fields;
  TestPixel black;
} blacks[] = {
  { GST_VIDEO_FORMAT_v210, TEST_HLG, { { 64, 512, 512 } } },
  { GST_VIDEO_FORMAT_I420_10LE, TEST_HLG ",interlace-mode=interleaved", { { 64, 512, 512 } } },
  { GST_VIDEO_FORMAT_I422_10LE, "colorimetry=1:6:14:7", { { 0, 512, 512 } } },
  { GST_VIDEO_FORMAT_NV12, TEST_SDR, { { 16, 128, 128 } } },
  { GST_VIDEO_FORMAT_r210, "colorimetry=2:1:15:7", { { 64, 64, 64 } } },
  { GST_VIDEO_FORMAT_RGBA, "colorimetry=sRGB", { { 0, 0, 0, 255 } } },
};

/* 4:3 into 16:9, and 16:9 into 4:3. Then the same at exactly double and half. */
GST_START_TEST (test_borders_are_the_signals_black)
{
  static const int cases[][6] = { { 40, 30, 128, 72, 16, 0 }, { 32, 18, 128, 96, 0, 12 },
    { 48, 36, 128, 72, 16, 0 }, { 256, 144, 128, 96, 0, 12 } };
  const TestPixel color = TEST_PIXEL (200, 100, 150, 77);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    const int *c = cases[i];
    g_autoptr (TestPicture) in = test_picture_new_flat (blacks[__i__].format, c[0], c[1], color);
    g_autoptr (TestPicture) out = scale ("hdrscale", in, blacks[__i__].fields, c[2], c[3], SQUARE);
    g_autoptr (TestPicture) stretched =
        scale ("hdrscale add-borders=false", in, blacks[__i__].fields, c[2], c[3], SQUARE);
    g_autoptr (TestPicture) expected =
        test_picture_new_flat (in->format, c[2], c[3], blacks[__i__].black);

    for (int y = c[5]; y < c[3] - c[5]; y++)
      for (int x = c[4]; x < c[2] - c[4]; x++)
        test_picture_set (expected, x, y, color);
    fail_unless_equals_int (test_picture_difference (out, expected), 0);
    assert_flat (stretched, color);
  }
}
GST_END_TEST

/* A square of one colour, on clear pixels of another. */
static TestPicture *
scale_square (
    const char *description, GstVideoFormat format, TestPixel color, TestPixel hidden, int size)
{
  g_autoptr (TestPicture) in = test_picture_new_flat (format, 32, 32, hidden);

  for (int i = 0; i < 12 * 12; i++)
    test_picture_set (in, 10 + i % 12, 10 + i / 12, color);
  return scale (description, in, TEST_HLG, size, size, "");
}

static const int square_sizes[] = { 20, 72 };

GST_START_TEST (test_hidden_colours_do_not_fringe)
{
  static const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_RGBA, GST_VIDEO_FORMAT_A420,
    GST_VIDEO_FORMAT_A422_10LE };

  for (guint k = 0; k < G_N_ELEMENTS (formats); k++) {
    const int opaque = (1 << gst_video_format_get_info (formats[k])->depth[3]) - 1;
    const TestPixel color = TEST_PIXEL (240, 120, 20, opaque);
    g_autoptr (TestPicture) out = scale_square (
        "hdrscale", formats[k], color, TEST_PIXEL (16, 250, 250, 0), square_sizes[__i__]);
    int n_soft = 0;

    for (int i = 0; i < out->width * out->height; i++) {
      const TestPixel pixel = test_picture_get (out, i % out->width, i / out->width);

      n_soft += pixel.c[3] > 0 && pixel.c[3] < opaque;
      if (pixel.c[3] > 0)
        assert_pixel (pixel, color, 0);
    }
    fail_unless (n_soft > 20);
  }
}
GST_END_TEST

/* Everywhere, the fill is the colour times the key: also where the key rings, and is clipped. */
GST_START_TEST (test_premultiplied_fill_follows_its_key)
{
  const TestPixel color = TEST_PIXEL (721, 300, 700, 1023), black = TEST_PIXEL (64, 512, 512, 0);
  g_autoptr (TestPicture) out = scale_square ("hdrscale input-alpha=premultiplied",
      GST_VIDEO_FORMAT_A444_10LE, color, black, square_sizes[__i__]);

  for (int i = 0; i < out->width * out->height; i++) {
    const TestPixel pixel = test_picture_get (out, i % out->width, i / out->width);
    TestPixel expected = black;

    for (int c = 0; c < 3; c++)
      expected.c[c] += (int) lround ((color.c[c] - black.c[c]) * pixel.c[3] / 1023.0);
    assert_pixel (pixel, expected, 1);
  }
}
GST_END_TEST

GST_START_TEST (test_threads_change_nothing)
{
  g_autoptr (TestPicture) in = test_picture_new_random (GST_VIDEO_FORMAT_P010_10LE, 40, 700, 7);

  for (int height = 130; height < 1400; height *= 3) {
    g_autoptr (TestPicture) one = scale ("hdrscale n-threads=1", in, TEST_PQ, 52, height, "");
    g_autoptr (TestPicture) five = scale ("hdrscale n-threads=5", in, TEST_PQ, 52, height, "");

    fail_unless_equals_int (test_picture_difference (one, five), 0);
  }
}
GST_END_TEST

/* Aligned planar words are filtered where they lie, and others are copied first. */
GST_START_TEST (test_alignment_and_unused_bits_change_nothing)
{
  static const char *const sizes[] = { "width=30,height=36", "width=32,height=40",
    "width=128,height=160" };
  g_autoptr (TestPicture) in = noise (GST_VIDEO_FORMAT_I420_10LE, 64, 80);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_HLG);
  g_autoptr (TestRun) run = test_run_new ("hdrscale", sizes[__i__]);
  g_autoptr (TestPicture) expected = test_run_convert (run, in, TEST_HLG);

  for (int i = 0; i < 4; i++) {
    GstAllocationParams params = { .align = 63, .prefix = i % 2 * 2 };
    g_autoptr (GstBuffer) plain = test_picture_to_buffer (in);
    GstBuffer *buffer = gst_buffer_new_allocate (NULL, gst_buffer_get_size (plain), &params);
    GstMapInfo map;

    gst_buffer_map (buffer, &map, GST_MAP_WRITE);
    gst_buffer_extract (plain, 0, map.data, map.size);
    for (gsize k = 1; i >= 2 && k < map.size; k += 2)
      map.data[k] |= 0xa8;
    gst_buffer_unmap (buffer, &map);

    g_autoptr (TestPicture) out = test_run_push_buffer (run, buffer, caps);

    fail_unless_equals_int (test_picture_difference (out, expected), 0);
  }
}
GST_END_TEST

/* The bytes that the filters hold for each further thread. */
static double
memory_for (int in_width, int in_height, int out_width, int out_height)
{
  const HdrScalerSetup setup = { hdr_format_from_name ("v210"),
    .geometry = { in_width, in_height, out_width, out_height, 0, 0, out_width, out_height } };
  const HdrFrame in = { setup.format, in_width, in_height };
  const HdrFrame out = { setup.format, out_width, out_height };
  const HdrKernels *kernels = hdr_kernels_choose (NULL);
  HdrScaler *scalers[3];
  double sizes[3];

  /* The first also pays for what zimg sets up once. */
  for (int i = 0; i < 3; i++) {
    const double before = test_heap_bytes ();

    scalers[i] = hdr_scaler_new (kernels, &setup, 1 + i);
    fail_unless (hdr_scaler_prepare (scalers[i], &in, &out));
    sizes[i] = test_heap_bytes () - before;
  }
  for (int i = 0; i < 3; i++)
    hdr_scaler_free (scalers[i]);
  return sizes[2] - sizes[1];
}

/* The width is a little off a half, which would need no zimg. */
GST_START_TEST (test_memory_is_a_few_rows)
{
  const double row = 7680 * 4, down = memory_for (7680, 4320, 3846, 2160);

  fail_unless (down > row && down < 70 * row, "%.0f bytes", down);
  fail_unless (memory_for (3846, 2160, 7680, 4320) < 70 * row);
  fail_unless (fabs (memory_for (7680, 128, 3846, 64) - down) < row);
}
GST_END_TEST

/* Clear pixels weigh so little that the least trace of an opaque frame shows in their colour. */
GST_START_TEST (test_frame_before_changes_nothing)
{
  static const struct {
    const char *description, *size;
    int width, height;
  } cases[] = {
    { "hdrscale add-borders=false method=bilinear", "width=24,height=14", 30, 18 },
    { "hdrscale add-borders=false method=bicubic", "width=59,height=21", 68, 24 },
    { "hdrscale add-borders=false method=spline36", "width=70,height=35", 63, 50 },
    { "hdrscale add-borders=false method=lanczos", "width=75,height=62", 83, 88 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *description = g_strconcat (cases[i].description, " n-threads=1", NULL);
    g_autoptr (TestRun) run = test_run_new (description, cases[i].size);
    g_autoptr (TestPicture) opaque = test_picture_new_flat (
        GST_VIDEO_FORMAT_RGBA, cases[i].width, cases[i].height, TEST_PIXEL (255, 255, 255, 255));
    g_autoptr (TestPicture) clear = test_picture_new_flat (
        GST_VIDEO_FORMAT_RGBA, cases[i].width, cases[i].height, TEST_PIXEL (40, 80, 120, 0));

    test_picture_free (test_run_convert (run, opaque, "colorimetry=sRGB"));

    g_autoptr (TestPicture) out = test_run_convert (run, clear, "colorimetry=sRGB");

    for (int y = 0; y < out->height; y++)
      assert_pixel (test_picture_get (out, 0, y), TEST_PIXEL (40, 80, 120), 0);
  }
}
GST_END_TEST

static Suite *
hdrscale_pictures_suite (void)
{
  Suite *suite = suite_create ("hdrscale-pictures");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_every_format, 0, test_n_formats);
  tcase_add_loop_test (tests, test_sitings_and_fields, 0, G_N_ELEMENTS (layouts));
  tcase_add_loop_test (tests, test_half_and_double_in_every_format, 0, test_n_formats);
  tcase_add_loop_test (tests, test_half_and_double_at_every_siting, 0, G_N_ELEMENTS (layouts));
  tcase_add_test (tests, test_narrowing_by_about_two);
  tcase_add_test (tests, test_any_sizes);
  tcase_add_loop_test (tests, test_flat_areas_keep_their_codes, 0, G_N_ELEMENTS (methods));
  tcase_add_test (tests, test_ringing_stops_short_of_reserved_codes);
  tcase_add_test (tests, test_fields_do_not_mix);
  tcase_add_loop_test (tests, test_borders_are_the_signals_black, 0, G_N_ELEMENTS (blacks));
  tcase_add_loop_test (tests, test_hidden_colours_do_not_fringe, 0, G_N_ELEMENTS (square_sizes));
  tcase_add_loop_test (
      tests, test_premultiplied_fill_follows_its_key, 0, G_N_ELEMENTS (square_sizes));
  tcase_add_test (tests, test_threads_change_nothing);
  tcase_add_test (tests, test_frame_before_changes_nothing);
  tcase_add_loop_test (tests, test_alignment_and_unused_bits_change_nothing, 0, 3);
  tcase_add_test (tests, test_memory_is_a_few_rows);
  return suite;
}

GST_CHECK_MAIN (hdrscale_pictures)
