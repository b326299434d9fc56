"""Finished solves on disk: one file each, which is either whole and right or taken as missing."""

from __future__ import annotations

import hashlib
import json
import logging
import os
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from crankscf.errors import InputError
from crankscf.files import replacing
from crankscf.results.json_io import plain_data
from crankscf.results.migrations import migrate_solve
from crankscf.studies.jobs import Answer

FOLDER = "solves"
_log = logging.getLogger(__name__)
_ANSWER = TypeAdapter(Answer)


class Store:
    def __init__(self, out: Path) -> None:
        self._folder = out / FOLDER

    def get(self, key: str) -> Answer | None:
        path = self._folder / f"{key}.json"
        try:
            entry = json.loads(path.read_bytes())
            if entry["sha256"] == _checksum(key, entry["answer"]):
                migrate_solve(entry["answer"]["summary"])
                return _ANSWER.validate_python(entry["answer"])
        except FileNotFoundError:
            return None
        except (OSError, ValueError, TypeError, KeyError, RecursionError):
            pass
        _log.info("%s is damaged, and is solved again", path)
        return None

    def put(self, key: str, answer: Answer) -> None:
        if answer.lasting:
            data = plain_data(answer)
            entry = {"sha256": _checksum(key, data), "answer": data}
            write_durably(self._folder / f"{key}.json", json.dumps(entry).encode())


def write_durably(path: Path, content: bytes) -> None:
    """The file appears whole or not at all, and has then reached the disk."""
    try:
        with replacing(path) as scratch, scratch.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except InputError as error:
        advice = "Make room on the disk, or close the program that has the file open; the same command then goes on"
        raise InputError(*error.problems, advice=f"{advice} from the stored solves") from None


def _checksum(key: str, data: Any) -> str:
    """It covers the key, so that an entry under another's name is damaged too."""
    return hashlib.sha256(json.dumps([key, data], sort_keys=True).encode()).hexdigest()
