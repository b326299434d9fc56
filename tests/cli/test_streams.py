"""Output into files and pipes as Windows has them: in a narrow encoding, or with no reader left."""

import errno
import io
import os
import subprocess
import sys
import unicodedata

import pytest
import typer
from rich.console import Group
from rich.table import Column, Table
from rich.text import Text
from typer.testing import CliRunner

from crankscf import analyse
from crankscf.cli import app
from crankscf.cli.exits import guarded
from crankscf.cli.screen import show
from crankscf.texts import catalogue
from crankscf.texts.spelling import spelled

ENCODINGS = ("cp932", "cp1252", "cp437", "ascii")


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("σ₁ ≥ −5 N/mm²", "ascii", "sigma1 >= -5 N/mm^2"),
        ("σ ≤ 5 N/mm²", "cp932", "σ <= 5 N/mm^2"),
        ("σ ≤ 5 N/mm²", "cp1252", "sigma <= 5 N/mm²"),
        ("10⁶ and 10⁻¹²", "cp932", "10^6 and 10^-12"),
        ("10⁶ and 10⁻¹²", "cp1252", "10^6 and 10^-12"),
        ("1½ … Δλ – Größe ─┼│", "ascii", "1 1/2 ... Deltalambda - Grosse -+|"),
        ("a ∝ b", "cp437", "a [proportional to] b"),
        ("軸 \udcff", "cp932", "軸 \\udcff"),
        ("軸", "cp1252", "\\u8ef8"),
        ("σ ≥ 軸", "utf-8", "σ ≥ 軸"),
    ],
)
def test_spellings(text, encoding, expected):
    assert spelled(text, encoding) == expected


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_every_sign_of_our_texts_and_of_mathematics_has_a_spelling(encoding):
    ours = {sign for text in catalogue().values() for sign in text["en"] if unicodedata.category(sign) != "Lo"}
    blocks = [(0x391, 0x3A2), (0x3A3, 0x3CA), (0x2010, 0x2028), (0x2074, 0x208F), (0x2190, 0x2300), (0x2500, 0x2580)]
    for sign in (ours | {chr(code) for block in blocks for code in range(*block)}) - set(map(chr, range(128))):
        assert (spelling := spelled(sign, encoding)) and "\\" not in spelling and "?" not in spelling, sign


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_result_can_be_printed_into_any_file(vee, monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    print(analyse(vee, "formula"), flush=True)
    assert "1.15" in (text := stream.buffer.getvalue().decode(encoding)) and "?" not in text


def test_columns_stay_in_line_when_signs_are_spelled(monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "ascii"))
    table = Table(Column(Text("σ")), Column(Text("x")), box=None)
    table.add_row(Text("α ≥ β"), Text("x"))
    table.add_row(Text("a"), Text("x"))
    show(Group(table))
    lines = stream.buffer.getvalue().decode().splitlines()
    assert "alpha >= beta" in lines[1] and len({line.index("x") for line in lines}) == 1


class ClosedPipe(io.StringIO):
    def write(self, text):
        raise OSError(errno.EINVAL, "Invalid argument")


def exit_code(work, **options):
    with pytest.raises(typer.Exit) as leaving, guarded(**options):
        work()
    return leaving.value.exit_code


@pytest.mark.parametrize("closed", ["stdout", "stderr"])
def test_a_closed_pipe_as_windows_reports_it(monkeypatch, closed):
    monkeypatch.setattr(sys, "stdout", io.StringIO())
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    monkeypatch.setattr(sys, closed, ClosedPipe())
    assert exit_code(lambda: print("x", file=getattr(sys, closed))) == 141


def test_the_same_error_from_elsewhere_is_not_hidden(capsys):
    assert exit_code(lambda: ClosedPipe().write("x")) == 3
    assert "Invalid argument" in capsys.readouterr().err


def test_a_real_closed_pipe_on_both_streams(examples, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "crankscf", "sweep", examples / "absent.toml", "--out", "x"]
    assert subprocess.run(command, stdout=writing, stderr=writing).returncode == 2
    command = [sys.executable, "-m", "crankscf", "run", examples / "medium_speed_vee.toml", "--method", "formula"]
    assert subprocess.run(command, stdout=writing, stderr=writing).returncode == 141
    os.close(writing)


@pytest.mark.parametrize(
    ("options", "advised"),
    [("--method formula", False), ("--method formula --tolerance 1", False), ("", False), ("--tolerance 1", True)],
)
def test_lack_of_memory_is_put_down_to_a_tolerance_only_where_one_counts(examples, monkeypatch, options, advised):
    def starve(*_, **__):
        raise MemoryError

    monkeypatch.setattr("crankscf.api.analyse.analyse", starve)
    monkeypatch.setattr("crankscf.studies.sizing.size", starve)
    for command in ("run", "size --vary web.thickness --between 20 40"):
        ran = CliRunner().invoke(app, [*command.split(), str(examples / "high_speed_inline.toml"), *options.split()])
        assert (ran.exit_code, "out of memory" in ran.output, "tolerance" in ran.output) == (3, True, advised)


def test_help_gives_each_commands_whole_summary():
    shown = "".join(CliRunner().invoke(app, ["--help"]).output.split())
    for command in app.registered_commands:
        assert "".join(command.callback.__doc__.splitlines()[0].split()) in shown
