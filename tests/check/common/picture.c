/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "picture.h"

#include <gst/check/gstcheck.h>

#include "environment.h"

const GstVideoFormat test_formats[] = { GST_VIDEO_FORMAT_v210, GST_VIDEO_FORMAT_UYVP,
  GST_VIDEO_FORMAT_Y210, GST_VIDEO_FORMAT_P010_10LE, GST_VIDEO_FORMAT_I420_10LE,
  GST_VIDEO_FORMAT_I422_10LE, GST_VIDEO_FORMAT_Y444_10LE, GST_VIDEO_FORMAT_I420_12LE,
  GST_VIDEO_FORMAT_I422_12LE, GST_VIDEO_FORMAT_Y444_12LE, GST_VIDEO_FORMAT_Y444_16LE,
  GST_VIDEO_FORMAT_GBR_10LE, GST_VIDEO_FORMAT_GBR_12LE, GST_VIDEO_FORMAT_r210,
  GST_VIDEO_FORMAT_AYUV64, GST_VIDEO_FORMAT_ARGB64, GST_VIDEO_FORMAT_RGBA64_LE,
  GST_VIDEO_FORMAT_I420, GST_VIDEO_FORMAT_NV12, GST_VIDEO_FORMAT_Y42B, GST_VIDEO_FORMAT_Y444,
  GST_VIDEO_FORMAT_UYVY, GST_VIDEO_FORMAT_YUY2, GST_VIDEO_FORMAT_RGB, GST_VIDEO_FORMAT_RGBA,
  GST_VIDEO_FORMAT_BGRA, GST_VIDEO_FORMAT_ARGB, GST_VIDEO_FORMAT_BGRx, GST_VIDEO_FORMAT_RGBx };
const int test_n_formats = G_N_ELEMENTS (test_formats);

TestPicture *
test_picture_new (GstVideoFormat format, int width, int height)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (format);
  TestPicture *picture = g_new (TestPicture, 1);

  *picture = (TestPicture){ format, width, height, info->depth[0], info->n_components };
  for (int c = 0; c < picture->n_components; c++) {
    picture->plane_width[c] = GST_VIDEO_FORMAT_INFO_SCALE_WIDTH (info, c, width);
    picture->plane_height[c] = GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (info, c, height);
    picture->planes[c] = g_new0 (guint16, picture->plane_width[c] * picture->plane_height[c]);
  }
  return picture;
}

static int
n_samples (const TestPicture *picture, int component)
{
  return picture->plane_width[component] * picture->plane_height[component];
}

TestPicture *
test_picture_new_flat (GstVideoFormat format, int width, int height, TestPixel pixel)
{
  TestPicture *picture = test_picture_new (format, width, height);

  for (int c = 0; c < picture->n_components; c++)
    for (int i = 0; i < n_samples (picture, c); i++)
      picture->planes[c][i] = pixel.c[c];
  return picture;
}

TestPicture *
test_picture_new_random (GstVideoFormat format, int width, int height, guint32 seed)
{
  TestPicture *picture = test_picture_new (format, width, height);
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);

  for (int c = 0; c < picture->n_components; c++)
    for (int i = 0; i < n_samples (picture, c); i++)
      picture->planes[c][i] = g_rand_int (rand) >> (32 - picture->depth);
  return picture;
}

void
test_picture_free (TestPicture *picture)
{
  for (int c = 0; c < picture->n_components; c++)
    g_free (picture->planes[c]);
  g_free (picture);
}

guint16 *
test_picture_sample (const TestPicture *picture, int component, int x, int y)
{
  g_assert (component < picture->n_components);
  g_assert (x >= 0 && x < picture->plane_width[component]);
  g_assert (y >= 0 && y < picture->plane_height[component]);
  return &picture->planes[component][y * picture->plane_width[component] + x];
}

static guint16 *
covering_sample (const TestPicture *picture, int component, int x, int y)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (picture->format);

  return test_picture_sample (
      picture, component, x >> info->w_sub[component], y >> info->h_sub[component]);
}

