/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*   vertical first:    read -> ring -> vertical -> strip -> horizontal -> out
 *   horizontal first:  read -> strip -> horizontal -> ring -> vertical -> out */
#include "scale/resampler.h"

#include <glib.h>
#include <math.h>
#include <zimg.h>

#include "rows/packing.h"

#define STRIP_ROWS HDR_RESAMPLER_STRIP_ROWS

static const struct {
  zimg_resample_filter_e filter;
  int reach; /* in samples, each way */
} methods[] = {
  [HDR_SCALE_LANCZOS] = { ZIMG_RESIZE_LANCZOS, 3 },
  [HDR_SCALE_SPLINE36] = { ZIMG_RESIZE_SPLINE36, 3 },
  [HDR_SCALE_BICUBIC] = { ZIMG_RESIZE_BICUBIC, 2 },
  [HDR_SCALE_BILINEAR] = { ZIMG_RESIZE_BILINEAR, 1 },
};

/* Row y of each plane is at y & mask. */
typedef struct {
  HdrPlanes planes;
  unsigned mask;
  void *memory;
} Rows;

typedef struct {
  Rows ring, strip, out;
  void *zimg_memory;
} Scratch;

/* One for each plane. Planes of one width share theirs. */
typedef zimg_filter_graph *Graphs[HDR_RESAMPLER_MAX_PLANES];

/* The vertical filter for a few output rows, and the input rows that it needs. */
typedef struct {
  Graphs graphs;
  int first_needed, end_needed;
} Block;

struct HdrResampler {
  HdrResamplerSetup setup;
  bool is_horizontal_first;
  Graphs horizontal;
  Block *blocks;
  int n_blocks, block_rows; /* block_rows divides STRIP_ROWS */
  size_t zimg_size;
  Scratch scratch[];
};

int
hdr_scale_method_reach (HdrScaleMethod method)
{
  return methods[method].reach;
}

static HdrAxis
unchanged (int n)
{
  return (HdrAxis){ n, n, 1, 0 };
}

static zimg_cpu_type_e
cpu_type_for (HdrBackend backend, HdrAxis x)
{
  unsigned major, minor, micro;

  zimg_get_version_info (&major, &minor, &micro);

  /* Before 3.0.6, zimg's AVX-512 code takes wrong samples when it narrows by just over 2. */
  const bool has_fault = major == 3 && minor == 0 && micro < 6 && x.ratio > 2;

  if (backend == HDR_BACKEND_C)
    return ZIMG_CPU_NONE;
  return backend == HDR_BACKEND_AVX512 && !has_fault ? ZIMG_CPU_AUTO_64B : ZIMG_CPU_AUTO;
}

static zimg_filter_graph *
build_graph (HdrResampler *resampler, HdrAxis x, HdrAxis y)
{
  const HdrResamplerSetup *setup = &resampler->setup;
  zimg_graph_builder_params params;
  zimg_image_format in;
  size_t size = 0;

  zimg_graph_builder_params_default (&params, ZIMG_API_VERSION);
  params.resample_filter = methods[setup->method].filter;
  params.cpu_type = cpu_type_for (setup->backend, x);
  zimg_image_format_default (&in, ZIMG_API_VERSION);
  in.pixel_type = setup->depth == HDR_RESAMPLER_FLOATS ? ZIMG_PIXEL_FLOAT : ZIMG_PIXEL_WORD;
  in.depth = setup->depth;
  in.pixel_range = ZIMG_RANGE_FULL;

  zimg_image_format out = in;

  in.width = x.n_in;
  in.height = y.n_in;
  in.active_region.left = x.shift;
  in.active_region.top = y.shift;
  in.active_region.width = x.n_out * x.ratio;
  in.active_region.height = y.n_out * y.ratio;
  out.width = x.n_out;
  out.height = y.n_out;

  zimg_filter_graph *graph = zimg_filter_graph_build (&in, &out, &params);

  if (graph && zimg_filter_graph_get_tmp_size (graph, &size) != ZIMG_ERROR_SUCCESS)
    g_clear_pointer (&graph, zimg_filter_graph_free);
  resampler->zimg_size = MAX (resampler->zimg_size, size);
  return graph;
}

static bool
is_same_axis (const HdrAxis *a, const HdrAxis *b)
{
  return a->n_in == b->n_in && a->n_out == b->n_out && a->shift == b->shift;
}

/* With no `y`, the horizontal filter for a strip. */
static bool
build_for_each_plane (HdrResampler *resampler, Graphs graphs, const HdrAxis *y)
{
  const HdrAxis *x = resampler->setup.x;

  for (int p = 0; p < resampler->setup.n_planes; p++) {
    const int width = resampler->is_horizontal_first ? x[p].n_out : x[p].n_in;

    if (p > 0 && is_same_axis (&x[p], &x[p - 1]))
      graphs[p] = graphs[p - 1];
    else if (y)
      graphs[p] = build_graph (resampler, unchanged (width), *y);
    else
      graphs[p] = build_graph (resampler, x[p], unchanged (STRIP_ROWS));
    if (!graphs[p])
      return false;
  }
  return true;
}

