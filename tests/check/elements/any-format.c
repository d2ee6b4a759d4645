/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every raw format that GStreamer has, whole and cropped. Pictures are written and read here with
 * GStreamer's own functions, which are the peer of the engine's. */
#include "common/run.h"

#define MARGIN 64

/* Alpha and three components, in 16 bits. */
typedef struct {
  guint16 c[4];
} Wide;

typedef Wide (*Painter) (int x, int y);

typedef struct {
  GstVideoInfo info;
  GstCaps *caps;
  GstBuffer *buffer;
} Raw;

static void
raw_clear (Raw *raw)
{
  gst_clear_caps (&raw->caps);
  gst_clear_buffer (&raw->buffer);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Raw, raw_clear)

static gboolean
is_deep (const GstVideoFormatInfo *info)
{
  return gst_video_format_get_info (info->unpack_format)->bits > 8;
}

/* Some of GStreamer's functions skip a partial tile. */
static int
stored_width (const GstVideoInfo *info)
{
  const int tile = MAX ((int) GST_VIDEO_FORMAT_INFO_TILE_WIDTH (info->finfo, 0), 1);

  return (info->width + tile - 1) / tile * tile;
}

static GstCaps *
caps_for (GstVideoFormat format, int width, int height)
{
  const gboolean is_rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (gst_video_format_get_info (format));

  return gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING,
      gst_video_format_to_string (format), "width", G_TYPE_INT, width, "height", G_TYPE_INT, height,
      "framerate", GST_TYPE_FRACTION, 25, 1, "colorimetry", G_TYPE_STRING,
      is_rgb ? "1:1:5:1" : "1:3:5:1", NULL);
}

static Raw
raw_new (GstVideoFormat format, int width, int height, Painter paint)
{
  Raw raw = { .caps = caps_for (format, width, height) };
  g_autofree guint16 *line = g_new0 (guint16, 4 * (width + MARGIN));
  GstVideoFrame frame;
  gsize palette_size;
  gconstpointer palette = gst_video_format_get_palette (format, &palette_size);

  fail_unless (gst_video_info_from_caps (&raw.info, raw.caps));
  raw.buffer = gst_buffer_new_wrapped (g_malloc0 (raw.info.size), raw.info.size);
  fail_unless (gst_video_frame_map (&frame, &raw.info, raw.buffer, GST_MAP_WRITE));
  if (palette)
    memcpy (frame.data[1], palette, palette_size);
  for (int y = 0; y < height; y++) {
    for (int i = 0; i < 4 * width; i++) {
      if (is_deep (raw.info.finfo))
        line[i] = paint (i / 4, y).c[i % 4];
      else
        ((guint8 *) line)[i] = paint (i / 4, y).c[i % 4] >> 8;
    }
    raw.info.finfo->pack_func (
        raw.info.finfo, 0, line, 0, frame.data, frame.info.stride, 0, y, stored_width (&raw.info));
  }
  gst_video_frame_unmap (&frame);
  return raw;
}

static Wide
raw_get (const Raw *raw, int x, int y)
{
  const GstVideoFormatInfo *info = raw->info.finfo;
  g_autofree guint16 *line = g_new0 (guint16, 4 * (raw->info.width + MARGIN));
  GstVideoFrame frame;
  Wide pixel;

  fail_unless (gst_video_frame_map (&frame, &raw->info, raw->buffer, GST_MAP_READ));
  info->unpack_func (info, 0, line, frame.data, frame.info.stride, 0, y, stored_width (&raw->info));
  gst_video_frame_unmap (&frame);
  for (int c = 0; c < 4; c++)
    pixel.c[c] = is_deep (info) ? line[4 * x + c] : ((guint8 *) line)[4 * x + c] * 257;
  return pixel;
}

static Raw
raw_push (TestRun *run, GstBuffer *buffer, GstCaps *caps)
{
  Raw out;

  gst_harness_set_src_caps (run->harness, gst_caps_ref (caps));
  fail_unless (gst_harness_push (run->harness, gst_buffer_ref (buffer)) == GST_FLOW_OK, "[%s]",
      test_context ());
  out.buffer = gst_harness_pull (run->harness);
  out.caps = gst_pad_get_current_caps (run->harness->sinkpad);
  fail_unless (gst_video_info_from_caps (&out.info, out.caps));
  return out;
}

