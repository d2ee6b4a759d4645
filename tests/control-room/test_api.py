# SPDX-License-Identifier: LGPL-2.1-or-later
"""The JSON API and the events of gst-hdr-launch."""

import http.client
import re
import shutil
import subprocess
import unittest
from typing import Any

from program import (
    CHAIN,
    GREY,
    PATIENCE,
    SMALL,
    SOURCE,
    Case,
    Program,
    next_event,
    path_of,
    sdr_nits,
    wait_for,
)


class Elements(Case):
    def test_a_panel_that_reuses_its_connection_loses_no_request(self) -> None:
        program = self.start(CHAIN)
        panel = http.client.HTTPConnection("127.0.0.1", program.port, timeout=PATIENCE)
        self.addCleanup(panel.close)
        for white, status in (85, 200), (5, 400), (86, 200), (87, 200):
            panel.request("PATCH", path_of("map"), f'{{"sdr-white": {white}}}')
            with panel.getresponse() as response:
                response.read()
                self.assertEqual(response.status, status)
        self.assertEqual(program.element("map")["properties"]["sdr-white"], 87)

    def test_lists_our_elements_in_order_with_what_a_panel_needs(self) -> None:
        program = self.start(CHAIN)
        program.wait_for_mean("hdr", 203)
        elements = program.ask("GET", "/api/elements").json["elements"]
        self.assertEqual([each["name"] for each in elements], ["bars", "hdr", "map", "sdr"])

        converter = elements[2]
        self.assertEqual(converter["properties"]["target"], "sdr")
        self.assertEqual(converter["properties"].keys(), converter["controls"].keys())
        white = converter["controls"]["sdr-white"]
        self.assertEqual((white["minimum"], white["maximum"], white["default"]), (80, 100, 95))
        self.assertIn("bt2446a", converter["controls"]["method"]["values"])
        self.assertEqual(converter["presets"]["sdr-web"]["properties"]["sdr-white"], 90)
        self.assertRegex(converter["status"]["conversion"], "HLG.* to SDR")
        self.assertEqual(converter["status"]["input-caps"]["colorimetry"], "bt2100-hlg")

    def test_the_status_says_how_the_input_is_read(self) -> None:
        program = self.start(CHAIN)
        program.reading("hdr")
        expected = {"signal": "hlg", "guessed": False, "description": "HLG BT.2020 narrow"}
        expected |= {"width": 320, "height": 180, "depth": 10, "interlaced": False}
        expected |= {"max-cll": 0, "max-fall": 0}
        self.assertEqual(program.element("hdr")["status"]["input-status"], expected)
        program.patch("hdr", {"input": "slog3"})
        wait_for(lambda: program.element("hdr")["status"]["input-status"]["signal"] == "slog3")

    def test_each_class_s_properties_are_offered_in_its_group(self) -> None:
        program = self.start(f"pluge name=pluge is-live=true ! {SMALL} ! hdrmap name=map ! fakesink")
        controls = program.element("map")["controls"]
        groups = [controls[name]["group"] for name in ("input-range", "dither", "method")]
        self.assertEqual(groups, ["input", "output", "main"])
        self.assertIn("signal", program.element("pluge")["controls"])

    def test_finds_elements_that_come_late_or_share_a_name(self) -> None:
        self.need("hdrpngenc", "playbin")
        twins = f"( {GREY} ! hdrmeter name=m ! fakesink ) " * 2
        elements = self.start(twins).ask("GET", "/api/elements").json["elements"]
        self.assertEqual([each["name"] for each in elements], ["bars", "m", "bars-2", "m-2"])

        still = self.folder / "grey.png"
        write = f"{GREY} ! hdrpngenc snapshot=true ! filesink location={still}"
        subprocess.run(["gst-launch-1.0", "-q", *write.split()], check=True)
        sink = "imagefreeze ! hdrmeter name=late ! fakesink sync=true"
        self.start("playbin", f"uri={still.as_uri()}", f"video-sink={sink}").reading("late")

    def test_a_patch_reaches_the_picture(self) -> None:
        program = self.start(CHAIN)
        program.wait_for_mean("sdr", sdr_nits(95))
        reply = program.patch("map", {"sdr-white": 82.5, "gamut": "desaturate", "expand": True})
        self.assertEqual((reply.status, reply.json["properties"]["sdr-white"]), (200, 82.5))
        program.wait_for_mean("sdr", sdr_nits(82.5))

    def test_what_is_read_can_be_written_back(self) -> None:
        program = self.start(CHAIN.replace("! hdrmap", "! hdrtranscode gain=0.01 ! hdrmap"))
        program.reading("sdr")
        for element in program.ask("GET", "/api/elements").json["elements"]:
            reply = program.patch(element["name"], element["properties"])
            self.assertEqual(reply.json.get("properties"), element["properties"], reply.body)

    def test_one_bad_value_refuses_all_and_lists_the_valid_ones(self) -> None:
        program = self.start(CHAIN)
        program.reading("sdr")
        before = program.element("map")
        choices = before["controls"]["highlights"]["values"]
        cases: list[tuple[str, Any, Any]] = [
            ("highlights", "roll-off", choices),
            ("highlights", 1, choices),
            ("sdr-peak", 120, {"minimum": 100, "maximum": 109}),
            ("sdr-peak", "105", {"minimum": 100, "maximum": 109}),
            ("sdr-peak", None, {"minimum": 100, "maximum": 109}),
            ("sdr-peak", [105], {"minimum": 100, "maximum": 109}),
            ("n-threads", 1.5, {"minimum": 0, "maximum": 2**31 - 1}),
            ("n-threads", 2**64 + 1, {"minimum": 0, "maximum": 2**31 - 1}),
            ("expand", 1, [True, False]),
            ("sdr-whyte", 90, list(before["properties"])),
            ("input-primaries", "x" * 256, None),
            ("backend", "c", None),
        ]
        for name, value, valid in cases:
            with self.subTest(name=name, value=value):
                reply = program.patch("map", {"sdr-white": 85, name: value, "gamut": "desaturate"})
                self.assertEqual((reply.status, reply.json["property"]), (400, name))
                self.assertIn(name, reply.json["error"])
                self.assertEqual(reply.json.get("valid"), valid)
        self.assertEqual(program.element("map")["properties"], before["properties"])
        self.assertIn("launch line", program.patch("bars", {"is-live": False}).json["error"])

    def test_values_that_cannot_work_together_are_refused(self) -> None:
        program = self.start(
            CHAIN.replace("! fakesink", "! video/x-raw,colorimetry=bt709 ! fakesink")
        )
        program.reading("sdr")
        cases: list[tuple[str, dict[str, Any], str]] = [
            ("hdr", {"low": 100, "jump-ratio": 4}, '"low" is above "high"'),
            ("map", {"input-primaries": "purple", "sdr-white": 85}, "purple"),
            ("map", {"target": "pq", "sdr-white": 85}, "(?i)pq"),
        ]
        for name, values, reason in cases:
            with self.subTest(values):
                before = program.element(name)["properties"]
                reply = program.patch(name, values)
                self.assertEqual(reply.status, 409)
                self.assertRegex(reply.json["error"], reason)
                self.assertEqual(program.element(name)["properties"], before)
        self.assertEqual(program.patch("hdr", {"low": 100, "high": 150}).status, 200)

    def test_a_body_must_be_an_object(self) -> None:
        program = self.start(CHAIN)
        for body in (b"", b"sdr-white=90", b"[]", b'{"sdr-white": ', b'{"\xff": 1}', b"[" * 16000):
            reply = program.ask("PATCH", path_of("map"), body)
            self.assertEqual(reply.status, 400, body)
            self.assertIn("JSON object", reply.json["error"])

    def test_wrong_paths_and_methods(self) -> None:
        program = self.start(CHAIN)
        self.assertEqual(program.element("nobody")["valid"], ["bars", "hdr", "map", "sdr"])
        reply = program.ask("PUT", path_of("map"), {})
        self.assertEqual((reply.status, reply.headers["Allow"]), (405, "GET, PATCH"))
        self.assertEqual(program.ask("GET", path_of("hdr", "/reset")).status, 405)
        for path in ("/api", "/none.js", "/..%2fpage%2fmain.js", path_of("map", "/picture")):
            self.assertEqual(program.ask("GET", path).status, 404, path)

    def test_presets(self) -> None:
        program = self.start(CHAIN)
        reply = program.ask("POST", path_of("map", "/preset"), {"name": "sdr-web"})
        self.assertEqual(reply.json["properties"]["sdr-peak"], 100)
        program.wait_for_mean("sdr", sdr_nits(90))
        reply = program.ask("POST", path_of("map", "/preset"), {"name": "vivid"})
        self.assertEqual(reply.status, 400)
        self.assertIn("sdr-web", reply.json["valid"])

    def test_reset_starts_a_new_programme(self) -> None:
        program = self.start(CHAIN)
        program.reading("hdr")
        program.patch("bars", {"level": 50})
        program.wait_for_mean("hdr", 50.7)
        events = program.events()
        self.assertEqual(program.ask("POST", path_of("hdr", "/reset")).status, 200)
        self.assertAlmostEqual(
            next_event(events, "summary", element="hdr")["max-cll"], 203, delta=1
        )
        wait_for(lambda: program.reading("hdr")["max-cll"] < 51)
        self.assertEqual(program.ask("POST", path_of("map", "/reset")).status, 404)

    def test_a_keyer_s_pads_have_properties_that_are_kept(self) -> None:
        white = "videotestsrc is-live=true pattern=white ! video/x-raw,format=RGBA,height=180"
        line = (
            f"{GREY} ! hdrkeyer name=key ! hdrmeter name=m ! fakesink {white} ! key.sink_1"
        ).replace("level=75", "level=50")
        state = f"--state={self.folder}/state.json"
        program = self.start(state, line)
        program.wait_for_mean("m", 203)
        self.assertEqual(program.element("key")["controls"]["sink_1::xpos"]["group"], "sink_1")
        self.assertEqual(program.patch("key", {"sink_1::xpos": 9, "sink_2::xpos": 9}).status, 400)
        reply = program.patch("key", {"sink_1::xpos": 160, "sink_1::zorder": 5})
        self.assertEqual(reply.status, 200)
        program.wait_for_mean("m", (203 + 50.7) / 2)
        program.stop()
        self.start(state, line).wait_for_mean("m", (203 + 50.7) / 2)

    def test_says_whether_an_element_keeps_up(self) -> None:
        def verdict(program: Program) -> Any:
            return program.element("map")["status"]["pace"]["verdict"]

        slow = self.start(CHAIN.replace("fakesink", "identity sleep-time=100000 ! fakesink"))
        idle = self.start(CHAIN.replace("! hdrmap", "! valve drop=true ! hdrmap"))
        quick = self.start(CHAIN)
        wait_for(lambda: verdict(slow) == "behind")
        wait_for(lambda: verdict(quick) == "keeping-up")
        self.assertGreater(quick.element("map")["status"]["pace"]["frame-time"], 0)
        self.assertEqual(verdict(idle), "idle")

    def test_the_manual_s_commands_work(self) -> None:
        if not shutil.which("curl"):
            self.skipTest("there is no curl")
        manual = (SOURCE / "docs/control-room.md").read_text()
        line = re.findall(r"^gst-hdr-launch (hdrbars.*)", manual.replace("\\\n", ""), re.M)[0]
        program = self.start(
            line.replace("hdrbars is-live=true", f"hdrbars is-live=true ! {SMALL}")
        )
        program.reading("meter")
        commands = re.findall(r"^curl (?!-N).*\$room.*", manual, re.M)
        self.assertGreater(len(commands), 4)
        for command in commands:
            script = f"room={program.url[:-1]}; curl --noproxy 127.0.0.1 --fail {command[5:]}"
            done = subprocess.run(["sh", "-c", script], capture_output=True, cwd=self.folder)
            self.assertEqual(done.returncode, 22 if "refused" in command else 0, command)


