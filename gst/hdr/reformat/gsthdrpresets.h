/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* GStreamer looks for presets under an element's own type name. This adds those of its parent
 * class, both the installed ones and the user's. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* The interface's init function, for one subclass of an element that implements GstPreset. */
void gst_hdr_inherit_presets (GstPresetInterface *iface);

G_END_DECLS
