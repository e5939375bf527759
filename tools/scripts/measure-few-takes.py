#!/usr/bin/python3
"""Trains models on a few takes of each Arabic word, and tests them in a car: on the same voice, and on strangers.

docs/training.md gives the method and the figures.
"""
import argparse
import json
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from measuring.manifest import Clip, read_manifest, write_manifest
from measuring.markdown import print_cells, print_header
from measuring.programs import run
from measuring.refusal import run_script

TAKES = 3
CAR_SNR = "15"
LEFT_OUT_ONE_IN = 4

# The clips to train on, and those to test on.
Trial = tuple[list[Clip], list[Clip]]
# By speaker, the takes of each word.
Voices = dict[str, dict[str, list[Clip]]]


def read_voices(manifest: Path) -> Voices:
    voices: Voices = defaultdict(lambda: defaultdict(list))
    for clip in sorted(read_manifest(manifest), key=lambda clip: str(clip.path)):
        voices[clip.speaker][clip.text].append(clip)
    return voices


def takes_of(voices: Voices, speakers: list[str], which: slice) -> list[Clip]:
    return [clip for speaker in speakers for takes in voices[speaker].values() for clip in takes[which]]


def same_voice(voices: Voices, speakers: list[str]) -> list[Trial]:
    return [(takes_of(voices, [own], slice(TAKES)), takes_of(voices, [own], slice(TAKES, None))) for own in speakers]


def strangers(voices: Voices, speakers: list[str]) -> list[Trial]:
    turns = (speakers[first:] + speakers[:first] for first in range(len(speakers)))
    return [(takes_of(voices, turn[:TAKES], slice(1)), takes_of(voices, turn[TAKES:], slice(None))) for turn in turns]


def count(options: argparse.Namespace, trial: Trial, others: list[Clip], work: Path) -> Counter[str]:
    """What becomes of the takes and the other words, in the car."""
    training, tests = trial
    scorer = ["--scorer", options.scorer] if options.scorer else []
    run(options.program, "train", write_manifest(work / "train.tsv", training), "--out", work / "model", *scorer)
    command: list[str | Path] = [options.program, "evaluate", work / "model", write_manifest(work / "test.tsv", tests)]
    command += ["--other", write_manifest(work / "other.tsv", others)] if others else []

    def evaluate(conditions: int, *more: str | Path) -> Counter[str]:
        report: dict[str, Any] = json.loads(run(*command, "--json", *more))
        listening = report["listening"]
        usual = next(row for row in listening["thresholds"] if row["threshold"] == listening["modelThreshold"])
        forced = next(group for group in report["groups"] if not group["labels"])["accuracy"]
        shares = {"forced": forced, "hit": usual["hit"], "wrong": usual["wrong"]}
        counts = Counter({name: round(share / 100 * len(tests) * conditions) for name, share in shares.items()})
        return counts + Counter(other=round((usual["other"] or 0) / 100 * len(others) * conditions))

    # With --noise, evaluate's figures cover the clips in quiet as well.
    car = evaluate(2, "--noise", options.corpus / "test/noise/car.wav", "--snr", CAR_SNR) - evaluate(1)
    return car + Counter(tests=len(tests), others=len(others))


def measure(options: argparse.Namespace, trial: Trial, work: Path) -> Counter[str]:
    """Other words are counted with a second model, which lacks some of the words."""
    training, tests = trial
    left_out = set(sorted({clip.text for clip in tests})[::LEFT_OUT_ONE_IN])
    fewer = [clip for clip in training if clip.text not in left_out]
    other = count(options, (fewer, fewer[:1]), [clip for clip in tests if clip.text in left_out], work)
    return count(options, trial, [], work) + Counter(other=other["other"], others=other["others"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the built earshot-model")
    parser.add_argument("corpus", type=Path, help="the unpacked corpus")
    parser.add_argument("--scorer", help="goes to train")
    parser.add_argument("--tuned", action="store_true", help="the half of the speakers that the settings were tuned on")
    options = parser.parse_args()
    voices = read_voices(options.corpus.resolve() / "test/arabic.tsv")
    speakers = sorted(voices)[0 if options.tuned else 1::2]

    print_header("heard by", "takes", "forced choice", "hit", "wrong", "other words")
    for title, trials in ("the same voice", same_voice(voices, speakers)), ("strangers", strangers(voices, speakers)):
        with tempfile.TemporaryDirectory() as work:
            counts = sum((measure(options, trial, Path(work)) for trial in trials), Counter[str]())
        shares = [counts[name] / counts["tests"] for name in ("forced", "hit", "wrong")]
        shares.append(counts["other"] / counts["others"])
        print_cells(title, str(counts["tests"]), *(f"{100 * share:.1f}" for share in shares))


if __name__ == "__main__":
    run_script(main)
