# SPDX-License-Identifier: LGPL-2.1-or-later
"""Decoded pictures are labelled as their bitstream says, with no parser in the launch line."""

import os
import re
import subprocess
import sys
import unittest

from bitstreams import add_dolby_vision
from harness import Gst, has_element, media
from parse_clips import (
    DECODABLE,
    DVB,
    HDR10,
    HLG,
    N_FRAMES,
    PLUGGERS,
    PQ,
    SDR,
    SDR_2020,
    UNTAGGED,
    clip,
    join,
    new_path,
    play,
    player,
    probe,
    remux,
    source,
    tags,
    write,
)

MAP = "hdrmap target=sdr"
METER = "hdrmeter"  # passes the decoder's caps on
MASTERING, LIGHT = "mastering-display-info", "content-light-level"
DISPLAY = [35400, 14600, 8500, 39850, 6550, 2300, 15635, 16450, 10000000, 50]


def decode(path, element=METER, plugger="decodebin"):
    return player(plugger, path, element).finish()


def files(codec, raw, options=""):
    """A raw stream in each container that can hold it."""
    found = [remux(raw, "mp4", options), remux(raw, "mkv", options)]
    if codec != "av1":
        found += [remux(raw, "mov", options), remux(raw, "ts"), raw]
    return found


def all_of(value):
    return [(value, N_FRAMES)]


def in_turn(*values):
    return [(value, N_FRAMES) for value in values]


@unittest.skipUnless(has_element("hdrparse"), "this build has no hdrparse")
class Case(unittest.TestCase):
    def check(self, played, n_warnings=0):
        self.assertEqual(played.errors, [])
        self.assertEqual(len(played.warnings), n_warnings, played.warnings)
        return played


class Codes(Case):
    def check_everywhere(self, paths, code, n_warnings=0):
        for path in paths:
            for plugger in PLUGGERS:
                with self.subTest(path=path.name, plugger=plugger):
                    played = self.check(decode(path, MAP, plugger), n_warnings)
                    self.assertEqual((played.codes(), len(played.buffers)), ({code}, N_FRAMES))

    def test_full_range(self):
        for codec in DECODABLE:
            self.check_everywhere(files(codec, clip(codec, f"{HLG} -color_range pc", code=60)), 122)

    def test_dvb_hlg(self):
        for codec, option in DVB.items():
            self.check_everywhere(files(codec, clip(codec, SDR_2020, option), SDR_2020), 896)

    def test_hlg_in_a_bt709_container(self):
        for codec in DECODABLE:
            mp4, mkv, *_ = files(codec, clip(codec, HLG), SDR)
            # GStreamer 1.22 reads no tags for AV1 in MP4.
            self.check_everywhere([mkv] if codec == "av1" else [mp4, mkv], 896, n_warnings=1)

    def test_bt709_in_an_hlg_container(self):
        for codec in DECODABLE:
            played = self.check(decode(remux(clip(codec, SDR), "mkv", HLG), MAP), n_warnings=1)
            self.assertEqual(played.codes(), {896})
            self.assertIn("container's HDR label is used", played.warnings[0])

    def test_each_sample_entry(self):
        """avc1 and hvc1 have their parameter sets only in codec_data."""
        for codec, entries in ("h264", ["avc1", "avc3"]), ("hevc", ["hvc1", "hev1"]):
            for entry in entries:
                labels = f"{SDR_2020} -color_range pc -tag:v {entry}"
                path = clip(codec, labels, DVB[codec], 60, "mp4")
                with self.subTest(entry):
                    self.assertEqual(self.check(decode(path, MAP)).codes(), {122})
                    self.assertEqual(decode(path).runs(), all_of(probe(path)))


