# SPDX-License-Identifier: LGPL-2.1-or-later
"""gst-hdr-launch as a command: its arguments, its output, its end, and its state file."""

import json
import os
import pty
import re
import shutil
import signal
import subprocess
import unittest

from program import CHAIN, GREY, SMALL, SOURCE, TOOL, Case, run, sdr_nits, wait_for, write_lut


class Command(Case):
    def test_takes_words_as_gst_launch_does_and_summarizes_at_the_end(self) -> None:
        words = ["hdrbars", "num-buffers=10", "pattern=flat", "!", SMALL, "!", "hdrmeter"]
        done = run("-e", *words, "name=studio a", "!", "fakesink")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertRegex(done.stdout, r"Summary of studio a\n  frames +10\n  mean +203\.\d cd/m2")

    def test_a_signal_ends_the_stream_cleanly(self) -> None:
        self.need("matroskamux", "jpegenc")
        for how in (signal.SIGINT, signal.SIGTERM):
            file = self.folder / f"{how}.mkv"
            sink = f"video/x-raw,format=I420 ! jpegenc ! matroskamux ! filesink location={file}"
            program = self.start(CHAIN.replace("fakesink name=sink", sink))
            program.reading("sdr")
            self.assertEqual(program.stop(how), 0)
            self.assertEqual(re.findall("Summary of (.*)", program.output), ["hdr", "sdr"])
            # The muxer writes its index only at the end of the stream.
            self.assertIn(bytes.fromhex("1c53bb6b"), file.read_bytes()[1000:])

    def test_a_second_signal_stops_a_stream_that_will_not_end(self) -> None:
        stuck = "valve drop=true ! hdrmeter name=unreached ! fakesink async=false"
        program = self.start(f"{CHAIN} {GREY.replace('name=bars', '')} ! {stuck}")
        program.reading("sdr")
        program.process.send_signal(signal.SIGINT)
        wait_for(lambda: "Summary of sdr" in program.output)
        self.assertIsNone(program.process.poll())
        self.assertEqual(program.stop(), 0)
        self.assertEqual(re.findall("Summary of (.*)", program.output), ["hdr", "sdr"])

    def test_a_failure_gives_its_cause_and_the_summary_so_far(self) -> None:
        done = run(f"{GREY} ! hdrmeter name=m ! identity error-after=5 ! fakesink")
        self.assertEqual(done.returncode, 1)
        self.assertIn("Error from identity0", done.stderr)
        self.assertRegex(done.stdout, r"Summary of m\n  frames +5\n")

        done = run(f"{GREY} ! hdrlut location={self.folder}/none.cube ! fakesink")
        self.assertEqual(done.returncode, 1)
        self.assertIn("none.cube", done.stderr)

    def test_what_cannot_start_says_why(self) -> None:
        taken = self.start(CHAIN).port
        for arguments, cause in [
            (["--quiet"], "No pipeline"),
            (["hdrbarz ! fakesink"], "hdrbarz"),
            (["hdrbars colour=red ! fakesink"], "colour"),
            (["--listen", "studio:80", CHAIN], "numeric address"),
            (["--listen", "127.0.0.1:99999", CHAIN], "numeric address"),
            (["--listen", str(taken), CHAIN], "another address or port"),
            (["--lut-dir", str(self.folder / "none"), CHAIN], "--lut-dir"),
            (["--state", str(self.folder / "none/state.json"), CHAIN], "Cannot keep the state"),
            (["--loud"], "--loud"),
        ]:
            with self.subTest(arguments):
                done = run(*arguments)
                self.assertEqual(done.returncode, 2)
                self.assertIn(cause, done.stderr)

    def test_a_terminal_has_a_status_line_that_is_redrawn(self) -> None:
        ours, theirs = pty.openpty()
        line = f"{GREY} ! hdrmeter name=a\033[2Jb window=0 ! fakesink"
        with subprocess.Popen([TOOL, "--listen", "0", line], stdout=theirs) as process:
            os.close(theirs)
            seen = bytearray()

            def read_more() -> bytearray:
                seen.extend(os.read(ours, 4096))
                return seen

            try:
                status = rb"\r\033\[K0:00:\d\d \| a \[2Jb 203\.\d cd/m2 above \[range\] \|.* fps"
                wait_for(lambda: re.search(status, read_more()))
            finally:
                process.terminate()
        os.close(ours)
        self.assertIn(b"range alarm starts at 203.", seen)
        self.assertNotIn(b"\033[2J", seen)

    def test_verbose_and_messages(self) -> None:
        done = run("-v", "-m", f"hdrbars num-buffers=10 ! {SMALL} ! hdrmeter name=m ! fakesink")
        self.assertRegex(done.stdout, r"m\.GstPad:sink: caps = video/x-raw")
        self.assertIn("Message from m (element): hdrmeter, mean=", done.stdout)

    def test_the_man_page_has_every_option(self) -> None:
        options = set(re.findall(r"--[a-z-]+", run("--help").stdout)) - {"--help-all"}
        man = (SOURCE / "programs/launch/gst-hdr-launch.1").read_text().replace("\\-", "-")
        self.assertIn("--listen", options)
        self.assertEqual(options - set(re.findall(r"--[a-z-]+", man)), set())


