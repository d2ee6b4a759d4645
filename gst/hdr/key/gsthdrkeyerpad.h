/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The sink pads of hdrkeyer: their settings, and how they read their pictures. */
#pragma once

#include "hdr/base/gsthdrfault.h"
#include "hdr/key/gsthdrblend.h"
#include "hdr/key/gsthdrtiming.h"

G_BEGIN_DECLS

/* sink_N. */
#define GST_TYPE_HDR_KEYER_PAD (gst_hdr_keyer_pad_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrKeyerPad, gst_hdr_keyer_pad, GST, HDR_KEYER_PAD, GstPad)

/* key_N. */
#define GST_TYPE_HDR_KEY_PAD (gst_hdr_key_pad_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrKeyPad, gst_hdr_key_pad, GST, HDR_KEY_PAD, GstPad)

typedef struct {
  GstHdrOverrides input;
  gint xpos, ypos;    /* in the programme's pixels */
  gint width, height; /* the same; -1 keeps the shape */
  gdouble alpha;      /* 0..1 */
  guint zorder;
  HdrMethod method;
  gdouble reference_white; /* cd/m2 */
  GstHdrRepeat repeat;
} GstHdrKeyerPadSettings;

/* All of this is for the programme's thread. */
struct _GstHdrKeyerPad {
  GstPad parent;

  GstHdrActiveSettings active;
  GstHdrKeyerPadSettings settings; /* those that place the picture */
  GstHdrGuesses warned;
  GstHdrFault fault;

  GstCaps *read_caps; /* what the next two are from */
  GstHdrStream stream;
  GError *caps_error;

  GstHdrGraphic graphic;
};

/* Takes the latest settings, and reads the caps with them into `stream` or `caps_error`. */
gboolean gst_hdr_keyer_pad_read_caps (GstHdrKeyerPad *pad, GstCaps *caps);
/* Puts the selected picture, or none, in `graphic`. A bad one leaves the picture before it. */
gboolean gst_hdr_keyer_pad_load (
    GstHdrKeyerPad *pad, const GstHdrSelection *selection, GError **error);
/* Gives `graphic` its place, size and mapping on this programme. */
void gst_hdr_keyer_pad_place (GstHdrKeyerPad *pad, const GstVideoInfo *programme);
/* Forgets the stream of either kind of pad. */
void gst_hdr_keyer_pad_reset (GstPad *pad);

G_END_DECLS
