"""Print the comparison that shaft-line.md quotes: the throw's properties from dimensions, against finite elements.

python docs/carter.py
"""

from __future__ import annotations

from itertools import islice

from crankscf.geometry.mass import throw_inertia
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.mesh.retry import start_mesh
from crankscf.geometry.stiffness import formula_stiffness
from crankscf.geometry.symmetry import mirror_planes
from crankscf.scf.solved_mesh import solve_model
from crankscf.scf.summary import FeOptions
from crankscf.validation.sampling import campaign_throws


def main() -> None:
    print("kind, formula over free, in line over free, inertia from dimensions over the mesh's")
    for _, kind, throw in islice(campaign_throws(0), 11):
        bore = throw.oil_bore is not None
        plan = Plan(throw, mirror_planes(throw, bore), ("pin_fillet",), bore, divisions=2.0)
        with start_mesh(plan) as wait:
            own = solve_model("fillets", plan, wait(), FeOptions(threads=1)).figures.properties
        assert own is not None
        ratios = formula_stiffness(throw) / own.stiffness_free, own.stiffness_in_line / own.stiffness_free
        print(f"{kind}, {ratios[0]:.3f}, {ratios[1]:.3f}, {throw_inertia(throw) / own.inertia:.4f}", flush=True)


if __name__ == "__main__":
    main()
