# SPDX-License-Identifier: LGPL-2.1-or-later
"""Which pixels hdrmeter measures: `active-area` and `row-step`."""

import unittest
from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter

import numpy as np
from harness import HLG, SDR, Picture, backends, from_pixels, media
from metering import Floats, grey, play, watch

WIDTH, HEIGHT = 320, 180
FULL, SCOPE, FLAT, PILLARS = "0,0,320,180", "0,23,320,134", "0,4,320,172", "40,0,240,180"
READINGS = ("mean", "peak", "max-cll", "max-fall", "above-white", "out-of-range", "robust-peak")
ALL = "r103=true robust-peak=true"
INTERLACED = f"{HLG},interlace-mode=interleaved"
RANDOM = np.random.default_rng(861)


def framed(area: str) -> Floats:
    """Luma codes of a scene with some shading, between black bars."""
    x, y, width, height = map(int, area.split(","))
    rows, columns = np.mgrid[:height, :width]
    luma = np.full((HEIGHT, WIDTH), 64.0)
    luma[y : y + height, x : x + width] = 420 + 250 * np.sin(columns / 23) * np.cos(rows / 31)
    return luma


def subtitled(luma: Floats, top: int) -> Floats:
    """With two long lines of letters."""
    luma = luma.copy()
    for y in (top, top + 9):
        luma[y : y + 7, 40:280][:, np.arange(240) % 5 < 2] = 721
    return luma


def areas(*shots: tuple[Floats, float]) -> list[tuple[str, float]]:
    """Plays pictures for so many seconds. Returns each area that was found, and when."""
    clip = [picture for luma, time in shots for picture in [grey(luma)] * round(25 * time)]
    readings = play("active-area=auto", clip).readings
    runs = groupby(readings, itemgetter("active-area"))
    return [(area, next(run)["timestamp"] / 1e9) for area, run in runs]


def noise(width: int, height: int) -> Picture:
    return from_pixels(RANDOM.integers((20, 380, 380), (1000, 640, 640), (height, width, 3)))


def part(picture: Picture, rows: Iterable[int], columns: slice = slice(None)) -> Picture:
    return Picture(picture.format, [plane[list(rows), columns] for plane in picture.planes])


class Auto(unittest.TestCase):
    def test_finds_bars_on_the_first_frame(self) -> None:
        for area in (FULL, SCOPE, FLAT, PILLARS, "109,0,101,180", "40,22,240,136", "0,10,320,134"):
            with self.subTest(area=area):
                self.assertEqual(areas((framed(area), 1.5)), [(area, 0)])

    def test_noisy_bars(self) -> None:
        for area in (SCOPE, PILLARS):
            shots = [(framed(area) + RANDOM.normal(4, 10, (HEIGHT, WIDTH)), 0.2) for _ in range(12)]
            self.assertEqual(areas(*shots), [(area, 0)])

    def test_follows_each_change_within_two_seconds(self) -> None:
        order = [FULL, SCOPE, FLAT, PILLARS, SCOPE, FULL]
        found = areas(*((framed(area), 2.4) for area in order))
        self.assertEqual([area for area, _ in found], order)
        for i, (_, time) in enumerate(found):
            self.assertLess(time - 2.4 * i, 2)

    def test_dark_scenes_change_nothing(self) -> None:
        y, x = np.mgrid[:HEIGHT, :WIDTH]
        spotlight = np.exp(-(((x - 160) / 60) ** 2 + ((y - 90) / 25) ** 2))
        glow = np.exp(-(((y - 90) / 30) ** 2))
        window = (abs(x - 160) < 80) & (abs(y - 90) < 45)
        for area in (FULL, SCOPE):
            for name, gain in enumerate((spotlight, glow, window, y < 125, x > 100, 0.03, 0)):
                with self.subTest(area=area, scene=name):
                    dark = 64 + gain * (framed(area) - 64)
                    self.assertEqual(areas((framed(area), 0.2), (dark, 3)), [(area, 0)])

    def test_fades_change_nothing(self) -> None:
        for area in (FULL, SCOPE, PILLARS):
            gains = np.linspace(-1, 1, 31) ** 2
            shots = [(64 + gain * (framed(area) - 64), 0.4) for gain in gains]
            self.assertEqual(areas(*shots), [(area, 0)])

    def test_opening_on_black(self) -> None:
        found = areas((np.full((HEIGHT, WIDTH), 64.0), 1), (framed(SCOPE), 1))
        self.assertEqual(found, [(FULL, 0), (SCOPE, 1)])

    def test_subtitles_and_a_logo_in_the_bars(self) -> None:
        plain = framed(SCOPE)
        branded = plain.copy()
        branded[4:18, 280:310] = 721
        for top in (160, 150):
            for text in (subtitled(plain, top), subtitled(branded, top)):
                self.assertEqual(areas((text, 2), (plain, 2), (text, 2)), [(SCOPE, 0)])

    def test_readings_leave_the_bars_out(self) -> None:
        luma = subtitled(framed(SCOPE), 160)
        found = play(f"{ALL} active-area=auto", [grey(luma)]).readings[0]
        cropped = play(ALL, [grey(luma[23:157])]).readings[0]
        for name in READINGS:
            self.assertAlmostEqual(found[name], cropped[name], delta=1e-3, msg=name)

    def test_rgb_and_interlaced_pictures(self) -> None:
        blue = from_pixels((framed(SCOPE) > 64)[..., None] * np.array([0, 0, 200]), "RGB")
        for picture, fields in (
            (blue, "colorimetry=sRGB"),
            (grey(framed(SCOPE)), f"{SDR},interlace-mode=interleaved"),
        ):
            report = play("active-area=auto", [picture], fields)
            self.assertEqual(report.summary["active-area"], SCOPE)


