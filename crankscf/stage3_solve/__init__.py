"""Stage 3, solve: from a design to its factors and stress fields. ``plan.py`` decides what needs a solve."""
