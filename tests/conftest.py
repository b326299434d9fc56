import os
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

from crankscf import Case
from crankscf.api.case import design_of, load_case
from crankscf.geometry.throw import Shaft, Throw, Web
from crankscf.scf.refinement import solve_throw
from crankscf.scf.summary import FeOptions

EXAMPLES = Path(__file__).parents[1] / "examples"


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="skip every test that meshes or starts another Python")


def pytest_configure():
    """For the processes that run the tests side by side: BLAS's threads would spin against each other."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    """Idle workers take tests from the end. So first come those that share a long solve, and the longest ones."""
    items.sort(key=lambda item: (item.path.parent.name != "show", item.path.parent.name != "validation"))


@pytest.fixture(scope="session", autouse=True)
def quick(pytestconfig):
    """With --quick, a test ends as skipped once it starts a Python process, as every mesh does."""
    start = subprocess.Popen.__init__

    def start_unless_python(self, command, *arguments, **options):
        if command[0] == sys.executable:
            pytest.skip("starts a process")
        start(self, command, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        if pytestconfig.getoption("quick"):
            patch.setattr(subprocess.Popen, "__init__", start_unless_python)
        yield


@pytest.fixture(scope="session")
def examples():
    return EXAMPLES


@pytest.fixture(scope="session")
def loaded():
    """A throw inside the formulas' range, with its amplitudes given; by formula it fails Q."""
    return Case(
        throw={"crank_radius": 160, "bearing_span": 420},
        pin={"diameter": 180, "length": 120, "fillet_radius": 12},
        journal={"diameter": 210, "fillet_radius": 12},
        web={"thickness": 70, "width": 280, "above_pin": 120, "below_journal": 135},
        oil_bore={"diameter": 20, "angle": 90, "outlet_radius": 6},
        material={"tensile_strength": 900, "process": "continuous-grain-flow"},
        engine={"cycle": "four-stroke", "type": "trunk-piston"},
        loads={"web_moment": 21850, "web_force": 190000, "oil_bore_moment": 39900, "torque": 42000},
    )


@pytest.fixture(scope="session")
def inline():
    return load_case(EXAMPLES / "high_speed_inline.toml")


@pytest.fixture(scope="session")
def vee():
    return load_case(EXAMPLES / "medium_speed_vee.toml")


@pytest.fixture(scope="session")
def semi_built():
    return load_case(EXAMPLES / "two_stroke_semi_built.toml")


@pytest.fixture(scope="session")
def curve():
    """Angles from -360 to 360 and pressures in bar, with firing TDC at 0."""
    return np.loadtxt(EXAMPLES / "high_speed_pressure.csv", delimiter=",", skiprows=1).T


@pytest.fixture(scope="session")
def plain():
    """An untreated throw with a pressure curve. Its large radii make it cheap to solve."""
    large = {"pin.fillet_radius": 8, "journal.fillet_radius": 8, "oil_bore.diameter": 10, "oil_bore.outlet_radius": 4}
    return load_case(EXAMPLES / "high_speed_inline.toml").vary(large)


@pytest.fixture(scope="session")
def small():
    """Large fillets and a thick web make the smallest mesh."""
    return Throw(130.0, 360.0, 90.0, Shaft(100.0, 20.0), Shaft(110.0, 22.0), Web(90.0, 170.0))


@pytest.fixture(scope="session")
def solved(small):
    return solve_throw(small, FeOptions())


@pytest.fixture(scope="session")
def reference_case():
    return lambda name: str(files("crankscf.validation") / "throws" / f"{name}.toml")


@pytest.fixture(scope="session")
def reference(reference_case):
    return lambda name: design_of(load_case(reference_case(name))).throw
