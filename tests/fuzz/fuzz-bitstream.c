/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fuzzes the reader of labels in H.264, HEVC and AV1. The first byte picks a format. Blocks follow,
 * each after a length of two bytes: the codec_data, and then the buffers, of which an empty one is
 * a flush. It takes a stream that ends as HLG, or as PQ with both kinds of static metadata. */
#include "fuzz.h"
#include "hdr/parse/gsthdrtracker.h"

static const struct {
  GstHdrCodec codec;
  const char *name;
} formats[] = {
  { GST_HDR_CODEC_H264, "byte-stream" },
  { GST_HDR_CODEC_H264, "avc" },
  { GST_HDR_CODEC_H265, "byte-stream" },
  { GST_HDR_CODEC_H265, "hvc1" },
  { GST_HDR_CODEC_AV1, "obu-stream" },
  { GST_HDR_CODEC_AV1, "annexb" },
};

/* A copy, so that a sanitiser knows where the block ends. */
static guint8 *
take_block (const uint8_t **data, const uint8_t *end, gsize *size)
{
  const gsize claimed = end - *data >= 2 ? (*data)[0] << 8 | (*data)[1] : 0;

  *data += MIN (2, end - *data);
  *size = MIN (claimed, (gsize) (end - *data));
  *data += *size;
  return g_memdup2 (*data - *size, *size);
}

/* Whatever was read must make caps that read back, and that then agree with the stream. */
static GstHdrLabels
through_caps (const GstHdrLabels *stream)
{
  static const GstHdrLabels no_container;
  const GstHdrLabels merged = gst_hdr_labels_merge (stream, &no_container, FALSE);
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple ("video/x-h265");

  gst_hdr_labels_to_caps (&merged, caps);

  const GstHdrLabels read = gst_hdr_labels_from_caps (caps);

  g_assert_cmpint (read.color.tag.transfer, ==, merged.color.tag.transfer);
  g_assert_cmpint (read.color.site, ==, merged.color.site);
  g_assert_null (gst_hdr_labels_describe_conflict (stream, &read, ""));
  return read;
}

bool
fuzz_input (const uint8_t *data, size_t size)
{
  if (size == 0)
    return false;
  if (!gst_is_initialized ()) {
    g_setenv ("GST_REGISTRY_DISABLE", "yes", TRUE);
    gst_init (NULL, NULL);
  }

  const uint8_t *end = data + size;
  const gsize format = *data++ % G_N_ELEMENTS (formats);
  GstHdrTracker tracker = { .framing.codec = formats[format].codec };
  g_autofree guint8 *config = take_block (&data, end, &size);

  gst_hdr_tracker_set_input_config (&tracker, config, size);
  gst_hdr_tracker_set_format (&tracker, formats[format].name, config, size);
  while (data < end) {
    g_autofree guint8 *buffer = take_block (&data, end, &size);

    if (buffer)
      gst_hdr_tracker_read (&tracker, buffer, size);
    else
      gst_hdr_tracker_flush (&tracker);
  }

  const GstHdrLabels labels = through_caps (&tracker.labels);

  return !tracker.is_dolby_vision_5 &&
      (labels.color.tag.transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67 ||
          (labels.color.tag.transfer == GST_VIDEO_TRANSFER_SMPTE2084 &&
              labels.messages.mastering.max_display_mastering_luminance > 0 &&
              labels.messages.light.max_content_light_level > 0));
}
