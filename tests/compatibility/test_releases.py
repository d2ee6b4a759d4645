# SPDX-License-Identifier: LGPL-2.1-or-later
"""What was written against a release, or by it, must go on working.

The first argument is a version under releases/, where record.py put it.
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
from harness import has_element  # noqa: E402

# After the harness, which chooses the version.
from gi.repository import Gst  # noqa: E402

TOOL = Path(os.environ["GST_HDR_BUILD_DIR"]) / "tools" / "gst-hdr-cube"
OPTIONAL_ELEMENTS = {"hdrscope", "hdrpngdec", "hdrpngenc", "hdrexrdec", "hdrexrenc"}


def recorded(name: str) -> Any:
    return json.loads(Path(name).read_text())


def is_built(text: str) -> bool:
    return all(has_element(word) for word in OPTIONAL_ELEMENTS.intersection(text.split()))


def read_log(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text().splitlines()))


def cube_rows(path: Path) -> Any:
    return np.loadtxt(line for line in path.read_text().splitlines() if line[:1] in "-0123456789")


class Release(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def assert_facts_hold(self, kind: str, current: interface.Facts) -> None:
        released = {
            name: fact
            for name, fact in recorded("interface.json").items()
            if kind == (name.split()[0] if name.startswith(("message", "tool")) else "element")
            if is_built(name)
        }
        self.assertTrue(released)
        self.assertFalse("\n".join(interface.broken_promises(released, current)))

    def test_optional_elements_are_built(self) -> None:
        if missing := sorted(name for name in OPTIONAL_ELEMENTS if not has_element(name)):
            self.skipTest(f"this build has no {', '.join(missing)}")

    def test_elements(self) -> None:
        self.assert_facts_hold("element", interface.describe_elements())

    def test_messages(self) -> None:
        self.assert_facts_hold("message", interface.describe_messages(Path("up.cube")))

    @unittest.skipUnless(TOOL.exists(), "this build has no tools")
    def test_tool(self) -> None:
        self.assert_facts_hold("tool", interface.describe_tool(TOOL))
        for name, arguments in recorded("cubes.json").items():
            jobs.export_cube(TOOL, arguments, self.folder / name)
            then, now = cube_rows(Path(name)), cube_rows(self.folder / name)
            np.testing.assert_allclose(now, then, rtol=0, atol=1e-5, err_msg=name)

    def test_pictures(self) -> None:
        # Back ends differ by a code, in a few samples. Colours that are mapped down to SDR may
        # also move by two codes, to stay within EBU R 103.
        pictures = dict(np.load("pictures.npz"))
        for job, caps in recorded("caps.json").items():
            if not is_built(job):
                continue
            with self.subTest(job):
                result = jobs.run(job)
                then = pictures[job].astype(np.int64)
                difference = abs(jobs.samples_of(result) - then)
                self.assertEqual(jobs.caps_of(result), caps)
                if job.startswith(("hlg: hdrmap", "pq: hdrmap")) and "bt2100" not in caps:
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


class Rules(unittest.TestCase):
    def test_additions_pass_and_losses_fail(self) -> None:
        raw = "video/x-raw, format="
        for aspect, then, added, lost in [
            ("values", ["0=a", "1=b"], ["0=a", "1=b", "2=c"], ["0=a", "1=c", "2=b"]),
            ("range", [0, 10], [0, 20], [1, 20]),
            ("default", 203.0, 203.0, 200.0),
            ("default", None, None, ""),
            ("caps", raw + "{ v210, RGB }", raw + "{ v210, RGB, NV16 }", raw + "{ RGB, v210 }"),
            ("caps", raw + "RGB, width=[1, 9]", raw + "RGB", raw + "RGB, width=[2, 9]"),
        ]:
            released = {"it": {aspect: then}}
            self.assertFalse(interface.broken_promises(released, {"it": {aspect: added}, "new": {}}))
            self.assertTrue(interface.broken_promises(released, {"it": {aspect: lost}}))
            self.assertEqual(interface.broken_promises(released, {}), ["it is gone"])


if __name__ == "__main__":
    os.chdir(Path(__file__).resolve().parent / "releases" / sys.argv.pop(1))
    with user_data:
        shutil.copytree("presets", f"{user_data.name}/gstreamer-1.0/presets")
        unittest.main(verbosity=2)
