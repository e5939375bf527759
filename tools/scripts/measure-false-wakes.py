#!/usr/bin/python3
"""Counts false wakes in hours of talk and music, for each of ten wake phrases, and the misses at the same thresholds.

docs/results.md gives the method and the figures.
"""
import argparse
import json
import os
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from measuring.manifest import Clip, read_manifest
from measuring.markdown import print_cells, print_header
from measuring.programs import run
from measuring.refusal import Refusal, run_script
from measuring.signals import Signal, load, noise_at, save, unit_speech
from measuring.wav import RATE

PHRASES = [
    "alexa", "computer", "jarvis", "snow boy", "terminator", "smart mirror", "view glass", "hey jarvis",
    "okay driver", "hello earshot"]
THRESHOLDS = 0.3, 0.5, 0.7, 0.8, 0.9
PART_SECONDS = 1200
TALK_PARTS, MUSIC_PARTS = 30, 3
FEWEST_WORDS = 4
CAR_SNR, MUSIC_SNR, TAKES_SNR = 15, 10, 10
TAKE_SECONDS = 5

# When a phrase ended, in seconds, and its confidence.
Wakes = list[tuple[float, float]]


def talk(sentences: list[Clip], dice: random.Random) -> Signal:
    """One part's worth, which is taken off the list."""
    pieces: list[Signal] = []
    length = 0
    while length < PART_SECONDS * RATE:
        if not sentences:
            raise Refusal(f"the talk lasts under {TALK_PARTS * PART_SECONDS // 3600} hours; give more")
        pieces += [unit_speech(load(sentences.pop().path)), np.zeros(dice.randrange(RATE // 2))]
        length += len(pieces[-2]) + len(pieces[-1])
    return np.concatenate(pieces)[:PART_SECONDS * RATE]


def write_parts(options: argparse.Namespace, car: Signal) -> list[Path]:
    """Talk alone, in the car, and in the car over music, by turns; then music in the car."""
    paths = [options.work / f"{part}.wav" for part in range(TALK_PARTS + MUSIC_PARTS)]
    if paths[-1].exists():
        return paths
    dice, length = random.Random(1), PART_SECONDS * RATE
    sentences = [
        clip for clip in read_manifest(options.talk)
        if len(clip.words) >= FEWEST_WORDS and not any(phrase in clip.text for phrase in PHRASES)]
    dice.shuffle(sentences)
    music = np.concatenate([unit_speech(load(track)) for track in sorted(options.music.glob("*.wav"))])
    for part, path in enumerate(paths):
        is_talk = part < TALK_PARTS
        mix = talk(sentences, dice) if is_talk else np.zeros(length)
        if not is_talk or part % 3 > 0:
            mix += noise_at(CAR_SNR, car, length)
        if not is_talk or part % 3 > 1:
            mix += noise_at(MUSIC_SNR if is_talk else 0, np.roll(music, -part * length)[:length], length)
        save(path, mix)
    return paths


def listen(options: argparse.Namespace, phrase: str, paths: list[Path]) -> Wakes:
    grammar, model = options.work / f"{phrase}.txt", options.work / f"{phrase}.earshot"
    grammar.write_text(phrase, encoding="utf-8")
    run(options.tool, "compile", grammar, "--out", model)
    lines = run(
        options.program, "recognize", "--json", "--model", model, "--spot", "--threshold", str(THRESHOLDS[0]), *paths)
    return [(event["end"], event["confidence"]) for event in map(json.loads, lines.splitlines())]


def best_confidences(options: argparse.Namespace, phrase: str, takes: list[Clip], car: Signal) -> list[float]:
    """For each take of a phrase, in the car."""
    length = TAKE_SECONDS * RATE
    speech = np.concatenate([
        np.pad(unit_speech(load(take.path)), (RATE, length))[:length] for take in takes if take.text == phrase])
    save(options.work / "takes.wav", speech + noise_at(TAKES_SNR, car, len(speech)))
    best = [0.0] * (len(speech) // length)
    for end, confidence in listen(options, phrase, [options.work / "takes.wav"]):
        take = min(int(end / TAKE_SECONDS), len(best) - 1)
        best[take] = max(best[take], confidence)
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the published earshot")
    parser.add_argument("tool", type=Path, help="the built earshot-model")
    parser.add_argument("--talk", type=Path, required=True, help="a manifest of ten hours of sentences")
    parser.add_argument("--music", type=Path, required=True, help="a folder of WAV files, at 16 kHz")
    parser.add_argument("--car", type=Path, required=True, help="a WAV file of a car's noise")
    parser.add_argument("--takes", type=Path, required=True, help="a manifest of people saying some of the phrases")
    parser.add_argument("--work", type=Path, required=True, help="a folder for 1.3 GB of audio, which is used again")
    options = parser.parse_args()
    options.work.mkdir(parents=True, exist_ok=True)
    car, takes = load(options.car), read_manifest(options.takes)
    paths = write_parts(options, car)
    hours = len(paths) * PART_SECONDS / 3600

    print_header(f"false wakes in {hours:g} hours, at a threshold of", *map(str, THRESHOLDS))
    counts = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for phrase, wakes in zip(PHRASES, pool.map(lambda phrase: listen(options, phrase, paths), PHRASES)):
            counts.append([sum(confidence >= threshold for _, confidence in wakes) for threshold in THRESHOLDS])
            print_cells(phrase, *map(str, counts[-1]))
    print_cells("an hour, on average", *(f"{count / hours:.2f}" for count in np.mean(counts, axis=0)))
    for phrase in sorted({take.text for take in takes}.intersection(PHRASES)):
        best = np.array(best_confidences(options, phrase, takes, car))
        print_cells(f"{phrase}: missed, %", *(f"{100 * np.mean(best < threshold):.1f}" for threshold in THRESHOLDS))


if __name__ == "__main__":
    run_script(main)
