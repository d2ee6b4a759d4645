# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrmeter's CSV log, read back by Python's parser, on good disks and bad."""

import csv
import os
import resource
import shutil
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from harness import HLG, convert, flat, to_bytes

# After the harness, which chooses the version.
from gi.repository import Gst

FIRST_HEADER = (
    "utc,timestamp,stream-time,running-time,duration,timecode,mean,short-term,long-term,peak,"
    "max-cll,max-fall,above-white,out-of-range,zone,alarms"
)
HEADER = FIRST_HEADER + (
    ",robust-peak,robust-max-cll,flash-area,active-x,active-y,active-width,active-height"
)
WHITE = flat((721, 512, 512))
SOURCE = "videotestsrc pattern=white {} ! video/x-raw,width=8,height=8,framerate=25/1," + HLG


def rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("it never happened")
        time.sleep(0.01)


class Channel:
    """A meter that stays on air while a test changes things around it."""

    def __init__(self, log: Path) -> None:
        self.pipeline = Gst.parse_launch(
            f"appsrc name=in format=time ! hdrmeter name=meter interval=0 log-location={log}"
            " ! appsink name=out sync=false"
        )
        self.pipeline.get_by_name("in").set_property("caps", WHITE.caps(HLG))
        self.pipeline.set_state(Gst.State.PLAYING)
        self.n_frames = 0
        self.warnings: list[str] = []

    def play_frame(self) -> list[str]:
        buffer = Gst.Buffer.new_wrapped(to_bytes(WHITE))
        buffer.pts = self.n_frames * Gst.SECOND // 25
        self.n_frames += 1
        self.pipeline.get_by_name("in").emit("push-buffer", buffer)
        assert self.pipeline.get_by_name("out").emit("try-pull-sample", 120 * Gst.SECOND)
        while message := self.pipeline.get_bus().pop_filtered(Gst.MessageType.WARNING):
            self.warnings.append(message.parse_warning()[0].message)
        return self.warnings


