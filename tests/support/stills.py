# SPDX-License-Identifier: LGPL-2.1-or-later
"""PNG and OpenEXR files built by hand, and a test case that passes files to the elements."""

import shutil
import struct
import subprocess
import tempfile
import unittest
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path

import harness
import numpy as np
import numpy.typing as npt
from gi.repository import Gst
from harness import Codes, Picture, Result

Floats = npt.NDArray[np.float64]
Chunk = tuple[bytes, bytes]

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
MASTERING = "35400:14600:8500:39850:6550:2300:15635:16450:40000000:50"
PQ_METADATA = f"mastering-display-info=(string){MASTERING},content-light-level=(string)1500:400"


def random_codes(depth: int, channels: int, width: int = 24, height: int = 9) -> Codes:
    generator = np.random.default_rng(depth + channels)
    return generator.integers(0, 1 << depth, (height, width, channels))


def png_from_chunks(chunks: Iterable[Chunk]) -> bytes:
    return PNG_SIGNATURE + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks
    )


def png_chunks(file: bytes) -> list[Chunk]:
    chunks, at = [], len(PNG_SIGNATURE)
    while at < len(file):
        size, kind = struct.unpack_from(">I4s", file, at)
        chunks.append((kind, file[at + 8 : at + 8 + size]))
        at += size + 12
    return chunks


def png(codes: Codes, depth: int, *extra: Chunk) -> bytes:
    """Grey, grey and alpha, RGB or RGBA, from [row, column, channel]."""
    height, width, channels = codes.shape
    header = struct.pack(">IIBBBBB", width, height, depth, (0, 4, 2, 6)[channels - 1], 0, 0, 0)
    rows = b"".join(b"\0" + row.astype(f">u{depth // 8}").tobytes() for row in codes)
    return png_from_chunks(
        [(b"IHDR", header), *extra, (b"IDAT", zlib.compress(rows)), (b"IEND", b"")]
    )


def exr_attribute(name: str, kind: str, value: bytes) -> bytes:
    return f"{name}\0{kind}\0".encode() + struct.pack("<I", len(value)) + value


def exr(light: npt.ArrayLike, *extra: bytes, names: Sequence[str] = "RGBA") -> bytes:
    """Uncompressed floats, from [row, column, channel] or one row of [column, channel]."""
    values = np.array(light, dtype="<f4", ndmin=3)
    height, width, n_channels = values.shape
    order = sorted(range(n_channels), key=lambda c: names[c])
    channels = b"".join(f"{names[c]}\0".encode() + struct.pack("<iiii", 2, 0, 1, 1) for c in order)
    window = struct.pack("<4i", 0, 0, width - 1, height - 1)
    attributes = [
        exr_attribute("channels", "chlist", channels + b"\0"),
        exr_attribute("compression", "compression", b"\0"),
        exr_attribute("dataWindow", "box2i", window),
        exr_attribute("displayWindow", "box2i", window),
        exr_attribute("lineOrder", "lineOrder", b"\0"),
        exr_attribute("pixelAspectRatio", "float", struct.pack("<f", 1)),
        exr_attribute("screenWindowCenter", "v2f", bytes(8)),
        exr_attribute("screenWindowWidth", "float", struct.pack("<f", 1)),
    ]
    header = b"v/1\x01\x02\0\0\0" + b"".join([*attributes, *extra]) + b"\0"
    size = 4 * width * n_channels
    offsets = [len(header) + 8 * height + y * (8 + size) for y in range(height)]
    rows = [struct.pack("<ii", y, size) + values[y].T[order].tobytes() for y in range(height)]
    return header + struct.pack(f"<{height}Q", *offsets) + b"".join(rows)


def exr_set(file: bytes, name: str, kind: str, value: bytes) -> bytes:
    """The file with another value, of the same size, for an attribute."""
    attribute = exr_attribute(name, kind, value)
    at = file.index(attribute[: -len(value)])
    return file[:at] + attribute + file[at + len(attribute) :]


class StillsCase(unittest.TestCase):
    decoder = ""

    def setUp(self) -> None:
        if not harness.has_element(self.decoder):
            self.skipTest(f"built without {self.decoder}")
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def save(self, file: bytes, name: str = "still") -> Path:
        (self.folder / name).write_bytes(file)
        return self.folder / name

    def decode(self, file: bytes, then: str = "", source: str = "") -> Result:
        """`then` follows the decoder's name: properties, or further elements."""
        path = self.save(file)
        return harness.launch(f"filesrc location={path} {source} ! {self.decoder} {then}")

    def encode(self, encoder: str, picture: Picture, fields: str) -> bytes:
        path = self.folder / "encoded"
        pipeline = Gst.parse_launch(f"appsrc name=in ! {encoder} ! filesink location={path}")
        source = pipeline.get_by_name("in")
        source.set_property("caps", picture.caps(fields))
        pipeline.set_state(Gst.State.PLAYING)
        source.emit("push-buffer", Gst.Buffer.new_wrapped(harness.to_bytes(picture)))
        source.emit("end-of-stream")
        ends = Gst.MessageType.EOS | Gst.MessageType.ERROR
        message = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, ends)
        pipeline.set_state(Gst.State.NULL)
        if message.type == Gst.MessageType.ERROR:
            self.fail(message.parse_error()[0].message)
        return path.read_bytes()

    def peer(self, program: str, *arguments: str | Path) -> bytes:
        if not shutil.which(program):
            self.skipTest(f"needs {program}")
        return subprocess.run([program, *arguments], stdout=subprocess.PIPE, check=True).stdout

    def assert_codes(self, actual: npt.ArrayLike, expected: npt.ArrayLike, within: int = 0) -> None:
        np.testing.assert_allclose(np.array(actual), np.array(expected), rtol=0, atol=within)

    def assert_refused(self, result: Result, text: str) -> None:
        self.assertTrue(result.errors, f"no error, and {len(result.pictures)} pictures")
        self.assertRegex(result.errors[0], text)
