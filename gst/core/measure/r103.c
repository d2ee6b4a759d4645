/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filters and the matrix are both linear, so the components are filtered as they are stored,
 * and R'G'B' is worked out last. */
#include "measure/r103.h"

#include <glib.h>
#include <math.h>

#include "rows/packing.h"
#include "measure/r103-loops.h"
#include "methods/signal-stages.h"

/* The preferred range, 20..984 at 10 bits, as narrow-range codes above black. */
#define PREFERRED_MIN (20 - 64)
#define PREFERRED_MAX (984 - 64)
#define NOMINAL_SPAN (940 - 64)

#define TASK_ROWS 64
#define MARGIN 16
#define N_TAPS 3

/* What one thread works in. Row y of a plane is kept in rows[y % N_TAPS]. */
typedef struct {
  HdrRow rows[N_TAPS];
  int luma_held[N_TAPS], chroma_held[N_TAPS];
  float *memory;
  float *full[3], *half;
  int64_t n_outside;
} Workspace;

struct HdrR103 {
  const HdrKernels *kernels;
  const HdrLoops *loops;
  HdrR103Test test;
  float zero[3];
  int n_threads;
  Workspace *workspaces;

  /* ICtCp is not linear in R'G'B', so it is first converted to Y'CbCr. */
  HdrPlan *decode;
  HdrFrame decoded;

  HdrFrame fields[2];
  HdrRect areas[2]; /* in each field */
  int row_step, tasks_per_field;
};

/* Works in codes of component 0, in which greys at the limits compare exactly. The Y' of R'G'B'
 * input needs no test: it lies between the components. */
static void
make_test (HdrR103 *r103, int depth, const HdrColorimetry *signal)
{
  const HdrMatrix to_rgb = hdr_matrix_invert (hdr_ycbcr_from_rgb (signal->encoding));
  const double scale = hdr_quantization (depth, signal->range, false).scale;

  for (int c = 0; c < 3; c++) {
    const HdrQuantization codes =
        hdr_quantization (depth, signal->range, c > 0 && signal->encoding != HDR_ENCODING_RGB);

    r103->zero[c] = (float) codes.zero;
    for (int k = 0; k < 3; k++)
      r103->test.matrix[k][c] = (float) (to_rgb.m[k][c] * scale / codes.scale);
  }
  r103->test.min = (float) (HDR_R103_FILTER_GAIN * scale * PREFERRED_MIN / NOMINAL_SPAN);
  r103->test.max = (float) (HDR_R103_FILTER_GAIN * scale * PREFERRED_MAX / NOMINAL_SPAN);
}

/* Changes `signal` to what the decoded picture holds. */
static void
prepare_decoding (
    HdrR103 *r103, const HdrFormat *format, HdrColorimetry *signal, int width, int height)
{
  const HdrCoding in = { format, signal->range };
  HdrRecipe recipe = HDR_RECIPE_INIT;

  hdr_stages_to_rgb (&recipe, signal, HDR_SUB_BLACKS_PRESERVE);
  signal->encoding = HDR_ENCODING_BT2020;
  signal->range = HDR_RANGE_NARROW;
  hdr_stages_from_rgb (&recipe, signal);

  r103->decoded.format = hdr_format_from_name ("Y444_16LE");
  for (int c = 0; c < 3; c++) {
    r103->decoded.stride[c] = (ptrdiff_t) sizeof (uint16_t) * width;
    r103->decoded.data[c] = g_malloc_n (height, r103->decoded.stride[c]);
  }
  r103->decode = hdr_plan_new ();
  hdr_plan_init (
      r103->decode, r103->kernels, &recipe, in, (HdrCoding){ r103->decoded.format, signal->range });
}

static void
workspace_init (Workspace *space, int width)
{
  const int stride = (width / MARGIN + 3) * MARGIN;

  for (int i = 0; i < N_TAPS; i++)
    space->rows[i] = hdr_row_alloc (width);
  space->memory = g_aligned_alloc0 (4 * stride, sizeof (float), HDR_ALIGN);
  for (int c = 0; c < 3; c++)
    space->full[c] = space->memory + c * stride + MARGIN;
  space->half = space->memory + 3 * stride + MARGIN;
}

