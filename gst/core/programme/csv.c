/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "programme/csv.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

const char hdr_csv_header[] =
    "utc,timestamp,stream-time,running-time,duration,timecode,mean,short-term,long-term,peak,"
    "max-cll,max-fall,above-white,out-of-range,zone,alarms,"
    "robust-peak,robust-max-cll,flash-area,active-x,active-y,active-width,active-height\n";

static void
append_utc (GString *text, int64_t utc)
{
  const time_t seconds = utc / G_USEC_PER_SEC;
  struct tm date = { 0 };

  gmtime_r (&seconds, &date);
  g_string_append_printf (text, "%04d-%02d-%02dT%02d:%02d:%02d.%03dZ,", date.tm_year + 1900,
      date.tm_mon + 1, date.tm_mday, date.tm_hour, date.tm_min, date.tm_sec,
      (int) (utc % G_USEC_PER_SEC / 1000));
}

static void
append_seconds (GString *text, uint64_t time)
{
  if (time != HDR_TIME_NONE)
    g_string_append_printf (text, "%" PRIu64 ".%09" PRIu64, time / HDR_SECOND, time % HDR_SECOND);
  g_string_append_c (text, ',');
}

static void
append_number (GString *text, double value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  if (!isnan (value))
    g_string_append (text, g_ascii_formatd (digits, sizeof digits, "%.4f", value));
  g_string_append_c (text, ',');
}

void
hdr_csv_append_row (GString *text, const HdrReading *reading, int64_t utc)
{
  const HdrStamp *stamp = &reading->stamp;
  const double numbers[] = { reading->mean, reading->short_term, reading->long_term, reading->peak,
    reading->max_cll, reading->max_fall, reading->above_white, reading->out_of_range };
  /* The timecode of a drop-frame field has a comma in it. */
  const char *quote = strchr (stamp->timecode, ',') ? "\"" : "";
  const char *separator = "";
  const bool has_signal = hdr_has_signal (reading->alarms);

  append_utc (text, utc);
  append_seconds (text, stamp->timestamp);
  append_seconds (text, stamp->stream_time);
  append_seconds (text, stamp->running_time);
  append_seconds (text, stamp->duration);
  g_string_append_printf (text, "%s%s%s,", quote, stamp->timecode, quote);
  for (size_t i = 0; i < G_N_ELEMENTS (numbers); i++)
    append_number (text, numbers[i]);
  g_string_append_printf (text, "%s,", has_signal ? hdr_zone_name (reading->zone) : "");
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++) {
    if (reading->alarms & 1u << kind) {
      g_string_append_printf (text, "%s%s", separator, hdr_alarm_name (kind));
      separator = " ";
    }
  }
  g_string_append_c (text, ',');
  append_number (text, reading->robust_peak);
  append_number (text, reading->robust_max_cll);
  append_number (text, reading->flash_area);
  if (has_signal)
    g_string_append_printf (text, "%d,%d,%d,%d\n", reading->area.x, reading->area.y,
        reading->area.width, reading->area.height);
  else
    g_string_append (text, ",,,\n");
}
