/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrpeakwatch.h"

#include <math.h>

/* Compressed pictures overshoot the peak that they declare, and nothing that was meant is lost
 * there. This much more light shows that the metadata is wrong. */
#define DECLARED_MARGIN 2

static void
set_limit (GstHdrPeakLimit *limit, GstHdrFilter *filter, const GstHdrStream *stream, gdouble light,
    gdouble margin)
{
  limit->light = light;
  if (light == 0 || limit->has_warned) {
    g_clear_pointer (&limit->ceiling, hdr_ceiling_free);
    return;
  }
  if (!limit->ceiling)
    limit->ceiling = hdr_ceiling_new ();
  hdr_ceiling_set (
      limit->ceiling, filter->worker.kernels, stream->format, &stream->color, light * margin);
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
warn_of_label (GstHdrPeakLimit *label, GstHdrFilter *filter)
{
  GST_ELEMENT_WARNING (filter, STREAM, FORMAT,
      ("The caps after this element give a MaxCLL of %.0f cd/m2, but the picture is brighter, so "
       "that label is false. Limit the picture with hdrconvert, or with \"hdrtranscode target=pq "
       "limit=max-rgb peak=%.0f\", or take content-light-level out of those caps.",
          label->light, label->light),
      (NULL));
  end_watching (label);
}

void
gst_hdr_peak_watch_configure (
    GstHdrPeakWatch *watch, GstHdrFilter *filter, gdouble clip, const GstHdrMetadata *own)
{
  const guint labelled = filter->output.metadata.light_level.max_content_light_level;
  const guint known = own->has_light_level ? own->light_level.max_content_light_level : 0;

  set_limit (&watch->clip, filter, &filter->input, clip,
      gst_hdr_metadata_peak (&filter->input.metadata) > 0 ? DECLARED_MARGIN : 1);
  set_limit (&watch->label, filter, &filter->output, labelled == known ? 0 : labelled, 1);
  if (watch->label.ceiling && known > labelled)
    warn_of_label (&watch->label, filter);
}

static gboolean
is_passed (
    GstHdrPeakLimit *limit, GstHdrFilter *filter, const GstHdrStream *stream, GstBuffer *buffer)
{
  GstHdrFrame frame;

  if (!limit->ceiling || !gst_hdr_frame_try_map (&frame, stream, buffer, GST_MAP_READ, NULL))
    return FALSE;

  const gboolean result =
      hdr_ceiling_is_passed (limit->ceiling, filter->worker.engine, &frame.picture);

  gst_hdr_frame_unmap (&frame);
  return result;
}

void
gst_hdr_peak_watch_look (
    GstHdrPeakWatch *watch, GstHdrFilter *filter, GstBuffer *input, GstBuffer *output)
{
  if (is_passed (&watch->clip, filter, &filter->input, input))
    warn_of_clip (&watch->clip, filter);
  if (is_passed (&watch->label, filter, &filter->output, output))
    warn_of_label (&watch->label, filter);
}

void
gst_hdr_peak_watch_clear (GstHdrPeakWatch *watch)
{
  end_watching (&watch->clip);
  end_watching (&watch->label);
  *watch = (GstHdrPeakWatch){ 0 };
}
