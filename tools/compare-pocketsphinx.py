#!/usr/bin/python3
"""Runs Earshot and PocketSphinx on a manifest's recordings, and prints their word accuracy and what each costs.

Each recording holds one utterance, as 16 kHz mono 16-bit WAV. It needs Debian's pocketsphinx, pocketsphinx-en-us and
time.
"""
import argparse
import codecs
import csv
import io
import json
import os
import re
import shutil
import signal
import statistics
import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RATE = 16000
SPHINX = Path("/usr/share/pocketsphinx/model/en-us")
PROGRAMS = {"earshot": "Earshot", "pocketsphinx": "PocketSphinx"}
BUILT_IN_WORDS = ["down", "go", "left", "no", "right", "stop", "up", "yes"]

# A column with more values than this names recordings or speakers, not conditions.
MOST_GROUPS = 12

# Columns that describe a recording, however few their values.
NOT_CONDITIONS = {"path", "text", "close", "seconds", "speaker"}

# Values of the column `noise` that have no one SNR. They count neither in `noisy` nor under `snr`.
WITHOUT_SNR = {"", "quiet", "clean", "none", "sweep"}

Report = dict[str, Any]


class Refusal(Exception):
    """One line: what is wrong, where, and the cure."""


@dataclass(frozen=True)
class Clip:
    origin: str
    path: Path
    words: list[str]
    labels: dict[str, str]


@dataclass(frozen=True)
class Run:
    """What a program heard in each clip, and what its process cost."""
    heard: list[list[str]]
    seconds: float
    megabytes: float


def read_text(path: Path) -> str:
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def words_of(text: str) -> list[str]:
    return re.findall(r"\w+(?:['-]\w+)*", text.lower().replace("\u2019", "'"))


def read_records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with the line where it starts."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for record in reader:
        cells = [cell.strip() for cell in record]
        if any(cells):
            yield line, cells
        line = reader.line_num + 1


def read_manifest(manifest: Path) -> list[Clip]:
    """Whatever stands above the header is a title."""
    text = read_text(manifest)
    try:
        for delimiter in "\t,;|":
            records = read_records(text, delimiter)
            for line, cells in records:
                header = [cell.lower() for cell in cells]
                if "path" not in header or "text" not in header:
                    continue
                if twice := [name for name in header if name and header.count(name) > 1]:
                    raise Refusal(f"{manifest}:{line}: two columns are called {twice[0]}; rename one")
                if clips := [read_clip(manifest, header, *record) for record in records]:
                    return clips
                raise Refusal(f"{manifest}: no recordings; add a row of path and text for each")
    except csv.Error as fault:
        raise Refusal(f"{manifest}: {fault}; give a table with its quotation marks closed") from None
    raise Refusal(f"{manifest}: no header; a manifest is a table whose first row names the columns path and text")


def read_clip(manifest: Path, header: list[str], line: int, cells: list[str]) -> Clip:
    origin = f"{manifest}:{line}"
    row = {name: cell for name, cell in zip(header, cells + [""] * len(header)) if name}
    if any("\n" in cell for cell in cells):
        raise Refusal(f"{origin}: a cell runs over several lines; close its quotation mark")
    if any(cells[len(header):]):
        raise Refusal(f"{origin}: more cells than the header has; quote the one with a separator")
    if not row["path"] or "\0" in row["path"]:
        raise Refusal(f"{origin}: no path; name a WAV file")
    if not words_of(row["text"]):
        raise Refusal(f"{origin}: no text; write what is said")
    path = manifest.parent / row["path"]
    path = path if path.exists() else manifest.parent / row["path"].replace("\\", "/")
    return Clip(origin, path, words_of(row["text"]), {name: label_of(cell) for name, cell in row.items()})


def label_of(cell: str) -> str:
    """A spreadsheet may write 5 as 5.0 or 5,00, and Car for car."""
    number = cell.replace("\u2212", "-").replace(",", ".")
    return f"{float(number):.12g}" if re.fullmatch(r"[-+]?\d+(\.\d*)?", number) else " ".join(cell.lower().split())


