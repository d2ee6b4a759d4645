# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs a single-master production on UHD colour bars, or measures and converts a clip, and leaves
pictures to look at."""

import argparse
import os
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GLib, Gst  # noqa: E402

UHD_BARS = (
    "hdrbars signal=hlg num-buffers={}"
    " ! video/x-raw,format=v210,width=3840,height=2160,framerate=50/1"
)
N_BAR_FRAMES = 250
# Holds on to its last buffer, which becomes a PNG file at the end.
KEEP_LAST = "video/x-raw,format=RGB ! fakesink name={} sync=false async=false"
STILL_DECODERS = {".png": "hdrpngdec", ".exr": "hdrexrdec"}


class Failure(Exception):
    pass


@dataclass
class Run:
    """What a pipeline did."""

    frame_times: list[float] = field(default_factory=list)
    summary: Any = None  # hdrmeter's
    pictures: dict[str, Any] = field(default_factory=dict)  # a Gst.Sample for each KEEP_LAST

    def print_results(self, remark: str = "") -> None:
        mean, peak = self.summary.get_value("long-term"), self.summary.get_value("max-cll")
        print(f"  brightness  mean {mean:.1f} cd/m2, MaxCLL {peak:.0f} cd/m2")
        if (n := len(self.frame_times)) > 1:
            rate = (n - 1) / (self.frame_times[-1] - self.frame_times[0])
            print(f"  speed       {rate:.1f} frames a second over {n} frames{remark}")


def show_progress(meter: Any, n_frames: int) -> None:
    has_position, position = meter.query_position(Gst.Format.TIME)
    has_duration, duration = meter.query_duration(Gst.Format.TIME)
    known = has_position and has_duration and duration > 0
    percent = f"{min(100, 100 * position // duration):3d}%, " if known else ""
    line = f"  {percent}frame {n_frames}, {meter.get_property('short-term'):.1f} cd/m2"
    print(line, end="\x1b[K\r" if sys.stdout.isatty() else "\n", flush=True)


def play(pipeline: Any, progress: bool = False) -> Run:
    run = Run()
    meter = pipeline.get_by_name("meter")

    def count_frame(pad: Any, info: Any) -> Any:
        run.frame_times.append(time.perf_counter())
        return Gst.PadProbeReturn.OK

    if meter:
        meter.get_static_pad("src").add_probe(Gst.PadProbeType.BUFFER, count_frame)
    pipeline.set_state(Gst.State.PLAYING)
    next_progress = 0.0
    try:
        while True:
            message = pipeline.get_bus().timed_pop(100 * Gst.MSECOND)
            if progress and run.frame_times and time.monotonic() >= next_progress:
                show_progress(meter, len(run.frame_times))
                next_progress = time.monotonic() + (0.2 if sys.stdout.isatty() else 2)
            if not message:
                continue
            if message.type == Gst.MessageType.EOS:
                break
            if message.type == Gst.MessageType.ERROR:
                raise Failure(message.parse_error()[0].message)
            if message.type == Gst.MessageType.WARNING:
                print(f"  warning: {message.parse_warning()[0].message}", file=sys.stderr)
            elif message.has_name("hdrmeter-summary"):
                run.summary = message.get_structure().copy()
        for name in ("sdr", "scope"):
            if sink := pipeline.get_by_name(name):
                run.pictures[name] = sink.get_property("last-sample")
    finally:
        pipeline.set_state(Gst.State.NULL)
    if meter and not run.frame_times:
        raise Failure("there are no pictures in it")
    return run


def save_pictures(run: Run, folder: Path, stem: str) -> None:
    for name, sample in run.pictures.items():
        path = folder / f"{stem}-{name}.png"
        pipeline = Gst.parse_launch("appsrc name=in format=time ! pngenc ! filesink name=out")
        pipeline.get_by_name("out").set_property("location", str(path))
        pipeline.get_by_name("out").set_property("sync", False)
        pipeline.set_state(Gst.State.PAUSED)
        pipeline.get_by_name("in").emit("push-sample", sample)
        pipeline.get_by_name("in").emit("end-of-stream")
        play(pipeline)
        print(f"  {name:<11} {path}")


def picture_branches(convert_words: str, input_words: str, scope_mode: str) -> str:
    """From a tee named `split` to an SDR picture and, if it was built, the scope's."""
    branches = f" split. ! queue ! hdrconvert {convert_words} target=sdr ! {KEEP_LAST.format('sdr')}"
    if Gst.ElementFactory.find("hdrscope"):
        branches += f" split. ! queue ! hdrscope mode={scope_mode} {input_words} ! "
        branches += KEEP_LAST.format("scope")
    return branches


