# SPDX-License-Identifier: LGPL-2.1-or-later
"""gst-hdr-check on files that ffmpeg has encoded."""

import base64
import os
import pty
import re
import struct
import subprocess
import unittest
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

import numpy as np

import harness
from checking import BLACK, HLG_26, HLG_203, PQ_26, PQ_203, PROGRAM, RATE, SECOND, Case, flat

# After the harness, which chooses the version.
from gi.repository import Gst


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.tags: list[tuple[str, dict[str, str | None]]] = []
        self.text = ""
        self.feed(path.read_text())

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data: str) -> None:
        self.text += data

    def values(self, tag: str, attribute: str) -> list[str]:
        return [found.get(attribute) or "" for name, found in self.tags if name == tag]


class Check(Case):
    def test_a_good_file_passes(self) -> None:
        name = self.encode("good.mp4", flat((HLG_26, 4)))
        found = self.result(0, name)
        expected: dict[str, Any] = {"file": name, "verdict": "pass"}
        expected |= {"signal": "hlg", "signal-source": "tags"}
        expected |= {"frames": 100, "time-normal": 4 * SECOND, "alarms": [], "warnings": []}
        self.assertEqual({key: found[key] for key in expected}, expected)
        self.assertAlmostEqual(found["long-term"], 26, delta=0.3)

        done = self.run_check(0, name)
        self.assertEqual(done.stderr, "")
        for words in "good.mp4: PASS", "from the file's tags", "within BT.2408's", "100.0%  normal":
            self.assertIn(words, done.stdout)

    @unittest.skipUnless(harness.has_element("hdrparse"), "this build has no hdrparse")
    def test_the_bitstream_gives_the_signal(self) -> None:
        luma = flat((HLG_26, 1))
        dvb = self.encode("dvb.ts", luma, "hlg", "transfer=14:atc-sei=18")
        copy = f"ffmpeg -v error -i {self.encode('a.ts', luma)} -c copy -color_trc bt709 b.mp4"
        subprocess.run(copy.split(), cwd=self.folder, check=True)
        for name, n_warnings in (dvb, 0), ("b.mp4", 1):
            found = self.result(0, name)
            self.assertEqual((found["signal"], len(found["warnings"])), ("hlg", n_warnings), found)
            self.assertAlmostEqual(found["long-term"], 26, delta=0.3)

    def test_limits_are_options(self) -> None:
        name = self.encode("a.mkv", flat((HLG_26, 1), (BLACK, 1), (HLG_26, 1)))
        self.assertEqual(self.result(0, name)["failed"], [])
        for words, failed in (
            ("--high 10", "mean"),
            ("--low=20", "mean"),
            ("--peak-limit 20", "peak"),
            ("--fall-limit 20", "fall"),
            ("--black-duration 0.5", "black"),
        ):
            self.assertEqual(self.result(1, *words.split(), name)["failed"], [failed], words)
            self.run_check(0, *words.split(), "--allow", f"jump,{failed}", name)

    def test_a_variable_rate_reads_like_its_copy(self) -> None:
        luma = flat((HLG_26, 1), (BLACK, 8), (HLG_26, 1))
        hold = ("-vf", "select='not(between(t,1.01,8.99))'", "-vsync", "vfr")
        for kind in "mp4", "mkv":
            names = self.encode(f"a.{kind}", luma), self.encode(f"b.{kind}", luma, "hlg", "", *hold)
            copy, found = self.results(1, "--black-duration", "2", *names)
            self.assertIn("black", found["failed"])
            self.assertEqual(found, {**copy, "file": names[1], "frames": 51})

    def test_each_alarm_has_its_time(self) -> None:
        luma = flat((HLG_26, 8))
        luma[2 * RATE : 3 * RATE, 20:40, 20:40] = 1010
        name = self.encode("a.mp4", luma)
        (alarm,) = self.result(1, name)["alarms"]
        self.assertEqual((alarm["kind"], alarm["stream-time"]), ("r103", 2 * SECOND))
        self.assertAlmostEqual(alarm["end-time"] / SECOND, 3.5, delta=0.1)
        self.assertRegex(self.run_check(1, name).stdout, "0:00:02.0 r103 .* until 0:00:03.5")

    def test_alarms_give_the_timecode(self) -> None:
        luma = flat((HLG_26, 4))
        luma[2 * RATE : 3 * RATE, 20:40, 20:40] = 1010
        source = self.encode("a.mkv", luma)
        for words, start, end in (
            ("-c copy -timecode 10:00:00:00 b.mov", "10:00:02:00", "10:00:03:12"),
            ("-c copy -timecode 23:59:59:00 b.mkv", "00:00:01:00", "00:00:02:12"),
            ("-c:v libopenjpeg -timecode 09:59:58:05 b.mxf", "10:00:00:05", "10:00:01:17"),
            ("-c:v mpeg2video -q:v 1 -timecode 01:00:00:00 b.ts", "01:00:02:00", "01:00:03:12"),
            ("-r 30000/1001 -c:v v210 -timecode 00:00:59;00 b.mov", "00:01:01;02", "00:01:02;16"),
        ):
            with self.subTest(words):
                name = self.ffmpeg(f"-i {source} {words}")
                (alarm,) = self.result(1, name)["alarms"]
                self.assertEqual((alarm["timecode"], alarm["end-timecode"]), (start, end))
                self.assertRegex(self.run_check(1, name).stdout, rf"\({start}\) r103 .* \({end}\)")
        self.assertNotIn("timecode", self.result(1, source)["alarms"][0])

    def test_timecode_in_the_bitstream(self) -> None:
        luma = flat((HLG_26, 2))
        luma[RATE:, 20:40, 20:40] = 1010
        data = self.read(self.encode("a.hevc", luma))
        # H.265 D.2.27: one full timestamp of 4 frames, 3 seconds, 2 minutes and 10 hours.
        bits = f"01 1 0 00000 1 0 0 {4:09b} {3:06b} {2:06b} {10:05b} 00000 10000".replace(" ", "")
        message = b"\0\0\1\x4e\x01\x88\x06" + int(bits, 2).to_bytes(6, "big") + b"\x80"
        start = data.index(b"\0\0\1\x28\x01")
        found = self.result(1, self.write("b.hevc", data[:start] + message + data[start:]))
        self.assertEqual(found["timecode"], "10:02:03:04")
        self.assertEqual(found["alarms"][0]["timecode"], "10:02:04:04")

    def test_figures_have_units_and_failures_have_names(self) -> None:
        luma = flat((BLACK, 1), (PQ_203, 4), *10 * [(300, 0.08), (700, 0.08)])
        luma[2 * RATE : 3 * RATE, :9, :64] = 1010
        name = self.encode("a.mp4", luma, "pq", "max-cll=100,80")
        limits = "--peak-limit 300 --fall-limit 300 --black-duration 0.5 --freeze-duration 0.5"
        text = self.run_check(1, *limits.split(), name).stdout
        for pattern in (
            r"FAIL: mean too bright \([\d.]+ cd/m2, above 80 cd/m2\)",
            r"brighter than it declares \(MaxCLL \d+ cd/m2, over 100 cd/m2; MaxFALL",
            r"1 r103 alarm \(signal outside",
            r"r103 alarm starts with \d\.\d% of the picture",
            r"flash alarm starts with [\d.]+% of the screen",
            r"black alarm starts after 0.5 s",
            r"freeze alarm starts after 0.5 s",
            r"range of 5 to 80 cd/m2",
            r"100 cd/m2 declared",
            *(rf"{kind} alarm starts at [\d.]+ cd/m2" for kind in ("range", "peak", "fall")),
        ):
            self.assertRegex(text, pattern)

    def test_flashing_is_a_share_of_the_screen(self) -> None:
        luma = flat((BLACK, 2))
        luma[:, :, 44:84] = HLG_26
        luma[np.arange(len(luma)) % 4 < 2, :29, 44:84] = 570
        found = self.result(0, self.encode("a.mp4", luma))
        self.assertEqual(found["active-area"], "44,0,40,72")
        self.assertAlmostEqual(found["max-flash-area"], 100 * 29 * 40 / (128 * 72), delta=0.3)

    def test_flashing_fails(self) -> None:
        name = self.encode("a.ts", flat(*10 * [(300, 0.08), (570, 0.08)]))
        self.assertEqual(self.result(1, name)["failed"], ["flash"])
        self.run_check(0, "--flash=false", name)

    def test_bars_are_left_out(self) -> None:
        luma = flat((HLG_26, 6))
        luma[:, :10] = luma[:, -10:] = BLACK
        name = self.encode("a.mp4", luma)
        self.assertEqual(self.result(0, name)["active-area"], "0,10,128,52")
        self.assertAlmostEqual(self.result(0, name)["max-fall"], 26, delta=0.3)
        whole = self.result(0, "--active-area", "full", name)
        self.assertAlmostEqual(whole["max-fall"], 26 * 52 / 72, delta=0.3)

    def test_declared_light_levels(self) -> None:
        luma = flat((PQ_26, 1))
        luma[:, :18] = PQ_203
        honest = self.encode("honest.mp4", luma, "pq", "max-cll=1000,400")
        understated = self.encode("understated.mp4", luma, "pq", "max-cll=100,80")
        first, second = self.results(1, honest, understated)
        self.assertEqual((first["verdict"], first["declared-max-cll"]), ("pass", 1000))
        self.assertEqual((second["failed"], second["declared-max-fall"]), (["light-level"], 80))
        self.assertEqual(first["content-light-level"], "204:70")
        self.assertIn("max-cll=204,70", self.run_check(0, honest).stdout)

    def test_how_the_signal_was_known(self) -> None:
        name = self.encode("bare.mp4", flat((HLG_203, 0.2)), None)
        guessed, told = self.result(0, name), self.result(1, "--input", "hlg", name)
        self.assertEqual((guessed["signal"], guessed["signal-source"]), ("sdr", "guess"))
        self.assertIn("The option is --input.", guessed["warnings"][0])
        self.assertEqual((told["signal"], told["signal-source"]), ("hlg", "option"))
        self.assertAlmostEqual(told["long-term"], 203, delta=0.5)

    def test_a_change_of_signal_is_warned_of(self) -> None:
        names = self.encode("a.ts", flat((HLG_26, 1))), self.encode("b.ts", flat((PQ_26, 1)), "pq")
        # Remuxed, because bytes that are merely joined break the packets' continuity.
        (self.folder / "parts.txt").write_text("".join(f"file {name}\n" for name in names))
        join = "ffmpeg -v error -f concat -i parts.txt -c copy both.ts"
        subprocess.run(join.split(), cwd=self.folder, check=True)
        found = self.result(0, "both.ts")
        self.assertEqual(found["signal"], "hlg")
        self.assertIn("The tags change", " ".join(found["warnings"]))

    def test_unreadable_files_do_not_stop_the_rest(self) -> None:
        luma = flat((HLG_26, 4))
        luma += np.random.default_rng(1).integers(0, 4, luma.shape, np.uint16)
        whole = (self.folder / self.encode("whole.mkv", luma)).read_bytes()
        unfinished = (self.folder / self.encode("whole.mp4", luma)).read_bytes()[:-3000]
        (self.folder / "cut.mkv").write_bytes(whole[: len(whole) // 2])
        (self.folder / "cut.mp4").write_bytes(unfinished)
        (self.folder / "empty.mp4").touch()
        sound = "ffmpeg -v error -f lavfi -i sine=d=0.1 sound.wav"
        subprocess.run(sound.split(), cwd=self.folder, check=True)
        causes = {
            "missing.mp4": "No such file",
            ".": "folder",
            "empty.mp4": "empty",
            "sound.wav": "no video",
            "cut.mkv": "cut short",
            "cut.mp4": "cut short",
        }
        *bad, good = self.results(2, *causes, "whole.mkv")
        for found, cause in zip(bad, causes.values(), strict=True):
            self.assertEqual(found["verdict"], "error")
            self.assertIn(cause, found["error"])
        self.assertEqual(good["verdict"], "pass")
        self.assertIn("missing.mp4: ERROR: No such file", self.run_check(2, "missing.mp4").stderr)

    def test_sound_may_outlast_the_pictures(self) -> None:
        sound = ["-f", "lavfi", "-i", "sine=d=4"]
        self.run_check(0, self.encode("a.mp4", flat((HLG_26, 2)), "hlg", "", *sound))

    def test_wrong_commands(self) -> None:
        name = self.encode("a.mp4", flat((HLG_26, 0.2)))
        before = (self.folder / name).read_bytes()
        for words, advice in (
            ("", "No file"),
            ("--input hdr a.mp4", "sdr-2020, hlg, pq"),
            ("--high 1,5 a.mp4", "a number from 0"),
            ("--low 90 a.mp4", '"low" is above "high"'),
            ("--window 3000000000 a.mp4", "seconds"),
            ("--jobs 0 a.mp4", "from 1 to 256"),
            ("--timeout -1 a.mp4", "in seconds"),
            ("--allow bright a.mp4", "too-bright"),
            ("--html no/report.html a.mp4", "cannot write"),
            ("--html a.mp4 a.mp4", "not a web page"),
        ):
            self.assertIn(advice, self.run_check(2, *words.split()).stderr)
        self.assertEqual((self.folder / name).read_bytes(), before)

    def test_the_help_gives_the_meter_s_own_defaults(self) -> None:
        meter = Gst.ElementFactory.make("hdrmeter")
        usage = self.run_check(0, "--help").stdout
        defaults = re.findall(r"^  --([\w-]+)=(\S+) .*\(([\d.]+)\)$", usage, re.MULTILINE)
        self.assertGreater(len(defaults), 5)
        for name, unit, number in defaults:
            scale = SECOND if unit == "SECONDS" else 1
            self.assertEqual(float(number) * scale, meter.get_property(name), name)

    def test_every_option_is_in_the_man_page(self) -> None:
        page = (Path(__file__).parents[2] / "programs/check/gst-hdr-check.1").read_text()
        options = re.findall(r"^  (--[\w-]+)", self.run_check(0, "--help").stdout, re.MULTILINE)
        self.assertIn("--peak-limit", options)
        for option in options:
            if not option.startswith("--help"):
                self.assertIn(option.replace("-", r"\-"), page)

    @unittest.skipUnless(harness.has_element("hdrscale"), "built without zimg")
    def test_report(self) -> None:
        name = self.encode("<b onclick='x'>&\x1b.mp4", flat((HLG_26, 2), (HLG_203, 1), (HLG_26, 2)))
        self.assertNotIn("\x1b", self.run_check(2, "--html", "r.html", name, "missing").stdout)
        page = Page(self.folder / "r.html")
        self.assertIn("<b onclick='x'>& .mp4", page.text)
        self.assertIn("No such file", page.text)
        self.assertRegex(page.text, r"0:00:02.0Brightest frame: 203\.\d cd/m²")
        for tag, attributes in page.tags:
            self.assertNotIn(tag, ("script", "link"))
            self.assertNotIn("onclick", attributes)

        # The brightest frame is graphics white, at 95% in SDR, and the darkest is a mid grey.
        greys = []
        for source in page.values("img", "src"):
            self.assertRegex(source, "^data:image/")
            command = "ffmpeg -v error -i - -pix_fmt gray -f rawvideo -".split()
            picture = base64.b64decode(source.partition(",")[2])
            greys.append(subprocess.check_output(command, input=picture)[0])
        np.testing.assert_allclose(greys, [242, 107], atol=4)

        # Five powers of ten fill 250 units, from 24 down.
        mean = page.values("path", "d")[page.values("path", "class").index("mean")]
        heights = {float(y) for y in re.findall(r" ([\d.]+)H", mean)}
        np.testing.assert_allclose(sorted(heights), 224 - 50 * np.log10([203, 26]), atol=0.3)

    @unittest.skipUnless(harness.has_element("hdrscale"), "built without zimg")
    def test_a_still_has_the_shape_that_a_player_shows(self) -> None:
        grey = flat((HLG_26, 0.2))
        wide = self.encode("wide.mp4", grey, "hlg", "", "-vf", "setsar=2")
        turn = f"ffmpeg -v error -i {self.encode('a.mp4', grey)} -c copy -movflags +faststart b.mp4"
        subprocess.run(turn.split(), cwd=self.folder, check=True)
        # The track's matrix follows the movie's. This one is a quarter turn.
        upright, turned = (
            struct.pack(">9i", *(65536 * n for n in (a, b, 0, -b, a, 0, 0, 0, 16384)))
            for a, b in ((1, 0), (0, 1))
        )
        before, _, after = (self.folder / "b.mp4").read_bytes().rpartition(upright)
        (self.folder / "turned.mp4").write_bytes(before + turned + after)

        self.run_check(0, "--html", "r.html", wide, "turned.mp4")
        command = "ffprobe -v error -show_entries stream=width,height -of csv=p=0 -".split()
        sizes = [
            subprocess.check_output(command, input=base64.b64decode(source.partition(",")[2]))
            for source in Page(self.folder / "r.html").values("img", "src")
        ]
        self.assertEqual([size.strip() for size in sizes], [b"640,180", b"360,640"])

    def test_progress_shows_on_a_terminal(self) -> None:
        """The file comes through a pipe that stays open until some progress has been shown."""
        data = (self.folder / self.encode("a.ts", flat((HLG_26, 1)))).read_bytes()
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        command = [str(PROGRAM), "/dev/stdin"]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=terminal) as process:
            os.close(terminal)
            self.assertRegex(os.read(screen, 100), rb"\r.*0:00:00.0 stdin")
            self.assertIn(b"PASS", process.communicate(data, timeout=300)[0])

    def test_real_clips(self) -> None:
        names = "hlg10-color-test.mp4", "hdr10-video-with-sdr-container.mp4"
        hlg, pq = self.results(1, *(str(harness.media(f"media/{name}")) for name in names))
        self.assertEqual((hlg["signal"], hlg["failed"]), ("hlg", ["mean"]))
        self.assertEqual((pq["signal"], pq["declared-max-cll"]), ("pq", 1000))
        self.assertIn("light-level", pq["failed"])


if __name__ == "__main__":
    os.environ["LC_ALL"] = "C"
    unittest.main(verbosity=2)
