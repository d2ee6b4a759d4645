/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Random graphics over random programmes, beside a model that shares no code with the blender. The
 * graphic is in the programme's own signal, so that only the keying is under test. */
#include <math.h>

#include "common/run.h"
#include "kernels/kernels.h"

#define N_ROUNDS 6
#define N_FRAMES 4 /* the later ones come from the kept still */

typedef struct {
  const TestPicture *programme, *graphic;
  int x, y;
  double opacity;
  gboolean is_interlaced, is_centered, is_rgb;
  int x_sub, y_sub;
} Scene;

static double
key_at (const Scene *scene, int x, int y)
{
  const int column = x - scene->x, row = y - scene->y;

  if (x < 0 || y < 0 || x >= scene->programme->width || y >= scene->programme->height ||
      column < 0 || row < 0 || column >= scene->graphic->width || row >= scene->graphic->height)
    return 0;
  return test_picture_get (scene->graphic, column, row).c[3] / 65535.0;
}

static double
fill_at (const Scene *scene, int c, int x, int y)
{
  return key_at (scene, x, y) == 0
      ? 0
      : test_picture_get (scene->graphic, x - scene->x, y - scene->y).c[c] /
          (double) (1 << (16 - scene->programme->depth));
}

/* The weight of a pixel that lies `distance` from a sample. */
static double
triangle (double distance, int is_subsampled)
{
  return is_subsampled ? fmax (2 - fabs (distance), 0) / 4 : distance == 0;
}

/* Gives the key and the fill of one of the programme's samples. */
static double
sample_graphic (const Scene *scene, int c, int i, int j, double *fill)
{
  const int x_sub = c > 0 && scene->x_sub, y_sub = c > 0 && scene->y_sub;
  const int is_by_field = y_sub && scene->is_interlaced, field = is_by_field ? j % 2 : 0;
  const int x0 = i << x_sub, y0 = j >> is_by_field << y_sub;
  const double site_x = x_sub && scene->is_centered ? 0.5 : 0;
  const double shift_y = scene->is_centered ? (is_by_field ? 0.25 : 0.5) : 0;
  const double site_y = y_sub ? shift_y + 0.5 * field : 0;
  double sum = 0, least = 1, most = 0;

  *fill = 0;
  for (int dy = -1; dy <= 2; dy++) {
    for (int dx = -1; dx <= 2; dx++) {
      const int x = MIN (x0 + dx,
          GST_ROUND_UP_2 (scene->programme->width) > x0 + dx ? scene->programme->width - 1
                                                             : G_MAXINT);
      const int y = (y0 + dy) * (1 + is_by_field) + field;
      const double key = key_at (scene, x, y);
      const double weight = triangle (dx - site_x, x_sub) * triangle (dy - site_y, y_sub) * key;

      sum += weight;
      *fill += weight * fill_at (scene, c, x, y);
      if (dx >= 0 && dx <= x_sub && dy >= 0 && dy <= y_sub) {
        least = fmin (least, key);
        most = fmax (most, key);
      }
    }
  }
  *fill = sum > 0 ? *fill / sum : 0;
  return CLAMP (sum, least, most) * scene->opacity;
}

static void
check_sample (const Scene *scene, const TestPicture *out, int c, int i, int j)
{
  const TestPicture *in = scene->programme;
  const int under = *test_picture_sample (in, c, i, j), code = *test_picture_sample (out, c, i, j);
  const double top = (1 << in->depth) - 1;
  double fill, share = sample_graphic (scene, c % 3, i, j, &fill), tolerance = 0.55;

  if (in->n_components == 4) {
    const double alpha = *test_picture_sample (in, 3, i, j) / top;

    if (c == 3)
      fill = top;
    else if (share > 0)
      share /= share + alpha * (1 - share);
    tolerance += top / 65535;
  }
  if (share == 0 ? code != under : fabs (code - (under + share * (fill - under))) > tolerance)
    ck_abort_msg ("%s %dx%d, graphic at %d,%d: component %d at %d,%d is %d; %d under %g at %g",
        gst_video_format_to_string (in->format), in->width, in->height, scene->x, scene->y, c, i, j,
        code, under, fill, share);
}

