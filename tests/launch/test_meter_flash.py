# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrmeter's check for harmful flashing, on cases drawn here and on public ones."""

import json
import unittest
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from harness import HLG, PQ, SDR, Codes, Picture, backends, convert, from_pixels, launch, media
from metering import Floats, Report, code_for, grey, play, watch

WIDTH, HEIGHT = 240, 144
SRGB = "colorimetry=sRGB"


def flat(luminance: float, signal: str = PQ) -> Picture:
    return grey(np.full((HEIGHT, WIDTH), code_for(luminance, signal, sdr_white=200)))


def srgb(color: Sequence[int]) -> Picture:
    return from_pixels(np.tile(color, (HEIGHT, WIDTH, 1)), "RGB")


def alternate(
    a: Picture, b: Picture, hertz: float = 5, rate: float = 50, seconds: float = 1.2
) -> list[Picture]:
    return [(a, b)[int(2 * hertz * i / rate + 1e-6) % 2] for i in range(round(seconds * rate))]


def check(pictures: Any, fields: str = PQ, options: str = "", **more: Any) -> Report:
    more.setdefault("rate", 50)
    return play(f"flash=true {options}", pictures, fields, **more)


def fails(pictures: Any, fields: str = PQ, options: str = "", **more: Any) -> bool:
    return bool(check(pictures, fields, options, **more).of_kind("flash"))


