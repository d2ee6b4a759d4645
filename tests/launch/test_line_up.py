# SPDX-License-Identifier: LGPL-2.1-or-later
"""Every sample of hdrbars and pluge against pictures built here from BT.2111 and BT.814.

The levels are derived from their percentages and the layout from its widths, where the elements
have tables of codes and edges, so that a slip in either shows.
"""

import itertools
import unittest
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
from harness import Codes, Picture, convert, from_pixels, launch

Band = tuple[int, Codes]  # a height, and the [column, component] of each of its rows

BARS = [(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1)]
C, D, E, F, G, H, I, J, K = 240, 206, 204, 136, 70, 68, 238, 438, 282  # noqa: E741
BAR_WIDTHS = [D, D, D, E, D, D, D]

# 100% BT.709 yellow, cyan, green, magenta, red and blue.
BT709_BARS = {
    "sdr": "940 940 64  64 940 940  64 940 64  940 64 940  940 64 64  64 64 940",
    "hlg": "713 719 316  538 709 718  512 706 296  651 286 705  639 269 164  227 147 702",
    "pq": "569 572 381  485 566 571  474 565 368  537 362 564  531 351 257  318 236 563",
    "full 10": "589 593 370  491 586 592  479 585 355  552 348 584  545 335 225  296 201 582",
    "full 12": "2359 2373 1483  1967 2348 2371  1918 2342 1423  2209 1391 2339  2181 1339 901"
    "  1186 806 2331",
}

# By (full, depth, scale): pixels before the ramp, its first and last codes, step, pixels a code.
RAMPS = {
    (False, 10, 1): (559, 5, 1018, 1, 1),
    (False, 10, 2): (1118, 5, 1018, 1, 2),
    (False, 10, 4): (2236, 5, 1018, 1, 4),
    (False, 12, 1): (559, 20, 4076, 4, 1),
    (False, 12, 2): (1117, 18, 4078, 2, 1),
    (False, 12, 4): (2233, 17, 4078, 1, 1),
    (True, 10, 1): (618, 1, 1022, 1, 1),
    (True, 10, 2): (1236, 1, 1022, 1, 2),
    (True, 10, 4): (2472, 1, 1022, 1, 4),
    (True, 12, 1): (618, 4, 4092, 4, 1),
    (True, 12, 2): (1236, 2, 4094, 2, 1),
    (True, 12, 4): (2472, 1, 4094, 1, 1),
}


