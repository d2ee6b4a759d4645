# SPDX-License-Identifier: LGPL-2.1-or-later
"""What a down-mapping does at the edges of SDR: its gamut, its ceiling, and the exchange."""

import unittest

import numpy as np
from harness import HLG, PQ, SDR, backends, convert, flat, from_pixels, launch, media
from lut_peers import decode, encode, random_picture
from sdr_measures import measure_gamut


class SoftGamut(unittest.TestCase):
    def test_no_contour_and_little_shift(self) -> None:
        for backend in backends():
            figures = measure_gamut("hdrmap target=sdr gamut=soft")
            self.assertLessEqual(figures.step, 3, backend)
            self.assertLessEqual(figures.fall, 45, backend)
            self.assertLessEqual(figures.mean_shift, 1, backend)

    def test_the_measures_see_the_contour_of_a_clip(self) -> None:
        figures = measure_gamut("hdrmap target=sdr")
        self.assertAlmostEqual(figures.step, 24.8, delta=1)
        self.assertAlmostEqual(figures.fall, 180, delta=1)

    def test_greys_are_as_with_a_clip(self) -> None:
        ramp = from_pixels([(code, 512, 512) for code in range(4, 1020)])
        soft, clip = (convert(f"hdrmap gamut={g}", ramp, HLG).picture for g in ("soft", "clip"))
        np.testing.assert_array_equal(soft.planes, clip.planes)


class Ceiling(unittest.TestCase):
    def test_our_bars_raise_no_alarm(self) -> None:
        for format, allowed in [("I422_10LE", 0), ("Y444_10LE", 0), ("Y42B", 0), ("I420", 0.2)]:
            result = launch(
                f"hdrbars num-buffers=1 ! hdrmap target=sdr ! video/x-raw,format={format} ! "
                "hdrmeter r103=true interval=0"
            )
            readings = [m for m in result.messages if m.get_name() == "hdrmeter"]
            self.assertLessEqual(readings[0].get_value("out-of-range"), allowed, format)

    def test_rounding_lifts_no_colour_past_984(self) -> None:
        colours = random_picture("hlg", 0, 1.09)
        for backend in backends():
            for options in ["", "highlights=clip", "highlights=dynamic", "gamut=soft"]:
                sdr = convert(f"hdrmap {options}", colours, HLG).picture
                highest = 64 + 876 * decode(sdr, "sdr").max()
                self.assertTrue(982 < highest <= 984 + 1e-9, (backend, options, highest))
            peak = convert("hdrmap", flat((940, 512, 512)), HLG).picture
            self.assertEqual(list(peak.pixels()[0, 0]), [984, 512, 512])


class Legaliser(unittest.TestCase):
    def areas(self, source: str, format: str, legalize: str) -> list[float]:
        result = launch(
            f"{source} legalize={legalize} ! video/x-raw,format={format} ! "
            "hdrmeter r103=true interval=0 ! hdrmap target=sdr ! video/x-raw,format=I420",
            limit=1,
        )
        return [m.get_value("out-of-range") for m in result.messages if m.get_name() == "hdrmeter"]

    def check(self, source: str, formats: str = "v210 I420_10LE UYVY NV12") -> None:
        for format in formats.split():
            self.assertGreater(max(self.areas(source, format, "none")), 1, format)
            self.assertEqual(max(self.areas(source, format, "r103")), 0, format)

    def test_bars(self) -> None:
        self.check("hdrbars ! video/x-raw,width=480,height=270 ! hdrmap method=bt2446c")
        self.check("hdrbars signal=sdr ! video/x-raw,width=480,height=270 ! hdrpaint exposure=1")

    def test_noise_about_the_limit(self) -> None:
        self.check(f"videotestsrc pattern=snow ! video/x-raw,{SDR} ! hdrpaint exposure=2 red-gain=3")

    def test_clips(self) -> None:
        for name in ["hlg10-color-test.mp4", "hdr10-video-with-sdr-container.mp4"]:
            path = media(f"media/{name}")
            source = f'filesrc location="{path}" ! decodebin ! video/x-raw ! hdrmap method=bt2446c'
            self.check(source, "v210 I420_10LE")


class SourcePeak(unittest.TestCase):
    def test_a_thousand_with_a_separator_is_warned_of_once(self) -> None:
        for element in ["hdrmap", "hdrtranscode"]:
            for peak, count in [("1.000", 1), ("99", 1), ("100", 0), ("0", 0)]:
                result = convert(f"{element} source-peak={peak}", [flat((500, 512, 512))] * 3, PQ)
                self.assertEqual(sum("source-peak" in w for w in result.warnings), count)
                self.assertEqual(len(result.pictures), 3)


class Exchange(unittest.TestCase):
    def test_only_luminance_lifts_blue_past_white(self) -> None:
        blue, rgb = from_pixels([(64, 64, 940)], "GBR_10LE"), "colorimetry=2:1:5:1"
        for key, code in [("luminance", 1014), ("max-rgb", 940)]:
            result = convert(f"hdrgamma exchange=203-to-100 exchange-key={key}", blue, rgb, rgb)
            self.assertEqual(list(result.picture.pixels()[0, 0]), [64, 64, code])

    def test_the_main_method_gives_the_grey_of_gamma_adjusted(self) -> None:
        card = encode(np.full((1, 3), 0.38), "hlg")
        exchange = "hdrmap target=sdr ! hdrgamma exchange=203-to-100"
        for chain, code in [
            (exchange, 462),
            (f"{exchange} exchange-key=max-rgb", 462),
            (f"{exchange} exchange-gamma=1.15", 481),
            ("hdrmap method=gamma-adjusted", 481),
        ]:
            self.assertAlmostEqual(convert(chain, card, HLG).picture.planes[0][0, 0], code, delta=1)

    def test_max_rgb_keeps_a_nominal_signal_nominal(self) -> None:
        words = "hdrgamma exchange=203-to-100 exchange-gamma=1.15 exchange-key=max-rgb"
        colours = encode(np.random.default_rng(11).uniform(0, 1, (64, 64, 3)), "sdr", 16)
        self.assertLess(decode(convert(words, colours, SDR).picture, "sdr").max(), 1.0001)


if __name__ == "__main__":
    unittest.main(verbosity=2)
