/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/preview.h"

#include <math.h>

#include "methods/map.h"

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
  preview->region = scope_canvas_region (canvas, fit (box, &input->info));
  preview->thumbnail = hdr_thumbnail_new (setup->kernels, input->format, input->info.width,
      preview->region.width, preview->region.height, hdr_engine_n_threads (setup->engine));

  options.source_peak = gst_hdr_metadata_peak (&input->metadata);
  hdr_map_recipe (&recipe, &options, &input->color, &sdr);
  hdr_plan_init (&preview->to_sdr, setup->kernels, &recipe,
      (HdrCoding){ hdr_thumbnail_format (preview->thumbnail), input->color.range },
      (HdrCoding){ preview->region.format, sdr.range });
}

void
scope_preview_clear (ScopePreview *preview)
{
  g_clear_pointer (&preview->thumbnail, hdr_thumbnail_free);
}

void
scope_preview_draw (ScopePreview *preview, const HdrFrame *frame)
{
  hdr_engine_convert (preview->engine, &preview->to_sdr,
      hdr_thumbnail_make (preview->thumbnail, preview->engine, frame), &preview->region);
}
