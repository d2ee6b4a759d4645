# SPDX-License-Identifier: LGPL-2.1-or-later
"""The no-signal alarm in whole pipelines, with real senders on loopback."""

import csv
import socket
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import HLG, has_element
from metering import Report, collect

# After the harness, which chooses the version.
from gi.repository import Gst

SMALL = "video/x-raw,width=160,height=90,framerate=25/1"
LIVE = f"videotestsrc is-live=true pattern=ball ! {SMALL},format=I420,{HLG}"
H265 = (
    f"{LIVE} ! x265enc speed-preset=ultrafast tune=zerolatency key-int-max=10"
    " option-string=log-level=none ! h265parse config-interval=-1"
)
RTP = "application/x-rtp,media=video,encoding-name=H265,clock-rate=90000,payload=96"
UDP_OUT, UDP_IN = "udpsink host=127.0.0.1 port={0}", "udpsrc address=127.0.0.1 port={0}"
SRT_OUT = "srtsink uri=srt://127.0.0.1:{0}?mode=caller"
SRT_IN = "srtsrc uri=srt://127.0.0.1:{0}?mode=listener keep-listening=true"
# A sender and a receiver.
LINKS = {
    "RTP": (
        f"{H265} ! rtph265pay ! {UDP_OUT}",
        f"{UDP_IN} caps={RTP} ! rtpjitterbuffer ! rtph265depay ! decodebin",
    ),
    "MPEG-TS over UDP": (f"{H265} ! mpegtsmux alignment=7 ! {UDP_OUT}", f"{UDP_IN} ! decodebin"),
    "MPEG-TS over SRT": (
        f"{H265} ! mpegtsmux alignment=7 ! {SRT_OUT}",
        f"{SRT_IN} ! tsdemux ! h265parse ! avdec_h265",
    ),
    "Matroska over SRT": (
        f"{H265} ! matroskamux streamable=true ! {SRT_OUT}",
        f"{SRT_IN} ! matroskademux ! h265parse ! avdec_h265",
    ),
}


