# SPDX-License-Identifier: LGPL-2.1-or-later
"""Scaling PQ invents no highlights, and leaves edges sharp."""

import unittest

import numpy as np

import harness
from harness import HLG, PQ, Picture, convert

RATIOS = (0.05, 1 / 3, 0.5, 0.6, 0.75, 0.97, 1.03, 4 / 3, 1.5, 2, 2.25, 3, 4.5)
KR, KB = 0.2627, 0.0593
SIGNAL_1000 = 0.751827


def pq_light(signal):
    """BT.2100 Table 4."""
    power = np.clip(signal, 0, 1) ** (32 / 2523)
    return 1e4 * (np.maximum(power - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * power)) ** (8192 / 1305)


def encode(rgb, format="Y444_10LE", fields=PQ):
    """From R'G'B' as [component, row, column]."""
    y = KR * rgb[0] + (1 - KR - KB) * rgb[1] + KB * rgb[2]
    codes = (64 + 876 * y, 512 + 448 * (rgb[2] - y) / (1 - KB), 512 + 448 * (rgb[0] - y) / (1 - KR))
    picture = Picture("Y444_10LE", [np.rint(plane).astype(np.int64) for plane in codes])
    return convert("hdrmap target=pq dither=none", picture, fields, f"format={format}").picture


def largest(picture, fields=PQ):
    """The light of each pixel's largest component, which is what MaxCLL counts."""
    wide = "format=Y444_16LE," + PQ
    y, cb, cr = convert("hdrmap target=pq allow-loss=alpha", picture, fields, wide).picture.planes
    y, cb, cr = (y / 64 - 64) / 876, (cb / 64 - 512) / 448, (cr / 64 - 512) / 448
    r, b = y + (1 - KR) * cr, y + (1 - KB) * cb
    return pq_light(np.maximum.reduce([r, b, (y - KR * r - KB * b) / (1 - KR - KB)]))


def brightest_near(light, shape, reach):
    """For each pixel of a picture of another shape, within `reach` pixels of the coarser picture."""
    for axis, n in enumerate(shape):
        ratio = light.shape[axis] / n
        distance = np.abs(np.arange(light.shape[axis]) + 0.5 - ratio * (np.arange(n)[:, None] + 0.5))
        near = 2 * distance <= np.ceil(2 * reach * max(ratio, 1)) + 1e-6
        light = np.stack([light.compress(row, axis).max(axis) for row in near], axis)
    return light


def scale(picture, ratio, fields=PQ, words="", y_ratio=None):
    height, width = picture.planes[0].shape
    size = f"width={2 * round(width * ratio / 2)},height={2 * round(height * (y_ratio or ratio) / 2)}"
    return convert(f"hdrscale {words}", picture, fields, size).picture


def square(colour, size=48):
    rgb = np.zeros((3, size, size))
    rgb[:, 14:34, 14:34] = np.reshape(colour, (3, 1, 1)) * SIGNAL_1000
    return rgb


