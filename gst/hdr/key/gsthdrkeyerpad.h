/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A sink pad of hdrkeyer: its settings, what its caps say, and which picture is due. */
#pragma once

#include <gst/video/gstvideoaggregator.h>

#include "hdr/base/gsthdrfault.h"
#include "hdr/key/gsthdrblend.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (gst_hdr_keyer_debug);

#define GST_TYPE_HDR_KEYER_PAD (gst_hdr_keyer_pad_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrKeyerPad, gst_hdr_keyer_pad, GST, HDR_KEYER_PAD, GstVideoAggregatorPad)

typedef struct {
  GstHdrOverrides input;
  gint xpos, ypos; /* in the programme's pixels */
  gdouble alpha;   /* 0..1 */
  HdrMethod method;
  gdouble reference_white; /* cd/m2 */
} GstHdrKeyerPadSettings;

/* In running time. Either end may be unknown. */
typedef struct {
  GstClockTime start, end;
} GstHdrInterval;

struct _GstHdrKeyerPad {
  GstVideoAggregatorPad parent;

  GstPadChainFunction parent_chain;
  /* Atomic. */
  guint flush_seqnum; /* of the latest flush, real or not */
  gint n_own_flushes; /* starts and stops of those that the keyer made; odd during one */
  gint was_linked;
  gint has_jumped; /* a real flush has come since the last frame */

  GstQuery *placeholder; /* holds a serialized query's place in the queue */
  GMutex query_lock;
  GstQuery *query; /* until the output thread has dealt with it */
  gboolean is_answered;

  /* The rest is the output thread's. */
  GstHdrActiveSettings settings; /* a GstHdrKeyerPadSettings */
  GstHdrGuesses warned;
  GstCaps *caps; /* of the buffers to come */
  GstHdrFault fault;

  GstBuffer *buffer; /* the picture that is due */
  GstCaps *buffer_caps;
  GstHdrInterval interval;
  gboolean is_settled; /* no other picture can be due for this frame */
  guint n_missed;      /* frames since a picture last came */

  GstCaps *read_caps; /* what the next two are from */
  GstHdrStream stream;
  GError *caps_error;

  GstHdrGraphic graphic;
};

gboolean gst_hdr_keyer_pad_is_programme (gpointer pad);
GstHdrInterval gst_hdr_keyer_pad_interval_of (GstHdrKeyerPad *pad, GstBuffer *buffer);

/* Takes the latest settings, and reads the caps with them into `stream` or `caps_error`. */
gboolean gst_hdr_keyer_pad_read_caps (GstHdrKeyerPad *pad, GstCaps *caps);

/* For a graphic: takes the pictures that are due by the programme's frame, and returns is_settled.
 */
gboolean gst_hdr_keyer_pad_advance (GstHdrKeyerPad *pad, GstHdrInterval frame);
/* Whether a live programme should give the next picture until its deadline. */
gboolean gst_hdr_keyer_pad_is_awaited (GstHdrKeyerPad *pad);
/* Puts the picture that is due, or none, in `graphic`. A bad one leaves the picture before it. */
gboolean gst_hdr_keyer_pad_load (GstHdrKeyerPad *pad, GstHdrInterval frame, GError **error);
void gst_hdr_keyer_pad_finish_frame (GstHdrKeyerPad *pad, GstHdrInterval frame);

/* A flush that the keyer made must not stop the graphic's source. Count before handing the base
 * class a buffer or an event; if such a flush turns it away, the second function waits for the end
 * of the flush and returns TRUE to have it tried again. While the count is odd, hand over nothing:
 * a new stream or a real flush reopens the pad, and a buffer that then waited for room would hold
 * the lock that the end of the flush needs. */
gint gst_hdr_keyer_pad_count_own_flushes (GstHdrKeyerPad *pad);
gboolean gst_hdr_keyer_pad_wait_for_flush (GstHdrKeyerPad *pad, GstFlowReturn flow, gint count);

/* Forgets the stream. */
void gst_hdr_keyer_pad_reset (GstHdrKeyerPad *pad);

G_END_DECLS