static void
check_picture (const Scene *scene, const TestPicture *out)
{
  for (int c = 0; c < out->n_components; c++)
    for (int j = 0; j < out->plane_height[c]; j++)
      for (int i = 0; i < out->plane_width[c]; i++)
        check_sample (scene, out, c, i, j);
}

/* Legal codes, with a key that is clear, opaque or random in blocks. */
static TestPicture *
make_graphic (GRand *rand, gboolean is_rgb)
{
  TestPicture *graphic =
      test_picture_new (is_rgb ? GST_VIDEO_FORMAT_ARGB64 : GST_VIDEO_FORMAT_AYUV64,
          g_rand_int_range (rand, 1, 330), g_rand_int_range (rand, 1, 60));
  const int block_width = g_rand_int_range (rand, 1, 100);
  const int block_height = g_rand_int_range (rand, 1, 20), salt = g_rand_int_range (rand, 0, 4);

  for (int y = 0; y < graphic->height; y++) {
    for (int x = 0; x < graphic->width; x++) {
      const int kind = (x / block_width + 3 * (y / block_height) + salt) % 4;
      TestPixel pixel;

      for (int c = 0; c < 3; c++)
        pixel.c[c] = g_rand_int_range (rand, 16 << 8, 235 << 8);
      pixel.c[3] = kind < 2 ? 0 : kind == 2 ? 65535 : g_rand_int_range (rand, 0, 65536);
      test_picture_set (graphic, x, y, pixel);
    }
  }
  return graphic;
}

static void
run_scene (const Scene *scene, int n_threads)
{
  const char *color = scene->is_rgb ? "colorimetry=2:1:15:7" : TEST_HLG;
  g_autofree char *fields = g_strdup_printf ("%s,chroma-site=%s,interlace-mode=%s", color,
      scene->is_centered ? "jpeg" : "cosited",
      scene->is_interlaced ? "interleaved" : "progressive");
  g_autoptr (GstCaps) caps = test_picture_caps (scene->programme, fields);
  g_autoptr (GstBuffer) input = test_picture_to_buffer_for (scene->programme, caps);
  GstHarness *programme = gst_harness_new_with_padnames ("hdrkeyer", "sink_0", "src");
  GstHarness *graphic = gst_harness_new_with_element (programme->element, "sink_1", NULL);

  gst_child_proxy_set (GST_CHILD_PROXY (programme->element), "sink_1::xpos", scene->x,
      "sink_1::ypos", scene->y, "sink_1::alpha", scene->opacity, "n-threads", n_threads, NULL);
  gst_harness_set_live (programme, FALSE);
  gst_harness_set_live (graphic, FALSE);
  gst_harness_set_src_caps (programme, gst_caps_ref (caps));
  gst_harness_set_src_caps (graphic, test_picture_caps (scene->graphic, color));

  GstBuffer *still = test_picture_to_buffer (scene->graphic);

  GST_BUFFER_PTS (still) = 0;
  GST_BUFFER_DURATION (still) = GST_SECOND;
  ck_assert_int_eq (gst_harness_push (graphic, still), GST_FLOW_OK);
  for (int i = 0; i < N_FRAMES; i++) {
    /* The keyer may write into the one, and must copy the other. */
    GstBuffer *buffer = i % 2 ? gst_buffer_copy_deep (input) : gst_buffer_copy (input);

    GST_BUFFER_PTS (buffer) = i * GST_SECOND / 25;

    g_autoptr (GstBuffer) output = gst_harness_push_and_pull (programme, buffer);
    g_autoptr (TestPicture) out = test_picture_from_buffer (output, caps);

    if (i == 0 || i == N_FRAMES - 1)
      check_picture (scene, out);
  }
  gst_harness_teardown (graphic);
  gst_harness_teardown (programme);
}

