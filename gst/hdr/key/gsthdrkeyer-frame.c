/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrkeyer's work on one frame: a stand-in for a bad one, the squeeze, the graphics and the fade.
 */
#include "blend/fade.h"
#include "hdr/key/gsthdrkeyer.h"

#define GST_CAT_DEFAULT gst_hdr_keyer_debug

gboolean
gst_hdr_keyer_follow_caps (GstHdrKeyer *keyer, GstHdrKeyerPad *programme, GError **error)
{
  GstCaps *caps = keyer->input_caps;

  if (!gst_hdr_keyer_pad_read_caps (programme, caps)) {
    g_propagate_error (error, g_error_copy (programme->caps_error));
    return FALSE;
  }

  /* A flush can turn a caps event away, so the pad is asked what it has. */
  g_autoptr (GstCaps) sent = gst_pad_get_current_caps (keyer->srcpad);
  const gboolean is_new = !keyer->caps || !sent || !gst_caps_is_equal (sent, caps);

  if (is_new) {
    if (!gst_pad_peer_query_accept_caps (keyer->srcpad, caps)) {
      g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
          "The output has the programme's caps, and the next element does not take them. Put "
          "hdrmap after the keyer.");
      return FALSE;
    }
    GST_DEBUG_OBJECT (keyer, "puts out %" GST_PTR_FORMAT, caps);
    gst_hdr_stand_in_reset (&keyer->stand_in, NULL);
    gst_pad_push_event (keyer->srcpad, gst_event_new_caps (caps));
  }
  if (is_new || programme->stream.color.range != keyer->output.color.range)
    gst_hdr_stand_in_reset (&keyer->backdrop, NULL);
  gst_caps_replace (&keyer->caps, caps);
  keyer->output = programme->stream;
  return TRUE;
}

typedef struct {
  GstHdrKeyer *keyer;
  GstHdrKeyerPad *programme;
  GstBuffer *buffer;
  GstClockTime stream_time;
  GPtrArray *pads; /* of the graphics */
  GstHdrKeyerSettings settings;
  gboolean has_fault;
  GError *error;
} Frame;

static void
replace_buffer (Frame *frame, GstBuffer *buffer)
{
  gst_buffer_unref (frame->buffer);
  frame->buffer = buffer;
}

static void
make_writable (Frame *frame)
{
  GstBuffer *copy = gst_hdr_blend_copy_if_shared (&frame->keyer->blend, frame->buffer);

  if (copy)
    replace_buffer (frame, copy);
}

static GstBuffer *
get_black (GstHdrKeyer *keyer)
{
  return gst_hdr_stand_in_black (&keyer->backdrop, &keyer->worker, &keyer->output, G_MAXUINT16);
}

/* Puts a stand-in in the place of a bad buffer, whose fault is in the frame's `error`. */
static gboolean
replace_programme (Frame *frame, gboolean *is_held)
{
  GstHdrKeyer *keyer = frame->keyer;
  const GstHdrOnFault policy = gst_hdr_on_fault_resolve (
      frame->settings.on_fault, GST_PAD (frame->programme), g_atomic_int_get (&keyer->is_running));

  frame->has_fault = TRUE;
  if (policy == GST_HDR_ON_FAULT_ERROR || !keyer->caps)
    return FALSE;
  *is_held = policy == GST_HDR_ON_FAULT_HOLD && keyer->stand_in.held;

  GstBuffer *picture = *is_held ? keyer->stand_in.held : get_black (keyer);

  if (!picture)
    return FALSE;
  gst_hdr_fault_add (&frame->programme->fault, keyer, frame->error,
      *is_held ? "Until that ends, the last good frame is held"
               : "Until that ends, the programme is black");
  g_clear_error (&frame->error);
  replace_buffer (frame, gst_hdr_buffer_stand_in (picture, frame->buffer));
  return TRUE;
}

