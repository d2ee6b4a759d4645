# SPDX-License-Identifier: LGPL-2.1-or-later
"""What scripts, panels and dashboards can rely on, as facts read from the running programs."""

import http.client
import json
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from interface import Facts

PATIENCE = 120  # seconds, so that a busy machine fails nothing
TOKEN = "a-token-of-some-length"
SMALL = "video/x-raw,width=64,height=36,framerate=25/1"

# Recorded state files name these elements, so add to the pipeline but take nothing out.
PIPELINE = (
    f"hdrbars name=bars is-live=true signal=hlg pattern=flat level=40 ! {SMALL} ! timecodestamper"
    " ! hdrmeter name=meter window=0 r103=true flash=true robust-peak=true ! hdrpaint name=paint"
    " ! key.sink_0 hdrkeyer name=key ! hdrmap name=map target=sdr"
    " ! hdrlut name=lut location=up.cube target=hlg ! fakesink"
    f" hdrbars is-live=true signal=sdr ! {SMALL} ! key.sink_1"
)

# A value of each kind that a state file can hold.
SETTINGS: dict[str, dict[str, Any]] = {
    "meter": {"black-duration": 5_000_000_000, "active-area": "2,2,60,32", "row-step": 2},
    "paint": {"exposure": -0.25, "bypass": True, "input-primaries": None},
    "key": {"sink_1::xpos": -8, "sink_1::alpha": 0.5, "sink_1::method": "scene-light"},
    "map": {"method": "gamma-adjusted", "sdr-white": 92, "gamut": "soft"},
    "lut": {"location": "up.cube", "interpolation": "trilinear"},
}

# The name of each request, its method, its path and its body.
REQUESTS: list[tuple[str, str, str, Any]] = [
    ("page", "GET", "/", None),
    ("converter", "GET", "/api/elements/map", None),
    ("meter", "GET", "/api/elements/meter", None),
    ("keyer", "GET", "/api/elements/key", None),
    ("history", "GET", "/api/elements/meter/history", None),
    ("picture", "GET", "/api/elements/meter/picture", None),
    ("all", "GET", "/api/elements", None),
    ("change", "PATCH", "/api/elements/paint", {"hue": 5}),
    ("preset", "POST", "/api/elements/map/preset", {"name": "sdr-web"}),
    ("reset", "POST", "/api/elements/meter/reset", None),
    ("wrong choice", "PATCH", "/api/elements/map", {"highlights": "none of them"}),
    ("wrong number", "PATCH", "/api/elements/paint", {"exposure": 1000}),
    ("wrong property", "PATCH", "/api/elements/map", {"no-such-property": 1}),
    ("wrong preset", "POST", "/api/elements/map/preset", {"name": "no such preset"}),
    ("conflict", "PATCH", "/api/elements/paint", {"input": "slog3"}),
    ("no element", "GET", "/api/elements/nobody", None),
    ("no meter", "GET", "/api/elements/map/history", None),
]

# In these objects the keys are names, and every member has the same shape.
KEYED_BY_NAME = re.compile(r"(^|\.)(controls|presets|elements|presets\.\*\.properties)$")
JSON_TYPES = {
    type(None): "null",
    bool: "boolean",
    int: "number",
    float: "number",
    str: "string",
    list: "array",
    dict: "object",
}


def find_program(build: Path, name: str) -> Path:
    """Asks Meson, because releases keep their programs in different folders."""
    installed = json.loads((build / "meson-info" / "intro-installed.json").read_text())
    (path,) = (path for path in map(Path, installed) if path.name == name)
    return path


def describe_flags(program: Path) -> Facts:
    usage = subprocess.check_output([program, "--help"], text=True)
    options = re.findall(r"^  (?:(-\w), )?(--[\w-]+)(=?)", usage, re.MULTILINE)
    flags = {flag + value for short, long, value in options for flag in (short, long) if flag}
    return {f"tool {program.name}": {"flags": sorted(flags)}}


