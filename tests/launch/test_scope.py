# SPDX-License-Identifier: LGPL-2.1-or-later
"""What hdrscope draws, read back from its pictures."""

import unittest

import numpy as np
import numpy.typing as npt
from harness import (
    HLG,
    PQ,
    SDR,
    Codes,
    Picture,
    backends,
    convert,
    flat,
    from_pixels,
    has_element,
    launch,
)

Color = tuple[int, int, int]
Mask = npt.NDArray[np.bool_]

MODES = ("brightness", "waveform", "false-color", "zebra")
SMALL = "width=640,height=360"
ALARM = (0xD8, 0x1E, 0x14)
PEAK_STRIPE = (0xFF, 0x2A, 0x1E)
GAMUT_STRIPE = (0x00, 0xE5, 0xFF)
RGB_PQ = "colorimetry=1:1:14:7"

# Parts of the picture at 640x360.
HEADER = np.s_[:24]
WAVEFORM = np.s_[46:330, 36:588]
ZEBRA = np.s_[24:312, 64:576]
CHART = np.s_[50:316, 373:606]

needs_scope = unittest.skipUnless(has_element("hdrscope"), "built without Cairo")


def grey(code: int, width: int = 32, height: int = 18) -> Picture:
    return flat((code, 512, 512), width, height)


def draw(options: str, pictures: Picture | list[Picture], fields: str = HLG) -> Codes:
    result = convert(f"hdrscope {options}", pictures, fields, f"format=RGB,{SMALL}")
    return result.picture.pixels()


def where(pixels: Codes, color: Color) -> Mask:
    return np.array((pixels == color).all(axis=-1))


def trace(pixels: Codes) -> Mask:
    plot = pixels[WAVEFORM]
    return np.array(plot[..., 1] > np.maximum(plot[..., 0], plot[..., 2]) + 25)


def traced_percent(rows: Mask) -> list[float]:
    """The plot runs from 110% down to -8%."""
    return [110 - 118 * (row + 0.5) / len(rows) for row in np.flatnonzero(rows)]


@needs_scope
class Negotiation(unittest.TestCase):
    def test_size_and_tags(self) -> None:
        metadata = "content-light-level=(string)1000:400,interlace-mode=interleaved"
        sizes = {"": (1280, 720), "width=640": (640, 360), "height=1080": (1920, 1080)}
        for output, size in sizes.items():
            caps = convert("hdrscope", grey(500), f"{PQ},{metadata}", output).caps
            self.assertEqual((caps.get_value("width"), caps.get_value("height")), size)
            self.assertEqual(caps.get_value("colorimetry"), "sRGB")
            self.assertEqual(caps.get_value("interlace-mode"), "progressive")
            self.assertEqual(tuple(caps.get_fraction("framerate"))[-2:], (25, 1))
            self.assertFalse(caps.has_field("content-light-level"))

    def test_ycbcr_output_is_the_same_picture(self) -> None:
        rgb = draw("mode=false-color", grey(721))
        result = convert("hdrscope mode=false-color", grey(721), HLG, f"format=I422_10LE,{SMALL}")
        self.assertEqual(result.caps.get_value("colorimetry"), "bt709")
        luma = 64 + 876 / 255 * rgb @ [0.2126, 0.7152, 0.0722]
        self.assertLess(np.abs(result.picture.planes[0] - luma).max(), 0.51)

    def test_any_size_to_any_size(self) -> None:
        sizes = [((1, 1), (16, 16)), ((4001, 3), (17, 500)), ((3, 1201), (2001, 19))]
        for mode in MODES:
            for source, (width, height) in sizes:
                output = f"width={width},height={height}"
                result = convert(f"hdrscope mode={mode}", grey(1000, *source), HLG, output)
                self.assertEqual(result.picture.planes[0].shape, (height, width))

    def test_single_fields_each_give_a_picture(self) -> None:
        source = (
            f"videotestsrc num-buffers=2 ! video/x-raw,format=I420,framerate=50/1,{HLG} ! interlace"
            " field-pattern=1:1 ! video/x-raw(format:Interlaced),interlace-mode=alternate"
        )
        for mode in MODES:
            result = launch(f"{source} ! hdrscope mode={mode} ! video/x-raw,{SMALL}")
            self.assertEqual(len(result.pictures), 2)
            self.assertEqual(tuple(result.caps.get_fraction("framerate"))[-2:], (50, 1))

    def test_input_changes_on_air(self) -> None:
        larger = Picture("I420", [np.full((900, 1600), 235), *[np.full((450, 800), 128)] * 2])
        for mode in ("waveform", "false-color", "zebra"):
            after = draw(f"mode={mode}", [grey(500), larger])
            self.assertTrue((after[24:312] == draw(f"mode={mode}", larger)[24:312]).all())

    def test_threads_do_not_change_the_picture(self) -> None:
        noise = from_pixels(np.random.default_rng(1).integers(4, 1020, (900, 200, 3)))
        for mode in MODES:
            one, five = (draw(f"mode={mode} n-threads={n}", noise) for n in (1, 5))
            self.assertTrue((one == five).all(), mode)


