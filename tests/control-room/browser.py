# SPDX-License-Identifier: LGPL-2.1-or-later
"""Headless Chromium, through the few WebDriver commands that the tests need."""

import base64
import http.client
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

from program import PATIENCE, wait_for

ELEMENT = "element-6066-11e4-a52e-4f735466cecf"
ENTER, SELECT_ALL = "\ue007", "\ue009a\ue000"
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Browser:
    def __init__(self) -> None:
        chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
        if not chromium or not driver:
            raise unittest.SkipTest("chromium and chromedriver are not on PATH")
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        log = Path(self._folder.name) / "driver.log"
        with log.open("w") as output:
            self._driver = subprocess.Popen([driver, "--port=0"], stdout=output, stderr=output)
        self._prefix = ""
        flags = [*FLAGS, f"--user-data-dir={self._folder.name}/profile"]
        # Chromium will not start as root with its sandbox.
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        wanted = {
            "goog:chromeOptions": {"binary": chromium, "args": flags},
            "goog:loggingPrefs": {"browser": "ALL"},
        }
        try:
            started = wait_for(lambda: re.search(r"successfully on port (\d+)", log.read_text()))
            self._port = int(started[1])
            session = self.call("/session", {"capabilities": {"alwaysMatch": wanted}})
        except BaseException:
            self._driver.kill()
            raise
        self._prefix = f"/session/{session['sessionId']}"

    def close(self) -> None:
        try:
            self.call("", None, "DELETE")
        finally:
            self._driver.terminate()
            self._driver.wait()
            self._folder.cleanup()

    def call(self, path: str, body: Any, method: str = "POST") -> Any:
        connection = http.client.HTTPConnection("127.0.0.1", self._port, timeout=2 * PATIENCE)
        try:
            connection.request(
                method, self._prefix + path, None if body is None else json.dumps(body)
            )
            response = connection.getresponse()
            value = json.load(response)["value"]
        finally:
            connection.close()
        assert response.status == 200, value["message"]
        return value

    def open(self, url: str, width: int = 1920, height: int = 1080, touch: bool = False) -> None:
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": touch}
        for command, parameters in [
            ("Emulation.setDeviceMetricsOverride", screen),
            ("Emulation.setTouchEmulationEnabled", {"enabled": touch}),
        ]:
            self.call("/goog/cdp/execute", {"cmd": command, "params": parameters})
        self.call("/url", {"url": "about:blank"})
        self.errors()
        self.call("/url", {"url": url})

    def script(self, body: str, *arguments: Any) -> Any:
        return self.call("/execute/sync", {"script": body, "args": arguments})

    def find(self, selector: str) -> Any:
        return wait_for(
            lambda: self.script("return document.querySelector(arguments[0])", selector), selector
        )

    def text(self, selector: str) -> str:
        """What can be seen of the first match, or nothing."""
        body = """const node = document.querySelector(arguments[0]);
            return node?.checkVisibility() && node.innerText"""
        return str(self.script(body, selector) or "")

    def _reach(self, selector: str) -> Any:
        node = self.find(selector)
        self.script("arguments[0].scrollIntoView({block: 'center'})", node)
        return node

    def click(self, selector: str) -> None:
        self.call(f"/element/{self._reach(selector)[ELEMENT]}/click", {})

    def type(self, selector: str, keys: str) -> None:
        self.call(f"/element/{self._reach(selector)[ELEMENT]}/value", {"text": keys})

    def drag(self, selector: str, pixels: int, pointer: str = "mouse") -> None:
        """Sideways from the middle, with "mouse" or "touch"."""
        moves = [
            {"type": "pointerMove", "origin": self._reach(selector), "x": 0, "y": 0},
            {"type": "pointerDown", "button": 0},
            *[{"type": "pointerMove", "origin": "pointer", "x": pixels // 5, "y": 0}] * 5,
            {"type": "pointerUp", "button": 0},
        ]
        source = {"type": "pointer", "id": pointer, "parameters": {"pointerType": pointer}}
        self.call("/actions", {"actions": [{**source, "actions": moves}]})

    def errors(self) -> list[str]:
        """The console's errors since the last call, but for requests that were refused."""
        entries = self.call("/se/log", {"type": "browser"})
        return [
            e["message"] for e in entries if e["level"] == "SEVERE" and e["source"] != "network"
        ]

    def screenshot(self, path: Path) -> None:
        path.write_bytes(base64.b64decode(self.call("/screenshot", None, "GET")))
