"""Gives PocketSphinx a task in the form that it takes, and reads what it heard."""
import re
from pathlib import Path

from .programs import Cost, measure
from .refusal import Refusal
from .text import read_text, words_of

DEBIAN_MODEL = Path("/usr/share/pocketsphinx/model/en-us")


def convert_grammar(grammar: str, path: Path | str) -> tuple[str, set[str]]:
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


def hear(program: str, phones: Path, count: int, work: Path) -> tuple[list[list[str]], Cost]:
    """The words in 0.wav, 1.wav and so on. The folder also holds the files `grammar` and `dictionary`."""
    (work / "clips").write_text("".join(f"{i}\n" for i in range(count)), encoding="utf-8")
    options = {
        "-hmm": str(phones.resolve()), "-dict": "dictionary", "-jsgf": "grammar", "-ctl": "clips", "-hyp": "heard",
        "-adcin": "yes", "-adchdr": "44", "-cepdir": ".", "-cepext": ".wav",
    }
    _, cost = measure([program, *(part for option in options.items() for part in option)], work)
    lines = re.finditer(r"^(.*)\((\d+) [^()]*\)$", read_text(work / "heard"), re.MULTILINE)
    heard = {int(line[2]): line[1] for line in lines}
    return [words_of(heard.get(i, "")) for i in range(count)], cost
