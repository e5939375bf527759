"""Trains and tests models for repeat-papers.py, one core each, and keeps every result so that a run can be resumed."""
import json
import os
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import Any, TypeVar

from .accuracy import edit_distance
from .manifest import Clip, write_manifest
from .programs import measure, run
from .wav import BYTES_PER_SECOND

Figures = dict[str, Any]
Item = TypeVar("Item")
Result = TypeVar("Result")

# Those of a model that are not its acoustics.
COMMON_SECTIONS = {"MATH", "FRNT", "MMSE", "COMP", "WORD", "GRPH", "SRCH", "CONF"}


@dataclass(frozen=True)
class Clips:
    name: str
    clips: tuple[Clip, ...]


@dataclass(frozen=True)
class Recipe:
    """With --epochs 0, so that no verifier is trained, unless the options say otherwise."""
    data: Clips
    options: str

    @property
    def name(self) -> str:
        return re.sub(r"[^\w.,:]+", "-", re.sub(r"/\S*/", "", f"{self.data.name} {self.options}"))


class Experiments:
    def __init__(self, work: Path, tool: str, device: str) -> None:
        self.work, self.tool, self.device = work, tool, device
        self.locks: dict[str, Lock] = defaultdict(Lock)
        self.pool = ThreadPoolExecutor(os.cpu_count())
        os.environ["DOTNET_PROCESSOR_COUNT"] = "1"
        (work / "figures").mkdir(parents=True, exist_ok=True)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        return list(self.pool.map(function, items))

    def keep(self, name: str, make: Callable[[], Figures]) -> Figures:
        kept = self.work / "figures" / f"{name}.json"
        with self.locks[name]:
            if not kept.exists():
                print(name, file=sys.stderr)
                kept.write_text(json.dumps(make()), encoding="utf-8")
            return dict(json.loads(kept.read_text(encoding="utf-8")))

    def manifest(self, data: Clips) -> Path:
        path = self.work / f"{data.name}.tsv"
        with self.locks[str(path)]:
            return path if path.exists() else write_manifest(path, data.clips)

    def file_of(self, recipe: Recipe, suffix: str) -> Path:
        self.train(recipe)
        return self.work / f"{recipe.name}.{suffix}"

    def train(self, recipe: Recipe) -> Figures:
        """Its free parameters, the bytes of its acoustics, and the processor's seconds."""
        def make() -> Figures:
            model, master = (str(self.work / f"{recipe.name}.{suffix}") for suffix in ("earshot", "master"))
            options = recipe.options.split() + ([] if "--epochs" in recipe.options else ["--epochs", "0"])
            command = [self.tool, "train", str(self.manifest(recipe.data)), "--out", model, "--master", master]
            output, seconds = timed(command + options)
            sections = json.loads(run(self.tool, "inspect", model, "--json"))["sections"]
            count = re.search(r"(\d+) parameters", output)
            size = sum(length for tag, length in sections.items() if tag not in COMMON_SECTIONS)
            return {"parameters": int(count[1]) if count else None, "bytes": size, "seconds": seconds}

        return self.keep(recipe.name, make)

    def test(self, recipe: Recipe, data: Clips, *options: str) -> Figures:
        """Word error in percent, with each clip as one utterance; and the processor's milliseconds for each second."""
        model = str(self.file_of(recipe, "earshot"))

        def make() -> Figures:
            command = [self.device, "recognize", "--json", "--single", "--threshold", "0", "--model", model, *options]
            output, seconds = timed(command + [str(clip.path) for clip in data.clips])
            heard = {event["file"]: event["text"].split() for event in map(json.loads, output.splitlines())}
            errors = sum(edit_distance(clip.words, heard.get(str(clip.path), [])) for clip in data.clips)
            audio = sum(clip.path.stat().st_size for clip in data.clips) / BYTES_PER_SECOND
            return {"error": 100 * errors / sum(len(clip.words) for clip in data.clips), "ms": 1000 * seconds / audio}

        return self.keep(" ".join([recipe.name, "on", data.name, *options]), make)

    def quantize(self, recipe: Recipe, data: Clips) -> Figures:
        """Word accuracy of the master and of the model, and the error of the model's scores."""
        master = self.file_of(recipe, "master")

        def make() -> Figures:
            output = run(self.tool, "quantize", master, "--out", f"{master}.check", "--check", self.manifest(data))
            fields = re.findall(r"([\d.]+)(?:% before|% after| nats rms)", output)
            return dict(zip(("nats", "master", "model"), map(float, fields)))

        return self.keep(f"{recipe.name} quantised", make)

    def evaluate(self, recipe: Recipe, data: Clips, options: str) -> dict[tuple[str, str], Figures]:
        """By noise and SNR, the word accuracy of each method."""
        model = self.file_of(recipe, "earshot")

        def make() -> Figures:
            return dict(json.loads(run(self.tool, "evaluate", model, self.manifest(data), "--json", *options.split())))

        report = self.keep(Recipe(data, f"{recipe.name} {options}").name, make)
        return {(group["labels"]["noise"], group["labels"].get("snr", "")): {
            name: own["accuracy"] for name, own in group["methods"].items()}
            for group in report["groups"] if "noise" in group["labels"]}


def timed(command: list[str]) -> tuple[str, float]:
    with TemporaryDirectory() as folder:
        output, cost = measure(command, Path(folder))
    return output, cost.seconds
