# SPDX-License-Identifier: LGPL-2.1-or-later
"""Medians and ratios, as text."""

import math
from dataclasses import dataclass, field
from statistics import median

from rows import ROWS, TABLES, Row
from timing import Timing


@dataclass
class Results:
    timings: dict[str, list[Timing]] = field(default_factory=dict)
    excuses: dict[str, str] = field(default_factory=dict)  # why a row has no figure
    # With --race: the other commit's run straight after each of ours.
    rival: dict[str, list[Timing]] = field(default_factory=dict)

    def seconds(self, row: Row) -> float:
        return median(timing.wall for timing in self.timings[row.name])

    def cpu_seconds(self, row: Row) -> float:
        return median(timing.cpu or 0 for timing in self.timings[row.name])

    def gain(self, row: Row) -> float:
        """How many times as fast as the rival, by processor time, run for run."""
        pairs = zip(self.rival[row.name], self.timings[row.name])
        return median((theirs.cpu or 0) / (ours.cpu or math.inf) for theirs, ours in pairs)

    def ratio(self, row: Row) -> float | None:
        """Of pixels a second, so that it also compares sizes."""
        if row.against is None or row.against not in self.timings:
            return None
        other = ROWS[row.against]
        pixels = row.source.n_pixels / other.source.n_pixels
        return pixels * self.seconds(other) / self.seconds(row)


def figure(value: float) -> str:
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
    cells["ms"] = figure(1000 * seconds)
    if not row.fader:
        cells["fps"] = figure(1 / seconds)
        cells["ns/pixel"] = figure(1e9 * seconds / row.source.n_pixels)
    cells["CPU ms"] = figure(1000 * cpu) if (cpu := results.cpu_seconds(row)) else ""
    if rival := results.rival.get(row.name):
        cells["rival ms"] = figure(1000 * median(timing.cpu or 0 for timing in rival))
        cells["gain"] = f"{results.gain(row):.2f}"
    cells["spread"] = f"{(max(walls) - min(walls)) / seconds:.0%}"
    if (ratio := results.ratio(row)) is not None:
        cells |= {"ratio": f"{ratio:.2f}", "to": row.against or ""}
    return cells | {"target": _target(row, results)}


def _tables(results: Results) -> dict[str, list[Row]]:
    names = results.timings.keys() | results.excuses.keys()
    tables = {title: [row for row in rows if row.name in names] for title, rows in TABLES.items()}
    return {title: rows for title, rows in tables.items() if rows}


NUMERIC = ("fps", "ms", "ns/pixel", "CPU ms", "rival ms", "gain", "spread", "ratio")


def as_text(results: Results) -> str:
    widths = {"row": 28} | dict.fromkeys(NUMERIC, 8) | {"to": 18, "target": 0}
    if not results.rival:
        del widths["rival ms"], widths["gain"]

    def line(cells: dict[str, str]) -> str:
        return " ".join(
            f"{cells.get(name, ''):{'>' if name in NUMERIC else '<'}{width or ''}}"
            for name, width in widths.items()
        ).rstrip()

    lines = [line({name: name for name in widths})]
    for title, rows in _tables(results).items():
        lines += ["", title, *(line(_cells(row, results)) for row in rows)]
    return "\n".join(lines)
