# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs the small jobs whose results a release records. A job is one line of text: a launch
description that has a source, or "SIGNAL: description" for one that takes the test picture."""

import subprocess
from pathlib import Path

import numpy as np

import harness
from harness import Codes, Picture, Result

SIGNALS = {"sdr": harness.SDR, "sdr-2020": harness.SDR_2020, "hlg": harness.HLG, "pq": harness.PQ}
N_FRAMES = 3
CAPS_FIELDS = ("format", "width", "height", "colorimetry")


def test_picture() -> Picture:
    """A row of greys from sub-black to super-white, above colours within the R'G'B' cube."""
    greys = np.linspace(-0.06, 1.08, 16).repeat(3).reshape(1, 16, 3)
    colours = (np.arange(1, 7 * 16 + 1)[:, None] * [37, 59, 83] % 127 / 126).reshape(7, 16, 3)
    r, g, b = np.moveaxis(np.concatenate([greys, colours]), -1, 0)
    y = 0.2627 * r + 0.678 * g + 0.0593 * b
    planes = [64 + 876 * y, 512 + 896 * (b - y) / 1.8814, 512 + 896 * (r - y) / 1.4746]
    return Picture("Y444_10LE", [np.rint(plane).astype(np.int64) for plane in planes])


def run(job: str) -> Result:
    signal, _, description = job.partition(": ")
    if signal in SIGNALS:
        return harness.convert(description, [test_picture()] * N_FRAMES, SIGNALS[signal])
    return harness.launch(job, limit=1)


def caps_of(result: Result) -> str:
    return " ".join(str(result.caps.get_value(field)) for field in CAPS_FIELDS)


def samples_of(result: Result) -> Codes:
    return np.concatenate([plane.ravel() for plane in result.picture.planes])


def write_log(path: Path) -> None:
    meter = f'hdrmeter interval=0 r103=true flash=true robust-peak=true log-location="{path}"'
    assert run(f"hlg: timecodestamper ! {meter}").picture


def export_cube(tool: Path, arguments: str, path: Path) -> None:
    subprocess.run([tool, "-o", path, *arguments.split()], stdout=subprocess.DEVNULL, check=True)
