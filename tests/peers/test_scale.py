# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrscale's pictures beside ffmpeg's zscale, and its sizes beside videoscale's."""

import itertools
import unittest

import numpy as np

import harness
from harness import HLG, SDR, Picture

METHODS = ("lanczos", "spline36", "bicubic", "bilinear")
# GStreamer's name: ffmpeg's, the depth, and the log2 of the subsampling across and down.
FORMATS = {
    "I422_10LE": ("yuv422p10le", 10, 1, 0),
    "I420_10LE": ("yuv420p10le", 10, 1, 1),
    "Y444_12LE": ("yuv444p12le", 12, 0, 0),
    "I420_12LE": ("yuv420p12le", 12, 1, 1),
    "I420": ("yuv420p", 8, 1, 1),
}


def noise(format: str, width: int, height: int) -> Picture:
    """Every code that is allowed, so that it rings as far as it can."""
    _, depth, x_sub, y_sub = FORMATS[format]
    unit, rng = 1 << (depth - 8), np.random.default_rng(2408)
    shapes = [(height, width)] + 2 * [(height >> y_sub, width >> x_sub)]
    return Picture(format, [rng.integers(unit, 255 * unit, shape) for shape in shapes])


@unittest.skipUnless(harness.has_element("hdrscale"), "built without zimg")
@unittest.skipUnless(harness.has_zscale(), "needs ffmpeg with zscale")
class AgainstZscale(unittest.TestCase):
    def check(
        self,
        picture: Picture,
        size: tuple[int, int],
        method: str = "lanczos",
        site: str = "mpeg2",
        is_full: bool = False,
    ) -> None:
        name, depth, _, _ = FORMATS[picture.format]
        place = {"mpeg2": "left", "cosited": "topleft", "jpeg": "center"}[site]
        levels, signal = ("pc", "colorimetry=1:6:15:7") if is_full else ("tv", HLG)
        # zscale's slices do not see past their ends, hence one thread.
        options = f"w={size[0]}:h={size[1]}:f={method}:cin={place}:c={place}"
        options += f":rin={levels}:r={levels}:threads=1"
        peer = harness.ffmpeg(picture, name, f"zscale={options}", size)
        reserved = 0 if is_full else 1 << (depth - 8)
        for backend in harness.backends():
            ours = harness.convert(
                f"hdrscale method={method}",
                picture,
                f"{signal},chroma-site={site}",
                f"width={size[0]},height={size[1]}",
            ).picture
            for actual, expected in zip(ours.planes, peer.planes, strict=True):
                error = np.abs(actual - np.clip(expected, reserved, (1 << depth) - 1 - reserved))
                self.assertLessEqual(error.max(), 1, (picture.format, size, method, site, backend))

    def test_methods(self) -> None:
        for method in METHODS:
            for size in (96, 54), (384, 216):
                self.check(noise("I422_10LE", 192, 108), size, method)

    def test_ratios(self) -> None:
        for size in (128, 72), (288, 162), (192, 50), (72, 108), (400, 60), (64, 300), (16, 6):
            self.check(noise("I422_10LE", 192, 108), size)

    def test_formats_and_sitings(self) -> None:
        for format, site in (
            ("I420_10LE", "cosited"),
            ("I420_10LE", "mpeg2"),
            ("I420", "jpeg"),
            ("I420", "mpeg2"),
            ("Y444_12LE", "mpeg2"),
        ):
            for size in (128, 72), (384, 216):
                self.check(noise(format, 192, 108), size, site=site)

    def test_half_and_double(self) -> None:
        """These ratios have kernels of their own."""
        for format in FORMATS:
            sites = ("cosited", "mpeg2", "jpeg") if FORMATS[format][3] else ("mpeg2", "jpeg")
            for method, size in itertools.product(METHODS, ((96, 54), (384, 216))):
                for site in sites if FORMATS[format][2] else ("mpeg2",):
                    self.check(noise(format, 192, 108), size, method, site)

    def test_half_and_double_in_full_range(self) -> None:
        for format, size in itertools.product(FORMATS, ((96, 54), (384, 216))):
            self.check(noise(format, 192, 108), size, is_full=True)

    def test_half_and_double_at_broadcast_sizes(self) -> None:
        self.check(noise("I422_10LE", 3840, 2160), (1920, 1080))
        self.check(noise("I422_10LE", 1920, 1080), (3840, 2160))

    def test_real_footage(self) -> None:
        clip = harness.media("media/hlg10-color-test.mp4")
        source = f'filesrc location="{clip}" ! qtdemux ! h265parse ! avdec_h265'
        self.check(harness.launch(source, limit=1).picture, (1280, 720))


@unittest.skipUnless(harness.has_element("hdrscale"), "built without zimg")
class AgainstVideoscale(unittest.TestCase):
    def test_sizes(self) -> None:
        square = "pixel-aspect-ratio=1/1"
        wishes = [
            "width=40,height=30",
            "width=32",
            "height=18",
            "width=[1,32]",
            f"width=32,{square}",
            f"height=54,{square}",
            "width=40,height=40,pixel-aspect-ratio=[1/2,3/2]",
        ]
        # With only the pixels' shape to change, videoscale 1.22 distorts the picture.
        free_sizes = [
            f"width=[1,50],height=[1,50],{square}",
            f"width=[100,200],height=[100,200],{square}",
            f"width={{32,128}},{square}",
        ]
        for shape, cases in ("1/1", wishes + free_sizes), ("64/45", wishes):
            for wish in cases:
                fields = f"{SDR},pixel-aspect-ratio={shape}"
                # In 4:4:4, since ours rounds a length to whole chroma samples.
                ours, theirs = (
                    harness.convert(scaler, noise("Y444_12LE", 64, 36), fields, wish).caps
                    for scaler in ("hdrscale", "videoscale")
                )
                self.assertTrue(ours.is_equal(theirs), (wish, ours.to_string(), theirs.to_string()))


if __name__ == "__main__":
    unittest.main(verbosity=2)