class Log(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        self.log = self.folder / "log.csv"

    def command(self, source_options: str) -> list[str]:
        meter = f"hdrmeter interval=0 log-location={self.log} ! fakesink"
        return f"gst-launch-1.0 {SOURCE.format(source_options)} ! {meter}".split()

    def channel(self, log: Path) -> Channel:
        channel = Channel(log)
        self.addCleanup(channel.pipeline.set_state, Gst.State.NULL)
        return channel

    def assert_has_every_frame(self, channel: Channel, log: Path) -> None:
        wait_until(lambda: len(rows(log)) >= channel.n_frames)
        frames = [round(float(row["timestamp"]) * 25) for row in rows(log)]
        self.assertEqual(frames, list(range(channel.n_frames)))

    def test_format(self) -> None:
        meter = f"hdrmeter r103=true window=0 post-messages=false log-location={self.log}"
        convert(f"timecodestamper ! {meter}", [WHITE] * 6, HLG)
        self.assertEqual(self.log.read_text().splitlines()[0], HEADER)
        first, second, last = rows(self.log)
        written = datetime.strptime(first["utc"], "%Y-%m-%dT%H:%M:%S.%f%z")
        self.assertAlmostEqual(written.timestamp(), time.time(), delta=900)
        self.assertEqual((second["timestamp"], second["duration"]), ("0.120000000", "0.080000000"))
        self.assertEqual(last["timecode"], "00:00:00:05")
        for column in ("mean", "short-term", "long-term", "peak", "max-cll", "max-fall"):
            self.assertAlmostEqual(float(last[column]), 203.15, delta=0.05)
        self.assertEqual(list(last.values())[12:16], ["0.0000", "0.0000", "above", "range"])
        self.assertEqual(list(last.values())[16:], ["", "", "", "0", "0", "2", "2"])

    def test_columns_of_the_optional_measures(self) -> None:
        options = "robust-peak=true flash=true active-area=1,0,1,2"
        convert(f"hdrmeter {options} log-location=file://{self.log}", WHITE, HLG)
        (row,) = rows(self.log)
        expected = [row["max-cll"], row["max-cll"], "0.0000", "1", "0", "1", "2"]
        self.assertEqual(list(row.values())[16:], expected)

    def test_file_with_fewer_columns_stays_one_table(self) -> None:
        self.log.write_text(FIRST_HEADER + "\n")
        convert(f"hdrmeter interval=0 window=0 log-location={self.log}", [WHITE] * 50, HLG)
        table = list(csv.reader(self.log.read_text().splitlines()))
        self.assertEqual([row[14:] for row in table[1:]], [["above", "range"]] * 50)

    def test_location_set_again_keeps_one_header_and_the_order(self) -> None:
        channel = self.channel(self.log)
        meter = channel.pipeline.get_by_name("meter")
        for i in range(300):
            for location in ("", self.log) if i % 3 == 0 else (self.log,):
                meter.set_property("log-location", str(location))
            channel.play_frame()
        self.assert_has_every_frame(channel, self.log)

    def test_rotation_loses_no_row(self) -> None:
        channel = self.channel(self.log)
        channel.play_frame()
        self.assert_has_every_frame(channel, self.log)
        old = self.log.rename(self.folder / "old.csv")
        channel.pipeline.get_by_name("meter").set_property("log-location", str(self.log))
        channel.play_frame()
        wait_until(lambda: rows(self.log))
        times = [row["timestamp"] for row in rows(old) + rows(self.log)]
        self.assertEqual(times, ["0.000000000", "0.040000000"])

    def test_is_appended_to_even_after_a_torn_row(self) -> None:
        meter = f"hdrmeter interval=0 log-location={self.log}"
        convert(meter, [WHITE] * 2, HLG)
        torn = self.log.read_text()[:-40]
        self.log.write_text(torn)
        convert(meter, [WHITE] * 2, HLG)
        self.assertTrue(self.log.read_text().startswith(torn + "\n"))
        self.assertEqual([row["zone"] for row in rows(self.log)], ["above", None, "above", "above"])

    def test_is_the_same_with_a_decimal_comma(self) -> None:
        (self.folder / "charmap").write_text(
            "<code_set_name> ASCII\n<escape_char> /\nCHARMAP\n<U0000>..<U007F> /x00\nEND CHARMAP\n"
        )
        (self.folder / "source").write_text(
            'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n'
        )
        if shutil.which("localedef"):
            build = ["localedef", "-c", "-f", "./charmap", "-i", "./source", "./comma"]
            subprocess.run(build, cwd=self.folder, capture_output=True, check=False)
        env = {k: v for k, v in os.environ.items() if not k.startswith(("LC_", "LANG"))}
        env.update(LOCPATH=str(self.folder), LC_NUMERIC="comma")
        if subprocess.check_output(["printf", "%.1f", "1"], env=env) != b"1,0":
            self.skipTest("localedef cannot make a locale here")
        subprocess.run(self.command("num-buffers=1"), env=env, capture_output=True, check=True)
        (row,) = rows(self.log)
        self.assertEqual((row["duration"], row["zone"]), ("0.040000000", "above"))
        self.assertRegex(row["mean"], r"^\d+\.\d{4}$")

    def test_killed_process_keeps_its_rows(self) -> None:
        command = self.command("num-buffers=3") + ["fakesrc", "is-live=true", "!", "identity"]
        command += ["sleep-time=100000", "!", "fakesink", "async=false"]  # so that it never ends
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            try:
                wait_until(lambda: len(rows(self.log)) == 3)
            finally:
                process.kill()
        self.assertEqual([row["zone"] for row in rows(self.log)], ["above"] * 3)

    def test_rows_reach_the_file_while_on_air(self) -> None:
        channel = self.channel(self.log)
        channel.play_frame()
        self.assert_has_every_frame(channel, self.log)

    def test_full_disk_warns_once_and_loses_nothing(self) -> None:
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        channel = self.channel(self.log)
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
        try:
            wait_until(channel.play_frame)
            for _ in range(20):
                channel.play_frame()
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        self.assert_has_every_frame(channel, self.log)
        (warning,) = channel.warnings
        self.assertIn(str(self.log), warning)

    def test_new_location_takes_over_the_waiting_rows(self) -> None:
        channel = self.channel(self.folder / "missing" / "log.csv")
        wait_until(channel.play_frame)
        self.assertIn("log-location", channel.warnings[0])
        channel.pipeline.get_by_name("meter").set_property("log-location", str(self.log))
        channel.play_frame()
        self.assert_has_every_frame(channel, self.log)

    def test_stuck_disk_never_holds_the_picture(self) -> None:
        os.mkfifo(self.log)
        reader = os.open(self.log, os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, reader)
        # More rows than the pipe and the log's memory hold together.
        said = subprocess.check_output(self.command("num-buffers=40000"), stderr=subprocess.STDOUT)
        self.assertIn(b"too slow", said)
        self.assertIn(b"rows are being lost", said)
        self.assertTrue(os.read(reader, 4096).startswith(HEADER.encode()))


if __name__ == "__main__":
    unittest.main(verbosity=2)
