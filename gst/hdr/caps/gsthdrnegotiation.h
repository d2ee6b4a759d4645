/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Chooses a converter's output caps from what it can make and what downstream takes. */
#pragma once

#include "hdr/caps/gsthdrstream.h"

G_BEGIN_DECLS

#define GST_HDR_MAX_TARGETS 16

/* The name of a custom query that goes upstream before there is any input. Its field `caps` holds
 * fixed caps with no colorimetry. A converter whose settings decide the signal fills that in. */
#define GST_HDR_EXPECTED_CAPS_QUERY "gst-hdr-expected-caps"

typedef struct {
  GstVideoColorimetry tags[GST_HDR_MAX_TARGETS]; /* only the transfer and the primaries count */
  guint n_tags;
  /* The recipe can reach any D65 primaries, so downstream may ask for BT.601 or P3. */
  gboolean any_primaries;
  /* SDR curves are told apart, so downstream must take the very one in the tag. */
  gboolean exact_curve;
  /* Input that already is the target is not changed, so it keeps its range and matrix too. */
  gboolean passes_through;
  /* Except that Y'CbCr becomes narrow (BT.2408 2.4). */
  gboolean narrows;
  /* The property to name if downstream takes none of these; "target" if NULL. */
  const gchar *property;
  /* No property chooses the signal, so the cure is another element. */
  gboolean is_fixed;
  gint mode; /* for an element that also chooses the size, scan and rate; otherwise 0 */
  GstHdrMetadata pq_metadata; /* for PQ output */
} GstHdrTargets;

/* Adds a signal, unless it is there. If the input already is that signal, its own tag is used. */
void gst_hdr_targets_add (GstHdrTargets *targets, GstHdrSignal signal, const GstHdrStream *input);

typedef struct {
  GstHdrTargets targets;
  GstHdrRange range;
  GstHdrMatrix matrix;
  gboolean is_opaque; /* the picture has no key, even if the input's format has alpha */
} GstHdrRequest;

/* This ignores pq_metadata, which has no part in whether a request can be met. */
gboolean gst_hdr_request_equal (const GstHdrRequest *a, const GstHdrRequest *b);

/* The caps with everything that a converter can change left open. */
GstCaps *gst_hdr_caps_open (const GstCaps *caps);

/* Fixed output caps, or NULL and an error. `relabelled` tells that an element further on wants
 * another signal, and that one in between, such as videoconvert, would only change the label. */
GstCaps *gst_hdr_negotiate (const GstHdrRequest *request, const GstCaps *in_caps,
    const GstHdrStream *input, GstCaps *downstream, gboolean *relabelled, GError **error);

G_END_DECLS
