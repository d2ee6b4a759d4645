/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pictures of integer codes, to and from buffers. Shares no code with the engine. */
#pragma once

#include <gst/video/video.h>

/* Y', Cb, Cr, alpha or R', G', B', alpha, at the format's own depth. */
typedef struct {
  int c[4];
} TestPixel;

#define TEST_PIXEL(...) ((TestPixel){ { __VA_ARGS__ } })

typedef struct {
  GstVideoFormat format;
  int width, height, depth;
  int n_components; /* 4 with alpha */
  int plane_width[4], plane_height[4];
  guint16 *planes[4]; /* one a component, subsampled as the format is */
} TestPicture;

/* Every format that the elements read and write. */
extern const GstVideoFormat test_formats[];
extern const int test_n_formats;

/* All codes zero. */
TestPicture *test_picture_new (GstVideoFormat format, int width, int height);
TestPicture *test_picture_new_flat (GstVideoFormat format, int width, int height, TestPixel pixel);
/* Each sample is drawn evenly from all the codes of its depth. */
TestPicture *test_picture_new_random (GstVideoFormat format, int width, int height, guint32 seed);
void test_picture_free (TestPicture *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestPicture, test_picture_free)

/* One sample, at coordinates in that component's own plane. */
guint16 *test_picture_sample (const TestPicture *picture, int component, int x, int y);
/* A pixel's luma, and the chroma samples that cover it in a progressive picture. */
TestPixel test_picture_get (const TestPicture *picture, int x, int y);
void test_picture_set (TestPicture *picture, int x, int y, TestPixel pixel);
/* The largest difference between any two samples of pictures of one size and sampling. */
int test_picture_difference (const TestPicture *a, const TestPicture *b);

/* Caps at 25 fps with further `fields`, such as "colorimetry=bt2100-hlg", or NULL. */
GstCaps *test_picture_caps (const TestPicture *picture, const char *fields);
GstBuffer *test_picture_to_buffer (const TestPicture *picture);
/* Laid out as these caps say: interlaced 4:2:0 may need one more row of chroma. */
GstBuffer *test_picture_to_buffer_for (const TestPicture *picture, const GstCaps *caps);
/* Writes the samples alone, so that the frame may have any strides. */
void test_picture_write (const TestPicture *picture, GstVideoFrame *frame);
/* Follows the buffer's GstVideoMeta. In planar formats the unused high bits are kept, so that
 * stray ones show. */
TestPicture *test_picture_from_buffer (GstBuffer *buffer, const GstCaps *caps);

/* Fails unless the three colour components are within `tolerance` codes. */
#define assert_pixel(actual, expected, tolerance)                                                  \
  test_assert_pixel (actual, expected, tolerance, __FILE__, __LINE__)
void test_assert_pixel (
    TestPixel actual, TestPixel expected, int tolerance, const char *file, int line);
