#!/usr/bin/python3
"""Trains a model on three takes a word for each speaker who has enough, and tests it on that speaker's other takes.

docs/training.md gives the method and the figures.
"""
import argparse
import array
import json
import random
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from measuring.manifest import read_manifest
from measuring.programs import run
from measuring.refusal import run_script
from measuring.wav import RATE, read_samples, write_samples

TRAINING_TAKES = 3
FEWEST_WORDS = 5
TUNED_ONE_IN = 3
SENTENCES = 8
CAR_SNR = "10"

Takes = dict[str, list[Path]]


def read_speakers(manifest: Path) -> dict[str, Takes]:
    speakers: dict[str, Takes] = defaultdict(lambda: defaultdict(list))
    for clip in sorted(read_manifest(manifest), key=lambda clip: str(clip.path)):
        speakers[clip.speaker][clip.text].append(clip.path)
    return speakers


def lay_out(folder: Path, takes: Takes, backwards: bool) -> tuple[int, float]:
    """Writes WORD/*.wav, and returns the number of files and their seconds."""
    seconds = []
    for word, paths in takes.items():
        for path in paths:
            samples = array.array("h", read_samples(path))
            write_samples(folder / word / path.name, (samples[::-1] if backwards else samples).tobytes())
            seconds.append(len(samples) / RATE)
    return len(seconds), sum(seconds)


def measure(options: argparse.Namespace, takes: Takes, talk: list[Path], work: Path) -> Counter[str]:
    """Counts what becomes of one speaker's takes. Words with too few of them serve as other speech."""
    commands = {word: paths for word, paths in takes.items() if len(paths) > TRAINING_TAKES}
    lay_out(work / "train", {word: paths[:TRAINING_TAKES] for word, paths in commands.items()}, options.backwards)
    tests, _ = lay_out(
        work / "test", {word: paths[TRAINING_TAKES:] for word, paths in commands.items()}, options.backwards)
    others, _ = lay_out(work / "other", {word: takes[word] for word in takes.keys() - commands}, options.backwards)
    _, talk_seconds = lay_out(work / "talk", {"talk": talk}, backwards=False)
    lay_out(work, {"noise": [options.corpus / "train/noise/car.wav"]}, backwards=False)
    run(options.program, "train", work / "train", "--out", work / "model")

    def evaluate(*more: str | Path) -> tuple[float, dict[str, Any]]:
        report = json.loads(run(options.program, "evaluate", work / "model", work / "test", "--json", *more))
        listening = report["listening"]
        usual = next(row for row in listening["thresholds"] if row["threshold"] == listening["modelThreshold"])
        return next(group for group in report["groups"] if not group["labels"])["accuracy"], usual

    def count(conditions: int, *more: str | Path) -> Counter[str]:
        accuracy, usual = evaluate("--other", work / "other", *more)
        shares = {"forced": accuracy, "hit": usual["hit"], "wrong": usual["wrong"]}
        counts = Counter({name: round(share / 100 * tests * conditions) for name, share in shares.items()})
        counts["other"] = round(usual["other"] / 100 * others * conditions)
        counts["noise"] = round(usual["noisePerHour"] or 0)
        return counts

    # With --noise, evaluate's figures cover the clips in quiet as well.
    quiet = count(1)
    car = count(2, "--noise", work / "noise", "--snr", CAR_SNR) - quiet
    in_talk = round(evaluate("--other", work / "talk")[1]["otherPerHour"] * talk_seconds / 3600)
    totals = Counter(speakers=1, tests=tests, others=others, talk=in_talk, talk_seconds=round(talk_seconds))
    return totals + quiet + Counter({f"car {name}": value for name, value in car.items()})


def report(title: str, counts: Counter[str]) -> None:
    print(f"{title}: {counts['speakers']} speakers, {counts['tests']} takes, {counts['others']} other words")
    for place, prefix in ("quiet", ""), ("car", "car "):
        forced, hit, wrong = (100 * counts[prefix + name] / counts["tests"] for name in ("forced", "hit", "wrong"))
        other = 100 * counts[prefix + "other"] / counts["others"]
        print(f"  {place:5}  forced choice {forced:.1f}%, hit {hit:.1f}%, wrong {wrong:.1f}%, other words {other:.1f}%")
    print(f"  false commands: {counts['talk']} in {counts['talk_seconds'] / 60:.0f} minutes of talk, "
          f"{counts['car noise'] / counts['speakers']:.1f} an hour in the car alone")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the built earshot-model")
    parser.add_argument("corpus", type=Path, help="the unpacked corpus")
    parser.add_argument("--backwards", action="store_true", help="play the words backwards, which makes new words")
    parser.add_argument("--one-in", type=int, default=1, metavar="N", help="only every Nth speaker of each group")
    options = parser.parse_args()

    commands, words, sentences = (
        read_speakers(options.corpus / f"train/{name}.tsv") for name in ("commands", "words", "sentences"))
    talk = sorted(path for takes in sentences.values() for paths in takes.values() for path in paths)
    speakers = sorted(
        speaker for speaker, takes in commands.items()
        if sum(len(paths) > TRAINING_TAKES for paths in takes.values()) >= FEWEST_WORDS)
    tuned = speakers[::TUNED_ONE_IN]
    total: Counter[str] = Counter()
    for title, group in ("not tuned on", [each for each in speakers if each not in tuned]), ("tuned on", tuned):
        counts: Counter[str] = Counter()
        for speaker in group[::options.one_in]:
            with tempfile.TemporaryDirectory() as work:
                own_talk = random.Random(speaker).sample(talk, SENTENCES)
                counts += measure(options, commands[speaker] | words[speaker], own_talk, Path(work))
        report(title, counts)
        total += counts
    report("all", total)


if __name__ == "__main__":
    run_script(main)
