# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrgamma's pixel values on every back end, against a double-precision model and zimg."""

import unittest
from collections.abc import Iterator
from dataclasses import dataclass, field

import gamma_model as model
import numpy as np
from gamma_model import BT709, TRANSFERS, Floats, compensate, exchange, parametric, power
from harness import SDR, SDR_2020, Codes, backends, convert, ffmpeg, from_pixels

SAMPLE = "1,0.2701,-0.0729,0.4623,0.2701"
PARAMETRIC = [
    SAMPLE,
    SAMPLE + ",0.9,0.3,1.2,0.001",  # normalised
    "1,0.25,0,0.7,0",  # infinite light at a signal of 1
    "1.5,0.3333,0,0.15,0",  # a steep power
    "-2,1.5,0,0.5,0",  # infinite signal at finite light
]


@dataclass
class Case:
    properties: str
    function: model.Function
    fields: str = SDR
    output: str = ""
    keeps_black: bool = True
    weights: Floats = field(default_factory=lambda: model.BT709_WEIGHTS)

    def run(self, codes: Codes, depth: int) -> Codes:
        picture = from_pixels(codes, f"Y444_{depth}LE")
        result = convert(f"hdrgamma {self.properties}", picture, self.fields, self.output)
        return result.picture.pixels()

    def expect(self, codes: Codes, depth: int) -> Codes:
        rgb = self.function(model.from_codes(codes, depth, self.weights))
        return model.to_codes(rgb, depth, self.weights)


def cases() -> Iterator[Case]:
    for number, curve in TRANSFERS.items():
        if curve is not BT709:
            tag = f"colorimetry=2:3:{number}:1"
            yield Case("", compensate(curve, BT709), tag)
            yield Case("", compensate(BT709, curve), output=tag)
    for source, target in [(2.8, 2.2), (2.2, 2.4), (1, 4), (4, 1), (3.5, 2.6)]:
        properties = f"source-gamma={source} target-gamma={target}"
        yield Case(properties, compensate(power(source), power(target)))
    yield Case("source-gamma=0.4", compensate(power(2.5), BT709))
    yield Case("source-curve=srgb target-gamma=2.4", compensate(model.SRGB, power(2.4)))
    for text in PARAMETRIC:
        curve = parametric(text)
        plain = curve.black == 0
        yield Case(f'source-curve="{text}"', compensate(curve, BT709), keeps_black=plain)
        yield Case(f'target-curve="{text}"', compensate(BT709, curve), keeps_black=plain)
    yield Case(
        f'source-curve="{SAMPLE}" target-curve="{PARAMETRIC[2]}"',
        compensate(parametric(SAMPLE), parametric(PARAMETRIC[2])),
        keeps_black=False,
    )
    for name, gamma in [("203-to-100", 1 / 1.08), ("100-to-203", 1.08)]:
        for fields, weights in [(SDR, model.BT709_WEIGHTS), (SDR_2020, model.BT2020_WEIGHTS)]:
            yield Case(f"exchange={name}", exchange(gamma, weights), fields, weights=weights)
    first, second = compensate(power(2.8), BT709), exchange(1.08, model.BT709_WEIGHTS)
    yield Case("source-gamma=2.8 exchange=100-to-203", lambda rgb: second(first(rgb)))


def colours() -> Floats:
    """From -7% to 109%: a third anywhere, a third dark, a third near grey."""
    random = np.random.default_rng(272)
    shape = (4096, 3)
    anywhere, dark = random.uniform(-0.07, 1.09, shape), random.uniform(-0.02, 0.15, shape)
    greyish = random.uniform(0, 1, (shape[0], 1)) + random.uniform(-0.05, 0.05, shape)
    return np.stack([anywhere, dark, greyish])


def grey_ramp(depth: int) -> Codes:
    luma = np.arange(2 ** (depth - 8), 255 * 2 ** (depth - 8))
    neutral = np.full_like(luma, 2 ** (depth - 1))
    ramp: Codes = np.stack([luma, neutral, neutral], axis=-1)[None]
    return ramp


