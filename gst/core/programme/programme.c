/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "programme/programme.h"

#include <glib.h>
#include <math.h>

/* More intervals than this that are overdue at once make one reading. */
#define MAX_EMPTY_READINGS 100

static uint64_t
shift_time (uint64_t time, int64_t by)
{
  return time == HDR_TIME_NONE ? time : by < 0 && (uint64_t) -by > time ? 0 : time + by;
}

/* The stamp of a moment that is `time` later in running time. */
static HdrStamp
stamp_after (HdrStamp stamp, int64_t time, double rate)
{
  const int64_t in_stream = (int64_t) CLAMP ((double) time * rate, -0x1p62, 0x1p62);

  stamp.timestamp = shift_time (stamp.timestamp, in_stream);
  stamp.stream_time = shift_time (stamp.stream_time, in_stream);
  stamp.running_time = shift_time (stamp.running_time, time);
  return stamp;
}

static void
add_empty_reading (HdrSignalLoss *loss, int64_t duration, HdrReport *report)
{
  HdrReading *reading = &report->readings[report->n_readings++];

  *reading = (HdrReading){ stamp_after (loss->stamp, loss->reported, 1.0), NAN, NAN, NAN, NAN, NAN,
    NAN, NAN, NAN, NAN, NAN, NAN, .alarms = 1u << HDR_ALARM_NO_SIGNAL };
  reading->stamp.duration = duration;
  loss->reported += duration;
}

static void
close_interval (HdrProgramme *programme, HdrReport *report)
{
  const HdrStatus *status = &programme->status;
  HdrInterval *interval = &programme->interval;
  HdrReading *reading = &interval->reading;
  HdrSignalLoss *loss = &programme->loss;

  if (loss->length > loss->reported)
    add_empty_reading (loss, loss->length - loss->reported, report);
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
  reading->robust_max_cll = isnan (reading->robust_peak) ? NAN : status->robust_max_cll;
  reading->area = status->area;
  reading->zone = status->zone;
  report->readings[report->n_readings++] = *reading;
}

static bool
interval_is_over (const HdrProgramme *programme, uint64_t length, int64_t now)
{
  const int64_t slack = MIN (HDR_TIME_ROUNDING, programme->status.place.duration / 2);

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
      .reading = { .stamp = frame->stamp,
          .out_of_range = NAN,
          .flash_area = NAN,
          .robust_peak = NAN },
    };
  reading->peak = fmax (reading->peak, frame->light.peak);
  reading->out_of_range = fmax (reading->out_of_range, frame->out_of_range);
  reading->flash_area = fmax (reading->flash_area, frame->flash_area);
  reading->robust_peak = fmax (reading->robust_peak, frame->light.robust_peak);
  reading->alarms |= programme->status.alarms;
}

/* Adds to the time for which the frame in `status` counts. The change may be negative. */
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
judge_frame (HdrProgramme *programme, const HdrProgrammeOptions *options,
    const HdrMeasuredFrame *frame, HdrReport *report)
{
  HdrStatus *status = &programme->status;
  HdrSummary *summary = &programme->summary;
  const int64_t duration = status->place.duration, end = status->place.start + duration;
  const bool was_flashing = status->alarms & 1u << HDR_ALARM_FLASH;

  programme->black_time = frame->is_black ? programme->black_time + duration : 0;
  programme->still_time = (frame->is_unchanged ? programme->still_time : 0) + duration;

  const HdrAlarmInput input = {
    .mean = frame->light.mean,
    .short_term = status->short_term,
    .window_is_full = end - programme->window_start + HDR_TIME_ROUNDING >= options->window,
    .peak = isnan (frame->light.robust_peak) ? frame->light.largest_peak : frame->light.robust_peak,
    .fall = frame->light.largest_mean,
    .out_of_range = frame->out_of_range,
    .flash_area = frame->flash_area,
    .black_time = programme->black_time,
    /* A black picture is still as well, and needs only one alarm. */
    .frozen_time = frame->is_unchanged && !frame->is_black ? programme->still_time : 0,
    .duration = duration,
  };

  status->zone = hdr_zone_of (&options->limits, status->short_term);
  report->n_alarms =
      hdr_alarms_update (&programme->alarms, &options->limits, &input, report->alarms);
  status->alarms = programme->alarms.active;
  summary->flashes += !was_flashing && status->alarms & 1u << HDR_ALARM_FLASH;
  for (int i = 0; i < report->n_alarms; i++) {
    if (report->alarms[i].kind == HDR_ALARM_JUMP) {
      status->alarms |= 1u << HDR_ALARM_JUMP;
      summary->jumps++;
    }
  }
}

