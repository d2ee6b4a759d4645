/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrconverter.h"

#include "hdr/buffers/gsthdrallocation.h"

/* After the first frame, a key that is to be dropped is looked at in one row of this many. */
#define KEY_ROW_STEP 16

enum {
  PROP_CONVERSION = 1,
};

GST_DEBUG_CATEGORY_STATIC (converter_debug);
#define GST_CAT_DEFAULT converter_debug

static gboolean (*default_load_preset) (GstPreset *preset, const gchar *name);

/* GStreamer sets a preset's properties one by one. Frozen, they reach the picture together. */
static gboolean
load_preset (GstPreset *preset, const gchar *name)
{
  g_object_freeze_notify (G_OBJECT (preset));

  const gboolean is_loaded = default_load_preset (preset, name);

  g_object_thaw_notify (G_OBJECT (preset));
  return is_loaded;
}

static void
preset_init (GstPresetInterface *iface)
{
  default_load_preset = iface->load_preset;
  iface->load_preset = load_preset;
}

G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstHdrConverter, gst_hdr_converter, GST_TYPE_HDR_FILTER,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, preset_init))
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (gst_hdr_converter_parent_class)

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
  if (klass->describe_pq)
    request->pq_metadata = klass->describe_pq (settings, input);
  else if (input->color.transfer == HDR_TRANSFER_PQ)
    request->pq_metadata = input->metadata;
  else
    request->pq_metadata = gst_hdr_metadata_for_peak (HDR_HLG_PEAK);
  return klass->list_targets (converter, settings, input, &request->targets, error);
}

/* Reads back caps that negotiation made. They may hold unknowns that stand for the settings. */
static void
read_output (GstHdrStream *output, const GstCaps *caps, const GstHdrConverterSettings *settings,
    const GstHdrStream *input)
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
  read_output (output, result, settings, input);
  GST_HDR_CONVERTER_GET_CLASS (converter)->make_recipe (converter, settings, input, output, recipe);
  hdr_stages_legalize (recipe, &output->color, settings->legalize);
  return TRUE;
}

static GstCaps *
transform_caps (GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  g_autoptr (GstCaps) open = gst_hdr_caps_open (caps);

  return filter ? gst_caps_intersect_full (filter, open, GST_CAPS_INTERSECT_FIRST)
                : g_steal_pointer (&open);
}

/* A fader's change must not cost a round of queries and a new pool. */
static gboolean
leaves_caps_alone (GstHdrConverter *converter, const GstHdrRequest *request, const GstCaps *caps,
    const GstHdrStream *input)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (converter);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (trans->sinkpad);

  return converter->has_request && current == caps && !gst_pad_needs_reconfigure (trans->srcpad) &&
      gst_video_colorimetry_is_equal (&input->tag, &converter->input_tag) &&
      gst_hdr_request_equal (request, &converter->request);
}

static GstCaps *
without_metadata (const GstCaps *caps)
{
  GstCaps *bare = gst_caps_copy (caps);

  gst_structure_remove_fields (
      gst_caps_get_structure (bare, 0), GST_HDR_MASTERING_FIELD, GST_HDR_LIGHT_LEVEL_FIELD, NULL);
  return bare;
}

static gboolean
keeps_all_but_metadata (GstPad *pad, const GstCaps *caps)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);

  if (!current)
    return FALSE;

  g_autoptr (GstCaps) before = without_metadata (current), after = without_metadata (caps);

  return gst_caps_is_equal (before, after);
}

static gboolean
choose_output (GstHdrFilter *filter, gconstpointer settings, const GstCaps *caps,
    const GstHdrStream *input, gboolean is_trial, GError **error)
{
  GstHdrConverter *converter = GST_HDR_CONVERTER (filter);
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);
  GstHdrRequest request;
  gboolean relabelled;

  if (!make_request (converter, settings, input, &request, error))
    return FALSE;
  if (!is_trial && leaves_caps_alone (converter, &request, caps, input))
    return TRUE;

  g_autoptr (GstCaps) open = gst_hdr_caps_open (caps);
  g_autoptr (GstCaps) downstream = gst_pad_peer_query_caps (trans->srcpad, open);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (trans->srcpad);
  g_autoptr (GstCaps) wanted =
      gst_hdr_negotiate (&request, caps, input, downstream, &relabelled, error);

  if (!wanted || is_trial)
    return wanted != NULL;
  GST_DEBUG_OBJECT (converter, "chooses %" GST_PTR_FORMAT, wanted);
  converter->request = request;
  converter->input_tag = input->tag;
  converter->has_request = TRUE;
  gst_clear_caps (&converter->retagged_caps);
  /* A fade changes PQ's metadata in each frame. The base class would make a new pool each time, and
   * its allocation query would wait for every queue downstream to empty. */
  if (converter->out_caps && !gst_pad_needs_reconfigure (trans->srcpad) &&
      keeps_all_but_metadata (trans->sinkpad, caps) &&
      keeps_all_but_metadata (trans->srcpad, wanted))
    converter->retagged_caps = g_steal_pointer (&wanted);
  else if (current && !gst_caps_is_equal (current, wanted))
    gst_base_transform_reconfigure_src (trans);
  return TRUE;
}

