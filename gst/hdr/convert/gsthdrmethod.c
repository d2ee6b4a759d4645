/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/convert/gsthdrmethod.h"

GType
gst_hdr_method_get_type (void)
{
  static gsize type;
  static GEnumValue values[HDR_N_METHODS + 1];

  if (g_once_init_enter (&type)) {
    for (HdrMethod method = 0; method < HDR_N_METHODS; method++) {
      const HdrMethodInfo *info = hdr_method_info (method);

      values[method] = (GEnumValue){ (gint) method, info->blurb, info->name };
    }
    g_once_init_leave (&type, g_enum_register_static ("GstHdrMethod", values));
  }
  return type;
}
