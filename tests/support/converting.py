# SPDX-License-Identifier: LGPL-2.1-or-later
"""Feeds hdrconvert from the calling thread, so that a test sees just what each push sends.

with Feed("hdrconvert mode=1080p50 target=sdr") as feed:
    feed.play(pictures, "25/1", INTERLACED)
    assert len(feed.end()) == 2 * len(pictures)
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

import harness
from harness import SDR, Picture

from gi.repository import Gst, GstVideo  # after harness, which chooses the version

FLAGS = GstVideo.VideoBufferFlags
TOP_FIRST = "interlace-mode=interleaved,field-order=top-field-first"
BOTTOM_FIRST = "interlace-mode=interleaved,field-order=bottom-field-first"
PROGRESSIVE = "interlace-mode=progressive"


@dataclass
class Frame:
    data: bytes
    caps: Any
    pts: int
    duration: int
    flags: int

    @property
    def picture(self) -> Picture:
        return harness.from_bytes(self.data, self.caps)

    @property
    def luma(self) -> harness.Codes:
        return self.picture.planes[0]


def grey(code: int, width: int = 16, height: int = 16, format: str = "I422_10LE") -> Picture:
    return from_luma(np.full((height, width), code), format)


def from_luma(luma: harness.Codes, format: str = "I422_10LE") -> Picture:
    """With no colour, in a 10-bit format."""
    chroma = np.full(luma[:: 2 if "420" in format else 1, :: 1 if "444" in format else 2].shape, 512)
    return Picture(format, [luma, chroma, chroma])


def weave(top: Picture, bottom: Picture) -> Picture:
    planes = [plane.copy() for plane in top.planes]
    for plane, other in zip(planes, bottom.planes):
        plane[1::2] = other[1::2]
    return Picture(top.format, planes)


def interlace(pictures: Sequence[Picture], top_first: bool = True) -> list[Picture]:
    """A frame of each two pictures, with no filter."""
    pairs = zip(pictures[::2], pictures[1::2])
    return [weave(a, b) if top_first else weave(b, a) for a, b in pairs]


def time_of(n: int | Fraction, rate: str) -> int:
    return int(n * Gst.SECOND / Fraction(rate))


class Feed:
    def __init__(self, description: str, output: str = "") -> None:
        wishes = f" ! video/x-raw,{output}" if output else ""
        self.pipeline = Gst.parse_launch(
            f"identity name=in ! {description} name=it{wishes} ! fakesink name=out async=false"
        )
        self.element = self.pipeline.get_by_name("it")
        self.frames: list[Frame] = []
        self.events: list[tuple[int, Any]] = []  # each with the number of frames before it
        self.time = 0  # where play () goes on
        self._has_segment = False
        self.pad = Gst.Pad.new("feed", Gst.PadDirection.SRC)
        self.pad.set_active(True)
        self.pad.link_full(
            self.pipeline.get_by_name("in").get_static_pad("sink"), Gst.PadLinkCheck.NOTHING
        )
        sink = self.pipeline.get_by_name("out").get_static_pad("sink")
        sink.add_probe(Gst.PadProbeType.BUFFER, self._note_frame)
        sink.add_probe(Gst.PadProbeType.EVENT_DOWNSTREAM, self._note_event)
        self.pipeline.set_state(Gst.State.PLAYING)
        self.start_item("first")

    def __enter__(self) -> "Feed":
        return self

    def __exit__(self, *exception: object) -> None:
        self.pipeline.set_state(Gst.State.NULL)

    def _note_frame(self, pad: Any, info: Any) -> Any:
        buffer = info.get_buffer()
        data, flags = buffer.extract_dup(0, buffer.get_size()), int(buffer.mini_object.flags)
        self.frames.append(Frame(data, pad.get_current_caps(), buffer.pts, buffer.duration, flags))
        return Gst.PadProbeReturn.OK

    def _note_event(self, pad: Any, info: Any) -> Any:
        self.events.append((len(self.frames), info.get_event()))
        return Gst.PadProbeReturn.OK

    def sent(self, kind: Any) -> list[Any]:
        return [event for _, event in self.events if event.type == kind]

    @property
    def caps_sent(self) -> list[Any]:
        return [event.parse_caps().get_structure(0).copy() for event in self.sent(Gst.EventType.CAPS)]

    def messages(self, kind: Any) -> list[str]:
        """The texts of the errors or the warnings. Any earlier message is dropped."""
        texts = []
        while message := self.pipeline.get_bus().pop_filtered(kind):
            is_error = kind == Gst.MessageType.ERROR
            texts.append((message.parse_error() if is_error else message.parse_warning())[0].message)
        return texts

    def start_item(self, name: str) -> None:
        self.pad.push_event(Gst.Event.new_stream_start(name))

    def segment(self, base: int = 0, rate: float = 1) -> None:
        segment = Gst.Segment()
        segment.init(Gst.Format.TIME)
        segment.base, segment.rate = base, rate
        segment.stop = 3600 * Gst.SECOND if rate < 0 else Gst.CLOCK_TIME_NONE
        self.pad.push_event(Gst.Event.new_segment(segment))
        self._has_segment = True

    def set_caps(self, picture: Picture, rate: str, fields: str = "") -> None:
        """SDR, unless the fields say otherwise. For separate fields, give a whole frame."""
        caps = picture.caps(f"{SDR},framerate={rate}" + (f",{fields}" if fields else ""))
        if "alternate" in fields:
            caps = Gst.Caps.from_string(caps.to_string().replace("raw", "raw(format:Interlaced)"))
        self.pad.push_event(Gst.Event.new_caps(caps))
        if not self._has_segment:
            self.segment()

    def orient(self, orientation: str) -> None:
        tags = Gst.TagList.new_from_string(f"taglist,image-orientation={orientation}")
        self.pad.push_event(Gst.Event.new_tag(tags))

    def push(
        self, picture: Picture, pts: int | None, duration: int | None = None, flags: int = 0
    ) -> Any:
        buffer = Gst.Buffer.new_wrapped(harness.to_bytes(picture))
        buffer.pts = Gst.CLOCK_TIME_NONE if pts is None else pts
        buffer.duration = Gst.CLOCK_TIME_NONE if duration is None else duration
        buffer.mini_object.flags |= int(flags)
        return self.pad.push(buffer)

    def play(
        self, pictures: Iterable[Picture], rate: str = "25/1", fields: str = "", orientation: str = ""
    ) -> None:
        """An item, which starts where the last one ended."""
        start = self.time
        for i, picture in enumerate(pictures):
            if i == 0:
                self.set_caps(picture, rate, fields)
            if i == 0 and orientation:
                self.orient(orientation)
            pts, self.time = start + time_of(i, rate), start + time_of(i + 1, rate)
            if (flow := self.push(picture, pts, self.time - pts)) != Gst.FlowReturn.OK:
                raise AssertionError(f"{flow.value_nick}: {self.messages(Gst.MessageType.ERROR)}")

    def end(self) -> list[Frame]:
        self.pad.push_event(Gst.Event.new_eos())
        return self.frames


def run(
    words: str,
    pictures: Iterable[Picture],
    rate: str = "25/1",
    fields: str = "",
    output: str = "",
    orientation: str = "",
) -> list[Frame]:
    """One item through hdrconvert with these properties."""
    with Feed(f"hdrconvert {words}", output) as feed:
        feed.play(pictures, rate, fields, orientation)
        return feed.end()
