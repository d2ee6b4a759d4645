/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How GstHdrConverter chooses its output's caps, and when it chooses again. */
#include "hdr/base/gsthdrconverter-private.h"
#include "hdr/caps/gsthdrrefusal.h"

/* The input for which the output is chosen. */
typedef struct {
  GstCaps *caps;
  GstHdrStream stream;
} Basis;

static void
clear_basis (Basis *basis)
{
  gst_clear_caps (&basis->caps);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Basis, clear_basis)

static Basis
find_basis (GstHdrConverter *converter, GstCaps *caps, const GstHdrStream *input)
{
  GST_OBJECT_LOCK (converter);
  const Basis basis = converter->settled_caps
      ? (Basis){ gst_caps_ref (converter->settled_caps), converter->settled }
      : (Basis){ gst_caps_ref (caps), *input };
  GST_OBJECT_UNLOCK (converter);

  return basis;
}

void
gst_hdr_converter_settle (GstHdrConverter *converter, GstCaps *caps, const GstHdrStream *input)
{
  GST_OBJECT_LOCK (converter);
  if (!converter->settled_caps) {
    converter->settled_caps = gst_caps_ref (caps);
    converter->settled = *input;
  }
  GST_OBJECT_UNLOCK (converter);
}

gboolean
gst_hdr_converter_is_settled (GstHdrConverter *converter)
{
  GST_OBJECT_LOCK (converter);
  const gboolean is_settled = converter->settled_caps != NULL;
  GST_OBJECT_UNLOCK (converter);

  return is_settled;
}

static gboolean
make_request (GstHdrConverter *converter, const GstHdrConverterSettings *settings,
    const GstHdrStream *input, GstHdrRequest *request, GError **error)
{
  const GstHdrConverterClass *klass = GST_HDR_CONVERTER_GET_CLASS (converter);

  if (settings->legalize != HDR_LEGALIZE_NONE && settings->output_matrix == GST_HDR_MATRIX_ICTCP) {
    g_set_error_literal (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "\"legalize\" works on Y'CbCr and R'G'B', not on ICtCp. Set it to none, or change "
        "\"output-matrix\".");
    return FALSE;
  }
  *request = (GstHdrRequest){ .range = settings->output_range, .matrix = settings->output_matrix };
  request->targets.pq_metadata = input->color.transfer == HDR_TRANSFER_PQ
      ? input->metadata
      : gst_hdr_metadata_for_peak (HDR_HLG_PEAK);
  return klass->list_targets (converter, settings, input, &request->targets, error);
}

void
gst_hdr_converter_add_first_signal (
    GstHdrConverter *converter, const GstHdrStream *input, GstHdrTargets *targets)
{
  if (g_atomic_int_get (&converter->parent.is_running))
    gst_hdr_targets_add (targets, g_atomic_int_get (&converter->first_signal), input);
}

void
gst_hdr_converter_read_output (GstHdrStream *output, const GstCaps *caps,
    const GstHdrConverterSettings *settings, const GstHdrStream *input)
{
  const GstHdrOverrides overrides = { .matrix = settings->output_matrix };
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  GstVideoColorimetry tag = { 0 };

  gst_hdr_stream_from_caps (output, caps, &overrides, NULL);
  gst_hdr_tag_parse (&tag, gst_structure_get_string (structure, "colorimetry"));
  output->tag.transfer = tag.transfer;
  output->tag.primaries = tag.primaries;
  if (tag.primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN)
    output->color.primaries = input->color.primaries;
  output->is_premultiplied = input->is_premultiplied;
}

