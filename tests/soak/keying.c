/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "keying.h"

#include <gst/video/video.h>

#define N_GRAPHICS 3
#define BROKEN_SIZE 10
/* At the greatest ypos, a graphic is in the top half of the smallest picture. */
#define GRAPHIC_ROWS 8

static GstVideoOverlayRectangle *
make_rectangle (guint seed)
{
  const guint width = 3 + seed % 29, height = 2 + seed % 11;
  g_autoptr (GstBuffer) pixels = gst_buffer_new_and_alloc ((gsize) 4 * width * height);

  gst_buffer_memset (pixels, 0, (guint8) (37 * seed), gst_buffer_get_size (pixels));
  gst_buffer_add_video_meta (pixels, 0, GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, width, height);
  return gst_video_overlay_rectangle_new_raw (pixels, (gint) (seed % 23) - 6,
      (gint) (seed % 17) - 4, width, height, GST_VIDEO_OVERLAY_FORMAT_FLAG_PREMULTIPLIED_ALPHA);
}

typedef struct {
  guint n_frames;
  GstVideoOverlayComposition *composition;
} Overlay;

static void
free_overlay (gpointer data)
{
  g_clear_pointer (&((Overlay *) data)->composition, gst_video_overlay_composition_unref);
  g_free (data);
}

/* Each composition stays long enough to be kept as a still. */
static GstPadProbeReturn
attach (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Overlay *overlay = data;

  if (overlay->n_frames++ % 7 == 0) {
    g_clear_pointer (&overlay->composition, gst_video_overlay_composition_unref);
    overlay->composition = gst_video_overlay_composition_new (NULL);
    for (guint i = 0; i < overlay->n_frames % 4; i++) {
      g_autoptr (GstVideoOverlayRectangle) rectangle = make_rectangle (overlay->n_frames + i);

      gst_video_overlay_composition_add_rectangle (overlay->composition, rectangle);
    }
  }
  info->data = gst_buffer_make_writable (info->data);
  gst_buffer_add_video_overlay_composition_meta (info->data, overlay->composition);
  return GST_PAD_PROBE_OK;
}

void
soak_feed_overlay (GstElement *overlay)
{
  gst_pad_add_probe (overlay->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, attach,
      g_new0 (Overlay, 1), free_overlay);
}

/* What is to happen to a stream's next buffer. */
typedef enum {
  FAULT_NONE,
  FAULT_CUT_SHORT,
  FAULT_DROPPED,
  FAULT_HOUR_AHEAD,
  FAULT_BACK_TO_ZERO,
  FAULT_REPEATED_TIME,
  FAULT_NO_TIME,
  N_FAULTS,
} Fault;

typedef struct {
  GstElement *source; /* a bin, or NULL */
  GstPad *pad;
  gint fault, is_dead;   /* atomic */
  GstClockTime last_pts; /* the stream's thread */
} Input;

typedef struct {
  Input fill, key;
} Graphic;

struct SoakKeyer {
  GstElement *element;
  Input programme;
  Graphic graphics[N_GRAPHICS];

  /* The programme's thread. */
  GstCaps *caps;
  GBytes *bottom_row;
};

static GstPadProbeReturn
spoil_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Input *input = data;
  const Fault fault = g_atomic_int_and (&input->fault, 0);
  GstClockTime pts = GST_BUFFER_PTS (info->data);

  /* A source that is not live would spin. */
  if (g_atomic_int_get (&input->is_dead)) {
    g_usleep (1000);
    return GST_PAD_PROBE_DROP;
  }
  if (fault == FAULT_CUT_SHORT) {
    g_autoptr (GstBuffer) whole = info->data;

    info->data = gst_buffer_new_and_alloc (BROKEN_SIZE);
    gst_buffer_copy_into (info->data, whole, GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize) -1);
  } else if (fault >= FAULT_HOUR_AHEAD) {
    const GstClockTime times[] = { pts + 3600 * GST_SECOND, 0, input->last_pts,
      GST_CLOCK_TIME_NONE };

    info->data = gst_buffer_make_writable (info->data);
    GST_BUFFER_PTS (info->data) = times[fault - FAULT_HOUR_AHEAD];
  }
  input->last_pts = pts;
  return fault == FAULT_DROPPED ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

/* A byte for each pixel, which every format has. NULL for a broken buffer. */
static GBytes *
read_bottom_row (GstBuffer *buffer, const GstCaps *caps)
{
  GstVideoInfo info;
  GstVideoFrame frame;

  if (gst_buffer_get_size (buffer) == BROKEN_SIZE || !gst_video_info_from_caps (&info, caps) ||
      !gst_video_frame_map (&frame, &info, buffer, GST_MAP_READ))
    return NULL;

  GBytes *row = g_bytes_new (
      (guint8 *) frame.data[0] + (gsize) (info.height - 1) * frame.info.stride[0], info.width);

  gst_video_frame_unmap (&frame);
  return row;
}

