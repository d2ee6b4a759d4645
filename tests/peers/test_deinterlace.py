# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrconvert's deinterlacing beside ffmpeg's bwdif, by luma PSNR against the progressive original."""

import subprocess
import unittest

import numpy as np

import harness
from converting import PROGRESSIVE, TOP_FIRST, from_luma, interlace, run

WIDTH, HEIGHT, N_FIELDS = 480, 272, 12
RAW = ["-f", "rawvideo", "-pix_fmt", "yuv422p10le"]
MARGIN = 0.3  # dB
PANS = (0, 1), (0, 2), (0, 4), (4, 0), (3, 3)


def setUpModule():
    if not harness.has_element("hdrconvert") or not harness.has_zscale():
        raise unittest.SkipTest("needs zimg and ffmpeg")


def ffmpeg_lumas(arguments, size, data=b""):
    command = ["ffmpeg", "-v", "error", *arguments, "-vsync", "0", *RAW, "-"]
    done = subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True)
    frames = np.frombuffer(done.stdout, "<u2").reshape(-1, 2 * size[1], size[0])
    return frames[:, : size[1]].astype(np.int64)


def psnr(lumas, originals):
    """The first and last frame are left out, since bwdif treats them differently."""
    error = np.subtract(lumas, originals)[2:-2]
    return 10 * np.log10(1023**2 / np.mean(error**2.0))


def pan(luma, across, down):
    return [luma[i * down :, i * across :][:HEIGHT, :WIDTH] for i in range(N_FIELDS)]


def clouds():
    """With the falling spectrum of a photograph."""
    rng = np.random.default_rng(1)
    frequency = np.hypot(*np.meshgrid(np.fft.rfftfreq(640), np.fft.fftfreq(360)))
    frequency[0, 0] = np.inf
    field = np.fft.irfft2(np.exp(2j * np.pi * rng.random(frequency.shape)) / frequency**1.5)
    return np.rint(np.clip(500 + 150 * field / field.std(), 64, 940)).astype(np.int64)


def rings():
    """Sharp edges at every angle."""
    radius = np.hypot(*np.meshgrid(np.arange(640) - 260, np.arange(360) - 150))
    return np.rint(502 + np.clip(2400 * np.sin(radius / 6), -360, 360)).astype(np.int64)


def patches():
    """Flat, with slightly soft edges, like a colour chart."""
    sharp = np.kron(np.random.default_rng(2).integers(64, 940, (11, 11)), np.ones((37, 61), np.int64))
    return (sharp[:-2] + 2 * sharp[1:-1] + sharp[2:]) // 4


class Quality(unittest.TestCase):
    def check(self, lumas):
        height, width = lumas[0].shape
        frames = interlace([from_luma(luma) for luma in lumas])
        ours = [frame.luma for frame in run("target=sdr", frames, "25/1", TOP_FIRST, PROGRESSIVE)]
        arguments = [
            *RAW,
            "-s",
            f"{width}x{height}",
            "-i",
            "-",
            "-vf",
            "setfield=tff,bwdif=send_field",
        ]
        theirs = ffmpeg_lumas(arguments, (width, height), b"".join(map(harness.to_bytes, frames)))
        self.assertGreater(psnr(ours, lumas), psnr(theirs, lumas) - MARGIN)

    def test_pans(self):
        for picture in clouds, rings, patches:
            for across, down in PANS:
                with self.subTest(f"{picture.__name__} by {across}, {down}"):
                    self.check(pan(picture(), across, down))

    def test_footage(self):
        for name, count in ("hdr10-video-with-sdr-container.mp4", 12), ("hlg10-color-test.mp4", 8):
            arguments = ["-i", str(harness.media(f"media/{name}")), "-frames:v", str(count)]
            lumas = ffmpeg_lumas(arguments, (1920, 1080))
            with self.subTest(name):
                self.check(lumas)
            for across, down in PANS:
                with self.subTest(f"{name} by {across}, {down}"):
                    self.check(pan(lumas[0][400:, 700:], across, down))


if __name__ == "__main__":
    unittest.main(verbosity=2)
