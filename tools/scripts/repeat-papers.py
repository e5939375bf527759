#!/usr/bin/python3
"""Repeats the experiments of Yao, Lu and Weber on the unpacked corpus, and prints our side of docs/papers.md.

It needs numpy and GNU time. What it has measured stays in the work folder, so it can be resumed.
"""
import argparse
import operator
import random
import statistics
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from measuring.experiments import Clips, Experiments, Recipe
from measuring.far_microphone import microphone
from measuring.manifest import Clip, read_manifest
from measuring.markdown import print_cells, print_header
from measuring.programs import find_program
from measuring.refusal import run_script
from measuring.signals import load, noise_at, save, unit_speech
from measuring.wav import RATE

LEAD, TAIL = RATE // 2, RATE // 4
WEBER_SNRS = 18, 12, 6, 0
MFCC = "--features mfcc"
# AN4's letters are too short for the usual 14 states, and Yao's digits have 8.
AN4_STATES = "--states 8"


class Corpus:
    def __init__(self, root: Path, work: Path) -> None:
        def read(name: str, manifest: str) -> Clips:
            return Clips(name, tuple(read_manifest(root / manifest)))

        self.root, self.work = root, work
        self.all, self.commands = read("all", "train/commands.tsv"), read("commands", "test/commands.tsv")
        self.an4, self.strings = read("AN4", "train/strings.tsv"), read("strings", "test/strings.tsv")
        self.twelfth = Clips("twelfth", self.all.clips[::12])
        self.other_words = Clips("other-words", read("", "train/words.tsv").clips[::12])
        self.multi_style = f"--noise {root / 'train/noise'}"
        self.noises = {name: load(root / f"test/noise/{name}.wav") for name in ("car", "babble", "street")}
        self.noises["white"] = np.random.default_rng(1).normal(size=60 * RATE)

    def takes(self, count: int) -> Clips:
        """So many of each word, drawn at random, and so by other speakers than the tests'."""
        by_word: dict[str, list[Clip]] = defaultdict(list)
        for clip in random.Random(1).sample(self.all.clips, len(self.all.clips)):
            by_word[clip.text].append(clip)
        return Clips(f"{count}-takes", tuple(clip for clips in by_word.values() for clip in clips[:count]))

    def spoil(self, data: Clips, snrs: tuple[int, int] | None, has_channel: bool = False, only: str = "") -> Clips:
        """Each clip in the next of the noises, at an SNR in the range, and perhaps through another microphone."""
        name = "-".join(map(str, [data.name, *(snrs or []), *[only] * bool(only), *["channel"] * has_channel]))
        noises, dice = [self.noises[only]] if only else list(self.noises.values()), random.Random(1)
        spoilt = [replace(clip, path=self.work / name / f"{i}.wav") for i, clip in enumerate(data.clips)]
        for i, (clip, own) in enumerate(zip(data.clips, spoilt) if not spoilt[-1].path.exists() else []):
            mix, noise = unit_speech(load(clip.path) + 1e-9), noises[i % len(noises)]
            if snrs:
                mix = np.pad(mix, (LEAD, TAIL))
                mix += noise_at(dice.uniform(*snrs), noise[dice.randrange(len(noise) - len(mix)):][:len(mix)], len(mix))
            if has_channel:
                mix = np.fft.irfft(np.fft.rfft(mix) * microphone(np.fft.rfftfreq(len(mix), 1 / RATE)), len(mix))
            save(own.path, mix)
        return Clips(name, tuple(spoilt))


def print_rows(lab: Experiments, header: list[str], rows: dict[str, list[Callable[[], str]]]) -> None:
    """The cells are measured side by side, a column at a time, since those of a row wait for the same model."""
    lab.map(operator.call, [cell for column in zip(*rows.values()) for cell in column])
    print_header(*header)
    for name, cells in rows.items():
        print_cells(name, *(cell() for cell in cells))


def errors(lab: Experiments, recipe: Recipe, *tests: Clips, options: str = "") -> Callable[[], str]:
    return lambda: f"{statistics.fmean(lab.test(recipe, own, *options.split())['error'] for own in tests):.1f}"


def accuracy(lab: Experiments, recipe: Recipe, test: Clips) -> Callable[[], str]:
    return lambda: f"{100 - lab.test(recipe, test)['error']:.1f}"