/* Makes a programme that has been given a size into the lowest graphic, over black. */
static gboolean
squeeze (Frame *frame, GPtrArray *graphics)
{
  GstHdrKeyer *keyer = frame->keyer;
  GstHdrKeyerPad *pad = frame->programme;
  GstHdrGraphic *graphic = &pad->graphic;
  const GstVideoInfo *info = &keyer->output.info;

  if (pad->settings.width < 0 && pad->settings.height < 0)
    return TRUE;
  if (!gst_hdr_graphic_set (graphic, frame->buffer, &keyer->output, NULL, NULL, &frame->error))
    return FALSE;
  gst_hdr_keyer_pad_place (pad, info);
  graphic->placement.opacity = 1;
  if (graphic->width == info->width && graphic->height == info->height &&
      graphic->placement.x == 0 && graphic->placement.y == 0) {
    gst_hdr_graphic_release (graphic);
    return TRUE;
  }

  GstBuffer *black = get_black (keyer);

  if (!black) {
    g_set_error (&frame->error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "There is no memory for the black behind the programme.");
    return FALSE;
  }

  GstBuffer *backdrop = gst_hdr_buffer_stand_in (black, frame->buffer);

  if (!gst_hdr_buffer_is_stand_in (frame->buffer))
    gst_buffer_remove_meta (
        backdrop, &gst_buffer_get_custom_meta (backdrop, GST_HDR_STAND_IN_META)->meta);
  replace_buffer (frame, backdrop);
  g_ptr_array_add (graphics, graphic);
  return TRUE;
}

static gboolean
load_graphic (Frame *frame, GstHdrKeyerPad *pad)
{
  GstHdrKeyer *keyer = frame->keyer;
  const GstHdrOnFault policy = frame->settings.on_fault;
  const gboolean holds = policy == GST_HDR_ON_FAULT_HOLD;
  g_auto (GstHdrSelection) selection = { 0 };
  GstHdrKeyerPadSettings latest;

  gst_hdr_settings_read (pad, &latest, sizeof latest);
  gst_hdr_timing_select (keyer->timing, GST_PAD (pad), latest.repeat, &selection);
  if (gst_hdr_keyer_pad_load (pad, &selection, &frame->error)) {
    gst_hdr_fault_end (&pad->fault, keyer, GST_BUFFER_PTS (frame->buffer));
    return TRUE;
  }
  frame->has_fault = TRUE;
  if (!holds && policy != GST_HDR_ON_FAULT_BLACK && !gst_hdr_timing_is_live (keyer->timing))
    return FALSE;
  gst_hdr_fault_add (&pad->fault, keyer, frame->error,
      holds ? "Until that ends, the graphic's last good picture is held"
            : "Until that ends, the graphic is left out");
  g_clear_error (&frame->error);
  if (!holds)
    gst_hdr_graphic_clear (&pad->graphic);
  return TRUE;
}

static gint
compare_zorder (gconstpointer a, gconstpointer b)
{
  const guint first = (*(GstHdrKeyerPad *const *) a)->settings.zorder;
  const guint second = (*(GstHdrKeyerPad *const *) b)->settings.zorder;

  return (first > second) - (first < second);
}

/* Adds the frame's graphics to any that are in the array, and keys them all. */
static gboolean
key_graphics (Frame *frame, GPtrArray *graphics)
{
  GstHdrKeyer *keyer = frame->keyer;

  for (guint i = 0; i < frame->pads->len; i++)
    if (!load_graphic (frame, frame->pads->pdata[i]))
      return FALSE;
  g_ptr_array_sort (frame->pads, compare_zorder);
  for (guint i = 0; i < frame->pads->len; i++) {
    GstHdrKeyerPad *pad = frame->pads->pdata[i];

    gst_hdr_keyer_pad_place (pad, &keyer->output.info);
    g_ptr_array_add (graphics, &pad->graphic);
  }
  if (!gst_hdr_blend_prepare (&keyer->blend, graphics, &keyer->output))
    return TRUE;
  make_writable (frame);
  return gst_hdr_blend_apply (
      &keyer->blend, graphics, &keyer->output, frame->buffer, &frame->error);
}

