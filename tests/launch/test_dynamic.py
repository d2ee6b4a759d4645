# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrmap highlights=dynamic, on sequences at 25 fps. Each test prints its figure.

The bottom rows of every picture are a fixed strip of greys. Whatever happens to them in the output
is the curve's doing.
"""

import unittest
from collections.abc import Sequence

import numpy as np
import numpy.typing as npt
from harness import HLG, PQ, Codes, Picture, backends, convert, from_pixels, launch, media

Floats = npt.NDArray[np.float64]

WIDTH, HEIGHT = 160, 90
STRIP = np.linspace(64, 940, WIDTH).round()
DYNAMIC, STATIC = "hdrmap highlights=dynamic", "hdrmap"
SUN = slice(0, int(0.4 * WIDTH))


def scene(seed: int, width: int = WIDTH) -> Floats:
    """Reflectances from 2% to 100% in blobs, a median of 18%, and glints on 2% of the pixels."""
    random = np.random.default_rng(seed)
    rows, columns = np.fft.fftfreq(HEIGHT, 1)[:, None], np.fft.fftfreq(width, 1)
    blur = np.exp(-(rows**2 + columns**2) * 600)
    blobs = np.fft.ifft2(np.fft.fft2(random.normal(size=(HEIGHT, width))) * blur).real
    reflectance = np.clip(0.18 * np.exp((blobs - blobs.mean()) / blobs.std()), 0.02, 1)
    return np.where(random.random(blobs.shape) < 0.02, 3.5, reflectance)


def shoot(light: Floats, stops: float = 0, noise: np.random.Generator | None = None) -> Picture:
    """An HLG camera. At 0 stops, a light of 1 is reference white."""
    e = 0.26496 * light * 2**stops
    upper = 0.17883277 * np.log(np.maximum(12 * e - 0.28466892, 1e-9)) + 0.55991073
    luma: Floats = 64.0 + 876 * np.where(e < 1 / 12, np.sqrt(3 * e), upper)
    if noise:
        luma += noise.normal(0, 8, luma.shape)
    luma[-2:] = STRIP
    neutral = np.full(luma.shape, 512)
    return Picture("Y444_10LE", [luma.round().clip(4, 1019).astype(np.int64), neutral, neutral])


def sunlit(light: Floats, stops: float = 3) -> Floats:
    lit = light.copy()
    lit[:, SUN] *= 2**stops
    return lit


def pan(wide: Floats, speed: int, n_frames: int, stops: float) -> list[Picture]:
    """From rest, gaining 2 pixels a frame each frame."""
    places = np.cumsum(np.minimum(2 * np.arange(n_frames), speed))
    return [shoot(wide[:, x : x + WIDTH], stops) for x in places]


def lumas(pictures: Sequence[Picture], element: str = DYNAMIC, fields: str = HLG) -> Codes:
    result = convert(element, pictures, fields)
    assert len(result.pictures) == len(pictures), result.errors
    return np.stack([picture.planes[0] for picture in result.pictures])


def curves(pictures: Sequence[Picture]) -> Codes:
    """The strip in each frame of the output."""
    return lumas(pictures)[:, -1]


def largest_step(strips: Codes) -> int:
    return int(abs(np.diff(strips, axis=0)).max())


def swing(strips: Codes) -> int:
    return int(np.ptp(strips, axis=0).max())


def rebound(strips: Codes) -> int:
    """The most that a grey has come back up after going down."""
    return int((strips - np.minimum.accumulate(strips)).max())


def jolt(strips: Codes) -> int:
    """The largest change of speed. Rounding alone makes up to 2 of a steady movement."""
    return largest_step(np.diff(strips, axis=0))


def contrast(source: Codes, mapped: Codes) -> float:
    """SDR codes per HDR code between neighbours, where the source is from 75% to 100% HLG."""
    bright = (source > 721) & (source <= 940)
    pairs = bright[:, 1:] & bright[:, :-1]
    return float(abs(np.diff(mapped))[pairs].sum() / abs(np.diff(source))[pairs].sum())


def report(figure: str) -> None:
    print(f"[{figure}]", end=" ", flush=True)


class Stills(unittest.TestCase):
    def test_a_reference_shot_is_the_static_knees(self) -> None:
        random = np.random.default_rng(1)
        shots = [shoot(scene(seed), stops, random) for seed in range(8) for stops in (0, -2)]
        shots.append(shoot(np.ones((HEIGHT, WIDTH))))  # full-frame graphics white
        for backend in backends():
            self.assertTrue(np.array_equal(lumas(shots), lumas(shots, STATIC)), backend)

    def test_colour_bars_are_the_static_knees(self) -> None:
        bars = [[721 if i >> c & 1 else 64 for c in range(3)] for i in range(8)]
        picture = from_pixels(np.repeat(bars, 4, axis=0), "GBR_10LE")
        narrow = "colorimetry=2:1:15:7"
        ours, static = (convert(e, picture, narrow).picture.pixels() for e in (DYNAMIC, STATIC))
        self.assertTrue(np.array_equal(ours, static))

    def test_bright_shots_keep_their_detail(self) -> None:
        for name, picture in [
            ("2 stops over", shoot(scene(1), 2)),
            ("3 stops over", shoot(scene(1), 3)),
            ("40% in sun", shoot(sunlit(scene(1)))),
        ]:
            static = contrast(picture.planes[0], lumas([picture], STATIC)[0])
            for backend in backends():
                dynamic = contrast(picture.planes[0], lumas([picture])[0])
                self.assertGreater(dynamic, 1.5 * static, f"{name}, {backend}")
            report(f"{name}: contrast {static:.2f} to {dynamic:.2f}")

    def test_every_curve_rises_from_black_and_stays_legal(self) -> None:
        for properties, peak in [
            ("", 984),
            ("method=scene-light", 984),
            ("method=gamma-adjusted reference-white=100 sdr-white=80 sdr-peak=109", 1019),
            ("method=simplified reference-white=400 sdr-white=100 sdr-peak=100", 940),
        ]:
            for fields in (HLG, PQ):
                shots = [shoot(scene(stops), stops) for stops in range(8)]
                out = lumas(shots, f"{DYNAMIC} {properties}", fields)
                self.assertTrue(np.all(out[:, -1, 0] == 64), properties)
                self.assertGreaterEqual(np.diff(out[:, -1]).min(), 0, properties)
                self.assertLessEqual(out.max(), peak, properties)

    def test_the_curve_has_no_threshold(self) -> None:
        """Each shot is seen alone, as the bright area grows by one column of 160."""
        strips = []
        for columns in range(48):
            light = np.full((HEIGHT, WIDTH), 0.18)
            light[:, : columns] = 3
            strips.append(curves([shoot(light)])[0])
        self.assertLess(largest_step(np.stack(strips)), swing(np.stack(strips)) / 10)

    def test_methods_with_their_own_curve_ignore_it(self) -> None:
        shots = [shoot(scene(1), 3)]
        for properties in ("method=bt2446a", "method=bt2446c", "method=cmg", "target=pq"):
            ours, static = (lumas(shots, f"{e} {properties}") for e in (DYNAMIC, STATIC))
            self.assertTrue(np.array_equal(ours, static), properties)


class Cuts(unittest.TestCase):
    def assert_settles(self, before: list[Picture], after: Picture) -> None:
        alone = lumas([after] * 3)
        self.assertTrue(np.array_equal(alone[0], alone[-1]))
        self.assertTrue(np.array_equal(lumas(before + [after] * 3)[-3:], alone))

    def test_the_first_frame_after_a_cut_is_final(self) -> None:
        shots = [shoot(scene(i), stops) for i, stops in enumerate([0, 3, 2, -2, 3])]
        shots += [shoot(sunlit(scene(9))), shoot(scene(0), 2.5)]
        for before in shots:
            for after in shots:
                self.assert_settles([before] * 8, after)

    def test_cuts_in_quick_succession(self) -> None:
        before = [shoot(scene(1))] * 8 + [shoot(scene(2), 3)] * 2 + [shoot(scene(3), 1)] * 2
        self.assert_settles(before, shoot(scene(4), 2))

    def test_a_cut_out_of_a_fast_pan(self) -> None:
        self.assert_settles(pan(scene(5, 4 * WIDTH), 20, 20, 0), shoot(scene(6), 3))

    def test_a_cut_to_a_like_shot_while_the_curve_is_held(self) -> None:
        before = [shoot(sunlit(scene(1)))] * 5 + [shoot(scene(1))] * 10
        for seed in range(2, 10):
            self.assert_settles(before, shoot(scene(seed)))

    def test_a_cut_between_black_bars(self) -> None:
        window = np.abs(np.arange(WIDTH) - WIDTH / 2) < WIDTH / 5
        self.assert_settles([shoot(scene(1) * window)] * 8, shoot(scene(2) * window, 4))


class Steadiness(unittest.TestCase):
    def test_noise_does_not_flicker(self) -> None:
        random, light = np.random.default_rng(2), scene(1)
        strips = curves([shoot(light, 2.5, random) for _ in range(75)])
        report(f"swing {swing(strips)}")
        self.assertLessEqual(swing(strips), 1)

    def test_a_pan_moves_the_curve_smoothly(self) -> None:
        for seed, speed in [(5, 2), (5, 12), (2, 20), (7, 20)]:
            strips = curves(pan(scene(seed, 11 * WIDTH), speed, 75, 2.5))
            report(f"{speed} pixels a frame: step {largest_step(strips)}, jolt {jolt(strips)}")
            self.assertLessEqual(jolt(strips), 2 + 1)  # rounding, and one code of its own

    def test_the_start_of_a_pan_is_no_cut(self) -> None:
        """The curve is being held when it starts, so starting afresh would show."""
        wide = scene(5, 2 * WIDTH)
        still = [shoot(sunlit(wide[:, :WIDTH]), 1)] * 5 + [shoot(wide[:, :WIDTH], 1)] * 10
        for speed in (1, 3, 12):
            self.assertEqual(swing(curves(still + pan(wide, speed, 10, 1))), 0, speed)

    def test_something_bright_that_comes_and_goes_does_not_pump(self) -> None:
        light = scene(1)
        shade, sun = shoot(light, 1), shoot(sunlit(light), 1)
        unsmoothed = swing(np.concatenate([curves([shade]), curves([sun])]))
        strips = curves(([shade] * 12 + [sun] * 13) * 8)
        report(f"rebound {rebound(strips)} against {unsmoothed}")
        self.assertEqual(rebound(strips), 0)
        self.assertGreater(swing(strips), unsmoothed / 2)

    def test_a_local_flash_leaves_the_rest_alone(self) -> None:
        light = scene(1)
        steady = [shoot(light, 2)] * 10
        strips = curves(steady + [shoot(sunlit(light), 2)] + steady)
        report(f"swing {swing(strips)}")
        self.assertLessEqual(swing(strips), 1)

    def test_a_full_flash_leaves_no_trace(self) -> None:
        """It comes while the curve is on the move, so starting afresh after it would show."""
        light = scene(1)
        frames = [shoot(light, 1)] * 10 + [shoot(sunlit(light), 1)] * 30
        flashes = [20, 23, 25, 27]
        flashed = [shoot(light, 5) if i in flashes else frame for i, frame in enumerate(frames)]
        trace = abs(np.delete(curves(flashed) - curves(frames), flashes, axis=0)).max()
        report(f"trace {trace}")
        self.assertLessEqual(trace, 1)

    def test_it_follows_the_sun_out_and_in(self) -> None:
        light = scene(1)
        stops = [*np.linspace(0, 3, 50), *[3] * 75, *np.linspace(3, 0, 50), *[0] * 325]
        pictures = {value: shoot(light, value) for value in set(stops)}
        strips = curves([pictures[value] for value in stops])
        moves = np.diff(strips[:, WIDTH * 3 // 4])
        report(f"step {largest_step(strips)} of {swing(strips)}")
        self.assertLess(largest_step(strips), swing(strips) / 30)
        self.assertTrue(np.all(moves[:124] <= 0) and np.all(moves[150:] >= 0))
        self.assertLessEqual(abs(strips[124] - curves([pictures[3]])[0]).max(), 1)
        self.assertTrue(np.array_equal(strips[-1], strips[0]))


class RealClips(unittest.TestCase):
    def test_the_curve_is_steady_and_clips_less(self) -> None:
        for name in ("hlg10-color-test.mp4", "hdr10-video-with-sdr-container.mp4"):
            source = (
                f"filesrc location={media(f'media/{name}')} ! qtdemux ! h265parse ! avdec_h265 ! "
                "videoscale method=nearest-neighbour ! video/x-raw,width=320,height=180"
            )
            static, dynamic = (
                np.stack([p.planes[0] for p in launch(f"{source} ! {element}", 25).pictures])
                for element in (STATIC, DYNAMIC)
            )
            darkening = (static - dynamic).mean(axis=(1, 2))
            before, after = np.mean(static > 896), np.mean(dynamic > 896)
            report(f"{name}: above 95%, {before:.1%} to {after:.1%}")
            self.assertLess(after, before)
            self.assertLess(abs(np.diff(darkening)).max(), 3)


if __name__ == "__main__":
    unittest.main(verbosity=2)
