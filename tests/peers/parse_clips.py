# SPDX-License-Identifier: LGPL-2.1-or-later
"""Small coded clips from ffmpeg, and a player that notes each buffer's labels."""

import atexit
import functools
import itertools
import json
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from harness import has_element

from gi.repository import Gst, GstVideo  # after harness, which chooses the version

FOLDER = Path(tempfile.mkdtemp())
atexit.register(shutil.rmtree, FOLDER)
_numbers = itertools.count()

N_FRAMES = 12  # in three groups of pictures
PARSERS = {"h264": "h264parse", "hevc": "h265parse", "av1": "av1parse"}
DECODERS = {"h264": "avdec_h264", "hevc": "avdec_h265", "av1": "av1dec"}
DECODABLE = [codec for codec, decoder in DECODERS.items() if has_element(decoder)]
RAW = {"h264": "h264", "hevc": "hevc", "av1": "obu"}
DEMUXERS = {".mp4": "qtdemux", ".mov": "qtdemux", ".mkv": "matroskademux", ".ts": "tsdemux"}


def tags(primaries: str, transfer: str, matrix: str) -> str:
    return f"-color_primaries {primaries} -color_trc {transfer} -colorspace {matrix}"


SDR = tags("bt709", "bt709", "bt709")
SDR_2020 = tags("bt2020", "bt2020-10", "bt2020nc")
HLG = tags("bt2020", "arib-std-b67", "bt2020nc")
PQ = tags("bt2020", "smpte2084", "bt2020nc")
UNTAGGED = tags("unknown", "unknown", "unknown")

# Each encoder's own options.
DVB = {"h264": "alternative-transfer=arib-std-b67", "hevc": "atc-sei=18"}
_DISPLAY = "G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)L(10000000,50)"
HDR10 = {
    "h264": f"mastering-display={_DISPLAY}:cll=700,300",
    "hevc": f"master-display={_DISPLAY}:max-cll=700,300",
    "av1": "mastering-display=G(0.17,0.797)B(0.131,0.046)R(0.708,0.292)WP(0.3127,0.329)"
    "L(1000,0.005):content-light=700,300",
}


def new_path(extension: str) -> Path:
    return FOLDER / f"{next(_numbers)}.{extension}"


def _ffmpeg(arguments: str, extension: str) -> Path:
    path = new_path(extension)
    command = ["ffmpeg", "-v", "error", *arguments.split(), str(path)]
    subprocess.run(command, check=True, capture_output=True)
    return path


@functools.cache
def clip(codec: str, labels: str, own: str = "", code: int = 721, extension: str = "") -> Path:
    """Flat grey with B-frames, in a raw stream unless an extension is given."""
    source = f"nullsrc=s=128x64:r=25,format=yuv420p10le,geq=lum={code}:cb=512:cr=512"
    encoder = {
        "h264": "libx264 -qp 1 -x264-params keyint=4:bframes=2:b-adapt=0",
        "hevc": "libx265 -x265-params lossless=1:keyint=4:bframes=2:b-adapt=0:rc-lookahead=3",
        "av1": "libsvtav1 -g 4 -qp 1 -svtav1-params lp=1"
        if own
        else "libaom-av1 -g 4 -cpu-used 8 -aom-params lossless=1",
    }[codec] + (f":{own}" if own else "")
    arguments = f"-f lavfi -i {source} -frames:v {N_FRAMES} {labels} -c:v {encoder}"
    return _ffmpeg(arguments, extension or RAW[codec])


@functools.cache
def remux(source: Path, extension: str, options: str = "") -> Path:
    """The same bitstream in a container, whose tags `options` may set."""
    # A raw stream has no timestamps, and only their order matters here.
    stamps = "" if "-bsf" in options else "-bsf:v setts=ts=N/25/TB"
    return _ffmpeg(f"-i {source} -c copy {stamps} {options}", extension)


def write(data: bytes, extension: str) -> Path:
    path = new_path(extension)
    path.write_bytes(data)
    return path


def join(*raw_streams: Path) -> Path:
    return write(b"".join(each.read_bytes() for each in raw_streams), raw_streams[0].suffix[1:])


def probe(path: Path) -> str:
    """The colorimetry of the first picture as ffprobe reads it, in GStreamer's words."""
    command = ["ffprobe", "-v", "error", "-select_streams", "v", "-of", "json", "-show_frames"]
    command += ["-read_intervals", "%+#4", str(path)]
    frame = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["frames"][0]
    tag = GstVideo.VideoColorimetry()
    tag.range = GstVideo.VideoColorRange({"pc": 1, "tv": 2}[frame["color_range"]])
    tag.matrix = GstVideo.video_color_matrix_from_iso(
        {"bt709": 1, "bt2020nc": 9}[frame["color_space"]]
    )
    tag.primaries = GstVideo.video_color_primaries_from_iso(
        {"bt709": 1, "bt2020": 9}[frame["color_primaries"]]
    )
    tag.transfer = GstVideo.video_transfer_function_from_iso(
        {"bt709": 1, "bt2020-10": 14, "smpte2084": 16, "arib-std-b67": 18}[frame["color_transfer"]]
    )
    return str(tag.to_string())


def source(path: Path) -> str:
    """The start of a launch line, up to where a parser goes."""
    demuxer = DEMUXERS.get(path.suffix)
    return f"filesrc location={path}" + (f" ! {demuxer}" if demuxer else "")


