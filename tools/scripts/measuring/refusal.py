"""How a script ends when something is wrong: in lines of cause and cure, never in a stack trace."""
import errno
import os
import signal
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


class Refusal(Exception):
    """A line for each fault: where, the cause, and the cure."""


def map_all(read: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Goes on past each refusal, so that one run lists them all."""
    results, faults = [], []
    for item in items:
        try:
            results.append(read(item))
        except Refusal as refusal:
            faults.append(str(refusal))
    if faults:
        raise Refusal("\n".join(faults))
    return results


def run_script(main: Callable[[], None]) -> None:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    name = Path(sys.argv[0]).name
    try:
        main()
        sys.stdout.flush()
    except Refusal as refusal:
        sys.exit("\n".join(f"{name}: {line}" for line in str(refusal).splitlines()))
    except OSError as fault:
        # Python flushes the output once more at its end, and would report the same fault again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        cure = "make room, or write to another disk" if fault.errno == errno.ENOSPC else "check the path"
        sys.exit(f"{name}: {fault.filename or 'the output'}: {fault.strerror}; {cure}")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
