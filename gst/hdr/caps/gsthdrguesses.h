/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The warnings for what an element has to assume about its input. */
#pragma once

#include "hdr/caps/gsthdrstream.h"

G_BEGIN_DECLS

/* Posts one warning, on the pad's element, for the guesses that are not yet in `warned`. */
void gst_hdr_warn_of_guesses (GstPad *sinkpad, const GstHdrStream *input, GstHdrGuesses *warned);

/* For the source pad of an element that chose the label in its caps: answers the query by which an
 * element further on learns that it can trust the label. FALSE for any other query. */
gboolean gst_hdr_answer_label_query (GstPad *srcpad, GstQuery *query);
/* The same, for a label that is not in a pad's caps. */
gboolean gst_hdr_answer_label_query_with (GstQuery *query, const gchar *colorimetry);

G_END_DECLS
