/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/key/gsthdrkeyerpad.h"

#include <math.h>

#include "hdr/caps/gsthdrguesses.h"

struct _GstHdrKeyPad {
  GstPad parent;

  /* For the programme's thread. */
  GstCaps *read_caps; /* what `stream` is from */
  GstHdrStream stream;
  GstHdrRange range; /* the setting that it was read with */
  GstHdrGuesses warned;
};

G_DEFINE_TYPE (GstHdrKeyerPad, gst_hdr_keyer_pad, GST_TYPE_PAD)
G_DEFINE_TYPE (GstHdrKeyPad, gst_hdr_key_pad, GST_TYPE_PAD)

static gboolean
validate (gpointer pad, gpointer settings, GstCaps *given, GError **error)
{
  g_autoptr (GstCaps) caps = given ? gst_caps_ref (given) : gst_pad_get_current_caps (pad);
  GstHdrStream stream;

  return !caps ||
      gst_hdr_stream_from_caps (
          &stream, caps, &((GstHdrKeyerPadSettings *) settings)->input, error);
}

static gboolean
has_caps (const GstCaps *caps, GError **error)
{
  if (!caps)
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A buffer came with no caps. Give the source caps of raw video.");
  return caps != NULL;
}

/* The pad may have been released. */
static void
warn_of_guesses (gpointer pad, const GstHdrStream *stream, GstHdrGuesses *warned)
{
  g_autoptr (GstElement) keyer = gst_pad_get_parent_element (pad);

  if (keyer)
    gst_hdr_warn_of_guesses (pad, stream, warned);
}

gboolean
gst_hdr_keyer_pad_read_caps (GstHdrKeyerPad *pad, GstCaps *caps)
{
  if (caps && caps == pad->read_caps && !gst_hdr_settings_have_changed (pad))
    return !pad->caps_error;

  g_clear_error (&pad->caps_error);
  gst_caps_replace (&pad->read_caps, caps);
  if (!has_caps (caps, &pad->caps_error) ||
      !gst_hdr_settings_apply (pad, &pad->active, validate, caps, &pad->caps_error))
    return FALSE;
  pad->settings = *(const GstHdrKeyerPadSettings *) &pad->active.values;
  gst_hdr_stream_from_caps (&pad->stream, caps, &pad->settings.input, NULL);
  warn_of_guesses (pad, &pad->stream, &pad->warned);
  return TRUE;
}

/* Only the range matters: BT.2408 7.2 uses a key's signal as it is. */
static gboolean
read_key_caps (GstHdrKeyPad *pad, GstCaps *caps, GError **error)
{
  GstHdrOverrides overrides = { .signal = GST_HDR_SIGNAL_SDR };

  gst_hdr_settings_read (pad, &overrides.range, sizeof overrides.range);
  if (caps && caps == pad->read_caps && overrides.range == pad->range)
    return TRUE;
  gst_clear_caps (&pad->read_caps);
  if (!has_caps (caps, error) || !gst_hdr_stream_from_caps (&pad->stream, caps, &overrides, error))
    return FALSE;
  pad->read_caps = gst_caps_ref (caps);
  pad->range = overrides.range;
  pad->stream.guesses &= GST_HDR_GUESSED_RANGE;
  warn_of_guesses (pad, &pad->stream, &pad->warned);
  return TRUE;
}

static gboolean
check_key (GstHdrKeyPad *pad, const GstHdrPicture *key, const GstVideoInfo *fill, GError **error)
{
  const GstVideoInfo *info = &pad->stream.info;

  if (!read_key_caps (pad, key->caps, error))
    return FALSE;
  if (info->width != fill->width || info->height != fill->height ||
      GST_VIDEO_INFO_FIELD_HEIGHT (info) != GST_VIDEO_INFO_FIELD_HEIGHT (fill)) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "The key's pictures are %dx%d, and its fill's are %dx%d. Put hdrscale before one of them.",
        info->width, GST_VIDEO_INFO_FIELD_HEIGHT (info), fill->width,
        GST_VIDEO_INFO_FIELD_HEIGHT (fill));
    return FALSE;
  }
  return gst_hdr_buffer_check (key->buffer, &pad->stream, error);
}

static gboolean
blame (gpointer pad, GError **error)
{
  g_prefix_error (error, "%s: ", GST_PAD_NAME (pad));
  return FALSE;
}

gboolean
gst_hdr_keyer_pad_load (GstHdrKeyerPad *pad, const GstHdrSelection *selection, GError **error)
{
  GstHdrKeyPad *key_pad = GST_HDR_KEY_PAD (selection->key_pad);

  if (!selection->fill.buffer) {
    gst_hdr_graphic_clear (&pad->graphic);
    return TRUE;
  }
  if (!gst_hdr_keyer_pad_read_caps (pad, selection->fill.caps)) {
    /* A picture that is held through a fault can still be moved or faded out. */
    gst_hdr_settings_read (pad, &pad->settings, sizeof pad->settings);
    g_propagate_error (error, g_error_copy (pad->caps_error));
    return blame (pad, error);
  }
  if (key_pad && !check_key (key_pad, &selection->key, &pad->stream.info, error))
    return blame (key_pad, error);

  GstHdrStream stream = pad->stream;

  stream.is_premultiplied |= key_pad && pad->settings.input.alpha == GST_HDR_ALPHA_PREMULTIPLIED;
  pad->graphic.is_still = selection->is_still;
  return gst_hdr_graphic_set (&pad->graphic, selection->fill.buffer, &stream, selection->key.buffer,
             key_pad ? &key_pad->stream : NULL, error) ||
      blame (pad, error);
}

