/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/alarms.h"

#include <math.h>

#include "measure/r103.h"
#include "measure/timeline.h"

/* A lasting alarm ends when its value is clear of the limit by this factor, or has stayed within
 * the limit for SETTLE_TIME. */
#define MARGIN 1.1
#define SETTLE_TIME (5 * HDR_SECOND)
/* R 103 judges single frames, with no window to steady it, so it has to stay clear for a while. */
#define R103_HOLD (HDR_SECOND / 2)
/* Keeps the ratio of a jump finite when the extended range starts at 0. */
#define DARKEST 1e-4

typedef struct {
  double value, min, max;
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
  static const char *const names[HDR_N_ALARMS] = { "range", "too-bright", "r103", "jump" };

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

int
hdr_alarms_update (HdrAlarms *alarms, const HdrLimits *limits, const HdrAlarmInput *input,
    HdrAlarm changes[HDR_N_ALARMS])
{
  const Condition conditions[HDR_ALARM_JUMP] = {
    [HDR_ALARM_RANGE] = { input->short_term, limits->extended_low, limits->extended_high },
    [HDR_ALARM_TOO_BRIGHT] = { input->short_term, 0.0, limits->too_bright },
    [HDR_ALARM_R103] = { input->out_of_range, 0.0, HDR_R103_ALLOWED_AREA, R103_HOLD },
  };
  const double ratio = jump_between (limits, alarms->last_mean, input->mean);
  int n = 0;

  for (HdrAlarmKind kind = 0; kind < HDR_ALARM_JUMP; kind++) {
    const Condition *condition = &conditions[kind];
    const bool active = is_active (alarms, kind, condition, input->duration);

    if (active != ((alarms->active & 1u << kind) != 0)) {
      alarms->active ^= 1u << kind;
      changes[n++] = (HdrAlarm){ kind, active, isnan (condition->value) ? 0.0 : condition->value };
    }
  }

  if (alarms->has_last_mean && ratio > 1.0 && ratio >= limits->jump_ratio)
    changes[n++] = (HdrAlarm){ HDR_ALARM_JUMP, true, ratio, alarms->last_mean, input->mean };
  alarms->has_last_mean = true;
  alarms->last_mean = input->mean;
  return n;
}
