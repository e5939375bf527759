#!/usr/bin/python3
"""Runs Earshot and PocketSphinx on a manifest's recordings, and prints their word accuracy and what each costs.

Each recording holds one utterance, as 16 kHz mono 16-bit WAV. It needs Debian's pocketsphinx, pocketsphinx-en-us and
time.
"""
import argparse
import json
import sys
import tempfile
from pathlib import Path
from typing import Any

from measuring import pocketsphinx
from measuring.accuracy import MOST_GROUPS, choose_columns, score_groups
from measuring.manifest import Clip, read_manifest
from measuring.markdown import print_cells, print_header
from measuring.programs import Cost, find_program, measure
from measuring.refusal import Refusal, map_all, run_script
from measuring.text import read_text, words_of
from measuring.wav import BYTES_PER_SECOND, read_samples, write_samples

PROGRAMS = {"earshot": "Earshot", "pocketsphinx": "PocketSphinx"}
BUILT_IN_WORDS = ["down", "go", "left", "no", "right", "stop", "up", "yes"]

Report = dict[str, Any]


def stage(clips: list[Clip], work: Path) -> float:
    """Gives both programs the same samples, behind a plain header and a plain name. Returns their seconds."""
    def copy(i: int) -> int:
        try:
            samples = read_samples(clips[i].path)
        except Refusal as refusal:
            raise Refusal(f"{clips[i].origin}: {refusal}") from None
        write_samples(work / f"{i}.wav", samples)
        return len(samples)

    return sum(map_all(copy, range(len(clips)))) / BYTES_PER_SECOND


def grammar_of(clips: list[Clip], model: Path | None) -> str:
    """The choice is the same for both programs, even if the clips hold only some of the built-in model's words."""
    phrases = sorted({clip.text for clip in clips}) if model else BUILT_IN_WORDS
    return f"#JSGF V1.0;\ngrammar phrases;\npublic <phrase> = {' | '.join(phrases)};\n"


def run_earshot(program: str, model: Path | None, count: int, work: Path) -> tuple[list[list[str]], Cost]:
    files = [f"{i}.wav" for i in range(count)]
    options = ["--json", "--single", "--threshold", "0", *(["--model", str(model.resolve())] if model else [])]
    output, cost = measure([program, "recognize", *options, *files], work)
    try:
        events = [json.loads(line) for line in output.splitlines()]
        heard = {event["file"]: event["text"] for event in events if event["event"] == "command"}
    except (ValueError, KeyError, TypeError):
        raise Refusal(f"{program} does not print Earshot's results; give the published earshot program") from None
    return [words_of(heard.get(file, "")) for file in files], cost


def compare(options: argparse.Namespace) -> Report:
    earshot = find_program(options.earshot, "publish firmware-host, and give its earshot with --earshot")
    batch = find_program("pocketsphinx_batch", "install Debian's pocketsphinx")
    for path in options.hmm, options.dictionary:
        if not path.exists():
            raise Refusal(f"{path} is not there; install Debian's pocketsphinx-en-us, or correct the path")
    clips = read_manifest(options.manifest)
    columns = choose_columns(clips, options.by)
    source = read_text(options.grammar) if options.grammar else grammar_of(clips, options.model)
    grammar, words = pocketsphinx.convert_grammar(source, options.grammar or options.manifest)
    if stray := next(((clip, word) for clip in clips for word in clip.words if word not in words), None):
        print(f'warning: {stray[0].origin}: "{stray[1]}" is not in the grammar, so it can only count as an error',
              file=sys.stderr)
    with tempfile.TemporaryDirectory(prefix="earshot-") as folder:
        work = Path(folder)
        (work / "grammar").write_text(grammar, encoding="utf-8")
        (work / "dictionary").write_text(pocketsphinx.cut_dictionary(options.dictionary, words), encoding="utf-8")
        seconds = stage(clips, work)
        runs = {
            "earshot": run_earshot(earshot, options.model, len(clips), work),
            "pocketsphinx": pocketsphinx.hear(batch, options.hmm, len(clips), work),
        }
    return {
        "files": len(clips),
        "audioSeconds": seconds,
        "groups": score_groups(clips, {own: heard for own, (heard, _) in runs.items()}, columns),
        "processorMsPerSecond": {own: 1000 * cost.seconds / seconds for own, (_, cost) in runs.items()},
        "peakMegabytes": {own: cost.megabytes for own, (_, cost) in runs.items()},
    }


def print_tables(report: Report) -> None:
    print(f"Files: {report['files']:,}. Seconds of audio: {report['audioSeconds']:,.1f}.")
    print_header("word accuracy, %", "words", *PROGRAMS.values())
    for group in report["groups"]:
        print_cells(group["name"], f"{group['words']:,}", *(f"{group[own]:.1f}" for own in PROGRAMS))
    print_header("cost", *PROGRAMS.values(), "PocketSphinx / Earshot")
    for name, costs, decimals in (
            ("processor time, ms for each second of audio", report["processorMsPerSecond"], 2),
            ("peak memory, MB", report["peakMegabytes"], 1)):
        ratio = f"{costs['pocketsphinx'] / costs['earshot']:.1f}" if costs["earshot"] else ""
        print_cells(name, *(f"{costs[own]:.{decimals}f}" for own in PROGRAMS), ratio)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifest", type=Path, help="a table with the columns path and text")
    parser.add_argument("--earshot", required=True, metavar="PROGRAM", help="the published program")
    parser.add_argument("--model", type=Path, metavar="FILE", help="Earshot's model; default: the built-in one")
    parser.add_argument(
        "--grammar", type=Path, metavar="FILE",
        help="PocketSphinx's JSGF grammar; default: the built-in model's words, or with --model the manifest's phrases")
    parser.add_argument(
        "--dictionary", type=Path, metavar="FILE", default=pocketsphinx.DEBIAN_MODEL / "cmudict-en-us.dict",
        help="PocketSphinx's pronunciations; default: Debian's for US English")
    parser.add_argument(
        "--hmm", type=Path, metavar="FOLDER", default=pocketsphinx.DEBIAN_MODEL / "en-us",
        help="PocketSphinx's acoustic model; default: Debian's for US English")
    parser.add_argument(
        "--by", action="append", type=str.lower, metavar="COLUMN",
        help=f"group by this column, and may be repeated; default: each further one with up to {MOST_GROUPS} values")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options = parser.parse_args()
    report = compare(options)
    if options.json:
        print(json.dumps(report))
    else:
        print_tables(report)


if __name__ == "__main__":
    run_script(main)
