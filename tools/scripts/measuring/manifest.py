"""Reads a manifest in the forms that docs/limits.md lists."""
import csv
import io
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .refusal import Refusal, map_all
from .text import fold, read_text, words_of


@dataclass(frozen=True)
class Clip:
    origin: str
    path: Path
    words: list[str]
    labels: dict[str, str]

    @property
    def text(self) -> str:
        return " ".join(self.words)

    @property
    def speaker(self) -> str:
        return self.labels.get("speaker", "")


def read_manifest(manifest: Path) -> list[Clip]:
    """Whatever stands above the header is a title."""
    text = read_text(manifest)
    try:
        for delimiter in "\t,;|":
            records = read_records(text, delimiter)
            for line, cells in records:
                header = [fold(cell) for cell in cells]
                if "path" not in header or "text" not in header:
                    continue
                if twice := [name for name in header if name and header.count(name) > 1]:
                    raise Refusal(f"{manifest}:{line}: two columns are called {twice[0]}; rename one")
                if clips := map_all(lambda record: read_clip(manifest, header, *record), records):
                    return clips
                raise Refusal(f"{manifest}: no recordings; add a row of path and text for each")
    except csv.Error as fault:
        raise Refusal(f"{manifest}: {fault}; give a table with its quotation marks closed") from None
    raise Refusal(f"{manifest}: no header; a manifest is a table whose first row names the columns path and text")


def read_records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with the line where it starts."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for record in reader:
        cells = [cell.strip() for cell in record]
        if any(cells):
            yield line, cells
        line = reader.line_num + 1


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
    labels = {name: label_of(name, cell) for name, cell in row.items()}
    return Clip(origin, locate(manifest.parent, row["path"]), words_of(row["text"]), labels)


def locate(folder: Path, written: str) -> Path:
    """As Windows or macOS would. A file of exactly that name comes first; if several others fit, none is taken."""
    if os.path.exists(folder / written):
        return folder / written
    found = folder
    for name in Path(written.replace("\\", "/")).parts:
        entries = os.listdir(found) if os.path.isdir(found) and not os.path.exists(found / name) else []
        alike = [entry for entry in entries if fold(entry) == fold(name)]
        found /= alike[0] if len(alike) == 1 else name
    return found


def label_of(column: str, cell: str) -> str:
    """Car and car are one label, as 10,0 and 10 dB are one SNR. Digits in other columns may be names."""
    label = " ".join(fold(cell).split())
    number = re.fullmatch(r"([-+]?\d+(\.\d*)?(e[-+]?\d+)?) ?(db)?", label.replace("\u2212", "-").replace(",", "."))
    return f"{float(number[1]) + 0:.12g}" if number and column == "snr" else label


def write_manifest(path: Path, clips: Iterable[Clip]) -> Path:
    path.write_text("path\ttext\n" + "".join(f"{clip.path}\t{clip.text}\n" for clip in clips), encoding="utf-8")
    return path
