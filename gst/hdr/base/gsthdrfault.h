/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What an element does and says while its input is bad. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef enum {
  GST_HDR_ON_FAULT_AUTO,
  GST_HDR_ON_FAULT_ERROR,
  GST_HDR_ON_FAULT_BLACK,
  GST_HDR_ON_FAULT_HOLD,
} GstHdrOnFault;

GParamSpec *gst_hdr_on_fault_param_spec (void);
/* Turns auto into black or error. `is_running` tells that the pad has had a good frame. This may
 * query the pad's peer. */
GstHdrOnFault gst_hdr_on_fault_resolve (GstHdrOnFault policy, GstPad *sinkpad, gboolean is_running);

/* A run of bad frames. All zero is none. */
typedef struct {
  gchar *cause;
  guint64 n_frames;
} GstHdrFault;

/* Counts a bad frame. The first of a run posts a warning with the cause and the `effect`. */
void gst_hdr_fault_add (
    GstHdrFault *fault, gpointer element, const GError *cause, const gchar *effect);
/* At a good frame. If that ends a run, this posts `hdr-fault-ended`. */
void gst_hdr_fault_end (GstHdrFault *fault, gpointer element, GstClockTime timestamp);
void gst_hdr_fault_clear (GstHdrFault *fault);

/* Whether the buffer only marks a time at which there is no picture. */
gboolean gst_hdr_buffer_is_gap (GstBuffer *buffer);

G_END_DECLS
