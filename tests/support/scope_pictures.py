# SPDX-License-Identifier: LGPL-2.1-or-later
"""Draws pictures with hdrscope at 640x360, and finds things in them."""

import unittest
from collections.abc import Sequence

import numpy as np
import numpy.typing as npt
from harness import HLG, Codes, Picture, convert, flat, has_element, launch

Color = tuple[int, int, int]
Mask = npt.NDArray[np.bool_]

MODES = ("brightness", "waveform", "false-color", "zebra", "parade", "vectorscope", "cie", "quad")
SMALL = "width=640,height=360"
RGB_PQ = "colorimetry=1:1:14:7"
WHITE_LINE = (0xC8, 0x96, 0x1E)
HEADER = np.s_[:24]
VIEW = np.s_[24:336]
WAVEFORM = np.s_[46:330, 36:588]

needs_scope = unittest.skipUnless(has_element("hdrscope"), "built without Cairo")


def grey(code: int, width: int = 32, height: int = 18) -> Picture:
    return flat((code, 512, 512), width, height)


def draw(options: str, pictures: Picture | Sequence[Picture], fields: str = HLG) -> Codes:
    result = convert(f"hdrscope {options}", pictures, fields, f"format=RGB,{SMALL}")
    return result.picture.pixels()


def draw_source(source: str, options: str, size: str = SMALL) -> Codes:
    return launch(f"{source} ! hdrscope {options} ! video/x-raw,format=RGB,{size}").picture.pixels()


def where(pixels: Codes, color: Color) -> Mask:
    return np.array((pixels == color).all(axis=-1))


def trace(pixels: Codes, component: int = 1) -> Mask:
    """Where the waveform's plot has a trace of this colour: 0 is red."""
    plot = pixels[WAVEFORM]
    is_lit = plot[..., component] > np.delete(plot, component, -1).max(axis=-1) + 20
    return np.array(is_lit & ~where(plot, WHITE_LINE))


def traced_percent(rows: Mask, bottom: float = -8, top: float = 110) -> list[float]:
    return [top - (top - bottom) * (int(row) + 0.5) / len(rows) for row in np.flatnonzero(rows)]
