"""What every answer of a public function can do."""

from __future__ import annotations

import sys

from crankscf.notes import Note
from crankscf.results.json_io import to_json
from crankscf.texts.spelling import spelled


class Answer:
    """A frozen dataclass whose attributes are its JSON keys. ``print`` shows it as the command line does."""

    warnings: tuple[Note, ...]

    def to_json(self) -> str:
        """What the command prints with ``--json``."""
        return to_json(self)

    def __str__(self) -> str:
        """With any signs spelled out that ``print`` would fail on, as it does into a file on Windows."""
        return spelled(self._text(), getattr(sys.stdout, "encoding", None))

    def _text(self) -> str:
        """Of an answer that Rich can draw."""
        from crankscf.stage5_show.terminal import plain_text  # noqa: PLC0415 (loads Rich)

        return plain_text(self, self._other_warnings())  # type: ignore[arg-type]

    def _other_warnings(self) -> list[Note]:
        """Those that do not stand beside a verdict already."""
        return list(self.warnings)
