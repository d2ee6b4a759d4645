# SPDX-License-Identifier: LGPL-2.1-or-later
"""Files and stock elements as users meet them, in the first pipeline that they would type."""

import os
import subprocess
import tempfile
import unittest
from unittest import mock
from pathlib import Path

import numpy as np
from harness import convert, flat, from_pixels, launch

from gi.repository import Gst  # after harness, which chooses the version

BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
# The matrix of BT.709's primaries, and that of NTSC's of 1953 under illuminant C, as published.
XYZ_FROM_709 = np.array(
    [[0.412391, 0.357584, 0.180481], [0.212639, 0.715169, 0.072192], [0.019331, 0.119195, 0.950532]]
)
XYZ_FROM_NTSC = np.array([[0.6070, 0.1734, 0.2006], [0.2990, 0.5864, 0.1146], [0, 0.0661, 1.1175]])


class Feeds(unittest.TestCase):
    def need(self, *elements: str) -> None:
        for name in elements:
            if not Gst.ElementFactory.find(name):
                self.skipTest(f"there is no {name} element")

    def encode(self, name: str, pixel: list[int], layout: str, options: str) -> str:
        """Two frames of one colour, given as the codes of each plane."""
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        path = Path(folder.name) / name
        planes = np.repeat(np.array(pixel * 2, "<u2"), 128 * 72)
        command = f"ffmpeg -v error -f rawvideo -pix_fmt {layout} -s 128x72 -i - {options} {path}"
        subprocess.run(command.split(), input=planes.tobytes(), check=True)
        return f"filesrc location={path} ! decodebin"

    def test_graphics_keep_their_key(self) -> None:
        self.need("avdec_prores", "vp9alphadecodebin")
        tags = "-color_primaries bt709 -color_trc bt709 -colorspace bt709"
        for name, options in (
            ("white.mov", "-c:v prores_ks -profile:v 4444 -qscale:v 1"),
            ("white.webm", "-c:v libvpx-vp9 -lossless 1 -pix_fmt yuva420p"),
        ):
            source = self.encode(name, [940, 512, 512, 512], "yuva444p10le", f"{options} {tags}")
            decoded = launch(source).picture
            mapped = launch(f"{source} ! hdrmap target=hlg ! video/x-raw,format=A444_10LE")
            luma, cb, cr, alpha = (int(plane[9, 9]) for plane in mapped.picture.planes)
            with self.subTest(name):
                self.assertIn(int(decoded.planes[0][9, 9]), (235, 940))
                self.assertEqual((luma, cb, cr), (721, 512, 512))
                self.assertAlmostEqual(alpha, 512, delta=2)

    def test_ntsc_primaries_are_adapted_to_d65(self) -> None:
        rgb = np.array([[0.5, 0.5, 0.5], [1, 1, 1], [0.6, 0.5, 0.4], [0.4, 0.5, 0.6]])
        cones = BRADFORD @ XYZ_FROM_709.sum(1) / (BRADFORD @ XYZ_FROM_NTSC.sum(1))
        adapted = np.linalg.inv(BRADFORD) @ np.diag(cones) @ BRADFORD @ XYZ_FROM_NTSC
        light = rgb**2.4 @ (np.linalg.inv(XYZ_FROM_709) @ adapted).T
        result = convert(
            "hdrmeter ! interlacefilter ! hdrmap target=sdr ! video/x-raw,colorimetry=1:1:5:1",
            from_pixels(np.round(4095 * rgb), "GBR_12LE"),
            "colorimetry=(string)1:1:5:2",
        )
        codes = result.picture.pixels()[0]
        self.assertEqual(codes[:2].tolist(), [[2048] * 3, [4095] * 3])
        np.testing.assert_allclose(codes, 4095 * light ** (1 / 2.4), atol=2)
        self.assertEqual(result.warnings, [])

    def test_untagged_sd_is_bt601(self) -> None:
        for height, red, n_warnings in ((576, [323, 418, 689], 1), (578, [344, 410, 696], 0)):
            result = convert("hdrmap input=sdr target=hlg", flat((260, 399, 848), 2, height), "")
            self.assertEqual(result.picture.pixels()[0, 0].tolist(), red)
            self.assertEqual(["input-matrix" in text for text in result.warnings], [True] * n_warnings)

    def test_hlg_by_dvb_s_rule_is_doubted_unless_it_was_read(self) -> None:
        self.need("avdec_h265")
        options = "-c:v libx265 -pix_fmt yuv420p10le -x265-params log-level=0:lossless=1"
        options += ":colorprim=bt2020:colormatrix=bt2020nc:transfer=bt2020-10:atc-sei=18"
        source = self.encode("dvb.mp4", [721, 512, 512], "yuv444p10le", options)
        with mock.patch.dict(os.environ, GST_HDR_AUTO_PARSE="0"):
            doubted = launch(f"{source} ! hdrmap target=sdr")
        self.assertEqual(["input=hlg" in text for text in doubted.warnings], [True])
        settled = launch(f"{source} ! hdrmap input=hlg target=sdr")
        self.assertEqual((settled.picture.planes[0][0, 0], settled.warnings), (896, []))
        if Gst.ElementFactory.find("hdrparse"):
            read = launch(f"{source} ! hdrmap target=sdr")
            self.assertEqual((read.picture.planes[0][0, 0], read.warnings), (896, []))

    def test_our_own_sdr_2020_is_silent(self) -> None:
        source = "hdrbars signal=sdr-2020 num-buffers=1 ! video/x-raw,width=64,height=36"
        self.assertEqual(launch(f"{source} ! queue ! hdrmeter ! hdrmap").warnings, [])

    def test_a_source_that_takes_anything_picks_a_native_format(self) -> None:
        result = launch("videotestsrc num-buffers=1 ! hdrmeter ! interlacefilter")
        # GStreamer 1.24 added A444_16LE at the head of videotestsrc's list.
        self.assertIn(result.picture.format, ("AYUV64", "A444_16LE"))

    def test_the_meter_reads_only_what_videocrop_leaves(self) -> None:
        self.need("fakevideosink")
        command = "gst-launch-1.0 -m hdrbars pattern=window area=25 num-buffers=1"
        command += " ! video/x-raw,width=640,height=360"
        command += " ! videocrop top=90 bottom=90 left=160 right=160 ! hdrmeter ! fakevideosink"
        output = subprocess.check_output(command.split(), text=True)
        self.assertRegex(output, r"hdrmeter-summary.*max-fall=\(double\)203\.1")

    def test_a_back_end_that_cannot_run_is_reported(self) -> None:
        source = "hdrbars num-buffers=1 ! video/x-raw,width=64,height=36"
        for element in ("hdrmap", "hdrmeter", "hdrkeyer"):
            with mock.patch.dict(os.environ, GST_HDR_BACKEND="nonsense"):
                warnings = launch(f"{source} ! {element}").warnings
            self.assertEqual(['is "nonsense"' in text for text in warnings], [True], element)

    def test_the_debug_log_explains(self) -> None:
        command = "gst-launch-1.0 hdrbars num-buffers=1 ! video/x-raw,width=64,height=36"
        command += " ! hdrmap target=sdr ! fakesink"
        environment = os.environ | {"GST_DEBUG": "hdr*:5"}
        done = subprocess.run(command.split(), env=environment, text=True, capture_output=True)
        for words in ("target is set to sdr", "takes its settings", "loses least", "plan on"):
            self.assertIn(words, done.stderr)


if __name__ == "__main__":
    unittest.main(verbosity=2)
