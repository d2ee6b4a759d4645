# SPDX-License-Identifier: LGPL-2.1-or-later
"""What the LUT tests share: R'G'B' through elements, and through OpenColorIO."""

import tempfile
import unittest
from pathlib import Path

import numpy as np
import numpy.typing as npt
from harness import Picture, Result, convert, from_pixels

Floats = npt.NDArray[np.float64]

KR_KB = {"sdr": (0.2126, 0.0722), "hlg": (0.2627, 0.0593), "pq": (0.2627, 0.0593)}
CAPS = {"sdr": "colorimetry=bt709", "hlg": "colorimetry=bt2100-hlg", "pq": "colorimetry=bt2100-pq"}
CODE_ZERO = np.array([64, 512, 512])
CODE_SCALE = np.array([876, 896, 896])


def _ycbcr_matrix(signal: str) -> Floats:
    kr, kb = KR_KB[signal]
    luma = np.array([kr, 1 - kr - kb, kb])
    red, _, blue = np.eye(3)
    return np.stack([luma, (blue - luma) / (2 - 2 * kb), (red - luma) / (2 - 2 * kr)])


def encode(rgb: Floats, signal: str, depth: int = 10) -> Picture:
    """R'G'B' to narrow-range 4:4:4 Y'CbCr."""
    unit = 2 ** (depth - 10)
    codes = rgb @ _ycbcr_matrix(signal).T * CODE_SCALE + CODE_ZERO
    return from_pixels(np.clip(np.rint(unit * codes), 4 * unit, 1019 * unit), f"Y444_{depth}LE")


def decode(picture: Picture, signal: str) -> Floats:
    depth = int(picture.format.removeprefix("Y444_").removesuffix("LE"))
    ycbcr = (picture.pixels() / 2 ** (depth - 10) - CODE_ZERO) / CODE_SCALE
    return np.asarray(ycbcr @ np.linalg.inv(_ycbcr_matrix(signal)).T, dtype=np.float64)


def random_picture(signal: str, low: float, high: float) -> Picture:
    return encode(np.random.default_rng(2408).uniform(low, high, (64, 256, 3)), signal)


def difference(a: Picture, b: Picture) -> int:
    return int(np.abs(a.pixels() - b.pixels()).max())


def hdrlut(path: Path, properties: str, pictures: Picture | list[Picture], signal: str) -> Result:
    return convert(f'hdrlut location="{path}" {properties}', pictures, CAPS[signal])


def opencolorio(
    path: Path, rgb: Floats, extended: bool = False, interpolation: str = "tetrahedral"
) -> Floats:
    try:
        import PyOpenColorIO as ocio
    except ImportError:
        raise unittest.SkipTest("PyOpenColorIO is not installed") from None

    methods = {"tetrahedral": ocio.INTERP_TETRAHEDRAL, "trilinear": ocio.INTERP_LINEAR}
    ocio.ClearAllCaches()
    transform = ocio.FileTransform(str(path), interpolation=methods[interpolation])
    processor = ocio.Config.CreateRaw().getProcessor(transform)
    values = np.ascontiguousarray((64 + 876 * rgb) / 1023 if extended else rgb, dtype=np.float32)
    processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_NONE).applyRGB(values)
    result = values.astype(np.float64)
    return (1023 * result - 64) / 876 if extended else result


class FolderTest(unittest.TestCase):
    """Gives each test an empty folder."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