def produce_from_one_master(folder: Path) -> None:
    """BT.2408 7.1 to 7.4: the programme is made once, in HDR, and the SDR output follows from it."""
    pipeline = Gst.parse_launch(
        f"{UHD_BARS.format(N_BAR_FRAMES)} ! hdrmeter name=meter ! tee name=master"
        f" master. ! queue ! fakesink"
        f" master. ! queue ! hdrconvert mode=1080i25 @preset=sdr-live ! fakesink async=false"
    )
    backend = pipeline.get_by_name("meter").get_property("backend")
    print(f"A single-master production ({backend} back end, {len(os.sched_getaffinity(0))} cores)")
    print("  master      2160p50 HLG bars in v210, as from SDI, through the meter")
    print("  outputs     the master as it is, and 1080i25 SDR", flush=True)
    play(pipeline).print_results("; live needs 50")

    branches = picture_branches("", "", "waveform")
    description = f"{UHD_BARS.format(1)} ! hdrconvert mode=1080p50 target=hlg ! tee name=split {branches}"
    save_pictures(play(Gst.parse_launch(description)), folder, "bars")


def convert_clip(clip: Path, properties: dict[str, str], folder: Path) -> None:
    if not clip.is_file():
        raise Failure(f"{clip} is not a file")
    target = properties.pop("target", "sdr")
    convert_words = " ".join(f'{name}="{value}"' for name, value in properties.items())
    input_words = " ".join(f'{n}="{v}"' for n, v in properties.items() if n.startswith("input"))
    still_decoder = STILL_DECODERS.get(clip.suffix.lower())

    description = f"filesrc name=in ! {still_decoder or 'decodebin'} ! hdrmeter name=meter "
    description += f"{input_words} ! tee name=split"
    description += picture_branches(convert_words, input_words, "brightness")
    if not still_decoder:
        pixel_format = "I420" if target == "sdr" else "I420_10LE"
        description += f" split. ! queue ! hdrconvert {convert_words} target={target}"
        description += f" ! video/x-raw,format={pixel_format} ! x265enc speed-preset=ultrafast"
        description += " option-string=crf=20 ! h265parse ! mp4mux ! filesink name=out async=false"
    pipeline = Gst.parse_launch_full(description, None, Gst.ParseFlags.FATAL_ERRORS)
    pipeline.get_by_name("in").set_property("location", str(clip))
    result = folder / f"{clip.stem}-{target}.mp4"
    partial = result.with_suffix(".part")
    if not still_decoder:
        pipeline.get_by_name("out").set_property("location", str(partial))

    print(f"{clip.name} through the meter, to {target.upper()}", flush=True)
    try:
        run = play(pipeline, progress=not still_decoder)
        run.print_results(", with decoding and encoding")
        if not still_decoder:
            partial.replace(result)
            print(f"  clip        {result} (HEVC, without sound)")
    finally:
        partial.unlink(missing_ok=True)
    save_pictures(run, folder, clip.stem)


def property_word(word: str) -> tuple[str, str]:
    name, equals, value = word.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"'{word}' is not PROPERTY=VALUE")
    return name, value


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/run", description=__doc__)
    parser.add_argument("clip", nargs="?", type=Path, help="a video, PNG or OpenEXR file")
    parser.add_argument(
        "properties",
        nargs="*",
        type=property_word,
        metavar="PROPERTY=VALUE",
        help="for hdrconvert, such as mode=1080p50 or target=pq (the default is target=sdr)",
    )
    # tools/run deals with it, when it comes first.
    parser.add_argument(
        "--live",
        action="store_true",
        help="run a live demonstration, and print its page's address; options that follow it are "
        "gst-hdr-launch's",
    )
    parser.add_argument("-o", "--output", type=Path, default=Path("out"), metavar="FOLDER")
    arguments = parser.parse_args()
    if arguments.live:
        parser.error("--live must come first, and takes no clip")

    Gst.init([])
    try:
        if not Gst.ElementFactory.find("hdrconvert"):
            raise Failure("the plugin was built without zimg, so there is no hdrconvert")
        arguments.output.mkdir(parents=True, exist_ok=True)
        if arguments.clip:
            convert_clip(arguments.clip, dict(arguments.properties), arguments.output)
        else:
            produce_from_one_master(arguments.output)
    except GLib.Error as error:
        print(f"error: {error.message}", file=sys.stderr)
        return 1
    except (Failure, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
