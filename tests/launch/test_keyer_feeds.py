# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrkeyer with real files and real senders, and the launch lines of its manual."""

import contextlib
import itertools
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import has_element
from keying import FRAME, PATIENCE, SRGB, Rig, luma, wait_until

from gi.repository import Gst  # after harness, which chooses the version

MANUAL = Path(__file__).parents[2] / "docs" / "keying.md"
TAGS = "-colorspace bt709 -color_trc bt709 -color_primaries bt709"
H264 = f"-c:v libx264 -preset ultrafast -tune zerolatency -qp 1 -g 5 -pix_fmt yuv420p {TAGS}"
TONE = "-f lavfi -i sine -c:a aac -shortest"
PCM = TONE.replace("aac", "pcm_s16le")  # which does not delay the pictures
SINK = "appsink name=out sync=false"
BOX = f"video/x-raw,format=RGBA,width=8,height=4,{SRGB}"
LIVE_BOX = f"videotestsrc is-live=true pattern=white ! {BOX}"
SRT = "srtsrc uri=srt://127.0.0.1:{}?mode=listener keep-listening=true"


def count(seconds: float, size: str = "64x32", first: int = 0) -> str:
    """ffmpeg's input of frames whose luma is 20 plus their number, which wraps at 200."""
    frames = f"nullsrc=s={size}:r=25:d={seconds},format=yuv420p"
    return f"-f lavfi -i {frames},geq=lum='20+mod(N+{first},200)':cb=128:cr=128"


def numbers(sample: Any) -> tuple[int, int]:
    """What count () put in the programme, and in the graphic at its top left."""
    plane = luma(sample)
    return int(plane[-1, -1]) - 20, int(plane[0, 0]) - 20


@unittest.skipUnless(shutil.which("ffmpeg") and has_element("avdec_h264"), "no ffmpeg or gst-libav")
class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def make(self, name: str, arguments: str) -> str:
        """Gives the source element of a file that ffmpeg has made."""
        command = f"ffmpeg -nostdin -v error {arguments} {self.folder / name}"
        subprocess.run(command.split(), check=True)
        return f"filesrc location={self.folder / name}"


