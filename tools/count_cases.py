# SPDX-License-Identifier: LGPL-2.1-or-later
"""Counts test cases, where meson counts programs, and says why any were skipped."""

import argparse
import json
import re
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Outcome:
    """Of one test program."""

    cases: int
    failed: int
    skipped: int
    skip_reasons: list[str]


def total(pattern: str, text: str) -> int:
    return sum(int(number) for number in re.findall(pattern, text, re.MULTILINE))


def read_outcome(result: str, output: str) -> Outcome:
    """Understands Check and unittest. Any other program is one case."""
    if result == "SKIP":
        return Outcome(1, 0, 1, output.strip().splitlines()[-1:])

    reasons = re.findall(r"SKIPPED: (.*)", output)
    if checks := total(r"^\d+%: Checks: (\d+)", output):
        cases, skipped = checks, min(len(reasons), checks)
        failed = total(r", Failures: (\d+)", output) + total(r", Errors: (\d+)$", output)
    elif tests := total(r"^Ran (\d+) tests? in", output):
        verdict = "".join(re.findall(r"^(?:OK|FAILED) \((.*)\)$", output, re.MULTILINE))
        cases, skipped = tests, total(r"skipped=(\d+)", verdict)
        failed = total(r"(?:failures|errors)=(\d+)", verdict)
        reasons += re.findall(r"\bskipped ['\"](.*)['\"]$", output, re.MULTILINE)
    elif re.search(r"^Ran 0 tests|Checks: 0,", output, re.MULTILINE) and "skipped" not in output:
        return Outcome(1, 1, 0, [])
    else:
        cases, failed, skipped = 1, 0, min(len(reasons), 1)

    if result != "OK":  # a crash, a time-out or a leak may leave no failed case behind
        failed = max(failed, 1)
    return Outcome(max(cases, failed + skipped), failed, skipped, reasons)


def read_logs(paths: list[Path]) -> dict[str, Outcome]:
    """A program that ran in several builds counts once, with its worst outcome."""
    outcomes: dict[str, Outcome] = {}
    for path in filter(Path.exists, paths):
        for entry in map(json.loads, path.read_text().splitlines()):
            name = entry["name"].split(" / ")[-1]
            output = f"{entry.get('stdout') or ''}\n{entry.get('stderr') or ''}"
            outcome = read_outcome(entry["result"], output)
            if name not in outcomes or outcome.failed > outcomes[name].failed:
                outcomes[name] = outcome
    return outcomes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="+", type=Path, help="meson's testlog.json files")
    parser.add_argument("--failed-steps", type=int, default=0, help="other checks that failed")
    arguments = parser.parse_args()

    outcomes = read_logs(arguments.logs)
    for name, outcome in sorted(outcomes.items()):
        if outcome.skipped:
            reasons = "; ".join(sorted(set(outcome.skip_reasons)))
            print(f"Skipped in {name} ({outcome.skipped}): {reasons or 'no reason was printed'}")
        if outcome.failed:
            print(f"Failed in {name}: {outcome.failed} of {outcome.cases}")

    failed = sum(outcome.failed for outcome in outcomes.values())
    skipped = sum(outcome.skipped for outcome in outcomes.values())
    passed = sum(outcome.cases for outcome in outcomes.values()) - failed - skipped
    failed = max(failed, arguments.failed_steps)
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 1 if failed or not outcomes else 0


if __name__ == "__main__":
    sys.exit(main())
