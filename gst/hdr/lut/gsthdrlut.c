/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrlut
 * @title: hdrlut
 *
 * Applies a 1D, 3D or shaper and 3D look-up table from a .cube or .vlt file, with the controls of
 * BT.2408 Table 12.
 *
 * `location` may change while playing. The file loads on another thread and takes over between two
 * frames, together with the `target`, scales and `interpolation` that were set with it. An element
 * message named `hdrlut-loaded`, with the field `location`, says that the next frame will use it.
 * If it does not load, there is a warning and those properties go back to the LUT in force.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars signal=hlg ! hdrlut location=down.cube target=sdr \
 *     input-scale=extended output-scale=extended ! videoconvert ! autovideosink
 * ]|
 */
#include "hdr/lut/gsthdrlutconversion.h"

GST_DEBUG_CATEGORY_STATIC (gst_hdr_lut_debug);
#define GST_CAT_DEFAULT gst_hdr_lut_debug

#define SETTING(member) offsetof (GstHdrLutSettings, member)

#define GST_TYPE_HDR_LUT (gst_hdr_lut_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrLut, gst_hdr_lut, GST, HDR_LUT, GstHdrConverter)

struct _GstHdrLut {
  GstHdrConverter parent;

  GstHdrLutStore store;         /* its lock guards the rest, and the settings */
  GstHdrLutBeyond beyond;       /* of the latest file to be asked for */
  GstHdrLutOverrides inherited; /* likewise */
  gboolean needs_load;
};

#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (gst_hdr_lut_parent_class)

G_DEFINE_TYPE (GstHdrLut, gst_hdr_lut, GST_TYPE_HDR_CONVERTER)
GST_ELEMENT_REGISTER_DECLARE (hdrlut);
GST_ELEMENT_REGISTER_DEFINE (hdrlut, "hdrlut", GST_RANK_NONE, GST_TYPE_HDR_LUT);

static GST_HDR_DEFINE_ENUM (scale_get_type, "GstHdrLutScale",
    { HDR_CUBE_SCALE_AUTO, "As the file's flags or comments say, else nominal", "auto" },
    { HDR_CUBE_SCALE_NOMINAL, "0 is black and 1 is nominal peak (Type I)", "nominal" },
    { HDR_CUBE_SCALE_EXTENDED, "0..1 is all of the 10-bit codes (Type III)", "extended" });

static GST_HDR_DEFINE_ENUM (interpolation_get_type, "GstHdrLutInterpolation",
    { HDR_INTERPOLATION_TETRAHEDRAL, "Tetrahedral, which keeps greys neutral", "tetrahedral" },
    { HDR_INTERPOLATION_TRILINEAR, "Trilinear", "trilinear" });

static GST_HDR_DEFINE_ENUM (beyond_get_type, "GstHdrLutBeyond",
    { GST_HDR_LUT_BEYOND_HOLD, "Hold it to the domain", "hold" },
    { GST_HDR_LUT_BEYOND_EXTRAPOLATE, "Continue the slope at the table's edge", "extrapolate" });

/* Hands the latest file and its properties to the streaming thread. With the lock held. */
static void
publish (GstHdrLut *self)
{
  const GstHdrLutSettings *settings = gst_hdr_settings_peek (self);
  GstHdrLutChoice choice = { .target = settings->request.target,
    .options = settings->request.options,
    .inherited = self->inherited };

  gst_hdr_lut_choose_file (&choice, gst_hdr_lut_store_latest (&self->store));
  gst_hdr_settings_write (self, SETTING (choice), &choice, sizeof choice);
}

static void
announce_file (GstHdrLut *self, const gchar *location)
{
  g_autofree gchar *name = g_filename_display_name (location);

  GST_INFO_OBJECT (self, "loaded %s", name);
  gst_element_post_message (GST_ELEMENT (self),
      gst_message_new_element (GST_OBJECT (self),
          gst_structure_new ("hdrlut-loaded", "location", G_TYPE_STRING, name, NULL)));
}