def costs(lab: Experiments, corpus: Corpus) -> None:
    def row(recipe: Recipe) -> list[Callable[[], str]]:
        return [
            accuracy(lab, recipe, corpus.commands),
            accuracy(lab, recipe, corpus.spoil(corpus.commands, (5, 15))),
            lambda: f"{lab.quantize(recipe, corpus.commands)['master']:.1f}",
            lambda: f"{lab.quantize(recipe, corpus.commands)['model']:.1f}",
            lambda: f"{lab.train(recipe)['parameters']:,}",
            lambda: f"{lab.train(recipe)['bytes'] / 1000:.0f}",
            lambda: f"{lab.test(recipe, corpus.commands)['ms']:.1f}",
            lambda: f"{lab.train(recipe)['seconds']:.0f}",
        ]

    choices = [MFCC, "--features lda", *(f"--scorer {name}" for name in ("gfa", "sgmm", "hmm2", "wavelet-tree"))]
    header = ["options", "quiet", "noise", "master", "integers", "parameters", "kB", "ms/s", "training, s"]
    print_rows(lab, header, {f"`{own}`": row(Recipe(corpus.twelfth, own)) for own in choices})


def factors(lab: Experiments, corpus: Corpus) -> None:
    def row(options: str, is_everywhere: bool) -> list[Callable[[], str]]:
        recipes = [Recipe(corpus.takes(count), options) for count in (3, 10, 100)]
        large = [accuracy(lab, Recipe(corpus.all, options), corpus.commands),
                 accuracy(lab, Recipe(corpus.an4, f"{options} {AN4_STATES}"), corpus.strings)]
        return [lambda: f"{lab.train(recipes[-1])['parameters'] // 8:,}",
                *(accuracy(lab, own, corpus.commands) for own in recipes), *(large if is_everywhere else [str, str])]

    def gfa(size: int, latent: int, gaussians: int = 1) -> str:
        return f"--scorer gfa --gaussians {gaussians} --factors {size} --shared-gaussians {latent}"

    rows = {f"mixture of {count}": row(f"{MFCC} --gaussians {count}", True) for count in (1, 2, 3, 4)}
    for size in 1, 2, 4:
        rows |= {f"L = {size}, {count} latent": row(gfa(size, count), count == 4) for count in (1, 2, 3, 4)}
    rows["L = 4, 4 latent, 2 Gaussians"] = row(gfa(4, 4, 2), True)
    print_rows(lab, ["model", "parameters a word", "3 takes", "10", "100", "all", "AN4"], rows)


def jud(lab: Experiments, corpus: Corpus) -> None:
    sets = [corpus.commands, corpus.spoil(corpus.commands, (5, 15)), corpus.spoil(corpus.commands, None, True),
            corpus.spoil(corpus.commands, (5, 15), True)]

    def row(training: str, compensation: str) -> list[Callable[[], str]]:
        recipe, options = Recipe(corpus.twelfth, f"--scorer sgmm {training}"), f"--compensation {compensation}"
        # Aurora 4's average has six noisy sets for each clean one.
        weighted = [sets[0], sets[2], *[sets[1], sets[3]] * 6]
        return [*(errors(lab, recipe, own, options=options) for own in sets),
                errors(lab, recipe, *weighted, options=options)]

    trainings = {"clean": "--compensation none", "multi-style": f"--compensation none {corpus.multi_style}",
                 "adaptive": f"--compensation jud {corpus.multi_style}"}
    rows = {f"{name}, {own}": row(training, own) for name, training in trainings.items()
            for own in ("none", "jud", "mmse")}
    rows["multi-style behind MMSE, mmse"] = row(f"--compensation mmse {corpus.multi_style}", "mmse")
    rows["clean, jud, α = 0"] = row("--compensation none --phase-factor 0", "jud")
    print_rows(lab, ["training, compensation", "A", "B", "C", "D", "average"], rows)


def sharing(lab: Experiments, corpus: Corpus) -> None:
    shared = Recipe(corpus.other_words, f"--scorer sgmm --sentences {corpus.root / 'train/sentences.tsv'}")
    choices = {"one Gaussian": f"{MFCC} --gaussians 1", "sgmm alone": "--scorer sgmm",
               "sgmm, shared": f"--scorer sgmm --acoustic {lab.file_of(shared, 'master')}"}
    tests = corpus.commands, corpus.spoil(corpus.commands, (5, 15))
    print_rows(lab, ["model", "3 takes, quiet", "noise", "10 takes, quiet", "noise"], {
        name: [accuracy(lab, Recipe(corpus.takes(count), options), test) for count in (3, 10) for test in tests]
        for name, options in choices.items()})


