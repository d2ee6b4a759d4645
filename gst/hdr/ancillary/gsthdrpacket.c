/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/ancillary/gsthdrpacket.h"

#if GST_CHECK_VERSION(1, 24, 0)

gboolean
gst_hdr_packet_read (GstHdrPacket *packet, const GstMeta *meta)
{
  const GstAncillaryMeta *words = (const GstAncillaryMeta *) meta;

  if (meta->info->api != GST_ANCILLARY_META_API_TYPE)
    return FALSE;
  packet->line = words->field == GST_ANCILLARY_META_FIELD_INTERLACED_SECOND ? 0 : words->line;
  packet->size = words->data ? words->data_count & 0xff : 0;
  for (gsize i = 0; i < packet->size; i++)
    packet->data[i] = words->data[i] & 0xff;
  return TRUE;
}

/* Bit 8 makes the parity even, and bit 9 is its inverse. */
static guint16
add_parity (guint8 byte)
{
  return byte | (__builtin_parity (byte) ? 0x100 : 0x200);
}

void
gst_hdr_packet_add (GstBuffer *buffer, guint id, guint16 line, const guint8 *data, gsize size)
{
  GstAncillaryMeta *words = gst_buffer_add_ancillary_meta (buffer);

  if (line != 0)
    words->line = line;
  words->DID = add_parity (id >> 8);
  words->SDID_block_number = add_parity (id & 0xff);
  words->data_count = add_parity (size);
  words->data = g_new (guint16, size);

  guint sum = words->DID + words->SDID_block_number + words->data_count;

  for (gsize i = 0; i < size; i++) {
    words->data[i] = add_parity (data[i]);
    sum += words->data[i];
  }
  words->checksum = (sum & 0x1ff) | (~sum & 0x100) << 1;
}

#else

gboolean
gst_hdr_packet_read (GstHdrPacket *packet, const GstMeta *meta)
{
  return FALSE;
}

void
gst_hdr_packet_add (GstBuffer *buffer, guint id, guint16 line, const guint8 *data, gsize size)
{
}

#endif
