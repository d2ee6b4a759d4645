# SPDX-License-Identifier: LGPL-2.1-or-later
"""Medians and ratios, as text, Markdown and an SVG chart."""

import math
from dataclasses import dataclass, field
from statistics import median

from rows import BACKENDS, JOBS, ROWS, TABLES, Kind, Row
from timing import Timing


@dataclass
class Results:
    timings: dict[str, list[Timing]] = field(default_factory=dict)
    excuses: dict[str, str] = field(default_factory=dict)  # why a row has no figure

    def seconds(self, row: Row) -> float:
        return median(timing.wall for timing in self.timings[row.name])

    def ratio(self, row: Row) -> float | None:
        """Of pixels a second, so that it also compares sizes."""
        if row.against is None or row.against not in self.timings:
            return None
        other = ROWS[row.against]
        pixels = row.source.n_pixels / other.source.n_pixels
        return pixels * self.seconds(other) / self.seconds(row)


def _figure(value: float) -> str:
    """Three significant digits, or the whole number."""
    return f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}"


def _target(row: Row, results: Results) -> str:
    seconds, ratio = results.seconds(row), results.ratio(row)
    if row.min_fps:
        wanted, met = f"{row.min_fps:g} fps", 1 / seconds >= row.min_fps
    elif row.max_ms < math.inf:
        wanted, met = f"{row.max_ms:g} ms", 1000 * seconds <= row.max_ms
    elif ratio is not None and row.min_ratio:
        upper = f" to {row.max_ratio:g}" if row.max_ratio < math.inf else ""
        wanted, met = f"{row.min_ratio:g}{upper}x", row.min_ratio <= ratio <= row.max_ratio
    else:
        return ""
    return f"{wanted}: {'met' if met else 'missed'}"


def _cells(row: Row, results: Results) -> dict[str, str]:
    cells = {"row": row.name}
    if row.name not in results.timings:
        return cells | {"target": results.excuses[row.name]}
    seconds, timings = results.seconds(row), results.timings[row.name]
    walls = [timing.wall for timing in timings]
    cpus = [timing.cpu for timing in timings if timing.cpu]
    cells["ms"] = _figure(1000 * seconds)
    if not row.fader:
        cells["fps"] = _figure(1 / seconds)
        cells["ns/pixel"] = _figure(1e9 * seconds / row.source.n_pixels)
    cells["CPU ms"] = _figure(1000 * median(cpus)) if cpus else ""
    cells["spread"] = f"{(max(walls) - min(walls)) / seconds:.0%}"
    if (ratio := results.ratio(row)) is not None:
        cells |= {"ratio": f"{ratio:.2f}", "to": row.against or ""}
    return cells | {"target": _target(row, results)}


def _tables(results: Results) -> dict[str, list[Row]]:
    names = results.timings.keys() | results.excuses.keys()
    tables = {title: [row for row in rows if row.name in names] for title, rows in TABLES.items()}
    return {title: rows for title, rows in tables.items() if rows}


NUMERIC = ("fps", "ms", "ns/pixel", "CPU ms", "spread", "ratio")


def as_text(results: Results) -> str:
    widths = {"row": 28} | dict.fromkeys(NUMERIC, 8) | {"to": 18, "target": 0}

    def line(cells: dict[str, str]) -> str:
        return " ".join(
            f"{cells.get(name, ''):{'>' if name in NUMERIC else '<'}{width or ''}}"
            for name, width in widths.items()
        ).rstrip()

    lines = [line({name: name for name in widths})]
    for title, rows in _tables(results).items():
        lines += ["", title, *(line(_cells(row, results)) for row in rows)]
    return "\n".join(lines)


def as_markdown(results: Results) -> str:
    lines = []
    for title, rows in _tables(results).items():
        table = [_cells(row, results) for row in rows]
        for row, cells in zip(rows, table):
            # A variant runs the words of the row that it is compared with.
            if row.kind is not Kind.COPY and not row.backend:
                if row.against is None or ROWS[row.against].words != row.words:
                    cells["runs"] = "`" + row.words.replace("{lut", "").replace("}", ".cube") + "`"
        columns = ["row", "runs", "fps", "ms", "ns/pixel", "ratio", "to", "target"]
        columns = [name for name in columns if any(cells.get(name) for cells in table)]
        lines += [f"### {title}", "", f"| {' | '.join(columns)} |"]
        lines.append("|" + "".join("--:|" if name in NUMERIC else "---|" for name in columns))
        lines += [f"| {' | '.join(cells.get(name, '') for name in columns)} |" for cells in table]
        lines.append("")
    return "\n".join(lines)


def as_chart(results: Results) -> str:
    """The five main conversions on each back end, beside ffmpeg."""
    colours = dict(zip(BACKENDS, ("#08519c", "#3182bd", "#6baed6", "#bdd7e7")))
    colours["ffmpeg"] = "#e6873c"
    groups: dict[str, dict[str, float]] = {}
    for job in JOBS:
        names = {backend: f"{job.name}/{backend}" for backend in BACKENDS}
        names["ffmpeg"] = f"ffmpeg/{job.name}"
        if rates := {
            label: 1 / results.seconds(ROWS[name])
            for label, name in names.items()
            if name in results.timings
        }:
            groups[job.name.upper().replace("-", " to ")] = rates

    width, left, top, bar, gap = 760, 170, 56, 16, 14
    fastest = max([120.0, *(rate for rates in groups.values() for rate in rates.values())])
    scale = (width - left - 50) / fastest
    height = top + sum(bar * len(rates) + gap for rates in groups.values())
    shapes = [
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        '<text x="12" y="22" font-size="14" font-weight="bold">'
        "Frames a second: UHD 4:2:2 10-bit, two threads</text>",
    ]
    for rate in (60, 120):
        x = left + rate * scale
        shapes.append(f'<path d="M{x:.0f} {top - 6}V{height - 8}" stroke="#ccc"/>')
        shapes.append(f'<text x="{x:.0f}" y="{top - 10}" text-anchor="middle">{rate}p</text>')
    y = top
    for title, rates in groups.items():
        shapes.append(f'<text x="12" y="{y + 11}" font-weight="bold">{title}</text>')
        for label, fps in rates.items():
            length = fps * scale
            shapes += [
                f'<text x="{left - 6}" y="{y + 11}" text-anchor="end">{label}</text>',
                f'<rect x="{left}" y="{y}" width="{length:.1f}" height="{bar - 2}" '
                f'fill="{colours[label]}"/>',
                f'<text x="{left + length + 5:.0f}" y="{y + 11}">{_figure(fps)}</text>',
            ]
            y += bar
        y += gap
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="12" fill="#222">'
    )
    return "\n".join([opening, *shapes, "</svg>", ""])
