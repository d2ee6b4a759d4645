# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs the commands of docs/recipes.md, and checks what they make."""

import json
import os
import re
import signal
import socket
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

import subtitles
from harness import HLG, PQ, Codes, has_element

from gi.repository import Gst  # after harness, which chooses the version

README = Path(__file__).parents[2] / "README.md"
PAGE = README.parent / "docs" / "recipes.md"
HD, UHD, SMALL = (1920, 1080), (3840, 2160), (192, 108)
# 75% HLG, which is graphics white, as it should arrive in each signal.
WHITE_HLG, WHITE_PQ, WHITE_SDR = 721, 573, 896
GREY = 414  # of the film that has subtitles
RATE = 48000
# EBU R 37 lets sound be 40 ms early or 60 ms late over a whole chain.
SYNC = 0.04
PATIENCE = 300  # seconds; only a failure waits this long


def read_recipes() -> dict[str, list[str]]:
    """The commands under each heading, by the name of their test."""
    recipes = {}
    for section in PAGE.read_text().split("\n## ")[1:]:
        name = "test_" + re.sub(r"\W+", "_", section.partition("\n")[0].lower())
        recipes[name] = re.findall(r"```sh\n(.*?)```", section, re.DOTALL)
    return recipes


def substitute(command: str, pattern: str, replacement: str) -> str:
    changed, count = re.subn(pattern, replacement, command, flags=re.DOTALL)
    assert count, f"'{pattern}' is no longer in: {command}"
    return changed


