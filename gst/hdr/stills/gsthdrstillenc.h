/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The base of the still-image encoders: a filter that puts out one whole file for each picture.
 * A subclass makes `plan` in configure (), and writes the picture that the plan gives. */
#pragma once

#include "convert/plan.h"
#include "hdr/base/gsthdrfilter.h"
#include "hdr/stills/gsthdrstill.h"

G_BEGIN_DECLS

#define GST_TYPE_HDR_STILL_ENC (gst_hdr_still_enc_get_type ())
#define GST_HDR_STILL_ENC(obj)                                                                     \
  (G_TYPE_CHECK_INSTANCE_CAST ((obj), GST_TYPE_HDR_STILL_ENC, GstHdrStillEnc))
#define GST_HDR_STILL_ENC_CLASS(klass)                                                             \
  (G_TYPE_CHECK_CLASS_CAST ((klass), GST_TYPE_HDR_STILL_ENC, GstHdrStillEncClass))
#define GST_HDR_STILL_ENC_GET_CLASS(obj)                                                           \
  (G_TYPE_INSTANCE_GET_CLASS ((obj), GST_TYPE_HDR_STILL_ENC, GstHdrStillEncClass))

typedef struct {
  GstHdrFilterSettings filter;
  gboolean snapshot;
} GstHdrStillEncSettings;

typedef struct {
  GstHdrFilter parent;

  /* Set by configure (). */
  HdrPlan *plan;
  const HdrFormat *format; /* what the plan puts out */

  /*< private >*/
  GstHdrScratch scratch;
} GstHdrStillEnc;

typedef struct {
  GstHdrFilterClass parent_class;

  gboolean (*encode) (GstHdrStillEnc *enc, const GstHdrStill *still, const HdrFrame *picture,
      GByteArray *file, GError **error);
} GstHdrStillEncClass;

GType gst_hdr_still_enc_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrStillEnc, gst_object_unref)

/* Adds the source pad's template. */
void gst_hdr_still_enc_class_set_media_type (gpointer klass, const gchar *media_type);

G_END_DECLS
