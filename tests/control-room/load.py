# SPDX-License-Identifier: LGPL-2.1-or-later
"""Measures what clients cost a live 1080p50 chain under gst-hdr-launch. Run it on an idle machine:

    meson devenv -C build -w . python3 tests/control-room/load.py
"""

import argparse
import asyncio
import json
import os
import socket
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count

from program import Program

# The sink counts a frame that is over 20 ms late, and drops it.
CHAIN = (
    "hdrbars is-live=true motion=true ! video/x-raw,format=v210,width=1920,height=1080,"
    "framerate=50/1 ! hdrmeter name=hdr interval=0 ! hdrmap name=map target=sdr"
    " ! hdrmeter name=sdr interval=0 ! fakesink sync=true qos=true max-lateness=0"
)
PATHS = ["/api/elements", "/metrics", "/api/elements/hdr/picture", "/api/elements/sdr/history", "/"]
SUBSCRIBE = b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n"


async def listen(port: int) -> None:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    writer.write(SUBSCRIBE)
    while await reader.read(1 << 16):
        pass


async def ask(port: int, first: int, answers: Counter[int]) -> None:
    """Each request as soon as the last is answered. One in six changes the picture."""
    for n in count(first):
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        line, body = "PATCH /api/elements/map", json.dumps({"sdr-white": 80 + n % 20})
        if n % 6 < len(PATHS):
            line, body = f"GET {PATHS[n % 6]}", ""
        head = f"{line} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
        writer.write((head + body).encode())
        reply = await reader.read()
        writer.close()
        answers[int(reply.split(maxsplit=2)[1])] += 1


async def keep_busy(port: int, n_clients: int, seconds: float) -> Counter[int]:
    answers: Counter[int] = Counter()
    jobs = [job for n in range(n_clients) for job in (listen(port), ask(port, n, answers))]
    tasks = [asyncio.create_task(job) for job in jobs]
    await asyncio.sleep(seconds)
    assert not any(task.done() for task in tasks), "a busy client was cut off"
    return answers


def run_clients(port: int, n_clients: int, seconds: float) -> Counter[int]:
    """Real clients are on other machines, so this thread takes only time that is left over."""
    os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    return asyncio.run(keep_busy(port, n_clients, seconds))


def measure(name: str, is_stalled: bool, n_clients: int, seconds: float) -> None:
    series = ['frames_total{element="sdr"}', "late_frames_total", "event_streams_dropped_total"]
    series += [f'processing_seconds_total{{element="{each}"}}' for each in ("hdr", "map", "sdr")]
    with tempfile.TemporaryDirectory() as folder, socket.socket() as stalled:
        program = Program(f"--state={folder}/state.json", CHAIN)
        try:
            time.sleep(1)
            before = [program.metric(each) or 0 for each in series]
            if is_stalled:
                stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
                stalled.connect(("127.0.0.1", program.port))
                stalled.sendall(SUBSCRIBE)
            with ThreadPoolExecutor() as thread:
                answers = thread.submit(run_clients, program.port, n_clients, seconds).result()
            frames, late, cut, *times = (
                (program.metric(each) or 0) - was for each, was in zip(series, before)
            )
        finally:
            program.close()
    assert set(answers) <= {200}, answers
    print(
        f"| {name} | {answers[200] / seconds:.0f} | {cut:.0f} | {frames:.0f} | {late:.0f} |", end=""
    )
    print(f" {1000 * sum(times) / frames:.1f} ms |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20, help="for each row")
    seconds = parser.parse_args().seconds
    print("| clients | requests a second | cut off | frames | late | time a frame |")
    print("|---|--:|--:|--:|--:|--:|")
    measure("none", False, 0, seconds)
    measure("one stalled", True, 0, seconds)
    measure("fifty busy and one stalled", True, 50, seconds)


if __name__ == "__main__":
    main()
