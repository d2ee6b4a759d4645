# SPDX-License-Identifier: LGPL-2.1-or-later
"""What hdrscope draws, read back from its pictures."""

import unittest

import numpy as np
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
from scope_pictures import (
    HEADER,
    MODES,
    RGB_PQ,
    SMALL,
    VIEW,
    draw,
    draw_source,
    grey,
    needs_scope,
    where,
)

ALARM = (0xD8, 0x1E, 0x14)
PEAK_STRIPE = (0xFF, 0x2A, 0x1E)
GAMUT_STRIPE = (0x00, 0xE5, 0xFF)
WHITE = (0xFF, 0xFF, 0xFF)

# Parts of the picture at 640x360.
ZEBRA = np.s_[24:312, 64:576]
CHART = np.s_[50:316, 373:606]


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

    def test_output_is_opaque(self) -> None:
        """videoconvert takes the fourth byte of BGRx for alpha."""
        cases = [(mode, "BGRx") for mode in MODES]
        cases += [("quad", name) for name in ("RGBx", "BGRA", "ARGB", "RGBA64_LE", "AYUV64")]
        for mode, name in cases:
            tail = f"video/x-raw,format={name},{SMALL} ! videoconvert ! video/x-raw,format=RGBA"
            result = convert(f"hdrscope mode={mode} ! {tail}", [grey(1000)] * 2, HLG)
            self.assertEqual([p.planes[3].min() for p in result.pictures], [255] * 2, (mode, name))

    def test_nothing_is_left_of_the_last_frame(self) -> None:
        noise = from_pixels(np.random.default_rng(2).integers(300, 700, (400, 32, 3)))
        for mode in ("waveform", "parade", "vectorscope", "cie", "zebra"):
            frames = [grey(500, 32, 400), noise, grey(500, 32, 400)]
            after, alone = draw(f"mode={mode}", frames), draw(f"mode={mode}", frames[0])
            self.assertTrue((after == alone)[VIEW].all(), mode)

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
        for mode in ("waveform", "false-color", "zebra", "parade", "vectorscope", "cie"):
            after = draw(f"mode={mode}", [grey(500), larger])
            self.assertTrue((after[24:312] == draw(f"mode={mode}", larger)[24:312]).all())

    def test_threads_do_not_change_the_picture(self) -> None:
        noise = from_pixels(np.random.default_rng(1).integers(4, 1020, (900, 200, 3)))
        for mode in MODES:
            one, five = (draw(f"mode={mode} n-threads={n}", noise) for n in (1, 5))
            self.assertTrue((one == five).all(), mode)


