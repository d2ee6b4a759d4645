# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrscope on feeds that are broken, cropped, or in an unusual format."""

import unittest
from typing import Any

import numpy as np
from harness import HLG, SDR, Codes, Picture, convert, from_bytes, launch, to_bytes
from scope_pictures import HEADER, MODES, SMALL, draw, grey, needs_scope, where

from gi.repository import Gst, GstVideo  # after harness, which chooses the versions

ALARM = (0xD8, 0x1E, 0x14)
NO_PICTURE_TEXT = (0xFF, 0x51, 0x47)
FRAME = Gst.SECOND // 25


class Feed:
    """A scope that is given one buffer at a time."""

    def __init__(self, options: str, is_live: bool = True) -> None:
        self.pipeline = Gst.parse_launch(
            f"appsrc name=in format=time is-live={is_live} ! hdrscope {options}"
            f" ! video/x-raw,format=RGB,{SMALL} ! appsink name=out sync=false async=false"
        )
        self.pipeline.set_state(Gst.State.PLAYING)
        self.n_pushed = 0

    def push(self, data: bytes, caps: Any, flags: int = 0) -> None:
        buffer = Gst.Buffer.new_wrapped(data) if data else Gst.Buffer.new()
        buffer.pts, buffer.duration = self.n_pushed * FRAME, FRAME
        buffer.set_flags(Gst.BufferFlags(flags))
        self.n_pushed += 1
        source = self.pipeline.get_by_name("in")
        source.set_property("caps", caps)
        source.emit("push-buffer", buffer)

    def show(self, data: bytes, caps: Any) -> Codes:
        self.push(data, caps)
        sample = self.pipeline.get_by_name("out").emit("try-pull-sample", 60 * Gst.SECOND)
        buffer = sample.get_buffer()
        assert buffer.pts == (self.n_pushed - 1) * FRAME
        return from_bytes(buffer.extract_dup(0, buffer.get_size()), sample.get_caps()).pixels()

    def wait_for(self, kinds: Any, timeout: int = 60 * Gst.SECOND) -> Any:
        return self.pipeline.get_bus().timed_pop_filtered(timeout, kinds)


@needs_scope
class Faults(unittest.TestCase):
    GOOD = to_bytes(grey(500)), grey(500).caps(HLG)
    SHORT = b"short", GOOD[1]

    def feed(self, options: str, is_live: bool = True) -> Feed:
        feed = Feed(options, is_live)
        self.addCleanup(feed.pipeline.set_state, Gst.State.NULL)
        return feed

    def assert_no_picture(self, pixels: Codes) -> None:
        self.assertTrue(where(pixels[HEADER], ALARM).any())
        self.assertGreater(where(pixels[140:200], NO_PICTURE_TEXT).sum(), 1000)
        self.assertEqual(pixels[24:130].max(), 0)
        self.assertEqual(pixels[336:].reshape(-1, 3).std(axis=0).max(), 0, "old readings are shown")

    def test_a_fault_on_air_is_drawn_and_ends(self) -> None:
        unusable = self.GOOD[0], grey(500).caps(SDR)  # there is no ICtCp of SDR
        for policy, bad in (("auto", self.SHORT), ("hold", self.SHORT), ("black", unusable)):
            feed = self.feed(f"mode=waveform label=CAM input-matrix=ictcp on-fault={policy}")
            before = feed.show(*self.GOOD)
            for _ in range(2):
                during = feed.show(*bad)
                self.assert_no_picture(during)
                self.assertTrue((during == before)[:24, :40].all(), "the label is lost")
            self.assertTrue((feed.show(*self.GOOD) == before).all())
            self.assertIsNotNone(feed.wait_for(Gst.MessageType.WARNING))
            self.assertIsNone(feed.wait_for(Gst.MessageType.WARNING | Gst.MessageType.ERROR, 0))

    def test_a_feed_may_start_with_a_fault(self) -> None:
        feed = self.feed("mode=quad on-fault=black", is_live=False)
        self.assert_no_picture(feed.show(*self.SHORT))
        self.assertFalse(where(feed.show(*self.GOOD)[HEADER], ALARM).any())

    def test_error_policy_stops(self) -> None:
        for options, is_live in (("on-fault=error", True), ("", False)):
            feed = self.feed(options, is_live)
            feed.show(*self.GOOD)
            feed.push(*self.SHORT)
            self.assertIsNotNone(feed.wait_for(Gst.MessageType.ERROR))

    def test_an_empty_gap_is_no_fault_and_no_picture(self) -> None:
        feed = self.feed("mode=waveform on-fault=error")
        before = feed.show(*self.GOOD)
        feed.push(b"", self.GOOD[1], Gst.BufferFlags.GAP)
        self.assertTrue((feed.show(*self.GOOD) == before).all())
        self.assertIsNone(feed.wait_for(Gst.MessageType.WARNING | Gst.MessageType.ERROR, 0))


