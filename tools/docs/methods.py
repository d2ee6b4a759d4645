# SPDX-License-Identifier: LGPL-2.1-or-later
"""Measures hdrmap for docs/methods.md: rewrites its tables, and draws its plot."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt
from harness import HLG, SDR, Codes, convert, from_pixels
from sdr_measures import colour_cube, itp

Floats = npt.NDArray[np.float64]

DOCS = Path(__file__).resolve().parents[2] / "docs"
KNEED = ["hybrid-linear", "gamma-adjusted", "scene-light", "simplified"]
METHODS = [*KNEED, "bt2446a", "bt2446c", "cmg"]
COLOURS = ["#000000", "#e69f00", "#56b4e9", "#009e73", "#0072b2", "#d55e00", "#cc79a7"]
DASHED = ["scene-light", "simplified"]  # each lies on another's curve
BLACK, WHITE, NEUTRAL = 64, 940, 512


def percent(codes: Codes) -> Floats:
    return (codes - BLACK) * 100 / (WHITE - BLACK)


def greys(levels: npt.ArrayLike) -> Codes:
    luma = np.round(BLACK + np.asarray(levels) * (WHITE - BLACK) / 100).astype(np.int64)
    return np.stack([luma, np.full_like(luma, NEUTRAL), np.full_like(luma, NEUTRAL)], axis=-1)


def run(description: str, codes: Codes, fields: str) -> Codes:
    row: Codes = convert(description, from_pixels(codes), fields).picture.pixels()[0]
    return row


def grey_curve(description: str, levels: npt.ArrayLike, fields: str) -> Floats:
    return percent(run(description, greys(levels), fields)[:, 0])


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


@dataclass
class Loss:
    white: float  # where 100% comes back
    grey: float  # the largest error of a grey, in percent of the range, with its sign
    colour: float  # mean delta E ITP


def round_trip(up: str, down: str) -> Loss:
    chain = f"hdrmap target=hlg {up} ! hdrmap target=sdr {down}"
    levels, cube = percent(np.arange(BLACK, WHITE + 1)), colour_cube()
    back = grey_curve(chain, levels, SDR)
    errors = back - levels
    difference = np.linalg.norm(itp(convert(chain, cube, SDR).picture) - itp(cube), axis=-1)
    return Loss(back[-1], errors[abs(errors).argmax()], float(difference.mean()))


def pairs_table() -> str:
    def cell(up: str, down: str) -> str:
        loss = round_trip(f"method={up}", f"method={down}")
        text = f"{loss.grey:+.1f} / {loss.colour:.1f}"
        return f"**{text}**" if up == down else text

    rows = [[f"`{up}`", *(cell(up, down) for down in METHODS)] for up in METHODS]
    return table(["up \\ down", *(f"`{method}`" for method in METHODS)], rows)


def highlights_table() -> str:
    rows = []
    for name, up, down in [
        ("defaults", "", ""),
        ("`expand=true` going up", "expand=true", ""),
        ("`highlights=clip` going down", "", "highlights=clip"),
        ("`sdr-white=90 sdr-peak=100` going down", "", "sdr-white=90 sdr-peak=100"),
    ]:
        loss = round_trip(up, down)
        rows.append([name, f"{loss.white:.1f}%", f"{loss.grey:+.1f}", f"{loss.colour:.1f}"])
    return table(["`hybrid-linear` both ways", "100% returns as", "grey", "colour"], rows)


def levels_table() -> str:
    sdr, hlg = [50, 100], [38, 75, 100]
    rows = []
    for method in METHODS:
        up = grey_curve(f"hdrmap target=hlg method={method}", sdr, SDR)
        down = grey_curve(f"hdrmap target=sdr method={method}", hlg, HLG)
        rows.append([f"`{method}`", *(f"{level:.1f}" for level in (*up, *down))])
    header = [f"{level}% SDR to HLG" for level in sdr] + [f"{level}% HLG to SDR" for level in hlg]
    return table(["method", *header], rows)


LEVELS = np.arange(0, 110, 1.0)
SCALE, LEFT, TOP, PANEL = 2.3, 44, 30, 300


def dynamic_curve(bright: float) -> Floats:
    """The curve of a picture that is mostly at this level."""
    levels = np.concatenate([LEVELS, np.full(40 * len(LEVELS), bright)])
    return grey_curve("hdrmap target=sdr highlights=dynamic", levels, HLG)[: len(LEVELS)]


def panel(index: int, title: str, axes: tuple[str, str], curves: dict[str, Floats]) -> str:
    size = round(110 * SCALE)
    parts = [
        f'<g transform="translate({LEFT + index * PANEL} {TOP})">',
        f'<text y="-12" font-weight="bold">{title}</text>',
        f'<text x="{size / 2}" y="{size + 30}" text-anchor="middle">% {axes[0]}</text>',
        f'<text transform="rotate(-90)" x="{-size / 2}" y="-28" text-anchor="middle">'
        f"% {axes[1]}</text>",
    ]
    for tick in range(0, 101, 25):
        x = round(tick * SCALE)
        parts += [
            f'<path d="M{x} 0V{size}M0 {size - x}H{size}" stroke="#ddd"/>',
            f'<text x="{x}" y="{size + 14}" text-anchor="middle">{tick}</text>',
            f'<text x="-4" y="{size - x + 4}" text-anchor="end">{tick}</text>',
        ]
    for i, (name, curve) in enumerate(curves.items()):
        # In quarters of a pixel, which keeps the numbers whole.
        xy = np.round(4 * np.stack([LEVELS * SCALE, size - curve * SCALE], axis=-1)).astype(int)
        steps = " ".join(f"{dx} {dy}" for dx, dy in np.diff(xy, axis=0))
        y = size - 10 - 13 * (len(curves) - 1 - i)
        dashes = ' stroke-dasharray="20"' if name in DASHED else ""
        parts += [
            f'<path transform="scale(.25)" d="M{xy[0, 0]} {xy[0, 1]}l{steps}" fill="none" '
            f'stroke="{COLOURS[i]}" stroke-width="6"{dashes}/>',
            f'<path d="M135 {y - 4}h14" stroke="{COLOURS[i]}" stroke-width="3"/>',
            f'<text x="154" y="{y}">{name}</text>',
        ]
    return "\n".join([*parts, "</g>"])


def plot() -> str:
    up = {m: grey_curve(f"hdrmap target=hlg method={m}", LEVELS, SDR) for m in METHODS}
    down = {m: grey_curve(f"hdrmap target=sdr method={m}", LEVELS, HLG) for m in METHODS}
    dynamic = {f"areas at {level}%": dynamic_curve(level) for level in (75, 82, 90, 100)}
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{3 * PANEL + 10}" height="325" '
            'font-family="sans-serif" font-size="11">',
            '<rect width="100%" height="100%" fill="#fff"/>',
            panel(0, "SDR to HLG", ("SDR", "HLG"), up),
            panel(1, "HLG to SDR", ("HLG", "SDR"), down),
            panel(2, "HLG to SDR, highlights=dynamic", ("HLG", "SDR"), dynamic),
            "</svg>\n",
        ]
    )


def main() -> None:
    page = DOCS / "methods.md"
    text = page.read_text()
    tables = {"levels": levels_table(), "pairs": pairs_table(), "highlights": highlights_table()}
    for name, content in tables.items():
        begin, end = f"<!-- {name}: begin -->\n", f"<!-- {name}: end -->"
        before, _, after = re.split(f"{begin}((?s:.*?)){end}", text)
        text = f"{before}{begin}\n{content}\n{end}{after}"
    page.write_text(text)
    (DOCS / "images" / "grey-curves.svg").write_text(plot())


if __name__ == "__main__":
    main()
