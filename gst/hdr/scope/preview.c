/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/preview.h"

#include <math.h>
#include <string.h>

#include "convert/convert.h"
#include "methods/map.h"
#include "traces/waveform.h"

#define STRIPE_PERIOD 5.0

static ScopeBox
fit (ScopeBox box, const GstVideoInfo *info)
{
  const double pixel =
      info->par_n > 0 && info->par_d > 0 ? (double) info->par_n / info->par_d : 1.0;
  const double aspect = pixel * info->width / info->height;
  const double width = fmin (box.width, box.height * aspect), height = width / aspect;

  return (ScopeBox){ box.x + (box.width - width) / 2.0, box.y + (box.height - height) / 2.0, width,
    height };
}

ScopeColor *
scope_stripes_new (const ScopeCanvas *canvas, int period, ScopeColor color)
{
  ScopeColor *stripes = g_new (ScopeColor, canvas->frame.width + period);

  for (int x = 0; x < canvas->frame.width + period; x++)
    stripes[x] = x % period < period / 2 ? color : 0;
  return stripes;
}

/* The code that is nearest to the level has stripes too. */
static void
prepare_stripes (ScopePreview *preview, const ScopeSetup *setup, const ScopeCanvas *canvas)
{
  const GstHdrStream *input = &setup->input;
  const HdrQuantization codes = hdr_quantization (input->format->depth, input->color.range, false);

  preview->loops = hdr_scope_loops_for (setup->kernels);
  preview->period = MAX ((int) lround (STRIPE_PERIOD * canvas->y_scale), 2);
  preview->stripes = scope_stripes_new (canvas, preview->period, SCOPE_WHITE);
  preview->level = (float) (round (codes.zero + codes.scale * setup->zebra_level / 100.0) - 0.5);
  hdr_luma_weights (&input->color, preview->luma_weights);
}

void
scope_preview_init (
    ScopePreview *preview, const ScopeSetup *setup, const ScopeCanvas *canvas, ScopeBox box)
{
  const GstHdrStream *input = &setup->input;
  const HdrColorimetry sdr = { HDR_TRANSFER_SDR, hdr_primaries_bt709, HDR_ENCODING_RGB,
    HDR_RANGE_FULL };
  HdrMapOptions options = hdr_map_defaults;
  HdrRecipe recipe = HDR_RECIPE_INIT;

  preview->engine = setup->engine;
  preview->box = scope_snap (canvas, fit (box, &input->info));
  preview->region = scope_canvas_region (canvas, preview->box);
  preview->thumbnail = hdr_thumbnail_new (setup->kernels, input->format, input->info.width,
      preview->region.width, preview->region.height);

  options.source_peak = gst_hdr_metadata_peak (&input->metadata);
  hdr_map_recipe (&recipe, &options, &input->color, &sdr);
  hdr_plan_init (&preview->to_sdr, setup->kernels, &recipe,
      (HdrCoding){ hdr_thumbnail_frame (preview->thumbnail)->format, input->color.range },
      (HdrCoding){ preview->region.format, sdr.range });
  if (setup->zebra_level > 0.0)
    prepare_stripes (preview, setup, canvas);
}

void
scope_preview_clear (ScopePreview *preview)
{
  g_clear_pointer (&preview->thumbnail, hdr_thumbnail_free);
  g_clear_pointer (&preview->stripes, g_free);
}

typedef struct {
  ScopePreview *preview;
  HdrRect area; /* in the thumbnail */
} Striping;

static void
stripe_rows (HdrSlice *slice, void *user_data)
{
  const Striping *striping = user_data;
  ScopePreview *preview = striping->preview;
  const HdrRect *area = &striping->area;
  const HdrFrame *small = hdr_thumbnail_frame (preview->thumbnail);
  int count = 0;

  for (int y = area->y + slice->first_row; y < area->y + slice->end_row; y++) {
    const uint16_t *codes[3];

    for (int c = 0; c < 3; c++)
      codes[c] = (const uint16_t *) (small->data[c] + y * small->stride[c]) + area->x;
    count += preview->loops->stripe_from_level (scope_region_row (&preview->region, y) + area->x,
        preview->stripes + y % preview->period, codes, preview->luma_weights, preview->level,
        area->width);
  }
  preview->n_striped[slice->thread] += count;
}

/* At least a pixel. */
static HdrRect
scale_area (const HdrRect *area, const HdrFrame *from, const HdrFrame *to)
{
  const int x = area->x * to->width / from->width, y = area->y * to->height / from->height;

  return (HdrRect){ x, y, MAX ((area->x + area->width) * to->width / from->width - x, 1),
    MAX ((area->y + area->height) * to->height / from->height - y, 1) };
}

static double
draw_stripes (ScopePreview *preview, HdrRect area)
{
  Striping striping = { preview, area };
  double count = 0.0;

  memset (preview->n_striped, 0, sizeof preview->n_striped);
  hdr_engine_run (
      preview->engine, (HdrSlicing){ area.height, HDR_SLICE_ROWS }, stripe_rows, &striping);
  for (int i = 0; i < HDR_MAX_THREADS; i++)
    count += preview->n_striped[i];
  return 100.0 * count / area.width / area.height;
}

double
scope_preview_draw (
    ScopePreview *preview, ScopeCanvas *canvas, const HdrFrame *frame, const HdrRect *area)
{
  double share = 0.0;

  scope_canvas_lock (canvas);
  hdr_convert_picture (preview->engine, &preview->to_sdr, hdr_thumbnail_frame (preview->thumbnail),
      &preview->region);
  if (preview->stripes)
    share = draw_stripes (preview, scale_area (area, frame, &preview->region));
  scope_canvas_unlock (canvas);
  return share;
}

void
scope_preview_outline (
    const ScopePreview *preview, ScopeCanvas *canvas, const HdrFrame *frame, const HdrRect *area)
{
  if (area->width == frame->width && area->height == frame->height)
    return;

  const HdrRect pixels = scale_area (area, frame, &preview->region);
  const double x = preview->box.x + pixels.x / canvas->x_scale,
               width = pixels.width / canvas->x_scale;
  const double y = preview->box.y + pixels.y / canvas->y_scale,
               height = pixels.height / canvas->y_scale;

  scope_fill (canvas, (ScopeBox){ x, y, width, 1.0 }, SCOPE_AMBER);
  scope_fill (canvas, (ScopeBox){ x, y + height - 1.0, width, 1.0 }, SCOPE_AMBER);
  scope_fill (canvas, (ScopeBox){ x, y, 1.0, height }, SCOPE_AMBER);
  scope_fill (canvas, (ScopeBox){ x + width - 1.0, y, 1.0, height }, SCOPE_AMBER);
}
