# SPDX-License-Identifier: LGPL-2.1-or-later
"""How good a down-mapping's SDR is: colour differences, and contours along ramps."""

from dataclasses import dataclass

import numpy as np
from harness import HLG, SDR, Picture, convert
from lut_peers import Floats, decode, encode

# BT.2087's matrix from BT.709 to BT.2020, BT.2100's to ICtCp, and BT.2124's scaling.
BT2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]])
LMS = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
ICTCP = np.array([[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]]) / 4096
ITP_SCALE = 720 * np.array([1, 0.5, 1])


def itp(sdr: Picture) -> Floats:
    """As a BT.1886 display of 100 cd/m2 with a black of 0 shows it."""
    light = 100 * np.maximum(decode(sdr, "sdr"), 0) ** 2.4
    power = (light @ BT2020.T @ LMS.T / 10000) ** (2610 / 16384)
    pq = ((3424 / 4096 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32)
    return np.asarray(pq @ ICTCP.T * ITP_SCALE, dtype=np.float64)


def colour_cube() -> Picture:
    """17x17x17 BT.709 colours, as 10-bit SDR."""
    return encode(np.stack(np.meshgrid(*[np.linspace(0, 1, 17)] * 3), axis=-1).reshape(-1, 3), "sdr")


def hlg_ramps(ends: Floats, n_steps: int) -> Picture:
    """A row from black to each of these R'G'B' colours, as 16-bit HLG."""
    rgb = ends[:, np.newaxis, :] * np.linspace(0, 1, n_steps)[:, np.newaxis]
    return encode(rgb, "hlg", 16)


@dataclass
class GamutFigures:
    step: float  # the largest step of luma along a ramp, in 10-bit codes
    fall: float  # the most that luma falls while a ramp rises
    mean_shift: float  # delta E ITP from gamut=clip, on colours that came from BT.709
    largest_shift: float


def measure_gamut(down: str) -> GamutFigures:
    """`down` describes elements from HLG to SDR. The ramps end at (1, a, b) and its rotations, with
    a and b in eighths."""
    eighths = np.linspace(0, 1, 9)
    ends = [np.roll((1, a, b), turn) for turn in range(3) for a in eighths for b in eighths]
    fine = f"format=Y444_16LE,{SDR}"
    luma = convert(down, hlg_ramps(np.array(ends), 877), HLG, fine).picture.planes[0] / 64

    inside = convert("hdrmap target=hlg", colour_cube(), SDR, "format=Y444_16LE").picture
    ours, clipped = (convert(d, inside, HLG, fine).picture for d in (down, "hdrmap target=sdr"))
    shift = np.linalg.norm(itp(ours) - itp(clipped), axis=-1)
    fall = np.maximum.accumulate(luma, axis=1) - luma
    return GamutFigures(np.abs(np.diff(luma)).max(), fall.max(), shift.mean(), shift.max())
