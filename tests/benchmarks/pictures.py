# SPDX-License-Identifier: LGPL-2.1-or-later
"""The benchmark's pictures and LUTs. They are seeded, so every run sees the same ones."""

from dataclasses import dataclass
from enum import Enum
from functools import cache
from pathlib import Path

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float64]

TINY, HD, UHD, EIGHT_K = (16, 16), (1920, 1080), (3840, 2160), (7680, 4320)
PLANAR = "I422_10LE"
COLORIMETRY = {"sdr": "bt709", "hlg": "bt2100-hlg", "pq": "bt2100-pq"}


class Content(Enum):
    DETAILED = "detailed"
    BLACK = "black"
    NOISE = "noise"
    SUB_BLACK = "sub-black"


@dataclass(frozen=True)
class Source:
    signal: str = "hlg"
    content: Content = Content.DETAILED
    size: tuple[int, int] = UHD
    format: str = PLANAR
    pan: int = 0  # pixels by which the picture has moved sideways
    is_interlaced: bool = False  # 25 frames a second, where progressive pictures have 50

    @property
    def n_pixels(self) -> int:
        return self.size[0] * self.size[1]

    @property
    def caps(self) -> str:
        scan = "framerate=50/1,interlace-mode=progressive"
        if self.is_interlaced:
            scan = "framerate=25/1,interlace-mode=interleaved,field-order=top-field-first"
        return (
            f"video/x-raw,format={self.format},width={self.size[0]},height={self.size[1]},"
            f"{scan},colorimetry={COLORIMETRY[self.signal]}"
        )


def _clouds(random: np.random.Generator, slope: float) -> Floats:
    """An HD field of unit deviation whose spectrum falls as frequency^-slope, like a photo's."""
    width, height = HD
    frequency = np.hypot(*np.meshgrid(np.fft.rfftfreq(width, 1), np.fft.fftfreq(height, 1)))
    frequency[0, 0] = np.inf
    phase = np.exp(2j * np.pi * random.random(frequency.shape))
    field = np.fft.irfft2(phase / frequency**slope, (height, width))
    return np.asarray(field / field.std())


@cache
def _rgb(content: Content) -> Floats:
    """R'G'B' at HD, as [component, row, column]."""
    random = np.random.default_rng(2100)
    shape = (3, HD[1], HD[0])
    if content is Content.BLACK:
        return np.zeros(shape)
    if content is Content.NOISE:
        return random.random(shape)
    if content is Content.SUB_BLACK:
        return random.uniform(-0.06, 0, shape)
    grey = 0.45 + 0.2 * _clouds(random, 1.2)
    colour = np.stack([0.1 * _clouds(random, 1.5) for _ in range(3)])
    grain = random.normal(0, 0.005, shape)
    return np.asarray(np.clip(grey + colour + grain, -0.02, 1.05))


def planar_hlg(source: Source) -> bytes:
    """An I422_10LE frame. Larger sizes repeat the HD picture, so that all have the same detail."""
    red, green, blue = np.roll(_rgb(source.content), source.pan, axis=2)
    luma = 0.2627 * red + 0.6780 * green + 0.0593 * blue
    cb, cr = (blue - luma)[:, ::2] / 1.8814, (red - luma)[:, ::2] / 1.4746
    width, height = source.size
    repeats = (-(-height // HD[1]), -(-width // HD[0]))
    planes = ((64 + 876 * luma, width), (512 + 896 * cb, width // 2), (512 + 896 * cr, width // 2))
    return b"".join(
        np.tile(np.rint(plane).astype("<u2"), repeats)[:height, :plane_width].tobytes()
        for plane, plane_width in planes
    )


def graphic_rgba(source: Source, cover: float) -> bytes:
    """A full-frame graphic that is clear but for a band near the bottom, `cover` of its height.
    The band has detail in its fill and in its key."""
    width, height = source.size
    rgb = np.roll(_rgb(Content.DETAILED), source.pan, axis=2)
    hd = np.rint(255 * np.clip([*rgb, 0.4 + rgb[1]], 0, 1)).astype(np.uint8)
    n_rows = round(cover * height)
    top = (height - n_rows) * 15 // 16
    frame = np.zeros((height, width, 4), np.uint8)
    band = np.tile(np.moveaxis(hd, 0, -1), (-(-n_rows // HD[1]), -(-width // HD[0]), 1))
    frame[top : top + n_rows] = band[:n_rows, :width]
    return frame.tobytes()


def write_lut(path: Path, size: int) -> None:
    """A smooth table that mixes the components. Its values do not affect the speed."""
    blue, green, red = np.meshgrid(*[np.linspace(0, 1, size)] * 3, indexing="ij")
    nodes = np.stack([red, green, blue], axis=-1).reshape(-1, 3)
    values = (0.8 * nodes + 0.2 * nodes.mean(axis=1, keepdims=True)) ** 0.8
    lines = ("%.6f %.6f %.6f\n" * len(values)) % tuple(values.ravel().tolist())
    path.write_text(f"LUT_3D_SIZE {size}\n{lines}")
