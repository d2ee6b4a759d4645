# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrexrdec and hdrexrenc against the standards' levels, OpenImageIO and ffmpeg."""

import struct
import unittest
from typing import Any

import harness
import numpy as np
import numpy.typing as npt
from harness import HLG, PQ, SDR, Codes, from_pixels
from stills import MASTERING, PQ_METADATA, Floats, StillsCase, exr, exr_attribute, exr_set

try:
    import OpenImageIO as oiio  # type: ignore[import]
except ImportError:
    oiio = None

BT709 = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)
BT2020 = (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)
ACES = (0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767)
XYZ = (1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3)
COMPRESSIONS = ("none", "rle", "zips", "zip", "piz", "pxr24", "b44", "b44a")
RGB_12 = "! video/x-raw,format=GBR_12LE"
YCBCR_10 = "! video/x-raw,format=Y444_10LE"


def chromaticities(points: tuple[float, ...]) -> bytes:
    return exr_attribute("chromaticities", "chromaticities", struct.pack("<8f", *points))


def interop_id(name: str) -> bytes:
    return exr_attribute("colorInteropID", "string", name.encode())


def white_luminance(luminance: float) -> bytes:
    return exr_attribute("whiteLuminance", "float", struct.pack("<f", luminance))


def greys(*levels: float) -> list[list[float]]:
    return [[level] * 3 for level in levels]


def pq_codes(luminance: npt.ArrayLike) -> Codes:
    """Full range, 12 bits (BT.2100 Table 4)."""
    y = (np.clip(np.array(luminance), 0, 10000) / 10000) ** (2610 / 16384)
    signal = ((3424 / 4096 + 2413 / 128 * y) / (1 + 2392 / 128 * y)) ** (2523 / 32)
    return np.array(np.round(4095 * signal), dtype=np.int64)


def to_xyz(points: tuple[float, ...]) -> Floats:
    """The normalised primary matrix (BT.2408 Annex 7)."""
    x, y = np.array(points[0::2]), np.array(points[1::2])
    columns = np.array([x, y, 1 - x - y])
    return np.array(columns[:, :3] * np.linalg.solve(columns[:, :3], columns[:, 3] / y[3]))


def from_bt709(light: Floats) -> Floats:
    """To BT.2020."""
    return np.array(light @ np.linalg.solve(to_xyz(BT2020), to_xyz(BT709)).T)


def random_light(channels: int = 3) -> Floats:
    """Smooth enough to compress, with one noisy band that does not."""
    noise = np.random.default_rng(1).uniform(0, 1, (75, 53, channels))
    light: Floats = np.cumsum(noise, axis=1) / 20
    light[32:64] = noise[32:64] ** 8 * 40
    return light


class ExrCase(StillsCase):
    decoder = "hdrexrdec"

    def spec(self, light: Floats, kind: str = "half", **attributes: Any) -> Any:
        if not oiio:
            self.skipTest("needs OpenImageIO's Python module")
        spec = oiio.ImageSpec(light.shape[1], light.shape[0], light.shape[2], kind)
        for name, value in attributes.items():
            spec.attribute(name, value)
        return spec

    def write(self, *parts: tuple[Any, Floats]) -> bytes:
        path = self.folder / "peer.exr"
        output = oiio.ImageOutput.create(str(path))
        self.assertTrue(output.open(str(path), tuple(spec for spec, _ in parts)))
        for i, (spec, light) in enumerate(parts):
            self.assertTrue(i == 0 or output.open(str(path), spec, "AppendSubimage"))
            self.assertTrue(output.write_image(light.astype(np.float32)))
        output.close()
        return path.read_bytes()

    def read(self, file: bytes) -> tuple[Any, Floats]:
        if not oiio:
            self.skipTest("needs OpenImageIO's Python module")
        source = oiio.ImageInput.open(str(self.save(file, "read.exr")))
        spec, light = source.spec(), source.read_image("float")
        self.assertIsNotNone(light, source.geterror())
        source.close()
        return spec, light.astype(np.float64)

    def lumas(self, file: bytes, properties: str = "") -> Codes:
        picture = self.decode(file, f"{properties} {YCBCR_10}").picture
        self.assertTrue(np.all(np.array(picture.planes[1:]) == 512), "not grey")
        return np.array(picture.planes[0][0])

    def assert_shows(self, file: bytes, light: Floats, properties: str = "") -> None:
        """The file decodes to this BT.709 light, where 1 is reference white."""
        result = self.decode(file, f"target=pq {properties} {RGB_12}")
        self.assert_codes(result.picture.pixels(), pq_codes(203 * from_bt709(light)), within=1)
        self.assertEqual(result.warnings, [])


