# SPDX-License-Identifier: LGPL-2.1-or-later
"""Measures interlacefilter for docs/interlace.md: draws the plot and prints the twitter table.

    meson devenv -C build /usr/bin/python3 ../tools/docs/interlace.py
"""

import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "support"))
from interlace_response import BLACK, MODES, WHITE, gain, line_fields, twitter  # noqa: E402

PANEL, HEIGHT, LEFT, TOP, GAP = 240, 200, 56, 36, 32
LOWEST, HIGHEST = -0.1, 1.15
# Temporal frequency as a fraction of 25 Hz, label, and a stroke that shows where curves coincide.
CURVES = [
    (0.0, "still", 'stroke="#9ecae9" stroke-width="6"'),
    (0.25, "6.25 Hz", 'stroke="#e6550d" stroke-width="2"'),
    (1.0, "25 Hz", 'stroke="#222" stroke-width="2" stroke-dasharray="5 4"'),
]


def text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}"{more}>{words}</text>'


def height_of(value: float) -> float:
    return round(TOP + HEIGHT * (HIGHEST - value) / (HIGHEST - LOWEST), 1)


def panel(mode: str, left: int) -> list[str]:
    parts = [text(left + PANEL / 2, TOP - 12, mode, more=' font-weight="bold"')]
    for i in range(5):
        x, y = left + PANEL * i / 4, height_of(i / 4)
        parts.append(f'<path d="M{x:g} {TOP}v{HEIGHT}M{left} {y:g}h{PANEL}" stroke="#ddd"/>')
        parts.append(text(x, TOP + HEIGHT + 16, str(135 * i)))
        if left == LEFT:
            parts.append(text(left - 6, y + 4, f"{i / 4:g}", "end"))
    frequencies = np.linspace(0, 1, 41)
    for temporal, _, stroke in CURVES:
        curve = zip(frequencies, gain(mode, frequencies, temporal))
        points = " ".join(f"{left + PANEL * f:g},{height_of(g):g}" for f, g in curve)
        parts.append(f'<polyline points="{points}" fill="none" {stroke}/>')
    return parts


def plot() -> str:
    width, bottom = LEFT + len(MODES) * (PANEL + GAP), TOP + HEIGHT
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 76}"'
        ' font-family="sans-serif" font-size="13">',
        f'<rect width="{width}" height="{bottom + 76}" fill="#fff"/>',
        text(-TOP - HEIGHT / 2, 16, "gain", more=' transform="rotate(-90)"'),
        text(width / 2, bottom + 38, "vertical frequency, cycles per picture height at 1080p50"),
    ]
    for i, mode in enumerate(MODES):
        parts += panel(mode, LEFT + i * (PANEL + GAP))
    for i, (_, label, stroke) in enumerate(CURVES):
        x = width // 2 - 160 + 110 * i
        parts.append(f'<path d="M{x} {bottom + 58}h32" {stroke}/>')
        parts.append(text(x + 38, bottom + 62, label, "start"))
    return "\n".join([*parts, "</svg>", ""])


def main() -> None:
    (ROOT / "docs" / "images" / "interlace-response.svg").write_text(plot())
    print("| Filter | Signal | Signal, sub-blacks clipped | Light at gamma 2.4 |")
    print("|---|---|---|---|")
    for mode in [None, *MODES]:
        fields = np.array(line_fields(mode)) / (WHITE - BLACK)
        clipped = np.maximum(fields, 0)
        cells = " | ".join(f"{twitter(*f):.1%}" for f in (fields, clipped, clipped**2.4))
        print(f"| {f'`{mode}`' if mode else 'none'} | {cells} |")


if __name__ == "__main__":
    main()