def read_samples(clip: Clip) -> bytes:
    """By hand, since the wave module reads neither the extensible header nor the sizes written into a pipe."""
    if not clip.path.is_file():
        raise Refusal(f"{clip.origin}: {clip.path} is not there; paths start from the manifest's folder")
    data = clip.path.read_bytes()
    at, layout = 12 if data[:4] == b"RIFF" and data[8:12] == b"WAVE" else len(data), None
    while at + 8 <= len(data):
        name, length = struct.unpack_from("<4sI", data, at)
        body = data[at + 8:at + 8 + length] if length or name != b"data" else data[at + 8:]
        if name == b"fmt " and len(body) >= 16:
            encoding = body[24:26] if body[:2] == b"\xfe\xff" else body[:2]
            layout = encoding, *struct.unpack_from("<HI6xH", body, 2)
        if name == b"data" and layout == (b"\1\0", 1, RATE, 16):
            if len(body) < 2:
                raise Refusal(f"{clip.origin}: {clip.path} has no samples; record it again, or delete the row")
            return body[:len(body) // 2 * 2]
        at += 8 + length + length % 2
    raise Refusal(
        f"{clip.origin}: {clip.path} is not 16 kHz mono 16-bit WAV; "
        "convert it with: sox IN -r 16000 -c 1 -b 16 -e signed OUT.wav")


def stage(clips: list[Clip], work: Path) -> float:
    """Gives both programs the same samples, behind a plain header and a plain name. Returns their seconds."""
    total = 0
    for i, clip in enumerate(clips):
        samples = read_samples(clip)
        header = struct.pack(
            "<4sI8sIHHIIHH4sI", b"RIFF", 36 + len(samples), b"WAVEfmt ", 16, 1, 1, RATE, 2 * RATE, 2, 16, b"data",
            len(samples))
        (work / f"{i}.wav").write_bytes(header + samples)
        total += len(samples)
    return total / 2 / RATE


def grammar_of(clips: list[Clip], model: Path | None) -> str:
    """The choice is the same for both programs, even if the clips hold only some of the built-in model's words."""
    phrases = sorted({" ".join(clip.words) for clip in clips}) if model else BUILT_IN_WORDS
    return f"#JSGF V1.0;\ngrammar phrases;\npublic <phrase> = {' | '.join(phrases)};\n"


def for_pocketsphinx(grammar: str, path: Path | str) -> tuple[str, set[str]]:
    """The grammar in lower case and without tags, and its words.

    PocketSphinx takes only one public rule, so a new one offers them all.
    """
    body = re.sub(r"//[^\n]*|/\*.*?\*/|\{.*?\}", " ", grammar, flags=re.DOTALL)
    body = re.sub(r"#JSGF[^;]*;|^\s*grammar\s[^;]*;", " ", body, flags=re.MULTILINE)
    public = re.findall(r"\bpublic\s*(<[^>]+>)\s*=", body)
    if not public:
        raise Refusal(f"{path}: no public rule; give a JSGF grammar with one, such as public <command> = yes | no;")
    defined = {"<NULL>", "<VOID>", *re.findall(r"(<[^>]+>)\s*=", body)}
    if undefined := [rule for rule in re.findall(r"<[^>]+>", body) if rule not in defined]:
        # PocketSphinx would go on, and hear nothing.
        raise Refusal(f"{path}: {undefined[0]} is not defined; write that rule in this file")
    body = re.sub(r"\bpublic\s*(?=<[^>]+>\s*=)", "", body).replace('"', " ")
    body = re.sub(r"<[^>]*>|[^<]+", lambda part: part[0] if part[0][0] == "<" else part[0].lower(), body)
    words = set(re.findall(r"[^\s=;|*+()\[\]]+", re.sub(r"<[^>]*>|/[^/]*/", " ", body)))
    return f"#JSGF V1.0;\ngrammar compared;\npublic <any-public-rule> = {' | '.join(public)};\n{body}\n", words


def cut_dictionary(dictionary: Path, words: set[str]) -> str:
    """Loading the entries of other words would be charged to PocketSphinx's time and memory."""
    lines = (line.strip() for line in read_text(dictionary).splitlines())
    entries = [(word, line) for line in lines if line and (word := line.split()[0].partition("(")[0]) in words]
    if missing := sorted(words - {word for word, _ in entries}):
        raise Refusal(
            f"{dictionary} lacks {', '.join(missing[:10])}{', ...' if missing[10:] else ''}; "
            "write numbers as words, and add other words to a copy that you give with --dictionary")
    return "".join(f"{line}\n" for _, line in entries)


def find_program(name: str, cure: str) -> str:
    if found := shutil.which(name):
        return os.path.abspath(found)
    raise Refusal(f"{name}: no such program; {cure}")


def measure(command: list[str], work: Path) -> tuple[str, float, float]:
    """A program's output, processor seconds and peak megabytes.

    A child's peak starts at its parent's size, so it is started by GNU time, which is tiny. That rounds seconds to
    hundredths, so they are taken from the kernel, with the millisecond or so of time itself.
    """
    timer = find_program("time", "install Debian's time")
    with (work / "output").open("wb") as output, (work / "errors").open("wb") as errors:
        process = subprocess.Popen(
            [timer, "--format=%M", "--output=peak", *command], cwd=work, stdin=subprocess.DEVNULL, stdout=output,
            stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        said = read_text(work / "errors").strip().splitlines() or [f"exit code {process.returncode}"]
        cause = next((line for line in said if line.startswith(("ERROR", "FATAL"))), said[-1])
        raise Refusal(f"{command[0]} failed: {cause}")
    return read_text(work / "output"), usage.ru_utime + usage.ru_stime, int(read_text(work / "peak")) / 1024


def run_earshot(program: str, model: Path | None, count: int, work: Path) -> Run:
    files = [f"{i}.wav" for i in range(count)]
    options = ["--json", "--single", "--threshold", "0", *(["--model", str(model.resolve())] if model else [])]
    output, seconds, megabytes = measure([program, "recognize", *options, *files], work)
    try:
        events = [json.loads(line) for line in output.splitlines()]
        heard = {event["file"]: event["text"] for event in events if event["event"] == "command"}
    except (ValueError, KeyError, TypeError):
        raise Refusal(f"{program} does not print Earshot's results; give the published earshot program") from None
    return Run([words_of(heard.get(file, "")) for file in files], seconds, megabytes)


def run_pocketsphinx(program: str, phones: Path, count: int, work: Path) -> Run:
    (work / "clips").write_text("".join(f"{i}\n" for i in range(count)), encoding="utf-8")
    options = {
        "-hmm": str(phones.resolve()), "-dict": "dictionary", "-jsgf": "grammar", "-ctl": "clips", "-hyp": "heard",
        "-adcin": "yes", "-adchdr": "44", "-cepdir": ".", "-cepext": ".wav",
    }
    _, seconds, megabytes = measure([program, *(part for option in options.items() for part in option)], work)
    lines = re.finditer(r"^(.*)\((\d+) [^()]*\)$", read_text(work / "heard"), re.MULTILINE)
    heard = {int(line[2]): line[1] for line in lines}
    return Run([words_of(heard.get(i, "")) for i in range(count)], seconds, megabytes)


def edit_distance(said: list[str], heard: list[str]) -> int:
    row = list(range(len(heard) + 1))
    for i, word in enumerate(said):
        above, row = row, [i + 1]
        for j, other in enumerate(heard):
            row.append(min(above[j] + (word != other), above[j + 1] + 1, row[j] + 1))
    return row[-1]


def choose_columns(clips: list[Clip], asked: list[str] | None) -> list[str]:
    known = list(clips[0].labels)
    if asked is None:
        counts = {name: len({clip.labels[name] for clip in clips}) for name in known if name not in NOT_CONDITIONS}
        return [name for name, count in counts.items() if count <= MOST_GROUPS or name in ("noise", "snr")]
    if unknown := [name for name in asked if name not in known]:
        raise Refusal(f"the manifest has no column {unknown[0]}; give --by one of {', '.join(known)}")
    return asked


def in_order(label: str) -> tuple[float, str]:
    """Numbers from the highest down, as SNRs are listed, and then names."""
    return -float(label) if re.fullmatch(r"-?\d+(\.\d+)?", label) else float("inf"), label


def score_groups(clips: list[Clip], runs: dict[str, Run], columns: list[str]) -> list[Report]:
    errors = {own: [edit_distance(clip.words, heard) for clip, heard in zip(clips, run.heard)]
              for own, run in runs.items()}

    def score(name: str, is_member: Callable[[Clip], bool]) -> Report:
        members = [i for i, clip in enumerate(clips) if is_member(clip)]
        words = sum(len(clips[i].words) for i in members)
        accuracies = {own: 100 * (1 - sum(errors[own][i] for i in members) / words) for own in runs}
        return {"name": name, "words": words, **accuracies}

    def label(clip: Clip, column: str) -> str:
        return "" if column == "snr" and clip.labels.get("noise") in WITHOUT_SNR else clip.labels[column]

    groups = [score("all", lambda _: True)]
    for column in columns:
        values = sorted({label(clip, column) for clip in clips} - {""}, key=in_order)
        scores = {value: score(f"{column} {value}", lambda clip: label(clip, column) == value) for value in values}
        groups += scores.values()
        if column == "noise" and len(noises := [value for value in values if value not in WITHOUT_SNR]) > 1:
            groups.append({
                "name": f"noisy: the mean of {', '.join(noises)}",
                "words": sum(scores[noise]["words"] for noise in noises),
                **{own: statistics.fmean(scores[noise][own] for noise in noises) for own in runs},
            })
    return groups


def compare(options: argparse.Namespace) -> Report:
    earshot = find_program(options.earshot, "publish firmware-host, and give its earshot with --earshot")
    pocketsphinx = find_program("pocketsphinx_batch", "install Debian's pocketsphinx")
    for path in options.hmm, options.dictionary:
        if not path.exists():
            raise Refusal(f"{path} is not there; install Debian's pocketsphinx-en-us, or correct the path")
    clips = read_manifest(options.manifest)
    columns = choose_columns(clips, options.by)
    source = read_text(options.grammar) if options.grammar else grammar_of(clips, options.model)
    grammar, words = for_pocketsphinx(source, options.grammar or options.manifest)
    if stray := next(((clip, word) for clip in clips for word in clip.words if word not in words), None):
        print(f'warning: {stray[0].origin}: "{stray[1]}" is not in the grammar, so it can only count as an error',
              file=sys.stderr)
    with tempfile.TemporaryDirectory(prefix="earshot-") as folder:
        work = Path(folder)
        (work / "grammar").write_text(grammar, encoding="utf-8")
        (work / "dictionary").write_text(cut_dictionary(options.dictionary, words), encoding="utf-8")
        seconds = stage(clips, work)
        runs = {
            "earshot": run_earshot(earshot, options.model, len(clips), work),
            "pocketsphinx": run_pocketsphinx(pocketsphinx, options.hmm, len(clips), work),
        }
    return {
        "files": len(clips),
        "audioSeconds": seconds,
        "groups": score_groups(clips, runs, columns),
        "processorMsPerSecond": {own: 1000 * run.seconds / seconds for own, run in runs.items()},
        "peakMegabytes": {own: run.megabytes for own, run in runs.items()},
    }


def print_cells(*cells: str) -> None:
    print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")


def print_header(*cells: str) -> None:
    print()
    print_cells(*cells)
    print("|---" * len(cells) + "|")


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
        "--dictionary", type=Path, metavar="FILE", default=SPHINX / "cmudict-en-us.dict",
        help="PocketSphinx's pronunciations; default: Debian's for US English")
    parser.add_argument(
        "--hmm", type=Path, metavar="FOLDER", default=SPHINX / "en-us",
        help="PocketSphinx's acoustic model; default: Debian's for US English")
    parser.add_argument(
        "--by", action="append", type=str.lower, metavar="COLUMN",
        help=f"group by this column, and may be repeated; default: each further one with up to {MOST_GROUPS} values")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options = parser.parse_args()
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    try:
        report = compare(options)
    except Refusal as refusal:
        sys.exit(f"{parser.prog}: {refusal}")
    except OSError as fault:
        sys.exit(f"{parser.prog}: {fault.filename or 'the run failed'}: {fault.strerror}; check the path and the disk")
    except KeyboardInterrupt:
        sys.exit(130)
    if options.json:
        print(json.dumps(report))
    else:
        print_tables(report)


if __name__ == "__main__":
    main()
