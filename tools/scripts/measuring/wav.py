"""WAV files of 16 kHz mono 16-bit samples."""
import struct
import wave
from pathlib import Path

from .refusal import Refusal

RATE = 16000
BYTES_PER_SECOND = 2 * RATE


def read_samples(path: Path) -> bytes:
    """By hand, since the wave module reads neither the extensible header nor the sizes written into a pipe."""
    if not path.is_file():
        raise Refusal(f"{path}: no such file; check the path")
    data = path.read_bytes()
    at, layout = 12 if data[:4] == b"RIFF" and data[8:12] == b"WAVE" else len(data), None
    while at + 8 <= len(data):
        name, length = struct.unpack_from("<4sI", data, at)
        body = data[at + 8:at + 8 + length] if length or name != b"data" else data[at + 8:]
        if name == b"fmt " and len(body) >= 16:
            encoding = body[24:26] if body[:2] == b"\xfe\xff" else body[:2]
            layout = encoding, *struct.unpack_from("<HI6xH", body, 2)
        if name == b"data" and layout == (b"\1\0", 1, RATE, 16):
            if len(body) < 2:
                raise Refusal(f"{path}: no samples; record it again")
            return body[:len(body) // 2 * 2]
        at += 8 + length + length % 2
    raise Refusal(f"{path}: not 16 kHz mono 16-bit WAV; convert it with: sox IN -r 16000 -c 1 -b 16 -e signed OUT.wav")


def write_samples(path: Path, samples: bytes) -> None:
    """Behind a header of 44 bytes, in a folder that is made if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file, wave.open(file, "wb") as audio:
        audio.setparams((1, 2, RATE, 0, "NONE", ""))
        audio.writeframes(samples)
