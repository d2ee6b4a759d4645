/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The warnings that a LUT is being used in a way that its file speaks against. */
#include "hdr/lut/gsthdrlutconversion.h"

#define CICP_RGB 0
#define CICP_UNSPECIFIED 2

/* These follow the values of HdrCubeDoubt. */
typedef enum {
  MISUSE_SCALE = HDR_CUBE_N_DOUBTS,
  MISUSE_INHERITED_SCALE,
  MISUSE_INPUT,
  MISUSE_OUTPUT,
  MISUSE_EITHER_SIDE,
} Misuse;

typedef struct {
  const HdrCubeSide *said;
  unsigned hint;
  const GstHdrStream *stream;
  gboolean is_chosen; /* for this file, by `input` or `target`, which outweighs a hint */
  gboolean is_input;
} Side;

static const gchar *const doubts[HDR_CUBE_N_DOUBTS] = {
  [HDR_CUBE_DOUBT_UNUSED_1D_RANGE] =
      "has a LUT_1D_INPUT_RANGE but no 1D table, so that range is ignored. If it is meant for the "
      "3D table, rename it LUT_3D_INPUT_RANGE; otherwise remove it.",
  [HDR_CUBE_DOUBT_UNUSED_3D_RANGE] =
      "has a LUT_3D_INPUT_RANGE but no 3D table, so that range is ignored. If it is meant for the "
      "1D table, rename it LUT_1D_INPUT_RANGE; otherwise remove it.",
  [HDR_CUBE_DOUBT_INTEGER_CODES] =
      "seems to hold integer codes, but in a .cube file white is 1, so nearly all of the picture "
      "will clip. Divide the values by their full scale or, if that is 4095, name the file .vlt.",
  [HDR_CUBE_DOUBT_UNREADABLE_COMMENT] =
      "has a CICP or EXTENDED PROCESSING RANGE comment that cannot be read, and is ignored. Write "
      "them as \"# INPUT CICP: 9 9 18\" and \"# INPUT EXTENDED PROCESSING RANGE: 1\".",
  [HDR_CUBE_DOUBT_SCALES_DISAGREE] =
      "has an EXTENDED PROCESSING RANGE comment that its flags or its domain contradict, and "
      "\"auto\" follows those. Set input-scale and output-scale.",
};

static const gchar *
signal_of (const GstHdrStream *stream)
{
  return gst_hdr_signal_name (gst_hdr_signal_from_tag (&stream->tag));
}

static const gchar *
hinted_signal (unsigned hint)
{
  return hint & 1u << HDR_TRANSFER_HLG ? "hlg" : hint & 1u << HDR_TRANSFER_PQ ? "pq" : "sdr";
}

/* `evidence` is empty, or starts with a space. */
static gchar *
explain_signal (const Side *side, const gchar *signal, const gchar *evidence)
{
  if (side->is_input) {
    return g_strdup_printf ("was made for %s input%s, but the stream is %s. Use another LUT, or "
                            "set input=%s if the stream is mislabelled.",
        signal, evidence, signal_of (side->stream), signal);
  }
  return g_strdup_printf ("puts out %s%s, but the output is labelled %s. Set target=%s.", signal,
      evidence, signal_of (side->stream), signal);
}

static gchar *
check_cicp (const Side *side)
{
  const HdrCubeCicp *cicp = &side->said->cicp;
  const GstVideoColorimetry *tag = &side->stream->tag;
  const gchar *name = side->is_input ? "input" : "output";
  GstVideoColorimetry said = *tag;

  if (cicp->primaries != CICP_UNSPECIFIED)
    said.primaries = gst_video_color_primaries_from_iso (cicp->primaries);
  if (cicp->transfer != CICP_UNSPECIFIED)
    said.transfer = gst_video_transfer_function_from_iso (cicp->transfer);
  if (cicp->matrix != CICP_UNSPECIFIED && cicp->matrix != CICP_RGB && !side->stream->format->is_rgb)
    said.matrix = gst_video_color_matrix_from_iso (cicp->matrix);

  const GstHdrSignal signal = gst_hdr_signal_from_tag (&said);

  if (signal != gst_hdr_signal_from_tag (tag))
    return explain_signal (side, gst_hdr_signal_name (signal), ", by its CICP comment");
  if (!gst_video_color_primaries_is_equivalent (said.primaries, tag->primaries)) {
    return g_strdup_printf ("names primaries %d in its CICP comment, but the %s has others (%u). "
                            "Use another LUT, or %s.",
        cicp->primaries, name, gst_video_color_primaries_to_iso (tag->primaries),
        side->is_input ? "set input-primaries if the stream is mislabelled"
                       : "set input-primaries on the next element");
  }
  if (said.matrix != tag->matrix) {
    return g_strdup_printf ("names matrix %d in its CICP comment, but the %s has another (%u). If "
                            "the comment is right, set %s-matrix.",
        cicp->matrix, name, gst_video_color_matrix_to_iso (tag->matrix), name);
  }
  return NULL;
}

static gboolean
is_settled (const Side *side)
{
  return side->is_chosen || side->said->signal[0] || side->said->cicp.is_stated;
}

