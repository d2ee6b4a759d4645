/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "moments.h"

#include <math.h>
#include <stdlib.h>

#include "common/text.h"
#include "measure/timeline.h"

gboolean
timecode_set (Timecode *timecode, const gchar *text, AVRational rate, GstClockTime time)
{
  AVTimecode code;

  if (!text || av_timecode_init_from_string (&code, rate, text, NULL) < 0)
    return FALSE;
  code.flags |= AV_TIMECODE_FLAG_24HOURSMAX;
  *timecode = (Timecode){ TRUE, code, time };
  return TRUE;
}

Moment
timecode_moment (const Timecode *timecode, GstClockTime time)
{
  Moment moment = { time };

  if (timecode->is_set && GST_CLOCK_TIME_IS_VALID (time)) {
    const gdouble seconds = ((gdouble) time - (gdouble) timecode->time) / GST_SECOND;
    const gdouble frames = round (seconds * av_q2d (timecode->code.rate));

    if (timecode->code.start + frames >= 0 && timecode->code.start + frames < G_MAXINT / 2)
      av_timecode_make_string (&timecode->code, moment.timecode, (gint) frames);
  }
  return moment;
}

gchar *
moment_describe (Moment moment)
{
  return hdr_text_time_and_timecode (moment.time, moment.timecode);
}

gchar *
span_describe (const Span *span)
{
  g_autofree gchar *start = moment_describe (span->start), *end = moment_describe (span->end);

  return g_str_equal (start, end) ? g_strdup_printf ("at %s", start)
                                  : g_strdup_printf ("from %s to %s", start, end);
}

static gint
compare_spans (gconstpointer a, gconstpointer b)
{
  const GstClockTime first = ((const Span *) a)->start.time,
                     second = ((const Span *) b)->start.time;

  return (first > second) - (first < second);
}

void
spans_add (Spans *spans, Moment start, Moment end)
{
  if (end.time < start.time)
    end = start;
  if (spans->count == 0 ||
      ABS (GST_CLOCK_DIFF (spans->last_end, start.time)) > 2 * HDR_TIME_ROUNDING) {
    spans->count++;
    if (spans->n_listed < MAX_SPANS) {
      spans->list[spans->n_listed++] = (Span){ start, end };
      qsort (spans->list, spans->n_listed, sizeof (Span), compare_spans);
    }
  } else {
    for (Span *span = spans->list; span < spans->list + spans->n_listed; span++)
      if (span->end.time == spans->last_end)
        span->end = end;
  }
  spans->total += end.time - start.time;
  spans->last_end = end.time;
}

void
spans_move (Spans *from, Spans *to)
{
  const GstClockTime total = to->total + from->total;

  for (guint i = 0; i < from->n_listed; i++)
    spans_add (to, from->list[i].start, from->list[i].end);
  to->count += from->count - from->n_listed;
  to->total = total;
  *from = (Spans){ 0 };
}
