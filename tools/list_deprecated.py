# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints the names that the installed GStreamer deprecates, for .ci/deprecated.txt.

The compiler warns only of those that its own GStreamer marks in headers. This list lets any machine
check against a later one, and against what only the documentation deprecates.
"""

import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

LIBRARIES = ("Gst", "GstBase", "GstVideo", "GstApp", "GstCheck", "GstController")
C = "{http://www.gtk.org/introspection/c/1.0}"
TYPES = ("class", "record", "enumeration", "bitfield", "constant", "callback", "alias")


def pkg_config(option: str) -> str:
    return subprocess.check_output(["pkg-config", option, "gstreamer-1.0"], text=True).strip()


def main() -> None:
    prefix = Path(pkg_config("--variable=prefix"))
    names = set()
    for library in LIBRARIES:
        for node in ElementTree.parse(prefix / f"share/gir-1.0/{library}-1.0.gir").iter():
            is_type = node.tag.rpartition("}")[2] in TYPES
            name = node.get(C + ("type" if is_type else "identifier"))
            if name and node.get("deprecated"):
                names.add(name)
    headers = prefix / "include/gstreamer-1.0/gst"
    for folder in (".", "base", "video", "app", "check", "controller"):
        for header in (headers / folder).glob("*.h"):
            marked = r"^GST_\w*DEPRECATED\w*(?:\s*\(.*?\))?[^;(#]*?(gst_\w+)\s*\("
            names |= set(re.findall(marked, header.read_text(), re.MULTILINE))
    print(f"# Deprecated in GStreamer {pkg_config('--modversion')}; from tools/list_deprecated.py.")
    print("\n".join(sorted(names)))


if __name__ == "__main__":
    main()
