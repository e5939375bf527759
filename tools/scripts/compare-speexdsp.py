#!/usr/bin/python3
"""Runs Earshot's echo canceller and SpeexDSP's on the same recordings, and prints the echo removed and the time taken.

docs/echo.md gives the method and the figures.
"""
import argparse
import ctypes
import json
import time
import wave
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from measuring.markdown import print_cells, print_header
from measuring.programs import find_program, run
from measuring.refusal import Refusal, map_all, run_script
from measuring.wav import RATE

# SpeexDSP's manual advises frames of 20 ms. Its tail has to span the delay too, so it gets all of Earshot's 176 ms.
FRAME, TAIL = 320, 2816
SET_SAMPLING_RATE = 24

Samples = NDArray[np.int16]


def read_channels(path: Path) -> Samples:
    """The microphone and the reference, in whole frames."""
    try:
        with wave.open(str(path)) as audio:
            is_right = audio.getparams()[:3] == (2, 2, RATE)
            data = audio.readframes(audio.getnframes())
    except (wave.Error, EOFError):
        is_right = False
    if not is_right or len(data) < 4 * FRAME:
        raise Refusal(f"{path}: not 20 ms or more of 16 kHz stereo 16-bit WAV; "
                      "convert it with: sox IN -r 16000 -c 2 -b 16 -e signed OUT.wav")
    return np.frombuffer(data, "<i2", len(data) // (4 * FRAME) * 2 * FRAME).reshape(-1, 2).T.copy()


def load_speexdsp() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL("libspeexdsp.so.1")
    except OSError:
        raise Refusal("libspeexdsp.so.1: no such library; install Debian's libspeexdsp1") from None
    library.speex_echo_state_init.restype = ctypes.c_void_p
    library.speex_echo_state_destroy.argtypes = [ctypes.c_void_p]
    library.speex_echo_ctl.argtypes = [ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p]
    library.speex_echo_cancellation.argtypes = [ctypes.c_void_p] * 4
    return library


def energy(samples: Samples) -> float:
    """Of the first differences, as earshot bench takes it."""
    return float(np.square(np.diff(samples.astype(np.float64))).sum()) + 1


def run_speexdsp(library: ctypes.CDLL, channels: Samples) -> tuple[float, float]:
    """Decibels removed, and milliseconds a second. As in earshot bench, each quarter second counts at its fastest."""
    output = np.zeros_like(channels[0])
    microphone, reference, left = (samples.ctypes.data for samples in (channels[0], channels[1], output))
    best = np.full(len(output) // (RATE // 4) + 1, np.inf)
    for _ in range(2):
        state, spent = library.speex_echo_state_init(FRAME, TAIL), np.zeros_like(best)
        library.speex_echo_ctl(state, SET_SAMPLING_RATE, ctypes.byref(ctypes.c_int(RATE)))
        for at in range(0, len(output), FRAME):
            start = time.perf_counter()
            library.speex_echo_cancellation(state, microphone + 2 * at, reference + 2 * at, left + 2 * at)
            spent[at // (RATE // 4)] += time.perf_counter() - start
        library.speex_echo_state_destroy(state)
        best = np.minimum(best, spent)
    return 10 * np.log10(energy(channels[0]) / energy(output)), 1000 * best.sum() * RATE / len(output)


def run_earshot(program: str, path: Path) -> tuple[float, float]:
    figures = json.loads(run(program, "bench", "--json", "--echo-channel", "2", path.resolve()))
    return figures["echoRemovedDb"], figures["stageUsPerFrame"]["echoCanceller"] / 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path, nargs="+", help="WAV files: the microphone, then what was played")
    parser.add_argument("--earshot", default="earshot", help="the published program")
    options = parser.parse_args()
    program, library = find_program(options.earshot, "name it with --earshot"), load_speexdsp()
    recordings = map_all(read_channels, options.recordings)

    print_header("recording", "Earshot: dB removed", "SpeexDSP", "Earshot: ms a second", "SpeexDSP")
    for path, channels in zip(options.recordings, recordings):
        ours, theirs = run_earshot(program, path), run_speexdsp(library, channels)
        print_cells(path.name, *(f"{figure:.2f}" for pair in zip(ours, theirs) for figure in pair))


if __name__ == "__main__":
    run_script(main)
