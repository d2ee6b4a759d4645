# SPDX-License-Identifier: LGPL-2.1-or-later
"""gst-hdr-check on whole, cut and holed files of each container and codec, against ffprobe."""

import os
import random
import subprocess
import unittest

import harness
from checking import ANY_LEVEL, HLG_TAGS, PROGRAM, RATE, SECOND, Case

SOURCE = "-f lavfi -i testsrc2=s=256x144:r=25:d=2.4,noise=alls=6:allf=t"
SOUND = "-f lavfi -i sine=d=2.4:r=48000"
N_FRAMES, GROUP = 60, 12
CODECS = {
    "h264": "libx264 -pix_fmt yuv420p10le -preset veryfast",
    "h264-fields": "libx264 -flags +ildct -preset veryfast",
    "hevc": "libx265 -pix_fmt yuv420p10le -preset ultrafast -x265-params log-level=error",
    "av1": "libaom-av1 -pix_fmt yuv420p10le -cpu-used 8 -usage realtime",
    "vp9": "libvpx-vp9 -pix_fmt yuv420p10le -deadline realtime -cpu-used 8",
    "prores": "prores_ks -profile:v 3 -pix_fmt yuv422p10le",
    "dnxhr": "dnxhd -profile:v dnxhr_hqx -pix_fmt yuv422p10le",
    "jpeg2000": "libopenjpeg -pix_fmt yuv422p10le",
    "mpeg2": "mpeg2video -bf 2 -q:v 3 -pix_fmt yuv422p",
    "mpeg4": "mpeg4 -bf 2 -q:v 3",
    "ffv1": "ffv1 -level 3 -pix_fmt yuv422p10le",
    "mjpeg": "mjpeg -q:v 3",
    "v210": "v210",
}
FRAGMENTS = "-movflags +frag_keyframe+empty_moov"


class Clips(Case):
    def clip(self, codec, extension, more="", sound=SOUND):
        words = f"{SOURCE} {sound} -c:v {CODECS[codec]} -g {GROUP} {HLG_TAGS} -movflags +faststart"
        return self.ffmpeg(f"{words} {more} {codec}.{extension}")

    def positions(self, name):
        packets = self.probe(name, "packet=pos")["packets"]
        return [int(packet["pos"]) for packet in packets if "pos" in packet]

    def count(self, name):
        return int(
            self.probe(name, "stream=nb_read_frames", "-count_frames")["streams"][0]["nb_read_frames"]
        )

    def assert_missing(self, found, start, end, slack=0.0):
        self.assertEqual(found["verdict"], "error")
        self.assertAlmostEqual(
            found["missing"][0]["stream-time"] / SECOND, start, delta=0.021 + slack
        )
        self.assertAlmostEqual(found["missing-time"] / SECOND, end - start, delta=0.021 + slack)
        self.assertIn(
            f"{found['missing-time'] / SECOND:.2f} s of its pictures are missing", found["error"]
        )


