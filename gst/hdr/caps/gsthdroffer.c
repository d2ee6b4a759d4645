/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdroffer.h"

#include "hdr/caps/gsthdrscore.h"

#define MIN_HDR_DEPTH 10

/* The tag that goes out if downstream names none. */
static GstVideoColorimetry
preferred_tag (const GstHdrRequest *request, const GstVideoColorimetry *target,
    const GstHdrStream *input, const HdrFormat *format)
{
  const GstHdrSignal signal = gst_hdr_signal_from_tag (target);
  const gboolean is_as_input = target->transfer == input->tag.transfer &&
      target->primaries == input->tag.primaries && format->is_rgb == input->format->is_rgb;
  const gboolean is_ycbcr = !format->is_rgb && !gst_hdr_format_is_grey (format);
  GstVideoColorimetry tag = gst_hdr_signal_tag (signal, format->is_rgb);

  tag.primaries = target->primaries;
  if (is_as_input || request->targets.exact_curve)
    tag.transfer = target->transfer;
  else if (signal == GST_HDR_SIGNAL_SDR_2020 && format->depth > MIN_HDR_DEPTH)
    tag.transfer = GST_VIDEO_TRANSFER_BT2020_12;

  if (request->range != GST_HDR_RANGE_AUTO)
    tag.range = request->range == GST_HDR_RANGE_FULL ? GST_VIDEO_COLOR_RANGE_0_255
                                                     : GST_VIDEO_COLOR_RANGE_16_235;
  else if (is_as_input && request->targets.passes_through &&
      !(request->targets.narrows && is_ycbcr))
    tag.range = input->tag.range;
  else if (gst_hdr_format_is_grey (format))
    tag.range = GST_VIDEO_COLOR_RANGE_0_255;

  if (format->is_rgb)
    return tag;
  if (request->matrix != GST_HDR_MATRIX_AUTO)
    tag.matrix = gst_hdr_matrix_tag (request->matrix);
  else if (is_as_input && input->color.encoding != HDR_ENCODING_ICTCP)
    tag.matrix = input->tag.matrix;
  else
    tag.matrix = gst_hdr_tag_usual_matrix (&tag);
  return tag;
}

static gboolean
is_same_curve (
    const GstHdrTargets *targets, const GstVideoColorimetry *a, const GstVideoColorimetry *b)
{
  if (a->transfer == b->transfer)
    return TRUE;
  if (a->transfer == GST_VIDEO_TRANSFER_UNKNOWN || b->transfer == GST_VIDEO_TRANSFER_UNKNOWN)
    return FALSE;
  /* BT.601, BT.709 and both of BT.2020's are one curve. */
  if (targets->exact_curve)
    return gst_video_transfer_function_is_equivalent (a->transfer, 10, b->transfer, 10);
  return gst_hdr_tag_transfer (a) == gst_hdr_tag_transfer (b) && !gst_hdr_tag_is_linear_or_log (b);
}

/* Whether `asked` is a true label for something that the request allows. */
static gboolean
can_make (const GstHdrRequest *request, const GstVideoColorimetry *preferred,
    const GstVideoColorimetry *asked, const HdrFormat *format)
{
  HdrPrimaries primaries;

  if (!is_same_curve (&request->targets, preferred, asked))
    return FALSE;
  if (asked->primaries != preferred->primaries &&
      !(request->targets.any_primaries && gst_hdr_tag_primaries (asked, &primaries) &&
          gst_hdr_signal_from_tag (asked) == gst_hdr_signal_from_tag (preferred)))
    return FALSE;
  if (request->range != GST_HDR_RANGE_AUTO && asked->range != preferred->range)
    return FALSE;
  if (format->is_rgb)
    return TRUE;
  if (request->matrix != GST_HDR_MATRIX_AUTO)
    return asked->matrix == preferred->matrix;
  return asked->matrix != GST_VIDEO_COLOR_MATRIX_RGB;
}

static gboolean
keep_if_better (GstHdrOffer *best, GstHdrOffer offer)
{
  if (best->format && best->cost <= offer.cost)
    return FALSE;
  *best = offer;
  return TRUE;
}

static gboolean
try_colorimetries (
    GstHdrOffer *best, const GstHdrRequest *request, GstHdrOffer preferred, const GValue *spellings)
{
  gboolean improved = FALSE;

  for (guint i = 0; gst_hdr_nth_string (spellings, i); i++) {
    GstHdrOffer offer = preferred;

    offer.spelling = gst_hdr_nth_string (spellings, i);
    if (!gst_hdr_tag_parse (&offer.tag, offer.spelling) ||
        !can_make (request, &preferred.tag, &offer.tag, offer.format))
      continue;
    offer.cost += (offer.tag.primaries != preferred.tag.primaries) * GST_HDR_COST_OTHER_PRIMARIES +
        !gst_video_colorimetry_is_equal (&offer.tag, &preferred.tag) * GST_HDR_COST_OTHER;
    improved |= keep_if_better (best, offer);
  }
  return improved;
}

gboolean
gst_hdr_offer_improve (GstHdrOffer *best, const GstHdrRequest *request,
    const GstVideoColorimetry *target, const GstHdrStream *input, const GstStructure *structure)
{
  const GValue *formats = gst_structure_get_value (structure, "format");
  const GValue *spellings = gst_structure_get_value (structure, "colorimetry");
  const gboolean is_ictcp = request->matrix == GST_HDR_MATRIX_ICTCP;
  const gboolean becomes_hdr = input->color.transfer == HDR_TRANSFER_SDR &&
      gst_hdr_tag_transfer (target) != HDR_TRANSFER_SDR;
  HdrFormat content = *input->format;
  gboolean improved = FALSE;

  content.has_alpha &= !request->is_opaque;
  if (is_ictcp && gst_hdr_tag_transfer (target) == HDR_TRANSFER_SDR)
    return FALSE;
  for (guint i = 0; gst_hdr_nth_string (formats, i); i++) {
    const HdrFormat *format = gst_hdr_format_from_name (gst_hdr_nth_string (formats, i));

    if (!format || (is_ictcp && format->is_rgb))
      continue;

    const GstHdrOffer offer = { format, preferred_tag (request, target, input, format),
      .cost = gst_hdr_format_cost (format, format == input->format ? format : &content,
                  becomes_hdr ? MIN_HDR_DEPTH : 0) +
          !gst_hdr_format_supports_width (format, input->info.width) * GST_HDR_COST_SHORT_STRIDE };

    improved |= spellings ? try_colorimetries (best, request, offer, spellings)
                          : keep_if_better (best, offer);
  }
  return improved;
}
