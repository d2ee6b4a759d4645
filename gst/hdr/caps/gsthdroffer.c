/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdroffer.h"

/* What each departure from the input costs: first what is lost, then what is only unlike. */
enum {
  COST_NO_ROOM = 200000,
  COST_NOT_PREFERRED = 50000,
  COST_COARSE = 25000,
  COST_OTHER_PRIMARIES = 20000,
  COST_LOST_ALPHA = 10000,
  COST_LOST_BIT = 1000,
  COST_LOST_CHROMA = 900,
  COST_REPACKED = 400,
  COST_RGB_CHANGE = 200,
  COST_MORE_CHROMA = 100,
  COST_MORE_ALPHA = 50,
  COST_MORE_BIT = 4,
  COST_OTHER_LAYOUT = 2,
  COST_OTHER = 1,
};

#define MIN_HDR_DEPTH 10

/* From a preferred format, any other preferred one comes before the rest. */
static guint
rank_cost (const HdrFormat *to, const HdrFormat *from)
{
  if (to == from || to->rank == HDR_FORMAT_PREFERRED)
    return 0;
  return (from->rank == HDR_FORMAT_PREFERRED ? COST_NOT_PREFERRED : COST_OTHER) +
      (to->rank == HDR_FORMAT_REPACKED) * COST_REPACKED +
      gst_hdr_format_is_coarse (to) * COST_COARSE;
}

static guint
format_cost (const HdrFormat *to, const GstHdrStream *input, const GstVideoColorimetry *target)
{
  const HdrFormat *from = input->format;
  const gboolean becomes_hdr = input->color.transfer == HDR_TRANSFER_SDR &&
      gst_hdr_tag_transfer (target) != HDR_TRANSFER_SDR;
  const int more_bits = to->depth - MAX (from->depth, becomes_hdr ? MIN_HDR_DEPTH : 0);
  const int more_chroma = from->x_sub + from->y_sub - to->x_sub - to->y_sub;
  const int more_alpha = to->has_alpha - from->has_alpha;
  const gboolean other_layout =
      (hdr_format_n_planes (to) == 2) != (hdr_format_n_planes (from) == 2);

  return (more_bits < 0 ? -more_bits * COST_LOST_BIT : more_bits * COST_MORE_BIT) +
      (more_chroma < 0 ? -more_chroma * COST_LOST_CHROMA : more_chroma * COST_MORE_CHROMA) +
      (more_alpha < 0 ? COST_LOST_ALPHA : more_alpha * COST_MORE_ALPHA) +
      (to->is_rgb != from->is_rgb) * COST_RGB_CHANGE + other_layout * COST_OTHER_LAYOUT +
      (to != from) * COST_OTHER + rank_cost (to, from) +
      !gst_hdr_format_holds_width (to, input->info.width) * COST_NO_ROOM;
}

/* The tag that goes out if downstream names none. */
static GstVideoColorimetry
preferred_tag (const GstHdrRequest *request, const GstVideoColorimetry *target,
    const GstHdrStream *input, const HdrFormat *format)
{
  const GstHdrSignal signal = gst_hdr_signal_from_tag (target);
  const gboolean is_as_input = target->transfer == input->tag.transfer &&
      target->primaries == input->tag.primaries && format->is_rgb == input->format->is_rgb;
  GstVideoColorimetry tag = gst_hdr_signal_tag (signal, format->is_rgb);

  tag.primaries = target->primaries;
  if (is_as_input || request->targets.exact_curve)
    tag.transfer = target->transfer;
  else if (signal == GST_HDR_SIGNAL_SDR_2020 && format->depth > MIN_HDR_DEPTH)
    tag.transfer = GST_VIDEO_TRANSFER_BT2020_12;

  if (request->range != GST_HDR_RANGE_AUTO)
    tag.range = request->range == GST_HDR_RANGE_FULL ? GST_VIDEO_COLOR_RANGE_0_255
                                                     : GST_VIDEO_COLOR_RANGE_16_235;
  else if (is_as_input && request->targets.passes_through)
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
  return gst_hdr_tag_transfer (a) == gst_hdr_tag_transfer (b) &&
      b->transfer != GST_VIDEO_TRANSFER_GAMMA10 && b->transfer != GST_VIDEO_TRANSFER_LOG100 &&
      b->transfer != GST_VIDEO_TRANSFER_LOG316;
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

/* The nth string of a field that is a string or a list of them; NULL past the end. */
static const gchar *
nth_string (const GValue *field, guint n)
{
  if (field && GST_VALUE_HOLDS_LIST (field))
    field = n < gst_value_list_get_size (field) ? gst_value_list_get_value (field, n) : NULL;
  else if (n > 0)
    return NULL;
  return field && G_VALUE_HOLDS_STRING (field) ? g_value_get_string (field) : NULL;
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
try_spellings (
    GstHdrOffer *best, const GstHdrRequest *request, GstHdrOffer preferred, const GValue *spellings)
{
  gboolean improved = FALSE;

  for (guint i = 0; nth_string (spellings, i); i++) {
    GstHdrOffer offer = preferred;

    offer.spelling = nth_string (spellings, i);
    if (!gst_hdr_tag_parse (&offer.tag, offer.spelling) ||
        !can_make (request, &preferred.tag, &offer.tag, offer.format))
      continue;
    offer.cost += (offer.tag.primaries != preferred.tag.primaries) * COST_OTHER_PRIMARIES +
        !gst_video_colorimetry_is_equal (&offer.tag, &preferred.tag) * COST_OTHER;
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
  gboolean improved = FALSE;

  if (is_ictcp && gst_hdr_tag_transfer (target) == HDR_TRANSFER_SDR)
    return FALSE;
  for (guint i = 0; nth_string (formats, i); i++) {
    const HdrFormat *format = gst_hdr_format_from_name (nth_string (formats, i));

    if (!format || (is_ictcp && format->is_rgb))
      continue;

    const GstHdrOffer offer = { format, preferred_tag (request, target, input, format),
      .cost = format_cost (format, input, target) };

    improved |=
        spellings ? try_spellings (best, request, offer, spellings) : keep_if_better (best, offer);
  }
  return improved;
}