TestPixel
test_picture_get (const TestPicture *picture, int x, int y)
{
  TestPixel pixel = { { 0 } };

  for (int c = 0; c < picture->n_components; c++)
    pixel.c[c] = *covering_sample (picture, c, x, y);
  return pixel;
}

void
test_picture_set (TestPicture *picture, int x, int y, TestPixel pixel)
{
  for (int c = 0; c < picture->n_components; c++)
    *covering_sample (picture, c, x, y) = pixel.c[c];
}

int
test_picture_difference (const TestPicture *a, const TestPicture *b)
{
  int largest = 0;

  for (int c = 0; c < MIN (a->n_components, b->n_components); c++) {
    fail_unless_equals_int (a->plane_width[c], b->plane_width[c]);
    fail_unless_equals_int (a->plane_height[c], b->plane_height[c]);
    for (int i = 0; i < n_samples (a, c); i++)
      largest = MAX (largest, abs (a->planes[c][i] - b->planes[c][i]));
  }
  return largest;
}

GstCaps *
test_picture_caps (const TestPicture *picture, const char *fields)
{
  g_autofree char *text =
      g_strdup_printf ("video/x-raw,format=%s,width=%d,height=%d,framerate=25/1%s%s",
          gst_video_format_to_string (picture->format), picture->width, picture->height,
          fields ? "," : "", fields ? fields : "");
  GstCaps *caps = gst_caps_from_string (text);

  fail_unless (caps != NULL, "cannot parse %s", text);
  return caps;
}

/* Where a sample lies: `bits` bits, `shift` up from the bottom of a word of `bytes` bytes. */
typedef struct {
  guint8 *word;
  int bytes, shift, bits;
  gboolean big_endian;
} Location;

static Location
locate (const GstVideoFrame *frame, int component, int x, int y)
{
  const GstVideoFormatInfo *info = frame->info.finfo;
  const int plane = info->plane[component];
  guint8 *row = (guint8 *) frame->data[plane] + (gsize) y * frame->info.stride[plane];
  /* The sample's place in the sequence Cb Y' Cr Y'. */
  const int place = component == 0 ? 2 * x + 1 : 4 * x + 2 * (component - 1);

  switch (info->format) {
    case GST_VIDEO_FORMAT_v210:
      return (Location){ row + place / 3 * 4, 4, place % 3 * 10, 10 };
    case GST_VIDEO_FORMAT_UYVP:
      return (Location){ row + place * 10 / 8, 2, 6 - place * 10 % 8, 10, TRUE };
    case GST_VIDEO_FORMAT_Y210:
      return (Location){ row + (place ^ 1) * 2, 2, 6, 10 };
    case GST_VIDEO_FORMAT_P010_10LE: /* GStreamer 1.22 gives Cr's offset in samples, not bytes */
      return (Location){ row + (component == 0 ? 2 * x : place), 2, 6, 10 };
    case GST_VIDEO_FORMAT_r210:
      return (Location){ row + x * 4, 4, 20 - 10 * component, 10, TRUE };
    default: {
      const int bytes = info->depth[component] > 8 ? 2 : 1;
      const int shift = info->shift[component];

      return (Location){ row + x * info->pixel_stride[component] + info->poffset[component], bytes,
        shift, 8 * bytes - shift };
    }
  }
}

static int
byte_shift (const Location *at, int byte)
{
  return 8 * (at->big_endian ? at->bytes - 1 - byte : byte);
}

static guint32
read_word (const Location *at)
{
  guint32 word = 0;

  for (int i = 0; i < at->bytes; i++)
    word |= (guint32) at->word[i] << byte_shift (at, i);
  return word;
}