class Files(Case):
    def start(self, programme: str, graphic: str, sink: str = SINK) -> Rig:
        sound = "d. ! queue ! audio/x-raw ! fakesink"
        video = f"{programme} ! decodebin name=d ! video/x-raw ! queue ! key.sink_0"
        return Rig(self, f"hdrkeyer name=key ! {sink} {video} {sound} {graphic} ! key.sink_1")

    def clip(self, seconds: float, first: int = 0) -> str:
        source = self.make(f"{seconds}.mp4", f"{count(seconds, '16x16', first)} {H264}")
        return f"{source} ! decodebin"

    def seek(self, rig: Rig, flags: Any, start: int, stop: int | None = None) -> None:
        end = (Gst.SeekType.NONE, -1) if stop is None else (Gst.SeekType.SET, stop * FRAME)
        flags |= Gst.SeekFlags.ACCURATE
        rig.pipeline.get_state(PATIENCE)
        self.assertTrue(
            rig.pipeline.seek(1, Gst.Format.TIME, flags, Gst.SeekType.SET, start * FRAME, *end)
        )

    def test_a_programme_that_starts_late_under_a_live_graphic(self) -> None:
        for name in "late.mkv", "late.ts":
            with self.subTest(name):
                programme = self.make(name, f"{count(1)} {TONE} {H264} -output_ts_offset 10")
                rig = self.start(programme, LIVE_BOX)
                self.assertEqual([numbers(s)[0] for s in rig.pull_all()], [*range(25)])

    def test_a_seek_under_a_live_graphic(self) -> None:
        programme = self.make("p.mkv", f"{count(3)} {PCM} {H264}")
        rig = self.start(programme, LIVE_BOX, f"{SINK} max-buffers=1")
        rig.pull()
        self.seek(rig, Gst.SeekFlags.FLUSH, 50)
        self.assertEqual([numbers(s)[0] for s in rig.pull_all()], [*range(50, 75)])

    def test_a_live_graphic_stays_through_a_loop(self) -> None:
        programme = self.make("p.mp4", f"{count(0.4)} {H264}") + " ! decodebin ! key.sink_0"
        element = f"hdrkeyer name=key latency={PATIENCE // 2} ! {SINK} max-buffers=1"
        rig = Rig(self, f"{element} {programme} {LIVE_BOX} ! key.sink_1")
        wait_until(lambda: numbers(rig.pull())[1] == 215)
        self.seek(rig, Gst.SeekFlags.FLUSH | Gst.SeekFlags.SEGMENT, 6)
        rig["out"].set_property("max-buffers", 0)
        for loop in 1, 2:
            wait_until(lambda: rig.has_segment_ended(loop))
            self.seek(rig, Gst.SeekFlags.SEGMENT, 6)
        found = [numbers(rig.pull()) for _ in range(12)]
        self.assertEqual(found, [(i, 215) for i in range(6, 10)] * 3)

    def test_a_clip_follows_each_seek(self) -> None:
        graphic = self.clip(3, 100)
        for name in "p.mkv", "p.mov":
            programme = self.make(name, f"{count(3)} {PCM} {H264}")
            rig = self.start(programme, graphic, f"{SINK} max-buffers=1")
            rig.pull()
            for start in 50, 10, 30:
                self.seek(rig, Gst.SeekFlags.FLUSH, start, start + 10)
                found = [numbers(sample) for sample in rig.pull_all()]
                self.assertEqual(len(found), 10)
                self.assertEqual([pair[1] - 100 for pair in found], [pair[0] for pair in found])

    def test_a_seek_that_reaches_the_programme_first_through_its_sound(self) -> None:
        def dawdle(pad, info):
            if info.get_event().type == Gst.EventType.SEEK:
                time.sleep(0.1)
            return Gst.PadProbeReturn.OK

        graphic = self.clip(3, 100)
        for name in "p.mkv", "p.mov":
            programme = self.make(name, f"{count(3)} {PCM} {H264}")
            rig = self.start(programme, graphic, f"{SINK} max-buffers=1")
            rig.pull()
            rig["key.src"].add_probe(Gst.PadProbeType.EVENT_UPSTREAM, dawdle)
            self.seek(rig, Gst.SeekFlags.FLUSH | Gst.SeekFlags.SEGMENT, 50, 55)
            rig["out"].set_property("max-buffers", 0)
            for loop in 1, 2:
                wait_until(lambda: rig.has_segment_ended(loop))
                self.seek(rig, Gst.SeekFlags.SEGMENT, 50, 55)
            found = [numbers(rig.pull()) for _ in range(15)]
            self.assertEqual(found, [(i, i + 100) for i in range(50, 55)] * 3)

    def test_a_loop_under_a_shorter_or_a_longer_graphic(self) -> None:
        programme = self.make("p.mp4", f"{count(0.8)} {H264}") + " ! decodebin"
        for seconds, stop in itertools.product((0.2, 4), (20, None)):
            with self.subTest(seconds=seconds, stop=stop):
                (self.folder / f"{seconds}.mp4").unlink(missing_ok=True)
                graphic = f"{self.clip(seconds, 100)} ! video/x-raw ! key.sink_1"
                rig = Rig(
                    self,
                    f"hdrkeyer name=key ! {SINK} max-buffers=1"
                    f" {programme} ! key.sink_0 {graphic}",
                )
                rig.pull()
                self.seek(rig, Gst.SeekFlags.FLUSH | Gst.SeekFlags.SEGMENT, 0, stop)
                rig["out"].set_property("max-buffers", 0)
                for loop in range(1, 5):
                    wait_until(lambda: rig.has_segment_ended(loop))
                    self.seek(rig, Gst.SeekFlags.SEGMENT, 0, stop)
                found = [numbers(rig.pull()) for _ in range(100)]
                expected = [(i, i + 100 * (i < 25 * seconds)) for i in range(20)]
                self.assertEqual(found, expected * 5)

    def test_a_clip_with_pictures_that_do_not_change(self) -> None:
        """GStreamer 1.22's decoder repeats their timestamps, and 1.28's leaves them out."""
        white = "-f lavfi -i color=white:s=16x16:r=25:d=0.6,format=argb"
        blink = ",negate=enable='between(n,5,7)'"
        programme = self.make("p.mkv", f"{count(1)} {TONE} {H264}")
        for name, effect, middle in ("still.mov", "", 215), ("blink.mov", blink, -4):
            graphic = self.make(name, f"{white}{effect} -c:v qtrle -g 100") + " ! decodebin"
            found = [numbers(s)[1] for s in self.start(programme, graphic).pull_all()]
            self.assertEqual(found, [215] * 5 + [middle] * 3 + [215] * 7 + [*range(15, 25)])

    def test_a_key_that_decodebin_links_late(self) -> None:
        programme = self.make("p.mp4", f"{count(0.4)} {H264}") + " ! decodebin ! key.sink_0"
        black = self.make("k.mp4", f"-f lavfi -i color=black:s=8x4:r=25:d=9 {H264}")
        for live in False, True:
            fill = LIVE_BOX.replace("true", str(live)) + ",framerate=25/1 ! key.sink_1"
            key = f"{black} ! identity sleep-time=200000 ! decodebin ! key.key_1"
            rig = Rig(self, f"hdrkeyer name=key ! {SINK} {programme} {fill} {key}")
            self.assertEqual([numbers(s) for s in rig.pull_all()], [(i, i) for i in range(10)])


