#!/usr/bin/python3
"""Times how long libearshot takes to replace a list of 1,000 names, and to compile 1,000 phrases.

docs/speed.md gives the figures.
"""
import argparse
import json
import random
import statistics
import time
from collections.abc import Callable
from ctypes import CDLL, byref, c_char_p, c_void_p
from pathlib import Path

from measuring.markdown import print_cells, print_header
from measuring.names import FAMILY, GIVEN
from measuring.refusal import Refusal, run_script

GRAMMAR = b"public <call> = call <contact>; <contact> = <VOID>;"
DICTIONARY = Path("/usr/share/pocketsphinx/model/en-us/cmudict-en-us.dict")
LENGTH = 1000
RUNS = 21


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, help="the published libearshot.so")
    earshot, generator = CDLL(str(parser.parse_args().path.resolve())), random.Random(1)
    earshot.earshot_last_error.restype = c_char_p
    lines = DICTIONARY.read_text(encoding="utf-8").splitlines()
    words = [word for line in lines if (word := line.split()[0]).isalpha()]

    def timed(function: Callable[..., int], *arguments: object) -> float:
        start = time.perf_counter()
        if function(*arguments) != 0:
            raise Refusal(earshot.earshot_last_error().decode())
        return 1000 * (time.perf_counter() - start)

    def replace(name: Callable[[], str]) -> float:
        """Each list goes into a fresh recognizer, so no word's sounds are known from the list before."""
        model, recognizer = c_void_p(), c_void_p()
        timed(earshot.earshot_model_compile_text, GRAMMAR, None, byref(model))
        timed(earshot.earshot_recognizer_create, model, None, byref(recognizer))
        order = json.dumps({"list": "contact", "items": [name() for _ in range(LENGTH)]}).encode()
        taken = timed(earshot.earshot_recognizer_order, recognizer, order, None)
        earshot.earshot_recognizer_destroy(recognizer)
        earshot.earshot_model_destroy(model)
        return taken

    def load() -> float:
        model, phrases = c_void_p(), "\n".join(" ".join(generator.sample(words, 5)) for _ in range(LENGTH))
        taken = timed(earshot.earshot_model_compile_text, phrases.encode(), None, byref(model))
        earshot.earshot_model_destroy(model)
        return taken

    def common_name() -> str:
        return f"{generator.choice(GIVEN)} {generator.choice(FAMILY)}"

    def invented() -> str:
        return "".join(generator.choice("bdgklmnprstvz") + generator.choice("aeiou") for _ in range(4))

    cases: dict[str, Callable[[], float]] = {
        "replace: names of many countries": lambda: replace(common_name),
        "replace: 2,000 words of CMUdict": lambda: replace(lambda: " ".join(generator.sample(words, 2))),
        "replace: 2,000 invented words": lambda: replace(lambda: f"{invented()} {invented()}"),
        "compile: phrases of five words of CMUdict": load,
    }
    print_header("1,000 items", "first, ms", "median, ms", "worst, ms")
    for title, case in cases.items():
        times = [case() for _ in range(RUNS)]
        print_cells(title, *(f"{figure:.0f}" for figure in (times[0], statistics.median(times), max(times))))


if __name__ == "__main__":
    run_script(main)
