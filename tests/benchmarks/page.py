# SPDX-License-Identifier: LGPL-2.1-or-later
"""The tables and the chart of docs/performance.md: a few of the rows, under plain names."""

import os
import re
import subprocess
from dataclasses import replace
from pathlib import Path

from report import Results, figure
from rows import BACKENDS, JOBS, ROWS, Kind, Row
from timing import Failure

FRAME_RATE = 50
MAIN = "avx2"

WHOLE_JOBS = {
    "job/down": "UHD HLG to 1080p SDR",
    "job/interlace": "UHD 50p HLG to 1080i25 SDR",
    "job/up": "1080p SDR to UHD HLG",
    "job/deinterlace": "1080i25 SDR to UHD 50p HLG",
    "job/master": "Metered v210 UHD HLG, with a 1080i SDR copy",
    "job/key": "A moving lower third on v210 UHD HLG",
    "meter/then-map": "Metered UHD HLG to UHD SDR",
}
# The other ways to do each job, by row.
PEERS = {
    "job/down": {"job/down/ffmpeg": "ffmpeg's `zscale` and `tonemap`"},
    "job/interlace": {"job/interlace/ffmpeg": "the same, and `interlace`"},
    "job/up": {"job/up/ffmpeg": "ffmpeg's `zscale`"},
    "job/deinterlace": {"job/deinterlace/ffmpeg": "ffmpeg's `bwdif` and `zscale`"},
    "job/master": {"job/master/videoscale": "`videoscale`, `hdrmap` and `interlace`"},
    "job/key": {"job/key/compositor": "`compositor` in place of `hdrkeyer`"},
}
CONVERSIONS = {job.name: job.name.upper().replace("-", " to ") for job in JOBS}
PARTS = CONVERSIONS | {"meter": "`hdrmeter`", "lut/33": "A 33-point LUT"}
OPTIONS = {
    "hlg-sdr/v210": "HLG to SDR in v210",
    "hlg-sdr/p010": "HLG to SDR in P010",
    "hlg-sdr/noise": "HLG to SDR on noise",
    "controls/live": "`gamut=soft legalize=r103`",
    "down/dynamic": "`highlights=dynamic`",
    "down/bt2446a": "`method=bt2446a`, down",
    "eetf/max-rgb": "PQ to HLG, `limit=max-rgb`",
    "eetf/ictcp": "PQ to HLG, `limit=ictcp`",
    "controls/slog3-hlg": "S-Log3 to HLG",
    "controls/paint-hlg": "`hdrpaint`, every control",
    "gamma/h272": "`hdrgamma`",
    "lut/65/noise": "A 65-point LUT on noise",
    "floor/repack": "A change of range alone",
    "meter/r103": "`hdrmeter r103=true`",
    "meter/flash": "`hdrmeter flash=true`",
    "meter/row-step-4": "`hdrmeter row-step=4`",
    "scope/waveform": "`hdrscope mode=waveform`",
    "scope/quad": "`hdrscope mode=quad`",
    "scale/down": "`hdrscale` to 1080p",
    "key/full": "`hdrkeyer`, a full-frame graphic",
    "interlace/motion-adaptive": "`interlacefilter` at 1080p",
    "hlg-sdr/hd": "HLG to SDR at 1080p",
}
CHART_PEERS = {"ffmpeg/{}": "ffmpeg zscale", "ffmpeg/{}/scale": "ffmpeg scale"}
ON_AIR = {
    "meter-map": "meter/then-map",
    "down": "job/down",
    "up": "job/up",
    "master": "job/master",
    "key": "job/key",
}


def on(name: str, backend: str = MAIN) -> Row:
    row = ROWS[name]
    if row.kind is not Kind.PIPELINE:
        return row
    return replace(row, name=f"{name} on {backend}", backend=backend)


def rows() -> list[Row]:
    peers = [name for names in PEERS.values() for name in names]
    peers += [form.format(job) for form in CHART_PEERS for job in CONVERSIONS]
    return [on(name, backend) for name in WHOLE_JOBS | PARTS for backend in BACKENDS] + [
        on(name) for name in (*peers, *OPTIONS) if name in ROWS
    ]


def _table(heads: list[str], lines: list[list[str]]) -> str:
    """A head that starts with > is of a column of numbers."""
    rule = "|" + "".join("--:|" if head.startswith(">") else "---|" for head in heads)
    first, *rest = (f"| {' | '.join(line)} |" for line in [[h.lstrip(">") for h in heads], *lines])
    return "\n".join([first, rule, *rest])


def _rate(results: Results, row: Row) -> float | None:
    return 1 / results.seconds(row) if row.name in results.timings else None


def _fps(results: Results, row: Row) -> str:
    rate = _rate(results, row)
    return figure(rate) if rate else ""


def _cores(results: Results, row: Row) -> str:
    return f"{FRAME_RATE * results.cpu_seconds(row):.1f}" if row.name in results.timings else ""


