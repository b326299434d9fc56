"""Staircases, masses and variants find their header, rows and numbers in the way that every table does."""

import openpyxl
import pytest

from crankscf import InputError, Study, load_case
from crankscf.tables.masses import read_masses
from crankscf.tables.torque import read_torque
from crankscf.tables.trials import read_trials

TRIALS = [(350, False), (375, False), (400, True), (375, True)]


@pytest.fixture
def saved(tmp_path):
    def save(text, suffix="csv"):
        """A workbook gets the cells between the semicolons: whole numbers as such, and all else as text."""
        if suffix == "csv":
            (tmp_path / "t.csv").write_text(text, "utf-8")
        else:
            book = openpyxl.Workbook()
            for line in text.split("\n"):
                book.active.append([int(cell) if cell.isdecimal() else cell or None for cell in line.split(";")])
            book.save(tmp_path / "t.xlsx")
        return tmp_path / f"t.{suffix}"

    return save


def trials(path, **flags):
    return [(trial.stress, trial.failed) for trial in read_trials(path, **flags)[0]]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("failure", ["814000", "1 814 000"])
def test_spaces_that_group_digits_separate_no_cells(saved, separator, failure):
    rows = [f"{stress},{'ox'[failed]},{failure if failed else '10 000 000'}" for stress, failed in TRIALS]
    read = read_trials(saved("\n".join(["stress,outcome,cycles", *rows]).replace(",", separator)))[0]
    assert [trial.cycles for trial in read] == [1e7, 1e7, *[float(failure.replace(" ", ""))] * 2]


def test_spaces_still_separate_cells_beside_decimal_commas(saved):
    rows = [f"{n} {stress},5 {'ox'[failed]}" for n, (stress, failed) in enumerate(TRIALS, 1)]
    assert trials(saved("\n".join(["No stress outcome", *rows]))) == [(s + 0.5, failed) for s, failed in TRIALS]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "rows",
    [
        "350;o;700;1\n375;o;750;2\n400;x;800;3\n375;x;750;2",
        "350;o;;\n375;o;;1500\n400;x;;\n375;x;;",
        "350;o;;700\n375;o;;750\n400;x;;800\n375;x;;750\n;;;3000",
    ],
)
def test_scratch_columns_beside_a_staircase(saved, rows, suffix):
    assert trials(saved(f"stress;outcome;;\n{rows}", suffix)) == TRIALS


def test_what_may_be_no_scratch_is_not_passed_over(saved, problems):
    (more,) = problems(read_trials, saved("stress;outcome;;;\n350;o;;350;o\n375;o;;375;x\n400;x;;;\n375;x;;;"))
    assert (more.key, more.choices) == ("--outcome-column", (2, 5))
    (comma,) = problems(read_trials, saved("outcome,stress,\no,350\no,362,5\nx,375\nx,362,5"))
    assert (comma.line, comma.column) == (3, 2)


@pytest.mark.parametrize(
    ("header", "run_out", "failure"),
    [("no failure;failure", "x;", ";x"), ("破断;未破断", "-;○", "×;-"), ("Durchläufer;Bruch", "1;", ";1")],
)
def test_the_outcome_in_two_columns(saved, problems, header, run_out, failure):
    text = f"stress;{header}\n350;{run_out}\n375;{run_out}\n400;{failure}\n375;{failure}\n"
    assert trials(saved(text)) == trials(saved(text), outcome_column="2") == TRIALS
    for row in ("350;x;x", "350;;", f"about 350;{run_out}"):
        assert [problem.line for problem in problems(read_trials, saved(text + row))] == [6]


