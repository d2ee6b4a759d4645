# SPDX-License-Identifier: LGPL-2.1-or-later
"""Subtitle files, and a PQ film that holds them."""

import itertools
import struct
import subprocess
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from harness import Codes

from gi.repository import Gst  # after harness, which chooses the version

SRT = "1\n00:00:00,000 --> 00:00:05,000\nHello\n\n"
TTML = """<?xml version="1.0" encoding="UTF-8"?>
<tt xmlns="http://www.w3.org/ns/ttml" xmlns:tts="http://www.w3.org/ns/ttml#styling" xml:lang="en">
<head>
<styling><style xml:id="s" tts:color="#ffffff" tts:backgroundColor="#000000" tts:fontSize="400%"/>
</styling>
<layout><region xml:id="r" tts:origin="10% 50%" tts:extent="80% 40%"/></layout>
</head>
<body><div><p region="r" begin="00:00:00.400" end="00:00:00.800"><span style="s">Hello</span></p>
</div></body>
</tt>
"""
# When the TTML and PGS subtitles show, at 25 frames a second.
SHOWN = range(10, 20)

# 8-bit Y', Cb, Cr and alpha.
Colour = tuple[int, int, int, int]
SDR_WHITE, PQ_WHITE, OUTLINE = (235, 128, 128, 255), (143, 128, 128, 255), (16, 128, 128, 255)


def dvdspu_attaches() -> bool:
    dvdspu = Gst.ElementFactory.make("dvdspu")
    return bool(dvdspu) and "(ANY)" in dvdspu.get_pad_template("src").get_caps().to_string()


def outlined_box() -> Codes:
    """Colour 1 inside an outline of colour 2, and clear around that. Its edges are at odd pixels."""
    picture = np.zeros((32, 64), np.int64)
    picture[3:29, 3:61] = 2
    picture[7:25, 7:57] = 1
    return picture


def _run_lengths(picture: Codes) -> bytes:
    data = b""
    for row in picture.tolist():
        for colour, run in itertools.groupby(row):
            data += struct.pack(">BHB", 0, 0xC000 | len(list(run)), colour)
        data += b"\0\0"
    return data


def pgs(
    picture: Codes, palette: Sequence[Colour], screen: tuple[int, int], at: tuple[int, int]
) -> bytes:
    """A Blu-ray .sup file. The picture's 0 is clear, and its 1 the palette's first colour."""
    size = picture.shape[::-1]
    pixels = struct.pack(">HH", *size) + _run_lengths(picture)
    entries = b"".join(bytes([i, y, cr, cb, a]) for i, (y, cb, cr, a) in enumerate(palette, 1))
    window = (0x17, struct.pack(">BBHHHH", 1, 0, *at, *size))
    show = [
        (0x16, struct.pack(">HHBHBBBBHBBHH", *screen, 0x10, 0, 0x80, 0, 0, 1, 0, 0, 0, *at)),
        window,
        (0x14, b"\0\0" + entries),
        (0x15, b"\0\0\0\xc0" + len(pixels).to_bytes(3, "big") + pixels),
        (0x80, b""),
    ]
    hide = [(0x16, struct.pack(">HHBHBBBB", *screen, 0x10, 1, 0, 0, 0, 0)), window, (0x80, b"")]
    return b"".join(
        struct.pack(">2sIIBH", b"PG", frame * 90000 // 25, 0, kind, len(body)) + body
        for frame, segments in ((SHOWN.start, show), (SHOWN.stop, hide))
        for kind, body in segments
    )


def write_film(path: Path, size: tuple[int, int], luma: int, subtitles: bytes, kind: str) -> None:
    """A second of flat PQ in Matroska, with subtitles whose file extension is `kind`."""
    track = path.with_suffix(f".{kind}")
    track.write_bytes(subtitles)
    flat = "nullsrc=s=16x16:r=25:d=1,format=yuv420p10le,geq=lum={}:cb=512:cr=512,scale={}:{}"
    flat += ",setsar=1"
    command = f"ffmpeg -v error -y -copyts -f lavfi -i {flat.format(luma, *size)}".split()
    command += ["-i", str(track), "-c:s", "copy", "-c:v", "libx265", "-preset", "ultrafast"]
    command += "-x265-params lossless=1:log-level=error -color_range tv -color_trc smpte2084".split()
    command += "-color_primaries bt2020 -colorspace bt2020nc".split()
    subprocess.run([*command, str(path)], check=True)
