/* SPDX-License-Identifier: LGPL-2.1-or-later */
#define _GNU_SOURCE /* NOLINT: for memmem () */
#include "bitstream.h"

#include <string.h>

#include "hdr/parse/gsthdrtracker.h"

/* More than a decoder can have between its input and its output. */
#define MAX_CHANGES 128

typedef struct {
  gint64 serial; /* of the first packet that has them */
  GstHdrLabels labels;
} Change;

struct Bitstream {
  GstHdrTracker tracker;
  Change changes[MAX_CHANGES];
  guint64 n_read, n_shown;
};

static void
read_config (Bitstream *self, const guint8 *data, gsize size)
{
  /* A decoder configuration record starts with its version, and Annex B with a zero. */
  const gboolean is_record = size > 0 && data[0] != 0;

  if (is_record)
    gst_hdr_tracker_set_input_config (&self->tracker, data, size);
  gst_hdr_tracker_set_format (&self->tracker, is_record ? NULL : "byte-stream", data, size);
  if (!is_record && size > 0)
    gst_hdr_tracker_read (&self->tracker, data, size);
}

Bitstream *
bitstream_new (const AVCodecParameters *codec)
{
  if (codec->codec_id != AV_CODEC_ID_H264 && codec->codec_id != AV_CODEC_ID_HEVC)
    return NULL;

  Bitstream *self = g_new0 (Bitstream, 1);

  self->tracker.framing.codec =
      codec->codec_id == AV_CODEC_ID_H264 ? GST_HDR_CODEC_H264 : GST_HDR_CODEC_H265;
  read_config (self, codec->extradata, (gsize) codec->extradata_size);
  return self;
}

void
bitstream_free (Bitstream *self)
{
  g_free (self);
}

/* H.264 7.4.1 and H.265 7.4.2: zeros may pad the end of a NAL unit, but cannot run inside one. */
static gboolean
has_zeros_inside (const guint8 *data, const guint8 *end)
{
  static const guint8 run[32];

  while ((data = memmem (data, (gsize) (end - data), run, sizeof run))) {
    while (data < end && *data == 0)
      data++;
    if (data < end && *data != 1)
      return TRUE;
  }
  return FALSE;
}

static gboolean
has_zeros (const AVPacket *packet, guint length_size)
{
  const guint8 *data = packet->data, *end = data + packet->size;

  if (length_size == 0)
    return has_zeros_inside (data, end);
  while (end - data > length_size) {
    gint64 length = 0;

    for (guint i = 0; i < length_size; i++)
      length = length << 8 | *data++;
    length = MIN (length, end - data);
    if (has_zeros_inside (data, data + length))
      return TRUE;
    data += length;
  }
  return FALSE;
}

BitstreamState
bitstream_read (Bitstream *self, const AVPacket *packet, gint64 serial)
{
  gsize size = 0;
  const guint8 *config = av_packet_get_side_data (packet, AV_PKT_DATA_NEW_EXTRADATA, &size);

  if (!self)
    return BITSTREAM_OK;

  GstHdrTracker *tracker = &self->tracker;

  if (config)
    read_config (self, config, size);
  if (gst_hdr_tracker_read (tracker, packet->data, (gsize) packet->size) && tracker->has_opened &&
      (self->n_read == 0 ||
          !gst_hdr_labels_equal (
              &tracker->labels, &self->changes[(self->n_read - 1) % MAX_CHANGES].labels)))
    self->changes[self->n_read++ % MAX_CHANGES] = (Change){ serial, tracker->labels };
  if (tracker->is_dolby_vision_5)
    return BITSTREAM_DOLBY_VISION_5;
  return has_zeros (packet, tracker->framing.length_size) ? BITSTREAM_HAS_ZEROS : BITSTREAM_OK;
}

void
bitstream_get_labels (Bitstream *self, gint64 serial, GstHdrLabels *labels)
{
  if (!self)
    return;
  while (
      self->n_shown < self->n_read && self->changes[self->n_shown % MAX_CHANGES].serial <= serial)
    self->n_shown++;
  if (self->n_shown > 0)
    *labels = self->changes[(self->n_shown - 1) % MAX_CHANGES].labels;
}
