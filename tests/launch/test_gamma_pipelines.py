# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrgamma in pipelines: labels, refusals, and the compositor of H.272 7.1."""

import tempfile
import unittest
from pathlib import Path

import gamma_model as model
import numpy as np
from harness import HLG, PQ, SDR, SDR_2020, convert, flat, from_pixels, launch, to_bytes

GREY = flat((502, 512, 512))
SAMPLE = "1,0.2701,-0.0729,0.4623,0.2701"


class Compositor(unittest.TestCase):
    """Cameras with different curves film one chart, which must then look alike in every window."""

    CHART = np.random.default_rng(71).uniform(0, 1, (4, 32, 3)) ** 2
    # The curve, its number in the caps, and what hdrgamma has to be told.
    CAMERAS = [
        (model.BT709, 5, ""),
        (model.power(2.8), 8, ""),
        (model.SRGB, 7, ""),
        (model.power(2.4), 5, "source-gamma=2.4"),
        (model.parametric(SAMPLE), 5, f'source-curve="{SAMPLE}"'),
    ]

    def largest_error(self, compensated: bool) -> int:
        height, width, _ = self.CHART.shape
        places = " ".join(f"sink_{i}::ypos={i * height}" for i in range(len(self.CAMERAS)))
        with tempfile.TemporaryDirectory() as folder:
            branches = ""
            for i, (curve, number, properties) in enumerate(self.CAMERAS):
                path = Path(folder) / f"{i}.yuv"
                codes = model.to_codes(curve.encode(self.CHART), 12)
                path.write_bytes(to_bytes(from_pixels(codes, "Y444_12LE")))
                branches += (
                    f"filesrc location={path} ! rawvideoparse format=y444-12le width={width} "
                    f"height={height} colorimetry={'bt709' if number == 5 else f'2:3:{number}:1'} "
                    f"! {f'hdrgamma {properties}' if compensated else 'identity'} ! mix.sink_{i} "
                )
            mixer = f"compositor name=mix {places} ! video/x-raw,format=Y444_12LE,{SDR}"
            result = launch(branches + mixer)
        self.assertEqual(result.warnings, [])
        wanted = model.to_codes(model.BT709.encode(self.CHART), 12)
        return int(abs(result.picture.pixels() - np.tile(wanted, (len(self.CAMERAS), 1, 1))).max())

    def test_every_window_comes_to_one_gamma(self) -> None:
        # 12-bit codes. The sample curve is so flat near white that one of its codes is three.
        self.assertLessEqual(self.largest_error(compensated=True), 4)

    def test_rgb_graphics_beside_video(self) -> None:
        grey = "videotestsrc num-buffers=1 pattern=solid-color foreground-color=0xff808080"
        result = launch(
            f"{grey} ! video/x-raw,format=RGBA,colorimetry=sRGB ! hdrgamma ! mix.sink_0 "
            f"{grey} ! video/x-raw,format=I420,{SDR} ! hdrgamma source-gamma=2.8 ! mix.sink_1 "
            f"compositor name=mix sink_1::xpos=320 ! video/x-raw,format=AYUV,{SDR}"
        )
        luma, signal = result.picture.planes[0], np.array(128 / 255)
        for window, curve in [(luma[:, :320], model.SRGB), (luma[:, 320:], model.power(2.8))]:
            wanted = 16 + 219 * model.BT709.encode(curve.decode(signal))
            self.assertAlmostEqual(window.mean(), float(wanted), delta=1.5)

    def test_the_compositor_alone_does_not_do_it(self) -> None:
        self.assertGreater(self.largest_error(compensated=False), 400)


