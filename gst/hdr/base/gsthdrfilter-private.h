/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files of GstHdrFilter share. Not for subclasses. */
#pragma once

#include "hdr/base/gsthdrfilter.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (gst_hdr_filter_debug);
#define GST_CAT_DEFAULT gst_hdr_filter_debug
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (g_type_class_peek_static (GST_TYPE_BASE_TRANSFORM))

/* gsthdrfilter-faults.c */
/* Notes that no picture with these caps can be used, and takes the error. FALSE if the policy is to
 * stop; the error has then been posted. */
gboolean gst_hdr_filter_refuse_caps (GstHdrFilter *filter, const GstCaps *caps, GError *error);
void gst_hdr_filter_accept_caps (GstHdrFilter *filter);
GstFlowReturn gst_hdr_filter_replace_frame (
    GstHdrFilter *filter, GstBuffer *buffer, const GError *cause);
/* Whether each output is kept until the next, for on-fault=hold. */
gboolean gst_hdr_filter_keeps_output (GstHdrFilter *filter);

/* gsthdrfilter-allocation.c */
void gst_hdr_filter_install_allocation (GstBaseTransformClass *klass);
/* Has the neighbours ask again, if more of their buffers are held than they were told. */
void gst_hdr_filter_update_allocation (GstHdrFilter *filter);

G_END_DECLS
