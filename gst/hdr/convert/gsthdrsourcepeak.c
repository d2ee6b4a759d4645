/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/convert/gsthdrsourcepeak.h"

gdouble
gst_hdr_source_peak (gdouble property, const GstHdrStream *input)
{
  return property > 0 ? property : gst_hdr_metadata_peak (&input->metadata);
}

void
gst_hdr_source_peak_check (gpointer element, gdouble property, gboolean *warned)
{
  const gboolean is_low = property > 0 && property < HDR_SDR_PEAK;

  if (is_low && !*warned)
    GST_ELEMENT_WARNING (element, LIBRARY, SETTINGS,
        ("\"source-peak\" is %g cd/m2, which is dimmer than SDR, so highlights will be lost. Write "
         "a thousand as 1000, with no separator, or set 0 to follow the stream's metadata.",
            property),
        (NULL));
  *warned = is_low;
}

gdouble
gst_hdr_unasked_clip (
    HdrTranscodeOptions options, const GstHdrStream *input, const GstHdrStream *output)
{
  if (options.limit != HDR_LIMIT_AUTO || options.source_peak > 0)
    return 0;
  options.source_peak = gst_hdr_metadata_peak (&input->metadata);
  return hdr_transcode_limit (&options, input->color.transfer, output->color.transfer) ==
          HDR_LIMIT_CLIP
      ? options.peak / options.gain
      : 0;
}