static Raw
raw_convert (const Raw *in, const char *description, GstVideoFormat to)
{
  g_autofree char *fields = g_strconcat ("format=", gst_video_format_to_string (to), NULL);
  g_autoptr (TestRun) run = test_run_new (description, fields);

  return raw_push (run, in->buffer, in->caps);
}

/* The first component and alpha vary; the others are flat, so no chroma filter changes them. */
static Wide
slope (int x, int y)
{
  return (Wide){ { (x + y) % 4 * 0x5555, 0x1000 + x * 0x311 + y * 0x733, 0x6000, 0xa000 } };
}

/* To the precision of the narrower format. */
static void
assert_same (const Raw *a, int left, int top, const Raw *b, int bits)
{
  const int from = GST_VIDEO_INFO_HAS_ALPHA (&a->info) && GST_VIDEO_INFO_HAS_ALPHA (&b->info) &&
          a->info.finfo->depth[3] > 2 && b->info.finfo->depth[3] > 2
      ? 0
      : 1;

  for (int y = 0; y < b->info.height; y++)
    for (int x = 0; x < b->info.width; x++) {
      const Wide p = raw_get (a, left + x, top + y), q = raw_get (b, x, y);

      for (int c = from; c < 4; c++)
        fail_unless (ABS (p.c[c] - q.c[c]) < 1 << (16 - bits), "%d at %d,%d is %d, not %d [%s]", c,
            x, y, q.c[c], p.c[c], test_context ());
    }
}

/* NULL for a format that has no pixels of its own, such as DMA_DRM. */
static const GstVideoFormatInfo *
nth_format (int index)
{
  guint n;
  const GstVideoFormatInfo *info = gst_video_format_get_info (gst_video_formats_raw (&n)[index]);

  test_set_context ("%s", info->name);
  return info->unpack_func && info->pack_func ? info : NULL;
}

static GstVideoFormat
widest_like (const GstVideoFormatInfo *info)
{
  return GST_VIDEO_FORMAT_INFO_IS_RGB (info) ? GST_VIDEO_FORMAT_ARGB64 : GST_VIDEO_FORMAT_AYUV64;
}

static const struct {
  int width, height;
} sizes[] = { { 24, 8 }, { 15, 7 } };

GST_START_TEST (test_format_is_read_and_written)
{
  const GstVideoFormatInfo *info = nth_format (__i__);

  for (gsize i = 0; info && i < G_N_ELEMENTS (sizes); i++) {
    if (info->format == GST_VIDEO_FORMAT_UYVP && sizes[i].width % 2)
      continue;

    g_auto (Raw) in = raw_new (info->format, sizes[i].width, sizes[i].height, slope);

    /* GStreamer itself garbles the last chroma of a few formats at odd widths. */
    if (raw_get (&in, sizes[i].width - 1, 0).c[3] != raw_get (&in, 0, 0).c[3] && info->w_sub[1] &&
        sizes[i].width % 2)
      continue;

    g_auto (Raw) wide =
        raw_convert (&in, "hdrmap output-range=full target=sdr", widest_like (info));
    g_auto (Raw) back =
        raw_convert (&wide, "hdrmap output-range=full target=sdr dither=none", info->format);

    assert_same (&in, 0, 0, &wide, MIN (MAX (info->depth[0], 8), 15));
    assert_same (&in, 0, 0, &back, 16);
  }
}
GST_END_TEST

/* Four flat quarters, each with its own alpha. */
static Wide
quarters (int x, int y)
{
  const int i = x / 32 + y / 32 * 2;

  return (Wide){ { i % 3 * 0x5555 + 0x5555, 0x3333 * (i + 1), 0x3333 * (4 - i),
      0x6666 + i % 2 * 0x3333 } };
}

