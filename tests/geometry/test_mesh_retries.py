"""A mesh is found by other means where gmsh fails, and is made again where it misses the rule."""

from dataclasses import replace

import pytest

from crankscf.geometry.mass import DENSITY, throw_mass
from crankscf.geometry.mesh.retry import start_mesh
from crankscf.scf.refinement import plan_models
from crankscf.scf.summary import FeOptions

# It stands in for gmsh in the child: the real one, but for one surface algorithm that always fails.
FAULTY_GMSH = """
import os, sys
folder = os.path.dirname(__file__)
sys.path.remove(folder)
del sys.modules["gmsh"]
import gmsh

def generate(dimension, real=gmsh.model.mesh.generate):
    algorithm, chosen = str(gmsh.option.getNumber("Mesh.Algorithm")), os.path.join(folder, "algorithm")
    if not os.path.exists(chosen):
        with open(chosen, "w") as file:
            file.write(algorithm)
    if open(chosen).read() == algorithm:
        {fault}
    real(dimension)

gmsh.model.mesh.generate = generate
"""


@pytest.fixture
def plan(small):
    return plan_models(replace(small, semi_built=True), FeOptions())[0]["fillets"]


def check_meets_the_rule(plan):
    with start_mesh(plan) as wait:
        meshed = wait()
    assert all(max(zone.across, zone.around) <= zone.required * (1 + 1e-6) for zone in meshed.zones if zone)
    assert meshed.through_web >= 6
    assert DENSITY * meshed.mesh.volume * 2 ** len(plan.cuts) == pytest.approx(throw_mass(plan.throw), rel=2e-3)


@pytest.mark.parametrize("fault", ["os._exit(134)", "raise Exception('Invalid boundary mesh')"])
def test_where_the_first_algorithm_fails_another_is_tried(plan, tmp_path, monkeypatch, fault):
    (tmp_path / "gmsh.py").write_text(FAULTY_GMSH.format(fault=fault))
    monkeypatch.syspath_prepend(tmp_path)
    check_meets_the_rule(plan)
    assert (tmp_path / "algorithm").exists()


def test_a_mesh_with_too_few_elements_through_the_web_is_made_again(plan):
    check_meets_the_rule(replace(plan, web_factor=1.6))