gboolean
gst_hdr_converter_describe (GstHdrConverter *converter, const GstCaps *caps, GstHdrStream *input,
    GstHdrStream *output, HdrRecipe *recipe, GError **error)
{
  GstHdrSettings copy;
  const GstHdrConverterSettings *settings = (gconstpointer) &copy;
  g_autoptr (GstCaps) anything = gst_caps_new_any ();
  GstHdrRequest request;
  gboolean relabelled;

  gst_hdr_settings_read (converter, &copy, sizeof copy);
  if (!gst_hdr_filter_read_input (GST_HDR_FILTER (converter), settings, caps, input, error) ||
      !make_request (converter, settings, input, &request, error))
    return FALSE;

  g_autoptr (GstCaps) result =
      gst_hdr_negotiate (&request, caps, input, anything, &relabelled, error);

  if (!result)
    return FALSE;
  gst_hdr_converter_read_output (output, result, settings, input);
  GST_HDR_CONVERTER_GET_CLASS (converter)->make_recipe (converter, settings, input, output, recipe);
  hdr_stages_legalize (recipe, &output->color, settings->legalize);
  return TRUE;
}

static GstCaps *
gst_hdr_converter_transform_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  return gst_hdr_caps_filter (gst_hdr_caps_open (caps), filter);
}

/* `bare` with the label that the output will have whatever the input's signal, or NULL. */
static GstCaps *
expected_caps (GstHdrConverter *converter, GstCaps *bare)
{
  static const gchar *const signals[] = { GST_VIDEO_COLORIMETRY_BT2100_HLG,
    GST_VIDEO_COLORIMETRY_BT2100_PQ, GST_VIDEO_COLORIMETRY_BT709 };
  const GstHdrConverterClass *klass = GST_HDR_CONVERTER_GET_CLASS (converter);
  g_autoptr (GstCaps) expected = NULL;
  GstHdrSignal signal = GST_HDR_SIGNAL_AUTO;
  GstHdrSettings settings;

  gst_hdr_settings_read (converter, &settings, sizeof settings);
  for (gsize i = 0; i < G_N_ELEMENTS (signals); i++) {
    g_autoptr (GstCaps) caps = gst_caps_copy (bare), output = NULL;
    GstHdrStream input;
    GstHdrRequest request;
    GstVideoColorimetry tag = { 0 };
    gboolean relabelled;

    gst_caps_set_simple (caps, "colorimetry", G_TYPE_STRING, signals[i], NULL);
    if (!gst_hdr_filter_read_input (GST_HDR_FILTER (converter), &settings, caps, &input, NULL) ||
        !make_request (converter, (gconstpointer) &settings, &input, &request, NULL) ||
        !(output = klass->negotiate (&request, caps, &input, bare, &relabelled, NULL)))
      continue;
    gst_hdr_tag_parse (
        &tag, gst_structure_get_string (gst_caps_get_structure (output, 0), "colorimetry"));
    if (expected && gst_hdr_signal_from_tag (&tag) != signal)
      return NULL;
    signal = gst_hdr_signal_from_tag (&tag);
    if (!expected)
      expected = g_steal_pointer (&output);
  }
  return g_steal_pointer (&expected);
}

static gboolean
gst_hdr_converter_query (GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  const GstStructure *question = gst_query_get_structure (query);
  g_autoptr (GstCaps) bare = NULL, expected = NULL;

  if (!question || !gst_structure_has_name (question, GST_HDR_EXPECTED_CAPS_QUERY))
    return PARENT_CLASS->query (trans, direction, query);
  gst_structure_get (question, "caps", GST_TYPE_CAPS, &bare, NULL);
  if ((expected = expected_caps (GST_HDR_CONVERTER (trans), bare)))
    gst_structure_set (gst_query_writable_structure (query), "caps", GST_TYPE_CAPS, expected, NULL);
  return expected != NULL;
}

static GstCaps *
without_metadata (const GstCaps *caps)
{
  GstCaps *bare = gst_caps_copy (caps);

  gst_structure_remove_fields (
      gst_caps_get_structure (bare, 0), GST_HDR_MASTERING_FIELD, GST_HDR_LEVEL_FIELDS, NULL);
  return bare;
}

