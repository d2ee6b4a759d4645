# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrsync in whole pipelines on the system's clock, with files and with real senders."""

import contextlib
import itertools
import shutil
import socket
import subprocess
import tempfile
import time
import unittest

from harness import Gst, has_element

PATIENCE = 120  # seconds; only a failure waits this long
PERIOD = 40 * Gst.MSECOND
SHAPE = "video/x-raw,format=I422_10LE,width=160,height=90,framerate=25/1"
OUTPUT = f"hdrmap target=hlg ! hdrsync name=sync ! {SHAPE} ! hdrmeter ! fakesink name=out sync=true"
BLACK, WHITE = 64, 721
WHITE_WITH_TONE = (
    "-f lavfi -i color=white:s=160x90:r=25 -f lavfi -i sine -c:v libx264 -preset ultrafast"
    " -tune zerolatency -g 5 -colorspace bt709 -color_trc bt709 -color_primaries bt709 -c:a aac"
)
RTP = "udpsrc address=127.0.0.1 port={port} caps=application/x-rtp,media=video,clock-rate=90000"
SRT = "srtsrc uri=srt://127.0.0.1:{port}?mode=listener keep-listening=true"


def free_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Player:
    """Plays a description, and notes each frame that its sink `out` is given."""

    def __init__(self, test, description):
        self.test = test
        self.pipeline = Gst.parse_launch(description)
        self.frames, self.caps, self.alarms, self.has_ended = [], [], [], False
        pad = self.pipeline.get_by_name("out").get_static_pad("sink")
        pad.add_probe(Gst.PadProbeType.BUFFER, self.on_buffer)
        test.addCleanup(self.pipeline.set_state, Gst.State.NULL)
        self.pipeline.set_state(Gst.State.PLAYING)

    def on_buffer(self, pad, info):
        buffer = info.get_buffer()
        is_new = buffer.get_custom_meta("GstHdrStandInMeta") is None
        self.caps.append(pad.get_current_caps().get_structure(0).get_string("colorimetry"))
        self.frames.append((buffer.pts, int.from_bytes(buffer.extract_dup(0, 2), "little"), is_new))
        return Gst.PadProbeReturn.OK

    def run_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.test.assertLess(time.monotonic(), deadline, self.frames[-10:])
            message = self.pipeline.get_bus().timed_pop(20 * Gst.MSECOND)
            if not message:
                continue
            if message.type == Gst.MessageType.ERROR:
                self.test.fail(message.parse_error())
            elif message.type == Gst.MessageType.LATENCY:
                self.pipeline.recalculate_latency()
            elif message.type == Gst.MessageType.EOS:
                self.has_ended = True
            elif message.has_name("hdrmeter-alarm"):
                fields = message.get_structure()
                if fields.get_value("kind") == "no-signal":
                    self.alarms.append(fields.get_value("active"))

    def shows(self, luma, n_frames=10):
        last = self.frames[-n_frames:]
        return len(last) == n_frames and all(abs(frame[1] - luma) <= 2 for frame in last)

    def latency(self):
        query = Gst.Query.new_latency()
        self.test.assertTrue(self.pipeline.get_by_name("sync").get_static_pad("src").query(query))
        return query.parse_latency()[1]

    def check_ticks(self):
        """Ticks are left out only if the machine stalls for half a second."""
        steps = {b[0] - a[0] for a, b in itertools.pairwise(self.frames)}
        self.test.assertEqual({step for step in steps if step < Gst.SECOND // 2}, {PERIOD})


@contextlib.contextmanager
def sending(options):
    """Yields a function that keeps a sender running. An SRT listener turns a caller away until it
    has given up on the one before."""
    command = f"ffmpeg -nostdin -v quiet -re {WHITE_WITH_TONE} {options}".split()
    process = None

    def keep_running():
        nonlocal process
        if not process or process.poll() is not None:
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        return True

    try:
        yield keep_running
    finally:
        process.kill()
        process.wait()


class RealSenders(unittest.TestCase):
    def check(self, receiver, sender):
        """Starts the receiver first, kills the sender, and starts it again."""
        needed = [part.split()[0] for part in receiver.split(" ! ")] + ["avdec_h264"]
        if not shutil.which("ffmpeg") or not all(map(has_element, needed)):
            self.skipTest(f"this needs ffmpeg and {needed}")
        port = free_port()
        player = Player(self, receiver.format(port=port) + " ! " + OUTPUT)
        player.run_until(lambda: player.shows(BLACK) and player.alarms == [True])
        latency = player.latency()
        for _ in range(2):
            with sending(sender.format(port=port)) as sends:
                player.run_until(lambda: sends() and player.shows(WHITE, 25))
                player.run_until(lambda: not player.alarms[-1])
            player.run_until(lambda: player.shows(BLACK) and player.alarms[-1])
        player.check_ticks()
        self.assertEqual(set(player.caps), {"bt2100-hlg"})
        self.assertEqual(player.latency(), latency)
        self.assertFalse(player.has_ended)

    def test_h264_over_rtp(self):
        self.check(
            f"{RTP},encoding-name=H264 ! rtpjitterbuffer ! rtph264depay ! decodebin",
            "-an -bsf:v dump_extra -f rtp rtp://127.0.0.1:{port}",
        )

    def test_mpeg_ts_over_rtp(self):
        self.check(
            f"{RTP},encoding-name=MP2T ! rtpjitterbuffer ! rtpmp2tdepay ! decodebin",
            "-f rtp_mpegts rtp://127.0.0.1:{port}",
        )

    def test_mpeg_ts_over_srt(self):
        self.check(f"{SRT} ! decodebin", "-f mpegts srt://127.0.0.1:{port}")

    def test_matroska_over_srt(self):
        self.check(f"{SRT} ! decodebin", "-f matroska srt://127.0.0.1:{port}")

    def test_pictures_stay_with_their_sound(self):
        """The first sound and the first picture of a transport stream have about one timestamp."""
        if not shutil.which("ffmpeg") or not has_element("avdec_aac"):
            self.skipTest("this needs ffmpeg and gst-libav")
        port, sounds = free_port(), []
        player = Player(
            self,
            f"udpsrc address=127.0.0.1 port={port} ! decodebin name=feed ! {OUTPUT} "
            "feed. ! queue ! audioconvert ! fakesink name=speaker sync=true",
        )

        def note_time(pad, info, times):
            segment = pad.get_sticky_event(Gst.EventType.SEGMENT, 0).parse_segment()
            times.append(segment.to_running_time(Gst.Format.TIME, info.get_buffer().pts))
            return Gst.PadProbeReturn.REMOVE

        speaker = player.pipeline.get_by_name("speaker").get_static_pad("sink")
        speaker.add_probe(Gst.PadProbeType.BUFFER, note_time, sounds)
        player.run_until(lambda: player.shows(BLACK))
        with sending(f"-f mpegts udp://127.0.0.1:{port}") as sends:
            player.run_until(lambda: sends() and player.shows(WHITE) and sounds)
        first_picture = next(pts for pts, _, is_new in player.frames if is_new)
        self.assertGreater(player.latency(), 700 * Gst.MSECOND)
        # The AAC encoder's delay is 23 ms.
        self.assertAlmostEqual(first_picture, sounds[0], delta=2 * PERIOD)


class Files(unittest.TestCase):
    def ramp(self, n_frames):
        """A clip whose nth frame is flat at the code 100 + n."""
        clip = self.enterContext(tempfile.NamedTemporaryFile())
        for n in range(n_frames):
            clip.write((100 + n).to_bytes(2, "little") * (160 * 90 * 2))
        clip.flush()
        if not has_element("rawvideoparse"):
            self.skipTest("there is no rawvideoparse")
        return (
            f"filesrc location={clip.name} ! rawvideoparse name=clip format=i422-10le width=160 "
            "height=90 framerate=25/1 colorimetry=bt2100-hlg"
        )

    def test_a_file_plays_in_real_time_with_every_frame_once(self):
        started = time.monotonic()
        player = Player(self, f"{self.ramp(25)} ! hdrsync name=sync latency=500000000 ! fakesink name=out")
        player.run_until(lambda: player.has_ended)
        self.assertEqual([luma for _, luma, is_new in player.frames if is_new], [*range(100, 125)])
        self.assertGreater(time.monotonic() - started, 1)
        player.check_ticks()

    def start_playbin(self, name, path):
        """With any sink, playbin3 stalls in about one start of 100, before it has used that sink."""
        for _ in range(10):
            playbin = Gst.parse_launch(f"{name} uri=file://{path}")
            sink = Gst.parse_bin_from_description("hdrsync name=sync ! fakesink sync=true", True)
            playbin.set_property("video-sink", sink)
            self.addCleanup(playbin.set_state, Gst.State.NULL)
            playbin.set_state(Gst.State.PLAYING)
            playbin.get_state(5 * Gst.SECOND)
            if sink.get_parent():
                break
        return playbin, sink

    def test_it_can_be_in_the_sink_of_playbin(self):
        if not has_element("matroskamux"):
            self.skipTest("there is no matroskamux")
        clip = self.enterContext(tempfile.NamedTemporaryFile(suffix=".mkv"))
        source = "videotestsrc num-buffers=10 ! video/x-raw,format=I420,width=64,height=36,framerate=25/1"
        writer = Player(self, f"{source} ! identity name=out ! matroskamux ! filesink location={clip.name}")
        writer.run_until(lambda: writer.has_ended)
        for name in "playbin", "playbin3":
            playbin, sink = self.start_playbin(name, clip.name)
            ends = Gst.MessageType.EOS | Gst.MessageType.ERROR
            end = playbin.get_bus().timed_pop_filtered(PATIENCE * Gst.SECOND, ends)
            self.assertEqual(end and end.type, Gst.MessageType.EOS)
            self.assertGreaterEqual(sink.get_by_name("sync").props.stats.get_value("frames"), 10)

    def seek(self, element, n):
        flags = Gst.SeekFlags.FLUSH | Gst.SeekFlags.ACCURATE
        self.assertTrue(element.seek_simple(Gst.Format.TIME, flags, n * PERIOD))

    def test_a_clip_can_be_cued_again_while_the_output_goes_on(self):
        player = Player(self, f"{self.ramp(25)} ! hdrsync ignore-eos=true ! fakesink name=out sync=true")
        for _ in range(2):
            player.run_until(lambda: player.shows(123, 2))
            player.run_until(lambda: player.shows(BLACK))
            self.seek(player.pipeline.get_by_name("clip"), 10)
        player.check_ticks()

    def test_a_seek_after_the_end_plays_again(self):
        player = Player(self, f"{self.ramp(10)} ! hdrsync ! fakesink name=out sync=true")
        for _ in range(2):
            player.run_until(lambda: player.has_ended)
            self.assertEqual(player.frames[-1][1], 109)
            player.has_ended = False
            player.frames.clear()
            self.seek(player.pipeline, 0)

    def test_a_seek_that_resets_the_running_time_is_followed(self):
        player = Player(
            self,
            f"{self.ramp(250)} ! tee name=t ! queue ! hdrsync ! queue ! fakesink name=out sync=true "
            "t. ! queue ! fakesink sync=true",
        )
        player.run_until(lambda: len(player.frames) > 50)
        self.seek(player.pipeline, 200)
        player.run_until(lambda: player.has_ended)
        self.assertEqual(player.frames[-1][1], 349)


class Starting(unittest.TestCase):
    def test_black_has_a_label_that_what_follows_takes(self):
        for before, after, label in (
            ("hdrmap target=pq ! queue", "identity", "bt2100-pq"),
            ("hdrmap target=sdr", "identity", "bt709"),
            ("identity", "hdrtranscode", "bt2100-pq"),
        ):
            player = Player(
                self,
                f"appsrc is-live=true format=time ! {before} ! hdrsync ! {SHAPE} ! {after} "
                "! fakesink name=out",
            )
            player.run_until(lambda: player.shows(BLACK, 2))
            self.assertEqual(set(player.caps), {label})

    def test_the_application_can_end_a_pipeline_that_has_had_no_feed(self):
        for caps in SHAPE, "identity":
            player = Player(self, f"hdrsync ! {caps} ! fakesink name=out")
            player.pipeline.send_event(Gst.Event.new_eos())
            player.run_until(lambda: player.has_ended)


if __name__ == "__main__":
    unittest.main(verbosity=2)
