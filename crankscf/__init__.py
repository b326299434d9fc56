"""Stress concentration factors and the fatigue check of a crank throw, by IACS UR M53.

>>> result = crankscf.analyse(crankscf.load_case("throw.toml"))  # doctest: +SKIP
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from crankscf.errors import CrankscfError, InputError, NoResultError

if TYPE_CHECKING:
    from crankscf.case.model import Case, load_case
    from crankscf.result import Result
    from crankscf.stage4_assess.pipeline import analyse
    from crankscf.studies.optimising import optimise
    from crankscf.studies.sizing import size
    from crankscf.studies.study import Study, load_study
    from crankscf.studies.sweep import sweep

__all__ = [
    "Case",
    "CrankscfError",
    "InputError",
    "NoResultError",
    "Result",
    "Study",
    "analyse",
    "load_case",
    "load_study",
    "optimise",
    "size",
    "sweep",
]

# Imported on first use, so that the mesher's child process and --help do not pay for them.
_HOMES = {
    "analyse": "stage4_assess.pipeline",
    "Case": "case.model",
    "load_case": "case.model",
    "Result": "result",
    "Study": "studies.study",
    "load_study": "studies.study",
    "optimise": "studies.optimising",
    "size": "studies.sizing",
    "sweep": "studies.sweep",
}

# In a source checkout geometry/, fem/ and the rest lie beside this folder; an installation has them inside it.
_parent = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
if os.path.isfile(os.path.join(_parent, "pyproject.toml")) and os.path.isdir(os.path.join(_parent, "geometry")):
    __path__.append(_parent)


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("crankscf.results.versions").package_version("crankscf")
    if name in _HOMES:
        return getattr(import_module(f"crankscf.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'crankscf' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