/* `a` may be NULL. */
static gboolean
equal_but_for_metadata (const GstCaps *a, const GstCaps *b)
{
  if (!a || a == b)
    return a == b;

  g_autoptr (GstCaps) bare_a = without_metadata (a), bare_b = without_metadata (b);

  return gst_caps_is_equal (bare_a, bare_b);
}

/* Whether the output's caps already meet this request, static metadata aside. A fader's change must
 * not cost a round of queries. */
static gboolean
is_negotiated (GstHdrConverter *converter, const GstHdrRequest *request, const Basis *basis)
{
  GST_OBJECT_LOCK (converter);
  const gboolean is_same = equal_but_for_metadata (converter->request_caps, basis->caps) &&
      gst_video_colorimetry_is_equal (&basis->stream.tag, &converter->request_tag) &&
      gst_hdr_request_equal (request, &converter->request);
  GST_OBJECT_UNLOCK (converter);

  return is_same && !gst_pad_needs_reconfigure (GST_BASE_TRANSFORM_SRC_PAD (converter));
}

static void
store_request (GstHdrConverter *converter, const GstHdrRequest *request, const Basis *basis)
{
  GST_OBJECT_LOCK (converter);
  converter->request = *request;
  converter->request_tag = basis->stream.tag;
  gst_caps_replace (&converter->request_caps, basis->caps);
  GST_OBJECT_UNLOCK (converter);
}

static GstCaps *
query_output (
    GstHdrFilter *filter, const GstHdrRequest *request, const Basis *basis, GError **error)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);
  GstPad *srcpad = trans->srcpad;
  g_autoptr (GstCaps) open =
      GST_BASE_TRANSFORM_GET_CLASS (trans)->transform_caps (trans, GST_PAD_SINK, basis->caps, NULL);
  g_autoptr (GstCaps) downstream = gst_pad_peer_query_caps (srcpad, open);
  gboolean relabelled;

  if (gst_caps_is_empty (downstream)) {
    g_set_error_literal (
        error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION, gst_hdr_explain_refusal (srcpad, open));
    return NULL;
  }
  return GST_HDR_CONVERTER_GET_CLASS (filter)->negotiate (
      request, basis->caps, &basis->stream, downstream, &relabelled, error);
}

static gboolean
gst_hdr_converter_check (GstHdrFilter *filter, gconstpointer settings, GstCaps *caps,
    const GstHdrStream *input, GError **error)
{
  g_auto (Basis) basis = find_basis (GST_HDR_CONVERTER (filter), caps, input);
  GstHdrRequest request;

  if (!make_request (GST_HDR_CONVERTER (filter), settings, &basis.stream, &request, error))
    return FALSE;
  if (is_negotiated (GST_HDR_CONVERTER (filter), &request, &basis))
    return TRUE;

  g_autoptr (GstCaps) output = query_output (filter, &request, &basis, error);

  return output != NULL;
}

static gboolean
is_same_request (const GstHdrRequest *a, const GstHdrRequest *b)
{
  return gst_hdr_request_equal (a, b) &&
      gst_hdr_metadata_equal (&a->targets.pq_metadata, &b->targets.pq_metadata);
}

/* A settled output outlasts a change in what downstream prefers, such as a window's size. */
static GstCaps *
choose_output (GstHdrConverter *converter, const GstHdrRequest *request, const Basis *basis,
    GstCaps *downstream, gboolean *relabelled, GError **error)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (GST_BASE_TRANSFORM_SRC_PAD (converter));

  if (current && gst_hdr_converter_is_settled (converter) &&
      is_same_request (request, &converter->request) && gst_caps_is_subset (current, downstream))
    return g_steal_pointer (&current);
  return GST_HDR_CONVERTER_GET_CLASS (converter)->negotiate (
      request, basis->caps, &basis->stream, downstream, relabelled, error);
}

