"""A finished result, and what can be done with it."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crankscf.api.answer import Answer
from crankscf.notes import Note
from crankscf.results import archive
from crankscf.results.records import FORMAT, Record
from crankscf.stage5_show.verdict import other_warnings
from crankscf.texts import check_language

if TYPE_CHECKING:
    from rich.console import RenderableType

    from crankscf.stage5_show.sampling import PointStress


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Record, Answer):
    """What ``analyse`` returns. ``print`` shows it as the command line does."""

    def save(self, path: str | os.PathLike[str], *, fields: bool = True) -> None:
        """Write NAME.json and, unless ``fields`` is false, any stress fields as NAME.fields.npz beside it."""
        archive.save(self, Path(path), fields)

    def save_folder(self, folder: str | os.PathLike[str], *, lang: str = "en") -> None:
        """Write what ``run --out`` does: result.json with its fields, report.html, and the files for ParaView."""
        check_language(lang)
        with archive.saving_run(self, Path(folder)):
            self.report(Path(folder) / archive.REPORT, lang=lang)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Result:
        """Read a saved result, or the folder of a run, with the stress fields if they lie beside it.

        It needs none of the case's files.
        """
        file = Path(path) / archive.RESULT if os.path.isdir(path) else Path(path)
        result = archive.from_json(cls, file, FORMAT)
        return replace(result, fields=archive.load_fields(result, file))

    def report(self, path: str | os.PathLike[str], *, lang: str = "en") -> None:
        """Write the calculation report as one HTML file, in English ("en") or Japanese ("ja")."""
        from crankscf.stage5_show.page import write_report  # noqa: PLC0415 (loads Jinja and Pillow)

        write_report(self, Path(path), lang)

    def plot(self, factor: str | None = None, *, show: bool = True) -> Any:
        """Open the 3-D view of the stress that gives a factor, by default the first.

        With ``show`` false, return the PyVista plotter instead.
        """
        from crankscf.stage5_show.viewer import view  # noqa: PLC0415 (loads PyVista)

        return view(self, factor, show)

    def stress_at(
        self, place: str, load_case: str, *, around: float, across: float, web: int = 1, depth: float = 0.0
    ) -> PointStress:
        """The stress in MPa at a point of "pin_fillet" or "journal_fillet", under a load case's unit load.

        "torsion" and "bending" have 1 kN·m, "three_point" has 1 kN. ``around`` and ``across`` are degrees, as in a
        factor's ``peak``; ``depth`` is mm under the surface, along its normal.
        """
        from crankscf.stage5_show.sampling import point_stress  # noqa: PLC0415 (loads SciPy)

        return point_stress(self, place, load_case, around, across, web, depth)

    def _repr_html_(self) -> str:
        from crankscf.stage5_show.page import notebook_html  # noqa: PLC0415 (loads Jinja and Pillow)

        return notebook_html(self)

    def __rich__(self) -> RenderableType:
        from crankscf.stage5_show.terminal import render  # noqa: PLC0415 (loads Rich)

        return render(self)

    def _other_warnings(self) -> list[Note]:
        return other_warnings(self)

    def __repr__(self) -> str:
        figures = [f"{name}={factor.value:.3f}" for name, factor in self.factors.items()]
        figures += [f"Q={self.q.min:.3f}"] if self.q else []
        return f"<Result {self.name!r} by {self.method}: {', '.join(figures)}, {self.verdict}>"
