/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/reformat/gsthdrinputs.h"

#include "hdr/base/gsthdrqos.h"
#include "hdr/reformat/gsthdrraster.h"

/* Beyond this, a time is not meant, and sums with it could overflow. */
#define MAX_TIME (G_GUINT64_CONSTANT (1) << 61)

static gboolean
has_flag (GstBuffer *buffer, guint flag)
{
  return buffer && (GST_BUFFER_FLAGS (buffer) & flag) != 0;
}

gint
gst_hdr_inputs_first_field (GstHdrInputs *inputs, GstBuffer *buffer, const GstVideoInfo *info)
{
  const GstVideoFieldOrder order = GST_VIDEO_INFO_FIELD_ORDER (info);

  if (!GST_VIDEO_INFO_IS_INTERLACED (info) || info->height < 2 ||
      (buffer && info->interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED &&
          !has_flag (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED)))
    return HDR_NO_FIELD;
  if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    return order == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  /* Pull-down changes the order from frame to frame, whatever the caps say. */
  inputs->has_flags |= has_flag (buffer, GST_VIDEO_BUFFER_FLAG_RFF) ||
      (order == GST_VIDEO_FIELD_ORDER_UNKNOWN &&
          has_flag (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF));
  if (inputs->has_flags)
    return !has_flag (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
  if (order == GST_VIDEO_FIELD_ORDER_UNKNOWN)
    return gst_hdr_usual_first_field (info->height);
  return order == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
}

static gint
count_halves (GstBuffer *buffer, const GstVideoInfo *info, gint64 duration)
{
  const gboolean repeats = has_flag (buffer, GST_VIDEO_BUFFER_FLAG_RFF);

  if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    return 1;
  if (GST_VIDEO_INFO_IS_INTERLACED (info))
    return has_flag (buffer, GST_VIDEO_BUFFER_FLAG_ONEFIELD) ? 1 : 2 + repeats;
  /* A decoder may leave the flag on film that it has already timed as film. */
  return 2 +
      (repeats && (gdouble) duration * info->fps_n / info->fps_d > 1.4 * (gdouble) GST_SECOND);
}

GstHdrInput *
gst_hdr_inputs_add (GstHdrInputs *inputs, GstBuffer *buffer, const GstVideoInfo *info)
{
  const gboolean is_field = info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  const gint first_field = gst_hdr_inputs_first_field (inputs, buffer, info);
  /* Some sources give a field its frame's duration. */
  const gint64 duration = GST_BUFFER_DURATION (buffer) > GST_HDR_MAX_FRAME_SECONDS * GST_SECOND ||
          (is_field && info->fps_n)
      ? 0
      : (gint64) GST_BUFFER_DURATION (buffer);
  const gint n_halves = count_halves (buffer, info, duration);
  GstHdrInput *input = g_new (GstHdrInput, 1);

  *input = (GstHdrInput){ buffer,
    { GST_BUFFER_PTS (buffer) > MAX_TIME ? GST_HDR_NO_TIME : (gint64) GST_BUFFER_PTS (buffer),
        duration, n_halves, n_halves == 3 && first_field == HDR_NO_FIELD },
    is_field ? GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (buffer) : first_field,
    first_field == HDR_NO_FIELD && !is_field, gst_hdr_buffer_is_second_field (buffer, info) };
  g_queue_push_tail (&inputs->waiting, input);
  return input;
}

static void
free_input (gpointer data)
{
  GstHdrInput *input = data;

  if (input->is_mapped)
    gst_hdr_frame_unmap (&input->frame);
  gst_clear_buffer (&input->buffer);
  g_free (input);
}

static gint
count_fields_after_first (const GQueue *queue)
{
  gint n = 0;

  for (const GList *link = queue->head->next; link; link = link->next)
    n += ((GstHdrInput *) link->data)->arrival.n_halves;
  return n;
}

gboolean
gst_hdr_inputs_see_ahead (const GstHdrInputs *inputs)
{
  return count_fields_after_first (&inputs->waiting) >= HDR_DEINTERLACE_REACH;
}

void
gst_hdr_inputs_advance (GstHdrInputs *inputs)
{
  g_queue_push_tail_link (&inputs->past, g_queue_pop_head_link (&inputs->waiting));
}

void
gst_hdr_inputs_forget (GstHdrInputs *inputs, gint n_fields)
{
  while (inputs->past.head && count_fields_after_first (&inputs->past) >= n_fields)
    free_input (g_queue_pop_head (&inputs->past));
}

void
gst_hdr_inputs_clear (GstHdrInputs *inputs)
{
  g_queue_clear_full (&inputs->past, free_input);
  g_queue_clear_full (&inputs->waiting, free_input);
}

const GstHdrFrame *
gst_hdr_input_map (GstHdrInput *input, GstElement *element, const GstHdrStream *stream)
{
  if (!input->is_mapped)
    input->is_mapped =
        gst_hdr_frame_map (&input->frame, element, stream, input->buffer, GST_MAP_READ);
  return input->is_mapped ? &input->frame : NULL;
}

/* The input after this one, or with a `step` of -1 the one before, if it follows without a break.
 */
static GstHdrInput *
find_neighbour (const GstHdrInputs *inputs, GstHdrInput *input, gint step)
{
  const gint n_past = (gint) inputs->past.length,
             place = g_queue_index ((GQueue *) &inputs->past, input);
  const gint index =
      step + (place >= 0 ? place : n_past + g_queue_index ((GQueue *) &inputs->waiting, input));
  GstHdrInput *other = index < n_past
      ? g_queue_peek_nth ((GQueue *) &inputs->past, index)
      : g_queue_peek_nth ((GQueue *) &inputs->waiting, index - n_past);

  return other && !GST_BUFFER_IS_DISCONT ((step > 0 ? other : input)->buffer) ? other : NULL;
}

GstHdrInput *
gst_hdr_inputs_find_field (const GstHdrInputs *inputs, GstHdrInput *input, gint n, gint *field)
{
  *field = (input->first_field + n) & 1;
  while (input && n < 0 && (input = find_neighbour (inputs, input, -1)))
    n += input->arrival.n_halves;
  while (input && n >= input->arrival.n_halves) {
    n -= input->arrival.n_halves;
    input = find_neighbour (inputs, input, 1);
  }
  return input && (input->is_whole || ((input->first_field + n) & 1) == *field) ? input : NULL;
}
