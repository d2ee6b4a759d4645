/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The synchroniser's decisions, on simulated feeds that run for many minutes. */
#include <gst/check/gstcheck.h>
#include <math.h>

#include "common/environment.h"
#include "sync/schedule.h"

#define MS INT64_C (1000000)
#define SECOND (1000 * MS)
#define N_SEEDS 40

typedef struct {
  double rate, output_rate; /* frames a second; 50 if not given */
  double ppm;               /* how much faster the sender's clock runs */
  gboolean stamps_by_count; /* and not by the receiver's clock */
  gboolean has_no_timestamps;
  int64_t stamp_error;  /* the timestamps are this far from the receiver's time line */
  int64_t stamp_jitter; /* each is up to this much late */
  int64_t delay, jitter;
  int64_t burst;         /* frames come together, this often */
  int64_t jump_at, jump; /* the timestamps step by `jump` */
  int64_t stall_at, stall;
  int64_t work_at, work; /* from then on each frame takes this long to make, unless it is skipped */
  int64_t lead, latency;
  int64_t length;
} Feed;

typedef struct {
  int64_t captured, timestamp, arrival, place;
} Frame;

typedef struct {
  int n_ticks, n_repeats, n_drops;
  int64_t last_slip, closest_slips; /* the time of the last repeat or drop; the least between two */
  int64_t longest_freeze;
  int64_t longest_wait; /* from a frame's arrival until it goes out, in the second half */
  int64_t worst_age;    /* from its capture, in the second half */
  int64_t worst_error;  /* between its timestamp and its tick, in the second half */
  int longest_step, shortest_step; /* in frames of the input, between two ticks */
} Result;

static int64_t
random_up_to (GRand *random, int64_t most)
{
  return (int64_t) (g_rand_double (random) * (double) most);
}

static GArray *
make_frames (const Feed *feed, double rate, GRand *random)
{
  GArray *frames = g_array_new (FALSE, FALSE, sizeof (Frame));
  const int64_t start = random_up_to (random, 40 * MS);
  Frame frame = { 0 };

  for (int i = 0; frame.captured < feed->length + 20 * SECOND; i++) {
    const int64_t count = llround (i * 1e9 / rate);

    frame.captured = start + llround ((double) count / (1 + feed->ppm / 1e6));
    frame.timestamp = (feed->stamps_by_count ? start + count : frame.captured) + feed->stamp_error +
        random_up_to (random, feed->stamp_jitter) +
        (frame.captured >= feed->jump_at ? feed->jump : 0);

    int64_t arrival = frame.captured + feed->delay + random_up_to (random, feed->jitter);

    if (feed->burst)
      arrival += feed->burst - arrival % feed->burst;
    if (arrival >= feed->stall_at && arrival < feed->stall_at + feed->stall)
      arrival = feed->stall_at + feed->stall;
    frame.arrival = MAX (frame.arrival, arrival);
    g_array_append_val (frames, frame);
  }
  return frames;
}

static void
note_tick (Result *result, int64_t tick, int step)
{
  result->n_ticks++;
  result->longest_step = MAX (result->longest_step, step);
  result->shortest_step = MIN (result->shortest_step, step);
  if (step == 1)
    return;
  result->n_repeats += step == 0;
  result->n_drops += MAX (step - 1, 0);
  if (result->last_slip)
    result->closest_slips = MIN (result->closest_slips, tick - result->last_slip);
  result->last_slip = tick;
}

static Result
play (const Feed *feed, guint32 seed)
{
  const double rate = feed->rate > 0 ? feed->rate : 50;
  const double output_rate = feed->output_rate > 0 ? feed->output_rate : rate;
  const HdrTiming timing = { llround (1e9 / output_rate), llround (1e9 / rate),
    feed->latency ? feed->latency : 40 * MS, feed->lead, true };
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  g_autoptr (GArray) array = make_frames (feed, rate, random);
  Frame *frames = (Frame *) array->data;
  Result result = { .closest_slips = INT64_MAX, .shortest_step = G_MAXINT };
  HdrSchedule schedule = { 0 };
  int64_t busy_until = 0, skip_until = INT64_MIN, last_new = 0;
  int n_placed = 0, n_taken = 0, shown = -1;

  test_set_context ("seed %u", seed);
  for (int64_t n = 0, tick = 0; tick < feed->length;
       tick = llround ((double) ++n * 1e9 / output_rate)) {
    const int64_t now = tick + hdr_timing_delay (&timing);
    const int before = shown;

    for (;; n_placed++) {
      Frame *frame = &frames[n_placed];
      const int64_t timestamp = feed->has_no_timestamps ? HDR_NO_TIMESTAMP : frame->timestamp;
      const int64_t arrival =
          MAX (frame->arrival, busy_until) + (frame->captured >= feed->work_at ? feed->work : 0);

      frame->place = INT64_MIN;
      if (frame->timestamp < skip_until)
        continue;
      if (arrival > now)
        break;
      busy_until = frame->arrival = arrival;
      frame->place = hdr_schedule_place (&schedule, &timing, timestamp, arrival);

      const int64_t backlog = schedule.overload.backlog;

      skip_until = backlog > 0 ? frame->timestamp + backlog : INT64_MIN;
    }
    for (; n_taken < n_placed &&
         frames[n_taken].place <= tick + hdr_schedule_reach (&schedule, &timing);
         n_taken++)
      shown = frames[n_taken].place == INT64_MIN ? shown : n_taken;
    if (before >= 0) {
      note_tick (&result, tick, shown - before);
      result.longest_freeze = MAX (result.longest_freeze, tick - last_new);
    }
    if (shown == before)
      continue;
    last_new = tick;
    hdr_schedule_show (&schedule, &timing, tick, frames[shown].place);
    if (tick > feed->length / 2) {
      result.longest_wait = MAX (result.longest_wait, now - frames[shown].arrival);
      result.worst_age = MAX (result.worst_age, now - frames[shown].captured);
      result.worst_error = MAX (result.worst_error, ABS (tick - frames[shown].timestamp));
    }
  }
  return result;
}

