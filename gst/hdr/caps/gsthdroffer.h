/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Weighs the formats and colorimetries that one structure of downstream's caps allows. */
#pragma once

#include "hdr/caps/gsthdrnegotiation.h"

G_BEGIN_DECLS

typedef struct {
  const HdrFormat *format; /* NULL until there is an offer */
  GstVideoColorimetry tag;
  const gchar *spelling; /* of the tag, in the structure; NULL if that names none */
  guint cost;            /* see gsthdrscore.h */
} GstHdrOffer;

/* Replaces `best` if the structure allows a cheaper way to put out `target`. */
gboolean gst_hdr_offer_improve (GstHdrOffer *best, const GstHdrRequest *request,
    const GstVideoColorimetry *target, const GstHdrStream *input, const GstStructure *structure);

G_END_DECLS
