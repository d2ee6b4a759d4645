/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrmap, for hdrconvert to derive from. */
#pragma once

#include "hdr/base/gsthdrconverter.h"
#include "hdr/convert/gsthdrdynamic.h"

G_BEGIN_DECLS

#define GST_TYPE_HDR_MAP (gst_hdr_map_get_type ())
#define GST_HDR_MAP(obj) (G_TYPE_CHECK_INSTANCE_CAST ((obj), GST_TYPE_HDR_MAP, GstHdrMap))

typedef struct {
  GstHdrConverterSettings converter;
  GstHdrSignal target;
  HdrMapOptions options;
} GstHdrMapSettings;

typedef struct {
  GstHdrConverter parent;

  /*< private >*/
  /* Streaming thread. NULL and 0 unless highlights are dynamic and have an effect. */
  GstHdrDynamic *dynamic;
  gdouble excess;
  gboolean warned_of_peak;
} GstHdrMap;

typedef struct {
  GstHdrConverterClass parent_class;
} GstHdrMapClass;

GType gst_hdr_map_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrMap, gst_object_unref)

G_END_DECLS
