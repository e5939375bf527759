#!/usr/bin/python3
"""Adapts three models by every method, tests each on other clips, and prints the tables of docs/adapting.md.

It needs numpy and Debian's pocketsphinx-en-us. What it has measured stays in the work folder, so it can be resumed.
"""
import argparse
import csv
import json
import os
import random
import subprocess
import sys
import wave
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

RATE = 16000
LEAD, TAIL = RATE, RATE * 3 // 10
SNRS = 5, 15
TEST_DRAWS = 2
AMOUNTS = {"30 s": 30, "3 min": 180, "10 min": 600}
USUAL = "3 min"
METHODS = ["channel", "ratz", "klfa", "fmllr", "mllr", "map", "klfa+map", "best"]
ROOT = Path(__file__).resolve().parent.parent

Signal = NDArray[np.float64]
Figures = dict[str, Any]


@dataclass(frozen=True)
class Clip:
    path: Path
    text: str
    speaker: str = ""
    close: Path | None = None


def read_clips(manifest: Path) -> list[Clip]:
    with manifest.open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    return sorted((Clip(manifest.parent / row["path"], row["text"], row["speaker"]) for row in rows), key=str)


def write_manifest(path: Path, clips: list[Clip], has_text: bool = True, has_pairs: bool = False) -> Path:
    rows = (f"{clip.path}\t{clip.text if has_text else ''}\t{clip.close if has_pairs else ''}\n" for clip in clips)
    path.write_text("path\ttext\tclose\n" + "".join(rows), encoding="utf-8")
    return path


def set_speakers_aside(clips: list[Clip]) -> tuple[list[Clip], list[Clip]]:
    """Clips to adapt on, from one speaker in six, and the other speakers' clips to train on."""
    aside = set(sorted({clip.speaker for clip in clips})[::6])
    lessons = random.Random(1).sample([clip for clip in clips if clip.speaker in aside], max(AMOUNTS.values()))
    return lessons, [clip for clip in clips if clip.speaker not in aside]


def load(path: Path) -> Signal:
    with wave.open(str(path)) as file:
        return np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768


def save(path: Path, samples: Signal) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(np.round(samples * 10000 / max(np.abs(samples).max(), 1e-9)).astype("<i2").tobytes())


def microphone(hertz: Signal) -> NDArray[np.complex128]:
    """Second-order filters: 250 to 4,500 Hz, with 12 dB more at 1,200 Hz and 10 dB less at 2,800 Hz."""
    def resonance(centre: float, sharpness: float) -> NDArray[np.complex128]:
        return 1 + 1j * hertz / centre / sharpness - (hertz / centre) ** 2

    def peak(centre: float, sharpness: float, decibels: float) -> NDArray[np.complex128]:
        root = 10 ** (decibels / 40)
        return resonance(centre, sharpness / root) / resonance(centre, sharpness * root)

    band = -(hertz / 250) ** 2 / resonance(250, 0.707) / resonance(4500, 0.707)
    return band * peak(1200, 1.5, 12) * peak(2800, 2, -10)


