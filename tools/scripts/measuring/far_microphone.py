"""A simulated microphone with a colour of its own, far from the speaker, in a room, with a car's noise."""
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .manifest import Clip
from .signals import Signal, active_power, load, save, voice_powers
from .wav import RATE

LEAD, TAIL = RATE, RATE * 3 // 10
SNRS = 5, 15


def microphone(hertz: Signal) -> NDArray[np.complex128]:
    """Second-order filters: 250 to 4,500 Hz, with 12 dB more at 1,200 Hz and 10 dB less at 2,800 Hz."""
    def resonance(centre: float, sharpness: float) -> NDArray[np.complex128]:
        return 1 + 1j * hertz / centre / sharpness - (hertz / centre) ** 2

    def peak(centre: float, sharpness: float, decibels: float) -> NDArray[np.complex128]:
        root = 10 ** (decibels / 40)
        return resonance(centre, sharpness / root) / resonance(centre, sharpness * root)

    band = -(hertz / 250) ** 2 / resonance(250, 0.707) / resonance(4500, 0.707)
    return band * peak(1200, 1.5, 12) * peak(2800, 2, -10)


def move_away(clips: list[Clip], folder: Path, room: Signal, noise: Signal, is_coloured: bool) -> list[Clip]:
    """Each clip as the far microphone hears it. The clip itself serves as the close recording."""
    dice = random.Random(1)
    moved = [replace(clip, path=folder / f"{i}.wav", labels={"close": str(clip.path)}) for i, clip in enumerate(clips)]
    for clip, far in zip(clips, moved) if not moved[-1].path.exists() else []:
        dry = np.pad(load(clip.path), (LEAD, TAIL))
        size = 1 << (len(dry) + len(room)).bit_length()
        speech = np.fft.irfft(np.fft.rfft(dry, size) * np.fft.rfft(room, size))[:len(dry)]
        road = noise[dice.randrange(len(noise) - len(dry)):][:len(dry)]
        ratio = active_power(speech) / voice_powers(road).mean()
        heard = speech + road * np.sqrt(ratio) * 10 ** (-dice.uniform(*SNRS) / 20)
        colour = microphone(np.fft.rfftfreq(size, 1 / RATE)) if is_coloured else np.ones(1)
        save(far.path, np.fft.irfft(np.fft.rfft(heard, size) * colour)[LEAD // 10:len(dry)])
    return moved
