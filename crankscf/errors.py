"""The ways in which a run ends without a result. Every layer may raise them."""


class CrankscfError(Exception):
    """Base of the errors whose message is meant for the user."""


class InputError(CrankscfError, ValueError):
    """The input is wrong; the message names the key, the value, the limit and the way out. Exit code 2."""


class NoResultError(CrankscfError, RuntimeError):
    """The input is valid, but no trustworthy result came of it. Exit code 3."""


class UnsettledError(NoResultError):
    """The finest mesh misses the accuracy criteria, as it would on another try."""
