/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How GstHdrFilter checks settings against the caps, and takes or refuses them. */
#include "hdr/base/gsthdrfilter-private.h"

gboolean
gst_hdr_filter_read_input (GstHdrFilter *filter, gconstpointer settings, const GstCaps *caps,
    GstHdrStream *input, GError **error)
{
  GstHdrOverrides overrides = ((const GstHdrFilterSettings *) settings)->input;

  overrides.allows_slog3 = GST_HDR_FILTER_GET_CLASS (filter)->reads_slog3;
  return gst_hdr_stream_from_caps (input, caps, &overrides, error);
}

/* With `is_trial`, this changes nothing, and any thread may call it. */
static gboolean
check (GstHdrFilter *filter, gconstpointer settings, const GstCaps *caps, gboolean is_trial,
    GstHdrStream *input, GError **error)
{
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);

  return gst_hdr_filter_read_input (filter, settings, caps, input, error) &&
      (!klass->check || klass->check (filter, settings, caps, input, error)) &&
      (!klass->choose_output ||
          klass->choose_output (filter, settings, caps, input, is_trial, error));
}

static gboolean
try_settings (
    GstHdrFilter *filter, const GstHdrSettings *settings, const GstCaps *caps, GError **error)
{
  const GstHdrGuesses known =
      GST_HDR_FILTER_GET_CLASS (filter)->reads_sdr_curve ? GST_HDR_GUESSED_CURVE : 0;
  GstHdrStream input;

  if (!check (filter, settings, caps, FALSE, &input, error))
    return FALSE;
  filter->active = *settings;
  filter->input = input;
  filter->has_active = filter->needs_configure = TRUE;
  filter->warned |= known | GST_HDR_FILTER_GET_CLASS (filter)->harmless_guesses;
  gst_hdr_warn_of_guesses (GST_BASE_TRANSFORM_SINK_PAD (filter), &input, &filter->warned);
  return TRUE;
}

/* A fader that keeps asking for the impossible gets one warning, not one a frame. */
static void
warn_of_refusal (GstHdrFilter *filter, const GError *error)
{
  if (g_strcmp0 (filter->refusal, error->message) == 0)
    return;
  g_free (filter->refusal);
  filter->refusal = g_strdup (error->message);
  GST_ELEMENT_WARNING (filter, LIBRARY, SETTINGS,
      ("%s The earlier settings stay in force.", error->message), (NULL));
}

/* On air, a wrong setting must not stop the picture. */
gboolean
gst_hdr_filter_adopt_settings (GstHdrFilter *filter, const GstCaps *caps, GError **error)
{
  g_autoptr (GError) refusal = NULL, latest_refusal = NULL;
  const GstHdrSettings working = filter->active;
  GstHdrSettings wanted, amended = working;
  const gboolean had_refused = filter->has_refused;
  const gboolean have_changed = gst_hdr_settings_take (filter, &wanted, &amended);

  filter->on_fault = ((const GstHdrFilterSettings *) &wanted)->on_fault;
  if (have_changed)
    gst_clear_caps (&filter->failed_caps);
  filter->has_refused = !try_settings (filter, &wanted, caps, &refusal);
  if (!filter->has_refused) {
    GST_DEBUG_OBJECT (filter, "takes its settings for %" GST_PTR_FORMAT, caps);
    g_clear_pointer (&filter->refusal, g_free);
    return TRUE;
  }
  GST_DEBUG_OBJECT (
      filter, "refuses its settings for %" GST_PTR_FORMAT ": %s", caps, refusal->message);

  /* An old mistake, which the properties still hold, must not block the changes that follow it. */
  if (filter->has_active && had_refused && have_changed &&
      try_settings (filter, &amended, caps, &latest_refusal)) {
    GST_DEBUG_OBJECT (filter, "takes the latest change alone");
    return TRUE;
  }
  if (filter->has_active && try_settings (filter, &working, caps, NULL)) {
    GST_DEBUG_OBJECT (filter, "keeps the settings that worked");
    if (have_changed)
      warn_of_refusal (filter, latest_refusal ? latest_refusal : refusal);
    return TRUE;
  }
  g_propagate_error (error, g_steal_pointer (&refusal));
  return FALSE;
}

gchar *
gst_hdr_filter_check_properties (GstHdrFilter *filter, const GstStructure *properties)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (GST_BASE_TRANSFORM_SINK_PAD (filter));
  g_autoptr (GError) error = NULL;
  GstHdrSettings settings;
  GstHdrStream input;

  g_return_val_if_fail (properties != NULL, NULL);
  gst_hdr_settings_read (filter, &settings, sizeof settings);
  if (!gst_hdr_settings_amend (filter, &settings, properties, &error))
    return g_strdup (error->message);
  if (GST_HDR_FILTER_GET_CLASS (filter)->prepare_trial)
    GST_HDR_FILTER_GET_CLASS (filter)->prepare_trial (&settings);
  if (!caps || check (filter, &settings, caps, TRUE, &input, &error))
    return NULL;
  return g_strdup (error->message);
}
