/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "chain.h"

#include "methods/map.h"

/* Narrow-range Y'CbCr, as on air: full-range R'G'B' would cost the conversions their headroom. */
static GstCaps *
caps_for (const GstVideoColorimetry *tag, const GstHdrMetadata *metadata)
{
  g_autofree gchar *colorimetry = gst_video_colorimetry_to_string (tag);
  GstCaps *caps =
      gst_caps_from_string ("video/x-raw,format=Y444_16LE,width=1920,height=1080,framerate=50/1");

  gst_caps_set_simple (caps, "colorimetry", G_TYPE_STRING, colorimetry, NULL);
  gst_hdr_metadata_to_caps (metadata, caps);
  return caps;
}

/* Refuses the settings that a table from R'G'B' to R'G'B' of this `signal` cannot hold. */
static gboolean
check_settings (GstHdrConverter *converter, GstHdrSignal signal, GError **error)
{
  HdrHighlights highlights = HDR_HIGHLIGHTS_KNEE;
  GstHdrMatrix input_matrix, output_matrix;
  GstHdrSignal input;

  g_object_get (converter, "input", &input, "input-matrix", &input_matrix, "output-matrix",
      &output_matrix, NULL);
  if (g_object_class_find_property (G_OBJECT_GET_CLASS (converter), "highlights"))
    g_object_get (converter, "highlights", &highlights, NULL);

  if (highlights == HDR_HIGHLIGHTS_DYNAMIC) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "highlights=dynamic follows the picture, and a LUT is static: use knee or clip");
  } else if (input_matrix != GST_HDR_MATRIX_AUTO || output_matrix != GST_HDR_MATRIX_AUTO) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "a LUT works on R'G'B': set input-matrix and output-matrix where the LUT is applied");
  } else if (input != GST_HDR_SIGNAL_AUTO && input != signal) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "input=%s contradicts the signal that reaches the element, which is %s",
        gst_hdr_signal_name (input), gst_hdr_signal_name (signal));
  } else {
    return TRUE;
  }
  return FALSE;
}

/* Prints the warnings, and keeps the first error. */
static void
drain (GstBus *bus, GError **error)
{
  GstMessage *message;

  while ((message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING))) {
    g_autoptr (GError) warning = NULL;

    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
      gst_message_parse_warning (message, &warning, NULL);
      g_printerr ("%s: warning: %s\n", g_get_prgname (), warning->message);
    } else if (!*error) {
      gst_message_parse_error (message, error, NULL);
    }
    gst_message_unref (message);
  }
}

static gboolean
describe (GstHdrConverter *converter, const GstCaps *caps, GstHdrStream *input,
    GstHdrStream *output, HdrRecipe *recipe, GError **error)
{
  g_autoptr (GstBus) bus = gst_bus_new ();
  GError *failure = NULL;

  gst_element_set_bus (GST_ELEMENT (converter), bus);
  gboolean is_described = gst_element_set_state (GST_ELEMENT (converter), GST_STATE_PAUSED) !=
          GST_STATE_CHANGE_FAILURE &&
      gst_hdr_converter_describe (converter, caps, input, output, recipe, &failure);
  drain (bus, &failure);
  gst_element_set_bus (GST_ELEMENT (converter), NULL);

  if (!is_described && !failure)
    failure = g_error_new (GST_CORE_ERROR, GST_CORE_ERROR_STATE_CHANGE, "an element did not start");
  if (failure)
    g_propagate_error (error, failure);
  return !failure;
}

static gboolean
add_recipes (Chain *chain, GError **error)
{
  const GPtrArray *converters = chain->converters;
  GstHdrStream input, output = { 0 };
  HdrRecipe recipe;

  output.tag = gst_hdr_signal_tag (chain->input, FALSE);
  for (guint i = 0; i < converters->len; i++) {
    g_autoptr (GstCaps) caps = caps_for (&output.tag, &output.metadata);

    recipe = (HdrRecipe) HDR_RECIPE_INIT;
    if (!check_settings (converters->pdata[i],
            i == 0 ? chain->input : gst_hdr_signal_from_tag (&output.tag), error) ||
        !describe (converters->pdata[i], caps, &input, &output, &recipe, error))
      return FALSE;

    /* Each link goes from R'G'B' to R'G'B', so that no matrix ends up inside the table. */
    HdrRecipe before = HDR_RECIPE_INIT, after = HDR_RECIPE_INIT;
    hdr_stages_from_rgb (&before, &input.color);
    hdr_stages_to_rgb (&after, &output.color, HDR_SUB_BLACKS_PRESERVE);
    g_array_append_val (chain->recipes, before);
    g_array_append_val (chain->recipes, recipe);
    g_array_append_val (chain->recipes, after);
  }
  chain->output = gst_hdr_signal_from_tag (&output.tag);
  return TRUE;
}

Chain *
chain_new (GPtrArray *converters, GstHdrSignal input, GError **error)
{
  GstHdrSignal property;

  g_object_get (converters->pdata[0], "input", &property, NULL);
  if (input == GST_HDR_SIGNAL_AUTO)
    input = property;
  else if (input == GST_HDR_SIGNAL_SLOG3 && property == GST_HDR_SIGNAL_AUTO)
    g_object_set (converters->pdata[0], "input", input, NULL); /* no caps can say it */
  if (input == GST_HDR_SIGNAL_AUTO) {
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        "say what the LUT takes, with --input sdr, sdr-2020, hlg, pq or slog3");
    return NULL;
  }

  Chain *chain = g_new0 (Chain, 1);
  chain->converters = g_ptr_array_ref (converters);
  chain->recipes = g_array_new (FALSE, FALSE, sizeof (HdrRecipe));
  chain->input = input;
  if (add_recipes (chain, error))
    return chain;
  chain_free (chain);
  return NULL;
}

void
chain_free (Chain *chain)
{
  for (guint i = 0; i < chain->converters->len; i++)
    gst_element_set_state (chain->converters->pdata[i], GST_STATE_NULL);
  g_ptr_array_unref (chain->converters);
  g_array_unref (chain->recipes);
  g_free (chain);
}

void
chain_convert (const void *chain, double rgb[3])
{
  const GArray *recipes = ((const Chain *) chain)->recipes;

  for (guint i = 0; i < recipes->len; i++)
    hdr_recipe_evaluate (&g_array_index (recipes, HdrRecipe, i), rgb);
}
