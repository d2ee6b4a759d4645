/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Brings a keyer's graphics into step with its programme. Each graphic's thread fills a short
 * queue, and the programme's thread waits for those queues as long as a frame may. */
#pragma once

#include "hdr/key/gsthdrtrack.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (gst_hdr_keyer_debug);

typedef struct GstHdrTiming GstHdrTiming;

/* It keeps no reference to the element, whose pad sink_0 is the programme. */
GstHdrTiming *gst_hdr_timing_new (GstElement *element);
void gst_hdr_timing_free (GstHdrTiming *timing);
/* Forgets every stream. No pad may be active. */
void gst_hdr_timing_reset (GstHdrTiming *timing);
void gst_hdr_timing_set_playing (GstHdrTiming *timing, gboolean is_playing);

/* Takes over the data that comes to a pad, as the fill or the key of graphic `number`. */
void gst_hdr_timing_add_pad (GstHdrTiming *timing, GstPad *pad, guint number, gboolean is_key);
/* The pad must be inactive. While the element runs, a fill that loses its key stays off air. */
void gst_hdr_timing_remove_pad (GstHdrTiming *timing, GstPad *pad);

/* The element's properties of the same names. Times are in nanoseconds. */
typedef struct {
  guint64 latency, min_upstream_latency;
  gboolean force_live;
} GstHdrLatencySettings;

void gst_hdr_timing_set_latency (GstHdrTiming *timing, const GstHdrLatencySettings *settings);
/* Answers a latency query for the output. */
gboolean gst_hdr_timing_query_latency (GstHdrTiming *timing, GstQuery *query);
/* Sends an event from downstream to the programme, and a seek or a latency to the graphics too.
 * It takes the event. */
gboolean gst_hdr_timing_send_upstream (GstHdrTiming *timing, GstEvent *event);

/* Takes note of any event on the programme's pad. */
void gst_hdr_timing_follow_programme (GstHdrTiming *timing, GstEvent *event);
/* As for a flush, when that pad is deactivated or activated. */
void gst_hdr_timing_set_flushing (GstHdrTiming *timing, gboolean is_flushing);

/* The rest is for the programme's thread. */

/* Goes on to a frame with this timestamp and duration, either of which may be unknown. `caps` give
 * its rate. Graphics run on through a frame that is never waited for. */
void gst_hdr_timing_start_frame (
    GstHdrTiming *timing, GstClockTime pts, GstClockTime duration, const GstCaps *caps);

typedef enum {
  GST_HDR_WAIT_DONE,
  GST_HDR_WAIT_FLUSHING,
  GST_HDR_WAIT_OWN_THREAD, /* a graphic is missing that only the caller's thread can bring */
} GstHdrWaitResult;

/* Waits for that frame's graphics: when live until its deadline, and otherwise until they come. */
GstHdrWaitResult gst_hdr_timing_wait (GstHdrTiming *timing);
gboolean gst_hdr_timing_is_live (GstHdrTiming *timing);

/* What a graphic shows on the frame. Without a fill it shows nothing. */
typedef struct {
  GstHdrPicture fill, key;
  GstPad *key_pad; /* if there is a key */
  gboolean is_still;
} GstHdrSelection;

void gst_hdr_timing_select (
    GstHdrTiming *timing, GstPad *fill_pad, GstHdrRepeat repeat, GstHdrSelection *selection);
void gst_hdr_selection_clear (GstHdrSelection *selection);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstHdrSelection, gst_hdr_selection_clear)

G_END_DECLS
