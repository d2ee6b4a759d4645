/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/reformat/gsthdrcadence.h"

#include <math.h>

/* Times that differ by less than this are one time, rounded in two ways. */
#define ROUNDING ((gint64) GST_USECOND)
/* The same for a container's timestamps, which may be whole milliseconds. */
#define COARSE_ROUNDING (2 * (gint64) GST_MSECOND)
/* A longer hole is left open, since a live feed's repeats would all come at once, and late. */
#define MAX_FILLED_HOLE (500 * (gint64) GST_MSECOND)
#define MAX_OVERLAP (250 * (gint64) GST_MSECOND)
/* Containers write 30000/1001 as 2997/100, too. */
#define RATE_TOLERANCE 1e-4

static gint64
time_of (GstHdrPace pace, gint64 n, gint per_frame)
{
  const gint64 time = (gint64) gst_util_uint64_scale (
      ABS (n), (guint64) GST_SECOND * pace.d, (guint64) pace.n * per_frame);

  return n < 0 ? -time : time;
}

/* The least n whose time is not before `time`. */
static gint64
count_up_to (GstHdrPace pace, gint64 time, gint per_frame)
{
  const guint64 n = (guint64) pace.n * per_frame, d = (guint64) GST_SECOND * pace.d;

  return time < 0 ? -(gint64) gst_util_uint64_scale (-time, n, d)
                  : (gint64) gst_util_uint64_scale_ceil (time, n, d);
}

gint64
gst_hdr_pace_time (GstHdrPace pace, gint64 n_halves)
{
  return time_of (pace, n_halves, 2);
}

static gboolean
has_ratio (GstHdrPace a, GstHdrPace b, gdouble ratio)
{
  return b.n > 0 && fabs ((gdouble) a.n / a.d * b.d / b.n / ratio - 1) < RATE_TOLERANCE;
}

gboolean
gst_hdr_pace_has_same_frames (GstHdrPace a, GstHdrPace b)
{
  return a.n == 0 ? b.n == 0 : has_ratio (a, b, 1);
}

gboolean
gst_hdr_pace_locks (GstHdrPace input, GstHdrPace output)
{
  return has_ratio (input, output, 1) ||
      has_ratio (input, output, (gdouble) output.n_pictures / input.n_pictures);
}

static gboolean
is_same_pace (GstHdrPace a, GstHdrPace b)
{
  return a.n == b.n && a.d == b.d && a.n_pictures == b.n_pictures;
}

void
gst_hdr_cadence_set_paces (GstHdrCadence *cadence, GstHdrPace input, GstHdrPace output)
{
  if (!is_same_pace (output, cadence->output))
    *cadence = (GstHdrCadence){ .output = output };
  if (!is_same_pace (input, cadence->input))
    gst_hdr_cadence_cut (cadence);
  cadence->input = input;
  cadence->is_locked = gst_hdr_pace_locks (input, output);
}

void
gst_hdr_cadence_cut (GstHdrCadence *cadence)
{
  cadence->has_input = FALSE;
}

gint64
gst_hdr_cadence_tick (const GstHdrCadence *cadence, gint64 n)
{
  return cadence->origin + time_of (cadence->output, cadence->next + n, cadence->output.n_pictures);
}

/* When locked, the input is counted in the output's own time. With no rate, a picture of the input
 * is taken to last as long as one of the output. */
static gint64
input_time (const GstHdrCadence *cadence, gint64 n_halves)
{
  const GstHdrPace input = cadence->input, output = cadence->output;

  if (input.n > 0 && !cadence->is_locked)
    return gst_hdr_pace_time (input, n_halves);
  if (gst_hdr_pace_has_same_frames (input, output))
    return gst_hdr_pace_time (output, n_halves);
  return time_of (output, n_halves * input.n_pictures, 2 * output.n_pictures);
}

/* For a phone's clip, a demuxer gives the mean rate, which hardly a frame has. */
static gboolean
has_steady_rate (GstHdrPace pace)
{
  return pace.n > 0 && (pace.d == 1 || pace.d == 1001);
}

gint64
gst_hdr_pace_wait (GstHdrPace input, GstHdrPace output)
{
  return output.n == 0 || has_steady_rate (input) || gst_hdr_pace_locks (input, output)
      ? 0
      : COARSE_ROUNDING;
}

static gint64
due_time (const GstHdrCadence *cadence)
{
  return cadence->anchor + input_time (cadence, cadence->n_halves);
}

/* How far a timestamp may be out and still count as on time. */
static gint64
tolerance (const GstHdrCadence *cadence)
{
  return MIN (input_time (cadence, 2) / cadence->input.n_pictures,
             time_of (cadence->output, 1, cadence->output.n_pictures)) /
      2;
}

/* Whether time has started again, as in a loop. Otherwise an input that is early only overlaps the
 * one before, as after a selector's cut, and its pictures are dropped until they are new. */