static gboolean
skips_negotiation (GstHdrFilter *filter)
{
  return GST_HDR_CONVERTER (filter)->retagged_caps != NULL;
}

static GstCaps *
fixate_caps (GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *other_caps)
{
  GstHdrConverter *converter = GST_HDR_CONVERTER (trans);
  g_autoptr (GstCaps) downstream = other_caps;
  g_autoptr (GError) error = NULL;
  gboolean relabelled;
  GstCaps *result = gst_hdr_negotiate (
      &converter->request, caps, &GST_HDR_FILTER (trans)->input, downstream, &relabelled, &error);

  /* A full negotiation has overtaken the change of metadata. */
  gst_clear_caps (&converter->retagged_caps);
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
  return result;
}

static gboolean
is_stored_alike (const GstHdrStream *a, const GstHdrStream *b)
{
  return a->format == b->format && a->color.range == b->color.range &&
      (!a->format->x_sub || a->siting.x_centered == b->siting.x_centered) &&
      (!a->format->y_sub || a->siting.y_centered == b->siting.y_centered);
}

static void
log_plan (GstHdrConverter *converter)
{
  if (gst_debug_category_get_threshold (GST_CAT_DEFAULT) < GST_LEVEL_DEBUG)
    return;

  const HdrPlan *plan = converter->plan;
  g_autoptr (GString) steps = g_string_new (NULL);

  for (int i = 0; i < plan->n_steps; i++)
    g_string_append_printf (steps, " %s,", hdr_op_name (plan->steps[i].op));
  GST_DEBUG_OBJECT (converter, "plan on %s: unpack %s,%s %s%spack %s%s", plan->kernels->name,
      GST_HDR_FILTER (converter)->input.format->name, steps->str, plan->dither ? "dither, " : "",
      plan->legalizes ? "legalize, " : "", converter->output.format->name,
      converter->is_identity ? "; buffers can pass untouched" : "");
}

static void
make_plan (GstHdrConverter *converter)
{
  GstHdrFilter *filter = GST_HDR_FILTER (converter);
  const GstHdrConverterSettings *settings = gst_hdr_filter_settings (filter);
  const GstHdrStream *input = &filter->input, *output = &converter->output;
  HdrRecipe recipe = HDR_RECIPE_INIT;

  GST_HDR_CONVERTER_GET_CLASS (converter)->make_recipe (
      converter, settings, input, output, &recipe);
  converter->keeps_colors = recipe.n_stages == 0;
  hdr_stages_legalize (&recipe, &output->color, settings->legalize);
  converter->is_identity = recipe.n_stages == 0 && is_stored_alike (input, output);
  hdr_plan_init (converter->plan, filter->kernels, &recipe,
      (HdrCoding){ input->format, input->color.range },
      (HdrCoding){ output->format, output->color.range });
  converter->plan->dither = settings->dither == GST_HDR_DITHER_ORDERED ||
      (settings->dither == GST_HDR_DITHER_AUTO && output->format->depth == 8);
  log_plan (converter);
}

static void
send_retagged_caps (GstHdrConverter *converter)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (converter);
  g_autoptr (GstCaps) caps = g_steal_pointer (&converter->retagged_caps);

  if (!caps || gst_caps_is_equal (caps, converter->out_caps))
    return;
  if (gst_pad_push_event (trans->srcpad, gst_event_new_caps (caps)))
    gst_caps_replace (&converter->out_caps, caps);
  else
    gst_base_transform_reconfigure_src (trans);
}

