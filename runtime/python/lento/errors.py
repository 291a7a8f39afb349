"""What goes wrong, in the words of Python."""

import contextlib
import importlib
import inspect
import re
import warnings
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from typing import Any


class InputError(ValueError):
    """Input that cannot be used. It names the value and a remedy."""


class RunError(RuntimeError):
    """A run has failed on its way. Its folder is whole."""


class Note(UserWarning):
    """What a person should know about how the input was read, or how the run went."""


# The library's remedies name the command's options, and those have keywords here.
KEYWORDS = {
    r"--(rows|format) (\w+)": r'\1="\2"',
    r"--set network\.keep=(\w+)": r'keep="\1"',
    r"--(source|target|weight)-column": r"\1_column=",
    r"--ignore-weights": "weight=None",
    r"--two-way": "two_way=True",
    r"--(force|reverse)\b": r"\1=True",
    r"--(out|at|variable|rows|format)\b": r"\1=",
}


def in_keywords(text: str) -> str:
    for option, keyword in KEYWORDS.items():
        text = re.sub(option, keyword, text)
    return text


def input_error(text: bytes) -> InputError:
    return InputError(in_keywords(text.decode(errors="replace")))


def run_error(text: bytes) -> RunError:
    return RunError(text.decode(errors="replace"))


collected_notes: ContextVar[list[str] | None] = ContextVar("collected_notes", default=None)


@contextlib.contextmanager
def notes_into(notes: list[str]) -> Iterator[None]:
    """Has `warn_of` append to `notes` on this thread, so that a sweep can say each of them once."""
    token = collected_notes.set(notes)
    try:
        yield
    finally:
        collected_notes.reset(token)


def warn_of(notes: Iterable[str]) -> None:
    """The warnings point at the line that called into the package."""
    if (collected := collected_notes.get()) is not None:
        collected.extend(notes)
        return
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for note in notes:
        warnings.warn(in_keywords(note), Note, stacklevel=level)


def optional_module(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        package = name.partition(".")[0]
        raise ImportError(f"this needs {package}: pip install {package}") from error
