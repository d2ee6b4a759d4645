/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/flash-grid.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "measure/light.h"

#define GRID_WIDTH (HDR_GRID_BLOCKS_ACROSS * HDR_GRID_BLOCK_WIDTH)
#define GRID_HEIGHT (HDR_GRID_BLOCKS_DOWN * HDR_GRID_BLOCK_HEIGHT)
#define SDR_WHITE 200.0

/* So a slice of the grid's rows holds the blocks that have the same numbers as those rows. */
G_STATIC_ASSERT (HDR_GRID_BLOCK_HEIGHT == HDR_GRID_BLOCKS_ACROSS);

struct HdrFlashGrid {
  HdrPlan *plan;

  /* Where the points are, for a picture of this size. */
  int width, height;
  HdrRect area;
  int ys[GRID_HEIGHT];
  uint16_t xs[GRID_HEIGHT][GRID_WIDTH];
  HdrGridCoverage coverage[HDR_GRID_BLOCKS];

  /* The points' codes as a picture with a block in each row. */
  HdrFormat format;
  uint16_t codes[3][HDR_GRID_BLOCKS][HDR_GRID_BLOCK_POINTS];
  const HdrFrame *picture;
  HdrScanner scanner;
};

static double
srgb_to_light (double signal, const double *args)
{
  return signal <= 0.04045 ? signal / 12.92 : pow ((signal + 0.055) / 1.055, 2.4);
}

/* To light on BT.709 primaries, on the displays that the rule assumes. */
static void
add_stages (HdrRecipe *recipe, const HdrColorimetry *signal, bool is_srgb)
{
  HdrDisplay display = hdr_display_reference (signal->transfer);

  if (signal->transfer == HDR_TRANSFER_SDR && is_srgb) {
    HdrCurve curve = hdr_curve_spline (srgb_to_light, NULL, 0, 1.25);

    hdr_curve_add_break (&curve, 0.04045);
    hdr_stages_to_rgb (recipe, signal, HDR_SUB_BLACKS_CLIP);
    hdr_recipe_add_curve (recipe, curve);
    hdr_recipe_add_scale (recipe, SDR_WHITE);
    hdr_recipe_add_matrix (
        recipe, hdr_primaries_convert (&signal->primaries, &hdr_primaries_bt709));
    return;
  }
  if (signal->transfer == HDR_TRANSFER_SDR)
    display.peak = SDR_WHITE;
  hdr_light_add_stages (recipe, signal, display);
  hdr_recipe_add_matrix (
      recipe, hdr_primaries_convert (&hdr_primaries_bt2020, &hdr_primaries_bt709));
}

HdrFlashGrid *
hdr_flash_grid_new (void)
{
  HdrFlashGrid *self = g_new0 (HdrFlashGrid, 1);

  self->plan = hdr_plan_new ();
  return self;
}

void
hdr_flash_grid_free (HdrFlashGrid *self)
{
  hdr_plan_free (self->plan);
  g_free (self);
}

void
hdr_flash_grid_configure (HdrFlashGrid *self, const HdrKernels *kernels, const HdrFormat *format,
    const HdrColorimetry *signal, bool is_srgb)
{
  HdrRecipe recipe = HDR_RECIPE_INIT;

  self->format = *hdr_format_from_name ("Y444_16LE");
  self->format.depth = format->depth;
  self->format.is_rgb = format->is_rgb;
  add_stages (&recipe, signal, is_srgb);
  hdr_plan_init (self->plan, kernels, &recipe, (HdrCoding){ &self->format, signal->range },
      (HdrCoding){ NULL });
}

/* A place in the `i`th of `n` equal parts of `length`, which differs with `turn` by multiples of
 * the golden ratio. On an even grid, stripes of the grid's pitch would look like one flat field. */
static int
scatter (int i, int n, int length, uint32_t turn)
{
  const uint32_t fraction = turn * 0x9e3779b9u;

  return (int) (((uint64_t) i << 32 | fraction) * length / n >> 32);
}