HdrR103 *
hdr_r103_new (const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal, int width,
    int height, int n_threads)
{
  HdrR103 *r103 = g_new0 (HdrR103, 1);

  r103->kernels = kernels;
  r103->loops = hdr_loops_for (kernels);
  if (signal.encoding == HDR_ENCODING_ICTCP) {
    prepare_decoding (r103, format, &signal, width, height);
    format = r103->decoded.format;
  }
  make_test (r103, format->depth, &signal);

  r103->n_threads = n_threads;
  r103->workspaces = g_new0 (Workspace, n_threads);
  for (int i = 0; i < n_threads; i++)
    workspace_init (&r103->workspaces[i], width);
  return r103;
}

void
hdr_r103_free (HdrR103 *r103)
{
  for (int i = 0; i < r103->n_threads; i++) {
    for (int k = 0; k < N_TAPS; k++)
      hdr_row_free (&r103->workspaces[i].rows[k]);
    g_aligned_free (r103->workspaces[i].memory);
  }
  for (int c = 0; c < 3; c++)
    g_free (r103->decoded.data[c]);
  g_free (r103->workspaces);
  g_clear_pointer (&r103->decode, hdr_plan_free);
  g_free (r103);
}

/* The three rows that the vertical filter reads, and their weights. */
typedef struct {
  int rows[N_TAPS];
  float weights[N_TAPS];
} Taps;

static Taps
luma_taps (HdrRect area, int y)
{
  return (Taps){ { MAX (y - 1, area.y), y, MIN (y + 1, area.y + area.height - 1) },
    { 0.25f, 0.5f, 0.25f } };
}

/* How far below a pair's first luma row its 4:2:0 chroma lies, in rows of the picture or field. */
static float
chroma_offset (const HdrFrame *field)
{
  if (field->scan == HDR_SCAN_PROGRESSIVE)
    return field->siting.y_centered ? 0.5f : 0.0f;
  return (field->siting.y_centered ? 0.25f : 0.0f) +
      (field->scan == HDR_SCAN_BOTTOM_FIELD ? 0.5f : 0.0f);
}

/* For 4:2:0: interpolation to each of the luma rows, folded into the filter. */
static Taps
chroma_taps (const HdrFrame *field, const Taps *luma)
{
  const int last = hdr_frame_plane_height (field, 1) - 1;
  const float offset = chroma_offset (field);
  const int first = (int) floorf (((float) luma->rows[0] - offset) / 2.0f);
  Taps taps = { { 0 } };

  for (int i = 0; i < N_TAPS; i++) {
    taps.rows[i] = CLAMP (first + i, 0, last);
    for (int k = 0; k < N_TAPS; k++) {
      const float distance = fabsf (((float) luma->rows[k] - offset) / 2.0f - (float) (first + i));

      taps.weights[i] += luma->weights[k] * MAX (1.0f - distance, 0.0f);
    }
  }
  return taps;
}

static void
fetch_rows (const HdrR103 *r103, Workspace *space, const HdrFrame *field, const Taps *taps,
    HdrRowParts parts)
{
  int *held = parts == HDR_ROW_CHROMA ? space->chroma_held : space->luma_held;

  for (int i = 0; i < N_TAPS; i++) {
    const int y = taps->rows[i];
    HdrRow row = space->rows[y % N_TAPS];

    if (held[y % N_TAPS] == y)
      continue;
    row.codes[HDR_ALPHA] = NULL;
    hdr_row_unpack (r103->kernels, field, y, parts, &row);
    held[y % N_TAPS] = y;
  }
}

static void
repeat_edges (float *samples, int n)
{
  for (int i = 1; i <= HDR_R103_REACH; i++) {
    samples[-i] = samples[0];
    samples[n - 1 + i] = samples[n - 1];
  }
}