def walk(value: Any, path: str = "") -> Iterator[str]:
    if path.endswith(".allow-loss"):
        return  # 0.2.0 shows this setting among the read-only ones, which its manual does not say
    if isinstance(value, dict) and value:
        for key, member in value.items():
            key = "*" if KEYED_BY_NAME.search(path) else key
            yield from walk(member, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and value:
        for member in value:
            yield from walk(member, f"{path}[]")
    elif isinstance(value, (dict, list)):
        yield f"{path}: empty {JSON_TYPES[type(value)]}"
    else:
        yield f"{path}: {JSON_TYPES[type(value)]}"


def fields_of(*values: Any) -> list[str]:
    """The path and the type of everything in JSON values, such as "alarms[].kind: string"."""
    return sorted({field for value in values for field in walk(value)})


def describe_check(program: Path) -> Facts:
    """From a good clip, one that goes from black to far too bright and back, and a missing one."""
    facts = describe_flags(program)
    with tempfile.TemporaryDirectory() as folder:
        for name, levels in {"good": [40], "bad": [0, 109, 40]}.items():
            line = f"concat name=all ! video/x-raw ! qtmux ! filesink location={name}.mov"
            for level in levels:
                line += f" hdrbars pattern=flat level={level} num-buffers=25 ! {SMALL},format=v210"
                line += " ! all."
            subprocess.run(["gst-launch-1.0", "-q", *line.split()], cwd=folder, check=True)
        limits = "--window 0.2 --peak-limit 1000 --fall-limit 400 --black-duration 0.5"
        for case, arguments in {
            "pass": "--input hlg good.mov",
            "fail": f"--input hlg {limits} --freeze-duration 0.5 bad.mov",
            "allowed": "--input hlg --high 10 --allow mean good.mov",
            "unreadable": "missing.mov",
            "wrong command": "--no-such-flag good.mov",
        }.items():
            command = [str(program), "--json", *arguments.split()]
            done = subprocess.run(command, cwd=folder, capture_output=True, timeout=PATIENCE)
            fact: dict[str, Any] = {"status": done.returncode}
            if done.stdout:
                result = json.loads(done.stdout)
                words = ("verdict", "failed", "signal", "signal-source")
                fact |= {word: result[word] for word in words if word in result}
                fact["fields"] = fields_of(result)
            facts[f"tool {program.name} {case}"] = fact
    return facts


def wait_for(is_ready: Callable[[], Any], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not is_ready():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)


class Server:
    """A client of gst-hdr-launch."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdout
        found = (re.search(r"http://127\.0\.0\.1:(\d+)/", line) for line in process.stdout)
        address = next(filter(None, found), None)
        assert address, "gst-hdr-launch did not start"
        self.process, self.port = process, int(address[1])

    def open(self, method: str, path: str, body: Any = None, **headers: str) -> Any:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        headers = {"Authorization": f"Bearer {TOKEN}", "Connection": "close"} | headers
        connection.request(method, path, None if body is None else json.dumps(body), headers)
        return closing(connection.getresponse())

    def get(self, path: str) -> Any:
        with self.open("GET", path) as response:
            return json.load(response)

    def change(self, element: str, values: dict[str, Any]) -> None:
        with self.open("PATCH", f"/api/elements/{element}", values) as response:
            assert response.status == 200, response.read()

    def wait_for_frames(self) -> None:
        def is_running(name: str) -> bool:
            return bool(self.get(f"/api/elements/{name}")["status"]["pace"]["verdict"] != "idle")

        wait_for(lambda: all(map(is_running, SETTINGS)), "frames")

    def describe(self, method: str, path: str, body: Any = None, **headers: str) -> dict[str, Any]:
        with self.open(method, path, body, **headers) as response:
            kind = response.headers.get_content_type()
            fact = {"request": f"{method} {path}", "status": response.status, "type": kind}
            if kind == "application/json":
                fact["fields"] = fields_of(json.load(response))
            return fact


@contextmanager
def serve(program: Path, state: Path) -> Iterator[Server]:
    """Plays PIPELINE on loopback. The current folder must hold up.cube."""
    with tempfile.NamedTemporaryFile("w", buffering=1) as token:
        print(TOKEN, file=token)
        command = [str(program), "--quiet", "--listen", "127.0.0.1:0", "--lut-dir", "."]
        command += ["--token-file", token.name, "--state", str(state), *PIPELINE.split()]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                server = Server(process)
                server.wait_for_frames()
                yield server
            finally:
                process.kill()


def describe_metrics(server: Server) -> Facts:
    with server.open("GET", "/metrics") as response:
        text = response.read().decode()
    facts: Facts = {}
    for name, kind in re.findall(r"^# TYPE (\w+) (\w+)$", text, re.MULTILINE):
        series = " ".join(re.findall(rf"^{name}\{{(.*)\}} ", text, re.MULTILINE))
        # The values of these two labels are words that a rule may match.
        labels = re.findall(r'(?:kind|zone)="[^"]*"|\w+(?==")', series)
        facts[f"metric {name}"] = {"type": kind, "labels": sorted(set(labels))}
    return facts


def describe_events(stream: Any) -> Facts:
    events: dict[str, list[Any]] = {}
    text = stream.read().decode()
    for name, data in re.findall(r"^event: (.*)\ndata: (.*)$", text, re.MULTILINE):
        events.setdefault(name, []).append(json.loads(data))
    return {f"event {name}": {"fields": fields_of(*data)} for name, data in events.items()}


def raise_alarms_and_a_warning(server: Server) -> None:
    """Leaves one alarm that has ended and one that is active, and a jump for each."""

    def status(element: str) -> Any:
        return server.get(f"/api/elements/{element}")["status"]

    for level, is_alarming in (100, True), (40, False), (100, True):
        server.change("bars", {"level": level})
        wait_for(lambda: bool(status("meter")["alarms"]) == is_alarming, "an alarm to start or end")
    server.change("map", {"target": "pq"})  # which up.cube was not made for
    wait_for(lambda: server.get("/api/elements")["warnings"], "a warning")
    server.change("map", {"target": "sdr"})
    wait_for(lambda: status("lut")["input-caps"]["colorimetry"] == "bt709", "SDR")
    wait_for(lambda: server.get("/api/elements/meter/history")["points"], "a history")


def describe_launch(program: Path) -> Facts:
    facts = describe_flags(program)
    with tempfile.TemporaryDirectory() as folder, serve(program, Path(folder) / "state") as server:
        with server.open("GET", "/api/events") as stream:
            server.change("lut", {"location": "up.cube"})
            raise_alarms_and_a_warning(server)
            picture = "/api/elements/meter/picture"
            wait_for(lambda: server.describe("GET", picture)["status"] != 503, "a picture")
            for name, *request in REQUESTS:
                facts[f"route {name}"] = server.describe(*request)
            facts["route no token"] = server.describe("GET", "/metrics", Authorization="")
            facts["route wrong host"] = server.describe("GET", "/metrics", Host="other.invalid")
            facts |= describe_metrics(server)
            time.sleep(1.5)  # for a "status" event, which comes each second
            server.process.terminate()
            facts |= describe_events(stream)
        facts[f"tool {program.name} stopped"] = {"status": server.process.wait(PATIENCE)}
    for case, pipeline in {
        "failed": "hdrbars ! identity error-after=2 ! fakesink",
        "cannot start": "no-such-element ! fakesink",
    }.items():
        command = [str(program), "--listen", "127.0.0.1:0", *pipeline.split()]
        done = subprocess.run(command, capture_output=True, timeout=PATIENCE)
        facts[f"tool {program.name} {case}"] = {"status": done.returncode}
    return facts


def write_state(program: Path, state: Path) -> None:
    with serve(program, state) as server:
        for element, values in SETTINGS.items():
            server.change(element, values)