static void
add_to_summary (HdrSummary *summary, const HdrLimits *limits, const HdrMeasuredFrame *frame)
{
  if (summary->frames == 0) {
    summary->stamp = frame->stamp;
    summary->stamp.duration = 0;
    summary->robust_max_cll = summary->max_flash_area = NAN;
  }
  summary->max_cll = fmax (summary->max_cll, frame->light.largest_peak);
  summary->max_fall = fmax (summary->max_fall, frame->light.largest_mean);
  summary->robust_max_cll = fmax (summary->robust_max_cll, frame->light.robust_peak);
  summary->max_flash_area = fmax (summary->max_flash_area, frame->flash_area);
  summary->low = limits->low;
  summary->high = limits->high;
  summary->area = frame->area;
}

HdrPlacement
hdr_programme_next_placement (const HdrProgramme *programme, const HdrFrameTime *time)
{
  HdrTimeline timeline = programme->timeline;

  return hdr_timeline_place (&timeline, time);
}

/* Changes the duration of the last frame or repeat. */
static void
extend_last (HdrProgramme *programme, int64_t by)
{
  programme->status.place.duration += by;
  programme->black_time += programme->black_time > 0 ? by : 0;
  programme->still_time += by;
  hdr_window_extend (&programme->window, by);
  hdr_alarms_extend (&programme->alarms, by);
  weigh_frame (programme, by);
}

static void
add_at (HdrProgramme *programme, const HdrProgrammeOptions *options, const HdrMeasuredFrame *frame,
    HdrPlacement place, HdrReport *report)
{
  HdrStatus *status = &programme->status;

  if (place.rewound)
    hdr_programme_interrupt (programme, report);
  if (programme->follows_last) {
    extend_last (programme, place.correction);
    advance_interval (programme, options->interval, place.start, report);
  } else {
    programme->interval.grid_start = place.start;
  }
  if (!programme->follows_last ||
      place.start - status->place.start - status->place.duration >= options->window)
    programme->window_start = place.start;
  programme->follows_last = true;

  add_to_summary (&programme->summary, &options->limits, frame);
  hdr_window_add (
      &programme->window, place.start, place.duration, frame->light.mean, options->window);
  status->place = place;
  status->light = frame->light;
  status->area = frame->area;
  status->out_of_range = frame->out_of_range;
  status->flash_area = frame->flash_area;
  status->short_term = hdr_window_mean (&programme->window, options->window);
  status->max_cll = programme->summary.max_cll;
  status->max_fall = programme->summary.max_fall;
  status->robust_max_cll = programme->summary.robust_max_cll;

  judge_frame (programme, options, frame, report);
  report->alarm_area = frame->area;
  report->alarm_stamp = frame->stamp;
  report->alarm_stamp.duration = place.duration;

  add_to_interval (programme, frame);
  weigh_frame (programme, place.duration);
  advance_interval (programme, options->interval, place.start + place.duration, report);
}

void
hdr_programme_add (HdrProgramme *programme, const HdrProgrammeOptions *options,
    const HdrMeasuredFrame *frame, HdrReport *report)
{
  add_at (
      programme, options, frame, hdr_timeline_place (&programme->timeline, &frame->time), report);
  programme->frame = *frame;
  programme->summary.frames++;
}

