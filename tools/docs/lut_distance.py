# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints how far hdrmap's SDR is from NBCUniversal's LUT 3, as a table for docs/luts.md.

The clips and the LUT are looked for under GST_HDR_TEST_MEDIA. ffmpeg decodes them.
"""

import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import Picture, convert, media
from lut_peers import CAPS, Floats, decode, encode, hdrlut

LUT = "luts/3-NBCU_HLG2SDR_DL_v1.2.cube"
LUT_PROPERTIES = "target=sdr input-scale=extended output-scale=extended"
CLIPS = {"hlg10-color-test.mp4": "hlg", "hdr10-video-with-sdr-container.mp4": "pq"}
STILL = "hdr_room.png"
PIXEL_STEP = 4

# BT.2087's matrix from BT.709 to BT.2020, BT.2100's to ICtCp, and BT.2124's scaling.
BT2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]])
LMS = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
ICTCP = np.array([[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]]) / 4096
ITP_SCALE = 720 * np.array([1, 0.5, 1])


def itp(sdr: Picture) -> Floats:
    """As a BT.1886 display of 100 cd/m2 with a black of 0 shows it."""
    light = 100 * np.maximum(decode(sdr, "sdr"), 0) ** 2.4
    power = (light @ BT2020.T @ LMS.T / 10000) ** (2610 / 16384)
    pq = ((3424 / 4096 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32)
    return np.asarray(pq @ ICTCP.T * ITP_SCALE, dtype=np.float64)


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
