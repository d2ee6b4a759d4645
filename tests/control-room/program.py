# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs gst-hdr-launch on a free port of loopback, and talks to it."""

import http.client
import json
import os
import re
import signal
import socket
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

SOURCE = Path(__file__).resolve().parents[2]
TOOL = Path(os.environ.get("GST_HDR_BUILD_DIR", SOURCE / "build")) / "programs/launch/gst-hdr-launch"
os.environ["GST_PRESET_PATH"] = str(SOURCE / "data/presets")

# Long, so that a busy machine fails nothing.
PATIENCE = 60.0

SMALL = "video/x-raw,format=I422_10LE,width=320,height=180,framerate=25/1"
# 75% HLG is 203 cd/m2 (BT.2408 Table 1). hdrmap puts it at 95% SDR.
GREY = f"hdrbars name=bars is-live=true pattern=flat level=75 signal=hlg ! {SMALL}"
CHAIN = (
    f"{GREY} ! hdrmeter name=hdr window=0 ! hdrmap name=map target=sdr"
    " ! hdrmeter name=sdr window=0 ! fakesink name=sink"
)


def wait_for(ask: Callable[[], Any], what: str = "") -> Any:
    """The first answer that is true."""
    deadline = time.monotonic() + PATIENCE
    while not (answer := ask()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting {what}")
        time.sleep(0.05)
    return answer


def sdr_nits(percent: float) -> float:
    """BT.1886 on a display of 100 cd/m2."""
    return float(100 * (percent / 100) ** 2.4)


def path_of(element: str, rest: str = "") -> str:
    return f"/api/elements/{quote(element, safe='')}{rest}"


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.body)


class Program:
    def __init__(self, *arguments: str, port: int = 0, token: str = "") -> None:
        self._log = tempfile.NamedTemporaryFile()
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.process = subprocess.Popen(
            [TOOL, "--listen", f"127.0.0.1:{port}", *arguments],
            stdout=self._log,
            stderr=self._log,
            env={**os.environ, "G_DEBUG": "fatal-criticals"},
        )
        wait_for(lambda: "http://" in self.output or self.process.poll() is not None, "to start")
        found = re.search(r"http://127\.0\.0\.1:(\d+)/", self.output)
        assert found, self.output
        self.url, self.port = found[0], int(found[1])

    @property
    def output(self) -> str:
        return Path(self._log.name).read_text(errors="replace")

    def stop(self, how: int = signal.SIGINT) -> int:
        self.process.send_signal(how)
        return self.process.wait(PATIENCE)

    def close(self) -> None:
        """Unless the test has ended it, it must still be running, and must end well."""
        try:
            if self.process.returncode is None:
                assert self.process.poll() is None and self.stop() == 0, self.output
        finally:
            self.process.kill()
            self.process.wait()
            self._log.close()

    def connect(self) -> socket.socket:
        return socket.create_connection(("127.0.0.1", self.port), PATIENCE)

    def ask(
        self, method: str, path: str, body: Any = None, headers: Mapping[str, str] | None = None
    ) -> Reply:
        """A dict as `body` is sent as JSON."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            data = json.dumps(body) if isinstance(body, dict) else body
            connection.request(method, path, data, {**self.headers, **(headers or {})})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        finally:
            connection.close()

    def element(self, name: str) -> Any:
        return self.ask("GET", path_of(name)).json

    def patch(self, name: str, values: dict[str, Any]) -> Reply:
        return self.ask("PATCH", path_of(name), values)

    def reading(self, name: str) -> Any:
        return wait_for(lambda: self.element(name).get("reading"), "for a reading")

    def wait_for_mean(self, name: str, nits: float) -> None:
        wait_for(lambda: abs(self.reading(name)["mean"] / nits - 1) < 0.01, f"for {nits} cd/m2")

    def metric(self, series: str) -> float | None:
        text = self.ask("GET", "/metrics").body.decode()
        found = re.search(rf"^gst_hdr_{re.escape(series)} (\S+)$", text, re.MULTILINE)
        return float(found[1]) if found else None

    def events(self) -> Iterator[tuple[str, Any]]:
        """Subscribes at once, and gives each event's name and data."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        connection.request("GET", "/api/events", headers=self.headers)
        response = connection.getresponse()
        assert response.headers["Content-Type"] == "text/event-stream"

        def read() -> Iterator[tuple[str, Any]]:
            deadline, name = time.monotonic() + PATIENCE, ""
            try:
                for line in response:
                    assert time.monotonic() < deadline, "gave up waiting for an event"
                    field, _, value = line.decode().rstrip("\n").partition(": ")
                    if field == "event":
                        name = value
                    elif field == "data":
                        yield name, json.loads(value)
            finally:
                connection.close()

        return read()


def next_event(events: Iterator[tuple[str, Any]], name: str, **fields: Any) -> Any:
    return next(data for kind, data in events if kind == name and fields.items() <= data.items())


def run(*arguments: str) -> subprocess.CompletedProcess[str]:
    """To its end. A --listen among the arguments takes precedence."""
    command = [str(TOOL), "--listen", "127.0.0.1:0", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)


def write_lut(path: Path, gain: float) -> None:
    path.write_text(f"LUT_1D_SIZE 2\n0 0 0\n{gain} {gain} {gain}\n")


class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        # Where GStreamer looks for the user's own presets.
        os.environ["XDG_DATA_HOME"] = folder.name

    def start(self, *arguments: str, port: int = 0, token: str = "") -> Program:
        if token:
            (self.folder / "token").write_text(token + "\n")
            arguments = ("--token-file", str(self.folder / "token"), *arguments)
        program = Program(*arguments, port=port, token=token)
        self.addCleanup(program.close)
        return program

    def start_feed(self, chain: str) -> tuple[Program, Callable[[], AbstractContextManager[None]]]:
        """A program that receives GREY over RTP, and a context in which that is being sent."""
        self.need("rtpgstpay", "udpsrc")
        with socket.socket(type=socket.SOCK_DGRAM) as free:
            free.bind(("127.0.0.1", 0))
            port = free.getsockname()[1]
        picture = GREY.replace("width=320,height=180", "width=64,height=36")
        sender = f"{picture} ! rtpgstpay config-interval=1 ! udpsink host=127.0.0.1 port={port}"

        @contextmanager
        def send() -> Iterator[None]:
            with subprocess.Popen(["gst-launch-1.0", "-q", *sender.split()]) as process:
                try:
                    yield
                finally:
                    process.kill()

        caps = "application/x-rtp,media=application,clock-rate=90000,encoding-name=X-GST"
        source = f"udpsrc address=127.0.0.1 port={port} caps={caps} ! rtpgstdepay"
        return self.start(f"{source} ! {chain}"), send

    def need(self, *factories: str) -> None:
        for factory in factories:
            if subprocess.run(["gst-inspect-1.0", factory], capture_output=True).returncode != 0:
                self.skipTest(f"there is no {factory}")
