/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The property type for a mapping method. */
#pragma once

#include <gst/gst.h>

#include "methods/map.h"

G_BEGIN_DECLS

#define GST_TYPE_HDR_METHOD (gst_hdr_method_get_type ()) /* HdrMethod */
GType gst_hdr_method_get_type (void);

G_END_DECLS
