/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "meter.h"

#include "common/property.h"
#include "hdr/caps/gsthdrguesses.h"

struct Meter {
  Findings *findings;
  GstPad *pad;
  GstElement *bin, *element;
  GstSample *frame; /* the one in the meter */
};

static void
read_input_status (Findings *findings, GstElement *meter)
{
  g_autoptr (GstStructure) input = NULL;

  g_object_get (meter, "input-status", &input, NULL);
  if (findings->declared.max_cll == 0 && findings->declared.max_fall == 0)
    gst_structure_get (input, "max-cll", G_TYPE_INT, &findings->declared.max_cll, "max-fall",
        G_TYPE_INT, &findings->declared.max_fall, NULL);
  if (!findings->input || findings->end == 0)
    gst_structure_take (&findings->input, g_steal_pointer (&input));
  else if (g_strcmp0 (gst_structure_get_string (input, "description"),
               gst_structure_get_string (findings->input, "description")) != 0)
    findings_add_warning (
        findings, "The tags change part of the way through. Each part was measured by its own.");
}

/* After the meter, so that it has read the caps. */
static GstPadProbeReturn
on_event (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Meter *self = data;

  if (GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS)
    read_input_status (self->findings, self->element);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
on_frame (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Meter *self = data;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  g_clear_pointer (&self->frame, gst_sample_unref);
  self->frame = gst_sample_new (info->data, caps, NULL, NULL);
  return GST_PAD_PROBE_OK;
}

/* A warning of a guess has a detail for each property that would settle it. */
static void
add_warning (Findings *findings, GstMessage *message)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GString) options = g_string_new (NULL);
  const GstStructure *guessed = NULL;

  gst_message_parse_warning (message, &error, NULL);
  gst_message_parse_warning_details (message, &guessed);
  for (gint i = 0; guessed && i < gst_structure_n_fields (guessed); i++)
    g_string_append_printf (
        options, " The option is --%s.", gst_structure_nth_field_name (guessed, i));
  findings_add_warning (findings, "%s%s", error->message, options->str);
}

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Meter *self = data;
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ELEMENT) {
    findings_add_message (self->findings, gst_message_get_structure (message), self->frame);
  } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    add_warning (self->findings, message);
  } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, NULL);
    findings_set_error (self->findings, "%s", error->message);
  }
  gst_message_unref (message);
  return GST_BUS_DROP;
}

/* The decoder has read the bitstream, so the meter need not fear that BT.2020 SDR is DVB's HLG. */
static gboolean
on_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  return gst_hdr_answer_label_query (pad, query) || gst_pad_query_default (pad, parent, query);
}

Meter *
meter_new (const Options *options, const gchar *decoder, Findings *findings)
{
  g_autofree gchar *line =
      g_strdup_printf ("%s name=first ! hdrmeter name=meter ! fakesink async=false "
                       "enable-last-sample=false",
          decoder ? decoder : "identity");
  Meter *self = g_new0 (Meter, 1);

  self->findings = findings;
  self->bin = gst_object_ref_sink (gst_parse_launch (line, NULL));
  self->element = gst_bin_get_by_name (GST_BIN (self->bin), "meter");
  self->pad = gst_object_ref_sink (gst_pad_new ("src", GST_PAD_SRC));

  g_autoptr (GstElement) first = gst_bin_get_by_name (GST_BIN (self->bin), "first");

  hdr_property_copy_all (options->meter, self->element);
  if (options->html)
    gst_pad_add_probe (
        self->element->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, on_frame, self, NULL);
  gst_pad_add_probe (
      self->element->srcpads->data, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_event, self, NULL);
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (self->bin), on_message, self, NULL);
  gst_pad_set_query_function (self->pad, on_query);
  gst_pad_link_full (self->pad, first->sinkpads->data, GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_set_active (self->pad, TRUE);
  gst_element_set_state (self->bin, GST_STATE_PLAYING);
  gst_pad_push_event (self->pad, gst_event_new_stream_start ("check"));
  return self;
}

void
meter_use_ictcp (Meter *self)
{
  gint given;

  g_object_get (self->element, "input-matrix", &given, NULL);
  if (given == 0)
    gst_util_set_object_arg (G_OBJECT (self->element), "input-matrix", "ictcp");
}

void
meter_push (Meter *self, GstCaps *caps, GstBuffer *buffer, gboolean follows_hole)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (self->pad);
  const GstClockTime end = self->findings->end;
  GstSegment segment;

  if (!current || !gst_caps_is_equal (caps, current))
    gst_pad_push_event (self->pad, gst_event_new_caps (caps));
  if (!current) {
    gst_segment_init (&segment, GST_FORMAT_TIME);
    gst_pad_push_event (self->pad, gst_event_new_segment (&segment));
  }
  if (follows_hole && GST_BUFFER_PTS (buffer) > end)
    gst_pad_push_event (self->pad, gst_event_new_gap (end, GST_BUFFER_PTS (buffer) - end));

  const GstFlowReturn flow = gst_pad_push (self->pad, buffer);

  if (flow != GST_FLOW_OK)
    findings_set_error (
        self->findings, "The meter refuses its pictures (%s).", gst_flow_get_name (flow));
}

void
meter_close (Meter *self)
{
  gst_pad_push_event (self->pad, gst_event_new_eos ());
  gst_element_set_state (self->bin, GST_STATE_NULL);
  g_clear_pointer (&self->frame, gst_sample_unref);
  gst_object_unref (self->pad);
  gst_object_unref (self->element);
  gst_object_unref (self->bin);
  g_free (self);
}
