/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The end of a chain that makes a picture. */
#include <string.h>

#include "picture/bytes.h"
#include "rows/stage.h"

/* The start of a row is fetched while the row is made, which sets the processor fetching the rest.
 * Asking for all of it would stall. */
#define LINES_AHEAD 16

typedef struct {
  HdrRowStage *stage;
  HdrFrame view;
  HdrRow space;
  bool may_write_in_place;
  uint32_t spare_bits; /* to be kept, in every four bytes */
  uint8_t *old_bytes;
} Packer;

/* The bits that hold no sample: P010's lowest, or the x of BGRx. */
static uint32_t
find_spare_bits (const HdrFormat *format)
{
  const HdrComponent padding = format->components[HDR_ALPHA];

  if (format->packing == HDR_PACKING_WORDS)
    return ((1u << format->shift) - 1) * 0x10001;
  if (format->packing == HDR_PACKING_BYTES && padding.step == 4 && !format->has_alpha)
    return 0xffu << 8 * padding.offset;
  return 0;
}

static void
copy_bits (uint8_t *restrict to, const uint8_t *restrict from, size_t size, uint32_t mask)
{
  for (size_t i = 0; i + 4 <= size; i += 4)
    hdr_write_dword (
        to + i, (hdr_read_dword (to + i) & ~mask) | (hdr_read_dword (from + i) & mask));
  for (size_t i = size - size % 4; i < size; i++)
    to[i] ^= (to[i] ^ from[i]) & mask >> i % 4 * 8;
}

static void
pack_row (const Packer *self, HdrRowParts parts, int y)
{
  const HdrFrame *view = &self->view;
  const HdrFormat *format = view->format;
  const int plane = format->components[parts == HDR_ROW_CHROMA].plane;
  const size_t n_kept = self->spare_bits ? hdr_format_row_bytes (format, plane, view->width) : 0;
  uint8_t *bytes = view->data[plane] + y * view->stride[plane];
  HdrRow row = self->space;

  /* The conversion that makes floats writes them to the picture itself. */
  if (format->packing == HDR_PACKING_FLOATS) {
    hdr_pull_row (self->stage, parts, y, &row);
    return;
  }

  const bool is_in_place = self->may_write_in_place && hdr_row_point_into (&row, view, parts, y);
  const HdrRowParts alpha = parts & HDR_ROW_LUMA && format->has_alpha ? HDR_ROW_ALPHA : 0;

  for (int i = 0; !is_in_place && i < LINES_AHEAD; i++)
    __builtin_prefetch ((const void *) ((uintptr_t) bytes + i * HDR_CACHE_LINE));
  hdr_pull_row (self->stage, parts | alpha, y, &row);
  if (n_kept > 0)
    memcpy (self->old_bytes, bytes, n_kept);
  if (!is_in_place)
    hdr_row_pack (self->stage->kernels, view, y, parts, &row);
  else if (alpha)
    hdr_row_pack_alpha (view, y, row.codes[HDR_ALPHA]);
  copy_bits (bytes, self->old_bytes, n_kept, self->spare_bits);
}

/* Where the slice's rows of 4:2:0 chroma end. */
static int
end_of_chroma (const HdrSlice *slice, const HdrFrame *picture, const HdrFrame *view)
{
  const int n_rows = hdr_frame_plane_height (view, 1);

  /* One row cannot serve both fields, so the top field has it. */
  if (slice->field == 1 && hdr_frame_plane_height (picture, 1) == 1)
    return 0;
  return slice->end_row == view->height ? n_rows : MIN (slice->end_row / 2, n_rows);
}

static void
pack_slice (HdrRowStage *stage, const HdrFrame *picture, bool is_repacking)
{
  HdrSlice *slice = stage->slice;
  const HdrFormat *format = picture->format;
  Packer self = { stage, hdr_slice_view (slice, picture), hdr_slice_alloc_row (slice, picture),
    is_repacking || stage->needs_no_margins, is_repacking ? find_spare_bits (format) : 0 };
  const int end_chroma = format->y_sub ? end_of_chroma (slice, picture, &self.view) : 0;
  int y = slice->first_row;

  if (self.spare_bits)
    self.old_bytes = hdr_slice_alloc (slice, hdr_format_row_bytes (format, 0, picture->width + 1));
  for (int j = y / 2; j < end_chroma; j++) {
    for (; y <= 2 * j + stage->luma_lead && y < slice->end_row; y++)
      pack_row (&self, HDR_ROW_LUMA, y);
    pack_row (&self, HDR_ROW_CHROMA, j);
  }
  for (; y < slice->end_row; y++)
    pack_row (&self, hdr_parts_with (format, HDR_ROW_LUMA), y);
}

void
hdr_pack_rows (HdrRowStage *stage, const HdrFrame *picture)
{
  pack_slice (stage, picture, false);
}

void
hdr_repack_rows (HdrRowStage *stage, const HdrFrame *picture)
{
  pack_slice (stage, picture, true);
}
