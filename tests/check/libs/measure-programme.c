/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Means, intervals and alarms over time, from frames that are only a mean and a timestamp. */
#include <gst/check/gstcheck.h>
#include <math.h>

#include "programme/history.h"
#include "programme/programme.h"

#define MS (HDR_SECOND / 1000)
#define NONE HDR_TIME_NONE

#define assert_near(actual, expected)                                                              \
  fail_unless (fabs ((actual) / (expected) -1.0) < 1e-9, "%.12g is not %s", actual, #expected)

static HdrProgramme programme;
static HdrProgrammeOptions options;
static HdrMeasuredFrame frame;
static int max_repeats, n_readings, n_changes[HDR_N_ALARMS];
static HdrReading reading;
static HdrAlarm last_alarm;
static uint64_t now;
static HdrAnalyser *analyser;

static void
start (void)
{
  memset (&programme, 0, sizeof programme);
  memset (n_changes, 0, sizeof n_changes);
  options = (HdrProgrammeOptions){ 100 * MS, 3 * HDR_SECOND, { 5, 80, 2.5, 160, 250, 16 } };
  frame = (HdrMeasuredFrame){ .time.period = NONE, .out_of_range = NAN };
  if (!analyser)
    analyser = hdr_analyser_new ();
  max_repeats = G_MAXINT;
  n_readings = 0;
  now = 0;
}

static void
note (const HdrReport *report)
{
  n_readings += report->n_readings;
  if (report->n_readings > 0)
    reading = report->readings[report->n_readings - 1];
  for (int i = 0; i < report->n_alarms; i++) {
    last_alarm = report->alarms[i];
    n_changes[last_alarm.kind]++;
  }
}

static void
finish_last_frame (const HdrFrameTime *next)
{
  for (int i = 0; i < max_repeats; i++) {
    HdrReport report = { 0 };

    if (!hdr_programme_repeat (&programme, &options, analyser, next, &report))
      return;
    note (&report);
  }
}

static void
add (uint64_t time, uint64_t duration, double mean)
{
  HdrReport report = { 0 };

  frame.time.start = frame.stamp.timestamp = time;
  frame.time.duration = duration;
  frame.light.mean = mean;
  finish_last_frame (&frame.time);
  hdr_programme_add (&programme, &options, &frame, &report);
  frame.time.follows_gap = false;
  note (&report);
}

/* At 50 fps. */
static void
play (int n_frames, double mean)
{
  for (int i = 0; i < n_frames; i++, now += 20 * MS)
    add (now, 20 * MS, mean);
}

static void
leave_gap (uint64_t time)
{
  now += time;
  frame.time.follows_gap = true;
}

static HdrSummary
summarize (void)
{
  HdrReport report = { 0 };

  finish_last_frame (NULL);
  hdr_programme_summarize (&programme, &report);
  return report.summary;
}

GST_START_TEST (test_long_term_mean_holds_for_a_day)
{
  const int half_a_day = 12 * 3600 * 50;

  options.window = 100 * MS;
  play (half_a_day, 70.1);
  play (half_a_day, 0.3);
  assert_near (programme.status.long_term, 35.2);
  assert_near (programme.status.short_term, 0.3);
  ck_assert_int_eq (n_readings, 24 * 3600 * 10);
  ck_assert_uint_eq (summarize ().stamp.duration, HDR_SECOND * 24 * 3600);
}
GST_END_TEST

GST_START_TEST (test_window_slides)
{
  play (150, 10);
  play (50, 40);
  assert_near (programme.status.short_term, 20);
  assert_near (programme.status.long_term, 17.5);
  play (100, 40);
  assert_near (programme.status.short_term, 40);
}
GST_END_TEST

GST_START_TEST (test_window_of_more_frames_than_it_has_room_for)
{
  options.window = 600 * HDR_SECOND;
  play (50 * 500, 10);
  play (50 * 300, 30);
  assert_near (programme.status.short_term, 20);
}
GST_END_TEST

GST_START_TEST (test_frames_weigh_as_long_as_they_last)
{
  add (0, 900 * MS, 10);
  add (900 * MS, 100 * MS, 110);
  assert_near (programme.status.long_term, 20);
  assert_near (programme.status.short_term, 20);
}
GST_END_TEST

GST_START_TEST (test_frame_without_duration_lasts_until_the_next)
{
  add (0, NONE, 10);
  add (900 * MS, 100 * MS, 110);
  assert_near (programme.status.long_term, 20);
  assert_near (programme.status.short_term, 20);
}
GST_END_TEST

GST_START_TEST (test_gap_empties_the_window_and_has_no_weight)
{
  play (50, 10);
  leave_gap (60 * HDR_SECOND);
  play (50, 30);
  assert_near (programme.status.short_term, 30);
  assert_near (programme.status.long_term, 20);
  ck_assert_int_eq (n_readings, 20);
}
GST_END_TEST

GST_START_TEST (test_missing_timestamps_follow_the_frame_rate)
{
  frame.time.period = 20 * MS;
  for (int i = 0; i < 200; i++)
    add (NONE, NONE, i < 150 ? 10 : 40);
  assert_near (programme.status.short_term, 20);
  ck_assert_int_eq (n_readings, 40);
}
GST_END_TEST

GST_START_TEST (test_going_back_restarts_the_window_and_is_no_jump)
{
  play (100, 3);
  now = 0;
  play (100, 77);
  assert_near (programme.status.short_term, 77);
  assert_near (programme.status.long_term, 40);
  ck_assert_int_eq (n_changes[HDR_ALARM_JUMP], 0);
}
GST_END_TEST

GST_START_TEST (test_intervals_do_not_drift_at_ntsc_rates)
{
  for (int i = 0; i < 30000; i++)
    add (gst_util_uint64_scale (i, 1001 * HDR_SECOND, 30000), 33366666, 20);
  ck_assert_int_eq (n_readings, 10010);
}
GST_END_TEST

GST_START_TEST (test_reading_covers_its_interval)
{
  play (5, 99);
  play (4, 10);
  play (1, 60);
  assert_near (reading.mean, 20);
  ck_assert_uint_eq (reading.stamp.timestamp, 100 * MS);
  ck_assert_uint_eq (reading.stamp.duration, 100 * MS);
}
GST_END_TEST

GST_START_TEST (test_zones_and_their_times)
{
  static const double means[HDR_N_ZONES] = { 2.4, 2.5, 80, 160, 161 };
  HdrSummary summary;

  options.window = 0;
  for (HdrZone zone = 0; zone < HDR_N_ZONES; zone++) {
    play ((int) zone + 1, means[zone]);
    ck_assert_int_eq (programme.status.zone, zone);
  }
  summary = summarize ();
  for (HdrZone zone = 0; zone < HDR_N_ZONES; zone++)
    ck_assert_uint_eq (summary.zone_time[zone], (zone + 1) * 20 * MS);
}
GST_END_TEST

GST_START_TEST (test_alarm_does_not_chatter)
{
  options.window = 0;
  for (int i = 0; i < 500; i++)
    play (1, i % 2 ? 159 : 161);
  ck_assert_int_eq (n_changes[HDR_ALARM_RANGE], 1);
  play (1, 100);
  ck_assert_int_eq (n_changes[HDR_ALARM_RANGE], 2);
  ck_assert (!last_alarm.active);
}
GST_END_TEST

GST_START_TEST (test_alarm_ends_when_just_within_for_long)
{
  options.window = 0;
  play (1, 161);
  play (249, 159);
  ck_assert_int_eq (n_changes[HDR_ALARM_RANGE], 1);
  play (1, 159);
  ck_assert_int_eq (n_changes[HDR_ALARM_RANGE], 2);
}
GST_END_TEST

GST_START_TEST (test_range_waits_for_a_full_window)
{
  play (149, 0);
  ck_assert_int_eq (n_changes[HDR_ALARM_RANGE], 0);
  play (1, 0);
  ck_assert_int_eq (n_changes[HDR_ALARM_RANGE], 1);
  play (150, 20);
  ck_assert_int_eq (n_changes[HDR_ALARM_RANGE], 2);

  leave_gap (60 * HDR_SECOND);
  play (149, 0);
  ck_assert_int_eq (n_changes[HDR_ALARM_RANGE], 2);
}
GST_END_TEST

GST_START_TEST (test_verdict_on_the_mean)
{
  ck_assert (!summarize ().mean_in_range);
  play (50, 4);
  ck_assert (!summarize ().mean_in_range);
  play (50, 150);
  ck_assert (summarize ().mean_in_range);
  play (50, 150);
  ck_assert (!summarize ().mean_in_range);
}
GST_END_TEST

GST_START_TEST (test_r103_alarm_outlasts_single_good_frames)
{
  frame.out_of_range = 1.0;
  play (1, 20);
  ck_assert_int_eq (n_changes[HDR_ALARM_R103], 0);
  for (int i = 0; i < 100; i++) {
    frame.out_of_range = i % 2 ? 0.0 : 1.1;
    play (1, 20);
  }
  ck_assert_int_eq (n_changes[HDR_ALARM_R103], 1);
  play (25, 20);
  ck_assert_int_eq (n_changes[HDR_ALARM_R103], 2);
}
GST_END_TEST

GST_START_TEST (test_jumps)
{
  static const struct {
    double from, to;
    int n_jumps;
  } cases[] = { { 5, 80, 1 }, { 80, 5, 1 }, { 5, 79, 0 }, { 1, 39, 0 }, { 1, 40, 1 }, { 0, 80, 0 },
    { 0, 81, 1 }, { 200, 0, 0 }, { 200, 1, 1 }, { 0.01, 2, 0 } };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    start ();
    play (2, cases[i].from);
    play (2, cases[i].to);
    ck_assert_int_eq (n_changes[HDR_ALARM_JUMP], cases[i].n_jumps);
    ck_assert_uint_eq (summarize ().jumps, cases[i].n_jumps);
  }
}
GST_END_TEST

