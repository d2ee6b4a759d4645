# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrmeter's robust peak, and its alarms for peaks, black and frozen pictures."""

import unittest

import numpy as np
from harness import HLG, PQ, Picture, backends, from_pixels
from metering import code_for, grey, play, watch

SHAPE = (144, 256)
RANDOM = np.random.default_rng(2408)
BLACK, MID = grey(np.full(SHAPE, 64)), grey(np.full(SHAPE, 502))


def spotted(luminance: float, n_pixels: int) -> Picture:
    """PQ grey of 50 cd/m2, with some brighter pixels."""
    luma = np.full(SHAPE, code_for(50, PQ))
    luma[70, 9 : 9 + n_pixels] = code_for(luminance, PQ)
    return grey(luma)


def noisy(code: float, deviation: float, n_frames: int) -> list[Picture]:
    return [grey(RANDOM.normal(code, deviation, SHAPE)) for _ in range(n_frames)]


class RobustPeak(unittest.TestCase):
    def test_passes_over_one_pixel_in_ten_thousand(self) -> None:
        clip = [spotted(10000, 3), spotted(10000, 4), spotted(50, 0)]
        report = play("robust-peak=true", clip, PQ)
        peaks = [[r["robust-peak"], r["robust-max-cll"], r["max-cll"]] for r in report.readings]
        np.testing.assert_allclose(peaks, [[50, 50, 1e4], [1e4] * 3, [50, 1e4, 1e4]], rtol=0.005)
        self.assertEqual(report.summary["robust-max-cll"], report.summary["max-cll"])

    def test_is_the_percentile_of_the_largest_component(self) -> None:
        ramp = np.linspace(0, 4000, 300 * 1000 * 3).reshape(300, 1000, 3).astype(np.int64)
        for codes in (RANDOM.normal(1500, 450, ramp.shape).clip(0, 4095), ramp, ramp[::-1]):
            picture = from_pixels(codes, "GBR_12LE")
            light = 100 * (picture.pixels().max(axis=-1) / 4095) ** 2.4
            expected = np.sort(light, axis=None)[-31]
            for _ in backends():
                for threads in (1, 3):
                    options = f"robust-peak=true n-threads={threads}"
                    for reading in play(options, [picture] * 2, "colorimetry=1:1:5:1").readings:
                        np.testing.assert_allclose(reading["robust-peak"], expected, rtol=4e-4)

    def test_black_and_off(self) -> None:
        self.assertEqual(play("robust-peak=true", [BLACK]).summary["robust-max-cll"], 0)
        report = play("", [MID])
        self.assertFalse({"robust-peak", "robust-max-cll"} & {*report.readings[0], *report.summary})