static void
restore_properties (GstHdrLut *self, const GstHdrLutFile *file)
{
  const GstHdrLutSettings *settings = gst_hdr_settings_peek (self);
  GstHdrLutRequest request = {
    .beyond = file->extrapolate ? GST_HDR_LUT_BEYOND_EXTRAPOLATE : GST_HDR_LUT_BEYOND_HOLD,
    .target = settings->choice.target,
    .options = settings->choice.options,
  };

  g_strlcpy (request.location, file->location, sizeof request.location);
  self->beyond = request.beyond;
  self->inherited = settings->choice.inherited;
  gst_hdr_settings_write (self, SETTING (request), &request, sizeof request);
}

static void
on_loaded (const GError *error, gpointer user_data)
{
  static const gchar *const restored[] = { "location", "target", "input-scale", "output-scale",
    "interpolation", "beyond-domain" };
  GstHdrLut *self = user_data;
  const GstHdrLutFile *file = gst_hdr_lut_store_latest (&self->store);
  g_autofree gchar *location = g_strdup (file->location);

  if (error)
    restore_properties (self, file);
  else
    publish (self);
  g_mutex_unlock (&self->store.lock);

  if (!error) {
    announce_file (self, location);
    return;
  }
  for (gsize i = 0; i < G_N_ELEMENTS (restored); i++)
    g_object_notify (G_OBJECT (self), restored[i]);
  GST_ELEMENT_WARNING (self, RESOURCE, READ,
      ("Could not load the LUT, so the last one stays, with its settings: %s", error->message),
      (NULL));
}

/* Another file inherits the overrides, until each is set again. */
static void
note_overrides (GstHdrLut *self, const GstHdrLutSettings *settings, GstHdrChanges batch)
{
  static const struct {
    gsize offset;
    GstHdrLutOverrides flag;
  } overrides[] = {
    { SETTING (converter.filter.input.signal), GST_HDR_LUT_OVERRIDE_INPUT },
    { SETTING (request.target), GST_HDR_LUT_OVERRIDE_TARGET },
    { SETTING (request.options.input_scale), GST_HDR_LUT_OVERRIDE_INPUT_SCALE },
    { SETTING (request.options.output_scale), GST_HDR_LUT_OVERRIDE_OUTPUT_SCALE },
  };
  const gboolean has_location =
      gst_hdr_settings_batch_has (self, batch, SETTING (request.location));
  const gboolean is_other_file = has_location &&
      !g_str_equal (settings->request.location, gst_hdr_lut_store_latest (&self->store)->location);

  if (has_location)
    self->inherited = settings->choice.inherited;
  for (gsize i = 0; i < G_N_ELEMENTS (overrides); i++) {
    if (gst_hdr_settings_batch_has (self, batch, overrides[i].offset))
      self->inherited &= ~overrides[i].flag;
    else if (is_other_file)
      self->inherited |= overrides[i].flag;
  }
}

/* While a file loads, the other properties wait for it: the old table with the new target or scales
 * would be a wrong picture. */
static void
on_settings (gpointer object, gconstpointer settings, GstHdrChanges batch)
{
  GstHdrLut *self = object;
  const GstHdrLutRequest *request = &((const GstHdrLutSettings *) settings)->request;

  self->needs_load |= gst_hdr_settings_batch_has (self, batch, SETTING (request.location)) ||
      request->beyond != self->beyond;
  self->beyond = request->beyond;
  if (!gst_hdr_lut_store_is_started (&self->store))
    return;
  note_overrides (self, settings, batch);
  if (self->needs_load)
    gst_hdr_lut_store_request (
        &self->store, request->location, self->beyond == GST_HDR_LUT_BEYOND_EXTRAPOLATE);
  else if (!self->store.requested)
    publish (self);
  self->needs_load = FALSE;
}

