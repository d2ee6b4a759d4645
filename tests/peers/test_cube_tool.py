# SPDX-License-Identifier: LGPL-2.1-or-later
"""gst-hdr-cube, and its files in hdrlut, OpenColorIO and ffmpeg."""

import os
import re
import resource
import shlex
import shutil
import subprocess
import unittest
import unittest.mock
from collections.abc import Callable
from pathlib import Path

import numpy as np
from harness import convert, flat, from_pixels
from lut_peers import (
    CAPS,
    FolderTest,
    decode,
    difference,
    encode,
    hdrlut,
    opencolorio,
    random_picture,
)

TOOL = Path(os.environ.get("GST_HDR_BUILD_DIR", "build")).resolve() / "programs/gst-hdr-cube"
DOWN = "hdrmap target=sdr method=gamma-adjusted"
NARROW_RGB = {
    "sdr": "colorimetry=2:1:5:1",
    "hlg": "colorimetry=2:1:15:7",
    "pq": "colorimetry=2:1:14:7",
}

# The input, the output, and the words.
CONVERSIONS = [
    ("hlg", "sdr", DOWN),
    ("pq", "sdr", "hdrmap source-peak=4000 gamut=desaturate"),
    ("sdr", "hlg", "hdrmap target=hlg method=scene-light"),
    ("hlg", "pq", "hdrtranscode"),
    ("pq", "hlg", "hdrtranscode limit=max-rgb source-peak=4000"),
    ("sdr", "sdr", "hdrgamma exchange=203-to-100"),
    ("sdr", "sdr", "hdrgamma source-gamma=2.2"),
]