@unittest.skipUnless(harness.has_element("hdrscale"), "built without zimg")
class ScalingPq(unittest.TestCase):
    def assert_bounded(self, source, scaled, reach, fields=PQ):
        light = largest(scaled, fields)
        bound = 1.25 * brightest_near(largest(source, fields), light.shape, reach)
        self.assertLessEqual((light - bound).max(), 0.001, (source.format, fields, light.shape))

    def test_a_white_square_at_any_ratio(self):
        source = encode(square((1, 1, 1)), "I422_10LE")
        for method in "lanczos", "spline36", "bicubic":
            for ratio in RATIOS[1:]:
                peak = largest(scale(source, ratio, words=f"method={method}")).max()
                self.assertTrue(1000 <= peak <= 1250, (method, ratio, peak))

    def test_coloured_squares_in_every_kind_of_format(self):
        formats = ("I420_10LE", "P010_10LE", "I422_12LE", "Y444_16LE", "GBR_10LE", "AYUV64", "RGBA64_LE")
        for format in (*formats, "UYVY"):
            for colour in (1, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0):
                source = encode(square(colour), format)
                for ratio in 0.5, 1.5, 2:
                    self.assert_bounded(source, scale(source, ratio), 3)

    def test_greys_of_every_level_stay_near_their_closest_neighbours(self):
        rng = np.random.default_rng(2084)
        greys = rng.uniform(0, 1, (60, 120)) * np.linspace(0.01, 1, 120)
        source = encode(np.stack([greys] * 3), "I422_10LE")
        for ratio in RATIOS:
            self.assert_bounded(source, scale(source, ratio), 1)
            self.assert_bounded(source, scale(source, ratio, y_ratio=rng.choice(RATIOS)), 1)

    def test_colour_noise_with_every_siting(self):
        noise = np.random.default_rng(2408).uniform(0, SIGNAL_1000, (3, 40, 64))
        for format in "Y444_10LE", "I422_10LE", "I420_10LE":
            for site in "cosited", "mpeg2", "jpeg":
                fields = f"{PQ},chroma-site={site}"
                source = encode(noise, format, fields)
                for ratio in 0.5, 0.8, 1.5, 2:
                    self.assert_bounded(source, scale(source, ratio, fields), 3, fields)

    def test_a_photograph(self):
        room = harness.media("media/hdr_room.png")
        if not harness.has_element("hdrpngdec"):
            self.skipTest("built without libpng")
        line = f"filesrc location={room} ! hdrpngdec ! hdrmap target=pq ! video/x-raw,format=I422_10LE"
        source = harness.launch(line).picture
        for ratio in 0.5, 1.5:
            self.assert_bounded(source, scale(source, ratio), 2)

    def test_fields_borders_and_full_range(self):
        for fields in f"{PQ},interlace-mode=interleaved", "colorimetry=1:6:14:7":
            source = encode(square((1, 1, 1)), "I420_10LE")
            peak = largest(source, fields).max()
            for size in "width=160,height=96", "width=72,height=128":
                out = convert("hdrscale", source, fields, f"{size},pixel-aspect-ratio=1/1").picture
                self.assertTrue(peak <= largest(out, fields).max() <= 1.25 * peak, (fields, size))

    def test_an_edge_keeps_the_plain_filters_slope(self):
        source = encode(square((1, 1, 1)), "I422_10LE")
        for ratio in RATIOS[1:]:
            ours, plain = (scale(source, ratio, fields).planes[0] for fields in (PQ, HLG))
            row = len(ours) // 2
            on_slope = (plain[row] > 64 + 0.05 * 659) & (plain[row] < 64 + 659)
            np.testing.assert_array_equal(ours[row][on_slope], plain[row][on_slope])
            self.assertGreater(plain.max(), ours.max())

    def test_fine_texture_is_left_alone(self):
        rng = np.random.default_rng(7)
        source = encode(np.stack([rng.uniform(0.5, 0.51, (32, 32))] * 3), "I422_10LE")
        for ratio in 0.5, 1.5, 2:
            ours, plain = (scale(source, ratio, fields).planes[0] for fields in (PQ, HLG))
            np.testing.assert_array_equal(ours, plain)

    def test_flat_pictures_keep_their_codes_at_any_size(self):
        rng = np.random.default_rng(601)
        for i in range(150):
            format, depth = [("I420_10LE", 10), ("Y42B", 8), ("Y444_16LE", 16), ("GBR_12LE", 12)][i % 4]
            width, height, *size = rng.integers(1, [5, 40, 400][i % 3], 4)
            scan = rng.choice([",chroma-site=jpeg", ",interlace-mode=interleaved", ""])
            height *= 4 if "interleaved" in scan else 1
            rows = (height + 1) // 2 if format == "I420_10LE" else height
            columns = (width + 1) // 2 if depth <= 10 else width
            codes = rng.integers(1 << depth - 8, 255 << depth - 8, 3)
            shapes = [(height, width), (rows, columns), (rows, columns)]
            source = Picture(format, [np.full(s, code) for s, code in zip(shapes, codes, strict=True)])
            fields = PQ + scan
            out = convert("hdrscale", source, fields, "width={},height={}".format(*size)).picture
            for plane, code in zip(out.planes, codes, strict=True):
                self.assertEqual(np.unique(plane).tolist(), [code], (format, fields, width, height, size))

    def test_back_ends_and_threads_agree(self):
        noise = np.random.default_rng(9).uniform(0, 1, (3, 72, 200))
        for format in "I420_10LE", "I422_10LE", "GBR_10LE":
            source = encode(noise, format)
            for ratio in RATIOS:
                results = [
                    scale(source, ratio, words=f"n-threads={1 + i}")
                    for i, _ in enumerate(harness.backends())
                ]
                for result in results[1:]:
                    for a, b in zip(result.planes, results[0].planes, strict=True):
                        np.testing.assert_array_equal(a, b)


if __name__ == "__main__":
    unittest.main(verbosity=2)