class Levels(ExrCase):
    def test_reference_levels(self) -> None:
        """BT.2408 Table 1: 26 and 203 cd/m2 are 38% and 75% HLG, and 38% and 58% PQ."""
        file = exr(greys(0, 26 / 203, 1, 1000 / 203))
        self.assert_codes(self.lumas(file), (64, 396, 721, 940))
        self.assert_codes(self.lumas(file, "target=pq"), (64, 397, 573, 723))
        self.assert_codes(self.lumas(file, "target=sdr")[2:], (896, 984))

    def test_the_property_normalizes_a_file_that_records_nothing(self) -> None:
        self.assert_codes(self.lumas(exr(greys(203)), "normalization=nits"), [721])
        self.assert_codes(self.lumas(exr(greys(0.18, 1)), "normalization=scene"), (395, 721))
        self.assert_codes(self.lumas(exr(greys(1)), "normalization=scene target=pq"), [573])
        self.assert_codes(self.lumas(exr(greys(1)), "normalization=scene target=sdr"), [896])

    def test_white_luminance_is_honoured(self) -> None:
        file = exr(greys(2.03), white_luminance(100))
        self.assert_codes(self.lumas(file, "normalization=scene"), [721])

    def test_gain_and_source_peak(self) -> None:
        self.assert_codes(self.lumas(exr(greys(4)), "gain=0.25"), [721])
        file = exr(greys(203, 1000, 4000), white_luminance(1))
        self.assert_codes(self.lumas(file), (721, 940, 940))
        # The EETF takes 1000 cd/m2 of 4000 to 814.6.
        self.assert_codes(self.lumas(file, "source-peak=4000"), (721, 913, 940))

    def test_auto_follows_downstream(self) -> None:
        result = self.decode(exr(greys(1)), f"target=auto {YCBCR_10},{PQ}")
        self.assert_codes(result.picture.planes[0], [[573]])
        self.assert_refused(self.decode(exr(greys(1)), f"{YCBCR_10},{PQ}"), "target")

    def test_values_that_are_not_light(self) -> None:
        file = exr(greys(np.nan, np.inf, 3e38, -np.inf, -3e38, -0.0, 1e-42))
        for backend in harness.backends():
            for normalization in ("reference-white", "nits", "scene"):
                for target, peak, floor in (("hlg", 940, 4), ("pq", 940, 4), ("sdr", 984, 20)):
                    with self.subTest(backend, normalization=normalization, target=target):
                        lumas = self.lumas(file, f"target={target} normalization={normalization}")
                        self.assert_codes(lumas, (64, peak, peak, floor, floor, 64, 64))

    def test_one_bad_component_leaves_the_others(self) -> None:
        file = exr([(np.nan, 1, 1), (np.inf, 1, 1), (-np.inf, 1, 1)], chromaticities(BT2020))
        pixels = self.decode(file, f"target=pq {RGB_12}").picture.pixels()[0]
        self.assert_codes(pixels, pq_codes([(0, 203, 203), (10000, 203, 203), (0, 203, 203)]))

    def test_negative_light_is_a_sub_black(self) -> None:
        file = exr(greys(0.0002, -0.0002))
        above, below = self.lumas(file)
        self.assertGreater(above, 70)
        self.assertEqual(above - 64, 64 - below)
        self.assert_codes(self.lumas(file, "sub-blacks=clip"), (above, 64))

    def test_chromaticities(self) -> None:
        """BT.709's red, then white, written in other spaces (ACES as in its BT.709 transform)."""
        expected = np.array([[(1.0, 0, 0), (1, 1, 1)]])
        cases: list[tuple[list[bytes], npt.ArrayLike]] = [
            ([], expected),
            ([chromaticities(BT2020)], from_bt709(expected)),
            ([chromaticities(ACES)], [(0.439633, 0.089776, 0.017541), (1, 1, 1)]),
            ([chromaticities(XYZ)], [(0.412391, 0.212639, 0.019331), (0.950456, 1, 1.089058)]),
        ]
        for extra, light in cases:
            with self.subTest(extra):
                self.assert_shows(exr(light, *extra), expected)

    def test_color_interop_id_is_as_its_chromaticities(self) -> None:
        light = [(0.6, 0.2, 0.1), (0.2, 0.5, 0.3), (0.1, 0.2, 0.7), (1, 1, 1)]
        d65 = BT709[6:]
        spaces: dict[str, tuple[float, ...]] = {
            "lin_rec709_scene": BT709,
            "lin_rec2020_scene": BT2020,
            "ocio:lin_rec2020_display": BT2020,
            "lin_p3d65_scene": (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, *d65),
            "lin_adobergb_scene": (0.64, 0.33, 0.21, 0.71, 0.15, 0.06, *d65),
            "lin_ap0_scene": ACES,
            "lin_ap1_scene": (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, *ACES[6:]),
            "lin_ciexyzd65_scene": XYZ,
        }
        for name, points in spaces.items():
            expected = self.decode(exr(light, chromaticities(points))).picture.pixels()
            for extra in (b"", chromaticities(points)):
                with self.subTest(name):
                    result = self.decode(exr(light, interop_id(name), extra))
                    self.assert_codes(result.picture.pixels(), expected)
                    self.assertEqual(result.warnings, [])
        red = exr([(1, 0, 0)], interop_id("lin_rec2020_scene"))
        shown = self.decode(red, f"target=pq {RGB_12}").picture.pixels()
        self.assert_codes(shown[0, 0], pq_codes([203, 0, 0]), within=1)

    def test_doubtful_color_interop_id_is_warned_of(self) -> None:
        light = [(0.6, 0.2, 0.1)]
        for name, extra, points, text in (
            ("my:lin_awg9_scene", b"", BT709, "lin_awg9_scene.*read as linear BT.709"),
            ("unknown", b"", BT709, "read as linear BT.709"),
            ("pq_rec2020_display", b"", BT2020, "names a curve"),
            ("lin_ap1_scene", chromaticities(BT2020), BT2020, "disagrees"),
        ):
            result = self.decode(exr(light, interop_id(name), extra))
            expected = self.decode(exr(light, chromaticities(points))).picture.pixels()
            self.assert_codes(result.picture.pixels(), expected)
            self.assertRegex("".join(result.warnings), text)

    def test_meaningless_attributes_are_refused(self) -> None:
        for attribute, text in (
            (chromaticities((0,) * 8), "chromaticities"),
            (chromaticities((np.nan,) * 8), "chromaticities"),
            (white_luminance(0), "whiteLuminance"),
            (white_luminance(np.nan), "whiteLuminance"),
            (exr_attribute("gstHdrNormalization", "string", b"other"), "gstHdrNormalization"),
        ):
            self.assert_refused(self.decode(exr(greys(1), attribute)), text)

    def test_alpha_is_premultiplied_in_the_file(self) -> None:
        file = exr([(0.25, 0.25, 0.25, 0.25), (1, 1, 1, 0), (1, 1, 1, 7), (0, 0, 0, np.nan)])
        straight = self.decode(file).picture
        self.assert_codes(straight.planes[0] / 64, [(721, 721, 721, 64)], within=1)
        self.assert_codes(straight.planes[3], [(16384, 0, 65535, 0)])
        self.assert_codes(self.lumas(file)[:1], self.lumas(exr(greys(0.25))))


