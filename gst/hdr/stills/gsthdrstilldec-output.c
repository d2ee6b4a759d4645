/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The decoders' output side: choosing caps, and converting pictures to them. */
#include "hdr/stills/gsthdrstilldec.h"

#include "convert/convert.h"
#include "hdr/buffers/gsthdrframe.h"

#define GST_CAT_DEFAULT (GST_HDR_STILL_DEC_GET_CLASS (dec)->debug_category)

/* For a picture on its way to the sampling that it was made from. */
static const HdrFormat *
planar_format (const GstHdrStillDec *dec, GstHdrSampling sampling)
{
  static const gchar *const names[][3] = { { "Y444_12LE", "I422_12LE", "I420_12LE" },
    { "A444_12LE", "A422_12LE", "A420_12LE" } };

  return hdr_format_from_name (names[dec->output.format->has_alpha][sampling]);
}

/* The picture as a video stream. The input caps' rate and pixel shape come before the file's. */
static GstCaps *
best_caps (const GstHdrStillDec *dec, const GstHdrStill *still, const GstHdrStillOffer *offer)
{
  g_autofree gchar *colorimetry = gst_video_colorimetry_to_string (&offer->tag);
  gint fps_n = still->fps_n, fps_d = MAX (still->fps_d, 1);
  gint par_n = MAX (still->par_n, 1), par_d = MAX (still->par_d, 1);

  if (dec->input_state) {
    const GstStructure *input = gst_caps_get_structure (dec->input_state->caps, 0);

    if (dec->input_state->info.fps_n > 0)
      gst_structure_get_fraction (input, "framerate", &fps_n, &fps_d);
    gst_structure_get_fraction (input, "pixel-aspect-ratio", &par_n, &par_d);
  }
  return gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING,
      gst_video_format_to_string (offer->format), "width", G_TYPE_INT, still->width, "height",
      G_TYPE_INT, still->height, "interlace-mode", G_TYPE_STRING, "progressive",
      "pixel-aspect-ratio", GST_TYPE_FRACTION, par_n, par_d, "framerate", GST_TYPE_FRACTION, fps_n,
      fps_d, "colorimetry", G_TYPE_STRING, colorimetry, NULL);
}

static void
explain_refusal (const GstHdrStream *best, const GstHdrStillOffer *offer, GError **error)
{
  g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
      "The next element does not take %s at %dx%d and %d/%d frames a second. For another signal, "
      "%s; for another size or rate, put videoscale or imagefreeze after it.",
      gst_hdr_signal_name (gst_hdr_signal_from_tag (&best->tag)), best->info.width,
      best->info.height, best->info.fps_n, best->info.fps_d,
      offer->makes_signal ? "set the decoder's \"target\"" : "put hdrmap after the decoder");
}

static GstCaps *
choose_caps (
    GstHdrStillDec *dec, const GstHdrStill *still, const GstHdrStillOffer *offer, GError **error)
{
  g_autoptr (GstCaps) best = best_caps (dec, still, offer);
  g_autoptr (GstCaps) downstream = gst_pad_peer_query_caps (GST_VIDEO_DECODER_SRC_PAD (dec), NULL);
  GstHdrRequest request = { .targets = offer->targets, .is_opaque = !still->has_alpha };
  gboolean relabelled = FALSE;
  GstCaps *caps = NULL;
  GstHdrStream stream;

  request.targets.pq_metadata = still->metadata;
  if (!gst_hdr_stream_from_caps (&stream, best, NULL, error))
    return NULL;
  /* Narrow range, if downstream allows it, keeps the codes and the sub-blacks of such a file. */
  if (stream.format->is_rgb && stream.color.range == HDR_RANGE_NARROW) {
    request.range = GST_HDR_RANGE_NARROW;
    caps = gst_hdr_negotiate (&request, best, &stream, downstream, &relabelled, NULL);
    request.range = GST_HDR_RANGE_AUTO;
  }
  if (!caps)
    caps = gst_hdr_negotiate (&request, best, &stream, downstream, &relabelled, NULL);
  if (!caps) {
    explain_refusal (&stream, offer, error);
    return NULL;
  }

  if (relabelled)
    gst_hdr_still_dec_warn (dec,
        "An element downstream asks for another signal, and would get this one under a wrong "
        "label. Put hdrmap after the decoder, with its \"target\" set.");
  if (!offer->makes_signal)
    gst_hdr_metadata_to_caps (&still->metadata, caps);
  return caps;
}

