# SPDX-License-Identifier: LGPL-2.1-or-later
"""What hdrkeyer draws: levels against BT.2408, real files, and every format."""

import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np

from harness import (
    HLG,
    PQ,
    SDR,
    Picture,
    convert,
    flat,
    from_bytes,
    from_pixels,
    has_element,
    launch,
    to_bytes,
)
from keying import (
    GREY,
    PROGRAMME,
    SMALL,
    SRGB,
    WHITE,
    Case,
    Rig,
    box,
    formats,
    grey,
    keyer,
    luma,
    stamped,
)

from gi.repository import Gst, GstVideo  # after harness, which chooses the versions

BARS = f"hdrbars pattern=flat level=40 num-buffers=2 ! {PROGRAMME}"
MASTERING = "35400:14600:8500:39850:6550:2300:15635:16450:40000000:50"  # 4000 cd/m2
HALF = (WHITE + GREY) / 2


class Levels(Case):
    def corner(self, signal: str, graphic: Picture, fields: str, properties: str = "") -> list[int]:
        out = self.key(flat((64, 512, 512), 8, 4), signal, graphic, fields, properties)
        return [int(code) for code in out.pixels()[0, 0]]

    def test_white_lands_at_graphics_white(self) -> None:
        for signal, white in (HLG, 721), (PQ, 573), (SDR, 940), ("colorimetry=1:6:14:7", 594):
            self.assertEqual(self.corner(signal, box(), SRGB), [white, 512, 512])
            self.assertEqual(self.rig.warnings(), [])

    def test_reference_white(self) -> None:
        # 100 cd/m2 is 50.8% of PQ.
        self.assertEqual(self.corner(PQ, box(), SRGB, "sink_1::reference-white=100")[0], 509)

    def test_hdr_graphics(self) -> None:
        self.assertEqual(self.corner(PQ, flat((721, 512, 512)), HLG)[0], 573)
        self.assertEqual(self.corner(SDR, flat((721, 512, 512)), HLG)[0], 896)

    def test_each_method_maps_as_hdrmap_does(self) -> None:
        colours = np.random.default_rng(13).integers(0, 256, (4, 8, 4)) | (0, 0, 0, 255)
        graphic = from_pixels(colours, "RGBA")
        for method in "hybrid-linear", "scene-light", "bt2446a":
            expected = convert(
                f"hdrmap target=hlg method={method}", graphic, SRGB, "format=Y444_10LE"
            ).picture
            out = self.key(
                flat((64, 512, 512), 8, 4), HLG, graphic, SRGB, f"sink_1::method={method}"
            )
            self.assertLessEqual(abs(out.pixels() - expected.pixels()).max(), 1)

    def test_premultiplied_fill(self) -> None:
        # Half of the way from 64 to 721.
        shaped = self.corner(HLG, box(128, 128), SRGB, "sink_1::input-alpha=premultiplied")
        self.assertEqual(shaped, [394, 512, 512])
        self.assertEqual(self.corner(HLG, box(255, 128), SRGB), shaped)

    def test_guesses_warn_once_and_the_overrides_settle_them(self) -> None:
        self.assertEqual(self.corner("", box(), SRGB)[0], 940)
        (warning,) = self.rig.warnings()
        self.assertIn("sink_0::input", warning)
        settled = "sink_0::input=pq sink_1::input=hlg"
        self.assertEqual(self.corner("", flat((721, 512, 512)), "", settled)[0], 573)
        self.assertEqual(self.rig.warnings(), [])

    def test_no_code_is_reserved(self) -> None:
        extremes = flat((1023, 0, 1023))
        self.assertEqual(self.corner(HLG, extremes, HLG), [1019, 4, 1019])

    def test_a_picture_in_the_programme_s_format_keeps_its_codes(self) -> None:
        random = np.random.default_rng(7)
        planes = [random.integers(64, 941, (8, width)) for width in (20, 10, 10)]
        out = self.key(grey(), HLG, Picture("I422_10LE", planes), HLG, "sink_1::xpos=6")
        for got, plane, x in zip(out.planes, planes, (6, 3, 3)):
            np.testing.assert_array_equal(got[:8, x : x + plane.shape[1]], plane)

    def test_an_interlaced_graphic_keeps_its_field_order(self) -> None:
        woven = "interlace-mode=interleaved"
        for fields, top in (SRGB, 3), (f"{SRGB},{woven}", 2):
            out = self.key(grey(), f"{HLG},{woven}", box(), fields, "sink_1::ypos=3")
            self.assertEqual(
                list(np.flatnonzero(out.planes[0][:, 0] == WHITE)), [*range(top, top + 4)]
            )

    def test_positions_far_off_screen(self) -> None:
        for position in -(2**31), 2**31 - 1, -8, 48:
            for name in "xpos", "ypos":
                out = self.key(grey(), HLG, box(), SRGB, f"sink_1::{name}={position}")
                self.assertEqual(set(out.planes[0].flat), {GREY})

    def test_luma_agrees_with_ffmpeg_s_overlay(self) -> None:
        random = np.random.default_rng(5)
        under = Picture("Y444", list(random.integers(16, 236, (3, 16, 48))))
        over = Picture(
            "AYUV", [*random.integers(16, 236, (3, 16, 48)), random.integers(0, 256, (16, 48))]
        )
        raw = "-f rawvideo -s 48x16 -pix_fmt"
        with tempfile.TemporaryDirectory() as folder:
            for name, picture in ("under", under), ("over", over):
                np.array(picture.planes, np.uint8).tofile(Path(folder) / name)
            command = (
                f"ffmpeg -v error {raw} yuv444p -i under {raw} yuva444p -i over "
                f"-filter_complex overlay=format=yuv444 {raw} yuv444p -"
            )
            done = subprocess.run(command.split(), cwd=folder, capture_output=True, check=True)
        expected = from_bytes(done.stdout, under.caps())
        self.assertLessEqual(
            abs(self.key(under, SDR, over, SDR).pixels() - expected.pixels()).max(), 1
        )


