"""Stress concentration factors and the fatigue check of a crank throw, by IACS UR M53.

>>> result = crankscf.analyse(crankscf.load_case("throw.toml"))  # doctest: +SKIP
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from crankscf.errors import CancelledError, CrankscfError, InputError, NoResultError

if TYPE_CHECKING:
    from crankscf.api.analyse import analyse
    from crankscf.api.case import Case, load_case, schema
    from crankscf.api.export import export
    from crankscf.api.life import life
    from crankscf.api.new_case import new_case
    from crankscf.api.result import Result
    from crankscf.api.staircase import staircase
    from crankscf.strength.staircase_test import hardened_depth
    from crankscf.studies.optimising import optimise
    from crankscf.studies.sizing import size
    from crankscf.studies.study import Study, load_study
    from crankscf.studies.sweep import sweep

# Each is imported on first use, so that the mesher's child process and --help do not pay for them.
_HOMES = {
    "Case": "api.case",
    "Result": "api.result",
    "Study": "studies.study",
    "analyse": "api.analyse",
    "export": "api.export",
    "hardened_depth": "strength.staircase_test",
    "life": "api.life",
    "load_case": "api.case",
    "load_study": "studies.study",
    "new_case": "api.new_case",
    "optimise": "studies.optimising",
    "schema": "api.case",
    "size": "studies.sizing",
    "staircase": "api.staircase",
    "sweep": "studies.sweep",
}
__all__ = [
    "CancelledError",
    "Case",
    "CrankscfError",
    "InputError",
    "NoResultError",
    "Result",
    "Study",
    "analyse",
    "export",
    "hardened_depth",
    "life",
    "load_case",
    "load_study",
    "new_case",
    "optimise",
    "schema",
    "size",
    "staircase",
    "sweep",
]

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
