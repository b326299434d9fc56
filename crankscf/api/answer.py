"""What every answer of a public function can do."""

from __future__ import annotations

import io
import sys

from rich.console import Console

from crankscf.results.json_io import to_json
from crankscf.texts import say
from crankscf.texts.spelling import spelled


class Answer:
    """A frozen dataclass whose attributes are its JSON keys. ``print`` shows it as the command line does."""

    def to_json(self) -> str:
        """What the command prints with ``--json``."""
        return to_json(self)

    def __str__(self) -> str:
        """With any signs spelled out that ``print`` would fail on, as it does into a file on Windows."""
        return spelled(self._text(), getattr(sys.stdout, "encoding", None))

    def _text(self) -> str:
        console = Console(file=(buffer := io.StringIO()), width=110)
        console.print(self)
        warnings = (f"warning: {say(note)}" for note in getattr(self, "warnings", ()))
        return "\n".join([*(line.rstrip() for line in buffer.getvalue().strip("\n").splitlines()), *warnings])