@unittest.skipUnless(TOOL.exists(), "gst-hdr-cube was not built")
class Tool(FolderTest):
    def setUp(self) -> None:
        super().setUp()
        self.path = self.folder / "a.cube"

    def attempt(
        self, arguments: str, prepare: Callable[[], None] | None = None
    ) -> "subprocess.CompletedProcess[str]":
        command = [str(TOOL), "-o", str(self.path), *shlex.split(arguments)]
        return subprocess.run(command, capture_output=True, text=True, preexec_fn=prepare)

    def export(self, arguments: str) -> str:
        done = self.attempt(arguments)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def test_files_match_the_elements_as_closely_as_reported(self) -> None:
        random = np.random.default_rng(1)
        # Every 31st code is a node of a 34-point extended table.
        nodes = from_pixels(random.integers(1, 31, (16, 256, 3)) * 31, "GBR_10LE")
        colours = from_pixels(random.integers(64, 941, (64, 256, 3)), "GBR_10LE")
        for source, target, words in CONVERSIONS:
            with self.subTest(words):
                report = self.export(f"--input {source} --size 34 {words}")
                line = report.split("Input 0..100%")[1].split("\n")[0]
                largest, *percent, mean, _ = map(float, re.findall(r"\d+\.\d+", line))
                worst = np.rint(64 * (64 + 8.76 * np.array(percent)))
                pictures = [nodes, colours, from_pixels([[*worst, 0xFFFF]], "RGBA64_LE")]
                results = []
                for description in (f'hdrlut location="{self.path}" target={target}', words):
                    result = convert(description, pictures, NARROW_RGB[source], "format=Y444_16LE")
                    self.assertEqual(result.warnings, [])
                    results.append([876 * decode(picture, target) for picture in result.pictures])
                on_nodes, between, at_worst = (abs(a - b).max(axis=-1) for a, b in zip(*results))
                self.assertLess(on_nodes.max(), 1)
                self.assertLess(between.max(), largest + 0.5)
                self.assertAlmostEqual(at_worst.max(), largest, delta=0.1 + 0.1 * largest)
                self.assertAlmostEqual(between.mean(), mean, delta=0.02 + 0.1 * mean)

    def test_auto_scales_read_every_form(self) -> None:
        forms = ["", "--plain", "--scale nominal", "--input-scale nominal"]
        for form in [*forms, "--output-scale nominal --plain"]:
            with self.subTest(form):
                self.export(f"--input hlg {form} hdrtranscode")
                result = hdrlut(self.path, "target=pq", flat((721, 512, 512)), "hlg")
                self.assertEqual(result.picture.pixels()[0, 0].tolist(), [573, 512, 512])
                self.assertEqual(result.warnings, [])

    def test_sub_blacks_and_super_whites_survive(self) -> None:
        greys = from_pixels([(code, 512, 512) for code in (20, 48, 64, 80, 980, 1019)])
        self.export("--input sdr hdrmap target=hlg")
        direct = convert("hdrmap target=hlg", greys, CAPS["sdr"]).picture
        table = hdrlut(self.path, "target=hlg", greys, "sdr").picture
        self.assertLessEqual(difference(direct, table), 1)

    def test_the_recorded_command_makes_the_same_file(self) -> None:
        source = self.folder / "it's a look.cube"
        source.write_text("LUT_1D_SIZE 2\n0 0 0\n0.5 0.5 0.5\n")
        location = shlex.quote(f"location={source}")
        self.export(f"-i hlg -s 3 --clip hdrlut {location} ! {DOWN} sdr-white=92.5")
        first = self.path.read_text()
        heading = first.replace("\n#   ", "")
        self.assertRegex(heading, r"# ! hdrmap .*reference-white=203 .*sdr-white=92\.5")
        self.assertIn("# gst-hdr input: hlg extended\n# gst-hdr output: sdr extended\n", heading)
        self.path.unlink()
        self.export(re.findall(r"^# gst-hdr-cube (.*)", heading, re.MULTILINE)[0])
        self.assertEqual(self.path.read_text(), first)

    def test_a_chain_applies_each_element_in_turn(self) -> None:
        self.export("-i sdr 'hdrmap target=pq ! hdrtranscode target=hlg'")
        result = hdrlut(self.path, "target=hlg", flat((940, 512, 512)), "sdr")
        self.assertEqual(result.picture.pixels()[0, 0].tolist(), [721, 512, 512])

    def test_a_preset_is_its_properties(self) -> None:
        presets = Path(__file__).resolve().parents[2] / "data" / "presets"
        with unittest.mock.patch.dict(os.environ, GST_PRESET_PATH=str(presets)):
            for words, white in (("@preset=sdr-web", 852), ("@preset=sdr-output-203", 896)):
                self.export(f"-i hlg -s 65 hdrmap {words}")
                result = hdrlut(self.path, "target=sdr", flat((721, 512, 512)), "hlg")
                self.assertAlmostEqual(result.picture.pixels()[0, 0, 0], white, delta=1)

    def test_clip_holds_the_values(self) -> None:
        for option, is_held in (("", False), ("--clip", True)):
            self.export(f"-i hlg -s 5 --scale nominal {option} {DOWN}")
            values = np.loadtxt(self.path.read_text().splitlines()[-125:])
            self.assertEqual(values.min() >= 0 and values.max() <= 1, is_held)

    def test_opencolorio_reads_every_form(self) -> None:
        picture = random_picture("hlg", -0.05, 1.08)
        for form in ("", "--plain", "--scale nominal"):
            self.export(f"-i hlg {form} {DOWN}")
            peer = opencolorio(self.path, decode(picture, "hlg"), extended="nominal" not in form)
            ours = hdrlut(self.path, "target=sdr", picture, "hlg").picture
            self.assertLessEqual(difference(ours, encode(peer, "sdr")), 1)

    @unittest.skipUnless(shutil.which("ffmpeg"), "ffmpeg is not installed")
    def test_ffmpeg_reads_every_form(self) -> None:
        picture = random_picture("hlg", -0.05, 1.08)
        raw = ["-f", "rawvideo", "-pix_fmt", "gbrpf32le"]
        command = ["ffmpeg", "-v", "error", *raw, "-s", "256x64", "-i", "-"]
        command += ["-vf", f"lut3d={self.path}", *raw, "-"]
        for form in ("", "--plain", "--scale nominal"):
            zero, gain = (0.0, 1.0) if "nominal" in form else (64 / 1023, 876 / 1023)
            self.export(f"-i hlg {form} {DOWN}")
            planes = np.moveaxis(zero + gain * decode(picture, "hlg"), -1, 0)[[1, 2, 0]]
            data = subprocess.check_output(command, input=planes.astype("<f4").tobytes())
            peer = np.moveaxis(np.frombuffer(data, "<f4").reshape(planes.shape)[[2, 0, 1]], 0, -1)
            ours = hdrlut(self.path, "target=sdr", picture, "hlg").picture
            self.assertLessEqual(difference(ours, encode((peer - zero) / gain, "sdr")), 1)

    def test_bad_words_are_named_and_write_nothing(self) -> None:
        for arguments, cause in {
            "hdrmap": "--input",
            "-i hdr hdrmap": "sdr, sdr-2020, hlg, pq or slog3",
            "-i hlg": "name a conversion",
            "-i hlg hdrmap !": "an element is missing",
            "-i hlg videoconvert": "not a conversion",
            "-i hlg hdrmap method=best": "hybrid-linear",
            "-i hlg hdrmap sdr-white=50": "from 80 to 100",
            "-i hlg hdrmap sdr-white=nan": "from 80 to 100",
            "-i hlg hdrmap sdr-white = 50": "out of range",
            "-i hlg hdrmap backend=c": "not writable",
            "-i hlg hdrmap @preset=best": "best",
            "-i hlg hdrmap hdrgamma": "one chain",
            "-i hlg hdrmap name=a ! hdrmap ! a.": "one chain",
            "-i hlg bin": "one chain",
            "-i hlg hdrmap colour=red": 'no property "colour"',
            "-i hlg hdrmap highlights=dynamic": "static",
            "-i hlg hdrmap input=pq": "contradicts",
            "-i hlg hdrmap ! hdrmap input=pq": "contradicts",
            "-i hlg hdrtranscode output-matrix=ictcp": "R'G'B'",
            "-i hlg -s 1 hdrmap": "--size",
            "-i hlg -s 257 hdrmap": "--size",
            "-i hlg --scale full hdrmap": "nominal or extended",
            "-i sdr hdrtranscode": "hdrmap",
            "-i hlg hdrlut location=missing.cube": "missing.cube",
        }.items():
            with self.subTest(arguments):
                done = self.attempt(arguments)
                self.assertEqual(done.returncode, 2)
                self.assertIn(cause, done.stderr)
                self.assertEqual(list(self.folder.iterdir()), [])

    def test_the_name_of_another_format_is_refused(self) -> None:
        for name, kind in {
            "down.3dl": "Autodesk .3dl",
            "down.VLT": "Panasonic",
            "down.spi3d": "Imageworks",
            "down.png": "PNG",
        }.items():
            with self.subTest(name):
                self.path = self.folder / name
                self.path.write_text("old")
                done = self.attempt("-i hlg hdrmap")
                self.assertEqual(done.returncode, 2)
                self.assertRegex(done.stderr, f"{kind}.*only .cube is written. Use -o table.cube")
                self.assertEqual(self.path.read_text(), "old")
                self.path.unlink()
                self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_name_of_no_format_is_taken(self) -> None:
        for name in "down", "down.txt", "down.3dl.cube":
            self.path = self.folder / name
            self.export("-i hlg -s 2 hdrmap")
            self.assertIn("LUT_3D_SIZE 2", self.path.read_text())

    @unittest.skipUnless(shutil.which("ociobakelut"), "ociobakelut is not installed")
    def test_the_advised_command_makes_the_other_format(self) -> None:
        self.path = self.folder / "table.cube"
        self.export("-i hlg -s 5 hdrtranscode target=pq")
        grey = np.full((1, 3), 0.5)
        wanted = opencolorio(self.path, grey)
        for extension in "3dl", "clf", "ctf", "csp", "cub", "itx", "lut":
            with self.subTest(extension):
                self.path = self.folder / f"my look.{extension}"
                (command,) = re.findall("ociobakelut .*", self.attempt("-i hlg hdrmap").stderr)
                subprocess.run(shlex.split(command), cwd=self.folder, check=True)
                np.testing.assert_allclose(opencolorio(self.path, grey), wanted, atol=0.005)

    def test_a_failed_write_leaves_the_old_file(self) -> None:
        self.path.write_text("old")
        done = self.attempt(
            "-i hlg -s 17 hdrmap", lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999))
        )
        self.assertEqual(done.returncode, 1)
        self.assertIn("a.cube", done.stderr)
        self.assertEqual(list(self.folder.iterdir()), [self.path])
        self.assertEqual(self.path.read_text(), "old")


if __name__ == "__main__":
    unittest.main(verbosity=2)
