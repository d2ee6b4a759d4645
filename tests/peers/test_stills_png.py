# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrpngdec and hdrpngenc against files built by hand, ffmpeg and ImageMagick."""

import struct
import unittest
import zlib

import harness
import numpy as np
from harness import HLG, PQ, SDR, Codes, flat, from_pixels
from stills import (
    MASTERING,
    PQ_METADATA,
    Chunk,
    StillsCase,
    png,
    png_chunks,
    png_from_chunks,
    random_codes,
)

MDCV = struct.pack(">8H2I", *map(int, MASTERING.split(":")))
CLLI = struct.pack(">2I", 15000000, 4000000)


def cicp(*code_points: int) -> Chunk:
    return b"cICP", bytes(code_points)


def icc_profile(red_x: float, *code_points: int) -> Chunk:
    """The least that libpng accepts: a header, a red colorant, and bytes that do not compress."""
    second_tag = b"cicp" if code_points else b"priv"
    body = struct.pack(">I4sII4sII", 2, b"rXYZ", 156, 20, second_tag, 176, 12)
    body += struct.pack(">4s4x3i", b"XYZ ", int(red_x * 65536), 0, 0)
    body += struct.pack(">4s4x4s", second_tag, bytes(code_points))
    body += np.random.default_rng(1).bytes(256)
    header = struct.pack(
        ">I4xI4s4s4s12x4s28x3i48x",
        *(128 + len(body), 0x02100000, b"mntr", b"RGB ", b"XYZ ", b"acsp", 63190, 65536, 54061),
    )
    return b"iCCP", b"ICC profile\0\0" + zlib.compress(header + body)


class PngCase(StillsCase):
    decoder = "hdrpngdec"

    def read_with_ffmpeg(self, file: bytes, depth: int, shape: tuple[int, ...]) -> Codes:
        layout = {(8, 3): "rgb24", (8, 4): "rgba", (16, 3): "rgb48be", (16, 4): "rgba64be"}
        raw = self.peer(
            *("ffmpeg", "-v", "error", "-err_detect", "crccheck+explode", "-i", self.save(file)),
            *("-f", "rawvideo", "-pix_fmt", layout[depth, shape[-1]], "-"),
        )
        return np.frombuffer(raw, f">u{depth // 8}").reshape(shape).astype(np.int64)


