#!/usr/bin/python3
"""Adapts four models by every method, tests each on other clips, and prints the tables of docs/adapting.md.

It needs numpy and Debian's pocketsphinx-en-us. What it has measured stays in the work folder, so it can be resumed.
"""
import argparse
import json
import os
import random
import re
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from measuring.accuracy import edit_distance
from measuring.far_microphone import move_away
from measuring.manifest import Clip, read_manifest
from measuring.markdown import print_cells, print_header
from measuring.programs import ROOT, run
from measuring.refusal import run_script
from measuring.signals import load

TEST_DRAWS = 2
AMOUNTS = {"30 s": 30, "3 min": 180, "10 min": 600}
USUAL = "3 min"
SPHINX = "--acoustic", "/usr/share/pocketsphinx/model/en-us/en-us"
METHODS = ["channel", "ratz", "klfa", "klfa-paper", "fmllr", "mllr", "map", "klfa+map", "best"]
PAIRED = "ratz", "klfa-paper"

Figures = dict[str, Any]


def read_clips(manifest: Path) -> list[Clip]:
    return sorted(read_manifest(manifest), key=lambda clip: str(clip.path))


def write_manifest(path: Path, clips: list[Clip], has_text: bool = True, has_pairs: bool = False) -> Path:
    rows = (f"{clip.path}\t{clip.text if has_text else ''}\t{clip.labels['close'] if has_pairs else ''}\n"
            for clip in clips)
    path.write_text("path\ttext\tclose\n" + "".join(rows), encoding="utf-8")
    return path


def set_speakers_aside(clips: list[Clip]) -> tuple[list[Clip], list[Clip]]:
    """Clips to adapt on, from one speaker in six, and the other speakers' clips to train on."""
    aside = set(sorted({clip.speaker for clip in clips})[::6])
    adapting = random.Random(1).sample([clip for clip in clips if clip.speaker in aside], max(AMOUNTS.values()))
    return adapting, [clip for clip in clips if clip.speaker not in aside]


class Bench:
    """The two programs, and the folder that keeps their results."""

    def __init__(self, work: Path) -> None:
        self.work = work
        self.pool = ThreadPoolExecutor(os.cpu_count())
        for project in "tools", "firmware-host":
            run("dotnet", "build", ROOT / project, "--configuration", "Release", "--output", work / project)
        self.tool, self.device = work / "tools/earshot-model", work / "firmware-host/earshot"

    def make(self, name: str, *command: str | Path) -> Path:
        model = self.work / f"{name}.earshot"
        if not model.exists():
            run(self.tool, *command, "--out", model)
        return model

    def compile(self, name: str, clips: list[Clip], repeat: str, *options: str) -> Path:
        words = sorted({word for clip in clips for word in clip.words})
        grammar = self.work / f"{name}.gram"
        grammar.write_text(f"#JSGF V1.0;\ngrammar g;\npublic <s> = ({' | '.join(words)}){repeat};\n", encoding="utf-8")
        return self.make(name, "compile", grammar, *options)

    def hear(self, model: Path, clips: list[Clip]) -> list[tuple[int, float]]:
        """Each clip's word errors and confidence."""
        options = "--json", "--single", "--threshold", "0", "--model", model
        lines = run(self.device, "recognize", *options, *(clip.path for clip in clips)).splitlines()
        heard = {event["file"]: event for event in map(json.loads, lines)}
        events = (heard.get(str(clip.path), {"text": "", "confidence": 0}) for clip in clips)
        return [(edit_distance(clip.words, event["text"].split()), event["confidence"])
                for clip, event in zip(clips, events)]

    def adapt(self, model: Path, clips: list[Clip], method: str, has_text: bool, adapted: Path) -> Figures:
        """Only the paper's two get the close recordings: with them, the best would not be one that needs no pairs."""
        has_pairs = method in PAIRED and "close" in clips[0].labels
        manifest = write_manifest(adapted.with_suffix(".tsv"), clips, has_text, has_pairs)
        report = run(
            self.tool, "adapt", model, manifest, "--json", "--out", adapted,
            *([] if method == "best" else ["--method", method]), harmless=["nothing was written"])
        return {"method": json.loads(report or "{}").get("method")}

    def keep(self, name: str, measure: Callable[[], Figures]) -> Figures:
        kept = self.work / "figures" / f"{name}.json"
        if not kept.exists():
            print(name, file=sys.stderr)
            kept.parent.mkdir(exist_ok=True)
            kept.write_text(json.dumps(measure()), encoding="utf-8")
        return dict(json.loads(kept.read_text(encoding="utf-8")))

    def model_of(self, name: str, unadapted: Path) -> Path:
        """Where adapt wrote nothing, the user goes on with the model as it was."""
        adapted = self.work / "figures" / f"{name}.earshot"
        return adapted if adapted.exists() else unadapted


