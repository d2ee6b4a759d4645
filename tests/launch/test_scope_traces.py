# SPDX-License-Identifier: LGPL-2.1-or-later
"""Where hdrscope's waveform, parade, vectorscope and CIE diagram put each value.

The expected places come from the standards' formulas, written again here.
"""

import unittest

import numpy as np
import numpy.typing as npt
from harness import HLG, PQ, SDR, Picture, backends, convert, flat, from_pixels
from scope_pictures import (
    RGB_PQ,
    SMALL,
    VIEW,
    WAVEFORM,
    WHITE_LINE,
    Mask,
    draw,
    draw_source,
    grey,
    needs_scope,
    trace,
    traced_percent,
    where,
)

Floats = npt.NDArray[np.float64]

BT709, BT2020 = (0.2126, 0.0722), (0.2627, 0.0593)  # the luma weights of red and blue
BARS = np.array([(1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1)], dtype=float)
# BT.2111's BT.709 bars, as R'G'B' codes.
HLG_709_BARS = [(713, 719, 316), (538, 709, 718), (512, 706, 296)]
HLG_709_BARS += [(651, 286, 705), (639, 269, 164), (227, 147, 702)]
PQ_709_BARS = [(569, 572, 381), (485, 566, 571), (474, 565, 368)]
PQ_709_BARS += [(537, 362, 564), (531, 351, 257), (318, 236, 563)]


def ycbcr(rgb: npt.ArrayLike, weights: tuple[float, float] = BT2020) -> Floats:
    red, green, blue = np.moveaxis(np.asarray(rgb, dtype=float), -1, 0)
    luma = weights[0] * red + (1 - sum(weights)) * green + weights[1] * blue
    cb, cr = (blue - luma) / (2 - 2 * weights[1]), (red - luma) / (2 - 2 * weights[0])
    return np.stack([luma, cb, cr], axis=-1)


def coded(rgb: npt.ArrayLike) -> Picture:
    return from_pixels(np.rint(ycbcr(rgb) * (876, 896, 896) + (64, 512, 512)))


def added(options: str, picture: Picture, fields: str = HLG) -> Mask:
    """The pixels in which the scope's picture is lighter than that of black."""
    black = grey(64, *picture.planes[0].shape[::-1])
    return np.array((draw(options, picture, fields) > draw(options, black, fields)).any(axis=-1))


