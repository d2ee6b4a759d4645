/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scale/ahead.h"

#include <glib.h>

/* The components of one plane share out its row in order, whatever their real places in it. */
HdrLookout
hdr_lookout_of (const HdrFrame *source, HdrRowParts parts, int c)
{
  const HdrComponent *components = source->format->components;
  const int plane = components[c].plane;
  size_t n_before = 0, n_all = 0;

  /* Any address will do that is mapped, since a prefetch from one that is not is slow. */
  if (!source->data[0])
    return (HdrLookout){ { (uintptr_t) source } };
  FOR_EACH_COMPONENT (other, parts) {
    const int n = components[other].plane == plane ? hdr_component_width (source, other) : 0;

    n_before += other < c ? n : 0;
    n_all += n;
  }

  const size_t size = HDR_AHEAD_SAMPLES *
      hdr_format_row_bytes (source->format, plane, source->width) / MAX (n_all, 1);

  return (HdrLookout){ { (uintptr_t) source->data[plane] + n_before * size / HDR_AHEAD_SAMPLES,
      source->stride[plane], size } };
}

/* If rows go straight into a picture, the next is as far from this one as this is from the last. */
static uintptr_t
guess_next_output (HdrLookout *lookout, const uint16_t *codes)
{
  const uintptr_t last = lookout->last_output;

  lookout->last_output = (uintptr_t) codes;
  return 2 * (uintptr_t) codes - last;
}

HdrRowsAhead
hdr_lookout_for_halving (HdrLookout *lookout, int y, const uint16_t *codes)
{
  const HdrRowsAhead *first = &lookout->first_row;

  return (HdrRowsAhead){ first->source + y * first->stride, first->stride, first->size,
    { (uintptr_t) codes, guess_next_output (lookout, codes) } };
}

/* Each of the two rows fetches half of a source row, which is half as wide. Memory serves the two
 * halves of the next output faster side by side than one after the other. */
HdrRowsAhead
hdr_lookout_for_doubling (HdrLookout *lookout, int y, const uint16_t *codes, int n, bool is_second)
{
  const HdrRowsAhead *first = &lookout->first_row;
  const size_t size = first->size / 4, skipped = is_second ? n * size / HDR_AHEAD_SAMPLES : 0;
  const uintptr_t next = guess_next_output (lookout, codes);

  return (HdrRowsAhead){ first->source + y * first->stride + skipped, 0, size, { next, next + n } };
}