class Decoding(PngCase):
    def test_every_layout_keeps_its_codes(self) -> None:
        for depth in (8, 16):
            for channels in (1, 2, 3, 4):
                with self.subTest(depth=depth, channels=channels):
                    codes = random_codes(depth, channels, width=7)
                    result = self.decode(png(codes, depth))
                    pixels = result.picture.pixels()
                    rgb = [0, 1, 2] if channels > 2 else [0, 0, 0]
                    self.assert_codes(pixels[..., :3], codes[..., rgb])
                    if channels % 2 == 0:
                        self.assert_codes(pixels[..., 3], codes[..., -1])
                    else:
                        self.assertTrue(np.all(pixels[..., 3:] == (1 << depth) - 1))
                    self.assertEqual(result.caps.get_string("colorimetry"), "sRGB")
                    self.assertEqual(result.warnings, [])

    def test_files_that_imagemagick_writes(self) -> None:
        source = self.save(png(random_codes(16, 4, 13, 11), 16), "source.png")
        path = self.folder / "made.png"
        # With each, the depth, colour type and interlace method that the file must have.
        for options, layout in (
            ("-interlace PNG", (16, 6, 1)),
            ("-alpha off -depth 8 -interlace PNG -define png:color-type=2", (8, 2, 1)),
            ("-alpha off -depth 8 -colors 100 -type Palette", (8, 3, 0)),
            ("-alpha off -depth 8 -colors 9 -type Palette -interlace PNG", (4, 3, 1)),
            ("-depth 8 -colors 60 -type PaletteAlpha", (8, 3, 0)),
            ("-alpha off -colorspace Gray -threshold 50% -type Bilevel", (1, 0, 0)),
            ("-alpha off -colorspace Gray -depth 2", (2, 0, 0)),
            ("-colorspace Gray -interlace PNG", (16, 4, 1)),
        ):
            with self.subTest(options):
                self.peer("convert", source, *options.split(), path)
                file = path.read_bytes()
                self.assertEqual((file[24], file[25], file[28]), layout)
                depth = max(layout[0], 8)
                raw = self.peer("convert", path, "-depth", str(depth), "-endian", "MSB", "rgba:-")
                expected = np.frombuffer(raw, f">u{depth // 8}").reshape(11, 13, 4)
                result = self.decode(file, "! video/x-raw,format=RGBA" + "64_LE" * (depth == 16))
                self.assert_codes(result.picture.pixels(), expected)
                self.assertEqual(result.warnings, [])

    def test_a_transparent_colour_becomes_alpha(self) -> None:
        file = png(np.array([[[1, 2, 3], [1, 2, 4]]]), 16, (b"tRNS", struct.pack(">3H", 1, 2, 3)))
        self.assert_codes(self.decode(file).picture.planes[3], [[0, 65535]])

    def test_cicp_reaches_the_caps(self) -> None:
        codes = random_codes(16, 4)
        for code_points, colorimetry in (
            ((9, 18, 0, 1), "1:1:15:7"),
            ((9, 18, 0, 0), "2:1:15:7"),
            ((9, 16, 0, 1), "1:1:14:7"),
            ((12, 16, 0, 1), "1:1:14:11"),
            ((1, 1, 0, 0), "2:1:5:1"),
            ((12, 13, 0, 1), "1:1:7:11"),
        ):
            with self.subTest(code_points):
                result = self.decode(png(codes, 16, icc_profile(0.67), cicp(*code_points)))
                self.assert_codes(result.picture.pixels(), codes)
                self.assertEqual(result.caps.get_string("colorimetry"), colorimetry)
                self.assertEqual(result.warnings, [])

    def test_a_profiles_cicp_tag_is_as_the_chunk(self) -> None:
        codes = np.full((2, 2, 3), 49151)
        to_video = "! video/x-raw,format=Y444_10LE"
        for code_points, luma in (((9, 18, 0, 1), 721), ((9, 16, 0, 0), 768)):
            with self.subTest(code_points):
                by_tag = self.decode(png(codes, 16, icc_profile(0.67, *code_points)), to_video)
                by_chunk = self.decode(png(codes, 16, cicp(*code_points)), to_video)
                self.assertEqual(by_tag.caps.to_string(), by_chunk.caps.to_string())
                self.assert_codes(by_tag.picture.pixels()[0, 0], (luma, 512, 512))
                self.assertEqual(by_tag.warnings, [])
        both = png(codes, 16, icc_profile(0.67, 9, 16, 0, 1), cicp(9, 18, 0, 1))
        self.assertEqual(self.decode(both, to_video).caps.get_string("colorimetry"), "bt2100-hlg")

    def test_a_suggested_palette_leaves_the_transparent_colour(self) -> None:
        for depth, channels in ((8, 3), (16, 3), (8, 1)):
            codes, opaque = np.array([[[7] * channels, [9] * channels]]), 2**depth - 1
            key, palette = (b"tRNS", b"\0\7" * channels), (b"PLTE", bytes(6))
            for chunks in ((key, palette), (palette, key)):
                result = self.decode(png(codes, depth, *chunks))
                self.assert_codes(result.picture.pixels()[0], [(7, 7, 7, 0), (9, 9, 9, opaque)])
                self.assertEqual(result.warnings, [])

    def test_8_bit_hdr_stays_8_bit(self) -> None:
        codes = random_codes(8, 3)
        self.assert_codes(self.decode(png(codes, 8, cicp(9, 16, 0, 0))).picture.pixels(), codes)

    def test_static_metadata_reaches_the_caps(self) -> None:
        for transfer, mdcv, clli in (
            (16, b"mDCV", b"cLLI"),
            (16, b"mDCv", b"cLLi"),
            (18, b"mDCV", b"cLLI"),
        ):
            file = png(random_codes(16, 3), 16, cicp(9, transfer, 0, 1), (mdcv, MDCV), (clli, CLLI))
            caps = self.decode(file).caps
            self.assertEqual(caps.get_string("mastering-display-info"), MASTERING)
            self.assertEqual(caps.get_string("content-light-level"), "1500:400")

    def test_doubtful_colour_is_warned_of(self) -> None:
        wide = struct.pack(">8I", 31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600)
        for chunk, text, colorimetry in (
            (icc_profile(0.515), "ICC profile", "sRGB"),
            ((b"iCCP", icc_profile(0.67, 9, 18, 0, 1)[1][:-99]), "cannot be read", "sRGB"),
            ((b"tRNS", b"1"), "opaque", "sRGB"),
            ((b"gAMA", struct.pack(">I", 100000)), "gAMA", "sRGB"),
            ((b"cHRM", wide), "cHRM", "sRGB"),
            (cicp(1, 2, 0, 1), "transfer function", "sRGB"),
            (cicp(2, 16, 0, 1), "primaries", "1:1:14:7"),
            (cicp(9, 16, 9, 1), "matrix", "1:1:14:7"),
            ((b"acTL", struct.pack(">II", 1, 0)), "animated", "sRGB"),
        ):
            with self.subTest(text):
                result = self.decode(png(random_codes(8, 3), 8, chunk))
                self.assertEqual([text in warning for warning in result.warnings], [True])
                self.assertEqual(result.caps.get_string("colorimetry"), colorimetry)

    def test_harmless_chunks_pass_quietly(self) -> None:
        for chunk in (
            icc_profile(0.436),
            (b"gAMA", struct.pack(">I", 45455)),
            (b"zTXt", b"Comment\0\0" + zlib.compress(bytes(20 << 20))),
            (b"prVt", b"private"),
            (b"pHYs", struct.pack(">IIB", 2835, 2834, 1)),
        ):
            with self.subTest(chunk[0]):
                result = self.decode(png(random_codes(8, 3), 8, chunk))
                self.assertEqual(result.errors + result.warnings, [])
                self.assertEqual(result.caps.get_fraction("pixel-aspect-ratio")[1:], (1, 1))

    def test_downstream_chooses_the_format_but_not_the_signal(self) -> None:
        file = png(np.full((2, 2, 3), 49151), 16, cicp(9, 18, 0, 1))
        result = self.decode(file, "! video/x-raw,format=Y444_10LE")
        self.assert_codes(result.picture.pixels()[0, 0], (721, 512, 512))
        self.assertEqual(result.caps.get_string("colorimetry"), "bt2100-hlg")
        self.assert_refused(self.decode(file, f"! video/x-raw,{PQ}"), "hdrmap")

    def test_a_still_goes_on_air(self) -> None:
        """Graphics white in sRGB, and 75% HLG, are both 58% PQ (BT.2408 Table 1)."""
        for file in (
            png(np.full((2, 2, 3), 255), 8),
            png(np.full((2, 2, 3), 49151), 16, cicp(9, 18, 0, 1)),
        ):
            result = harness.launch(
                f"filesrc location={self.save(file)} ! hdrpngdec ! imagefreeze num-buffers=3 "
                "! hdrmap target=pq ! video/x-raw,format=Y444_10LE,framerate=50/1"
            )
            self.assert_codes(result.picture.pixels()[0, 0], (573, 512, 512))
            self.assertEqual(len(result.pictures), 3)

    def test_a_real_photo(self) -> None:
        file = harness.media("media/hdr_room.png").read_bytes()
        result = self.decode(file)
        expected = self.read_with_ffmpeg(file, 16, (449, 676, 3))
        self.assert_codes(result.picture.pixels()[..., :3], expected)
        self.assertEqual(result.caps.get_string("colorimetry"), "1:1:15:7")
        self.assertEqual(result.warnings, [])

    def test_corrupt_content_under_good_crcs(self) -> None:
        header, (_, stream), end = png_chunks(png(random_codes(8, 3), 8))
        rows = zlib.decompress(stream)
        for name, chunks in {
            "too few rows": [header, (b"IDAT", zlib.compress(rows[:100])), end],
            "too many rows": [header, (b"IDAT", zlib.compress(rows * 2)), end],
            "unknown filter": [header, (b"IDAT", zlib.compress(b"\x09" + rows[1:])), end],
            "wrong checksum": [header, (b"IDAT", stream[:-4] + bytes(4)), end],
            "no picture": [header, end],
            "no header": [(b"IDAT", stream), end],
            "short cICP": [header, cicp(9, 16), (b"IDAT", stream), end],
            "short mDCV": [header, (b"mDCV", MDCV[:8]), (b"IDAT", stream), end],
            "unknown critical chunk": [header, (b"ABCD", b""), (b"IDAT", stream), end],
        }.items():
            with self.subTest(name):
                self.assert_refused(self.decode(png_from_chunks(chunks)), "PNG file is corrupt")


