# SPDX-License-Identifier: LGPL-2.1-or-later
"""How both still decoders take their files: from any source, in sequences, and damaged."""

import random
import struct
import unittest

import harness
import numpy as np
from gi.repository import Gst
from harness import HLG, Result, from_pixels
from stills import StillsCase, exr, exr_set, png, png_chunks, png_from_chunks, random_codes


class Files(StillsCase):
    """The tests that the two formats share."""

    media_type = ""

    def make(self, width: int) -> bytes:
        """A file whose width tells it from others."""
        raise NotImplementedError

    def claiming(self, width: int, height: int) -> bytes:
        raise NotImplementedError

    def sequence_source(self, files: list[bytes]) -> str:
        for i, file in enumerate(files):
            self.save(file, str(i))
        return f"multifilesrc location={self.folder}/%d stop-index={len(files) - 1}"

    def play(self, files: list[bytes], properties: str = "") -> Result:
        return harness.launch(f"{self.sequence_source(files)} ! {self.decoder} {properties}")

    def assert_widths(self, result: Result, widths: list[int]) -> None:
        self.assertEqual(result.errors, [])
        self.assertEqual([picture.planes[0].shape[1] for picture in result.pictures], widths)

    def test_it_never_displaces_the_stock_decoder(self) -> None:
        self.assertEqual(Gst.ElementFactory.find(self.decoder).get_rank(), Gst.Rank.NONE)

    def test_files_are_found_however_the_stream_is_cut(self) -> None:
        files = [self.make(width) for width in (3, 5, 4)]
        expected = [self.decode(file).picture.pixels() for file in files]
        for size in (1, 7, len(files[0]), 1 << 20):
            with self.subTest(size):
                result = self.decode(b"".join(files), source=f"blocksize={size}")
                self.assert_widths(result, [3, 5, 4])
                self.assertEqual(result.warnings, [])
                for picture, pixels in zip(result.pictures, expected):
                    self.assert_codes(picture.pixels(), pixels)

    def test_a_sequence_may_change_size(self) -> None:
        widths = [300, 2, 2, 9]
        self.assert_widths(self.play([self.make(width) for width in widths]), widths)

    def test_a_sequence_is_timed_by_its_caps(self) -> None:
        pipeline = Gst.parse_launch(
            f"{self.sequence_source([self.make(2)] * 3)} caps={self.media_type},framerate=50/1 "
            f"! {self.decoder} ! appsink name=out sync=false"
        )
        pipeline.set_state(Gst.State.PLAYING)
        self.addCleanup(pipeline.set_state, Gst.State.NULL)
        for i in range(3):
            sample = pipeline.get_by_name("out").emit("pull-sample")
            times = sample.get_buffer().pts, sample.get_buffer().duration
            self.assertEqual(times, (i * 20 * Gst.MSECOND, 20 * Gst.MSECOND))

    def test_bytes_after_the_end_are_skipped(self) -> None:
        file = self.make(3)
        for result, widths in (
            (self.decode(file + bytes(10000)), [3]),
            (self.decode(file + b"\n", source=f"blocksize={len(file)}"), [3]),
            (self.play([file + b"\n"] * 2), [3, 3]),
        ):
            self.assert_widths(result, widths)
            self.assertEqual(result.warnings, ["Bytes after the end of a file were skipped."])

    def test_truncated_files(self) -> None:
        file = self.make(3)
        for size in (1, 8, 20, 40, len(file) // 2, len(file) - 12, len(file) - 1):
            with self.subTest(size):
                text = f"truncated.* {size} bytes"
                self.assert_refused(self.decode(file[:size]), text)
                self.assert_refused(self.play([file, file[:size], file]), text)

    def test_empty_and_foreign_files(self) -> None:
        self.assert_refused(self.decode(b""), "empty")
        self.assert_refused(self.decode(b"GIF89a" * 1000), "signature")
        self.assert_refused(self.play([self.make(3), b"GIF89a"]), "signature")
        self.assert_refused(self.play([self.make(3), b"", self.make(3)]), "truncated.* 0 bytes")

    def test_max_errors_skips_bad_files(self) -> None:
        files = [self.make(3), b"GIF89a", self.make(4)[:-9], self.make(5), b"GIF89a", self.make(6)]
        result = self.play(files, "max-errors=2")
        self.assert_widths(result, [3, 5, 6])
        self.assertEqual(len(result.warnings), 3)
        self.assert_refused(self.play(files, "max-errors=1"), "truncated")

    def test_sizes_past_the_limit(self) -> None:
        for width, height in ((16385, 1), (1, 16385), (8192, 8193), (10**6, 10**6), (2**29, 1)):
            with self.subTest(width=width, height=height):
                result = self.decode(self.claiming(width, height))
                self.assert_refused(result, f"{width}x{height} is outside the limit.*16384")
        self.assert_refused(self.decode(self.claiming(2**31 - 1, 2**31 - 1)), "limit|corrupt")
        self.assert_refused(self.decode(self.claiming(8192, 8192)), "corrupt|truncated")
        self.assert_widths(self.decode(self.make(16384)), [16384])

    def damaged(self, file: bytes, count: int) -> list[bytes]:
        generator, copies = random.Random(1), []
        for _ in range(count):
            copy = bytearray(file)
            copy[generator.randrange(len(file))] ^= generator.randrange(1, 256)
            copies.append(bytes(copy))
        return copies


class PngFiles(Files):
    decoder, media_type = "hdrpngdec", "image/png"

    def make(self, width: int) -> bytes:
        return png(random_codes(16, 3, width, 3), 16, (b"cICP", bytes((9, 18, 0, 1))))

    def claiming(self, width: int, height: int) -> bytes:
        header, *rest = png_chunks(self.make(1))
        size = struct.pack(">II", width, height)
        return png_from_chunks([(b"IHDR", size + header[1][8:]), *rest])

    def test_any_changed_byte_is_caught(self) -> None:
        files = [*self.damaged(self.make(4), 200), self.make(5)]
        result = self.play(files, "max-errors=-1")
        self.assert_widths(result, [5])
        self.assertEqual(len(result.warnings), 200)

    def test_a_chunk_longer_than_the_limit(self) -> None:
        self.assert_refused(self.decode(self.make(1)[:33] + b"\x7f\xff\xff\xffIDAT"), "1 GiB")


class ExrFiles(Files):
    decoder, media_type = "hdrexrdec", "image/x-exr"

    def make(self, width: int) -> bytes:
        return exr(random_codes(8, 3, width, 3) / 100)

    def claiming(self, width: int, height: int) -> bytes:
        window = struct.pack("<4i", 0, 0, width - 1, height - 1)
        file = exr_set(self.make(1), "displayWindow", "box2i", window)
        return exr_set(file, "dataWindow", "box2i", window)

    def compressed(self, compression: str) -> bytes:
        picture = from_pixels(np.full((40, 32, 3), 512) + random_codes(1, 3, 32, 40))
        return self.encode(f"hdrexrenc compression={compression}", picture, HLG)

    def openexr_version(self) -> tuple[int, ...]:
        return tuple(map(int, self.peer("pkg-config", "--modversion", "OpenEXR").split(b".")[:2]))

    def test_each_changed_byte_gives_a_picture_or_a_report(self) -> None:
        """OpenEXR has no checksum of its own, so some damage cannot be seen."""
        for compression in ("none", "rle", "zip", "piz"):
            with self.subTest(compression):
                files = [*self.damaged(self.compressed(compression), 100), self.make(5)]
                result = self.play(files, "max-errors=-1")
                self.assertEqual(result.errors, [])
                self.assertEqual(result.picture.planes[0].shape, (3, 5))
                self.assertGreaterEqual(len(result.pictures) + len(result.warnings), len(files))

    def test_damaged_deflate_data(self) -> None:
        file = bytearray(self.compressed("zip"))
        file[-20] ^= 1
        self.assert_refused(self.decode(bytes(file)), "corrupt")

    def test_chunks_too_small_for_the_window(self) -> None:
        for compression in ("none", "rle", "zips", "zip", "piz"):
            with self.subTest(compression):
                window = struct.pack("<4i", 0, 0, 39, 39)
                file = exr_set(self.compressed(compression), "dataWindow", "box2i", window)
                result = self.decode(file)
                if compression == "piz" and self.openexr_version() > (3, 1) and not result.errors:
                    # PIZ records no count of samples, and later libraries pad a chunk that runs
                    # out. Only a file that OpenEXR's own tool also takes may pass.
                    self.peer("exrmetrics", "--convert", self.save(file), "-o", self.folder / "out")
                else:
                    self.assert_refused(result, "corrupt")

    def test_an_unknown_compression(self) -> None:
        file = exr_set(self.compressed("zip"), "compression", "compression", bytes([99]))
        self.assert_refused(self.decode(file), r"compression \(99\)")

    def test_htj2k_is_read_or_named(self) -> None:
        file = self.compressed("zip")
        for number, name in ((10, "htj2k256"), (11, "htj2k32")):
            if self.openexr_version() < (3, 4):
                marked = exr_set(file, "compression", "compression", bytes([number]))
                self.assert_refused(self.decode(marked), "HTJ2K.*3.4")
            else:
                path = self.folder / "htj2k.exr"
                self.peer("exrmetrics", "--convert", "-z", name, self.save(file), "-o", path)
                result = self.decode(path.read_bytes())
                self.assert_codes(result.picture.pixels(), self.decode(file).picture.pixels())

    def test_a_file_that_is_still_being_written(self) -> None:
        file = self.make(1)
        tables = len(file) - 3 * (8 + 12) - 3 * 8
        unfinished = file[:tables] + bytes(24) + file[tables + 24 :]
        self.assert_refused(self.decode(unfinished), "incomplete")


del Files

if __name__ == "__main__":
    unittest.main(verbosity=2)