static gboolean
compose (Frame *frame)
{
  GstHdrKeyer *keyer = frame->keyer;
  g_autoptr (GPtrArray) graphics = g_ptr_array_sized_new (frame->pads->len + 1);
  gboolean is_held = FALSE;

  if (!gst_hdr_keyer_follow_caps (keyer, frame->programme, &frame->error) ||
      !gst_hdr_buffer_check (frame->buffer, &keyer->output, &frame->error))
    return replace_programme (frame, &is_held) && (is_held || key_graphics (frame, graphics));
  gst_hdr_fault_end (&frame->programme->fault, keyer, GST_BUFFER_PTS (frame->buffer));
  gst_hdr_stand_in_reset (&keyer->stand_in, NULL);
  g_atomic_int_set (&keyer->is_running, TRUE);

  const gboolean is_keyed = squeeze (frame, graphics) && key_graphics (frame, graphics);

  gst_hdr_graphic_release (&frame->programme->graphic);
  if (is_keyed && frame->settings.on_fault == GST_HDR_ON_FAULT_HOLD)
    gst_hdr_stand_in_reset (&keyer->stand_in, frame->buffer);
  return is_keyed;
}

/* It comes last, so that it also takes a held frame to black. */
static gboolean
fade (Frame *frame)
{
  const GstHdrKeyer *keyer = frame->keyer;
  GstHdrFrame mapped;

  if (frame->settings.fade <= 0)
    return TRUE;
  make_writable (frame);
  if (!gst_hdr_frame_try_map (
          &mapped, &keyer->output, frame->buffer, GST_MAP_READWRITE, &frame->error))
    return FALSE;
  hdr_fade_picture (keyer->worker.engine, keyer->worker.kernels, &mapped.picture,
      keyer->output.color.range, frame->settings.fade);
  gst_hdr_frame_unmap (&mapped);
  return TRUE;
}

/* Lets controllers set the properties for this frame, and lists the graphics' pads. */
static gboolean
sync_pad (GstElement *element, GstPad *pad, gpointer data)
{
  const Frame *frame = data;

  gst_hdr_settings_sync (pad, frame->stream_time);
  if (GST_IS_HDR_KEYER_PAD (pad) && pad != GST_PAD (frame->programme))
    g_ptr_array_add (frame->pads, gst_object_ref (pad));
  return TRUE;
}

gboolean
gst_hdr_keyer_make_frame (GstHdrKeyer *keyer, GstHdrKeyerPad *programme, GstBuffer **buffer)
{
  g_autoptr (GPtrArray) pads = g_ptr_array_new_with_free_func (gst_object_unref);
  const GstClockTime start = gst_util_get_timestamp ();
  Frame frame = { keyer, programme, *buffer, GST_CLOCK_TIME_NONE, pads };

  if (keyer->segment.format == GST_FORMAT_TIME)
    frame.stream_time =
        gst_segment_to_stream_time (&keyer->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (*buffer));
  gst_hdr_settings_sync (keyer, frame.stream_time);
  gst_element_foreach_sink_pad (GST_ELEMENT (keyer), sync_pad, &frame);
  if (gst_hdr_keyer_settings (keyer).emit_signals)
    g_signal_emit_by_name (keyer, "samples-selected", &keyer->segment, GST_BUFFER_PTS (*buffer),
        GST_BUFFER_DTS (*buffer), GST_BUFFER_DURATION (*buffer), NULL);
  frame.settings = gst_hdr_keyer_settings (keyer);
  gst_hdr_worker_prepare (&keyer->worker, frame.settings.n_threads);

  const gboolean is_made = compose (&frame) && fade (&frame);

  gst_hdr_worker_count (&keyer->worker, 1, frame.has_fault);
  gst_hdr_worker_add_time (&keyer->worker, start);
  if (!is_made)
    gst_hdr_post_error (keyer, frame.error);
  g_clear_error (&frame.error);
  *buffer = frame.buffer;
  return is_made;
}
