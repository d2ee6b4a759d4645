# SPDX-License-Identifier: LGPL-2.1-or-later
"""Pushes pictures of integer codes through a launch description.

    out = convert("hdrmap target=sdr", flat((721, 512, 512)), HLG).picture
    assert out.planes[0][0, 0] == 896
"""

import os
import shutil
import subprocess
import unittest
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import gi
import numpy as np
import numpy.typing as npt

gi.require_version("Gst", "1.0")
gi.require_version("GstVideo", "1.0")
from gi.repository import Gst, GstVideo  # noqa: E402

Gst.init([])

Codes = npt.NDArray[np.int64]

# Caps fields for narrow-range Y'CbCr.
SDR = "colorimetry=bt709"
SDR_2020 = "colorimetry=bt2020-10"
HLG = "colorimetry=bt2100-hlg"
PQ = "colorimetry=bt2100-pq"


@dataclass
class Picture:
    """Y', Cb, Cr or R', G', B', then any alpha, each as [row, column] at its own sampling.

    Any format whose samples are whole bytes will do: not v210, UYVP, Y210 or r210.
    """

    format: str
    planes: list[Codes]

    def caps(self, fields: str = "") -> Any:
        height, width = self.planes[0].shape
        text = f"video/x-raw,format={self.format},width={width},height={height},framerate=25/1"
        return Gst.Caps.from_string(f"{text},{fields}" if fields else text)

    def pixels(self) -> Codes:
        """A 4:4:4 picture as [row, column, component]."""
        return np.stack(self.planes, axis=-1)


@dataclass
class Result:
    pictures: list[Picture]
    caps: Any  # the Gst.Structure of the last picture's caps, or None
    errors: list[str]
    warnings: list[str]
    messages: list[Any]  # the Gst.Structure of each element message

    @property
    def picture(self) -> Picture:
        if self.errors or not self.pictures:
            raise AssertionError(f"no picture: {self.errors}")
        return self.pictures[-1]


def from_pixels(pixels: npt.ArrayLike, format: str = "Y444_10LE") -> Picture:
    """A 4:4:4 picture from [row, column, component], or one row from [column, component]."""
    codes = np.array(pixels, dtype=np.int64, ndmin=3)
    return Picture(format, list(np.moveaxis(codes, -1, 0)))


def flat(pixel: Sequence[int], width: int = 2, height: int = 2) -> Picture:
    return from_pixels(np.tile(pixel, (height, width, 1)))


def _views(data: bytearray, info: Any) -> Iterator[tuple[npt.NDArray[Any], int]]:
    """Each component's samples within a frame's bytes, and their shift."""
    layout = info.finfo
    if layout.name in ("v210", "UYVP", "Y210", "r210"):
        raise ValueError(f"{layout.name} is bit-packed")
    for c in range(layout.n_components):
        plane = layout.plane[c]
        shape = (-(-info.height >> layout.h_sub[c]), -(-info.width >> layout.w_sub[c]))
        kind = "<u2" if layout.depth[c] > 8 else "u1"
        offset = info.offset[plane] + layout.poffset[c]
        if layout.name == "P010_10LE" and c == 2:  # GStreamer 1.22 gives it in samples
            offset = info.offset[plane] + 2
        strides = (info.stride[plane], layout.pixel_stride[c])
        yield np.ndarray(shape, kind, data, offset, strides), layout.shift[c]


def to_bytes(picture: Picture) -> bytes:
    info = GstVideo.VideoInfo.new_from_caps(picture.caps())
    data = bytearray(info.size)
    for (view, shift), plane in zip(_views(data, info), picture.planes, strict=True):
        view[:] = plane << shift
    return bytes(data)


def from_bytes(data: bytes, caps: Any) -> Picture:
    info = GstVideo.VideoInfo.new_from_caps(caps)
    views = _views(bytearray(data), info)
    return Picture(info.finfo.name, [view.astype(np.int64) >> shift for view, shift in views])


