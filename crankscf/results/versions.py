"""Which programs a result came from."""

from __future__ import annotations

import sys
from functools import cache
from importlib import metadata

from crankscf.scf.summary import METHOD_VERSION


@cache
def package_version(name: str) -> str:
    """Read from the package's metadata, without importing it."""
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "unknown"


def versions(finite_elements: bool) -> dict[str, str]:
    names = ("crankscf", "numpy", *(("scipy", "gmsh", "scikit-fem", "pyamg") if finite_elements else ()))
    found = {name: package_version(name) for name in names} | {"python": sys.version.split()[0]}
    return found | {"fe_method": str(METHOD_VERSION)} if finite_elements else found