class Formats(Case):
    def test_a_graphic_in_every_format(self) -> None:
        for name in formats():
            with self.subTest(name):
                source = (
                    f"videotestsrc pattern=white ! video/x-raw,format={name},width=128,height=64"
                )
                rig = keyer(self, "sink_1::xpos=-120 sink_1::input=sdr", source)
                rig.push("p", grey(), 0)
                row = luma(rig.pull())[3]
                self.assertEqual(set(row[8:]), {GREY})
                self.assertLess(abs(row[:8] - WHITE).max(), 45 if "GRAY" in name else 8)
                rig.pipeline.set_state(Gst.State.NULL)

    def test_a_source_that_can_choose_sends_its_key(self) -> None:
        rig = keyer(self, "", "videotestsrc pattern=solid-color foreground-color=0x00ffffff")
        rig.push("p", grey(), 0)
        self.assertEqual(set(luma(rig.pull()).flat), {GREY})

    def test_a_programme_of_lone_fields(self) -> None:
        text = f"{PROGRAMME},interlace-mode=alternate".replace("raw", "raw(format:Interlaced)")
        rig = keyer(self, "sink_1::ypos=3")
        rig.push("g", box(height=3), 0)
        flags = GstVideo.VideoBufferFlags
        for i, (flag, rows) in enumerate([(flags.TOP_FIELD, [2]), (flags.BOTTOM_FIELD, [1, 2])]):
            buffer = stamped(to_bytes(grey(48, 8)), i / 2, 0.5)
            buffer.mini_object.flags |= int(flag)
            rig.push_buffer("p", buffer, Gst.Caps.from_string(text))
            field = np.frombuffer(rig.pull().get_buffer().extract_dup(0, 2 * 48 * 8), "<u2")
            self.assertEqual(list(np.flatnonzero(field[::48] == WHITE)), rows)

    def test_what_nothing_covers_keeps_every_bit(self) -> None:
        """The key is one faint pixel, for which the keyer works on the pixels all around it."""
        graphic = box(255, 0, 100, 20)
        graphic.planes[3][9, 50] = 1
        for name in formats():
            with self.subTest(name):
                caps = f"video/x-raw,format={name},width=192,height=64,framerate=25/1"
                source = Rig(self, f"videotestsrc num-buffers=1 ! {caps} ! appsink name=out")
                sample = source.pull()
                before = sample.get_buffer().extract_dup(0, sample.get_buffer().get_size())
                rig = keyer(self, "sink_1::xpos=7 sink_1::ypos=5 sink_1::alpha=0.001")
                rig.push("g", graphic, 0)
                rig.push_buffer("p", stamped(before, 0), sample.get_caps())
                self.assertTrue(rig.pull().get_buffer().extract_dup(0, len(before)) == before)
                for each in source, rig:
                    each.pipeline.set_state(Gst.State.NULL)

    def test_bits_that_hold_no_sample_are_kept(self) -> None:
        for name, size in ("P010_10LE", 3), ("Y210", 4), ("BGRx", 4), ("I422_10LE", 4):
            before = np.random.default_rng(3).bytes(48 * 16 * size)
            graphic = box(255, 0, 48, 16)
            graphic.planes[3][4, 4] = 255
            rig = keyer(self)
            rig.push("g", graphic, 0)
            caps = Gst.Caps.from_string(PROGRAMME.replace("I422_10LE", name))
            rig.push_buffer("p", stamped(before, 0), caps)
            after = rig.pull().get_buffer().extract_dup(0, len(before))
            self.assertIn(sum(a != b for a, b in zip(before, after)), range(1, 7), name)

    def test_crop_metas(self) -> None:
        crop = "videocrop left=16 top=8"
        graphic = f"appsrc name=g format=time ! {crop}"
        rig = keyer(self, "", graphic)
        picture = box(0, 255, 24, 12)
        for plane in picture.planes:
            plane[8:, 16:] = 255
        rig.push("g", picture, 0)
        rig.push("p", grey(), 0)
        expected = grey().planes[0]
        expected[:4, :8] = WHITE
        np.testing.assert_array_equal(luma(rig.pull()), expected)

        # hdrmap has videocrop leave a crop meta on the programme.
        result = launch(
            f"videotestsrc pattern=white num-buffers=1 ! video/x-raw,format=RGBA,width=8,height=4,{SRGB}"
            f" ! key.sink_1 {BARS.replace('width=48,height=16', 'width=64,height=24')} ! {crop}"
            " ! key.sink_0 hdrkeyer name=key ! hdrmap target=hlg ! video/x-raw,format=Y444_10LE",
            limit=1,
        )
        np.testing.assert_array_equal(result.picture.planes[0], expected)


