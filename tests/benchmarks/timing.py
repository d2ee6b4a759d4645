# SPDX-License-Identifier: LGPL-2.1-or-later
"""Times one run of one row. Ours and ffmpeg's are timed alike: one frame is looped in memory, and
the clock starts when the first result comes out."""

import itertools
import os
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import gi
import numpy as np

from pictures import PLANAR, Source, graphic_rgba, planar_hlg, write_lut
from rows import Kind, Row

gi.require_version("Gst", "1.0")
from gi.repository import GLib, Gst  # noqa: E402

Gst.init([])

DEFAULT_BACKEND = os.environ.get("GST_HDR_BACKEND")
FFMPEG_TAGS = {
    "sdr": "color_trc=bt709:color_primaries=bt709:colorspace=bt709",
    "hlg": "color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc",
    "pq": "color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc",
}


class Unavailable(Exception):
    """This build or this processor does not have what the row needs."""


class Failure(Exception):
    pass


@dataclass(frozen=True)
class Timing:
    """Seconds a frame."""

    wall: float
    cpu: float | None  # over all threads; not known for another process


class Stopwatch:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.done = threading.Event()
        self.ticks: list[tuple[float, float]] = []

    def tick(self) -> None:
        """A frame has come out."""
        if not self.done.is_set():
            self.ticks.append((time.perf_counter(), time.process_time()))
            if len(self.ticks) > 1 and self.ticks[-1][0] - self.ticks[0][0] >= self.seconds:
                self.done.set()

    def timing(self) -> Timing:
        first, last, n = self.ticks[0], self.ticks[-1], len(self.ticks) - 1
        return Timing((last[0] - first[0]) / n, (last[1] - first[1]) / n)


def _select_backend(name: str | None) -> None:
    os.environ.pop("GST_HDR_BACKEND", None)
    if name:
        os.environ["GST_HDR_BACKEND"] = name


def _ffmpeg_says(program: str, *arguments: str) -> str:
    """Nothing if it is not installed."""
    try:
        return subprocess.run([program, *arguments], capture_output=True, text=True).stdout
    except FileNotFoundError:
        return ""


def _scale_maps_colours(program: str) -> bool:
    return " out_transfer " in _ffmpeg_says(program, "-h", "filter=scale")


def _launch(description: str, source: Source, frame: Any) -> Any:
    """A pipeline that has the frame waiting in its source."""
    try:
        pipeline = Gst.parse_launch_full(
            f"appsrc name=source format=time ! {description}", None, Gst.ParseFlags.FATAL_ERRORS
        )
    except GLib.Error as error:
        missing = error.matches(Gst.parse_error_quark(), Gst.ParseError.NO_SUCH_ELEMENT)
        raise (Unavailable if missing else Failure)(error.message) from error
    appsrc = pipeline.get_by_name("source")
    appsrc.set_property("caps", Gst.Caps.from_string(source.caps))
    appsrc.emit("push-buffer", frame)
    return pipeline


def _keep_feeding(appsrc: Any, frames: list[Any], rate: int = 50) -> None:
    numbered = enumerate(itertools.cycle(frames), 1)

    def push_next(*_: Any) -> None:
        number, frame = next(numbered)
        # The same memory in a new buffer, since the last one may still be in a queue.
        buffer = frame.copy_region(Gst.BufferCopyFlags.MEMORY, 0, frame.get_size())
        buffer.pts, buffer.duration = number * Gst.SECOND // rate, Gst.SECOND // rate
        appsrc.emit("push-buffer", buffer)

    appsrc.connect("need-data", push_next)


def _feed_graphic(appsrc: Any, source: Source, cover: float) -> None:
    frames = []
    for pan in 0, 4:
        frames.append(Gst.Buffer.new_allocate(None, 4 * source.n_pixels))
        frames[-1].fill(0, graphic_rgba(replace(source, pan=pan), cover))
    caps = replace(source, signal="sdr", format="RGBA").caps.replace("bt709", "sRGB")
    appsrc.set_property("caps", Gst.Caps.from_string(caps))
    _keep_feeding(appsrc, frames)


def _raise_any_error(pipeline: Any) -> None:
    if message := pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR):
        raise Failure(message.parse_error()[0].message)