class Labels(Case):
    def test_as_ffprobe_reads_them(self):
        for codec in DECODABLE:
            for labels in SDR, SDR_2020, HLG, PQ, f"{HLG} -color_range pc":
                for path in files(codec, clip(codec, labels))[:2]:
                    with self.subTest(codec=codec, labels=labels, path=path.name):
                        played = self.check(decode(path))
                        self.assertEqual(played.runs(), all_of(probe(path)))

    def test_the_caps_for_an_opening_gap(self):
        path = clip("hevc", SDR_2020, DVB["hevc"], extension="mkv")
        for each in path, remux(clip("hevc", SDR_2020, DVB["hevc"]), "mkv"):
            self.assertIn("bt2100-hlg", self.check(decode(each)).first_caps.to_string())

    def test_real_clips(self):
        for name in "hlg10-color-test", "hdr10-video-with-sdr-container":
            path = media(f"media/{name}.mp4")
            played = play(f"filesrc location={path} ! decodebin ! {METER} ! identity eos-after=3")
            self.assertEqual(self.check(played).runs()[0][0], probe(path))

    def test_the_container_fills_in_each_field(self):
        for codec in DECODABLE:
            for labels in UNTAGGED, tags("bt2020", "unknown", "unknown"):
                with self.subTest(codec=codec, labels=labels):
                    path = remux(clip(codec, labels), "mkv", f"{HLG} -color_range tv")
                    self.assertEqual(self.check(decode(path)).runs(), all_of("bt2100-hlg"))

    def test_a_bt709_container_does_not_fill_in_hdr(self):
        path = remux(clip("hevc", tags("unknown", "arib-std-b67", "unknown")), "mkv", SDR)
        self.assertEqual(decode(path).runs(), all_of("2:0:15:0"))

    def test_a_range_that_is_not_stated(self):
        for codec in {"h264", "av1"} & set(DECODABLE):  # x265 always states it
            path = remux(clip(codec, UNTAGGED), "mkv", f"{HLG} -color_range pc")
            self.assertEqual(self.check(decode(path)).runs(), all_of("1:6:15:7"))

    def test_conflicts(self):
        for stream, container, word, label in [
            (HLG, PQ, "transfer", "bt2100-hlg"),
            (SDR, tags("bt709", "bt709", "bt470bg"), "matrix", "bt709"),
            (SDR, tags("bt2020", "bt709", "bt709"), "primaries", "bt709"),
            (SDR, f"{SDR} -color_range pc", "range", "bt709"),
        ]:
            with self.subTest(word):
                played = self.check(decode(remux(clip("hevc", stream), "mkv", container)), 1)
                self.assertIn(f"disagree on the {word} (", played.warnings[0])
                self.assertEqual(played.runs(), all_of(label))

    def test_spellings_are_no_conflict(self):
        for stream, own, container, label in [
            (SDR, "", tags("bt709", "smpte170m", "bt709"), "bt709"),
            (SDR_2020, "", tags("bt2020", "bt2020-12", "bt2020nc"), "bt2020-10"),
            (SDR_2020, DVB["hevc"], HLG, "bt2100-hlg"),
        ]:
            path = remux(clip("hevc", stream, own), "mkv", container)
            self.assertEqual(self.check(decode(path)).runs(), all_of(label))

    def test_a_matrix_that_gstreamer_cannot_name(self):
        for codec in DECODABLE:
            raw = clip(codec, tags("bt2020", "smpte2084", "ictcp"))
            for container, n_warnings in ("", 1), (PQ, 2), (SDR, 2):
                with self.subTest(codec=codec, container=container):
                    played = self.check(decode(remux(raw, "mkv", container)), n_warnings)
                    self.assertEqual(played.runs(), all_of("2:0:14:7"))
                    self.assertIn("ICtCp", played.warnings[-1])

    def test_chroma_siting(self):
        """libav's decoders call top-left siting "dv"."""
        for codec in DECODABLE:
            for code, position, names in (0, "vertical", ["mpeg2"]), (2, "colocated", ["cosited", "dv"]):
                if codec == "av1":
                    option = f"-bsf:v av1_metadata=chroma_sample_position={position}"
                    path = remux(clip(codec, HLG), "mp4", option)
                else:
                    path = remux(clip(codec, HLG, f"chromaloc={code}"), "mp4")
                self.assertIn(decode(path).runs("chroma-site"), map(all_of, names), codec)

    def test_static_metadata(self):
        for codec in DECODABLE:
            raw = clip(codec, PQ, HDR10[codec])
            for path in files(codec, raw) + [clip(codec, PQ, HDR10[codec], extension="mp4")]:
                with self.subTest(codec=codec, path=path.name):
                    played = self.check(decode(path))
                    self.assertEqual(played.runs(LIGHT), all_of("700:300"))
                    ((display, _),) = played.runs(MASTERING)
                    for value, expected in zip(display.split(":"), DISPLAY, strict=True):
                        self.assertAlmostEqual(int(value), expected, delta=codec == "av1")

    def test_the_peak_that_matroskamux_spoils(self):
        raw, path = clip("hevc", PQ, HDR10["hevc"], extension="ts"), new_path("mkv")
        self.mux(f"{source(raw)} ! h265parse ! matroskamux", path)
        spoilt = play(source(path)).runs(MASTERING)[0][0].split(":")[-2]
        played = self.check(decode(path), n_warnings=int(spoilt != "10000000"))
        self.assertEqual(played.runs(MASTERING), all_of(":".join(map(str, DISPLAY))))

    def mux(self, description, path):
        command = ["gst-launch-1.0", "-q", *description.split(), "!", "filesink"]
        subprocess.run([*command, f"location={path}"], check=True, timeout=30)


