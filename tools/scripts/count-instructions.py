#!/usr/bin/python3
"""Counts the instructions that the ARM64 program runs for each 10 ms of a recording, stage by stage.

It follows the program under qemu, so the counts are exact and say nothing about time. Run publish-arm64.sh first. It
needs Debian's qemu-user and binutils-aarch64-linux-gnu.
"""
import argparse
import bisect
import re
import subprocess
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from measuring.markdown import print_cells, print_header
from measuring.programs import ROOT, run
from measuring.refusal import Refusal, run_script
from measuring.wav import BYTES_PER_SECOND, read_samples

PUBLISHED = ROOT / "artifacts/publish/Earshot.Host/release_linux-arm64/earshot"

# Where the program is loaded, each block as it is translated, and each run of a block.
LOG = "page,in_asm,exec,nochain"

# The first pattern that a method's name matches gives its stage.
STAGES = {
    "window": r"Features_(Framer|SampleRange|Declipper|FrameWindow|LogMelAnalyzer)_",
    "FFT": r"Features_RealFft_",
    "mel bands": r"Features_MelFilterbank_",
    "noise, both ways": r"Core_Earshot_Noise_",
    "endpointer": r"Core_Earshot_Endpointing_",
    "choice of the N best": r"Compensation_(SelectionTable|ComponentSelector|BandGaussian)_",
    "integral": r"Compensation_Mmse",
    "level and smoothing": r"Core_Earshot_Compensation_",
    "maps: DCT, projection, networks": r"FixedPoint_AffineMap_|Core_Earshot_Nnet_",
    "Gaussians": r"Gmm_GmmSet_|Tied_Codebooks_",
    "sums over mixtures": r"Core_Earshot_Acoustics_",
    "search and verifier": r"Core_Earshot_(Graph|Decoding|Confidence)_",
}
REST = "reading, runtime and the rest"

# Vector instructions that only move values about.
MOVES = re.compile(r"ld|st|mov|fmov|dup|ins|[us]mov|zip|uzp|trn|ext|rev|tbl|[us]xtl")

# Bitwise operations name bytes, whatever their lanes hold.
LANES = {"16b": 8, "8h": 8, "4s": 4, "2d": 2, "8b": 4, "4h": 4, "2s": 2}


@dataclass
class Work:
    instructions: float = 0
    operations: float = 0


def lanes_of(instruction: str) -> int:
    """How many values a vector instruction computes; none for any other."""
    layout = re.search(r"\bv\d+\.(\w+)", instruction)
    return LANES.get(layout[1], 0) if layout and not MOVES.match(instruction) else 0


def read_stages(symbols: Path) -> tuple[list[int], list[str]]:
    """The address of each method, in order, and its stage."""
    lines = run("aarch64-linux-gnu-nm", "--numeric-sort", "--defined-only", symbols).splitlines()
    methods = [method for method in map(str.split, lines) if method[1] in "tT"]
    stages = [next((stage for stage, pattern in STAGES.items() if re.search(pattern, name)), REST)
              for _, _, name in methods]
    return [int(address, 16) for address, _, _ in methods], stages


def read_lanes(program: Path) -> dict[int, int]:
    lines = run("aarch64-linux-gnu-objdump", "--disassemble", "--no-show-raw-insn", program).splitlines()
    matches = (re.match(r" +([0-9a-f]+):\t(.*)", line) for line in lines)
    return {int(match[1], 16): lanes_of(match[2]) for match in matches if match}


def trace(program: Path, arguments: list[str]) -> Counter[int]:
    """How often each instruction ran, by its address in the file."""
    command = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "-cpu", "cortex-a53", "-d", LOG]
    blocks: dict[int, list[int]] = {}
    runs: Counter[int] = Counter()
    block: list[int] = []
    base = 0
    with subprocess.Popen(
            [*command, program, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as qemu:
        for line in qemu.stderr or []:
            if line.startswith("Trace"):
                runs[int(line.split("/")[1], 16)] += 1
            elif line.startswith("start_code"):
                base = int(line.split()[1], 16)
            elif line.startswith("IN:"):
                block = []
            elif line.startswith("0x"):
                block.append(int(line.partition(":")[0], 16))
                blocks[block[0]] = block
    if qemu.returncode != 0:
        raise Refusal(f"earshot {' '.join(arguments)} failed; try it on its own")
    counts: Counter[int] = Counter()
    for first, count in runs.items():
        counts.update({address - base: count for address in blocks[first]})
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", help="some seconds of 16 kHz mono 16-bit WAV")
    parser.add_argument("--model", metavar="FILE", help="default: the built-in one")
    options = parser.parse_args()
    if not PUBLISHED.exists():
        raise Refusal(f"{PUBLISHED} is not there; run publish-arm64.sh")
    frames = 100 * len(read_samples(Path(options.recording))) / BYTES_PER_SECOND

    # Twice less once leaves out the start.
    once = ["recognize", *(["--model", options.model] if options.model else []), options.recording]
    counts = trace(PUBLISHED, [*once, options.recording])
    counts.subtract(trace(PUBLISHED, once))

    (addresses, stages), lanes = read_stages(PUBLISHED.with_suffix(".dbg")), read_lanes(PUBLISHED)
    table: dict[str, Work] = defaultdict(Work)
    for address, count in counts.items():
        stage = stages[bisect.bisect(addresses, address) - 1] if address in lanes else REST
        for work in table[stage], table["all"]:
            work.instructions += count / frames
            work.operations += count * lanes.get(address, 0) / frames

    print_header("stage", "operations in lanes", "instructions", "times the limit")
    for stage in *STAGES, REST, "all":
        work = table[stage]
        is_scalar = 1.5 * work.operations <= work.instructions
        ratio = "scalar" if is_scalar else f"{8 * work.instructions / work.operations:.1f}"
        print_cells(stage, f"{round(work.operations, -2):,.0f}", f"{round(work.instructions, -1):,.0f}", ratio)


if __name__ == "__main__":
    run_script(main)
