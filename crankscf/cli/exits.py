"""The one place where errors become exit codes. Every command runs inside ``guarded``."""

from __future__ import annotations

import errno
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

import typer

from crankscf.errors import CrankscfError, InputError, NoResultError, Problem

CHECK_FAILED = 1
BAD_INPUT = 2
NO_RESULT = 3
INTERRUPTED = 130
BROKEN_PIPE = 141


def tell(label: str, message: str) -> None:
    """Write a warning or an error to standard error."""
    shown = "".join(letter if letter == "\n" or letter >= " " else "?" for letter in message)
    _print_if_possible(f"{label}: " + shown.replace("\n", "\n" + " " * (len(label) + 2)), sys.stderr)


@contextmanager
def guarded(as_json: bool = False, *, refining: bool = False) -> Iterator[None]:
    """End with a message and its exit code. Exit 1 is a verdict on the design, so no error may ever give it.

    ``refining`` says that finite elements are to meet a tolerance, which a lack of memory may be due to.
    """
    try:
        yield
        sys.stdout.flush()
    except typer.Exit:
        raise
    except KeyboardInterrupt:
        tell("error", "interrupted")
        raise typer.Exit(INTERRUPTED) from None
    except Exception as error:
        if _reader_has_gone(error):
            _discard(sys.stdout, sys.stderr)
            raise typer.Exit(BROKEN_PIPE) from None
        if os.environ.get("CRANKSCF_DEBUG"):
            sys.excepthook(type(error), error, error.__traceback__)
        failure = error if isinstance(error, CrankscfError) else NoResultError(_unforeseen(error, refining))
        code = BAD_INPUT if isinstance(error, InputError) else NO_RESULT
        tell("error", str(CrankscfError(*map(_with_line, failure.problems), advice=failure.advice)))
        if as_json:
            problems = [{name: at for name, at in vars(each).items() if at is not None} for each in failure.problems]
            data = {"format": 1, "error": str(failure), "problems": problems, "exit_code": code}
            _print_if_possible(json.dumps(data | {"accuracy": {"passed": False}}, indent=1), sys.stdout)
        raise typer.Exit(code) from None


def _reader_has_gone(error: Exception) -> bool:
    """Windows reports a closed pipe as EINVAL. That has other causes too, so the streams are tried once more."""
    if isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None:
        try:
            for stream in (sys.stderr, sys.stdout):
                print(file=stream, flush=True)
        except OSError:
            return True
    return isinstance(error, BrokenPipeError)


def _print_if_possible(text: str, stream: TextIO) -> None:
    try:
        print(text, file=stream, flush=True)
    except OSError:
        _discard(stream)


def _discard(*streams: TextIO) -> None:
    """Or else Python would fail to flush them on leaving, and put an exit code of its own in place of ours."""
    for stream in streams:
        with suppress(OSError):
            descriptor = stream.fileno()
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def _with_line(problem: Problem) -> str:
    """A text about a table names its line itself, while one about a key of a TOML file does not."""
    in_toml = problem.key and problem.line and (problem.file or "").lower().endswith(".toml")
    return f"line {problem.line}: " * bool(in_toml) + problem.text


def _unforeseen(error: Exception, refining: bool) -> str:
    if isinstance(error, MemoryError):
        other_way = "ask for a wider tolerance" if refining else "use a machine that has more"
        return f"the machine ran out of memory; close other programs, or {other_way}"
    return f"unexpected {type(error).__name__}: {error}. Set CRANKSCF_DEBUG=1 to see where it arose"
