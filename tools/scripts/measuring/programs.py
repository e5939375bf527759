"""Runs other programs, and takes what they cost."""
import os
import shutil
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .refusal import Refusal
from .text import read_text

ROOT = Path(__file__).resolve().parents[3]


@dataclass(frozen=True)
class Cost:
    """Of a whole process: processor time, and peak resident memory."""
    seconds: float
    megabytes: float


def find_program(name: str, cure: str) -> str:
    if found := shutil.which(name):
        return os.path.abspath(found)
    raise Refusal(f"{name}: no such program; {cure}")


def run(*command: str | Path, harmless: Iterable[str] = ()) -> str:
    """A program's output. It may fail only with one of the harmless messages."""
    call = subprocess.run(command, capture_output=True, text=True, check=False)
    if call.returncode != 0 and not any(message in call.stderr for message in harmless):
        raise Refusal(call.stderr.strip() or call.stdout.strip() or f"{command[0]}: exit code {call.returncode}")
    return call.stdout


def measure(command: list[str], work: Path) -> tuple[str, Cost]:
    """A program's output and cost.

    A child's peak starts at its parent's size, so it is started by GNU time, which is tiny. That rounds seconds to
    hundredths, so they are taken from the kernel, with the millisecond or so of time itself.
    """
    timer = find_program("time", "install Debian's time")
    with (work / "output").open("wb") as output, (work / "errors").open("wb") as errors:
        process = subprocess.Popen(
            [timer, "--format=%M", "--output=peak", *command], cwd=work, stdin=subprocess.DEVNULL, stdout=output,
            stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        said = read_text(work / "errors").strip().splitlines() or [f"exit code {process.returncode}"]
        cause = next((line for line in said if line.startswith(("ERROR", "FATAL"))), said[-1])
        raise Refusal(f"{command[0]} failed: {cause}")
    return read_text(work / "output"), Cost(usage.ru_utime + usage.ru_stime, int(read_text(work / "peak")) / 1024)
