/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrsync's caps. The two sides differ only in their frame rate. */
#pragma once

#include "hdr/caps/gsthdrstream.h"

G_BEGIN_DECLS

typedef struct {
  gint n, d; /* n is 0 if the rate is not known */
} GstHdrRate;

/* The usual frame rate whose frames last most nearly this many nanoseconds. */
GstHdrRate gst_hdr_rate_nearest (gint64 period);
/* Reads the layout and range, whatever the signal is said to be. */
gboolean gst_hdr_sync_read_caps (GstHdrStream *stream, const GstCaps *caps, GError **error);

/* Answers a caps query on one pad from the peer of the `other`. */
gboolean gst_hdr_sync_answer_caps (GstPad *other, GstQuery *query);
/* The caps that downstream takes for pictures with `input` caps, at the rate nearest to `rate`.
 * NULL if there are none. The rate must be known. */
GstCaps *gst_hdr_sync_output_caps (GstPad *srcpad, const GstCaps *input, GstHdrRate rate);
/* Fixed caps to start with before any input. NULL unless the neighbours settle the size and the
 * rate between them. */
GstCaps *gst_hdr_sync_starting_caps (GstPad *sinkpad, GstPad *srcpad);

G_END_DECLS
