# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrkeyer's sizes, its squeeze-back and its fade."""

import resource
import unittest

import numpy as np

from harness import HLG, Codes, Picture, convert, flat, from_pixels, has_element, launch, to_bytes
from keying import (
    BLACK,
    GREY,
    SRGB,
    WHITE,
    Case,
    box,
    control,
    feed,
    formats,
    grey,
    keyer,
    luma,
    stamped,
)

from gi.repository import Gst  # after harness, which chooses the version

HAS_ZIMG = has_element("hdrscale")
PLANAR = "video/x-raw,format=Y444_10LE,colorimetry=bt709"


def bounds(plane: Codes, code: int) -> tuple[int, ...]:
    """The x, y, width and height of the rectangle that has this code."""
    rows, columns = np.nonzero(plane == code)
    if len(rows) == 0:
        return ()
    width, height = np.ptp(columns) + 1, np.ptp(rows) + 1
    assert len(rows) == width * height
    return tuple(map(int, (columns.min(), rows.min(), width, height)))


def on_pad(number: int, properties: str) -> str:
    return " ".join(f"sink_{number}::{each}" for each in properties.split())


@unittest.skipIf(HAS_ZIMG, "this build can scale")
class WithoutZimg(Case):
    def test_a_graphic_keeps_its_size_with_a_warning(self) -> None:
        out = self.key(grey(), HLG, box(), SRGB, "sink_1::width=16")
        self.assertEqual(bounds(out.planes[0], WHITE), (0, 0, 8, 4))
        (warning,) = self.rig.warnings()
        self.assertIn("zimg", warning)


