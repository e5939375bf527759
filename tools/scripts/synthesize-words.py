#!/usr/bin/python3
"""Has flite and espeak-ng say random words, as more speech for the acoustic network.

Recorded sentences repeat the same few thousand words, and the network learns to expect them. Random words hold the rare
sequences of phones that names and commands have. models/README.md gives the recipe.
"""
import argparse
import random
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measuring.manifest import read_manifest
from measuring.programs import find_program, run
from measuring.refusal import Refusal, run_script
from measuring.text import read_text

MOST_WORDS = 6
DICTIONARY_WORDS = 20_000
# Of the words: as often as they are said, any that is said, and any of the dictionary.
SOURCE_SHARES = 0.45, 0.35, 0.2

# Each voice of flite with its pitch in Hz. kal16 stands once, as it says "ah" like "aa".
FLITE_VOICES = [("slt", 172), ("rms", 98), ("awb", 132)] * 3 + [("kal16", 95)]
ESPEAK_SHARE = 0.15
ESPEAK_VOICES = [*(f"m{number}" for number in range(1, 8)), *(f"f{number}" for number in range(1, 6)), "klatt"]
PHONES_OF_FLITE = {"ax": "ah", "axr": "er"}


def read_dictionary(path: Path) -> dict[str, set[str]]:
    pronunciations: dict[str, set[str]] = {}
    for word, phones in re.findall(r"^([a-z']+)(?:\(\d+\))?[ \t]+(.+)", read_text(path).lower(), re.MULTILINE):
        pronunciations.setdefault(word, set()).add(" ".join(phones.split()))
    return pronunciations


def said_alike(words: list[str], dictionary: dict[str, set[str]], folder: Path) -> set[str]:
    """The words that flite says as the dictionary has them. Its fastest voice does not tell "ah" from "aa"."""
    (folder / "words.txt").write_text("".join(f"{word}.\n\n" for word in words))
    lines = run("flite", "-ps", "-f", folder / "words.txt", "-o", "none").splitlines()
    if len(lines) != len(words):
        raise Refusal(f"flite gave {len(lines)} pronunciations for {len(words)} words; use flite 2")
    spoken = (" ".join(PHONES_OF_FLITE.get(phone, phone) for phone in line.split()[1:-1]) for line in lines)
    return {
        word for word, phones in zip(words, spoken)
        if phones.replace("aa", "ah") in {own.replace("aa", "ah") for own in dictionary[word]}}


def command_for(text: str, path: Path, generator: random.Random) -> list[str]:
    stretch, pitch = generator.uniform(0.85, 1.2), generator.uniform(0.85, 1.2)
    if generator.random() < ESPEAK_SHARE:
        return ["espeak-ng", "-v", f"en-us+{generator.choice(ESPEAK_VOICES)}", "-s", f"{165 / stretch:.0f}",
                "-w", str(path), text]
    voice, hertz = generator.choice(FLITE_VOICES)
    return ["flite", "-voice", voice, "--setf", f"duration_stretch={stretch:.2f}",
            "--setf", f"int_f0_target_mean={hertz * pitch:.0f}", "-t", text, "-o", str(path)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifests", type=Path, nargs="+", help="their transcripts tell which words are common")
    parser.add_argument("--dictionary", type=Path, required=True)
    parser.add_argument("--out", type=Path, required=True, help="the manifest; the audio goes in a folder of its name")
    parser.add_argument("--count", type=int, default=7000, help="the recordings to make")
    parser.add_argument("--without", default="^$", help="a pattern of words that are never said")
    options = parser.parse_args()
    for program in "flite", "espeak-ng":
        find_program(program, f"install Debian's {program}")

    generator, folder = random.Random(1), options.out.resolve().with_suffix("")
    folder.mkdir(parents=True, exist_ok=True)
    dictionary = {word: own for word, own in read_dictionary(options.dictionary).items()
                  if not re.search(options.without, word) and word.strip("'") == word}
    said = Counter(word for manifest in options.manifests for clip in read_manifest(manifest) for word in clip.words)
    sources = [list(said.elements()), list(said), generator.choices(list(dictionary), k=DICTIONARY_WORDS)]
    usable = said_alike(sorted({*said, *sources[-1]} & dictionary.keys()), dictionary, folder)
    sources = [[word for word in source if word in usable] for source in sources]

    rows, commands = ["path\tspeaker\ttext\n"], []
    for number in range(options.count):
        drawn = generator.choices(sources, SOURCE_SHARES, k=generator.randint(1, MOST_WORDS))
        text, path = " ".join(map(generator.choice, drawn)), folder / f"{number}.wav"
        # A speaker who is not named is never set aside, so the development score stays one of real speech.
        rows.append(f"{path}\t-\t{text}\n")
        commands.append(command_for(text, path, generator))
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda command: run(*command), commands))
    options.out.write_text("".join(rows))


if __name__ == "__main__":
    run_script(main)
