# SPDX-License-Identifier: LGPL-2.1-or-later
"""Records a release in releases/VERSION, from its build, for test_releases.py to hold us to."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

# GStreamer reads these as it starts, so they come before the imports that start it.
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("source", type=Path, help="a checkout of the release")
parser.add_argument("build", type=Path, help="its build folder, with every feature")
arguments = parser.parse_args()
source, build = arguments.source.resolve(), arguments.build.resolve()
scratch = tempfile.TemporaryDirectory()
os.environ.update(
    GST_PLUGIN_PATH_1_0=str(build / "gst"),
    GST_PRESET_PATH=str(source / "data" / "presets"),
    GST_REGISTRY_1_0=f"{scratch.name}/registry.bin",
    GST_HDR_BACKEND="c",
    XDG_DATA_HOME=scratch.name,
)
sys.path.append(str(Path(__file__).resolve().parent.parent / "support"))

import interface  # noqa: E402
import jobs  # noqa: E402
import numpy as np  # noqa: E402
from harness import to_bytes  # noqa: E402

# After the harness, which chooses the version.
from gi.repository import Gst  # noqa: E402

TOOL = build / "tools" / "gst-hdr-cube"
CUBES = {
    "up.cube": "--input sdr --size 5 hdrmap target=hlg",
    "plain.cube": "-i hlg -s 5 --scale nominal --plain --clip --title Mine hdrtranscode peak=2000",
}
STILLS = {
    "hlg.png": "hlg: hdrpngenc",
    "pq-full.png": "pq: hdrpngenc output-range=full",
    "hlg.exr": "hlg: hdrexrenc",
    "pq-nits.exr": "pq: hdrexrenc normalization=nits compression=piz",
}
USER_PRESETS = [
    "hlg: hdrmap target=sdr method=gamma-adjusted sdr-white=92 gamut=desaturate",
    "pq: hdrtranscode limit=ictcp peak=600 source-peak=4000 output-range=full",
    "sdr: hdrgamma source-curve=srgb target-gamma=2.2 input-primaries=p3",
    "sdr: hdrlut location=up.cube target=hlg interpolation=trilinear",
]
SMALL = "video/x-raw,width=128,height=72"


def every_choice(facts: interface.Facts, job: str, *properties: str) -> list[str]:
    """The job as it is, and with each value of each of these enum properties."""
    element = job.split(": ")[-1].split()[0]
    settings = [
        f"{element} {name}={value.partition('=')[2]}"
        for name in properties
        for value in facts[f"{element} property {name}"]["values"]
    ]
    return [job, *(job.replace(element, setting, 1) for setting in settings)]


def list_jobs(facts: interface.Facts) -> list[str]:
    listed = [f"{signal}: hdrmap" for signal in jobs.SIGNALS]
    listed += every_choice(facts, "hlg: hdrmap", "target", "method", "highlights", "gamut")
    listed += every_choice(facts, "sdr: hdrmap", "target", "method")
    listed += every_choice(facts, "pq: hdrtranscode source-peak=4000", "limit")
    listed += every_choice(facts, "sdr: hdrgamma source-gamma=2.2", "exchange")
    listed += every_choice(facts, "hlg: interlacefilter", "mode")
    listed += every_choice(facts, f"hdrbars ! {SMALL}", "signal", "pattern")
    listed += every_choice(facts, f"pluge ! {SMALL}", "signal")
    listed += ["hlg: hdrtranscode", "pq: hdrtranscode", "sdr: hdrmap expand=true"]
    for preset in facts["hdrmap"]["presets"]:
        listed += [f"{signal}: hdrmap @preset={preset}" for signal in ("sdr", "hlg")]
    listed += ["sdr: hdrlut location=up.cube target=hlg"]
    listed += ["hlg: hdrlut location=plain.cube target=pq"]
    listed += [f"filesrc location={name} ! hdr{name[-3:]}dec" for name in STILLS]
    listed += ["filesrc location=pq-nits.exr ! hdrexrdec target=pq"]
    listed += [f"{' '.join(job.split()[:2])} @preset=house" for job in USER_PRESETS]
    return list(dict.fromkeys(listed))


def write_still(name: str, job: str) -> None:
    signal, encoder = job.split(": ")
    raw = Path(scratch.name) / "picture"
    raw.write_bytes(to_bytes(picture := jobs.test_picture()))
    caps = picture.caps(jobs.SIGNALS[signal]).to_string().replace(" ", "")
    line = f"filesrc location={raw} ! {caps} ! {encoder} ! filesink location={name}"
    subprocess.run(["gst-launch-1.0", "-q", *line.split()], check=True)


def write_users_files() -> None:
    for name, cube_arguments in CUBES.items():
        jobs.export_cube(TOOL, cube_arguments, Path(name))
    for name, job in STILLS.items():
        write_still(name, job)
    jobs.write_log(Path("meter.csv"))
    for job in USER_PRESETS:
        assert Gst.parse_launch(job.split(": ")[1]).save_preset("house")
    shutil.copytree(f"{scratch.name}/gstreamer-1.0/presets", "presets")


def write_table(name: str, table: dict[str, Any]) -> None:
    """JSON with an entry a line."""
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in sorted(table.items())]
    Path(name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main() -> None:
    version = Gst.Registry.get().find_plugin("hdr").get_version()
    folder = Path(__file__).resolve().parent / "releases" / version
    if folder.exists():
        sys.exit(f"{folder} exists, and a release is recorded only once")
    folder.mkdir(parents=True)
    os.chdir(folder)

    facts = interface.describe_elements()
    write_users_files()
    facts |= interface.describe_messages(Path("up.cube")) | interface.describe_tool(TOOL)
    results = {job: jobs.run(job) for job in list_jobs(facts)}
    write_table("interface.json", facts)
    write_table("cubes.json", CUBES)
    write_table("caps.json", {job: jobs.caps_of(result) for job, result in results.items()})
    pictures = {job: jobs.samples_of(result).astype(np.uint16) for job, result in results.items()}
    np.savez_compressed("pictures.npz", **pictures)
    print(f"Recorded {len(facts)} facts and {len(results)} pictures in {folder}")
    print("Add the version to the list in meson.build.")


if __name__ == "__main__":
    with scratch:
        main()