class Changes(Case):
    def check_changes(self, codec, parts, container, expected, name="colorimetry"):
        for path in files(codec, join(*parts), container):
            for plugger in "decodebin", "decodebin3":
                with self.subTest(codec=codec, path=path.name, plugger=plugger):
                    played = self.check(decode(path, plugger=plugger))
                    self.assertEqual(played.runs(name), in_turn(*expected))
                    # The decoder also negotiates for the gap that Matroska starts with.
                    n_caps = len(parts) + (path.suffix == ".mkv")
                    self.assertLessEqual(played.n_caps_events, n_caps)

    def test_sdr_hlg_pq(self):
        for codec in DECODABLE:
            parts = [clip(codec, labels) for labels in (SDR, HLG, PQ, SDR)]
            self.check_changes(codec, parts, SDR, ["bt709", "bt2100-hlg", "bt2100-pq", "bt709"])

    def test_hlg_then_sdr(self):
        """The container's HDR label was for the first part."""
        for codec in DECODABLE:
            parts = [clip(codec, HLG), clip(codec, SDR)]
            self.check_changes(codec, parts, HLG, ["bt2100-hlg", "bt709"])

    def test_dvb_hlg_and_true_sdr(self):
        for codec, option in DVB.items():
            hlg, sdr = clip(codec, SDR_2020, option), clip(codec, SDR_2020)
            expected = ["bt2100-hlg", "bt2020-10", "bt2100-hlg"]
            self.check_changes(codec, [hlg, sdr, hlg], HLG, expected)

    def test_a_splice_with_no_idr_picture(self):
        hlg, sdr = clip("hevc", SDR_2020, DVB["hevc"]), clip("hevc", SDR_2020).read_bytes()
        second_group = [each.start() for each in re.finditer(b"\0\0\1\x40\x01", sdr)][1]
        played = play(f"{source(join(hlg, write(sdr[second_group:], 'hevc')))} ! hdrparse")
        self.assertEqual([label for label, _ in played.runs()], ["bt2100-hlg", "bt2020-10"])
        self.assertEqual(played.runs()[0][1], N_FRAMES)

    def test_a_message_lasts_through_open_groups(self):
        data = clip("hevc", SDR_2020, DVB["hevc"]).read_bytes()
        message = b"\0\0\1\x4e\x01\x93\x01\x12\x80"
        before, _, after = data.partition(message)
        self.assertEqual(after.count(message), 2)
        path = write(before + message + after.replace(message, b""), "hevc")
        self.assertEqual(self.check(decode(path)).runs(), all_of("bt2100-hlg"))

    def test_metadata_ends(self):
        for codec in DECODABLE:
            hdr10 = clip(codec, PQ, HDR10[codec])
            parts = [hdr10, clip(codec, PQ), hdr10, clip(codec, SDR)]
            self.check_changes(codec, parts, PQ, ["700:300", None, "700:300", None], LIGHT)
            played = decode(remux(join(*parts), "mkv", PQ))
            self.assertEqual([bool(each) for each, _ in played.runs(MASTERING)], [1, 0, 1, 0])

    def test_seeks(self):
        labels = ["bt2100-hlg", "bt2020-10", "bt2100-pq"]
        for codec in DECODABLE:
            first = clip(codec, SDR_2020, DVB[codec]) if codec in DVB else clip(codec, HLG)
            path = remux(join(first, clip(codec, SDR_2020), clip(codec, PQ)), "mp4", HLG)
            for plugger in "decodebin", "playbin3":
                playing = player(plugger, path, METER)
                playing.pause()
                if plugger == "playbin3":
                    # Its multiqueues lose the caps that they are passing on as a flush comes.
                    playing.finish(Gst.State.PAUSED)
                for part in 1, 0, 2, 0:
                    with self.subTest(codec=codec, plugger=plugger, part=part):
                        playing.seek(part * N_FRAMES + 7)
                        runs = self.check(playing.finish(Gst.State.PAUSED)).runs()
                        self.assertEqual(runs[0][0], labels[part])
                        self.assertEqual(runs[1:], in_turn(*labels[part + 1:]))
                playing.pipeline.set_state(Gst.State.NULL)


