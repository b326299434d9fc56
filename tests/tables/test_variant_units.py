"""A study's table states its units as any other table does."""

import pytest

from crankscf import InputError, Study


def variants(case, folder, text):
    (folder / "t.csv").write_text(text, "utf-8")
    return list(Study(case, table=folder / "t.csv", method="formula"))


@pytest.mark.parametrize(
    "text",
    [
        "name,web.thickness,loads.torque\na,76.2,9000",
        "name,web.thickness [in],loads.torque (kN m)\na,3,9",
        "name;web.thickness;loads.torque\n;cm;x10 Nm\na;7,62;900",
        "Lengths in cm, torques in kNm\nname,web.thickness,loads.torque\na,7.62,9",
        "name,web.thickness,loads.torque\na,76.2,9\nAll torques in kNm",
        'remarks,web.thickness,loads.torque,name\n"two\nlines",76.2,9000,a',
        'name,web.thickness,loads.torque,remarks\na,76.2,9000,"two\nlines"',
    ],
)
def test_units_are_converted(loaded, tmp_path, text):
    assert variants(loaded, tmp_path, text) == [{"name": "a", "web.thickness": 76.2, "loads.torque": 9000}]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("loads.torque [MPa]\n9", "give it in N·m"),
        ("loads.torque [Nm rms]\n9000", "give it in N·m"),
        ("factors.alpha_B [mm]\n2", "it has no unit"),
        ("Peak-to-peak torques\nloads.torque\n9000", "line 1"),
        ("From the Aurora drawings in inches\nweb.thickness\n3", "State one unit in the header"),
        ("US units\nloads.torque\n9000", "State one unit in the header"),
        ("name,loads.torque\na,900\nTorques x10", "multiplier 10"),
        ("name,loads.torque\na,9000\nRMS values", "line 3"),
        ("loads.torque,remarks\n9000,rms", "line 2"),
        ("web.thickness [mm]\ncm\n7", "both mm and cm"),
    ],
)
def test_what_is_not_understood_is_refused(loaded, tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        variants(loaded, tmp_path, text)
