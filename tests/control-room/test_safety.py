# SPDX-License-Identifier: LGPL-2.1-or-later
"""Each of gst-hdr-launch's safety rules and limits. Nothing here leaves loopback."""

import base64
import json
import os
import re
import socket
import subprocess
import sys
import time
import unittest
from contextlib import ExitStack, suppress
from pathlib import Path

from program import CHAIN, GREY, PATIENCE, TOOL, Case, Program, path_of, run, wait_for, write_lut

TOKEN = "a-token-of-some-length"
REQUESTS = [
    ("GET", "/"),
    ("GET", "/main.js"),
    ("GET", "/metrics"),
    ("GET", "/none"),
    ("GET", "/api/events"),
    ("GET", "/api/elements"),
    ("GET", "/api/elements/hdr/picture"),
    ("PATCH", "/api/elements/map"),
    ("POST", "/api/elements/map/preset"),
    ("POST", "/api/elements/hdr/reset"),
]
SUBSCRIBE = b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n"


def is_closed(client: socket.socket) -> bool:
    """Whether the program has closed its end. Reads all that it has sent."""
    client.setblocking(False)
    try:
        while client.recv(1 << 16):
            pass
    except BlockingIOError:
        return False
    except ConnectionError:
        pass
    return True


def count_sockets(program: Program) -> int:
    """The listener and its connections, but not the Unix sockets that GStreamer makes."""
    inodes = set()
    for link in Path(f"/proc/{program.process.pid}/fd").iterdir():
        with suppress(FileNotFoundError):
            inodes |= set(re.findall(r"^socket:\[(\d+)", os.readlink(link)))
    table = Path("/proc/net/unix").read_text(errors="replace").splitlines()
    return len(inodes - {word for line in table for word in line.split()[6:7]})


def peak_memory(program: Program) -> int:
    status = Path(f"/proc/{program.process.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024


class Access(Case):
    def assert_all_refused(self, program: Program, headers: dict[str, str], status: int) -> None:
        for method, path in REQUESTS:
            body = '{"name": "sdr-web"}' if method == "POST" else '{"sdr-white": 85}'
            reply = program.ask(method, path, None if method == "GET" else body, headers)
            self.assertEqual(reply.status, status, (method, path, headers))
        self.assertEqual(program.element("map")["properties"]["sdr-white"], 95)

    def test_another_address_needs_a_token(self) -> None:
        for address in ("0.0.0.0:0", "[::]:0", "192.0.2.1:0", "[::ffff:192.0.2.1]:0"):
            done = run("--listen", address, CHAIN)
            self.assertEqual((done.returncode, done.stdout), (2, ""))
            self.assertIn("--token-file", done.stderr)

    def test_a_token_file_must_hold_a_token(self) -> None:
        file = self.folder / "token"
        self.assertEqual(run("--token-file", str(file), CHAIN).returncode, 2)
        for text in ("", "\n", "short", f"{TOKEN}\n{TOKEN}"):
            file.write_text(text)
            done = run("--token-file", str(file), CHAIN)
            self.assertEqual(done.returncode, 2)
            self.assertNotIn(TOKEN, done.stderr)

    def test_the_token_guards_every_request(self) -> None:
        def basic(pair: str) -> str:
            return "Basic " + base64.b64encode(pair.encode()).decode()

        program = self.start(CHAIN, token=TOKEN)
        for wrong in (
            "",
            "Bearer ",
            f"Bearer {TOKEN[:-1]}",
            f"Bearer {TOKEN}x",
            basic(f"{TOKEN}:"),
        ):
            self.assert_all_refused(program, {"Authorization": wrong}, 401)
        program.headers = {}
        self.assertEqual(program.ask("GET", "/").status, 401)
        right = {"Authorization": basic(f"anyone:{TOKEN}")}
        self.assertEqual(program.ask("GET", "/", None, right).status, 200)
        self.assertNotIn(TOKEN, program.output)

    def test_a_foreign_host_is_refused(self) -> None:
        program = self.start("--allow-host=truck.example", CHAIN)
        for host in ("other.example", "localhost.other.example", "127.0.0.1.other.example",
                     "other.example@localhost", "192.0.2.1", ""):  # fmt: skip
            self.assert_all_refused(program, {"Host": f"{host}:{program.port}"}, 403)
        for host in ("localhost", "LOCALHOST:9000", "[::1]:9000", "Truck.example:443"):
            self.assertEqual(program.ask("GET", "/", None, {"Host": host}).status, 200, host)
        with program.connect() as client:
            client.sendall(b"GET /api/elements HTTP/1.0\r\n\r\n")
            self.assertIn(b" 403 ", client.recv(100))

    def test_a_foreign_origin_is_refused(self) -> None:
        program = self.start(CHAIN)
        own = program.url[:-1]
        for origin in (
            "http://other.example",
            "null",
            "http://127.0.0.1:1",
            f"{own}.other.example",
        ):
            self.assert_all_refused(program, {"Origin": origin}, 403)
        reply = program.ask("GET", "/", None, {"Origin": own})
        self.assertEqual(reply.status, 200)
        self.assertIn("default-src 'self'", reply.headers["Content-Security-Policy"])
        self.assertIn("frame-ancestors 'none'", reply.headers["Content-Security-Policy"])

    def test_addresses_in_a_network_of_its_own(self) -> None:
        """There the default port is free, and an address beyond loopback leads nowhere."""
        isolate = ["unshare", "--net", "--map-root-user", "sh", "-c"]
        network = "ip link set lo up && ip address add 192.0.2.1/32 dev lo"
        if subprocess.run(["env", *isolate, network], capture_output=True).returncode != 0:
            self.skipTest("cannot make a network namespace with unshare and ip")
        (self.folder / "token").write_text(TOKEN)
        script = f'{network} && exec "$@"'
        command = [*isolate, script, "sh", sys.executable, __file__, "--isolated", str(self.folder)]
        done = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=3 * PATIENCE)
        self.assertEqual(
            json.loads(done.stdout),
            {"default": [200, 200, None, None], "any": [401, 200, 401, 200]},
        )