class OtherProgramsFiles(ExrCase):
    def test_each_compression_type_and_storage(self) -> None:
        light = random_light()
        for compression in COMPRESSIONS:
            for kind, tile in (("half", 0), ("float", 0), ("half", 16)):
                with self.subTest(compression, kind=kind, tile=tile):
                    spec = self.spec(light, kind, compression=compression)
                    spec.tile_width = spec.tile_height = tile
                    file = self.write((spec, light))
                    self.assert_shows(file, self.read(file)[1])

    def test_dwa_is_read_or_refused_by_name(self) -> None:
        light = random_light()
        file = self.write((self.spec(light, compression="dwaa"), light))
        result = self.decode(file)
        if result.errors:
            self.assert_refused(result, "DWAA.*ZIP")
        else:
            self.assert_shows(file, self.read(file)[1])

    def test_mipmaps_and_bottom_up_rows(self) -> None:
        light = random_light()
        source = self.save(self.write((self.spec(light), light)), "source.exr")
        path = self.folder / "mipmap.exr"
        self.assertTrue(oiio.ImageBufAlgo.make_texture(oiio.MakeTxTexture, str(source), str(path)))
        self.assert_shows(path.read_bytes(), self.read(path.read_bytes())[1])

        plain = exr(light[:2])
        rows = len(plain) - 2 * (8 + 12 * light.shape[1])
        middle = (rows + len(plain)) // 2
        swapped = plain[: rows - 16] + struct.pack("<2Q", middle, rows)
        swapped += plain[middle:] + plain[rows:middle]
        self.assert_shows(exr_set(swapped, "lineOrder", "lineOrder", b"\1"), light[:2])

    def test_the_display_window_is_the_picture(self) -> None:
        light = random_light()
        for x, y, width, height in ((-7, -3, 40, 60), (10, 20, 80, 100), (30, -20, 40, 40)):
            with self.subTest(x=x, y=y):
                spec = self.spec(light, "float")
                spec.x, spec.y, spec.full_x, spec.full_y = x + 5, y + 5, 5, 5
                spec.full_width, spec.full_height = width, height
                canvas = np.pad(light, ((100, 100), (100, 100), (0, 0)))
                expected = canvas[100 - y :, 100 - x :][:height, :width]
                self.assert_shows(self.write((spec, light)), expected)

    def test_grey_and_extra_channels(self) -> None:
        light = random_light(5)
        self.assert_shows(exr(light[..., :1], names="Y"), light[..., [0, 0, 0]])
        kinds = ("half", "float", "half", "uint", "float")
        for compression in COMPRESSIONS:
            with self.subTest(compression):
                spec = self.spec(light, compression=compression)
                spec.channelnames = ("R", "G", "B", "Depth", "Z")
                spec.channelformats = tuple(map(oiio.TypeDesc, kinds))
                file = self.write((spec, light))
                self.assert_shows(file, self.read(file)[1][..., :3])

    def test_layers(self) -> None:
        light = random_light(6)[:2]
        first, second = light[..., :3], light[..., 3:]

        def layered(*layers: str) -> bytes:
            return exr(light, names=[f"{layer}{c}" for layer in layers for c in "RGB"])

        self.assert_shows(layered("View.AO.", "View.Combined."), second)
        self.assert_shows(layered("View.AO.", "View.Combined."), first, "layer=View.AO")
        self.assert_shows(layered("Beauty.", ""), second)
        self.assert_shows(exr(first, names=("a.red", "a.green", "a.blue")), first)
        self.assert_refused(self.decode(layered("a.", "b.")), "layer.*\"a\", \"b\"")
        self.assert_refused(self.decode(layered("", "b."), "layer=c"), "layer")
        self.assert_refused(self.decode(exr(first, names="XYZ")), "R, G and B")
        self.assert_refused(self.decode(exr(first, names=("Y", "RY", "BY"))), "chroma")

    def test_parts(self) -> None:
        light = random_light(7)
        depth, left, right = light[..., :1], light[..., 1:4], light[..., 4:]
        parts = [
            (self.spec(values, "float", name=name), values)
            for name, values in (("depth", depth), ("left", left), ("right", right))
        ]
        parts[0][0].channelnames = ("Z",)
        file = self.write(*parts)
        self.assert_shows(file, left)
        self.assert_shows(file, right, "layer=right")

    def test_a_deep_image_is_refused(self) -> None:
        spec = self.spec(random_light(5))
        spec.channelnames, spec.deep = ("R", "G", "B", "A", "Z"), True
        data = oiio.DeepData()
        data.init(spec)
        data.set_samples(0, 2)
        path = self.folder / "deep.exr"
        output = oiio.ImageOutput.create(str(path))
        self.assertTrue(output.open(str(path), spec) and output.write_deep_image(data))
        output.close()
        self.assert_refused(self.decode(path.read_bytes()), "deep image")

    def test_files_that_ffmpeg_writes(self) -> None:
        light = random_light()
        source, path = self.save(exr(light), "source.exr"), self.folder / "ffmpeg.exr"
        for compression in ("rle", "zip1", "zip16"):
            options = ("-compression", compression, "-format", "float")
            self.peer("ffmpeg", "-v", "error", "-y", "-i", source, *options, path)
            self.assert_shows(path.read_bytes(), light)

    def test_a_real_photo(self) -> None:
        file = harness.media("media/Desk.exr").read_bytes()
        self.assert_shows(file, self.read(file)[1][..., :3])