@unittest.skipUnless(HAS_ZIMG, "this build cannot scale")
class Sizes(Case):
    def test_a_side_that_is_not_given_follows_the_shape(self) -> None:
        wide = ",pixel-aspect-ratio=4/3"
        for properties, programme, graphic, expected in (
            ("width=21 height=3 xpos=5 ypos=2", "", "", (5, 2, 21, 3)),
            ("width=16", "", "", (0, 0, 16, 8)),
            ("height=2", "", "", (0, 0, 4, 2)),
            ("width=0", "", "", ()),
            ("height=0 width=9", "", "", ()),
            ("", wide, "", (0, 0, 6, 4)),
            ("", wide, wide, (0, 0, 8, 4)),
            ("", "", ",pixel-aspect-ratio=2/1", (0, 0, 16, 4)),
            ("width=12", wide, "", (0, 0, 12, 8)),
            ("height=12", wide, "", (0, 0, 18, 12)),
            ("width=60 height=30 xpos=-20 ypos=-25", "", "", (0, 0, 40, 5)),
        ):
            with self.subTest(properties, programme=programme, graphic=graphic):
                place = on_pad(1, properties)
                out = self.key(grey(), HLG + programme, box(), SRGB + graphic, place)
                self.assertEqual(bounds(out.planes[0], WHITE), expected)

    def test_a_tile_is_what_hdrscale_makes(self) -> None:
        random = np.random.default_rng(4)
        tile = Picture("I422_10LE", [random.integers(64, 941, (96, w)) for w in (160, 80, 80)])
        for scan in "progressive", "interleaved":
            signal = f"{HLG},interlace-mode={scan}"
            for width, height, x, y in (80, 72, 0, 0), (400, 300, -100, -110):
                scaler = "hdrscale method=bilinear add-borders=false"
                scaled = convert(scaler, tile, signal, f"width={width},height={height}").picture
                place = on_pad(1, f"width={width} height={height} xpos={x} ypos={y}")
                out = self.key(grey(80, 72), signal, tile, signal, f"n-threads=3 {place}")
                for got, plane, step in zip(out.planes, scaled.planes, (1, 2, 2)):
                    np.testing.assert_array_equal(got, plane[-y:, -x // step :][:72, : 80 // step])

    def test_clear_pixels_leave_no_dark_fringe(self) -> None:
        pixels = np.zeros((12, 12, 4), int)
        pixels[3:8, 3:8] = 255
        for alpha in "straight", "premultiplied":
            for width in 5, 17, 40:
                place = on_pad(1, f"width={width} input-alpha={alpha}")
                white = flat((WHITE, 512, 512), 48, 48)
                out = self.key(white, HLG, from_pixels(pixels, "RGBA"), SRGB, place)
                self.assertLessEqual(abs(out.pixels() - (WHITE, 512, 512)).max(), 1)

    def test_any_size_of_any_format(self) -> None:
        random = np.random.default_rng(6)
        for name in formats():
            scan = random.choice(["progressive", "interleaved"])
            caps = f"video/x-raw,format={name},width=64,height=32,interlace-mode={scan}"
            source = f"videotestsrc pattern=white ! {caps}"
            rig = keyer(self, "sink_1::input=sdr", source)
            for frame in range(6):
                width, height = (int(side) for side in random.choice([1, 2, 3, 5, 14, 99], 2))
                rig["key.sink_1"].set_properties(width=width, height=height)
                rig.push("p", grey(), frame)
                is_covered = np.where(luma(rig.pull()) > WHITE - 50, 1, 0)
                self.assertEqual(bounds(is_covered, 1), (0, 0, min(width, 48), min(height, 16)))
            rig.pipeline.set_state(Gst.State.NULL)

    def test_absurd_sizes_take_little_memory(self) -> None:
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        for place in "width=2147483647 height=2147483647", "height=100000 xpos=-9000 ypos=-9000":
            out = self.key(grey(), HLG, box(), SRGB, on_pad(1, place))
            self.assertEqual(set(out.planes[0].flat), {WHITE})
        # The whole picture would take 2 GB.
        self.assertLess(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before, 400_000)

    def test_a_squeeze_back_under_a_graphic(self) -> None:
        rig = keyer(self, "sink_1::ypos=12")
        rig.push("g", box(width=48), 0, 9)
        control(rig["key.sink_0"], "width", (0, 48), (4, 0))
        control(rig["key.sink_0"], "xpos", (0, 0), (4, 8))
        feed(rig, 5)
        expected = [(0, 0, 48, 12), (2, 0, 36, 12), (4, 0, 24, 8), (6, 0, 12, 4), ()]
        for i, (sample, area) in enumerate(zip(rig.pull_all(), expected, strict=True)):
            self.assertEqual(bounds(luma(sample), GREY), area)
            self.assertEqual(bounds(luma(sample), WHITE), (0, 12, 48, 4))
            self.assertLessEqual(set(luma(sample).flat), {BLACK, GREY, WHITE})
            self.assertEqual(sample.get_buffer().pts, i * Gst.SECOND // 25)

    def test_the_programme_moves_only_when_it_has_a_size(self) -> None:
        for place, area in ("xpos=9", (0, 0, 48, 16)), ("xpos=9 width=48", (9, 0, 39, 16)):
            out = self.key(grey(), HLG, box(0, 0), SRGB, on_pad(0, place))
            self.assertEqual(bounds(out.planes[0], GREY), area)


class Fade(Case):
    def test_it_mixes_the_whole_output_towards_black(self) -> None:
        random = np.random.default_rng(8)
        planes = [random.integers(4, 1020, shape) for shape in ((40, 48), (20, 24), (20, 24))]
        for signal, black in (HLG, 64), ("colorimetry=1:6:14:7,interlace-mode=interleaved", 0):
            scene = Picture("I420_10LE", planes), signal, box(), SRGB
            whole = self.key(*scene)
            for fade in 0.3, 1:
                out = self.key(*scene, f"fade={fade}")
                for got, plane, zero in zip(out.planes, whole.planes, (black, 512, 512)):
                    np.testing.assert_allclose(got, plane + fade * (zero - plane), atol=0.51)

    def test_every_format_ends_at_black(self) -> None:
        for name in formats():
            with self.subTest(name):
                caps = f"video/x-raw,format={name},width=128,height=64"
                source = f"videotestsrc num-buffers=1 ! {caps}"
                out = launch(f"{source} ! hdrkeyer fade=1 ! hdrmap target=sdr ! {PLANAR}").picture
                self.assertEqual(out.pixels().reshape(-1, 3).tolist(), [[64, 512, 512]] * 8192)

    def test_it_follows_a_controller_also_on_a_held_frame(self) -> None:
        rig = keyer(self, "on-fault=hold", "videotestsrc num-buffers=0")
        control(rig["key"], "fade", (0, 0), (2, 1), (4, 0))
        for i in range(5):
            data = to_bytes(grey()) if i < 2 else b"short"
            rig.push_buffer("p", stamped(data, i), grey().caps(HLG))
        rig.end("p")
        self.assertEqual(rig.corners(), [GREY, 239, BLACK, 239, GREY])


if __name__ == "__main__":
    unittest.main(verbosity=2)