def try_addresses(folder: str) -> None:
    """Prints the status on loopback and beyond it, without the token and with it."""

    def status(address: str, token: str) -> int | None:
        with suppress(ConnectionError), socket.create_connection((address, 8740)) as client:
            lines = f"Host: {address}:8740\r\nAuthorization: Bearer {token}"
            client.sendall(f"GET / HTTP/1.1\r\n{lines}\r\n\r\n".encode())
            return int(client.recv(100).split()[1])
        return None

    found = {}
    beyond = ["--listen=0.0.0.0:8740", f"--token-file={folder}/token"]
    for name, options in (("default", ["--quiet"]), ("any", beyond)):
        with subprocess.Popen([TOOL, *options, CHAIN], stdout=subprocess.DEVNULL) as process:
            try:
                wait_for(lambda: status("127.0.0.1", ""))
                found[name] = [
                    status(a, t) for a in ("127.0.0.1", "192.0.2.1") for t in ("", TOKEN)
                ]
            finally:
                process.kill()
    print(json.dumps(found))


class Reach(Case):
    def test_only_our_elements_and_their_own_properties(self) -> None:
        program = self.start(CHAIN)
        for name in ("sink", "pipeline0", "capsfilter0"):
            self.assertEqual(program.ask("GET", path_of(name)).status, 404)
            self.assertEqual(program.patch(name, {"sync": True}).status, 404)
        for name, value in {"name": "x", "num-buffers": 1, "src::offset": 1}.items():
            self.assertEqual(program.patch("bars", {name: value}).status, 400)

    def test_no_property_that_names_a_file(self) -> None:
        write_lut(self.folder / "a.cube", 1)
        lut = f"hdrlut name=lut location={self.folder}/a.cube"
        meter = f"hdrmeter name=m log-location={self.folder}/log"
        program = self.start(f"{GREY} ! {lut} ! {meter} ! fakesink")
        program.reading("m")
        for name, key in (("m", "log-location"), ("lut", "location")):
            self.assertEqual(program.patch(name, {key: str(self.folder / "new")}).status, 403)
            self.assertEqual(program.patch(name, {key: None}).status, 403)
        self.assertEqual(program.patch("m", {"log_location": str(self.folder / "new")}).status, 403)
        self.assertFalse((self.folder / "new").exists())
        self.assertNotIn(str(self.folder).encode(), program.ask("GET", "/api/elements").body)

    def test_no_text_of_any_element_is_described_as_a_file(self) -> None:
        listing = subprocess.run(["gst-inspect-1.0", "hdr"], capture_output=True, text=True).stdout
        factories = re.findall(r"^  (\w+): ", listing, re.M)
        self.assertIn("hdrlut", factories)
        # Unlinked. An hdrlut without a file would not start, nor would a source.
        program = self.start(f"{CHAIN} {' '.join(set(factories) - {'hdrlut', 'hdrbars', 'pluge'})}")
        for element in program.ask("GET", "/api/elements").json["elements"]:
            for name, control in element["controls"].items():
                if control["type"] == "text":
                    self.assertNotRegex(
                        control["description"], r"(?i)\b(file|path|folder)\b(?!')", name
                    )

    def test_a_lut_is_chosen_by_name_from_its_folder(self) -> None:
        luts = self.folder / "luts"
        (luts / "below").mkdir(parents=True)
        for name in (
            "same.cube",
            ".hidden.cube",
            "notes.txt",
            "below/deep.cube",
            "../outside.cube",
        ):
            write_lut(luts / name, 1)
        write_lut(luts / "two thirds.cube", 2 / 3)
        (luts / "broken.cube").write_text("LUT_3D_SIZE 2\n0 0 0\n")
        (luts / "link.cube").symlink_to(self.folder / "outside.cube")
        presets = self.folder / "gstreamer-1.0/presets"
        presets.mkdir(parents=True)
        (presets / "GstHdrLut.prs").write_text(
            "[_presets_]\nelement-name=GstHdrLut\nversion=1.0\n"
            f"[inside]\nlocation={luts}/same.cube\n[outside]\nlocation={self.folder}/outside.cube\n"
        )
        line = f"{GREY} ! hdrlut name=lut location={luts}/same.cube ! hdrmeter name=m ! fakesink"
        program = self.start(f"--lut-dir={luts}", line)
        program.wait_for_mean("m", 203)

        for wrong in ("../outside.cube", f"{luts}/same.cube", "below/deep.cube", "link.cube",
                      ".hidden.cube", "notes.txt", "", None):  # fmt: skip
            reply = program.patch("lut", {"location": wrong})
            self.assertEqual(reply.json["valid"], ["broken.cube", "same.cube", "two thirds.cube"])
        self.assertEqual(
            program.patch("lut", {"location": "broken.cube", "target": "pq"}).status, 409
        )
        self.assertEqual(program.element("lut")["properties"]["target"], "auto")
        self.assertEqual(program.patch("m", {"log-location": "same.cube"}).status, 403)

        self.assertEqual(program.patch("lut", {"location": "two thirds.cube"}).status, 200)
        program.wait_for_mean("m", 50.7)
        self.assertEqual(list(program.element("lut")["presets"]), ["inside"])
        program.ask("POST", path_of("lut", "/preset"), {"name": "inside"})
        program.wait_for_mean("m", 203)

    def test_names_stay_text_in_json_and_events(self) -> None:
        name = 'a"\\/%41<b>\n\nevent: end\x1f\x7f é'
        given = name.replace("\\", "\\\\").replace('"', '\\"')
        program = self.start(f'{GREY} ! hdrmeter name="{given}" ! fakesink')
        self.assertEqual(program.element(name)["name"], name)
        readings = (data for kind, data in program.events() if kind == "reading")
        self.assertEqual(next(readings)["element"], name)


