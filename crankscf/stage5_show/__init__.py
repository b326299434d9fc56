"""The last stage: a result as text for the terminal, and as the HTML report. Nothing here is public.

Each ``chapter_*.py`` describes one subject as blocks (``blocks.py``): in full as ``chapter``, which ``page.py`` sets
as HTML, and in short as ``brief``, which ``terminal.py`` prints. ``summary.py`` is the report's first screen.
"""
