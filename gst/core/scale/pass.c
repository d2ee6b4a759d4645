/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scale/pass.h"

#include <glib.h>

#define FOR_EACH_COMPONENT(c, pass)                                                                \
  for (int c = (pass)->parts & HDR_ROW_LUMA ? 0 : 1; c < ((pass)->parts & HDR_ROW_CHROMA ? 3 : 1); \
       c++)

static int
width_of (const HdrScalePass *pass, int plane, int pixels)
{
  return hdr_scale_width_of (pass->in.format, plane, pixels);
}

static void
read_words (int y, void *const planes[], void *user_data)
{
  const HdrScalePass *pass = user_data;
  HdrRow row = pass->rows->in;

  row.codes[HDR_ALPHA] = NULL;
  FOR_EACH_COMPONENT (c, pass)
    row.codes[c] = planes[pass->places[c]];
  hdr_row_unpack (pass->kernels, &pass->in, y, pass->parts, &row);
  FOR_EACH_COMPONENT (c, pass)
    if (pass->scales[c].shift > 0)
      pass->loops->widen (row.codes[c], width_of (pass, c, pass->in.width), &pass->scales[c]);
}

/* Planar words need no packing. */
static bool
find_own_rows (const HdrScalePass *pass, int y, uint16_t *own[3])
{
  if (pass->setup->geometry.width < pass->out.width || pass->out.format->shift > 0)
    return false;
  FOR_EACH_COMPONENT (c, pass) {
    own[c] = hdr_row_in_place (&pass->out, c, y);
    if (!own[c])
      return false;
  }
  return true;
}

static void
write_words (int y, void *const planes[], void *user_data)
{
  const HdrScalePass *pass = user_data;
  const HdrScaleGeometry *geometry = &pass->setup->geometry;
  const HdrRow *row = &pass->rows->out;
  uint16_t *own[3] = { NULL };
  const bool is_direct = find_own_rows (pass, pass->top + y, own);

  FOR_EACH_COMPONENT (c, pass)
    pass->loops->narrow (is_direct ? own[c] : row->codes[c] + width_of (pass, c, geometry->x),
        planes[pass->places[c]], width_of (pass, c, geometry->width), &pass->scales[c]);
  if (!is_direct)
    hdr_row_pack (pass->kernels, &pass->out, pass->top + y, pass->parts, row);
}

/* A chroma sample weighs what the pixels that it covers do. */
static void
load_chroma_weights (const HdrScalePass *pass, int y, float *weights)
{
  uint16_t *alpha = pass->rows->in.codes[HDR_ALPHA];
  const int last = pass->in.width - 1;
  uint16_t *mean = pass->rows->chroma_alpha;

  for (int i = 0; i <= pass->in.format->y_sub; i++) {
    if (pass->parts == HDR_ROW_CHROMA)
      hdr_row_unpack_alpha (pass->kernels, &pass->in, MIN (2 * y + i, pass->in.height - 1), alpha);
    for (int x = 0; x <= last / 2; x++) {
      const int pair = (alpha[2 * x] + alpha[MIN (2 * x + 1, last)]) / 2;

      mean[x] = i == 0 ? pair : (mean[x] + pair) / 2;
    }
  }
  pass->loops->load_weights (weights, mean, last / 2 + 1);
}

static void
read_floats (int y, void *const planes[], void *user_data)
{
  const HdrScalePass *pass = user_data;
  const HdrRow *row = &pass->rows->in;
  const int *places = pass->places;

  hdr_row_unpack (pass->kernels, &pass->in, y, pass->parts, row);
  if (places[HDR_LUMA_WEIGHT] >= 0)
    pass->loops->load_weights (
        planes[places[HDR_LUMA_WEIGHT]], row->codes[HDR_ALPHA], pass->in.width);
  if (places[HDR_CHROMA_WEIGHT] >= 0)
    load_chroma_weights (pass, y, planes[places[HDR_CHROMA_WEIGHT]]);
  FOR_EACH_COMPONENT (c, pass) {
    const float *weights = planes[places[hdr_scale_weight_of (pass->in.format, c)]];

    pass->loops->load (planes[places[c]], row->codes[c],
        pass->setup->is_premultiplied ? NULL : weights, width_of (pass, c, pass->in.width),
        &pass->scales[c]);
  }
}

static void
write_floats (int y, void *const planes[], void *user_data)
{
  const HdrScalePass *pass = user_data;
  const HdrScaleGeometry *geometry = &pass->setup->geometry;
  const HdrRow *row = &pass->rows->out;
  const int *places = pass->places;

  if (places[HDR_LUMA_WEIGHT] >= 0)
    pass->loops->store_alpha (
        row->codes[HDR_ALPHA] + geometry->x, planes[places[HDR_LUMA_WEIGHT]], geometry->width);
  for (int plane = HDR_LUMA_WEIGHT; plane <= HDR_CHROMA_WEIGHT; plane++)
    if (places[plane] >= 0)
      pass->loops->find_gains (planes[places[plane]], width_of (pass, plane, geometry->width),
          pass->setup->is_premultiplied);
  FOR_EACH_COMPONENT (c, pass)
    pass->loops->store (row->codes[c] + width_of (pass, c, geometry->x), planes[places[c]],
        planes[places[hdr_scale_weight_of (pass->in.format, c)]],
        width_of (pass, c, geometry->width), &pass->scales[c]);
  hdr_row_pack (pass->kernels, &pass->out, pass->top + y, pass->parts, row);
}

/* zimg does not ignore a word's unused bits. A source that sets them does so all over. */
static bool
has_stray_bits (const HdrScalePass *pass, int c)
{
  const uint16_t *row = hdr_row_in_place (&pass->in, c, 0);
  const int width = width_of (pass, c, pass->in.width);
  uint16_t bits = 0;

  for (int x = 0; x < width; x++)
    bits |= row[x];
  return bits >> pass->in.format->depth != 0;
}

/* Filtering straight from the picture hides the wait for its memory. */
static bool
find_own_planes (const HdrScalePass *pass, HdrPlanes *planes)
{
  const HdrFormat *format = pass->in.format;

  if (format->has_alpha || format->shift > 0)
    return false;
  FOR_EACH_COMPONENT (c, pass) {
    uint8_t *data = (uint8_t *) hdr_row_in_place (&pass->in, c, 0);
    const ptrdiff_t stride = pass->in.stride[format->components[c].plane];

    if (!data || ((uintptr_t) data | (uintptr_t) stride) % HDR_ALIGN != 0 ||
        has_stray_bits (pass, c))
      return false;
    planes->data[pass->places[c]] = data;
    planes->stride[pass->places[c]] = stride;
  }
  return true;
}

void
hdr_scale_pass_run (HdrScalePass *pass, int thread, int slice, int n_slices)
{
  const bool has_alpha = pass->in.format->has_alpha;
  HdrPlanes own = { 0 };

  for (int y = pass->height * slice / n_slices; y < pass->height * (slice + 1) / n_slices; y++)
    if (y < pass->top || y >= pass->bottom)
      hdr_row_pack (pass->kernels, &pass->out, y, pass->parts, &pass->rows->black);
  hdr_resampler_run (pass->resampler, thread, slice, n_slices,
      find_own_planes (pass, &own) ? &own : NULL, has_alpha ? read_floats : read_words,
      has_alpha ? write_floats : write_words, pass);
}