gboolean
gst_hdr_still_dec_negotiate (
    GstHdrStillDec *dec, const GstHdrStill *still, const GstHdrStillOffer *offer, GError **error)
{
  GstVideoDecoder *decoder = GST_VIDEO_DECODER (dec);
  g_autoptr (GstCaps) caps = choose_caps (dec, still, offer, error);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (GST_VIDEO_DECODER_SRC_PAD (dec));

  if (!caps || !gst_hdr_stream_from_caps (&dec->output, caps, NULL, error))
    return FALSE;
  dec->still = *still;
  if (current && gst_caps_is_equal (current, caps))
    return TRUE;
  GST_DEBUG_OBJECT (dec, "the picture is best as %s, and downstream takes %" GST_PTR_FORMAT,
      gst_video_format_to_string (offer->format), caps);

  GstVideoCodecState *state = gst_video_decoder_set_output_state (
      decoder, GST_VIDEO_INFO_FORMAT (&dec->output.info), still->width, still->height, NULL);

  state->info = dec->output.info;
  state->caps = gst_caps_ref (caps);
  gst_video_codec_state_unref (state);
  /* A refusal shows when the buffer is allocated or pushed. */
  gst_video_decoder_negotiate (decoder);
  return TRUE;
}

static void
convert (GstHdrStillDec *dec, const HdrRecipe *recipe, const HdrFrame *in, HdrRange range,
    const HdrFrame *out)
{
  HdrCoding from = { in->format, range }, to = { out->format, dec->output.color.range };

  /* A plain copy keeps even the codes that narrow range reserves. */
  if (recipe->n_stages == 0 && from.range == to.range && in->format->depth == out->format->depth)
    from.range = to.range = HDR_RANGE_FULL;
  hdr_plan_init (dec->plan, dec->worker.kernels, recipe, from, to);
  dec->plan->dither = in->format->packing == HDR_PACKING_FLOATS && out->format->depth == 8;
  hdr_convert_picture (dec->worker.engine, dec->plan, in, out);
}

/* Drops the chroma between co-sited samples, in place and with no filter. */
static void
drop_chroma (HdrFrame *frame, const HdrFormat *subsampled)
{
  frame->format = subsampled;
  for (int plane = 1; plane < 3; plane++) {
    frame->stride[plane] <<= subsampled->y_sub;
    for (int y = 0; y < hdr_frame_plane_height (frame, plane); y++) {
      guint16 *row = (guint16 *) (frame->data[plane] + y * frame->stride[plane]);

      for (int x = 0; x < frame->width; x += 2)
        row[x / 2] = row[x];
    }
  }
}

static gboolean
is_opaque (const GstHdrStillDec *dec, const HdrFrame *picture)
{
  if (!dec->still.has_alpha)
    return TRUE;
  if (picture->format->packing != HDR_PACKING_FLOATS)
    return gst_hdr_rows_are_opaque (dec->worker.kernels, picture, 0, 1);
  for (int y = 0; y < picture->height; y++) {
    const float *row = (const float *) (picture->data[0] + y * picture->stride[0]);

    for (int x = 0; x < picture->width; x++)
      if (row[4 * x + HDR_ALPHA] < 1)
        return FALSE;
  }
  return TRUE;
}

/* What the file never had is no loss. */
static void
warn_of_losses (GstHdrStillDec *dec, const HdrFrame *picture)
{
  const GstHdrStillDecSettings *settings = (gconstpointer) &dec->settings;
  GstHdrLosses losses = gst_hdr_losses_between (picture->format, &dec->output) &
      ~(settings->allowed_losses | dec->warned_losses);

  if (dec->still.is_grey)
    losses &= ~GST_HDR_LOSS_COLOR;
  if (picture->format->depth == 8)
    losses &= ~GST_HDR_LOSS_DEPTH;
  if (losses & GST_HDR_LOSS_ALPHA && is_opaque (dec, picture))
    losses &= ~GST_HDR_LOSS_ALPHA;
  gst_hdr_warn_of_losses (dec, losses, dec->output.format, &dec->warned_losses);
}

GstFlowReturn
gst_hdr_still_dec_render (GstHdrStillDec *dec, const HdrFrame *picture, HdrRange range,
    const HdrRecipe *recipe, GstVideoCodecFrame *frame, GError **error)
{
  static const HdrRecipe no_change = HDR_RECIPE_INIT;
  const GstHdrSampling sampling = dec->still.sampling;
  HdrFrame source = *picture;
  GstHdrFrame out;

  warn_of_losses (dec, picture);
  if (sampling != GST_HDR_SAMPLING_FULL && sampling == gst_hdr_stream_sampling (&dec->output)) {
    if (!gst_hdr_scratch_frame (&dec->full_chroma, planar_format (dec, GST_HDR_SAMPLING_FULL),
            picture->width, picture->height, &source, error))
      return GST_FLOW_ERROR;
    convert (dec, recipe, picture, range, &source);
    drop_chroma (&source, planar_format (dec, sampling));
    range = dec->output.color.range;
    recipe = &no_change;
  }

  const GstFlowReturn flow =
      gst_video_decoder_allocate_output_frame (GST_VIDEO_DECODER (dec), frame);

  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_hdr_frame_map (
          &out, GST_ELEMENT (dec), &dec->output, frame->output_buffer, GST_MAP_WRITE))
    return GST_FLOW_ERROR;
  convert (dec, recipe, &source, range, &out.picture);
  gst_hdr_frame_unmap (&out);
  return GST_FLOW_OK;
}