def _play(pipeline: Any, limit: int | None) -> Result:
    result = Result([], None, [], [], [])
    sink = pipeline.get_by_name("harness-sink")
    pipeline.set_state(Gst.State.PLAYING)
    finished = False
    while not finished:
        sample = sink.emit("try-pull-sample", 20 * Gst.MSECOND)
        if sample:
            buffer, caps = sample.get_buffer(), sample.get_caps()
            result.pictures.append(from_bytes(buffer.extract_dup(0, buffer.get_size()), caps))
            result.caps = caps.get_structure(0).copy()
        finished = len(result.pictures) == limit or (not sample and sink.get_property("eos"))
        while message := pipeline.get_bus().pop():
            if message.type == Gst.MessageType.ERROR:
                result.errors.append(message.parse_error()[0].message)
                finished = True
            elif message.type == Gst.MessageType.WARNING:
                result.warnings.append(message.parse_warning()[0].message)
            elif message.type == Gst.MessageType.ELEMENT:
                result.messages.append(message.get_structure().copy())
    pipeline.set_state(Gst.State.NULL)
    return result


_SINK = "appsink name=harness-sink sync=false max-buffers=1"


def launch(description: str, limit: int | None = None) -> Result:
    """Runs a description that has a source and no sink, to its end or for `limit` pictures."""
    return _play(Gst.parse_launch(f"{description} ! {_SINK}"), limit)


def convert(
    description: str, pictures: Picture | Sequence[Picture], fields: str = "", output: str = ""
) -> Result:
    """`fields` add to the input caps, and `output` are caps fields that downstream insists on."""
    downstream = f"video/x-raw,{output} ! {_SINK}" if output else _SINK
    pipeline = Gst.parse_launch(
        f"appsrc name=harness-source format=time max-bytes=0 ! {description} ! {downstream}"
    )
    source = pipeline.get_by_name("harness-source")
    pipeline.set_state(Gst.State.PAUSED)
    for i, picture in enumerate([pictures] if isinstance(pictures, Picture) else pictures):
        buffer = Gst.Buffer.new_wrapped(to_bytes(picture))
        buffer.pts, buffer.duration = i * Gst.SECOND // 25, Gst.SECOND // 25
        source.set_property("caps", picture.caps(fields))
        source.emit("push-buffer", buffer)
    source.emit("end-of-stream")
    return _play(pipeline, None)


def backends() -> Iterator[str]:
    """Selects in turn each back end that can run here, for elements created meanwhile."""
    try:
        for name in ("c", "orc", "avx2", "avx512"):
            os.environ["GST_HDR_BACKEND"] = name
            if Gst.ElementFactory.make("hdrmap").get_property("backend") == name:
                yield name
    finally:
        del os.environ["GST_HDR_BACKEND"]


def has_element(factory: str) -> bool:
    return Gst.ElementFactory.find(factory) is not None


def has_zscale() -> bool:
    if not shutil.which("ffmpeg"):
        return False
    listing = subprocess.run(["ffmpeg", "-v", "error", "-filters"], capture_output=True, check=True)
    return b" zscale " in listing.stdout


def media(name: str) -> Path:
    """A real file, such as "media/Desk.exr". Skips the test without it."""
    folder = os.environ.get("GST_HDR_TEST_MEDIA")
    if not folder or not (Path(folder) / name).exists():
        raise unittest.SkipTest(f"set GST_HDR_TEST_MEDIA to a folder that holds {name}")
    return Path(folder) / name


def ffmpeg(
    picture: Picture, pixel_format: str, filters: str, size: tuple[int, int] | None = None
) -> Picture:
    """A picture through ffmpeg's filters. `pixel_format` is ffmpeg's name for its format, and the
    width must be a multiple of 8, so that neither side pads its rows. `size` is the result's."""
    height, width = picture.planes[0].shape
    raw = ["-f", "rawvideo", "-pix_fmt", pixel_format]
    command = ["ffmpeg", "-v", "error", *raw, "-s", f"{width}x{height}", "-i", "-"]
    command += ["-vf", filters, *raw, "-"]
    done = subprocess.run(command, input=to_bytes(picture), stdout=subprocess.PIPE, check=True)
    return from_bytes(done.stdout, picture.caps("width={},height={}".format(*size) if size else ""))
