# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints the brightness alarms of a clip or a stream, and a summary at its end."""

import argparse
import sys
from typing import Any

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402


def describe_alarm(alarm: Any) -> str:
    kind, value = alarm["kind"], alarm["value"]
    if kind == "jump":
        return f"jump from {alarm['from']:.0f} to {alarm['to']:.0f} cd/m2"
    unit = {"r103": "% of the picture", "no-signal": " s"}.get(kind, " cd/m2")
    return f"{kind} {'starts' if alarm['active'] else 'ends'} at {value:.0f}{unit}"


def fields(message: Any) -> dict[str, Any]:
    structure = message.get_structure()
    names = (structure.nth_field_name(i) for i in range(structure.n_fields()))
    return {name: structure.get_value(name) for name in names}


def watch(bus: Any) -> int:
    while True:
        # With a time-out, so that Python gets to see Ctrl-C.
        message = bus.timed_pop(200 * Gst.MSECOND)
        if not message:
            continue
        if message.type == Gst.MessageType.EOS:
            return 0
        if message.type == Gst.MessageType.ERROR:
            print(f"error: {message.parse_error()[0].message}", file=sys.stderr)
            return 1
        if message.type == Gst.MessageType.WARNING:
            print(f"warning: {message.parse_warning()[0].message}", file=sys.stderr)
        elif message.has_name("hdrmeter-alarm"):
            alarm = fields(message)
            seconds = alarm["stream-time"] / Gst.SECOND
            print(f"{seconds:8.2f} s  {describe_alarm(alarm)}", flush=True)
        elif message.has_name("hdrmeter-summary"):
            summary = fields(message)
            print(f"{summary['frames']} frames, mean {summary['long-term']:.0f} cd/m2", end=", ")
            print(f"MaxCLL {summary['max-cll']:.0f}, MaxFALL {summary['max-fall']:.0f}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", help="a file, or a URI such as srt://127.0.0.1:7001")
    parser.add_argument("--input", default="auto", choices=("auto", "sdr", "sdr-2020", "hlg", "pq"))
    arguments = parser.parse_args()

    Gst.init([])
    pipeline = Gst.parse_launch(
        f"uridecodebin name=source ! hdrmeter input={arguments.input} r103=true ! fakesink"
    )
    is_uri = Gst.uri_is_valid(arguments.source)
    uri = arguments.source if is_uri else Gst.filename_to_uri(arguments.source)
    pipeline.get_by_name("source").set_property("uri", uri)
    pipeline.set_state(Gst.State.PLAYING)
    try:
        return watch(pipeline.get_bus())
    except KeyboardInterrupt:
        return 130
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    sys.exit(main())
