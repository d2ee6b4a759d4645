/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The base of the still-image decoders: it finds the files in the stream, negotiates the output,
 * and converts each picture to it. A subclass reads one whole file from memory. */
#pragma once

#include <gst/video/gstvideodecoder.h>

#include "convert/plan.h"
#include "hdr/base/gsthdrworker.h"
#include "hdr/caps/gsthdrlosses.h"
#include "hdr/caps/gsthdrnegotiation.h"
#include "hdr/stills/gsthdrsplitter.h"

G_BEGIN_DECLS

#define GST_TYPE_HDR_STILL_DEC (gst_hdr_still_dec_get_type ())
#define GST_HDR_STILL_DEC(obj)                                                                     \
  (G_TYPE_CHECK_INSTANCE_CAST ((obj), GST_TYPE_HDR_STILL_DEC, GstHdrStillDec))
#define GST_HDR_STILL_DEC_CLASS(klass)                                                             \
  (G_TYPE_CHECK_CLASS_CAST ((klass), GST_TYPE_HDR_STILL_DEC, GstHdrStillDecClass))
#define GST_HDR_STILL_DEC_GET_CLASS(obj)                                                           \
  (G_TYPE_INSTANCE_GET_CLASS ((obj), GST_TYPE_HDR_STILL_DEC, GstHdrStillDecClass))

typedef struct {
  guint n_threads;
  gint max_errors;
  GstHdrLosses allowed_losses;
} GstHdrStillDecSettings;

typedef struct {
  GstVideoDecoder parent;

  /* For decode (). */
  GstHdrSettings settings;
  GstHdrWorker worker;
  GstHdrScratch scratch;
  GstHdrStream output; /* after gst_hdr_still_dec_negotiate () */

  /*< private >*/
  GstHdrSplitter splitter;
  GstVideoCodecState *input_state;
  GstHdrStill still; /* the picture that is being decoded */
  GstHdrScratch full_chroma;
  HdrPlan *plan;
  gint n_errors; /* in a row */
  gboolean has_input;
  GHashTable *warned; /* of texts */
  GstHdrLosses warned_losses;
  GstPadChainFunction parent_chain;
} GstHdrStillDec;

typedef struct {
  GstVideoDecoderClass parent_class;

  const GstHdrFileType *file_type;
  GstDebugCategory *debug_category;
  /* Reads the file, calls gst_hdr_still_dec_negotiate (), and ends in gst_hdr_still_dec_render ().
   * A fault in the file or the caps sets the error. */
  GstFlowReturn (*decode) (GstHdrStillDec *dec, const guint8 *data, gsize size,
      GstVideoCodecFrame *frame, GError **error);
} GstHdrStillDecClass;

GType gst_hdr_still_dec_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrStillDec, gst_object_unref)

/* What a decoder can make of a picture. */
typedef struct {
  GstVideoFormat format; /* the best, if downstream takes it */
  GstVideoColorimetry tag;
  GstHdrTargets targets;
  /* The signal is the decoder's choice, so static metadata goes only on PQ. Otherwise it is the
   * file's, and the metadata goes on as it is. */
  gboolean makes_signal;
} GstHdrStillOffer;

gboolean gst_hdr_still_dec_negotiate (
    GstHdrStillDec *dec, const GstHdrStill *still, const GstHdrStillOffer *offer, GError **error);
/* Fills the frame's output buffer. The recipe ends in the components of `output`. */
GstFlowReturn gst_hdr_still_dec_render (GstHdrStillDec *dec, const HdrFrame *picture,
    HdrRange range, const HdrRecipe *recipe, GstVideoCodecFrame *frame, GError **error);
/* Posts each different warning once, however many files of a sequence cause it. */
void gst_hdr_still_dec_warn (GstHdrStillDec *dec, const gchar *text);

G_END_DECLS