@dataclass
class Played:
    buffers: list[bytes] = field(default_factory=list)
    caps: list[Any] = field(default_factory=list)  # of each buffer
    n_caps_events: int = 0
    first_caps: Any = None
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def runs(self, name: str = "colorimetry") -> list[tuple[Any, int]]:
        """Each value of a caps field in turn, with the number of buffers that had it."""
        values = []
        for caps in self.caps:
            text = caps.serialize(Gst.SerializeFlags.NONE)
            found = [each for each in text.split(", ") if each.startswith(f"{name}=")]
            values.append(found[0].split(")", 1)[1].strip('"').replace("\\", "") if found else None)
        return [(value, len(list(run))) for value, run in itertools.groupby(values)]

    def codes(self) -> set[int]:
        """The first luma code of each 10-bit picture."""
        return {int.from_bytes(each[:2], "little") for each in self.buffers}


class Player:
    """A pipeline whose sink is SINK."""

    def __init__(self, description: str):
        self.pipeline = Gst.parse_launch(description)
        sink = self.pipeline.get_by_name("end") or self.pipeline.get_property("video-sink")
        self.played = Played()
        kinds = Gst.PadProbeType
        sink.get_static_pad("sink").add_probe(kinds.EVENT_DOWNSTREAM, self._on_event)
        sink.connect("handoff", self._on_buffer)

    def _on_event(self, pad: Any, info: Any) -> Any:
        if info.get_event().type == Gst.EventType.CAPS:
            self.played.n_caps_events += 1
            self.played.first_caps = self.played.first_caps or info.get_event().parse_caps()
        return Gst.PadProbeReturn.OK

    def _on_buffer(self, sink: Any, buffer: Any, pad: Any) -> None:
        self.played.buffers.append(buffer.extract_dup(0, buffer.get_size()))
        self.played.caps.append(pad.get_current_caps())

    def _note(self, message: Any) -> None:
        if message.type == Gst.MessageType.ERROR:
            self.played.errors.append(message.parse_error()[0].message)
        else:
            self.played.warnings.append(message.parse_warning()[0].message)

    def finds_a_decoder(self) -> bool:
        kinds = Gst.MessageType
        wanted, bus = kinds.ASYNC_DONE | kinds.ERROR | kinds.WARNING, self.pipeline.get_bus()
        self.pipeline.set_state(Gst.State.PAUSED)
        while not self.played.errors:
            message = bus.timed_pop_filtered(2 * Gst.SECOND, wanted)
            if not message or message.type == kinds.ASYNC_DONE:
                return bool(message)
            self._note(message)
        return "missing a plug-in" not in self.played.errors[0]

    def pause(self) -> None:
        self.pipeline.set_state(Gst.State.PAUSED)
        if self.pipeline.get_state(20 * Gst.SECOND)[0] != Gst.StateChangeReturn.SUCCESS:
            raise AssertionError("the pipeline did not preroll")

    def seek(self, frame: int) -> None:
        flags = Gst.SeekFlags.FLUSH | Gst.SeekFlags.KEY_UNIT | Gst.SeekFlags.SNAP_BEFORE
        if not self.pipeline.seek_simple(Gst.Format.TIME, flags, frame * Gst.SECOND // 25):
            raise AssertionError("the seek failed")
        self.pause()

    def finish(self, state: Any = Gst.State.NULL) -> Played:
        """Plays to the end or an error, goes to `state`, and returns what came since last time."""
        kinds = Gst.MessageType
        bus, deadline = self.pipeline.get_bus(), time.monotonic() + 30
        self.pipeline.set_state(Gst.State.PLAYING)
        try:
            while not self.played.errors:
                message = bus.timed_pop_filtered(Gst.SECOND, kinds.EOS | kinds.ERROR | kinds.WARNING)
                if time.monotonic() > deadline:
                    raise AssertionError("the pipeline did not end")
                if message and message.type == kinds.EOS:
                    break
                if message:
                    self._note(message)
        finally:
            self.pipeline.set_state(state)
        played, self.played = self.played, Played()
        return played


SINK = "fakesink name=end sync=false signal-handoffs=true"


def play(description: str) -> Played:
    """Runs a launch line that lacks only its sink."""
    return Player(f"{description} ! {SINK}").finish()


PLUGGERS = ["decodebin", "decodebin3", "playbin", "playbin3", "uridecodebin", "parsebin"]


def _codec(path: Path) -> str:
    command = ["ffprobe", "-v", "error", "-of", "json", "-show_streams", str(path)]
    return str(json.loads(subprocess.check_output(command))["streams"][0]["codec_name"])


def _player(plugger: str, path: Path, element: str) -> Player:
    if plugger.startswith("playbin"):
        return Player(
            f"{plugger} uri={path.as_uri()} flags=video+native-video "
            f'video-filter="{element}" video-sink="{SINK}"'
        )
    start = f"filesrc location={path} ! {plugger}"
    if plugger == "uridecodebin":
        start = f"uridecodebin uri={path.as_uri()}"
    elif plugger == "parsebin":
        start += f" ! {DECODERS[_codec(path)]}"
    return Player(f"{start} ! {element} ! {SINK}")


def player(plugger: str, path: Path, element: str) -> Player:
    """A file through one of PLUGGERS, and then through one of our elements.

    Even with none of our elements, decodebin3 sometimes plugs no decoder: once in
    100 starts in playbin3 of 1.22, and once in 5 for a transport stream in 1.28. So it gets
    several tries.
    """
    for _ in range(11 if plugger in ("decodebin3", "playbin3") else 0):
        attempt = _player(plugger, path, element)
        if attempt.finds_a_decoder():
            return attempt
        attempt.pipeline.set_state(Gst.State.NULL)
    return _player(plugger, path, element)