class Bench:
    """Makes each picture and LUT once, and keeps its files in `folder`."""

    def __init__(self, folder: Path, seconds: float, new_ffmpeg: str = "ffmpeg") -> None:
        self.folder, self.seconds, self.new_ffmpeg = folder, seconds, new_ffmpeg
        self.frames: dict[Source, Any] = {}

    def time(self, row: Row) -> Timing:
        timers = {
            Kind.PIPELINE: self._time_pipeline,
            Kind.FFMPEG: self._time_ffmpeg,
            Kind.NEW_FFMPEG: self._time_ffmpeg,
            Kind.COPY: self._time_copy,
        }
        return timers[row.kind](row, Stopwatch(self.seconds))

    def _frame(self, source: Source) -> Any:
        if source not in self.frames:
            original = replace(source, signal="hlg", format=PLANAR)
            if source == original:
                frame = Gst.Buffer.new_allocate(None, 4 * source.n_pixels)
                frame.fill(0, planar_hlg(source))
                frame.pts = 0
            else:
                frame = self._convert(original, source)
            self.frames[source] = frame
        return self.frames[source]

    def _convert(self, original: Source, wanted: Source) -> Any:
        _select_backend(None)
        description = f"hdrmap target={wanted.signal} ! {wanted.caps} ! appsink name=sink"
        pipeline = _launch(description, original, self._frame(original))
        pipeline.set_state(Gst.State.PAUSED)
        try:
            while not (sample := pipeline.get_by_name("sink").emit("try-pull-preroll", Gst.SECOND)):
                _raise_any_error(pipeline)
            return sample.get_buffer().copy_deep()
        finally:
            pipeline.set_state(Gst.State.NULL)

    def _words(self, row: Row) -> str:
        words = row.words
        for size in (33, 65):
            path, mark = self.folder / f"{size}.cube", f"{{lut{size}}}"
            if mark in words and not path.exists():
                write_lut(path, size)
            words = words.replace(mark, str(path))
        return words

    def _time_pipeline(self, row: Row, stopwatch: Stopwatch) -> Timing:
        pans = (0, 4, 8, 12) if row.moving else (0,)
        frames = [self._frame(replace(row.source, pan=pan)) for pan in pans]
        backend = row.backend or DEFAULT_BACKEND
        _select_backend(backend)
        if backend and Gst.ElementFactory.make("hdrmap").props.backend != backend:
            raise Unavailable(f"no {backend} back end here")
        sink = "fakesink name=sink sync=false enable-last-sample=false signal-handoffs=true"
        repeat = "" if row.moving else "imagefreeze ! "
        pipeline = _launch(f"{repeat}{self._words(row)} ! {sink}", row.source, frames[-1])
        if row.moving:
            _keep_feeding(pipeline.get_by_name("source"), frames, 25 if row.source.is_interlaced else 50)
        if row.cover is not None:
            _feed_graphic(pipeline.get_by_name("graphic"), row.source, row.cover)
        ours = [element for element in pipeline.children if element.find_property("n-threads")]
        for element in ours:
            element.set_property("n-threads", row.threads)

        counter = itertools.count()

        def on_frame(*_: Any) -> None:
            if next(counter) >= row.untimed:
                stopwatch.tick()
            if row.fader:
                ours[0].set_property(row.fader[0], row.fader[1 + len(stopwatch.ticks) % 2])

        pipeline.get_by_name("sink").connect("handoff", on_frame)
        pipeline.set_state(Gst.State.PLAYING)
        try:
            while not stopwatch.done.wait(0.2):
                _raise_any_error(pipeline)
        finally:
            pipeline.set_state(Gst.State.NULL)
        return stopwatch.timing()

    def _time_ffmpeg(self, row: Row, stopwatch: Stopwatch) -> Timing:
        program = self.new_ffmpeg if row.kind is Kind.NEW_FFMPEG else "ffmpeg"
        if row.kind is Kind.NEW_FFMPEG and not _scale_maps_colours(program):
            raise Unavailable("needs a newer ffmpeg: see --new-ffmpeg")
        path = self.folder / "{}-{}x{}.yuv".format(row.source.signal, *row.source.size)
        if not path.exists():
            frame = self._frame(row.source)
            path.write_bytes(frame.extract_dup(0, frame.get_size()))
        tags = f"setparams=range=tv:{FFMPEG_TAGS[row.source.signal]}"
        tags += ":field_mode=tff" if row.source.is_interlaced else ""
        # Without checksums, showinfo prints a line for each frame and reads no pixel.
        graph = f"loop=-1:1,{tags},{self._words(row)},showinfo=checksum=0"
        command = [program, "-nostdin", "-hide_banner", "-nostats"]
        command += ["-filter_threads", str(row.threads), "-f", "rawvideo", "-pix_fmt"]
        command += ["yuv422p10le", "-s", "{}x{}".format(*row.source.size), "-i", str(path)]
        command += ["-vf", graph, "-f", "null", "-"]
        try:
            process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        except FileNotFoundError as error:
            raise Unavailable("ffmpeg is not installed") from error
        line, n_frames = "", 0
        with process:
            try:
                for line in process.stderr or ():
                    n_frames += " pts_time:" in line
                    # The second frame still pays for new buffers, as ffmpeg holds on to the first.
                    if " pts_time:" in line and n_frames > 1:
                        stopwatch.tick()
                    if stopwatch.done.is_set():
                        return replace(stopwatch.timing(), cpu=None)
            finally:
                process.kill()
        raise Failure(f"ffmpeg stopped: {line.strip()}")

    def _time_copy(self, row: Row, stopwatch: Stopwatch) -> Timing:
        frame = np.ones(4 * row.source.n_pixels, np.uint8)
        parts = np.split(np.empty_like(frame), row.threads), np.split(frame, row.threads)
        with ThreadPoolExecutor(row.threads) as threads:
            while not stopwatch.done.is_set():
                list(threads.map(np.copyto, *parts))
                stopwatch.tick()
        return stopwatch.timing()


def software(new_ffmpeg: str) -> str:
    """The versions of GStreamer and of each ffmpeg."""
    if not Gst.ElementFactory.find("hdrmap"):
        raise Failure("the hdr plugin is not on GST_PLUGIN_PATH; use tools/benchmark")
    banners = (_ffmpeg_says(program, "-version") for program in ("ffmpeg", new_ffmpeg))
    versions = dict.fromkeys(banner.split()[2].split("-")[0] for banner in banners if banner)
    return f"{Gst.version_string()}, ffmpeg {' and '.join(versions) or 'not installed'}"


def backend_in_use() -> str:
    _select_backend(DEFAULT_BACKEND)
    return str(Gst.ElementFactory.make("hdrmap").props.backend)