class Fixed(unittest.TestCase):
    def test_reads_as_the_cropped_picture_does(self) -> None:
        picture = noise(1100, 80)
        for backend in backends():
            for x, y, width, height in ((3, 5, 1001, 66), (958, 0, 5, 80), (1099, 79, 1, 1)):
                area = f"{x},{y},{width},{height}"
                found = play(f"{ALL} active-area={area}", [picture]).readings[0]
                crop = part(picture, range(y, y + height), slice(x, x + width))
                cropped = play(ALL, [crop]).readings[0]
                self.assertEqual(found["active-area"], area)
                for name in READINGS:
                    with self.subTest(backend=backend, area=area, reading=name):
                        np.testing.assert_allclose(found[name], cropped[name], rtol=1e-4)

    def test_interlaced(self) -> None:
        picture, fields = noise(64, 80), INTERLACED
        found = play(f"{ALL} active-area=0,7,64,61", [picture], fields).readings[0]
        cropped = play(ALL, [part(picture, range(7, 68))], fields).readings[0]
        for name in READINGS:
            np.testing.assert_allclose(found[name], cropped[name], rtol=1e-4, err_msg=name)

    def test_picture_that_shrinks_is_measured_whole_with_a_warning(self) -> None:
        large, small = noise(64, 64), noise(32, 32)
        report = play("active-area=0,8,64,48", [large, small, small, large])
        found = [reading["active-area"] for reading in report.readings]
        self.assertEqual(found, ["0,8,64,48", "0,0,32,32", "0,0,32,32", "0,8,64,48"])
        (warning,) = report.warnings
        self.assertIn("active-area", warning)

    def test_area_counts_from_a_crop(self) -> None:
        source = "hdrbars pattern=window area=25 num-buffers=1 ! video/x-raw,width=640,height=360"
        report = watch(f"{source} ! videocrop top=90 left=160 ! hdrmeter active-area=0,0,320,180")
        self.assertAlmostEqual(report.summary["long-term"], 203.15, delta=0.05)

    def test_slip_on_air_keeps_the_area(self) -> None:
        changes: dict[int, tuple[str, object]] = {1: ("active-area", "0,8,640,48")}
        report = play("active-area=0,8,64,48", [noise(64, 64)] * 2, changes=changes)
        self.assertEqual(report.summary["active-area"], "0,8,64,48")
        self.assertEqual(len(report.warnings), 1)


class RowStep(unittest.TestCase):
    def test_measures_every_nth_row_of_each_field(self) -> None:
        picture = noise(64, 101)
        for options, fields, rows in (
            ("row-step=4", HLG, range(0, 101, 4)),
            ("row-step=3 active-area=0,10,64,70", HLG, range(12, 80, 3)),
            ("row-step=4", INTERLACED, [y for y in range(101) if y % 8 < 2]),
            ("row-step=64 active-area=0,10,64,5", HLG, range(10, 15)),
        ):
            found = play(options, [picture], fields).readings[0]
            expected = play("", [part(picture, rows)]).readings[0]
            for name in READINGS[:5]:
                np.testing.assert_allclose(found[name], expected[name], rtol=1e-5, err_msg=options)

    def test_r103_keeps_its_share(self) -> None:
        luma = np.where(np.arange(64) < 32, 1010, 502) + np.zeros((64, 1))
        whole, stepped = (play(f"r103=true row-step={n}", [grey(luma)]) for n in (1, 4))
        self.assertGreater(whole.readings[0]["out-of-range"], 40)
        self.assertEqual(stepped.readings[0]["out-of-range"], whole.readings[0]["out-of-range"])

    def test_real_clips(self) -> None:
        for name in ("hlg10-color-test.mp4", "hdr10-video-with-sdr-container.mp4"):
            source = f'filesrc location="{media("media/" + name)}" ! decodebin ! video/x-raw'
            meters = "hdrmeter interval=0 active-area=auto ! hdrmeter interval=0 row-step=4"
            readings = watch(f"{source} ! {meters}").readings
            means = [reading["mean"] for reading in readings]
            np.testing.assert_allclose(means[1::2], means[::2], rtol=0.01)
            self.assertEqual({reading["active-area"] for reading in readings}, {"0,0,1920,1080"})


if __name__ == "__main__":
    unittest.main(verbosity=2)