static void
run_rounds (GstVideoFormat format, guint32 seed)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  const GstVideoFormatInfo *info = gst_video_format_get_info (format);

  /* The model has no chroma for a programme that is both subsampled and keyed. */
  if (GST_VIDEO_FORMAT_INFO_HAS_ALPHA (info) && (info->w_sub[1] || info->depth[3] < info->depth[0]))
    return;
  for (int round = 0; round < N_ROUNDS; round++) {
    const int width = g_rand_int_range (rand, 1, 200), height = g_rand_int_range (rand, 1, 50);
    g_autoptr (TestPicture) programme =
        test_picture_new_random (format, format == GST_VIDEO_FORMAT_UYVP ? 2 * width : width,
            info->h_sub[1] ? GST_ROUND_UP_4 (height) : height, g_rand_int (rand));
    g_autoptr (TestPicture) graphic = make_graphic (rand, GST_VIDEO_FORMAT_INFO_IS_RGB (info));
    Scene scene = { programme, graphic, .is_rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (info),
      .opacity = round % 3 ? 1 : 0.7, .is_interlaced = round % 2, .x_sub = (int) info->w_sub[1],
      .y_sub = (int) info->h_sub[1] };

    scene.x = g_rand_int_range (rand, -graphic->width / 2, width / 2 + 1);
    scene.y = g_rand_int_range (rand, -graphic->height / 2, height / 2 + 1);
    scene.is_centered = g_rand_boolean (rand);
    run_scene (&scene, 1 + round % 3);
  }
}

GST_START_TEST (test_every_format)
{
  run_rounds (test_formats[__i__], __i__);
}
GST_END_TEST

GST_START_TEST (test_every_back_end)
{
  const HdrKernels *kernels = hdr_kernels_get (__i__);

  if (!kernels)
    return;
  g_setenv ("GST_HDR_BACKEND", kernels->name, TRUE);
  run_rounds (GST_VIDEO_FORMAT_v210, 100);
  run_rounds (GST_VIDEO_FORMAT_I420_10LE, 101);
  run_rounds (GST_VIDEO_FORMAT_AYUV64, 102);
  g_unsetenv ("GST_HDR_BACKEND");
}
GST_END_TEST

#if GST_CHECK_VERSION(1, 24, 0)
GST_START_TEST (test_only_the_packets_of_dynamic_metadata_go)
{
  g_autoptr (TestRun) run =
      test_run_new (__i__ ? "hdroverlay" : "identity ! key.sink_0 hdrkeyer name=key", NULL);
  g_autoptr (TestPicture) in = test_picture_new (GST_VIDEO_FORMAT_I422_10LE, 8, 8);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_PQ);
  g_autoptr (GstBuffer) buffer = test_picture_to_buffer (in);

  for (int i = 0; i < 2; i++) {
    GstAncillaryMeta *packet = gst_buffer_add_ancillary_meta (buffer);

    packet->DID = 0x241;
    packet->SDID_block_number = i ? 0x20c : 0x107; /* ST 2108, and SCTE 104 */
  }
  GST_BUFFER_PTS (buffer) = 0;
  test_picture_free (test_run_push_buffer (run, gst_buffer_ref (buffer), caps));
  fail_unless_equals_int (gst_buffer_get_n_meta (run->buffer, GST_ANCILLARY_META_API_TYPE), 1);
  fail_unless_equals_int (gst_buffer_get_n_meta (buffer, GST_ANCILLARY_META_API_TYPE), 2);

  const GstMeta *left = gst_buffer_get_meta (run->buffer, GST_ANCILLARY_META_API_TYPE);

  fail_unless_equals_int (((const GstAncillaryMeta *) left)->SDID_block_number, 0x107);
}
GST_END_TEST
#endif

static Suite *
keyer_pixels_suite (void)
{
  Suite *suite = suite_create ("hdrkeyer-pixels");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_every_format, 0, test_n_formats);
  tcase_add_loop_test (tcase, test_every_back_end, 0, HDR_N_BACKENDS);
#if GST_CHECK_VERSION(1, 24, 0)
  tcase_add_loop_test (tcase, test_only_the_packets_of_dynamic_metadata_go, 0, 2);
#endif
  return suite;
}

GST_CHECK_MAIN (keyer_pixels)