/* check-properties asks about the target that would be in force once the file has loaded. */
static gboolean
gst_hdr_lut_validate_request (gpointer self, gpointer copy, GstCaps *caps, GError **error)
{
  GstHdrLutSettings *settings = copy;

  settings->choice.target = settings->request.target;
  return gst_hdr_filter_validate (self, settings, caps, error);
}

static void
gst_hdr_lut_make_recipe (GstHdrConverter *converter, gconstpointer settings,
    const GstHdrStream *input, const GstHdrStream *output, HdrRecipe *recipe)
{
  GstHdrLut *self = GST_HDR_LUT (converter);
  const GstHdrLutChoice *choice = &((const GstHdrLutSettings *) settings)->choice;

  g_mutex_lock (&self->store.lock);
  GstHdrLutFile *file = gst_hdr_lut_store_find (&self->store, choice->serial);
  g_mutex_unlock (&self->store.lock);

  g_return_if_fail (file != NULL);
  GST_DEBUG_OBJECT (self,
      "%s: 1D size %d, 3D size %d; scales: %s to %s by the file, %s to %s as set", file->location,
      file->cube->table_1d.size, file->cube->table_3d.size,
      hdr_cube_scale_name (file->cube->input.scale), hdr_cube_scale_name (file->cube->output.scale),
      hdr_cube_scale_name (choice->options.input_scale),
      hdr_cube_scale_name (choice->options.output_scale));
  gst_hdr_lut_add_stages (recipe, file->cube, &choice->options, input, output);
  gst_hdr_lut_warn_of_misuse (GST_ELEMENT (self), file, settings, input, output);
}

static void
begin_choosing (GstHdrLut *self)
{
  g_mutex_lock (&self->store.lock);
  gst_hdr_lut_store_begin_choosing (&self->store);
  g_mutex_unlock (&self->store.lock);
}

static void
end_choosing (GstHdrLut *self)
{
  const GstHdrLutSettings *settings = gst_hdr_filter_settings (GST_HDR_FILTER (self));

  g_mutex_lock (&self->store.lock);
  gst_hdr_lut_store_end_choosing (&self->store, settings->choice.serial);
  g_mutex_unlock (&self->store.lock);
}

static gboolean
gst_hdr_lut_sink_event (GstBaseTransform *transform, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS)
    return PARENT_CLASS->sink_event (transform, event);

  begin_choosing (GST_HDR_LUT (transform));
  gboolean is_handled = PARENT_CLASS->sink_event (transform, event);
  end_choosing (GST_HDR_LUT (transform));
  return is_handled;
}

static GstFlowReturn
gst_hdr_lut_submit_input_buffer (GstBaseTransform *transform, gboolean is_discont, GstBuffer *input)
{
  begin_choosing (GST_HDR_LUT (transform));
  GstFlowReturn flow = PARENT_CLASS->submit_input_buffer (transform, is_discont, input);
  end_choosing (GST_HDR_LUT (transform));
  return flow;
}

static gboolean
gst_hdr_lut_start (GstBaseTransform *transform)
{
  GstHdrLut *self = GST_HDR_LUT (transform);
  g_autoptr (GError) error = NULL;
  gboolean is_loaded;

  gst_hdr_settings_flush (self);
  g_mutex_lock (&self->store.lock);

  const GstHdrLutSettings *settings = gst_hdr_settings_peek (self);

  /* The lock is released while the file loads, and another may be named meanwhile. */
  do {
    gst_hdr_lut_store_stop (&self->store);
    g_clear_error (&error);
    self->needs_load = FALSE;
    is_loaded = gst_hdr_lut_store_start (&self->store, settings->request.location,
        self->beyond == GST_HDR_LUT_BEYOND_EXTRAPOLATE, &error);
  } while (self->needs_load);
  self->inherited = 0;
  if (is_loaded)
    publish (self);
  g_mutex_unlock (&self->store.lock);

  if (is_loaded)
    return PARENT_CLASS->start (transform);
  if (g_error_matches (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_NOT_FOUND))
    GST_ELEMENT_ERROR (
        self, RESOURCE, NOT_FOUND, ("Could not load the LUT: %s", error->message), (NULL));
  else
    GST_ELEMENT_ERROR (
        self, RESOURCE, READ, ("Could not load the LUT: %s", error->message), (NULL));
  return FALSE;
}