def _jobs(results: Results) -> str:
    lines = []
    for name, title in WHOLE_JOBS.items():
        peer, words = next(iter(PEERS.get(name, {name: ""}).items()))
        ours, theirs = _rate(results, on(name)), _rate(results, on(peer)) if words else None
        beside = [words, figure(theirs), f"{ours / theirs:.1f}"] if ours and theirs else [""] * 3
        lines.append([title, _fps(results, on(name)), *beside])
    heads = ["job", ">frames a second", "compared with", ">its rate", ">times as fast"]
    return _table(heads, lines)


def _backends(results: Results) -> str:
    backends = [backend for backend in BACKENDS if on("meter", backend).name in results.timings]
    return _table(
        ["job", *(f">`{backend}`" for backend in backends)],
        [
            [title, *(_cores(results, on(name, backend)) for backend in backends)]
            for name, title in (WHOLE_JOBS | PARTS).items()
        ],
    )


def _options(results: Results) -> str:
    cells = [[title, _cores(results, on(name))] for name, title in OPTIONS.items()]
    half = len(cells) // 2
    return _table(["", ">cores"] * 2, [a + b for a, b in zip(cells[:half], cells[half:], strict=True)])


def _on_air(program: Path, seconds: int) -> str:
    lines, heads = [], []
    for job, name in ON_AIR.items():
        done = subprocess.run(
            [program, f"--job={job}", f"--seconds={seconds}"],
            env=os.environ | {"GST_HDR_BACKEND": MAIN},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise Failure(f"on-air --job={job}: {done.stderr}")
        heads, _, cells = (line.strip("| ").split(" | ") for line in done.stdout.splitlines()[-3:])
        lines.append([WHOLE_JOBS[name], *cells])
    return _table(["job", *(f">{head}" for head in heads)], lines)


def chart(results: Results) -> str:
    """The five main conversions on each back end, beside ffmpeg."""
    colours = dict(zip(BACKENDS, ("#08519c", "#3182bd", "#9ecae1", "#c6dbef")))
    colours |= zip(CHART_PEERS.values(), ("#e6873c", "#f3bf96"))
    groups: dict[str, dict[str, float]] = {}
    for job, title in CONVERSIONS.items():
        bars = {backend: on(job, backend) for backend in BACKENDS}
        names = {label: form.format(job) for form, label in CHART_PEERS.items()}
        bars |= {label: ROWS[name] for label, name in names.items() if name in ROWS}
        groups[title] = {label: rate for label, row in bars.items() if (rate := _rate(results, row))}

    width, left, top, bar, gap = 760, 200, 56, 16, 14
    fastest = max([60.0, *(rate for rates in groups.values() for rate in rates.values())])
    scale = (width - left - 50) / fastest
    height = top + sum(bar * len(rates) + gap for rates in groups.values())
    x = left + FRAME_RATE * scale
    shapes = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="12" fill="#222">',
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        '<text x="12" y="22" font-size="14" font-weight="bold">'
        "Frames a second: UHD 4:2:2 10-bit, two threads</text>",
        f'<path d="M{x:.0f} {top - 6}V{height - 8}" stroke="#ccc"/>',
        f'<text x="{x:.0f}" y="{top - 10}" text-anchor="middle">{FRAME_RATE}p</text>',
    ]
    y = top
    for title, rates in groups.items():
        shapes.append(f'<text x="12" y="{y + 11}" font-weight="bold">{title}</text>')
        for label, fps in rates.items():
            shapes += [
                f'<text x="{left - 6}" y="{y + 11}" text-anchor="end">{label}</text>',
                f'<rect x="{left}" y="{y}" width="{fps * scale:.1f}" height="{bar - 2}" '
                f'fill="{colours[label]}"/>',
                f'<text x="{left + fps * scale + 5:.0f}" y="{y + 11}">{figure(fps)}</text>',
            ]
            y += bar
        y += gap
    return "\n".join([*shapes, "</svg>", ""])


def write(path: Path, results: Results, setting: str, on_air: Path, seconds: int) -> None:
    """Replaces what stands between each pair of marks, and the chart in images/."""
    parts = {
        "setting": setting,
        "jobs": _jobs(results),
        "cores": _backends(results),
        "options": _options(results),
    }
    if seconds > 0:
        parts["on-air"] = _on_air(on_air, seconds)
    text = path.read_text()
    for name, part in parts.items():
        begin = f"<!-- benchmark: {name} -->\n"
        found = re.search(f"{re.escape(begin)}(.*?)<!-- end -->", text, re.DOTALL)
        if not found:
            raise Failure(f"{path} has no place for '{name}'")
        text = f"{text[: found.start(1)]}{part}\n{text[found.end(1) :]}"
    path.write_text(text)
    (path.parent / "images").mkdir(exist_ok=True)
    (path.parent / "images/performance.svg").write_text(chart(results))