#define assert_that(condition, value)                                                              \
  fail_unless (condition, "%s fails with %" G_GINT64_FORMAT " [%s, case %d]", #condition,          \
      (gint64) (value), test_context (), __i__)
#define assert_at_most(value, bound) assert_that ((value) <= (bound), value)

static const Feed steady_feeds[] = {
  { .rate = 50 },
  { .rate = 25, .delay = 10 * MS, .jitter = 5 * MS },
  { .rate = 60000 / 1001., .delay = 15 * MS, .jitter = 10 * MS },
  { .rate = 50, .stamp_jitter = 4 * MS },
  { .rate = 50, .jitter = 150 * MS, .latency = 200 * MS },
  /* A transport stream, whose frames come long before they are due. */
  { .rate = 50, .stamp_error = 1400 * MS, .jitter = 60 * MS, .lead = 1400 * MS },
};

GST_START_TEST (a_steady_feed_shows_every_frame_once_at_its_time)
{
  Feed feed = steady_feeds[__i__];

  feed.length = 60 * SECOND;
  for (guint32 seed = 0; seed < N_SEEDS; seed++) {
    const Result result = play (&feed, seed);

    assert_at_most (result.n_repeats + result.n_drops, 0);
    assert_at_most (result.worst_error, llround (1e9 / feed.rate));
  }
}
GST_END_TEST;

static const Feed drifting_feeds[] = {
  { .ppm = 100, .jitter = 8 * MS, .stamp_jitter = 4 * MS },
  { .ppm = -100, .jitter = 8 * MS, .stamp_jitter = 4 * MS },
  { .ppm = 100, .jitter = 8 * MS, .stamps_by_count = TRUE },
  { .ppm = -100, .jitter = 8 * MS, .stamps_by_count = TRUE },
  { .ppm = 100, .jitter = 8 * MS, .stamps_by_count = TRUE, .stamp_error = -3600 * SECOND },
  { .ppm = -100, .jitter = 8 * MS, .stamps_by_count = TRUE, .stamp_error = 3600 * SECOND },
  { .ppm = 100, .jitter = 4 * MS, .stamp_jitter = 4 * MS, .has_no_timestamps = TRUE },
  { .ppm = -1000, .jitter = 8 * MS, .stamps_by_count = TRUE, .rate = 25 },
  { .ppm = 5000, .jitter = 8 * MS, .stamps_by_count = TRUE },
  { .ppm = -2000, .jitter = 8 * MS, .stamps_by_count = TRUE },
};

GST_START_TEST (a_drifting_feed_costs_single_slips_one_way)
{
  Feed feed = drifting_feeds[__i__];
  const double period = 1e9 / (feed.rate > 0 ? feed.rate : 50);
  const int64_t between = llround (period / fabs (feed.ppm / 1e6));

  feed.length = 10 * between;
  for (guint32 seed = 0; seed < N_SEEDS / 4; seed++) {
    const Result result = play (&feed, seed);
    const int n_needed = feed.ppm > 0 ? result.n_drops : result.n_repeats;

    assert_at_most (feed.ppm > 0 ? result.n_repeats : result.n_drops, 0);
    assert_that (n_needed >= 7 && n_needed <= 11, n_needed);
    assert_that (result.closest_slips > between / 3, result.closest_slips);
    /* A frame and the latency; a sender that stamps by its own clock can be one more ahead. */
    assert_at_most (result.longest_wait,
        40 * MS + feed.stamp_jitter + llround (period * (feed.stamps_by_count ? 2.5 : 1)));
  }
}
GST_END_TEST;

