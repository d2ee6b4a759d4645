# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs the example programs, and reads what they print."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PLAYOUT = Path(os.environ["GST_HDR_BUILD_DIR"]) / "tests" / "examples" / "playout"
MONITOR = Path(__file__).with_name("brightness_monitor.py")


def run(*command: str | Path) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


class Playout(unittest.TestCase):
    def test_the_meter_sees_the_change_of_method(self) -> None:
        done = run(PLAYOUT)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        before, after = (
            [float(mean) for mean in re.findall(r"mean (\S+)", part)]
            for part in done.stdout.split("changed to gamma-adjusted")
        )
        # 50% HLG is a scene light of 1/12. SDR shows reference white at 100 cd/m2.
        light = 1000 * (1 / 12) ** 1.2 / 203
        for mean in before:
            self.assertAlmostEqual(mean, 100 * light, delta=0.1)
        self.assertAlmostEqual(after[-1], 100 * light ** (1 / 1.15), delta=0.1)
        self.assertGreaterEqual(len(before), 2)

    def test_a_bad_source_is_an_error(self) -> None:
        done = run(PLAYOUT, "nosuchsource")
        self.assertEqual(done.returncode, 1)
        self.assertIn("nosuchsource", done.stderr)


class Monitor(unittest.TestCase):
    def test_a_cut_to_a_bright_shot_raises_alarms(self) -> None:
        if run("gst-inspect-1.0", "--exists", "x265enc").returncode != 0:
            self.skipTest("needs x265enc")
        # One second at 30% HLG (14.9 cd/m2 by BT.2100), then four at 90% (520.6 cd/m2).
        shot = "hdrbars pattern=flat level={} num-buffers={} ! video/x-raw,format=I420_10LE,"
        shot += "width=64,height=64,framerate=10/1 ! cut."
        with tempfile.TemporaryDirectory() as folder:
            clip = Path(folder) / "clip.mp4"
            # The encoder would garble the timestamps at a second segment.
            words = "concat name=cut ! identity single-segment=true"
            words += " ! x265enc option-string=lossless=1 ! h265parse ! mp4mux"
            words += f" ! filesink location={clip} {shot.format(30, 10)} {shot.format(90, 40)}"
            self.assertEqual(run("gst-launch-1.0", *words.split()).returncode, 0)
            done = run(sys.executable, MONITOR, clip)

        self.assertEqual((done.returncode, done.stderr), (0, ""))
        lines = [line.partition(" s  ")[2] or line for line in done.stdout.splitlines()]
        self.assertEqual(lines[0], "jump from 15 to 521 cd/m2")
        alarms = [line.partition(" at ")[0] for line in lines[1:-1]]
        self.assertEqual(alarms, ["too-bright starts", "range starts"])
        self.assertEqual(lines[-1], "50 frames, mean 419 cd/m2, MaxCLL 521, MaxFALL 521")

    def test_a_missing_file_is_an_error(self) -> None:
        done = run(sys.executable, MONITOR, "no-such-clip.mp4")
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, "^error: ")


if __name__ == "__main__":
    unittest.main(verbosity=2)
