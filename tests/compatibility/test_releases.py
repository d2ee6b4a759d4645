# SPDX-License-Identifier: LGPL-2.1-or-later
"""What was written against a release, or by it, must go on working.

The first argument is a version under releases/, where record.py put it. GST_HDR_NOT_BUILT lists the
elements and programs that the build's options leave out; any other that is missing is a failure.
"""

import configparser
import csv
import json
import os
import shutil
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

# GStreamer reads this as it starts, and rewrites the presets that it finds there.
user_data = tempfile.TemporaryDirectory()
os.environ["XDG_DATA_HOME"] = user_data.name

import interface  # noqa: E402
import jobs  # noqa: E402
import numpy as np  # noqa: E402
import programs  # noqa: E402

# After the harness, which chooses the version.
from gi.repository import Gst  # noqa: E402

VERSION = sys.argv.pop(1)
RECORD = Path(__file__).resolve().parent / "releases" / VERSION
BUILD = Path(os.environ["GST_HDR_BUILD_DIR"]).resolve()
NOT_BUILT = set(os.environ.get("GST_HDR_NOT_BUILT", "").split())
FACTS = interface.read_facts(RECORD / "interface.json")


def recorded(name: str) -> Any:
    return json.loads(Path(name).read_text())


def is_built(text: str) -> bool:
    """Whether the build has every part that a fact or a job needs."""
    return NOT_BUILT.isdisjoint(["hdrscale"] if text == "route picture" else text.split())


def source_of(fact: str) -> str:
    """What must be run to learn the fact: a program, the messages or the elements."""
    first, *rest = fact.split()
    if first in ("route", "event", "metric"):
        return "gst-hdr-launch"
    return rest[0] if first == "tool" else "messages" if first == "message" else "elements"


def read_log(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text().splitlines()))


def cube_rows(path: Path) -> Any:
    return np.loadtxt(line for line in path.read_text().splitlines() if line[:1] in "-0123456789")


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def assert_facts_hold(self, source: str, current: interface.Facts) -> None:
        names = [name for name in FACTS if source_of(name) == source and is_built(name)]
        self.assertTrue(names)
        if broken := interface.broken_promises({name: FACTS[name] for name in names}, current):
            self.fail("\n".join(broken))

    def program(self, name: str) -> Path:
        if name in NOT_BUILT:
            self.skipTest(f"this build has no {name}")
        return programs.find_program(BUILD, name)


class Release(Case):
    def test_elements(self) -> None:
        self.assert_facts_hold("elements", interface.describe_elements())

    def test_messages(self) -> None:
        self.assert_facts_hold("messages", interface.describe_messages(Path("up.cube")))

    def test_cube(self) -> None:
        program = self.program("gst-hdr-cube")
        self.assert_facts_hold(program.name, programs.describe_flags(program))
        for name, arguments in recorded("cubes.json").items():
            jobs.export_cube(program, arguments, self.folder / name)
            then, now = cube_rows(Path(name)), cube_rows(self.folder / name)
            np.testing.assert_allclose(now, then, rtol=0, atol=1e-5, err_msg=name)

    def test_pictures(self) -> None:
        # Back ends differ by a code, in a few samples. Since 0.1.0, colours that are mapped down
        # to SDR have also moved by up to two codes, to stay within EBU R 103.
        pictures = dict(np.load("pictures.npz"))
        for job, caps in recorded("caps.json").items():
            if not is_built(job):
                continue
            with self.subTest(job):
                result = jobs.run(job)
                then = pictures[job].astype(np.int64)
                difference = abs(jobs.samples_of(result) - then)
                self.assertEqual(jobs.caps_of(result), caps)
                maps_down = job.startswith(("hlg: hdrmap", "pq: hdrmap")) and "bt2100" not in caps
                if maps_down and VERSION == "0.1.0":
                    self.assertLessEqual(difference.max(), 2)
                    self.assertLessEqual(difference.reshape(3, -1)[:, :16].max(), 1, "greys")
                else:
                    self.assertLessEqual(difference.max(), 1)
                    self.assertLess(difference.mean(), 0.1)

    def test_users_presets_load_whole(self) -> None:
        paths = sorted(Path("presets").iterdir())
        self.assertTrue(paths)
        for path in paths:
            stored = configparser.ConfigParser(interpolation=None)
            stored.read(path)
            name = path.stem.removeprefix("Gst").lower()
            loaded, typed = (Gst.ElementFactory.make(name) for _ in range(2))
            self.assertTrue(loaded.load_preset("house"))
            for key, text in stored["house"].items():
                if key not in ("name", "parent") and text not in ("", "NULL"):
                    Gst.util_set_object_arg(typed, key, text)
                    self.assertEqual(loaded.get_property(key), typed.get_property(key), key)

    def assert_same_readings(self, rows: list[list[str]]) -> None:
        header, *released = read_log(Path("meter.csv"))
        for then, now in zip(released, rows, strict=True):
            for column, old, new in zip(header, then, now[: len(header)], strict=True):
                if column in ("timecode", "zone"):
                    self.assertEqual(new, old, column)
                elif column not in ("utc", "alarms"):
                    self.assertAlmostEqual(float(new), float(old), None, column, float(old) / 1000)

    def test_new_log_starts_with_the_released_columns(self) -> None:
        jobs.write_log(self.folder / "new.csv")
        header, *rows = read_log(self.folder / "new.csv")
        released_header = read_log(Path("meter.csv"))[0]
        self.assertEqual(header[: len(released_header)], released_header)
        self.assert_same_readings(rows)

    def test_released_log_is_continued_as_one_table(self) -> None:
        log = Path(shutil.copy("meter.csv", self.folder))
        jobs.write_log(log)
        released, table = read_log(Path("meter.csv")), read_log(log)
        self.assertEqual(table[: len(released)], released)
        self.assertEqual({len(row) for row in table}, {len(table[0])})
        self.assert_same_readings(table[len(released) :])