class Labels(unittest.TestCase):
    def label(self, description: str, fields: str = SDR, output: str = "") -> str:
        result = convert(description, GREY, fields, output)
        self.assertEqual(result.errors + result.warnings, [])
        return str(result.caps.get_string("colorimetry"))

    def test_the_output_names_its_curve(self) -> None:
        self.assertEqual(self.label("hdrgamma", "colorimetry=2:3:8:1"), "bt709")
        self.assertEqual(self.label("hdrgamma", "colorimetry=2:3:1:1"), "bt709")
        self.assertEqual(self.label("hdrgamma target-gamma=2.2"), "2:3:4:1")
        self.assertEqual(self.label("hdrgamma target-gamma=0.5"), "2:3:3:1")
        self.assertEqual(self.label("hdrgamma target-curve=sRGB"), "2:3:7:1")

    def test_a_curve_with_no_name_is_unknown(self) -> None:
        self.assertEqual(self.label("hdrgamma target-gamma=2.4"), "2:3:0:1")
        self.assertEqual(self.label(f'hdrgamma target-curve="{SAMPLE}"'), "2:3:0:1")

    def test_bt709s_other_names_pass_untouched(self) -> None:
        picture = from_pixels(np.random.default_rng(1).integers(0, 1024, (4, 16, 3)))
        for fields in (SDR, SDR_2020, "colorimetry=bt601", "colorimetry=bt2020"):
            out = convert("hdrgamma", picture, fields).picture
            self.assertTrue(np.array_equal(out.pixels(), picture.pixels()), fields)
        self.assertEqual(self.label("hdrgamma", "colorimetry=bt601"), "bt601")

    def test_a_set_curve_under_an_imposed_label_is_kept_with_a_warning(self) -> None:
        free = convert("hdrgamma target-gamma=2.4", GREY, SDR)
        imposed = convert("hdrgamma target-gamma=2.4", [GREY, GREY], SDR, SDR)
        self.assertTrue(np.array_equal(imposed.picture.pixels(), free.picture.pixels()))
        self.assertEqual(len(imposed.warnings), 1)
        self.assertIn("target-gamma", imposed.warnings[0])

    def test_the_output_of_one_is_the_input_of_the_next(self) -> None:
        for chain in (
            "hdrgamma target-gamma=2.8 ! hdrgamma",
            "hdrgamma target-gamma=2.4 ! hdrgamma input=sdr source-gamma=2.4",
            "hdrgamma target-curve=srgb ! videoconvert ! hdrgamma",
        ):
            result = convert(chain, GREY, SDR)
            self.assertEqual(result.warnings, [], chain)
            self.assertLessEqual(abs(result.picture.pixels() - GREY.pixels()).max(), 1, chain)

    def test_other_primaries_are_converted_in_linear_light(self) -> None:
        rgb = np.random.default_rng(2).uniform(0.5, 0.9, (1, 64, 3))
        from_p3 = [[1.2249, -0.2249, 0], [-0.0421, 1.0421, 0], [-0.0196, -0.0786, 1.0982]]
        light = model.SRGB.decode(rgb) @ np.transpose(from_p3)
        wanted = model.to_codes(model.BT709.encode(light), 10)
        picture = from_pixels(model.to_codes(rgb, 12), "Y444_12LE")
        out = convert("hdrgamma", picture, "colorimetry=2:3:7:11", f"format=Y444_10LE,{SDR}")
        self.assertLessEqual(abs(out.picture.pixels() - wanted).max(), 1)


class Settings(unittest.TestCase):
    def refusal(self, properties: str, fields: str = SDR, output: str = "") -> str:
        result = convert(f"hdrgamma {properties}", GREY, fields, output)
        self.assertEqual(result.pictures, [])
        return result.errors[0]

    def test_parameters_may_be_named(self) -> None:
        named = "n=0.4623, m=0.2701, t=0.2701, s=1, c=-0.0729, p = 0.2701"
        a, b = (convert(f'hdrgamma source-curve="{text}"', GREY, SDR) for text in (SAMPLE, named))
        self.assertTrue(np.array_equal(a.picture.pixels(), b.picture.pixels()))

    def test_hdr_is_refused(self) -> None:
        for fields in (HLG, PQ):
            self.assertRegex(self.refusal("", fields), "hdrmap.*input=sdr")
        self.assertEqual(convert("hdrgamma input=sdr", GREY, HLG).errors, [])

    def test_a_set_curve_is_not_given_another_curves_name(self) -> None:
        self.assertIn("target-gamma", self.refusal("target-gamma=2.2", SDR, "colorimetry=2:3:7:1"))

    def test_bad_curves_are_refused_with_the_reason(self) -> None:
        self.assertIn("source-gamma=0.1", self.refusal("source-gamma=0.1"))
        for text, reason in [
            ("rec709", "neither"),
            ("1,0.27,-0.07,0.46", "must all be given"),
            ("1,0.27,-0.07,0.46,0.27,", "neither"),
            ("1,0.27,nan,0.46,0.27", "neither"),
            (SAMPLE + ",1,0,1,0,0", "nine"),
            (SAMPLE + ",s=2", "twice"),
            (SAMPLE + ",q=2", "the parameters are"),
            (SAMPLE + ",k=0", "not be 0"),
            (SAMPLE + ",k=-1", "rise"),
            (SAMPLE + ",a=0", "a must"),
            (SAMPLE + ",p=64", "black"),
            ("1,0.27,-0.07,2.2,0.27", "n must"),
            ("1,1e30,0,0.5,0", "white"),
        ]:
            self.assertRegex(self.refusal(f'target-curve="{text}"'), f"target-curve.*{reason}")


if __name__ == "__main__":
    unittest.main(verbosity=2)
