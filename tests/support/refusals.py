"""Errors are told apart by their data, so that a message may be reworded."""

from contextlib import contextmanager

import pytest

from crankscf import InputError


@contextmanager
def refused(key, kind=InputError):
    """The block must raise an error whose first problem is about this key, and says something."""
    with pytest.raises(kind) as raised:
        yield raised
    assert raised.value.problems[0].key == key and raised.value.problems[0].text in str(raised.value)
