"""Word errors, and accuracy by the groups of a manifest."""
import re
import statistics
from collections.abc import Callable
from typing import Any

from .manifest import Clip
from .refusal import Refusal

# A column with more values than this names recordings or speakers, not conditions.
MOST_GROUPS = 12

# Columns that describe a recording, however few their values.
NOT_CONDITIONS = {"path", "text", "close", "seconds", "speaker"}

# Values of the column `noise` that have no one SNR. They count neither in `noisy` nor under `snr`.
WITHOUT_SNR = {"", "quiet", "clean", "none", "sweep"}

Group = dict[str, Any]


def edit_distance(said: list[str], heard: list[str]) -> int:
    row = list(range(len(heard) + 1))
    for i, word in enumerate(said):
        above, row = row, [i + 1]
        for j, other in enumerate(heard):
            row.append(min(above[j] + (word != other), above[j + 1] + 1, row[j] + 1))
    return row[-1]


def choose_columns(clips: list[Clip], asked: list[str] | None) -> list[str]:
    known = sorted(clips[0].labels)
    if asked is None:
        counts = {name: len({clip.labels[name] for clip in clips}) for name in known if name not in NOT_CONDITIONS}
        return [name for name, count in counts.items() if count <= MOST_GROUPS or name in ("noise", "snr")]
    if unknown := [name for name in asked if name not in known]:
        raise Refusal(f"the manifest has no column {unknown[0]}; give --by one of {', '.join(known)}")
    return asked


def in_order(label: str) -> tuple[float, str]:
    """Numbers from the highest down, as SNRs are listed, and then names."""
    return -float(label) if re.fullmatch(r"-?\d+(\.\d+)?", label) else float("inf"), label


def score_groups(clips: list[Clip], runs: dict[str, list[list[str]]], columns: list[str]) -> list[Group]:
    """A run is the words that one program heard in each clip."""
    errors = {own: [edit_distance(clip.words, heard) for clip, heard in zip(clips, run)] for own, run in runs.items()}

    def score(name: str, is_member: Callable[[Clip], bool]) -> Group:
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
