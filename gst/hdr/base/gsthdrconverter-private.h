/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files of GstHdrConverter share. Not for subclasses. */
#pragma once

#include "hdr/base/gsthdrconverter.h"

G_BEGIN_DECLS

#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (g_type_class_peek_static (GST_TYPE_HDR_FILTER))

/* gsthdrconverter-negotiation.c */
void gst_hdr_converter_install_negotiation (GstHdrConverterClass *klass);
/* Brings the output's caps into line with the settings in force. */
gboolean gst_hdr_converter_update_caps (GstHdrConverter *converter);
/* Reads back caps that negotiation made. They may hold unknowns that stand for the settings. */
void gst_hdr_converter_read_output (GstHdrStream *output, const GstCaps *caps,
    const GstHdrConverterSettings *settings, const GstHdrStream *input);

G_END_DECLS
