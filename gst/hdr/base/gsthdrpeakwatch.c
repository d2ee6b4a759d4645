/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrpeakwatch.h"

#include <math.h>

/* Compression and subsampled chroma overshoot the peak that a stream declares. This much more light
 * shows that the metadata is wrong. */
#define DECLARED_MARGIN 2

static void
set_limit (GstHdrPeakLimit *limit, GstHdrFilter *filter, gdouble light, gdouble margin)
{
  limit->light = light;
  if (light == 0 || limit->has_warned) {
    g_clear_pointer (&limit->ceiling, hdr_ceiling_free);
    return;
  }
  if (!limit->ceiling)
    limit->ceiling = hdr_ceiling_new ();
  hdr_ceiling_set (limit->ceiling, filter->worker.kernels, filter->input.format,
      &filter->input.color, light * margin);
}

static void
end_watching (GstHdrPeakLimit *limit)
{
  g_clear_pointer (&limit->ceiling, hdr_ceiling_free);
  limit->has_warned = TRUE;
}

static void
warn_of_clip (GstHdrPeakLimit *clip, GstHdrFilter *filter)
{
  GST_ELEMENT_WARNING (filter, STREAM, FORMAT,
      ("The PQ input has highlights above %.0f cd/m2, and they are being clipped, because its "
       "metadata does not tell of them. To roll them off, set \"source-peak\" to the programme's "
       "peak, or use hdrtranscode with limit=max-rgb. If clipping is meant, set source-peak=%.0f.",
          clip->light, floor (clip->light)),
      (NULL));
  end_watching (clip);
}

static void
warn_of_label (GstHdrPeakLimit *label, GstHdrFilter *filter, gdouble max_cll)
{
  GST_ELEMENT_WARNING (filter, STREAM, FORMAT,
      ("The caps after this element give a MaxCLL of %.0f cd/m2, but the picture is brighter, so "
       "that label is false. Limit the picture with hdrconvert, or with \"hdrtranscode target=pq "
       "limit=max-rgb peak=%.0f\", or take content-light-level out of those caps.",
          max_cll, max_cll),
      (NULL));
  end_watching (label);
}

void
gst_hdr_peak_watch_configure (GstHdrPeakWatch *watch, GstHdrFilter *filter, gdouble clip,
    const GstHdrMetadata *own, gboolean keeps_light)
{
  const guint labelled = filter->output.metadata.light_level.max_content_light_level;
  const guint known = own->has_light_level ? own->light_level.max_content_light_level : 0;
  const gboolean declares_peak = gst_hdr_metadata_peak (&filter->input.metadata) > 0;

  set_limit (&watch->clip, filter, clip, declares_peak ? DECLARED_MARGIN : 1);
  if (labelled > 0 && known > labelled && !watch->label.has_warned)
    warn_of_label (&watch->label, filter, labelled);
  set_limit (
      &watch->label, filter, keeps_light && labelled != known ? labelled : 0, DECLARED_MARGIN);
}

static gboolean
is_passed (const GstHdrPeakLimit *limit, GstHdrFilter *filter, const GstHdrFrame *frame)
{
  return limit->ceiling &&
      hdr_ceiling_is_passed (limit->ceiling, filter->worker.engine, &frame->picture);
}

void
gst_hdr_peak_watch_look (GstHdrPeakWatch *watch, GstHdrFilter *filter, GstBuffer *input)
{
  GstHdrFrame frame;

  if ((!watch->clip.ceiling && !watch->label.ceiling) ||
      !gst_hdr_frame_try_map (&frame, &filter->input, input, GST_MAP_READ, NULL))
    return;
  if (is_passed (&watch->clip, filter, &frame))
    warn_of_clip (&watch->clip, filter);
  else if (is_passed (&watch->label, filter, &frame))
    warn_of_label (&watch->label, filter, watch->label.light);
  gst_hdr_frame_unmap (&frame);
}

void
gst_hdr_peak_watch_clear (GstHdrPeakWatch *watch)
{
  end_watching (&watch->clip);
  end_watching (&watch->label);
  *watch = (GstHdrPeakWatch){ 0 };
}
