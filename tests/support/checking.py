# SPDX-License-Identifier: LGPL-2.1-or-later
"""Makes files with ffmpeg, and runs gst-hdr-check on them."""

import json
import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

PROGRAM = Path(os.environ["GST_HDR_BUILD_DIR"]) / "programs" / "check" / "gst-hdr-check"
WIDTH, HEIGHT, RATE, SECOND = 128, 72, 25, 10**9
# Narrow-range codes. BT.2408 Table 1 has 38% HLG as 26 cd/m2, and 75% HLG and 58% PQ as 203.
BLACK, HLG_26, HLG_203, PQ_203, PQ_26 = 64, 396, 721, 573, 397
TAGS = {"hlg": "arib-std-b67", "pq": "smpte2084"}
HLG_TAGS = "-color_trc arib-std-b67 -color_primaries bt2020 -colorspace bt2020nc"
# For pictures that are only there to be counted.
ANY_LEVEL = "--allow=mean,range,too-bright,r103,jump,flash"

Frames = npt.NDArray[np.uint16]


def flat(*parts: tuple[int, float]) -> Frames:
    """Luma for a run of (code, seconds)."""
    codes = np.concatenate([np.full(round(seconds * RATE), code) for code, seconds in parts])
    return np.tile(codes.astype(np.uint16)[:, None, None], (1, HEIGHT, WIDTH))


@unittest.skipUnless(PROGRAM.exists(), "built without JSON-GLib or FFmpeg")
@unittest.skipUnless(shutil.which("ffmpeg"), "needs ffmpeg")
class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def encode(self, name: str, luma: Frames, signal: str | None = "hlg", *more: str) -> str:
        """Lossless HEVC of greys. `more` are x265's parameters, and then ffmpeg's arguments."""
        chroma = np.full((len(luma), luma[0].size // 2), 512, np.uint16)
        command = ["ffmpeg", "-y", "-v", "error", "-f", "rawvideo", "-pix_fmt", "yuv420p10le"]
        command += ["-s", f"{WIDTH}x{HEIGHT}", "-r", str(RATE), "-i", "-", *more[1:]]
        if signal:
            command += ["-color_trc", TAGS[signal], "-color_primaries", "bt2020"]
            command += ["-colorspace", "bt2020nc", "-color_range", "tv"]
        parameters = ":".join(["log-level=error", "lossless=1", *filter(None, more[:1])])
        command += ["-c:v", "libx265", "-preset", "ultrafast", "-x265-params", parameters]
        data = np.hstack([luma.reshape(len(luma), -1), chroma]).tobytes()
        subprocess.run([*command, f"file:{name}"], input=data, cwd=self.folder, check=True)
        return name

    def run_check(self, status: int, *words: str) -> "subprocess.CompletedProcess[str]":
        done = subprocess.run(
            [PROGRAM, *words], cwd=self.folder, capture_output=True, text=True, timeout=300
        )
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        self.assertNotRegex(done.stderr, "CRITICAL|WARNING")
        return done

    def results(self, status: int, *words: str) -> list[dict[str, Any]]:
        lines = self.run_check(status, "--json", *words).stdout.splitlines()
        return [json.loads(line) for line in lines]

    def result(self, status: int, *words: str) -> dict[str, Any]:
        (only,) = self.results(status, *words)
        return only

    def ffmpeg(self, words: str) -> str:
        """Returns the last word, which names the output."""
        command = ["ffmpeg", "-nostdin", "-y", "-v", "error", *shlex.split(words)]
        subprocess.run(command, cwd=self.folder, check=True)
        return command[-1]

    def grey(self, code: int, words: str, seconds: float = 0.4, size: str = "256x144") -> str:
        """Encodes one 10-bit code. `words` are ffmpeg's arguments for the output."""
        source = f"color=s={size}:d={seconds},format=yuv422p10le,lutyuv={code}:512:512"
        return self.ffmpeg(f"-f lavfi -i {source} {words}")

    def probe(self, name: str, entries: str, *more: str) -> Any:
        """What ffprobe says of the first video stream, damaged or not."""
        command = ["ffprobe", "-v", "quiet", "-of", "json", "-select_streams", "v:0", *more]
        command += ["-show_entries", entries, name]
        return json.loads(subprocess.run(command, cwd=self.folder, capture_output=True).stdout)

    def read(self, name: str) -> bytes:
        return (self.folder / name).read_bytes()

    def write(self, name: str, data: bytes) -> str:
        (self.folder / name).write_bytes(data)
        return name