static void
update_conversion (GstHdrConverter *converter)
{
  GstHdrFilter *filter = GST_HDR_FILTER (converter);
  const GstHdrConverterClass *klass = GST_HDR_CONVERTER_GET_CLASS (converter);
  const GstHdrConverterSettings *settings = gst_hdr_filter_settings (filter);
  g_autoptr (GString) text = g_string_new (NULL);

  gst_hdr_stream_describe (&filter->input, text);
  g_string_append (text, " to ");
  gst_hdr_stream_describe (&converter->output, text);
  if (converter->is_identity)
    g_string_append (text, ", unchanged");
  else if (klass->describe && !converter->keeps_colors)
    klass->describe (settings, &filter->input, &converter->output, text);
  if (settings->legalize != HDR_LEGALIZE_NONE)
    g_string_append_printf (
        text, ", legalize %s", gst_hdr_enum_nick (GST_TYPE_HDR_LEGALIZE, settings->legalize));
  if (g_strcmp0 (converter->conversion, text->str) == 0)
    return;
  GST_DEBUG_OBJECT (converter, "%s", text->str);
  GST_OBJECT_LOCK (converter);
  g_free (converter->conversion);
  converter->conversion = g_strdup (text->str);
  GST_OBJECT_UNLOCK (converter);
  g_object_notify (G_OBJECT (converter), "conversion");
}

/* A change of settings can let buffers through at any frame, and needs no new caps for it. */
static void
update_output (GstHdrConverter *converter)
{
  GstHdrFilter *filter = GST_HDR_FILTER (converter);
  const GstHdrStream *input = &filter->input;
  GstHdrStream *output = &converter->output;

  read_output (output, converter->out_caps, gst_hdr_filter_settings (filter), input);
  filter->may_pass_input =
      is_stored_alike (input, output) && hdr_colorimetry_equal (&input->color, &output->color);
}

static void
configure (GstHdrFilter *filter)
{
  GstHdrConverter *converter = GST_HDR_CONVERTER (filter);

  send_retagged_caps (converter);
  update_output (converter);
  make_plan (converter);
  update_conversion (converter);
}

static gboolean
set_caps (GstBaseTransform *trans, GstCaps *in_caps, GstCaps *out_caps)
{
  GstHdrConverter *converter = GST_HDR_CONVERTER (trans);

  gst_caps_replace (&converter->out_caps, out_caps);
  converter->n_keys_seen = 0;
  update_output (converter);
  return PARENT_CLASS->set_caps (trans, in_caps, out_caps);
}

static GstFlowReturn
prepare_output_buffer (GstBaseTransform *trans, GstBuffer *input, GstBuffer **output)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (trans);

  if (GST_HDR_CONVERTER (trans)->is_identity &&
      ((filter->downstream_has_video_meta && !gst_hdr_buffer_crop (input, &filter->input)) ||
          gst_hdr_buffer_has_plain_layout (input, &filter->input))) {
    *output = input;
    return GST_FLOW_OK;
  }
  return PARENT_CLASS->prepare_output_buffer (trans, input, output);
}

static GstFlowReturn
convert (GstHdrConverter *converter, const GstHdrFrame *in, GstBuffer *output)
{
  const GstHdrConverterClass *klass = GST_HDR_CONVERTER_GET_CLASS (converter);
  GstHdrFrame out;

  if (!gst_hdr_frame_map (&out, GST_ELEMENT (converter), &converter->output, output, GST_MAP_WRITE))
    return GST_FLOW_ERROR;
  if (klass->inspect && klass->inspect (converter, in))
    make_plan (converter);
  out.picture.scan = in->picture.scan;
  hdr_engine_convert (
      GST_HDR_FILTER (converter)->engine, converter->plan, &in->picture, &out.picture);
  gst_hdr_frame_clear_padding (&out, &converter->output);
  gst_hdr_frame_unmap (&out);
  return GST_FLOW_OK;
}

static void
warn_of_losses (GstHdrConverter *converter, const HdrFrame *picture)
{
  GstHdrFilter *filter = GST_HDR_FILTER (converter);
  const GstHdrConverterSettings *settings = gst_hdr_filter_settings (filter);
  GstHdrLosses losses = gst_hdr_losses_between (picture->format, &converter->output) &
      ~(settings->allowed_losses | converter->warned_losses);

  if (losses & GST_HDR_LOSS_ALPHA) {
    const guint step = converter->n_keys_seen++ ? KEY_ROW_STEP : 1;

    if (gst_hdr_rows_are_opaque (filter->kernels, picture, converter->n_keys_seen % step, step))
      losses &= ~GST_HDR_LOSS_ALPHA;
  }
  gst_hdr_warn_of_losses (converter, losses, converter->output.format, &converter->warned_losses);
}

static GstFlowReturn
transform (GstBaseTransform *trans, GstBuffer *input, GstBuffer *output)
{
  GstHdrConverter *converter = GST_HDR_CONVERTER (trans);
  const GstHdrStream *stream = &GST_HDR_FILTER (trans)->input;
  GstHdrFrame in = { .picture.format = stream->format };

  if (output == input) {
    warn_of_losses (converter, &in.picture);
    return GST_FLOW_OK;
  }
  if (!gst_hdr_frame_map (&in, GST_ELEMENT (trans), stream, input, GST_MAP_READ))
    return GST_FLOW_ERROR;
  warn_of_losses (converter, &in.picture);

  const GstFlowReturn flow = convert (converter, &in, output);

  gst_hdr_frame_unmap (&in);
  return flow;
}