GST_START_TEST (test_a_jump_of_days_takes_bounded_work)
{
  const uint64_t days = 3 * 24 * 3600 * HDR_SECOND;

  options.interval = 0;
  add (0, 20 * MS, 10);
  add (days, 20 * MS, 10);
  ck_assert_int_le (n_readings, 10002);
  ck_assert_uint_eq (summarize ().stamp.duration, days + 20 * MS);
}
GST_END_TEST

GST_START_TEST (test_a_discontinuity_is_covered_only_if_it_is_short)
{
  frame.time.discont = true;
  add (0, 20 * MS, 10);
  add (500 * MS, 20 * MS, 10);
  add (60 * HDR_SECOND, 20 * MS, 10);
  ck_assert_uint_eq (summarize ().stamp.duration, 540 * MS);
}
GST_END_TEST

GST_START_TEST (test_the_last_frame_lasts_as_it_claims_if_the_others_did)
{
  add (0, 40 * MS, 10);
  add (40 * MS, 8 * HDR_SECOND, 10);
  ck_assert_uint_eq (summarize ().stamp.duration, 8040 * MS);

  start ();
  add (0, 8 * HDR_SECOND, 10);
  add (40 * MS, 8 * HDR_SECOND, 10);
  ck_assert_uint_eq (summarize ().stamp.duration, 80 * MS);
}
GST_END_TEST

