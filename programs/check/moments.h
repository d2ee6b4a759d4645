/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Places and stretches in a programme, by stream time and by its own timecode. */
#pragma once

#include <gst/gst.h>
#include <libavutil/timecode.h>

/* Beyond this, spans are only counted and summed. */
#define MAX_SPANS 100

/* The timecode of the picture at `time`, from which the others are counted. All zero is none. */
typedef struct {
  gboolean is_set;
  AVTimecode code;
  GstClockTime time;
} Timecode;

typedef struct {
  GstClockTime time;
  gchar timecode[AV_TIMECODE_STR_SIZE]; /* empty if there is none */
} Moment;

typedef struct {
  Moment start, end;
} Span;

/* All zero is none. */
typedef struct {
  Span list[MAX_SPANS]; /* in the order of time */
  guint n_listed;
  guint64 count;
  GstClockTime total, last_end;
} Spans;

/* FALSE, with no change, if the text is NULL or is no timecode at this rate. */
gboolean timecode_set (Timecode *timecode, const gchar *text, AVRational rate, GstClockTime time);
Moment timecode_moment (const Timecode *timecode, GstClockTime time);

/* "0:00:03.0 (10:00:03:00)". */
gchar *moment_describe (Moment moment);

/* "from 0:00:03.0 to 0:00:04.0", or "at 0:00:03.0" if the two read alike. */
gchar *span_describe (const Span *span);

/* A span that starts where the last one ended is joined to it. */
void spans_add (Spans *spans, Moment start, Moment end);
void spans_move (Spans *from, Spans *to);
