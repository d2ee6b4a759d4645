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

/* One interval. What is not measured is NAN. */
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
  uint64_t zone_time[HDR_N_ZONES];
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

/* The readings at the last frame. */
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

typedef struct {
  HdrStatus status;

  /*< private >*/
  HdrTimeline timeline;
  HdrWindow window;
  HdrAlarms alarms;
  HdrInterval interval;
  bool follows_last;    /* the next frame continues from the one in `status` */
  int64_t window_start; /* of the frames that have followed with no gap as long as the window */
  int64_t black_time, still_time; /* how long the picture has been black, and still */
  HdrSummary summary;
  double mean_sum;
} HdrProgramme;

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
