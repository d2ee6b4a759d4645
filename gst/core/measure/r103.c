/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filters and the matrix are both linear, so the components are filtered as they are stored,
 * and R'G'B' is worked out last. */
#include "measure/r103.h"

#include <math.h>

#include "convert/convert.h"
#include "measure/r103-loops.h"
#include "methods/signal-stages.h"
#include "picture/siting.h"
#include "rows/window.h"

/* The preferred range, 20..984 at 10 bits, as narrow-range codes above black. */
#define PREFERRED_MIN (20 - 64)
#define PREFERRED_MAX (984 - 64)
#define NOMINAL_SPAN (940 - 64)

#define N_TAPS 3
#define DECODED_FORMAT "Y444_16LE"

struct HdrR103 {
  const HdrR103Loops *loops;
  HdrR103Test test;
  float zero[3];
  HdrPlan *decode; /* ICtCp is not linear in R'G'B', so it is first converted to Y'CbCr */
};

/* One slice's work. */
typedef struct {
  const HdrR103 *r103;
  const HdrFrame *field;
  HdrRowWindow window;
  float *full[3], *half;
} Counter;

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

HdrR103 *
hdr_r103_new (const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal)
{
  HdrR103 *r103 = g_new0 (HdrR103, 1);

  r103->loops = hdr_r103_loops_for (kernels);
  if (signal.encoding == HDR_ENCODING_ICTCP) {
    const HdrCoding in = { format, signal.range };
    HdrRecipe recipe = HDR_RECIPE_INIT;

    hdr_stages_to_rgb (&recipe, &signal, HDR_SUB_BLACKS_PRESERVE);
    format = hdr_format_from_name (DECODED_FORMAT);
    signal.encoding = HDR_ENCODING_BT2020;
    signal.range = HDR_RANGE_NARROW;
    hdr_stages_from_rgb (&recipe, &signal);
    r103->decode = hdr_plan_new ();
    hdr_plan_init (r103->decode, kernels, &recipe, in, (HdrCoding){ format, signal.range });
  }
  make_test (r103, format->depth, &signal);
  return r103;
}

void
hdr_r103_free (HdrR103 *r103)
{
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

/* For 4:2:0: interpolation to each of the luma rows, folded into the filter. */
static Taps
chroma_taps (const HdrFrame *field, const Taps *luma)
{
  const int last = hdr_frame_plane_height (field, 1) - 1;
  const float offset = (float) hdr_chroma_offset (field) / HDR_QUARTERS;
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
repeat_edges (float *samples, int n)
{
  for (int i = 1; i <= HDR_R103_REACH; i++) {
    samples[-i] = samples[0];
    samples[n - 1 + i] = samples[n - 1];
  }
}

/* Leaves component `c`, filtered vertically and at full width, in self->full[c]. */
static void
filter_component (Counter *self, const Taps *taps, int c)
{
  const HdrR103 *r103 = self->r103;
  const int n = hdr_component_width (self->field, c);
  const bool is_halved = c > 0 && self->field->format->x_sub;
  const bool centered = self->field->siting.x_centered;
  const HdrRowParts parts =
      hdr_parts_with (self->field->format, c == 0 ? HDR_ROW_LUMA : HDR_ROW_CHROMA);
  const uint16_t *rows[N_TAPS];

  for (int i = 0; i < N_TAPS; i++)
    rows[i] = hdr_row_window_get (&self->window, parts, taps->rows[i])->codes[c];
  r103->loops->mix_rows (
      is_halved ? self->half : self->full[c], rows, taps->weights, r103->zero[c], n);
  if (is_halved) {
    repeat_edges (self->half, n);
    r103->loops->upsample (
        self->full[c], self->half, centered ? 0.25f : 0.0f, centered ? 0.25f : 0.5f, n);
  }
}

static int
count_row (Counter *self, HdrRect area, int y)
{
  const Taps luma = luma_taps (area, y);
  const Taps chroma = self->field->format->y_sub ? chroma_taps (self->field, &luma) : luma;
  float *rows[3];

  for (int c = 0; c < 3; c++) {
    filter_component (self, c == 0 ? &luma : &chroma, c);
    rows[c] = self->full[c] + area.x;
    repeat_edges (rows[c], area.width);
  }
  return self->r103->loops->count_outside (rows, &self->r103->test, area.width);
}

int64_t
hdr_r103_count (const HdrR103 *r103, HdrRowStage *source, const HdrRegion *region)
{
  HdrSlice *slice = source->slice;
  const int width = source->frame.width;
  const HdrRect area =
      slice->field == HDR_NO_FIELD ? region->area : hdr_rect_in_field (region->area, slice->field);
  int64_t count = 0;

  if (r103->decode)
    source = hdr_convert_stage (source, r103->decode,
        &(HdrFrame){ hdr_format_from_name (DECODED_FORMAT), width, source->frame.height,
            .scan = source->frame.scan });

  Counter self = { r103, &source->frame, .half = hdr_slice_alloc_floats (slice, width) };

  hdr_row_window_init (&self.window, source, N_TAPS + 1);
  for (int c = 0; c < 3; c++)
    self.full[c] = hdr_slice_alloc_floats (slice, width);
  for (int y = slice->first_row; y < slice->end_row; y++)
    if (hdr_rect_has_row (area, y) && y % region->row_step == 0)
      count += count_row (&self, area, y);
  return count;
}
