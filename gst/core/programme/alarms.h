/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The comfort zones of BT.2408 section 4, and the alarms drawn from them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
  HDR_ZONE_BELOW,
  HDR_ZONE_EXTENDED_LOW,
  HDR_ZONE_NORMAL,
  HDR_ZONE_EXTENDED_HIGH,
  HDR_ZONE_ABOVE,
  HDR_N_ZONES,
} HdrZone;

typedef enum {
  HDR_ALARM_RANGE,
  HDR_ALARM_TOO_BRIGHT,
  HDR_ALARM_R103,
  HDR_ALARM_JUMP,
  HDR_ALARM_FLASH,
  HDR_ALARM_PEAK,
  HDR_ALARM_FALL,
  HDR_ALARM_BLACK,
  HDR_ALARM_FREEZE,
  HDR_ALARM_NO_SIGNAL,
  HDR_N_ALARMS,
} HdrAlarmKind;

/* Bit 1 << kind for each alarm. */
typedef unsigned HdrAlarmSet;

static inline bool
hdr_has_signal (HdrAlarmSet alarms)
{
  return !(alarms & 1u << HDR_ALARM_NO_SIGNAL);
}

/* Luminances in cd/m2, and times in nanoseconds. */
typedef struct {
  double low, high, extended_low, extended_high;
  double too_bright; /* may be infinite */
  double jump_ratio;
  double display_black;
  /* 0 is off. */
  double peak, fall;
  uint64_t black_duration, freeze_duration;
} HdrLimits;

/* The start or the end of a lasting alarm, or a jump. */
typedef struct {
  HdrAlarmKind kind;
  bool active;
  double value;
  double from, to; /* of a jump */
} HdrAlarm;

/* Starts as all zeros. */
typedef struct {
  HdrAlarmSet active;
  /* How long each value has been within its limit, and well within it, in nanoseconds. */
  int64_t time_within[HDR_N_ALARMS], time_clear[HDR_N_ALARMS];
  bool has_last_mean; /* clear it where the next frame does not follow the last */
  double last_mean;
  int64_t last_outage[HDR_N_ALARMS]; /* of black and freeze */
} HdrAlarms;

typedef struct {
  double mean, short_term;
  bool window_is_full;
  double peak, fall;
  double out_of_range, flash_area; /* percent; NAN if they are not measured */
  int64_t black_time, frozen_time; /* to the end of this frame; 0 if it is not black, or frozen */
  int64_t duration;
} HdrAlarmInput;

const char *hdr_zone_name (HdrZone zone);
HdrZone hdr_zone_of (const HdrLimits *limits, double luminance);
const char *hdr_alarm_name (HdrAlarmKind kind);

/* Judges one frame. Returns the number of `changes`. */
int hdr_alarms_update (HdrAlarms *alarms, const HdrLimits *limits, const HdrAlarmInput *input,
    HdrAlarm changes[HDR_N_ALARMS]);
/* Adds `by`, which may be negative, to the duration of the frame that was judged last. */
void hdr_alarms_extend (HdrAlarms *alarms, int64_t by);
/* Ends all the alarms that are active. Returns the number of `changes`. */
int hdr_alarms_end (HdrAlarms *alarms, HdrAlarm changes[HDR_N_ALARMS]);
