/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrnegotiation.h"

#include "hdr/caps/gsthdroffer.h"

#define GST_CAT_DEFAULT negotiation_debug ()

static GstDebugCategory *
negotiation_debug (void)
{
  static gsize category;

  if (g_once_init_enter (&category)) {
    GstDebugCategory *made = NULL;

    GST_DEBUG_CATEGORY_INIT (made, "hdrnegotiation", 0, "The choice of output caps");
    g_once_init_leave (&category, (gsize) made);
  }
  return (GstDebugCategory *) category;
}

void
gst_hdr_targets_add (GstHdrTargets *targets, GstHdrSignal signal, const GstHdrStream *input)
{
  GstVideoColorimetry tag = gst_hdr_signal_tag (signal, FALSE);

  for (guint i = 0; i < targets->n_tags; i++)
    if (gst_hdr_signal_from_tag (&targets->tags[i]) == signal)
      return;
  if (gst_hdr_signal_from_tag (&input->tag) == signal && input->tag.primaries == tag.primaries)
    tag = input->tag;
  g_assert (targets->n_tags < GST_HDR_MAX_TARGETS);
  targets->tags[targets->n_tags++] = tag;
}

gboolean
gst_hdr_request_equal (const GstHdrRequest *a, const GstHdrRequest *b)
{
  const GstHdrTargets *x = &a->targets, *y = &b->targets;

  for (guint i = 0; i < MIN (x->n_tags, y->n_tags); i++)
    if (!gst_video_colorimetry_is_equal (&x->tags[i], &y->tags[i]))
      return FALSE;
  return x->n_tags == y->n_tags && x->any_primaries == y->any_primaries &&
      x->exact_curve == y->exact_curve && x->passes_through == y->passes_through &&
      x->narrows == y->narrows && x->mode == y->mode && a->range == b->range &&
      a->matrix == b->matrix && a->is_opaque == b->is_opaque;
}

GstCaps *
gst_hdr_caps_open (const GstCaps *caps)
{
  g_autoptr (GstCaps) supported = gst_hdr_template_caps ();
  g_autoptr (GstCaps) open = gst_caps_is_any (caps) ? gst_caps_new_any () : gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstStructure *structure = gst_structure_copy (gst_caps_get_structure (caps, i));

    gst_structure_remove_fields (structure, "format", "colorimetry", "chroma-site",
        GST_HDR_MASTERING_FIELD, GST_HDR_LEVEL_FIELDS, GST_HDR_DYNAMIC_FIELD, NULL);
    open = gst_caps_merge_structure_full (
        open, structure, gst_caps_features_copy (gst_caps_get_features (caps, i)));
  }
  return gst_caps_intersect_full (open, supported, GST_CAPS_INTERSECT_FIRST);
}

static gboolean
names_colorimetry (const GstCaps *caps, guint index)
{
  return gst_structure_has_field (gst_caps_get_structure (caps, index), "colorimetry");
}

/* The best offer for the first target that has one. */
static gboolean
choose (const GstHdrRequest *request, const GstHdrStream *input, const GstCaps *downstream,
    gboolean named_only, GstHdrOffer *best, guint *index)
{
  for (guint target = 0; target < request->targets.n_tags && !best->format; target++)
    for (guint i = 0; i < gst_caps_get_size (downstream); i++)
      if ((!named_only || names_colorimetry (downstream, i)) &&
          gst_hdr_offer_improve (best, request, &request->targets.tags[target], input,
              gst_caps_get_structure (downstream, i)))
        *index = i;
  return best->format != NULL;
}

static gboolean
is_possible (const GstHdrRequest *request, const GstHdrStream *input, const GstCaps *downstream,
    gboolean named_only)
{
  GstHdrOffer offer = { 0 };
  guint index;

  return choose (request, input, downstream, named_only, &offer, &index);
}

static GstHdrRequest
without_coding (const GstHdrRequest *request)
{
  GstHdrRequest relaxed = *request;

  relaxed.range = GST_HDR_RANGE_AUTO;
  relaxed.matrix = GST_HDR_MATRIX_AUTO;
  return relaxed;
}

/* Finds the property that stands in the way by trying without each. */
static void
explain (const GstHdrRequest *request, const GstHdrStream *input, const GstCaps *downstream,
    GError **error)
{
  const GstHdrTargets *targets = &request->targets;
  GstHdrRequest relaxed = without_coding (request);
  const gchar *property = targets->property ? targets->property : "target";
  gboolean needs_mapper = targets->is_fixed;

  if (gst_caps_is_empty (downstream)) {
    g_set_error_literal (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "The next element takes no such picture.");
    return;
  }
  if (is_possible (&relaxed, input, downstream, FALSE)) {
    needs_mapper = FALSE;
    relaxed.matrix = request->matrix;
    property = is_possible (&relaxed, input, downstream, FALSE) ? "output-range" : "output-matrix";
  }

  const GValue *field =
      gst_structure_get_value (gst_caps_get_structure (downstream, 0), "colorimetry");
  g_autofree gchar *wanted = field ? gst_value_serialize (field) : NULL;
  const gchar *signal = gst_hdr_signal_name (gst_hdr_signal_from_tag (&targets->tags[0]));

  if (wanted && needs_mapper)
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "The next element asks for colorimetry %s, but this one keeps the input's signal (%s). Put "
        "hdrmap between.",
        wanted, signal);
  else if (wanted)
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "The next element asks for colorimetry %s, which cannot be made here in its format with "
        "these settings (output: %s). Change the \"%s\" property, or the caps after this element.",
        wanted, signal, property);
  else
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "The \"%s\" property does not suit %s output in the next element's formats; ICtCp needs "
        "HLG or PQ in a Y'CbCr format. Change it.",
        property, signal);
}

