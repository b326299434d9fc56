"""``compare`` and the campaign, when a worker dies or a file is locked."""

import csv
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from crankscf.cli import app
from crankscf.errors import InputError
from crankscf.validation import batch, campaign, comparison_plots

STAND_IN = """
import os
from crankscf.validation.comparison import bare_row

def compare_one(sample):
    if str(sample.index) in os.environ["FATAL"]:
        os._exit(9)
    return bare_row(sample, "solved") | {"alpha_B_fe": 2.0, "alpha_B_formula": 2.1}
"""


@pytest.fixture
def compare(tmp_path, monkeypatch):
    """Runs the command on three throws, of which the given ones end their worker."""
    (tmp_path / "stand_in.py").write_text(STAND_IN)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "stand_in", raising=False)
    monkeypatch.setattr("crankscf.validation.comparison.compare_one", __import__("stand_in").compare_one)

    def run(fatal):
        arguments = ["compare", "--out", str(tmp_path), "--count", "2", "--outside", "1", "--workers", "1"]
        ran = CliRunner().invoke(app, arguments, env={"FATAL": fatal})
        return ran, [row["status"] for row in csv.DictReader((tmp_path / "comparison.csv").read_text().splitlines())]

    return run


def test_a_dead_worker_costs_only_its_own_throw(compare, tmp_path):
    ran, statuses = compare("2")
    assert (ran.exit_code, statuses) == (0, ["solved", "solved", "the worker crashed with exit code 9"])
    assert "2 of 3 throws were solved" in ran.output and "1 of the throws have no result" in ran.output
    assert "nan" not in (tmp_path / "summary.md").read_text() and (tmp_path / "parity.png").exists()


def test_with_no_throw_solved_there_is_no_result(compare):
    ran, statuses = compare("012")
    assert (ran.exit_code, len(statuses)) == (3, 3) and "no throw was solved" in ran.output


def test_a_table_that_is_locked_for_a_while_does_not_end_the_run(compare, monkeypatch):
    def locked_at_first(path, rows, write=batch.write_rows):
        if len(rows) == 1:
            raise InputError("cannot write comparison.csv")
        write(path, rows)

    monkeypatch.setattr(batch, "write_rows", locked_at_first)
    monkeypatch.setattr(comparison_plots, "draw", lambda rows, folder: None)
    ran, statuses = compare("none")
    assert (ran.exit_code, statuses) == (0, ["solved"] * 3)


def test_the_campaigns_workers_find_their_function(tmp_path):
    """It runs as __main__, which a worker cannot import. No mesh comes within this time limit."""
    command = [sys.executable, "-m", campaign.__name__, "--out", tmp_path, "--count", "1", "--finer", "0"]
    ran = subprocess.run(command, env=os.environ | {"CRANKSCF_GMSH_SECONDS": "0.001"}, capture_output=True, text=True)
    assert ran.returncode == 1 and "| all | 1 | 0 | 0 | 1 | 0 |" in ran.stdout


def test_a_lost_throw_counts_as_a_crash_in_the_campaign():
    assert "| all | 1 | 0 | 0 | 0 | 1 |" in campaign.tally([campaign.crashed((53, 0), "signal 9")])
