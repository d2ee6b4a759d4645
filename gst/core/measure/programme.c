/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/programme.h"

#include <glib.h>
#include <math.h>

/* Containers round timestamps, some to a millisecond. */
#define ROUNDING (HDR_SECOND / 1000)

static void
close_interval (HdrProgramme *programme, HdrReport *report)
{
  const HdrStatus *status = &programme->status;
  HdrInterval *interval = &programme->interval;
  HdrReading *reading = &interval->reading;

  if (!interval->is_open)
    return;
  interval->is_open = false;
  reading->stamp.duration = status->place.start + status->place.duration - interval->start;
  reading->mean = interval->mean_sum / interval->weight;
  reading->above_white = interval->above_white_sum / interval->weight;
  reading->short_term = status->short_term;
  reading->long_term = status->long_term;
  reading->max_cll = status->max_cll;
  reading->max_fall = status->max_fall;
  reading->zone = status->zone;
  report->readings[report->n_readings++] = *reading;
}

static bool
interval_is_over (const HdrProgramme *programme, uint64_t length, int64_t now)
{
  const int64_t slack = MIN (ROUNDING, programme->status.place.duration / 2);

  return (uint64_t) MAX (now + slack - programme->interval.grid_start, 0) >= length;
}

/* Closes the interval if it is over at `now`, and moves the grid on. */
static void
advance_interval (HdrProgramme *programme, uint64_t length, int64_t now, HdrReport *report)
{
  if (!interval_is_over (programme, length, now))
    return;
  close_interval (programme, report);
  programme->interval.grid_start += (int64_t) length;
  if (interval_is_over (programme, length, now))
    programme->interval.grid_start = now;
}

static void
add_to_interval (HdrProgramme *programme, const HdrMeasuredFrame *frame)
{
  HdrInterval *interval = &programme->interval;
  HdrReading *reading = &interval->reading;

  if (!interval->is_open)
    *interval = (HdrInterval){
      .is_open = true,
      .start = programme->status.place.start,
      .grid_start = interval->grid_start,
      .reading = { .stamp = frame->stamp, .out_of_range = NAN },
    };
  reading->peak = fmax (reading->peak, frame->light.peak);
  reading->out_of_range = fmax (reading->out_of_range, frame->out_of_range);
  reading->alarms |= programme->status.alarms;
}

/* Counts the frame in `status` for so much more time, or less. */
static void
weigh_frame (HdrProgramme *programme, int64_t time)
{
  HdrStatus *status = &programme->status;
  HdrSummary *summary = &programme->summary;
  HdrInterval *interval = &programme->interval;

  summary->stamp.duration += time;
  summary->zone_time[status->zone] += time;
  programme->mean_sum += (double) time * status->light.mean;
  status->long_term = programme->mean_sum / (double) summary->stamp.duration;

  interval->weight += (double) time;
  interval->mean_sum += (double) time * status->light.mean;
  interval->above_white_sum += (double) time * status->light.above_white;
}

static void
judge_frame (HdrProgramme *programme, const HdrLimits *limits, HdrReport *report)
{
  HdrStatus *status = &programme->status;
  const HdrAlarmInput input = { status->light.mean, status->short_term, status->out_of_range,
    status->place.duration };

  status->zone = hdr_zone_of (limits, status->short_term);
  report->n_alarms = hdr_alarms_update (&programme->alarms, limits, &input, report->alarms);
  status->alarms = programme->alarms.active;
  for (int i = 0; i < report->n_alarms; i++) {
    if (report->alarms[i].kind == HDR_ALARM_JUMP) {
      status->alarms |= 1u << HDR_ALARM_JUMP;
      programme->summary.jumps++;
    }
  }
}

void
hdr_programme_add (HdrProgramme *programme, const HdrProgrammeOptions *options,
    const HdrMeasuredFrame *frame, HdrReport *report)
{
  const HdrPlacement place = hdr_timeline_place (&programme->timeline, &frame->time);
  HdrStatus *status = &programme->status;

  if (place.rewound)
    hdr_programme_interrupt (programme, report);
  if (programme->follows_last) {
    status->place.duration += place.correction;
    hdr_window_extend (&programme->window, place.correction);
    weigh_frame (programme, place.correction);
    advance_interval (programme, options->interval, place.start, report);
  } else {
    programme->interval.grid_start = place.start;
  }
  programme->follows_last = true;

  if (programme->summary.frames++ == 0) {
    programme->summary.stamp = frame->stamp;
    programme->summary.stamp.duration = 0;
  }
  hdr_window_add (
      &programme->window, place.start, place.duration, frame->light.mean, options->window);
  status->place = place;
  status->light = frame->light;
  status->out_of_range = frame->out_of_range;
  status->short_term = hdr_window_mean (&programme->window, options->window);
  status->max_cll = fmax (status->max_cll, frame->light.largest_peak);
  status->max_fall = fmax (status->max_fall, frame->light.largest_mean);

  judge_frame (programme, &options->limits, report);
  report->alarm_stamp = frame->stamp;
  report->alarm_stamp.duration = place.duration;

  add_to_interval (programme, frame);
  weigh_frame (programme, place.duration);
  advance_interval (programme, options->interval, place.start + place.duration, report);
}

static void
restart_window (HdrProgramme *programme)
{
  hdr_window_clear (&programme->window);
  programme->follows_last = false;
}

void
hdr_programme_interrupt (HdrProgramme *programme, HdrReport *report)
{
  close_interval (programme, report);
  restart_window (programme);
  programme->alarms.has_last_mean = false;
}

void
hdr_programme_summarize (HdrProgramme *programme, HdrReport *report)
{
  close_interval (programme, report);
  report->has_summary = true;
  report->summary = programme->summary;
  report->summary.long_term = programme->status.long_term;
  report->summary.max_cll = programme->status.max_cll;
  report->summary.max_fall = programme->status.max_fall;
  if (programme->summary.frames == 0)
    report->summary.stamp = (HdrStamp){ HDR_TIME_NONE, HDR_TIME_NONE, HDR_TIME_NONE };
}

void
hdr_programme_reset (HdrProgramme *programme, HdrReport *report)
{
  hdr_programme_summarize (programme, report);
  /* The last mean is kept: viewers see a jump between programmes like any other. */
  restart_window (programme);
  programme->status = (HdrStatus){ 0 };
  programme->summary = (HdrSummary){ 0 };
  programme->mean_sum = 0.0;
}
