"""Finite life, which is beyond the rule: of any notch, and of a crank from its engine's events."""
