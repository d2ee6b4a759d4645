/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "programme/alarms.h"

#include <math.h>

#include "measure/flash.h"
#include "measure/r103.h"
#include "measure/timeline.h"

/* A lasting alarm ends when its value is clear of the limit by this factor, or has stayed within
 * the limit for SETTLE_TIME. */
#define MARGIN 1.1
#define SETTLE_TIME (5 * HDR_SECOND)
/* A value that is judged on single frames must stay clear for this long before its alarm ends. */
#define FRAME_HOLD (HDR_SECOND / 2)
#define FLASH_HOLD HDR_SECOND
/* Rounding to 10-bit codes puts light that was limited to a level this far above it. */
#define LEVEL_SLACK 1.01
/* A picture whose mean is within this many cd/m2 of the display's black is black. */
#define BLACK_MEAN 0.1
/* Keeps the ratio of a jump finite when the extended range starts at 0. */
#define DARKEST 1e-4

typedef struct {
  double value; /* NAN if it is not judged */
  double min, max;
  int64_t hold;
} Condition;

const char *
hdr_zone_name (HdrZone zone)
{
  static const char *const names[HDR_N_ZONES] = { "below", "extended-low", "normal",
    "extended-high", "above" };

  return names[zone];
}

HdrZone
hdr_zone_of (const HdrLimits *limits, double luminance)
{
  if (luminance < limits->extended_low)
    return HDR_ZONE_BELOW;
  if (luminance > limits->extended_high)
    return HDR_ZONE_ABOVE;
  if (luminance < limits->low)
    return HDR_ZONE_EXTENDED_LOW;
  return luminance > limits->high ? HDR_ZONE_EXTENDED_HIGH : HDR_ZONE_NORMAL;
}

const char *
hdr_alarm_name (HdrAlarmKind kind)
{
  static const char *const names[HDR_N_ALARMS] = { "range", "too-bright", "r103", "jump", "flash",
    "peak", "fall", "black", "freeze", "no-signal" };

  return names[kind];
}

static bool
is_active (HdrAlarms *alarms, HdrAlarmKind kind, const Condition *c, int64_t duration)
{
  const bool within = c->value >= c->min && c->value <= c->max;
  const bool clear = c->value >= c->min * MARGIN && c->value <= c->max / MARGIN;

  if (!within || !(alarms->active & 1u << kind)) {
    alarms->time_within[kind] = alarms->time_clear[kind] = 0;
    return !within && !isnan (c->value);
  }
  alarms->time_within[kind] += duration;
  alarms->time_clear[kind] = clear ? alarms->time_clear[kind] + duration : 0;
  return alarms->time_within[kind] < SETTLE_TIME && !(clear && alarms->time_clear[kind] >= c->hold);
}

/* Steps between two dark pictures trouble nobody, so neither counts as darker than the range. */
static double
jump_between (const HdrLimits *limits, double from, double to)
{
  const double darkest = fmax (limits->extended_low, DARKEST);

  return fmax (fmax (from, to), darkest) / fmax (fmin (from, to), darkest);
}

/* Cuts through black are ordinary editing, and only a bright picture after one dazzles. */
static bool
is_jump (const HdrLimits *limits, double from, double to)
{
  const double ratio = jump_between (limits, from, to);

  if (fmin (from, to) < limits->display_black + BLACK_MEAN && to <= limits->high)
    return false;
  return ratio > 1.0 && ratio >= limits->jump_ratio;
}

static HdrAlarm
judge_level (HdrAlarms *alarms, HdrAlarmKind kind, Condition condition, int64_t duration)
{
  return (HdrAlarm){ kind, is_active (alarms, kind, &condition, duration),
    isnan (condition.value) ? 0.0 : condition.value };
}

static Condition
ceiling (double value, double limit)
{
  return (Condition){ limit > 0.0 ? value : NAN, 0.0, limit * LEVEL_SLACK, FRAME_HOLD };
}

/* The value is in seconds; at the end, it is how long the outage lasted. */
static HdrAlarm
judge_outage (HdrAlarms *alarms, HdrAlarmKind kind, int64_t time, uint64_t limit)
{
  const bool active = limit > 0 && time > 0 && (uint64_t) (time + HDR_TIME_ROUNDING) >= limit;

  if (active)
    alarms->last_outage[kind] = time;
  return (HdrAlarm){ kind, active, (double) alarms->last_outage[kind] / HDR_SECOND };
}

int
hdr_alarms_update (HdrAlarms *alarms, const HdrLimits *limits, const HdrAlarmInput *input,
    HdrAlarm changes[HDR_N_ALARMS])
{
  /* A window that is not yet full cannot start the range alarm, but may end it. */
  const bool judges_range = input->window_is_full || alarms->active & 1u << HDR_ALARM_RANGE;
  const Condition range = { judges_range ? input->short_term : NAN, limits->extended_low,
    limits->extended_high };
  const Condition too_bright = { input->short_term, 0.0, limits->too_bright };
  const Condition r103 = { input->out_of_range, 0.0, HDR_R103_ALLOWED_AREA, FRAME_HOLD };
  const Condition flash = { input->flash_area, 0.0, HDR_FLASH_ALLOWED_AREA, FLASH_HOLD };
  const HdrAlarm states[] = {
    judge_level (alarms, HDR_ALARM_RANGE, range, input->duration),
    judge_level (alarms, HDR_ALARM_TOO_BRIGHT, too_bright, input->duration),
    judge_level (alarms, HDR_ALARM_R103, r103, input->duration),
    judge_level (alarms, HDR_ALARM_FLASH, flash, input->duration),
    judge_level (alarms, HDR_ALARM_PEAK, ceiling (input->peak, limits->peak), input->duration),
    judge_level (alarms, HDR_ALARM_FALL, ceiling (input->fall, limits->fall), input->duration),
    judge_outage (alarms, HDR_ALARM_BLACK, input->black_time, limits->black_duration),
    judge_outage (alarms, HDR_ALARM_FREEZE, input->frozen_time, limits->freeze_duration),
  };
  int n = 0;

  for (size_t i = 0; i < sizeof states / sizeof states[0]; i++) {
    if (states[i].active != ((alarms->active & 1u << states[i].kind) != 0)) {
      alarms->active ^= 1u << states[i].kind;
      changes[n++] = states[i];
    }
  }

  if (alarms->has_last_mean && is_jump (limits, alarms->last_mean, input->mean))
    changes[n++] = (HdrAlarm){ HDR_ALARM_JUMP, true,
      jump_between (limits, alarms->last_mean, input->mean), alarms->last_mean, input->mean };
  alarms->has_last_mean = true;
  alarms->last_mean = input->mean;
  return n;
}

void
hdr_alarms_extend (HdrAlarms *alarms, int64_t by)
{
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++) {
    alarms->time_within[kind] += alarms->time_within[kind] > 0 ? by : 0;
    alarms->time_clear[kind] += alarms->time_clear[kind] > 0 ? by : 0;
  }
}

int
hdr_alarms_end (HdrAlarms *alarms, HdrAlarm changes[HDR_N_ALARMS])
{
  int n = 0;

  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    if (alarms->active & 1u << kind)
      changes[n++] = (HdrAlarm){ kind, false, (double) alarms->last_outage[kind] / HDR_SECOND };
  *alarms = (HdrAlarms){ 0 };
  return n;
}
