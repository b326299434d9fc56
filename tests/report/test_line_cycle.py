"""The stress cycle on a shaft line's own torque history, with the fields of the one solve of these tests."""

import numpy as np
import pytest

from crankscf import Case, load_case
from crankscf.analysis.line_torque import solve_line
from crankscf.analysis.pipeline import build_result
from crankscf.report.page import _later_chapters
from crankscf.report.words import Words


def test_it_equals_the_cycle_with_that_history_given_as_a_table(solved, examples, tmp_path):
    line = load_case(examples / "generator_set.toml").shaft_line
    case = Case(**solved.input).vary({"loads": None, "oil_bore": None, "stress_cycle": {}, "shaft_line": line})

    def result(case):
        return build_result(case, "fe", solved.accuracy.fe, fields={"fillets": solved.fields["fillets"]})

    found = result(case)
    journals = solve_line(case, found.properties).shaken[False].history()[1]
    assert np.ptp(journals, axis=1).max() / 2 == pytest.approx(found.loads.torque, rel=1e-3)
    rows = np.column_stack([np.arange(720), journals[1, ::10]])
    np.savetxt(tmp_path / "torque.csv", rows, delimiter=",", header="crank angle [deg],torque [Nm]", comments="")
    changes = {"shaft_line": None, "loads.torque": found.loads.torque, "engine.speed": found.vibration.speed}
    changes["stress_cycle.torque"] = {"file": tmp_path / "torque.csv", "firing_tdc": 0, "side": "output"}
    own, given = (
        next([m.min for m in p.maps] for p in each.stress_cycle.places if (p.place, p.number) == ("journal_fillet", 1))
        for each in (found, result(case.vary(changes)))
    )
    assert found.stress_cycle.torque == "shaft_line" and own == pytest.approx(given, rel=5e-3)
    assert all(_later_chapters(found, Words("ja"))[name] for name in ("properties", "vibration", "cycle"))
