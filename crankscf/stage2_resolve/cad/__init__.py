"""The throws of a STEP model, measured and held against the case's keys."""
