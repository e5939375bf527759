"""Audio as arrays, and its power as evaluate measures it."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .wav import RATE, read_samples, write_samples

Signal = NDArray[np.float64]


def load(path: Path) -> Signal:
    return np.frombuffer(read_samples(path), "<i2") / 32768


def save(path: Path, samples: Signal) -> None:
    write_samples(path, np.round(samples * 10000 / max(np.abs(samples).max(), 1e-9)).astype("<i2").tobytes())


def voice_powers(samples: Signal) -> Signal:
    """Of each 32 ms, within 300 to 3,400 Hz."""
    blocks = samples[:len(samples) // 512 * 512].reshape(-1, 512) * np.hanning(512)
    powers: Signal = (np.abs(np.fft.rfft(blocks)[:, 300 * 512 // RATE:3400 * 512 // RATE]) ** 2).sum(axis=1)
    return powers


def active_power(speech: Signal) -> float:
    """Of the blocks within 20 dB of the loudest."""
    powers = voice_powers(speech)
    return float(powers[powers >= powers.max() / 100].mean())


def unit_speech(speech: Signal) -> Signal:
    return speech / float(np.sqrt(active_power(speech)))


def noise_at(snr: float, noise: Signal, length: int) -> Signal:
    """The noise, repeated to a length, so many dB under speech of unit power."""
    return np.resize(noise * float(10 ** (-snr / 20) / np.sqrt(voice_powers(noise).mean())), length)
