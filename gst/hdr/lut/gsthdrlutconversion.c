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
  g_autofree gchar *name = g_filename_display_basename (file->location);

  hdr_cube_add_stages (&recipe, file->cube, &choice->options);
  hdr_recipe_evaluate (&recipe, rgb);
  choice->serial = file->serial;
  choice->white = fmax (rgb[0], fmax (rgb[1], rgb[2]));
  g_snprintf (choice->description, sizeof choice->description, "%s to %s scale, %s",
      hdr_cube_scale_name (hdr_cube_chosen_scale (choice->options.input_scale, &file->cube->input)),
      hdr_cube_scale_name (
          hdr_cube_chosen_scale (choice->options.output_scale, &file->cube->output)),
      name);
}

static GstHdrMetadata
pq_metadata_for (gconstpointer settings, const GstHdrStream *input)
{
  gdouble white = hdr_pq_eotf (((const GstHdrLutSettings *) settings)->choice.white);
  gdouble peak = PEAK_STEP * fmax (round (white / PEAK_STEP), 1);
  GstHdrMetadata metadata = input->metadata;

  if (input->color.transfer != HDR_TRANSFER_PQ)
    return gst_hdr_metadata_for_peak (fmax (peak, HDR_HLG_PEAK));

  /* There is no telling what a table does to the content's light levels. */
  metadata.has_light_level = FALSE;
  metadata.source_peak = 0;
  gst_hdr_metadata_apply_gain (&metadata, 1, peak);
  return metadata;
}

gboolean
gst_hdr_lut_list_targets (GstHdrConverter *converter, gconstpointer settings,
    const GstHdrStream *input, GstHdrTargets *targets, GError **error)
{
  GstHdrSignal target = ((const GstHdrLutSettings *) settings)->choice.target;

  targets->tags[0] =
      target == GST_HDR_SIGNAL_AUTO ? input->tag : gst_hdr_signal_tag (target, FALSE);
  targets->n_tags = 1;
  targets->pq_metadata = pq_metadata_for (settings, input);
  return TRUE;
}

void
gst_hdr_lut_describe (
    gconstpointer settings, const GstHdrStream *input, const GstHdrStream *output, GString *text)
{
  /* A long name may have been cut within a character. */
  g_autofree gchar *description =
      g_utf8_make_valid (((const GstHdrLutSettings *) settings)->choice.description, -1);

  g_string_append_printf (text, ", %s", description);
}

void
gst_hdr_lut_add_stages (HdrRecipe *recipe, const HdrCube *cube, const HdrCubeOptions *options,
    const GstHdrStream *input, const GstHdrStream *output)
{
  hdr_stages_to_rgb (recipe, &input->color, HDR_SUB_BLACKS_PRESERVE);
  hdr_cube_add_stages (recipe, cube, options);
  hdr_stages_from_rgb (recipe, &output->color);
}
