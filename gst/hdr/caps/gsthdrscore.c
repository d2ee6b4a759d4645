/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrscore.h"

static guint
alpha_depth (const HdrFormat *format)
{
  return format->has_alpha ? gst_hdr_format_info (format)->depth[HDR_ALPHA] : 0;
}

/* Two bits, as in Y410, are better than no key, but cannot carry a soft edge. */
static guint
alpha_cost (const HdrFormat *to, const HdrFormat *from)
{
  if (to->has_alpha != from->has_alpha)
    return to->has_alpha ? GST_HDR_COST_MORE_ALPHA : GST_HDR_COST_LOST_ALPHA;
  return alpha_depth (to) < MIN (alpha_depth (from), 8) ? GST_HDR_COST_COARSE_ALPHA : 0;
}

/* Whether the format has less colour, or fewer bits, than the engine sees in it. */
static gboolean
is_coarse (const HdrFormat *format)
{
  const GstVideoFormatInfo *info = gst_hdr_format_info (format);

  return GST_VIDEO_FORMAT_INFO_IS_GRAY (info) || GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info) ||
      info->depth[0] < 8 || info->w_sub[1] > 1;
}

guint
gst_hdr_format_cost (const HdrFormat *to, const HdrFormat *from, int min_depth)
{
  const int more_bits = to->depth - MAX (from->depth, min_depth);
  const int more_chroma = from->x_sub + from->y_sub - to->x_sub - to->y_sub;
  guint cost = ABS (more_bits) * (more_bits < 0 ? GST_HDR_COST_LOST_BIT : GST_HDR_COST_MORE_BIT);

  if (to == from)
    return cost;
  cost +=
      ABS (more_chroma) * (more_chroma < 0 ? GST_HDR_COST_LOST_CHROMA : GST_HDR_COST_MORE_CHROMA);
  if (to->rank == HDR_FORMAT_REPACKED)
    cost += GST_HDR_COST_REPACKED + is_coarse (to) * GST_HDR_COST_COARSE;
  if ((hdr_format_n_planes (to) == 2) != (hdr_format_n_planes (from) == 2))
    cost += GST_HDR_COST_OTHER_LAYOUT;
  return cost + alpha_cost (to, from) + (to->is_rgb != from->is_rgb) * GST_HDR_COST_RGB_CHANGE +
      GST_HDR_COST_OTHER + (to->rank != HDR_FORMAT_PREFERRED) * GST_HDR_COST_NOT_PREFERRED;
}

/* Lists the structure's native formats. FALSE unless one carries all that its first format does. */
static gboolean
list_native_formats (const GstStructure *structure, GValue *list)
{
  const GValue *names = gst_structure_get_value (structure, "format");
  const HdrFormat *first = gst_hdr_format_from_name (gst_hdr_nth_string (names, 0));
  gboolean is_lossless = FALSE;

  for (guint i = 0; first && GST_VALUE_HOLDS_LIST (names) && gst_hdr_nth_string (names, i); i++) {
    const HdrFormat *format = gst_hdr_format_from_name (gst_hdr_nth_string (names, i));

    if (format && format->rank != HDR_FORMAT_REPACKED) {
      gst_value_list_append_value (list, gst_value_list_get_value (names, i));
      is_lossless =
          is_lossless || gst_hdr_format_cost (format, first, 0) < GST_HDR_COST_LOST_CHROMA;
    }
  }
  return is_lossless;
}

/* A source takes the first format of its own list that is in the first structure, so the native
 * formats get a structure of their own. */
void
gst_hdr_query_prefer_native_formats (GstQuery *query)
{
  g_autoptr (GstCaps) ordered = gst_caps_new_empty ();
  GstCaps *caps;

  gst_query_parse_caps_result (query, &caps);
  if (!caps || gst_caps_is_any (caps))
    return;
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    g_auto (GValue) native = G_VALUE_INIT;

    if (list_native_formats (gst_caps_get_structure (caps, i), gst_value_list_init (&native, 0))) {
      GstCaps *first = gst_caps_copy_nth (caps, i);

      gst_caps_set_value (first, "format", &native);
      ordered = gst_caps_merge (ordered, first);
    }
    ordered = gst_caps_merge (ordered, gst_caps_copy_nth (caps, i));
  }
  gst_query_set_caps_result (query, ordered);
}