@needs_scope
class Banners(unittest.TestCase):
    def test_each_mode_names_the_signal_and_shows_alarms(self) -> None:
        for mode in MODES:
            headers = [draw(f"mode={mode}", grey(450), tag)[HEADER] for tag in (HLG, PQ, SDR)]
            self.assertEqual(len({header[:, :40].tobytes() for header in headers}), 3)
            self.assertFalse(where(headers[0], ALARM).any())
            self.assertTrue(where(draw(f"mode={mode}", grey(940))[HEADER], ALARM).any())

    def test_jump_is_shown_for_two_seconds(self) -> None:
        frames = [grey(64)] + [grey(540)] * 51
        result = convert("hdrscope window=0", frames, HLG, f"format=RGB,{SMALL}")
        shown = [where(p.pixels()[HEADER], ALARM).any() for p in result.pictures[1:]]
        self.assertEqual(shown, [True] * 50 + [False])


@needs_scope
class Brightness(unittest.TestCase):
    def test_preview_is_hdrmaps_picture(self) -> None:
        picture = flat((500, 450, 560), 32, 18)
        mapped = convert("hdrmap target=sdr dither=none", picture, HLG, "format=RGB").picture
        self.assertEqual(list(draw("", picture)[120, 160]), list(mapped.pixels()[0, 0]))

    def test_preview_averages_fine_detail(self) -> None:
        lines = grey(300, 1284, 720)
        lines.planes[0][::2] = 700
        self.assertTrue((draw("", lines)[60:180, 20:300] == draw("", grey(500))[120, 160]).all())

    def test_history_rolls_on_the_scale(self) -> None:
        frames = [grey(721)] * 100 + [grey(502)] * 100
        line = where(draw("window=0", frames)[CHART], (255, 255, 255))
        for seconds_ago, luminance in ((2, 50.7), (6, 203.15)):
            column = line[:, round(line.shape[1] * (1 - seconds_ago / 60))]
            expected = len(column) * np.log(1000 / luminance) / np.log(1000 / 0.5)
            self.assertAlmostEqual(np.flatnonzero(column).mean() + 0.5, expected, delta=1)
        self.assertFalse(line[:, : line.shape[1] * 51 // 60].any())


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
            line = where(draw("mode=waveform", grey(64), tag)[WAVEFORM], (0xC8, 0x96, 0x1E))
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


@needs_scope
class FalseColor(unittest.TestCase):
    def legend_row(self, picture: Picture, fields: str, options: str = "") -> int | None:
        """Which swatch, from the top, has the picture's colour."""
        pixels = draw(f"mode=false-color {options}", picture, fields)
        swatches = [list(pixels[70 + 20 * i, 505]) for i in range(12)]
        color = list(pixels[180, 200])
        return swatches.index(color) if color in swatches else None

    def test_hlg_levels_of_tables_1_and_2(self) -> None:
        rows = {105: 0, 100: 1, 75: 2, 73: 3, 71: 4, 67: None, 63: 5, 57: 6, 50: 7, 42: 8, 38: 9}
        for percent, row in (rows | {30: 10, 15: None, 0: 11}).items():
            picture = grey(round(64 + 8.76 * percent))
            self.assertEqual(self.legend_row(picture, HLG), row, percent)
            self.assertEqual(self.legend_row(picture, HLG, "display-peak=400"), row, percent)

    def test_other_signals(self) -> None:
        for percent, row in {58: 2, 57: 3, 56: 4, 38: 9}.items():
            self.assertEqual(self.legend_row(grey(round(64 + 8.76 * percent)), PQ), row, percent)
        self.assertEqual(self.legend_row(grey(940), SDR), 2)
        self.assertEqual(self.legend_row(grey(721), HLG, "input-matrix=ictcp"), 2)


@needs_scope
class Zebra(unittest.TestCase):
    def stripes(self, options: str, picture: Picture, fields: str) -> tuple[bool, bool]:
        pixels = draw(f"mode=zebra {options}", picture, fields)[ZEBRA]
        peak, gamut = (where(pixels, color).mean() > 0.2 for color in (PEAK_STRIPE, GAMUT_STRIPE))
        return bool(peak), bool(gamut)

    def test_peak(self) -> None:
        cases = [("", HLG, 940, 942), ("", PQ, 723, 724), ("display-peak=4000", PQ, 855, 856)]
        for _ in backends():
            for options, tag, within, beyond in cases:
                self.assertEqual(self.stripes(options, grey(within), tag), (False, False))
                self.assertEqual(self.stripes(options, grey(beyond), tag), (True, False))

    def test_gamut(self) -> None:
        # Greens at 200 cd/m2, as BT.2020 PQ: BT.709's, P3's and BT.2020's own.
        greens = [(478, 584, 354), (428, 586, 229), (0, 592, 0)]
        for i, gamut in enumerate(("bt709", "p3", "bt2020")):
            for k, green in enumerate(greens):
                picture = from_pixels(np.tile(green, (18, 32, 1)), "GBR_10LE")
                found = self.stripes(f"display-gamut={gamut}", picture, RGB_PQ)
                self.assertEqual(found, (False, k > i), (gamut, green))

    def test_colours_on_the_edge_of_the_gamut_are_not_marked(self) -> None:
        colours = np.random.default_rng(709).integers(0, 1024, (180, 320, 3))
        colours[:60, :, 0] = colours[60:120, :, 1] = colours[120:, :, 2] = 0
        sdr = from_pixels(colours, "GBR_10LE")
        for target, tag in (("hlg", HLG), ("pq", PQ)):
            hdr = convert(f"hdrmap target={target}", sdr, "colorimetry=sRGB", "format=Y444_10LE")
            narrow, wide = (
                draw(f"mode=zebra display-gamut={gamut}", hdr.picture, tag)[ZEBRA]
                for gamut in ("bt709", "bt2020")
            )
            self.assertEqual((narrow != wide).sum(), 0)

    def test_any_one_pixel_shows_where_it_is(self) -> None:
        plain = draw("mode=zebra", grey(400, 1601, 900))[ZEBRA]
        for x, y in ((0, 0), (801, 451), (802, 452), (1600, 899)):
            picture = grey(400, 1601, 900)
            picture.planes[0][y, x] = 1000
            pixels = draw("mode=zebra", picture)[ZEBRA]
            self.assertEqual(plain[..., 0].tolist(), plain[..., 1].tolist())
            marked = np.argwhere(pixels[..., 0] > pixels[..., 1] + 30)
            self.assertTrue(len(marked) > 0)
            self.assertLess(np.abs(marked - (y * 0.32, x * 0.32)).max(), 2)


if __name__ == "__main__":
    unittest.main(verbosity=2)