def print_in_noise(lab: Experiments, corpus: Corpus, training: str, choices: list[str]) -> None:
    for data, test, states in (corpus.twelfth, corpus.commands, ""), (corpus.an4, corpus.strings, AN4_STATES):
        tests = [test, *(corpus.spoil(test, (snr, snr)) for snr in WEBER_SNRS)]
        print_rows(lab, ["AN4" if states else test.name, "quiet", *(f"{snr} dB" for snr in WEBER_SNRS)], {
            f"`{own}`": [errors(lab, Recipe(data, f"--features {own} {training} {states}"), each) for each in tests]
            for own in choices})


def time_scales(lab: Experiments, corpus: Corpus) -> None:
    print_in_noise(lab, corpus, corpus.multi_style, ["mfcc", "mfcc,mean9", "mfcc,energy2s", "mfcc,mean2s"])


def formants(lab: Experiments, corpus: Corpus) -> None:
    print_in_noise(lab, corpus, "", ["mfcc", "formants", "formants,subbands", "mfcc,formants", "mfcc:1,formants:0.5"])


def print_clean(lab: Experiments, corpus: Corpus, choices: dict[str, str]) -> None:
    car = corpus.spoil(corpus.commands, (0, 0), only="car")
    print_rows(lab, ["model", "commands", "in a car at 0 dB", "AN4"], {
        name: [*(errors(lab, Recipe(corpus.twelfth, options), test) for test in (corpus.commands, car)),
               errors(lab, Recipe(corpus.an4, f"{options} {AN4_STATES}"), corpus.strings)]
        for name, options in choices.items()})


def trees(lab: Experiments, corpus: Corpus) -> None:
    print_clean(lab, corpus, {
        "trees": "--scorer wavelet-tree",
        "one Gaussian": f"{MFCC} --gaussians 1",
        "both": "--scorer wavelet-tree --features wavelets:0.5,mfcc:1 --gaussians 1"})


def hmm2(lab: Experiments, corpus: Corpus) -> None:
    chain = "--scorer hmm2 --features ff2"
    kinds = {"GMM": "--features ff2", "no loops": f"{chain} --inner-states 12", "loops": chain,
             "loops and index": "--scorer hmm2"}
    print_clean(lab, corpus, {f"{name}, mixtures of {count}": options + " --gaussians 1" * (count == 1)
                              for count in (1, 4) for name, options in kinds.items()})


def tracking(lab: Experiments, corpus: Corpus) -> None:
    """The usual Gaussians, which alone have means to add the noise to, without noise in their training."""
    clean = Recipe(corpus.all, "--epochs 4")
    half = Clips("half", corpus.commands.clips[::2])
    noises = ["--synthetic chirp,rectangular --snr 10",
              f"--noise {corpus.root / 'test/noise/babble.wav'} --snr 21.5,13.6,7.6"]
    methods = ["--compensation model --tracker first-frames,proximal-search,particles",
               *(f"--compensation model --tracker proximal-search --relaxation {own}" for own in (0.5, 0.9)), ""]
    runs = lab.map(lambda options: lab.evaluate(clean, half, options), [f"{a} {b}" for a in noises for b in methods])
    print_header("noise", "none", "steady", "β = 0.5", "0.9", "1", "particles", "MMSE, gated")
    for main, bold, bolder, usual in runs[:len(methods)], runs[len(methods):]:
        for key in (key for key in main if key[1] or (key[0] == "none" and main is runs[0])):
            cells = [main[key]["none/first-frames"], main[key]["model/first-frames"],
                     *(own[key]["model/proximal-search"] for own in (bold, bolder, main)),
                     main[key]["model/particles"], usual[key]["mmse/gated"]]
            print_cells(" ".join(key).strip(), *(f"{cell:.1f}" for cell in cells))


TABLES = {table.__name__.replace("_", "-"): table
          for table in (costs, factors, tracking, jud, sharing, time_scales, trees, hmm2, formants)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the unpacked corpus")
    parser.add_argument("work", type=Path, help="a folder for the audio, the models and the figures")
    parser.add_argument("--earshot", default="earshot", metavar="PROGRAM", help="best the native one, for its times")
    parser.add_argument("--earshot-model", default="earshot-model", metavar="PROGRAM")
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=TABLES, metavar="NAME", help=", ".join(TABLES))
    options = parser.parse_args()
    work = options.work.resolve()
    if any(len(str(folder).split()) > 1 for folder in (work, options.corpus.resolve())):
        parser.error("name folders whose paths have no spaces")
    lab = Experiments(work, find_program(options.earshot_model, "name it with --earshot-model"),
                      find_program(options.earshot, "name it with --earshot"))
    corpus = Corpus(options.corpus.resolve(), work)
    for name in options.tables:
        print(f"\n{name}")
        TABLES[name](lab, corpus)


if __name__ == "__main__":
    run_script(main)