/* Leaves component `c`, filtered vertically and at full width, in space->full[c]. */
static void
filter_component (
    const HdrR103 *r103, Workspace *space, const HdrFrame *field, const Taps *taps, int c)
{
  const uint16_t *rows[N_TAPS];

  for (int i = 0; i < N_TAPS; i++)
    rows[i] = space->rows[taps->rows[i] % N_TAPS].codes[c];

  if (c > 0 && field->format->x_sub) {
    const int n = hdr_format_chroma_width (field->format, field->width);
    const bool centered = field->siting.x_centered;

    r103->loops->mix_rows (space->half, rows, taps->weights, r103->zero[c], n);
    repeat_edges (space->half, n);
    r103->loops->upsample (
        space->full[c], space->half, centered ? 0.25f : 0.0f, centered ? 0.25f : 0.5f, n);
  } else {
    r103->loops->mix_rows (space->full[c], rows, taps->weights, r103->zero[c], field->width);
  }
}

static int
count_row (const HdrR103 *r103, Workspace *space, const HdrFrame *field, HdrRect area, int y)
{
  const Taps luma = luma_taps (area, y);
  Taps chroma = luma;
  float *rows[3];

  if (field->format->y_sub) {
    chroma = chroma_taps (field, &luma);
    fetch_rows (r103, space, field, &luma, HDR_ROW_LUMA);
    fetch_rows (r103, space, field, &chroma, HDR_ROW_CHROMA);
  } else {
    fetch_rows (r103, space, field, &luma, HDR_ROW_ALL);
  }
  for (int c = 0; c < 3; c++) {
    filter_component (r103, space, field, c == 0 ? &luma : &chroma, c);
    rows[c] = space->full[c] + area.x;
    repeat_edges (rows[c], area.width);
  }
  return r103->loops->count_outside (rows, &r103->test, area.width);
}

static void
run_task (int task, int thread, void *user_data)
{
  const HdrR103 *r103 = user_data;
  const HdrFrame *field = &r103->fields[task / r103->tasks_per_field];
  const HdrRect area = r103->areas[task / r103->tasks_per_field];
  const int top = task % r103->tasks_per_field * TASK_ROWS;
  Workspace *space = &r103->workspaces[thread];
  int64_t count = 0;

  for (int i = 0; i < N_TAPS; i++)
    space->luma_held[i] = space->chroma_held[i] = -1;
  for (int y = top; y < MIN (top + TASK_ROWS, field->height); y++)
    if (hdr_rect_has_row (area, y) && y % r103->row_step == 0)
      count += count_row (r103, space, field, area, y);
  space->n_outside += count;
}

double
hdr_r103_measure (HdrR103 *r103, HdrEngine *engine, const HdrFrame *frame, const HdrRegion *region)
{
  const int n_fields = frame->scan == HDR_SCAN_INTERLEAVED ? 2 : 1;
  int64_t n_outside = 0;

  if (r103->decoded.format) {
    r103->decoded.width = frame->width;
    r103->decoded.height = frame->height;
    r103->decoded.scan = frame->scan;
    hdr_engine_convert (engine, r103->decode, frame, &r103->decoded);
    frame = &r103->decoded;
  }

  for (int i = 0; i < n_fields; i++) {
    r103->fields[i] = n_fields == 2 ? hdr_frame_field (frame, i) : *frame;
    r103->areas[i] = n_fields == 2 ? hdr_rect_in_field (region->area, i) : region->area;
  }
  r103->row_step = region->row_step;
  r103->tasks_per_field = (r103->fields[0].height + TASK_ROWS - 1) / TASK_ROWS;
  hdr_engine_run (engine, n_fields * r103->tasks_per_field, run_task, r103);

  for (int i = 0; i < r103->n_threads; i++) {
    n_outside += r103->workspaces[i].n_outside;
    r103->workspaces[i].n_outside = 0;
  }
  return 100.0 * (double) n_outside / (double) hdr_region_count_pixels (region, frame);
}
