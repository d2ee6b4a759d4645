/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the parts of hdrkeyer share.
 *
 * GstVideoAggregator makes frames on a timeline of its own, and drops or repeats every input to fit
 * it. A programme must come out frame for frame, with its captions, so the keyer takes the pads
 * from that class, and does its own timing over GstAggregator's queues and thread. */
#pragma once

#include "hdr/base/gsthdrstandin.h"
#include "hdr/key/gsthdrkeyerpad.h"

G_BEGIN_DECLS

G_DECLARE_FINAL_TYPE (GstHdrKeyer, gst_hdr_keyer, GST, HDR_KEYER, GstVideoAggregator)

/* GstVideoAggregator refuses a progressive graphic over an interlaced programme, so it is skipped.
 */
#define BASE_CLASS GST_AGGREGATOR_CLASS (g_type_class_peek_static (GST_TYPE_AGGREGATOR))

typedef struct {
  guint n_threads;
  GstHdrOnFault on_fault;
} GstHdrKeyerSettings;

struct _GstHdrKeyer {
  GstVideoAggregator parent;

  GstHdrWorker worker;
  GPtrArray *pending_pads; /* object lock; pads that a launch line will ask for again */
  /* Atomic. */
  guint seek_seqnum;
  gint is_running; /* a good frame has gone out */

  /* The rest is the output thread's. */
  GstHdrBlend blend;
  GstCaps *caps; /* of the output */
  GstHdrStream output;
  guint32 segment_seqnum;
  guint n_polls;         /* for pads that are yet to be requested */
  GstClockTime position; /* the running time at the end of the last frame */
  GstHdrStandIn stand_in;
};

GstHdrKeyerSettings gst_hdr_keyer_settings (GstHdrKeyer *keyer);
/* A reference to sink_0, or NULL. */
GstHdrKeyerPad *gst_hdr_keyer_programme (GstHdrKeyer *keyer);
/* The other sink pads, the lowest first. */
GPtrArray *gst_hdr_keyer_graphics (GstHdrKeyer *keyer);
/* Gives the output the programme's caps, if they can be read and downstream takes them. */
gboolean gst_hdr_keyer_follow_caps (GstHdrKeyer *keyer, GstHdrKeyerPad *programme, GError **error);

/* Takes the event. */
gboolean gst_hdr_keyer_seek (GstHdrKeyer *keyer, GstEvent *event);
/* Follows the start or stop of a flush on sink_0, unless it is from a seek that came through here.
 */
void gst_hdr_keyer_flush_graphics (GstHdrKeyer *keyer, GstEvent *event);

void gst_hdr_keyer_install_frames (GstAggregatorClass *klass);
void gst_hdr_keyer_install_events (GstAggregatorClass *klass);
void gst_hdr_keyer_install_queries (GstAggregatorClass *klass);
void gst_hdr_keyer_init_srcpad (GstPad *srcpad);
void gst_hdr_keyer_init_programme (GstPad *sinkpad);

G_END_DECLS