static gboolean
starts_again (const GstHdrCadence *cadence, gint64 time)
{
  const gint64 back = gst_hdr_cadence_tick (cadence, 0) + cadence->offset - time;

  return back > 2 * MAX (input_time (cadence, 2), gst_hdr_pace_time (cadence->output, 2)) &&
      (back > MAX_OVERLAP || time <= cadence->origin + cadence->offset + COARSE_ROUNDING);
}

gboolean
gst_hdr_cadence_is_mid_frame (const GstHdrCadence *cadence)
{
  return cadence->output.n_pictures == 2 && cadence->next % 2 != 0;
}

gboolean
gst_hdr_cadence_jumps (const GstHdrCadence *cadence, gint64 time)
{
  if (!cadence->has_input || time == GST_HDR_NO_TIME)
    return FALSE;

  const gint64 step = time - due_time (cadence) - cadence->error;

  if (cadence->is_locked)
    return gst_hdr_cadence_is_mid_frame (cadence) &&
        (step > 3 * tolerance (cadence) / 2 || starts_again (cadence, time));
  return step > MAX_FILLED_HOLE || starts_again (cadence, time);
}

/* Goes on from the output's first frame that is not well before `time`. */
static void
start_at (GstHdrCadence *cadence, gint64 time)
{
  const gint n_pictures = cadence->output.n_pictures;

  cadence->origin += cadence->offset;
  cadence->offset = cadence->error = cadence->n_halves = 0;
  if (!cadence->has_ticks || starts_again (cadence, time)) {
    cadence->origin = time;
    cadence->next = 0;
  }

  const gint64 earliest = time - gst_hdr_pace_time (cadence->output, 1) / 2 - cadence->origin;
  const gint64 ahead = n_pictures * count_up_to (cadence->output, earliest, 1) - cadence->next;

  cadence->anchor = cadence->is_locked ? gst_hdr_cadence_tick (cadence, ahead) : time;
  cadence->error = time - cadence->anchor;
  if (ABS (cadence->error) <= COARSE_ROUNDING)
    cadence->offset = cadence->error;
  cadence->next += MAX (ahead, 0);
  cadence->n_missed += MAX (ahead, 0) / n_pictures;
  cadence->end = cadence->anchor;
  cadence->has_ticks = cadence->has_input = TRUE;
}

static void
follow (GstHdrCadence *cadence, gint64 time)
{
  const gint64 step = time - due_time (cadence) - cadence->error;

  if (cadence->is_locked) {
    const gint64 period = gst_hdr_pace_time (cadence->output, 2);

    cadence->n_missed += MAX (step + period / 4, 0) / MAX (period, 1);
    cadence->error += step;
    cadence->offset += step;
  } else if (ABS (step) > tolerance (cadence)) {
    cadence->anchor = cadence->end = time;
    cadence->n_halves = 0;
  }
}

GstHdrSpan
gst_hdr_cadence_place (GstHdrCadence *cadence, const GstHdrArrival *arrival)
{
  const gboolean is_timed = arrival->time != GST_HDR_NO_TIME;
  const gint64 nominal = input_time (cadence, arrival->n_halves);

  if (!cadence->has_input)
    start_at (
        cadence, is_timed ? arrival->time : gst_hdr_cadence_tick (cadence, 0) + cadence->offset);
  else if (is_timed)
    follow (cadence, arrival->time);

  const gint64 start = cadence->end;

  if (!cadence->is_locked && arrival->duration > 0 &&
      (!has_steady_rate (cadence->input) || ABS (arrival->duration - nominal) > nominal / 4)) {
    cadence->anchor = due_time (cadence) + arrival->duration;
    cadence->n_halves = 0;
  } else {
    cadence->n_halves += arrival->n_halves;
  }
  cadence->end = due_time (cadence);
  /* Back at the film's own rate, each of its frames needs an equal span to be shown once. */
  if (arrival->is_film && cadence->output.n_pictures == 1 &&
      gst_hdr_pace_time (cadence->output, 2) > input_time (cadence, 2) * 9 / 8)
    cadence->end -= input_time (cadence, 1) / 2;
  return (GstHdrSpan){ start, cadence->end };
}

gint64
gst_hdr_cadence_count_before (const GstHdrCadence *cadence, gint64 time)
{
  const gint64 margin = has_steady_rate (cadence->input) ? ROUNDING : COARSE_ROUNDING;
  const gint64 end =
      count_up_to (cadence->output, time - margin - cadence->origin, cadence->output.n_pictures);

  return MAX (end - cadence->next, 0);
}

gboolean
gst_hdr_cadence_has_reached (const GstHdrCadence *cadence, gint64 time)
{
  return gst_hdr_cadence_tick (cadence, 0) <= time + ROUNDING;
}

gint64
gst_hdr_cadence_stamp (const GstHdrCadence *cadence, GstHdrSpan span)
{
  const gint64 tick = gst_hdr_cadence_tick (cadence, 0);

  return (cadence->is_locked && ABS (tick - span.start) < ROUNDING ? span.start : tick) +
      cadence->offset;
}

void
gst_hdr_cadence_advance (GstHdrCadence *cadence, gint64 n_ticks)
{
  cadence->next += n_ticks;
}
