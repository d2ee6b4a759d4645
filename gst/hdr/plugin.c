/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "config.h"

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE (hdrmap);
GST_ELEMENT_REGISTER_DECLARE (hdrtranscode);
GST_ELEMENT_REGISTER_DECLARE (hdrgamma);
GST_ELEMENT_REGISTER_DECLARE (hdrlut);
GST_ELEMENT_REGISTER_DECLARE (hdrmeter);
GST_ELEMENT_REGISTER_DECLARE (hdrscope);
GST_ELEMENT_REGISTER_DECLARE (hdrbars);
GST_ELEMENT_REGISTER_DECLARE (pluge);
GST_ELEMENT_REGISTER_DECLARE (interlacefilter);
GST_ELEMENT_REGISTER_DECLARE (hdrpngdec);
GST_ELEMENT_REGISTER_DECLARE (hdrpngenc);
GST_ELEMENT_REGISTER_DECLARE (hdrexrdec);
GST_ELEMENT_REGISTER_DECLARE (hdrexrenc);

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean ok = TRUE;

#if __has_include("hdr/convert/gsthdrmap.c")
  ok &= GST_ELEMENT_REGISTER (hdrmap, plugin);
#endif
#if __has_include("hdr/convert/gsthdrtranscode.c")
  ok &= GST_ELEMENT_REGISTER (hdrtranscode, plugin);
#endif
  ok &= GST_ELEMENT_REGISTER (hdrgamma, plugin);
#if __has_include("hdr/lut/gsthdrlut.c")
  ok &= GST_ELEMENT_REGISTER (hdrlut, plugin);
#endif
#if __has_include("hdr/meter/gsthdrmeter.c")
  ok &= GST_ELEMENT_REGISTER (hdrmeter, plugin);
#endif
#if HAVE_CAIRO && __has_include("hdr/scope/gsthdrscope.c")
  ok &= GST_ELEMENT_REGISTER (hdrscope, plugin);
#endif
#if __has_include("hdr/sources/gsthdrbars.c")
  ok &= GST_ELEMENT_REGISTER (hdrbars, plugin);
#endif
#if __has_include("hdr/sources/gstpluge.c")
  ok &= GST_ELEMENT_REGISTER (pluge, plugin);
#endif
#if __has_include("hdr/interlace/gstinterlacefilter.c")
  ok &= GST_ELEMENT_REGISTER (interlacefilter, plugin);
#endif
#if HAVE_PNG && __has_include("hdr/png/gsthdrpngdec.c")
  ok &= GST_ELEMENT_REGISTER (hdrpngdec, plugin);
#endif
#if HAVE_PNG && __has_include("hdr/png/gsthdrpngenc.c")
  ok &= GST_ELEMENT_REGISTER (hdrpngenc, plugin);
#endif
#if HAVE_OPENEXR && __has_include("hdr/exr/gsthdrexrdec.c")
  ok &= GST_ELEMENT_REGISTER (hdrexrdec, plugin);
#endif
#if HAVE_OPENEXR && __has_include("hdr/exr/gsthdrexrenc.c")
  ok &= GST_ELEMENT_REGISTER (hdrexrenc, plugin);
#endif
  return ok;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, hdr,
    "HDR conversion, monitoring and line-up for broadcast", plugin_init, VERSION, "LGPL", PACKAGE,
    "Unknown package origin")
