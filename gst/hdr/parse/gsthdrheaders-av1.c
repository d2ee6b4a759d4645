/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* AV1. The clauses are those of the AV1 Bitstream and Decoding Process Specification. */
#include "hdr/parse/gsthdrheaders.h"

#include <gst/codecparsers/gstav1parser.h>

#include "hdr/caps/gsthdrmetadata.h"

/* The fixed fields of an av1C box, which OBUs follow. */
#define CONFIG_SIZE 4

static void
read_sequence_header (GstHdrHeaders *headers, GstAV1Parser *parser, GstAV1OBU *obu)
{
  GstAV1SequenceHeaderOBU sequence;

  if (gst_av1_parser_parse_sequence_header_obu (parser, obu, &sequence) != GST_AV1_PARSER_OK)
    return;

  const GstAV1ColorConfig *config = &sequence.color_config;
  GstHdrColor color = { 0 };

  /* The range cannot be left out, so narrow range with nothing else is only a default. */
  if (config->color_range)
    color.tag.range = GST_VIDEO_COLOR_RANGE_0_255;
  else if (config->color_description_present_flag)
    color.tag.range = GST_VIDEO_COLOR_RANGE_16_235;
  if (config->color_description_present_flag)
    gst_hdr_color_set_codes (&color, config->color_primaries, config->transfer_characteristics,
        config->matrix_coefficients, !config->subsampling_x);
  if (config->chroma_sample_position == GST_AV1_CSP_VERTICAL)
    color.site = GST_VIDEO_CHROMA_SITE_MPEG2;
  else if (config->chroma_sample_position == GST_AV1_CSP_COLOCATED)
    color.site = GST_VIDEO_CHROMA_SITE_COSITED;
  headers->labels.color = color;
  headers->has_sequence_header = TRUE;
}

/* From fixed point with `n_bits` of fraction, to the nearest 1 / `unit`. */
static guint32
from_fixed_point (guint32 value, guint n_bits, guint unit)
{
  return MIN (gst_util_uint64_scale_round (value, unit, 1u << n_bits), G_MAXUINT32);
}

static GstVideoMasteringDisplayInfoCoordinates
chromaticity (guint16 x, guint16 y)
{
  return (
      GstVideoMasteringDisplayInfoCoordinates){ from_fixed_point (x, 16, GST_HDR_PER_CHROMATICITY),
    from_fixed_point (y, 16, GST_HDR_PER_CHROMATICITY) };
}

/* 6.7.4 */
static void
set_mastering (GstVideoMasteringDisplayInfo *mastering, const GstAV1MetadataHdrMdcv *mdcv)
{
  for (gsize i = 0; i < 3; i++)
    mastering->display_primaries[i] =
        chromaticity (mdcv->primary_chromaticity_x[i], mdcv->primary_chromaticity_y[i]);
  mastering->white_point =
      chromaticity (mdcv->white_point_chromaticity_x, mdcv->white_point_chromaticity_y);
  mastering->max_display_mastering_luminance =
      from_fixed_point (mdcv->luminance_max, 8, GST_HDR_PER_CANDELA);
  mastering->min_display_mastering_luminance =
      from_fixed_point (mdcv->luminance_min, 14, GST_HDR_PER_CANDELA);
}

static void
read_metadata (GstHdrMessages *messages, GstAV1Parser *parser, GstAV1OBU *obu)
{
  const guint8 type = obu->data[0];
  GstAV1MetadataOBU metadata;

  if ((type != GST_AV1_METADATA_TYPE_HDR_MDCV && type != GST_AV1_METADATA_TYPE_HDR_CLL) ||
      gst_av1_parser_parse_metadata_obu (parser, obu, &metadata) != GST_AV1_PARSER_OK)
    return;
  if (type == GST_AV1_METADATA_TYPE_HDR_MDCV) {
    set_mastering (&messages->mastering, &metadata.hdr_mdcv);
  } else {
    messages->light.max_content_light_level = metadata.hdr_cll.max_cll;
    messages->light.max_frame_average_light_level = metadata.hdr_cll.max_fall;
  }
}

static void
read_obu (GstHdrHeaders *headers, GstAV1Parser *parser, GstAV1OBU *obu)
{
  switch (obu->obu_type) {
    case GST_AV1_OBU_SEQUENCE_HEADER:
      read_sequence_header (headers, parser, obu);
      break;
    case GST_AV1_OBU_METADATA:
      read_metadata (&headers->labels.messages, parser, obu);
      break;
    case GST_AV1_OBU_FRAME:
    case GST_AV1_OBU_FRAME_HEADER:
      /* 5.9.2: a key frame's show_existing_frame and frame_type are zero. */
      headers->picture = obu->data[0] & 0xe0 ? GST_HDR_PICTURE_DEPENDENT : GST_HDR_PICTURE_CLOSED;
      break;
    default:
      break;
  }
}

void
gst_hdr_headers_read_obus (
    GstHdrHeaders *headers, gboolean is_annex_b, const guint8 *data, gsize size)
{
  GstAV1Parser *parser = gst_av1_parser_new ();

  gst_av1_parser_reset (parser, is_annex_b);
  while (size > 0 && !headers->picture) {
    GstAV1OBU obu;
    guint32 n_used = 0;
    const GstAV1ParserResult result =
        gst_av1_parser_identify_one_obu (parser, data, MIN (size, G_MAXINT32), &obu, &n_used);

    if ((result != GST_AV1_PARSER_OK && result != GST_AV1_PARSER_DROP) || n_used == 0 ||
        n_used > size)
      break;
    if (result == GST_AV1_PARSER_OK && obu.obu_size > 0 && obu.obu_size < n_used)
      read_obu (headers, parser, &obu);
    data += n_used;
    size -= n_used;
  }
  gst_av1_parser_free (parser);
}

void
gst_hdr_headers_read_av1_config (GstHdrHeaders *headers, const guint8 *data, gsize size)
{
  if (size > CONFIG_SIZE)
    gst_hdr_headers_read_obus (headers, FALSE, data + CONFIG_SIZE, size - CONFIG_SIZE);
  headers->picture = GST_HDR_PICTURE_NONE;
}