GST_START_TEST (test_format_is_scaled)
{
  const GstVideoFormatInfo *info = nth_format (__i__);
  g_autoptr (GstElementFactory) scaler = gst_element_factory_find ("hdrscale");

  for (int size = 48; info && scaler && size <= 96; size *= 2) {
    g_autofree char *fields = g_strdup_printf ("width=%d,height=%d", size, size);
    g_autoptr (TestRun) run = test_run_new ("hdrscale", fields);
    g_auto (Raw) in = raw_new (info->format, 64, 64, quarters);
    g_auto (Raw) out = raw_push (run, in.buffer, in.caps);

    for (int i = 0; i < 4; i++) {
      const Wide p = raw_get (&in, i % 2 * 63, i / 2 * 63);
      const Wide q = raw_get (&out, i % 2 * (size - 1), i / 2 * (size - 1));

      for (int c = !GST_VIDEO_FORMAT_INFO_HAS_ALPHA (info); c < 4; c++)
        fail_unless (ABS (p.c[c] - q.c[c]) < 1 << (16 - MAX (info->depth[0], 8)),
            "%d in corner %d is %d, not %d [%s]", c, i, q.c[c], p.c[c], test_context ());
    }
  }
}
GST_END_TEST

static Wide
white (int x, int y)
{
  return (Wide){ { 0xffff, 0xffff, 0xffff, 0xffff } };
}

static Wide
ycbcr_white (int x, int y)
{
  return (Wide){ { 0xffff, 0xffff, 0x8000, 0x8000 } };
}

