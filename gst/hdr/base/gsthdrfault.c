/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrfault.h"

#include "hdr/settings/gsthdrenums.h"
#include "hdr/settings/gsthdrsettings.h"

static GST_HDR_DEFINE_ENUM (on_fault_get_type, "GstHdrOnFault",
    { GST_HDR_ON_FAULT_AUTO, "Black once a live stream is running, else error", "auto" },
    { GST_HDR_ON_FAULT_ERROR, "Stop with an error", "error" },
    { GST_HDR_ON_FAULT_BLACK, "Go on, with black in place of each bad frame", "black" },
    { GST_HDR_ON_FAULT_HOLD, "Go on, with the last good frame in place of each bad one", "hold" });

GParamSpec *
gst_hdr_on_fault_param_spec (void)
{
  return g_param_spec_enum ("on-fault", "On fault",
      "What to do with a buffer or caps that cannot be used. With black or hold, a meter passes "
      "them on, a scope says that it has no picture, and an encoder skips them",
      on_fault_get_type (), GST_HDR_ON_FAULT_AUTO, GST_HDR_UNCONTROLLED_FLAGS);
}

GstHdrOnFault
gst_hdr_on_fault_resolve (GstHdrOnFault policy, GstPad *sinkpad, gboolean is_running)
{
  if (policy != GST_HDR_ON_FAULT_AUTO)
    return policy;

  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean is_live = FALSE;

  if (is_running && gst_pad_peer_query (sinkpad, query))
    gst_query_parse_latency (query, &is_live, NULL, NULL);
  return is_live ? GST_HDR_ON_FAULT_BLACK : GST_HDR_ON_FAULT_ERROR;
}

void
gst_hdr_fault_add (GstHdrFault *fault, gpointer element, const GError *cause, const gchar *effect)
{
  if (fault->n_frames++ > 0)
    return;
  fault->cause = g_strdup (cause->message);
  gst_element_message_full (element, GST_MESSAGE_WARNING, cause->domain, cause->code,
      g_strdup_printf ("%s %s, as \"on-fault\" allows.", cause->message, effect), NULL, __FILE__,
      GST_FUNCTION, __LINE__);
}

void
gst_hdr_fault_end (GstHdrFault *fault, gpointer element, GstClockTime timestamp)
{
  if (fault->n_frames == 0)
    return;
  gst_element_post_message (element,
      gst_message_new_element (element,
          gst_structure_new ("hdr-fault-ended", "timestamp", G_TYPE_UINT64, timestamp, "frames",
              G_TYPE_UINT64, fault->n_frames, "cause", G_TYPE_STRING, fault->cause, NULL)));
  gst_hdr_fault_clear (fault);
}

void
gst_hdr_fault_clear (GstHdrFault *fault)
{
  g_free (fault->cause);
  *fault = (GstHdrFault){ 0 };
}

gboolean
gst_hdr_buffer_is_gap (GstBuffer *buffer)
{
  return GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP) && gst_buffer_get_size (buffer) == 0;
}