def with_dolby_vision(raw, header):
    return write(add_dolby_vision(raw.read_bytes(), header), "hevc")


class DolbyVision(Case):
    def test_profile_5_is_refused(self):
        base = clip("hevc", f"{UNTAGGED} -color_range pc", "aud=1")
        for path in files("hevc", with_dolby_vision(base, "190809004061b6506e")):
            for plugger in PLUGGERS:
                with self.subTest(path=path.name, plugger=plugger):
                    played = decode(path, MAP, plugger)
                    self.assertRegex(played.errors[0], "Dolby Vision profile 5.*Use an HDR10")
                    self.assertEqual(played.buffers, [])
            played = play(f"{source(path)} ! hdrparse ! video/x-h265,alignment=nal")
            self.assertIn("Dolby Vision profile 5", played.errors[0])

    def test_the_others_play_as_their_base_layer(self):
        raw = with_dolby_vision(clip("hevc", HLG, "aud=1"), "19080908406136506e")
        for path in files("hevc", raw):
            self.assertEqual(self.check(decode(path, MAP)).codes(), {896})


class Scope(Case):
    """Each of these is a new process."""

    def label(self, before="", after="", **variables):
        path = remux(clip("hevc", SDR_2020, DVB["hevc"]), "ts")
        line = f"{before} filesrc location={path} ! decodebin ! fakesink name=end {after}"
        output = subprocess.run(
            ["gst-launch-1.0", "-v", *line.split()],
            env=os.environ | variables,
            capture_output=True,
            text=True,
            timeout=100,
            check=True,
        ).stdout
        return re.findall(r"end\S*sink: caps.*colorimetry=\(string\)([\w-]+)", output)[-1]

    OURS = "videotestsrc num-buffers=1 ! hdrmeter ! fakesink"

    def test_only_a_process_with_our_elements(self):
        self.assertEqual(self.label(before=self.OURS), "bt2100-hlg")
        self.assertEqual(self.label(after=self.OURS), "bt2100-hlg")
        self.assertEqual(self.label(), "bt2020-10")

    def test_not_one_that_scans_the_plugin_itself(self):
        plugins = new_path("plugins")
        plugins.mkdir()
        for name in "filesrc decodebin video/mpegts tsdemux h265parse avdec_h265".split():
            plugin = Gst.Registry.get().lookup_feature(name).get_plugin().get_filename()
            (plugins / os.path.basename(plugin)).symlink_to(plugin)
        label = self.label(
            GST_REGISTRY_FORK="no",
            GST_REGISTRY_1_0=str(new_path("bin")),
            GST_PLUGIN_SYSTEM_PATH_1_0=str(plugins),
        )
        self.assertEqual(label, "bt2020-10")

    def test_turned_off(self):
        self.assertEqual(self.label(self.OURS, GST_HDR_AUTO_PARSE="0"), "bt2020-10")

    def test_a_parser_of_no_rank_stays_out(self):
        path = clip("hevc", HLG, extension="mp4")
        parser = Gst.ElementFactory.find("h265parse")
        self.addCleanup(parser.set_rank, parser.get_rank())
        parser.set_rank(Gst.Rank.NONE)
        playing = player("decodebin", path, MAP)
        playing.pause()
        parsers = playing.pipeline.iterate_all_by_element_factory_name("h265parse")
        self.assertEqual(parsers.next()[0], Gst.IteratorResult.DONE)
        self.assertEqual(self.check(playing.finish()).codes(), {896})

    def test_every_element_counts(self):
        """One child for each, forked before any element is made."""
        script = f"""
import os, gi
gi.require_version("Gst", "1.0")
from gi.repository import Gst
Gst.init([])
for factory in Gst.Registry.get().get_feature_list_by_plugin("hdr"):
    if os.fork() == 0:
        factory.create()
        pipeline = Gst.parse_launch(
            "filesrc location={clip("hevc", SDR_2020, DVB["hevc"])} ! parsebin ! fakesink name=end")
        pipeline.set_state(Gst.State.PAUSED)
        pipeline.get_state(20 * Gst.SECOND)
        caps = pipeline.get_by_name("end").sinkpads[0].get_current_caps().to_string()
        print(factory.get_name(), "bt2100-hlg" in caps, flush=True)
        os._exit(0)
    os.wait()
"""
        output = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=200)
        ours = Gst.Registry.get().get_feature_list_by_plugin("hdr")
        self.assertCountEqual(output.splitlines(), [f"{each.get_name()} True" for each in ours])


if __name__ == "__main__":
    unittest.main()
