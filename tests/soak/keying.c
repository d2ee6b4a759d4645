/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "keying.h"

#include <gst/video/gstvideoaggregator.h>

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

typedef struct {
  GstElement *source; /* a bin, or NULL */
  GstPad *pad;
  gint is_to_break; /* atomic */
} Input;

struct SoakKeyer {
  GstElement *element;
  Input programme, graphics[N_GRAPHICS];

  /* The keyer's thread. */
  GstCaps *caps;
  GBytes *bottom_row;
};

static GstPadProbeReturn
break_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  if (!g_atomic_int_compare_and_exchange (&((Input *) data)->is_to_break, TRUE, FALSE))
    return GST_PAD_PROBE_OK;

  g_autoptr (GstBuffer) whole = info->data;

  info->data = gst_buffer_new_and_alloc (BROKEN_SIZE);
  gst_buffer_copy_into (info->data, whole, GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize) -1);
  return GST_PAD_PROBE_OK;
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

static void
on_samples_selected (GstAggregator *element, GstSegment *segment, guint64 pts, guint64 dts,
    guint64 duration, GstStructure *info, SoakKeyer *keyer)
{
  g_autoptr (GstSample) sample =
      gst_aggregator_peek_next_sample (element, GST_AGGREGATOR_PAD (keyer->programme.pad));

  gst_caps_replace (&keyer->caps, gst_sample_get_caps (sample));
  g_clear_pointer (&keyer->bottom_row, g_bytes_unref);
  keyer->bottom_row = read_bottom_row (gst_sample_get_buffer (sample), keyer->caps);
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
change_caps (const Input *graphic, GRand *rand)
{
  static const char *const kinds[] = { "RGBA,colorimetry=sRGB", "AYUV64,colorimetry=bt2100-pq",
    "A420,colorimetry=bt709", "A444_10LE,colorimetry=bt709", "v210,colorimetry=bt2100-hlg",
    "ABGR,colorimetry=sRGB" };
  g_autoptr (GstElement) filter = gst_bin_get_by_name (GST_BIN (graphic->source), "graphic-caps");
  g_autofree char *text =
      g_strdup_printf ("video/x-raw,format=%s,width=%d,height=%d,framerate=%d/1",
          kinds[g_rand_int (rand) % G_N_ELEMENTS (kinds)], g_rand_int_range (rand, 4, 90),
          GRAPHIC_ROWS, g_rand_int_range (rand, 5, 60));

  gst_util_set_object_arg (G_OBJECT (filter), "caps", text);
}

static void
add_graphic (SoakKeyer *keyer, Input *graphic, GRand *rand)
{
  /* Not the ball, which writes outside a picture that is smaller than itself. */
  graphic->source = gst_parse_bin_from_description (
      "videotestsrc pattern=pinwheel background-color=0 horizontal-speed=3 "
      "! capsfilter name=graphic-caps",
      TRUE, NULL);
  graphic->pad = gst_element_request_pad_simple (keyer->element, "sink_%u");
  g_object_set (graphic->pad, "ypos", -GRAPHIC_ROWS / 2, NULL);
  gst_pad_add_probe (graphic->pad, GST_PAD_PROBE_TYPE_BUFFER, break_buffer, graphic, NULL);
  change_caps (graphic, rand);

  g_autoptr (GstElement) filter = gst_bin_get_by_name (GST_BIN (graphic->source), "graphic-caps");

  gst_util_set_object_arg (G_OBJECT (filter), "caps-change-mode", "delayed");
  gst_bin_add (GST_BIN (GST_ELEMENT_PARENT (keyer->element)), graphic->source);
  gst_pad_link (graphic->source->srcpads->data, graphic->pad);
  gst_element_sync_state_with_parent (graphic->source);
}

static GstPadProbeReturn
block (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  return GST_PAD_PROBE_OK;
}

static void
remove_graphic (SoakKeyer *keyer, Input *graphic)
{
  gst_pad_add_probe (
      graphic->source->srcpads->data, GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM, block, NULL, NULL);
  gst_element_release_request_pad (keyer->element, graphic->pad);
  gst_element_set_locked_state (graphic->source, TRUE);
  gst_element_set_state (graphic->source, GST_STATE_NULL);
  gst_bin_remove (GST_BIN (GST_ELEMENT_PARENT (keyer->element)), graphic->source);
  gst_clear_object (&graphic->pad);
  graphic->source = NULL;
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
  { "zorder", "0|1|2|3" },
  { "method", "hybrid-linear|scene-light|bt2446a|cmg" },
  { "reference-white", "100|203|400" },
  { "input", "auto|sdr|hlg|pq" },
  { "input-range", "auto|narrow|full" },
  { "input-alpha", "auto|straight|premultiplied" },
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
  Input *graphic = &keyer->graphics[g_rand_int_range (rand, 0, N_GRAPHICS)];
  const gint choice = g_rand_int_range (rand, 0, 10);

  if (!graphic->source)
    add_graphic (keyer, graphic, rand);
  else if (choice == 0)
    remove_graphic (keyer, graphic);
  else if (choice == 1)
    change_caps (graphic, rand);
  else if (choice <= 3)
    g_atomic_int_set (choice == 2 ? &graphic->is_to_break : &keyer->programme.is_to_break, TRUE);
  else if (choice == 4)
    change_property (keyer->element, element_choices, G_N_ELEMENTS (element_choices), rand);
  else
    change_property (choice == 5 ? keyer->programme.pad : graphic->pad, pad_choices,
        G_N_ELEMENTS (pad_choices), rand);
}

SoakKeyer *
soak_keyer_new (GstElement *element)
{
  SoakKeyer *keyer = g_new0 (SoakKeyer, 1);

  keyer->element = element;
  keyer->programme.pad = element->sinkpads->data;
  gst_util_set_object_arg (G_OBJECT (element), "on-fault", "black");
  g_object_set (element, "emit-signals", TRUE, NULL);
  g_signal_connect (element, "samples-selected", G_CALLBACK (on_samples_selected), keyer);
  gst_pad_add_probe (
      keyer->programme.pad, GST_PAD_PROBE_TYPE_BUFFER, break_buffer, &keyer->programme, NULL);
  gst_pad_add_probe (element->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, on_output, keyer, NULL);
  return keyer;
}

void
soak_keyer_free (SoakKeyer *keyer)
{
  for (guint i = 0; i < N_GRAPHICS; i++)
    gst_clear_object (&keyer->graphics[i].pad);
  gst_clear_caps (&keyer->caps);
  g_clear_pointer (&keyer->bottom_row, g_bytes_unref);
  g_free (keyer);
}