static void
free_graphs (Graphs graphs)
{
  for (int p = HDR_RESAMPLER_MAX_PLANES - 1; p >= 0; p--)
    if (p == 0 || graphs[p] != graphs[p - 1])
      zimg_filter_graph_free (graphs[p]);
}

static bool
build_block (HdrResampler *resampler, Block *block, int first_row)
{
  HdrAxis y = resampler->setup.y;

  y.shift += first_row * y.ratio;
  y.n_out = MIN (resampler->block_rows, y.n_out - first_row);

  const double reach = methods[resampler->setup.method].reach * MAX (y.ratio, 1);
  const int first = (int) floor (y.shift + 0.5 * y.ratio - reach);
  const int end = (int) ceil (y.shift + (y.n_out - 0.5) * y.ratio + reach);

  /* zimg pads short filters, and in floats the padding gets their rounding error as its weight. */
  const int padding = resampler->setup.depth == HDR_RESAMPLER_FLOATS;

  /* Beyond an edge, zimg reads the picture's mirror image. */
  block->first_needed = MAX (MIN (first, 2 * y.n_in - end), 0);
  block->end_needed = MIN (MAX (end, -first) + padding, y.n_in);
  return build_for_each_plane (resampler, block->graphs, &y);
}

static bool
build_graphs (HdrResampler *resampler)
{
  const HdrResamplerSetup *setup = &resampler->setup;

  /* A strong reduction goes in small blocks, which keeps the ring short. */
  resampler->block_rows = STRIP_ROWS;
  while (resampler->block_rows > 1 && resampler->block_rows * setup->y.ratio > STRIP_ROWS)
    resampler->block_rows /= 2;
  resampler->n_blocks = (setup->y.n_out + resampler->block_rows - 1) / resampler->block_rows;
  resampler->blocks = g_new0 (Block, resampler->n_blocks);
  for (int i = 0; i < resampler->n_blocks; i++)
    if (!build_block (resampler, &resampler->blocks[i], i * resampler->block_rows))
      return false;
  return build_for_each_plane (resampler, resampler->horizontal, NULL);
}

/* The input rows that must have been read before a block can be made. */
static int
rows_to_read (const HdrResampler *resampler, const Block *block)
{
  const int step = resampler->is_horizontal_first ? STRIP_ROWS : 1;

  return (block->end_needed + step - 1) / step * step;
}

static int
ring_rows (const HdrResampler *resampler)
{
  int n_rows = resampler->is_horizontal_first ? STRIP_ROWS : 1, end = 0;

  for (const Block *b = resampler->blocks; b < resampler->blocks + resampler->n_blocks; b++) {
    end = MAX (end, rows_to_read (resampler, b));
    while (n_rows < end - b->first_needed)
      n_rows *= 2;
  }
  return n_rows;
}

/* Zeroed, because zimg multiplies rows that it does not need by 0, and floats must be finite. */
static Rows
rows_new (const HdrResamplerSetup *setup, bool is_resized, int n_rows)
{
  const size_t unit = setup->depth == HDR_RESAMPLER_FLOATS ? sizeof (float) : sizeof (uint16_t);
  size_t starts[HDR_RESAMPLER_MAX_PLANES + 1] = { HDR_ROW_MARGIN };

  for (int p = 0; p < setup->n_planes; p++) {
    const size_t width = is_resized ? setup->x[p].n_out : setup->x[p].n_in;

    starts[p + 1] = starts[p] + (width + 2 * HDR_ROW_MARGIN - 1) / HDR_ROW_MARGIN * HDR_ROW_MARGIN;
  }

  /* An odd number of cache lines, so that the rows under a filter fall in different cache sets. */
  const size_t stride = starts[setup->n_planes] * unit | HDR_ALIGN;
  Rows rows = { .mask = n_rows - 1, g_aligned_alloc0 (n_rows, stride, HDR_ALIGN) };

  for (int p = 0; p < setup->n_planes; p++) {
    rows.planes.data[p] = (uint8_t *) rows.memory + starts[p] * unit;
    rows.planes.stride[p] = (ptrdiff_t) stride;
  }
  return rows;
}

/* zimg's own rule, which counts a horizontal tap as two vertical ones. Between the directions the
 * samples are rounded and clipped, so the same order gives the same picture. */
static bool
is_cheaper_horizontal_first (double x_scale, double y_scale)
{
  return 2 * MAX (x_scale, 1) + x_scale * MAX (y_scale, 1) <
      MAX (y_scale, 1) + 2 * y_scale * MAX (x_scale, 1);
}

HdrResampler *
hdr_resampler_new (const HdrResamplerSetup *setup)
{
  HdrResampler *self = g_malloc0 (sizeof *self + setup->n_threads * sizeof (Scratch));

  self->setup = *setup;
  self->is_horizontal_first =
      is_cheaper_horizontal_first (1 / setup->x[0].ratio, 1 / setup->y.ratio);
  if (!build_graphs (self)) {
    hdr_resampler_free (self);
    return NULL;
  }
  for (int i = 0; i < setup->n_threads; i++)
    self->scratch[i] = (Scratch){
      .ring = rows_new (setup, self->is_horizontal_first, ring_rows (self)),
      .strip = rows_new (setup, false, STRIP_ROWS),
      .out = rows_new (setup, true, STRIP_ROWS),
      .zimg_memory = g_aligned_alloc0 (1, self->zimg_size + HDR_ALIGN, HDR_ALIGN),
    };
  return self;
}

