"""Staircase tests, against the worked examples of Appendix 2 and of Kobe Steel Engineering Reports 70(2)."""

import json

import pytest
from typer.testing import CliRunner

from crankscf.cli import app

# A plain staircase with the Kobe Steel example's counts: failures at 460, 485 and twice at 510.
KOBE = [(385, 0), (410, 0), (435, 0), (460, 1), (435, 0), (460, 0), (485, 1), (460, 0), (485, 0), (510, 1), (485, 0)]
KOBE += [(510, 1), (485, 0)]


def call(*arguments):
    ran = CliRunner().invoke(app, [*map(str, arguments), "--json"])
    return ran.exit_code, json.loads(ran.stdout)


def table(folder, rows, words=("run-out", "failure"), header="stress,outcome", encoding="utf-8", line="{0},{1}"):
    lines = [header, *(line.format(stress, words[failed], n) for n, (stress, failed) in enumerate(rows, 1))]
    (folder / "test.csv").write_text("\n".join(lines), encoding=encoding)
    return folder / "test.csv"


def test_the_rules_example(examples):
    code, test = call("staircase", examples / "staircase.csv")
    assert (code, test["kind"], test["specimens"], test["n"]) == (0, "modified", 5, 10)
    assert [test[key] for key in ("lowest", "step", "F", "A", "B")] == [375, 25, 5, 3, 5]
    assert (test["mean"], round(test["deviation"], 2)) == (377.5, 27.09)
    assert (round(test["t"], 3), round(test["chi_squared"], 3)) == (1.383, 4.168)
    assert test["mean_90"] == pytest.approx(377.5 - 0.4373 * 27.09, abs=0.01)
    assert round(test["deviation_90"] / test["deviation"], 2) == 1.47
    assert test["strength"] == pytest.approx(365.65 - 39.81, abs=0.02)


def test_kobe_steels_example_and_its_equivalent_k(tmp_path):
    sizes = ("--tensile-strength", 900, "--diameter", 180, "--fillet-radius", 12)
    code, test = call("staircase", table(tmp_path, KOBE), *sizes)
    assert (code, test["kind"], test["n"], test["warnings"]) == (0, "plain", 13, [])
    assert (test["F"], test["A"], test["B"], test["mean"], round(test["deviation"], 1)) == (4, 5, 9, 478.75, 29.0)
    assert [check["verdict"] for check in test["checks"]] == ["passed", "passed", "passed", "review"]
    sigma_dw = 417.3 * (0.264 + 1.073 * 180**-0.2 - 115 / 4900 + 196 / 900 / 12**0.5)
    assert test["equivalent_k"] == pytest.approx((478.75 - 1.356 * 29.02 / 13**0.5) / sigma_dw, rel=1e-4)


def test_rarer_run_outs_mirror_rarer_failures(tmp_path):
    _, test = call("staircase", table(tmp_path, [(900 - stress, 1 - failed) for stress, failed in KOBE]))
    assert (test["counted"], test["mean"], round(test["deviation"], 1)) == ("run-out", 900 - 478.75, 29.0)


def test_a_modified_test_without_names_counts_no_extra_run_outs(tmp_path):
    rows = [(stress, stress == last) for last in (375, 425, 375, 400, 375) for stress in range(325, last + 1, 25)]
    _, test = call("staircase", table(tmp_path, rows))
    assert (test["kind"], test["n"], test["mean"]) == ("modified", 10, 377.5)


@pytest.mark.parametrize(
    "form",
    [
        {"words": ("Run out", "BROKEN")},
        {"words": ("not broken", "Fractured"), "header": ""},
        {"words": ("○", "×"), "header": "応力振幅(MPa),結果", "encoding": "cp932"},
        {"words": ("未破断", "破断"), "header": "結果\t応力", "line": "{1}\t{0}", "encoding": "utf-16"},
        {"words": ("0", "1"), "header": "stress,failed"},
        {"words": ("yes", "no"), "header": "stress,run-out"},
        {"words": ("o", "x"), "header": "No.;Mean stress;Amplitude;Cycles;Result", "line": "{2};50;{0},0;2000000;{1}"},
    ],
)
def test_the_usual_spellings(tmp_path, form):
    assert call("staircase", table(tmp_path, KOBE, **form))[1]["mean"] == 478.75