static GstPadProbeReturn
on_programme (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  SoakKeyer *keyer = data;

  spoil_buffer (pad, info, &keyer->programme);
  gst_caps_take (&keyer->caps, gst_caps_make_writable (gst_pad_get_current_caps (pad)));

  GstStructure *fields = gst_caps_get_structure (keyer->caps, 0);

  /* The one MaxCLL that a programme here can have. */
  if (gst_structure_has_field (fields, "content-light-level"))
    gst_structure_set (fields, "hdr-source-peak", G_TYPE_INT, 4000, NULL);
  gst_structure_remove_field (fields, "content-light-level");
  g_clear_pointer (&keyer->bottom_row, g_bytes_unref);
  keyer->bottom_row = read_bottom_row (info->data, keyer->caps);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
on_output (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const SoakKeyer *keyer = data;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GBytes) row = read_bottom_row (info->data, caps);

  if (!row || !gst_caps_is_equal (caps, keyer->caps) ||
      (keyer->bottom_row && !g_bytes_equal (row, keyer->bottom_row)))
    g_error ("The keyer put out a wrong frame in %s", gst_caps_to_string (caps));
  return GST_PAD_PROBE_OK;
}

static void
set_caps (const Input *input, const char *kind, int width, int rate)
{
  g_autoptr (GstElement) filter = gst_bin_get_by_name (GST_BIN (input->source), "graphic-caps");
  g_autofree char *text = g_strdup_printf (
      "video/x-raw,format=%s,width=%d,height=%d,framerate=%d/1", kind, width, GRAPHIC_ROWS, rate);

  gst_util_set_object_arg (G_OBJECT (filter), "caps", text);
  gst_util_set_object_arg (G_OBJECT (filter), "caps-change-mode", "delayed");
}

/* A fill and its key change at different frames, so for a while they do not match. */
static void
change_caps (const Graphic *graphic, GRand *rand)
{
  static const char *const fills[] = { "RGBA,colorimetry=sRGB", "AYUV64,colorimetry=bt2100-pq",
    "A420,colorimetry=bt709", "A444_10LE,colorimetry=bt709", "v210,colorimetry=bt2100-hlg",
    "ABGR,colorimetry=sRGB" };
  static const char *const keys[] = { "v210", "GRAY8", "I420", "RGB" };
  const int width = g_rand_int_range (rand, 4, 90);
  const int rate = graphic->key.source ? 25 : g_rand_int_range (rand, 5, 60);

  set_caps (&graphic->fill, fills[g_rand_int (rand) % G_N_ELEMENTS (fills)], width, rate);
  if (graphic->key.source)
    set_caps (&graphic->key, keys[g_rand_int (rand) % G_N_ELEMENTS (keys)], width, rate);
}

static void
add_input (SoakKeyer *keyer, Input *input, const char *pad_name)
{
  /* Not the ball, which writes outside a picture that is smaller than itself. */
  input->source = gst_parse_bin_from_description (
      "videotestsrc name=graphic pattern=pinwheel background-color=0 horizontal-speed=3 "
      "! capsfilter name=graphic-caps",
      TRUE, NULL);
  input->pad = gst_element_request_pad_simple (keyer->element, pad_name);
  gst_pad_add_probe (input->pad, GST_PAD_PROBE_TYPE_BUFFER, spoil_buffer, input, NULL);
}

static void
start_input (SoakKeyer *keyer, Input *input)
{
  gst_bin_add (GST_BIN (GST_ELEMENT_PARENT (keyer->element)), input->source);
  gst_pad_link (input->source->srcpads->data, input->pad);
  gst_element_sync_state_with_parent (input->source);
}

static void
add_graphic (SoakKeyer *keyer, Graphic *graphic, GRand *rand)
{
  add_input (keyer, &graphic->fill, "sink_%u");
  g_object_set (graphic->fill.pad, "ypos", -GRAPHIC_ROWS / 2, "height", GRAPHIC_ROWS, NULL);
  if (g_rand_boolean (rand))
    add_input (keyer, &graphic->key, "key_%u");
  change_caps (graphic, rand);
  start_input (keyer, &graphic->fill);
  if (graphic->key.source)
    start_input (keyer, &graphic->key);
}

/* The manual's recipe. */
static void
remove_input (SoakKeyer *keyer, Input *input)
{
  if (!input->source)
    return;

  g_autoptr (GstElement) first = gst_bin_get_by_name (GST_BIN (input->source), "graphic");

  gst_pad_set_active (input->pad, FALSE);
  gst_element_set_locked_state (input->source, TRUE);
  /* A capsfilter that stops under a new segment makes its source post an error. */
  gst_element_set_state (first, GST_STATE_NULL);
  gst_element_set_state (input->source, GST_STATE_NULL);
  gst_element_release_request_pad (keyer->element, input->pad);
  gst_bin_remove (GST_BIN (GST_ELEMENT_PARENT (keyer->element)), input->source);
  gst_clear_object (&input->pad);
  *input = (Input){ 0 };
}

