"""The stress cycle on a shaft line's own torque history, with the fields of the one solve of these tests."""

import numpy as np
import pytest
from stages import assessed, solved_line

from crankscf import Case, load_case
from crankscf.stage5_show.page import _later_chapters
from crankscf.stage5_show.words import Words


def test_it_equals_the_worse_of_its_two_histories_given_as_tables(solved, examples, tmp_path):
    line = load_case(examples / "generator_set.toml").shaft_line
    case = Case(**solved.input).vary({"loads": None, "oil_bore": None, "stress_cycle": {}, "shaft_line": line})

    def result(case):
        return assessed(case, "fe", solved.accuracy.fe, fields={"fillets": solved.fields["fillets"]})

    def lowest(result):
        place = next(p for p in result.stress_cycle.places if (p.place, p.number) == ("journal_fillet", 1))
        return [each.min for each in place.maps]

    found = result(case)
    speeds, given = (found.vibration.speed, case.engine.speed), []
    histories = [pair[1] for pair in solved_line(case, found.properties).responses[False].histories(speeds[1])]
    amplitudes = np.ptp(histories, axis=2).max(axis=1) / 2
    (normal,) = found.vibration.firings
    assert amplitudes == pytest.approx(np.interp(speeds, normal.speeds, normal.envelope), rel=1e-3)
    for speed, journals in zip(speeds, histories, strict=True):
        rows, file = np.column_stack([np.arange(720), journals[1, ::10]]), tmp_path / f"torque_{speed:.0f}.csv"
        np.savetxt(file, rows, delimiter=",", header="crank angle [deg],torque [Nm]", comments="")
        changes = {"shaft_line": None, "loads.torque": found.loads.torque, "engine.speed": speed}
        changes["stress_cycle.torque"] = {"file": file, "firing_tdc": 0, "side": "output"}
        given.append(lowest(result(case.vary(changes))))
    assert found.stress_cycle.torque == "shaft_line" and lowest(found) == pytest.approx(np.min(given, axis=0), rel=5e-3)
    assert all(_later_chapters(found, Words("ja"))[name] for name in ("properties", "vibration", "cycle"))