static gdouble
pixel_aspect (const GstVideoInfo *info)
{
  return info->par_n > 0 && info->par_d > 0 ? (gdouble) info->par_n / info->par_d : 1;
}

/* The side that is `ratio` times the other. */
static gint
follow (gint other, gdouble ratio)
{
  return other == 0 ? 0 : (gint) CLAMP (round (other * ratio), 1, HDR_MAX_DIMENSION);
}

void
gst_hdr_keyer_pad_place (GstHdrKeyerPad *pad, const GstVideoInfo *programme)
{
  const GstHdrKeyerPadSettings *settings = &pad->settings;
  GstHdrGraphic *graphic = &pad->graphic;
  const GstVideoInfo *own = &graphic->fill.stream.info;

  if (!graphic->fill.buffer)
    return;

  const gdouble shape = own->width * pixel_aspect (own) / pixel_aspect (programme) / own->height;
  gint width = MIN (settings->width, HDR_MAX_DIMENSION);
  gint height = MIN (settings->height, HDR_MAX_DIMENSION);

  /* By default it keeps its rows, so that an interlaced graphic keeps its fields. */
  if (height < 0)
    height = width < 0 ? own->height : follow (width, 1 / shape);
  if (width < 0)
    width = follow (height, shape);
  graphic->width = width;
  graphic->height = height;
  graphic->placement = (HdrLayerPlacement){ settings->xpos, settings->ypos, settings->alpha };
  graphic->method = settings->method;
  graphic->reference_white = settings->reference_white;
}

void
gst_hdr_keyer_pad_reset (GstPad *sinkpad)
{
  if (GST_IS_HDR_KEY_PAD (sinkpad)) {
    gst_clear_caps (&GST_HDR_KEY_PAD (sinkpad)->read_caps);
    GST_HDR_KEY_PAD (sinkpad)->warned = 0;
    return;
  }

  GstHdrKeyerPad *pad = GST_HDR_KEYER_PAD (sinkpad);

  gst_hdr_graphic_clear (&pad->graphic);
  gst_hdr_fault_clear (&pad->fault);
  gst_clear_caps (&pad->read_caps);
  g_clear_error (&pad->caps_error);
  gst_hdr_active_settings_clear (&pad->active);
  pad->warned = 0;
}

/* Both classes have the same parent. */
static void
gst_hdr_keyer_pad_finalize (GObject *object)
{
  gst_hdr_keyer_pad_reset (GST_PAD (object));
  G_OBJECT_CLASS (g_type_class_peek_static (GST_TYPE_PAD))->finalize (object);
}

static void
gst_hdr_key_pad_class_init (GstHdrKeyPadClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_hdr_keyer_pad_finalize;
  gst_hdr_class_add_setting (klass, 0,
      g_param_spec_enum ("input-range", "Input range", "The key's range, in place of the caps'",
          GST_TYPE_HDR_RANGE, GST_HDR_RANGE_AUTO, GST_HDR_SETTING_FLAGS));
}

static void
gst_hdr_key_pad_init (GstHdrKeyPad *pad)
{
}

static void
gst_hdr_keyer_pad_class_init (GstHdrKeyerPadClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_hdr_keyer_pad_finalize;
  gst_hdr_class_add_overrides (klass, offsetof (GstHdrKeyerPadSettings, input));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, xpos),
      g_param_spec_int ("xpos", "X position", "The graphic's left edge, in the programme's pixels",
          G_MININT, G_MAXINT, 0, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, ypos),
      g_param_spec_int ("ypos", "Y position", "The graphic's top edge, in the programme's rows",
          G_MININT, G_MAXINT, 0, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, width),
      g_param_spec_int ("width", "Width",
          "The width to scale to, in the programme's pixels, or -1 to keep the shape", -1, G_MAXINT,
          -1, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, height),
      g_param_spec_int ("height", "Height",
          "The height to scale to, in the programme's rows, or -1 to keep the shape", -1, G_MAXINT,
          -1, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, zorder),
      g_param_spec_uint ("zorder", "Z order", "A graphic covers those with lower numbers", 0,
          G_MAXUINT, 0, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, alpha),
      g_param_spec_double (
          "alpha", "Alpha", "Multiplies the graphic's key", 0, 1, 1, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, method),
      g_param_spec_enum ("method", "Method",
          "The mapping between SDR and HDR that brings the graphic to the programme's signal",
          GST_TYPE_HDR_METHOD, hdr_map_defaults.method, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, reference_white),
      g_param_spec_double ("reference-white", "Reference white",
          "The HDR luminance in cd/m2 that matches SDR's white, as on hdrmap", 100, 400,
          hdr_map_defaults.reference_white, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrKeyerPadSettings, repeat.repeat_after_eos),
      g_param_spec_boolean ("repeat-after-eos", "Repeat after EOS",
          "Keep the graphic's last picture when its stream has ended", FALSE,
          GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass,
      offsetof (GstHdrKeyerPadSettings, repeat.max_last_buffer_repeat),
      g_param_spec_uint64 ("max-last-buffer-repeat", "Longest repeat",
          "How long the last picture of a late or stalled graphic stays, in nanoseconds; by "
          "default there is no limit",
          0, G_MAXUINT64, G_MAXUINT64, GST_HDR_UNCONTROLLED_FLAGS));

  /**
   * GstHdrKeyerPad::check-properties:
   * @properties: names and values
   *
   * Tries a change on the pad's present caps, without making it.
   *
   * Returns: (nullable): why the change would be refused, or %NULL
   *
   * Since: 0.2
   */
  gst_hdr_class_add_check_signal (klass, validate);
}

static void
gst_hdr_keyer_pad_init (GstHdrKeyerPad *pad)
{
}
