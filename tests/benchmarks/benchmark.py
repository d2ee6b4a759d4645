# SPDX-License-Identifier: LGPL-2.1-or-later
"""Times the elements in real pipelines, beside ffmpeg's filters.

Unless its name says otherwise, a row runs a detailed UHD 4:2:2 10-bit picture on two threads with
the best back end, or the one that GST_HDR_BACKEND names. The rows take turns, so that a disturbance
spoils one run of many rows and not every run of one. Each figure is the median of the runs. A ratio
is of pixels a second. With --race, the gain is the other commit's processor time over ours.
"""

import argparse
import os
import platform
import re
import sys
import tempfile
from contextlib import ExitStack, closing
from fnmatch import fnmatchcase
from pathlib import Path

import page
import report
import rival
from rows import ROWS, Kind, Row
from timing import Bench, Failure, Unavailable, backend_in_use, software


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


def measure(rows: list[Row], arguments: argparse.Namespace) -> tuple[report.Results, bool]:
    """The results, and whether every row that can run here did."""
    results, ok = report.Results(), True
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        other = None
        if arguments.race:
            other = rival.Rival(rival.build(arguments.race), folder, arguments.seconds)
            stack.enter_context(closing(other))
        bench = Bench(folder, arguments.seconds, arguments.new_ffmpeg)
        for run in range(arguments.runs):
            print(f"Run {run + 1} of {arguments.runs}", file=sys.stderr)
            for row in (row for row in rows if row.name not in results.excuses):
                try:
                    timing = bench.time(row)
                    results.timings.setdefault(row.name, []).append(timing)
                except (Unavailable, Failure) as error:
                    results.excuses[row.name] = str(error)
                    results.timings.pop(row.name, None)
                    ok &= isinstance(error, Unavailable)
                    continue
                if other and row.kind is Kind.PIPELINE and (theirs := other.time(row)):
                    results.rival.setdefault(row.name, []).append(theirs)
    return results, ok


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    text = cpuinfo.read_text() if cpuinfo.exists() else ""
    facts = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)", text, re.MULTILINE))
    name = facts.get("model name", platform.machine())
    if "cpu family" in facts:
        name += f" (family {facts['cpu family']}, model {facts['model']})"
    return f"{name}, {os.cpu_count()} cores"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/benchmark", description=__doc__)
    add = parser.add_argument
    add("rows", nargs="*", default=["*"], help="names, or patterns like 'lut/*'")
    add("--list", action="store_true", help="name the rows and stop")
    add("--alone", action="store_true", help="add no rows for the ratios' sake")
    add("--runs", type=int, default=5, help="of each row (5)")
    add("--seconds", type=float, default=0.2, help="least length of a run (0.2)")
    add("--race", metavar="COMMIT", help="time this commit, or build folder, in turn with ours")
    add("--new-ffmpeg", metavar="PROGRAM", default="ffmpeg", help="for the rows ffmpeg/*/scale")
    add("--page", type=Path, metavar="FILE", help="measure and rewrite docs/performance.md")
    add("--on-air", type=int, default=20, metavar="SECONDS", help="of each live job, for --page (20)")
    return parser.parse_args()


def run(arguments: argparse.Namespace) -> bool:
    rows = pick(arguments.rows, not arguments.alone and not arguments.list)
    if arguments.list:
        print("\n".join(f"{row.name:28} {row.words}" for row in rows))
        return True
    setting = f"{hardware()}; {software(arguments.new_ffmpeg)}. Medians of {arguments.runs} runs."
    print(setting, f"The back end is {backend_in_use()}.", flush=True)
    results, ok = measure(page.rows() if arguments.page else rows, arguments)
    if not arguments.page:
        print(report.as_text(results))
        return ok
    for excuse in sorted(set(results.excuses.values())):
        print(f"Left out: {excuse}")
    if ok:
        program = Path(os.environ["GST_HDR_BUILD_DIR"]) / "tests/soak/on-air"
        page.write(arguments.page, results, setting, program, arguments.on_air)
    return ok


def main() -> int:
    try:
        return 0 if run(parse_arguments()) else 1
    except Failure as error:
        print(f"tools/benchmark: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
