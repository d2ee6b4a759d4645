/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files of GstHdrFilter share. Not for subclasses. */
#pragma once

#include "hdr/base/gsthdrfilter.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (gst_hdr_filter_debug);
#define GST_CAT_DEFAULT gst_hdr_filter_debug
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (g_type_class_peek_static (GST_TYPE_BASE_TRANSFORM))

/* Whether every buffer passes on as it is, a bad one too. */
static inline gboolean
only_measures (GstHdrFilter *filter)
{
  const GstBaseTransformClass *klass = GST_BASE_TRANSFORM_GET_CLASS (filter);

  return klass->passthrough_on_same_caps && !klass->transform;
}

/* gsthdrfilter-properties.c */
void gst_hdr_filter_install_properties (GstHdrFilterClass *klass);

/* gsthdrfilter-settings.c */
/* Puts the latest settings in force for these caps, or else those that worked. */
gboolean gst_hdr_filter_adopt_settings (GstHdrFilter *filter, const GstCaps *caps, GError **error);
/* The handler of check-properties. */
gchar *gst_hdr_filter_check_properties (GstHdrFilter *filter, const GstStructure *properties);

/* gsthdrfilter-faults.c */
/* Notes that no picture with these caps can be used, and takes the error. FALSE if the policy is to
 * stop; the error has then been posted. */
gboolean gst_hdr_filter_refuse_caps (GstHdrFilter *filter, const GstCaps *caps, GError *error);
void gst_hdr_filter_accept_caps (GstHdrFilter *filter);
/* These two take the buffer, and send on what goes out in its place. */
GstFlowReturn gst_hdr_filter_replace (GstHdrFilter *filter, GstBuffer *bad, const GError *cause);
GstFlowReturn gst_hdr_filter_pass_gap (GstHdrFilter *filter, GstBuffer *gap);
/* Counts a frame that can be used. */
void gst_hdr_filter_count_frame (GstHdrFilter *filter, GstBuffer *buffer);
/* Whether each output is kept until the next, for on-fault=hold. */
gboolean gst_hdr_filter_keeps_output (GstHdrFilter *filter);
void gst_hdr_filter_note_output (GstHdrFilter *filter, GstBuffer *output);
/* Gives the frame that is kept for on-fault=hold back to its pool, and keeps a copy. */
void gst_hdr_filter_release_pool (GstHdrFilter *filter);
void gst_hdr_filter_forget_faults (GstHdrFilter *filter);

/* gsthdrfilter-allocation.c */
void gst_hdr_filter_install_allocation (GstBaseTransformClass *klass);
/* Has the neighbours ask again, if more of their buffers are held than they were told. */
void gst_hdr_filter_update_allocation (GstHdrFilter *filter);

G_END_DECLS
