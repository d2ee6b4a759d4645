/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/ceiling.h"

#include "methods/signal-stages.h"

#define PIXELS_PER_LOOK 65536
/* Rounding Y'CbCr lifts a component of a picture that was limited to the ceiling. */
#define TOLERANCE 1.05

struct HdrCeiling {
  HdrPlan *to_rgb;
  float level;
  bool has_seen_one;
  int next_row; /* of each step */
  gint n_above; /* atomic; since next_row was 0 */
};

HdrCeiling *
hdr_ceiling_new (void)
{
  return g_memdup2 (&(HdrCeiling){ hdr_plan_new () }, sizeof (HdrCeiling));
}

void
hdr_ceiling_free (HdrCeiling *ceiling)
{
  hdr_plan_free (ceiling->to_rgb);
  g_free (ceiling);
}

void
hdr_ceiling_set (HdrCeiling *ceiling, const HdrKernels *kernels, const HdrFormat *format,
    const HdrColorimetry *signal, double light)
{
  HdrRecipe recipe = HDR_RECIPE_INIT;

  hdr_stages_to_rgb (&recipe, signal, HDR_SUB_BLACKS_PRESERVE);
  hdr_plan_init (
      ceiling->to_rgb, kernels, &recipe, (HdrCoding){ format, signal->range }, (HdrCoding){ NULL });
  /* No code is brighter than PQ's peak. */
  ceiling->level = light * TOLERANCE < HDR_PQ_PEAK ? (float) hdr_pq_inverse_eotf (light * TOLERANCE)
                                                   : G_MAXFLOAT;
}

static int
count_above (const float *const rgb[3], int n, float level)
{
  int count = 0;

  for (int i = 0; i < n; i++)
    count += (rgb[0][i] > level) | (rgb[1][i] > level) | (rgb[2][i] > level);
  return count;
}

static void
count_span (const HdrSpan *span, void *user_data)
{
  HdrCeiling *ceiling = user_data;
  const int count = count_above (span->even, span->n_even, ceiling->level) +
      count_above (span->odd, span->n_odd, ceiling->level);

  if (count > 0)
    g_atomic_int_add (&ceiling->n_above, count);
}

/* One in 10,000, as in the meter's robust peak, but no fewer than 16 unless the picture is tiny. */
static int
few_of (int n_pixels)
{
  return MAX (n_pixels / 10000, MIN (16, n_pixels / 100));
}

bool
hdr_ceiling_is_passed (HdrCeiling *ceiling, HdrEngine *engine, const HdrFrame *picture)
{
  const int n_pixels = picture->width * picture->height;
  const int step = ceiling->has_seen_one ? (n_pixels - 1) / PIXELS_PER_LOOK + 1 : 1;

  if (ceiling->next_row >= step)
    ceiling->next_row = 0;
  if (ceiling->next_row == 0)
    ceiling->n_above = 0;
  hdr_scan_picture (engine, picture,
      &(HdrScanner){ ceiling->to_rgb, step, count_span, ceiling, ceiling->next_row });
  ceiling->next_row = (ceiling->next_row + 1) % step;
  ceiling->has_seen_one = true;
  return ceiling->n_above > few_of (n_pixels);
}
