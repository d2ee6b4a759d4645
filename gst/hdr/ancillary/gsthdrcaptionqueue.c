/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/ancillary/gsthdrcaptionqueue.h"

#define NULL_PAIR 0x8080
/* How many frames wait for the rest of a DTVCC packet. */
#define MAX_WAITS 30

GstHdrCaptionRate
gst_hdr_caption_rate (const GstVideoInfo *info)
{
  /* The shares of CTA-608 are those of GStreamer's ccconverter. */
  static const struct {
    gint fps_n, fps_d;
    GstHdrCaptionRate rate;
  } usual[] = {
    { 24000, 1001, { 25, 3, 1 } },
    { 24, 1, { 25, 2, 2 } },
    { 25, 1, { 24, 2, 3 } },
    { 30000, 1001, { 20, 2, 4 } },
    { 30, 1, { 20, 2, 5 } },
    { 50, 1, { 12, 1, 6 } },
    { 60000, 1001, { 10, 1, 7 } },
    { 60, 1, { 10, 1, 8 } },
  };

  for (guint i = 0; i < G_N_ELEMENTS (usual); i++)
    if (info->fps_n == usual[i].fps_n && info->fps_d == usual[i].fps_d)
      return usual[i].rate;

  /* CTA-708 has 600 triplets a second, and 60 of them are for CTA-608. */
  const guint fps = info->fps_n > 0 ? (info->fps_n - 1) / info->fps_d + 1 : 30;
  const guint cc_count = CLAMP (600 / fps, 2, GST_HDR_MAX_CC_COUNT);

  return (GstHdrCaptionRate){ cc_count, MIN ((60 + fps - 1) / fps, cc_count / 2), 0 };
}

/* A CTA-608 decoder ignores a control code that directly follows the same code, and most codes are
 * sent twice. So padding must not come between such a pair, nor vanish from between two others. */
static gboolean
is_control (guint16 pair)
{
  return (pair & 0x7000) == 0x1000;
}

static gboolean
push_608 (GstHdr608Queue *queue, guint16 pair)
{
  if ((pair & ~NULL_PAIR) == 0) {
    queue->had_null = TRUE;
    return TRUE;
  }

  const gboolean fits = queue->length + 2 <= G_N_ELEMENTS (queue->pairs);

  if (!fits)
    queue->length = 0;
  if (is_control (pair) && pair == queue->last_in && queue->had_null)
    queue->pairs[queue->length++] = NULL_PAIR;
  queue->pairs[queue->length++] = queue->last_in = pair;
  queue->had_null = FALSE;
  return fits;
}

/* 0 if there is nothing to send. A control code waits one turn for its repeat. */
static guint16
pop_608 (GstHdr608Queue *queue)
{
  const guint16 pair = queue->pairs[0];

  queue->has_waited =
      !queue->has_waited && queue->length == 1 && is_control (pair) && pair != queue->last_out;
  if (queue->length == 0 || queue->has_waited)
    return queue->last_out = 0;
  memmove (queue->pairs, queue->pairs + 1, --queue->length * sizeof pair);
  queue->last_out = pair == queue->last_out ? 0 : pair;
  return pair;
}

/* Padding ends a DTVCC packet, so a packet is held until it is whole. */
static gboolean
push_dtvcc (GstHdrDtvccQueue *queue, const guint8 triplet[3])
{
  if (!(triplet[0] & GST_HDR_CC_VALID)) {
    queue->n_open = queue->n_missing = 0;
    return TRUE;
  }

  const gboolean fits = queue->length < G_N_ELEMENTS (queue->triplets);

  if (!fits)
    queue->length = queue->n_open = queue->n_missing = 0;
  if ((triplet[0] & GST_HDR_CC_TYPE) == GST_HDR_CC_DTVCC_START) {
    queue->n_missing = triplet[1] & 0x3f ? triplet[1] & 0x3f : 64;
    queue->n_open = 0;
  }
  if (queue->n_missing > 0)
    queue->n_open = --queue->n_missing > 0 ? queue->n_open + 1 : 0;
  memcpy (queue->triplets[queue->length], triplet, 3);
  queue->triplets[queue->length++][0] |= GST_HDR_CC_MARKER;
  queue->n_waits = 0;
  return fits;
}

static void
pop_dtvcc (GstHdrDtvccQueue *queue, guint8 *cc_data, gsize count)
{
  static const guint8 padding[3] = { GST_HDR_CC_MARKER | GST_HDR_CC_DTVCC_DATA };

  if (queue->n_open > 0 && ++queue->n_waits > MAX_WAITS)
    queue->n_open = queue->n_missing = 0;

  const gsize n = MIN (count, queue->length - queue->n_open);

  for (gsize i = 0; i < count; i++)
    memcpy (cc_data + 3 * i, i < n ? queue->triplets[i] : padding, 3);
  queue->length -= n;
  memmove (queue->triplets, queue->triplets + n, queue->length * sizeof padding);
}

gboolean
gst_hdr_caption_queue_push (GstHdrCaptionQueue *queue, const guint8 triplet[3])
{
  const guint type = triplet[0] & GST_HDR_CC_TYPE;

  if (type >= GST_HDR_CC_DTVCC_DATA)
    return push_dtvcc (&queue->dtvcc, triplet);
  return !(triplet[0] & GST_HDR_CC_VALID) ||
      push_608 (&queue->fields[type], triplet[1] << 8 | triplet[2]);
}

void
gst_hdr_caption_queue_pop (
    GstHdrCaptionQueue *queue, const GstHdrCaptionRate *rate, guint8 *cc_data)
{
  if (rate->n_608 % 2 == 0)
    queue->next_field = GST_HDR_CC_FIELD_1;
  for (guint i = 0; i < rate->n_608; i++, cc_data += 3) {
    const guint field = queue->next_field;
    const guint16 pair = pop_608 (&queue->fields[field]);
    /* Line 21 has no second field without a first. */
    const gboolean is_valid = pair || (field == GST_HDR_CC_FIELD_1 && queue->fields[1].length > 0);

    cc_data[0] = GST_HDR_CC_MARKER | (is_valid ? GST_HDR_CC_VALID : 0) | field;
    cc_data[1] = (pair ? pair : NULL_PAIR) >> 8;
    cc_data[2] = (pair ? pair : NULL_PAIR) & 0xff;
    queue->next_field = !field;
  }
  pop_dtvcc (&queue->dtvcc, cc_data, rate->cc_count - rate->n_608);
}

gboolean
gst_hdr_caption_queue_is_empty (const GstHdrCaptionQueue *queue)
{
  return queue->fields[0].length + queue->fields[1].length + queue->dtvcc.length == 0;
}
