# SPDX-License-Identifier: LGPL-2.1-or-later
"""Draws docs/images/gamut.png, and prints the soft gamut's table for docs/painting.md.

    PYTHONPATH=../tests/support meson devenv -C build python3 ../tools/docs/gamut.py

With GST_HDR_TEST_MEDIA, the table has NBCUniversal's LUT 3 too.
"""

import subprocess
import unittest
from pathlib import Path

import numpy as np
from harness import HLG, convert, media
from lut_peers import decode
from sdr_measures import hlg_ramps, measure_gamut

IMAGE = Path(__file__).resolve().parents[2] / "docs/images/gamut.png"
GAMUTS = ["clip", "desaturate", "soft"]
WIDTH, HEIGHT = 300, 240


def panel(down: str) -> bytes:
    """Each row rises from black to a colour between red, at the top, and yellow. As a PPM file."""
    ends = np.stack([np.ones(HEIGHT), np.linspace(0, 1, HEIGHT), np.zeros(HEIGHT)], axis=-1)
    rgb = decode(convert(down, hlg_ramps(ends, WIDTH), HLG).picture, "sdr")
    codes = np.rint(255 * np.clip(rgb, 0, 1)).astype(np.uint8)
    return f"P6 {WIDTH} {HEIGHT} 255\n".encode() + bytes(codes.tobytes())


def draw(downs: dict[str, str], path: Path) -> None:
    labels = []
    for i, name in enumerate(downs):
        labels += ["-annotate", f"+{i * (WIDTH + 8) + 12}+24", name]
    command = ["convert", "ppm:-", "-bordercolor", "white", "-border", "4", "+append"]
    command += ["-font", "DejaVu-Sans", "-fill", "white", "-pointsize", "15"]
    command += [*labels, "-strip", str(path)]
    subprocess.run(command, input=b"".join(map(panel, downs.values())), check=True)


def main() -> None:
    downs = {f"gamut={gamut}": f"hdrmap target=sdr gamut={gamut}" for gamut in GAMUTS}
    draw(downs, IMAGE)
    try:
        lut = media("luts/3-NBCU_HLG2SDR_DL_v1.2.cube")
        scales = "input-scale=extended output-scale=extended"
        downs["NBCUniversal LUT 3"] = f'hdrlut location="{lut}" target=sdr {scales}'
    except unittest.SkipTest:
        pass
    for name, down in downs.items():
        f = measure_gamut(down)
        print(f"| {name} | {f.step:.1f} | {f.fall:.0f} | {f.mean_shift:.2f} | {f.largest_shift:.1f} |")


if __name__ == "__main__":
    main()
