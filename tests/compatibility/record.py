# SPDX-License-Identifier: LGPL-2.1-or-later
"""Records a release in releases/VERSION, from its build, for test_releases.py to hold us to.

Every record stays under test, so a new one leaves out what an earlier one already holds.
"""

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
import programs  # noqa: E402
from harness import to_bytes  # noqa: E402

# After the harness, which chooses the version.
from gi.repository import Gst  # noqa: E402

RELEASES = Path(__file__).resolve().parent / "releases"
CUBE, CHECK, LAUNCH = (
    programs.find_program(build, f"gst-hdr-{name}") for name in ("cube", "check", "launch")
)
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
    "hlg: hdrpaint exposure=-0.5 hue=10 legalize=r103",
]
SMALL = "video/x-raw,width=128,height=72"
PAINT = ["exposure=1", "red-gain=1.2 blue-gain=0.8", "saturation=2 hue=20", "contrast=1.2 black=2"]
KEYS = ["xpos=3", "ypos=-1", "alpha=0.5", "method=scene-light", "reference-white=100"]
GRAPHIC = "hdrbars signal=sdr num-buffers=1 ! video/x-raw,format=RGBA,width=8,height=4"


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
    listed += every_choice(facts, "hlg: hdrmap target=sdr", "legalize")
    listed += ["hlg: hdrmap input=slog3 input-primaries=s-gamut3-cine target=hlg"]
    for control in PAINT:
        listed += [f"{signal}: hdrpaint {control}" for signal in ("sdr", "hlg", "pq")]
    for size in "width=8,height=4", "width=24,height=12", "width=16,height=12":
        job = f"hlg: hdrscale ! video/x-raw,{size},pixel-aspect-ratio=1/1"
        listed += every_choice(facts, job, "method")
    for setting in KEYS:
        keyer = f"hdrkeyer name=key sink_1::repeat-after-eos=true sink_1::{setting}"
        listed += [f"{each}: key.sink_0 {GRAPHIC} ! key.sink_1 {keyer}" for each in ("hlg", "pq")]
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
        jobs.export_cube(CUBE, cube_arguments, Path(name))
    for name, job in STILLS.items():
        write_still(name, job)
    jobs.write_log(Path("meter.csv"))
    programs.write_state(LAUNCH, Path("state.json"))
    for job in USER_PRESETS:
        assert Gst.parse_launch(job.split(": ")[1]).save_preset("house")
    shutil.copytree(f"{scratch.name}/gstreamer-1.0/presets", "presets")


def write_table(name: str, table: dict[str, Any]) -> None:
    """JSON with an entry a line."""
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in sorted(table.items())]
    Path(name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


def write_facts(facts: interface.Facts, earlier: list[Path]) -> None:
    known = [interface.read_facts(folder / "interface.json") for folder in earlier]
    table: dict[str, Any] = {}
    for name, fact in sorted(facts.items()):
        # A program's flags are always kept, because they tell the test that the release has it.
        if name.startswith("tool") or all(record.get(name) != fact for record in known):
            table[name] = next((other for other in table if table[other] == fact), fact)
    write_table("interface.json", table)


def write_pictures(listed: list[str], earlier: list[Path]) -> None:
    known = [np.load(folder / "pictures.npz") for folder in earlier]
    caps, pictures = {}, {}
    for job in listed:
        result = jobs.run(job)
        samples = jobs.samples_of(result).astype(np.uint16)
        reads_a_file = "location=" in job or "@preset=house" in job
        if reads_a_file or not any(np.array_equal(each.get(job, []), samples) for each in known):
            caps[job], pictures[job] = jobs.caps_of(result), samples
    write_table("caps.json", caps)
    np.savez_compressed("pictures.npz", **pictures)


def main() -> None:
    version = Gst.Registry.get().find_plugin("hdr").get_version()
    earlier, folder = list(RELEASES.iterdir()), RELEASES / version
    if folder.exists():
        sys.exit(f"{folder} exists, and a release is recorded only once")
    folder.mkdir(parents=True)
    os.chdir(folder)

    facts = interface.describe_elements()
    write_users_files()
    facts |= interface.describe_messages(Path("up.cube")) | programs.describe_flags(CUBE)
    facts |= programs.describe_check(CHECK) | programs.describe_launch(LAUNCH)
    write_facts(facts, earlier)
    write_pictures(list_jobs(facts), earlier)
    write_table("cubes.json", CUBES)
    print(f"Recorded {folder}. Add the version to the list in meson.build.")


if __name__ == "__main__":
    with scratch:
        main()
