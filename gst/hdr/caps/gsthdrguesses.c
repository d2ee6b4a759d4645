/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrguesses.h"

#define LABEL_QUERY "hdr-chosen-colorimetry"

static const struct {
  GstHdrGuesses guess;
  const gchar *property; /* that settles it, or NULL */
  const gchar *text;
} warnings[] = {
  { GST_HDR_GUESSED_SIGNAL, "input",
      "The caps do not say what signal this is, so it is taken as SDR. If it is not, set the "
      "\"input\" property." },
  { GST_HDR_GUESSED_NOT_HLG, "input",
      "The caps say BT.2020 SDR, and it is taken as that, but DVB's HLG has the same label "
      "unless hdrparse has read its bitstream. Put hdrparse before the decoder, in place of any "
      "other parser. Otherwise set input=hlg if it is HLG, or input=sdr-2020 if it is not." },
  { GST_HDR_GUESSED_MATRIX, "input-matrix",
      "The caps name no Y'CbCr matrix, so the usual one is taken: BT.2020 for HLG and PQ. If it "
      "is another, or ICtCp, set the \"input-matrix\" property." },
  { GST_HDR_GUESSED_SD_MATRIX, "input-matrix",
      "The caps name no Y'CbCr matrix, so BT.601 is taken, as is usual up to 576 lines. Set the "
      "\"input-matrix\" property to settle it." },
  { GST_HDR_GUESSED_PRIMARIES, "input-primaries",
      "The caps name no primaries, so the usual ones are taken. If they are others, set the "
      "\"input-primaries\" property." },
  { GST_HDR_GUESSED_RANGE, "input-range",
      "The caps name no range, so it is taken as full, but R'G'B' from an SDI card is narrow. Set "
      "the \"input-range\" property to settle it." },
  { GST_HDR_GUESSED_CURVE, NULL,
      "The caps name a linear or logarithmic curve, but it is read as ordinary SDR and will look "
      "wrong. Put hdrgamma before this element." },
};

static gboolean
is_label_query (GstQuery *query)
{
  const GstStructure *question = gst_query_get_structure (query);

  return GST_QUERY_TYPE (query) == GST_QUERY_CUSTOM && question &&
      gst_structure_has_name (question, LABEL_QUERY);
}

gboolean
gst_hdr_answer_label_query_with (GstQuery *query, const gchar *colorimetry)
{
  if (!is_label_query (query))
    return FALSE;
  gst_structure_set (
      gst_query_writable_structure (query), "colorimetry", G_TYPE_STRING, colorimetry, NULL);
  return TRUE;
}

gboolean
gst_hdr_answer_label_query (GstPad *srcpad, GstQuery *query)
{
  g_autoptr (GstCaps) caps = is_label_query (query) ? gst_pad_get_current_caps (srcpad) : NULL;

  return gst_hdr_answer_label_query_with (query,
      caps ? gst_structure_get_string (gst_caps_get_structure (caps, 0), "colorimetry") : NULL);
}

/* Whether one of our own elements upstream made BT.2020 SDR, or read that in the bitstream. */
static gboolean
is_labelled_by_us (GstPad *sinkpad)
{
  g_autoptr (GstQuery) query =
      gst_query_new_custom (GST_QUERY_CUSTOM, gst_structure_new_empty (LABEL_QUERY));
  GstVideoColorimetry made;

  return gst_pad_peer_query (sinkpad, query) &&
      gst_hdr_tag_parse (
          &made, gst_structure_get_string (gst_query_get_structure (query), "colorimetry")) &&
      gst_hdr_signal_from_tag (&made) == GST_HDR_SIGNAL_SDR_2020;
}

void
gst_hdr_warn_of_guesses (GstPad *sinkpad, const GstHdrStream *input, GstHdrGuesses *warned)
{
  GstHdrGuesses fresh = input->guesses & ~*warned;

  if (fresh & GST_HDR_GUESSED_NOT_HLG && is_labelled_by_us (sinkpad))
    fresh &= ~GST_HDR_GUESSED_NOT_HLG;
  if (!fresh)
    return;

  g_autoptr (GString) text = g_string_new (NULL);
  GstStructure *details = gst_structure_new_empty ("guessed-properties");

  *warned |= fresh;
  /* An element with several inputs has these properties on its pads. */
  if (GST_PAD_TEMPLATE_PRESENCE (GST_PAD_PAD_TEMPLATE (sinkpad)) == GST_PAD_REQUEST)
    g_string_printf (text,
        "%s (set its properties as %s::input and so on):", GST_PAD_NAME (sinkpad),
        GST_PAD_NAME (sinkpad));
  for (gsize i = 0; i < G_N_ELEMENTS (warnings); i++) {
    if (fresh & warnings[i].guess)
      g_string_append_printf (text, "%s%s", text->len ? " " : "", warnings[i].text);
    if (fresh & warnings[i].guess && warnings[i].property)
      gst_structure_set (details, warnings[i].property, G_TYPE_BOOLEAN, TRUE, NULL);
  }
  gst_element_message_full_with_details (GST_PAD_PARENT (sinkpad), GST_MESSAGE_WARNING,
      GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT, g_strdup (text->str),
      g_strconcat ("on pad ", GST_PAD_NAME (sinkpad), NULL), __FILE__, GST_FUNCTION, __LINE__,
      details);
}