class Rule(unittest.TestCase):
    def test_hdr_thresholds(self) -> None:
        cases = ((100, 124, True), (100, 116, False), (400, 460, True), (400, 440, False))
        for backend in backends():
            for signal in (PQ, HLG):
                for low, high, verdict in cases:
                    with self.subTest(backend=backend, signal=signal, low=low, high=high):
                        clip = alternate(flat(low, signal), flat(high, signal), seconds=0.8)
                        self.assertEqual(fails(clip, signal), verdict)

    def test_display_properties_do_not_matter(self) -> None:
        for signal, peak in ((SDR, 50), (SDR, 1000), (HLG, 100), (HLG, 4000)):
            for high, verdict in ((122, True), (118, False)):
                clip = alternate(flat(100, signal), flat(high, signal))
                self.assertEqual(fails(clip, signal, f"display-peak={peak}"), verdict)

    def test_srgb_has_its_own_curve(self) -> None:
        """64 and 110 are 20.9 cd/m2 apart as sRGB, and 19.3 with a gamma of 2.4."""
        clip = alternate(srgb((64,) * 3), srgb((110,) * 3))
        self.assertTrue(fails(clip, SRGB))
        self.assertFalse(fails(clip, "colorimetry=1:1:5:1"))

    def test_three_flashes_a_second_pass_at_any_frame_rate(self) -> None:
        dark, bright = flat(10), flat(100)
        for rate in map(Fraction, ("24000/1001", "24", "25", "30000/1001", "50", "60", "120")):
            for hertz, verdict in ((2.77, False), (3.5, True), (10, True)):
                with self.subTest(rate=rate, hertz=hertz):
                    clip = alternate(dark, bright, hertz, float(rate), seconds=2.2)
                    self.assertEqual(fails(clip, rate=rate), verdict)
        self.assertFalse(fails(alternate(dark, bright, 3, 60, seconds=3), rate=60))

    def test_seventh_change_starts_the_alarm(self) -> None:
        dark, bright = flat(10), flat(100)
        self.assertFalse(fails([dark, bright] * 3 + [dark] * 60))
        report = check(([dark, bright] * 4 + [bright] * 117) * 2)
        self.assertEqual(report.times("flash")[:2], [0.14, 2.0])
        self.assertEqual(report.of_kind("flash")[0]["value"], 100)
        self.assertEqual((report.summary["flashes"], report.summary["max-flash-area"]), (2, 100))

    def test_gradual_flashes_in_noise(self) -> None:
        noise = np.random.default_rng(1702).normal(0, 3, (7, HEIGHT, WIDTH))
        light = 60 + 16 * np.sin(2 * np.pi * 5 * np.arange(120) / 100)
        self.assertTrue(
            fails((grey(code_for(y, PQ) + noise[i % 7]) for i, y in enumerate(light)), rate=100)
        )

    def test_area(self) -> None:
        dark = np.full((270, 480), code_for(30, PQ))
        for width, verdict in ((226, False), (242, True)):
            bright = dark.copy()
            bright[53:192, 101 : 101 + width] = code_for(52, PQ)
            report = check(alternate(grey(dark), grey(bright)))
            area = 100 * 139 * width / dark.size
            self.assertAlmostEqual(report.summary["max-flash-area"], area, delta=0.3)
            self.assertEqual(bool(report.of_kind("flash")), verdict)

    def test_area_is_of_the_active_picture(self) -> None:
        dark = np.full((HEIGHT, WIDTH), 64)
        bright = dark.copy()
        bright[:72, :96] = 700
        clip = alternate(grey(dark), grey(bright))
        for area, share in (("full", 20), ("0,0,240,72", 40), ("0,72,240,72", 0), ("auto", 20)):
            report = check(clip, options=f"active-area={area}")
            self.assertAlmostEqual(report.summary["max-flash-area"], share)

    def test_bars_count_as_screen(self) -> None:
        """A 9:16 picture fills 76 of the 240 columns."""
        dark = np.full((HEIGHT, WIDTH), 64)
        dark[:, 82:158] = 300
        for rows, verdict in (57, False), (144, True):
            bright = dark.copy()
            bright[:rows, 82:158] = 700
            report = check(alternate(grey(dark), grey(bright)), options="active-area=auto")
            self.assertEqual(report.summary["active-area"], "82,0,76,144")
            share = 100 * rows * 76 / dark.size
            self.assertAlmostEqual(report.summary["max-flash-area"], share, delta=0.3)
            self.assertEqual(bool(report.of_kind("flash")), verdict)

    def test_halves_in_opposite_phase(self) -> None:
        left = np.where(np.arange(WIDTH) < 113, 600, 300) + np.zeros((HEIGHT, 1))
        self.assertTrue(fails(alternate(grey(left), grey(900 - left))))

    def test_red(self) -> None:
        """The first two pairs have the same luminance."""
        for backend in backends():
            for a, b, verdict in (
                ((255, 0, 0), (127, 127, 127), True),
                ((0, 0, 255), (76, 76, 76), False),
                ((70, 0, 0), (0, 0, 0), True),
                ((2, 0, 0), (0, 0, 2), False),
                ((255, 0, 0), (240, 40, 40), False),
            ):
                with self.subTest(backend=backend, a=a, b=b):
                    self.assertEqual(fails(alternate(srgb(a), srgb(b), seconds=0.8), SRGB), verdict)

    def test_red_in_hdr_and_every_kind_of_format(self) -> None:
        clip = alternate(srgb((255, 0, 0)), srgb((127, 127, 127)), 25, seconds=0.2)
        for target, layout in (("hlg", "v210"), ("pq", "P010_10LE"), ("sdr", "NV12")):
            chain = f"hdrmap target={target} ! video/x-raw,format={layout} ! hdrmeter flash=true"
            messages = convert(f"{chain} ! videoconvert ! video/x-raw,format=Y444", clip, SRGB)
            self.assertEqual(messages.messages[-1].get_value("flashes"), 1, layout)

    def test_fields_are_taken_in_their_order(self) -> None:
        def weave(levels: Sequence[int], first: int) -> Iterator[Picture]:
            for pair in zip(levels[::2], levels[1::2]):
                rows = np.tile(pair[::-1] if first else pair, HEIGHT // 2)
                yield grey(rows[:, None] + np.zeros(WIDTH))

        for first, order in enumerate(("top", "bottom")):
            caps = f"{PQ},interlace-mode=interleaved,field-order={order}-field-first"
            self.assertTrue(fails(weave([300, 600] * 5, first), caps, rate=25))
            # Five cuts, each between the fields of a frame.
            cuts = [300] * 3 + ([600] * 6 + [300] * 6) * 2 + [600] * 7
            self.assertFalse(fails(weave(cuts, first), caps, rate=25))

    def test_count_outlives_other_settings_and_long_runs(self) -> None:
        clip = [flat(10), flat(100)] * 4
        self.assertTrue(fails(clip, changes={4: ("n-threads", 1), 5: ("r103", True)}))
        # The detector moves its clock's zero after 2^30 microseconds, here amid the changes.
        for delay in (2**30 * 1000 - 70_000_000, 30 * 86400 * 10**9):
            self.assertTrue(fails(clip[:1] + clip, delay=delay))
            self.assertFalse(fails(clip[:1] + clip[:7], delay=delay))

    def test_off_by_default(self) -> None:
        report = play("", alternate(flat(10), flat(100)), PQ, 50)
        self.assertEqual(report.of_kind("flash"), [])
        self.assertFalse({"flash-area", "flashes"} & {*report.readings[0], *report.summary})


def pan(luma: Floats | Codes, dx: int, dy: int, n_frames: int = 40) -> Iterator[Floats]:
    return (np.roll(luma, (i * dy, i * dx), (0, 1)).astype(np.float64) for i in range(n_frames))


class OrdinaryPictures(unittest.TestCase):
    def test_fast_pans_over_fine_detail(self) -> None:
        y, x = np.mgrid[:360, :640]
        noise = np.random.default_rng(1702).integers(0, 2, y.shape)
        patterns = {
            "noise": noise,
            "grain": noise[y // 4, x // 4],
            "checks": (x // 8 + y // 8) % 2,
            "railings": x // 4 % 2,
            "blinds": y // 2 % 2,
            "diagonals": (x + y) // 5 % 2,
        }
        for name, pattern in patterns.items():
            for signal, white in ((SDR, 940), (HLG, 800)):
                with self.subTest(pattern=name, signal=signal):
                    clip = map(grey, pan(np.where(pattern, white, 100), 11, 3, 30))
                    self.assertLess(check(clip, signal, rate=25).summary["max-flash-area"], 10)

    def test_flash_during_a_pan(self) -> None:
        detail = np.random.default_rng(1702).uniform(0, 120, (HEIGHT, WIDTH))
        clip = (code_for(y + i // 5 % 2 * 30, PQ) for i, y in enumerate(pan(detail, 7, 1, 50)))
        self.assertTrue(fails(map(grey, clip)))

    def test_cutting(self) -> None:
        shots = [flat(luminance) for luminance in (5, 150, 0, 60, 300)]
        self.assertFalse(fails([shot for shot in shots * 3 for _ in range(10)]))

    def test_real_clips(self) -> None:
        for name in ("hlg10-color-test.mp4", "hdr10-video-with-sdr-container.mp4"):
            source = f'filesrc location="{media("media/" + name)}" ! decodebin ! video/x-raw'
            self.assertLess(watch(f"{source} ! hdrmeter flash=true").summary["max-flash-area"], 5)


class PublicCases(unittest.TestCase):
    """The TRACE RERC's cases (pse-test-media). Their masks lose nothing at quarter size."""

    STEP = 4

    def mask(self, name: str) -> Any:
        path = media(f"flash/masks/{name}")
        decode = "pngdec ! videoconvert ! video/x-raw,format=RGBA"
        whole = launch(f'filesrc location="{path}" ! {decode}').picture.planes[3] > 0
        small = whole[:: self.STEP, :: self.STEP]
        np.testing.assert_array_equal(small.repeat(self.STEP, 0).repeat(self.STEP, 1), whole)
        return small

    def draw(self, case: Any, masks: dict[str, Any]) -> Iterator[Picture]:
        layers = case["layers"]
        owner = np.zeros(masks[layers[0]["mask"]].shape, np.uint8)
        for i, layer in enumerate(layers):
            owner[masks[layer["mask"]]] = i + 1
        drawn: dict[str, Picture] = {}
        for colors in zip(*(layer["rgba"] for layer in layers), strict=True):
            if str(colors) not in drawn:
                palette = np.array([case["background"], *(color[:3] for color in colors)])
                drawn[str(colors)] = Picture("RGB", [palette[:, c][owner] for c in range(3)])
            yield drawn[str(colors)]

    def test_verdicts(self) -> None:
        cases = [json.loads(line) for line in media("flash/cases.jsonl").read_text().splitlines()]
        names = {layer["mask"] for case in cases for layer in case["layers"]}
        masks = {name: self.mask(name) for name in names}
        wrong = [c for c in cases if fails(self.draw(c, masks), SRGB, rate=30) != c["fails"]]
        print(f"{len(cases) - len(wrong)} of {len(cases)} agree; not", [c["name"] for c in wrong])
        self.assertEqual(len(cases), 84)
        self.assertEqual([case["name"] for case in wrong if case["fails"]], [])
        self.assertLessEqual(len(wrong), 4)


if __name__ == "__main__":
    unittest.main(verbosity=2)
