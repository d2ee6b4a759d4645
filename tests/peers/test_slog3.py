# SPDX-License-Identifier: LGPL-2.1-or-later
"""S-Log3 input, against its published codes and OpenColorIO's built-in Sony transforms."""

import os
import subprocess
import unittest
from pathlib import Path

import numpy as np
from harness import HLG, SDR, backends, convert, flat, from_pixels, has_element
from lut_peers import Floats, FolderTest, decode, random_picture

# After the harness, which chooses the version.
from gi.repository import Gst

TOOL = Path(os.environ["GST_HDR_BUILD_DIR"]) / "programs" / "gst-hdr-cube"
WHITE = 0.203 ** (1 / 1.2)  # HLG's scene light at reference white
# ITU-R BT.2020, from XYZ.
BT2020 = [
    [1.7166512, -0.3556708, -0.2533663],
    [-0.6666844, 1.6164812, 0.0157685],
    [0.0176399, -0.0427706, 0.9421031],
]


def opencolorio(gamut: str, signal: Floats) -> Floats:
    """From codes over 1023 to reflectance on BT.2020 primaries, by way of ACES."""
    try:
        import PyOpenColorIO as ocio
    except ImportError:
        raise unittest.SkipTest("PyOpenColorIO is not installed") from None

    to_aces = ocio.BuiltinTransform(f"SONY_SLOG3-{gamut}_to_ACES2065-1")
    values = np.ascontiguousarray(signal, dtype=np.float32)
    processor = ocio.Config.CreateRaw().getProcessor(to_aces)
    processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_NONE).applyRGB(values)
    return np.asarray(values @ (BT2020 @ xyz_from_aces()).T)


def xyz_from_aces() -> Floats:
    """SMPTE ST 2065-1, and back to D65 by CAT02, which is how Sony's transforms left it."""
    ap0 = np.array(
        [[0.9525523959, 0, 0.0000936786], [0.3439664498, 0.7281660966, -0.0721325464], [0, 0, 1.0088251844]]
    )
    cones = np.array([[0.7328, 0.4296, -0.1624], [-0.7036, 1.6975, 0.0061], [0.003, 0.0136, 0.9834]])
    d65 = np.array([0.3127, 0.3290, 0.3583]) / 0.3290
    gains = np.diag((cones @ d65) / (cones @ ap0.sum(axis=1)))
    return np.asarray(np.linalg.inv(cones) @ gains @ cones @ ap0)


def hlg_oetf(scene: Floats) -> Floats:
    upper = 0.17883277 * np.log(np.maximum(12 * scene, 1) - 0.28466892) + 0.55991073
    return np.asarray(np.where(scene <= 1 / 12, np.sqrt(3 * scene), upper))


class SLog3(FolderTest):
    def test_the_published_greys_in_either_range(self) -> None:
        greys = from_pixels([(code, 512, 512) for code in (95, 420, 598)])
        for fields in ["", SDR, HLG, "colorimetry=(string)1:3:0:0"]:
            result = convert("hdrmap input=slog3 target=hlg", greys, fields)
            self.assertEqual(result.warnings, [])
            self.assertEqual(result.caps.get_string("colorimetry"), "bt2100-hlg")
            self.assertEqual(list(result.picture.planes[0][0]), [64, 395, 703], fields)

    def test_against_opencolorio(self) -> None:
        codes = np.random.default_rng(3).integers(95, 740, (128, 256, 3))
        for ours, theirs in [("s-gamut3", "SGAMUT3"), ("S-Gamut3.Cine", "SGAMUT3.CINE")]:
            light = opencolorio(theirs, codes / 1023)
            expected = 64 + 876 * hlg_oetf(WHITE * np.maximum(light, 0))
            # Near zero, HLG's curve is too steep for OpenColorIO's single precision.
            is_clear = (np.abs(light) > 1e-3) & (expected < 1019)
            words = f"hdrmap input=slog3 input-primaries={ours} target=hlg input-range=full"
            output = "format=GBR_12LE,colorimetry=(string)2:1:15:7"
            for backend in backends():
                hlg = convert(words, from_pixels(codes, "GBR_10LE"), "", output).picture.pixels() / 4
                self.assertGreater(is_clear.mean(), 0.9)
                self.assertLess(np.abs(hlg - expected)[is_clear].max(), 0.25, (ours, backend))

    def test_the_meter_reads_the_card_as_an_hlg_display_shows_it(self) -> None:
        card = flat((420, 512, 512))
        result = convert("hdrmeter input=slog3 interval=0", card, SDR)
        self.assertAlmostEqual(result.messages[0].get_value("mean"), 203 * 0.18**1.2, delta=0.03)
        np.testing.assert_array_equal(result.picture.planes, card.planes)

    def test_other_elements_refuse_it(self) -> None:
        others = "hdrtranscode hdrgamma hdrpaint hdrlut hdrscale hdrpngenc hdrexrenc interlacefilter"
        (self.folder / "1.cube").write_text("LUT_1D_SIZE 2\n0 0 0\n1 1 1\n")
        for name in filter(has_element, others.split()):
            file = f"location={self.folder}/1.cube" if name == "hdrlut" else ""
            result = convert(f"{name} {file} input=slog3", flat((420, 512, 512)), HLG)
            self.assertEqual(result.pictures, [], name)
            self.assertIn("hdrmap input=slog3", result.errors[0], name)

    def test_nothing_puts_it_out(self) -> None:
        for words in ["hdrmap target=slog3", "hdrlut target=slog3", "hdrbars signal=slog3"]:
            with self.assertRaisesRegex(Exception, "could not set property"):
                Gst.parse_launch(words)


@unittest.skipUnless(TOOL.exists(), "this build has no tools")
class Baking(FolderTest):
    def test_the_new_controls_bake(self) -> None:
        path = self.folder / "baked.cube"
        for signal, target, words in [
            ("slog3", "hlg", "hdrmap target=hlg"),
            ("slog3", "sdr", "hdrmap input-primaries=s-gamut3-cine gamut=soft"),
            ("hlg", "hlg", "hdrpaint exposure=0.5 black=2 contrast=1.1 saturation=0.8 blue-gain=1.2"),
            ("hlg", "sdr", "hdrmap method=bt2446c gamut=soft legalize=nominal"),
            ("sdr", "sdr", "hdrgamma exchange=203-to-100 exchange-key=max-rgb exchange-gamma=1.15"),
        ]:
            command = [str(TOOL), "--input", signal, "--size=65", "-o", str(path), *words.split()]
            subprocess.run(command, check=True, capture_output=True)
            kind, fields = ("sdr", SDR) if signal == "sdr" else ("hlg", HLG)
            picture = random_picture(kind, 0.2, 0.6 if signal == "slog3" else 1)
            baked = convert(f"hdrlut location={path} target={target}", picture, fields)
            direct = convert(f"{words} input={signal}", picture, fields).picture
            self.assertEqual(baked.warnings, [])
            error = 876 * np.abs(decode(baked.picture, target) - decode(direct, target))
            self.assertLess(error.mean(), 1, words)


if __name__ == "__main__":
    unittest.main(verbosity=2)