static void
place_points (HdrFlashGrid *self, const HdrFrame *frame, HdrRect area)
{
  self->width = frame->width;
  self->height = frame->height;
  self->area = area;
  for (int i = 0; i < HDR_GRID_BLOCKS; i++)
    self->coverage[i].n_inside = 0;

  for (int row = 0; row < GRID_HEIGHT; row++) {
    const int turn = row * (row + 1) / 2;

    self->ys[row] = scatter (row, GRID_HEIGHT, frame->height, turn);
    for (int column = 0; column < GRID_WIDTH; column++) {
      HdrGridCoverage *block =
          &self->coverage[row / HDR_GRID_BLOCK_HEIGHT * HDR_GRID_BLOCKS_ACROSS +
              column / HDR_GRID_BLOCK_WIDTH];
      const int x = scatter (column, GRID_WIDTH, frame->width, turn + column);
      const bool is_inside =
          hdr_rect_has_row (area, self->ys[row]) && x >= area.x && x - area.x < area.width;

      self->xs[row][column] = (uint16_t) x;
      block->is_inside[row % HDR_GRID_BLOCK_HEIGHT * HDR_GRID_BLOCK_WIDTH +
          column % HDR_GRID_BLOCK_WIDTH] = is_inside;
      block->n_inside += is_inside;
    }
  }
}

/* A scan gives a row's even pixels and then its odd ones, so a block's upper half goes to the even
 * places and its lower half to the odd. */
static void
gather_points (HdrFlashGrid *self, HdrRowStage *source)
{
  const HdrSlice *slice = source->slice;
  const HdrRow in = hdr_slice_alloc_row (source->slice, &source->frame);
  const int x_sub = source->frame.format->x_sub, half = HDR_GRID_BLOCK_HEIGHT / 2;

  for (int i = 0; i < HDR_GRID_BLOCK_HEIGHT; i++) {
    const int start = i % half * 2 * HDR_GRID_BLOCK_WIDTH + i / half;
    const uint16_t *xs = self->xs[slice->first_row + i];

    hdr_pull_pixels (source, self->ys[slice->first_row + i], &in);
    for (int block = slice->first_row; block < slice->end_row; block++) {
      for (int k = start; k < start + 2 * HDR_GRID_BLOCK_WIDTH; k += 2) {
        const int x = *xs++;

        self->codes[0][block][k] = in.codes[0][x];
        self->codes[1][block][k] = in.codes[1][x >> x_sub];
        self->codes[2][block][k] = in.codes[2][x >> x_sub];
      }
    }
  }
}

typedef struct {
  HdrRowStage stage;
  const HdrFlashGrid *grid;
} Blocks;

static void
blocks_pull (HdrRowStage *stage, HdrRowParts parts, int block, const HdrRow *row)
{
  const HdrFlashGrid *grid = ((Blocks *) stage)->grid;

  for (int c = 0; c < 3; c++)
    memcpy (row->codes[c], grid->codes[c][block], sizeof grid->codes[c][block]);
}

static void
scan_blocks (HdrSlice *slice, void *user_data)
{
  HdrFlashGrid *self = user_data;
  HdrRowStage *source = hdr_unpack_stage (slice, self->plan->kernels, self->picture);
  Blocks *blocks = hdr_row_stage_new (source, sizeof *blocks, blocks_pull,
      &(HdrFrame){ &self->format, HDR_GRID_BLOCK_POINTS, HDR_GRID_BLOCKS });

  gather_points (self, source);
  blocks->grid = self;
  hdr_scan_rows (&blocks->stage, &self->scanner);
}

void
hdr_flash_grid_scan (HdrFlashGrid *self, HdrEngine *engine, const HdrFrame *picture, HdrRect area,
    HdrSpanFunc visit, void *user_data)
{
  if (picture->width != self->width || picture->height != self->height ||
      !hdr_rect_equal (area, self->area))
    place_points (self, picture, area);
  self->picture = picture;
  self->scanner = (HdrScanner){ self->plan, 1, visit, user_data };
  hdr_engine_run (engine, (HdrSlicing){ GRID_HEIGHT, HDR_GRID_BLOCK_HEIGHT }, scan_blocks, self);
}

const HdrGridCoverage *
hdr_flash_grid_coverage (const HdrFlashGrid *self, int block)
{
  return &self->coverage[block];
}
