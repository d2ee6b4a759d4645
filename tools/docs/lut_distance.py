# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints how far hdrmap's SDR is from NBCUniversal's LUT 3, as a table for docs/luts.md.

The clips and the LUT are looked for under GST_HDR_TEST_MEDIA. ffmpeg decodes them.
"""

import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import Picture, convert, media
from lut_peers import CAPS, Floats, encode, hdrlut
from sdr_measures import itp

LUT = "luts/3-NBCU_HLG2SDR_DL_v1.2.cube"
LUT_PROPERTIES = "target=sdr input-scale=extended output-scale=extended"
CLIPS = {"hlg10-color-test.mp4": "hlg", "hdr10-video-with-sdr-container.mp4": "pq"}
STILL = "hdr_room.png"
PIXEL_STEP = 4


def read_frames(path: Path, pixel_format: str) -> Iterator[Floats]:
    """Each frame's three planes, thinned to every PIXEL_STEPth row and column."""
    probe = ["ffprobe", "-v", "error", "-select_streams", "v", "-of", "default=nw=1:nk=1"]
    size = subprocess.check_output([*probe, "-show_entries", "stream=width,height", path])
    width, height = map(int, size.split())
    command = ["ffmpeg", "-v", "error", "-noautorotate", "-i", str(path)]
    command += ["-fps_mode", "passthrough", "-f", "rawvideo", "-pix_fmt", pixel_format, "-"]
    data = subprocess.check_output(command)
    for frame in np.frombuffer(data, "<u2").reshape(-1, 3, height, width):
        yield frame[:, ::PIXEL_STEP, ::PIXEL_STEP].astype(np.float64)


def footage() -> Iterator[tuple[str, list[Picture]]]:
    """Everything as 10-bit HLG."""
    for name, signal in CLIPS.items():
        frames = read_frames(media(f"media/{name}"), "yuv444p10le")
        pictures = [Picture("Y444_10LE", list(frame.astype(np.int64))) for frame in frames]
        yield name, convert("hdrmap target=hlg", pictures, CAPS[signal]).pictures
    green, blue, red = next(read_frames(media(f"media/{STILL}"), "gbrp16le")) / 65535
    yield STILL, [encode(np.stack([red, green, blue], axis=-1), "hlg")]


def distances(pictures: list[Picture]) -> Floats:
    ours = convert("hdrmap target=sdr", pictures, CAPS["hlg"]).pictures
    theirs = hdrlut(media(LUT), LUT_PROPERTIES, pictures, "hlg").pictures
    pairs = zip(ours, theirs, strict=True)
    return np.array([np.linalg.norm(itp(a) - itp(b), axis=-1) for a, b in pairs])


def main() -> None:
    print("| Footage | Frames | Mean | Median | 95% | 99% | Largest |")
    print("|---|---|---|---|---|---|---|")
    for name, pictures in footage():
        delta = distances(pictures)
        figures = [delta.mean(), *np.percentile(delta, [50, 95, 99, 100])]
        print(f"| `{name}` | {len(pictures)} | " + " | ".join(f"{x:.1f}" for x in figures) + " |")


if __name__ == "__main__":
    main()
