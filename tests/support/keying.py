# SPDX-License-Identifier: LGPL-2.1-or-later
"""A pipeline around hdrkeyer or hdroverlay, fed and read a frame at a time."""

import unittest
from typing import Any

import numpy as np

from harness import HLG, Codes, Picture, from_bytes, from_pixels, to_bytes

from gi.repository import Gst  # after harness, which chooses the version

FRAME = Gst.SECOND // 25
PATIENCE = 60 * Gst.SECOND  # only a failure waits this long
SRGB = "colorimetry=sRGB"
# 40% HLG, and SDR's white and black on it.
GREY, WHITE, BLACK = 414, 721, 64
SMALL = "width=48,height=16,framerate=25/1"
PROGRAMME = f"video/x-raw,format=I422_10LE,{SMALL},{HLG}"


def grey(width: int = 48, height: int = 16) -> Picture:
    chroma = np.full((height, width // 2), 512)
    return Picture("I422_10LE", [np.full((height, width), GREY), chroma, chroma])


def box(level: int = 255, key: int = 255, width: int = 8, height: int = 4) -> Picture:
    return from_pixels(np.tile((level, level, level, key), (height, width, 1)), "RGBA")


def luma(sample: Any) -> Codes:
    buffer = sample.get_buffer()
    return from_bytes(buffer.extract_dup(0, buffer.get_size()), sample.get_caps()).planes[0]


def stamped(data: bytes, frame: float | None, length: float | None = 1) -> Any:
    buffer = Gst.Buffer.new_wrapped(data) if data else Gst.Buffer.new()
    if frame is not None:
        buffer.pts = round(frame * FRAME)
    if length is not None:
        buffer.duration = round(length * FRAME)
    return buffer


class Rig:
    """Plays a description that has an appsink named `out`, until the test ends."""

    def __init__(self, test: unittest.TestCase, description: str) -> None:
        self.pipeline = Gst.parse_launch(description)
        self.messages: list[Any] = []
        test.addCleanup(self.pipeline.set_state, Gst.State.NULL)
        self.pipeline.set_state(Gst.State.PLAYING)

    def __getitem__(self, name: str) -> Any:
        """An element, or a pad as `element.pad`."""
        element, _, pad = name.partition(".")
        found = self.pipeline.get_by_name(element)
        return found.get_static_pad(pad) if pad else found

    def push(
        self, name: str, picture: Picture, frame: float | None, length: float | None = 1
    ) -> None:
        caps = picture.caps(SRGB if picture.format == "RGBA" else HLG)
        self.push_buffer(name, stamped(to_bytes(picture), frame, length), caps)

    def push_buffer(self, name: str, buffer: Any, caps: Any = None) -> None:
        if caps:
            self[name].set_property("caps", caps)
        self[name].emit("push-buffer", buffer)

    def end(self, *names: str) -> None:
        for name in names:
            self[name].emit("end-of-stream")

    def pull(self) -> Any:
        """The next sample; None at the end."""
        sample = self["out"].emit("try-pull-sample", PATIENCE)
        assert sample or self["out"].get_property("eos"), f"stalled: {self.errors()}"
        # appsink 1.22 writes to its own sample after a flush, whoever still holds that.
        return sample and Gst.Sample.new(sample.get_buffer(), sample.get_caps(), None, None)

    def pull_all(self) -> list[Any]:
        return list(iter(self.pull, None))

    def corners(self) -> list[int]:
        """The luma at the top left of each frame, to the end."""
        return [int(luma(sample)[0, 0]) for sample in self.pull_all()]

    def _of_type(self, kind: Any) -> list[Any]:
        self.messages += iter(self.pipeline.get_bus().pop, None)
        return [message for message in self.messages if message.type == kind]

    def errors(self) -> list[str]:
        return [m.parse_error()[0].message for m in self._of_type(Gst.MessageType.ERROR)]

    def warnings(self) -> list[str]:
        return [m.parse_warning()[0].message for m in self._of_type(Gst.MessageType.WARNING)]

    def count(self, name: str) -> int:
        """Of the element messages with this name."""
        return sum(message.has_name(name) for message in self._of_type(Gst.MessageType.ELEMENT))


def keyer(test: unittest.TestCase, properties: str = "", *graphics: str, live: bool = False) -> Rig:
    """The programme is an appsrc `p`; so is a graphic `g`, unless `graphics` give their sources."""
    appsrc = f"appsrc format=time max-bytes=0 is-live={live}"
    sources = [f"{appsrc} name=p", *(graphics or [f"{appsrc} name=g"])]
    links = " ".join(f"{source} ! key.sink_{i}" for i, source in enumerate(sources))
    return Rig(test, f"hdrkeyer name=key {properties} ! appsink name=out sync=false {links}")
