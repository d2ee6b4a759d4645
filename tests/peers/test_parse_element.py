# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrparse beside the stock parsers that it stands in for."""

import os
import random
import subprocess
import sys
import unittest

from harness import Gst, has_element
from parse_clips import (
    DECODABLE,
    DECODERS,
    DVB,
    HDR10,
    HLG,
    N_FRAMES,
    PARSERS,
    PQ,
    SDR,
    SDR_2020,
    SINK,
    UNTAGGED,
    Player,
    clip,
    join,
    new_path,
    play,
    probe,
    remux,
    source,
    write,
)

# What decoders ask for, those in hardware too.
FORMATS = {
    "h264": [
        f"video/x-h264,stream-format={form},alignment={unit}"
        for form in ("avc", "avc3", "byte-stream")
        for unit in ("au", "nal")
    ],
    "hevc": [
        f"video/x-h265,stream-format={form},alignment={unit}"
        for form in ("hvc1", "hev1", "byte-stream")
        for unit in ("au", "nal")
    ],
    "av1": [f"video/x-av1,alignment={unit}" for unit in ("tu", "frame", "obu")]
    + ["video/x-av1,stream-format=annexb,alignment=tu"],
}
LABELS = "colorimetry", "chroma-site", "mastering-display-info", "content-light-level"


def hlg_clip(codec, **options):
    """HLG that the stock parser cannot see, where the codec has such a thing."""
    if codec in DVB:
        return clip(codec, SDR_2020, DVB[codec], **options)
    return clip(codec, HLG, **options)


def inputs(codec):
    """The stock av1parse needs to be told that a raw stream is AV1."""
    raw = hlg_clip(codec)
    found = [source(hlg_clip(codec, extension=each)) for each in ("mp4", "mkv")]
    if codec == "av1":
        return found + [f"{source(raw)} ! video/x-av1"]
    return found + [source(remux(raw, "ts")), source(raw), f"{source(raw)} blocksize=999 ! queue"]


def unlabelled(caps):
    fields = caps.to_string().split(", ")
    return sorted(each for each in fields if not each.startswith(LABELS))