void
hdr_resampler_free (HdrResampler *resampler)
{
  if (!resampler)
    return;
  for (int i = 0; i < resampler->setup.n_threads; i++) {
    g_aligned_free (resampler->scratch[i].ring.memory);
    g_aligned_free (resampler->scratch[i].strip.memory);
    g_aligned_free (resampler->scratch[i].out.memory);
    g_aligned_free (resampler->scratch[i].zimg_memory);
  }
  for (int i = 0; i < resampler->n_blocks; i++)
    free_graphs (resampler->blocks[i].graphs);
  free_graphs (resampler->horizontal);
  g_free (resampler->blocks);
  g_free (resampler);
}

static uint8_t *
row_at (const Rows *rows, int plane, int y)
{
  return rows->planes.data[plane] + (y & rows->mask) * rows->planes.stride[plane];
}

static void
point_at_row (const Rows *rows, int y, void *planes[])
{
  for (int p = 0; p < HDR_RESAMPLER_MAX_PLANES; p++)
    planes[p] = rows->planes.data[p] ? row_at (rows, p, y) : NULL;
}

/* Reads the input up to row `end` - 1. */
static void
read_rows (HdrResamplerCursor *cursor, const Rows *rows, int end)
{
  for (; cursor->next_input < end; cursor->next_input++) {
    void *planes[HDR_RESAMPLER_MAX_PLANES];

    point_at_row (rows, cursor->next_input, planes);
    cursor->read (cursor->next_input, planes, cursor->user_data);
  }
}

/* The first output row goes to row `y`. zimg fails only through callbacks, and is given none. */
static void
filter (const Graphs graphs, const Scratch *scratch, const Rows *from, const Rows *to, int y)
{
  for (int p = 0; p < HDR_RESAMPLER_MAX_PLANES && graphs[p]; p++) {
    const zimg_image_buffer_const in = { ZIMG_API_VERSION,
      { { from->planes.data[p], from->planes.stride[p], from->mask } } };
    const zimg_image_buffer out = { ZIMG_API_VERSION,
      { { row_at (to, p, y), to->planes.stride[p], ZIMG_BUFFER_MAX } } };

    zimg_filter_graph_process (graphs[p], &in, &out, scratch->zimg_memory, NULL, NULL, NULL, NULL);
  }
}

/* Brings into the ring what the block needs. */
static void
fill_ring (HdrResamplerCursor *cursor, const Scratch *scratch, const Block *block)
{
  const HdrResampler *resampler = cursor->resampler;
  const int end = rows_to_read (resampler, block);

  cursor->next_input = MAX (cursor->next_input, block->first_needed);
  if (!resampler->is_horizontal_first)
    read_rows (cursor, &scratch->ring, end);
  while (cursor->next_input < end) {
    const int top = cursor->next_input / STRIP_ROWS * STRIP_ROWS;

    read_rows (cursor, &scratch->strip, MIN (top + STRIP_ROWS, resampler->setup.y.n_in));
    filter (resampler->horizontal, scratch, &scratch->strip, &scratch->ring, top);
    cursor->next_input = top + STRIP_ROWS;
  }
}

static void
make_strip (HdrResamplerCursor *cursor, const Scratch *scratch, int top)
{
  const HdrResampler *resampler = cursor->resampler;
  const Rows *filtered = resampler->is_horizontal_first ? &scratch->out : &scratch->strip;
  const bool is_direct = cursor->input.data[0] && !resampler->is_horizontal_first;
  const Rows source = is_direct ? (Rows){ cursor->input, ZIMG_BUFFER_MAX } : scratch->ring;

  if (top < cursor->strip_top)
    cursor->next_input = 0;
  cursor->strip_top = top;
  cursor->strip_end = MIN (top + STRIP_ROWS, resampler->setup.y.n_out);
  for (int y = top; y < cursor->strip_end; y += resampler->block_rows) {
    const Block *block = &resampler->blocks[y / resampler->block_rows];

    if (!is_direct)
      fill_ring (cursor, scratch, block);
    filter (block->graphs, scratch, &source, filtered, y);
  }
  if (!resampler->is_horizontal_first)
    filter (resampler->horizontal, scratch, &scratch->strip, &scratch->out, top);
}

void
hdr_resampler_get_row (HdrResamplerCursor *cursor, int y, void *planes[])
{
  const Scratch *scratch = &cursor->resampler->scratch[cursor->thread];

  if (y < cursor->strip_top || y >= cursor->strip_end)
    make_strip (cursor, scratch, y / STRIP_ROWS * STRIP_ROWS);
  point_at_row (&scratch->out, y, planes);
}