@needs_scope
class Waveform(unittest.TestCase):
    def test_levels_are_in_their_columns(self) -> None:
        codes = np.array([4, 64, 502, 940, 1019])
        steps = from_pixels([(code, 512, 512) for code in codes.repeat(200)])
        for _ in backends():
            lit = trace(draw("mode=waveform", steps))
            for i, code in enumerate(codes):
                (percent,) = traced_percent(lit[:, lit.shape[1] * (2 * i + 1) // 10])
                self.assertAlmostEqual(percent, (code - 64) / 8.76, delta=0.25)

    def test_reference_white_lies_on_its_line(self) -> None:
        for tag, code in ((HLG, 721), (PQ, 573)):
            line = where(draw("mode=waveform", grey(64), tag)[WAVEFORM], WHITE_LINE)
            lit = trace(draw("mode=waveform", grey(code), tag))
            self.assertEqual(traced_percent(lit.any(axis=1)), traced_percent(line.any(axis=1)))

    def test_rgb_shows_luma(self) -> None:
        green = from_pixels([(0, 1023, 0)] * 4, "GBR_10LE")
        (percent,) = traced_percent(trace(draw("mode=waveform", green, RGB_PQ)).any(axis=1))
        self.assertAlmostEqual(percent, 67.8, delta=0.25)

    def test_one_pixel_of_a_tall_picture_shows(self) -> None:
        picture = grey(502, 600, 2160)
        picture.planes[0][1001, 300], picture.planes[0][2159, 599] = 1000, 20
        self.assertEqual(len(traced_percent(trace(draw("mode=waveform", picture)).any(axis=1))), 3)

    def test_zooms(self) -> None:
        """A level is a code high, 0.11%, and is drawn to the nearest pixel, which is as much."""
        cases = [
            ("black", HLG, (-8, 22), (4, 48, 64, 65, 80, 250), (260, 940)),
            ("white", HLG, (64, 110), (630, 721, 940, 1019), (64, 620)),
            ("white", PQ, (47.07, 110), (573, 723), (470,)),
            ("white", SDR, (89, 110), (940, 984), (840,)),
        ]
        for mode in ("waveform", "parade"):
            for zoom, tag, span, inside, outside in cases:
                codes = np.array(inside + outside)
                steps = from_pixels([(code, 512, 512) for code in codes.repeat(100)])
                lit = trace(draw(f"mode={mode} zoom={zoom}", steps, tag))
                if mode == "parade":
                    lit = lit[:, 185:367]
                for i, code in enumerate(codes):
                    column = lit[:, lit.shape[1] * (2 * i + 1) // (2 * len(codes))]
                    found = np.array(traced_percent(column, *span))
                    self.assertEqual(len(found) > 0, code in inside, (mode, zoom, code))
                    self.assertTrue((np.abs(found - (code - 64) / 8.76) < 0.17).all(), (zoom, code))


@needs_scope
class Parade(unittest.TestCase):
    def levels(self, picture: Picture, fields: str = HLG, options: str = "") -> list[list[float]]:
        pixels = draw(f"mode=parade {options}", picture, fields)
        for c in range(3):
            columns = np.flatnonzero(trace(pixels, c).any(axis=0))
            self.assertTrue((columns // 184 == c).all(), "a component is in another's third")
        return [traced_percent(trace(pixels, c).any(axis=1)) for c in range(3)]

    def test_components(self) -> None:
        colour = np.tile((0.83, 0.41, -0.05), (18, 32, 1))
        rgb = from_pixels(np.rint(64 + 876 * colour), "GBR_10LE")
        inputs = [(coded(colour), HLG), (rgb, "colorimetry=2:1:15:7")]
        for words in ("output-range=full", "output-matrix=ictcp"):
            for name in ("I422_10LE", "P010_10LE"):
                out = convert(f"hdrtranscode target=hlg {words}", *inputs[0], f"format={name}")
                inputs.append((out.picture, f"colorimetry={out.caps.get_value('colorimetry')}"))
        for _ in backends():
            for i, (picture, fields) in enumerate(inputs):
                options = "input=hlg input-matrix=ictcp" if i >= 4 else ""
                red, green, blue = self.levels(picture, fields, options)
                np.testing.assert_allclose(red + green, (83, 41), atol=0.4)
                # ICtCp's codes are far apart in a dark component of a bright colour.
                np.testing.assert_allclose(blue, [-5], atol=3 if options else 0.4)

    def test_levels_beyond_the_scale_show_at_its_ends(self) -> None:
        red, _, blue = self.levels(flat((502, 64, 960), 32, 18))
        np.testing.assert_allclose(red + blue, (110, -8), atol=0.25)

    def test_any_one_pixel_of_a_tall_picture_shows(self) -> None:
        for scan in ("progressive", "interleaved"):
            for x, y in ((0, 0), (31, 1001), (960, 2158), (1000, 2160)):
                picture = grey(502, 1001, 2161)
                picture.planes[0][y, x] = 900
                for found in self.levels(picture, f"{HLG},interlace-mode={scan}"):
                    np.testing.assert_allclose(found, (95.4, 50), atol=0.25)


@needs_scope
class Vectorscope(unittest.TestCase):
    """The plot is 312 pixels across at 640x360, and reaches to 0.615."""

    def place(self, rgb: Floats, weights: tuple[float, float], scale: int) -> tuple[int, int]:
        _, cb, cr = ycbcr(rgb, weights) * 156 / 0.615
        return int(scale * (180 - cr)), int(scale * (320 + cb))

    def assert_in_targets(
        self, source: str, bars: Floats, weights: tuple[float, float], scale: int = 1
    ) -> None:
        """Each bar has a dot in its place, and the graticule has an outline all round it."""
        size = f"width={640 * scale},height={360 * scale}"
        pixels = draw_source(source, "mode=vectorscope", size)
        black = source.replace("hdrbars", "hdrbars pattern=window area=1")
        empty = draw_source(black, "mode=vectorscope", size)
        is_dot = (pixels.max(axis=-1) == 255) & (empty.max(axis=-1) < 255)
        is_line = empty.max(axis=-1) > 95
        reach = 8 * scale
        for bar in bars:
            y, x = self.place(bar, weights, scale)
            self.assertTrue(is_dot[y, x], (source, bar))
            sides = [is_line[y, x - reach : x], is_line[y, x + 1 : x + reach + 1]]
            sides += [is_line[y - reach : y, x], is_line[y + 1 : y + reach + 1, x]]
            self.assertTrue(all(side.any() for side in sides), (source, bar))

    def test_hdr_bars_land_in_their_targets(self) -> None:
        scales = {"I422_10LE": 1, "P010_10LE": 2, "v210": 1, "GBR_10LE": 1, "I420": 2}
        for signal, white, table in (("hlg", 0.75, HLG_709_BARS), ("pq", 0.5810, PQ_709_BARS)):
            bars = np.concatenate([BARS, white * BARS, (np.array(table) - 64) / 876])
            for name, scale in scales.items():
                caps = f"video/x-raw,format={name},{SMALL}"
                source = f"hdrbars signal={signal} num-buffers=1 ! {caps}"
                self.assert_in_targets(source, bars, BT2020, scale)

    def test_sdr_bars_land_in_their_targets(self) -> None:
        source = f"hdrbars signal=sdr num-buffers=1 ! video/x-raw,format=I422_10LE,{SMALL}"
        self.assert_in_targets(source, np.concatenate([BARS, 0.75 * BARS]), BT709)

    def test_mapped_sdr_bars_land_in_the_bt709_targets(self) -> None:
        sdr = from_pixels(np.rint(1023 * np.concatenate([BARS, 0.75 * BARS])), "GBR_10LE")
        source = f"hdrbars signal=sdr num-buffers=1 ! video/x-raw,format=GBR_10LE,{SMALL}"
        for words in ("target=hlg", "target=pq", "target=hlg method=scene-light"):
            mapper = f"hdrmap {words} output-range=full"
            bars = convert(mapper, sdr, "colorimetry=1:1:5:1", "format=GBR_10LE").picture.pixels()
            self.assert_in_targets(f"{source} ! {mapper}", bars[0] / 1023, BT2020)

    def test_ictcp_bars_land_in_their_targets(self) -> None:
        bars = from_pixels(np.rint(1023 * np.concatenate([BARS, 0.75 * BARS])), "GBR_10LE")
        words = "hdrtranscode target=hlg output-matrix=ictcp output-range=narrow"
        ictcp = convert(words, bars, "colorimetry=1:1:15:7", "format=Y444_10LE").picture
        empty = draw("mode=vectorscope input-matrix=ictcp", grey(64))
        dots = added("mode=vectorscope input-matrix=ictcp", ictcp)
        for _, ct, cp in (ictcp.pixels()[0] - 512) / 896 * 156 / 0.615:
            y, x = int(180 - cp), int(320 + ct)
            self.assertTrue(dots[y, x])
            box = where(empty[y - 8 : y + 9, x - 8 : x + 9], (0xA8, 0xAE, 0xB8))
            self.assertGreaterEqual(box.sum(), 32)

    def test_centre_is_magnified_five_times(self) -> None:
        for _ in backends():
            dots = added("mode=vectorscope", flat((500, 512 + 27, 512 - 18), 64, 64))[VIEW]
            offset = np.array((18, 27)) / 896 * 156 / 0.615
            found = np.argwhere(dots[:, 482:]).mean(axis=0) + 0.5
            np.testing.assert_allclose(found, (156, 75) + 5 * offset, atol=1)


@needs_scope
class Cie(unittest.TestCase):
    """The plot is 290 pixels across at 640x360, for 0.65 of u' and v'."""

    # Greens at 200 cd/m2, as BT.2020 PQ: BT.709's, P3's and BT.2020's own.
    GREENS = [(478, 584, 354), (428, 586, 229), (0, 592, 0)]
    SHARES = [np.s_[y : y + 30, 430:] for y in (91, 153, 215)]

    def test_colours_lie_at_their_chromaticities(self) -> None:
        xy = [(0.300, 0.600), (0.265, 0.690), (0.170, 0.797), (0.708, 0.292), (0.3127, 0.3290)]
        black = draw("mode=cie", from_pixels([(0, 0, 0)], "GBR_10LE"), RGB_PQ)
        for _ in backends():
            for rgb, (x, y) in zip([*self.GREENS, (600, 0, 0), (500, 500, 500)], xy, strict=True):
                u, v = np.array((4 * x, 9 * y)) / (12 * y - 2 * x + 3)
                pixels = draw("mode=cie", from_pixels([rgb] * 2, "GBR_10LE"), RGB_PQ)
                dot = np.argwhere((pixels != black).any(axis=-1)[24:336, :380]).mean(axis=0) + 0.5
                expected = (6 + (0.64 - v) * 290 / 0.65, 76 + (u + 0.005) * 290 / 0.65)
                np.testing.assert_allclose(dot, expected, atol=1)

    def figures(self, picture: Picture, fields: str = RGB_PQ, options: str = "") -> list[bytes]:
        pixels = draw(f"mode=cie {options}", picture, fields)
        return [pixels[box].tobytes() for box in self.SHARES]

    def test_shares_outside_each_gamut(self) -> None:
        """The figures are not read, but compared with each other."""

        def greens(*counts: int) -> Picture:
            return from_pixels(np.repeat(self.GREENS, counts, axis=0), "GBR_10LE")

        none = self.figures(greens(8, 0, 0))
        self.assertEqual(none, [none[0]] * 3)
        whole, quarter = self.figures(greens(0, 8, 0))[0], self.figures(greens(6, 2, 0))[0]
        self.assertEqual(len({none[0], whole, quarter}), 3)
        self.assertEqual(self.figures(greens(0, 6, 2)), [whole, quarter, none[0]])
        one_pixel = self.figures(greens(0, 6, 2), options="active-area=5,0,1,1")
        self.assertEqual(one_pixel, [whole, *none[1:]])
        self.assertEqual(self.figures(coded([(0.7, -0.24, 0.2)] * 2), HLG), [whole] * 3)
        self.assertEqual(self.figures(flat((4, 530, 512)), HLG), none)


@needs_scope
class Quad(unittest.TestCase):
    def test_four_views_show_the_frame(self) -> None:
        picture = flat((600, 400, 700), 32, 18)
        pixels, changed = draw("mode=quad", picture), added("mode=quad", picture)
        self.assertEqual(list(pixels[100, 140]), list(draw("", picture)[120, 160]))
        plot = pixels[42:174, 400]
        (percent,) = traced_percent(plot[:, 1] > plot[:, 0] + 50)
        self.assertAlmostEqual(percent, (600 - 64) / 8.76, delta=0.5)
        y, x = (258, 179) - np.array((188, 112)) / 896 * 78 / 0.615
        self.assertTrue(changed[int(y), int(x)])
        self.assertTrue(changed[180:336, 278:374].any() and changed[180:336, 620:].any())


@needs_scope
class SLog3(unittest.TestCase):
    """Traces show the camera's codes, and all that is light is that of the same scene in HLG."""

    def test_traces_show_the_codes(self) -> None:
        for mode in ("waveform", "parade"):
            pixels = draw(f"mode={mode} input=slog3", grey(420))
            (percent,) = traced_percent(trace(pixels).any(axis=1))
            self.assertAlmostEqual(percent, (420 - 64) / 8.76, delta=0.25)
            (white,) = traced_percent(where(pixels[WAVEFORM], WHITE_LINE).any(axis=1))
            code = 420 + 261.5 * np.log10(1.01 / 0.19)
            self.assertAlmostEqual(white, (code - 64) / 8.76, delta=0.25)

    def test_light_is_that_of_hlg(self) -> None:
        for log, hlg in ((420, 395), (598, 703)):
            ours = draw("mode=false-color input=slog3", grey(log))
            same = draw("mode=false-color", grey(hlg))
            self.assertEqual(list(ours[180, 200]), list(same[180, 200]))
            self.assertFalse((ours == same)[:24].all(), "the signal is not named")

    def test_colours_beyond_bt2020_are_counted(self) -> None:
        green = coded([(0.04, 0.5, 0.04)] * 2)
        narrow, wide = (
            draw(f"mode=cie input=slog3 input-primaries={name}", green)
            for name in ("bt2020", "s-gamut3")
        )
        outside_709, _, outside_2020 = Cie.SHARES
        self.assertTrue((wide[outside_2020] == wide[outside_709]).all())
        self.assertFalse((narrow[outside_2020] == narrow[outside_709]).all())


@needs_scope
class ActiveArea(unittest.TestCase):
    def test_what_lies_outside_changes_no_trace_or_figure(self) -> None:
        random = np.random.default_rng(15)
        parts = {"waveform": np.s_[:], "parade": np.s_[:], "vectorscope": np.s_[:], "cie": np.s_[:]}
        parts["zebra"] = np.s_[312:]
        for x, y, width, height in ((3, 5, 1001, 21), (962, 9, 7, 900), (959, 0, 2, 1)):
            one, other = random.integers(4, 1020, (2, y + height + 3, 1010, 3))
            inside = np.s_[y : y + height, x : x + width]
            changed = one.copy()
            other[inside] = changed[inside] = one[inside]
            changed[inside] = 1023 - one[inside] // 4
            for mode, part in parts.items():
                options = f"mode={mode} active-area={x},{y},{width},{height}"
                a, b, c = (draw(options, from_pixels(p))[part] for p in (one, other, changed))
                self.assertTrue((a == b).all(), options)
                self.assertFalse((a == c)[:-24].all(), options)

    def test_area_is_outlined_on_the_picture(self) -> None:
        pixels = draw("mode=zebra active-area=0,3,32,12", grey(500))[24:312, 300]
        self.assertEqual(list(np.flatnonzero(where(pixels, (0xFF, 0xC2, 0x33)))), [48, 239])


if __name__ == "__main__":
    unittest.main(verbosity=2)
