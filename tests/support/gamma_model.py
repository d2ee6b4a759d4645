# SPDX-License-Identifier: LGPL-2.1-or-later
"""What hdrgamma should compute, in double precision and in the form that the standards print."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
from harness import Codes

Floats = npt.NDArray[np.float64]
Function = Callable[[Floats], Floats]

BT709_WEIGHTS = np.array([0.2126, 0.7152, 0.0722])
BT2020_WEIGHTS = np.array([0.2627, 0.6780, 0.0593])


def mirror(values: Floats, origin: float, side: Floats) -> Floats:
    return np.where(side < 0, 2 * origin - values, values)


@dataclass
class Curve:
    """The functions are for signals from `black` up, and light from `dark` up."""

    to_signal: Function
    to_light: Function
    black: float = 0
    dark: float = 0

    def encode(self, light: Floats) -> Floats:
        away = light - self.dark
        return mirror(self.to_signal(self.dark + abs(away)), self.black, away)

    def decode(self, signal: Floats) -> Floats:
        away = signal - self.black
        return mirror(self.to_light(self.black + abs(away)), self.dark, away)


def power(gamma: float) -> Curve:
    return Curve(lambda light: light ** (1 / gamma), lambda v: v**gamma)


def camera(alpha: float, beta: float, slope: float, exponent: float) -> Curve:
    def to_light(v: Floats) -> Floats:
        upper = np.maximum(((v + alpha - 1) / alpha) ** (1 / exponent), beta)
        return np.where(v < slope * beta, v / slope, upper)

    return Curve(lambda x: np.where(x < beta, slope * x, alpha * x**exponent - alpha + 1), to_light)


def logarithm(decades: float) -> Curve:
    def to_light(v: Floats) -> Floats:
        first = 1 / 255
        foot = v / first * 10 ** (decades * (first - 1))
        return np.where(v < first, foot, 10 ** (decades * (v - 1)))

    def to_signal(light: Floats) -> Floats:
        signal: Floats = 1 + np.log10(np.maximum(light, 10**-decades)) / decades
        return signal

    return Curve(to_signal, to_light)


def parametric(text: str) -> Curve:
    """BT.2100 Annex 2, equations 1 to 4."""
    given = [float(number) for number in text.split(",")]
    s, t, c, n, m, k, p, a, b = given + [1, given[4], 1, 0][len(given) - 5 :]

    def to_signal(light: Floats) -> Floats:
        raised = np.maximum((light - b) / a, 0) ** n
        v = (s * raised + c) / (raised + s * t) + m
        unreached = (raised + s * t) * s * t <= 0
        return np.where(unreached, 1e9, (v - m) * k + p)

    def to_light(signal: Floats) -> Floats:
        v = (signal - p) / k + m
        if s * t > 0:
            v = np.minimum(v, m + s - 1e-3 * (s - c / (s * t)))
        light: Floats = a * np.maximum((c - (v - m) * s * t) / (v - m - s), 0) ** (1 / n) + b
        return light

    return Curve(to_signal, to_light, float(to_signal(np.array(b))), b)


BT709 = camera(1.099, 0.018, 4.5, 0.45)
SRGB = camera(1.055, 0.0031308, 12.92, 1 / 2.4)
# By the number of the GstVideoTransferFunction.
TRANSFERS = {
    1: power(1),
    2: power(1.8),
    3: power(2),
    4: power(2.2),
    5: BT709,
    6: camera(1.1115, 0.0228, 4, 0.45),
    7: SRGB,
    8: power(2.8),
    9: logarithm(2),
    10: logarithm(2.5),
    12: power(2.19921875),
}


def compensate(source: Curve, target: Curve) -> Function:
    return lambda rgb: np.clip(target.encode(source.decode(rgb)), -0.25, 1.25)


def exchange(gamma: float, weights: Floats) -> Function:
    """BT.2408 Annex 11."""

    def apply(rgb: Floats) -> Floats:
        light = power(2.4).decode(rgb)
        luminance = np.maximum(abs(light) @ weights, 1e-30)[..., None]
        return power(2.4).encode(light * luminance ** (gamma - 1))

    return apply


def to_codes(rgb: Floats, depth: int, weights: Floats = BT709_WEIGHTS) -> Codes:
    """R'G'B' to narrow-range Y'CbCr."""
    y = rgb @ weights
    cb, cr = (rgb[..., 2] - y) / (2 - 2 * weights[2]), (rgb[..., 0] - y) / (2 - 2 * weights[0])
    step = 2 ** (depth - 8)
    exact = np.stack([219 * y + 16, 224 * cb + 128, 224 * cr + 128], axis=-1) * step
    codes: Codes = np.clip(np.floor(exact + 0.5), step, 255 * step - 1).astype(np.int64)
    return codes


def from_codes(codes: Codes, depth: int, weights: Floats = BT709_WEIGHTS) -> Floats:
    y, cb, cr = np.moveaxis((codes / 2 ** (depth - 8) - [16, 128, 128]) / [219, 224, 224], -1, 0)
    r, b = y + (2 - 2 * weights[0]) * cr, y + (2 - 2 * weights[2]) * cb
    g = (y - weights[0] * r - weights[2] * b) / weights[1]
    rgb: Floats = np.clip(np.stack([r, g, b], axis=-1), -0.25, 1.25)
    return rgb
