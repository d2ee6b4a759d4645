# SPDX-License-Identifier: LGPL-2.1-or-later
"""Which picture hdrconvert shows when. Each input picture is a flat grey that tells its number."""

import math
import random
import unittest
from fractions import Fraction
from itertools import product

import harness
from converting import (
    BOTTOM_FIRST,
    FLAGS,
    PROGRESSIVE,
    TOP_FIRST,
    Feed,
    grey,
    interlace,
    run,
    time_of,
    weave,
)
from harness import Gst

RATES = ("24000/1001", "24/1", "25/1", "30000/1001", "30/1", "50/1", "60000/1001", "60/1")
FIRST_CODE = 64
# Spatial deinterlacing takes nothing from another field, so each picture keeps its grey.
CONVERT = "hdrconvert target=sdr deinterlace=spatial"


def setUpModule():
    if not harness.has_element("hdrconvert"):
        raise unittest.SkipTest("built without zimg")


def numbered(count, first=0):
    return [grey(FIRST_CODE + first + i) for i in range(count)]


def shown(frames):
    """The number of the input picture in each output picture, in the order of showing."""
    numbers = []
    for frame in frames:
        text = frame.caps.to_string()
        rows = (8,) if "progressive" in text else (9, 8) if "bottom-field" in text else (8, 9)
        numbers += [int(frame.luma[row, 8]) - FIRST_CODE for row in rows]
    return numbers


def expected(count, rate, out_rate):
    """Each output picture shows the input picture that covers its start."""
    ratio = Fraction(rate) / Fraction(out_rate)
    return [math.floor(i * ratio) for i in range(math.ceil(count / ratio))]


def times(frames):
    return [frame.pts for frame in frames]


