# SPDX-License-Identifier: LGPL-2.1-or-later
"""Times gst-hdr-check on files, beside ffmpeg only decoding them, and gives its peak memory.

The programs take turns, and each figure is the median of the runs. Each file is also checked at ten
times its length.
"""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import rival

PROGRAM = "programs/check/gst-hdr-check"
FFMPEG = ["ffmpeg", "-nostdin", "-y", "-v", "error"]


def measure(command: list[str]) -> tuple[float, float]:
    """Seconds, and the megabytes of the largest process."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        raise SystemExit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def check(build: Path, path: Path) -> list[str]:
    plugin = [f"GST_PLUGIN_PATH_1_0={build / 'gst'}", f"GST_REGISTRY_1_0={build / 'registry.bin'}"]
    return ["env", *plugin, str(build / PROGRAM), str(path)]


def race(path: Path, builds: dict[str, Path], n_runs: int) -> None:
    commands = {name: check(build, path) for name, build in builds.items()}
    commands["ffmpeg"] = [*FFMPEG, "-i", str(path), "-an", "-f", "null", "-"]
    runs = [{name: measure(command) for name, command in commands.items()} for _ in range(n_runs)]
    for name in commands:
        seconds, megabytes = (median(run[name][i] for run in runs) for i in (0, 1))
        print(f"  {name:14} {seconds:7.3f} s {megabytes:6.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/benchmark-check", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=7, help="of each program (7)")
    parser.add_argument("--race", metavar="COMMIT", help="also time this commit, or build folder")
    arguments = parser.parse_args()
    builds = {"gst-hdr-check": Path(os.environ["GST_HDR_BUILD_DIR"])}
    if arguments.race:
        builds[arguments.race] = rival.build(arguments.race, PROGRAM)
    for path in arguments.files:
        print(path.name)
        race(path, builds, arguments.runs)
        with tempfile.TemporaryDirectory() as folder:
            longer = Path(folder) / path.name
            loop = ["-stream_loop", "9", "-i", str(path), "-an", "-c", "copy", str(longer)]
            subprocess.run([*FFMPEG, *loop], check=True)
            print(f"{path.name}, ten times")
            race(longer, builds, arguments.runs)


if __name__ == "__main__":
    main()