/* By the best evidence that the file has. */
static gchar *
check_side (const Side *side)
{
  const gchar *recorded = side->said->signal;

  /* No caps name S-Log3, so there is nothing to compare. */
  if (g_str_equal (recorded, gst_hdr_signal_name (GST_HDR_SIGNAL_SLOG3)))
    return NULL;
  if (*recorded)
    return g_str_equal (recorded, signal_of (side->stream)) ? NULL
                                                            : explain_signal (side, recorded, "");
  if (side->said->cicp.is_stated)
    return check_cicp (side);
  if (side->is_chosen || !(side->hint & ~(1u << side->stream->color.transfer)))
    return NULL;
  return explain_signal (side, hinted_signal (side->hint), ", to judge by its name or title");
}

static gchar *
check_either_side (unsigned hint, const Side *in, const Side *out)
{
  hint &= ~(1u << in->stream->color.transfer | 1u << out->stream->color.transfer);
  if (!hint || is_settled (out))
    return NULL;
  return g_strdup_printf ("has %s in its name or title, but the stream is %s and the output is "
                          "labelled %s. Set target to the signal that the LUT puts out.",
      hinted_signal (hint), signal_of (in->stream), signal_of (out->stream));
}

/* The scale that a file states or suggests; auto if there is no telling. */
static HdrCubeScale
likely_scale (const HdrCube *cube, const HdrCubeSide *side)
{
  if (side->scale != HDR_CUBE_SCALE_AUTO)
    return side->scale;
  if (cube->has_wide_domain)
    return HDR_CUBE_SCALE_NOMINAL;
  return cube->mentions_type_iii ? HDR_CUBE_SCALE_EXTENDED : HDR_CUBE_SCALE_AUTO;
}

static gchar *
check_inherited_scales (const HdrCube *cube, const GstHdrLutChoice *choice)
{
  const struct {
    const gchar *name;
    GstHdrLutOverrides flag;
    HdrCubeScale set, likely;
  } sides[] = {
    { "input", GST_HDR_LUT_OVERRIDE_INPUT_SCALE, choice->options.input_scale,
        likely_scale (cube, &cube->input) },
    { "output", GST_HDR_LUT_OVERRIDE_OUTPUT_SCALE, choice->options.output_scale,
        likely_scale (cube, &cube->output) },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (sides); i++) {
    if (choice->inherited & sides[i].flag && sides[i].set != HDR_CUBE_SCALE_AUTO &&
        sides[i].likely != HDR_CUBE_SCALE_AUTO && sides[i].set != sides[i].likely) {
      return g_strdup_printf ("seems to have the %s scale, but %s-scale is still %s, as for the "
                              "last LUT. Set input-scale and output-scale for this one.",
          hdr_cube_scale_name (sides[i].likely), sides[i].name, hdr_cube_scale_name (sides[i].set));
    }
  }
  return NULL;
}

/* Takes the text, which may be NULL. */
static void
warn_once (GstElement *element, GstHdrLutFile *file, Misuse misuse, gchar *text)
{
  if (text && !(file->warned & 1u << misuse)) {
    g_autofree gchar *name = g_filename_display_name (file->location);

    file->warned |= 1u << misuse;
    GST_ELEMENT_WARNING (element, RESOURCE, SETTINGS, ("%s %s", name, text), (NULL));
  }
  g_free (text);
}

void
gst_hdr_lut_warn_of_misuse (GstElement *element, GstHdrLutFile *file,
    const GstHdrLutSettings *settings, const GstHdrStream *input, const GstHdrStream *output)
{
  const HdrCube *cube = file->cube;
  const HdrCubeOptions *options = &settings->choice.options;
  const GstHdrLutOverrides inherited = settings->choice.inherited;
  const gboolean has_input = settings->converter.filter.input.signal != GST_HDR_SIGNAL_AUTO &&
      !(inherited & GST_HDR_LUT_OVERRIDE_INPUT);
  const gboolean has_target =
      settings->choice.target != GST_HDR_SIGNAL_AUTO && !(inherited & GST_HDR_LUT_OVERRIDE_TARGET);
  const gboolean has_scales =
      options->input_scale != HDR_CUBE_SCALE_AUTO && options->output_scale != HDR_CUBE_SCALE_AUTO;
  const Side in = { &cube->input, cube->hints.input, input, has_input, TRUE };
  const Side out = { &cube->output, cube->hints.output, output, has_target };

  for (HdrCubeDoubt doubt = 0; doubt < HDR_CUBE_N_DOUBTS; doubt++) {
    if (cube->doubts[doubt] && !(doubt == HDR_CUBE_DOUBT_SCALES_DISAGREE && has_scales))
      warn_once (element, file, (Misuse) doubt, g_strdup (doubts[doubt]));
  }
  if (hdr_cube_scale_is_doubtful (cube, options)) {
    warn_once (element, file, MISUSE_SCALE,
        g_strdup ("seems to be a Type III LUT, but has no flags that say so, and \"auto\" reads it "
                  "as nominal. Set input-scale=extended and output-scale=extended if it is, or "
                  "both to nominal if it is not."));
  }
  warn_once (
      element, file, MISUSE_INHERITED_SCALE, check_inherited_scales (cube, &settings->choice));
  warn_once (element, file, MISUSE_INPUT, check_side (&in));
  warn_once (element, file, MISUSE_OUTPUT, check_side (&out));
  warn_once (element, file, MISUSE_EITHER_SIDE, check_either_side (cube->hints.either, &in, &out));
}
