# SPDX-License-Identifier: LGPL-2.1-or-later
"""A frame lasts until the next one starts, so a variable rate reads like its constant-rate copy."""

import random
import shutil
import subprocess
import tempfile
import unittest
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from harness import HLG, Picture, has_element
from metering import Fields, Report, grey, play, watch

# After the harness, which chooses the version.
from gi.repository import Gst

FRAME: int = Gst.SECOND // 25
ALL_ALARMS = (
    "r103=true flash=true peak-limit=900 fall-limit=400 black-duration=1000000000"
    " freeze-duration=1400000000"
)
CODES = (64, 64, 150, 400, 502, 600, 721, 850, 1000)
PICTURES = {code: grey(np.full((18, 32), code)) for code in CODES}
# What a buffer says of its duration, given the truth.
CLAIMS: dict[str, Callable[[int], int]] = {
    "the truth": lambda duration: duration,
    "one period": lambda duration: FRAME,
    "ten seconds": lambda duration: 250 * FRAME,
    "a nanosecond": lambda duration: 1,
    "nothing": lambda duration: int(Gst.CLOCK_TIME_NONE),
}


def random_shots(seed: int) -> list[tuple[Picture, int]]:
    """Pictures, and for how many frames each is held. The last is one frame."""
    choose = random.Random(seed)
    shots = []
    for _ in range(14):
        if choose.random() < 0.2:
            shots += [(PICTURES[code], choose.randint(1, 2)) for code in (150, 721) * 5]
        else:
            shots.append((PICTURES[choose.choice(CODES)], choose.choice((1, 2, 7, 30, 90, 170))))
    return [*shots, (PICTURES[502], 1)]


def without(fields: Fields, *names: str) -> Fields:
    return {name: value for name, value in fields.items() if name not in names}


class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)


class Buffers(Case):
    def play_with_log(self, pictures: list[Picture], **more: Any) -> tuple[Report, list[str]]:
        log = self.folder / "log.csv"
        log.unlink(missing_ok=True)
        report = play(f"{ALL_ALARMS} log-location={log}", pictures, interval=10**8, **more)
        return report, [row.partition(",")[2] for row in log.read_text().splitlines()]

    def test_random_clips_read_like_their_copies(self) -> None:
        kinds = set()
        for seed in range(10):
            shots = random_shots(seed)
            copy, copy_log = self.play_with_log([p for p, count in shots for _ in range(count)])
            kinds |= {alarm["kind"] for alarm in copy.alarms}
            counts = [count for _, count in shots]
            starts = np.cumsum([0, *counts[:-1]]).tolist()
            for name, claim in CLAIMS.items():
                with self.subTest(seed=seed, claim=name):
                    times = [(s * FRAME, claim(n * FRAME)) for s, n in zip(starts, counts)]
                    report, log = self.play_with_log([p for p, _ in shots], times=times)
                    self.assertEqual(report.alarms, copy.alarms)
                    self.assertEqual(report.readings, copy.readings)
                    self.assertEqual(log, copy_log)
                    self.assertEqual(report.summary, {**copy.summary, "frames": len(shots)})
        self.assertEqual(len(kinds), 9, kinds)

    def test_half_a_second_of_black_that_claims_more(self) -> None:
        times = [(i * FRAME, 10 * Gst.SECOND) for i in range(13)]
        for rate in (Fraction(25), Fraction(0), Fraction(1, 10)):
            with self.subTest(rate=rate):
                report = play(ALL_ALARMS, [PICTURES[64]] * 13, rate=rate, times=times)
                self.assertEqual((report.alarms, report.summary["duration"]), ([], 13 * FRAME))

    def test_a_gap_event_has_no_weight(self) -> None:
        report = watch(
            "concat name=list videotestsrc num-buffers=25 ! list."
            " videotestsrc num-buffers=25 ! valve drop=true drop-mode=transform-to-gap ! list."
            " videotestsrc num-buffers=25 ! list."
            f" list. ! video/x-raw,framerate=25/1,{HLG} ! hdrmeter"
        )
        self.assertEqual(report.summary["duration"], 2 * Gst.SECOND)


@unittest.skipUnless(shutil.which("ffmpeg"), "needs ffmpeg")
@unittest.skipUnless(has_element("avdec_h265"), "needs gst-libav")
class Files(Case):
    def measure(self, name: str, *options: str) -> Report:
        """Ten seconds of grey, with black from 1 s to 9 s."""
        picture = (
            "nullsrc=s=128x72:r=25:d=10,format=yuv420p10le,"
            "geq=lum='if(between(T,0.99,8.99),64,502)':cb=512:cr=512"
        )
        command = ["ffmpeg", "-v", "error", "-y", "-f", "lavfi", "-i", picture, *options]
        command += ["-color_trc", "arib-std-b67", "-color_primaries", "bt2020"]
        command += ["-colorspace", "bt2020nc", "-c:v", "libx265"]
        command += ["-x265-params", "log-level=error:lossless=1", name]
        subprocess.run(command, cwd=self.folder, check=True)
        return watch(
            f"filesrc location={self.folder / name} ! decodebin ! video/x-raw"
            " ! hdrmeter black-duration=2000000000"
        )

    def test_a_frame_that_is_held_for_eight_seconds(self) -> None:
        hold = ("-vf", "select='not(between(t,1.01,8.99))'", "-vsync", "vfr")
        sound = ("-f", "lavfi", "-i", "sine=d=10")
        for name, more in (("a.mp4", ()), ("a.mkv", ()), ("b.mp4", sound), ("b.mkv", sound)):
            with self.subTest(name):
                copy, report = self.measure(name, *more), self.measure(name, *more, *hold)
                self.assertEqual(report.summary["frames"], 51)
                self.assertEqual(len(report.of_kind("black")), 2)
                self.assertEqual(len(report.readings), len(copy.readings))
                self.assertEqual(
                    [(alarm["kind"], alarm["stream-time"]) for alarm in report.alarms],
                    [(alarm["kind"], alarm["stream-time"]) for alarm in copy.alarms],
                )
                for field, value in without(copy.summary, "frames", "active-area").items():
                    self.assertAlmostEqual(report.summary[field], value, delta=value * 0.01, msg=field)


if __name__ == "__main__":
    unittest.main(verbosity=2)