class Receiver:
    """A meter, and then a scope whose frames are noted."""

    def __init__(self, source: str, options: str = "") -> None:
        self.pipeline = Gst.parse_launch(
            f"{source} ! queue ! hdrmeter name=meter {options} ! hdrscope"
            " ! video/x-raw,width=160,height=90 ! fakesink name=sink sync=true signal-handoffs=true"
        )
        self.report = Report()
        self.frames: list[tuple[int, bool]] = []  # the running time, and whether it is a slate
        self.pipeline.get_by_name("sink").connect("handoff", self.note_frame)
        self.pipeline.set_state(Gst.State.PLAYING)

    def note_frame(self, sink: Any, buffer: Any, pad: Any) -> None:
        segment = pad.get_sticky_event(Gst.EventType.SEGMENT, 0).parse_segment()
        is_slate = buffer.get_custom_meta("GstHdrStandInMeta") is not None
        self.frames.append((segment.to_running_time(Gst.Format.TIME, buffer.pts), is_slate))

    def wait_until(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + 60
        while (message := self.pipeline.get_bus().timed_pop(10 * Gst.MSECOND)) or not condition():
            assert time.monotonic() < deadline, "it never happened"
            if not message:
                continue
            assert message.type != Gst.MessageType.ERROR, message.parse_error()
            if message.type == Gst.MessageType.ELEMENT:
                collect(self.report, message.get_structure())

    def wait_for_signal(self, is_there: bool) -> None:
        """Until the meter says so, and the scope has shown it for 20 frames."""

        def is_settled() -> bool:
            alarms = self.report.of_kind("no-signal")
            shown = [is_slate for _, is_slate in self.frames[-20:]]
            is_lost = bool(alarms) and alarms[-1]["active"]
            return is_lost != is_there and shown == [not is_there] * 20

        self.wait_until(is_settled)


class Case(unittest.TestCase):
    def receive(self, source: str, options: str = "") -> Receiver:
        receiver = Receiver(source, options)
        self.addCleanup(receiver.pipeline.set_state, Gst.State.NULL)
        return receiver

    def assert_in_order(self, receiver: Receiver) -> None:
        times = [start for start, _ in receiver.frames]
        self.assertEqual(times, sorted(set(times)))


class Local(Case):
    def test_the_log_goes_on_with_empty_readings(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder) / "log.csv"
            receiver = self.receive(f"{LIVE} ! valve name=valve", f"log-location={log}")
            for is_there in (True, False, True):
                receiver.pipeline.get_by_name("valve").set_property("drop", not is_there)
                receiver.wait_for_signal(is_there)
            receiver.pipeline.get_by_name("meter").emit("reset")
            receiver.wait_until(lambda: receiver.report.summary)
            receiver.pipeline.set_state(Gst.State.NULL)
            rows = list(csv.DictReader(log.read_text().splitlines(), restkey="extra", restval="?"))
        empty = [row for row in rows if row["alarms"] == "no-signal"]
        self.assertEqual(
            {name for row in empty for name, text in row.items() if text},
            {"utc", "timestamp", "stream-time", "running-time", "duration", "alarms"},
        )
        self.assertTrue(rows[0]["mean"] and rows[-1]["mean"])
        durations = [float(row["duration"]) for row in empty]
        self.assertGreater(durations.count(0.1), 15)
        self.assertAlmostEqual(sum(durations), receiver.report.summary["time-no-signal"] / 1e9)
        self.assert_in_order(receiver)

    def test_a_file_that_stalls_has_no_alarm(self) -> None:
        receiver = self.receive(
            f"videotestsrc num-buffers=4 ! {SMALL} ! identity sleep-time=200000",
            "signal-timeout=20000000",
        )
        receiver.wait_until(lambda: receiver.report.summary)
        self.assertEqual(receiver.report.of_kind("no-signal"), [])

    def test_flushes_and_state_changes_while_the_scope_has_no_signal(self) -> None:
        receiver = self.receive("appsrc is-live=true format=time")
        scope = receiver.pipeline.get_by_name("meter").get_static_pad("src").get_peer()
        for state in (Gst.State.PAUSED, Gst.State.READY, Gst.State.PLAYING, Gst.State.NULL):
            receiver.frames.clear()
            receiver.wait_until(lambda: len(receiver.frames) > 3)
            if state == Gst.State.PLAYING:
                scope.send_event(Gst.Event.new_flush_start())
                scope.send_event(Gst.Event.new_flush_stop(False))
            receiver.pipeline.set_state(state)
            receiver.pipeline.set_state(Gst.State.PLAYING)
        receiver.frames.clear()
        receiver.wait_for_signal(False)


class Senders(Case):
    def check_link(self, name: str) -> None:
        for factory in ("x265enc", "avdec_h265", "mpegtsmux", "rtph265pay", "srtsrc"):
            if not has_element(factory):
                self.skipTest(f"there is no {factory}")
        with socket.socket(type=socket.SOCK_DGRAM) as free:
            free.bind(("127.0.0.1", 0))
            sender, source = (text.format(free.getsockname()[1]) for text in LINKS[name])
        receiver = self.receive(source)
        for _ in range(2):
            receiver.wait_for_signal(False)
            with subprocess.Popen(["gst-launch-1.0", "-q", *sender.split()]) as process:
                try:
                    receiver.wait_for_signal(True)
                finally:
                    process.kill()
        receiver.wait_for_signal(False)
        states = [alarm["active"] for alarm in receiver.report.of_kind("no-signal")]
        self.assertEqual(states, [True, False, True, False, True])
        # The receiver has not acted on latency messages.
        self.assertGreaterEqual(receiver.pipeline.get_by_name("sink").get_latency(), 10**8)
        self.assert_in_order(receiver)

    def test_rtp(self) -> None:
        self.check_link("RTP")

    def test_transport_stream_over_udp(self) -> None:
        self.check_link("MPEG-TS over UDP")

    def test_transport_stream_over_srt(self) -> None:
        self.check_link("MPEG-TS over SRT")

    def test_matroska_over_srt(self) -> None:
        self.check_link("Matroska over SRT")


if __name__ == "__main__":
    unittest.main(verbosity=2)