static const int64_t jumps[] = { -3600 * SECOND, -10 * SECOND, -SECOND, -500 * MS, -100 * MS,
  100 * MS, 500 * MS, 790 * MS, SECOND, 10 * SECOND, 3600 * SECOND };

GST_START_TEST (a_jump_is_followed_within_a_second)
{
  const Feed feed = {
    .jitter = 5 * MS, .jump_at = 5 * SECOND, .jump = jumps[__i__], .length = 20 * SECOND
  };

  for (guint32 seed = 0; seed < N_SEEDS; seed++) {
    const Result result = play (&feed, seed);

    assert_at_most (result.longest_freeze, 900 * MS);
    assert_at_most (result.last_slip, 7 * SECOND);
    if (ABS (feed.jump) >= SECOND)
      assert_at_most (result.n_repeats + result.n_drops, 0);
  }
}
GST_END_TEST;

GST_START_TEST (a_stall_leaves_no_delay_behind)
{
  const Feed feed = { .jitter = 5 * MS,
    .stall_at = 3 * SECOND,
    .stall = (100 + 400 * __i__) * MS,
    .length = 20 * SECOND };

  for (guint32 seed = 0; seed < N_SEEDS; seed++) {
    const Result result = play (&feed, seed);

    assert_that (result.n_repeats == result.n_drops, result.n_repeats - result.n_drops);
    assert_at_most (result.worst_error, 20 * MS);
  }
}
GST_END_TEST;

/* Matroska comes a cluster at a time, with timestamps that have nothing to do with the receiver's.
 */
GST_START_TEST (a_feed_that_comes_in_bursts_settles)
{
  const Feed feed = { .burst = (100 + 200 * __i__) * MS,
    .jitter = 5 * MS,
    .stamp_error = -10 * SECOND,
    .length = 60 * SECOND };

  for (guint32 seed = 0; seed < N_SEEDS; seed++) {
    const Result result = play (&feed, seed);

    assert_at_most (result.last_slip, 10 * SECOND);
    assert_at_most (result.n_drops, 5);
    assert_at_most (result.worst_age, feed.burst + 120 * MS);
  }
}
GST_END_TEST;

GST_START_TEST (an_overload_upstream_does_not_build_up)
{
  static const int work[] = { 21, 30, 50, 100 };
  const Feed feed = { .work_at = 3 * SECOND, .work = work[__i__] * MS, .length = 120 * SECOND };

  for (guint32 seed = 0; seed < N_SEEDS / 4; seed++) {
    const Result result = play (&feed, seed);
    const int64_t n_shown = result.n_ticks - result.n_repeats;

    assert_at_most (result.worst_age, 3 * feed.work + 100 * MS);
    assert_that (n_shown > feed.length / feed.work * 7 / 10, n_shown);
  }
}
GST_END_TEST;

GST_START_TEST (another_rate_is_repeated_or_dropped_evenly)
{
  static const double rates[][2] = { { 25, 50 }, { 50, 25 }, { 60, 50 }, { 50, 60 }, { 24, 60 },
    { 25, 60 }, { 24000 / 1001., 50 }, { 60000 / 1001., 60 } };
  const Feed feed = { .rate = rates[__i__][0],
    .output_rate = rates[__i__][1],
    .jitter = 5 * MS,
    .stamp_jitter = 2 * MS,
    .length = 60 * SECOND };
  const double step = feed.rate / feed.output_rate;

  for (guint32 seed = 0; seed < N_SEEDS; seed++) {
    const Result result = play (&feed, seed);

    assert_at_most (result.longest_step, (int) ceil (step));
    assert_that (result.shortest_step >= (int) floor (step), result.shortest_step);
    assert_at_most (result.longest_freeze, llround (ceil (1 / step) * 1e9 / feed.output_rate) + 1);
  }
}
GST_END_TEST;

static Suite *
sync_schedule_suite (void)
{
  Suite *suite = suite_create ("sync-schedule");
  TCase *all = tcase_create ("all");

  suite_add_tcase (suite, all);
  tcase_add_loop_test (
      all, a_steady_feed_shows_every_frame_once_at_its_time, 0, G_N_ELEMENTS (steady_feeds));
  tcase_add_loop_test (
      all, a_drifting_feed_costs_single_slips_one_way, 0, G_N_ELEMENTS (drifting_feeds));
  tcase_add_loop_test (all, a_jump_is_followed_within_a_second, 0, G_N_ELEMENTS (jumps));
  tcase_add_loop_test (all, a_stall_leaves_no_delay_behind, 0, 6);
  tcase_add_loop_test (all, a_feed_that_comes_in_bursts_settles, 0, 8);
  tcase_add_loop_test (all, an_overload_upstream_does_not_build_up, 0, 4);
  tcase_add_loop_test (all, another_rate_is_repeated_or_dropped_evenly, 0, 8);
  return suite;
}

GST_CHECK_MAIN (sync_schedule);
