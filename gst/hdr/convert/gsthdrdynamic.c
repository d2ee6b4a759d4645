/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/convert/gsthdrdynamic.h"

#include <string.h>

#define UNTIMED_FRAME_SECONDS (1.0 / 25)

struct GstHdrDynamic {
  HdrSurveyor surveyor;
  HdrSurvey survey;
  HdrDynamic state;
  GstClockTime time; /* the running time of the last picture */
};

GstHdrDynamic *
gst_hdr_dynamic_new (void)
{
  GstHdrDynamic *dynamic = g_aligned_alloc0 (1, sizeof *dynamic, _Alignof(GstHdrDynamic));

  gst_hdr_dynamic_reset (dynamic);
  return dynamic;
}

void
gst_hdr_dynamic_free (GstHdrDynamic *dynamic)
{
  g_aligned_free (dynamic);
}

void
gst_hdr_dynamic_reset (GstHdrDynamic *dynamic)
{
  memset (&dynamic->state, 0, sizeof dynamic->state);
  dynamic->time = GST_CLOCK_TIME_NONE;
}

void
gst_hdr_dynamic_configure (GstHdrDynamic *dynamic, GstHdrFilter *filter,
    const HdrMapOptions *options, const HdrColorimetry *out)
{
  const GstHdrStream *input = &filter->input;
  HdrRecipe levels = HDR_RECIPE_INIT;

  hdr_map_add_levels (&levels, options, &input->color, out);
  hdr_plan_init (&dynamic->surveyor.plan, filter->worker.kernels, &levels,
      (HdrCoding){ input->format, input->color.range }, (HdrCoding){ NULL });
}

/* For a picture whose timestamp is missing, or no later than the last. */
static gdouble
nominal_seconds (const GstVideoInfo *info, const GstBuffer *buffer)
{
  const gint n_fields = info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE ? 2 : 1;

  if (GST_BUFFER_DURATION_IS_VALID (buffer) && GST_BUFFER_DURATION (buffer) > 0)
    return (gdouble) GST_BUFFER_DURATION (buffer) / GST_SECOND;
  return info->fps_n > 0 ? (gdouble) info->fps_d / info->fps_n / n_fields : UNTIMED_FRAME_SECONDS;
}

/* In running time, which goes on across loops and is the viewer's time at any playback rate. */
static gdouble
advance (GstHdrDynamic *dynamic, GstHdrFilter *filter, const GstBuffer *buffer)
{
  const GstSegment *segment = &GST_BASE_TRANSFORM (filter)->segment;
  const GstClockTime last = dynamic->time;
  const GstClockTime now = segment->format == GST_FORMAT_TIME
      ? gst_segment_to_running_time (segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer))
      : GST_CLOCK_TIME_NONE;

  dynamic->time = now;
  if (GST_CLOCK_TIME_IS_VALID (last) && GST_CLOCK_TIME_IS_VALID (now) && now > last)
    return (gdouble) (now - last) / GST_SECOND;
  return nominal_seconds (&filter->input.info, buffer);
}

gdouble
gst_hdr_dynamic_measure (GstHdrDynamic *dynamic, GstHdrFilter *filter, const GstHdrFrame *frame)
{
  hdr_survey_take (&dynamic->survey, &dynamic->surveyor, filter->worker.engine, &frame->picture);
  return hdr_dynamic_follow (
      &dynamic->state, &dynamic->survey, advance (dynamic, filter, frame->video.buffer));
}
