/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdrconvert does to the present input: its geometry, and hdrmap's recipe with a limit. */
#include "hdr/convert/gsthdrsourcepeak.h"
#include "hdr/reformat/gsthdrconvert.h"
#include "hdr/reformat/gsthdrorientation.h"
#include "hdr/reformat/gsthdrraster.h"
#include "hdr/scale/gsthdrscalecaps.h"

/* A peak that is found by calculation is not exact. */
#define PEAK_TOLERANCE 1.001

GstHdrPace
gst_hdr_convert_pace (const GstVideoInfo *info)
{
  const gboolean is_known = (gint64) info->fps_n * GST_HDR_MAX_FRAME_SECONDS >= info->fps_d;

  return (GstHdrPace){ is_known ? info->fps_n : 0, info->fps_d,
    GST_VIDEO_INFO_IS_INTERLACED (info) ? 2 : 1 };
}

static gboolean
gst_hdr_convert_list_targets (GstHdrConverter *converter, gconstpointer data,
    const GstHdrStream *input, GstHdrTargets *targets, GError **error)
{
  const GstHdrConvertSettings *settings = data;

  if (!GST_HDR_CONVERTER_CLASS (PARENT_CLASS)
           ->list_targets (converter, data, input, targets, error))
    return FALSE;
  targets->mode = settings->mode;
  targets->pq_metadata = gst_hdr_metadata_for_peak (settings->peak);
  return TRUE;
}

static HdrFrame
shape_of (const GstHdrStream *stream, HdrScan scan)
{
  return (HdrFrame){ stream->format, stream->info.width, stream->info.height, .scan = scan,
    .siting = stream->siting, .is_premultiplied = stream->is_premultiplied };
}

static gboolean
changes_rate (const GstHdrStream *input, const GstHdrStream *output)
{
  return !gst_hdr_pace_has_same_frames (
      gst_hdr_convert_pace (&input->info), gst_hdr_convert_pace (&output->info));
}

static HdrReformatSetup
find_setup (GstHdrConvert *self, const GstHdrConvertSettings *settings, const GstHdrStream *input,
    const GstHdrStream *output)
{
  const gboolean interlaces = GST_VIDEO_INFO_IS_INTERLACED (&output->info);
  const gdouble shape = gst_hdr_scale_shape (&input->info);
  const gdouble aspect =
      (self->orientation.transposes ? 1 / shape : shape) / gst_hdr_scale_shape (&output->info);
  HdrReformatSetup setup = { shape_of (input, HDR_SCAN_PROGRESSIVE),
    shape_of (output, interlaces ? HDR_SCAN_INTERLEAVED : HDR_SCAN_PROGRESSIVE), input->color,
    output->color, self->orientation, .method = settings->scale_method };

  hdr_reformat_fit (
      &setup, settings->fit == GST_HDR_FIT_STRETCH ? 1 : aspect, settings->fit == GST_HDR_FIT_CROP);
  setup.keeps_fields = interlaces && GST_VIDEO_INFO_IS_INTERLACED (&input->info) &&
      !changes_rate (input, output) && hdr_reformat_keeps_geometry (&setup);
  return setup;
}

/* Whether any filter runs, which may overshoot. */
static gboolean
is_filtered (const HdrReformatSetup *setup, const GstHdrStream *input)
{
  return !setup->keeps_fields &&
      (!hdr_reformat_keeps_geometry (setup) || GST_VIDEO_INFO_IS_INTERLACED (&input->info) ||
          setup->out.scan == HDR_SCAN_INTERLEAVED);
}

/* The caps downstream may have fixed a label that is lower than the property. */
static gdouble
house_peak (const GstHdrConvertSettings *settings, const GstHdrStream *output)
{
  const gdouble labelled = gst_hdr_metadata_peak (&output->metadata);

  return labelled > 0 ? MIN (labelled, settings->peak) : settings->peak;
}

/* The light, in cd/m2, to which `recipe` takes the input's peak. 0 if that is not known. */
static gdouble
item_peak (const HdrMapOptions *options, const GstHdrStream *input, const HdrRecipe *recipe)
{
  const gdouble chroma = input->color.encoding == HDR_ENCODING_RGB;
  const gdouble top = options->expand ? options->sdr_peak / 100 : 1;
  gdouble white[3] = { top, chroma * top, chroma * top };

  if (input->color.transfer == HDR_TRANSFER_PQ)
    return gst_hdr_source_peak (options->source_peak, input);
  if (input->color.transfer == HDR_TRANSFER_HLG)
    return HDR_HLG_PEAK;
  hdr_recipe_evaluate (recipe, white);
  return hdr_pq_eotf (white[0]);
}

/* As hdrtranscode goes from PQ to HLG: an item that is known to be brighter is rolled off, and any
 * other is clipped. PQ that declares a lower peak needs neither, until it is seen to pass that. */
static void
gst_hdr_convert_make_recipe (GstHdrConverter *converter, gconstpointer data,
    const GstHdrStream *input, const GstHdrStream *output, HdrRecipe *recipe)
{
  const GstHdrConvertSettings *settings = data;
  HdrTranscodeOptions limit = hdr_transcode_defaults;

  GST_HDR_CONVERTER_CLASS (PARENT_CLASS)->make_recipe (converter, data, input, output, recipe);
  if (output->color.transfer != HDR_TRANSFER_PQ)
    return;
  limit.peak = house_peak (settings, output);
  limit.source_peak = item_peak (&settings->map.options, input, recipe);
  limit.limit =
      limit.source_peak > limit.peak * PEAK_TOLERANCE ? HDR_LIMIT_MAX_RGB : HDR_LIMIT_CLIP;

  const HdrReformatSetup setup = find_setup (GST_HDR_CONVERT (converter), settings, input, output);
  const gboolean is_within = limit.limit == HDR_LIMIT_CLIP &&
      gst_hdr_metadata_peak (&input->metadata) > 0 && settings->map.options.source_peak == 0 &&
      !converter->peak_watch.clip.has_warned && !is_filtered (&setup, input);

  if (!is_within)
    hdr_transcode_recipe (recipe, &limit, &output->color, &output->color);
}

