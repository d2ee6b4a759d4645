# SPDX-License-Identifier: LGPL-2.1-or-later
"""Measures interlacefilter from outside, for its tests and for the plot in the manual."""

import numpy as np
import numpy.typing as npt
from harness import HLG, Codes, Picture, convert

MODES = ["vertical", "vertical-temporal", "motion-adaptive"]
INTERLACE = "interlace field-pattern=1:1 top-field-first=true"
# The stock interlacer refuses caps that lack the field.
PROGRESSIVE_HLG = f"{HLG},interlace-mode=progressive"
BLACK, WHITE = 64, 940

Floats = npt.NDArray[np.float64]


def grey(luma: npt.ArrayLike) -> Picture:
    codes = np.rint(np.asarray(luma)).astype(np.int64)
    return Picture("Y444_10LE", [codes, np.full_like(codes, 512), np.full_like(codes, 512)])


def lumas(description: str, frames: list[Picture]) -> Codes:
    """[frame, row, column] of what comes out."""
    result = convert(description, frames, PROGRESSIVE_HLG)
    assert not result.errors, result.errors
    return np.stack([picture.planes[0] for picture in result.pictures])


def gain(mode: str, vertical: npt.ArrayLike, temporal: float) -> Floats:
    """The gain on moving sine waves. Frequencies are fractions of half the sampling rate."""
    n, y = np.arange(10)[:, None, None], np.arange(72)[None, :, None]
    wave = np.cos(np.pi * (np.asarray(vertical) * y - temporal * n))
    out = lumas(f"interlacefilter mode={mode}", [grey(frame) for frame in 502 + 400 * wave])
    inner = np.s_[1:-1, 4:-4]
    found = ((out - 502) * wave)[inner].sum(axis=(0, 1)) / (400 * wave**2)[inner].sum(axis=(0, 1))
    return np.asarray(found, dtype=np.float64)


def line_fields(mode: str | None, row: int = 16) -> tuple[Codes, Codes]:
    """A column of each field, less black, of a still white line after the stock interlacer."""
    luma = np.full((32, 8), BLACK)
    luma[row] = WHITE
    description = f"interlacefilter mode={mode} ! {INTERLACE}" if mode else INTERLACE
    column = lumas(description, [grey(luma)] * 6)[1, :, 0] - BLACK
    return column[0::2], column[1::2]


def twitter(first: npt.ArrayLike, second: npt.ArrayLike) -> float:
    """The difference between two fields' totals, over their sum."""
    a, b = float(np.sum(first)), float(np.sum(second))
    return abs(a - b) / (a + b)
