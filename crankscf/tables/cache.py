"""A table is read once while its file stays the same."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from crankscf.errors import InputError


def cached_table(reader: Callable[..., Any], options: dict[str, Any], key: str) -> Any:
    """What ``reader`` makes of the file and the other keys of a table's section."""
    file = options.pop("file")
    try:
        status = os.stat(file)
    except OSError as error:
        raise InputError(
            f"{key}.file: cannot read {file}: {error.strerror}; the name starts from the case file's folder",
            key=f"{key}.file",
            file=str(file),
        ) from None
    return _read(reader, file, (status.st_mtime_ns, status.st_size, status.st_ino), key=key, **options)


@lru_cache(maxsize=32)
def _read(reader: Callable[..., Any], file: str, stamp: tuple[int, ...], **options: Any) -> Any:
    return reader(Path(file), **options)