@unittest.skipUnless(has_element("hdrparse"), "this build has no hdrparse")
class Parse(unittest.TestCase):
    def check(self, played):
        self.assertEqual((played.errors, played.warnings), ([], []))
        self.assertTrue(played.buffers)
        return played

    def test_bytes_and_formats_are_the_stock_parsers(self):
        for codec, parser in PARSERS.items():
            for start in inputs(codec):
                for caps in ["identity", *FORMATS[codec]]:
                    with self.subTest(start=start, caps=caps):
                        stock = self.check(play(f"{start} ! {parser} ! {caps}"))
                        ours = self.check(play(f"{start} ! hdrparse ! {caps}"))
                        self.assertEqual(ours.buffers, stock.buffers)
                        self.assertEqual(unlabelled(ours.caps[-1]), unlabelled(stock.caps[-1]))
                        self.assertEqual(ours.runs(), [("bt2100-hlg", len(ours.buffers))])
                        self.assertIn("bt2100-hlg", ours.first_caps.to_string())
                        self.assertLessEqual(ours.n_caps_events, stock.n_caps_events)

    def test_an_untagged_stream_stays_so(self):
        for codec in PARSERS:
            played = self.check(play(f"{source(clip(codec, UNTAGGED))} ! hdrparse"))
            self.assertEqual(played.runs(), [(None, len(played.buffers))], codec)

    def test_changes_in_every_format(self):
        """New caps come before the parameter sets, which a decoder that restarts would lose."""
        for codec in PARSERS:
            parts = [clip(codec, SDR), hlg_clip(codec), clip(codec, PQ, HDR10[codec])]
            for caps in FORMATS[codec]:
                with self.subTest(caps):
                    lengths = [len(play(f"{source(p)} ! hdrparse ! {caps}").buffers) for p in parts]
                    played = self.check(play(f"{source(join(*parts))} ! hdrparse ! {caps}"))
                    labels, counts = zip(*played.runs())
                    self.assertEqual(labels, ("bt709", "bt2100-hlg", "bt2100-pq"))
                    # A delimiter may go before the caps.
                    for count, length in zip(counts, lengths):
                        self.assertAlmostEqual(count, length, delta=caps.endswith(("nal", "obu")))
                    self.assertEqual(played.runs("content-light-level")[-1], ("700:300", counts[2]))

    def test_before_a_decoder(self):
        for codec in DECODABLE:
            for start in [*inputs(codec), source(hlg_clip(codec))]:
                with self.subTest(start):
                    played = play(f"{start} ! hdrparse ! {DECODERS[codec]} ! hdrmap target=sdr")
                    self.assertEqual(self.check(played).codes(), {896})
                    self.assertEqual(len(played.buffers), N_FRAMES)

    def test_metadata_in_codec_data_outlives_a_conversion(self):
        path = clip("hevc", PQ, HDR10["hevc"], extension="mp4")
        played = self.check(play(f"{source(path)} ! hdrparse ! video/x-h265,stream-format=byte-stream"))
        self.assertEqual(played.runs("content-light-level"), [("700:300", N_FRAMES)])

    def test_before_muxers(self):
        for codec in PARSERS:
            muxers = {"mp4": "mp4mux", "mkv": "matroskamux"}
            for extension, muxer in (muxers | ({"ts": "mpegtsmux"} if codec in DVB else {})).items():
                with self.subTest(codec=codec, muxer=muxer):
                    path, start = new_path(extension), source(hlg_clip(codec, extension="mp4"))
                    end = f"tee name=t ! queue ! filesink location={path} t. ! queue"
                    self.check(play(f"{start} ! hdrparse ! {muxer} ! {end}"))
                    self.assertEqual(probe(path), "bt2100-hlg")

    def test_config_interval_and_payloaders(self):
        for codec, name in ("h264", "h264"), ("hevc", "h265"):
            start = source(hlg_clip(codec, extension="mp4"))
            caps = f"video/x-{name},stream-format=byte-stream,alignment=au"
            for interval in 0, -1:
                ours = self.check(play(f"{start} ! hdrparse config-interval={interval} ! {caps}"))
                stock = play(f"{start} ! {PARSERS[codec]} config-interval={interval} ! {caps}")
                self.assertEqual(ours.buffers, stock.buffers)
            self.assertNotEqual(ours.buffers, play(f"{start} ! hdrparse ! {caps}").buffers)
            link = f"hdrparse config-interval=-1 ! rtp{name}pay ! rtp{name}depay ! hdrparse"
            played = self.check(play(f"{start} ! {link} ! {DECODERS[codec]} ! hdrmap target=sdr"))
            self.assertEqual((played.codes(), len(played.buffers)), ({896}, N_FRAMES))

    @unittest.skipUnless(has_element("x265enc"), "there is no x265enc")
    def test_after_an_encoder(self):
        """The encoder learns the profile from caps beyond the parser."""
        raw = "video/x-raw,width=64,height=64,colorimetry=bt2020-10"
        played = play(
            f"videotestsrc num-buffers=3 is-live=true ! {raw} ! x265enc option-string=atc-sei=18 ! "
            "hdrparse ! video/x-h265,profile=main-10,stream-format=hvc1"
        )
        self.assertEqual(self.check(played).runs(), [("bt2100-hlg", 3)])

    def test_a_decoder_that_lists_its_colorimetries(self):
        caps = "video/x-h265,colorimetry={bt709,bt2020-10}"
        played = play(f"{source(hlg_clip('hevc'))} ! hdrparse ! capsfilter caps={caps}")
        self.assertEqual((played.errors, played.runs()), ([], [("bt2020-10", N_FRAMES)]))
        self.assertEqual(len(played.warnings), 1)
        self.assertIn("refuses the stream's own colour labels", played.warnings[0])

    def test_only_sdr_that_was_read_is_trusted(self):
        start, end = source(clip("hevc", SDR_2020)), "avdec_h265 ! hdrmeter"
        self.check(play(f"{start} ! hdrparse ! {end}"))
        self.assertIn("Put hdrparse", play(f"{start} ! h265parse ! {end}").warnings[0])

    def test_a_format_that_cannot_be_had(self):
        played = play(f"{source(hlg_clip('hevc'))} ! hdrparse ! video/x-h264")
        self.assertTrue(played.errors)

    def test_seeks_as_the_stock_parser(self):
        for codec, parser in PARSERS.items():
            path = hlg_clip(codec, extension="mp4")
            for start in [source(path)] + ([source(hlg_clip(codec))] if codec in DVB else []):
                results = []
                for each in parser, "hdrparse":
                    playing = Player(f"{start} ! {each} ! {SINK}")
                    playing.pause()
                    for frame in 9, 0, 5:
                        playing.seek(frame)
                    results.append(self.check(playing.finish()))
                stock, ours = results
                self.assertEqual(ours.buffers, stock.buffers, start)
                self.assertEqual(ours.runs(), [("bt2100-hlg", len(ours.buffers))])

    def test_a_flush_in_the_middle_of_a_group(self):
        """A seek in a transport stream lands on any picture, and only key frames have messages."""
        caps = "video/x-h265,stream-format=byte-stream,alignment=au"
        pictures = play(f"{source(hlg_clip('hevc'))} ! h265parse ! {caps}").buffers
        playing = Player(f"hdrparse name=parse ! video/x-h265,stream-format=hvc1 ! {SINK} async=0")
        pad = playing.pipeline.get_by_name("parse").get_static_pad("sink")
        segment = Gst.Segment()
        segment.init(Gst.Format.TIME)
        playing.pipeline.set_state(Gst.State.PLAYING)
        pad.send_event(Gst.Event.new_stream_start("test"))
        pad.send_event(Gst.Event.new_caps(Gst.Caps.from_string(caps)))
        for start in 0, 2:
            pad.send_event(Gst.Event.new_flush_start())
            pad.send_event(Gst.Event.new_flush_stop(True))
            pad.send_event(Gst.Event.new_segment(segment))
            for picture in pictures[start:]:
                pad.chain(Gst.Buffer.new_wrapped(picture))
        pad.send_event(Gst.Event.new_eos())
        self.assertEqual(self.check(playing.finish()).runs(), [("bt2100-hlg", 2 * N_FRAMES - 2)])

    def test_another_file_after_each_stop(self):
        playing = Player(f"filesrc name=file ! hdrparse ! {SINK}")
        for state in Gst.State.READY, Gst.State.NULL:
            for codec, labels in ("hevc", HLG), ("h264", SDR), ("av1", PQ), ("hevc", SDR):
                path = clip(codec, labels)
                playing.pipeline.get_by_name("file").set_property("location", str(path))
                played = self.check(playing.finish(state))
                self.assertEqual([label for label, _ in played.runs()], [probe(path)])

    def test_the_codec_changes(self):
        first, second = (source(hlg_clip(each, extension="mkv")) for each in ("hevc", "h264"))
        played = play(f"concat name=c {first} ! queue ! c. {second} ! queue ! c. c. ! hdrparse")
        names = [caps.to_string().split(",")[0] for caps in self.check(played).caps]
        self.assertEqual(names, ["video/x-h265"] * N_FRAMES + ["video/x-h264"] * N_FRAMES)
        self.assertEqual(played.runs(), [("bt2100-hlg", 2 * N_FRAMES)])

    def test_input_that_is_not_video(self):
        path = write(b"no video " * 5000, "bin")
        for link in "", "queue !":
            played = play(f"{source(path)} ! {link} hdrparse")
            self.assertIn("no H.264, HEVC or AV1 was found", played.errors[0])
        self.assertEqual(play(f"{source(write(b'', 'bin'))} ! hdrparse").errors, [])

    def test_damaged_streams_end_as_with_the_stock_parser(self):
        generator = random.Random(1)
        for codec in DVB:
            whole = clip(codec, PQ, HDR10[codec]).read_bytes()
            for _ in range(40):
                data = bytearray(whole[: generator.randrange(200, len(whole))])
                for _ in range(10):
                    data[generator.randrange(60, len(data))] = generator.choice([0, 1, 3, 255, 77])
                start = source(write(data, "bin"))
                ours, stock = play(f"{start} ! hdrparse"), play(f"{start} ! {PARSERS[codec]}")
                self.assertEqual(ours.buffers, stock.buffers)

    def test_headers_without_a_picture_are_not_hoarded(self):
        whole = clip("h264", HLG).read_bytes()
        headers = whole[: whole.index(b"\0\0\1\x06")]
        playing = Player(
            "appsrc name=source caps=video/x-h264,stream-format=byte-stream ! hdrparse ! "
            f"video/x-h264,stream-format=byte-stream,alignment=nal ! {SINK}"
        )
        self.addCleanup(playing.pipeline.set_state, Gst.State.NULL)
        playing.pipeline.set_state(Gst.State.PAUSED)
        playing.pipeline.get_by_name("source").emit("push-buffer", Gst.Buffer.new_wrapped(headers * 50))
        playing.pause()  # which takes a buffer

    def test_without_the_stock_parser(self):
        plugins = new_path("plugins")
        plugins.mkdir()
        for element in "filesrc", "appsink":
            library = Gst.ElementFactory.find(element).get_plugin().get_filename()
            (plugins / os.path.basename(library)).symlink_to(library)
        variables = {"GST_PLUGIN_SYSTEM_PATH_1_0": plugins, "GST_REGISTRY_1_0": new_path("bin")}
        for link in "", "queue !":
            # gst-launch sometimes hangs after an error that comes this early.
            line = f"{source(hlg_clip('hevc'))} ! {link} hdrparse"
            script = f"import harness; print(harness.launch({line!r}).errors)"
            errors = subprocess.check_output(
                [sys.executable, "-c", script], env=os.environ | variables, text=True, timeout=60
            )
            self.assertIn("This stream needs h265parse. Install", errors)
            self.assertNotIn("no H.264, HEVC or AV1 was found", errors)


if __name__ == "__main__":
    unittest.main()
