from itertools import count
from pathlib import Path

import pytest

from crankscf import Case
from crankscf.geometry.session import gmsh_standing_by
from crankscf.geometry.throw import Shaft, Throw, Web


@pytest.fixture(scope="module")
def kit():
    """While a module draws models, one gmsh process measures them one after another."""
    with gmsh_standing_by():
        pytest.importorskip("build123d")
        from crankscf.validation import drawing_kit

        yield drawing_kit


@pytest.fixture(scope="session")
def faults():
    """Models that the first release got wrong. Each is the throw of examples/high_speed_inline.toml, changed once."""
    return Path(__file__).with_name("faults")


@pytest.fixture(scope="session")
def stout():
    """Large fillets make its mesh small."""
    return Throw(110.0, 320.0, 90.0, Shaft(100.0, 14.0), Shaft(110.0, 14.0), Web(70.0, 160.0, 75.0, 80.0))


@pytest.fixture
def on_model(kit, tmp_path):
    """From solids, and the keys that are typed, to a case."""
    numbers = count()

    def case(*parts, random=None, cad=(), **typed):
        path = kit.save(parts, tmp_path / f"model{next(numbers)}.step", random)
        return Case(cad={"file": path, **dict(cad)}, **typed)

    return case