class State(Case):
    def setUp(self) -> None:
        super().setUp()
        (self.folder / "kept").mkdir()
        self.file = self.folder / "kept/state.json"
        self.option = f"--state={self.file}"

    def kept(self) -> dict[str, object]:
        elements = json.loads(self.file.read_text())["elements"]
        return {name: entry["properties"] for name, entry in elements.items()}

    def test_what_was_set_outlives_a_kill_and_acts_from_the_first_frame(self) -> None:
        program = self.start(self.option, CHAIN)
        program.ask("POST", "/api/elements/map/preset", {"name": "sdr-web"})
        program.patch("map", {"sdr-white": 85})
        program.patch("hdr", {"high": 300, "extended-high": 400})
        self.assertEqual(program.patch("map", {"sdr-white": 5}).status, 400)
        program.stop(signal.SIGKILL)
        self.assertEqual(self.kept()["hdr"], {"high": 300, "extended-high": 400})

        program = self.start(self.option, CHAIN.replace("target=sdr", "target=sdr sdr-white=99"))
        self.assertAlmostEqual(program.reading("sdr")["max-fall"], sdr_nits(85), delta=0.3)
        self.assertEqual(program.element("map")["properties"]["sdr-peak"], 100)

    def test_the_file_is_replaced_and_never_rewritten(self) -> None:
        program = self.start(self.option, CHAIN)
        program.patch("map", {"sdr-white": 85})
        with self.file.open() as before:
            program.patch("map", {"sdr-white": 86})
            self.assertEqual(json.load(before)["elements"]["map"]["properties"], {"sdr-white": 85})
        self.assertEqual(self.kept(), {"map": {"sdr-white": 86}})
        self.assertEqual(os.listdir(self.file.parent), ["state.json"])

    def test_what_no_longer_fits_is_reported_and_kept_and_the_rest_restored(self) -> None:
        write_lut(self.folder / "a.cube", 1)
        write_lut(self.folder / "b.cube", 0.5)
        lut = f"{GREY} ! hdrlut name=lut location={self.folder}/a.cube ! fakesink"
        program = self.start(self.option, f"--lut-dir={self.folder}", lut)
        program.patch("lut", {"location": "b.cube", "interpolation": "trilinear"})
        program.patch("bars", {"level": 50})
        program.stop()

        (self.folder / "b.cube").unlink()
        program = self.start(self.option, f"--lut-dir={self.folder}", lut.replace("=bars", "=new"))
        properties = program.element("lut")["properties"]
        self.assertEqual(
            [properties["location"], properties["interpolation"]], ["a.cube", "trilinear"]
        )
        wait_for(lambda: 'Not restored from the state file: "location"' in program.output)
        program.patch("new", {"level": 40})
        self.assertEqual(self.kept()["bars"], {"level": 50})

    def test_settings_that_are_an_error_at_the_start_follow_on_air(self) -> None:
        line = f"{GREY} ! hdrtranscode name=t target=pq ! hdrmeter name=m ! fakesink"
        program = self.start(self.option, line)
        program.reading("m")
        self.assertEqual(program.patch("bars", {"signal": "sdr", "level": 100}).status, 200)
        program.stop()

        program = self.start(self.option, line, port=program.port)
        wait_for(lambda: program.output.count(program.url) == 2, "to start again")
        wait_for(lambda: program.element("bars")["properties"]["level"] == 100)
        wait_for(lambda: "Warning from t: The input is SDR" in program.output)
        program.wait_for_mean("m", 203)

    def test_another_file_is_left_alone(self) -> None:
        for text in ("{", "[]", '{"elements": {}}', "notes\n"):
            self.file.write_text(text)
            done = run(self.option, CHAIN)
            self.assertEqual((done.returncode, self.file.read_text()), (2, text))
            self.assertIn("is not a state file", done.stderr)

    def test_a_lost_disk_costs_a_warning_and_no_change(self) -> None:
        program = self.start(self.option, CHAIN)
        shutil.rmtree(self.file.parent)
        self.assertEqual(program.patch("map", {"sdr-white": 85}).status, 200)
        wait_for(lambda: "a restart would lose it" in program.output)
        self.assertEqual(program.metric("state_saved"), 0)

        self.file.parent.mkdir()
        program.patch("bars", {"level": 50})
        self.assertEqual(self.kept(), {"map": {"sdr-white": 85}, "bars": {"level": 50}})
        self.assertEqual(program.metric("state_saved"), 1)


if __name__ == "__main__":
    unittest.main()