class Limits(unittest.TestCase):
    def test_all_are_off_by_default(self) -> None:
        clip = [spotted(10000, 100)] * 100 + [BLACK] * 50
        self.assertEqual(play("", clip, PQ).alarms, [])

    def test_peak(self) -> None:
        calm, highlight = spotted(1000, 9), spotted(10000, 1)
        report = play("peak-limit=1000", [calm] * 5 + [highlight, MID] * 10 + [MID] * 20, PQ)
        self.assertEqual(report.times("peak"), [0.2, 1.44])
        self.assertAlmostEqual(report.of_kind("peak")[0]["value"], 10000, delta=5)

    def test_peak_with_the_robust_rule(self) -> None:
        report = play("peak-limit=1000 robust-peak=true", [spotted(4000, n) for n in (3, 4)], PQ)
        self.assertEqual(report.times("peak"), [0.04])

    def test_fall_is_of_the_largest_component(self) -> None:
        blue = from_pixels(np.tile((0, 0, 1023), (*SHAPE, 1)), "GBR_10LE")
        fields = "colorimetry=1:1:5:1"
        self.assertEqual(play("fall-limit=100", [blue], fields).of_kind("fall"), [])
        (alarm,) = play("fall-limit=90", [blue], fields).of_kind("fall")
        self.assertAlmostEqual(alarm["value"], 100, delta=0.05)

    def test_black(self) -> None:
        logo = np.full(SHAPE, 64)
        logo[10:22, 220:244] = 721
        for black in ([BLACK], noisy(66, 8, 1), [grey(logo)]):
            clip = black * 24 + [MID] + black * 50 + [MID]
            report = play("black-duration=1000000000 display-black=0.5", clip)
            self.assertEqual(report.times("black"), [1.96, 3])
            self.assertEqual([alarm["value"] for alarm in report.of_kind("black")], [1, 2])

    def test_dark_and_blue_pictures_are_not_black(self) -> None:
        candle = np.full(SHAPE, 64)
        candle[50:90, 110:140] = 500
        blue = from_pixels(np.tile((103, 848, 485), (*SHAPE, 1)))
        clip = [grey(candle), grey(np.full(SHAPE, 120)), blue]
        self.assertEqual(play("black-duration=1", clip).of_kind("black"), [])

    def test_freeze(self) -> None:
        live = noisy(500, 2, 12)
        for fields in (HLG, f"{HLG},interlace-mode=interleaved"):
            clip = live[:10] + [live[10]] * 50 + [grey(np.full(SHAPE, 300))] * 24
            report = play("freeze-duration=1000000000", clip, fields, changes={20: ("low", 4.0)})
            self.assertEqual(report.times("freeze"), [1.36, 2.4])
            self.assertEqual([alarm["value"] for alarm in report.of_kind("freeze")], [1, 2])

    def test_freeze_through_a_codec(self) -> None:
        refreshed = [picture for picture in noisy(500, 4, 4) for _ in range(6)]
        for clip in (noisy(500, 0.4, 24), refreshed):
            self.assertEqual(play("freeze-duration=800000000", clip).times("freeze"), [0.76])

    def test_quiet_pictures_are_not_frozen(self) -> None:
        dot = np.full(SHAPE, 300)
        dot[70:73, 10:13] = 700
        for clip in (
            noisy(500, 1.5, 20),
            [picture for picture in noisy(500, 1.5, 10) for _ in range(2)],
            [grey(np.roll(dot, i, 1)) for i in range(20)],
            [grey(np.linspace(0, 1, SHAPE[1]) + np.full(SHAPE, 500 + i / 4)) for i in range(20)],
        ):
            self.assertEqual(play("freeze-duration=400000000", clip).of_kind("freeze"), [])

    def test_black_is_frozen_only_if_it_has_no_alarm_of_its_own(self) -> None:
        for options, kinds in (("", ["freeze"]), ("black-duration=1", ["black"])):
            report = play(f"freeze-duration=1 {options}", [BLACK] * 3)
            self.assertEqual([alarm["kind"] for alarm in report.alarms], kinds)

    def test_alarm_ends_when_its_limit_is_turned_off(self) -> None:
        for name, kind in (("peak-limit", "peak"), ("freeze-duration", "freeze")):
            report = play(f"{name}=1", [MID] * 5, changes={3: (name, 0)})
            self.assertEqual(report.times(kind)[1:], [0.12])

    def test_verdict_on_the_mean(self) -> None:
        for options, verdict in (("", True), ("high=50", False), ("low=51", False)):
            self.assertIs(play(options, [MID]).summary["mean-in-range"], verdict)


class AllAtOnce(unittest.TestCase):
    def test_formats_sizes_and_scans(self) -> None:
        """Black and white in turn: five black frames, one flash alarm and no freeze."""
        meter = "hdrmeter active-area=auto flash=true robust-peak=true r103=true row-step=3"
        meter += " black-duration=1 freeze-duration=1"
        cases = [
            f"video/x-raw,format={layout},width={width},height={height},interlace-mode={scan}"
            for layout in ("v210", "Y410", "P010_10LE", "I420", "A420", "Y41B", "UYVY", "BGRx")
            for width, height, scan in (
                (1, 1, "progressive"),
                (45, 7, "progressive"),
                (250, 150, "interleaved"),
                (3, 3, "interleaved"),
            )
        ]
        for caps in cases:
            with self.subTest(caps=caps):
                report = watch(f"videotestsrc pattern=blink num-buffers=10 ! {caps} ! {meter}")
                self.assertEqual(report.summary["flashes"], 1)
                self.assertEqual(sum(alarm["active"] for alarm in report.of_kind("black")), 5)
                self.assertEqual(report.of_kind("freeze"), [])

    def test_fields_that_come_alone(self) -> None:
        source = "videotestsrc pattern=blink num-buffers=12"
        source += " ! video/x-raw,format=I420,width=64,height=36,framerate=50/1"
        fields = "interlace field-pattern=1:1 ! video/x-raw(format:Interlaced)"
        meter = "hdrmeter active-area=0,4,64,32 flash=true freeze-duration=100000000"
        report = watch(f"{source} ! {fields} ! {meter}")
        self.assertEqual(report.summary["flashes"], 1)
        self.assertEqual(report.summary["active-area"], "0,4,64,32")
        # Every top field is black and every bottom field white, so the frames do not change.
        self.assertEqual(len(report.of_kind("freeze")), 1)


if __name__ == "__main__":
    unittest.main(verbosity=2)
