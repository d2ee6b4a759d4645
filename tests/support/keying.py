# SPDX-License-Identifier: LGPL-2.1-or-later
"""A pipeline around hdrkeyer or hdroverlay, fed and read a frame at a time."""

import time
import unittest
from collections.abc import Callable
from typing import Any

import gi
import numpy as np

from harness import HLG, Codes, Picture, from_bytes, from_pixels, to_bytes

gi.require_version("GstController", "1.0")
from gi.repository import Gst, GstController  # noqa: E402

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


def picture_of(sample: Any) -> Picture:
    buffer = sample.get_buffer()
    return from_bytes(buffer.extract_dup(0, buffer.get_size()), sample.get_caps())


def luma(sample: Any) -> Codes:
    return picture_of(sample).planes[0]


def control(target: Any, name: str, *points: tuple[int, float]) -> None:
    """Moves a property in straight lines between (frame, value) points."""
    source = GstController.InterpolationControlSource(mode=GstController.InterpolationMode.LINEAR)
    for frame, value in points:
        source.set(frame * FRAME, value)
    binding = GstController.DirectControlBinding.new_absolute(target, name, source)
    target.add_control_binding(binding)


def wait_until(condition: Callable[[], object]) -> None:
    give_up = time.monotonic() + PATIENCE / Gst.SECOND
    while not condition():
        assert time.monotonic() < give_up, "stalled"
        time.sleep(0.005)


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

    def has_segment_ended(self, n_times: int) -> bool:
        return len(self._of_type(Gst.MessageType.SEGMENT_DONE)) >= n_times

    def count(self, name: str) -> int:
        """Of the element messages with this name."""
        return sum(message.has_name(name) for message in self._of_type(Gst.MessageType.ELEMENT))


def keyed(test: unittest.TestCase, properties: str = "", live: bool = False) -> Rig:
    """As keyer (), with an appsrc `k` for the key of `g`."""
    appsrc = f"appsrc format=time max-bytes=0 is-live={live}"
    return keyer(test, properties, f"{appsrc} name=k ! key.key_1 {appsrc} name=g", live=live)


def feed(rig: Rig, n_frames: int) -> None:
    """Sends that many frames of a grey programme, and ends it."""
    for i in range(n_frames):
        rig.push("p", grey(), i)
    rig.end("p")


def keyer(test: unittest.TestCase, properties: str = "", *graphics: str, live: bool = False) -> Rig:
    """The programme is an appsrc `p`; so is a graphic `g`, unless `graphics` give their sources."""
    appsrc = f"appsrc format=time max-bytes=0 is-live={live}"
    sources = [f"{appsrc} name=p", *(graphics or [f"{appsrc} name=g"])]
    links = " ".join(f"{source} ! key.sink_{i}" for i, source in enumerate(sources))
    return Rig(test, f"hdrkeyer name=key {properties} ! appsink name=out sync=false {links}")


def formats() -> list[str]:
    template = Gst.ElementFactory.make("hdrkeyer").get_pad_template("sink_%u").get_caps()
    names = template.to_string().partition("{")[2].partition("}")[0]
    return [name.replace("(string)", "").strip() for name in names.split(",")]


class Case(unittest.TestCase):
    def key(
        self,
        programme: Picture,
        signal: str,
        graphic: Picture,
        fields: str,
        properties: str = "",
        key: tuple[Picture, str] | None = None,
    ) -> Picture:
        """Keys a picture, which must come out the same once it is kept as a still."""
        self.rig = keyed(self, properties) if key else keyer(self, properties)
        inputs = {"g": (graphic, fields)} | ({"k": key} if key else {})
        for name, (picture, caps) in inputs.items():
            self.rig.push_buffer(name, stamped(to_bytes(picture), 0, 4), picture.caps(caps))
        for frame in range(4):
            self.rig.push_buffer("p", stamped(to_bytes(programme), frame), programme.caps(signal))
        first, *_, last = (picture_of(self.rig.pull()) for _ in range(4))
        self.assertEqual(to_bytes(first), to_bytes(last))
        return first