static gboolean
transform_meta (GstBaseTransform *trans, GstBuffer *output, GstMeta *meta, GstBuffer *input)
{
  return (GST_HDR_CONVERTER (trans)->keeps_colors || !gst_hdr_meta_describes_light (meta)) &&
      PARENT_CLASS->transform_meta (trans, output, meta, input);
}

static gboolean
stop (GstBaseTransform *trans)
{
  GstHdrConverter *converter = GST_HDR_CONVERTER (trans);

  converter->has_request = converter->warned_of_relabel = FALSE;
  converter->warned_losses = 0;
  GST_OBJECT_LOCK (converter);
  g_clear_pointer (&converter->conversion, g_free);
  GST_OBJECT_UNLOCK (converter);
  gst_clear_caps (&converter->out_caps);
  gst_clear_caps (&converter->retagged_caps);
  return PARENT_CLASS->stop (trans);
}

static void
finalize (GObject *object)
{
  hdr_plan_free (GST_HDR_CONVERTER (object)->plan);
  G_OBJECT_CLASS (gst_hdr_converter_parent_class)->finalize (object);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id != PROP_CONVERSION) {
    gst_hdr_get_setting (object, id, value, pspec);
    return;
  }
  GST_OBJECT_LOCK (object);
  g_value_set_string (value, GST_HDR_CONVERTER (object)->conversion);
  GST_OBJECT_UNLOCK (object);
}

static void
add_properties (GstHdrConverterClass *klass)
{
  G_OBJECT_CLASS (klass)->get_property = get_property;
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_CONVERSION,
      g_param_spec_string ("conversion", "Conversion",
          "What is being done to the picture, in words; it notifies when that changes", NULL,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  gst_hdr_class_add_setting (
      klass, offsetof (GstHdrConverterSettings, allowed_losses), gst_hdr_allow_loss_param_spec ());
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConverterSettings, output_range),
      g_param_spec_enum ("output-range", "Output range",
          "The output's range (auto = what the caps ask, else narrow for Y'CbCr and full for RGB)",
          GST_TYPE_HDR_RANGE, GST_HDR_RANGE_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConverterSettings, output_matrix),
      g_param_spec_enum ("output-matrix", "Output matrix",
          "The output's matrix (auto = what the caps ask, else the signal's own); no effect on RGB "
          "formats",
          GST_TYPE_HDR_MATRIX, GST_HDR_MATRIX_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConverterSettings, dither),
      g_param_spec_enum ("dither", "Dither",
          "How the output is rounded; no effect on pictures that pass through untouched",
          GST_TYPE_HDR_DITHER, GST_HDR_DITHER_AUTO, GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrConverter:legalize:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConverterSettings, legalize),
      g_param_spec_enum ("legalize", "Legalize",
          "The range that the output's Y', R', G' and B' are held to, keeping hue; legal pixels "
          "keep "
          "their codes",
          GST_TYPE_HDR_LEGALIZE, HDR_LEGALIZE_NONE, GST_HDR_SETTING_FLAGS));
}

static void
gst_hdr_converter_class_init (GstHdrConverterClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_hdr_template_caps ();

  GST_DEBUG_CATEGORY_INIT (converter_debug, "hdrconverter", 0, "Elements that convert pictures");
  G_OBJECT_CLASS (klass)->finalize = finalize;
  add_properties (klass);
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));

  transform_class->transform_caps = transform_caps;
  transform_class->fixate_caps = fixate_caps;
  transform_class->set_caps = set_caps;
  transform_class->prepare_output_buffer = prepare_output_buffer;
  transform_class->transform = transform;
  transform_class->transform_meta = transform_meta;
  transform_class->stop = stop;
  GST_HDR_FILTER_CLASS (klass)->choose_output = choose_output;
  GST_HDR_FILTER_CLASS (klass)->labels_output = TRUE;
  GST_HDR_FILTER_CLASS (klass)->configure = configure;
  GST_HDR_FILTER_CLASS (klass)->skips_negotiation = skips_negotiation;

  gst_type_mark_as_plugin_api (GST_TYPE_HDR_CONVERTER, 0);
}

static void
gst_hdr_converter_init (GstHdrConverter *converter)
{
  converter->plan = hdr_plan_new ();
}