class Encoding(PngCase):
    def test_ffmpeg_reads_the_same_codes(self) -> None:
        for name, depth, channels, colorimetry, code_points in (
            ("RGBA64_LE", 16, 4, "1:1:15:7", (9, 18, 0, 1)),
            ("ARGB64", 16, 4, "2:1:14:7", (9, 16, 0, 0)),
            ("RGB", 8, 3, "sRGB", (1, 13, 0, 1)),
            ("BGRA", 8, 4, "2:1:5:1", (1, 1, 0, 0)),
        ):
            with self.subTest(name):
                codes = random_codes(depth, channels)
                codes[0, 0], codes[0, 1] = 0, (1 << depth) - 1
                fields = f"colorimetry={colorimetry}"
                file = self.encode("hdrpngenc", from_pixels(codes, name), fields)
                self.assertEqual((file[24], file[25]), (depth, 6 if channels == 4 else 2))
                self.assertEqual(png_chunks(file)[1], cicp(*code_points))
                self.assert_codes(self.read_with_ffmpeg(file, depth, codes.shape), codes)

    def test_levels_in_each_range_and_depth(self) -> None:
        greys = from_pixels([(luma, 512, 512) for luma in (48, 64, 721, 940, 1019)])
        for properties, depth, expected in (
            ("", 16, [3072, 4096, 46144, 60160, 65216]),
            ("output-range=full", 16, [0, 0, 49151, 65535, 65535]),
            ("depth=8", 8, [12, 16, 180, 235, 254]),
            ("depth=8 output-range=full compression-level=0", 8, [0, 0, 191, 255, 255]),
        ):
            with self.subTest(properties):
                file = self.encode(f"hdrpngenc {properties}", greys, HLG)
                self.assert_codes(self.read_with_ffmpeg(file, depth, (5, 3)).T, [expected] * 3)
                self.assertIn(cicp(9, 18, 0, "full" in properties), png_chunks(file))

    def test_static_metadata_is_written_before_the_picture(self) -> None:
        file = self.encode("hdrpngenc", flat((500, 512, 512)), f"{PQ},{PQ_METADATA}")
        expected = [cicp(9, 16, 0, 0), (b"mDCV", MDCV), (b"cLLI", CLLI)]
        self.assertEqual(png_chunks(file)[1:4], expected)

    def test_static_metadata_of_hlg_is_kept_unless_the_caps_are_overridden(self) -> None:
        picture = flat((500, 512, 512))
        file = self.encode("hdrpngenc", picture, f"{HLG},{PQ_METADATA}")
        self.assertIn((b"mDCV", MDCV), png_chunks(file))
        file = self.encode("hdrpngenc input=hlg", picture, f"{PQ},{PQ_METADATA}")
        self.assertNotIn((b"mDCV", MDCV), png_chunks(file))

    def test_input_properties_override_the_caps(self) -> None:
        file = self.encode("hdrpngenc input=pq input-range=full", flat((1023, 512, 512)), SDR)
        self.assertIn(cicp(9, 16, 0, 1), png_chunks(file))
        self.assert_codes(self.read_with_ffmpeg(file, 16, (2, 2, 3))[0, 0], [65535] * 3)

    def test_wide_pixels_are_fewer_to_the_unit(self) -> None:
        file = self.encode("hdrpngenc", flat((500, 512, 512)), f"{SDR},pixel-aspect-ratio=64/45")
        densities = self.peer("convert", self.save(file), "-format", "%x %y", "info:")
        self.assertEqual(densities, b"45 64")
        self.assertEqual(self.decode(file).caps.get_fraction("pixel-aspect-ratio")[1:], (64, 45))


if __name__ == "__main__":
    unittest.main(verbosity=2)
