"""The deeper layers under a fillet have fewer nodes round the ring, and keep their thickness."""

import numpy as np
import pytest

from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.mesh.retry import start_mesh


@pytest.mark.parametrize("treated", [0.0, 8.0])
def test_nodes_thin_out_with_depth_but_not_within_a_treated_layer(small, treated):
    with start_mesh(Plan(small, (0, 2), ("pin_fillet",), fine_depth=(("pin_fillet", treated),))) as wait:
        mesh = wait().mesh
    zone = next(zone for zone in mesh.zones if zone.notch.evaluated)
    columns = zone.columns[np.abs(zone.notch.angles(mesh.points[zone.columns[:, 0]])[0]) < 90]
    depths = np.cumsum([0, *zone.notch.layers])
    for depth, nodes in zip(depths, columns.T, strict=True):
        assert zone.notch.distance(mesh.points[nodes[nodes >= 0]]) == pytest.approx(depth, abs=1e-3)
    kept = (columns >= 0).mean(axis=0)
    assert (kept[: np.searchsorted(depths, treated) + 1] == 1).all() and (kept[-2:] < 0.6).all()