@unittest.skipUnless(has_element("srtsrc"), "no SRT")
class Senders(Case):
    def setUp(self) -> None:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        sound = "d. ! queue ! audio/x-raw ! fakesink async=false"
        self.receiver = f"{SRT.format(self.port)} ! decodebin name=d {sound} d. ! video/x-raw"

    @contextlib.contextmanager
    def sender(self, container: str, size: str) -> Iterator[None]:
        """It calls again and again, since a listener takes no caller while it has a dead one."""
        options = f"-flush_packets 1 -f {container} srt://127.0.0.1:{self.port}?pkt_size=1316"
        command = f"ffmpeg -nostdin -v quiet -re {count(600, size)} {TONE} {H264} {options}"
        loop = ["sh", "-c", 'while :; do "$@"; sleep 0.2; done', "sh", *command.split()]
        with subprocess.Popen(loop, start_new_session=True) as process:
            try:
                yield
            finally:
                os.killpg(process.pid, signal.SIGKILL)

    def check_programme(self, container: str) -> None:
        """The receiver starts first, so Matroska's timestamps lag its clock."""
        graphic = f"{LIVE_BOX},framerate=25/1 ! identity name=g ! key.sink_1"
        rig = Rig(self, f"hdrkeyer name=key ! {SINK} {self.receiver} ! key.sink_0 {graphic}")
        # The graphic runs on while it waits.
        wait_until(lambda: rig["g"].get_property("stats").get_value("num-buffers") > 75)
        with self.sender(container, "64x32"):
            found = [numbers(rig.pull()) for _ in range(45)]
        self.assertEqual(found, [(found[0][0] + i, 215) for i in range(45)])
        self.assertEqual(rig.errors(), [])

    def test_matroska_as_the_programme(self) -> None:
        self.check_programme("matroska -live 1 -cluster_time_limit 1")

    def test_mpeg_ts_as_the_programme(self) -> None:
        self.check_programme("mpegts")

    def check_graphic(self, container: str) -> None:
        black = "videotestsrc is-live=true pattern=black ! video/x-raw,format=I420,framerate=25/1"
        programme = f"{black},width=64,height=32,colorimetry=bt709 ! queue ! key.sink_0"
        element = f"hdrkeyer name=key sink_1::max-last-buffer-repeat={10 * FRAME}"
        rig = Rig(self, f"{element} ! {SINK} {programme} {self.receiver} ! key.sink_1")
        times, shown = [], []

        def has_shown(n_pictures: range) -> bool:
            sample = rig.pull()
            times.append(sample.get_buffer().pts)
            shown.append(numbers(sample)[1])
            return len({number for number in shown[-25:] if number >= 0}) in n_pictures

        for _ in range(2):
            with self.sender(container, "16x16"):
                wait_until(lambda: has_shown(range(5, 26)))
            wait_until(lambda: has_shown(range(1)))
        self.assertEqual({b - a for a, b in itertools.pairwise(times)}, {FRAME})
        self.assertEqual(rig.errors(), [])

    def test_matroska_as_a_graphic(self) -> None:
        self.check_graphic("matroska -live 1 -cluster_time_limit 1")

    def test_mpeg_ts_as_a_graphic(self) -> None:
        self.check_graphic("mpegts")


class Manual(Case):
    def test_its_launch_lines_run(self) -> None:
        self.make("logo.png", "-f lavfi -i color=white:s=16x16 -frames 1 -pix_fmt rgba")
        for name in "fill.mov", "key.mov":
            self.make(name, f"{count(1)} -c:v prores_ks {TAGS} -movflags write_colr")
        for command in re.findall(r"```sh\n(.*?)```", MANUAL.read_text(), re.DOTALL):
            if "::width" in command and not has_element("hdrscale"):
                continue
            with self.subTest(command):
                words = command.replace("\\\n", "").split()
                done = subprocess.run(
                    words, cwd=self.folder, capture_output=True, text=True, timeout=300
                )
                self.assertEqual(done.returncode, 0, done.stderr)
                self.assertNotRegex(done.stdout + done.stderr, "WARNING|CRITICAL")


if __name__ == "__main__":
    unittest.main(verbosity=2)
