# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdroverlay after the stock overlays, and with rectangles made here."""

import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np

import subtitles
from harness import HLG, PQ, Codes, Result, has_element, launch, to_bytes
from keying import BLACK, GREY, WHITE, Rig, grey, luma, picture_of, stamped
from lut_peers import FolderTest

from gi.repository import Gst, GstVideo  # after harness, which chooses the versions

TEXT = 'textoverlay text=HH font-desc="Sans Bold 90"'
PLANAR = "hdrmap target={} ! video/x-raw,format=I422_10LE"
Flags = GstVideo.VideoOverlayFormatFlags


@unittest.skipUnless(has_element("textoverlay"), "there is no textoverlay element")
class StockOverlays(unittest.TestCase):
    def draw(self, elements: str, signal: str = "pq", caps: str = "") -> Codes:
        result = launch(
            f"hdrbars signal={signal} pattern=flat level=0 num-buffers=4"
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

    def test_subtitles(self) -> None:
        with tempfile.NamedTemporaryFile("w", suffix=".srt") as file:
            Path(file.name).write_text(subtitles.SRT)
            # subtitleoverlay passes frames on until the subtitles come.
            rig = Rig(
                self,
                "hdrbars signal=pq pattern=flat level=0 is-live=true num-buffers=200"
                " ! video/x-raw,format=v210,width=384,height=216"
                ' ! subtitleoverlay name=s font-desc="Sans Bold 90" ! hdroverlay'
                f" ! {PLANAR.format('pq')} ! appsink name=out sync=false"
                f" filesrc location={file.name} ! subparse ! s.subtitle_sink",
            )
            whites = (luma(sample).max() for sample in iter(rig.pull, None))
            self.assertEqual(next(white for white in whites if white != BLACK), 573)
        self.assertEqual(rig.errors() + rig.warnings(), [])


class OverlaysThatDraw(FolderTest):
    def run_chain(self, chain: str, signal: str = "pq") -> Result:
        for word in chain.split():
            if word.endswith(("overlay", "render", "spu")) and not has_element(word):
                self.skipTest(f"there is no {word} element")
        result = launch(
            f"hdrbars signal={signal} num-buffers=3 ! video/x-raw,width=384,height=216 ! {chain}"
            " ! hdrmap target=pq ! video/x-raw,format=I422_10LE"
        )
        self.assertEqual((result.errors, len(result.pictures)), ([], 3))
        return result

    def assert_warns(self, result: Result, *patterns: str) -> None:
        warnings = [warning for warning in result.warnings if "8 bits" not in warning]
        self.assertEqual(len(warnings), len(patterns), warnings)
        for warning, pattern in zip(warnings, patterns):
            self.assertRegex(warning, pattern)

    def test_those_that_cannot_attach(self) -> None:
        for name in "ttmlrender", "gdkpixbufoverlay", "rsvgoverlay":
            with self.subTest(name):
                chain = f"{name} ! queue ! hdroverlay"
                self.assert_warns(self.run_chain(chain), f"^{name} draws by itself.*hdrkeyer")
                self.assert_warns(self.run_chain(chain, "sdr"))

    def test_those_that_attach_if_they_hear_the_request(self) -> None:
        names = ["textoverlay", "dvbsuboverlay", "assrender", "cc708overlay", "qroverlay"]
        for name in names + ["dvdspu"] * subtitles.dvdspu_attaches():
            with self.subTest(name):
                overlay = f"{name} data=a" if name == "qroverlay" else name
                self.assert_warns(self.run_chain(f"{overlay} ! queue ! hdroverlay"))
                hidden = f"{overlay} ! video/x-raw ! queue ! hdroverlay"
                self.assert_warns(self.run_chain(hidden), "draws by itself.*directly after")
                self.assert_warns(self.run_chain(hidden, "sdr"))

    def test_cairooverlay(self) -> None:
        self.assert_warns(self.run_chain("cairooverlay ! hdroverlay"), "transparent-surface")
        attaching = "cairooverlay draw-on-transparent-surface=true"
        self.assert_warns(self.run_chain(f"{attaching} ! hdroverlay"))

    def test_each_overlay_gets_one_warning(self) -> None:
        chain = "timeoverlay ! hdrpaint ! tee ! clockoverlay ! video/x-raw ! hdroverlay ! hdroverlay"
        self.assert_warns(self.run_chain(chain), "^clockoverlay", "^timeoverlay")

    def test_drawing_on_sdr_that_becomes_hdr_is_right(self) -> None:
        self.assert_warns(self.run_chain("timeoverlay ! hdrmap target=pq ! hdroverlay", "sdr"))

    def test_mislabelled_hdr(self) -> None:
        chain = "timeoverlay ! video/x-raw ! hdroverlay input=pq"
        self.assert_warns(self.run_chain(chain, "sdr"), "^timeoverlay")

    def test_a_branch_that_does_not_want_the_composition(self) -> None:
        chain = "timeoverlay ! tee name=t ! queue ! fakesink async=false t. ! queue ! hdroverlay"
        self.assert_warns(self.run_chain(chain), "^timeoverlay.*directly after")


@unittest.skipUnless(has_element("dvdspu") and has_element("avdec_h265"), "there is no dvdspu")
class Films(FolderTest):
    def write(self, colour: subtitles.Colour = subtitles.SDR_WHITE, kind: str = "sup") -> Path:
        size, palette = (384, 216), [colour, subtitles.OUTLINE]
        track = subtitles.pgs(subtitles.outlined_box(), palette, size, (100, 100))
        film = self.folder / "film.mkv"
        subtitles.write_film(film, size, GREY, track if kind == "sup" else subtitles.SRT.encode(), kind)
        return film

    def in_subtitleoverlay(self, film: Path, properties: str = "") -> Rig:
        # The pace leaves time for the subtitles to come, since dvdspu does not wait for them.
        return Rig(
            self,
            f"filesrc location={film} ! matroskademux name=film film.subtitle_0 ! queue"
            " ! text.subtitle_sink film.video_0 ! queue ! decodebin ! subtitleoverlay name=text"
            f" ! hdroverlay {properties} ! appsink name=out",
        )

    def in_playbin(self, film: Path, playbin: str) -> Rig:
        """With any filter, playbin3 stalls in about one start of 100, before it has used its sink."""
        for _ in range(10):
            rig = Rig(
                self,
                f'{playbin} uri={film.as_uri()} subtitle-font-desc="Sans Bold 90"'
                ' video-filter=hdroverlay video-sink="appsink name=out"',
            )
            rig.pipeline.get_state(5 * Gst.SECOND)
            if rig["out"]:
                break
        return rig

    def check_pgs(self, rig: Rig) -> None:
        picture = luma(rig.pull_all()[15])
        if subtitles.dvdspu_attaches():
            self.assertEqual((picture.max(), picture.min(), rig.warnings()), (573, BLACK, []))
        else:
            self.assertRegex("|".join(rig.warnings()), "^dvdspu draws by itself[^|]*hdrkeyer[^|]*$")

    def test_pgs_is_at_graphics_white_or_gets_a_warning(self) -> None:
        film = self.write()
        self.check_pgs(self.in_subtitleoverlay(film))
        for playbin in "playbin", "playbin3":
            with self.subTest(playbin):
                self.check_pgs(self.in_playbin(film, playbin))

    @unittest.skipUnless(has_element("textoverlay"), "there is no textoverlay element")
    def test_text_in_playbin_gets_no_warning(self) -> None:
        rig = self.in_playbin(self.write(kind="srt"), "playbin")
        self.assertEqual((luma(rig.pull_all()[15]).max(), rig.warnings()), (573, []))

    def test_pgs_that_was_made_in_pq_keeps_its_palette(self) -> None:
        if not subtitles.dvdspu_attaches():
            self.skipTest("this dvdspu draws by itself")
        for colour in subtitles.PQ_WHITE, (98, 110, 152, 255):
            rig = self.in_subtitleoverlay(self.write(colour), "overlay-signal=pq")
            y, cb, cr = picture_of(rig.pull_all()[15]).planes
            self.assertEqual([y[116, 132], cb[58, 66], cr[58, 66]], [4 * c for c in colour[:3]])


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
            "appsrc name=p format=time is-live=true ! hdroverlay name=overlay"
            " ! appsink name=out sync=false",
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
        self.picture = picture_of(sample)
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

    def test_an_overlay_that_was_made_in_hdr(self) -> None:
        # 148 of 255 is the nearest that 8 bits come to 203 cd/m2 in PQ, and 191 in HLG.
        pq, hlg = (rectangle(level, 255, (0, 0, 4, 4)) for level in (148, 191))
        for made_in, white, signal, code in (
            ("auto", pq, PQ, 458),
            ("pq", pq, PQ, 572),
            ("pq", pq, HLG, 720),
            ("hlg", hlg, PQ, 572),
            ("sdr", pq, PQ, 458),
        ):
            Gst.util_set_object_arg(self.rig["overlay"], "overlay-signal", made_in)
            self.assertEqual(self.burn(white, signal=signal)[0, 0], code, made_in)

    def test_a_palette_keeps_its_colours(self) -> None:
        for made_in, colour, codes in (
            ("auto", (235, 128, 128), [573, 512, 512]),
            ("pq", (143, 128, 128), [572, 512, 512]),
            ("pq", (98, 110, 152), [392, 440, 608]),
        ):
            pixels = Gst.Buffer.new_wrapped(bytes([255, *colour]) * 16)
            GstVideo.buffer_add_video_meta(pixels, 0, GstVideo.VideoFormat.AYUV, 4, 4)
            Gst.util_set_object_arg(self.rig["overlay"], "overlay-signal", made_in)
            self.burn(GstVideo.VideoOverlayRectangle.new_raw(pixels, 0, 0, 8, 8, 0), signal=PQ)
            self.assertEqual([plane[2, 2] for plane in self.picture.planes], codes)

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
    unittest.main(verbosity=2)