@needs_scope
class Layouts(unittest.TestCase):
    def test_crop_is_the_same_as_a_smaller_picture(self) -> None:
        planes = list(np.random.default_rng(12).integers(64, 940, (3, 50, 80)))
        whole = Picture("Y444_10LE", planes)
        part = Picture("Y444_10LE", [plane[7:41, 13:70] for plane in planes])
        crop = "videocrop top=7 bottom=9 left=13 right=10"
        for mode in MODES:
            result = convert(f"{crop} ! hdrscope mode={mode}", whole, HLG, f"format=RGB,{SMALL}")
            self.assertTrue((result.picture.pixels() == draw(f"mode={mode}", part)).all(), mode)

    def formats(self, direction: Any) -> list[str]:
        templates = Gst.ElementFactory.find("hdrscope").get_static_pad_templates()
        (caps,) = (t.get_caps() for t in templates if t.direction == direction)
        names = (GstVideo.VideoFormat.to_string(f) for f in GstVideo.video_formats_raw())
        named = {name: Gst.Caps.from_string(f"video/x-raw,format={name}") for name in names}
        return [name for name, one in named.items() if caps.can_intersect(one)]

    def test_white_is_the_same_in_every_input_format(self) -> None:
        names = self.formats(Gst.PadDirection.SINK)
        self.assertGreater(len(names), 90)
        for mode in ("quad", "parade"):
            heights = {}
            for name in names:
                source = "hdrbars signal=sdr pattern=flat level=100 num-buffers=1"
                caps = f"video/x-raw,format={name},width=64,height=36"
                output = "video/x-raw,format=RGB,width=160,height=90"
                result = launch(f"{source} ! {caps} ! hdrscope mode={mode} ! {output}")
                column = result.picture.pixels()[6:44, 80 if mode == "parade" else 110]
                heights[name] = np.flatnonzero(column[:, 1] > column[:, 0] + 40).tolist()
            self.assertTrue(heights["Y444"])
            self.assertEqual({k: v for k, v in heights.items() if v != heights["Y444"]}, {})

    def test_every_output_format_is_opaque(self) -> None:
        names = self.formats(Gst.PadDirection.SRC)
        self.assertGreater(len(names), 90)
        for name in names:
            output = f"video/x-raw,format={name},width=64,height=36"
            back = f"hdrscope ! {output} ! videoconvert"
            picture = convert(back, grey(721), HLG, "format=RGBA").picture
            # videoconvert reads the greatest value of a two-bit alpha as 192.
            stock = f"videotestsrc num-buffers=1 ! {output} ! videoconvert"
            opaque = launch(f"{stock} ! video/x-raw,format=RGBA").picture.planes[3].max()
            self.assertEqual(picture.planes[3].min(), opaque, name)
            self.assertGreater(picture.planes[1][12, 16], 200, name)


if __name__ == "__main__":
    unittest.main(verbosity=2)
