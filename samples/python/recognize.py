#!/usr/bin/env python3
"""Prints the intent and values of each command of a grammar in a 16 kHz mono 16-bit WAV file, through libearshot.

usage: recognize.py GRAMMAR WAV [ORDER...]
"""
import json
import os
import sys
import wave
from ctypes import CDLL, byref, c_char_p, c_size_t, c_void_p

earshot = CDLL("libearshot.so.1")
earshot.earshot_last_error.restype = c_char_p


def check(status: int) -> None:
    if status != 0:
        sys.exit(f"recognize.py: {earshot.earshot_last_error().decode()}")


def print_commands(recognizer: c_void_p) -> None:
    text = c_char_p()
    while True:
        check(earshot.earshot_recognizer_poll(recognizer, byref(text)))
        if text.value is None:
            return
        event = json.loads(text.value)
        if event["event"] == "command":
            print(event["intent"], json.dumps(event["values"]))


def main(grammar: str, recording: str, *orders: str) -> None:
    model, recognizer = c_void_p(), c_void_p()
    check(earshot.earshot_model_compile(os.fsencode(grammar), None, byref(model)))
    check(earshot.earshot_recognizer_create(model, None, byref(recognizer)))
    for order in orders:
        check(earshot.earshot_recognizer_order(recognizer, order.encode(), None))

    with wave.open(recording) as audio:
        if (audio.getframerate(), audio.getnchannels(), audio.getsampwidth()) != (16000, 1, 2):
            sys.exit(f"recognize.py: {recording} is not 16 kHz mono 16-bit; convert it")
        while samples := audio.readframes(320):
            check(earshot.earshot_recognizer_accept(recognizer, samples, c_size_t(len(samples) // 2)))
            print_commands(recognizer)

    check(earshot.earshot_recognizer_finish(recognizer))
    print_commands(recognizer)
    earshot.earshot_recognizer_destroy(recognizer)
    earshot.earshot_model_destroy(model)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