static GstCaps *
gst_hdr_converter_fixate_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *other_caps)
{
  GstHdrConverter *converter = GST_HDR_CONVERTER (trans);
  g_autoptr (GstCaps) downstream = other_caps;
  g_autoptr (GError) error = NULL;
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  g_auto (Basis) basis = find_basis (converter, caps, &filter->input);
  GstHdrRequest request;
  gboolean relabelled = converter->warned_of_relabel;
  GstCaps *result = NULL;

  if (make_request (converter, gst_hdr_filter_settings (filter), &basis.stream, &request, &error))
    result = choose_output (converter, &request, &basis, downstream, &relabelled, &error);
  if (!result) {
    GST_ELEMENT_ERROR (trans, CORE, NEGOTIATION, ("%s", error->message), (NULL));
    return gst_caps_new_empty ();
  }
  if (relabelled && !converter->warned_of_relabel)
    GST_ELEMENT_WARNING (trans, CORE, NEGOTIATION,
        ("An element further on asks for another signal than this one makes. One in between, such "
         "as videoconvert, will relabel the picture without converting it. Change the \"target\" "
         "property, or those caps."),
        (NULL));
  converter->warned_of_relabel = relabelled;
  store_request (converter, &request, &basis);
  return result;
}

gboolean
gst_hdr_converter_update_caps (GstHdrConverter *converter)
{
  GstHdrFilter *filter = GST_HDR_FILTER (converter);
  GstBaseTransform *trans = GST_BASE_TRANSFORM (converter);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (trans->srcpad), wanted = NULL;
  g_auto (Basis) basis = find_basis (converter, filter->input_caps, &filter->input);
  GstHdrRequest request;

  if (make_request (converter, gst_hdr_filter_settings (filter), &basis.stream, &request, NULL)) {
    if (converter->request_caps == basis.caps && is_same_request (&request, &converter->request) &&
        is_negotiated (converter, &request, &basis))
      return TRUE;
    wanted = query_output (filter, &request, &basis, NULL);
  }
  if (!wanted || !equal_but_for_metadata (current, wanted)) {
    gst_base_transform_reconfigure_src (trans);
    return gst_base_transform_reconfigure (trans);
  }
  /* A fade changes PQ's metadata in each frame. The base class would make a new pool each time, and
   * its allocation query would wait for every queue downstream to empty. */
  store_request (converter, &request, &basis);
  if (!gst_caps_is_equal (current, wanted) &&
      !gst_pad_push_event (trans->srcpad, gst_event_new_caps (wanted)))
    gst_base_transform_reconfigure_src (trans);
  return TRUE;
}

static gboolean
keeps_pool_for (GstHdrConverter *converter, const GstCaps *caps)
{
  if (converter->request_caps && gst_hdr_converter_is_settled (converter))
    return TRUE;
  return !converter->parent.caps_fault && equal_but_for_metadata (converter->request_caps, caps);
}

/* New caps that need no new pool are left to configure (). */
static gboolean
gst_hdr_converter_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  GstCaps *caps = NULL;

  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS)
    gst_event_parse_caps (event, &caps);
  if (!caps || gst_pad_needs_reconfigure (trans->srcpad) ||
      !keeps_pool_for (GST_HDR_CONVERTER (trans), caps))
    return PARENT_CLASS->sink_event (trans, event);

  const gboolean is_handled = gst_hdr_filter_set_input (filter, caps);

  gst_event_unref (event);
  return is_handled;
}

void
gst_hdr_converter_install_negotiation (GstHdrConverterClass *klass)
{
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);

  transform_class->transform_caps = gst_hdr_converter_transform_caps;
  transform_class->fixate_caps = gst_hdr_converter_fixate_caps;
  transform_class->query = gst_hdr_converter_query;
  transform_class->sink_event = gst_hdr_converter_sink_event;
  GST_HDR_FILTER_CLASS (klass)->check = gst_hdr_converter_check;
  klass->negotiate = gst_hdr_negotiate;
}