class Encoding(ExrCase):
    def test_levels_and_what_is_recorded(self) -> None:
        for fields, white, primaries in ((HLG, 721, BT2020), (PQ, 573, BT2020), (SDR, 940, BT709)):
            for normalization, level, unit in (
                ("reference-white", 1, 203),
                ("nits", 203, 1),
                ("scene", 1, None),
            ):
                with self.subTest(fields, normalization=normalization):
                    picture = from_pixels([(64, 512, 512), (white, 512, 512)])
                    file = self.encode(f"hdrexrenc normalization={normalization}", picture, fields)
                    spec, light = self.read(file)
                    np.testing.assert_allclose(light[0], greys(0, level), rtol=0.005)
                    np.testing.assert_allclose(spec.getattribute("chromaticities"), primaries, 1e-6)
                    self.assertEqual((str(spec.format), spec.channelnames), ("half", tuple("RGB")))
                    self.assertEqual(spec.getattribute("whiteLuminance"), unit)
                    self.assertEqual(spec.getattribute("gstHdrNormalization"), normalization)
                    self.assertEqual(spec.getattribute("FramesPerSecond"), (25, 1))

    def test_pq_is_as_exact_as_halves_are(self) -> None:
        """From code 4 to code 1019: mirrored below black, and by the same formula above 100%."""
        signal = (np.arange(4, 1020) - 64) / 876
        p = np.abs(signal) ** (32 / 2523)
        ratio = np.maximum(p - 3424 / 4096, 0) / (2413 / 128 - 2392 / 128 * p)
        expected = np.sign(signal) * 10000 * ratio ** (16384 / 2610)
        ramp = from_pixels([(luma, 512, 512) for luma in range(4, 1020)])
        for backend in harness.backends():
            with self.subTest(backend):
                _, light = self.read(self.encode("hdrexrenc normalization=nits", ramp, PQ))
                np.testing.assert_allclose(light[0].T, [expected] * 3, rtol=0.001, atol=1e-6)
                self.assert_codes(light[0, 60], (0, 0, 0))

    def test_peers_read_each_compression(self) -> None:
        codes = pq_codes(203 * random_light())
        for compression in ("none", "rle", "zips", "zip", "piz"):
            for picture in (codes, codes[32:33, :1]):
                with self.subTest(compression, size=picture.shape):
                    encoder = f"hdrexrenc compression={compression} normalization=nits"
                    rgb = from_pixels(picture, "GBR_12LE")
                    file = self.encode(encoder, rgb, "colorimetry=1:1:14:7")
                    spec, light = self.read(file)
                    self.assertEqual(spec.getattribute("compression"), compression)
                    self.assert_codes(pq_codes(light), picture)
                    path = self.save(file)
                    raw = self.peer("ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-")
                    planes = np.frombuffer(raw, "<f4").reshape(3, *picture.shape[:2])
                    np.testing.assert_array_equal(np.stack(list(planes[[2, 0, 1]]), axis=-1), light)

    def test_alpha_is_premultiplied(self) -> None:
        picture = from_pixels([(255, 255, 0, 255), (255, 255, 0, 51), (255, 255, 0, 0)], "RGBA")
        _, light = self.read(self.encode("hdrexrenc", picture, "colorimetry=sRGB"))
        np.testing.assert_allclose(light[0], [(1, 1, 0, 1), (0.2, 0.2, 0, 0.2), (0, 0, 0, 0)], 1e-3)

    def test_the_stream_is_described_again(self) -> None:
        fields = f"{PQ},{PQ_METADATA},pixel-aspect-ratio=64/45"
        file = self.encode("hdrexrenc", harness.flat((573, 512, 512)), fields)
        caps = self.decode(file, "target=pq").caps
        self.assertEqual(caps.get_string("mastering-display-info"), MASTERING)
        self.assertEqual(caps.get_string("content-light-level"), "1500:400")
        self.assertEqual(caps.get_fraction("pixel-aspect-ratio")[1:], (64, 45))
        self.assertEqual(caps.get_fraction("framerate")[1:], (25, 1))
        brighter = self.decode(file, "target=pq gain=2").caps
        self.assertEqual(brighter.get_string("content-light-level"), "3000:800")
        self.assertFalse(self.decode(file).caps.has_field("mastering-display-info"))


if __name__ == "__main__":
    unittest.main(verbosity=2)
