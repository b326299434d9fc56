"""The ways in which a run ends without a result. Every layer may raise them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, Self

_OPTIONAL = {"optional": True}


@dataclass(frozen=True)
class Problem:
    """One fault, and where it lies. What does not apply is None."""

    text: str
    key: str | None = field(default=None, metadata=_OPTIONAL)
    """The case's dotted key, or the option, that is to be corrected or added."""
    file: str | None = field(default=None, metadata=_OPTIONAL)
    line: int | None = field(default=None, metadata=_OPTIONAL)
    column: int | None = field(default=None, metadata=_OPTIONAL)
    """Of a table, or of a line of text. Lines and columns count from 1."""
    choices: tuple[str | float, ...] | None = field(default=None, metadata=_OPTIONAL)
    """The values that ``key`` may take, where they are few."""


class CrankscfError(Exception):
    """An error that is meant for the user. ``problems`` lists its faults, and the message has a line for each.

    ``where`` are fields of ``Problem``. ``advice`` ends the message; it is a way out that not every caller can take.
    """

    def __init__(self, *problems: str | Problem, advice: str = "", **where: Any) -> None:
        self.problems = [replace(Problem(each) if isinstance(each, str) else each, **where) for each in problems]
        self.advice = advice
        super().__init__("\n".join(problem.text for problem in self.problems) + f". {advice}" * bool(advice))

    @classmethod
    def about(cls, key: str, fault: str, **where: Any) -> Self:
        """For a text that begins with its key, as in ``about("pin.bore", "= 190 must be smaller than …")``."""
        return cls(f"{key} {fault}", key=key, **where)

    def after(self, context: str) -> Self:
        """The same error, with these words before each problem."""
        return type(self)(*(replace(each, text=context + each.text) for each in self.problems), advice=self.advice)


class InputError(CrankscfError, ValueError):
    """The input is wrong; each problem names the key, the value, the limit and the way out. Exit code 2."""


class NoResultError(CrankscfError, RuntimeError):
    """The input is valid, but no trustworthy result came of it. Exit code 3."""


class UnsettledError(NoResultError):
    """The finest mesh misses the accuracy criteria, as it would on another try."""


class CancelledError(NoResultError):
    """The caller cancelled the run."""