def grey(properties: str, signal: float, fields: str = SDR) -> float:
    code = round((219 * signal + 16) * 256)
    picture = from_pixels([[code, 32768, 32768]], "Y444_16LE")
    out = convert(f"hdrgamma {properties}", picture, fields).picture.pixels()
    return float((out[0, 0, 0] / 256 - 16) / 219)


class Accuracy(unittest.TestCase):
    def each(self) -> Iterator[Case]:
        for backend in backends():
            for case in cases():
                self.context = f"{backend}: {case.properties} {case.fields} {case.output}"
                yield case

    def test_colours_match_the_model(self) -> None:
        rgb = colours()
        for case in self.each():
            for depth, within_one in [(10, 0.999), (12, 0.995)]:
                codes = model.to_codes(rgb, depth, case.weights)
                error = abs(case.run(codes, depth) - case.expect(codes, depth))
                with self.subTest(self.context, depth=depth):
                    self.assertGreaterEqual(np.mean(error.max(axis=-1) <= 1), within_one)
                    if depth == 10:
                        self.assertGreaterEqual(np.mean(error == 0), 0.95)
                        self.assertLessEqual(error.max(), 1)

    def test_greys_stay_neutral_and_in_order(self) -> None:
        ramp = grey_ramp(12)
        for case in self.each():
            out = case.run(ramp, 12)[0]
            with self.subTest(self.context):
                self.assertTrue(np.all(out[:, 1:] == 2048))
                self.assertGreaterEqual(np.diff(out[:, 0]).min(), 0)
                self.assertLessEqual(abs(out - case.expect(ramp, 12)[0]).max(), 1)
                if case.keeps_black:
                    self.assertEqual(out[ramp[0, :, 0] == 256, 0], 256)


class Standards(unittest.TestCase):
    def test_the_default_target_is_the_bt709_curve(self) -> None:
        for light, signal in [(0.01, 0.045), (0.18, 0.4090), (0.5, 0.7055), (1, 1)]:
            self.assertAlmostEqual(grey("source-gamma=1", light), signal, delta=1e-4)

    def test_annex_2_sample_parameters(self) -> None:
        for light, signal in [(0, 0.0002), (0.18, 0.7955), (1, 1)]:
            self.assertAlmostEqual(
                grey(f'source-gamma=1 target-curve="{SAMPLE}"', light), signal, delta=1e-4
            )
            self.assertAlmostEqual(
                grey(f'source-curve="{SAMPLE}" target-gamma=1', signal), light, delta=5e-4
            )

    def test_annex_11_keeps_a_shadow_of_a_fiftieth_of_a_nit(self) -> None:
        at_203, at_100 = (0.02 / 203) ** (1 / 2.4), (0.02 / 100) ** (1 / 2.4)
        # The Report rounds the gamma from 1.083 to 1.08.
        self.assertAlmostEqual(100 * grey("exchange=203-to-100", at_203) ** 2.4, 0.02, delta=6e-4)
        self.assertAlmostEqual(203 * grey("exchange=100-to-203", at_100) ** 2.4, 0.02, delta=6e-4)

    def test_annex_11_there_and_back(self) -> None:
        codes = model.to_codes(np.clip(colours(), 0, 1), 12)
        chain = "hdrgamma exchange=203-to-100 ! hdrgamma exchange=100-to-203"
        back = convert(chain, from_pixels(codes, "Y444_12LE"), SDR).picture.pixels()
        self.assertLessEqual(abs(back - codes).max(), 1)

    def test_zimg_agrees(self) -> None:
        ramp = np.repeat(np.arange(1024)[:, None], 3, axis=1)
        picture = from_pixels(ramp, "GBR_10LE")
        for number, name in [(4, "bt470m"), (8, "bt470bg"), (1, "linear")]:
            ours = convert("hdrgamma target-curve=srgb", picture, f"colorimetry=1:1:{number}:1")
            zscale = f"zscale=tin={name}:t=iec61966-2-1:pin=709:p=709:agamma=0"
            theirs = ffmpeg(picture, "gbrp10le", zscale)
            self.assertLessEqual(abs(ours.picture.pixels() - theirs.pixels()).max(), 1, name)


if __name__ == "__main__":
    unittest.main(verbosity=2)