class Events(Case):
    def test_readings_alarms_changes_and_the_end(self) -> None:
        self.need("timecodestamper")
        line = CHAIN.replace("level=75", "level=50").replace(
            "! hdrmeter", "! timecodestamper ! hdrmeter", 1
        )
        program = self.start(line)
        events = program.events()
        reading = next_event(events, "reading", element="hdr", zone="normal")
        self.assertAlmostEqual(reading["mean"], 50.7, delta=0.2)

        program.patch("bars", {"level": 100})
        while next_event(events, "properties", element="bars")["properties"]["level"] != 100:
            pass
        alarm = next_event(events, "alarm", element="hdr", kind="too-bright", active=True)
        self.assertRegex(alarm["timecode"], r"^00:00:\d\d:\d\d$")
        self.assertRegex(alarm["utc"], r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$")
        status = next_event(events, "status", state="playing")["elements"]["hdr"]
        self.assertIn("too-bright", status["alarms"])
        self.assertNotIn("jump", status["alarms"])

        history = program.ask("GET", path_of("hdr", "/history")).json
        self.assertIn(alarm, history["alarms"])
        self.assertAlmostEqual(history["points"][0]["lowest"], 50.7, delta=0.2)
        self.assertAlmostEqual(history["points"][-1]["highest"], 1000, delta=1)

        self.assertEqual(program.stop(), 0)
        names = [name for name, _ in events]
        self.assertEqual((names.count("summary"), names[-1]), (2, "end"))


class History(Case):
    def test_each_second_is_sent_once_and_is_the_point_that_is_kept(self) -> None:
        program = self.start(CHAIN.replace("level=75", "level=50"))
        program.reading("hdr")
        events = program.events()

        def next_point() -> Any:
            return next_event(events, "status")["elements"]["hdr"]["point"]

        wait_for(next_point)
        program.patch("bars", {"level": 75})
        sent = [next_point()]
        while sent[-1]["lowest"] < 200:
            sent.append(next_point())
        self.assertAlmostEqual(sent[-1]["peak"], 203, delta=1)
        self.assertAlmostEqual(sent[-1]["short-term"], 203, delta=1)

        kept = program.ask("GET", path_of("hdr", "/history")).json["points"]
        spreads = [[(p["lowest"], p["highest"]) for p in points] for points in (sent, kept)]
        self.assertIn(spreads[0], [spreads[1][i : i + len(sent)] for i in range(len(kept))])
        self.assertAlmostEqual(kept[0]["age"] - kept[1]["age"], 1)


class Pictures(Case):
    def setUp(self) -> None:
        super().setUp()
        self.need("hdrscale")

    def picture(self, program: Program) -> tuple[str, list[int]]:
        """Its size, and the green of the pixels a tenth of the way down and in the middle."""

        def fetch() -> bytes:
            reply = program.ask("GET", path_of("m", "/picture"))
            return reply.body if reply.status == 200 else b""

        if not shutil.which("convert"):
            self.skipTest("there is no ImageMagick")
        form = "%wx%h %[fx:int(255*p{w/2,h/10}.g)] %[fx:int(255*p{w/2,h/2}.g)]"
        command = ["convert", "-", "-format", form, "info:"]
        done = subprocess.run(command, input=wait_for(fetch), capture_output=True, check=True)
        size, *greens = done.stdout.decode().split()
        return size, [int(green) for green in greens]

    def test_reference_white_is_at_95_percent_whatever_the_format(self) -> None:
        for signal, level, caps, size in [
            ("hlg", 75, "format=v210,width=1280,height=720", "640x360"),
            ("pq", 58, "format=P010_10LE,width=642,height=482", "480x360"),
            ("hlg", 75, "format=I420_10LE,width=720,height=576,pixel-aspect-ratio=64/45,"
             "interlace-mode=interleaved", "640x360"),
            ("sdr", 95, "format=RGB,width=90,height=160", "203x360"),
        ]:  # fmt: skip
            with self.subTest(caps):
                source = f"hdrbars is-live=1 pattern=window area=25 signal={signal} level={level}"
                line = f"{source} ! video/x-raw,framerate=5/1,{caps} ! hdrmeter name=m ! fakesink"
                found, (top, middle) = self.picture(self.start(line))
                self.assertEqual((found, top), (size, 0))
                self.assertAlmostEqual(middle, 0.95 * 255, delta=2)

    def test_a_crop_is_followed(self) -> None:
        self.need("videocrop")
        window = GREY.replace("pattern=flat", "pattern=window area=25")
        crop = "videocrop left=100 right=100 top=60 bottom=60"
        line = f"{window.replace('I422_10LE', 'I420')} ! {crop} ! hdrmeter name=m"
        for green in self.picture(self.start(f"{line} ! hdrmap ! fakesink"))[1]:
            self.assertAlmostEqual(green, 0.95 * 255, delta=2)

    def test_it_is_read_as_the_meter_reads_it(self) -> None:
        program = self.start(f"{GREY} ! hdrmeter name=m input=sdr ! fakesink")
        self.assertAlmostEqual(self.picture(program)[1][1], 0.75 * 255, delta=2)
        program.patch("m", {"input": "hlg"})
        wait_for(lambda: abs(self.picture(program)[1][1] - 0.95 * 255) < 2)


if __name__ == "__main__":
    unittest.main()
