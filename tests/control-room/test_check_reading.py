# SPDX-License-Identifier: LGPL-2.1-or-later
"""Which stream gst-hdr-check takes, how it reads the tags, and what it will not open."""

import math
import os
import re
import socket
import struct
import subprocess
import unittest

import harness
from bitstreams import add_dolby_vision
from checking import HLG_26, HLG_203, HLG_TAGS, PQ_26, Case, flat

# BT.2100's HLG gives 50.7 cd/m2 for 50% of signal, and PQ gives 1,015 for code 724.
HLG_HALF, PQ_1015 = 502, 724
PQ_TAGS = "-color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc"
X265 = "-c:v libx265 -pix_fmt yuv420p10le -preset ultrafast -x265-params log-level=error:lossless=1"
needs_parser = unittest.skipUnless(harness.has_element("hdrparse"), "this build has no hdrparse")


class Tags(Case):
    def test_hlg_masters(self):
        dnxhr = "-c:v dnxhd -profile:v dnxhr_hqx"
        for words in (
            f"{dnxhr} a.mxf",
            f"{dnxhr} -f mxf_opatom a.mxf",
            f"{dnxhr} a.mov",
            "-c:v libopenjpeg a.mxf",
            "-c:v libopenjpeg a.mov",
            "-c:v prores_ks a.mov",
            "-c:v prores_ks -pix_fmt yuva444p10le a.mov",
            "-c:v v210 a.mov",
            "-c:v ffv1 a.mkv",
            "-c:v libx264 -qp 0 a.mp4",
            "-c:v libvpx-vp9 -lossless 1 a.webm",
            "-c:v libaom-av1 -cpu-used 8 -crf 0 a.mp4",
        ):
            with self.subTest(words):
                found = self.result(0, self.grey(HLG_HALF, f"{HLG_TAGS} -color_range tv {words}"))
                self.assertEqual((found["signal"], found["signal-source"]), ("hlg", "tags"))
                self.assertEqual(found["warnings"], [])
                self.assertAlmostEqual(found["long-term"], 50.7, delta=0.1)

    def colour(self, pixels, words):
        """Encodes 60% red, 50% green and 40% blue in a planar format, or the same luma in grey."""
        depth = int(re.search(r"(\d+)le", pixels)[1])
        luma = 0.2627 * 0.6 + 0.678 * 0.5 + 0.0593 * 0.4
        if pixels.startswith("yuv"):
            planes = (
                16 + 219 * luma,
                128 + 224 * (0.4 - luma) / 1.8814,
                128 + 224 * (0.6 - luma) / 1.4746,
            )
            codes, words = [code * 2 ** (depth - 8) for code in planes], f"-color_range tv {words}"
        else:
            codes = [
                signal * (2**depth - 1)
                for signal in ((luma,) if "gray" in pixels else (0.5, 0.4, 0.6))
            ]
        share = {"420": 4, "422": 2, "440": 2}.get(pixels[3:6], 1)
        counts = 256 * 144, *2 * [256 * 144 // share]
        data = b"".join(struct.pack("<H", round(code)) * n for code, n in zip(codes, counts))
        source = f"-f rawvideo -pix_fmt {pixels} -s 256x144 -i {self.write('raw', data)}"
        return self.ffmpeg(f"{source} {HLG_TAGS} {words}")

    def assert_colour(self, name):
        red, green, blue = (
            (math.exp((0.6 - 0.55991073) / 0.17883277) + 0.28466892) / 12,
            0.25 / 3,
            0.16 / 3,
        )
        scene = 0.2627 * red + 0.678 * green + 0.0593 * blue
        found = self.result(0, name)
        self.assertAlmostEqual(found["long-term"] / (1000 * scene**1.2), 1, delta=0.005)
        self.assertAlmostEqual(found["max-cll"] / (1000 * scene**0.2 * red), 1, delta=0.01)

    def test_pixel_formats(self):
        """IMF has 12-bit R'G'B' in JPEG 2000."""
        formats = (
            "yuv420p9le yuv420p16le yuv422p16le yuv444p14le yuv440p10le gbrp10le gbrp14le gbrp16le"
        )
        for pixels, words in (
            *((pixels, "-c:v ffv1 a.mkv") for pixels in formats.split()),
            ("gbrp12le", "-c:v libopenjpeg a.mxf"),
            ("gbrp16le", "-c:v jpeg2000 -pred 1 -pix_fmt rgb48le a.mxf"),
            ("gbrp10le", "-c:v r210 a.mov"),
            ("gbrp16le", "-c:v png -pix_fmt rgb48be a.mov"),
        ):
            with self.subTest(pixels=pixels, words=words):
                self.assert_colour(self.colour(pixels, words))
        found = self.result(0, self.colour("gray12le", "-c:v ffv1 a.mkv"))
        self.assertAlmostEqual(found["long-term"], 55.97, delta=0.1)

    def test_bare_jpeg_2000_has_the_components_that_its_container_states(self):
        for pixels, more in ("yuv444p10le", ""), ("gbrp12le", "-colorspace unknown"):
            self.assert_colour(self.colour(pixels, f"-c:v libopenjpeg -format j2k {more} a.mxf"))

    def test_files_from_gstreamer(self):
        for pixels, muxer in (
            *((pixels, "mxfmux") for pixels in ("UYVY", "RGB")),
            *((pixels, "qtmux") for pixels in ("UYVY", "v210")),
            ("I420", "matroskamux"),
            ("BGR", "avimux"),
            ("I420", "y4menc"),
        ):
            with self.subTest(pixels=pixels, muxer=muxer):
                if not harness.has_element(muxer):
                    self.skipTest(f"needs {muxer}")
                line = "hdrbars signal=sdr pattern=flat level=60 num-buffers=10 ! video/x-raw,"
                line += f"format={pixels},width=96,height=54,framerate=25/1 ! {muxer} ! filesink location=a"
                subprocess.run(["gst-launch-1.0", "-q", *line.split()], cwd=self.folder, check=True)
                found = self.result(0, "a")
                self.assertEqual(found["frames"], 10)
                self.assertAlmostEqual(found["long-term"], 100 * 0.6**2.4, delta=0.3)

    def test_full_range(self):
        """Code 60 is 5.87% of full range, and below black in narrow."""
        labels = "range=full:transfer=18:colorprim=9:colormatrix=9"
        name = self.encode("a.mp4", flat((60, 0.4)), None, labels)
        self.assertEqual(self.probe(name, "stream=color_range")["streams"][0]["color_range"], "pc")
        light = 1000 * ((60 / 1023) ** 2 / 3) ** 1.2
        self.assertAlmostEqual(self.result(1, name)["long-term"], light, delta=0.003)

    def test_bt2020_sdr_is_no_guess(self):
        found = self.result(
            0, self.encode("a.ts", flat((600, 0.4)), None, "transfer=14:colorprim=9:colormatrix=9")
        )
        self.assertEqual((found["signal"], found["warnings"]), ("sdr-2020", []))

    def test_ictcp(self):
        found = self.result(0, self.grey(PQ_26, f"{PQ_TAGS} -colorspace ictcp {X265} a.mp4"))
        self.assertEqual(found["warnings"], [])
        self.assertIn("ICtCp", self.run_check(0, "a.mp4").stdout)

    def assert_understated(self, name):
        found = self.result(1, "--allow=mean,too-bright", name)
        self.assertEqual((found["failed"], found["declared-max-cll"]), (["light-level"], 100))
        self.assertAlmostEqual(found["max-cll"], 1015, delta=2)

    def test_light_levels_in_the_container(self):
        data = self.read(self.grey(PQ_1015, f"{PQ_TAGS} -vf setsar=1 -c:v prores_ks a.mov"))
        # The box that this replaces has room for the new one.
        start = data.rindex(b"pasp")
        box = b"clli" + struct.pack(">HHI", 100, 50, 0)
        self.assert_understated(self.write("b.mov", data[:start] + box + data[start + len(box) :]))

    def test_light_levels_in_av1(self):
        data = self.read(self.grey(PQ_1015, f"{PQ_TAGS} -c:v libaom-av1 -cpu-used 8 -crf 0 a.obu"))
        # After the temporal delimiter and the sequence header, as metadata of type 1 (AV1 5.8.3).
        start = 4 + data[3]
        metadata = b"\x2a\x06\x01" + struct.pack(">HH", 100, 50) + b"\x80"
        name = self.write("b.obu", data[:start] + metadata + data[start:])
        self.assert_understated(self.ffmpeg(f"-r 25 -i {name} -c copy b.mp4"))

    @needs_parser
    def test_light_levels_in_h264(self):
        self.assert_understated(
            self.grey(PQ_1015, f"{PQ_TAGS} -c:v libx264 -qp 0 -x264-params cll=100,50 a.mp4")
        )

    def with_dolby_record(self, profile, compatibility):
        data = self.read(self.encode("a.mp4", flat((HLG_26, 0.4))))
        start = data.rindex(b"btrt")
        box = b"dvcC" + struct.pack(">BBHB", 1, 0, profile << 9 | 1 << 3 | 0b101, compatibility << 4)
        return self.write("b.mp4", data[:start] + box + data[start + len(box) :])

    def test_dolby_vision_by_its_record(self):
        self.assertIn("Dolby Vision profile 5", self.result(2, self.with_dolby_record(5, 0))["error"])
        self.assertEqual(self.result(0, self.with_dolby_record(8, 4))["signal"], "hlg")

    def with_dolby_data(self, header):
        data = self.read(self.encode("a.hevc", flat((HLG_26, 0.4)), "hlg", "aud=1"))
        return self.write("b.hevc", add_dolby_vision(data, header))

    @needs_parser
    def test_dolby_vision_by_its_data(self):
        found = self.result(2, self.with_dolby_data("190809004061b6506e"))
        self.assertIn("Dolby Vision profile 5", found["error"])
        self.assertEqual(self.result(0, self.with_dolby_data("19080908406136506e"))["frames"], 10)

    def test_interlaced(self):
        for words in (
            "-c:v mpeg2video -flags +ildct a.mxf",
            "-c:v v210 a.mov",
            "-c:v libx264 -flags +ildct a.ts",
        ):
            name = self.grey(600, f"-vf setfield=tff -field_order tt {words}")
            self.assertIn("interlaced", self.run_check(0, name).stdout, words)

    @unittest.skipUnless(harness.has_element("hdrpngdec"), "built without libpng")
    @unittest.skipUnless(harness.has_element("hdrexrdec"), "built without OpenEXR")
    def test_stills(self):
        for name, encoder in ("a.png", "hdrpngenc"), ("a.exr", "hdrexrenc"):
            line = "hdrbars signal=hlg pattern=flat level=50 num-buffers=1 ! video/x-raw,width=64,height=36"
            line += f" ! {encoder} ! filesink location={name}"
            subprocess.run(["gst-launch-1.0", "-q", *line.split()], cwd=self.folder, check=True)
            self.assertAlmostEqual(self.result(0, name)["long-term"], 50.7, delta=0.1)
            self.run_check(2, self.write(f"cut-{name}", self.read(name)[:-40]))
        for extension in "jpg", "tiff", "bmp", "gif", "webp", "tga":
            self.assertEqual(
                self.result(0, self.grey(600, f"-frames:v 1 a.{extension}"))["frames"], 1
            )


class Streams(Case):
    def setUp(self):
        super().setUp()
        self.good = self.encode("good.ts", flat((HLG_26, 2)))
        self.bad = self.encode("bad.ts", flat((HLG_203, 2)))

    def test_a_cover_is_not_the_programme(self):
        cover = self.grey(600, "-frames:v 1 cover.jpg", size="640x640")
        for more in "a.mkv", "a.mov", "-disposition:v:0 attached_pic a.mp4":
            name = self.ffmpeg(f"-i {cover} -i {self.bad} -map 0 -map 1 -c copy {more}")
            found = self.result(1, name)
            self.assertEqual((found["codec"], found["frames"], found["warnings"]), ("hevc", 50, []))
        for name in "song.m4a", "song.mkv":
            self.ffmpeg(
                f"-f lavfi -i sine=d=1 -i {cover} -c:v copy -disposition:v attached_pic {name}"
            )
            self.assertIn("no video", self.result(2, name)["error"])

    def test_nor_is_a_thumbnail(self):
        for more in "-s:v:0 64x36", "-s:v:0 256x144 -r:v:0 1":
            words = f"-i {self.good} -i {self.bad} -map 0 -map 1 -c:v:0 ffv1 {more} -c:v:1 copy a.mkv"
            found = self.result(1, self.ffmpeg(words))
            self.assertEqual(found["stream"], 1)
            self.assertIn("not checked: stream 0", found["warnings"][0])
            self.assertIn("stream          number 1 (hevc)", self.run_check(1, "a.mkv").stdout)

    def multiplex(self):
        programmes = "-program program_num=7:title=One:st=0 -program 'program_num=9:title=<Two>:st=1'"
        programmes += " -program program_num=11:title=Radio:st=2"
        inputs = f"-i {self.good} -i {self.bad} -f lavfi -i sine=d=2 -map 0 -map 1 -map 2"
        return self.ffmpeg(f"{inputs} -c:v copy {programmes} both.ts")

    def test_each_programme_has_a_verdict(self):
        name = self.multiplex()
        found = self.result(1, name)
        self.assertEqual((found["verdict"], found["programme"]), ("fail", 9))
        fields = "programme", "pid", "service", "verdict", "frames"
        self.assertEqual(
            [[each[field] for field in fields] for each in found["programmes"]],
            [[7, 256, "One", "pass", 50], [9, 257, "<Two>", "fail", 50]],
        )
        text = self.run_check(1, "--html", "r.html", name).stdout
        self.assertRegex(text, "(?s)both.ts, programme 7: PASS.*both.ts, programme 9: FAIL")
        self.assertRegex(self.read("r.html").decode(), "(?s)programme 7.*programme 9.*&lt;Two&gt;")

    def test_a_hole_belongs_to_its_programme(self):
        data = self.read(self.multiplex())
        packets = [data[at : at + 188] for at in range(0, len(data), 188)]
        second = [i for i, each in enumerate(packets) if (each[1] & 31) << 8 | each[2] == 257]
        lost = second[len(second) // 2 :][:5]
        self.write("a.ts", b"".join(each for i, each in enumerate(packets) if i not in lost))
        self.assertEqual(
            [each["verdict"] for each in self.result(2, "a.ts")["programmes"]], ["pass", "error"]
        )
        # A recording of one programme keeps the tables of the others.
        self.write("a.ts", b"".join(each for i, each in enumerate(packets) if i not in second))
        self.assertEqual(self.result(0, "a.ts")["programme"], 7)

    def test_video_that_moves_to_another_pid(self):
        moved = self.ffmpeg(
            f"-i {self.bad} -c copy -mpegts_start_pid 300 -tables_version 1 -output_ts_offset 2 b.ts"
        )
        found = self.result(1, self.write("a.ts", self.read(self.good) + self.read(moved)))
        self.assertEqual(
            [(each["pid"], each["verdict"]) for each in found["programmes"]],
            [(256, "pass"), (300, "fail")],
        )


class OnlyTheNamedFile(Case):
    def test_playlists_and_addresses_are_not_followed(self):
        media = self.encode("a.ts", flat((HLG_26, 1)))
        with socket.create_server(("127.0.0.1", 0)) as server:
            address = f"http://127.0.0.1:{server.getsockname()[1]}/a.ts"
            hls = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n"
            lists = {"local.m3u8": hls.format(media), "remote.m3u8": hls.format(address)}
            lists["list.mp4"] = f"ffconcat version 1.0\nfile {media}\n"
            for name, text in lists.items():
                self.assertIn("playlist", self.result(2, self.write(name, text.encode()))["error"])
            self.run_check(2, self.write("hidden.mp4", hls.format(address).encode()))
            for name in address, f"concat:{media}|{media}", f"cache:{media}":
                self.assertIn("No such file", self.result(2, name)["error"])
            server.setblocking(False)
            self.assertRaises(BlockingIOError, server.accept)

    def test_a_name_is_only_a_name(self):
        data = self.read(self.encode("a.mp4", flat((HLG_26, 0.2))))
        for name in "http:a.mp4", "pipe:0", "10:00 é.MP4", "wrong.mxf", "no-extension":
            self.run_check(0, self.write(name, data))
        self.run_check(0, f"file://{self.folder}/a.mp4")
        self.grey(600, "-frames:v 3 %d.jpg")
        self.assertEqual(self.result(0, self.write("%d.jpg", self.read("1.jpg")))["frames"], 1)

    def test_text_is_not_video(self):
        self.run_check(2, self.write("notes.txt", 200 * b"The delivery notes for this programme.\n"))


if __name__ == "__main__":
    os.environ["LC_ALL"] = "C"
    unittest.main(verbosity=2)
