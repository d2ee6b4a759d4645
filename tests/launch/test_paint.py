# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrpaint's controls, each against what it promises."""

import unittest

import numpy as np
from harness import HLG, PQ, SDR, Picture, convert, flat, from_pixels, launch
from lut_peers import CAPS, KR_KB, Floats, decode, encode

# After the harness, which chooses the version.
from gi.repository import Gst

EVERYTHING = "exposure=0.3 red-gain=1.1 blue-gain=0.9 black=2 contrast=1.2 saturation=1.3 hue=8"
# BT.2408 Table 1, in codes: an 18% card and reference white.
CARD = {"sdr": 436, "hlg": 395, "pq": 397}
WHITE = {"sdr": 940, "hlg": 721, "pq": 573}


def linear(rgb: Floats, signal: str) -> Floats:
    """BT.1886, and BT.2100 Tables 4 and 5. Negative signal gives no light."""
    e = np.maximum(rgb, 0)
    if signal == "hlg":
        upper = (np.exp((e - 0.55991073) / 0.17883277) + 0.28466892) / 12
        return np.asarray(np.where(e <= 0.5, e * e / 3, upper))
    if signal == "pq":
        p = e ** (32 / 2523)
        return np.asarray((np.maximum(p - 107 / 128, 0) * 128 / (2413 - 2392 * p)) ** (16384 / 2610))
    return np.asarray(e**2.4)


def luminance(light: Floats, signal: str) -> Floats:
    kr, kb = KR_KB[signal]
    return np.asarray(light @ [kr, 1 - kr - kb, kb])


def colours(signal: str) -> Picture:
    return encode(np.random.default_rng(14).uniform(0.15, 0.55, (8, 64, 3)), signal, 16)


def lights(controls: str, signal: str) -> tuple[Floats, Floats]:
    """Before and after."""
    before = colours(signal)
    after = convert(f"hdrpaint {controls}", before, CAPS[signal]).picture
    return linear(decode(before, signal), signal), linear(decode(after, signal), signal)


def grey(controls: str, code: int, signal: str) -> int:
    result = convert(f"hdrpaint {controls}", flat((code, 512, 512)), CAPS[signal])
    pixel = result.picture.pixels()[0, 0]
    assert list(pixel[1:]) == [512, 512] and not result.warnings
    return int(pixel[0])


class Controls(unittest.TestCase):
    def test_exposure_and_gains_multiply_light(self) -> None:
        for signal in CAPS:
            before, after = lights("exposure=1 red-gain=0.5 blue-gain=1.25", signal)
            np.testing.assert_allclose(after, before * [1, 2, 2.5], rtol=3e-3, err_msg=signal)

    def test_black_lands_on_its_level_and_leaves_white(self) -> None:
        for signal, white in WHITE.items():
            for black, code in [(5, 108), (-2, 46)]:
                self.assertEqual(grey(f"black={black}", 64, signal), code)
                self.assertEqual(grey(f"black={black}", white, signal), white)

    def test_contrast_turns_about_the_card_and_keeps_chromaticity(self) -> None:
        for signal, card in CARD.items():
            self.assertEqual(grey("contrast=1.5", card, signal), card, signal)
            before, after = lights("contrast=1.5", signal)
            ratio = luminance(before, signal) / linear(np.array((card - 64) / 876), signal)
            expected = before * np.sqrt(ratio)[..., np.newaxis]
            np.testing.assert_allclose(after, expected, rtol=5e-3, err_msg=signal)

    def test_saturation_and_hue_keep_luminance_even_at_the_edge_of_the_gamut(self) -> None:
        for signal in CAPS:
            for controls in ["saturation=0", "saturation=0.5", "saturation=3", "hue=40", "hue=180"]:
                before, after = (luminance(light, signal) for light in lights(controls, signal))
                np.testing.assert_allclose(after, before, rtol=3e-3, err_msg=signal + controls)

    def test_no_saturation_is_grey(self) -> None:
        for signal, fields in CAPS.items():
            picture = convert("hdrpaint saturation=0", colours(signal), fields).picture
            self.assertTrue((picture.pixels()[..., 1:] == 32768).all(), signal)

    def test_hue_turns_red_towards_yellow(self) -> None:
        pink = encode(np.array([[0.7, 0.5, 0.5]]), "sdr")
        _, green, blue = decode(convert("hdrpaint hue=20", pink, SDR).picture, "sdr")[0, 0]
        self.assertGreater(green, blue + 0.05)


class Stream(unittest.TestCase):
    def test_defaults_and_bypass_pass_the_very_buffer(self) -> None:
        for controls in ["", f"{EVERYTHING} bypass=true"]:
            pipeline = Gst.parse_launch(
                f"hdrbars num-buffers=1 ! tee name=t ! queue ! hdrpaint {controls} ! appsink name=a "
                "t. ! queue ! appsink name=b"
            )
            pipeline.set_state(Gst.State.PLAYING)
            samples = [pipeline.get_by_name(name).emit("pull-sample") for name in "ab"]
            pipeline.set_state(Gst.State.NULL)
            # A boxed value hashes as its address.
            self.assertEqual(*(hash(sample.get_buffer()) for sample in samples))

    def test_the_signal_stays_what_it_was(self) -> None:
        mastering = "mastering-display-info=35400:14600:8500:39850:6550:2300:15635:16450:40000000:1"
        others = ["bt601", "bt2020", "1:3:5:1", "2:6:14:11", "2:4:7:1"]
        for fields in [SDR, HLG, f"{PQ},{mastering}", *(f"colorimetry=(string){c}" for c in others)]:
            picture = flat((500, 400, 600))
            result = convert(f"hdrpaint {EVERYTHING}", picture, fields)
            self.assertEqual(result.warnings, [])
            self.assertTrue(result.caps.is_subset(picture.caps(fields).get_structure(0)), fields)

    def test_unnamed_primaries_are_kept(self) -> None:
        picture = from_pixels([(500, 400, 600)])
        words = "hdrpaint input-primaries=0.66,0.32,0.25,0.65,0.14,0.05"
        np.testing.assert_array_equal(convert(words, picture, SDR).picture.planes, picture.planes)

    def test_another_signal_downstream_is_refused(self) -> None:
        result = launch(f"hdrbars signal=hlg num-buffers=1 ! hdrpaint ! video/x-raw,{SDR}")
        self.assertEqual(result.pictures, [])
        self.assertIn("Put hdrmap between", result.errors[0])


if __name__ == "__main__":
    unittest.main(verbosity=2)
