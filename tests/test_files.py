"""Writing files, with the ways of Windows simulated."""

import errno
import os
from pathlib import Path

import pytest

from crankscf import InputError, files


@pytest.fixture
def lock(monkeypatch):
    """Makes a function fail so many times, as it does on Windows while another program has the file open."""
    monkeypatch.setattr(files.time, "sleep", lambda seconds: None)

    def apply(owner, name, times):
        real, refusals = getattr(owner, name), [PermissionError(errno.EACCES, "Access is denied")] * times

        def locked(*arguments, **options):
            if refusals:
                raise refusals.pop()
            return real(*arguments, **options)

        monkeypatch.setattr(owner, name, locked)

    return apply


@pytest.fixture
def old(tmp_path):
    (tmp_path / "results.csv").write_text("old")
    return tmp_path / "results.csv"


def test_a_brief_lock_is_waited_out(lock, old):
    lock(os, "replace", 4)
    files.write_text(old, "σ\n")
    assert old.read_bytes() == "σ\n".encode()
    lock(Path, "unlink", 4)
    files.remove(old)
    assert not list(old.parent.iterdir())


def test_a_lasting_lock_is_named_and_costs_nothing(lock, old):
    lock(os, "replace", 100)
    with pytest.raises(InputError, match=r"Access is denied\. Close any program that has it open"):
        files.write_text(old, "new")
    assert list(old.parent.iterdir()) == [old] and old.read_text() == "old"


@pytest.mark.parametrize("below", ["", "new/deeper"])
def test_a_folder_that_only_seems_writable_is_refused(lock, tmp_path, below):
    lock(Path, "touch", 100)
    lock(Path, "mkdir", 100)
    assert os.access(tmp_path, os.W_OK)
    with pytest.raises(InputError, match="Access is denied; choose another folder"):
        files.check_folder(tmp_path / below)


def test_a_missing_drive_is_named(monkeypatch, tmp_path):
    with monkeypatch.context() as patch, pytest.raises(InputError, match="is not there; connect it"):
        patch.setattr(os.path, "exists", lambda path: False)
        files.check_folder(tmp_path / "out")


def test_a_name_that_the_disk_refuses_is_found_before_the_work(tmp_path):
    with pytest.raises(InputError, match="choose another folder"):
        files.check_folder(tmp_path / "new" / ("x" * 300))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("below", ["", "new/deeper", "new/../other"])
def test_checking_a_folder_leaves_nothing_behind(tmp_path, below):
    files.check_folder(tmp_path / below)
    assert not list(tmp_path.iterdir())


def test_a_file_is_known_under_another_name(old):
    os.link(old, old.with_name("other.csv"))
    assert files.same_file(old, old.with_name("other.csv"))
    assert not files.same_file(old, old.with_name("absent.csv"))
