# SPDX-License-Identifier: LGPL-2.1-or-later
"""The installed presets, on pixel values."""

import itertools
import math
import os
import subprocess
import sys
import tempfile
import unittest

import numpy as np

from harness import HLG, PQ, SDR, convert, flat, from_pixels

# After the harness, which chooses the version.
from gi.repository import Gst

UP = ("sdr-camera", "graded-insert", "graphics")
DOWN = ("sdr-output-100", "sdr-output-203", "sdr-web")


def code(level: float) -> int:
    return round(64 + 876 * level)


def hlg_oetf(scene: float) -> float:
    """BT.2100 Table 5."""
    if scene <= 1 / 12:
        return math.sqrt(3 * scene)
    return 0.17883277 * math.log(12 * scene - 0.28466892) + 0.55991073


def hlg_code(luminance: float) -> int:
    return code(hlg_oetf((luminance / 1000) ** (1 / 1.2)))


def grey_through(words: str, luma: int, fields: str) -> int:
    pixel = convert(f"hdrmap {words}", flat((luma, 512, 512)), fields).picture.pixels()[0, 0]
    assert list(pixel[1:]) == [512, 512], pixel
    return int(pixel[0])


class Presets(unittest.TestCase):
    def test_the_list(self) -> None:
        element = Gst.ElementFactory.make("hdrmap")
        self.assertEqual(element.get_preset_names(), sorted([*UP, *DOWN, "sdr-live"]))

    def test_sdr_white_becomes_reference_white(self) -> None:
        for name in UP:
            self.assertEqual(grey_through(f"@preset={name}", 940, SDR), 721, name)
            self.assertEqual(grey_through(f"@preset={name} target=pq", 940, SDR), 573, name)

    def test_each_source_has_its_own_midtones(self) -> None:
        expected = {
            "sdr-camera": code(hlg_oetf(0.203 ** (1 / 1.2) * 0.5**2)),
            "graded-insert": hlg_code(203 * 0.5 ** (2.4 * 1.15)),
            "graphics": hlg_code(203 * 0.5**2.4),
        }
        self.assertEqual({name: grey_through(f"@preset={name}", 502, SDR) for name in UP}, expected)

    def test_each_output_has_its_own_midtones(self) -> None:
        light = 1000 * (1 / 12) ** 1.2 / 203  # 50% HLG
        expected = {
            "sdr-output-100": code(light ** (1 / 1.15 / 2.4)),
            "sdr-output-203": code(light ** (1 / 2.4)),
            "sdr-web": code(light ** (1 / 2.4)),
        }
        self.assertEqual({n: grey_through(f"@preset={n}", 502, HLG) for n in DOWN}, expected)

    def test_reference_white_in_the_outputs(self) -> None:
        whites = [grey_through(f"@preset={name}", 721, HLG) for name in DOWN]
        self.assertEqual(whites, [code(0.95), code(0.95), code(0.9)])

    def test_the_outputs_leave_sdr_as_sdr(self) -> None:
        for name in DOWN:
            self.assertEqual(grey_through(f"@preset={name}", 502, SDR), 502, name)

    def test_only_the_web_stays_in_the_nominal_range(self) -> None:
        colours = from_pixels(np.random.default_rng(1).integers(4, 1020, (64, 64, 3)))
        narrow_rgb = "format=GBR_10LE,colorimetry=2:1:5:1"
        for name, fields in itertools.product(DOWN, (HLG, PQ)):
            rgb = convert(f"hdrmap @preset={name}", colours, fields, narrow_rgb).picture.pixels()
            if name == "sdr-web":
                self.assertEqual((rgb.min(), rgb.max()), (64, 940))
            else:
                self.assertEqual(rgb.max(), code(1.05))

    def test_the_live_output_is_soft_and_legal(self) -> None:
        colours = from_pixels(np.random.default_rng(1).integers(4, 1020, (64, 64, 3)))
        for fields in (HLG, SDR):
            preset, typed = (
                convert(f"hdrmap {words}", colours, fields).picture.pixels()
                for words in ("@preset=sdr-live", "target=sdr gamut=soft legalize=r103")
            )
            np.testing.assert_array_equal(preset, typed)

    def test_no_preset_depends_on_the_one_before(self) -> None:
        def settings(*names: str) -> dict[str, object]:
            element = Gst.ElementFactory.make("hdrmap")
            for name in names:
                self.assertTrue(element.load_preset(name))
            names = element.get_property_names()
            return {n: element.get_property(n) for n in names if n not in ("name", "target")}

        for before, name in itertools.permutations(UP + DOWN, 2):
            self.assertEqual(settings(before, name), settings(name), (before, name))

    def test_a_saved_preset_serves_later_processes_beside_ours(self) -> None:
        start = "from harness import *; e = Gst.ElementFactory.make('hdrmap'); "
        save = start + "e.set_property('sdr-white', 85.0); assert e.save_preset('house')"
        use = start + "print(len(e.get_preset_names()), convert('hdrmap @preset=house', "
        use += "flat((721, 512, 512)), HLG).picture.planes[0][0, 0])"
        with tempfile.TemporaryDirectory() as home:
            environment = os.environ | {"XDG_DATA_HOME": home}
            subprocess.run([sys.executable, "-c", save], env=environment, check=True)
            printed = subprocess.check_output([sys.executable, "-c", use], env=environment)
        self.assertEqual(printed.split(), [b"8", str(code(0.85)).encode()])


if __name__ == "__main__":
    unittest.main(verbosity=2)
