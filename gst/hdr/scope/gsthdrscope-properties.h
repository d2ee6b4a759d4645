/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties that hdrscope has beyond those of GstHdrMonitor. */
#pragma once

#include "hdr/meter/gsthdrmonitor.h"
#include "hdr/scope/view.h"

G_BEGIN_DECLS

typedef enum {
  GST_HDR_SCOPE_BRIGHTNESS,
  GST_HDR_SCOPE_WAVEFORM,
  GST_HDR_SCOPE_FALSE_COLOR,
  GST_HDR_SCOPE_ZEBRA,
  GST_HDR_SCOPE_PARADE,
  GST_HDR_SCOPE_VECTORSCOPE,
  GST_HDR_SCOPE_CIE,
  GST_HDR_SCOPE_QUAD,
} GstHdrScopeMode;

typedef enum {
  GST_HDR_SCOPE_GAMUT_P3,
  GST_HDR_SCOPE_GAMUT_BT709,
  GST_HDR_SCOPE_GAMUT_BT2020,
} GstHdrScopeGamut;

typedef struct {
  GstHdrMonitorSettings monitor;
  GstHdrScopeMode mode;
  GstHdrScopeGamut gamut;
  ScopeZoom zoom;
  ScopeFalseColorScale false_color_scale;
  gdouble zebra_level;
  gchar label[GST_HDR_TEXT_SIZE];
} GstHdrScopeSettings;

GType gst_hdr_scope_mode_get_type (void);
void gst_hdr_scope_install_properties (gpointer klass);

G_END_DECLS
