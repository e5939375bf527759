#!/usr/bin/python3
"""Has synthetic voices call people in a car, who are in a list of 1,000 or are not, and prints how often that works.

docs/results.md gives the method and the figures.
"""
import argparse
import itertools
import json
import random
from pathlib import Path

import numpy as np

from measuring.markdown import print_cells, print_header
from measuring.names import FAMILY, GIVEN
from measuring.programs import find_program, run
from measuring.refusal import run_script
from measuring.signals import Signal, load, noise_at, save, unit_speech
from measuring.wav import RATE

GRAMMAR = "#JSGF V1.0;\ngrammar phone;\npublic <call> = call <contact>;\n"
VOICES = "slt", "rms", "awb", "kal16"
LIST_LENGTH = 1000
SNR = 15

# Of the given names and surnames, this share is kept out of the list altogether.
UNUSED_SHARE = 0.2


def make_names(generator: random.Random) -> dict[str, list[str]]:
    """The list, and three kinds of stranger, each in a random order."""
    def split(names: list[str]) -> tuple[list[str], list[str]]:
        unused = generator.sample(names, int(UNUSED_SHARE * len(names)))
        return [name for name in names if name not in unused], unused

    def pairs(*pools: tuple[list[str], list[str]]) -> list[str]:
        names = [" ".join(pair) for pool in pools for pair in itertools.product(*pool)]
        return generator.sample(names, len(names))

    (given, new_given), (family, new_family) = split(GIVEN), split(FAMILY)
    known = pairs((given, family))
    return {
        "in the list": known[:LIST_LENGTH],
        "both names are others' in the list": known[LIST_LENGTH:],
        "one name is": pairs((given, new_family), (new_given, family)),
        "neither is": pairs((new_given, new_family)),
    }


def speak(name: str, voice: str, car: Signal, generator: random.Random, path: Path) -> Path:
    run("flite", "-voice", voice, "-t", f"call {name}", "-o", path)
    speech = np.concatenate([np.zeros(RATE), unit_speech(load(path)), np.zeros(RATE)])
    save(path, speech + noise_at(SNR, np.roll(car, generator.randrange(len(car))), len(speech)))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the published earshot")
    parser.add_argument("--car", type=Path, required=True, help="a WAV file of a car's noise")
    parser.add_argument("--work", type=Path, required=True, help="a folder for the audio")
    parser.add_argument("--calls", type=int, default=400, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    find_program("flite", "install Debian's flite")
    work, generator, car = options.work, random.Random(options.seed), load(options.car)
    work.mkdir(parents=True, exist_ok=True)
    kinds = make_names(generator)
    (work / "phone.gram").write_text(GRAMMAR, encoding="utf-8")
    (work / "contacts.txt").write_text("\n".join(kinds["in the list"]), encoding="utf-8")

    print_header("who is called", "right, %", "another is called, %", "rejected, %")
    for number, (kind, names) in enumerate(kinds.items()):
        said = {
            str(speak(name, VOICES[i % len(VOICES)], car, generator, work / f"{number} {i} {name}.wav")): name.lower()
            for i, name in enumerate(names[:options.calls])}
        lines = run(
            options.program, "recognize", "--json", "--grammar", work / "phone.gram",
            "--list", f"contact={work / 'contacts.txt'}", *said)
        heard = {event["file"]: event["slots"]["contact"] for event in map(json.loads, lines.splitlines())}
        right = sum(said[file] == name for file, name in heard.items())
        counts = right, len(heard) - right, len(said) - len(heard)
        print_cells(kind, *(f"{100 * count / len(said):.1f}" for count in counts))


if __name__ == "__main__":
    run_script(main)