class Files(unittest.TestCase):
    """White: opaque on the left, half transparent in the middle, clear on the right."""

    def check(self, name: str, options: str, decoders: list[str], tolerance: float) -> None:
        logo = np.full((8, 24, 4), 255, np.uint8)
        logo[:, 8:16, 3], logo[:, 16:, 3] = 128, 0
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / name
            command = f"ffmpeg -v error -f rawvideo -pix_fmt rgba -s 24x8 -i - {options} {path}"
            subprocess.run(command.split(), input=logo.tobytes() * 2, check=True)
            for decoder in decoders:
                result = launch(
                    f"{BARS} ! key.sink_0 filesrc location={path} ! {decoder} ! key.sink_1"
                    " hdrkeyer name=key sink_1::xpos=5 sink_1::ypos=3"
                )
                self.assertEqual((len(result.pictures), result.errors + result.warnings), (2, []))
                for picture in result.pictures:
                    got = picture.planes[0][3, [4, 5, 17, 25]]
                    self.assertLessEqual(
                        abs(got - (GREY, WHITE, HALF, GREY)).max(), tolerance, decoder
                    )

    def test_png(self) -> None:
        decoders = ["pngdec", "pngdec ! imagefreeze"]
        if has_element("hdrpngdec"):
            decoders.append("hdrpngdec")
        self.check("logo.png", "-frames 1", decoders, 0.5)

    def test_prores_4444(self) -> None:
        tags = "-color_primaries bt709 -color_trc bt709 -colorspace bt709 -movflags write_colr"
        options = f"-c:v prores_ks -profile:v 4444 -pix_fmt yuva444p10le {tags}"
        self.check("logo.mov", options, ["decodebin"], 1.5)


class LightLevels(unittest.TestCase):
    """Neither hdrkeyer nor hdroverlay passes on what a graphic would make false."""

    DISPLAY = f"{PQ},mastering-display-info=(string){MASTERING}"
    CLAIMS = DISPLAY + ",hdr-format=hdr10+,content-light-level=(string){}:80"

    def rigs(self, sink: str = "appsink") -> list[Rig]:
        source = "appsrc name=p format=time"
        return [
            Rig(self, f"{source} ! key.{pad} {element} name=key ! {sink} name=out sync=false")
            for element, pad in (("hdrkeyer", "sink_0"), ("hdroverlay", "sink"))
        ]

    def send(self, rig: Rig, frame: int, max_cll: int = 100) -> Any:
        caps = grey().caps(self.CLAIMS.format(max_cll))
        rig.push_buffer("p", stamped(to_bytes(grey()), frame), caps)
        return rig.pull()

    def test_the_caps_keep_only_the_mastering_display(self) -> None:
        for rig in self.rigs():
            changes: list[Any] = []
            self.assertTrue(self.send(rig, 0).get_caps().is_equal(grey().caps(self.DISPLAY)))
            rig["key.src"].connect("notify::caps", lambda *change: changes.append(change))
            self.send(rig, 1, max_cll=150)
            self.assertEqual((changes, rig.warnings()), ([], []))
            self.assertNotRegex(rig["key.src"].query_caps(None).to_string(), "content-l|hdr-format")

    def test_a_graphic_that_comes_and_goes_changes_no_caps(self) -> None:
        rig, changes = keyer(self), []
        rig["key.src"].connect("notify::caps", lambda *change: changes.append(change))
        rig.push("g", box(), 1)
        rig.end("g")
        self.assertEqual([luma(self.send(rig, i))[0, 0] for i in range(3)], [GREY, 573, GREY])
        self.assertEqual(len(changes), 1)

    def test_downstream_may_fix_its_own_level(self) -> None:
        own = "video/x-raw,content-light-level=(string)1000:400"
        for sink in f"{own} ! appsink", f'appsink caps="{own}"':
            for rig in self.rigs(sink):
                fields = self.send(rig, 0).get_caps().get_structure(0)
                self.assertEqual(fields.get_string("content-light-level"), "1000:400")
                self.assertNotIn("content-l", rig["p.src"].peer_query_caps(None).to_string())

    def test_a_graphic_is_limited_only_by_a_converter_before_its_pad(self) -> None:
        bright = f"hdrbars signal=pq pattern=flat level=100 ! video/x-raw,{SMALL}"
        for limiter, code in ("identity", 940), ("hdrtranscode target=pq peak=4000 limit=clip", 855):
            sample = self.send(keyer(self, "", f"{bright} ! {limiter}"), 0)
            self.assertEqual(luma(sample)[0, 0], code)
            self.assertTrue(sample.get_caps().is_equal(grey().caps(self.DISPLAY)))


if __name__ == "__main__":
    unittest.main()
