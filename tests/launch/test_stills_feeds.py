# SPDX-License-Identifier: LGPL-2.1-or-later
"""The still encoders and decoders on real feeds: any format, keys, crops, gaps and losses."""

import re
import unittest
from typing import Any

import harness
import numpy as np
from harness import HLG, SDR, Picture, flat, from_pixels
from stills import StillsCase, exr, png

# After the harness, which chooses the version.
from gi.repository import Gst, GstVideo

SMALL = "video/x-raw,width=64,height=32"
TO_CODES = "hdrmap target={} output-range=narrow allow-loss=alpha ! video/x-raw,format=Y444_10LE"


def gap(frame: int) -> Any:
    buffer = Gst.Buffer.new()
    buffer.set_flags(Gst.BufferFlags.GAP)
    buffer.pts, buffer.duration = frame * Gst.SECOND // 25, Gst.SECOND // 25
    return buffer


class Feeds(StillsCase):
    encoder = ""

    def make(self, *pixel: float) -> bytes:
        """A small HDR file whose channels run from 0 to 1."""
        raise NotImplementedError

    def formats(self, element: str, pad: str) -> list[str]:
        caps = Gst.ElementFactory.make(element).get_pad_template(pad).get_caps().to_string()
        listed = re.findall(r"format=\(string\)\{(.*?)\}", caps)[0]
        return re.findall(r"\w+", listed.replace("(string)", ""))

    def play(self, description: str, caps: Any, buffers: list[Any]) -> tuple[list[str], Any]:
        """What reaches the sink and the bus, and the stats of the element named "it"."""
        pipeline = Gst.parse_launch(
            f"appsrc name=in format=time ! {description} ! fakesink name=out async=false"
        )
        seen: list[str] = []

        def watch(pad: Any, info: Any) -> Any:
            if info.type & Gst.PadProbeType.BUFFER:
                seen.append("picture" if info.get_buffer().get_size() else "gap")
            elif info.get_event().type == Gst.EventType.GAP:
                seen.append("gap")
            return Gst.PadProbeReturn.OK

        sink = pipeline.get_by_name("out").get_static_pad("sink")
        sink.add_probe(Gst.PadProbeType.DATA_DOWNSTREAM, watch)
        source = pipeline.get_by_name("in")
        source.set_property("caps", caps)
        pipeline.set_state(Gst.State.PLAYING)
        for buffer in buffers:
            source.emit("push-buffer", buffer)
        source.emit("end-of-stream")
        ends = Gst.MessageType.EOS | Gst.MessageType.ERROR
        message = pipeline.get_bus().timed_pop_filtered(120 * Gst.SECOND, ends)
        stats = pipeline.get_by_name("it").get_property("stats")
        pipeline.set_state(Gst.State.NULL)
        self.assertEqual(message.type, Gst.MessageType.EOS)
        return seen, stats

    def test_every_format_goes_in_and_comes_out(self) -> None:
        names = self.formats("hdrmap", "sink")
        self.assertEqual(self.formats(self.encoder, "sink"), names)
        self.assertEqual(self.formats(self.decoder, "src"), self.formats("hdrmap", "src"))
        to_codes = TO_CODES.format("sdr")
        target = "target=sdr" if self.decoder == "hdrexrdec" else ""
        for name in self.formats(self.decoder, "src"):
            with self.subTest(name):
                layout = GstVideo.VideoFormat.get_info(GstVideo.VideoFormat.from_string(name))
                colorimetry = "sRGB" if layout.flags & GstVideo.VideoFormatFlags.RGB else "bt709"
                source = "videotestsrc num-buffers=1 pattern=solid-color"
                source += f" foreground-color=0xffc08040 ! {SMALL},format={name}"
                source += f",colorimetry={colorimetry}"
                trip = f"{self.encoder} ! {self.decoder} {target} ! video/x-raw,format={name}"
                direct = harness.launch(f"{source} ! {to_codes}").picture.pixels()
                after = harness.launch(f"{source} ! {trip} ! {to_codes}").picture.pixels()
                # OpenEXR's light is dithered into few bits, by under one of their codes.
                is_dithered = self.decoder == "hdrexrdec" and layout.depth[0] <= 8
                self.assert_codes(after, direct, within=4 if is_dithered else 1)

    def test_a_subsampled_picture_keeps_its_key(self) -> None:
        generator = np.random.default_rng(1)
        for name, rows in (("A422_10LE", 8), ("A420_10LE", 4)):
            luma, key = generator.integers(400, 600, (8, 8)), generator.integers(200, 1024, (8, 8))
            picture = Picture(name, [luma, *generator.integers(480, 540, (2, rows, 4)), key])
            site = "chroma-site=cosited"
            file = self.encode(self.encoder, picture, f"{HLG},{site}")
            result = self.decode(file, f"! video/x-raw,format={name},{site}")
            for actual, expected in zip(result.picture.planes, picture.planes, strict=True):
                self.assert_codes(actual, expected, within=1)

    def test_premultiplied_fill_is_stored_as_its_colour(self) -> None:
        for name, half_white, white in (
            ("A444_10LE", (502, 512, 512, 512), (940, 512, 512, 512)),
            ("RGBA", (128, 128, 128, 128), (255, 255, 255, 128)),
        ):
            fields = SDR if name != "RGBA" else "colorimetry=sRGB"
            shaped = from_pixels(np.tile(half_white, (2, 2, 1)), name)
            file = self.encode(f"{self.encoder} input-alpha=premultiplied", shaped, fields)
            target = "target=sdr" if self.decoder == "hdrexrdec" else ""
            result = self.decode(file, f"{target} ! video/x-raw,format={name}")
            self.assert_codes(result.picture.pixels()[0, 0], white, within=1)

    def test_a_crop_is_honoured(self) -> None:
        source = f"hdrbars num-buffers=1 ! {SMALL},format=Y444_10LE"
        trip = f"{self.encoder} ! {self.decoder} ! video/x-raw,format=Y444_10LE"
        whole = harness.launch(f"{source} ! {trip}").picture.pixels()
        cropped = harness.launch(f"{source} ! videocrop left=9 right=20 top=17 bottom=2 ! {trip}")
        self.assert_codes(cropped.picture.pixels(), whole[17:-2, 9:-20])

    def test_gaps_pass(self) -> None:
        picture = flat((721, 512, 512))
        for description in (f"{self.encoder} name=it", f"{self.encoder} ! {self.decoder} name=it"):
            first, last = (Gst.Buffer.new_wrapped(harness.to_bytes(picture)) for _ in range(2))
            seen, stats = self.play(description, picture.caps(HLG), [first, gap(1), last])
            self.assertEqual(seen, ["picture", "gap", "picture"])
            self.assertEqual((stats.get_value("frames"), stats.get_value("faults")), (2, 0))

    def test_stats_count_bad_files(self) -> None:
        good = self.make(0.5, 0.5, 0.5)
        files = [Gst.Buffer.new_wrapped(file) for file in (good, b"not a picture", good)]
        caps = Gst.ElementFactory.make(self.decoder).get_pad_template("sink").get_caps()
        _, stats = self.play(f"{self.decoder} name=it max-errors=1", caps, [gap(0), *files])
        self.assertEqual((stats.get_value("frames"), stats.get_value("faults")), (3, 1))
        self.assertTrue(0 < stats.get_value("mean-time") <= stats.get_value("worst-time"))

    def test_each_loss_is_warned_of_unless_allowed(self) -> None:
        for pixel, name, loss in (
            ((0.5, 0.4, 0.3, 0.5), "Y444_10LE", "alpha"),
            ((0.5, 0.4, 0.3), "RGB", "depth"),
            ((0.5, 0.4, 0.3), "GRAY16_LE", "color"),
            ((0.5, 0.4, 0.3, 1.0), "Y444_10LE", None),
            ((0.5,), "GRAY16_LE", None),
        ):
            with self.subTest(loss):
                file, caps = self.make(*pixel), f"! video/x-raw,format={name}"
                named = re.findall(r"allow-loss=(\w+)", str(self.decode(file * 2, caps).warnings))
                self.assertEqual(named, [loss] if loss else [])
                self.assertEqual(self.decode(file, f"allow-loss={loss or 0} {caps}").warnings, [])

    def test_an_untagged_input_is_warned_of_once(self) -> None:
        trip = f"{self.encoder} {{}} ! {self.decoder}"
        (warning,) = harness.convert(trip.format(""), [flat((721, 512, 512))] * 2).warnings
        self.assertIn("input", warning)
        self.assertEqual(harness.convert(trip.format(""), flat((721, 512, 512)), HLG).warnings, [])

    def test_a_files_label_is_not_doubted(self) -> None:
        file = self.encode(f"{self.encoder} input=sdr-2020", flat((721, 512, 512)), HLG)
        target = "target=sdr-2020" if self.decoder == "hdrexrdec" else ""
        result = self.decode(file, f"{target} ! video/x-raw,format=Y444_10LE ! hdrmap target=hlg")
        self.assertEqual(result.errors + result.warnings, [])

    def test_another_white_keeps_its_colours(self) -> None:
        picture, ntsc = from_pixels([(600, 450, 600), (600, 512, 512)]), "colorimetry=2:4:5:2"
        to_codes = TO_CODES.format("hlg")
        direct = harness.convert(to_codes, picture, ntsc).picture.pixels()
        after = self.decode(self.encode(self.encoder, picture, ntsc), f"! {to_codes}")
        self.assert_codes(after.picture.pixels(), direct, within=1)
        self.assertEqual(after.warnings, [])


class PngFeeds(Feeds):
    encoder, decoder = "hdrpngenc", "hdrpngdec"

    def make(self, *pixel: float) -> bytes:
        codes = np.rint(65535 * np.tile(pixel, (2, 4, 1))).astype(np.int64)
        return png(codes, 16, (b"cICP", bytes((9, 18, 0, 1))))

    def test_hdr_in_an_8_bit_file(self) -> None:
        for allowed, fields, n_warnings in (("0", HLG, 1), ("depth", HLG, 0), ("0", SDR, 0)):
            trip = f"hdrpngenc depth=8 allow-loss={allowed} ! hdrpngdec"
            result = harness.convert(trip, [flat((721, 512, 512))] * 2, fields)
            self.assertEqual(["8 bits" in text for text in result.warnings], [True] * n_warnings)


class ExrFeeds(Feeds):
    encoder, decoder = "hdrexrenc", "hdrexrdec"

    def make(self, *pixel: float) -> bytes:
        return exr(np.tile(pixel, (2, 4, 1)), names="Y" if len(pixel) == 1 else "RGBA")


del Feeds

if __name__ == "__main__":
    unittest.main(verbosity=2)
