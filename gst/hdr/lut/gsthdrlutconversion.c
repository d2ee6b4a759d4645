/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/lut/gsthdrlutconversion.h"

#include <math.h>

#include "methods/signal-stages.h"

#define PEAK_STEP 100.0 /* cd/m2; hides the table's interpolation error */

void
gst_hdr_lut_choose_file (GstHdrLutChoice *choice, const GstHdrLutFile *file)
{
  HdrRecipe recipe = HDR_RECIPE_INIT;
  double rgb[3] = { 1, 1, 1 };

  hdr_cube_add_stages (&recipe, file->cube, &choice->options);
  hdr_recipe_evaluate (&recipe, rgb);
  choice->serial = file->serial;
  choice->white = fmax (rgb[0], fmax (rgb[1], rgb[2]));
}

gboolean
gst_hdr_lut_list_targets (GstHdrConverter *converter, gconstpointer settings,
    const GstHdrStream *input, GstHdrTargets *targets, GError **error)
{
  GstHdrSignal target = ((const GstHdrLutSettings *) settings)->choice.target;

  targets->tags[0] =
      target == GST_HDR_SIGNAL_AUTO ? input->tag : gst_hdr_signal_tag (target, FALSE);
  targets->n_tags = 1;
  return TRUE;
}

GstHdrMetadata
gst_hdr_lut_describe_pq (gconstpointer settings, const GstHdrStream *input)
{
  gdouble white = hdr_pq_eotf (((const GstHdrLutSettings *) settings)->choice.white);
  gdouble peak = PEAK_STEP * fmax (round (white / PEAK_STEP), 1);
  GstHdrMetadata metadata = input->metadata;

  if (input->color.transfer != HDR_TRANSFER_PQ)
    return gst_hdr_metadata_for_peak (fmax (peak, HDR_HLG_PEAK));

  /* There is no telling what a table does to the content's light levels. */
  metadata.has_light_level = FALSE;
  gst_hdr_metadata_rescale (&metadata, 1, peak);
  return metadata;
}

void
gst_hdr_lut_add_stages (HdrRecipe *recipe, const HdrCube *cube, const HdrCubeOptions *options,
    const GstHdrStream *input, const GstHdrStream *output)
{
  hdr_stages_to_rgb (recipe, &input->color, HDR_SUB_BLACKS_PRESERVE);
  hdr_cube_add_stages (recipe, cube, options);
  hdr_stages_from_rgb (recipe, &output->color);
}

/* The name of the stream's signal, if the file records another. */
static const gchar *
other_signal (const HdrCubeSide *side, const GstHdrStream *stream)
{
  const gchar *name = gst_hdr_signal_name (gst_hdr_signal_from_tag (&stream->tag));

  return side->signal[0] && !g_str_equal (side->signal, name) ? name : NULL;
}

void
gst_hdr_lut_warn_of_misuse (GstElement *element, GstHdrLutFile *file, const HdrCubeOptions *options,
    const GstHdrStream *input, const GstHdrStream *output)
{
  const HdrCube *cube = file->cube;
  const gchar *given = other_signal (&cube->input, input);
  const gchar *labelled = other_signal (&cube->output, output);
  g_autofree gchar *name = g_filename_display_name (file->location);

  if (hdr_cube_scale_is_doubtful (cube, options) && !file->warned_of_scale) {
    file->warned_of_scale = TRUE;
    GST_ELEMENT_WARNING (element, RESOURCE, SETTINGS,
        ("%s seems to be a Type III LUT, but has no flags that say so, and \"auto\" reads it as "
         "nominal. Set input-scale=extended and output-scale=extended if it is, or both to nominal "
         "if it is not.",
            name),
        (NULL));
  }
  if (given && !file->warned_of_input) {
    file->warned_of_input = TRUE;
    GST_ELEMENT_WARNING (element, RESOURCE, SETTINGS,
        ("%s was made for %s input, but the stream is %s. Use another LUT, or set input=%s if the "
         "stream is mislabelled.",
            name, cube->input.signal, given, cube->input.signal),
        (NULL));
  }
  if (labelled && !file->warned_of_target) {
    file->warned_of_target = TRUE;
    GST_ELEMENT_WARNING (element, RESOURCE, SETTINGS,
        ("%s puts out %s, but the output is labelled %s. Set target=%s.", name, cube->output.signal,
            labelled, cube->output.signal),
        (NULL));
  }
}
