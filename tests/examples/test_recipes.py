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
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from harness import HLG, PQ, Codes

README = Path(__file__).parents[2] / "README.md"
PAGE = README.parent / "docs" / "recipes.md"
HD, UHD, SMALL = (1920, 1080), (3840, 2160), (192, 108)
# 75% HLG, which is graphics white, as it should arrive in each signal.
WHITE_HLG, WHITE_PQ, WHITE_SDR = 721, 573, 896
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


def free_port() -> int:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Recipes(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.commands = read_recipes()[self._testMethodName]

    def need(self, *elements: str) -> None:
        for name in elements:
            if subprocess.run(["gst-inspect-1.0", name], capture_output=True).returncode:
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

    def probe(self, name: str) -> dict[str, Any]:
        """What ffprobe says of the first frame, its side data included."""
        command = ["ffprobe", "-v", "error", "-of", "json", "-show_frames", "-select_streams", "v"]
        command.append(str(self.folder / name))
        frame: dict[str, Any] = json.loads(subprocess.check_output(command))["frames"][0]
        for side_data in frame.get("side_data_list", []):
            frame |= side_data
        return frame

    def check_hevc(self, stem: str, white: int, tags: dict[str, Any]) -> None:
        self.need("x265enc")
        self.shell(self.commands[0])
        tags |= {"pix_fmt": "yuv420p10le", "color_range": "tv", "color_space": "bt2020nc"}
        tags |= {"color_primaries": "bt2020", "chroma_location": "topleft"}
        for name in (f"{stem}.mp4", f"{stem}.ts"):
            found = self.probe(name)
            self.assertEqual({key: found.get(key) for key in tags}, tags, name)
            self.shell(f"ffmpeg -v error -i {name} -f rawvideo {name}.yuv")
            frames = self.frames(f"{name}.yuv", HD, 1.5)
            self.assertEqual(len(frames), 5)
            self.assertAlmostEqual(white_bar(frames[0]), white, delta=2)

    def test_hlg_into_hevc(self) -> None:
        self.check_hevc("hlg", WHITE_HLG, {"color_transfer": "arib-std-b67", "max_luminance": None})

    def test_hdr10_into_hevc(self) -> None:
        tags = {"color_transfer": "smpte2084", "max_content": 1000, "max_average": 400}
        tags |= {"max_luminance": "10000000/10000", "red_x": "35400/50000"}
        self.check_hevc("hdr10", WHITE_PQ, tags)

    def test_one_master_three_outputs(self) -> None:
        self.need("hdrscale")
        self.shell(self.commands[0])
        for name, size, white in (
            ("uhd-hlg.yuv", UHD, WHITE_HLG),
            ("uhd-pq.yuv", UHD, WHITE_PQ),
            ("hd-sdr.yuv", HD, WHITE_SDR),
        ):
            self.assertEqual([white_bar(luma) for luma in self.frames(name, size)], [white] * 2)
        self.assertGreater(len((self.folder / "brightness.csv").read_text().splitlines()), 1)

    def test_hd_sdr_into_a_uhd_hlg_production(self) -> None:
        self.need("hdrscale")
        self.shell(self.commands[0])
        whites = [white_bar(luma) for luma in self.frames("uhd-hlg.yuv", UHD)]
        self.assertEqual(whites, [WHITE_HLG] * 2)

    def test_2160p50_hlg_to_1080i25_sdr(self) -> None:
        self.need("hdrscale")
        self.shell(self.commands[0])
        whites = [white_bar(luma) for luma in self.frames("1080i25.yuv", HD)]
        self.assertEqual(whites, [WHITE_SDR] * 2)

    def test_subtitles_over_pq(self) -> None:
        self.need("textoverlay")
        (self.folder / "film.srt").write_text("1\n00:00:00,000 --> 00:00:05,000\nHello\n\n")
        self.shell(self.commands[0])
        self.assertEqual(self.frames("subtitled.yuv", HD)[-1].max(), WHITE_PQ)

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
        self.need("hdrscale")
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

    def test_playbin(self) -> None:
        self.need("x265enc", "avdec_h265")
        self.shell(read_recipes()["test_hlg_into_hevc"][0])
        self.shell(self.commands[0].rstrip() + " video-sink='filesink location=window'")
        whites = [white_bar(luma) for luma in self.frames("window", HD, 1.5)]
        self.assertEqual(len(whites), 5)
        self.assertAlmostEqual(whites[0], 64 + 876 * 0.9, delta=2)

    def on_loopback(self, port: str) -> tuple[str, str]:
        """A receiver's and a sender's commands, with a free port and small pictures."""
        own_port = str(free_port())
        receive, send = (
            substitute(command, port, own_port)
            .replace("1920", str(SMALL[0]))
            .replace("1080", str(SMALL[1]))
            for command in self.commands
        )
        for command in (receive, send):
            self.assertEqual(set(re.findall(r"\d+(?:\.\d+){3}", command)), {"127.0.0.1"})
        return receive, send

    def wait_until(self, condition: Callable[[], bool], *running: "subprocess.Popen[bytes]") -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline or any(p.poll() is not None for p in running):
                self.fail("".join(log.read_text() for log in self.folder.glob("*.log")))
            time.sleep(0.1)

    def check_link(self, port: str, samples_a_pixel: float, tolerance: int) -> None:
        """Runs a receiver and a sender until the right picture has arrived."""
        receive, send = self.on_loopback(port)

        def has_arrived() -> bool:
            frames = self.frames("received.yuv", SMALL, samples_a_pixel)
            # A busy machine may lose packets, so some frames may be wrong.
            whites = [white_bar(luma) for luma in frames]
            self.assertLess(len(whites), 500, f"the white bar arrives as {set(whites)}")
            return sum(abs(white - WHITE_SDR) <= tolerance for white in whites) >= 3

        with self.running(receive, "receiver.log") as receiver:
            self.wait_until(lambda: "PLAYING" in (self.folder / "receiver.log").read_text(), receiver)
            with self.running(send, "sender.log") as sender:
                self.wait_until(has_arrived, receiver, sender)
        for log in self.folder.glob("*.log"):
            self.assertNotRegex(log.read_text(), "WARNING: from element .*GstHdr")

    def test_uncompressed_rtp(self) -> None:
        self.check_link("5004", samples_a_pixel=2, tolerance=0)

    def test_srt(self) -> None:
        self.need("x265enc", "avdec_h265", "srtsrc")
        self.check_link("7001", samples_a_pixel=1.5, tolerance=2)

    def test_a_channel_that_stays_on_air(self) -> None:
        self.need("x265enc", "avdec_h265", "avenc_aac", "srtsrc", "hdrscale")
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

    def test_viewing_hdr_on_a_desktop(self) -> None:
        self.need("x265enc", "avdec_h265")
        self.shell(read_recipes()["test_hlg_into_hevc"][0])
        (in_readme,) = re.findall(r"```sh\n(gst-launch.*?)```", README.read_text(), re.DOTALL)
        for command in self.commands[0], in_readme:
            self.shell(substitute(command, "autovideosink", "filesink location=window"))
            pixels = np.fromfile(self.folder / "window", np.uint8).reshape(5, HD[1], HD[0], 4)
            for component in range(3):
                shown = white_bar(pixels[0, :, :, component].astype(np.int64))
                self.assertAlmostEqual(shown, 0.9 * 255, delta=1.5)

    def check_sdi(self, source: str, label: str, sink: str, wanted: str, white: int) -> None:
        """`source` and `sink` match the cards' words. One describes HLG bars by the caps fields in
        `label` alone, and the other insists on those in `wanted`."""
        card_in = "hdrbars signal=hlg num-buffers=1 ! video/x-raw,format=v210"
        card_in += " ! capssetter replace=true caps=video/x-raw,format=v210,width=1920,height=1080"
        card_in += f",framerate=50/1,{label} "
        command = substitute(self.commands[0], source, card_in)
        card_out = f"capsfilter caps=video/x-raw,{wanted} ! filesink location=sdi.v210"
        command = substitute(command, sink, card_out)
        self.assertNotRegex(command, "decklink|aja")
        self.shell(command)
        self.shell("ffmpeg -v error -f v210 -s 1920x1080 -i sdi.v210 -f rawvideo sdi.yuv")
        self.assertEqual([white_bar(luma) for luma in self.frames("sdi.yuv", HD)], [white])

    def test_sdi_with_decklink(self) -> None:
        mode = "interlace-mode=progressive"
        self.check_sdi("decklinkvideosrc[^!]*", mode, "decklinkvideosink.*", mode, WHITE_SDR)

    def test_sdi_with_aja(self) -> None:
        # The real combiner puts out no frame until sound reaches its audio pad.
        sound = "audiotestsrc num-buffers=1 samplesperbuffer=960"
        sound += " ! audio/x-raw,format=S32LE,rate=48000,channels=2"
        command = substitute(self.commands[0], r"sdi\.audio", sound)
        command = substitute(command, r"out\.audio", "filesink location=sdi.pcm")
        self.commands[0] = substitute(command, "ajasinkcombiner name=out ! ajasink.*", "")
        self.check_sdi(r"ajasrc .*sdi\.video", HLG, r"out\.video", PQ, WHITE_PQ)
        self.assertEqual((self.folder / "sdi.pcm").stat().st_size, 960 * 2 * 4)


class Page(unittest.TestCase):
    def test_every_recipe_has_a_test(self) -> None:
        tests = {name for name in vars(Recipes) if name.startswith("test_")}
        self.assertEqual({name for name, commands in read_recipes().items() if commands}, tests)


if __name__ == "__main__":
    os.environ["LC_ALL"] = "C"
    unittest.main(verbosity=2)
