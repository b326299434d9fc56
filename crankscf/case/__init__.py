"""A case as data: every key with its description, unit, range and default. ``model.py`` lists the sections."""
