#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Derives the numbers in the formulas of the ORC and AVX2 kernels. Needs NumPy.

    gst/core/kernels/fit-formulas.py | clang-format > gst/core/kernels/formulas.h
"""

from dataclasses import dataclass

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float64]

# BT.2100 Tables 4 and 5
M1, M2, C1, C2, C3 = 2610 / 16384, 2523 / 32, 3424 / 4096, 2413 / 128, 2392 / 128
HLG_A = 0.17883277

# As far as gst/core/recipe/curve.c takes the HLG curves.
HLG_TOP_SIGNAL, HLG_TOP_SCENE = 4 / 3, 64 / 12

# Points in 0..1, closer together at the ends.
GRID: Floats = (1 - np.cos(np.linspace(0, np.pi, 1500)[1:])) / 2


@dataclass
class Ratio:
    """x^lowest * above(x) / below(x), with the highest coefficient first."""

    above: Floats
    below: Floats
    error: float

    @property
    def scale(self) -> float:
        return float(self.above[0] / self.below[0])


def fit(x: Floats, y: Floats, weight: Floats, lowest: int, degrees: tuple[int, int]) -> Ratio:
    """Least squares, reweighted until the largest weighted error is least (Lawson's method)."""
    above_terms = [x**k for k in range(degrees[0], lowest - 1, -1)]
    terms = np.stack(above_terms + [-y * x**k for k in range(degrees[1], 0, -1)], axis=1)
    divisor, emphasis = np.ones_like(x), np.ones_like(x)
    best = Ratio(x, x, np.inf)
    for attempt in range(300):
        row_weight = weight * np.sqrt(emphasis) / abs(divisor)
        rows = terms * row_weight[:, None]
        norms = np.linalg.norm(rows, axis=0)
        solution = np.linalg.lstsq(rows / norms, y * row_weight, rcond=None)[0] / norms
        above, below = solution[: len(above_terms)], np.append(solution[len(above_terms) :], 1)
        divisor = np.polyval(below, x)
        errors = weight * abs(x**lowest * np.polyval(above, x) / divisor - y)
        if errors.max() < best.error and divisor.min() > 0:
            best = Ratio(above, below, float(errors.max()))
        if attempt > 8:
            emphasis *= np.sqrt(errors / errors.max() + 1e-6)
            emphasis /= emphasis.max()
    return best


def literal(value: float) -> str:
    return f"{np.float32(value)!s}f"


def define(name: str, value: float) -> None:
    print(f"#define {name} ({literal(value)})")


def print_factors(name: str, polynomial: Floats) -> None:
    roots = sorted((root for root in np.roots(polynomial) if root.imag >= 0), key=abs)
    factors = (f"{{ {literal(-root.real)}, {literal(root.imag**2)} }}" for root in roots)
    print(f"static const HdrFactor {name}[] = {{ {', '.join(factors)} }};")


def print_terms(name: str, polynomial: Floats) -> None:
    """For Horner's rule, which takes fewer operations where there is a fused multiply-add."""
    print(f"static const float {name}[] = {{ {', '.join(map(literal, polynomial[::-1]))} }};")


def print_ratio(name: str, formula: str, ratio: Ratio, scale: float) -> None:
    print(f"\n/* {formula} {ratio.error:.1e}. */")
    define(f"{name.upper()}_SCALE", scale)
    print_factors(f"{name}_above", ratio.above)
    print_factors(f"{name}_below", ratio.below)


def pq_decode() -> None:
    t = GRID[GRID**4 > 3e-6]
    p = t ** (4 / M2)
    light = ((p - C1) / (C2 - C3 * p)) ** (1 / M1)
    ratio = fit(t, light**0.25, 4 * light**0.25 / np.sqrt(light + 2e-4), 1, (4, 4))
    formula = (
        "light = scale (t above / below)^4, with t = signal^(1/4).\n"
        " * The error, as a share of sqrt (light (light + 2 cd/m2)), is at most"
    )
    print_ratio("pq_decode", formula, ratio, ratio.scale**4)


def pq_decode_without_roots() -> None:
    signal = GRID[GRID > 1e-2] ** 2
    p = signal ** (1 / M2)
    light = ((p - C1) / (C2 - C3 * p)) ** (1 / M1)
    ratio = fit(signal, light**0.5 / signal, 2 * signal / np.sqrt(light + 2e-4), 0, (5, 5))
    print("\n/* light = (signal above / below)^2.")
    print(f" * From a signal of 1e-4, the error as above is at most {ratio.error:.1e}. */")
    print_terms("pq_decode_above_terms", ratio.above / ratio.below[0])
    print_terms("pq_decode_below_terms", ratio.below / ratio.below[0])


def pq_encode() -> None:
    # log2 (m) - (m - 1) is zero at both ends, so that the octaves join.
    m = 1 + GRID[:-1]
    arch = (m - 1) * (m - 2)
    rest = fit(m, (np.log2(m) - m + 1) / arch, abs(arch), 0, (2, 0))
    log2 = np.polyadd(np.polymul(rest.above, [1, -3, 2]), [1, -1])

    octaves = 44 * (GRID - 1)
    y = 2 ** (octaves * M1)
    signal = ((C1 + C2 * y) / (1 + C3 * y)) ** M2
    ratio = fit(octaves, signal**0.125, 8 * signal**0.875, 0, (3, 2))

    # Change the variable to v = unit (octaves + centre), which makes the quartic's first term 1 and
    # takes the middle term from the divisor.
    unit, centre = -1 / log2[0], ratio.below[1] / ratio.below[0] / 2
    octaves_of_v = np.poly1d([1 / unit, -centre])
    above, below = (np.poly1d(p)(octaves_of_v).coeffs for p in (ratio.above, ratio.below))
    line, remainder = np.polydiv(above / above[0], below / below[0])
    print("\n/* signal = scale (v + a + b (v + c) / (v^2 + d))^8,")
    print(" * with v = unit (log2 (light) + centre), clamped to its range.")
    print(f" * The error is at most {ratio.error:.1e}. */")
    define("PQ_ENCODE_SCALE", (above[0] / below[0]) ** 8)
    define("PQ_ENCODE_UNIT", unit)
    define("PQ_ENCODE_CENTRE", centre)
    define("PQ_ENCODE_MIN", unit * (octaves[0] + centre))
    define("PQ_ENCODE_MAX", unit * centre)
    define("PQ_ENCODE_A", line[1])
    define("PQ_ENCODE_B", remainder[0])
    define("PQ_ENCODE_C", remainder[1] / remainder[0])
    define("PQ_ENCODE_D", below[2] / below[0])
    print(f"\n/* -unit log2 (m) for m in 1..2. The error in log2 is at most {rest.error:.1e}. */")
    print_factors("log2_factors", log2)
    print("/* log2 (m) - (m - 1), likewise. */")
    print_terms("log2_arch_terms", np.polymul(rest.above, [1, -3, 2]))


def hlg_decode() -> None:
    signal = 0.5 + GRID[GRID > 1e-3] * (HLG_TOP_SIGNAL - 0.5)
    u = signal - 0.5
    thrice = HLG_A * np.expm1(u / HLG_A) + 0.25
    excess = thrice - signal**2
    y = (excess / u**2) ** 0.25
    weight = 4 * excess / y / thrice
    unit = fit(signal, y, weight, 0, (4, 0)).scale ** 0.25
    ratio = fit(unit * signal, y, weight, 0, (4, 0))
    print("\n/* Above the joint, 3 unit^2 scene = s^2 + (s - unit/2)^2 factors^4,")
    print(f" * with s = unit signal. The relative error is at most {ratio.error:.1e}. */")
    define("HLG_DECODE_UNIT", unit)
    define("HLG_DECODE_TOP", HLG_TOP_SIGNAL)
    print_factors("hlg_decode_factors", ratio.above)


def hlg_decode_by_squares() -> None:
    signal = 0.5 + GRID[GRID > 1e-3] * (HLG_TOP_SIGNAL - 0.5)
    thrice = HLG_A * np.expm1((signal - 0.5) / HLG_A) + 0.25
    root = np.sqrt(thrice - signal**2)

    def fit_with(drop: float) -> Ratio:
        y = np.sqrt(root + drop)
        return fit(signal, y, 4 * root * y / thrice, 0, (4, 0))

    drop = min(np.arange(0.3, 0.4, 0.002), key=lambda drop: fit_with(drop).error)
    ratio = fit_with(drop)
    # In this unit the quartic's first term is 1, so that Horner's rule starts with an addition.
    unit = ratio.above[0] ** (2 / 7)
    terms = ratio.above * np.sqrt(unit) / unit ** np.arange(4, -1, -1)
    assert (np.polyval(ratio.above, 0.499 - GRID) ** 2 < drop).all()
    print("\n/* 3 unit^2 scene = s |s| + max (terms^2 - drop, 0)^2, with s = unit signal.")
    print(f" * From a signal of -1/2, the relative error is at most {ratio.error:.1e}. */")
    define("HLG_SQUARES_UNIT", unit)
    define("HLG_SQUARES_DROP", unit * drop)
    print_terms("hlg_squares_terms", terms)


def hlg_encode() -> None:
    u = GRID * (np.sqrt(3 * HLG_TOP_SCENE) - 0.5)
    y = HLG_A * np.log1p((u + u * u) / HLG_A)
    scale = fit(u, y, np.ones_like(u), 1, (3, 3)).scale
    formula = (
        "signal = 1/2 + scale u above / below, with u = (sqrt (3 scene) - 1/2) / scale.\n"
        " * The error is at most"
    )
    print_ratio("hlg_encode", formula, fit(u / scale, y, np.ones_like(u), 1, (3, 3)), scale)


def exp2() -> None:
    ratio = fit(1 + GRID, 2**GRID, 2**-GRID, 0, (4, 0))
    print(f"\n/* 2^(m - 1) for m in 1..2. The relative error is at most {ratio.error:.1e}. */")
    define("EXP2_SCALE", ratio.scale)
    print_factors("exp2_factors", ratio.above)


if __name__ == "__main__":
    print("/* SPDX-License-Identifier: LGPL-2.1-or-later */")
    print("/* Written by fit-formulas.py. The errors are the formulas', before any rounding.")
    print(" * Terms start with the constant. */")
    print("#pragma once\n\n/* (x + shift), or with a lift, (x + shift)^2 + lift. */")
    print("typedef struct { float shift, lift; } HdrFactor;")
    for print_curve in (
        pq_decode,
        pq_decode_without_roots,
        pq_encode,
        hlg_decode,
        hlg_decode_by_squares,
        hlg_encode,
        exp2,
    ):
        print_curve()