static gdouble
gst_hdr_convert_unasked_clip (
    gconstpointer data, const GstHdrStream *input, const GstHdrStream *output)
{
  const GstHdrConvertSettings *settings = data;
  const gdouble peak = house_peak (settings, output);

  if (input->color.transfer != HDR_TRANSFER_PQ || output->color.transfer != HDR_TRANSFER_PQ)
    return GST_HDR_CONVERTER_CLASS (PARENT_CLASS)->unasked_clip (data, input, output);
  return settings->map.options.source_peak == 0 && gst_hdr_metadata_peak (&input->metadata) <= peak
      ? peak
      : 0;
}

static void
gst_hdr_convert_describe (
    gconstpointer settings, const GstHdrStream *input, const GstHdrStream *output, GString *text)
{
  GST_HDR_CONVERTER_CLASS (PARENT_CLASS)->describe (settings, input, output, text);
  if (output->color.transfer == HDR_TRANSFER_PQ)
    g_string_append_printf (text, ", peak %.0f cd/m2", house_peak (settings, output));
}

static void
describe_geometry (GstHdrConvert *self, GString *text)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (self);
  const GstHdrConvertSettings *settings = gst_hdr_filter_settings (filter);
  const HdrReformatSetup *setup = &self->setup;
  const gint64 n_pixels = (gint64) setup->in.width * setup->in.height;
  g_autoptr (GString) from = g_string_new (NULL), to = g_string_new (NULL);

  gst_hdr_raster_describe (&filter->input.info, from);
  gst_hdr_raster_describe (&filter->output.info, to);
  g_string_truncate (text, 0);
  if (!g_string_equal (from, to))
    g_string_append_printf (text, ", %s to %s", from->str, to->str);
  if (!hdr_orientation_is_upright (setup->orientation))
    g_string_append_printf (text, ", %s", gst_hdr_orientation_name (setup->orientation));
  if (GST_VIDEO_INFO_IS_INTERLACED (&filter->input.info) && !setup->keeps_fields)
    g_string_append_printf (text, ", %s deinterlacing",
        settings->deinterlace == GST_HDR_DEINTERLACE_SPATIAL ? "spatial" : "adaptive");
  if (setup->place.width < setup->out.width || setup->place.height < setup->out.height)
    g_string_append (text, ", borders");
  if ((gint64) setup->crop.width * setup->crop.height < n_pixels)
    g_string_append (text, ", cropped");
}

static GstHdrEffects
find_effects (GstHdrConvert *self)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (self);
  const gboolean filters = is_filtered (&self->setup, &filter->input);

  return (GST_HDR_CONVERTER (self)->keeps_colors ? 0 : GST_HDR_AFFECTS_COLORS) |
      (filter->may_pass_input ? 0 : GST_HDR_AFFECTS_CODING) |
      (filters ? GST_HDR_AFFECTS_PEAKS : 0) |
      (hdr_reformat_keeps_geometry (&self->setup) ? 0 : GST_HDR_AFFECTS_SIZE) |
      (changes_rate (&filter->input, &filter->output) ? GST_HDR_AFFECTS_RATE : 0);
}

static void
gst_hdr_convert_make_plan (GstHdrConverter *converter, const HdrRecipe *recipe, gboolean dithers)
{
  GstHdrConvert *self = GST_HDR_CONVERT (converter);
  GstHdrFilter *filter = GST_HDR_FILTER (converter);
  const GstHdrConvertSettings *settings = gst_hdr_filter_settings (filter);
  const gboolean is_interlaced = GST_VIDEO_INFO_IS_INTERLACED (&filter->input.info);

  self->setup = find_setup (self, settings, &filter->input, &filter->output);
  self->looks_ahead = is_interlaced && !self->setup.keeps_fields &&
      settings->deinterlace == GST_HDR_DEINTERLACE_ADAPTIVE;

  /* The progressive frames of a mixed stream may need nothing. */
  const gboolean may_keep_pixels = !is_filtered (&self->setup, &filter->input) ||
      (filter->input.info.interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED &&
          self->setup.out.scan == HDR_SCAN_PROGRESSIVE &&
          hdr_reformat_keeps_geometry (&self->setup));

  filter->is_identity &= may_keep_pixels;
  filter->may_pass_input &= may_keep_pixels;
  filter->feeds_fields = !is_interlaced && self->setup.out.scan == HDR_SCAN_INTERLEAVED;
  self->effects = find_effects (self);
  describe_geometry (self, converter->other_work);
  hdr_reformatter_configure (
      self->reformatter, filter->worker.kernels, &self->setup, recipe, dithers);
}

void
gst_hdr_convert_install_plan (GstHdrConvertClass *klass)
{
  GstHdrConverterClass *converter_class = GST_HDR_CONVERTER_CLASS (klass);

  converter_class->list_targets = gst_hdr_convert_list_targets;
  converter_class->negotiate = gst_hdr_raster_negotiate;
  converter_class->make_recipe = gst_hdr_convert_make_recipe;
  converter_class->make_plan = gst_hdr_convert_make_plan;
  converter_class->unasked_clip = gst_hdr_convert_unasked_clip;
  converter_class->describe = gst_hdr_convert_describe;
}
