"""The mark by which a STEP file that we wrote is known again."""

MARK = b"One crank throw from journal centre to journal centre, by crankscf"


def is_exported(path: str) -> bool:
    """Whether a file is ours as we wrote it. A CAD program that saves it again writes its own description."""
    with open(path, "rb") as file:
        return MARK in file.read(400)