class Limits(Case):
    def test_a_body_has_16_kib_at_most_and_more_is_not_kept(self) -> None:
        program = self.start(CHAIN)
        program.reading("sdr")
        body = b'{"sdr-white": 85}'.ljust(16384)
        before = peak_memory(program)
        for long in (body + b" ", iter([body, b" "]), body * 4096, iter([body] * 4096)):
            self.assertEqual(program.ask("PATCH", path_of("map"), long).status, 413)
        self.assertEqual(
            program.ask("PATCH", "/", body * 4096, {"Host": "other.example"}).status, 403
        )
        self.assertLess(peak_memory(program) - before, 16 << 20)
        self.assertEqual(program.element("map")["properties"]["sdr-white"], 95)
        self.assertEqual(program.ask("PATCH", path_of("map"), body).status, 200)
        self.assertEqual(
            program.ask("PATCH", path_of("map"), iter([body[:5], body[5:]])).status, 200
        )

    def test_headers_are_bounded(self) -> None:
        program = self.start(CHAIN)
        with program.connect() as client, suppress(ConnectionError):
            client.sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\n" + b"A: b\r\n" * 20000 + b"\r\n")
            self.assertNotIn(b" 200 ", client.recv(100))

    def test_silent_clients_make_way_and_are_closed(self) -> None:
        program = self.start(CHAIN)
        with ExitStack() as stack:
            events = program.events()
            clients = [stack.enter_context(program.connect()) for _ in range(200)]
            clients[-1].sendall(b"GET / HTTP/1.1\r\nHo")
            clients[-2].sendall(
                b"PATCH / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{"
            )
            self.assertEqual(program.patch("map", {"sdr-white": 85}).status, 200)
            self.assertGreaterEqual(sum(map(is_closed, clients)), 200 - 128)
            wait_for(lambda: all(map(is_closed, clients)), "for idle clients to be closed")
            wait_for(lambda: count_sockets(program) == 2, "for their sockets to be freed")
            program.patch("map", {"sdr-white": 86})
            next(data for _, data in events if data.get("properties", {}).get("sdr-white") == 86)

    def test_there_are_64_event_streams_at_most(self) -> None:
        program = self.start(CHAIN)
        with ExitStack() as stack:
            for _ in range(64):
                client = stack.enter_context(program.connect())
                client.sendall(SUBSCRIBE)
                self.assertIn(b" 200 ", client.recv(100))
            self.assertEqual(program.ask("GET", "/api/events").status, 503)
            self.assertEqual(program.metric("event_streams"), 64)
        wait_for(lambda: program.metric("event_streams") == 0 and count_sockets(program) == 1)

    def test_a_client_that_stops_reading_is_cut_off_alone(self) -> None:
        program = self.start(CHAIN)
        events, whites = program.events(), (80 + n % 20 for n in range(10**9))

        def is_cut_off() -> bool:
            for _ in range(50):
                white = next(whites)
                program.patch("map", {"sdr-white": white})
                next(
                    data
                    for _, data in events
                    if data.get("properties", {}).get("sdr-white") == white
                )
            return program.metric("event_streams_dropped_total") == 1

        with program.connect() as stalled:
            stalled.sendall(SUBSCRIBE)
            wait_for(is_cut_off)
            wait_for(lambda: count_sockets(program) == 2)
            self.assertEqual(program.metric("event_streams"), 1)

    def test_there_are_500_requests_a_second_at_most_even_if_refused(self) -> None:
        program = self.start(CHAIN)
        with ExitStack() as stack:
            clients = [stack.enter_context(program.connect()) for _ in range(100)]
            started = time.monotonic()
            for client in clients:
                client.sendall(b"GET / HTTP/1.1\r\nHost: elsewhere\r\n\r\n")
            for client in clients:
                self.assertIn(b" 403 ", client.recv(100))
            self.assertGreaterEqual(time.monotonic() - started, 100 / 500)

    def test_the_server_gives_way_to_the_pipeline(self) -> None:
        program = self.start(CHAIN)
        program.reading("sdr")
        ours = os.getpriority(os.PRIO_PROCESS, 0)
        threads = Path(f"/proc/{program.process.pid}/task").iterdir()
        found = {
            (t / "comm").read_text(): os.getpriority(os.PRIO_PROCESS, int(t.name)) for t in threads
        }
        self.assertEqual(found.pop("hdr-server\n"), min(ours + 10, 19))
        self.assertEqual(set(found.values()), {ours})

    def test_the_plugin_links_neither_library(self) -> None:
        plugin = TOOL.parents[2] / "gst/libgsthdr.so"
        done = subprocess.run(["readelf", "-d", plugin], capture_output=True, text=True, check=True)
        self.assertIn("libgstreamer", done.stdout)
        self.assertNotRegex(done.stdout, "libsoup|libjson")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--isolated"]:
        try_addresses(sys.argv[2])
    else:
        unittest.main()
