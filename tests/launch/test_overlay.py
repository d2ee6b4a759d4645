# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdroverlay after the stock overlays, and with rectangles made here."""

import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np

from harness import HLG, PQ, Codes, has_element, launch, to_bytes
from keying import BLACK, GREY, WHITE, Rig, grey, luma, stamped

from gi.repository import Gst, GstVideo  # after harness, which chooses the versions

TEXT = 'textoverlay text=HH font-desc="Sans Bold 90"'
PLANAR = "hdrmap target={} ! video/x-raw,format=I422_10LE"
Flags = GstVideo.VideoOverlayFormatFlags


@unittest.skipUnless(has_element("textoverlay"), "there is no textoverlay element")
class StockOverlays(unittest.TestCase):
    def draw(self, elements: str, signal: str = "pq", caps: str = "", more: str = "") -> Codes:
        result = launch(
            f"{more} hdrbars signal={signal} pattern=flat level=0 num-buffers=4"
            f" ! video/x-raw,width=384,height=216{caps} ! {elements} ! {PLANAR.format(signal)}"
        )
        self.assertEqual(result.errors + result.warnings, [])
        return result.picture.planes[0]

    def test_white_is_graphics_white(self) -> None:
        for overlay in TEXT, 'timeoverlay font-desc="Sans Bold 60"':
            for signal, white in ("pq", 573), ("hlg", 721):
                for name in "I422_10LE", "v210", "UYVP", "P010_10LE":
                    out = self.draw(f"{overlay} ! hdroverlay", signal, f",format={name}")
                    self.assertEqual((out.max(), out.min()), (white, BLACK), name)

    def test_interlaced(self) -> None:
        caps = ",format=v210,interlace-mode=interleaved"
        np.testing.assert_array_equal(
            self.draw(f"{TEXT} ! hdroverlay", caps=caps), self.draw(f"{TEXT} ! hdroverlay")
        )

    def test_reference_white_dims_it(self) -> None:
        for nits, code in (100, 509), (50, 450):
            self.assertEqual(
                self.draw(f"{TEXT} ! queue ! hdroverlay reference-white={nits}").max(), code
            )

    def test_two_overlays_are_each_drawn_once(self) -> None:
        faint = f"{TEXT} color=0x80ffffff valignment=top"
        both = self.draw(f"{faint} ! {TEXT} ! hdroverlay")
        np.testing.assert_array_equal(
            both, self.draw(f"{faint} ! hdroverlay ! {TEXT} ! hdroverlay")
        )

    def test_an_overlay_that_cannot_hear_the_request_gets_a_warning(self) -> None:
        result = launch(
            f"hdrbars num-buffers=2 ! {TEXT} ! video/x-raw,width=96,height=54 ! queue ! hdroverlay"
        )
        self.assertRegex("|".join(result.warnings), r"^textoverlay\d+ draws by itself[^|]*$")

    def test_subtitles(self) -> None:
        with tempfile.NamedTemporaryFile("w", suffix=".srt") as subtitles:
            Path(subtitles.name).write_text("1\n00:00:00,000 --> 00:00:05,000\nHH\n\n")
            out = self.draw(
                'subtitleoverlay name=s font-desc="Sans Bold 90" ! hdroverlay',
                caps=",format=v210",
                more=f"filesrc location={subtitles.name} ! subparse ! s.subtitle_sink",
            )
        self.assertEqual(out.max(), 573)


def rectangle(
    level: int, key: int, place: tuple[int, int, int, int], flags: Any = Flags.NONE
) -> Any:
    pixels = Gst.Buffer.new_wrapped(bytes([level, level, level, key]) * 16)
    GstVideo.buffer_add_video_meta(pixels, 0, GstVideo.VideoFormat.BGRA, 4, 4)
    return GstVideo.VideoOverlayRectangle.new_raw(pixels, *place, flags)


class Rectangles(unittest.TestCase):
    def setUp(self) -> None:
        self.rig = Rig(
            self,
            "appsrc name=p format=time is-live=true ! hdroverlay ! appsink name=out sync=false",
        )

    def burn(self, *rectangles: Any, signal: str = HLG) -> Codes:
        buffer = stamped(to_bytes(grey()), 0)
        composition = GstVideo.VideoOverlayComposition.new(rectangles[0])
        for each in rectangles[1:]:
            composition.add_rectangle(each)
        GstVideo.buffer_add_video_overlay_composition_meta(buffer, composition)
        GstVideo.buffer_add_video_caption_meta(
            buffer, GstVideo.VideoCaptionType.CEA708_RAW, [1] * 3
        )
        self.rig.push_buffer("p", buffer, grey().caps(signal))
        sample = self.rig.pull()
        self.assertIsNone(
            sample.get_buffer().get_meta(GstVideo.video_overlay_composition_meta_api_get_type())
        )
        self.assertIsNotNone(
            sample.get_buffer().get_meta(GstVideo.video_caption_meta_api_get_type())
        )
        self.assertEqual(buffer.extract_dup(0, buffer.get_size()), to_bytes(grey()))
        return luma(sample)

    def test_place_size_and_order(self) -> None:
        expected = grey().planes[0]
        expected[:7, :9], expected[5:9, 7:11], expected[14:, 45:] = WHITE, BLACK, WHITE
        out = self.burn(
            rectangle(255, 255, (-3, -1, 12, 8)),
            rectangle(0, 255, (7, 5, 4, 4)),
            rectangle(255, 255, (45, 14, 4, 4)),
        )
        np.testing.assert_array_equal(out, expected)

    def test_each_kind_of_alpha(self) -> None:
        faded = rectangle(255, 255, (0, 0, 4, 4), Flags.GLOBAL_ALPHA)
        faded.set_global_alpha(128 / 255)
        shaped = rectangle(128, 128, (0, 0, 4, 4), Flags.PREMULTIPLIED_ALPHA)
        for each in rectangle(255, 128, (0, 0, 4, 4)), shaped, faded:
            self.assertEqual(self.burn(each)[0, 0], round(GREY + (WHITE - GREY) * 128 / 255))

    def test_a_still_follows_the_signal(self) -> None:
        still = rectangle(255, 255, (0, 0, 4, 4))
        whites = [self.burn(still, signal=signal)[0, 0] for signal in [HLG] * 4 + [PQ] * 4]
        self.assertEqual(whites, [WHITE] * 4 + [573] * 4)

    def test_a_bad_rectangle_is_left_out(self) -> None:
        for _ in range(2):
            out = self.burn(
                rectangle(255, 255, (0, 0, 10**6, 4)), rectangle(0, 255, (8, 0, 4, 4))
            )
            self.assertEqual((out[0, 0], out[0, 8]), (GREY, BLACK))
        self.assertEqual(len(self.rig.warnings()), 1)

    def test_a_bad_buffer_on_air_is_black(self) -> None:
        self.rig.push("p", grey(), 0)
        self.rig.push_buffer("p", stamped(b"short", 1))
        self.rig.push("p", grey(), 2)
        self.rig.end("p")
        self.assertEqual(self.rig.corners(), [GREY, BLACK, GREY])


if __name__ == "__main__":
    unittest.main()