def white_bar(luma: Codes) -> int:
    """The 75% white bar of BT.2111."""
    height, width = luma.shape
    return int(luma[height // 3, int(0.18 * width)])


def tone(sound: Codes, rate: int = RATE) -> tuple[float, float]:
    """When audiotestsrc's tone starts and how long it lasts, in seconds. It must have no holes."""
    loud = np.flatnonzero(np.abs(sound) > 8000)
    assert len(loud), "there is no tone"
    assert np.diff(loud).max() < rate / 440, "the tone has a hole"
    return loud[0] / rate, (loud[-1] - loud[0]) / rate


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(count)]
        for probe in probes:
            probe.bind(("127.0.0.1", 0))
        return [probe.getsockname()[1] for probe in probes]


def sdi_pictures(label: str) -> str:
    """In place of a card's input: HLG bars, described by the caps fields in `label` alone."""
    caps = f"video/x-raw,format=v210,width=1920,height=1080,framerate=50/1,{label}"
    bars = "hdrbars signal=hlg num-buffers=3 ! video/x-raw,format=v210"
    return f"{bars} ! capssetter replace=true caps={caps} "


def sdi_sound(channels: int) -> str:
    caps = f"audio/x-raw,format=S32LE,rate={RATE},channels={channels},channel-mask=\\(bitmask\\)0"
    return f"audiotestsrc num-buffers=3 samplesperbuffer=960 ! {caps} "


def sdi_output(fields: str) -> str:
    """In place of a card's output, with the inputs card-video and card-audio. It insists on the caps
    `fields`. Like ajasinkcombiner, it waits for sound even if nothing is linked to card-audio."""
    return (
        f"capsfilter name=card-video caps=video/x-raw,format=v210,{fields} ! card."
        f" capsfilter name=card-audio caps=audio/x-raw,format=S32LE,rate={RATE} ! card.audio_0"
        " qtmux name=card ! filesink buffer-mode=unbuffered location=sdi.mov"
    )


class Recipes(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.commands = read_recipes()[self._testMethodName]

    def need(self, *elements: str) -> None:
        for name in elements:
            if not has_element(name):
                self.skipTest(f"there is no {name} element")

    def shell(self, command: str) -> None:
        done = subprocess.run(
            command, shell=True, cwd=self.folder, capture_output=True, text=True, timeout=PATIENCE
        )
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertNotRegex(done.stdout + done.stderr, "WARNING|CRITICAL")

    @contextmanager
    def running(self, command: str, log: str) -> Iterator["subprocess.Popen[bytes]"]:
        with open(self.folder / log, "wb") as output:
            process = subprocess.Popen(
                f"exec {command}", shell=True, cwd=self.folder, stdout=output, stderr=output
            )
        try:
            yield process
        finally:
            process.send_signal(signal.SIGKILL)
            process.wait()

    def frames(self, name: str, size: tuple[int, int], samples_a_pixel: float = 2) -> list[Codes]:
        """The luma of each whole frame in a planar 10-bit file."""
        data, (width, height) = (self.folder / name).read_bytes(), size
        step = int(2 * width * height * samples_a_pixel)
        return [
            np.frombuffer(data, "<u2", width * height, at).reshape(height, width).astype(np.int64)
            for at in range(0, len(data) - step + 1, step)
        ]

    def probe(self, name: str, stream: str = "v") -> dict[str, Any]:
        """What ffprobe says of the first frame, its side data included."""
        command = ["ffprobe", "-v", "error", "-of", "json", "-show_frames", "-select_streams"]
        command += [stream, str(self.folder / name)]
        frame: dict[str, Any] = json.loads(subprocess.check_output(command))["frames"][0]
        for side_data in frame.get("side_data_list", []):
            frame |= side_data
        return frame

    def sound(self, name: str, channels: int = 2) -> Codes:
        """The first channel of a file of 16-bit samples."""
        data = (self.folder / name).read_bytes()
        return np.frombuffer(data, "<i2", len(data) // 2)[::channels].astype(np.int64)

    def check_file(self, name: str, white: int, tags: dict[str, Any]) -> None:
        """Ten frames of bars at 50 a second, and the tone for as long."""
        tags = tags | {"pix_fmt": "yuv420p10le", "color_range": "tv", "color_space": "bt2020nc"}
        tags |= {"color_primaries": "bt2020", "chroma_location": "topleft"}
        found = self.probe(name)
        self.assertEqual({key: found.get(key) for key in tags}, tags, name)
        self.shell(f"ffmpeg -v error -i {name} -vsync 0 -f rawvideo {name}.yuv -f s16le {name}.pcm")
        frames = self.frames(f"{name}.yuv", HD, 1.5)
        self.assertEqual(len(frames), 10)
        self.assertAlmostEqual(white_bar(frames[0]), white, delta=2)

        start, length = tone(self.sound(f"{name}.pcm"))
        start += float(self.probe(name, "a")["pts_time"])
        self.assertAlmostEqual(start, float(found["pts_time"]), delta=SYNC)
        self.assertAlmostEqual(length, 0.2, delta=1024 / RATE)

    def check_hevc(self, stem: str, white: int, tags: dict[str, Any]) -> None:
        self.need("x265enc", "avenc_aac")
        self.shell(self.commands[0])
        self.check_file(f"{stem}.mp4", white, tags)
        self.shell(substitute(self.commands[0], r"mp4mux(.*)\.mp4", r"mpegtsmux\1.ts"))
        self.check_file(f"{stem}.ts", white, tags)

    def test_hlg_into_hevc(self) -> None:
        self.check_hevc("hlg", WHITE_HLG, {"color_transfer": "arib-std-b67", "max_luminance": None})

    def test_hlg_for_dvb(self) -> None:
        self.need("x265enc", "avenc_aac")
        self.shell(substitute(self.commands[0], "key-int-max=50", "key-int-max=5"))
        self.check_file("dvb.ts", WHITE_HLG, {"color_transfer": "arib-std-b67"})

        command = "ffmpeg -i dvb.ts -an -c copy -bsf:v trace_headers -f null -".split()
        trace = subprocess.run(command, cwd=self.folder, capture_output=True, text=True).stderr
        key_frames = [part for part in trace.split("Packet: ")[1:] if "key frame" in part]
        self.assertEqual(len(key_frames), 2)
        for headers in key_frames:
            self.assertRegex(headers, r" transfer_characteristics +[01]+ = 14\n")
            self.assertRegex(headers, r" preferred_transfer_characteristics +[01]+ = 18\n")

    def test_hdr10_into_hevc(self) -> None:
        tags = {"color_transfer": "smpte2084", "max_content": 1000, "max_average": 400}
        tags |= {"max_luminance": "10000000/10000", "red_x": "35400/50000"}
        self.check_hevc("hdr10", WHITE_PQ, tags)

    def write_sources(self, seconds: float) -> None:
        """Three unlike files with tones. As they are stored, they are black and then white."""
        self.need("hdrconvert", "avdec_prores", "avdec_mpeg2video", "avdec_h264")
        sdr = "-color_primaries bt709 -color_trc bt709 -colorspace bt709"
        hlg = "-color_primaries bt2020 -color_trc arib-std-b67 -colorspace bt2020nc"
        for name, size, rate, pixels, white, coding, pitch in (
            (
                "camera.mov",
                "3840x2160",
                25,
                "yuv422p10le",
                WHITE_HLG,
                f"prores {hlg} -c:a pcm_s16le",
                400,
            ),
            (
                "archive.ts",
                "1920x1080",
                25,
                "yuv422p",
                235,
                f"mpeg2video -flags +ildct+ilme -top 1 {sdr}",
                700,
            ),
            ("stored.mp4", "1280x720", 30, "yuv420p", 235, f"libx264 {sdr} -ar 44100", 1100),
        ):
            black, grey = (64, 512) if "10" in pixels else (16, 128)
            paint = f"format={pixels},geq=if(lt(X\\,W/2)\\,{black}\\,{white}):{grey}:{grey},loop=-1:1"
            inputs = (
                f"-f lavfi -i 'nullsrc={size}:r={rate},{paint}' -f lavfi -i sine={pitch}:r={RATE}"
            )
            self.shell(f"ffmpeg -v error {inputs} -t {seconds} -ac 2 -c:v {coding} {name}")
        self.shell("ffmpeg -v error -i stored.mp4 -c copy -metadata:s:v rotate=270 phone.mp4")

    def pitches(self, name: str) -> list[int]:
        """Those of the sources' tones that are heard."""
        self.shell(f"ffmpeg -v error -y -i {name} -ac 2 -ar {RATE} -f s16le heard.pcm")
        sound = self.sound("heard.pcm")
        turns = -2j * np.pi * np.arange(len(sound)) / RATE
        return [
            pitch for pitch in (400, 700, 1100) if abs(np.mean(sound * np.exp(turns * pitch))) > 100
        ]

    def test_a_small_truck(self) -> None:
        self.need("x265enc", "avenc_aac", "avenc_prores")
        self.assertNotIn("/x-raw", self.commands[0])
        self.write_sources(0.4)
        self.shell(self.commands[0])
        for name, size, transfer, white in (
            ("hlg.ts", HD, "arib-std-b67", WHITE_HLG),
            ("pq.ts", (1280, 720), "smpte2084", WHITE_PQ),
            ("sdr.mov", HD, None, WHITE_SDR),
        ):
            found = self.probe(name)
            self.assertEqual((found["width"], found["height"]), size)
            self.assertIn("10le", found["pix_fmt"])
            if transfer:
                self.assertEqual(found["color_transfer"], transfer)
            self.shell(
                f"ffmpeg -v error -y -i {name} -vsync 0 -pix_fmt yuv422p10le -f rawvideo out.yuv"
            )
            whites = [
                luma[size[1] * 3 // 4, size[0] * 6 // 10] for luma in self.frames("out.yuv", size)
            ]
            self.assertAlmostEqual(max(whites), white, delta=2)
            self.assertEqual(self.pitches(name), [400, 700, 1100])
        self.check_cuts(self.commands[0])

    def check_cuts(self, command: str) -> None:
        """The same pipeline in a program that cuts, with a sink in place of each encoder."""
        command = substitute(command.replace("\\\n", ""), r"^\S+ -e ", "")
        command = substitute(
            command, r"(x265enc|avenc_prores).*?mux name=(\w+) ! filesink \S+", r"fakesink name=\2"
        )
        command = substitute(command, r"(sound\. ! queue !) \w+\.", r"\1 fakesink")
        for name in "camera.mov", "archive.ts", "phone.mp4":
            self.shell(f"ffmpeg -v error -stream_loop 50 -i {name} -c copy long-{name}")
        pipeline = Gst.parse_launch(command.replace("location=", f"location={self.folder}/long-"))
        self.addCleanup(pipeline.set_state, Gst.State.NULL)
        vision = pipeline.get_by_name("vision")
        caps_sent: list[str] = []

        def note_caps(pad: Any, info: Any) -> Any:
            if info.get_event().type == Gst.EventType.CAPS:
                caps_sent.append(pad.get_parent().name)
            return Gst.PadProbeReturn.OK

        for name in "hlg", "pq", "sdr":
            pipeline.get_by_name(name).sinkpads[0].add_probe(
                Gst.PadProbeType.EVENT_DOWNSTREAM, note_caps
            )
        converter = vision.srcpads[0].get_peer().get_parent()
        pipeline.set_state(Gst.State.PLAYING)
        self.wait_until(lambda: len(caps_sent) == 3 and bool(converter.props.conversion))
        for pad, words in (
            ("sink_1", "1080i25 to"),
            ("sink_2", "rotate-90, borders"),
            ("sink_0", "2160p25 to"),
        ):
            vision.props.active_pad = vision.get_static_pad(pad)
            self.wait_until(lambda: words in converter.props.conversion)
        pipeline.send_event(Gst.Event.new_eos())
        end = pipeline.get_bus().timed_pop_filtered(
            PATIENCE * Gst.SECOND, Gst.MessageType.EOS | Gst.MessageType.ERROR
        )
        self.assertEqual(end.type, Gst.MessageType.EOS)
        self.assertEqual(sorted(caps_sent), ["hlg", "pq", "sdr"])

    def test_a_playlist(self) -> None:
        self.assertNotIn("/x-raw", self.commands[0])
        self.write_sources(0.4)
        self.shell(self.commands[0])
        corners = [
            luma[[270, 270, 810, 810], [760, 1160, 760, 1160]].tolist()
            for luma in self.frames("playlist.yuv", HD)
        ]
        upright, turned = [64, WHITE_HLG] * 2, [64, 64, WHITE_HLG, WHITE_HLG]
        np.testing.assert_allclose(corners, [upright] * 40 + [turned] * 20, atol=3)
        self.assertEqual(self.pitches("playlist.wav"), [400, 700, 1100])

    def test_one_master_three_outputs(self) -> None:
        self.need("hdrconvert")
        self.shell(self.commands[0])
        for name, size, white in (
            ("uhd-hlg.yuv", UHD, WHITE_HLG),
            ("uhd-pq.yuv", UHD, WHITE_PQ),
            ("hd-sdr.yuv", HD, WHITE_SDR),
        ):
            self.assertEqual([white_bar(luma) for luma in self.frames(name, size)], [white] * 2)
        self.assertGreater(len((self.folder / "brightness.csv").read_text().splitlines()), 1)

    def test_hd_sdr_into_a_uhd_hlg_production(self) -> None:
        self.need("hdrconvert")
        self.shell(self.commands[0])
        whites = [white_bar(luma) for luma in self.frames("uhd-hlg.yuv", UHD)]
        self.assertEqual(whites, [WHITE_HLG] * 2)

    def test_2160p50_hlg_to_1080i25_sdr(self) -> None:
        self.need("hdrconvert")
        self.shell(self.commands[0])
        whites = [white_bar(luma) for luma in self.frames("1080i25.yuv", HD)]
        self.assertEqual(whites, [WHITE_SDR] * 2)

    def test_subtitles_over_pq(self) -> None:
        self.need("textoverlay")
        (self.folder / "film.srt").write_text(subtitles.SRT)
        self.shell(self.commands[0])
        self.assertEqual(self.frames("subtitled.yuv", HD)[-1].max(), WHITE_PQ)

    def write_film(self, colour: subtitles.Colour, size: tuple[int, int] = HD) -> None:
        self.need("avdec_h265")
        palette = [colour, subtitles.OUTLINE]
        track = subtitles.pgs(subtitles.outlined_box(), palette, HD, (100, 900))
        subtitles.write_film(self.folder / "film.mkv", size, GREY, track, "sup")

    def check_subtitles(self, command: str, white: int, size: tuple[int, int] = HD) -> Codes:
        """They must come and go on the right frames. Returns one that has them."""
        self.shell(command)
        frames = np.memmap(self.folder / "subtitled.yuv", "<u2", "r").reshape(25, -1)
        lumas = frames[:, : size[0] * size[1]]
        self.assertEqual(
            lumas.max(axis=1).tolist(), [white if i in subtitles.SHOWN else GREY for i in range(25)]
        )
        np.testing.assert_allclose(
            lumas.min(axis=1), [64 if i in subtitles.SHOWN else GREY for i in range(25)], atol=1
        )
        return np.array(lumas[15], np.int64).reshape(size[::-1])

    def check_pgs(self, command: str, white: int, size: tuple[int, int] = HD) -> None:
        luma, scale = self.check_subtitles(command, white, size), size[0] // HD[0]
        across = luma[916 * scale, [x * scale for x in (100, 105, 132, 158, 163)]]
        np.testing.assert_allclose(across, [GREY, 64, white, 64, GREY], atol=1)

    def test_ttml_over_pq(self) -> None:
        self.need("ttmlrender")
        self.write_film(subtitles.SDR_WHITE)
        (self.folder / "film.ttml").write_text(subtitles.TTML)
        self.check_subtitles(self.commands[0], WHITE_PQ)

    def test_blu_ray_subtitles_over_pq(self) -> None:
        if not subtitles.dvdspu_attaches():
            self.skipTest("this dvdspu draws by itself")
        self.write_film(subtitles.SDR_WHITE)
        self.check_pgs(self.commands[0], WHITE_PQ)
        self.write_film(subtitles.PQ_WHITE, UHD)
        command = substitute(self.commands[0], "hdroverlay", "hdroverlay overlay-signal=pq")
        self.check_pgs(command, 4 * subtitles.PQ_WHITE[0], UHD)

    def test_blu_ray_subtitles_on_older_gstreamer(self) -> None:
        self.need("dvdspu", "hdrscale")
        if subtitles.dvdspu_attaches():
            self.skipTest("this dvdspu needs no such recipe")
        self.write_film(subtitles.SDR_WHITE)
        self.check_pgs(self.commands[0], WHITE_PQ)
        self.write_film(subtitles.PQ_WHITE, UHD)
        pad = "name=key sink_1::input=pq sink_1::width=3840"
        # The palette holds 572, and `alpha` gives such a grey a key of 254.
        self.check_pgs(substitute(self.commands[0], "name=key", pad), 571, UHD)

    def test_sdr_graphics_over_hlg(self) -> None:
        # White: opaque on the left, half transparent in the middle, clear on the right.
        logo = np.full((16, 48, 4), 255, np.uint8)
        logo[:, 16:32, 3], logo[:, 32:, 3] = 128, 0
        logo.tofile(self.folder / "logo.rgba")
        self.shell("ffmpeg -v error -f rawvideo -pix_fmt rgba -s 48x16 -i logo.rgba logo.png")
        self.shell(self.commands[0])

        background = round(64 + 876 * 0.4)
        frames = self.frames("keyed.yuv", HD)
        self.assertEqual(len(frames), 2)
        for luma in frames:
            opaque, half, clear = luma[54 + 8, 96 + 8 : 96 + 48 : 16]
            self.assertEqual((opaque, clear, luma[500, 500]), (WHITE_HLG, background, background))
            self.assertAlmostEqual(half, (WHITE_HLG + background) / 2, delta=1.5)

    def check_deinterlaced(self, command: str, name: str) -> Codes:
        self.need("hdrconvert")
        self.shell(command)
        frames = self.frames(name, HD)
        self.assertEqual(len(frames), 4)
        return frames[1]

    def test_interlaced_sdr_to_progressive_hlg(self) -> None:
        hd = self.check_deinterlaced(self.commands[0], "from-1080i.yuv")
        self.assertEqual(set(hd.flat), {WHITE_HLG})
        sd = self.check_deinterlaced(self.commands[1], "from-576i.yuv")
        self.assertEqual(set(sd[:, 240:1680].flat), {WHITE_HLG})
        self.assertEqual(set(sd[:, :240].flat) | set(sd[:, 1680:].flat), {64})

    def on_loopback(self, *ports: str) -> tuple[str, str]:
        """A receiver's and a sender's commands, with free ports and small pictures."""
        own = dict(zip(ports, map(str, free_ports(len(ports)))))
        own |= {"1920": str(SMALL[0]), "1080": str(SMALL[1])}
        receive, send = (
            re.sub(r"\d+", lambda number: own.get(number[0], number[0]), command)
            for command in self.commands
        )
        for command in (receive, send):
            self.assertTrue(all(own[port] in command for port in ports))
            self.assertEqual(set(re.findall(r"\d+(?:\.\d+){3}", command)), {"127.0.0.1"})
        return receive, send

    def wait_until(self, condition: Callable[[], bool], *running: "subprocess.Popen[bytes]") -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline or any(p.poll() is not None for p in running):
                self.fail("".join(log.read_text() for log in self.folder.glob("*.log")))
            time.sleep(0.1)

    def run_link(self, receive: str, send: str, has_arrived: Callable[[], bool]) -> None:
        with self.running(receive, "receiver.log") as receiver:
            self.wait_until(lambda: "PLAYING" in (self.folder / "receiver.log").read_text(), receiver)
            with self.running(send, "sender.log") as sender:
                self.wait_until(has_arrived, receiver, sender)
        for log in self.folder.glob("*.log"):
            self.assertNotRegex(log.read_text(), "WARNING: from element .*GstHdr")

    def check_link(self, ports: list[str], samples_a_pixel: float, tolerance: int) -> None:
        """Runs a receiver and a sender until the right picture and the tone have arrived."""

        def has_arrived() -> bool:
            frames = self.frames("received.yuv", SMALL, samples_a_pixel)
            # A busy machine may lose packets, so some frames may be wrong.
            whites = [white_bar(luma) for luma in frames]
            self.assertLess(len(whites), 500, f"no sound, or the white bar is {set(whites)}")
            n_right = sum(abs(white - WHITE_SDR) <= tolerance for white in whites)
            return n_right >= 3 and len(self.sound("received.pcm")) > RATE

        self.run_link(*self.on_loopback(*ports), has_arrived)
        spectrum = np.abs(np.fft.rfft(self.sound("received.pcm")[:RATE]))
        self.assertAlmostEqual(spectrum.argmax(), 440, delta=5)
        # A busy machine may hold up a stream's first packets.
        lags = (self.measure_lag(ports) for _ in range(5))
        self.assertTrue(any(abs(lag) <= SYNC for lag in lags), "the sound is out of sync")

    def measure_lag(self, ports: list[str]) -> float:
        """How late the sound is stamped at the receiver, when both start together at the sender."""
        receive, send = self.on_loopback(*ports)
        note = r"identity name=\1 silent=false ! \g<0>"
        receive = substitute(receive, r"filesink location=received\.(\w+)", note).rstrip() + " -v"

        def starts() -> list[float]:
            log = (self.folder / "receiver.log").read_text()
            found = (re.search(rf"{name}:sink.* pts: 0:00:([\d.]+),", log) for name in ("yuv", "pcm"))
            return [float(match[1]) for match in found if match]

        self.run_link(receive, substitute(send, " is-live=true", ""), lambda: len(starts()) == 2)
        picture, sound = starts()
        return sound - picture

    def test_uncompressed_rtp(self) -> None:
        self.check_link(["5004", "5006"], samples_a_pixel=2, tolerance=0)

    def test_srt(self) -> None:
        self.need("x265enc", "avdec_h265", "avenc_aac", "srtsrc")
        self.check_link(["7001"], samples_a_pixel=1.5, tolerance=2)

    def test_a_channel_that_stays_on_air(self) -> None:
        self.need("x265enc", "avdec_h265", "avenc_aac", "srtsrc", "hdrconvert")
        receive, send = self.on_loopback("7002")
        decode = "ffmpeg -v quiet -y -i channel.ts -f rawvideo channel.yuv -ac 1 -f s16le channel.pcm"

        def runs() -> tuple[str, str]:
            """The stretches of black (-) and bars (+) so far, and those of silence and tone."""
            if subprocess.run(decode.split(), cwd=self.folder).returncode:
                return "", ""
            whites = [white_bar(luma) for luma in self.frames("channel.yuv", SMALL, 1.5)][:-1]
            sound = np.fromfile(self.folder / "channel.pcm", "<i2")
            peaks = np.abs(sound[: len(sound) // 4800 * 4800].reshape(-1, 4800)).max(axis=1)
            picture = "".join("-" if w < 70 else "+" * (abs(w - WHITE_HLG) <= 3) for w in whites)
            tone = "".join("+" if peak > 1000 else "-" for peak in peaks)
            return re.sub(r"(.)\1+", r"\1", picture), re.sub(r"(.)\1+", r"\1", tone)

        def wait_for(end: str) -> None:
            self.wait_until(lambda: all(run.endswith(end) for run in runs()), receiver)

        with self.running(receive, "receiver.log") as receiver:
            wait_for("-")
            with self.running(send, "sender.log"):
                wait_for("-+")
            wait_for("-+-")
        self.assertEqual(self.probe("channel.ts")["color_transfer"], "arib-std-b67")

    def check_window(self) -> None:
        pixels = np.fromfile(self.folder / "window", np.uint8).reshape(10, HD[1], HD[0], 4)
        for component in range(3):
            shown = white_bar(pixels[0, :, :, component].astype(np.int64))
            self.assertAlmostEqual(shown, 0.9 * 255, delta=1.5)

    def test_viewing_hdr_on_a_desktop(self) -> None:
        self.need("x265enc", "avdec_h265", "avenc_aac", "hdrconvert")
        self.shell(read_recipes()["test_hlg_into_hevc"][0])
        play = self.commands[0].rstrip() + " video-sink='filesink location=window'"
        play += " audio-sink='capsfilter caps=audio/x-raw,format=S16LE ! filesink location=speaker'"
        self.shell(play)
        self.check_window()
        self.assertAlmostEqual(tone(self.sound("speaker"))[1], 0.2, delta=1024 / RATE)

        self.shell("ffmpeg -v error -i hlg.mp4 -an -c copy mute.mp4 && rm window")
        self.shell(substitute(play, "hlg.mp4", "mute.mp4"))
        self.check_window()

        (in_readme,) = re.findall(r"```sh\n(gst-launch.*?)```", README.read_text(), re.DOTALL)
        self.assertEqual(in_readme, self.commands[0])

    def check_sdi(self, command: str, white: int, channels: int) -> None:
        """The command leaves sdi.mov, which must have what the cards' stand-ins send."""
        self.assertNotRegex(command, "decklink|aja")
        self.shell(command)
        self.shell("ffmpeg -v error -i sdi.mov -f rawvideo sdi.yuv -f s16le sdi.pcm")
        self.assertEqual([white_bar(luma) for luma in self.frames("sdi.yuv", HD)], [white] * 3)
        sound = self.sound("sdi.pcm", channels)
        self.assertEqual(len(sound), 3 * 960)
        self.assertAlmostEqual(tone(sound)[0], 0, delta=0.001)
        self.assertEqual(*(float(self.probe("sdi.mov", stream)["pts_time"]) for stream in "va"))

    def test_sdi_with_decklink(self) -> None:
        if has_element("decklinkvideosrc"):  # This checks the properties, and opens no card.
            Gst.parse_launch(self.commands[0].replace("\\\n", "").partition(" ")[2])
        command, mode = self.commands[0].rstrip(), "interlace-mode=progressive"
        for card, stand_in in {
            "decklinkvideosrc[^!]*": sdi_pictures(mode),
            "decklinkaudiosrc[^!]*": sdi_sound(8),
            r"decklinkvideosink[^\\]*": "card-video. ",
            "decklinkaudiosink.*": "card-audio. " + sdi_output(mode),
        }.items():
            command = substitute(command, card, stand_in)
        self.check_sdi(command, WHITE_SDR, 8)

    def test_sdi_with_aja(self) -> None:
        command = self.commands[0]
        for card, stand_in in {
            "ajasrc [^!]*! ajasrcdemux name=sdi": "",
            r"sdi\.video": sdi_pictures(HLG),
            r"sdi\.audio": sdi_sound(16),
            r"out\.(video|audio)": r"card-\1.",
            "ajasinkcombiner name=out ! ajasink.*": sdi_output(PQ),
        }.items():
            command = substitute(command, card, stand_in)
        self.check_sdi(command, WHITE_PQ, 16)

        mute = substitute(command, r"audiotestsrc.*card-audio\.", "")
        with self.running(mute, "mute.log") as process:
            self.wait_until(lambda: "PREROLLING" in (self.folder / "mute.log").read_text(), process)
            self.assertRaises(subprocess.TimeoutExpired, process.wait, 1)
        self.assertLess((self.folder / "sdi.mov").stat().st_size, 1000)


class Page(unittest.TestCase):
    def test_every_recipe_has_a_test(self) -> None:
        tests = {name for name in vars(Recipes) if name.startswith("test_")}
        self.assertEqual({name for name, commands in read_recipes().items() if commands}, tests)


if __name__ == "__main__":
    os.environ["LC_ALL"] = "C"
    unittest.main(verbosity=2)
