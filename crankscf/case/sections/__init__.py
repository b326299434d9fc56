"""The sections of a case file. docs/case-file.md describes each key."""