@pytest.mark.parametrize(
    ("rows", "form", "words"),
    [
        (KOBE[2:4], {}, "too few specimens"),
        (KOBE[2:6], {}, "too few specimens"),
        ([*KOBE, (520, 1)], {}, "uneven steps"),
        ([(stress, 0) for stress, _ in KOBE], {}, "only run-outs"),
        (KOBE, {"words": ("0", "1")}, "--failure-mark"),
        (KOBE, {"words": ("run-out", "maybe")}, 'line 5: "maybe" is no outcome'),
        (KOBE, {"header": "moment [kNm],outcome"}, "is a load"),
        (KOBE, {"header": "max stress,outcome"}, "--stress-kind"),
        ([("about 385", 0), *KOBE[1:]], {}, "about 385"),
        ([*KOBE, ("about 510", 1)], {}, "about 510"),
        (KOBE, {"header": "stress,outcome,specimen", "line": "{0},{1},A"}, "too few specimens"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, rows, form, words):
    code, answer = call("staircase", table(tmp_path, rows, **form))
    assert code == 2 and words in answer["error"]


def test_a_test_without_scatter_is_not_valid(tmp_path):
    code, test = call("staircase", table(tmp_path, [(400, 0), (425, 1)] * 4), "--plot", tmp_path / "plot.svg")
    assert (code, test["passed"], test["mean"]) == (1, False, 412.5)
    assert [check["verdict"] for check in test["checks"]][:3] == ["failed", "passed", "failed"]
    assert "not valid" in (tmp_path / "plot.svg").read_text("utf-8")


def test_nakamuras_effective_depth():
    limits = ("--core-limit", 22, "--specimen-radius", 6)
    assert round(call("hardened-depth", "--tested-limit", 37, *limits)[1]["effective_depth"], 1) == 2.4
    assert call("hardened-depth", "--tested-limit", 20, *limits)[0] == 2


def test_only_a_table_of_final_pairs_may_skip_a_level(tmp_path):
    rows = [row for last in (375, 450, 375, 375) for row in ((last - 25, 0), (last, 1))]
    _, test = call("staircase", table(tmp_path, rows))
    assert (test["step"], test["A"], test["B"], test["mean"]) == (25, 3, 9, 381.25)
    assert "uneven steps" in call("staircase", table(tmp_path, [*KOBE, (560, 1)]))[1]["error"]


def test_n_may_count_the_specimens(examples):
    _, test = call("staircase", examples / "staircase.csv", "--n", "specimens")
    assert (test["n"], round(test["t"], 3), round(test["chi_squared"], 3)) == (5, 1.533, 1.064)
    assert test["strength"] == pytest.approx(377.5 - 27.0945 * (1.5332 / 5**0.5 + (4 / 1.0636) ** 0.5), abs=0.01)


def with_cycles(folder, header, run_out, failure="850000", first=None):
    cells = [first if first and not n else failure if failed else run_out for n, (_, failed) in enumerate(KOBE)]
    lines = (f"{stress};{'ox'[failed]};{cell}" for (stress, failed), cell in zip(KOBE, cells, strict=True))
    (folder / "test.csv").write_text("\n".join([f"stress;outcome;{header}", *lines]), "utf-8")
    code, test = call("staircase", folder / "test.csv")
    assert test["mean"] == 478.75
    return code, {note["key"]: note["values"] for note in test["warnings"]}, test["runs"][0].get("cycles")


@pytest.mark.parametrize(
    ("header", "whole", "short", "failure"),
    [
        ("cycles", "10000000", "2000000", "850000"),
        ("N", "1e7", "2.0E+06", "8.5e5"),
        ("Lastspiele", "10.000.000", "2.000.000", "1.850.000"),
        ("Number of cycles", "10,000,000", "2,000,000", ""),
        ("Nf", ">1e7", "> 2e6", "-"),
        ("繰返し数", "10⁷", "2×10⁶", "8.5×10^5"),
        ("回数", "1000万", "200万回", "85万"),
        ("Cycles [×10^6]", "10", "2", "0.85"),
        ("N / 10^6", "10", "2", "0.85"),
        ("cycles (millions)", "10", "2", "0.85"),
        ("Reversals to failure", "2e7", "4e6", "8e5"),
        ("2Nf", "2e7", "4e6", "8e5"),
        ("Mcycles", "10", "2", "0.85"),
        ("Cycles (up to 10^7)", "1e7", "2e6", "8e5"),
    ],
)
def test_a_run_out_must_reach_ten_million_cycles(tmp_path, header, whole, short, failure):
    assert with_cycles(tmp_path, header, whole, failure) == (0, {}, 1e7)
    stopped = with_cycles(tmp_path, header, whole, failure, short)
    assert stopped == (1, {"staircase_short_run_outs": {"lines": "2"}}, 2e6)


def test_cycles_that_prove_nothing_are_only_warned_of(tmp_path):
    assert with_cycles(tmp_path, "cycles", "10", "0.8") == (0, {"staircase_cycles_unread": {"line": 2}}, None)
    assert with_cycles(tmp_path, "cycles", "1e7", first="some") == (0, {"staircase_cycles_unread": {"line": 2}}, None)
    assert list(with_cycles(tmp_path, "cycles", "2e7", "1.2e7")[1]) == ["staircase_late_failures"]


def test_the_strength_in_service(examples):
    shaft = ("--tensile-strength", 785, "--diameter", 180, "--fillet-radius", 12)
    _, plain = call("staircase", examples / "staircase.csv", *shaft)
    _, test = call("staircase", examples / "staircase.csv", *shaft, "--specimen-diameter", 10, "--service-cycles", 1e9)
    size = (0.264 + 1.073 * 180**-0.2 + 196 / 785 / 12**0.5) / (0.264 + 1.073 * 10**-0.2 + 196 / 785 / 5**0.5)
    assert (test["size_factor"], test["decade_factor"]) == pytest.approx((size, 0.9))
    assert test["strength"] == pytest.approx(0.9 * size * plain["strength"])
    assert test["equivalent_k"] == pytest.approx(size * plain["equivalent_k"])
    for options in (("--specimen-diameter", 10), ("--loss-per-decade", 3), ("--service-cycles", 100)):
        assert call("staircase", examples / "staircase.csv", *options)[0] == 2