@dataclass(frozen=True)
class Row:
    """A model, clips to adapt it on and clips to test on, for each of several speakers or for all at once."""
    name: str
    parts: list[tuple[Path, list[Clip], list[Clip]]]
    has_text: bool = True

    def start(self, bench: Bench, method: str) -> Iterator[Figures]:
        def measure_part(name: str, model: Path, adapting: list[Clip], tests: list[Clip]) -> Figures:
            adapted = bench.work / "figures" / f"{name}.earshot"
            figures = {} if method == "none" else bench.adapt(model, adapting, method, self.has_text, adapted)
            return figures | {"errors": sum(own for own, _ in bench.hear(bench.model_of(name, model), tests))}

        names = [f"{self.name}, {method}, {i}" for i in range(len(self.parts))]
        measures = [partial(measure_part, name, *part) for name, part in zip(names, self.parts)]
        return bench.pool.map(bench.keep, names, measures)

    def print(self, bench: Bench, methods: list[str]) -> None:
        words = sum(len(clip.words) for _, _, tests in self.parts for clip in tests)
        is_paired = "close" in self.parts[0][1][0].labels
        started = {method: self.start(bench, method) for method in methods[::-1] if is_paired or method != "ratz"}
        figures = {method: list(parts) for method, parts in started.items()}
        errors = {method: 100 * sum(own["errors"] for own in parts) / words for method, parts in figures.items()}
        chosen = [own["method"] or "nothing" for own in figures["best"]]
        print_cells(
            self.name,
            *(f"{errors[method]:.1f}" if method in errors else "" for method in ["none", *METHODS]),
            max(chosen, key=chosen.count),
            f"{100 * (1 - errors['best'] / errors['none']):.0f}" if errors["none"] else "")


def print_confidence(bench: Bench, name: str, model: Path, commands: list[Clip], others: list[Clip]) -> None:
    threshold = json.loads(run(bench.tool, "inspect", model, "--json"))["threshold"]
    heard = np.array(bench.keep(f"{name}, confidence", lambda: {"all": bench.hear(model, commands + others)})["all"])
    is_right, confidence = heard[:, 0] == 0, heard[:, 1]
    is_command, counts = np.arange(len(heard)) < len(commands), confidence >= threshold
    gaps = np.bincount(np.minimum(confidence * 10, 9).astype(int), confidence - is_right)
    shares = (counts & is_right)[is_command], (counts & ~is_right)[is_command], counts[~is_command]
    print_cells(name, *(f"{100 * own.mean():.1f}" for own in shares), f"{100 * np.abs(gaps).sum() / len(heard):.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the unpacked corpus")
    parser.add_argument("work", type=Path, help="a folder for the audio, the models and the figures")
    parser.add_argument("--speakers", type=int, metavar="N", help="only N of the strings' speakers, drawn at random")
    parser.add_argument("--rows", default="", metavar="PATTERN", help="only the rows that match it")
    options = parser.parse_args()
    train, test, work = options.corpus.resolve() / "train", options.corpus.resolve() / "test", options.work.resolve()
    bench = Bench(work)

    near_tests, strings = read_clips(test / "commands.tsv"), read_clips(test / "strings.tsv")
    near, rest = set_speakers_aside(read_clips(train / "commands.tsv"))
    room = load(next((test / "rooms").glob("*.wav")))

    def far(name: str, clips: list[Clip], split: Path, is_coloured: bool = True) -> list[Clip]:
        return move_away(clips, work / name, room, load(split / "noise/car.wav"), is_coloured)

    adapting, tests = far("adapting", near, train), far("tests", near_tests * TEST_DRAWS, test)
    others = far("others", read_clips(test / "words.tsv") * TEST_DRAWS, test)
    usual = AMOUNTS[USUAL]
    flat = far("flat adapting", near[:usual], train, False), far("flat tests", near_tests * TEST_DRAWS, test, False)
    makers: dict[str, Callable[[], Path]] = {
        "Gaussians": lambda: ROOT / "models/commands.earshot",
        "clean": lambda: bench.make("clean", "train", write_manifest(work / "clean.tsv", rest), "--epochs", "4"),
        "network": lambda: bench.compile("network", near_tests, ""),
        "Sphinx": lambda: bench.compile("Sphinx", near_tests, "", *SPHINX),
    }

    every, ends = ["none", *METHODS], ["none", "best"]
    kinds = [(amount, adapting[:count], tests, every) for amount, count in AMOUNTS.items()] + [
        (f"{USUAL}, no text", adapting[:usual], tests, every),
        (f"{USUAL}, flat microphone", *flat, ends),
        (f"{USUAL}, matching", near[:usual], near_tests, every),
    ]
    print_header("model and speech", *every, "its choice", "% gone")
    for name, make in makers.items():
        for kind, own, heard, methods in kinds:
            if re.search(options.rows, title := f"{name}, {kind}"):
                usable = [method for method in methods if (name, method) != ("network", "klfa-paper")]
                Row(title, [(make(), own, heard)], has_text="no text" not in kind).print(bench, usable)

    if re.search(options.rows, title := "a speaker's own loop, 15 s"):
        names = sorted({clip.speaker for clip in strings})
        random.Random(1).shuffle(names)
        speakers = [[clip for clip in strings if clip.speaker == name] for name in names[:options.speakers]]
        loops = [(bench.compile(clips[0].speaker, clips, "+", *SPHINX), clips[::2], clips[1::2]) for clips in speakers]
        Row(title, loops).print(bench, every)

    print_header("model", "hit", "wrong", "other words", "calibration error")
    for name, model in ((name, make()) for name, make in makers.items()
                        if re.search(options.rows, f"{name}, {USUAL}")):
        print_confidence(bench, name, model, tests, others)
        adapted = bench.model_of(f"{name}, {USUAL}, best, 0", model)
        print_confidence(bench, f"{name}, adapted", adapted, tests, others)


if __name__ == "__main__":
    run_script(main)