def test_a_point_in_a_workbooks_text_may_mark_thousands(saved, reviews):
    path = saved("rpm;Torque amplitude [Nm]\n600;5.200\n800;12.400\n900;6.100", "xlsx")
    assert reviews(read_torque(path)) == ["table_decimal_assumed"]
    record = read_torque(path, decimal=",")
    assert (record.curve.amplitude.max(), reviews(record)) == (12400, [])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_masses_under_a_banner_and_a_line_of_units(saved, suffix):
    text = "Engine 6L20\nname;inertia;stiffness\n;t·m²;10^6 Nm/rad\n#1 cylinder;1,5;2\n# checked\nwheel;3;-\nEnd"
    table = read_masses(saved(text, suffix))
    assert table.lines == (4, 6) and table.rows == (
        {"name": "#1 cylinder", "inertia": 1500, "stiffness": 2e6, "cylinder": 1},
        {"name": "wheel", "inertia": 3000, "cylinder": None},
    )


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("name;inertia\na;1\nb;2OO", (None, 3, 2)),
        ("name;inertia;stiffness [mNm/rad]\na;1;2", (None, None, 3)),
        ("name;inertia;magnifier\na;1;2", (None, None, 3)),
        ("name;inertia\na;1.200", ("shaft_line.table.decimal", None, None)),
    ],
)
def test_a_fault_among_the_masses_has_its_place(saved, problems, text, place):
    (problem,) = problems(read_masses, path := saved(text))
    assert (problem.file, problem.key, problem.line, problem.column) == (str(path), *place)


def test_a_comment_that_may_give_the_masses_unit_is_for_review(saved, reviews):
    assert reviews(read_masses(saved("name;inertia\n# kgf cm s2\na;1\nb;2"))) == ["table_remark_unread"]


@pytest.mark.parametrize("value", ["60 mm", "1e1 mm", "(60)"])
def test_a_first_variant_does_not_pass_for_a_line_of_units(saved, problems, loaded, value):
    (problem,) = problems(Study, loaded, table=saved(f"name;web.thickness\na;{value}\nb;7"))
    assert (problem.line, problem.column) == (2, 2)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_variant_may_be_named_as_the_banner_or_like_a_comment(saved, loaded, suffix):
    path = saved("base\nname;web.thickness\nbase\n# checked\n#2;60", suffix)
    assert list(Study(loaded, table=path)) == [{"name": "base"}, {"name": "#2", "web.thickness": 60}]


def two_lines(tmp_path, header, rows):
    (tmp_path / "t.csv").write_text("\n".join([header, *rows]), "utf-8")
    return tmp_path / "t.csv"


PEAKED = ["1000,5200", "1200,12400", "1400,6100", "1600,7800"]


@pytest.mark.parametrize(
    "header", ["Specimen,Range,Outcome\n,stress [MPa],", "Specimen,Stress range,Outcome\n,S [MPa],"]
)
def test_a_range_on_the_upper_line_of_a_header_is_halved(tmp_path, header):
    rows = ["A,650,run-out", "A,700,failure", "B,650,run-out", "B,700,run-out", "B,750,failure"]
    trials = read_trials(two_lines(tmp_path, header, rows))[0]
    assert [(trial.specimen, trial.stress) for trial in trials[:3]] == [("A", 325), ("A", 350), ("B", 325)]


@pytest.mark.parametrize("word", ["Permissible", "Mean", "RMS", "Coupling", "Flexible coupling", "Vibratory"])
@pytest.mark.parametrize("speed", [("Speed [rpm]", ""), ("Speed", "[rpm]")])
def test_a_header_on_two_lines_ends_as_it_does_on_one(tmp_path, reviews, word, speed):
    def outcome(header):
        try:
            return reviews(read_torque(two_lines(tmp_path, header, PEAKED)))
        except InputError as error:
            return [(problem.key, problem.column) for problem in error.problems]

    on_one = outcome(f"Speed [rpm],{word} torque [Nm]")
    assert outcome(f"{speed[0]},{word}\n{speed[1]},torque [Nm]") == on_one and bool(on_one) == (word != "Vibratory")


@pytest.mark.parametrize(
    ("title", "doubts"),
    [
        ("Permissible vibratory torque", ["table_unconfirmed"]),
        ("Normal firing, rated load", []),
        ("Engine X, run 3", []),
    ],
)
def test_a_title_over_a_whole_header(tmp_path, reviews, title, doubts):
    assert reviews(read_torque(two_lines(tmp_path, f"{title}\nn,Torque amplitude [Nm]", PEAKED))) == doubts


def test_a_fault_of_all_the_masses_is_one_of_their_table(saved, examples, problems):
    ship = load_case(examples / "two_stroke_propeller.toml")
    path = saved("name;cylinder;inertia;stiffness\na;1;17200;\nb;1;17200;")
    (problem,) = problems(ship.vary, {"shaft_line.table.file": path})
    assert (problem.key, problem.file) == ("shaft_line.table", str(path))
