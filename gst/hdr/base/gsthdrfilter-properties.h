/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The half of GstHdrFilter that the application's threads run. Not for subclasses. */
#pragma once

#include "hdr/base/gsthdrfilter.h"

G_BEGIN_DECLS

void gst_hdr_filter_install_properties (GstHdrFilterClass *klass);

G_END_DECLS
