/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties that hdrmeter and hdrscope share. */
#pragma once

#include "hdr/meter/gsthdrmonitor.h"

G_BEGIN_DECLS

void gst_hdr_monitor_install_properties (GstHdrMonitorClass *klass);

G_END_DECLS
