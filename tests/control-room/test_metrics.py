# SPDX-License-Identifier: LGPL-2.1-or-later
"""gst-hdr-launch's metrics and alert rules, with Prometheus's own programs."""

import json
import re
import shutil
import socket
import subprocess
import unittest
import urllib.parse
import urllib.request
from typing import Any

import harness
from program import CHAIN, GREY, SMALL, SOURCE, Case, path_of, sdr_nits, wait_for

RULES = SOURCE / "programs/launch/alerts.yml"
TOKEN = "a-token-of-some-length"
ODD_NAME = 'a"} 1\n\\b'
ODD_METER = r'hdrmeter window=0 r103=true name="a\"} 1' + "\n" + r'\\b"'


class Metrics(Case):
    def tool(self, name: str) -> str:
        return shutil.which(name) or self.skipTest(f"there is no {name}")

    def test_values(self) -> None:
        program = self.start(CHAIN)
        program.wait_for_mean("sdr", sdr_nits(95))
        for series, value in {
            'mean_luminance_nits{element="hdr"}': 203,
            'mean_luminance_nits{element="sdr"}': sdr_nits(95),
            'max_cll_nits{element="hdr"}': 203,
        }.items():
            self.assertAlmostEqual(program.metric(series) or 0, value, delta=0.5)
        wait_for(lambda: program.metric('alarm_active{element="hdr",kind="range"}'))
        for series, value in {
            'alarms_total{element="hdr",kind="range"}': 1,
            'alarms_total{element="hdr",kind="jump"}': 0,
            'zone{element="hdr",zone="above"}': 1,
            'zone{element="hdr",zone="normal"}': 0,
            'faults_total{element="map"}': 0,
            "playing": 1,
        }.items():
            self.assertEqual(program.metric(series), value, series)
        mean = program.metric('frame_time_mean_seconds{element="map"}') or 0
        self.assertTrue(
            0 < mean <= (program.metric('frame_time_worst_seconds{element="map"}') or 0)
        )

        program.patch("bars", {"level": 100})
        wait_for(lambda: program.metric('above_white_ratio{element="hdr"}') == 1)

    def test_no_signal_leaves_no_reading(self) -> None:
        program, send = self.start_feed("hdrmeter name=m ! fakesink async=false")
        active = 'alarm_active{element="m",kind="no-signal"}'
        wait_for(lambda: program.metric(active))
        with send():
            program.wait_for_mean("m", 203)
            self.assertEqual(program.metric(active), 0)
        wait_for(lambda: program.metric(active))
        for series in 'mean_luminance_nits{element="m"}', 'zone{element="m",zone="normal"}':
            self.assertIsNone(program.metric(series))
        meter = program.element("m")
        self.assertEqual(meter["status"]["alarms"], ["no-signal"])
        self.assertEqual((meter["reading"], meter["status"]["mean"]), (None, None))
        self.assertEqual(program.ask("GET", path_of("m", "/picture")).status, 503)
        self.assertEqual(program.stop(), 0)
        self.assertRegex(program.output, r"no-signal alarm ends after \d+\.\d s")
        self.assertRegex(program.output, r"time-no-signal +0:00:\d\d\.\d \(\d+%\)")

    def test_a_synchroniser_has_counts_and_no_load(self) -> None:
        program, _ = self.start_feed(f"hdrsync name=s ! {SMALL} ! hdrmeter name=m ! fakesink")
        wait_for(lambda: program.metric('alarm_active{element="m",kind="no-signal"}'))
        self.assertGreater(program.metric('lost_frames_total{element="s"}') or 0, 0)
        for name in "repeated_frames_total", "dropped_frames_total":
            self.assertEqual(program.metric(name + '{element="s"}'), 0)
        self.assertIsNone(program.metric('load_ratio{element="s"}'))
        self.assertIsNone(program.element("s")["status"]["pace"]["load"])

    def test_a_receiver_that_never_had_a_sender_ends_cleanly(self) -> None:
        self.need("tsdemux", "avdec_h265")
        parsers = ["h265parse"] + ["hdrparse"] * harness.has_element("hdrparse")
        for decoder in "decodebin", *(f"tsdemux ! {parser} ! avdec_h265" for parser in parsers):
            program = self.start(
                f"udpsrc address=127.0.0.1 port=0 ! {decoder} ! hdrmeter name=m ! hdrscope ! fakesink"
            )
            wait_for(lambda: program.metric('alarm_active{element="m",kind="no-signal"}'))
            wait_for(lambda: decoder == "decodebin" or program.metric("playing"))
            self.assertEqual(program.stop(), 0)
            self.assertIn("m measured no frames, and had no signal for", program.output)
            self.assertEqual(program.output.count("m measured no frames"), 1)

    def test_promtool_passes_them_and_the_rules_name_real_ones(self) -> None:
        program = self.start(
            f"{GREY} ! {ODD_METER} flash=true robust-peak=true ! hdrmap ! hdrsync ! fakesink"
        )
        program.reading(ODD_NAME)
        text = program.ask("GET", "/metrics").body
        subprocess.run([self.tool("promtool"), "check", "metrics"], input=text, check=True)
        subprocess.run(
            [self.tool("promtool"), "check", "rules", RULES], check=True, capture_output=True
        )
        served = set(re.findall(r"^gst_hdr_\w+", text.decode(), re.M))
        self.assertLessEqual(set(re.findall(r"gst_hdr_\w+", RULES.read_text())), served)
        manual = (SOURCE / "docs/control-room.md").read_text()
        self.assertEqual([name for name in served if f"`{name[8:]}`" not in manual], [])

    def test_prometheus_scrapes_several_programs(self) -> None:
        prometheus = self.tool("prometheus")
        bright = self.start(f"{GREY} ! {ODD_METER} ! fakesink", token=TOKEN)
        normal = self.start(
            f"{GREY} ! hdrmeter name=m ! fakesink".replace("=75", "=50"), token=TOKEN
        )
        lost = self.start("appsrc is-live=true ! hdrmeter name=lost ! fakesink", token=TOKEN)
        job = {
            "job_name": "gst-hdr",
            "authorization": {"credentials_file": str(self.folder / "token")},
            "static_configs": [{"targets": [f"127.0.0.1:{p.port}" for p in (bright, normal, lost)]}],
        }
        config = {
            "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
            "rule_files": [str(RULES)],
            "scrape_configs": [job],
        }
        (self.folder / "prometheus.yml").write_text(json.dumps(config))
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = f"127.0.0.1:{free.getsockname()[1]}"

        def query(expression: str) -> list[Any]:
            url = f"http://{address}/api/v1/query?query={urllib.parse.quote(expression)}"
            try:
                with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                    url
                ) as reply:
                    return list(json.load(reply)["data"]["result"])
            except OSError:
                return []

        command = [
            prometheus,
            f"--config.file={self.folder}/prometheus.yml",
            f"--storage.tsdb.path={self.folder}/data",
            f"--web.listen-address={address}",
        ]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as server:
            try:
                wait_for(lambda: len(query("gst_hdr_mean_luminance_nits")) == 2, "for two scrapes")
                means = query("round(gst_hdr_mean_luminance_nits)")
                found = {each["metric"]["element"]: each["value"][1] for each in means}
                self.assertEqual(found, {ODD_NAME: "203", "m": "51"})

                alerts = wait_for(lambda: query('ALERTS{alertname="HdrPictureAlarm"}'))
                self.assertEqual([each["metric"]["element"] for each in alerts], [ODD_NAME])
                alerts = wait_for(lambda: query('ALERTS{alertname="HdrNoSignal"}'))
                self.assertEqual([each["metric"]["element"] for each in alerts], ["lost"])
                normal.stop()
                down = f'ALERTS{{alertname="HdrProgramDown",instance="127.0.0.1:{normal.port}"}}'
                wait_for(lambda: query(down))
            finally:
                server.kill()


if __name__ == "__main__":
    unittest.main()
