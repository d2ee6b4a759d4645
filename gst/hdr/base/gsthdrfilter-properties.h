/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The half of GstHdrFilter that the application's threads run. Not for subclasses. */
#pragma once

#include "hdr/base/gsthdrfilter.h"

G_BEGIN_DECLS

void gst_hdr_filter_install_properties (GstHdrFilterClass *klass);
/* Releases every staged setting, even if notifications are frozen. */
void gst_hdr_filter_commit_all (GstHdrFilter *filter);
/* Sets the controlled properties for the frame at this stream time. */
void gst_hdr_filter_sync_values (GstHdrFilter *filter, GstClockTime time);

G_END_DECLS
