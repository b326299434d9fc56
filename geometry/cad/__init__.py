"""Solids: built from dimensions, or read from the user's STEP model."""
