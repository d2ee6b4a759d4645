/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the parts of hdrkeyer share. To its programme the keyer is a filter: each frame is keyed in
 * place, on the thread that brings it. The graphics wait in GstHdrTiming.
 *
 *   gsthdrkeyer.c            properties, pads and states
 *   gsthdrkeyer-programme.c  the programme's buffers, events and queries
 *   gsthdrkeyer-frame.c      the work on one frame
 *
 * Each of these files uses only those below it. */
#pragma once

#include "hdr/base/gsthdrqos.h"
#include "hdr/base/gsthdrstandin.h"
#include "hdr/key/gsthdrkeyerpad.h"

G_BEGIN_DECLS

G_DECLARE_FINAL_TYPE (GstHdrKeyer, gst_hdr_keyer, GST, HDR_KEYER, GstElement)

typedef struct {
  guint n_threads;
  GstHdrOnFault on_fault;
  gdouble fade; /* 0..1 */
  gboolean qos, emit_signals;
  GstHdrLatencySettings timing;
} GstHdrKeyerSettings;

struct _GstHdrKeyer {
  GstElement parent;

  GstPad *srcpad;
  GstHdrWorker worker;
  GstHdrTiming *timing;
  GstHdrQos qos;
  gint is_running; /* atomic; a good frame has gone out */

  GRecMutex pads_lock;     /* held while a pad is requested or released */
  GPtrArray *pending_pads; /* that a launch line will ask for again */
  guint last_number;       /* the highest that a pad has had */
  GstClockID programme_timeout;

  /* The rest is for the programme's thread. */
  GstSegment segment;
  GstCaps *input_caps, *caps; /* for the programme's latest, and in force on the output */
  GstHdrStream output;
  GstBuffer *deferred; /* a frame whose graphic comes after it on the same thread */
  gboolean is_discont;
  GstHdrBlend blend;
  GstHdrStandIn stand_in, backdrop;
};

static inline GstHdrKeyerSettings
gst_hdr_keyer_settings (GstHdrKeyer *keyer)
{
  GstHdrKeyerSettings settings;

  gst_hdr_settings_read (keyer, &settings, sizeof settings);
  return settings;
}

void gst_hdr_keyer_init_srcpad (GstPad *srcpad);
void gst_hdr_keyer_init_programme (GstPad *sinkpad);

/* Gives the output the programme's caps, if they can be read and downstream takes them. */
gboolean gst_hdr_keyer_follow_caps (GstHdrKeyer *keyer, GstHdrKeyerPad *programme, GError **error);
/* Turns a frame of the programme into the output, which may be another buffer. On failure it has
 * posted an error. */
gboolean gst_hdr_keyer_make_frame (
    GstHdrKeyer *keyer, GstHdrKeyerPad *programme, GstBuffer **buffer);

G_END_DECLS