class Rates(unittest.TestCase):
    def test_every_pair_of_rates_and_scans(self):
        scans = [(rate, 1) for rate in RATES] + [("25/1", 2), ("30000/1001", 2)]
        for (rate, n_in), (out_rate, n_out) in product(scans, scans):
            with self.subTest(f"{rate} in {n_in} to {out_rate} in {n_out}"):
                pictures = interlace(numbered(30)) if n_in == 2 else numbered(30)
                output = f"framerate={out_rate},{TOP_FIRST if n_out == 2 else PROGRESSIVE}"
                with Feed(CONVERT, output) as feed:
                    feed.play(pictures, rate, TOP_FIRST if n_in == 2 else "")
                    frames = feed.end()
                wanted = expected(30, Fraction(rate) * n_in, Fraction(out_rate) * n_out)
                self.assertEqual(shown(frames), wanted + [29] * (len(wanted) % n_out))
                self.assertEqual(times(frames), [time_of(i, out_rate) for i in range(len(frames))])
                self.assertEqual(times(frames)[1:], [f.pts + f.duration for f in frames[:-1]])

    def test_rounded_and_jittery_timestamps_keep_the_pattern(self):
        rng = random.Random(1)
        for rate, out_rate in (
            ("24000/1001", "60000/1001"),
            ("60/1", "50/1"),
            ("60000/1001", "30000/1001"),
        ):
            with Feed(CONVERT, f"framerate={out_rate}") as feed:
                feed.set_caps(grey(64), rate)
                for i, picture in enumerate(numbered(200)):
                    jitter = rng.randrange(-4, 5) * Gst.MSECOND if i else 0
                    feed.push(picture, round(time_of(i, rate), -6) + jitter)
                self.assertEqual(shown(feed.end()), expected(200, rate, out_rate))

    def test_one_picture_for_one_keeps_every_picture_and_timestamp(self):
        rng = random.Random(2)
        stamps = [i * 20_020_000 + rng.randrange(0, 18_000_000) for i in range(100)]
        for words in "hdrconvert target=sdr", "hdrconvert target=sdr legalize=r103":
            with Feed(words, "framerate=50/1") as feed:
                feed.set_caps(grey(64), "50/1")
                for picture, pts in zip(numbered(100), stamps):
                    feed.push(picture, pts)
                self.assertEqual((shown(feed.end()), times(feed.frames)), (list(range(100)), stamps))

    def test_a_source_on_another_clock_is_followed(self):
        with Feed(CONVERT, "framerate=60/1") as feed:
            feed.set_caps(grey(64), "25/1")
            for i, picture in enumerate(numbered(500)):
                feed.push(picture, i * 40_400_000)
            frames = feed.end()
        self.assertEqual(times(frames), [time_of(i, "60/1") for i in range(len(frames))])
        for frame, number in zip(frames, shown(frames)):
            self.assertLess(abs(frame.pts - (number + 0.5) * 40_400_000), 30 * Gst.MSECOND)

    def test_no_drift_after_a_day(self):
        first = 86400 * 60000 // 1001
        with Feed(CONVERT, "framerate=50/1") as feed:
            feed.set_caps(grey(64), "60000/1001")
            for i, picture in zip([0, *range(first, first + 60)], numbered(61)):
                feed.push(picture, time_of(i, "60000/1001"))
            frames = feed.end()[1:]
        self.assertEqual(frames[0].pts, 86400 * Gst.SECOND)
        self.assertTrue(frames[0].flags & Gst.BufferFlags.DISCONT)
        for i, (frame, number) in enumerate(zip(frames, shown(frames))):
            self.assertEqual(frame.pts, 86400 * Gst.SECOND + i * 20 * Gst.MSECOND)
            self.assertEqual(first + number - 1, frame.pts * 60000 // 1001 // Gst.SECOND)

    def test_a_short_hole_is_filled_with_the_picture_before_it(self):
        with Feed(CONVERT, "framerate=50/1") as feed:
            feed.set_caps(grey(64), "25/1")
            for i, picture in zip((0, 1, 4), numbered(3)):
                feed.push(picture, time_of(i, "25/1"))
            self.assertEqual(shown(feed.end()), [0, 0, 1, 1, 1, 1, 1, 1, 2, 2])

    def test_timestamps_that_start_again_lose_nothing(self):
        for out_rate, n_each in ("25/1", 1), ("50/1", 2):
            with Feed(CONVERT, f"framerate={out_rate}") as feed:
                feed.set_caps(grey(64), "25/1")
                for i, picture in enumerate(numbered(10)):
                    feed.push(picture, time_of(i % 5, "25/1"))
                self.assertEqual(shown(feed.end()), sorted(list(range(10)) * n_each))

    def test_no_timestamps(self):
        with Feed(CONVERT, "framerate=50/1") as feed:
            feed.set_caps(grey(64), "25/1")
            for picture in numbered(3):
                feed.push(picture, None)
            self.assertEqual(shown(feed.end()), [0, 0, 1, 1, 2, 2])
            self.assertEqual(times(feed.frames), [i * 20 * Gst.MSECOND for i in range(6)])

    def test_a_variable_rate(self):
        stamps = [0, 20, 60, 70, 80, 200]
        for gives_durations in True, False:
            with Feed(CONVERT, "framerate=50/1") as feed:
                feed.set_caps(grey(64), "0/1")
                for picture, start, end in zip(numbered(6), stamps, stamps[1:] + [220]):
                    duration = (end - start) * Gst.MSECOND if gives_durations else None
                    feed.push(picture, start * Gst.MSECOND, duration)
                numbers = shown(feed.end())
            self.assertEqual(numbers[:4] + numbers[5:], [0, 1, 1, 2] + [4] * 5 + [5])

    def test_a_mean_rate_in_the_caps_does_not_upset_the_frames_own(self):
        for rate in "4000/143", "59/2":
            with Feed(CONVERT, "framerate=60/1") as feed:
                feed.set_caps(grey(64), rate)
                for i, picture in enumerate(numbered(100)):
                    feed.push(picture, time_of(i, "30/1"), time_of(1, "30/1"))
                self.assertEqual(shown(feed.end()), expected(100, "30/1", "60/1"))

    def test_a_variable_rate_stays_if_nothing_asks_for_another(self):
        with Feed(CONVERT + " legalize=r103") as feed:
            feed.set_caps(grey(64), "0/1")
            for picture, start in zip(numbered(4), (0, 5, 300, 301)):
                feed.push(picture, start * Gst.MSECOND, Gst.MSECOND)
            frames = feed.end()
        self.assertEqual(shown(frames), [0, 1, 2, 3])
        self.assertEqual(
            [(f.pts // Gst.MSECOND, f.duration) for f in frames],
            [(t, Gst.MSECOND) for t in (0, 5, 300, 301)],
        )

    def test_absurd_times_make_no_flood(self):
        for rate, duration in ("1/2147483647", None), ("0/1", 2**63), ("2147483647/1", 0):
            with Feed(CONVERT, "framerate=50/1") as feed:
                feed.set_caps(grey(64), rate)
                for pts in 0, 2**60, 2**63 + 5, 0:
                    self.assertEqual(feed.push(grey(64), pts, duration), Gst.FlowReturn.OK)
                self.assertLessEqual(len(feed.end()), 4)

    def test_backwards(self):
        with Feed(CONVERT, "framerate=50/1") as feed:
            feed.set_caps(grey(64), "25/1")
            feed.segment(rate=-1)
            for i, picture in enumerate(numbered(5)):
                feed.push(picture, time_of(10 - i, "25/1"))
            self.assertEqual(shown(feed.end()), list(range(5)))
            self.assertEqual(times(feed.frames), [time_of(10 - i, "25/1") for i in range(5)])


class Scans(unittest.TestCase):
    def test_the_field_order_comes_from_the_caps_or_the_flags(self):
        unordered = "interlace-mode=interleaved"
        for fields, flags, top_first in (
            (TOP_FIRST, 0, True),
            (BOTTOM_FIRST, 0, False),
            (unordered, FLAGS.TFF, True),
            (unordered, FLAGS.INTERLACED, False),
            (unordered, 0, True),
            ("interlace-mode=mixed", FLAGS.INTERLACED | FLAGS.TFF, True),
            ("interlace-mode=mixed", FLAGS.INTERLACED, False),
        ):
            for output in PROGRESSIVE, TOP_FIRST, BOTTOM_FIRST:
                with self.subTest(f"{fields} {flags} to {output}"), Feed(CONVERT, output) as feed:
                    feed.set_caps(grey(64), "25/1", fields)
                    for i, picture in enumerate(interlace(numbered(6), top_first)):
                        feed.push(picture, time_of(i, "25/1"), flags=flags)
                    self.assertEqual(shown(feed.end()), list(range(6)))

    def test_separate_fields(self):
        for output, shares_time, first in product(
            (PROGRESSIVE, TOP_FIRST, BOTTOM_FIRST), (False, True), (0, 1)
        ):
            with self.subTest(f"{output} {shares_time} {first}"), Feed(CONVERT, output) as feed:
                feed.set_caps(grey(64), "25/1", "interlace-mode=alternate")
                for i in range(first, 6):
                    pts = time_of(i // 2 * 2 if shares_time else i, "50/1")
                    feed.push(
                        grey(FIRST_CODE + i, height=8),
                        pts,
                        flags=FLAGS.BOTTOM_FIELD if i % 2 else FLAGS.TOP_FIELD,
                    )
                # A frame cannot start with its second field.
                start = first if output == PROGRESSIVE else 2 * first
                self.assertEqual(shown(feed.end()), list(range(start, 6)))

    def test_a_mixed_stream(self):
        with Feed(CONVERT, f"framerate=50/1,{PROGRESSIVE}") as feed:
            feed.set_caps(grey(64), "25/1", "interlace-mode=mixed")
            feed.push(interlace(numbered(2))[0], 0, flags=FLAGS.INTERLACED | FLAGS.TFF)
            feed.push(weave(grey(66), grey(500)), time_of(1, "25/1"))
            frames = feed.end()
        self.assertEqual(shown(frames), [0, 1, 2, 2])
        self.assertEqual(frames[3].luma[9, 8], 500)

    def pull_down(self, feed, fields, first=0):
        feed.set_caps(grey(64), "30000/1001", fields)
        n_fields = 0
        for i, picture in enumerate(numbered(12)):
            length = 2 + (i + first) % 2
            flags = (FLAGS.RFF if length == 3 else 0) | (0 if n_fields % 2 else FLAGS.TFF)
            feed.push(picture, time_of(n_fields, "60000/1001"), time_of(length, "60000/1001"), flags)
            n_fields += length
        return [i for i in range(12) for _ in range(2 + (i + first) % 2)]

    def test_repeated_fields(self):
        scans = "interlace-mode=mixed", "interlace-mode=interleaved", PROGRESSIVE
        outputs = f"framerate=60000/1001,{PROGRESSIVE}", f"framerate=30000/1001,{TOP_FIRST}"
        for fields, output, first in product(scans, outputs, (0, 1)):
            with self.subTest(f"{fields} to {output}"), Feed(CONVERT, output) as feed:
                wanted = self.pull_down(feed, fields, first)
                self.assertEqual(shown(feed.end()), wanted)
                self.assertFalse(any(frame.flags & FLAGS.RFF for frame in feed.frames))

    def test_pull_down_gives_the_film_back(self):
        for first in 0, 1:
            with Feed(CONVERT, f"framerate=24000/1001,{PROGRESSIVE}") as feed:
                self.pull_down(feed, "interlace-mode=mixed", first)
                self.assertEqual(shown(feed.end()), list(range(12)))

    def test_only_adaptive_deinterlacing_holds_a_frame(self):
        for words, n_held in ("", 2), ("deinterlace=spatial", 0):
            with Feed(f"hdrconvert target=sdr {words}", PROGRESSIVE) as feed:
                feed.play(interlace(numbered(6)), "25/1", TOP_FIRST)
                self.assertEqual(len(feed.frames), 6 - n_held)
                self.assertEqual(times(feed.end()), [time_of(i, "50/1") for i in range(6)])

    def test_an_event_keeps_its_place(self):
        with Feed("hdrconvert target=sdr", PROGRESSIVE) as feed:
            feed.play(interlace(numbered(4)), "25/1", TOP_FIRST)
            splice = Gst.Structure.new_empty("splice")
            feed.pad.push_event(Gst.Event.new_custom(Gst.EventType.CUSTOM_DOWNSTREAM, splice))
            feed.play(interlace(numbered(4)), "25/1", TOP_FIRST)
            feed.end()
        self.assertEqual(
            [n for n, e in feed.events if e.type == Gst.EventType.CUSTOM_DOWNSTREAM], [4]
        )

    def test_a_flush_leaves_nothing_behind(self):
        for fields, rate, output in (TOP_FIRST, "25/1", PROGRESSIVE), ("", "50/1", TOP_FIRST):
            with Feed("hdrconvert target=sdr", output) as feed:
                feed.play([grey(900)] * 3, rate, fields)
                feed.pad.push_event(Gst.Event.new_flush_start())
                feed.pad.push_event(Gst.Event.new_flush_stop(True))
                feed.frames.clear()
                feed.segment()
                feed.time = 0
                feed.play([grey(100)] * 2, rate, fields)
                self.assertEqual({int(code) for f in feed.end() for code in f.luma.flat}, {100})
                self.assertEqual(feed.frames[0].pts, 0)


class Cuts(unittest.TestCase):
    def test_a_random_playlist_makes_one_even_stream(self):
        rng = random.Random(3)
        for _ in range(40):
            out_rate, scan = rng.choice(
                [(rate, PROGRESSIVE) for rate in RATES] + [("25/1", TOP_FIRST)] * 4
            )
            has_segments = rng.random() < 0.5
            with Feed(CONVERT, f"framerate={out_rate},{scan}") as feed:
                starts, end = [], 0
                for _ in range(8):
                    rate, fields = rng.choice(
                        [(rate, "") for rate in RATES] + [("25/1", TOP_FIRST)] * 4
                    )
                    count = rng.randrange(2, 12) * 2 - (not fields)
                    pictures = numbered(count, len(starts))
                    starts += [
                        end + time_of(Fraction(i, 2 if fields else 1), rate) for i in range(count)
                    ]
                    if has_segments:
                        feed.start_item(str(end))
                        feed.set_caps(pictures[0], rate, fields)
                        feed.segment(end)
                        feed.time = 0
                    begun, n_before = feed.time, len(feed.frames)
                    feed.play(interlace(pictures) if fields else pictures, rate, fields)
                    if has_segments:
                        feed.pad.push_event(Gst.Event.new_segment_done(Gst.Format.TIME, 0))
                        for frame in feed.frames[n_before:]:
                            frame.pts += end
                    end += feed.time - begun
                frames = feed.end()
            period = time_of(1, out_rate)
            numbers = shown(frames)
            self.assertEqual(len(feed.caps_sent), 1)
            self.assertEqual(numbers, sorted(numbers))
            self.assertLess(abs(frames[-1].pts + period - end), 2 * period)
            for i, frame in enumerate(frames):
                self.assertLessEqual(
                    abs(frame.pts - time_of(i, out_rate)), period // 4, (out_rate, scan, i)
                )
                self.assertLess(
                    abs(frame.pts - starts[shown([frame])[0]]), 2 * max(period, 42 * Gst.MSECOND)
                )

    def test_time_does_not_go_back_where_two_sources_overlap(self):
        for rate in "50/1", "25/1":
            with Feed(CONVERT, "framerate=50/1") as feed:
                feed.play(numbered(20), "50/1")
                feed.start_item("second")
                feed.time -= 120 * Gst.MSECOND
                feed.play(numbered(10, 20), rate)
                frames = feed.end()
            self.assertEqual(times(frames), [time_of(i, "50/1") for i in range(len(frames))])
            self.assertEqual(shown(frames)[19:21], [19, 26 if rate == "50/1" else 23])

    def test_a_change_of_mode_loses_no_picture(self):
        with Feed("hdrconvert target=sdr mode=576i25") as feed:
            feed.play(numbered(3), "50/1")
            feed.element.set_property("n-threads", 3)
            Gst.util_set_object_arg(feed.element, "mode", "720p50")
            feed.play(numbered(2, 3), "50/1")
            frames = feed.end()
        self.assertEqual([caps.get_value("height") for caps in feed.caps_sent], [576, 720])
        centres = [f.luma[300:302, f.luma.shape[1] // 2].tolist() for f in frames]
        self.assertEqual(centres, [[64, 65], [66, 66], [67, 67], [68, 68]])

    def test_a_still_makes_one_frame(self):
        self.assertEqual(len(run("target=sdr mode=576i25", numbered(1), "25/1")), 1)


if __name__ == "__main__":
    unittest.main(verbosity=2)