static uint64_t
wild_time (GRand *random, uint64_t usual)
{
  const uint64_t any = (uint64_t) g_rand_int (random) << 32 | g_rand_int (random);
  const uint64_t times[] = { NONE, 0, 1, any, any >> 2, any >> 20, any >> 34, usual, usual, usual };

  return times[g_rand_int_range (random, 0, G_N_ELEMENTS (times))];
}

GST_START_TEST (test_means_stay_between_the_frames_whatever_the_times)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (2408);
  g_autofree HdrHistory *history = g_new0 (HdrHistory, 1);

  max_repeats = 5;
  for (int i = 0; i < 100000; i++, now += 20 * MS) {
    const HdrStatus *status = &programme.status;

    frame.time.discont = g_rand_int_range (random, 0, 8) == 0;
    frame.time.period = wild_time (random, 20 * MS);
    add (
        wild_time (random, now), wild_time (random, 20 * MS), g_rand_double_range (random, 10, 20));
    hdr_history_add (history, status);
    if (!(fabs (status->short_term - 15) < 5.01 && fabs (status->long_term - 15) < 5.01 &&
            (n_readings == 0 || fabs (reading.mean - 15) < 5.01) &&
            hdr_history_step (history, 0)->has_frames))
      ck_abort_msg ("frame %d: %g, %g, %g", i, status->short_term, status->long_term, reading.mean);
  }
}
GST_END_TEST

static Suite *
programme_suite (void)
{
  Suite *suite = suite_create ("measure-programme");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_checked_fixture (tests, start, NULL);
  tcase_add_test (tests, test_long_term_mean_holds_for_a_day);
  tcase_add_test (tests, test_window_slides);
  tcase_add_test (tests, test_window_of_more_frames_than_it_has_room_for);
  tcase_add_test (tests, test_frames_weigh_as_long_as_they_last);
  tcase_add_test (tests, test_frame_without_duration_lasts_until_the_next);
  tcase_add_test (tests, test_gap_empties_the_window_and_has_no_weight);
  tcase_add_test (tests, test_missing_timestamps_follow_the_frame_rate);
  tcase_add_test (tests, test_going_back_restarts_the_window_and_is_no_jump);
  tcase_add_test (tests, test_intervals_do_not_drift_at_ntsc_rates);
  tcase_add_test (tests, test_reading_covers_its_interval);
  tcase_add_test (tests, test_zones_and_their_times);
  tcase_add_test (tests, test_alarm_does_not_chatter);
  tcase_add_test (tests, test_alarm_ends_when_just_within_for_long);
  tcase_add_test (tests, test_range_waits_for_a_full_window);
  tcase_add_test (tests, test_verdict_on_the_mean);
  tcase_add_test (tests, test_r103_alarm_outlasts_single_good_frames);
  tcase_add_test (tests, test_jumps);
  tcase_add_test (tests, test_a_jump_of_days_takes_bounded_work);
  tcase_add_test (tests, test_a_discontinuity_is_covered_only_if_it_is_short);
  tcase_add_test (tests, test_the_last_frame_lasts_as_it_claims_if_the_others_did);
  tcase_add_test (tests, test_means_stay_between_the_frames_whatever_the_times);
  return suite;
}

GST_CHECK_MAIN (programme)
