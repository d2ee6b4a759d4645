/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/ancillary/gsthdrcdp.h"

#define IDENTIFIER 0x9669
#define HEADER_SIZE 7
#define ENTRY_SIZE 7

enum {
  TIMECODE_SECTION = 0x71,
  CC_DATA_SECTION,
  SERVICE_SECTION,
  FOOTER
};
/* The header's flags. It also repeats those of the service section, two bits lower. */
enum {
  HAS_CC_DATA = 0x40,
  HAS_SERVICES = 0x20,
  IS_ACTIVE = 0x02,
  RESERVED = 0x01
};
enum {
  LIST_START = 0x40,
  LIST_CHANGE = 0x20,
  LIST_COMPLETE = 0x10,
  LIST_COUNT = 0x0f
};

/* GStreamer's macros for this make unaligned accesses, which C does not allow. */
static guint16
read_16 (const guint8 *data)
{
  return data[0] << 8 | data[1];
}

static void
write_16 (guint8 *data, guint16 value)
{
  data[0] = value >> 8;
  data[1] = value & 0xff;
}

static gboolean
has_header (const guint8 *data, gsize size)
{
  return size >= HEADER_SIZE && read_16 (data) == IDENTIFIER;
}

static gsize
section_size (const guint8 *section)
{
  switch (section[0]) {
    case TIMECODE_SECTION:
      return 5;
    case CC_DATA_SECTION:
      return 2 + 3 * (section[1] & 0x1f);
    case SERVICE_SECTION:
      return 2 + ENTRY_SIZE * (section[1] & LIST_COUNT);
    default:
      return 2 + section[1];
  }
}

static void
read_services (GstHdrCdp *cdp, const guint8 *section)
{
  GstHdrCaptionServices *list = &cdp->incoming;

  if (section[1] & LIST_START) {
    list->length = 0;
    cdp->is_in_list = TRUE;
  }
  /* The stream may have been joined in the middle of a list. */
  if (!cdp->is_in_list)
    return;

  const gsize n = MIN (section[1] & LIST_COUNT, G_N_ELEMENTS (list->entries) - list->length);

  memcpy (list->entries + list->length, section + 2, n * ENTRY_SIZE);
  list->length += n;
  list->has_changed |= (section[1] & LIST_CHANGE) != 0;
  if (!(section[1] & LIST_COMPLETE))
    return;
  /* A list that takes two packets starts again only if it has changed. */
  if (list->has_changed || list->length != cdp->outgoing.length)
    cdp->n_sent = 0;
  list->has_changed |= cdp->outgoing.has_changed;
  cdp->outgoing = *list;
  cdp->is_due = TRUE;
  cdp->is_in_list = list->has_changed = FALSE;
}

gboolean
gst_hdr_cdp_read (
    GstHdrCdp *cdp, const guint8 *data, gsize size, const guint8 **cc_data, guint *cc_count)
{
  *cc_count = 0;
  if (!has_header (data, size))
    return FALSE;
  cdp->is_active = (data[4] & IS_ACTIVE) != 0;
  for (gsize at = HEADER_SIZE; at + 2 <= size; at += section_size (data + at)) {
    const guint8 *section = data + at;

    if (section[0] == FOOTER)
      return TRUE;
    if (section[0] < TIMECODE_SECTION || at + section_size (section) > size)
      break;
    if (section[0] == CC_DATA_SECTION) {
      *cc_data = section + 2;
      *cc_count = section[1] & 0x1f;
    } else if (section[0] == SERVICE_SECTION) {
      read_services (cdp, section);
    }
  }
  return FALSE;
}

void
gst_hdr_cdp_follow (GstHdrCdp *cdp, const guint8 *data, gsize size)
{
  if (has_header (data, size))
    cdp->sequence = read_16 (data + 5) + 1;
}

static void
write_services (GstHdrCdp *cdp, guint8 *section)
{
  GstHdrCaptionServices *list = &cdp->outgoing;
  const gsize n = MIN (list->length - cdp->n_sent, LIST_COUNT);

  section[0] = SERVICE_SECTION;
  section[1] =
      0x80 | (cdp->n_sent == 0 ? LIST_START : 0) | (list->has_changed ? LIST_CHANGE : 0) | n;
  memcpy (section + 2, list->entries + cdp->n_sent, n * ENTRY_SIZE);
  cdp->n_sent += n;
  if (cdp->n_sent == list->length) {
    section[1] |= LIST_COMPLETE;
    cdp->n_sent = 0;
    cdp->is_due = list->has_changed = FALSE;
  }
}

gsize
gst_hdr_cdp_write (GstHdrCdp *cdp, const GstHdrCaptionRate *rate, const guint8 *cc_data,
    guint8 data[GST_HDR_MAX_CDP_SIZE])
{
  guint8 *section = data + HEADER_SIZE, sum = 0;

  write_16 (data, IDENTIFIER);
  data[3] = rate->cdp_code << 4 | 0x0f;
  data[4] = HAS_CC_DATA | (cdp->is_active ? IS_ACTIVE : 0) | RESERVED;
  write_16 (data + 5, cdp->sequence);

  section[0] = CC_DATA_SECTION;
  section[1] = 0xe0 | rate->cc_count;
  memcpy (section + 2, cc_data, 3 * rate->cc_count);
  section += section_size (section);

  if (cdp->is_due) {
    write_services (cdp, section);
    data[4] |= HAS_SERVICES | (section[1] & (LIST_START | LIST_CHANGE | LIST_COMPLETE)) >> 2;
    section += section_size (section);
  }

  section[0] = FOOTER;
  write_16 (section + 1, cdp->sequence);
  cdp->sequence++;
  data[2] = section + 4 - data;
  for (const guint8 *byte = data; byte < section + 3; byte++)
    sum += *byte;
  section[3] = -sum;
  return data[2];
}