/* A file would wait for a dead graphic, so the keyer is live for as long as there is one. */
static void
follow_deaths (SoakKeyer *keyer)
{
  gboolean is_any_dead = FALSE;

  for (Graphic *graphic = keyer->graphics; graphic < keyer->graphics + N_GRAPHICS; graphic++)
    is_any_dead |=
        g_atomic_int_get (&graphic->fill.is_dead) || g_atomic_int_get (&graphic->key.is_dead);
  g_object_set (keyer->element, "force-live", is_any_dead, NULL);
}

typedef struct {
  const char *name, *values;
} Choice;

static const Choice element_choices[] = {
  { "n-threads", "0|1|2|3|5" },
  { "on-fault", "black|hold" },
};

static const Choice pad_choices[] = {
  { "xpos", "-2147483648|-7|0|1|6|13|2147483647" },
  { "ypos", "-2147483648|-7|-6|-5|-4" },
  { "alpha", "0|0.3|1|1" },
  { "repeat-after-eos", "false|true" },
  { "max-last-buffer-repeat", "0|100000000|18446744073709551615" },
  { "zorder", "0|1|2|3" },
  { "method", "hybrid-linear|scene-light|bt2446a|cmg" },
  { "reference-white", "100|203|400" },
  { "input", "auto|sdr|hlg|pq" },
  { "input-range", "auto|narrow|full" },
  { "input-alpha", "auto|straight|premultiplied" },
};

/* These are not for the programme, whose bottom row must stay. */
static const Choice size_choices[] = {
  { "width", "-1|-1|0|1|7|40|300|2147483647" },
  { "height", "0|1|2|5|8|8" },
};

static void
change_property (gpointer object, const Choice *choices, guint n_choices, GRand *rand)
{
  const Choice *choice = &choices[g_rand_int (rand) % n_choices];
  g_auto (GStrv) values = g_strsplit (choice->values, "|", -1);

  gst_util_set_object_arg (
      object, choice->name, values[g_rand_int (rand) % g_strv_length (values)]);
}

void
soak_keyer_disturb (SoakKeyer *keyer, GRand *rand)
{
  Graphic *graphic = &keyer->graphics[g_rand_int_range (rand, 0, N_GRAPHICS)];
  Input *input = graphic->key.source && g_rand_boolean (rand) ? &graphic->key : &graphic->fill;
  const gint choice = g_rand_int_range (rand, 0, 16);

  if (!graphic->fill.source) {
    add_graphic (keyer, graphic, rand);
  } else if (choice <= 1) {
    /* A key may go alone, and leave its fill behind. */
    remove_input (keyer, input);
    remove_input (keyer, &graphic->key);
    follow_deaths (keyer);
  } else if (choice == 2) {
    g_atomic_int_xor (&input->is_dead, TRUE);
    follow_deaths (keyer);
  } else if (choice == 3) {
    change_caps (graphic, rand);
  } else if (choice <= 6) {
    g_atomic_int_set (&input->fault, g_rand_int_range (rand, FAULT_CUT_SHORT, N_FAULTS));
  } else if (choice == 7) {
    g_atomic_int_set (&keyer->programme.fault, FAULT_CUT_SHORT);
  } else if (choice == 8) {
    change_property (keyer->element, element_choices, G_N_ELEMENTS (element_choices), rand);
  } else if (choice <= 10) {
    change_property (graphic->fill.pad, size_choices, G_N_ELEMENTS (size_choices), rand);
  } else {
    change_property (choice == 11 ? keyer->programme.pad : graphic->fill.pad, pad_choices,
        G_N_ELEMENTS (pad_choices), rand);
  }
}

SoakKeyer *
soak_keyer_new (GstElement *element)
{
  SoakKeyer *keyer = g_new0 (SoakKeyer, 1);

  keyer->element = element;
  keyer->programme.pad = element->sinkpads->data;
  gst_util_set_object_arg (G_OBJECT (element), "on-fault", "black");
  gst_pad_add_probe (keyer->programme.pad, GST_PAD_PROBE_TYPE_BUFFER, on_programme, keyer, NULL);
  gst_pad_add_probe (element->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, on_output, keyer, NULL);
  return keyer;
}

void
soak_keyer_free (SoakKeyer *keyer)
{
  for (guint i = 0; i < N_GRAPHICS; i++) {
    gst_clear_object (&keyer->graphics[i].fill.pad);
    gst_clear_object (&keyer->graphics[i].key.pad);
  }
  gst_clear_caps (&keyer->caps);
  g_clear_pointer (&keyer->bottom_row, g_bytes_unref);
  g_free (keyer);
}
