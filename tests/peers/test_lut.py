# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrlut against OpenColorIO, on random colours that reach beyond each table's domain."""

import unittest
from pathlib import Path

import numpy as np
from harness import backends, media
from lut_peers import FolderTest, decode, difference, encode, hdrlut, opencolorio, random_picture


def noise_rows(count: int) -> str:
    """Noise, so that a wrong node or a wrong tetrahedron is far off."""
    values = np.random.default_rng(count).uniform(-0.05, 1.05, (count, 3))
    return "".join(f"{r:.6f} {g:.6f} {b:.6f}\n" for r, g, b in values)


def shaper_rows(count: int, top: float) -> str:
    values = top * np.linspace(0, 1, count)[:, None] ** np.array([0.7, 1.1, 1.6])
    return "".join(f"{r:.6f} {g:.6f} {b:.6f}\n" for r, g, b in values)


DOMAIN = "DOMAIN_MIN -0.07 -0.1 0.05\nDOMAIN_MAX 1.09 0.9 1.3\n"
FILES = {
    "3D": "LUT_3D_SIZE 17\n" + noise_rows(17**3),
    "3D of two points": "LUT_3D_SIZE 2\n" + noise_rows(8),
    "3D with a domain": DOMAIN + "LUT_3D_SIZE 33\n" + noise_rows(33**3),
    "3D with an input range": "LUT_3D_SIZE 6\nLUT_3D_INPUT_RANGE -0.1 1.2\n" + noise_rows(6**3),
    "1D with a domain": DOMAIN + "LUT_1D_SIZE 100\n" + noise_rows(100),
    "1D of the largest size": "LUT_1D_SIZE 65536\n" + shaper_rows(65536, 1),
    "shaper": "LUT_1D_SIZE 1024\nLUT_1D_INPUT_RANGE -0.08 1.1\n"
    + "LUT_3D_SIZE 9\nLUT_3D_INPUT_RANGE 0 2\n"
    + shaper_rows(1024, 2)
    + noise_rows(9**3),
}


class AgainstOpenColorIO(FolderTest):
    def check(
        self,
        path: Path,
        source: str = "hlg",
        target: str = "sdr",
        scale: str = "nominal",
        interpolation: str = "tetrahedral",
    ) -> None:
        picture = random_picture(source, -0.12, 1.14)
        rgb = opencolorio(path, decode(picture, source), scale == "extended", interpolation)
        expected = encode(rgb, target)
        properties = f"target={target} interpolation={interpolation}"
        properties += f" input-scale={scale} output-scale={scale}"
        for backend in backends():
            with self.subTest(backend=backend):
                actual = hdrlut(path, properties, picture, source).picture
                self.assertLessEqual(difference(actual, expected), 1)
                self.assertGreater(np.mean(actual.pixels() == expected.pixels()), 0.99)

    def test_each_kind_of_file(self) -> None:
        path = self.folder / "a.cube"
        for name, text in FILES.items():
            path.write_text(text)
            with self.subTest(name):
                self.check(path, interpolation="trilinear")
                if "LUT_3D_SIZE" in text:
                    self.check(path)

    def test_published_luts(self) -> None:
        # Developed by NBCUniversal Media, LLC.
        self.check(media("luts/3-NBCU_HLG2SDR_DL_v1.2.cube"), scale="extended")
        self.check(media("luts/3-NBCU_HLG2SDR_DL_Adobe_v1.2.cube"))
        self.check(media("luts/7-NBCU-HLG2PQ-1000nit-VRT_v1_v1.2.cube"), "hlg", "pq", "extended")
        self.check(media("luts/1b-NBCU_SDR2HLG_DL_Type_I.cube"), "sdr", "hlg")


if __name__ == "__main__":
    unittest.main(verbosity=2)
