/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/reformat/gsthdrraster.h"

#include "hdr/scale/gsthdrscalecaps.h"
#include "rows/engine.h"

#define PAR "pixel-aspect-ratio"
#define SD_WIDTH 720
#define SD_LINES 576
/* Interlaced systems have no more frames a second than this. */
#define MAX_INTERLACED_RATE 30
#define USUAL_RATE 25

/* X (name, width, height, is_interlaced, frames, in seconds). Add a mode only at the end. */
#define EVERY_RATE(X, width, height)                                                               \
  X (#height "p2398", width, height, FALSE, 24000, 1001)                                           \
  X (#height "p24", width, height, FALSE, 24, 1)                                                   \
  X (#height "p25", width, height, FALSE, 25, 1)                                                   \
  X (#height "p2997", width, height, FALSE, 30000, 1001)                                           \
  X (#height "p30", width, height, FALSE, 30, 1)                                                   \
  X (#height "p50", width, height, FALSE, 50, 1)                                                   \
  X (#height "p5994", width, height, FALSE, 60000, 1001)                                           \
  X (#height "p60", width, height, FALSE, 60, 1)
#define MODES(X)                                                                                   \
  X ("486i2997", 720, 486, TRUE, 30000, 1001)                                                      \
  X ("576i25", 720, 576, TRUE, 25, 1)                                                              \
  X ("720p50", 1280, 720, FALSE, 50, 1)                                                            \
  X ("720p5994", 1280, 720, FALSE, 60000, 1001)                                                    \
  X ("1080i25", 1920, 1080, TRUE, 25, 1)                                                           \
  X ("1080i2997", 1920, 1080, TRUE, 30000, 1001)                                                   \
  EVERY_RATE (X, 1920, 1080)                                                                       \
  EVERY_RATE (X, 3840, 2160)                                                                       \
  EVERY_RATE (X, 7680, 4320)

typedef struct {
  const gchar *name;
  gint width, height;
  gboolean is_interlaced;
  gint fps_n, fps_d;
} Mode;

#define ROW(...) { __VA_ARGS__ },
static const Mode modes[] = { [GST_HDR_MODE_AUTO] = { "auto" }, MODES (ROW) };

GType
gst_hdr_mode_get_type (void)
{
  static GEnumValue values[G_N_ELEMENTS (modes) + 1];
  static gsize type;

  if (g_once_init_enter (&type)) {
    values[0] = (GEnumValue){ GST_HDR_MODE_AUTO,
      "What the caps downstream fix, else as the first picture", modes[0].name };
    for (gint i = 1; i < (gint) G_N_ELEMENTS (modes); i++) {
      g_autofree gchar *text = g_strdup_printf ("%dx%d %s, %d/%d frames a second", modes[i].width,
          modes[i].height, modes[i].is_interlaced ? "interlaced" : "progressive", modes[i].fps_n,
          modes[i].fps_d);

      values[i] = (GEnumValue){ i, g_intern_string (text), modes[i].name };
    }
    g_once_init_leave (&type, g_enum_register_static ("GstHdrMode", values));
  }
  return type;
}

static const gchar *
scan_name (gboolean is_interlaced)
{
  return is_interlaced ? "interleaved" : "progressive";
}

GstCaps *
gst_hdr_mode_caps (gint index)
{
  const Mode *mode = &modes[index];
  g_autoptr (GstCaps) scans =
      gst_caps_from_string ("video/x-raw, interlace-mode = { progressive, interleaved }");
  GstCaps *caps = gst_hdr_caps_filter (gst_hdr_template_caps (), scans);

  if (index != GST_HDR_MODE_AUTO)
    gst_caps_set_simple (caps, "width", G_TYPE_INT, mode->width, "height", G_TYPE_INT, mode->height,
        "framerate", GST_TYPE_FRACTION, mode->fps_n, mode->fps_d, "interlace-mode", G_TYPE_STRING,
        scan_name (mode->is_interlaced), NULL);
  return caps;
}

void
gst_hdr_raster_describe (const GstVideoInfo *info, GString *text)
{
  gchar rate[G_ASCII_DTOSTR_BUF_SIZE] = "";
  gboolean is_usual = FALSE;

  for (gsize i = 0; i < G_N_ELEMENTS (modes); i++)
    is_usual |= modes[i].width == info->width && modes[i].height == info->height;
  if (!is_usual)
    g_string_append_printf (text, "%dx", info->width);
  if (info->fps_n > 0)
    g_ascii_formatd (rate, sizeof rate, "%.4g", (gdouble) info->fps_n / info->fps_d);
  g_string_append_printf (
      text, "%d%c%s", info->height, GST_VIDEO_INFO_IS_INTERLACED (info) ? 'i' : 'p', rate);
}

gint
gst_hdr_usual_first_field (gint height)
{
  return height == 480 || height == 486;
}

static const gchar *
order_name (gint first_field)
{
  return first_field == 0 ? "top-field-first" : "bottom-field-first";
}

static void
copy_field (const GstStructure *from, GstStructure *to, const gchar *field)
{
  if (gst_structure_has_field (from, field))
    gst_structure_set_value (to, field, gst_structure_get_value (from, field));
}

GstCaps *
gst_hdr_raster_model (
    GstHdrStream *stream, const GstCaps *caps, gboolean is_transposed, gint first_field)
{
  const GstVideoInfo in = stream->info;
  GstCaps *model = gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING,
      stream->format->name, "width", G_TYPE_INT, is_transposed ? in.height : in.width, "height",
      G_TYPE_INT, is_transposed ? in.width : in.height, PAR, GST_TYPE_FRACTION,
      is_transposed ? in.par_d : in.par_n, is_transposed ? in.par_n : in.par_d, "framerate",
      GST_TYPE_FRACTION, in.fps_n, in.fps_d, "interlace-mode", G_TYPE_STRING,
      scan_name (first_field != HDR_NO_FIELD), NULL);

  if (first_field != HDR_NO_FIELD)
    gst_caps_set_simple (model, "field-order", G_TYPE_STRING, order_name (first_field), NULL);
  copy_field (gst_caps_get_structure (caps, 0), gst_caps_get_structure (model, 0), "chroma-site");
  gst_video_info_from_caps (&stream->info, model);
  return model;
}

/* Sets a field that `out` leaves open, and otherwise picks the nearest value that it allows. */
static void
wish_for_string (GstStructure *out, const gchar *field, const gchar *value)
{
  if (gst_structure_has_field (out, field))
    gst_structure_fixate_field_string (out, field, value);
  else
    gst_structure_set (out, field, G_TYPE_STRING, value, NULL);
  gst_structure_fixate_field (out, field);
}

static void
wish_for_fraction (GstStructure *out, const gchar *field, gint n, gint d)
{
  if (gst_structure_has_field (out, field))
    gst_structure_fixate_field_nearest_fraction (out, field, n, d);
  else
    gst_structure_set (out, field, GST_TYPE_FRACTION, n, d, NULL);
}

static gboolean
is_too_fast_to_interlace (gint n, gint d)
{
  return n > (gint64) MAX_INTERLACED_RATE * d;
}

/* Where the scan changes, a field becomes a frame or a frame a field. */
static gboolean
fixate_scan_and_rate (const GstVideoInfo *model, GstStructure *out)
{
  const gboolean was_interlaced = GST_VIDEO_INFO_IS_INTERLACED (model);
  gint n = model->fps_n, d = model->fps_d, asked_n, asked_d;
  const gboolean asks_for_more =
      gst_structure_get_fraction (out, "framerate", &asked_n, &asked_d) &&
      is_too_fast_to_interlace (asked_n, asked_d) && !is_too_fast_to_interlace (n, d);

  wish_for_string (out, "interlace-mode", scan_name (was_interlaced && !asks_for_more));

  const gboolean is_interlaced =
      g_str_equal (gst_structure_get_string (out, "interlace-mode"), scan_name (TRUE));
  g_autoptr (GstStructure) variable =
      gst_structure_new ("video/x-raw", "framerate", GST_TYPE_FRACTION, 0, 1, NULL);

  if (n == 0 && (is_interlaced != was_interlaced || !gst_structure_can_intersect (out, variable))) {
    n = USUAL_RATE;
    d = 1;
  }
  if (was_interlaced && !is_interlaced)
    gst_util_fraction_multiply (n, d, 2, 1, &n, &d);
  else if (!was_interlaced && is_interlaced && is_too_fast_to_interlace (n, d))
    gst_util_fraction_multiply (n, d, 1, 2, &n, &d);
  wish_for_fraction (out, "framerate", n, d);
  return is_interlaced;
}

/* Pixels are square, except in the model's own size, and in SD, which is 4:3 or 16:9. */
static void
fixate_size (const GstVideoInfo *model, GstStructure *out, gboolean is_named)
{
  gint width = model->width, height = model->height;

  gst_structure_get_int (out, "width", &width);
  gst_structure_get_int (out, "height", &height);

  const gboolean is_sd =
      width == SD_WIDTH && (height == SD_LINES || gst_hdr_usual_first_field (height));
  const gboolean is_wide = gst_hdr_scale_shape (model) > 14.0 / 9;

  if (width == model->width && height == model->height && (is_sd || !is_named))
    wish_for_fraction (out, PAR, model->par_n, model->par_d);
  else if (is_sd)
    wish_for_fraction (out, PAR, (is_wide ? 16 : 12) * height, 9 * width);
  else
    wish_for_fraction (out, PAR, 1, 1);
  gst_hdr_scale_fixate_size (model, out);
}

/* The first is what downstream prefers, unless it lists whole modes and one is the model's. */
static guint
choose_structure (const GstCaps *allowed, const GstCaps *model)
{
  g_autoptr (GstCaps) raster = gst_hdr_caps_open (model);

  for (guint i = 0; i < gst_caps_get_size (allowed); i++) {
    const GstStructure *structure = gst_caps_get_structure (allowed, i);

    if (gst_structure_has_field_typed (structure, "height", G_TYPE_INT) &&
        gst_structure_has_field_typed (structure, "framerate", GST_TYPE_FRACTION) &&
        gst_structure_can_intersect (structure, gst_caps_get_structure (raster, 0)))
      return i;
  }
  return 0;
}

static GstCaps *
choose_raster (
    const GstCaps *allowed, const GstCaps *model_caps, const GstHdrStream *model, gboolean is_named)
{
  static const gchar *const fields[] = { "width", "height", PAR, "framerate", "interlace-mode",
    "field-order" };
  g_autoptr (GstStructure) out =
      gst_structure_copy (gst_caps_get_structure (allowed, choose_structure (allowed, model_caps)));
  const gboolean is_interlaced = fixate_scan_and_rate (&model->info, out);
  GstCaps *caps = gst_caps_copy (model_caps);
  GstVideoInfo info = model->info;
  gint height = 0;

  info.interlace_mode = gst_video_interlace_mode_from_string (scan_name (is_interlaced));
  fixate_size (&info, out, is_named);
  gst_structure_get_int (out, "height", &height);
  if (is_interlaced)
    wish_for_string (out, "field-order",
        order_name (is_named || !GST_VIDEO_INFO_IS_INTERLACED (&model->info)
                ? gst_hdr_usual_first_field (height)
                : GST_VIDEO_INFO_FIELD_ORDER (&model->info) ==
                    GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST));
  gst_structure_remove_field (gst_caps_get_structure (caps, 0), "field-order");
  for (gsize i = 0; i < G_N_ELEMENTS (fields); i++)
    copy_field (out, gst_caps_get_structure (caps, 0), fields[i]);
  return gst_caps_fixate (caps);
}

/* A picture that is made anew gets the usual label and siting of its new size, and not those of
 * the input's. For SD, that is BT.601. */
static void
use_usual_coding (GstHdrRequest *request, GstHdrStream *stream, GstCaps *caps)
{
  const gboolean is_sd = stream->info.width == SD_WIDTH && stream->info.height <= SD_LINES;
  GstVideoColorimetry sd;

  gst_hdr_tag_parse (&sd, GST_VIDEO_COLORIMETRY_BT601);
  for (guint i = 0; i < request->targets.n_tags; i++) {
    GstVideoColorimetry *tag = &request->targets.tags[i];

    *tag = gst_hdr_signal_tag (gst_hdr_signal_from_tag (tag), FALSE);
    if (is_sd && gst_hdr_signal_from_tag (tag) == GST_HDR_SIGNAL_SDR)
      *tag = sd;
  }
  /* The input's label is kept only where it is the target's. */
  sd.range = stream->tag.range;
  stream->tag = is_sd ? sd : (GstVideoColorimetry){ 0 };
  if (stream->siting.x_centered) {
    stream->siting.x_centered = false;
    gst_structure_remove_field (gst_caps_get_structure (caps, 0), "chroma-site");
  }
}

GstCaps *
gst_hdr_raster_negotiate (const GstHdrRequest *request, const GstCaps *model_caps,
    const GstHdrStream *model, GstCaps *downstream, gboolean *relabelled, GError **error)
{
  const gint mode = request->targets.mode;
  g_autoptr (GstCaps) possible = gst_hdr_mode_caps (mode);
  g_autoptr (GstCaps) allowed =
      gst_caps_intersect_full (downstream, possible, GST_CAPS_INTERSECT_FIRST);

  if (gst_caps_is_empty (allowed)) {
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "The next element does not take the size, scan or frame rate of mode=%s. Change \"mode\", "
        "or the caps after this element. With mode=auto, those caps decide.",
        modes[mode].name);
    return NULL;
  }

  g_autoptr (GstCaps) caps = choose_raster (allowed, model_caps, model, mode != GST_HDR_MODE_AUTO);
  GstHdrRequest adjusted = *request;
  GstHdrStream shaped = *model;

  gst_video_info_from_caps (&shaped.info, caps);
  if (shaped.info.height != model->info.height)
    use_usual_coding (&adjusted, &shaped, caps);
  return gst_hdr_negotiate (&adjusted, caps, &shaped, allowed, relabelled, error);
}
