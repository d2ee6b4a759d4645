# SPDX-License-Identifier: LGPL-2.1-or-later
"""Plays clips of any length and frame rate to hdrmeter, and collects what it says."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
import numpy.typing as npt
from harness import HLG, PQ, Picture, to_bytes

# After the harness, which chooses the version.
from gi.repository import Gst

Fields = dict[str, Any]
Floats = npt.NDArray[np.float64]


@dataclass
class Report:
    readings: list[Fields] = field(default_factory=list)  # from play(), one for each frame
    alarms: list[Fields] = field(default_factory=list)
    summary: Fields = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def of_kind(self, kind: str) -> list[Fields]:
        return [alarm for alarm in self.alarms if alarm["kind"] == kind]

    def times(self, kind: str) -> list[float]:
        """When the alarm started, ended, started again and so on, in seconds."""
        return [round(alarm["timestamp"] / Gst.SECOND, 3) for alarm in self.of_kind(kind)]


def grey(luma: npt.ArrayLike) -> Picture:
    """A colourless picture from 10-bit codes."""
    codes = np.rint(np.asarray(luma)).astype(np.int64)
    chroma = np.full((codes.shape[0], (codes.shape[1] + 1) // 2), 512)
    return Picture("I422_10LE", [codes, chroma, chroma])


def code_for(luminance: npt.ArrayLike, signal: str, sdr_white: float = 100) -> Floats:
    """The 10-bit code of a grey on the signal's reference display."""
    light = np.asarray(luminance, dtype=np.float64)
    if signal == PQ:
        power = (light / 10000) ** (2610 / 16384)
        level = ((3424 / 4096 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32)
    elif signal == HLG:
        scene = (light / 1000) ** (1 / 1.2)
        upper = 0.17883277 * np.log(np.maximum(12 * scene - 0.28466892, 1e-9)) + 0.55991073
        level = np.where(scene <= 1 / 12, np.sqrt(3 * scene), upper)
    else:
        level = (light / sdr_white) ** (1 / 2.4)
    return np.array(64 + 876 * level)


def play(
    options: str,
    pictures: Iterable[Picture],
    fields: str = HLG,
    rate: Fraction | int = 25,
    delay: int = 0,
    changes: dict[int, tuple[str, object]] | None = None,
    times: Sequence[tuple[int, int]] | None = None,
    interval: int = 0,
) -> Report:
    """`delay` is added after the first frame, in nanoseconds. `changes` are properties to set
    before the frames with those numbers. `times` are the frames' timestamps and durations, in
    place of those of the rate."""
    pipeline = Gst.parse_launch(
        f"hdrmeter name=meter interval={interval} {options} ! fakesink sync=false"
    )
    meter = pipeline.get_by_name("meter")
    pad = meter.get_static_pad("sink")
    segment = Gst.Segment()
    segment.init(Gst.Format.TIME)
    pipeline.set_state(Gst.State.PLAYING)
    pad.send_event(Gst.Event.new_stream_start("clip"))
    # Keyed by identity, so that a picture that is shown again is packed only once.
    packed: dict[int, tuple[Picture, Any, Any]] = {}
    for i, picture in enumerate(pictures):
        if id(picture) not in packed:
            if len(packed) > 16:
                packed.clear()
            caps = picture.caps(f"{fields},framerate={rate.numerator}/{rate.denominator}")
            packed[id(picture)] = (picture, caps, Gst.Buffer.new_wrapped(to_bytes(picture)))
        _, caps, original = packed[id(picture)]
        if i == 0 or not caps.is_equal(pad.get_current_caps()):
            pad.send_event(Gst.Event.new_caps(caps))
        if i == 0:
            pad.send_event(Gst.Event.new_segment(segment))
        if changes and i in changes:
            meter.set_property(*changes[i])
        buffer = original.copy_deep()
        if times:
            buffer.pts, buffer.duration = times[i]
        else:
            buffer.pts = i * Gst.SECOND // rate + (delay if i > 0 else 0)
            buffer.duration = Gst.SECOND // rate
        assert pad.chain(buffer) == Gst.FlowReturn.OK
    pad.send_event(Gst.Event.new_eos())
    return _finish(pipeline)


def watch(description: str) -> Report:
    """Runs a description that has a source, a meter and no sink."""
    pipeline = Gst.parse_launch(f"{description} ! fakesink sync=false")
    pipeline.set_state(Gst.State.PLAYING)
    return _finish(pipeline)


def _finish(pipeline: Any) -> Report:
    report = Report()
    bus = pipeline.get_bus()
    try:
        while (message := bus.timed_pop(600 * Gst.SECOND)).type != Gst.MessageType.EOS:
            if message.type == Gst.MessageType.ERROR:
                raise AssertionError(message.parse_error()[0].message)
            if message.type == Gst.MessageType.WARNING:
                report.warnings.append(message.parse_warning()[0].message)
            elif message.type == Gst.MessageType.ELEMENT:
                collect(report, message.get_structure())
    finally:
        pipeline.set_state(Gst.State.NULL)
    return report


def collect(report: Report, structure: Any) -> None:
    names = [structure.nth_field_name(i) for i in range(structure.n_fields())]
    fields = {name: structure.get_value(name) for name in names}
    if structure.has_name("hdrmeter"):
        report.readings.append(fields)
    elif structure.has_name("hdrmeter-alarm"):
        report.alarms.append(fields)
    elif structure.has_name("hdrmeter-summary"):
        report.summary = fields
