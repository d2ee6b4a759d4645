# SPDX-License-Identifier: LGPL-2.1-or-later
"""Times the elements in real pipelines, beside ffmpeg's filters.

Unless its name says otherwise, a row runs a detailed UHD 4:2:2 10-bit picture on two threads with
the best back end. The rows take turns, so that a disturbance spoils one run of many rows and not
every run of one. Each figure is the median of the runs. A ratio is of pixels a second.
"""

import argparse
import os
import platform
import re
import sys
import tempfile
from fnmatch import fnmatchcase
from pathlib import Path

import report
from rows import ROWS, Row
from timing import Bench, Failure, Unavailable, software

BEGIN, END = "<!-- tools/benchmark: begin -->", "<!-- tools/benchmark: end -->"


def pick(patterns: list[str], with_references: bool) -> list[Row]:
    names = set()
    for pattern in patterns:
        matches = {name for name in ROWS if fnmatchcase(name, pattern)}
        if not matches:
            raise Failure(f"no row matches '{pattern}'; --list names them")
        names |= matches
    if with_references:
        names |= {ROWS[name].against or name for name in names}
    return [row for name, row in ROWS.items() if name in names]


def measure(rows: list[Row], n_runs: int, seconds: float) -> tuple[report.Results, bool]:
    """The results, and whether every row that can run here did."""
    results, ok = report.Results(), True
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), seconds)
        for run in range(n_runs):
            print(f"Run {run + 1} of {n_runs}", file=sys.stderr)
            for row in (row for row in rows if row.name not in results.excuses):
                try:
                    timing = bench.time(row)
                    results.timings.setdefault(row.name, []).append(timing)
                except (Unavailable, Failure) as error:
                    results.excuses[row.name] = str(error)
                    results.timings.pop(row.name, None)
                    ok &= isinstance(error, Unavailable)
    return results, ok


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores"


def write_markdown(path: Path, tables: str) -> None:
    """Replaces what stands between the two marks, or appends them."""
    before, _, rest = (path.read_text() if path.exists() else "").partition(BEGIN)
    after = rest.partition(END)[2] or "\n"
    path.write_text(f"{before}{BEGIN}\n{tables}\n{END}{after}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/benchmark", description=__doc__)
    parser.add_argument("rows", nargs="*", default=["*"], help="names, or patterns like 'lut/*'")
    parser.add_argument("--list", action="store_true", help="name the rows and stop")
    parser.add_argument("--alone", action="store_true", help="add no rows for the ratios' sake")
    parser.add_argument("--runs", type=int, default=5, help="of each row (5)")
    parser.add_argument("--seconds", type=float, default=0.2, help="least length of a run (0.2)")
    parser.add_argument(
        "--markdown", type=Path, metavar="FILE", help=f"put tables between {BEGIN} and {END}"
    )
    parser.add_argument("--chart", type=Path, metavar="FILE", help="write an SVG chart")
    arguments = parser.parse_args()

    try:
        rows = pick(arguments.rows, not arguments.alone and not arguments.list)
        if arguments.list:
            print("\n".join(f"{row.name:28} {row.words}" for row in rows))
            return 0
        setting = f"{hardware()}; {software()}. Medians of {arguments.runs} runs."
    except Failure as error:
        parser.error(str(error))

    print(setting, flush=True)
    results, ok = measure(rows, arguments.runs, arguments.seconds)
    print(report.as_text(results))
    if arguments.markdown:
        write_markdown(arguments.markdown, f"{setting}\n\n{report.as_markdown(results)}")
    if arguments.chart:
        arguments.chart.write_text(report.as_chart(results))
    return 0 if ok else 1


if __name__ == "__main__":
    sys.exit(main())
