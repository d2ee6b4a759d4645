# SPDX-License-Identifier: LGPL-2.1-or-later
"""gst-hdr-check's processes: a crash, a hang or a want of memory is only that file's error."""

import json
import os
import resource
import signal
import struct
import subprocess
import time
import unittest
from pathlib import Path

from checking import HLG_26, HLG_203, PROGRAM, Case, flat

MEGABYTE = 2**20


def wait_for(find):
    deadline = time.monotonic() + 60
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def state_and_parent(pid):
    try:
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
    except OSError:
        return "gone", 0
    return state, int(parent)


def children(process):
    pids = (int(name) for name in os.listdir("/proc") if name.isdigit())
    return [pid for pid in pids if state_and_parent(pid)[1] == process.pid]


class Jobs(Case):
    def setUp(self):
        super().setUp()
        self.good = self.encode("good.ts", flat((HLG_26, 1)))
        # This also brings GStreamer's registry up to date, for which it would start a process.
        self.run_check(0, self.good)
        for name in "pipe", "other-pipe":
            os.mkfifo(self.folder / name)

    def start(self, *words, **options):
        process = subprocess.Popen(
            [PROGRAM, "--json", *words], cwd=self.folder, stdout=subprocess.PIPE, **options
        )
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process):
        return [json.loads(line) for line in process.communicate(timeout=300)[0].splitlines()]

    def test_a_crash(self):
        for number, cause in (signal.SIGSEGV, "crashed .*Segmentation"), (signal.SIGKILL, "memory"):
            process = self.start("--html=r.html", "pipe", self.good)
            os.kill(wait_for(lambda: children(process))[0], number)
            first, second = self.finish(process)
            self.assertRegex(first["error"], cause)
            self.assertEqual((second["verdict"], process.returncode), ("pass", 2))
            self.assertRegex(self.read("r.html").decode(), cause)

    def test_a_hang(self):
        self.assertIn("no progress for 0.3 s", self.result(2, "--timeout=0.3", "pipe")["error"])
        first, second = self.results(2, "--timeout=3", "pipe", self.good)
        self.assertEqual((first["verdict"], second["verdict"]), ("error", "pass"))

    def test_a_slow_file_is_no_hang(self):
        process, data = self.start("--timeout=3", "pipe"), self.read(self.good)
        with open(self.folder / "pipe", "wb", buffering=0) as pipe:
            for part in range(20):
                pipe.write(data[len(data) * part // 20 : len(data) * (part + 1) // 20])
                time.sleep(0.2)
        self.assertEqual(self.finish(process)[0]["verdict"], "pass")

    def test_jobs_run_at_once_and_results_keep_their_order(self):
        """The first file has no data until the last has been read."""
        bad = self.encode("bad.ts", flat((HLG_203, 1)))
        names = "pipe", self.good, "missing", "other-pipe"
        process = self.start("--jobs=2", *names)
        self.write("other-pipe", self.read(self.good))
        self.write("pipe", self.read(bad))
        found = [(each["file"], each["verdict"]) for each in self.finish(process)]
        self.assertEqual(found, list(zip(names, ("fail", "pass", "error", "pass"))))

    def test_jobs_end_with_the_program(self):
        process = self.start("--timeout=0", "pipe")
        (child,) = wait_for(lambda: children(process))
        process.terminate()
        wait_for(lambda: state_and_parent(child)[0] in ("gone", "Z"))

    def test_too_many_pixels(self):
        name = self.grey(600, "-c:v mjpeg a.avi")
        data = self.read(name).replace(struct.pack("<2i", 256, 144), struct.pack("<2i", 20000, 20000))
        found = self.result(2, self.write(name, data))
        self.assertIn("20000x20000 pixels, and the limit is 16384", found["error"])

    def results_under(self, megabytes, *names):
        def limit():
            resource.setrlimit(resource.RLIMIT_DATA, 2 * (megabytes * MEGABYTE,))

        return self.finish(self.start(*names, preexec_fn=limit))

    def test_a_cap_on_memory(self):
        """A picture of 8K takes 100 MB or more. Each thread's stack counts against the cap."""
        least = next(
            cap
            for cap in range(100, 9000, 50)
            if [each["verdict"] for each in self.results_under(cap, self.good)] == ["pass"]
        )
        for words in "-c:v libx264 -preset ultrafast a.mp4", "-c:v dnxhd -profile:v dnxhr_hqx a.mov":
            name = self.grey(600, words, seconds=0.16, size="7680x4320")
            first, second = self.results_under(least + 50, name, self.good)
            self.assertIn("not enough memory", first["error"])
            self.assertEqual(second["verdict"], "pass")
            for cap in least + 150, least + 300:
                (found,) = self.results_under(cap, name)
                self.assertRegex(found["error"] or found["verdict"], "not enough memory|pass")

    def test_memory_is_flat(self):
        sizes, source = [], self.encode("a.mkv", flat((HLG_26, 1)))
        for copies in 100, 1000:
            name = self.ffmpeg(f"-stream_loop {copies - 1} -i {source} -c copy long.mkv")
            process = self.start("--flash=false", "--r103=false", name)
            self.assertEqual(json.loads(process.stdout.read())["frames"], 25 * copies)
            sizes.append(os.wait4(process.pid, 0)[2].ru_maxrss * 1024)
        self.assertLess(sizes[1] - sizes[0], 2 * MEGABYTE, sizes)


if __name__ == "__main__":
    os.environ["LC_ALL"] = "C"
    unittest.main(verbosity=2)
