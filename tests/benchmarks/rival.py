# SPDX-License-Identifier: LGPL-2.1-or-later
"""Another commit's plugin, timed in a process of its own, since two cannot share one."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

from rows import Row
from timing import Bench, Failure, Timing, Unavailable

SOURCE = Path(__file__).resolve().parents[2]
PLUGIN = "gst/libgsthdr.so"

_benches: list[Bench] = []  # in the rival's process


def _run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise Failure(f"{' '.join(map(str, command))} failed:\n{done.stdout[-2000:]}{done.stderr}")
    return done.stdout.strip()


def build(name: str, *targets: str) -> Path:
    """The build folder that `name` is, or one made for that commit and kept for the next time."""
    if (Path(name) / PLUGIN).exists():
        return Path(name).resolve()
    commit = _run("git", "-C", SOURCE, "rev-parse", "--verify", "--short=12", f"{name}^{{commit}}")
    tree = Path(os.environ.get("GST_HDR_BUILD_DIR", SOURCE / "build")).resolve() / "race" / commit
    if not (tree / "build/build.ninja").exists():
        print(f"Building {commit} in {tree}", file=sys.stderr)
        tree.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile() as archive:
            _run("git", "-C", SOURCE, "archive", "--output", archive.name, commit)
            _run("tar", "-xf", archive.name, "-C", tree)
        _run("meson", "setup", tree / "build", tree)
    _run("ninja", "-C", tree / "build", PLUGIN, *targets)
    return tree / "build"


def _start(folder: Path, seconds: float) -> None:
    _benches.append(Bench(folder, seconds))


def _time(row: Row) -> Timing:
    return _benches[0].time(row)


class Rival:
    def __init__(self, build_folder: Path, folder: Path, seconds: float) -> None:
        self.process = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        with mock.patch.dict(
            os.environ,
            GST_PLUGIN_PATH_1_0=str(build_folder / "gst"),
            GST_REGISTRY_1_0=str(folder / "rival-registry.bin"),
        ):
            self.process.submit(_start, folder, seconds).result()

    def time(self, row: Row) -> Timing | None:
        """None if that commit cannot run the row."""
        try:
            return self.process.submit(_time, row).result()
        except (Unavailable, Failure):
            return None

    def close(self) -> None:
        self.process.shutdown()
