/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Takes timecode, captions and other packets from the frames that come in to the frames that go
 * out, when frames are repeated or dropped. For the streaming thread only. */
#pragma once

#include "hdr/buffers/gsthdrmetas.h"

G_BEGIN_DECLS

typedef struct GstHdrAncillary GstHdrAncillary;

GstHdrAncillary *gst_hdr_ancillary_new (void);
void gst_hdr_ancillary_free (GstHdrAncillary *self);
/* Call this at a flush. */
void gst_hdr_ancillary_reset (GstHdrAncillary *self);

/* Whether this module deals with the meta, so that the caller must not copy it: timecode, captions,
 * unregistered SEI and GstAncillaryMeta. */
gboolean gst_hdr_ancillary_has_meta (const GstMeta *meta);

/* Call this for each input buffer in order, even if its picture is dropped, and for both of two
 * separate fields. Packets that `effects` make outdated are left out. Without GST_HDR_AFFECTS_RATE,
 * a frame keeps its own timecode, and its captions go on byte for byte unless others are waiting.
 * FALSE if data was lost, because it was malformed or too much was waiting. */
gboolean gst_hdr_ancillary_read (
    GstHdrAncillary *self, GstBuffer *input, gboolean is_second_field, GstHdrEffects effects);

/* Call this when an output frame begins, just after reading the input that its first field shows.
 * Gives the writable buffer its timecode, with a field count of 1 if it is interlaced. `n_missed`
 * output frames were left out before this one, which starts `offset` nanoseconds after the latest
 * input frame. */
void gst_hdr_ancillary_write_timecode (GstHdrAncillary *self, GstBuffer *output,
    const GstVideoInfo *info, guint64 n_missed, GstClockTime offset);

/* Call this once a frame, just before it is pushed. Adds as much of the waiting captions as a frame
 * at this rate may carry, and all other waiting packets. */
void gst_hdr_ancillary_write_data (
    GstHdrAncillary *self, GstBuffer *output, const GstVideoInfo *info);

/* In place of the three above, for a buffer at the output's rate that could go on untouched. TRUE
 * if it may, because nothing is waiting and it does not lack a timecode that is being counted. With
 * FALSE, nothing has been done. */
gboolean gst_hdr_ancillary_pass (GstHdrAncillary *self, GstBuffer *input);

/* Whether the stream has had captions since the last reset. */
gboolean gst_hdr_ancillary_has_captions (const GstHdrAncillary *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrAncillary, gst_hdr_ancillary_free)

G_END_DECLS
