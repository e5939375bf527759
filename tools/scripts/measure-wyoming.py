#!/usr/bin/python3
"""Tries earshot serve with the Wyoming protocol's own client: its texts, its delay, and its memory under a crowd.

It needs the Python package wyoming. docs/home-assistant.md gives the figures.
"""
import argparse
import asyncio
import itertools
import json
import re
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncTcpClient

from measuring.manifest import read_manifest
from measuring.markdown import print_cells, print_header
from measuring.programs import find_program, run
from measuring.refusal import Refusal, run_script
from measuring.wav import BYTES_PER_SECOND, RATE, read_samples

CHUNK_BYTES = 2048
TIMED_COMMANDS = 20
CROWD = 20
CROWD_SECONDS = 600


@dataclass(frozen=True)
class Command:
    samples: bytes
    text: str


@dataclass(frozen=True)
class Server:
    process: int
    port: int

    def megabytes(self, field: str = "VmRSS") -> float:
        status = Path(f"/proc/{self.process}/status").read_text(encoding="utf-8")
        return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) / 1024

    async def transcribe(self, samples: bytes, pace: float = 0) -> tuple[str, float]:
        """The text, and the seconds from audio-stop to it. A pace of 1 is real time, and 0 is no waiting."""
        async with AsyncTcpClient("127.0.0.1", self.port) as client:
            await client.write_event(Transcribe(language="en").event())
            await client.write_event(AudioStart(rate=RATE, width=2, channels=1).event())
            start = time.monotonic()
            for at in range(0, len(samples), CHUNK_BYTES):
                await asyncio.sleep(start + pace * at / BYTES_PER_SECOND - time.monotonic())
                await client.write_event(AudioChunk(RATE, 2, 1, samples[at:at + CHUNK_BYTES]).event())
            stop = time.monotonic()
            await client.write_event(AudioStop().event())
            answer = await client.read_event()
            if answer is None or not Transcript.is_type(answer.type):
                raise Refusal(f"the server answered {answer}; see its log")
            return Transcript.from_event(answer).text, time.monotonic() - stop


@contextmanager
def serving(earshot: str, options: list[str]) -> Iterator[Server]:
    command = [earshot, "serve", "--wyoming", "127.0.0.1:0", *options]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            ports = (port for line in process.stderr or [] for port in re.findall(r"serving .*:(\d+),", line))
            yield Server(process.pid, int(next(ports)))
        finally:
            process.terminate()


async def measure_alone(server: Server, commands: list[Command]) -> None:
    print_cells("memory with no client", f"{server.megabytes():.1f} MB")
    same = [(await server.transcribe(command.samples))[0] == command.text for command in commands]
    print_cells("texts as from recognize", f"{sum(same)} of {len(same)}")

    delays = [1000 * (await server.transcribe(command.samples, pace=1))[1] for command in commands[:TIMED_COMMANDS]]
    print_cells("audio-stop to transcript: median, worst", f"{statistics.median(delays):.1f}, {max(delays):.1f} ms")


async def measure_crowd(server: Server, commands: list[Command], pace: float) -> None:
    """Each client connects anew for each command, as Home Assistant does."""
    same: list[bool] = []
    delays: list[float] = []

    async def speak(first: int) -> None:
        left = CROWD_SECONDS * BYTES_PER_SECOND
        for command in itertools.islice(itertools.cycle(commands), first, None):
            text, delay = await server.transcribe(command.samples, pace)
            same.append(text == command.text)
            delays.append(1000 * delay)
            if (left := left - len(command.samples)) <= 0:
                return

    await server.transcribe(commands[0].samples)
    alone, sizes = server.megabytes("VmHWM"), []
    crowd = asyncio.gather(*(speak(client * len(commands) // CROWD) for client in range(CROWD)))
    while not crowd.done():
        await asyncio.wait([crowd], timeout=0.5)
        sizes.append(server.megabytes())
    await crowd
    fifths = [max(sizes[part * len(sizes) // 5:(part + 1) * len(sizes) // 5], default=0) for part in range(5)]
    print_cells(f"{CROWD} clients: texts as from recognize", f"{sum(same)} of {len(same)}")
    print_cells("audio-stop to transcript: median, worst", f"{statistics.median(delays):.1f}, {max(delays):.1f} ms")
    print_cells("highest memory in each fifth of the run", ", ".join(f"{size:.1f}" for size in fifths) + " MB")
    print_cells("for each further client", f"{(server.megabytes('VmHWM') - alone) / (CROWD - 1):.2f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifest", type=Path, help="recordings of commands; if it has a column noise, the quiet ones")
    parser.add_argument("grammar", help="what they are commands of")
    parser.add_argument("--earshot", default="earshot", help="the published program")
    parser.add_argument("--pace", type=float, default=1, help="the crowd's seconds for each second of audio")
    arguments = parser.parse_args()
    earshot, options = find_program(arguments.earshot, "name it with --earshot"), ["--grammar", arguments.grammar]
    paths = [clip.path for clip in read_manifest(arguments.manifest) if clip.labels.get("noise", "quiet") == "quiet"]
    heard = [json.loads(line) for line in run(earshot, "recognize", "--json", *options, *paths).splitlines()]
    commands = [
        Command(read_samples(path), " ".join(result["text"] for result in heard if result["file"] == str(path)))
        for path in paths]

    print_header("over Wyoming", "measured")
    with serving(earshot, options) as server:
        asyncio.run(measure_alone(server, commands))
    with serving(earshot, options) as server:
        asyncio.run(measure_crowd(server, commands, arguments.pace))


if __name__ == "__main__":
    run_script(main)