/* All through one run, so that each format also comes in mid-stream. */
GST_START_TEST (test_white_of_every_format_maps_to_reference_white)
{
  g_autoptr (TestRun) run = test_run_new (
      "hdrmeter ! interlacefilter ! hdrmap target=hlg", "format=A444_10LE,colorimetry=bt2100-hlg");
  guint n;

  gst_video_formats_raw (&n);
  for (guint i = 0; i < n; i++) {
    const GstVideoFormatInfo *info = nth_format ((int) i);
    gdouble mean;

    if (!info)
      continue;

    g_auto (Raw) in =
        raw_new (info->format, 24, 8, GST_VIDEO_FORMAT_INFO_IS_RGB (info) ? white : ycbcr_white);
    g_auto (Raw) out = raw_push (run, in.buffer, in.caps);
    g_autoptr (TestPicture) picture = test_picture_from_buffer (out.buffer, out.caps);

    assert_pixel (test_picture_get (picture, 23, 7), TEST_PIXEL (721, 512, 512), 0);
    fail_unless (test_picture_get (picture, 23, 7).c[3] == 1023, "[%s]", test_context ());
    g_object_get (test_run_element (run, "hdrmeter"), "mean", &mean, NULL);
    fail_unless (ABS (mean - 100) < 0.01, "%g [%s]", mean, test_context ());
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST

GST_START_TEST (test_crop_meta_is_honoured)
{
  static const struct {
    int x, y;
  } corners[] = { { 12, 4 }, { 5, 3 }, { 0, 2 } };
  const GstVideoFormatInfo *info = nth_format (__i__);

  for (gsize i = 0; info && i < G_N_ELEMENTS (corners); i++) {
    g_auto (Raw) whole = raw_new (info->format, 24, 10, slope);
    g_auto (Raw) part = { .caps = caps_for (info->format, 12, 6),
      .buffer = gst_buffer_copy (whole.buffer) };
    GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (part.buffer);

    *crop = (GstVideoCropMeta){ crop->meta, corners[i].x, corners[i].y, 12, 6 };
    gst_buffer_add_video_meta (part.buffer, 0, info->format, 24, 10);

    g_auto (Raw) out = raw_convert (&part, "hdrmap output-range=full target=sdr", info->format);

    fail_if (gst_buffer_get_video_crop_meta (out.buffer));
    assert_same (&whole, corners[i].x, corners[i].y, &out, MAX (info->depth[0], 8));
  }
}
GST_END_TEST

GST_START_TEST (test_buffer_that_lacks_its_rows_is_refused)
{
  const GstVideoFormatInfo *info = nth_format (__i__);

  for (int is_crop = 0; info && is_crop < 2; is_crop++) {
    g_autoptr (TestRun) run = test_run_new ("hdrmeter", NULL);
    g_auto (Raw) in = raw_new (info->format, 24, 8, slope);
    GstVideoMeta *meta = gst_buffer_add_video_meta (in.buffer, 0, info->format, 24, 8);

    if (is_crop) {
      GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (in.buffer);

      *crop = (GstVideoCropMeta){ crop->meta, 0, G_MAXUINT, 24, 8 };
    } else {
      meta->offset[meta->n_planes - 1] = in.info.size - 1;
    }
    gst_harness_set_src_caps (run->harness, gst_caps_ref (in.caps));
    fail_unless (gst_harness_push (run->harness, gst_buffer_ref (in.buffer)) == GST_FLOW_ERROR,
        "[%s]", test_context ());
  }
}
GST_END_TEST

/* At these heights the bottom field needs a chroma row that some layouts lack. */
GST_START_TEST (test_interlaced_picture_is_whole)
{
  const GstVideoFormatInfo *info = nth_format (__i__);

  for (int height = 6; info && height <= 10; height += 4) {
    g_auto (Raw) in = raw_new (widest_like (info), 24, height, slope);
    g_auto (Raw) expected =
        raw_convert (&in, "hdrmap output-range=full target=sdr dither=none", info->format);

    gst_caps_set_simple (in.caps = gst_caps_make_writable (in.caps), "interlace-mode",
        G_TYPE_STRING, "interleaved", NULL);

    g_auto (Raw) fields =
        raw_convert (&in, "hdrmap output-range=full target=sdr dither=none", info->format);
    g_auto (Raw) back =
        raw_convert (&fields, "hdrmap output-range=full target=sdr", widest_like (info));

    assert_same (&expected, 0, 0, &back, MIN (MAX (info->depth[0], 8), 15));
  }
}
GST_END_TEST

static const char *const choices[][3] = {
  { "RGBA", NULL, "RGBA64_LE" },
  { "I420", NULL, "I420_10LE" },
  { "I420", "format={NV12_10LE40,A420_10LE,Y444_16LE}", "A420_10LE" },
  { "AYUV", NULL, "A444_10LE" },
  { "v210", "format={UYVY,v216}", "v216" },
  { "I422_12LE", "format={v216,Y444_16LE}", "v216" },
  { "YV12", NULL, "I420_10LE" },
  { "NV16", NULL, "I422_10LE" },
  { "A420", NULL, "A420_10LE" },
  { "A444_10LE", NULL, "A444_10LE" },
  { "GRAY8", NULL, "Y444_10LE" },
};

GST_START_TEST (test_choice_of_output_format)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmap target=hlg", choices[__i__][1]);
  g_auto (Raw) in = raw_new (gst_video_format_from_string (choices[__i__][0]), 24, 8, slope);
  g_auto (Raw) out = raw_push (run, in.buffer, in.caps);

  fail_unless_equals_string (GST_VIDEO_INFO_NAME (&out.info), choices[__i__][2]);
}
GST_END_TEST

static Suite *
any_format_suite (void)
{
  Suite *suite = suite_create ("any-format");
  TCase *tests = tcase_create ("general");
  guint n;

  gst_video_formats_raw (&n);
  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_format_is_read_and_written, 0, (int) n);
  tcase_add_loop_test (tests, test_format_is_scaled, 0, (int) n);
  tcase_add_test (tests, test_white_of_every_format_maps_to_reference_white);
  tcase_add_loop_test (tests, test_crop_meta_is_honoured, 0, (int) n);
  tcase_add_loop_test (tests, test_buffer_that_lacks_its_rows_is_refused, 0, (int) n);
  tcase_add_loop_test (tests, test_interlaced_picture_is_whole, 0, (int) n);
  tcase_add_loop_test (tests, test_choice_of_output_format, 0, G_N_ELEMENTS (choices));
  return suite;
}

GST_CHECK_MAIN (any_format)
