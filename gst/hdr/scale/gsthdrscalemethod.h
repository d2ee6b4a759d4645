/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* HdrScaleMethod as the type of a property. */
#pragma once

#include "hdr/settings/gsthdrenums.h"

G_BEGIN_DECLS

#define GST_TYPE_HDR_SCALE_METHOD (gst_hdr_scale_method_get_type ())
GType gst_hdr_scale_method_get_type (void);

G_END_DECLS
