"""What stage 2 makes of a case: the throw, its loads and its material. ``design.py`` holds them together."""