/* Chroma stays where it was. In a direction that is new, it goes where the signal usually has it.
 */
static void
set_chroma_site (
    GstStructure *out, const GstHdrOffer *offer, const GstCaps *in_caps, const GstHdrStream *input)
{
  const gchar *given =
      gst_structure_get_string (gst_caps_get_structure (in_caps, 0), "chroma-site");
  const HdrFormat *from = input->format, *to = offer->format;
  const gboolean is_hdr = gst_hdr_tag_transfer (&offer->tag) != HDR_TRANSFER_SDR;
  const gboolean x_centered = from->x_sub && input->siting.x_centered;
  const gboolean y_centered = from->y_sub ? input->siting.y_centered : x_centered || !is_hdr;
  const gchar *site =
      x_centered ? (y_centered ? "jpeg" : "v-cosited") : (y_centered ? "mpeg2" : "cosited");

  if (given && from->x_sub && gst_video_chroma_site_from_string (given))
    site = given;
  if (gst_structure_has_field (out, "chroma-site"))
    gst_structure_fixate_field_string (out, "chroma-site", site);
  else if (to->x_sub)
    gst_structure_set (out, "chroma-site", G_TYPE_STRING, site, NULL);
}

/* Dynamic metadata holds only for a picture that is not converted. */
static void
keep_dynamic_field (GstStructure *out, const GstHdrRequest *request, const GstHdrOffer *offer,
    const GstCaps *in_caps, const GstHdrStream *input)
{
  const GValue *field =
      gst_structure_get_value (gst_caps_get_structure (in_caps, 0), GST_HDR_DYNAMIC_FIELD);

  if (field && request->targets.passes_through && offer->tag.transfer == input->tag.transfer &&
      offer->tag.primaries == input->tag.primaries &&
      !gst_structure_has_field (out, GST_HDR_DYNAMIC_FIELD))
    gst_structure_set_value (out, GST_HDR_DYNAMIC_FIELD, field);
}

static GstCaps *
make_caps (const GstHdrRequest *request, const GstHdrOffer *offer, const GstHdrStream *input,
    GstCaps *caps)
{
  GstStructure *structure = gst_caps_get_structure (caps, 0);
  g_autofree gchar *own_spelling = gst_video_colorimetry_to_string (&offer->tag);
  GstHdrMetadata metadata = request->targets.pq_metadata;

  /* Caps compare as text, so downstream's spelling is kept. */
  gst_structure_set (structure, "format", G_TYPE_STRING, offer->format->name, "colorimetry",
      G_TYPE_STRING, offer->spelling ? offer->spelling : own_spelling, NULL);
  /* In a smaller gamut, a colour's largest component is larger. */
  if (offer->tag.primaries != input->tag.primaries &&
      offer->tag.primaries != GST_VIDEO_COLOR_PRIMARIES_BT2020)
    gst_hdr_metadata_drop_light_level (&metadata);
  if (gst_hdr_tag_transfer (&offer->tag) == HDR_TRANSFER_PQ)
    gst_hdr_metadata_to_caps (&metadata, caps);
  return gst_caps_fixate (caps);
}

GstCaps *
gst_hdr_negotiate (const GstHdrRequest *request, const GstCaps *in_caps, const GstHdrStream *input,
    GstCaps *downstream, gboolean *relabelled, GError **error)
{
  g_autoptr (GstCaps) open = gst_hdr_caps_open (in_caps);
  g_autoptr (GstCaps) usable = gst_caps_intersect_full (downstream, open, GST_CAPS_INTERSECT_FIRST);
  /* videoconvert lists first what the element after it wants, and then offers to take anything. */
  const gboolean names_signal = !gst_caps_is_empty (usable) && names_colorimetry (usable, 0);
  const GstHdrRequest relaxed = without_coding (request);
  GstHdrOffer offer = { 0 };
  guint index = 0;

  *relabelled = FALSE;
  if (!names_signal || !choose (request, input, usable, TRUE, &offer, &index)) {
    if (!choose (request, input, usable, FALSE, &offer, &index)) {
      GST_DEBUG ("nothing that can be made is in %" GST_PTR_FORMAT, usable);
      explain (request, input, usable, error);
      return NULL;
    }
    *relabelled = names_signal && !is_possible (&relaxed, input, usable, TRUE);
  }

  GstCaps *caps = gst_caps_copy_nth (usable, index);

  set_chroma_site (gst_caps_get_structure (caps, 0), &offer, in_caps, input);
  keep_dynamic_field (gst_caps_get_structure (caps, 0), request, &offer, in_caps, input);
  GST_DEBUG ("%s is the first signal that downstream takes of %u that can be made (downstream %s), "
             "and %s loses least from %s (cost %u)",
      gst_hdr_signal_name (gst_hdr_signal_from_tag (&offer.tag)), request->targets.n_tags,
      *relabelled        ? "asks for another, and will relabel"
          : names_signal ? "names a colorimetry"
                         : "names no colorimetry",
      offer.format->name, input->format->name, offer.cost);
  return make_caps (request, &offer, input, caps);
}
