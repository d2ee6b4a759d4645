# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrbars' bars for conversions, and its flash for lip sync."""

import itertools
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from harness import HLG, Codes, has_element, launch

# After the harness, which chooses the version.
from gi.repository import Gst

METHODS = ["hybrid-linear", "gamma-adjusted", "scene-light"]
BARS = [(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1), (0, 0, 0)]
# The HLG codes of EBU Tech 3373's display-light and scene-light rows, from public transcriptions.
TECH_3373 = """
    602 602 602  594 601 246  408 591 601  388 589 232  534 227 595  522 216 138  187 127 602
    618 618 618  610 616 253  422 605 615  400 603 238  541 230 601  527 218 139  186 126 598"""


def bars(source: str, format: str, after: str = "identity") -> Codes:
    """The middle of each bar, as [row, bar, component]."""
    caps = f"video/x-raw,format={format},width=192,height=108"
    words = f"hdrbars pattern=conversion num-buffers=1 {source} ! {caps} ! {after}"
    return launch(words).picture.pixels()[20::36, 12::24]


class ConversionBars(unittest.TestCase):
    def test_each_method_makes_75_percent_bars_of_its_own_row_alone(self) -> None:
        rgb = "video/x-raw,format=GBR_10LE,colorimetry=2:1:5:1"
        cases = itertools.product(["hlg", "pq"], ["v210", "I420_10LE", "GBR_10LE"], METHODS)
        for signal, format, method in cases:
            sdr = bars(f"signal={signal}", format, f"hdrmap target=sdr method={method} ! {rgb}")
            errors = list(np.abs(sdr - (64 + 657 * np.array(BARS))).max(axis=(1, 2)))
            self.assertLessEqual(errors.pop(METHODS.index(method)), 3, (signal, format, method))
            self.assertGreater(min(errors), 10, (signal, format, method))

    def test_two_rows_are_the_ebu_s(self) -> None:
        expected = np.array(TECH_3373.split(), dtype=np.int64).reshape(2, 7, 3)
        np.testing.assert_allclose(bars("", "GBR_10LE")[1:, :7], expected, atol=1, rtol=0)

    def test_each_row_has_its_own_grey_label(self) -> None:
        words = "hdrbars pattern=conversion num-buffers=1 ! video/x-raw,format=Y444_10LE"
        pixels = launch(words).picture.pixels()
        for row, method in enumerate(METHODS):
            strip = pixels[360 * row : 360 * row + 72]
            self.assertTrue((strip[..., 1:] == 512).all())
            is_inked = (strip[..., 0] > 64).any(axis=0)
            self.assertEqual(np.sum(is_inked[1:] & ~is_inked[:-1]), len(method))


class CheckProperties(unittest.TestCase):
    def test_a_signal_that_downstream_refuses_is_named_and_not_set(self) -> None:
        for name in ["hdrbars", "pluge"]:
            pipeline = Gst.parse_launch(f"{name} name=source ! video/x-raw,{HLG} ! fakesink")
            source = pipeline.get_by_name("source")
            fine, refused = (
                source.emit("check-properties", Gst.Structure.new_from_string(f"p,signal={signal}"))
                for signal in ("hlg", "pq")
            )
            self.assertIsNone(fine)
            self.assertIn("'signal' is pq", refused)
            self.assertEqual(source.get_property("signal").value_nick, "auto")


def samples(description: str) -> list[tuple[int, int, bytes]]:
    """The start, end and data of each buffer."""
    pipeline = Gst.parse_launch(f"{description} ! appsink name=sink sync=false")
    pipeline.set_state(Gst.State.PLAYING)
    found = []
    while sample := pipeline.get_by_name("sink").emit("try-pull-sample", 60 * Gst.SECOND):
        b = sample.get_buffer()
        found.append((b.pts, b.pts + b.duration, b.extract_dup(0, b.get_size())))
    pipeline.set_state(Gst.State.NULL)
    return found


class SyncFlash(unittest.TestCase):
    def test_the_manual_s_recipe_has_each_tick_within_a_millisecond_of_its_flash(self) -> None:
        if not all(map(has_element, ["matroskamux", "jpegenc"])):
            self.skipTest("needs matroskamux and jpegenc")
        page = (Path(__file__).parents[2] / "docs/line-up.md").read_text()
        command = re.findall(r"## Lip sync.*?```sh\n(.*?)```", page, re.DOTALL)[0]
        command = command.replace("format=I420", "format=I420,width=192,height=108")
        with tempfile.TemporaryDirectory() as folder:
            printed = subprocess.check_output(command, shell=True, cwd=folder, timeout=300)
            source = f"filesrc location={folder}/lip-sync.mkv ! matroskademux"
            video = samples(f"{source} ! jpegdec")
            audio = samples(f"{source} ! audioconvert ! audio/x-raw,format=S16LE,channels=1")
        self.assertNotIn(b"WARNING", printed)

        flashes = [start for start, _, data in video if data[17 * 192 + 180] > 128]
        self.assertEqual(flashes, [second * Gst.SECOND for second in range(10)])
        loud = np.flatnonzero(np.frombuffer(b"".join(data for _, _, data in audio), "<i2"))
        ticks = audio[0][0] + loud[np.diff(loud, prepend=-48000) > 4800] * Gst.SECOND // 48000
        for flash in flashes[1:]:
            self.assertLessEqual(np.abs(ticks - flash).min(), Gst.MSECOND)

    def test_one_frame_is_lit_on_each_second(self) -> None:
        for top, bottom in [(25, 1), (50, 1), (30000, 1001), (60000, 1001), (24000, 1001)]:
            video = samples(
                f"hdrbars sync-flash=true num-buffers={7 * top // bottom // 2} ! "
                f"video/x-raw,format=Y444_10LE,width=192,height=108,framerate={top}/{bottom}"
            )
            patch = [np.frombuffer(data, "<u2")[17 * 192 + 180] for _, _, data in video]
            self.assertEqual(set(patch), {64, 721})
            lit = [frame for frame, code in zip(video, patch, strict=True) if code == 721]
            self.assertEqual(len(lit), 4)
            for second, (start, end, _) in enumerate(lit):
                self.assertTrue(start <= second * Gst.SECOND < end, (top, start))

    def test_it_is_off_by_default(self) -> None:
        first, second = launch("hdrbars num-buffers=2 ! video/x-raw,width=192,height=108").pictures
        np.testing.assert_array_equal(first.planes[0], second.planes[0])


if __name__ == "__main__":
    unittest.main(verbosity=2)
