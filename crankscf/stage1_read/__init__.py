"""Stage 1, read: from a file to a case."""