class Containers(Clips):
    def check(self, extension, codecs, states_length=True):
        for codec in codecs.split():
            with self.subTest(codec):
                self.check_one(self.clip(codec, extension), states_length)

    def check_one(self, name, states_length):
        data, positions = self.read(name), self.positions(name)
        start, middle, end = (positions[len(positions) * n // 10] + 50 for n in (4, 5, 6))
        names = (
            name,
            self.write(f"cut-{name}", data[:middle]),
            self.write(f"half-{name}", data[:middle].ljust(len(data), b"\0")),
            self.write(f"hole-{name}", data[:start].ljust(end, b"\0") + data[end:]),
            self.write(f"short-{name}", data[:start] + data[end:]),
        )
        whole, cut, half, hole, short = self.results(2, ANY_LEVEL, "--jobs=2", *names)

        self.assertEqual((whole["verdict"], whole["frames"]), ("pass", self.count(name)), whole)
        self.assertEqual((whole["frames"], whole["missing"], whole["damaged"]), (N_FRAMES, [], []))
        self.assertEqual("no length" in str(whole["not-known"]), not states_length)
        self.assertEqual([each["verdict"] for each in (half, hole, short)], 3 * ["error"])
        self.assertEqual(
            cut["verdict"] == "error" and "cut short" in cut["error"], states_length, cut
        )
        self.assertNotEqual(cut["verdict"], "pass")

        for found in (cut, half, hole) if states_length else (hole,):
            # Each promised frame is either measured or missing, and ffprobe decodes no fewer.
            self.assertAlmostEqual(
                found["frames"] + found["missing-time"] * RATE / SECOND, N_FRAMES, delta=1.01
            )
            # Reordering moves the start by a few frames, and the decoder may wait for a key picture.
            lost = N_FRAMES * (0.2 if found is hole else 0.5) / RATE
            self.assertAlmostEqual(
                found["missing"][0]["stream-time"] / SECOND, 0.96 if found is hole else 1.2, delta=0.2
            )
            self.assertTrue(lost - 0.05 < found["missing-time"] / SECOND < lost + 0.53, found)
        self.assertAlmostEqual(cut["frames"], self.count(cut["file"]), delta=2)

    def test_mp4(self):
        self.check("mp4", "h264 hevc av1 vp9 mpeg4")

    def test_quicktime(self):
        self.check("mov", "h264 prores dnxhr jpeg2000 mpeg2 mjpeg v210")

    def test_matroska(self):
        self.check("mkv", "h264-fields hevc av1 vp9 ffv1 prores")

    def test_mxf(self):
        self.check("mxf", "h264 mpeg2 dnxhr jpeg2000")

    def test_avi(self):
        self.check("avi", "h264 mpeg4 mjpeg ffv1 v210")

    def test_flv(self):
        self.check("flv", "h264")

    def test_transport_stream(self):
        self.check("ts", "h264 h264-fields hevc mpeg2", states_length=False)

    def test_programme_stream(self):
        self.check("mpg", "mpeg2", states_length=False)


class Whole(Clips):
    def assert_whole(self, name):
        found = self.result(0, ANY_LEVEL, name)
        self.assertEqual(found["frames"], self.count(name), name)
        return found

    def test_bare_streams(self):
        for codec, extension in ("h264", "h264"), ("hevc", "hevc"), ("mpeg2", "m2v"), ("av1", "ivf"):
            found = self.assert_whole(self.clip(codec, extension, sound=""))
            self.assertEqual(found["duration"], N_FRAMES * SECOND // RATE, extension)
            self.assertIn("no length", found["not-known"][0])

    def test_copies(self):
        source = self.clip("h264", "ts", "-output_ts_offset 36000 -c:a aac")
        for extension in "mkv", "mp4", "mov", "flv", "ts":
            for more in "", "-copyts":
                with self.subTest(extension=extension, more=more):
                    found = self.assert_whole(
                        self.ffmpeg(f"{more} -i {source} -c copy a.{extension}")
                    )
                    self.assertLess(found["stream-time"], SECOND / 10)
        self.assert_whole(self.ffmpeg(f"-i {source} -an -c copy a.avi"))

    def test_packets_without_a_picture(self):
        """VC-2 ends with one. The still pictures of MPEG-4 are as small, and are pictures."""
        self.assert_whole(self.grey(600, "-c:v vc2 a.ts"))
        found = self.assert_whole(self.grey(600, "-c:v mpeg4 -bf 2 a.avi", seconds=2, size="64x36"))
        self.assertEqual(found["duration"], 2 * SECOND)

    def test_timestamps_may_wrap(self):
        self.assert_whole(self.clip("h264", "ts", f"-output_ts_offset {2**33 / 90000 - 2.4}"))

    def test_trims(self):
        """HEVC's groups are open, so the first pictures of a trimmed copy refer to nothing."""
        for codec in "hevc", "h264", "mpeg2":
            source = self.clip(codec, "mov", "-x264-params open-gop=1:repeat-headers=1 -c:a aac")
            for extension in "mov", "mkv", "ts":
                with self.subTest(codec=codec, extension=extension):
                    self.assert_whole(self.ffmpeg(f"-ss 0.7 -i {source} -t 1 -c copy a.{extension}"))

    def test_a_file_that_was_written_to_a_pipe(self):
        for extension in "mkv", "avi":
            found = self.assert_whole(self.clip("mjpeg", extension, "-seekable 0"))
            self.assertIn("no length", found["not-known"][0])

    def test_a_variable_rate(self):
        uneven = "-vf \"select='mod(n,7)*mod(n,5)'\" -vsync vfr"
        for extension, more in ("mp4", ""), ("mp4", FRAGMENTS), ("mkv", ""), ("avi", ""), ("ts", ""):
            found = self.assert_whole(self.clip("h264", extension, f"{uneven} {more}", sound=""))
        self.assertIn("frame rate varies", found["not-known"][0])

    def test_a_camera_s_skipped_frame_in_a_transport_stream(self):
        name = self.clip("h264", "ts", "-vf \"select='not(eq(n,25))'\" -vsync vfr")
        self.assertIn("skip 0.04 s", self.assert_whole(name)["warnings"][0])

    def test_real_clips_in_other_containers(self):
        for clip in "hlg10-color-test.mp4", "hdr10-video-with-sdr-container.mp4":
            for extension in "ts", "mkv", "mov", "hevc":
                name = self.ffmpeg(f"-i {harness.media(f'media/{clip}')} -an -c copy a.{extension}")
                found = self.result(1, name)
                self.assertEqual((found["frames"], found["damaged-frames"]), (self.count(name), 0))
                self.assertNotIn("damage", found["failed"])

    def test_a_recording_starts_anywhere(self):
        for codec in "h264", "hevc", "mpeg2":
            name = self.clip(codec, "ts", sound="")
            found = self.result(
                0, ANY_LEVEL, self.write("a.ts", self.read(name)[self.positions(name)[5] :])
            )
            self.assertAlmostEqual(found["frames"], N_FRAMES - GROUP, delta=1)
            self.assertRegex(found["warnings"][0], r"first 0\.\d\d s cannot be decoded")


class Damaged(Clips):
    def test_a_pause_in_a_transport_stream_is_a_hole(self):
        name = self.clip("h264", "ts", "-vf \"select='not(between(n,25,34))'\" -vsync vfr")
        self.assert_missing(self.result(2, name), 1.0, 1.4)

    def test_a_damaged_start_is_not_taken_for_a_recording_s(self):
        for codec in "h264", "hevc", "mpeg2":
            name = self.clip(codec, "ts", sound="")
            data, start = self.read(name), self.positions(name)[0]
            for first in 1, 5:
                lost = data[: start + first * 188] + data[start + (first + 3) * 188 :]
                done = subprocess.run(
                    [PROGRAM, ANY_LEVEL, self.write("a.ts", lost)],
                    cwd=self.folder,
                    capture_output=True,
                )
                self.assertIn(done.returncode, (1, 2), done.stdout)

    def test_one_lost_picture(self):
        for codec, extension in (
            ("prores", "mov"),
            ("v210", "mov"),
            ("mjpeg", "avi"),
            ("dnxhr", "mxf"),
        ):
            name = self.clip(codec, extension, sound="")
            data, positions = self.read(name), self.positions(name)
            for index in 0, 20, N_FRAMES - 1:
                with self.subTest(name=name, index=index):
                    size = int(self.probe(name, "packet=size")["packets"][index]["size"])
                    # In MXF, the position is that of the key and length before the picture.
                    start = positions[index] + (20 if extension == "mxf" else 0)
                    self.write(f"a-{name}", data[:start] + bytes(size) + data[start + size :])
                    self.assert_missing(self.result(2, f"a-{name}"), index / RATE, (index + 1) / RATE)

    def test_wrong_bytes_in_a_picture(self):
        for codec, extension in (
            ("hevc", "mp4"),
            ("h264", "mkv"),
            ("prores", "mov"),
            ("ffv1", "mkv"),
            ("mpeg2", "mxf"),
        ):
            with self.subTest(codec):
                name = self.clip(codec, extension, "-timecode 10:00:00:00 -bf 0")
                packet = self.probe(name, "packet=pos,size")["packets"][2 * GROUP]
                data, start = self.read(name), int(packet["pos"]) + int(packet["size"]) // 2
                self.write(name, data[:start] + bytes(200) + data[start + 200 :])
                found = self.result(1, ANY_LEVEL, name)
                self.assertEqual((found["failed"], found["damaged-frames"]), (["damage"], 1))
                self.assertEqual(found["damaged"][0]["timecode"], "10:00:00:24")
                self.run_check(0, f"{ANY_LEVEL},damage", name)

    def test_fragments(self):
        name = self.clip("hevc", "mp4", FRAGMENTS, sound="")
        data = self.read(name)
        starts = [at - 4 for at in range(len(data)) if data[at : at + 4] == b"moof"]
        self.assertIn("between two fragments", self.result(0, ANY_LEVEL, name)["not-known"][0])
        before, after = data[: starts[2]], data[starts[3] :]
        for filling in bytes(starts[3] - starts[2]), random.Random(1).randbytes(
            starts[3] - starts[2]
        ):
            found = self.result(2, self.write("a.mp4", before + filling + after))
            self.assertIn("give no pictures", found["error"])

        name = self.clip("h264", "mp4", f"{FRAGMENTS}+default_base_moof+skip_trailer", sound="")
        data = self.read(name)
        starts = [at - 4 for at in range(len(data)) if data[at : at + 4] == b"moof"]
        found = self.result(2, self.write("a.mp4", data[: starts[2]] + data[starts[3] :]))
        self.assert_missing(found, 2 * GROUP / RATE, 3 * GROUP / RATE)

    def test_joined_recordings(self):
        name = self.clip("h264", "ts", sound="")
        found = self.result(0, f"{ANY_LEVEL},damage", self.write("a.ts", 2 * self.read(name)))
        self.assertEqual((found["frames"], found["duration"]), (2 * N_FRAMES, 4.8 * SECOND))
        self.assertIn("go back at 0:00:02.4", found["warnings"][0])

    def test_the_text_and_the_report_say_where(self):
        name = self.clip("prores", "mov", "-timecode 10:00:00:00", sound="")
        data, positions = self.read(name), self.positions(name)
        self.write(name, data[: positions[25]].ljust(positions[35], b"\0") + data[positions[35] :])
        done = self.run_check(2, "--html", "r.html", name)
        for text in done.stderr, done.stdout, self.read("r.html").decode():
            self.assertRegex(
                text, r"0\.40 s.* from 0:00:01\.0 \(10:00:01:00\) to 0:00:01\.4 \(10:00:01:10\)"
            )

    def test_random_damage_never_hides_a_lost_picture(self):
        generator = random.Random(2408)
        for codec, extension in (
            ("hevc", "mp4"),
            ("h264", "mkv"),
            ("mpeg2", "mxf"),
            ("h264", "ts"),
            ("mpeg4", "avi"),
        ):
            name = self.clip(codec, extension)
            data, positions = self.read(name), self.positions(name)
            names = []
            for index in range(20):
                start, size = generator.randrange(
                    positions[1], positions[-2]
                ), 2 ** generator.randrange(15)
                filling = generator.choice((b"", bytes(size), generator.randbytes(size)))
                names.append(
                    self.write(f"{index}-{name}", data[:start] + filling + data[start + size :])
                )
            for found in self.results(2, ANY_LEVEL, "--jobs=2", *names):
                self.assertNotRegex(found["error"] or "", "crashed|memory|progress")
                if found["verdict"] == "pass":
                    self.assertEqual(found["frames"], N_FRAMES, found)


if __name__ == "__main__":
    os.environ["LC_ALL"] = "C"
    unittest.main(verbosity=2)