bool
hdr_programme_repeat (HdrProgramme *programme, const HdrProgrammeOptions *options,
    HdrAnalyser *analyser, const HdrFrameTime *next, HdrReport *report)
{
  HdrPlacement place;

  if (!programme->follows_last || !hdr_timeline_repeat (&programme->timeline, next, &place))
    return false;
  hdr_analyser_repeat (analyser, place.start, &programme->frame);

  HdrMeasuredFrame repeat = programme->frame;

  repeat.stamp = stamp_after (repeat.stamp, place.held_time, repeat.rate);
  add_at (programme, options, &repeat, place, report);
  return true;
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
  programme->black_time = programme->still_time = 0;
}

void
hdr_programme_summarize (HdrProgramme *programme, HdrReport *report)
{
  HdrSummary *summary = &report->summary;

  close_interval (programme, report);
  report->has_summary = true;
  *summary = programme->summary;
  summary->long_term = programme->status.long_term;
  summary->mean_in_range = summary->frames > 0 && summary->long_term >= summary->low &&
      summary->long_term <= summary->high;
  if (summary->frames == 0) {
    summary->stamp = (HdrStamp){ HDR_TIME_NONE, HDR_TIME_NONE, HDR_TIME_NONE };
    summary->robust_max_cll = summary->max_flash_area = NAN;
  }
}

void
hdr_programme_reset (HdrProgramme *programme, HdrReport *report)
{
  hdr_programme_summarize (programme, report);
  /* The last mean is kept: viewers see a jump between programmes like any other. */
  restart_window (programme);
  programme->status = (HdrStatus){ .alarms = programme->status.alarms & 1u << HDR_ALARM_NO_SIGNAL };
  programme->summary = (HdrSummary){ 0 };
  programme->mean_sum = 0.0;
}

static void
report_signal (const HdrSignalLoss *loss, bool is_lost, HdrReport *report)
{
  report->alarms[report->n_alarms++] =
      (HdrAlarm){ HDR_ALARM_NO_SIGNAL, is_lost, (double) (loss->lead + loss->length) / HDR_SECOND };
  report->alarm_stamp = stamp_after (loss->stamp, loss->length, 1.0);
  report->alarm_stamp.duration = 0;
}

void
hdr_programme_lose_signal (HdrProgramme *programme, int64_t last_picture, int64_t measured_until,
    int64_t now, HdrReport *report)
{
  const HdrTimeline *timeline = &programme->timeline;
  const int64_t start = MIN (measured_until, now);
  HdrStatus *status = &programme->status;
  HdrSignalLoss *loss = &programme->loss;

  hdr_programme_interrupt (programme, report);
  *loss = (HdrSignalLoss){ { start, start, start }, start, .lead = start - last_picture };
  if (timeline->started)
    loss->stamp = stamp_after (programme->frame.stamp,
        timeline->start + timeline->duration - timeline->frame_start, programme->frame.rate);
  loss->stamp.timecode[0] = '\0';
  *status = (HdrStatus){ .long_term = status->long_term,
    .max_cll = status->max_cll,
    .max_fall = status->max_fall,
    .alarms = 1u << HDR_ALARM_NO_SIGNAL };
  hdr_programme_count_loss (programme, now);
  report->n_alarms = hdr_alarms_end (&programme->alarms, report->alarms);
  report_signal (loss, true, report);
}

void
hdr_programme_count_loss (HdrProgramme *programme, int64_t now)
{
  HdrSignalLoss *loss = &programme->loss;
  /* The clock starts again after a flushing seek. */
  const int64_t time = MAX (now - loss->now, 0);

  if (hdr_has_signal (programme->status.alarms))
    return;
  loss->now = now;
  loss->length += time;
  programme->summary.no_signal_time += time;
}

int64_t
hdr_programme_report_loss (HdrProgramme *programme, int64_t interval, HdrReport *report)
{
  HdrSignalLoss *loss = &programme->loss;
  const int64_t left = loss->length - loss->reported, count = left / interval;

  if (count == 0)
    return interval - left;
  add_empty_reading (loss, count > MAX_EMPTY_READINGS ? count * interval : interval, report);
  return 0;
}

void
hdr_programme_regain_signal (HdrProgramme *programme, HdrReport *report)
{
  close_interval (programme, report);
  report_signal (&programme->loss, false, report);
  hdr_timeline_skip (&programme->timeline, programme->loss.length);
  programme->status.alarms = 0;
}