void
test_picture_write (const TestPicture *picture, GstVideoFrame *frame)
{
  for (int c = 0; c < picture->n_components; c++)
    for (int y = 0; y < picture->plane_height[c]; y++)
      for (int x = 0; x < picture->plane_width[c]; x++) {
        const Location at = locate (frame, c, x, y);
        const guint32 mask = ((1u << at.bits) - 1) << at.shift;
        const guint32 code = *test_picture_sample (picture, c, x, y);
        const guint32 word = (read_word (&at) & ~mask) | (code << at.shift & mask);

        for (int i = 0; i < at.bytes; i++)
          at.word[i] = word >> byte_shift (&at, i);
      }
}

/* A chroma plane that has room for another row gets the last one of that row's field again. */
static void
fill_last_chroma_row (const TestPicture *picture, GstVideoFrame *frame)
{
  const GstVideoInfo *info = &frame->info;

  for (guint plane = 1; plane < info->finfo->n_planes; plane++) {
    const gsize end = plane + 1 < info->finfo->n_planes ? info->offset[plane + 1] : info->size;
    const int stride = info->stride[plane], rows = picture->plane_height[1];
    guint8 *data = frame->data[plane];

    if (plane != info->finfo->plane[3] && info->offset[plane] + (rows + 1) * stride <= end)
      memcpy (data + rows * stride, data + MAX (rows - 2, 0) * stride, stride);
  }
}

static GstBuffer *
make_buffer (const TestPicture *picture, const GstVideoInfo *info)
{
  GstBuffer *buffer = gst_buffer_new_and_alloc (info->size);
  GstVideoFrame frame;

  gst_buffer_memset (buffer, 0, 0, info->size);
  fail_unless (gst_video_frame_map (&frame, info, buffer, GST_MAP_READWRITE));
  test_picture_write (picture, &frame);
  if (GST_VIDEO_INFO_IS_INTERLACED (info))
    fill_last_chroma_row (picture, &frame);
  gst_video_frame_unmap (&frame);
  return buffer;
}

GstBuffer *
test_picture_to_buffer (const TestPicture *picture)
{
  GstVideoInfo info;

  fail_unless (gst_video_info_set_format (&info, picture->format, picture->width, picture->height));
  return make_buffer (picture, &info);
}

GstBuffer *
test_picture_to_buffer_for (const TestPicture *picture, const GstCaps *caps)
{
  const char *mode = gst_structure_get_string (gst_caps_get_structure (caps, 0), "interlace-mode");
  const gboolean has_both_fields = !g_strcmp0 (mode, "interleaved") || !g_strcmp0 (mode, "mixed");
  GstVideoInfo info;

  fail_unless (gst_video_info_set_interlaced_format (&info, picture->format,
      has_both_fields ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE,
      picture->width, picture->height));
  return make_buffer (picture, &info);
}

TestPicture *
test_picture_from_buffer (GstBuffer *buffer, const GstCaps *caps)
{
  GstVideoInfo info;
  GstVideoFrame frame;

  fail_unless (gst_video_info_from_caps (&info, caps));
  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_READ));
  TestPicture *picture = test_picture_new (
      GST_VIDEO_INFO_FORMAT (&info), info.width, GST_VIDEO_INFO_FIELD_HEIGHT (&info));
  for (int c = 0; c < picture->n_components; c++)
    for (int y = 0; y < picture->plane_height[c]; y++)
      for (int x = 0; x < picture->plane_width[c]; x++) {
        const Location at = locate (&frame, c, x, y);

        *test_picture_sample (picture, c, x, y) =
            read_word (&at) >> at.shift & ((1u << at.bits) - 1);
      }
  gst_video_frame_unmap (&frame);
  return picture;
}

void
test_assert_pixel (TestPixel actual, TestPixel expected, int tolerance, const char *file, int line)
{
  for (int c = 0; c < 3; c++)
    if (abs (actual.c[c] - expected.c[c]) > tolerance)
      ck_abort_msg ("%s:%d: (%d, %d, %d) is not within %d of (%d, %d, %d) [%s]", file, line,
          actual.c[0], actual.c[1], actual.c[2], tolerance, expected.c[0], expected.c[1],
          expected.c[2], test_context ());
}
