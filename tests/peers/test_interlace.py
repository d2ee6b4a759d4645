# SPDX-License-Identifier: LGPL-2.1-or-later
"""What interlacefilter does to pictures, alone and before the stock interlace element."""

import itertools
import unittest

import numpy as np
from harness import Picture, convert, ffmpeg, launch
from interlace_response import BLACK, INTERLACE, MODES, PROGRESSIVE_HLG, WHITE
from interlace_response import gain, grey, line_fields, lumas, twitter

TO_1080I = (
    "videoscale method=lanczos dither=none ! video/x-raw,width=1920,height=1080"
    f" ! hdrmap target=sdr ! interlacefilter ! {INTERLACE}"
)


class Twitter(unittest.TestCase):
    def test_a_line_twitters_fully_without_the_filter(self) -> None:
        self.assertEqual(twitter(*line_fields(None)), 1)

    def test_a_line_is_shared_by_both_fields(self) -> None:
        for mode, row in itertools.product(MODES, (16, 17)):
            with self.subTest(mode=mode, row=row):
                fields = line_fields(mode, row)
                self.assertLess(twitter(*fields), 0.005)
                self.assertAlmostEqual(int(np.sum(fields)), WHITE - BLACK, delta=3)
                # Also once the undershoot is clipped, as full range or a display does.
                self.assertLess(twitter(*np.maximum(fields, 0)), 0.1)

    def test_alternate_lines_become_flat_to_the_edges(self) -> None:
        stripes = grey(np.tile([[BLACK], [WHITE]], (16, 8)))
        for mode in MODES:
            out = lumas(f"interlacefilter mode={mode} ! {INTERLACE}", [stripes] * 6)
            self.assertEqual(out.shape[0], 3)
            self.assertTrue((out == 502).all(), mode)

    def test_alternate_lines_of_420_chroma_become_flat(self) -> None:
        chroma = np.tile([[400], [600]], (8, 8))
        stripes = Picture("I420_10LE", [np.full((32, 16), 502), chroma, chroma])
        for mode in MODES:
            description = f"interlacefilter mode={mode} ! {INTERLACE}"
            out = convert(description, [stripes] * 4, PROGRESSIVE_HLG).picture
            self.assertTrue((out.planes[1] == 500).all() and (out.planes[2] == 500).all(), mode)

    def test_each_field_comes_from_its_own_frame(self) -> None:
        frames = [grey(np.full((8, 8), 100 * (n + 1))) for n in range(6)]
        for mode in MODES:
            out = lumas(f"interlacefilter mode={mode} ! {INTERLACE}", frames)
            self.assertEqual(out[:, :2, 0].tolist(), [[100, 200], [300, 400], [500, 600]])


class Response(unittest.TestCase):
    FREQUENCIES = [0, 0.25, 0.5, 0.75, 1]
    VERTICAL = [1, 0.942, 0.5, 0.058, 0]
    STILL = [1, 1.067, 0.75, 0.183, 0]

    def check(self, mode: str, temporal: float, expected: list[float]) -> None:
        np.testing.assert_allclose(gain(mode, self.FREQUENCIES, temporal), expected, atol=0.003)

    def test_vertical_ignores_motion(self) -> None:
        for temporal in (0, 0.5, 1):
            self.check("vertical", temporal, self.VERTICAL)

    def test_vertical_temporal_trades_moving_detail_for_still(self) -> None:
        self.check("vertical-temporal", 0, self.STILL)
        self.check("vertical-temporal", 0.5, self.VERTICAL)
        self.check("vertical-temporal", 1, [1, 0.817, 0.25, -0.067, 0])

    def test_motion_adaptive_has_the_better_of_each(self) -> None:
        self.check("motion-adaptive", 0, self.STILL)
        self.check("motion-adaptive", 0.5, self.VERTICAL)
        self.check("motion-adaptive", 1, self.VERTICAL)

    def test_motion_adaptive_leaves_no_ghost_at_a_cut(self) -> None:
        noise = grey(np.random.default_rng(1).integers(BLACK, WHITE, (32, 16)))
        flat = grey(np.full((32, 16), 300))
        out = lumas("interlacefilter mode=motion-adaptive", [noise, flat, noise])
        self.assertTrue((out[1] == 300).all())

    def test_overshoot_at_an_edge(self) -> None:
        edge = grey(np.repeat([[200] * 8, [840] * 8], 16, axis=0))
        for mode, overshoot in zip(MODES, (20, 60, 60)):
            out = lumas(f"interlacefilter mode={mode}", [edge] * 3)
            self.assertEqual((out.min(), out.max()), (200 - overshoot, 840 + overshoot))

    def test_vertical_agrees_with_ffmpeg(self) -> None:
        noise = grey(np.random.default_rng(2).integers(200, 800, (64, 16)))
        square = " ".join(f"0 0 0 {tap} 0 0 0" for tap in (-1, 0, 9, 16, 9, 0, -1))
        theirs = ffmpeg(noise, "yuv444p10le", f"convolution=0m='{square}':0rdiv=0.03125")
        ours = lumas("interlacefilter", [noise])[0]
        np.testing.assert_array_equal(ours[3:-3], theirs.planes[0][3:-3])


class Bars(unittest.TestCase):
    def test_bars_change_only_at_their_horizontal_edges(self) -> None:
        source = "hdrbars num-buffers=3 ! video/x-raw,width=640,height=360"
        edges = (30, 210, 240, 270)
        flat = [y for y in range(360) if all(not edge - 3 <= y < edge + 3 for edge in edges)]
        bars = launch(source).picture
        for mode in MODES:
            out = launch(f"{source} ! interlacefilter mode={mode}").pictures[1]
            for ours, theirs in zip(out.planes, bars.planes):
                np.testing.assert_array_equal(ours[flat], theirs[flat])

    def test_2160p50_hlg_becomes_1080i25_sdr(self) -> None:
        result = launch(f"hdrbars num-buffers=4 ! video/x-raw,width=3840,height=2160 ! {TO_1080I}")
        self.assertEqual((result.errors, result.warnings, len(result.pictures)), ([], [], 2))
        caps = result.caps
        self.assertEqual(caps.get_fraction("framerate")[1:], (25, 1))
        for field, value in [
            ("format", "I422_10LE"),
            ("colorimetry", "bt709"),
            ("interlace-mode", "interleaved"),
            ("field-order", "top-field-first"),
        ]:
            self.assertEqual(caps.get_string(field), value)
        direct = launch("hdrbars num-buffers=1 ! hdrmap target=sdr").picture
        self.assertEqual(result.picture.planes[0].shape, (1080, 1920))
        self.assertTrue((result.picture.planes[0][300:302, 340] == 896).all())
        for ours, theirs in zip(result.picture.planes, direct.planes):
            middles = np.arange(340, 1680, 206) * ours.shape[1] // 1920
            self.assertFalse((ours - theirs)[300:302, middles].any())


if __name__ == "__main__":
    unittest.main(verbosity=2)