@dataclass(frozen=True)
class Variant:
    signal: str
    full: bool
    depth: int

    def colorimetry(self, rgb: bool) -> str:
        matrix, rest = {"sdr": (3, "5:1"), "hlg": (6, "15:7"), "pq": (6, "14:7")}[self.signal]
        return f"colorimetry=(string){1 if self.full else 2}:{1 if rgb else matrix}:{rest}"

    def code(self, narrow: int, full_10: int, full_12: int) -> int:
        if self.full:
            return full_10 if self.depth == 10 else full_12
        return narrow << (self.depth - 10)

    def percent(self, level: int) -> int:
        held = min(max(level, 0), 100)
        narrow = min(max((876 * level + 50) // 100 + 64, 4), 1019)
        return self.code(narrow, (1023 * held + 50) // 100, (4095 * held + 50) // 100)

    def bt709_bars(self) -> Codes:
        text = BT709_BARS[f"full {self.depth}" if self.full else self.signal]
        codes = np.array(text.split(), dtype=np.int64).reshape(6, 3)
        return np.asarray(codes if self.full else codes << (self.depth - 10), dtype=np.int64)


VARIANTS = [
    Variant(signal, full, depth)
    for signal, full in [("hlg", False), ("pq", False), ("pq", True), ("sdr", False)]
    for depth in (10, 12)
]


def row(scale: int, patches: Sequence[tuple[int, npt.ArrayLike]]) -> Codes:
    parts = [np.broadcast_to(color, (width * scale, 3)) for width, color in patches]
    return np.asarray(np.concatenate(parts), dtype=np.int64)


def ramp_row(v: Variant, scale: int) -> Codes:
    lead, first, last, step, repeat = RAMPS[v.full, v.depth, scale]
    codes = [v.percent(0)] * (C * scale) + [v.code(4, 0, 0)] * lead
    codes += [code for code in range(first, last + 1, step) for _ in range(repeat)]
    high = 2**v.depth - 1 - (0 if v.full else 2 ** (v.depth - 8))
    return row(1, [(1, code) for code in codes] + [(1920 * scale - len(codes), high)])


def bt2111(v: Variant, scale: int) -> list[Band]:
    black, grey = v.percent(0), v.percent(40)
    reference = v.code(573, 594, 2378) if v.signal == "pq" else v.percent(75)

    def bars(lit: int) -> Codes:
        colors = [np.where(bar, lit, black) for bar in BARS]
        return row(scale, [(C, grey), *zip(BAR_WIDTHS, colors), (C, grey)])

    widths = [D] + [width // 2 for width in BAR_WIDTHS[1:] for _ in range(2)]
    steps = [v.percent(level) for level in (-7, *range(0, 101, 10), 109)]
    stair = row(scale, [(C, reference), *zip(widths, steps, strict=True), (C, reference)])
    corners = [(C // 3, color) for color in v.bt709_bars()]
    darks = [(F, black), (G, v.code(48, 0, 0)), (H, black), (G, v.code(80, 19, 75)), (H, black)]
    darks += [(G, v.code(99, 41, 164)), (I, black)]
    foot = row(scale, [*corners[:3], *darks, (J, reference), (K, black), *corners[3:]])
    b = 1080 * scale
    rows = [bars(v.percent(100)), bars(reference), stair, ramp_row(v, scale), foot]
    return list(zip([b // 12, b // 2, b // 12, b // 12, b // 4], rows))


def to_ycbcr(v: Variant, codes: Codes) -> Codes:
    kr, kb = (0.2126, 0.0722) if v.signal == "sdr" else (0.2627, 0.0593)
    unit, top = 2 ** (v.depth - 8), 2**v.depth - 1
    zero, y_scale, c_scale = (0, top, top) if v.full else (16 * unit, 219 * unit, 224 * unit)
    r, g, b = ((codes - zero) / y_scale).T
    y = kr * r + (1 - kr - kb) * g + kb * b
    chroma = [c_scale * d + 128 * unit for d in ((b - y) / (2 - 2 * kb), (r - y) / (2 - 2 * kr))]
    exact = np.stack([y_scale * y + zero, *chroma], axis=-1)
    return np.asarray(np.minimum(np.floor(exact.round(6) + 0.5), top), dtype=np.int64)


def draw(source: str, fields: str, width: int = 1920, height: int = 1080) -> Picture:
    caps = f"video/x-raw,width={width},height={height},{fields}"
    result = launch(f"{source} num-buffers=1 ! {caps}")
    assert not result.warnings, result.warnings
    return result.picture


class Bars(unittest.TestCase):
    def assert_bands(self, picture: Picture, bands: list[Band]) -> None:
        for c, plane in enumerate(picture.planes):
            y_step, x_step = np.array(picture.planes[0].shape) // plane.shape
            top = 0
            for height, codes in bands:
                rows = plane[top // y_step : (top + height) // y_step]
                np.testing.assert_array_equal(rows[0], codes[::x_step, c])
                self.assertTrue((rows == rows[0]).all())
                top += height
            self.assertEqual(top, plane.shape[0] * y_step)

    def test_rgb_is_exact_at_2k_4k_and_8k(self) -> None:
        for v, scale in itertools.product(VARIANTS, (1, 2, 4)):
            # Rows are placed without regard to the variant, so one is enough at full height.
            lines = 1080 * scale if scale == 1 or v == VARIANTS[0] else 24
            with self.subTest(variant=v, scale=scale):
                fields = f"format=GBR_{v.depth}LE,{v.colorimetry(True)}"
                bands = [(h * lines // (1080 * scale), codes) for h, codes in bt2111(v, scale)]
                self.assert_bands(draw("hdrbars", fields, 1920 * scale, lines), bands)

    def test_ycbcr_is_the_matrix_of_the_rgb_codes(self) -> None:
        for v, sampling in itertools.product(VARIANTS, ("Y444", "I422", "I420")):
            with self.subTest(variant=v, sampling=sampling):
                fields = f"format={sampling}_{v.depth}LE,{v.colorimetry(False)}"
                bands = [(h // 45, to_ycbcr(v, codes)) for h, codes in bt2111(v, 1)]
                self.assert_bands(draw("hdrbars", fields, 1920, 24), bands)

    def test_the_ramp_crosses_black_where_green_starts(self) -> None:
        for depth, scale in itertools.product((10, 12), (1, 2, 4)):
            luma = draw("hdrbars", f"format=Y444_{depth}LE", 1920 * scale, 12).planes[0][8]
            self.assertEqual(luma[858 * scale], 16 << (depth - 8))
            self.assertLess(luma[858 * scale - 1], 16 << (depth - 8))

    def test_other_sizes_scale_the_2k_edges(self) -> None:
        def nearest(size: int, of: int) -> Codes:
            """For each pixel, the last 2K pixel whose rounded edge is not past it."""
            edges = np.floor(np.arange(of) * size / of + 0.5)
            return np.searchsorted(edges, np.arange(size), side="right").astype(np.int64) - 1

        v = VARIANTS[0]
        layout = np.concatenate([np.tile(codes, (h, 1, 1)) for h, codes in bt2111(v, 1)])
        for width, height in [(1280, 720), (720, 576), (2048, 1080), (333, 77)]:
            with self.subTest(width=width, height=height):
                fields = f"format=GBR_10LE,{v.colorimetry(True)}"
                pixels = draw("hdrbars", fields, width, height).pixels()
                rows = nearest(height, 1080)
                error = np.abs(pixels - layout[rows][:, nearest(width, 1920)])
                is_ramp = (rows >= 720) & (rows < 810)
                self.assertEqual(error[~is_ramp].max(), 0)
                self.assertLessEqual(error[is_ramp].max(), 1920 // width + 1)

    def test_sdr_bars_map_to_the_bt709_bars(self) -> None:
        """BT.2111 made them by scene light in HLG, and by display light in PQ."""
        sdr = draw("hdrbars signal=sdr", "format=GBR_10LE", 1920, 12).pixels()[0]
        bars = from_pixels(sdr[[500, 700, 900, 1100, 1300, 1500]], "GBR_10LE")
        for v in (v for v in VARIANTS if v.signal != "sdr"):
            with self.subTest(variant=v):
                mapper = "hdrmap method=scene-light" if v.signal == "hlg" else "hdrmap target=pq"
                fields = f"format=GBR_{v.depth}LE,{v.colorimetry(True)}"
                mapped = convert(mapper, bars, VARIANTS[-2].colorimetry(True), fields).picture
                error = np.abs(mapped.pixels()[0] - v.bt709_bars()).max()
                self.assertLessEqual(error, 1 << (v.depth - 10))

    def test_sdr_bars_map_to_the_bt709_bars_in_ycbcr(self) -> None:
        for signal, mapper in [("hlg", "hdrmap method=scene-light"), ("pq", "hdrmap target=pq")]:
            with self.subTest(signal=signal):
                mapped = launch(f"hdrbars signal=sdr num-buffers=1 ! {mapper}").picture
                drawn = launch(f"hdrbars signal={signal} num-buffers=1").picture
                for ours, theirs in zip(mapped.planes, drawn.planes):
                    step = 1920 // ours.shape[1]
                    bars = ours[45, np.array([550, 750, 960, 1160, 1370, 1570]) // step]
                    foot = theirs[950, np.array([40, 120, 200, 1720, 1800, 1880]) // step]
                    self.assertLessEqual(np.abs(bars - foot).max(), 1)


# Sb to Sg, then Lb to Li, inclusive.
PLUGE = {
    1: ((312, 599, 888, 1031, 1320, 1607), (324, 345, 467, 468, 611, 612, 734, 755)),
    2: ((624, 1199, 1776, 2063, 2640, 3215), (648, 690, 935, 936, 1223, 1224, 1469, 1511)),
    4: ((1248, 2399, 3552, 4127, 5280, 6431), (1296, 1380, 1871, 1872, 2447, 2448, 2939, 3023)),
}


class Pluge(unittest.TestCase):
    def check(self, signal: str, format: str, scale: int, levels: Sequence[int]) -> None:
        higher, black, lighter, darker = levels
        (sb, sc, sd, se, sf, sg), (lb, lc, ld, le, lf, lg, lh, li) = PLUGE[scale]
        expected = np.full((1080 * scale, 1920 * scale), black, dtype=np.int16)
        expected[le : lf + 1, sd : se + 1] = higher
        expected[lb : ld + 1, sf : sg + 1] = lighter
        expected[lg : li + 1, sf : sg + 1] = darker
        for n, top in enumerate(range(lc, lh, 20 * scale)):
            expected[top : top + 10 * scale, sb : sc + 1] = lighter if n < 10 else darker

        luma, *others = draw(f"pluge signal={signal}", f"format={format}", *expected.T.shape).planes
        self.assertTrue((luma == expected).all())
        for plane in others:
            self.assertTrue((plane == (expected if "GBR" in format else 8 * black)).all())

    def test_hdr(self) -> None:
        for signal in ("hlg", "pq"):
            self.check(signal, "I422_10LE", 1, (399, 64, 80, 48))
            self.check(signal, "GBR_12LE", 1, (1596, 256, 320, 192))

    def test_sdr(self) -> None:
        self.check("sdr", "UYVY", 1, (235, 16, 20, 12))
        self.check("sdr", "I422_10LE", 1, (940, 64, 80, 48))
        self.check("sdr-2020", "I422_12LE", 1, (3760, 256, 320, 192))

    def test_4k_and_8k(self) -> None:
        self.check("pq", "I420_12LE", 2, (1596, 256, 320, 192))
        self.check("hlg", "I420_10LE", 4, (399, 64, 80, 48))


class Greys(unittest.TestCase):
    def test_levels_are_the_percentages_of_bt2408(self) -> None:
        tables = {
            "hlg": ([38, 71, 73, 75], [55, 65, 45, 60, 25, 45, 40, 55]),
            "pq": ([38, 56, 57, 58], [45, 55, 40, 50, 30, 40, 40, 45]),
        }
        for signal, (table_1, table_2) in tables.items():
            luma = draw(f"hdrbars pattern=levels signal={signal}", "format=I422_10LE").planes[0]
            percent = np.rint((luma - 64) / 8.76)
            self.assertEqual(list(percent[300, 240::480]), table_1)
            self.assertEqual(list(percent[780, 120::240]), table_2)
            self.assertEqual(luma[300, 1680], 721 if signal == "hlg" else 573)

    def test_window_has_its_area_and_is_centred(self) -> None:
        for options, area, code in [("", 1, 721), ("area=10 level=100", 10, 940)]:
            luma = draw(f"hdrbars pattern=window {options}", "format=I422_10LE").planes[0]
            self.assertEqual(set(np.unique(luma)), {64, code})
            rows, columns = np.nonzero(luma == code)
            self.assertAlmostEqual(100 * len(rows) / luma.size / area, 1, delta=0.002)
            self.assertAlmostEqual(rows.mean(), 539.5, delta=0.5)
            self.assertAlmostEqual(columns.mean(), 959.5, delta=0.5)

    def test_flat(self) -> None:
        for level, narrow, full in [(-7, 4, 0), (0, 64, 0), (50, 502, 512), (109, 1019, 1023)]:
            for colorimetry, code in [("bt2100-pq", narrow), ("1:6:14:7", full)]:
                fields = f"format=Y444_10LE,colorimetry=(string){colorimetry}"
                pixels = draw(f"hdrbars pattern=flat level={level}", fields, 33, 17).pixels()
                self.assertTrue((pixels == (code, 512, 512)).all())

    def test_ramp_has_every_video_code_in_order(self) -> None:
        luma = draw("hdrbars pattern=ramp", "format=I422_10LE", 1920, 8).planes[0]
        self.assertTrue((luma == luma[0]).all() and (np.diff(luma[0]) >= 0).all())
        self.assertEqual(list(np.unique(luma)), list(range(4, 1020)))


if __name__ == "__main__":
    unittest.main(verbosity=2)
