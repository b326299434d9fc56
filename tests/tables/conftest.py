import pytest

from crankscf import InputError


@pytest.fixture
def problems():
    """Calls what must refuse its input, and gives the error's problems."""

    def refused(read, *arguments, **settings):
        with pytest.raises(InputError) as error:
            read(*arguments, **settings)
        return error.value.problems

    return refused


@pytest.fixture
def asked(problems):
    """The last part of each key that such a call asks for."""
    return lambda *call, **settings: [each.key and each.key.rpartition(".")[2] for each in problems(*call, **settings)]


@pytest.fixture
def reviews():
    """The keys of the warnings by which a table that was read puts the verdict up for review."""
    return lambda record: [note.key for note in record.echo.notes if note.severity == "review"]