static gboolean
gst_hdr_lut_stop (GstBaseTransform *transform)
{
  GstHdrLut *self = GST_HDR_LUT (transform);

  g_mutex_lock (&self->store.lock);
  gst_hdr_lut_store_stop (&self->store);
  g_mutex_unlock (&self->store.lock);
  return PARENT_CLASS->stop (transform);
}

static void
gst_hdr_lut_finalize (GObject *object)
{
  GstHdrLut *self = GST_HDR_LUT (object);

  gst_hdr_lut_store_clear (&self->store);
  G_OBJECT_CLASS (gst_hdr_lut_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *object_class)
{
  gst_hdr_class_add_path_setting (object_class, SETTING (request.location),
      g_param_spec_string ("location", "Location",
          "The .cube or .vlt file. Set while playing, it loads in the background and takes over "
          "between two frames",
          NULL, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (object_class, SETTING (request.target),
      g_param_spec_enum ("target", "Target",
          "The signal that the LUT puts out, which labels the output; auto is the input's",
          GST_TYPE_HDR_SIGNAL, GST_HDR_SIGNAL_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (object_class, SETTING (request.options.input_scale),
      g_param_spec_enum ("input-scale", "Input scale",
          "How the table's input relates to the signal: BT.2408's input processing range",
          scale_get_type (), HDR_CUBE_SCALE_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (object_class, SETTING (request.options.output_scale),
      g_param_spec_enum ("output-scale", "Output scale",
          "How the table's values relate to the signal: BT.2408's output processing range",
          scale_get_type (), HDR_CUBE_SCALE_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (object_class, SETTING (request.options.interpolation),
      g_param_spec_enum ("interpolation", "Interpolation",
          "How a 3D table is read between its nodes; no effect on a 1D table, which is read "
          "linearly",
          interpolation_get_type (), HDR_INTERPOLATION_TETRAHEDRAL, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (object_class, SETTING (request.beyond),
      g_param_spec_enum ("beyond-domain", "Beyond the domain",
          "What becomes of input that the table does not cover, such as sub-blacks and "
          "super-whites in a nominal 0..1 table. A change loads the file again",
          beyond_get_type (), GST_HDR_LUT_BEYOND_HOLD, GST_HDR_UNCONTROLLED_FLAGS));
}

static void
gst_hdr_lut_class_init (GstHdrLutClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstHdrConverterClass *converter_class = GST_HDR_CONVERTER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gst_hdr_lut_debug, "hdrlut", 0, "Look-up tables from .cube files");
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Look-up table",
      "Filter/Effect/Video", "Applies a 1D or 3D look-up table from a .cube file (BT.2408 7.12)",
      "The gst-hdr project");

  object_class->finalize = gst_hdr_lut_finalize;
  install_properties (object_class);

  transform_class->start = gst_hdr_lut_start;
  transform_class->stop = gst_hdr_lut_stop;
  transform_class->sink_event = gst_hdr_lut_sink_event;
  transform_class->submit_input_buffer = gst_hdr_lut_submit_input_buffer;
  gst_hdr_class_add_check_signal (klass, gst_hdr_lut_validate_request);
  converter_class->list_targets = gst_hdr_lut_list_targets;
  converter_class->describe = gst_hdr_lut_describe;
  converter_class->make_recipe = gst_hdr_lut_make_recipe;
}

static void
gst_hdr_lut_init (GstHdrLut *self)
{
  gst_hdr_lut_store_init (&self->store, on_loaded, self);
  gst_hdr_settings_watch (self, &self->store.lock, on_settings);
}
