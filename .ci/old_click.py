"""A pytest plugin for .ci/lowest. The oldest Typer needs Click 8.1, whose test runner mixes the two output streams."""

from functools import partialmethod

from click.testing import CliRunner, Result

CliRunner.__init__ = partialmethod(CliRunner.__init__, mix_stderr=False)
Result.output = property(lambda result: result.stdout + result.stderr)