@needs_scope
class Strips(unittest.TestCase):
    def test_each_mode_names_the_signal_and_shows_alarms(self) -> None:
        for mode in MODES:
            headers = [draw(f"mode={mode}", grey(450), tag)[HEADER] for tag in (HLG, PQ, SDR)]
            self.assertEqual(len({header[:, :40].tobytes() for header in headers}), 3)
            self.assertFalse(where(headers[0], ALARM).any())
            self.assertTrue(where(draw(f"mode={mode}", grey(940))[HEADER], ALARM).any())

    def test_jump_is_shown_for_two_seconds(self) -> None:
        frames = [grey(230)] + [grey(640)] * 51
        result = convert("hdrscope window=0", frames, HLG, f"format=RGB,{SMALL}")
        shown = [where(p.pixels()[HEADER], ALARM).any() for p in result.pictures[1:]]
        self.assertEqual(shown, [True] * 50 + [False])

    def badges(self, pixels: Codes) -> list[bytes]:
        """The picture of each alarm, from the right and then by rows."""
        found = []
        for top in (3, 24, 45):
            edges = np.flatnonzero(np.diff(where(pixels[top], ALARM), prepend=False, append=False))
            found += [pixels[top : top + 18, a:b].tobytes() for a, b in edges.reshape(-1, 2)[::-1]]
        return found

    def test_every_alarm_has_a_name_of_its_own(self) -> None:
        calm = "window=0 extended-low=0 extended-high=10000"
        cases = {
            "window=0 extended-low=60": [grey(500)] * 2,
            "window=0 extended-high=20": [grey(500)] * 2,
            calm: [grey(800)] * 2,
            f"{calm} r103=true": [grey(10)],
            f"{calm} jump-ratio=2": [grey(300), grey(540)],
            f"{calm} peak-limit=20": [grey(500)],
            f"{calm} fall-limit=20": [grey(500)],
            f"{calm} black-duration=1": [grey(64)] * 3,
            f"{calm} freeze-duration=1": [grey(500)] * 3,
            f"{calm} flash=true": [grey(400), grey(400), grey(650), grey(650)] * 8,
        }
        shown = {options: self.badges(draw(options, frames)) for options, frames in cases.items()}
        self.assertEqual({k: len(v) for k, v in shown.items()}, dict.fromkeys(cases, 1))
        self.assertEqual(len({badges[0] for badges in shown.values()}), len(cases))

    def test_no_alarm_is_lost_for_want_of_room(self) -> None:
        options = "mode=waveform window=0 r103=true peak-limit=20 fall-limit=20 freeze-duration=1"
        for label in ("", "W" * 100):
            pixels = draw(f'{options} label="{label}"', [grey(1000)] * 3)
            self.assertEqual(len(self.badges(pixels)), 6)

    def test_label_is_plain_text_and_stays_in_the_strip(self) -> None:
        plain = draw("", grey(500))
        labels = ["CAM 1", "CAM 2", "<b>CAM 1</b>", "%s%n", "a\nb", "Z\u00fcrich", "\ufffe\ufdd0"]
        headers = set()
        for label in [*labels, "\u00e9" * 500, "e" + "\u0301" * 100]:
            pixels = draw(f'label="{label}"', grey(500))
            self.assertTrue((pixels[24:] == plain[24:]).all(), label)
            self.assertTrue((pixels[:24, 500:] == plain[:24, 500:])[:, 70:].all(), label)
            headers.add(pixels[HEADER].tobytes())
        self.assertEqual(len(headers), len(labels) + 2)

    def test_rate_and_scan_are_shown(self) -> None:
        streams = ["25/1", "50/1", "30/1", "30000/1001", "0/1", "25/1,interlace-mode=interleaved"]
        source = f"videotestsrc num-buffers=1 ! video/x-raw,width=32,height=16,{HLG},framerate="
        headers = {draw_source(source + stream, "")[HEADER].tobytes() for stream in streams}
        self.assertEqual(len(headers), len(streams))

    @unittest.skipUnless(has_element("timecodestamper"), "needs timecodestamper")
    def test_timecode_runs(self) -> None:
        source = "hdrbars num-buffers=3 ! video/x-raw,width=64,height=36,framerate=25/1"
        for stamper, n_different in (("identity", 1), ("timecodestamper", 3)):
            result = launch(f"{source} ! {stamper} ! hdrscope ! video/x-raw,format=RGB,{SMALL}")
            headers = {picture.pixels()[HEADER].tobytes() for picture in result.pictures}
            self.assertEqual(len(headers), n_different)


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

    def test_fine_scale_divides_the_highlights_alone(self) -> None:
        def color(luminance: float, scale: str) -> tuple[int, ...]:
            power = (luminance / 10000) ** (2610 / 16384)
            signal = ((3424 + 77216 * power) / (4096 + 76544 * power)) ** (2523 / 32)
            options = f"mode=false-color false-color-scale={scale}"
            return tuple(draw(options, grey(round(64 + 876 * signal)), PQ)[180, 200])

        legend = draw("mode=false-color false-color-scale=fine", grey(64), PQ)[52:330:16, 505]
        edges = [(4100, 9000), (2050, 4000), (1020, 2000), (610, 1000), (405, 590), (305, 395)]
        for row, pair in enumerate([*edges, (220, 295)]):
            self.assertEqual([color(value, "fine") for value in pair], [tuple(legend[row])] * 2)
        self.assertEqual(len({tuple(swatch) for swatch in legend[:17]}), 17)
        for luminance in (203, 130, 26):
            self.assertEqual(color(luminance, "fine"), color(luminance, "coarse"))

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

    def test_level(self) -> None:
        green = from_pixels(np.tile((0, 1023, 0), (18, 32, 1)), "GBR_10LE")
        cases: list[tuple[Picture, str, float, bool]] = [(grey(720), HLG, 75, False)]
        cases += [(grey(721), HLG, 75, True), (grey(572), PQ, 58, True)]
        cases += [(grey(900), HLG, 0, False), (grey(900), HLG, 50, True)]
        cases += [(green, RGB_PQ, 67.7, True), (green, RGB_PQ, 67.9, False)]
        for _ in backends():
            for picture, tag, level, expected in cases:
                options = f"mode=zebra zebra-level={level} display-gamut=bt2020 display-peak=10000"
                row = draw(options, picture, tag)[99]
                self.assertEqual(len(np.unique(row[100:500], axis=0)) > 1, expected, (tag, level))

    def test_level_stripes_start_where_the_ramp_does(self) -> None:
        ramp = from_pixels(np.tile([(64 + x, 512, 512) for x in range(0, 640, 2)], (180, 1, 1)))
        boxes = {"zebra": np.s_[99:119, 64:576], "quad": np.s_[99:119, 4:271]}
        for mode, box in boxes.items():
            striped = where(draw(f"mode={mode} zebra-level=50", ramp)[box], WHITE).any(axis=0)
            self.assertAlmostEqual(striped.argmax() / len(striped), 438 / 640, delta=0.006)
            self.assertTrue(striped[striped.argmax() :].all())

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
