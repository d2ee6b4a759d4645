/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* SDR curves as hdrgamma's properties and GStreamer's caps give them. */
#pragma once

#include <gst/video/video.h>

#include "color/sdr-curve.h"

G_BEGIN_DECLS

/* GStreamer's SDR curves, BT.709's first. Unknown past the end. */
GstVideoTransferFunction gst_hdr_sdr_transfer_nth (guint index);
/* A transfer that is unknown, or is not SDR, gives the BT.709 curve. */
HdrSdrCurve gst_hdr_curve_from_transfer (GstVideoTransferFunction transfer);

/* Reads the properties `side`-curve and `side`-gamma, at least one of which is set. */
gboolean gst_hdr_curve_from_properties (
    HdrSdrCurve *curve, const gchar *side, const gchar *text, gdouble gamma, GError **error);

G_END_DECLS
