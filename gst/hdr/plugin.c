/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "config.h"

#include "hdr/base/gsthdrstandin.h"

GST_ELEMENT_REGISTER_DECLARE (hdrconvert);
GST_ELEMENT_REGISTER_DECLARE (hdrmap);
GST_ELEMENT_REGISTER_DECLARE (hdrtranscode);
GST_ELEMENT_REGISTER_DECLARE (hdrgamma);
GST_ELEMENT_REGISTER_DECLARE (hdrpaint);
GST_ELEMENT_REGISTER_DECLARE (hdrlut);
GST_ELEMENT_REGISTER_DECLARE (hdrkeyer);
GST_ELEMENT_REGISTER_DECLARE (hdroverlay);
GST_ELEMENT_REGISTER_DECLARE (hdrmeter);
GST_ELEMENT_REGISTER_DECLARE (hdrscope);
GST_ELEMENT_REGISTER_DECLARE (hdrscale);
GST_ELEMENT_REGISTER_DECLARE (hdrsync);
GST_ELEMENT_REGISTER_DECLARE (hdrparse);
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

  gst_hdr_stand_in_meta_register ();
  ok &= GST_ELEMENT_REGISTER (hdrmap, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrtranscode, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrgamma, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrpaint, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrlut, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrkeyer, plugin);
  ok &= GST_ELEMENT_REGISTER (hdroverlay, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrmeter, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrsync, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrbars, plugin);
  ok &= GST_ELEMENT_REGISTER (pluge, plugin);
  ok &= GST_ELEMENT_REGISTER (interlacefilter, plugin);
#if HAVE_CAIRO
  ok &= GST_ELEMENT_REGISTER (hdrscope, plugin);
#endif
#if HAVE_ZIMG
  ok &= GST_ELEMENT_REGISTER (hdrconvert, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrscale, plugin);
#endif
#if HAVE_CODECPARSERS
  ok &= GST_ELEMENT_REGISTER (hdrparse, plugin);
#endif
#if HAVE_PNG
  ok &= GST_ELEMENT_REGISTER (hdrpngdec, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrpngenc, plugin);
#endif
#if HAVE_OPENEXR
  ok &= GST_ELEMENT_REGISTER (hdrexrdec, plugin);
  ok &= GST_ELEMENT_REGISTER (hdrexrenc, plugin);
#endif
  return ok;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, hdr,
    "HDR conversion, monitoring and line-up for broadcast", plugin_init, VERSION, "LGPL", PACKAGE,
    "Unknown package origin")