class ControlRoom(Case):
    """For releases that have gst-hdr-check and gst-hdr-launch."""

    def test_check(self) -> None:
        program = self.program("gst-hdr-check")
        self.assert_facts_hold(program.name, programs.describe_check(program))

    def test_launch(self) -> None:
        program = self.program("gst-hdr-launch")
        self.assert_facts_hold(program.name, programs.describe_launch(program))

    def test_released_state_opens_whole(self) -> None:
        stored = recorded("state.json")["elements"]
        self.assertTrue(stored)
        state = Path(shutil.copy("state.json", self.folder))
        # The second start reads the file as this build has written it back.
        for _ in range(2):
            with programs.serve(self.program("gst-hdr-launch"), state) as server:
                self.assertEqual(server.get("/api/elements")["warnings"], [])
                for name, entry in stored.items():
                    now = server.get(f"/api/elements/{name}")["properties"]
                    then = entry["properties"]
                    self.assertEqual({key: now[key] for key in then}, then, name)
                server.change("bars", {"level": 41})


class Rules(unittest.TestCase):
    def test_additions_pass_and_losses_fail(self) -> None:
        raw = "video/x-raw, format="
        for aspect, then, added, lost in [
            ("values", ["0=a", "1=b"], ["0=a", "1=b", "2=c"], ["0=a", "1=c", "2=b"]),
            ("fields", ["a: number"], ["a: number", "b: string"], ["a: string"]),
            ("fields", ["a: null"], ["a: string"], ["ab: string"]),
            ("fields", ["a: empty array"], ["a[].b: string"], ["a.b: string"]),
            ("range", [0, 10], [0, 20], [1, 20]),
            ("default", 203.0, 203.0, 200.0),
            ("default", None, None, ""),
            ("caps", raw + "{ v210, RGB }", raw + "{ v210, RGB, NV16 }", raw + "{ RGB, v210 }"),
            ("caps", raw + "RGB, width=[1, 9]", raw + "RGB", raw + "RGB, width=[2, 9]"),
        ]:
            released = {"it": {aspect: then}}
            grown: interface.Facts = {"it": {aspect: added}, "new": {}}
            self.assertFalse(interface.broken_promises(released, grown))
            self.assertTrue(interface.broken_promises(released, {"it": {aspect: lost}}))
            self.assertEqual(interface.broken_promises(released, {}), ["it is gone"])


if __name__ == "__main__":
    os.chdir(RECORD)
    with user_data:
        shutil.copytree("presets", f"{user_data.name}/gstreamer-1.0/presets")
        cases = ["Release", "Rules", *(["ControlRoom"] if "tool gst-hdr-launch" in FACTS else [])]
        unittest.main(defaultTest=cases, verbosity=2)
