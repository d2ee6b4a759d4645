/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Properties kept as plain data, so that one copy takes a consistent snapshot of them all. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Room for any element's settings struct. */
typedef struct {
  _Alignas(gdouble) guint8 bytes[1024];
} GstHdrSettings;

#define GST_HDR_SETTING_FLAGS                                                                      \
  (G_PARAM_READWRITE | G_PARAM_CONSTRUCT | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING |    \
      GST_PARAM_CONTROLLABLE)

void gst_hdr_settings_set (GstHdrSettings *settings, gsize offset, const GValue *value);
void gst_hdr_settings_get (const GstHdrSettings *settings, gsize offset, GValue *value);

G_END_DECLS
