"""Stage 4, assess: from a design and its solution to checks, notes and a verdict. Start at ``assess.py``."""
