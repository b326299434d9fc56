"""The sections for the user's own factors, and for the checks beside Q."""

from __future__ import annotations

from typing import Annotated

from crankscf.case.keys import Section, key, one_of, required, whole, within
from crankscf.case.quantities import Diameter, Length
from crankscf.strength.scantlings import STRENGTH_CAPS

FilletFactor = Annotated[float, within(0.1, 30)]
BoreFactor = Annotated[float, within(1, 30)]
Interference = Annotated[float, within(0.01, 20, "mm")]
YieldStrength = Annotated[float, within(150, 2000, "MPa")]


class FactorsSection(Section):
    alpha_B: FilletFactor | None = key("α_B, of the pin fillet in bending.")
    alpha_T: FilletFactor | None = key("α_T, of the pin fillet in torsion.")
    beta_B: FilletFactor | None = key("β_B, of the journal fillet in bending. It goes with beta_Q.")
    beta_T: FilletFactor | None = key("β_T, of the journal fillet in torsion.")
    beta_Q: Annotated[float, within(-30, 30)] | None = key("β_Q, of the journal fillet under the radial force.")
    beta_BQ: FilletFactor | None = key("β_BQ, of the journal fillet under both, in place of beta_B and beta_Q.")
    gamma_B: BoreFactor | None = key("γ_B, of the oil bore in bending.")
    gamma_T: BoreFactor | None = key("γ_T, of the oil bore in torsion.")


class ShrinkFitSection(Section):
    diameter: Diameter = required("The fit's diameter, D_S.")
    length: Length = required("The fit's length, L_S.")
    web_diameter: Length | None = key(
        "The web's diameter round the fit, D_A. By default, twice the distance from the axis to the web's outline."
    )
    interference: Interference | None = key("The interference on the diameter, Z, where it is one figure.")
    interference_min: Interference | None = key("With interference_max, in place of interference: the least.")
    interference_max: Interference | None = key("With interference_min: the largest interference.")
    max_torque: Annotated[float, within(1, 1e9, "N·m")] = required("The largest absolute torque, with the mean.")
    web_yield_strength: YieldStrength = required("The web's least yield strength, σ_SW.")
    journal_yield_strength: YieldStrength = required("The journal's least yield strength, σ_SP.")
    safety_factor: Annotated[float, within(2, 20, why="1.9.2 asks for at least 2")] = key(
        "The safety factor against slipping, S_R.", 2.0
    )
    friction: Annotated[float, within(0.01, 0.2, why="1.9.2 allows at most 0.2")] = key(
        "The coefficient of static friction, μ.", 0.2
    )
    youngs_modulus: Annotated[float, within(150_000, 230_000, "MPa")] = key("Young's modulus, E_m.", 205_000.0)


class ScantlingsSection(Section):
    cylinders: Annotated[int, whole(1, 64)] | None = key("The number of cylinders of the whole engine.")
    steel: Annotated[str, one_of(*STRENGTH_CAPS)] = required(
        "The kind of steel. It limits the strength that K_m counts."
    )
    max_pressure: Annotated[float, within(3, 40, "MPa")] | None = key(
        "The peak cylinder pressure, P_max. By default, the highest of the pressure curves."
    )
    mean_pressure: Annotated[float, within(0.4, 4, "MPa")] | None = key(
        "The mean indicated pressure, P_mi. By default, the highest of the pressure curves."
    )
    constant_a: Annotated[float, within(0.5, 3)] | None = key("The constant A, in place of the tables of D2.3.1-2.")
    constant_b: Annotated[float, within(2, 50)] | None = key("The constant B. It goes with constant_a.")
    special_forging: bool = key("For K_s: whether the forging method is an approved one.", False)
    surface_gain: Annotated[float, within(1, 150, "per cent", or_zero=True)] = key(
        "For K_s: the gain in fatigue strength from an approved surface treatment.", 0.0
    )
