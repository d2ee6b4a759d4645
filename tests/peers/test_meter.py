# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrmeter against the formulas in numpy, and against zimg on real footage."""

import subprocess
import unittest
from typing import Any

import numpy as np
import numpy.typing as npt
from harness import HLG, PQ, SDR, Picture, backends, convert, launch, media, to_bytes

Floats = npt.NDArray[np.float64]

BT2020 = np.array([0.2627, 0.6780, 0.0593])
BT709 = np.array([0.2126, 0.7152, 0.0722])
LMS = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
ICTCP = {
    PQ: np.array([[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]]) / 4096,
    HLG: np.array([[2048, 2048, 0], [3625, -7465, 3840], [9500, -9212, -288]]) / 4096,
}


def noise(format: str, luma: tuple[int, int], chroma: tuple[int, int]) -> Picture:
    random = np.random.default_rng(2408)
    height, width = 140, 202
    shape = (height // (2 if "420" in format else 1), width // (1 if "444" in format else 2))
    planes = [random.integers(*luma, (height, width))]
    return Picture(format, planes + [random.integers(*chroma, shape) for _ in range(2)])


def stretch(plane: Floats, axis: int, offset: float) -> Floats:
    """Doubles an axis whose sample i lies at pixel 2 i + offset."""
    size = plane.shape[axis]
    places = 2 * np.arange(size) + offset
    return np.apply_along_axis(lambda v: np.interp(np.arange(2 * size), places, v), axis, plane)


def components(picture: Picture, x_offset: float = 0, y_offset: float = 0) -> Floats:
    """10-bit narrow-range codes as normalised 4:4:4."""
    planes = [(picture.planes[0] - 64.0) / 876]
    for codes in picture.planes[1:]:
        plane = (codes - 512.0) / 896
        for axis, offset in enumerate((y_offset, x_offset)):
            if plane.shape[axis] != planes[0].shape[axis]:
                plane = stretch(plane, axis, offset)
        planes.append(plane)
    return np.stack(planes, axis=-1)


def to_rgb(ycbcr: Floats, weights: Floats) -> Floats:
    y, cb, cr = np.moveaxis(ycbcr, -1, 0)
    r, b = y + 2 * (1 - weights[0]) * cr, y + 2 * (1 - weights[2]) * cb
    return np.stack([r, (y - weights[0] * r - weights[2] * b) / weights[1], b], axis=-1)


def linear(signal: Floats, tag: str) -> Floats:
    """Display light in cd/m2, but scene light for HLG."""
    if tag == SDR:
        return 100 * signal**2.4
    if tag == PQ:
        power = np.minimum(signal, 1) ** (32 / 2523)
        ratio = np.maximum(power - 3424 / 4096, 0) / (2413 / 128 - 2392 / 128 * power)
        return np.array(10000 * ratio ** (16384 / 2610))
    a = 0.17883277
    upper = (np.exp((signal - 0.5 + a * np.log(4 * a)) / a) + 1 - 4 * a) / 12
    return np.where(signal <= 0.5, signal**2 / 3, upper)


def displayed(light: Floats, tag: str) -> Floats:
    return np.array(1000 * light * (light @ BT2020)[..., None] ** 0.2) if tag == HLG else light


def outside_r103(ycbcr: Floats) -> int:
    signals = np.concatenate([ycbcr[..., :1], to_rgb(ycbcr, BT2020)], axis=-1)
    height, width = signals.shape[:2]
    padded = np.pad(signals, ((1, 1), (3, 3), (0, 0)), mode="edge")
    codes = np.full(signals.shape, 64.0)
    for (y, x), weight in np.ndenumerate(np.outer([1, 2, 1], [1, 2, 3, 4, 3, 2, 1]) / 64):
        codes += 876 * weight * padded[y : y + height, x : x + width]
    return int(((codes < 20) | (codes > 984)).any(axis=-1).sum())


def reading(options: str, picture: Picture, fields: str) -> Any:
    result = convert(f"hdrmeter {options}", picture, fields)
    return next(m for m in result.messages if m.get_name() == "hdrmeter")


class Light(unittest.TestCase):
    def check(self, options: str, picture: Picture, tag: str, light: Floats) -> None:
        luminance, largest = light @ (BT709 if tag == SDR else BT2020), light.max(axis=-1)
        expected = {
            "mean": luminance.mean(),
            "peak": luminance.max(),
            "max-fall": largest.mean(),
            "max-cll": largest.max(),
        }
        for backend in backends():
            got = reading(options, picture, f"{tag},chroma-site=cosited")
            for name, value in expected.items():
                with self.subTest(backend=backend, tag=tag, format=picture.format, field=name):
                    self.assertAlmostEqual(got.get_value(name) / value, 1, delta=0.001)

    def test_ycbcr(self) -> None:
        for picture in (
            noise("Y444_10LE", (4, 1020), (4, 1020)),
            noise("I422_10LE", (64, 100), (500, 524)),
            noise("I420_10LE", (64, 800), (400, 624)),
        ):
            for tag in (HLG, PQ, SDR):
                rgb = to_rgb(components(picture), BT709 if tag == SDR else BT2020)
                self.check("", picture, tag, displayed(linear(rgb.clip(0, 1.25), tag), tag))

    def test_ictcp(self) -> None:
        picture = noise("I422_10LE", (300, 800), (350, 674))
        for tag in (HLG, PQ):
            lms = linear(components(picture) @ np.linalg.inv(ICTCP[tag]).T, tag)
            rgb = np.maximum(lms @ np.linalg.inv(LMS).T, 0)
            self.check("input-matrix=ictcp", picture, tag, displayed(rgb, tag))

    def test_real_footage_against_zimg(self) -> None:
        source = f"filesrc location={media('media/hlg10-color-test.mp4')}"
        picture = launch(f"{source} ! qtdemux ! h265parse ! avdec_h265", 1).picture
        to_linear = (
            "setparams=color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc:range=tv,"
            "zscale=cin=topleft:t=linear:npl=1000:agamma=0:r=full,format=gbrpf32le"
        )
        height, width = picture.planes[0].shape
        command = f"ffmpeg -v error -f rawvideo -pix_fmt yuv420p10le -s {width}x{height} -i -"
        command += f" -vf {to_linear} -f rawvideo -"
        output = subprocess.check_output(command.split(), input=to_bytes(picture))
        g, b, r = np.frombuffer(output, "<f4").reshape(3, -1).clip(0).mean(axis=1, dtype=float)
        expected = 1000 * BT2020 @ [r, g, b]
        got = reading("", picture, f"{HLG},chroma-site=cosited").get_value("mean")
        self.assertAlmostEqual(got / expected, 1, delta=0.001)


class R103(unittest.TestCase):
    def check(self, picture: Picture, fields: str, expected: int) -> None:
        size = picture.planes[0].size
        self.assertTrue(0.05 * size < expected < 0.95 * size)
        for backend in backends():
            area = reading("r103=true", picture, f"{HLG},{fields}").get_value("out-of-range")
            with self.subTest(backend=backend, format=picture.format, fields=fields):
                # Single precision may put a pixel that is on the limit on either side.
                self.assertAlmostEqual(area * size / 100, expected, delta=1.5)

    def test_each_sampling_and_siting(self) -> None:
        sitings = {"cosited": (0.0, 0.0), "mpeg2": (0.0, 0.5), "jpeg": (0.5, 0.5)}
        for format in ("Y444_10LE", "I422_10LE", "I420_10LE"):
            for luma in ((4, 200), (800, 1020)):
                picture = noise(format, luma, (350, 674))
                for site, offsets in sitings.items():
                    expected = outside_r103(components(picture, *offsets))
                    self.check(picture, f"chroma-site={site}", expected)

    def test_fields_are_filtered_apart(self) -> None:
        for format in ("I422_10LE", "I420_10LE"):
            picture = noise(format, (800, 1020), (350, 674))
            fields = [Picture(format, [p[i::2] for p in picture.planes]) for i in range(2)]
            expected = sum(outside_r103(components(fields[i], 0, 0.25 + i / 2)) for i in range(2))
            self.check(picture, "chroma-site=mpeg2,interlace-mode=interleaved", expected)


if __name__ == "__main__":
    unittest.main(verbosity=2)
