/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Follows a programme frame by frame: readings for each interval, the short-term and long-term
 * means, alarms and a summary. Plain data that starts as all zeros. Luminances are in cd/m2, and
 * times in nanoseconds. */
#pragma once

#include "measure/analyser.h"
#include "programme/alarms.h"
#include "programme/window.h"

typedef struct {
  uint64_t interval;
  int64_t window;
  HdrLimits limits;
} HdrProgrammeOptions;

/* One interval. What is not measured is NAN. One without signal has only its stamp and `alarms`. */
typedef struct {
  HdrStamp stamp;
  double mean, short_term, long_term;
  double peak, max_cll, max_fall;
  double above_white;              /* percent */
  double out_of_range, flash_area; /* percent, of the worst frame */
  double robust_peak, robust_max_cll;
  HdrRect area; /* of the last frame */
  HdrZone zone;
  HdrAlarmSet alarms; /* all that were raised at any time in the interval */
} HdrReading;

typedef struct {
  HdrStamp stamp; /* the duration is the time that had pictures */
  uint64_t frames, jumps, flashes;
  double long_term, max_cll, max_fall;
  double robust_max_cll, max_flash_area; /* NAN if they were not measured */
  uint64_t zone_time[HDR_N_ZONES], no_signal_time;
  double low, high;   /* at the last frame */
  bool mean_in_range; /* `long_term` lies between them (BT.2408 4.2) */
  HdrRect area;       /* of the last frame */
} HdrSummary;

/* The results of one call. Start it as all zeros. */
typedef struct {
  /* A frame that follows a gap ends the interval before the gap, and may fill its own. */
  HdrReading readings[2];
  int n_readings;
  HdrAlarm alarms[HDR_N_ALARMS];
  int n_alarms;
  HdrStamp alarm_stamp;
  HdrRect alarm_area;
  bool has_summary;
  HdrSummary summary;
} HdrReport;

/* The readings at the last frame. While there is no signal, only the programme's totals are left.
 */
typedef struct {
  HdrPlacement place;
  HdrLight light;
  HdrRect area;                                    /* that was measured, in the frame's pixels */
  double out_of_range, flash_area, robust_max_cll; /* NAN if they are not measured */
  double short_term, long_term, max_cll, max_fall;
  HdrZone zone;
  HdrAlarmSet alarms; /* with HDR_ALARM_JUMP only if this frame is one */
} HdrStatus;

typedef struct {
  bool is_open;
  int64_t start; /* of the first frame */
  /* Intervals keep to a grid, so that their number is right when frames do not divide them. */
  int64_t grid_start;
  double weight, mean_sum, above_white_sum;
  HdrReading reading;
} HdrInterval;

/* A time without signal. It starts where the last frame that was measured ends. */
typedef struct {
  HdrStamp stamp; /* of its start */
  int64_t now;    /* the clock's time that `length` reaches */
  int64_t length;
  int64_t reported; /* the part of `length` that readings have covered */
  int64_t lead;     /* how long before its start the last true picture came */
} HdrSignalLoss;

typedef struct {
  HdrStatus status;

  /*< private >*/
  HdrTimeline timeline;
  HdrWindow window;
  HdrAlarms alarms;
  HdrInterval interval;
  HdrMeasuredFrame frame; /* the last one, with the stamp that it came with */
  HdrSignalLoss loss;
  bool follows_last;    /* the next frame continues from the one in `status` */
  int64_t window_start; /* of the frames that have followed with no gap as long as the window */
  int64_t black_time, still_time; /* how long the picture has been black, and still */
  HdrSummary summary;
  double mean_sum;
} HdrProgramme;

/* Adds one more repeat of the last frame, if that lasted longer than it has counted for so far.
 * Call it until it returns false before adding the frame at `next`, or with NULL at the stream's
 * end. `analyser` is the one that measured the frame. */
bool hdr_programme_repeat (HdrProgramme *programme, const HdrProgrammeOptions *options,
    HdrAnalyser *analyser, const HdrFrameTime *next, HdrReport *report);
/* Where hdr_programme_add () will place the next frame. */
HdrPlacement hdr_programme_next_placement (const HdrProgramme *programme, const HdrFrameTime *time);
void hdr_programme_add (HdrProgramme *programme, const HdrProgrammeOptions *options,
    const HdrMeasuredFrame *frame, HdrReport *report);
/* The stream goes on from another place, as after a seek. The totals are kept. */
void hdr_programme_interrupt (HdrProgramme *programme, HdrReport *report);
/* Ends the open interval, and reports the summary. */
void hdr_programme_summarize (HdrProgramme *programme, HdrReport *report);
/* Summarises, and starts a new programme. Lasting alarms are judged again on its first frame. */
void hdr_programme_reset (HdrProgramme *programme, HdrReport *report);

/* The times below are a clock's, and need not agree with the frames'. No frame may be added between
 * the loss of the signal and its return. */

/* Starts the no-signal alarm at `now`, and ends all the others. The last true picture came at
 * `last_picture`, and frames were measured until `measured_until`. */
void hdr_programme_lose_signal (HdrProgramme *programme, int64_t last_picture,
    int64_t measured_until, int64_t now, HdrReport *report);
/* Counts the time up to `now`, if there is no signal. */
void hdr_programme_count_loss (HdrProgramme *programme, int64_t now);
/* Reports the next `interval` of the time that was counted, and returns 0. If less than that is
 * left, it returns how much is missing. `interval` is positive. */
int64_t hdr_programme_report_loss (HdrProgramme *programme, int64_t interval, HdrReport *report);
/* Ends the no-signal alarm. */
void hdr_programme_regain_signal (HdrProgramme *programme, HdrReport *report);