def voice_powers(samples: Signal) -> Signal:
    """Of each 32 ms, within 300 to 3,400 Hz, as evaluate measures SNR."""
    blocks = samples[:len(samples) // 512 * 512].reshape(-1, 512) * np.hanning(512)
    return (np.abs(np.fft.rfft(blocks)[:, 300 * 512 // RATE:3400 * 512 // RATE]) ** 2).sum(axis=1)


def move_away(clips: list[Clip], folder: Path, room: Signal, noise: Signal, is_coloured: bool) -> list[Clip]:
    """Each clip as the far microphone hears it. The clip itself serves as the close recording."""
    dice = random.Random(1)
    moved = [Clip(folder / f"{i}.wav", clip.text, close=clip.path) for i, clip in enumerate(clips)]
    for clip, far in zip(clips, moved) if not moved[-1].path.exists() else []:
        dry = np.pad(load(clip.path), (LEAD, TAIL))
        size = 1 << (len(dry) + len(room)).bit_length()
        speech = np.fft.irfft(np.fft.rfft(dry, size) * np.fft.rfft(room, size))[:len(dry)]
        road = noise[dice.randrange(len(noise) - len(dry)):][:len(dry)]
        powers = voice_powers(speech)
        ratio = powers[powers >= powers.max() / 100].mean() / voice_powers(road).mean()
        heard = speech + road * np.sqrt(ratio) * 10 ** (-dice.uniform(*SNRS) / 20)
        colour = microphone(np.fft.rfftfreq(size, 1 / RATE)) if is_coloured else 1
        save(far.path, np.fft.irfft(np.fft.rfft(heard, size) * colour)[LEAD // 10:len(dry)])
    return moved


def edit_distance(said: list[str], heard: list[str]) -> int:
    row = list(range(len(heard) + 1))
    for i, word in enumerate(said):
        above, row = row, [i + 1]
        for j, other in enumerate(heard):
            row.append(min(above[j] + (word != other), above[j + 1] + 1, row[j] + 1))
    return row[-1]


def run(*command: str | Path, refusals: Iterable[str] = ()) -> str:
    call = subprocess.run(command, capture_output=True, text=True, check=False)
    if call.returncode != 0 and not any(refusal in call.stderr for refusal in refusals):
        sys.exit(call.stderr.strip() or call.stdout.strip())
    return call.stdout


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

    def compile(self, name: str, clips: list[Clip], repeat: str) -> Path:
        words = sorted({word for clip in clips for word in clip.text.split()})
        grammar = self.work / f"{name}.gram"
        grammar.write_text(f"#JSGF V1.0;\ngrammar g;\npublic <s> = ({' | '.join(words)}){repeat};\n", encoding="utf-8")
        return self.make(name, "compile", grammar)

    def hear(self, model: Path, clips: list[Clip]) -> list[tuple[int, float]]:
        """Each clip's word errors and confidence."""
        options = "--json", "--single", "--threshold", "0", "--model", model
        lines = run(self.device, "recognize", *options, *(clip.path for clip in clips)).splitlines()
        heard = {event["file"]: event for event in map(json.loads, lines)}
        events = (heard.get(str(clip.path), {"text": "", "confidence": 0}) for clip in clips)
        return [(edit_distance(clip.text.split(), event["text"].split()), event["confidence"])
                for clip, event in zip(clips, events)]

    def adapt(self, model: Path, clips: list[Clip], method: str, has_text: bool, adapted: Path) -> Figures:
        """Only ratz gets the close recordings: with them, the best method would not be one that needs no pairs."""
        manifest = write_manifest(adapted.with_suffix(".tsv"), clips, has_text, has_pairs=method == "ratz")
        report = run(
            self.tool, "adapt", model, manifest, "--json", "--out", adapted,
            *([] if method == "best" else ["--method", method]), refusals=["nothing was written"])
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
        def measure_part(name: str, model: Path, lessons: list[Clip], tests: list[Clip]) -> Figures:
            adapted = bench.work / "figures" / f"{name}.earshot"
            figures = {} if method == "none" else bench.adapt(model, lessons, method, self.has_text, adapted)
            return figures | {"errors": sum(own for own, _ in bench.hear(bench.model_of(name, model), tests))}

        names = [f"{self.name}, {method}, {i}" for i in range(len(self.parts))]
        measures = [partial(measure_part, name, *part) for name, part in zip(names, self.parts)]
        return bench.pool.map(bench.keep, names, measures)

    def print(self, bench: Bench, methods: list[str]) -> None:
        words = sum(len(clip.text.split()) for _, _, tests in self.parts for clip in tests)
        is_paired = self.parts[0][1][0].close is not None
        started = {method: self.start(bench, method) for method in methods[::-1] if is_paired or method != "ratz"}
        figures = {method: list(parts) for method, parts in started.items()}
        errors = {method: 100 * sum(own["errors"] for own in parts) / words for method, parts in figures.items()}
        chosen = [own["method"] or "nothing" for own in figures["best"]]
        print_cells(
            self.name,
            *(f"{errors[method]:.1f}" if method in errors else "" for method in ["none", *METHODS]),
            max(chosen, key=chosen.count),
            f"{100 * (1 - errors['best'] / errors['none']):.0f}")


def print_cells(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_header(*cells: str) -> None:
    print_cells(*cells)
    print("|---" * len(cells) + "|")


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
    options = parser.parse_args()
    train, test, work = options.corpus.resolve() / "train", options.corpus.resolve() / "test", options.work.resolve()
    bench = Bench(work)

    near_tests, strings = read_clips(test / "commands.tsv"), read_clips(test / "strings.tsv")
    near, rest = set_speakers_aside(read_clips(train / "commands.tsv"))
    room = load(next((test / "rooms").glob("*.wav")))

    def far(name: str, clips: list[Clip], split: Path, is_coloured: bool = True) -> list[Clip]:
        return move_away(clips, work / name, room, load(split / "noise/car.wav"), is_coloured)

    lessons, tests = far("lessons", near, train), far("tests", near_tests * TEST_DRAWS, test)
    others = far("others", read_clips(test / "words.tsv") * TEST_DRAWS, test)
    usual = AMOUNTS[USUAL]
    flat = far("flat lessons", near[:usual], train, False), far("flat tests", near_tests * TEST_DRAWS, test, False)
    models = {
        "built-in": ROOT / "models/commands.earshot",
        "clean": bench.make("clean", "train", write_manifest(work / "clean.tsv", rest), "--epochs", "4"),
        "compiled": bench.compile("compiled", near_tests, repeat=""),
    }

    every, ends = ["none", *METHODS], ["none", "best"]
    print_header("model and speech", *every, "its choice", "% gone")
    for name, model in models.items():
        for amount, count in AMOUNTS.items():
            Row(f"{name}, {amount}", [(model, lessons[:count], tests)]).print(bench, every)
        Row(f"{name}, {USUAL}, no text", [(model, lessons[:usual], tests)], has_text=False).print(bench, every)
        Row(f"{name}, {USUAL}, flat microphone", [(model, *flat)]).print(bench, ends)
        Row(f"{name}, {USUAL}, matching", [(model, near[:usual], near_tests)]).print(bench, every)

    names = sorted({clip.speaker for clip in strings})
    random.Random(1).shuffle(names)
    speakers = [[clip for clip in strings if clip.speaker == name] for name in names[:options.speakers]]
    loops = [(bench.compile(clips[0].speaker, clips, repeat="+"), clips[::2], clips[1::2]) for clips in speakers]
    Row("a speaker's own loop, 15 s", loops).print(bench, every)

    print()
    print_header("model", "hit", "wrong", "other words", "calibration error")
    for name, model in models.items():
        print_confidence(bench, name, model, tests, others)
        adapted = bench.model_of(f"{name}, {USUAL}, best, 0", model)
        print_confidence(bench, f"{name}, adapted", adapted, tests, others)


if __name__ == "__main__":
    main()
