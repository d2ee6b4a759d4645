/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/sync/gsthdrsynccaps.h"

#include "hdr/caps/gsthdrnegotiation.h"

GstHdrRate
gst_hdr_rate_nearest (gint64 period)
{
  static const GstHdrRate rates[] = { { 24000, 1001 }, { 24, 1 }, { 25, 1 }, { 30000, 1001 },
    { 30, 1 }, { 50, 1 }, { 60000, 1001 }, { 60, 1 }, { 100, 1 }, { 120000, 1001 }, { 120, 1 } };
  GstHdrRate best = rates[0];

  for (gsize i = 1; i < G_N_ELEMENTS (rates); i++)
    if (ABS (GST_SECOND * rates[i].d / rates[i].n - period) <
        ABS (GST_SECOND * best.d / best.n - period))
      best = rates[i];
  return best;
}

gboolean
gst_hdr_sync_read_caps (GstHdrStream *stream, const GstCaps *caps, GError **error)
{
  const GstHdrOverrides any_signal = { .signal = GST_HDR_SIGNAL_HLG };

  return gst_hdr_stream_from_caps (stream, caps, &any_signal, error);
}

static GstCaps *
with_any_rate (const GstCaps *caps, gint min_n, gint min_d)
{
  GstCaps *open = gst_caps_copy (caps);

  gst_caps_set_simple (open, "framerate", GST_TYPE_FRACTION_RANGE, min_n, min_d, G_MAXINT, 1, NULL);
  return open;
}

gboolean
gst_hdr_sync_answer_caps (GstPad *other, GstQuery *query)
{
  g_autoptr (GstCaps) all = gst_pad_get_pad_template_caps (other);
  GstCaps *peer = gst_pad_peer_query_caps (other, all);
  GstCaps *open = with_any_rate (peer, 0, 1);
  GstCaps *filter;

  gst_query_parse_caps (query, &filter);

  /* The peer's own rate comes first, since it needs no repeats or drops. */
  g_autoptr (GstCaps) caps = gst_hdr_caps_filter (gst_caps_merge (peer, open), filter);

  gst_query_set_caps_result (query, caps);
  return TRUE;
}

GstCaps *
gst_hdr_sync_output_caps (GstPad *srcpad, const GstCaps *input, GstHdrRate rate)
{
  g_autoptr (GstCaps) open = with_any_rate (input, 1, 60), same_rate = gst_caps_copy (input);
  g_autoptr (GstCaps) allowed = gst_pad_peer_query_caps (srcpad, open);

  if (gst_caps_is_empty (allowed))
    return NULL;
  gst_caps_set_simple (same_rate, "framerate", GST_TYPE_FRACTION, rate.n, rate.d, NULL);

  /* A caps filter may add fields that the input leaves out. */
  GstCaps *caps = gst_caps_truncate (
      gst_caps_intersect (gst_caps_can_intersect (same_rate, allowed) ? same_rate : open, allowed));

  caps = gst_caps_make_writable (caps);
  gst_structure_fixate_field_nearest_fraction (
      gst_caps_get_structure (caps, 0), "framerate", rate.n, rate.d);
  return gst_caps_fixate (caps);
}

static gboolean
is_settled (const GstCaps *caps, const gchar *field)
{
  const GValue *value = gst_structure_get_value (gst_caps_get_structure (caps, 0), field);

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GValue *other = gst_structure_get_value (gst_caps_get_structure (caps, i), field);

    if (!other || !gst_value_is_fixed (other) ||
        gst_value_compare (value, other) != GST_VALUE_EQUAL)
      return FALSE;
  }
  return TRUE;
}

/* Takes the caps. Black is the same in every signal, but what follows may keep the first label, or
 * refuse a picture without one. If no converter upstream can tell, deep formats are called HLG. */
static GstCaps *
add_label (GstPad *sinkpad, GstCaps *caps)
{
  g_autoptr (GstQuery) query = gst_query_new_custom (GST_QUERY_CUSTOM,
      gst_structure_new (GST_HDR_EXPECTED_CAPS_QUERY, "caps", GST_TYPE_CAPS, caps, NULL));
  GstVideoInfo info;

  if (gst_pad_has_current_caps (sinkpad) || !gst_video_info_from_caps (&info, caps))
    return caps;
  if (gst_pad_peer_query (sinkpad, query)) {
    gst_caps_unref (caps);
    gst_structure_get (gst_query_get_structure (query), "caps", GST_TYPE_CAPS, &caps, NULL);
  } else if (GST_VIDEO_INFO_IS_YUV (&info) &&
      !gst_structure_has_field (gst_caps_get_structure (caps, 0), "colorimetry")) {
    caps = gst_caps_make_writable (caps);
    gst_caps_set_simple (caps, "colorimetry", G_TYPE_STRING,
        GST_VIDEO_INFO_COMP_DEPTH (&info, 0) > 8 ? GST_VIDEO_COLORIMETRY_BT2100_HLG
                                                 : GST_VIDEO_COLORIMETRY_BT709,
        NULL);
  }
  return caps;
}

GstCaps *
gst_hdr_sync_starting_caps (GstPad *sinkpad, GstPad *srcpad)
{
  g_autoptr (GstCaps) all = gst_pad_get_pad_template_caps (sinkpad);
  g_autoptr (GstCaps) upstream = gst_pad_get_current_caps (sinkpad);

  if (!upstream)
    upstream = gst_pad_peer_query_caps (sinkpad, all);

  g_autoptr (GstCaps) open = with_any_rate (upstream, 1, 60);
  g_autoptr (GstCaps) allowed = gst_pad_peer_query_caps (srcpad, open);
  g_autoptr (GstCaps) same_rate = gst_caps_intersect (upstream, allowed);
  const GstCaps *caps = gst_caps_is_empty (same_rate) ? allowed : same_rate;

  if (gst_caps_is_empty (caps) || !is_settled (caps, "width") || !is_settled (caps, "height") ||
      !is_settled (caps, "framerate"))
    return NULL;

  GstCaps *first = gst_caps_copy_nth (caps, 0);
  GstStructure *fields = gst_caps_get_structure (first, 0);

  gst_structure_fixate_field_string (fields, "format", "I422_10LE");
  if (gst_structure_has_field (fields, "pixel-aspect-ratio"))
    gst_structure_fixate_field_nearest_fraction (fields, "pixel-aspect-ratio", 1, 1);
  return add_label (sinkpad, gst_caps_fixate (first));
}
